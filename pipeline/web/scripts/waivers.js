// What the screens share about waivers. See pipeline/app/waivers.py.
import { el } from "./dom.js";
import { capitalised } from "./words.js";

/** @typedef {{row: number, text: string, reason: string, isNeeded?: boolean | null, isLearned?: boolean}} Waiver */

export const ABOUT_WAIVERS =
  "It is kept under Data, Waivers, and the solver may use it too. The reason is never published.";

/** @param {Waiver} waiver */
export function waiverInWords({ text, reason }) {
  return [`${capitalised(text)}.`, el("span", { class: "hint reason" }, `Reason: ${reason}`)];
}
