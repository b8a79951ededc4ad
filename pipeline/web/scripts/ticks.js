// The groups and meetings that a student has ticked, as their link has them. See pipeline/write/students.py.
import { decoded, later } from "./term.js";

/** @import { Timetable } from "./timetable.js" */
/** @typedef {{role: "group" | "meeting", id: string, from?: string, before?: string}} Tick */

const MINE = "mine/";
const GROUP = "group:";
const DATE = /@(from|before)=([\d-]+)/g;
const STORED = `urnik ${location.pathname}`; // each timetable of a web site has its own

/**
 * They come with today's ids.
 * @param {Timetable} timetable
 * @param {string} path Like `mine/group:MA1,ALG,LAB%2F2@from=2027-01-18`.
 * @returns {Tick[]}
 */
export function ticksIn(timetable, path) {
  const items = path.slice(MINE.length).split(",").filter(Boolean);
  return items.map((item) => {
    const role = item.startsWith(GROUP) ? "group" : "meeting";
    const id = decoded(item.slice(role === "group" ? GROUP.length : 0).replace(DATE, ""));
    const dates = Object.fromEntries([...item.matchAll(DATE)].map((found) => found.slice(1)));
    return { role, id: timetable.todaysId(role, id), ...dates };
  });
}

/** @param {Tick} tick */
function itemOf({ role, id, from, before }) {
  const name = (role === "group" ? GROUP : "") + encodeURIComponent(id);
  return name + (from ? `@from=${from}` : "") + (before ? `@before=${before}` : "");
}

/** @param {Tick[]} ticks */
export function pathOf(ticks) {
  const groupsFirst = [...ticks].sort((one, other) => one.role.localeCompare(other.role));
  return MINE + groupsFirst.map(itemOf).join(",");
}

/**
 * Those that the usual week shows, which is as the term ends.
 * @param {Tick[]} ticks
 * @param {Tick["role"]} role
 */
export function lasting(ticks, role) {
  return ticks.filter((each) => each.role === role && !each.before).map((each) => each.id);
}

/**
 * @param {Tick[]} ticks
 * @param {string} date
 */
export function gridsOn(ticks, date) {
  return ticks
    .filter(({ from = "", before }) => from <= date && (!before || date < before))
    .map(({ role, id }) => `${role}/${id}`);
}

/**
 * Two, in the week in which the student changes group.
 * @param {Tick[]} ticks
 * @param {string} first The week's first date.
 */
export function groupsInWeek(ticks, first) {
  const last = later(first, 6);
  return ticks
    .filter(({ role }) => role === "group")
    .filter(({ from = "", before }) => from <= last && (!before || first < before))
    .map(({ id }) => id);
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
