// One table with its tools, and below it what there is to say about the cell in hand.
import { OUTDATED } from "./connection.js";
import { callout, field, hint, mainButton, row } from "./controls.js";
import { button, el, fill, select } from "./dom.js";
import { paintTimes, paintWishes } from "./painting.js";
import { composeRule } from "./rule-dialog.js";
import { Sheet } from "./sheet.js";
import { SheetGrid, titleOf } from "./sheet-grid.js";
import { directionOf } from "./steps.js";
import { capitalised, counted } from "./words.js";

/** @import { App, Note } from "./app-types.js" */
/** @import { CellEdit } from "./table-types.js" */

const WITH_WISHES = ["lecturers", "groups", "rooms"];

export class TableView {
  filter = el("input", { type: "search", placeholder: "Filter", "aria-label": "Filter the rows" });
  saved = el("span", { id: "saved", class: "hint" });
  trouble = el("div", { role: "alert" });
  about = el("section", { id: "cell", "aria-label": "This cell" });
  aboutShown = "";
  onChange = () => {};

  /**
   * @param {App} app
   * @param {string} table
   */
  constructor(app, table) {
    this.app = app;
    this.table = table;
    this.sheet = new Sheet(app, table);
    this.grid = new SheetGrid(this.sheet);
    this.tools = this.toolbar();
    this.sheet.onChange = () => this.update();
    this.grid.onMove = () => this.drawAbout();
    this.filter.addEventListener("input", () => {
      this.sheet.filter = this.filter.value;
      this.sheet.arrange();
    });
    this.grid.grid.addEventListener("keydown", (event) => {
      const direction = directionOf(event);
      if (!direction) return;
      event.preventDefault();
      app.retrace(direction);
    });
  }

  /**
   * @param {number} number
   * @param {string} key
   */
  goTo(number, key) {
    const { sheet } = this;
    if (sheet.rows.has(number) && !sheet.order.includes(number)) {
      sheet.filter = "";
      this.filter.value = "";
      sheet.arrange();
    }
    this.grid.moveTo(
      sheet.order.indexOf(number),
      sheet.columns.findIndex((column) => column.key === key),
    );
    this.grid.grid.focus({ preventScroll: true });
  }

  /** Edits that were refused are the first to be undone. */
  async discardRefused() {
    await this.sheet.sending;
    if (!this.sheet.refusal) return false;
    await this.sheet.discard();
    return true;
  }

  addRow() {
    this.grid.moveTo(this.sheet.order.length, 0);
    this.grid.begin();
  }

  copyRows() {
    const { sheet, grid } = this;
    const ids = new Set([...sheet.rows.values()].map((cells) => cells.id));
    const freshId = (/** @type {string} */ id) => {
      let count = 2;
      while (ids.has(`${id}-${count}`)) count += 1;
      ids.add(`${id}-${count}`);
      return `${id}-${count}`;
    };
    const first = sheet.next;
    /** @type {CellEdit[]} */
    const cells = [];
    for (const [at, number] of grid.numbers.entries()) {
      for (const [key, text] of Object.entries(sheet.rows.get(number) ?? {}))
        cells.push([first + at, key, key === "id" && text ? freshId(text) : text]);
    }
    sheet.edit(`copying ${counted(grid.numbers.length, "row")} of ${this.table}`, cells);
    if (cells.length) this.goTo(first, sheet.columns[0].key);
  }

  deleteRows() {
    const { sheet, grid } = this;
    const count = grid.numbers.length;
    grid.clear(
      "deleting",
      sheet.columns.map((column) => column.key),
    );
    this.goTo(sheet.numberAt(grid.area.top), grid.column.key);
    if (count)
      this.app.tell(
        `Deleted ${counted(count, "row")}. Undo brings ${count > 1 ? "them" : "it"} back.`,
      );
  }

  async paintWeek() {
    const id = this.sheet.cell(this.grid.number, "id");
    const role = this.table.slice(0, -1);
    if (!id) throw new Error(`First choose a ${role}'s row.`);
    await paintWishes(this.app, role, id, () => this.sheet.load());
  }

  /** @param {Record<string, string>} cells */
  addRule(cells) {
    const number = this.sheet.next;
    this.sheet.edit(
      "adding a rule",
      Object.entries(cells).map(([key, text]) => [number, key, text]),
    );
    this.goTo(number, "rule");
  }

  toolbar() {
    const { app } = this;
    const newRule = () => app.attempt(() => composeRule(app, (cells) => this.addRule(cells)));
    return row(
      this.table === "rules"
        ? mainButton("New rule…", newRule)
        : button("Add a row", () => this.addRow()),
      WITH_WISHES.includes(this.table) &&
        button("Paint the week…", () => app.attempt(() => this.paintWeek())),
      button("Copy rows", () => this.copyRows()),
      button("Delete rows", () => this.deleteRows()),
      button("Sort", () => this.sheet.sortBy(this.grid.column.key), {
        title: "By the column in hand. The file keeps its order.",
      }),
      this.filter,
      this.saved,
    );
  }

  paintButton() {
    const { app, sheet } = this;
    const { column, number } = this.grid;
    const times = () => ({
      title: capitalised(titleOf(column)),
      text: sheet.cell(number, column.key),
      wholly: column.key === "available",
    });
    const take = (/** @type {string} */ text) =>
      sheet.edit(`painting in row ${number} of ${this.table}`, [[number, column.key, text]]);
    return button("Paint these times…", () => app.attempt(() => paintTimes(app, times(), take)));
  }

  /** For a column with the faculty's own header. */
  meaningChoice() {
    const { header, meaning } = this.grid.column;
    /** @type {[string, string][]} */
    const meanings = this.sheet.data.meanings.map((name) => [name, name.replaceAll("_", " ")]);
    const choice = select({}, [["ignore", "nothing that Urnik should read"], ...meanings], meaning);
    const settle = () =>
      this.app.actAndDraw("table/column", { table: this.table, header, meaning: choice.value });
    return row(field("This column holds", choice), button("Confirm", settle));
  }

  drawAbout() {
    const { column, number, notes } = this.grid;
    if (!column) return;
    const own = notes.get(`${number}/${column.key}`) ?? [];
    const sentence = this.sheet.data.sentences[number];
    const shown = JSON.stringify([column.key, column.meaning, number, own, sentence]);
    if (shown === this.aboutShown) return;
    this.aboutShown = shown;
    fill(
      this.about,
      el("h2", {}, capitalised(titleOf(column)), column.required && el("small", {}, " required")),
      own.map((note) =>
        el("p", { class: note.doubt ? "doubted" : "fault" }, capitalised(note.text)),
      ),
      sentence && el("p", {}, el("b", {}, `${capitalised(sentence)}.`)),
      hint(column.help),
      column.isTime && this.paintButton(),
      column.header.toLowerCase() !== column.meaning && this.meaningChoice(),
    );
  }

  drawTrouble() {
    const { sheet } = this;
    if (!sheet.refusal) return fill(this.trouble);
    const typed = sheet.pending
      .flatMap(({ cells }) => cells.map(([, , text]) => text))
      .filter(Boolean);
    const lost = typed.length ? ` (${typed.slice(0, 3).join(", ")})` : "";
    const isBehind = sheet.refusal.status === OUTDATED;
    const text = `${counted(sheet.pending.length, "edit")}${lost} not saved. ${sheet.refusal.message}`;
    const discard = button(isBehind ? "Show the table as it is now" : "Discard", () =>
      this.app.attempt(() => sheet.discard()),
    );
    return fill(
      this.trouble,
      callout(
        "bad",
        row(el("span", {}, text), !isBehind && button("Try again", () => sheet.send()), discard),
      ),
    );
  }

  update() {
    const { status } = this.app;
    /** @type {Map<string, Note[]>} */
    const notes = new Map();
    for (const note of status.notes.filter(({ table }) => table === this.table)) {
      for (const place of note.rows.map((number) => `${number}/${note.column}`)) {
        notes.set(place, [...(notes.get(place) ?? []), note]);
      }
    }
    this.grid.notes = notes;
    this.grid.draw();
    this.saved.textContent = this.sheet.pending.length ? "Not saved yet" : "Saved";
    this.saved.title = this.sheet.data.file;
    this.drawTrouble();
    this.drawAbout();
    this.onChange();
  }
}
