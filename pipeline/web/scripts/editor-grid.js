// The editor's part in the grid: the starts that a picked block could have, and the pointer and the keys.
import { ARROWS, all, around, el, fill, list, one } from "./dom.js";
import { same, sameTime } from "./editing.js";
import { placed } from "./grid.js";
import { directionOf } from "./steps.js";
import { signed } from "./words.js";

/** @import { Editor } from "./editing.js" */
/** @import { Block, BlockKey, Cell } from "./types.js" */

/**
 * @typedef {object} Drag
 * @property {HTMLElement} node
 * @property {number} x Where the pointer went down.
 * @property {number} y
 * @property {number} slotsIn How many slots into the block that was.
 * @property {boolean} moved
 * @property {Promise<void> | null} picking
 */

const GRABBED = ".block, [data-tray]";
const LEAST_DRAG = 14; // pixels; less is a slip of the hand

/**
 * @param {Block} block
 * @returns {BlockKey}
 */
export function keyOf(block) {
  return [block.meeting, block.day, block.start, block.length, block.room];
}

/** @param {Cell} cell */
function look([, change, reasons]) {
  if (reasons.length) return "blocked";
  if (change === 0) return "free";
  return change < 0 ? "free better" : "free worse";
}

export class EditorGrid {
  /** @type {Drag | null} */
  drag = null;

  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    this.main = editor.viewer.main;
    document.addEventListener("dragstart", (event) => event.preventDefault());
    document.addEventListener("pointerdown", (event) => this.onPress(event));
    document.addEventListener("pointermove", (event) => this.onMove(event));
    document.addEventListener("pointerup", (event) => this.onRelease(event));
    document.addEventListener("pointercancel", () => this.letGo());
    document.addEventListener("keydown", (event) => {
      if (!around(event, "input, select") && this.onKey(event)) event.preventDefault();
    });
  }

  /**
   * @param {number} day
   * @param {number} start
   */
  cellAt(day, start) {
    return one(this.main, `[data-day="${day}"] .cell[data-start="${start}"]`);
  }

  /**
   * @param {HTMLElement} node
   * @returns {BlockKey}
   */
  blockOf({ dataset }) {
    const { data } = this.editor;
    return dataset.tray
      ? data.editing.tray[Number(dataset.tray)].block
      : keyOf(data.blocks[Number(dataset.index)]);
  }

  /** @param {BlockKey} block */
  focusOn(block) {
    const node = all(document, GRABBED).find((each) => sameTime(this.blockOf(each), block));
    (node ?? this.main).focus({ preventScroll: true });
  }

  /** @param {BlockKey} block */
  focusOnStart([, day, start]) {
    (this.cellAt(day, start) ?? one(this.main, ".cell.free") ?? one(this.main, ".cell"))?.focus();
  }

  /**
   * @param {Cell} cell
   * @param {BlockKey} picked
   */
  cellNode(cell, picked) {
    const [block, change, reasons] = cell;
    const [, day, start, length] = block;
    const place = this.editor.placeOf(block);
    const [verdict, ...details] = reasons.length
      ? [`${place} is blocked:`, ...reasons]
      : [`${place} is free.`, `Cost ${signed(change)}`];
    const point = () => {
      one(this.main, ".ghost")?.remove();
      node.before(el("div", { class: "ghost", ...placed({ start, length }) }));
      const about = one(document, "#about");
      if (about) fill(about, el("b", {}, verdict), list(details));
    };
    const attributes = {
      class: `cell ${look(cell)}`,
      "data-start": start,
      "aria-label": [verdict, ...details].join(" "),
      tabindex: -1,
      ...placed({ start, length: 1 }),
      // The second half of a double click lands on the cell that the first half has brought up.
      onclick: (/** @type {MouseEvent} */ event) =>
        event.detail < 2 && this.editor.drop(day, start),
      onfocus: point,
      onpointerenter: () => this.drag?.moved || point(),
      onaimed: point,
    };
    const free = sameTime(block, picked) ? "here" : signed(change);
    const time = el("time", {}, this.editor.data.times[start]);
    const node = el("button", attributes, time, el("span", {}, reasons.length ? "✕" : free));
    return node;
  }

  draw() {
    const { picked, data } = this.editor;
    for (const node of all(this.main, ".cell, .ghost")) node.remove();
    const faulty = new Set(data.editing.faults.flatMap((fault) => fault.blocks));
    for (const node of all(this.main, ".block")) {
      const block = this.blockOf(node);
      node.classList.toggle("picked", picked !== null && same(block, picked.block));
      node.classList.toggle("pinned", this.editor.isPinned(block));
      node.classList.toggle("faulty", faulty.has(Number(node.dataset.index)));
    }
    if (!picked) return;
    for (const cell of picked.cells ?? []) {
      const [[, day]] = cell;
      one(this.main, `[data-day="${day}"] .hours`)?.append(this.cellNode(cell, picked.block));
    }
  }

  /** @param {HTMLElement} node */
  grab(node) {
    const block = this.blockOf(node);
    if (node.dataset.tray)
      this.editor.showGridOf(this.editor.data.editing.tray[Number(node.dataset.tray)]);
    return this.editor.pick(block);
  }

  /**
   * How far the pointer is through something, in the direction in which the time runs.
   * @param {HTMLElement} node
   * @param {PointerEvent} event
   */
  shareOf(node, { clientX, clientY }) {
    const { left, top, width, height } = node.getBoundingClientRect();
    return one(this.main, ".across") ? (clientX - left) / width : (clientY - top) / height;
  }

  /**
   * @param {HTMLElement} node
   * @param {PointerEvent} event
   */
  slotsInto(node, event) {
    if (node.dataset.tray) return 0;
    const [, , , length] = this.blockOf(node);
    return Math.max(0, Math.min(length - 1, Math.floor(this.shareOf(node, event) * length)));
  }

  /**
   * The cell in which the dragged block would start: it is held where it was taken, not by its top.
   * @param {Drag} drag
   * @param {PointerEvent} event
   */
  aimedAt(drag, event) {
    const day = document.elementFromPoint(event.clientX, event.clientY)?.closest(".day");
    const hours = day && one(day, ".hours");
    if (!(day instanceof HTMLElement) || !hours) return null;
    const share = this.shareOf(hours, event);
    const start = Math.floor(share * this.editor.viewer.timetable.slots) - drag.slotsIn;
    return this.cellAt(Number(day.dataset.day), Math.max(0, start));
  }

  /**
   * While a block is in hand, its starts cover all the blocks.
   * @param {PointerEvent} event
   */
  pressed(event) {
    if (!around(event, ".cell")) return around(event, GRABBED);
    const under = document.elementsFromPoint(event.clientX, event.clientY);
    return all(this.main, ".block").find((node) => under.includes(node)) ?? null;
  }

  /**
   * A press on a link or on a start may be a click, so it takes the block only once it moves.
   * @param {PointerEvent} event
   */
  onPress(event) {
    const node = event.button === 0 ? this.pressed(event) : null;
    this.drag = node && {
      node,
      x: event.clientX,
      y: event.clientY,
      slotsIn: this.slotsInto(node, event),
      moved: false,
      picking: around(event, "a, .cell") ? null : this.grab(node),
    };
  }

  /** @param {PointerEvent} event */
  onMove(event) {
    const { drag } = this;
    if (!drag) return;
    drag.moved ||= Math.hypot(event.clientX - drag.x, event.clientY - drag.y) >= LEAST_DRAG;
    if (!drag.moved) return;
    drag.picking ??= this.grab(drag.node);
    document.body.classList.add("dragging");
    this.aimedAt(drag, event)?.dispatchEvent(new Event("aimed"));
  }

  letGo() {
    this.drag = null;
    document.body.classList.remove("dragging");
  }

  /** @param {PointerEvent} event */
  async onRelease(event) {
    const { drag } = this;
    this.letGo();
    if (!drag?.moved) return;
    await drag.picking;
    this.aimedAt(drag, event)?.click();
  }

  /**
   * @param {HTMLElement} cell
   * @param {[number, number]} arrow
   */
  step(cell, [right, down]) {
    const [days, slots] = one(this.main, ".across") ? [down, right] : [right, down];
    const day = Number(cell.closest(".day")?.getAttribute("data-day"));
    this.cellAt(day + days, Number(cell.dataset.start) + slots)?.focus();
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {boolean} Whether the key was the editor's.
   */
  onShortcut(event) {
    const direction = directionOf(event);
    if (direction) this.editor.retrace(direction);
    else if (event.key.toLowerCase() === "s") this.editor.save();
    else return false;
    return true;
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {boolean} Whether the key was the editor's.
   */
  onKey(event) {
    if (event.ctrlKey || event.metaKey) return this.onShortcut(event);
    const { editor } = this;
    const node = around(event, "a") ? null : around(event, GRABBED);
    const block = editor.picked?.block ?? (node && this.blockOf(node));
    const cell = around(event, ".cell");
    if (event.key === "Escape") {
      editor.putDown();
    } else if (node && ["Enter", " "].includes(event.key)) {
      const grabbed = this.blockOf(node);
      this.grab(node).then(() => this.focusOnStart(grabbed));
    } else if (block && event.key.toLowerCase() === "p") {
      editor.togglePin(block);
    } else if (cell && event.key in ARROWS) {
      this.step(cell, ARROWS[event.key]);
    } else {
      return false;
    }
    return true;
  }
}
