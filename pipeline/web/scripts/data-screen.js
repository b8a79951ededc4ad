// The data: a list of the tables and forms, the one that is chosen, and all errors and doubts.
import { heading, hint } from "./controls.js";
import { around, button, el, list, one, refill } from "./dom.js";
import { FORMS } from "./settings-forms.js";
import { SettingsView } from "./settings-view.js";
import { addressOf, onwardButton } from "./steps.js";
import { TableView } from "./table-view.js";
import { capitalised, counted, figure } from "./words.js";

/** @import { App, Note, Place, ProjectStatus } from "./app-types.js" */

/** @type {Readonly<Record<string, string>>} */
const ABOUT = {
  rooms: "Where you teach. Type in the row marked “new”, or paste from Excel.",
  lecturers: "Who teaches, and when they cannot.",
  groups: "Students who attend the same classes.",
  meetings: "What is taught: a row for each course's lectures, and one for its tutorials.",
  rules: "Your own rules and wishes.",
  waivers:
    "Where a rule need not be kept. “Allow this once” fills this in. No reason is ever published.",
  preferences: "Times that somebody would rather not have. Painting a week fills this in.",
  reservations: "Weekly events that take a room or people, like a seminar.",
  fixed: "Classes that must be at a given time.",
  forbidden: "Times and rooms that a meeting may not have.",
  enrolments: "Which student has picked which meeting, so that their classes do not clash.",
  students: "Students' names and groups. Only the office ever sees them.",
  bookings: "Events, closures and absences on single dates. The Term screen fills this in.",
  exceptions: "Single lessons that are cancelled or changed. The Term screen fills this in.",
};
const TABLES = Object.keys(ABOUT);
const FIRST_TABLES = ["rooms", "lecturers", "groups", "meetings"];
const MOST_LISTED = 100;

/** @param {Place} place */
export function addressOfPlace({ table, row, column }) {
  if (table === "adjust")
    return addressOf(table) + (column && `#room/${encodeURIComponent(column)}/${row}?week=0`);
  if (table !== "config") return addressOf(`data/${table}/${row}/${encodeURIComponent(column)}`);
  const has = (/** @type {string} */ name) =>
    FORMS[name].parts.some(([, own]) => own.some(({ key }) => key.startsWith(column)));
  return addressOf(
    `data/${Object.keys(FORMS).find(has) ?? "week"}/0/${encodeURIComponent(column)}`,
  );
}

export class DataScreen {
  /** Views stay, with their sorting and any edits that wait. @type {Map<string, TableView | SettingsView>} */
  views = new Map();
  name = "";
  menu = el("nav", { id: "menu", "aria-label": "Tables and settings" });
  notes = el("section", { id: "notes", "aria-label": "Errors and doubts", tabindex: 0 });
  onward = el("div", {});
  shown = "";
  /** The cell or field that the address names. @type {[number, string] | null} */
  wanted = null;
  address = "";

  /** @param {App} app */
  constructor(app) {
    this.app = app;
    // A link to the place that the address names already would do nothing.
    this.notes.addEventListener("click", (event) => {
      if (around(event, "a")?.getAttribute("href") !== location.hash) return;
      this.address = "";
      app.draw();
    });
    window.addEventListener("hashchange", () => {
      this.address = "";
      if (!location.hash.startsWith("#data")) setTimeout(() => this.tellOfHeldUp());
    });
  }

  get hasUnsaved() {
    return [...this.views.values()].some((view) =>
      view instanceof TableView ? view.sheet.pending.length || view.grid.editing : view.hasUnsaved,
    );
  }

  /** The tables whose edits wait for the user. */
  get heldUp() {
    const tables = [...this.views.values()].filter((view) => view instanceof TableView);
    return tables.filter((view) => view.sheet.isHeldUp).map((view) => view.table);
  }

  /** Other screens go by the tables as they are saved. */
  tellOfHeldUp() {
    const tables = this.heldUp.join(" and ");
    if (tables) this.app.tell(`An edit in ${tables} is not saved. It waits under Data.`, true);
  }

  beforeRetrace() {
    const view = this.views.get(this.name);
    return view instanceof TableView && view.discardRefused();
  }

  /** @param {ProjectStatus} before */
  async onStatus(before) {
    const view = this.views.get(this.name);
    const { stamp } = this.app.status;
    if (view instanceof TableView && view.grid.node.isConnected) {
      if (view.sheet.filesStamp !== stamp) await view.sheet.load();
    } else if (before.stamp !== stamp) {
      await this.app.draw();
    }
  }

  /**
   * @param {string} name
   * @param {string} label
   */
  menuLink(name, label) {
    const { notes, rows } = this.app.status;
    const own = notes.filter((note) => note.table === name);
    const errors = own.filter((note) => !note.doubt).length;
    const mark =
      own.length > 0 &&
      el(
        "b",
        { class: errors ? "badge bad" : "badge doubt", title: errors ? "errors" : "doubts" },
        errors || own.length,
      );
    const waits = this.heldUp.includes(name) && el("b", { class: "badge bad" }, "unsaved");
    const count = rows[name] > 0 && el("small", {}, figure(rows[name]));
    return el(
      "a",
      { href: `#data/${name}`, "aria-current": name === this.name && "page" },
      el("span", {}, label),
      waits || [mark, count],
    );
  }

  /** @param {Note} note */
  noteItem({ text, doubt, table, rows, column }) {
    const where =
      rows.length > 1
        ? `${table}, ${counted(rows.length, "row")}`
        : `${table}${rows.length ? `, row ${rows[0]}` : ""}`;
    const link =
      table &&
      el(
        "a",
        { href: addressOfPlace({ table, row: rows[0] ?? 0, column }) },
        table === "config" ? "Settings" : capitalised(where),
        `: ${text}`,
      );
    const agree = () => this.app.actAndDraw("table/agree", { doubt });
    const mayAgree = doubt && doubt !== "column";
    return [
      el("b", { class: doubt ? "badge doubt" : "badge bad" }, doubt ? "doubt" : "error"),
      link || text,
      mayAgree && [" ", button("Agree with all such", agree, { class: "link" })],
    ];
  }

  nextStep() {
    const { errors, rows } = this.app.status;
    const following = FIRST_TABLES[FIRST_TABLES.indexOf(this.name) + 1];
    if (errors) return null;
    if (!rows.meetings) return following && onwardButton(`Next: ${following}`, `data/${following}`);
    const step = this.app.status.hasTimetable ? "solve" : "wishes";
    return onwardButton(`Next: ${step}`, step);
  }

  update() {
    const { notes, rows, errors, doubts } = this.app.status;
    const shown = JSON.stringify([notes, rows, this.name, this.heldUp]);
    if (shown === this.shown) return;
    this.shown = shown;
    if (location.hash && !location.hash.startsWith("#data")) this.tellOfHeldUp();
    refill(
      this.menu,
      el("h2", {}, "Tables"),
      TABLES.map((name) => this.menuLink(name, capitalised(name))),
      el("a", { href: "#plan" }, el("span", {}, "New study plan…")),
      el("h2", {}, "Settings"),
      Object.entries(FORMS).map(([name, { title }]) => this.menuLink(name, title)),
    );
    const counts = [errors && counted(errors, "error"), doubts && counted(doubts, "doubt")];
    refill(
      this.notes,
      el("h2", {}, counts.filter(Boolean).join(" and ") || "No errors"),
      notes.length
        ? list(notes.slice(0, MOST_LISTED).map((note) => this.noteItem(note)))
        : hint("Each edit is checked and saved as you make it."),
    );
    refill(this.onward, this.nextStep());
  }

  /** @param {string} name */
  viewOf(name) {
    const view =
      this.views.get(name) ??
      (Object.hasOwn(FORMS, name)
        ? new SettingsView(this.app, name)
        : new TableView(this.app, name));
    if (view instanceof TableView) view.onChange = () => this.update();
    this.views.set(name, view);
    return view;
  }

  /** The table with the first error, or the first that wants filling. */
  firstName() {
    const { notes, rows } = this.app.status;
    const table = notes.find((note) => !note.doubt)?.table;
    if (table === "config") return "week";
    return table || this.name || (rows.meetings ? "meetings" : "rooms");
  }

  /** @param {TableView} view */
  async tableParts(view) {
    const title = heading(capitalised(view.table), ABOUT[view.table] ?? "", this.onward);
    try {
      await view.sheet.load();
    } catch (error) {
      return [
        title,
        el("p", { class: "fault" }, error instanceof Error && error.message),
        this.notes,
      ];
    }
    return [
      title,
      view.tools,
      view.trouble,
      view.grid.node,
      el("div", { class: "below" }, view.about, this.notes),
    ];
  }

  /** @param {string[]} path */
  async draw([name, number, column]) {
    this.name = TABLES.includes(name) || Object.hasOwn(FORMS, name) ? name : this.firstName();
    this.wanted = number && location.hash !== this.address ? [Number(number), column ?? ""] : null;
    this.address = location.hash;
    const view = this.viewOf(this.name);
    const isTable = view instanceof TableView;
    const content = isTable
      ? await this.tableParts(view)
      : [heading(view.form.title, view.form.about, this.onward), await view.draw()];
    this.update();
    return [this.menu, el("div", { class: isTable ? "table-view" : "form-view" }, content)];
  }

  onShown() {
    const view = this.views.get(this.name);
    if (view instanceof TableView) {
      view.update();
      view.grid.reveal();
      if (this.wanted) view.goTo(...this.wanted);
      else if (!document.activeElement?.matches("a, button, input, select, textarea, dialog"))
        view.grid.grid.focus({ preventScroll: true });
    } else if (this.wanted) {
      one(document, `[id^="${CSS.escape(this.wanted[1])}"]`)?.focus();
    }
  }
}
