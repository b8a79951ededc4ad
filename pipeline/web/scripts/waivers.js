// What the screens share about waivers. See pipeline/app/waivers.py.
import { callout } from "./controls.js";
import { el, list } from "./dom.js";
import { capitalised } from "./words.js";

/** @typedef {{row: number, text: string, reach: string, reason: string, isNeeded?: boolean | null, isLearned?: boolean}} Waiver */

export const ABOUT_WAIVERS = "It is listed under Data, Waivers. The reason is never published.";

/** @param {string} clause */
export function asSentence(clause) {
  return `${capitalised(clause)}.`;
}

/** @param {Waiver} waiver */
export function waiverInWords({ text, reach, reason }) {
  return [
    `${asSentence(text)} ${asSentence(reach)}`,
    el("span", { class: "hint reason" }, `Reason: ${reason}`),
  ];
}

/**
 * What a waiver is asked for, and apart from that, the other rules that it takes along.
 * @param {{sentences?: string[], warnings?: string[]}} offer
 */
export function allowedPart({ sentences = [], warnings = [] }) {
  const others = warnings.map((warning) => el("p", {}, asSentence(warning)));
  return [list(sentences.map(asSentence)), others.length > 0 && callout("doubt", others)];
}
