// What the office is asked about words in a reply that are not understood for sure.
import { el, select } from "./dom.js";

/** @import { Option } from "./dom.js" */
/** @typedef {{key: string, kind: string, text: string, answer: string, fault: string}} Question */

/** @type {Option} */
const AS_A_NOTE = ["note", "Only a note: leave the times as they are"];
/**
 * For each kind of question, what can be chosen, and an example of what can be typed.
 * @type {Readonly<Record<string, {choices: Option[], example?: string}>>}
 */
const KINDS = {
  header: {
    choices: [
      ["can", "When they can teach"],
      ["cannot", "When they cannot teach"],
      ["rather_not", "When they would rather not"],
      AS_A_NOTE,
    ],
  },
  answer: {
    choices: ["Cannot", "Rather not", "Fine", AS_A_NOTE],
    example: "or like: cannot 08:00-10:00",
  },
  times: { choices: [["-", "No times"], AS_A_NOTE], example: "or like: Mon 08:00-10:00; Fri" },
  hours: { choices: [], example: "like 08:00-12:00" },
};

/**
 * @param {Question} question
 * @param {(answer: string) => unknown} give
 */
export function questionRow({ kind, text, answer, fault }, give) {
  const { choices, example } = KINDS[kind];
  const choice = select({ "aria-label": text }, [["", "Choose…"], ...choices], answer, give);
  const typed = el("input", {
    "aria-label": `Type it: ${text}`,
    placeholder: example,
    size: 26,
    value: choice.value ? "" : answer,
  });
  typed.addEventListener("change", () => give(typed.value));
  return el(
    "div",
    { class: answer && !fault ? "row" : "row callout doubt" },
    el("span", {}, text),
    choices.length > 0 && choice,
    example && typed,
    fault && el("span", { class: "fault" }, fault),
  );
}
