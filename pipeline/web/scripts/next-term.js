// Starting a new term from this one, and how close to stay to it.
import { dialog, field, hint, row } from "./controls.js";
import { el, select } from "./dom.js";
import { openProject } from "./start-screen.js";
import { ownZone } from "./words.js";

/** @import { App } from "./app-types.js" */

/** What a block costs that leaves its old time. @type {[number, string][]} */
const CLOSENESS = [
  [0, "Not at all: the best timetable"],
  [1, "Loosely: move a class for any real gain"],
  [2, "Closely"],
  [10, "Very closely: move a class only for a large gain"],
  [1000, "As closely as can be"],
];

/**
 * @param {number} moves
 * @param {(value: string) => unknown} [choose]
 */
export function closenessChoice(moves, choose) {
  /** @type {[number, string][]} */
  const own = CLOSENESS.some(([weight]) => weight === moves)
    ? []
    : [[moves, `Each move costs ${moves}`]];
  return select({}, [...CLOSENESS, ...own], moves, choose);
}

/** @param {App} app */
export function askForNextTerm(app) {
  const name = el("input", { required: true });
  const [first, last] = [el("input", { type: "date" }), el("input", { type: "date" })];
  const closeness = closenessChoice(2);
  const content = [
    hint(
      "It gets a copy of the tables and settings, without the holidays, bookings and changed lessons. This project stays as it is.",
    ),
    field("What is it called?", name),
    row(field("First day", first), field("Last day", last)),
    field("How closely should it follow this timetable?", closeness),
  ];
  dialog("A new term", content, "Create it", async () => {
    if (Boolean(first.value) !== Boolean(last.value))
      throw new Error("Give both dates, or neither.");
    const dates = {
      first: first.value || null,
      last: last.value || null,
      timezone: ownZone(),
    };
    openProject(
      await app.call("home/next-term", {
        project: app.project,
        name: name.value,
        moves: Number(closeness.value),
        ...dates,
      }),
    );
  });
}
