// A week in print. Paper cannot be pointed at, so there the slots and lanes grow with their text.
import { slotsOf } from "./lanes.js";
import { range } from "./words.js";

/** @import { Day } from "./days.js" */
/** @import { Item } from "./lanes.js" */

// With more, each day is a strip of its own, and the strips may run on to further pages.
const MOST_LANES = 10;
const MOST_BLOCKS = 40;

/** Gives the CSS variables that grid.css prints by. */
export class Paper {
  /**
   * @param {Day[]} days
   * @param {number[]} lanes Of each day.
   * @param {number} slots
   */
  constructor(days, lanes, slots) {
    this.lanes = lanes;
    this.slots = slots;
    this.spans = days.flatMap((day) => day.blocks).map(slotsOf);
    this.isCrowded = this.lanesBefore(days.length) > MOST_LANES || this.spans.length > MOST_BLOCKS;
  }

  /** @param {number} day */
  lanesBefore(day) {
    return this.lanes.slice(0, day).reduce((a, b) => a + b, 0);
  }

  /** A slot that is empty all week gives way to the others. */
  get ofGrid() {
    const tracks = range(0, this.slots).map((slot) =>
      this.spans.some(({ first, end }) => first <= slot && slot < end) ? "used" : "empty",
    );
    return {
      "--all-lanes": this.lanesBefore(this.lanes.length),
      "--slot-tracks": tracks.map((kind) => `var(--${kind}-slot)`).join(" "),
    };
  }

  /**
   * The first of a grid's tracks has the headings.
   * @param {number} day
   * @param {{lane?: number, lanes?: number}} item Without a lane, it takes the whole day's.
   */
  laneLines(day, { lane = 0, lanes = 1 } = {}) {
    const first = 2 + (this.isCrowded ? 0 : this.lanesBefore(day));
    const line = (/** @type {number} */ at) => first + Math.floor((at * this.lanes[day]) / lanes);
    return { "--lane-lines": `${line(lane)} / ${line(lane + 1)}` };
  }

  /**
   * @param {number} day
   * @param {Item} item
   */
  placed(day, item) {
    const { first, end } = slotsOf(item);
    return { "--slot-lines": `${first + 2} / ${end + 2}`, ...this.laneLines(day, item) };
  }
}
