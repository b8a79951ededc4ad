// A student's own timetable. The address holds the meetings that they have ticked, and nothing else.
import { all, button, el } from "./dom.js";
import { weekPage } from "./grid.js";
import { calendarOf } from "./icalendar.js";
import { meetingsOf } from "./term.js";
import { plain } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { Timetable } from "./timetable.js" */
/** @import { Block } from "./types.js" */
/** @typedef {{timetable: Timetable, main: HTMLElement, draw(): void, weekChoice(dated: boolean): Child}} Viewer */

export class Mine {
  words = ""; // that the list is narrowed by
  /** @type {boolean | undefined} */
  isOpen;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.viewer = viewer;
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
   * @param {string[]} ticked
   * @param {string} meeting
   */
  toggle(ticked, meeting) {
    const now = ticked.includes(meeting)
      ? ticked.filter((id) => id !== meeting)
      : [...ticked, meeting];
    const path = `mine/${now.map(encodeURIComponent).join(",")}`;
    history.replaceState(null, "", this.viewer.timetable.address(path));
    this.isOpen = true;
    this.viewer.draw();
    const boxes = all(this.viewer.main, ".picks input");
    boxes.find((box) => box.getAttribute("value") === meeting)?.focus();
  }

  /**
   * @param {string[]} ticked
   * @param {[string, Block[]]} meeting
   */
  tick(ticked, [id, blocks]) {
    const { data, language } = this.viewer.timetable;
    const times = blocks.map((block) => `${data.days[block.day]} ${data.times[block.start]}`);
    const [{ type, turn }] = blocks;
    const about = [language.say(type), times.join(", "), turn].filter(Boolean);
    const onchange = () => this.toggle(ticked, id);
    const box = el("input", {
      type: "checkbox",
      value: id,
      checked: ticked.includes(id),
      onchange,
    });
    return el("label", {}, box, el("span", {}, id, " ", el("small", {}, about.join(" · "))));
  }

  /** @param {string[]} ticked */
  picks(ticked) {
    const { language } = this.viewer.timetable;
    const items = this.courses.map(([course, meetings]) =>
      el(
        "li",
        {},
        el("b", {}, course),
        [...meetings].map((each) => this.tick(ticked, each)),
      ),
    );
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
    const open = this.isOpen ?? !ticked.length;
    const node = el("details", { class: "card picks", open }, title, search, el("ul", {}, items));
    node.addEventListener("toggle", () => {
      this.isOpen = node.open;
    });
    return node;
  }

  /** @param {string[]} ticked */
  download(ticked) {
    const { term } = this.viewer.timetable;
    if (!term) return;
    const href = URL.createObjectURL(
      new Blob([calendarOf(term, ticked)], { type: "text/calendar" }),
    );
    el("a", { href, download: "timetable.ics" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  /** @param {string} path Like `mine/A,LAB%2F2`. */
  draw(path) {
    const { timetable } = this.viewer;
    const { data, language, term } = timetable;
    const ticked = meetingsOf(path);
    const gone = ticked.filter((id) => !data.blocks.some((block) => block.meeting === id));
    const week = {
      role: "mine",
      id: path.split("/")[1] ?? "",
      name: language.say("My timetable"),
      note: language.say("Keep this page's address to find it again."),
      combined: true,
      blocks: data.blocks.flatMap((block, index) =>
        ticked.includes(block.meeting) ? [index] : [],
      ),
      away: [],
    };
    const tools = [
      this.viewer.weekChoice(true),
      term && button(language.say("Calendar"), () => this.download(ticked)),
      button(language.say("Print"), () => window.print()),
    ];
    const warning = language.say("No longer in the timetable: {list}", { list: gone.join(", ") });
    return [
      this.picks(ticked),
      gone.length > 0 && el("p", { class: "caution", role: "status" }, warning),
      weekPage(timetable, week, [], tools),
    ];
  }
}
