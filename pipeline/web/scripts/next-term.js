// Starting a new term from this one, and how close to stay to it.
import { dialog, field, hint, linkButton, row } from "./controls.js";
import { card, el, list, select } from "./dom.js";
import { openProject } from "./start-screen.js";
import { counted, ownZone } from "./words.js";

/** @import { App } from "./app-types.js" */
/** @typedef {Record<"number" | keyof typeof CHANGES, number>} LastTerm See pipeline/app/last_term.py. */

/** What is counted, and the words after the count. */
const CHANGES = {
  times: ["block", "at another time"],
  rooms: ["block", "in another room"],
  lengths: ["block", "of another length"],
  lecturers: ["meeting", "with another lecturer"],
  weeks: ["meeting", "in other weeks"],
  students: ["student", "in another section"],
  added: ["block", "added"],
  dropped: ["block", "dropped"],
};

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

/**
 * How the timetable in use differs from last term's.
 * @param {LastTerm | null} lastTerm
 */
export function sinceLastTermPart(lastTerm) {
  if (!lastTerm) return null;
  const counts = new Map(Object.entries(lastTerm));
  const lines = Object.entries(CHANGES)
    .filter(([key]) => counts.get(key))
    .map(([key, [noun, how]]) => `${counted(counts.get(key) ?? 0, noun)} ${how}`);
  return card(
    "Since last term",
    lines.length ? list(lines) : el("p", {}, "Nothing has changed."),
    linkButton("Compare with last term", `#versions/${lastTerm.number}/0`),
  );
}

/** @param {App} app */
export async function askForNextTerm(app) {
  const { folder } = await app.call("home");
  const name = el("input", { required: true });
  const [first, last] = [el("input", { type: "date" }), el("input", { type: "date" })];
  const closeness = closenessChoice(2);
  const content = [
    hint(
      "It gets a copy of the tables and settings, without the holidays, bookings and changed lessons. This project stays as it is.",
    ),
    field("What is it called?", name),
    hint(`It will be kept in a folder of that name in ${folder}.`),
    row(field("First day", first), field("Last day", last)),
    field("How closely should it follow this timetable?", closeness),
    hint(
      "This timetable becomes its first version, “Last term”. Chosen lecturers, weeks and sections stay, unless a change gains something.",
    ),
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
