// Two timetables side by side: a page of its own, and a part of the app.
import { card, el, table } from "./dom.js";
import { daysParts } from "./people-days.js";
import { TERMS } from "./terms.js";
import { capitalised, counted, figure, signed } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { ChangeRow, DaysInWords, Harder } from "./types.js" */
/** @typedef {{name: string, valid: boolean, cost: number, costs: Record<string, number>}} Side */
/** @typedef {{role: string, name: string, first: number, second: number}} Person */
/** @typedef {{first: Side, second: Side, changes: ChangeRow[], students_changed: number, better: Person[], worse: Person[], harder: Harder[], inWords: DaysInWords}} Comparison */

const LEFT_OUT = "Those whose longest day grows beyond the usual are left out here.";
/** What can differ about a block beside its time and room. */
const DETAILS = {
  length: "Length",
  lecturers: "Lecturers",
  weeks: "Weeks",
  groups: "Groups",
  course: "Course",
  type: "Type",
};
/** @type {Readonly<Record<string, string>>} */
const CHANGES = {
  time: "Time",
  room: "Room",
  assigned: "Room",
  length: "Length",
  added: "Only in the second",
  dropped: "Dropped",
  unplaced: "Not placed",
};

/**
 * @param {Child} label
 * @param {number} first
 * @param {number} second
 */
function figures(label, first, second) {
  return [label, figure(first), figure(second), signed(Math.round(10 * (second - first)) / 10)];
}

/**
 * @param {ChangeRow} row
 * @param {"from" | "to"} side
 */
function placeIn(row, side) {
  const hours = `${row[`${side}_start`]}–${row[`${side}_end`]}`;
  return row[`${side}_day`] ? `${row[`${side}_day`]} ${hours} ${row[`${side}_room`]}` : "not there";
}

/**
 * The id tells the sections of a meeting apart.
 * @param {ChangeRow} row
 */
export function meetingIn({ course, type, meeting }) {
  const name = el("b", {}, course || meeting);
  return [name, type && ` (${type})`, " ", course && el("code", {}, meeting)];
}

/**
 * @param {ChangeRow} row
 * @returns {string[][]} For each detail that differs: its label, and what it is on either side.
 */
export function detailsIn(row) {
  return Object.entries(DETAILS)
    .map(([key, label]) => [label, row[`from_${key}`], row[`to_${key}`]])
    .filter(([, from, to]) => from || to)
    .map((cells) => cells.map((cell) => cell.replaceAll(";", ", ") || "none"));
}

/** @param {ChangeRow} row */
function blockRow(row) {
  const details = detailsIn(row);
  const room = row.from_day && row.to_day && row.from_room !== row.to_room && CHANGES.room;
  const what = new Set([CHANGES[row.change], room, ...details.map(([label]) => label)]);
  return [
    meetingIn(row),
    [row.lecturers, row.groups].filter(Boolean).join(";").replaceAll(";", ", "),
    [...what].filter(Boolean).join(", "),
    [placeIn(row, "from"), details.map(([label, from]) => el("div", {}, `${label}: ${from}`))],
    [placeIn(row, "to"), details.map(([label, , to]) => el("div", {}, `${label}: ${to}`))],
  ];
}

/**
 * @param {Comparison} comparison
 * @param {Child} [students] Who has changed section. The page of its own only counts them.
 */
export function comparisonParts(comparison, students) {
  const { first, second, changes, better, worse, students_changed: reseated } = comparison;
  const names = [first, second].map(({ name, valid }) => (valid ? name : `${name} (not valid)`));
  const heads = ["", ...names, "Difference"];
  const terms = Object.keys(first.costs).filter((key) => first.costs[key] || second.costs[key]);
  const wishes = comparison.inWords.wishes.map((wish) =>
    figures(el("div", { class: "wish-cost" }, capitalised(wish.text)), wish.first, wish.second),
  );
  const costs = terms.flatMap((key) => [
    figures(TERMS[key] ?? key, first.costs[key], second.costs[key]),
    ...(key === "rules" ? wishes : []),
  ]);
  const total = figures("Total", first.cost, second.cost).map((cell) => el("b", {}, cell));
  const persons = (/** @type {string} */ fate, /** @type {Person[]} */ own, but = "") => {
    const rows = own.map((each) => figures(`${each.name} (${each.role})`, each.first, each.second));
    return card(
      `${fate} in the second: ${rows.length || "nobody"}`,
      but && el("p", {}, el("small", {}, but)),
      rows.length > 0 && table(["Whose cost", ...names, "Difference"], rows),
    );
  };
  const blocks = changes.map(blockRow);
  const seats =
    students || (reseated > 0 && el("p", {}, `${counted(reseated, "student")} changed section.`));
  const differ = `${counted(blocks.length, "block")} ${blocks.length === 1 ? "differs" : "differ"}`;
  return [
    daysParts(comparison.inWords, comparison.harder, names),
    card("What the cost is made of", table(heads, [...costs, total])),
    card(
      differ,
      blocks.length > 0 && table(["Meeting", "Whose", "What", ...names], blocks, "differences"),
    ),
    seats && card("Students", seats),
    persons("With a lower cost", better, comparison.harder.length ? LEFT_OUT : ""),
    persons("With a higher cost", worse),
  ];
}

/** @param {Comparison & {name: string}} data */
export function start(data) {
  document.body.classList.add("whole");
  document.title = `Two timetables of ${data.name}`;
  document.body.append(el("main", {}, el("h1", {}, document.title), comparisonParts(data)));
}
