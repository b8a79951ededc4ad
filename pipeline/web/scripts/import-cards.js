// What was read from a file, beside it: the questions, the notes, the fields and the classes.
import { folded, hint, row } from "./controls.js";
import { button, card, el, fill, list, select, table } from "./dom.js";
import { plainly, plainName } from "./import-fields.js";
import { redraw } from "./import-redraw.js";
import { capitalised, counted } from "./words.js";

/** @import { Choice } from "./app-types.js" */
/** @import { Found, Question, Source } from "./import-types.js" */

/** @typedef {(key: string, value: string) => void} Answer */
/** @typedef {(sources: Source[]) => void} Mark Shows some cells in the sheet. */

const CLASSES_SHOWN = 30;

/**
 * @param {Question} question
 * @param {Answer} give
 */
function questionField({ key, text, options, answer, example }, give) {
  const own = options.some(([value]) => value === answer)
    ? []
    : [/** @type {Choice} */ ([answer, answer || "Choose…"])];
  const choice = select({ "aria-label": text }, [...own, ...options], answer, (value) =>
    give(key, value),
  );
  const typed = el("input", {
    placeholder: `like ${example}`,
    "aria-label": `Your own answer: ${text}`,
  });
  typed.addEventListener("change", () => give(key, typed.value));
  return el(
    "div",
    { class: "question" },
    el("p", {}, text),
    row((options.length > 0 || answer) && choice, example && typed),
  );
}

/**
 * @param {Found} found
 * @param {Answer} give
 */
export function questionsCard({ questions, refusal, fields }, give) {
  const isAsked = (/** @type {Question} */ each) => each.isOpen || each.given;
  const general = questions
    .filter((each) => !each.key.startsWith("column:") || each.isOpen)
    .map((each) => ({ ...each, text: plainly(each.text, fields) }));
  const asked = general.filter(isAsked).map((each) => questionField(each, give));
  const settled = general.filter((each) => !isAsked(each)).map((each) => questionField(each, give));
  if (!general.length) return null;
  return card(
    asked.length ? "Is this right?" : "No questions",
    asked.length > 0 &&
      !refusal &&
      hint("The file does not say. Urnik has taken the likeliest answer."),
    asked,
    settled.length > 0 && folded("What else was assumed", settled),
  );
}

/**
 * @param {Found} found
 * @param {Answer} give
 */
export function fieldsCard({ fields, labels, shape }, give) {
  const rows = fields.map(({ key, name, example, meaning }) => [
    [el("b", {}, capitalised(plainName(name))), el("small", {}, example)],
    select({ "aria-label": `${plainName(name)} is` }, labels, meaning, (value) => give(key, value)),
  ]);
  return (
    rows.length > 0 &&
    card(`It is read as ${shape}`, table(["In the file", "It is"], rows, "fields-read"))
  );
}

/**
 * @param {Found} found
 * @param {Mark} mark
 */
export function harmsList({ harms, fields }, mark) {
  const items = harms.map(([text, sources]) => [
    `${capitalised(plainly(text, fields))} `,
    sources.length > 0 &&
      button("Show", () => mark(sources), { class: "link", "aria-label": `Show where ${text}` }),
  ]);
  return items.length > 0 && list(items);
}

/**
 * @param {Found} found
 * @param {Mark} mark
 */
export function notesCard({ notes, leftOut, fields }, mark) {
  const gaps = leftOut.map(([cause, sources]) => [
    `${counted(sources.length, "place")} gave no class, since ${cause}. `,
    button("Show", () => mark(sources), { class: "link", "aria-label": `Show where ${cause}` }),
  ]);
  return (
    gaps.length + notes.length > 0 &&
    card(
      "Worth knowing",
      list([...gaps, ...notes.map((note) => capitalised(plainly(note, fields)))]),
    )
  );
}

/**
 * @param {Found} found
 * @param {Mark} mark
 */
export function classesCard({ classes }, mark) {
  const node = el("div", {});
  const draw = (/** @type {number} */ count) => {
    const rows = classes
      .slice(0, count)
      .map(({ cells: [course, when, ...rest], sources }) => [
        [
          button(course || "A class", () => mark(sources), { class: "link" }),
          el("small", {}, when),
        ],
        ...rest,
      ]);
    const more = button("Show more", () => redraw(node, () => draw(4 * count)));
    const heads = ["Course and time", "Room", "Lecturers", "Groups"];
    fill(node, table(heads, rows, "classes-read"), classes.length > count && more);
  };
  draw(CLASSES_SHOWN);
  return (
    classes.length > 0 &&
    card("The classes", hint("Choose one to see where it stands in the file."), node)
  );
}
