// One sheet of a file to import: its cells, where each is drawn, and what was read from it.
import { range } from "./words.js";

/** @import { SheetLit, SheetSent } from "./import-types.js" */

/**
 * A cell, or several that are merged. Its sides are places in `rows`, and columns.
 * @typedef {{key: number, name: string, text: string, row: number, top: number, left: number, bottom: number, right: number}} Cell
 */

const LETTERS = 26;
const MOST_COLUMNS = 16_384; // SHEET_COLUMNS in pipeline/read/limits.py
const FONT = "13px system-ui, sans-serif"; // this and the next two are as in import.css
const LINE_PX = 17;
const PADDING_PX = { across: 14, down: 7 };
const NARROWEST_PX = 30;
const WIDEST_PX = 230;
const MOST_LINES = 14; // of a row; the rest of such a cell is shown when a part of it is marked
const ROWS_ABOVE = 40; // the headers are among the first so many

/** @type {SheetLit} */
export const UNLIT = { classes: [], read: {}, struck: [], struckRows: [], left: [], unread: [] };

/**
 * @param {number} column
 * @returns {string}
 */
export function letterOf(column) {
  const before = column >= LETTERS ? letterOf(Math.floor(column / LETTERS) - 1) : "";
  return before + String.fromCharCode("A".charCodeAt(0) + (column % LETTERS));
}

/** @param {string} letters */
export function columnOf(letters) {
  let column = 0;
  for (const letter of letters) {
    column = column * LETTERS + letter.charCodeAt(0) - "A".charCodeAt(0) + 1;
  }
  return column - 1;
}

/**
 * One number for a cell. They rise in the order of reading.
 * @param {number} row
 * @param {number} column
 */
export function keyOf(row, column) {
  return row * MOST_COLUMNS + column;
}

/**
 * Where each of some lengths begins if they are laid end to end, and where the last one ends.
 * @param {number[]} lengths
 */
function edgesOf(lengths) {
  const edges = [0];
  for (const length of lengths) edges.push(edges[edges.length - 1] + length);
  return edges;
}

/** Tells how much room a text takes, without drawing it. */
class Ruler {
  pen = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
  /** @type {Map<string, number>} */
  known = new Map();

  constructor() {
    this.pen.font = FONT;
  }

  /** @param {string} text */
  width(text) {
    const width = this.known.get(text) ?? this.pen.measureText(text).width;
    this.known.set(text, width);
    return width;
  }

  /**
   * @param {string} text
   * @param {number} room
   */
  lines(text, room) {
    let count = 0;
    for (const line of text.split("\n")) {
      count += this.width(line) <= room ? 1 : this.wrapped(line, room);
    }
    return count;
  }

  /**
   * @param {string} line
   * @param {number} room
   */
  wrapped(line, room) {
    let [count, used] = [1, 0];
    for (const word of line.split(" ")) {
      const width = this.width(word);
      if (used && used + width > room) [count, used] = [count + 1, 0];
      count += Math.floor(width / room);
      used += (width % room) + this.width(" ");
    }
    return count;
  }
}

export class FileSheet {
  /** Their numbers. One empty row stands for each run of them. @type {number[]} */
  rows = [];
  /** @type {string[][]} */
  texts = [];
  /** By a row's number, its place in `rows`. @type {Map<number, number>} */
  places = new Map();
  /** By the key of each cell that they cover. @type {Map<number, Cell>} */
  merged = new Map();
  width = 1;
  lit = UNLIT;
  /** @type {Set<number>} */
  classes = new Set();
  /** For each filled cell its meanings, or `left`, `unread` or `struck`. @type {Map<number, string>} */
  states = new Map();
  /** @type {{across: number[], down: number[]} | undefined} */
  measured;

  /** @param {SheetSent} sent */
  constructor({ name, lines, merged }) {
    this.name = name;
    for (const [row, texts] of lines) {
      const next = (this.rows.at(-1) ?? 0) + 1;
      if (row > next) this.addRow(next, []);
      this.addRow(row, texts);
    }
    if (!lines.length) this.addRow(1, []);
    for (const area of merged) this.merge(...area);
    this.headers = this.findHeaders();
  }

  /**
   * @param {number} row
   * @param {string[]} texts
   */
  addRow(row, texts) {
    this.places.set(row, this.rows.length);
    this.rows.push(row);
    this.texts.push(texts);
    this.width = Math.max(this.width, texts.length);
  }

  /**
   * @param {number} top
   * @param {number} left
   * @param {number} bottom
   * @param {number} right
   */
  merge(top, left, bottom, right) {
    const corner = this.cell(top, left);
    const whole = { ...corner, bottom: this.places.get(bottom) ?? corner.top, right };
    for (const row of range(top, bottom + 1)) {
      for (const column of range(left, right + 1)) this.merged.set(keyOf(row, column), whole);
    }
  }

  /** The place of the first row that is about as full as any. Those above it are a title. */
  findHeaders() {
    const counts = this.texts.slice(0, ROWS_ABOVE).map((own) => new Set(own.filter(Boolean)).size);
    return counts.findIndex((count) => 2 * count > Math.max(...counts));
  }

  /**
   * @param {number} row Its number.
   * @param {number} column
   * @returns {Cell}
   */
  cell(row, column) {
    const key = keyOf(row, column);
    const top = this.places.get(row) ?? 0;
    const text = this.texts[top][column] ?? "";
    const sides = { top, bottom: top, left: column, right: column };
    return this.merged.get(key) ?? { key, name: letterOf(column) + row, text, row, ...sides };
  }

  /** @param {number} key */
  cellOf(key) {
    return this.cell(Math.floor(key / MOST_COLUMNS), key % MOST_COLUMNS);
  }

  /**
   * The cell that stands for a place. Of a whole row it is the class's, or one that may be so.
   * @param {number} row
   * @param {number | null} column
   */
  cellFor(row, column) {
    if (column !== null && this.cell(row, column).text) return this.cell(row, column);
    const filled = range(0, this.width)
      .map((at) => this.cell(row, at))
      .filter((cell) => cell.text);
    const isLikeAClass = (/** @type {Cell} */ { key }) =>
      this.classes.has(key) || this.states.get(key) === "left";
    return filled.find(isLikeAClass) ?? filled[0] ?? this.cell(row, column ?? 0);
  }

  /** @param {SheetLit} lit */
  light(lit) {
    this.lit = lit;
    this.classes = new Set(lit.classes);
    this.states = new Map();
    const byState = { ...lit.read, left: lit.left, unread: lit.unread, struck: lit.struck };
    for (const [state, keys] of Object.entries(byState)) {
      for (const key of keys) this.states.set(key, state);
    }
  }

  /** In pixels, where each column and each row begins. A sheet is measured when it is first shown. */
  get edges() {
    if (!this.measured) {
      const ruler = new Ruler();
      const across = edgesOf(this.widths(ruler));
      this.measured = { across, down: edgesOf(this.heights(ruler, across)) };
    }
    return this.measured;
  }

  /** @param {(text: string, top: number, left: number, merged?: Cell) => void} visit */
  eachFilled(visit) {
    for (const [top, texts] of this.texts.entries()) {
      for (const [left, text] of texts.entries()) {
        const merged = this.merged.get(keyOf(this.rows[top], left));
        const isCovered = merged && (merged.top !== top || merged.left !== left);
        if (text && !isCovered) visit(text, top, left, merged);
      }
    }
  }

  /** @param {Ruler} ruler */
  widths(ruler) {
    const widths = range(0, this.width).map(() => NARROWEST_PX);
    this.eachFilled((text, _, left, merged) => {
      if (widths[left] === WIDEST_PX && !merged) return;
      const longest = Math.max(...text.split("\n").map((line) => ruler.width(line)));
      const needed = Math.min(WIDEST_PX, Math.ceil(longest) + PADDING_PX.across);
      const columns = range(left, (merged?.right ?? left) + 1);
      for (const column of columns) {
        widths[column] = Math.max(widths[column], Math.ceil(needed / columns.length));
      }
    });
    return widths;
  }

  /**
   * @param {Ruler} ruler
   * @param {number[]} across
   */
  heights(ruler, across) {
    const heights = this.rows.map(() => LINE_PX + PADDING_PX.down);
    this.eachFilled((text, top, left, merged) => {
      const room = across[(merged?.right ?? left) + 1] - across[left] - PADDING_PX.across;
      const needed = Math.min(MOST_LINES, ruler.lines(text, room)) * LINE_PX + PADDING_PX.down;
      const places = range(top, (merged?.bottom ?? top) + 1);
      for (const place of places) {
        heights[place] = Math.max(heights[place], Math.ceil(needed / places.length));
      }
    });
    return heights;
  }
}
