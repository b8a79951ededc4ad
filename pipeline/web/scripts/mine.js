// A student's own timetable. The address holds the groups and meetings that they have ticked, and nothing else.
import { all, button, el } from "./dom.js";
import { weekPage } from "./grid.js";
import { calendarOf } from "./icalendar.js";
import { gridsOn, groupsInWeek, lasting, pathOf, remember, remembered, ticksIn } from "./ticks.js";
import { plain } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { Tick } from "./ticks.js" */
/** @import { Timetable } from "./timetable.js" */
/** @import { Block, Week } from "./types.js" */
/** @typedef {{timetable: Timetable, main: HTMLElement, draw(): void, weekChoice(dated: boolean): Child}} Viewer */

export class Mine {
  path = remembered(); // that its tab leads back to
  words = ""; // that the list is narrowed by
  /** @type {boolean | undefined} */
  isOpen;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.viewer = viewer;
  }

  get ticks() {
    return ticksIn(this.viewer.timetable, this.path);
  }

  /** For each course, each of its meetings' blocks. */
  get courses() {
    /** @type {Map<string, Map<string, Block[]>>} */
    const courses = new Map();
    for (const block of this.viewer.timetable.data.blocks) {
      const meetings = courses.get(block.course) ?? new Map();
      meetings.set(block.meeting, [...(meetings.get(block.meeting) ?? []), block]);
      courses.set(block.course, meetings);
    }
    return [...courses].sort(([one], [other]) => one.localeCompare(other));
  }

  /**
   * @param {Tick["role"]} role
   * @param {string} id
   */
  toggle(role, id) {
    const others = this.ticks.filter((each) => each.role !== role || each.id !== id);
    const ticks = lasting(this.ticks, role).includes(id) ? others : [...others, { role, id }];
    history.replaceState(null, "", this.viewer.timetable.address(pathOf(ticks)));
    this.isOpen = true;
    this.viewer.draw();
    const boxes = all(this.viewer.main, `.picks [name=${role}]`);
    boxes.find((box) => box.getAttribute("value") === id)?.focus();
  }

  /**
   * @param {Tick["role"]} role
   * @param {string} id
   * @param {string} about
   * @param {{checked: boolean, disabled?: boolean}} state
   */
  box(role, id, about, state) {
    const onchange = () => this.toggle(role, id);
    const box = el("input", { type: "checkbox", name: role, value: id, onchange, ...state });
    return el("label", {}, box, el("span", {}, id, " ", el("small", {}, about)));
  }

  /**
   * One that comes with a ticked group cannot be left out.
   * @param {[string, Block[]]} meeting
   * @param {Tick[]} ticks
   * @param {Set<string>} shown The meetings in the week.
   */
  meetingBox([id, blocks], ticks, shown) {
    const { data, days, language } = this.viewer.timetable;
    const times = blocks.map((block) => `${days[block.day]} ${data.times[block.start]}`);
    const [{ type, turn }] = blocks;
    const about = [language.say(type), times.join(", "), turn].filter(Boolean).join(" · ");
    const checked = shown.has(id);
    const disabled = checked && !lasting(ticks, "meeting").includes(id);
    return this.box("meeting", id, about, { checked, disabled });
  }

  /**
   * @param {Tick[]} ticks
   * @param {Week} week
   */
  listed(ticks, week) {
    const { timetable } = this.viewer;
    const item = (/** @type {string} */ title, /** @type {Child} */ boxes) =>
      el("li", {}, el("b", {}, title), boxes);
    const ticked = lasting(ticks, "group");
    const groups = timetable
      .weeksOf("group")
      .map(({ id, note }) => this.box("group", id, note, { checked: ticked.includes(id) }));
    const shown = new Set(week.blocks.map((index) => timetable.data.blocks[index].meeting));
    const courses = this.courses.map(([course, meetings]) =>
      item(
        course,
        [...meetings].map((each) => this.meetingBox(each, ticks, shown)),
      ),
    );
    return groups.length ? [item(timetable.language.say("Groups"), groups), ...courses] : courses;
  }

  /**
   * @param {Tick[]} ticks
   * @param {Week} week
   */
  picks(ticks, week) {
    const { language } = this.viewer.timetable;
    const items = this.listed(ticks, week);
    const label = language.say("Search names and courses");
    const search = el("input", {
      type: "search",
      value: this.words,
      "aria-label": label,
      placeholder: language.say("Name, course"),
    });
    const narrow = () => {
      this.words = search.value;
      for (const item of items)
        item.hidden = !plain(item.textContent ?? "").includes(plain(this.words));
    };
    search.addEventListener("input", narrow);
    narrow();
    const title = el("summary", {}, language.say("Tick your courses and sections"));
    const open = this.isOpen ?? !week.blocks.length;
    const node = el("details", { class: "card picks", open }, title, search, el("ul", {}, items));
    node.addEventListener("toggle", () => {
      this.isOpen = node.open;
    });
    return node;
  }

  download() {
    const { ticks } = this;
    const content = calendarOf(this.viewer.timetable, (date) => gridsOn(ticks, date));
    const href = URL.createObjectURL(new Blob([content], { type: "text/calendar" }));
    el("a", { href, download: "timetable.ics" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  /**
   * All that their groups have, and the meetings that they have chosen.
   * @param {Tick[]} ticks
   * @returns {Week}
   */
  weekOf(ticks) {
    const [group, meeting] = [lasting(ticks, "group"), lasting(ticks, "meeting")];
    const { timetable } = this.viewer;
    const groups = group.flatMap((id) => timetable.weekOf("group", id) ?? []);
    const ofGroups = new Set(groups.flatMap((week) => week.blocks));
    const away = groups.flatMap((week) => week.away);
    return {
      role: "mine",
      id: "",
      name: timetable.language.say("My timetable"),
      note: (timetable.shownDate ? groupsInWeek(ticks, timetable.shownDate) : group).join(", "),
      combined: true,
      gridsOn: (date) => gridsOn(ticks, date),
      blocks: timetable.data.blocks.flatMap((block, index) =>
        ofGroups.has(index) || meeting.includes(block.meeting) ? [index] : [],
      ),
      away: [...new Map(away.map((each) => [String(each), each])).values()],
    };
  }

  /**
   * One that is dropped from a later date still has lessons.
   * @param {Tick} tick
   */
  isGone({ role, id }) {
    const { timetable } = this.viewer;
    const { term, data } = timetable;
    const isInTheWeek =
      role === "group"
        ? timetable.weekOf(role, id)
        : data.blocks.some((each) => each.meeting === id);
    if (isInTheWeek || !term) return !isInTheWeek;
    const { today } = term;
    const left = term.lessonsIn([`${role}/${id}`], (date) => date >= today);
    return left.every((lesson) => lesson.state === "cancelled");
  }

  /** @param {Tick[]} ticks */
  warning(ticks) {
    const { timetable } = this.viewer;
    const gone = ticks.filter((each) => !each.before && this.isGone(each));
    const list = gone.map((each) => each.id).join(", ");
    const text = timetable.language.say("No longer in the timetable: {list}", { list });
    return gone.length > 0 && el("p", { class: "caution", role: "status" }, text);
  }

  /** @param {string} path Like `mine/group:MA1,ALG`. A bare `mine` means the last one. */
  follow(path) {
    if (path.includes("/")) this.path = path;
    else history.replaceState(null, "", this.viewer.timetable.address(this.path));
    remember(this.path);
  }

  draw() {
    const { timetable } = this.viewer;
    const { language, term } = timetable;
    const { ticks } = this;
    const week = this.weekOf(ticks);
    const tools = [
      this.viewer.weekChoice(true),
      term && button(language.say("Calendar"), () => this.download()),
      button(language.say("Print"), () => window.print()),
    ];
    const advice = [
      language.say("Keep this page's address to find it again."),
      term && ` ${language.say("A saved calendar does not follow later changes.")}`,
    ];
    return [
      this.picks(ticks, week),
      this.warning(ticks),
      weekPage(timetable, week, [], tools),
      el("p", { class: "on-screen" }, el("small", {}, advice)),
    ];
  }
}
