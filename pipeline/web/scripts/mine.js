// A student's own timetable. The address holds the groups and meetings that they have ticked, and nothing else.
import { all, button, el } from "./dom.js";
import { weekPage } from "./grid.js";
import { calendarOf } from "./icalendar.js";
import { pathOf, remember, remembered, ticksIn } from "./ticks.js";
import { plain } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { Ticks } from "./ticks.js" */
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
   * @param {keyof Ticks} role
   * @param {string} id
   */
  toggle(role, id) {
    const { ticks } = this;
    const ids = ticks[role];
    ticks[role] = ids.includes(id) ? ids.filter((each) => each !== id) : [...ids, id];
    history.replaceState(null, "", this.viewer.timetable.address(pathOf(ticks)));
    this.isOpen = true;
    this.viewer.draw();
    const boxes = all(this.viewer.main, `.picks [name=${role}]`);
    boxes.find((box) => box.getAttribute("value") === id)?.focus();
  }

  /**
   * @param {keyof Ticks} role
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
   * @param {Ticks} ticks
   * @param {Set<string>} shown The meetings in the week.
   */
  meetingBox([id, blocks], ticks, shown) {
    const { data, days, language } = this.viewer.timetable;
    const times = blocks.map((block) => `${days[block.day]} ${data.times[block.start]}`);
    const [{ type, turn }] = blocks;
    const about = [language.say(type), times.join(", "), turn].filter(Boolean).join(" · ");
    const checked = shown.has(id);
    const disabled = checked && !ticks.meeting.includes(id);
    return this.box("meeting", id, about, { checked, disabled });
  }

  /**
   * @param {Ticks} ticks
   * @param {Week} week
   */
  listed(ticks, week) {
    const { timetable } = this.viewer;
    const item = (/** @type {string} */ title, /** @type {Child} */ boxes) =>
      el("li", {}, el("b", {}, title), boxes);
    const groups = timetable
      .weeksOf("group")
      .map(({ id, note }) => this.box("group", id, note, { checked: ticks.group.includes(id) }));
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
   * @param {Ticks} ticks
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

  /** @param {string[]} grids */
  download(grids) {
    const content = calendarOf(this.viewer.timetable, grids);
    const href = URL.createObjectURL(new Blob([content], { type: "text/calendar" }));
    el("a", { href, download: "timetable.ics" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  /**
   * All that their groups have, and the meetings that they have chosen.
   * @param {Ticks} ticks
   * @returns {Week & {grids: string[]}}
   */
  weekOf({ group, meeting }) {
    const { timetable } = this.viewer;
    const groups = group.flatMap((id) => timetable.weekOf("group", id) ?? []);
    const ofGroups = new Set(groups.flatMap((week) => week.blocks));
    const away = groups.flatMap((week) => week.away);
    return {
      role: "mine",
      id: "",
      name: timetable.language.say("My timetable"),
      note: group.join(", "),
      combined: true,
      grids: [...group.map((id) => `group/${id}`), ...meeting.map((id) => `meeting/${id}`)],
      blocks: timetable.data.blocks.flatMap((block, index) =>
        ofGroups.has(index) || meeting.includes(block.meeting) ? [index] : [],
      ),
      away: [...new Map(away.map((each) => [String(each), each])).values()],
    };
  }

  /** @param {Ticks} ticks */
  warning({ group, meeting }) {
    const { timetable } = this.viewer;
    const gone = [
      ...group.filter((id) => !timetable.weekOf("group", id)),
      ...meeting.filter((id) => !timetable.data.blocks.some((block) => block.meeting === id)),
    ];
    const list = gone.join(", ");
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
      term && button(language.say("Calendar"), () => this.download(week.grids)),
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
