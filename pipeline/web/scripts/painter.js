// A week to paint on, by mouse, by finger or by keyboard.
import { crossTable } from "./controls.js";
import { ARROWS, around, button, el } from "./dom.js";
import { range } from "./words.js";

/** @import { PaintedWeek } from "./app-types.js" */
/** @typedef {{name: string, label: string, mark: string}} Brush */

/** @type {Brush[]} */
export const WISH_BRUSHES = [
  { name: "cannot", label: "Cannot", mark: "✕" },
  { name: "rather-not", label: "Rather not", mark: "~" },
  { name: "fine", label: "Fine", mark: "" },
];
/** @type {Brush[]} */
export const TIME_BRUSHES = [
  { name: "chosen", label: "These times", mark: "✓" },
  { name: "fine", label: "Not these", mark: "" },
];

export class Painter {
  /** What a drag of the mouse is painting with. @type {Brush | null} */
  stroke = null;
  /** The brush of each slot. @type {Brush[]} */
  paints = [];
  wasMouse = false;
  onChange = () => {};

  /**
   * @param {PaintedWeek} week
   * @param {Brush[]} brushes The last is that of an unpainted slot.
   * @param {Record<string, number[]>} painted The slots of each brush, by its name.
   */
  constructor(week, brushes, painted) {
    this.week = week;
    this.brushes = brushes;
    this.brush = brushes[0];
    this.blank = brushes[brushes.length - 1];
    this.perDay = week.starts.length;
    const slots = range(0, week.days.length * this.perDay);
    this.cells = slots.map((slot) =>
      el("button", { type: "button", "data-slot": slot, tabindex: slot ? -1 : 0 }),
    );
    this.show(painted);
    this.node = el("div", { class: "painter" }, this.brushChoice(), this.grid());
  }

  /** @param {Record<string, number[]>} painted In place of all that is painted. */
  show(painted) {
    for (const slot of this.cells.keys()) {
      const brush = this.brushes.find(({ name }) => painted[name]?.includes(slot));
      this.paints[slot] = brush ?? this.blank;
      this.drawCell(slot);
    }
  }

  /** @param {string} name */
  slotsOf(name) {
    return this.paints.flatMap((brush, slot) => (brush.name === name ? [slot] : []));
  }

  /** @param {number} slot */
  drawCell(slot) {
    const { name, label, mark } = this.paints[slot];
    const day = this.week.days[Math.floor(slot / this.perDay)];
    this.cells[slot].className = name;
    this.cells[slot].textContent = mark;
    this.cells[slot].ariaLabel = `${day} ${this.week.starts[slot % this.perDay]}: ${label}`;
  }

  /**
   * Painting over the same paint takes it off.
   * @param {number[]} slots
   * @param {Brush} [brush]
   */
  paint(slots, brush) {
    const used =
      brush ?? (slots.every((slot) => this.paints[slot] === this.brush) ? this.blank : this.brush);
    for (const slot of slots) {
      this.paints[slot] = used;
      this.drawCell(slot);
    }
    this.onChange();
    return used;
  }

  brushChoice() {
    const choices = this.brushes.map((brush) => {
      const choose = () => {
        this.brush = brush;
      };
      const input = el("input", {
        type: "radio",
        name: "brush",
        checked: brush === this.brush,
        onchange: choose,
      });
      return el("label", { class: brush.name }, input, `${brush.mark} ${brush.label}`.trim());
    });
    return el("div", { class: "brushes", role: "radiogroup", "aria-label": "Paint with" }, choices);
  }

  /** @param {Event} event */
  slotAt(event) {
    const cell = around(event, "[data-slot]");
    return cell ? Number(cell.dataset.slot) : null;
  }

  /**
   * With Shift, the arrow keys paint as they go.
   * @param {KeyboardEvent} event
   */
  onKey(event) {
    const slot = this.slotAt(event);
    this.wasMouse = false;
    if (slot === null || !Object.hasOwn(ARROWS, event.key)) return;
    event.preventDefault();
    const [days, slots] = ARROWS[event.key];
    const inDay = (slot % this.perDay) + slots;
    const next = slot + days * this.perDay + slots;
    if (inDay < 0 || inDay >= this.perDay || !this.cells[next]) return;
    for (const cell of this.cells) cell.tabIndex = cell === this.cells[next] ? 0 : -1;
    this.cells[next].focus();
    if (event.shiftKey) this.paint([slot, next], this.brush);
  }

  /**
   * A finger paints by tapping, so that it can still scroll the page.
   * @param {HTMLElement} node
   */
  listen(node) {
    node.addEventListener("pointerdown", (event) => {
      const slot = this.slotAt(event);
      this.wasMouse = event.pointerType === "mouse";
      this.stroke = this.wasMouse && slot !== null && !event.button ? this.paint([slot]) : null;
    });
    node.addEventListener("pointerover", (event) => {
      const slot = this.slotAt(event);
      if (!event.buttons) this.stroke = null;
      if (this.stroke && slot !== null) this.paint([slot], this.stroke);
    });
    node.addEventListener("click", (event) => {
      const slot = this.slotAt(event);
      if (slot !== null && !this.wasMouse) this.paint([slot]);
    });
    node.addEventListener("keydown", (event) => this.onKey(event));
  }

  grid() {
    const { days, starts, ends } = this.week;
    const heads = days.map((name, day) => {
      const slots = range(day * this.perDay, (day + 1) * this.perDay);
      return button(name, () => this.paint(slots));
    });
    const rows = starts.map((start, slot) => {
      const cells = days.map((_, day) => el("td", {}, this.cells[day * this.perDay + slot]));
      return { head: [start, el("small", {}, `–${ends[slot]}`)], cells };
    });
    const hasLongNames = days.some((name) => name.replace(".", "").length > 3);
    const node = crossTable(heads, rows, { class: hasLongNames && "long-names" });
    this.listen(node);
    return node;
  }
}
