// A sheet as a spreadsheet shows it. Only the cells in view are drawn, so that any size stays quick.
import { ARROWS, around, el, fill } from "./dom.js";
import { letterOf } from "./import-sheet.js";
import { range } from "./words.js";

/** @import { Part } from "./import-addresses.js" */
/** @import { Cell, FileSheet } from "./import-sheet.js" */

const NUMBERS_PX = 48; // the width of the rows' numbers
const LETTERS_PX = 24; // the height of the columns' letters
const SPARE_PX = 200; // drawn beyond each edge of the view
const SLIP_PX = 4; // a mouse that has moved less has clicked, and selected nothing
const PAGE = 10;
const FAR = 1e9;
/** @type {Readonly<Record<string, [right: number, down: number]>>} */
const MOVES = {
  ...ARROWS,
  PageUp: [0, -PAGE],
  PageDown: [0, PAGE],
  Home: [-FAR, 0],
  End: [FAR, 0],
};

/**
 * The columns or rows that lie between two distances.
 * @param {number[]} edges
 * @param {number} from
 * @param {number} length
 */
function between(edges, from, length) {
  const first = edges.findIndex((edge) => edge > from - SPARE_PX) - 1;
  const end = edges.findIndex((edge) => edge > from + length + SPARE_PX);
  return range(Math.max(0, first), end < 0 ? edges.length - 1 : end);
}

/**
 * The letters of a cell that are selected with the mouse, without the spaces around them.
 * @param {HTMLElement} node
 * @returns {Part | undefined}
 */
function selectedIn(node) {
  const text = node.firstChild?.firstChild;
  const selection = getSelection();
  if (!text || !selection?.rangeCount || selection.isCollapsed) return undefined;
  const selected = selection.getRangeAt(0);
  if (!selected.intersectsNode(text)) return undefined;
  const whole = text.textContent ?? "";
  const from = selected.startContainer === text ? selected.startOffset : 0;
  const to = selected.endContainer === text ? selected.endOffset : whole.length;
  const letters = whole.slice(from, to);
  const start = to - letters.trimStart().length;
  return letters.trim() ? [start, start + letters.trim().length] : undefined;
}

export class FileGrid {
  head = el("div", { class: "letters", role: "row", "aria-rowindex": 1 });
  body = el("div", { role: "rowgroup" });
  /** The place in the sheet's rows, and the column. In a merged cell it may be any of them. */
  cursor = { top: 0, left: 0 };
  /** @type {Map<number, HTMLElement>} */
  drawn = new Map();
  inView = "";
  /** @type {HTMLElement | null} */
  pressed = null;
  /** What a cell's looks tell. @type {(cell: Cell) => {looks: string, tag: string}} */
  describe = () => ({ looks: "", tag: "" });
  onMove = () => {};
  /** On a click, or Enter. @type {(event: MouseEvent | KeyboardEvent, part?: Part) => void} */
  onChoose = () => {};

  /** @param {FileSheet} sheet */
  constructor(sheet) {
    this.sheet = sheet;
    this.grid = el("div", { class: "cells", role: "grid", tabindex: 0 }, this.head, this.body);
    const attributes = {
      class: "file-view",
      role: "region",
      "aria-label": "The file's cells",
      "--numbers": `${NUMBERS_PX}px`,
      "--letters": `${LETTERS_PX}px`,
    };
    this.node = el("div", attributes, this.grid);
    this.node.addEventListener("scroll", () => this.drawInView());
    new ResizeObserver(() => this.drawInView()).observe(this.node);
    this.grid.addEventListener("keydown", (event) => this.onKey(event));
    this.body.addEventListener("mousedown", (event) => this.onPress(event));
  }

  get cell() {
    return this.sheet.cell(this.sheet.rows[this.cursor.top], this.cursor.left);
  }

  focus() {
    this.grid.focus({ preventScroll: true });
  }

  /** @param {FileSheet} sheet */
  show(sheet) {
    const { across, down } = sheet.edges;
    this.sheet = sheet;
    this.cursor = { top: 0, left: 0 };
    this.grid.style.width = `${NUMBERS_PX + across[sheet.width]}px`;
    this.grid.style.height = `${LETTERS_PX + down[sheet.rows.length]}px`;
    this.grid.ariaLabel = sheet.name ? `Sheet ${sheet.name}` : "Sheet";
    this.grid.ariaRowCount = String(sheet.rows.length + 1);
    this.grid.ariaColCount = String(sheet.width + 1);
    this.node.scrollTo(0, 0);
    this.inView = "";
    this.drawInView();
  }

  drawInView() {
    const { node, sheet } = this;
    const { across, down } = sheet.edges;
    const places = between(down, node.scrollTop, node.clientHeight);
    const columns = between(across, node.scrollLeft, node.clientWidth);
    const areHeadersGone = sheet.headers >= 0 && node.scrollTop >= down[sheet.headers + 1];
    const inView = [places[0], places.length, columns[0], columns.length, areHeadersGone].join();
    // Drawing anew would lose the text that is being selected.
    if (this.pressed || (inView === this.inView && this.drawn.has(this.cell.key))) return;
    this.inView = inView;
    const letters = columns.map((column) => this.letter(column, areHeadersGone));
    fill(this.head, el("div", { class: "number", role: "gridcell" }), letters);
    this.drawRows(places, columns);
    this.paint();
  }

  /**
   * @param {number} column
   * @param {boolean} withHeader The sheet's own, once that has been scrolled out of view.
   */
  letter(column, withHeader) {
    const { edges, texts, headers } = this.sheet;
    const attributes = {
      role: "columnheader",
      "aria-colindex": column + 2,
      "--x": `${edges.across[column]}px`,
      "--width": `${edges.across[column + 1] - edges.across[column]}px`,
    };
    const header = withHeader && texts[headers][column];
    return el("div", attributes, letterOf(column), header && el("b", {}, header));
  }

  /**
   * A merged cell belongs to its top row, which may be out of view. So may the cursor.
   * @param {number[]} places
   * @param {number[]} columns
   */
  drawRows(places, columns) {
    const { rows, edges } = this.sheet;
    const cells = places.flatMap((top) => columns.map((left) => this.sheet.cell(rows[top], left)));
    /** @type {Map<number, HTMLElement[]>} */
    const byPlace = new Map(places.map((top) => [top, []]));
    this.drawn.clear();
    for (const cell of [...cells, this.cell].sort((one, other) => one.key - other.key)) {
      if (this.drawn.has(cell.key)) continue;
      const node = this.cellNode(cell);
      this.drawn.set(cell.key, node);
      byPlace.set(cell.top, [...(byPlace.get(cell.top) ?? []), node]);
    }
    const inOrder = [...byPlace].sort(([one], [other]) => one - other);
    const nodes = inOrder.map(([top, own]) => {
      const attributes = {
        role: "row",
        "aria-rowindex": top + 2,
        "--y": `${edges.down[top]}px`,
        "--height": `${edges.down[top + 1] - edges.down[top]}px`,
      };
      const number = el("div", { class: "number", role: "rowheader" }, rows[top]);
      return el("div", attributes, number, own);
    });
    fill(this.body, nodes);
  }

  /** @param {Cell} cell */
  cellNode({ key, name, text, top, left, bottom, right }) {
    const { across, down } = this.sheet.edges;
    const attributes = {
      id: `cell-${name}`,
      role: "gridcell",
      "data-key": key,
      "aria-colindex": left + 2,
      "aria-colspan": right > left && right - left + 1,
      "aria-rowspan": bottom > top && bottom - top + 1,
      "--x": `${across[left]}px`,
      "--width": `${across[right + 1] - across[left]}px`,
      "--height": `${down[bottom + 1] - down[top]}px`,
    };
    return el("div", attributes, text && el("div", { dir: "auto" }, text));
  }

  /** Gives the cells that are drawn their looks, and leaves their texts alone. */
  paint() {
    const inHand = this.cell;
    for (const [key, node] of this.drawn) {
      const { looks, tag } = this.describe(this.sheet.cellOf(key));
      node.className = looks;
      node.dataset.tag = tag;
      node.ariaSelected = String(key === inHand.key);
      if (key === inHand.key) node.setAttribute("aria-describedby", "about-cell");
      else node.removeAttribute("aria-describedby");
    }
    this.grid.setAttribute("aria-activedescendant", `cell-${inHand.name}`);
  }

  /**
   * @param {number} top
   * @param {number} left
   * @param {ScrollLogicalPosition} where In the view, if it is not there yet.
   */
  moveTo(top, left, where = "nearest") {
    this.cursor = {
      top: Math.max(0, Math.min(this.sheet.rows.length - 1, top)),
      left: Math.max(0, Math.min(this.sheet.width - 1, left)),
    };
    const { across, down } = this.sheet.edges;
    const { node, cell } = this;
    const [height, width] = [node.clientHeight - LETTERS_PX, node.clientWidth - NUMBERS_PX];
    node.scrollTo(
      scrolled(node.scrollLeft, width, across[cell.left], across[cell.right + 1], where),
      scrolled(node.scrollTop, height, down[cell.top], down[cell.bottom + 1], where),
    );
    this.drawInView();
    this.onMove();
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (event.key === "Enter") {
      event.preventDefault();
      this.onChoose(event);
    }
    if (!MOVES[event.key] || event.altKey) return;
    event.preventDefault();
    const [right, down] = MOVES[event.key];
    const { cell, cursor } = this;
    const stride = event.ctrlKey || event.metaKey ? FAR : 1;
    const top = down ? (down > 0 ? cell.bottom : cell.top) + down * stride : cursor.top;
    const left = right ? (right > 0 ? cell.right : cell.left) + right * stride : cursor.left;
    const isToACorner = stride === FAR && Math.abs(right) === FAR;
    this.moveTo(isToACorner ? right : top, left);
  }

  /** @param {MouseEvent} event */
  onPress(event) {
    const node = around(event, "[data-key]");
    if (!node || event.button !== 0) return;
    if (event.shiftKey) event.preventDefault(); // or the browser selects all up to here
    const { top, left } = this.sheet.cellOf(Number(node.dataset.key));
    this.cursor = { top, left };
    this.pressed = node;
    this.focus();
    this.onMove();
    const release = (/** @type {MouseEvent} */ released) => {
      const moved = Math.hypot(released.x - event.x, released.y - event.y);
      const part = moved >= SLIP_PX || event.detail > 1 ? selectedIn(node) : undefined;
      getSelection()?.removeAllRanges();
      this.pressed = null;
      this.drawInView();
      this.onChoose(released, part);
    };
    document.addEventListener("mouseup", release, { once: true });
  }
}

/**
 * How far to scroll so that a stretch is in view.
 * @param {number} now
 * @param {number} room
 * @param {number} from
 * @param {number} to
 * @param {ScrollLogicalPosition} where
 */
function scrolled(now, room, from, to, where) {
  if (from >= now && to <= now + room) return now;
  if (where === "center") return Math.min(from, (from + to - room) / 2);
  return from < now ? from : Math.min(from, to - room);
}
