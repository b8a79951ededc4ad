// A lecturer's wishes besides times, each of which the office accepts as hard, soft or not at all.
import { hint } from "./controls.js";
import { el, select } from "./dom.js";

/** @import { Option } from "./dom.js" */
/** @typedef {{key: string, text: string, decision: string, canBeAccepted: boolean, remarks: string[], notes: string[]}} Wish */

/** @type {Option[]} */
const DECISIONS = [
  ["hard", "Hard: it must hold"],
  ["soft", "Soft: if possible"],
  ["no", "Not at all"],
];

/**
 * @param {string} who
 * @param {Wish[]} wishes
 * @param {(key: string, decision: string) => unknown} decide
 */
export function wishRows(who, wishes, decide) {
  return wishes.map(({ key, text, decision, canBeAccepted, remarks, notes }) => {
    const attributes = { "aria-label": `${who}: ${text}`, disabled: !canBeAccepted };
    const choice = select(attributes, DECISIONS, decision, (chosen) => decide(key, chosen));
    const isAFault = decision === "hard" || !canBeAccepted;
    const said = remarks.map((remark) => el("p", { class: isAFault ? "fault" : "hint" }, remark));
    return el(
      "div",
      { class: "wish" },
      choice,
      el(
        "div",
        {},
        text,
        said,
        notes.map((note) => hint(note)),
      ),
    );
  });
}
