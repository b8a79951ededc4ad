// What goes wrong on single dates without being a fault. Several screens warn of it.
import { callout, hint, linkButton } from "./controls.js";
import { el, list } from "./dom.js";
import { addressOf } from "./steps.js";
import { capitalised, counted } from "./words.js";

/** @import { Child } from "./dom.js" */

/**
 * @typedef {object} OnSingleDates
 * @property {string[]} doubleBooked
 * @property {string[]} overfull
 * @property {string[]} shortOfSeats
 * @property {string[]} outdatedLessons
 * @property {string[]} againstTheRules
 */

const MOST_LINES = 20;

/**
 * @param {string} title
 * @param {string[]} texts
 * @param {{advice?: string, onward?: Child}} [help]
 */
export function warning(title, texts, { advice, onward } = {}) {
  const more = texts.length - MOST_LINES;
  const about = el(
    "div",
    {},
    el("b", {}, title),
    list(texts.slice(0, MOST_LINES).map(capitalised)),
    more > 0 && hint(`And ${counted(more, "other")}.`),
    advice && hint(advice),
  );
  return texts.length > 0 && callout("doubt", about, onward);
}

/**
 * @param {string} label
 * @param {string} path
 */
export function leadingTo(label, path) {
  return { onward: linkButton(label, addressOf(path)) };
}

/** @param {string[]} texts */
export function overfullWarning(texts) {
  return warning("Some sections are over their limit for a while", texts, {
    advice:
      "A student who changes section can wait for the place: under Publish, let the changes hold from a later date. A new enrolment counts at once.",
  });
}

/**
 * @param {OnSingleDates} state
 * @param {() => {onward?: Child}} [toTerm]
 */
export function singleDateWarnings(state, toTerm = () => ({})) {
  return [
    warning("Some students would have to be in two places at once", state.doubleBooked, {
      advice: "Move or cancel a lesson under Term, or change the booking under Data.",
      ...toTerm(),
    }),
    overfullWarning(state.overfull),
    warning("Some rooms have too few seats", state.shortOfSeats),
    warning(
      "Some lessons are not as the timetable in use has them, and go against today's tables",
      state.outdatedLessons,
      toTerm(),
    ),
    warning("Some changed lessons go against a rule of the week", state.againstTheRules, {
      advice: "A single lesson may do so. If you do not want that, change it again under Term.",
      ...toTerm(),
    }),
  ];
}
