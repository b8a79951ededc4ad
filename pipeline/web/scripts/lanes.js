// What runs at once stands side by side, each in a lane.

/** @typedef {{start: number, length: number, lane?: number, lanes?: number, weeks?: number[]}} Item */

const ROUNDING = 1e-6;

/**
 * The slots that something touches. It may begin or end off the bells.
 * @param {Item} item
 */
export function slotsOf({ start, length }) {
  return { first: Math.floor(start + ROUNDING), end: Math.ceil(start + length - ROUNDING) };
}

/**
 * Gives each item a lane, and the number of lanes in its stretch of overlapping ones.
 * @param {Item[]} items
 * @returns {number} The most lanes of any.
 */
export function layOut(items) {
  const firstWeek = (/** @type {Item} */ item) => item.weeks?.[0] ?? 0;
  items.sort((a, b) => a.start - b.start || b.length - a.length || firstWeek(a) - firstWeek(b));
  /** @type {Item[]} */
  let stretch = [];
  /** @type {number[]} */
  let laneEnds = [];
  for (const item of items) {
    const { first, end } = slotsOf(item);
    if (laneEnds.every((each) => each <= first)) {
      stretch = [];
      laneEnds = [];
    }
    const free = laneEnds.findIndex((each) => each <= first);
    item.lane = free < 0 ? laneEnds.length : free;
    laneEnds[item.lane] = end;
    stretch.push(item);
    for (const each of stretch) each.lanes = laneEnds.length;
  }
  return Math.max(1, ...items.map((item) => item.lanes ?? 1));
}
