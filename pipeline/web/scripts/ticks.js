// The groups and meetings that a student has ticked, as their link has them. See pipeline/write/students.py.
import { decoded } from "./term.js";

/** @import { Timetable } from "./timetable.js" */
/** @typedef {{group: string[], meeting: string[]}} Ticks */

const MINE = "mine/";
const GROUP = "group:";
const STORED = `urnik ${location.pathname}`; // each timetable of a web site has its own

/**
 * They come with today's ids.
 * @param {Timetable} timetable
 * @param {string} path Like `mine/group:MA1,ALG,LAB%2F2`.
 * @returns {Ticks}
 */
export function ticksIn(timetable, path) {
  /** @type {Ticks} */
  const ticks = { group: [], meeting: [] };
  for (const item of path.slice(MINE.length).split(",").filter(Boolean)) {
    const role = item.startsWith(GROUP) ? "group" : "meeting";
    const id = decoded(role === "group" ? item.slice(GROUP.length) : item);
    ticks[role].push(timetable.todaysId(role, id));
  }
  return ticks;
}

/** @param {Ticks} ticks */
export function pathOf({ group, meeting }) {
  const groups = group.map((id) => GROUP + encodeURIComponent(id));
  return MINE + [...groups, ...meeting.map(encodeURIComponent)].join(",");
}

/** @param {string} path */
export function remember(path) {
  try {
    localStorage.setItem(STORED, path);
  } catch {
    // The browser keeps nothing for this page, so the ticks last until it is closed.
  }
}

/** The path of the last visit. */
export function remembered() {
  try {
    return localStorage.getItem(STORED) ?? MINE;
  } catch {
    return MINE;
  }
}
