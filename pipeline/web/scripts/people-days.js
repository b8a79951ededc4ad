// People's days in two timetables: whose get harder, the worst cases, and how they are spread.
import { spreadChart } from "./chart.js";
import { card, el, list, table } from "./dom.js";
import { counted } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { DaysInWords, Fold, Harder, Spread } from "./types.js" */

const MOST_AT_FIRST = 10;

/**
 * The hardest few, and the others a click away.
 * @param {Harder[]} people
 */
export function harderList(people) {
  const texts = people.map((person) => person.text);
  if (texts.length <= MOST_AT_FIRST + 1) return texts.length > 0 && list(texts);
  const others = texts.splice(MOST_AT_FIRST);
  const more = el("summary", {}, `And ${counted(others.length, "other")}`);
  return [list(texts), el("details", { class: "others" }, more, list(others))];
}

/** @param {Fold} fold */
export function foldedNames({ title, lines }) {
  if (!lines.length) return el("p", { class: "names" }, title);
  return el("details", { class: "names" }, el("summary", {}, title), list(lines));
}

/** @param {Spread} spread */
function picture(spread) {
  return el("figure", {}, el("figcaption", {}, spread.title), spreadChart(spread));
}

/**
 * @param {DaysInWords["roles"][number]} role
 * @param {string[]} names Of the two timetables.
 */
function roleCard({ title, rows, pictures }, names) {
  const cells = rows.map(({ label, first, second, usual, whose }) => [
    label,
    [first, whose.first && el("small", {}, whose.first)],
    [second, whose.second && el("small", {}, whose.second)],
    usual,
  ]);
  const key = ["first", "second"].map((side, at) => el("span", { class: side }, names[at]));
  const content = [
    table(["", ...names, "Usual"], cells),
    el("p", { class: "key" }, key),
    el("div", { class: "spreads" }, pictures.map(picture)),
  ];
  return el("div", { class: "days" }, card(title, content));
}

/**
 * @param {DaysInWords} words
 * @param {Harder[]} harder
 * @param {string[]} names Of the two timetables.
 * @returns {Child}
 */
export function daysParts(words, harder, names) {
  const about =
    "A day's length is its classes, its time from first class to last, or its longest stretch without a break.";
  return [
    card(
      words.harder,
      words.cautions.map((text) => el("p", {}, el("b", {}, text))),
      harderList(harder),
      words.lesser.map(foldedNames),
      el("p", {}, el("small", {}, about, " ", words.usual)),
    ),
    words.roles.map((role) => roleCard(role, names)),
    card("Rooms", foldedNames(words.rooms)),
  ];
}
