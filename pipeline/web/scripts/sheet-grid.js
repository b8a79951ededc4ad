// A table as a spreadsheet. Only the rows in view are drawn, so that any length stays quick.
import { rangeText, rowsIn } from "./clipboard.js";
import { Completion } from "./completion.js";
import { around, el, fill } from "./dom.js";
import { counted, range } from "./words.js";

/** @import { Note } from "./app-types.js" */
/** @import { CellEdit, Column } from "./table-types.js" */
/** @import { Area } from "./clipboard.js" */
/** @import { Sheet } from "./sheet.js" */

const ROW_PX = 30;
const NUMBERS_PX = 48;
const LETTER_PX = 7.8;
const SENTENCE_PX = 520;
const NEED_PX = 90;
const SPARE_ROWS = 5; // drawn beyond each edge of the view
const PAGE = 15;
const FAR = 1e9;
/** @type {Readonly<Record<string, [down: number, right: number]>>} */
const MOVES = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-PAGE, 0],
  PageDown: [PAGE, 0],
  Home: [0, -FAR],
  End: [0, FAR],
};

/**
 * @param {number} value
 * @param {number} most
 */
function within(value, most) {
  return Math.max(0, Math.min(most, value));
}

/** @param {Column} column */
export function titleOf({ title, header }) {
  return title ?? header.replaceAll("_", " ");
}

export class SheetGrid {
  head = el("div", { class: "sheet-head", role: "rowgroup" });
  body = el("div", { class: "sheet-body", role: "rowgroup" });
  entry = new Completion("offers");
  /** The cell in hand, and the other corner of the selection, by their places on the screen. */
  cursor = { row: 0, column: 0 };
  anchor = this.cursor;
  /** @type {{number: number, key: string, isTypedOver: boolean} | null} */
  editing = null;
  tabbedFrom = -1; // the column to which Enter returns
  /** @type {number[]} */
  widths = [];
  /** By `row/key`. @type {Map<string, Note[]>} */
  notes = new Map();
  onMove = () => {};
  /** @type {(rows: string[][]) => void} */
  onPaste = () => {};
  /** On a double click. True if the cell was opened in some other way than for typing. */
  onOpen = () => false;

  /** @param {Sheet} sheet */
  constructor(sheet) {
    this.sheet = sheet;
    const attributes = {
      class: "sheet",
      role: "grid",
      tabindex: 0,
      "aria-label": sheet.table,
      "aria-multiselectable": "true",
    };
    this.grid = el("div", attributes, this.head, this.body);
    this.entry.node.hidden = true;
    this.node = el(
      "div",
      { class: "sheet-view", "--row": `${ROW_PX}px` },
      this.grid,
      this.entry.node,
    );
    this.node.addEventListener("scroll", () => this.drawRows());
    window.addEventListener("resize", () => this.drawRows());
    this.grid.addEventListener("keydown", (event) => this.onKey(event));
    this.body.addEventListener("mousedown", (event) => this.onPress(event));
    this.body.addEventListener(
      "mouseover",
      (event) => event.buttons === 1 && this.pointAt(event, true),
    );
    this.entry.input.addEventListener("keydown", (event) => this.onEntryKey(event));
    this.entry.input.addEventListener("blur", () => document.hasFocus() && this.commit());
    for (const name of /** @type {const} */ (["copy", "cut", "paste"])) {
      document.addEventListener(name, (event) => this.onClipboard(event));
    }
  }

  /** @returns {Area} */
  get area() {
    const { cursor, anchor } = this;
    return {
      top: Math.min(cursor.row, anchor.row),
      bottom: Math.max(cursor.row, anchor.row),
      left: Math.min(cursor.column, anchor.column),
      right: Math.max(cursor.column, anchor.column),
    };
  }

  get isOneCell() {
    return this.cursor.row === this.anchor.row && this.cursor.column === this.anchor.column;
  }

  get column() {
    return this.sheet.columns[this.cursor.column];
  }

  get number() {
    return this.sheet.numberAt(this.cursor.row);
  }

  /** The numbers of the selected rows that exist. */
  get numbers() {
    return this.sheet.order.slice(this.area.top, this.area.bottom + 1);
  }

  get keys() {
    return this.sheet.columns.slice(this.area.left, this.area.right + 1).map(({ key }) => key);
  }

  /**
   * @param {number} row
   * @param {number} column
   * @param {boolean} extending
   */
  moveTo(row, column, extending = false) {
    this.cursor = {
      row: within(row, this.sheet.order.length),
      column: within(column, this.sheet.columns.length - 1),
    };
    if (!extending) this.anchor = this.cursor;
    this.reveal();
    this.drawRows();
    this.onMove();
  }

  /** @param {number} column */
  leftOf(column) {
    return this.widths.slice(0, column).reduce((sum, width) => sum + width, NUMBERS_PX);
  }

  /** The header, the rows' numbers and the first column stay in view, and hide what is under them. */
  reveal() {
    const { node, cursor } = this;
    const top = cursor.row * ROW_PX;
    node.scrollTop = Math.min(top, Math.max(node.scrollTop, top + 2 * ROW_PX - node.clientHeight));
    const least = this.leftOf(cursor.column + 1) - node.clientWidth;
    node.scrollLeft = Math.min(
      this.leftOf(cursor.column) - this.leftOf(1),
      Math.max(node.scrollLeft, least),
    );
  }

  /**
   * @param {MouseEvent} event
   * @param {boolean} extending
   */
  pointAt(event, extending) {
    const { row, column } = around(event, "[data-row]")?.dataset ?? {};
    if (!row || this.editing) return;
    if (column) {
      const isThere = Number(row) === this.cursor.row && Number(column) === this.cursor.column;
      if (!isThere || !extending) this.moveTo(Number(row), Number(column), extending);
      return;
    }
    this.anchor = {
      row: extending ? this.anchor.row : Number(row),
      column: this.sheet.columns.length - 1,
    };
    this.moveTo(Number(row), 0, true);
  }

  /** @param {MouseEvent} event */
  onPress(event) {
    event.preventDefault();
    this.commit();
    this.tabbedFrom = -1;
    this.grid.focus({ preventScroll: true });
    this.pointAt(event, event.shiftKey);
    if (event.detail === 2 && !this.onOpen()) this.begin();
  }

  /** @param {string} [letter] The first that was typed over the cell's text. */
  begin(letter) {
    const { entry, column, number, cursor } = this;
    this.moveTo(cursor.row, cursor.column);
    this.editing = { number, key: column.key, isTypedOver: letter !== undefined };
    entry.choices = this.sheet.choicesFor(number, column);
    entry.isList = column.isList;
    entry.input.ariaLabel = `${titleOf(column)}, row ${number}`;
    entry.input.value =
      letter ?? this.sheet.cell(number, column.key).replaceAll("\n", column.isList ? ";" : " ");
    entry.node.style.top = `${(cursor.row + 1) * ROW_PX}px`;
    entry.node.style.left = `${this.leftOf(cursor.column)}px`;
    entry.node.style.width = `${Math.max(160, this.widths[cursor.column])}px`;
    entry.node.hidden = false;
    entry.input.focus({ preventScroll: true });
    if (letter !== undefined || !entry.input.value) entry.offer();
  }

  end() {
    const hadFocus = document.activeElement === this.entry.input;
    this.editing = null;
    if (hadFocus) this.grid.focus({ preventScroll: true });
    this.entry.node.hidden = true;
  }

  commit() {
    if (!this.editing) return;
    const { number, key } = this.editing;
    this.end();
    const column = this.sheet.columns.find((each) => each.key === key) ?? this.column;
    this.sheet.edit(`typing under “${titleOf(column)}” in row ${number} of ${this.sheet.table}`, [
      [number, key, this.entry.input.value.trim()],
    ]);
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {boolean} False at the end of a row, where Tab leaves the table.
   */
  tab(event) {
    const { row, column } = this.cursor;
    const next = column + (event.shiftKey ? -1 : 1);
    if (!this.sheet.columns[next]) return false;
    if (this.tabbedFrom < 0) this.tabbedFrom = column;
    this.moveTo(row, next);
    return true;
  }

  nextRow() {
    this.moveTo(this.cursor.row + 1, this.tabbedFrom < 0 ? this.cursor.column : this.tabbedFrom);
    this.tabbedFrom = -1;
  }

  /** @param {KeyboardEvent} event */
  onEntryKey(event) {
    const isLeaving =
      event.key === "ArrowUp" ||
      event.key === "ArrowDown" ||
      (this.editing?.isTypedOver && event.key.startsWith("Arrow"));
    if (event.isComposing || !(isLeaving || ["Escape", "Enter", "Tab"].includes(event.key))) return;
    event.preventDefault();
    if (event.key === "Escape") return this.end();
    this.commit();
    if (event.key === "Enter") return this.nextRow();
    return event.key === "Tab" ? this.tab(event) : this.step(event);
  }

  /** @param {KeyboardEvent} event */
  step(event) {
    const [down, right] = MOVES[event.key];
    const stride = event.ctrlKey || event.metaKey ? FAR : 1;
    this.tabbedFrom = -1;
    this.moveTo(
      this.cursor.row + down * stride,
      this.cursor.column + right * stride,
      event.shiftKey,
    );
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {(() => unknown) | null}
   */
  actionFor(event) {
    const { key } = event;
    const isCommand = (event.ctrlKey && !event.altKey) || event.metaKey; // AltGr types letters
    if (Object.hasOwn(MOVES, key)) return () => this.step(event);
    if (key === "Enter" && this.tabbedFrom >= 0) return () => this.nextRow();
    if (key === "Enter" || key === "F2") return () => this.begin();
    if (key === "Backspace" && this.isOneCell) return () => this.begin("");
    if (key === "Delete" || key === "Backspace") return () => this.clear("clearing in", this.keys);
    if (isCommand) return key.toLowerCase() === "a" ? () => this.selectAll() : null;
    return [...key].length === 1 ? () => this.begin(key) : null;
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (event.key === "Tab" && this.tab(event)) event.preventDefault();
    // An accent, or a letter that is composed, goes on in the field.
    if (event.key === "Dead" || event.key === "Process") this.begin("");
    const action = this.actionFor(event);
    if (action) event.preventDefault();
    action?.();
  }

  selectAll() {
    this.anchor = {
      row: Math.max(0, this.sheet.order.length - 1),
      column: this.sheet.columns.length - 1,
    };
    this.moveTo(0, 0, true);
  }

  /**
   * @param {string} label
   * @param {number[]} numbers
   * @param {string[]} keys
   * @param {string} text
   */
  put(label, numbers, keys, text) {
    const cells = numbers.flatMap((number) =>
      keys.map((key) => /** @type {CellEdit} */ ([number, key, text])),
    );
    this.sheet.edit(label, cells);
  }

  /**
   * @param {string} verb
   * @param {string[]} keys
   */
  clear(verb, keys) {
    const rows = counted(this.numbers.length, "row");
    this.put(`${verb} ${rows} of ${this.sheet.table}`, this.numbers, keys, "");
  }

  /**
   * One value fills all the selected cells.
   * @param {string} text
   */
  paste(text) {
    this.end();
    const rows = rowsIn(text);
    if (rows.flat().length > 1) return this.onPaste(rows);
    const numbers = this.numbers.length ? this.numbers : [this.number];
    return this.put(`pasting into ${this.sheet.table}`, numbers, this.keys, rows[0][0]);
  }

  /** @param {ClipboardEvent} event */
  onClipboard(event) {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const isRangeInEntry =
      document.activeElement === this.entry.input && /[\t\n]/.test(text.trim());
    if (document.activeElement !== this.grid && !isRangeInEntry) return;
    event.preventDefault();
    if (event.type === "paste") {
      if (text) this.paste(text);
      return;
    }
    const rows = this.numbers.map((number) => this.keys.map((key) => this.sheet.cell(number, key)));
    event.clipboardData?.setData("text/plain", rangeText(rows));
    if (event.type === "cut") this.clear("cutting in", this.keys);
  }

  /**
   * @param {number} row
   * @param {number} column
   */
  cellNode(row, column) {
    const { top, bottom, left, right } = this.area;
    const [number, { key }] = [this.sheet.numberAt(row), this.sheet.columns[column]];
    const notes = this.notes.get(`${number}/${key}`) ?? [];
    const hasError = notes.some((note) => !note.doubt);
    const text = this.sheet.shown(number, key);
    const attributes = {
      role: "gridcell",
      id: row === this.cursor.row && column === this.cursor.column && "cursor",
      class: notes.length > 0 && (hasError ? "error" : "doubted"),
      title: notes.map((note) => note.text).join("\n") || text || null,
      "aria-invalid": hasError && "true",
      "aria-selected": String(top <= row && row <= bottom && left <= column && column <= right),
      "data-row": row,
      "data-column": column,
    };
    const isNeeded = key === "rule" ? this.sheet.isNeeded(number) : null;
    const need = el(
      "small",
      { class: isNeeded ? "need needed" : "need" },
      isNeeded ? "needed" : "not needed",
    );
    return el("div", attributes, isNeeded !== null && need, text);
  }

  /** @param {number} row */
  rowNode(row) {
    const isNew = row === this.sheet.order.length;
    const number = el(
      "div",
      { role: "rowheader", "data-row": row },
      isNew ? "new" : this.sheet.numberAt(row),
    );
    const cells = this.sheet.columns.map((_, column) => this.cellNode(row, column));
    return el("div", { role: "row", "aria-rowindex": row + 2, "--at": row }, number, cells);
  }

  drawRows() {
    const first = Math.floor(this.node.scrollTop / ROW_PX);
    const end = Math.min(
      this.sheet.order.length + 1,
      first + (this.node.clientHeight || window.innerHeight) / ROW_PX + SPARE_ROWS,
    );
    const rows = new Set([
      ...range(Math.max(0, first - SPARE_ROWS), Math.ceil(end)),
      this.cursor.row,
    ]);
    fill(
      this.body,
      [...rows].map((row) => this.rowNode(row)),
    );
    this.grid.setAttribute("aria-activedescendant", "cursor");
  }

  /** @param {Column} column */
  widthOf(column) {
    if (column.key === "rule") return SENTENCE_PX + (this.sheet.data.needed ? NEED_PX : 0);
    const lengths = [...this.sheet.rows.values()]
      .slice(0, 200)
      .map((cells) => cells[column.key]?.length ?? 0);
    const letters = Math.max(
      titleOf(column).length + (column.title ? 5 : 3),
      column.isList ? 14 : 9,
      ...lengths,
    );
    return Math.round(Math.min(34, letters) * LETTER_PX + 18);
  }

  /** @param {Column} column */
  headNode(column) {
    const { key, descending } = this.sheet.sorting;
    const sorted = key === column.key && (descending ? "descending" : "ascending");
    const attributes = {
      role: "columnheader",
      class: column.meaning ? column.required && "required" : "unread",
      title: column.help,
      "aria-sort": sorted,
      onclick: () => this.sheet.sortBy(column.key),
    };
    return el("div", attributes, titleOf(column));
  }

  draw() {
    const { order, columns } = this.sheet;
    const kept = (/** @type {{row: number, column: number}} */ { row, column }) => ({
      row: within(row, order.length),
      column: within(column, columns.length - 1),
    });
    this.cursor = kept(this.cursor);
    this.anchor = kept(this.anchor);
    if (!this.editing) this.widths = columns.map((column) => this.widthOf(column));
    this.grid.style.setProperty(
      "--columns",
      [NUMBERS_PX, ...this.widths].map((width) => `${width}px`).join(" "),
    );
    this.grid.style.setProperty("--rows", String(order.length + 1));
    this.grid.ariaRowCount = String(order.length + 2);
    const heads = columns.map((column) => this.headNode(column));
    fill(
      this.head,
      el(
        "div",
        { role: "row", "aria-rowindex": 1 },
        el("div", { role: "columnheader" }, "row"),
        heads,
      ),
    );
    this.drawRows();
  }
}
