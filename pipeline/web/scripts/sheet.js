// One table's rows, and the edits that are on their way to the server.
import { OUTDATED, Refusal } from "./connection.js";
import { capitalised, plain, ruleName } from "./words.js";

/** @import { App, Choice } from "./app-types.js" */
/** @import { CellEdit, Column, Question, TableData } from "./table-types.js" */

const RETRY_MS = 1000;
const BY_NAME = new Intl.Collator(undefined, { numeric: true });

export class Sheet {
  /** @type {Column[]} */
  columns = [];
  /** Each row's cells, by its number and then the column's key. @type {Map<number, Record<string, string>>} */
  rows = new Map();
  /** The numbers of the rows on show. Sorting and filtering never touch the file. @type {number[]} */
  order = [];
  /** @type {{label: string, cells: CellEdit[], others: string}[]} */
  pending = [];
  /** Why the first pending edit was not taken. @type {Refusal | null} */
  refusal = null;
  /** What must be answered before the first pending edit is taken. @type {Question | null} */
  question = null;
  /** @type {Promise<void> | null} */
  sending = null;
  /** @type {TableData} */
  data = { stamp: "", file: "", columns: [], rows: [], next: 2, sentences: {}, meanings: [] };
  filesStamp = ""; // of the project's files, when the data was read
  next = 2;
  filter = "";
  sorting = { key: "", descending: false };
  onChange = () => {};

  /**
   * @param {App} app
   * @param {string} table
   */
  constructor(app, table) {
    this.app = app;
    this.table = table;
  }

  /** Whether the pending edits wait for the user. */
  get isHeldUp() {
    return Boolean(this.refusal || this.question);
  }

  /** While an edit is pending, its rows must stay the ones that it was typed into. */
  async load() {
    if (this.pending.length) return;
    const data = await this.app.call("table", { table: this.table });
    if (this.pending.length) return;
    const hasChanged = data.stamp !== this.data.stamp;
    this.take(data);
    if (hasChanged) this.arrange();
  }

  /**
   * Rows and columns keep their places on the screen.
   * @param {TableData} data
   */
  take(data) {
    const keys = data.columns.map((column) => column.key);
    const before = this.columns.map((column) => column.key);
    const known = new Set(this.rows.keys());
    const isSame = keys.length === before.length && keys.every((key) => before.includes(key));
    this.data = data;
    this.filesStamp = this.app.status.stamp;
    this.columns = isSame ? before.map((key) => data.columns[keys.indexOf(key)]) : data.columns;
    this.next = data.next;
    this.rows = new Map(
      data.rows.map(([number, cells]) => [
        number,
        Object.fromEntries(cells.map((cell, at) => [keys[at], cell])),
      ]),
    );
    for (const { cells } of this.pending) this.put(cells);
    const added = [...this.rows.keys()].filter((number) => !known.has(number));
    this.order = [...new Set([...this.order, ...added])].filter((number) => this.rows.has(number));
    if (!this.sorting.key) this.order.sort((a, b) => a - b);
    this.onChange();
  }

  /** @param {number} index On the screen. Past the last row, it is that of a new one. */
  numberAt(index) {
    return this.order[index] ?? this.next + index - this.order.length;
  }

  /**
   * @param {number} number
   * @param {string} key
   */
  cell(number, key) {
    return this.rows.get(number)?.[key] ?? "";
  }

  /**
   * A row by Urnik's names for the columns. A list may stand in several.
   * @param {number} number
   */
  byMeaning(number) {
    /** @type {Record<string, string>} */
    const cells = {};
    for (const { key, meaning } of this.columns) {
      const parts = [cells[meaning], this.cell(number, key)].filter(Boolean);
      if (meaning && parts.length) cells[meaning] = parts.join(";").replaceAll("\n", ";");
    }
    return cells;
  }

  /**
   * The edit after which a row says just this. Its note and the user's own columns stay.
   * @param {number} number
   * @param {Record<string, string>} cells By Urnik's names for the columns.
   * @returns {CellEdit[]}
   */
  cellsFor(number, cells) {
    const read = this.columns.filter(({ meaning }) => this.data.meanings.includes(meaning));
    return read.map(({ key, meaning }) => {
      const isFirst = read.find((column) => column.meaning === meaning)?.key === key;
      return [number, key, (isFirst && cells[meaning]) || ""];
    });
  }

  /**
   * What a cell may be completed to. In a waiver, that depends on the row's rule.
   * @param {number} number
   * @param {Column} column
   * @returns {Choice[]}
   */
  choicesFor(number, { choices, rolesByRule }) {
    if (!rolesByRule) return choices;
    const rule = ruleName(this.cell(number, "rule"));
    const roles = rolesByRule[rule] ?? new Set(Object.values(rolesByRule).flat());
    return [...roles].flatMap((role) =>
      (this.data.ids?.[role] ?? []).map(
        ([id, about]) => /** @type {Choice} */ ([id, about ? `${role}, ${about}` : role]),
      ),
    );
  }

  /**
   * Whether the timetable in use needs a waiver. Null if there is no telling.
   * @param {number} number
   */
  isNeeded(number) {
    return this.pending.length ? null : (this.data.needed?.[number] ?? null);
  }

  /**
   * A rule's name is shown as the sentence that its row makes.
   * @param {number} number
   * @param {string} key
   */
  shown(number, key) {
    const sentence = key === "rule" && !this.pending.length && this.data.sentences[number];
    return sentence ? capitalised(sentence) : this.cell(number, key);
  }

  arrange() {
    const words = plain(this.filter).split(/\s+/).filter(Boolean);
    const matches = (/** @type {number} */ number) => {
      const text = plain(Object.values(this.rows.get(number) ?? {}).join(" "));
      return words.every((word) => text.includes(word));
    };
    const { key, descending } = this.sorting;
    const compare = (/** @type {number} */ a, /** @type {number} */ b) => {
      const [one, other] = [this.cell(a, key), this.cell(b, key)];
      if (!one || !other) return other.length - one.length || a - b; // empty cells go last
      return descending ? BY_NAME.compare(other, one) : BY_NAME.compare(one, other);
    };
    this.order = [...this.rows.keys()].filter(matches).sort(compare);
    this.onChange();
  }

  /**
   * Upward, then downward, then as in the file.
   * @param {string} key
   */
  sortBy(key) {
    if (this.sorting.key !== key) this.sorting = { key, descending: false };
    else this.sorting = { key: this.sorting.descending ? "" : key, descending: true };
    this.arrange();
  }

  /** @param {CellEdit[]} cells */
  put(cells) {
    for (const [number, key, text] of cells) {
      if (!this.rows.has(number)) this.order.push(number);
      this.rows.set(number, { ...this.rows.get(number), [key]: text });
      this.next = Math.max(this.next, number + 1);
    }
  }

  /**
   * It shows at once, and is sent as soon as the edits before it are on disk.
   * @param {string} label
   * @param {CellEdit[]} wanted
   */
  edit(label, wanted) {
    const cells = wanted.filter(([number, key, text]) => text !== this.cell(number, key));
    if (!cells.length) return;
    this.put(cells);
    this.pending.push({ label, cells, others: "ask" });
    if (!this.isHeldUp) this.send();
    this.onChange();
  }

  /** @param {string} others One of the question's answers. */
  answer(others) {
    this.pending[0].others = others;
    return this.send();
  }

  send() {
    this.refusal = null;
    this.question = null;
    this.sending ??= this.sendAll().then(() => {
      this.sending = null;
      this.onChange();
    });
    return this.sending;
  }

  async sendAll() {
    while (this.pending.length && !this.isHeldUp) {
      try {
        const data = await this.app.call("table/edit", {
          table: this.table,
          stamp: this.data.stamp,
          ...this.pending[0],
        });
        this.question = data.question ?? null;
        if (this.question) return;
        this.pending.shift();
        this.take(data);
      } catch (error) {
        if (error instanceof Refusal) {
          this.refusal = error;
        } else {
          await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
        }
      }
    }
  }

  /**
   * Gives up an edit that waits. If the table has changed, they all go, since they were typed into
   * other rows than it has now.
   * @param {number} index Among the pending ones.
   */
  async discard(index = 0) {
    this.pending.splice(index, 1);
    if (this.refusal?.status === OUTDATED) this.pending = [];
    this.take(this.data);
    await this.send();
    await this.load();
  }
}
