// The published page: tabs, a list to choose from, and whatever the address names.
import { all, around, button, el, fill, one } from "./dom.js";
import { weekPage } from "./grid.js";
import { Loads } from "./loads.js";
import { Mine } from "./mine.js";
import { Overview } from "./overview.js";
import { FreeRooms, RoomUse } from "./rooms.js";
import { calendarOffer } from "./subscribing.js";
import { decoded } from "./term.js";
import { Timetable } from "./timetable.js";
import { scrollToToday, weekChoice } from "./week-choice.js";
import { capitalised, plain } from "./words.js";

/** @import { PageData, Week } from "./types.js" */

const ROLES = ["group", "programme", "lecturer", "course", "room"];

/** The address, which is like `#group/MA1/3,4?week=2`, or has a date for the week. The numbers after the id are blocks to mark. */
function readAddress() {
  const [path, query] = location.hash.slice(1).split("?");
  const [section, id = "", marks = ""] = path.split("/");
  const week = new URLSearchParams(query).get("week");
  return {
    path,
    section,
    id: decoded(id),
    marked: marks ? marks.split(",").map(Number) : [],
    week,
  };
}

export class Viewer {
  tabs = el("nav", { id: "tabs" });
  list = el("nav", { id: "list" });
  main = el("main", { id: "main", tabindex: -1 });
  search = el("input", {
    id: "search",
    type: "search",
    autocomplete: "off",
  });
  /** @type {Map<string, Overview | RoomUse | FreeRooms | Loads>} */
  officePages = new Map(
    Object.entries({ overview: new Overview(), use: new RoomUse(), free: new FreeRooms() }),
  );
  section = "";
  /** The grid that is shown. @type {Week | undefined} */
  week;
  isChosen = false; // whether the address names a grid
  /** @type {WeakMap<Week, {about: string, taught: string}>} */
  searchable = new WeakMap();
  opensOnTrouble = true; // whether it starts on the overview when that has something to tell
  onShown = () => {};

  /** @param {PageData} data */
  constructor(data) {
    this.timetable = new Timetable(data);
    const { language } = this.timetable;
    if (data.office?.fills.length || data.office?.loads.length)
      this.officePages.set("loads", new Loads());
    // A link outlasts the last enrolment, whose meeting may still have lessons.
    const isForStudents = data.enrolled || data.hasStudents || location.hash.startsWith("#mine/");
    this.mine = isForStudents && !("editing" in data) ? new Mine(this) : null;
    this.tabs.ariaLabel = language.say("Sections");
    this.list.ariaLabel = language.say("Timetables");
    this.search.placeholder = language.say("Name, course");
    this.search.ariaLabel = language.say("Search names and courses");
    this.header = el("header", {}, el("strong", {}, data.name), this.tabs);
    this.body = el("div", { id: "body" }, el("aside", {}, this.search, this.list), this.main);
    document.body.append(this.header, this.body);

    this.search.addEventListener("input", () => this.drawList());
    this.list.addEventListener("click", (event) => {
      if (around(event, "a")?.getAttribute("href") === location.hash) this.show();
    });
    document.addEventListener("keydown", (event) => this.onKey(event));
    // A phone keeps the page open for days.
    let today = this.timetable.term?.today;
    document.addEventListener("visibilitychange", () => {
      if (today !== this.timetable.term?.today) this.show();
      today = this.timetable.term?.today;
    });
    window.addEventListener("hashchange", () => {
      this.show();
      const hasContent = this.isChosen || this.officePages.has(this.section);
      (hasContent ? this.main : one(this.tabs, "[aria-current]"))?.focus({ preventScroll: true });
    });
  }

  get roles() {
    return ROLES.filter((role) => this.timetable.weeksOf(role).length);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const stops = [this.search, ...all(this.list, "a")];
    const at = event.target instanceof HTMLElement ? stops.indexOf(event.target) : -1;
    /** @type {HTMLElement | undefined} */
    let next;
    if (event.key === "/" && !around(event, "input, textarea")) next = this.search;
    if (event.key === "ArrowDown" && at >= 0) next = stops[at + 1];
    if (event.key === "ArrowUp" && at >= 0) next = stops[at - 1];
    if (event.key === "Enter" && event.target === this.search) stops[1]?.click();
    if (next) {
      event.preventDefault();
      next.focus();
    }
  }

  /** @param {Week} week */
  textsOf(week) {
    let texts = this.searchable.get(week);
    if (!texts) {
      const blocks = week.blocks.map((index) => this.timetable.data.blocks[index]);
      const taught = blocks.map((block) => `${block.course} ${block.meeting}`).join(" ");
      texts = { about: plain(`${week.id} ${week.name} ${week.note}`), taught: plain(taught) };
      this.searchable.set(week, texts);
    }
    return texts;
  }

  /**
   * The grids whose name has all the words, and then those that have such a course.
   * @param {string[]} words
   */
  found(words) {
    const hasAll = (/** @type {string} */ text) => words.every((word) => text.includes(word));
    const { weeks } = this.timetable.data;
    const byName = weeks.filter((week) => hasAll(this.textsOf(week).about));
    const byCourse = weeks.filter((week) => hasAll(this.textsOf(week).taught));
    return [...new Set([...byName, ...byCourse])];
  }

  drawList() {
    const { language } = this.timetable;
    const words = plain(this.search.value).split(/\s+/).filter(Boolean);
    const weeks = words.length ? this.found(words) : this.timetable.weeksOf(this.section);
    const links = weeks.map((week) => {
      const href = this.timetable.address(`${week.role}/${encodeURIComponent(week.id)}`);
      const note = el("small", {}, words.length ? language.say(week.role) : week.note);
      return el("a", { href, "aria-current": week === this.week && "page" }, week.name, note);
    });
    fill(this.list, links.length ? links : el("p", {}, language.say("Nothing matches.")));
    document.body.classList.toggle("choosing", words.length > 0 || !this.isChosen);
  }

  drawTabs() {
    const pages = this.timetable.data.office ? [...this.officePages] : [];
    const names = [
      ...this.roles.map((role) => [role, this.timetable.language.say(`${capitalised(role)}s`)]),
      ...pages.map(([key, page]) => [key, page.name]),
    ];
    if (this.mine) names.unshift(["mine", this.timetable.language.say("My timetable")]);
    const tabs = names.map(([key, name]) => {
      const href = this.timetable.address(this.mine && key === "mine" ? this.mine.path : key);
      return el("a", { href, "aria-current": key === this.section && "page" }, name);
    });
    fill(this.tabs, tabs);
  }

  /** @param {number | string} week Its number or first date, or 0 for all. */
  showWeek(week) {
    history.replaceState(
      null,
      "",
      this.timetable.address(readAddress().path || this.section, week),
    );
    this.draw();
  }

  /** @param {boolean} dated Whether the weeks of the term are among the choices. */
  weekChoice(dated) {
    const choose = (/** @type {string} */ week) => {
      const name = document.activeElement?.getAttribute("name");
      this.showWeek(week);
      (one(this.main, `[name="${name}"]:enabled`) ?? one(this.main, "[name=week]"))?.focus();
    };
    return weekChoice(this.timetable, choose, { usual: true, dated });
  }

  printAll() {
    const weeks = this.timetable.weeksOf(this.section).filter((week) => week.blocks.length);
    fill(
      this.main,
      weeks.map((week) => weekPage(this.timetable, week)),
    );
    window.addEventListener("afterprint", () => this.show(), { once: true });
    window.print();
  }

  /** @param {string} wanted */
  sectionFor(wanted) {
    const { office } = this.timetable.data;
    if (this.roles.includes(wanted) || (office && this.officePages.has(wanted))) return wanted;
    if (this.mine && wanted === "mine") return wanted;
    const needsAttention =
      office &&
      (office.broken.length || office.warnings.length || office.changes || office.clashes?.length);
    return (needsAttention && this.opensOnTrouble) || !this.roles.length
      ? "overview"
      : this.roles[0];
  }

  /**
   * @param {string} id
   * @param {number[]} marked
   */
  gridPage(id, marked) {
    const { language, term } = this.timetable;
    if (!this.week) {
      const missing = { role: language.say(this.section), id };
      return el(
        "p",
        { class: "card" },
        language.say("There is no {role} {id} in this timetable.", missing),
      );
    }
    const calendar = term?.data.calendars[`${this.week.role}/${this.week.id}`];
    const tools = [
      this.weekChoice(true),
      calendar && calendarOffer(language, calendar),
      button(language.say("Print"), () => window.print()),
      button(language.say(`Print all ${this.section}s`), () => this.printAll(), {
        class: "wide-only",
      }),
    ];
    return weekPage(this.timetable, this.week, marked, tools);
  }

  /** Draws what the address names, and leaves the scrolling as it is. */
  draw() {
    const { timetable } = this;
    const { path, section, id, marked, week } = readAddress();
    timetable.choose(week);
    this.section = this.sectionFor(section);
    this.isChosen = Boolean(id);
    this.week = id
      ? timetable.weekOf(this.section, timetable.todaysId(this.section, id))
      : timetable.weeksOf(this.section)[0];

    const page = this.officePages.get(this.section);
    const { office } = timetable.data;
    const mine = this.section === "mine" ? this.mine : null;
    mine?.follow(path);
    document.body.classList.toggle("whole", Boolean(page || mine));
    this.search.value = "";
    this.drawTabs();
    this.drawList();
    const content =
      page && office
        ? page.draw(timetable, office, this.weekChoice(page instanceof FreeRooms))
        : (mine?.draw() ?? this.gridPage(id, marked));
    fill(this.main, el("div", {}, content));
    const title = one(this.main, "h1")?.textContent ?? timetable.language.say("Timetable");
    document.title = `${page?.name ?? title} · ${timetable.data.name}`;
    this.onShown();
  }

  show() {
    this.draw();
    for (const current of all(document, "[aria-current]")) {
      current.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
    window.scrollTo(0, 0);
    if (!one(this.main, ".caution, .picks[open]")) scrollToToday();
    one(this.main, ".marked")?.scrollIntoView({ block: "nearest" });
  }
}

/** @param {PageData} data */
export function start(data) {
  new Viewer(data).show();
}
