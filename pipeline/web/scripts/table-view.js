// One table with its tools, and below it what there is to say about the cell in hand.
import { field, hint, mainButton, row } from "./controls.js";
import { button, el, fill, refill, select } from "./dom.js";
import { paintTimes, paintWishes } from "./painting.js";
import { pasteRange } from "./paste-dialog.js";
import { composeRule } from "./rule-dialog.js";
import { Sheet } from "./sheet.js";
import { SheetGrid, titleOf } from "./sheet-grid.js";
import { directionOf } from "./steps.js";
import { askInDialog, waitingEdits } from "./waiting-edits.js";
import { capitalised, counted } from "./words.js";

/** @import { App, Note } from "./app-types.js" */
/** @import { CellEdit } from "./table-types.js" */

const WITH_WISHES = ["lecturers", "groups", "rooms"];
const NEEDED = "The timetable in use needs this waiver.";
const NOT_NEEDED = "The timetable in use does not need this waiver, but the solver may use it.";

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
    this.grid.onPaste = (rows) => app.attempt(() => this.paste(rows));
    this.grid.onOpen = () => {
      const { column, number } = this.grid;
      const isRule = table === "rules" && column.key === "rule" && this.sheet.rows.has(number);
      if (isRule) app.attempt(() => this.openRule(number));
      return isRule;
    };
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

  /** An edit that was not taken is the first to be undone. */
  async discardRefused() {
    await this.sheet.sending;
    if (!this.sheet.isHeldUp) return false;
    await this.sheet.discard(-1);
    return true;
  }

  /** @param {string[][]} rows */
  async paste(rows) {
    const { sheet } = this;
    await pasteRange(this.grid, rows, async ({ cells, summary }) => {
      sheet.edit(`pasting into ${this.table}`, cells);
      if (cells.length) this.goTo(cells[0][0], cells[0][1]);
      await sheet.sending;
      if (!sheet.isHeldUp) this.app.tell(`Pasted: ${summary}.`);
    });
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
    const ownKey = this.table === "waivers" ? null : "id"; // a waiver's id is somebody else's
    /** @type {CellEdit[]} */
    const cells = [];
    for (const [at, number] of grid.numbers.entries()) {
      for (const [key, text] of Object.entries(sheet.rows.get(number) ?? {}))
        cells.push([first + at, key, key === ownKey && text ? freshId(text) : text]);
    }
    sheet.edit(`copying ${counted(grid.numbers.length, "row")} of ${this.table}`, cells);
    if (cells.length) this.goTo(first, sheet.columns[0].key);
  }

  async deleteRows() {
    const { sheet, grid } = this;
    const count = grid.numbers.length;
    const wasHeldUp = sheet.isHeldUp; // then any question is about an earlier edit
    grid.clear(
      "deleting",
      sheet.columns.map((column) => column.key),
    );
    this.goTo(sheet.numberAt(grid.area.top), grid.column.key);
    await sheet.sending;
    const isAsked = !wasHeldUp && sheet.question && !grid.editing;
    const isDeleted = isAsked ? await askInDialog(sheet) : !sheet.isHeldUp;
    if (count && isDeleted)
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

  /**
   * As a sentence.
   * @param {number} [number] Of its row. None for a new rule.
   */
  async openRule(number) {
    const { sheet } = this;
    const take = (/** @type {Record<string, string>} */ cells) => {
      const place = number ?? sheet.next;
      sheet.edit(number ? "changing a rule" : "adding a rule", sheet.cellsFor(place, cells));
      this.goTo(place, "rule");
    };
    if (number && !sheet.cell(number, "rule")) throw new Error("First choose a rule's row.");
    await composeRule(this.app, take, number ? sheet.byMeaning(number) : undefined);
  }

  toolbar() {
    const { app } = this;
    const ruleButtons = [
      mainButton("New rule…", () => app.attempt(() => this.openRule())),
      button("Edit the rule…", () => app.attempt(() => this.openRule(this.grid.number))),
    ];
    return row(
      this.table === "rules" ? ruleButtons : button("Add a row", () => this.addRow()),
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
    const isNeeded = this.sheet.isNeeded(number);
    const shown = JSON.stringify([column.key, column.meaning, number, own, sentence, isNeeded]);
    if (shown === this.aboutShown) return;
    this.aboutShown = shown;
    fill(
      this.about,
      el("h2", {}, capitalised(titleOf(column)), column.required && el("small", {}, " required")),
      own.map((note) =>
        el("p", { class: note.doubt ? "doubted" : "fault" }, capitalised(note.text)),
      ),
      sentence && el("p", {}, el("b", {}, `${capitalised(sentence)}.`)),
      isNeeded !== null && el("p", {}, isNeeded ? NEEDED : NOT_NEEDED),
      hint(column.help),
      column.isTime && this.paintButton(),
      column.header.toLowerCase() !== column.meaning && this.meaningChoice(),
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
    refill(
      this.trouble,
      waitingEdits(this.sheet, () => this.grid.grid.focus()),
    );
    this.drawAbout();
    this.onChange();
  }
}
