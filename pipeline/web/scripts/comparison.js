// Two timetables side by side: a page of its own, and a part of the app.
import { card, el, table } from "./dom.js";
import { TERMS } from "./terms.js";
import { counted, figure, signed } from "./words.js";

/** @import { ChangeRow } from "./types.js" */
/** @typedef {{name: string, valid: boolean, cost: number, costs: Record<string, number>, measures: Record<string, number>}} Side */
/** @typedef {{role: string, name: string, first: number, second: number}} Person */
/** @typedef {{first: Side, second: Side, changes: ChangeRow[], better: Person[], worse: Person[], labels: Record<string, string>}} Comparison */

/**
 * @param {string} label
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

/** @param {Comparison} comparison */
export function comparisonParts({ first, second, changes, better, worse, labels }) {
  const names = [first, second].map(({ name, valid }) => (valid ? name : `${name} (not valid)`));
  const heads = ["", ...names, "Difference"];
  const terms = Object.keys(first.costs).filter((key) => first.costs[key] || second.costs[key]);
  const costs = terms.map((key) => figures(TERMS[key] ?? key, first.costs[key], second.costs[key]));
  const total = figures("Total", first.cost, second.cost).map((cell) => el("b", {}, cell));
  const measures = Object.entries(labels).map(([key, label]) =>
    figures(label, first.measures[key], second.measures[key]),
  );
  const persons = (/** @type {string} */ fate, /** @type {Person[]} */ own) => {
    const rows = own.map((each) => figures(`${each.name} (${each.role})`, each.first, each.second));
    return card(
      `${fate} in the second: ${rows.length || "nobody"}`,
      rows.length > 0 && table(["Whose cost", ...names, "Difference"], rows),
    );
  };
  const blocks = changes.map((row) => [
    row.course || row.meeting,
    [row.lecturers, row.groups].filter(Boolean).join(";").replaceAll(";", ", "),
    placeIn(row, "from"),
    placeIn(row, "to"),
  ]);
  const differ = `${counted(blocks.length, "block")} ${blocks.length === 1 ? "differs" : "differ"}`;
  return [
    card("Cost by term", table(heads, [...costs, total])),
    card("The week, whatever the weights", table(heads, measures)),
    persons("Better off", better),
    persons("Worse off", worse),
    card(differ, blocks.length > 0 && table(["Course", "Whose", ...names], blocks)),
  ];
}

/** @param {Comparison & {name: string}} data */
export function start(data) {
  document.body.classList.add("whole");
  document.title = `Two timetables of ${data.name}`;
  document.body.append(el("main", {}, el("h1", {}, document.title), comparisonParts(data)));
}
