// What several screens say of single students: who has moved, and who is not yet placed.
import { callout, folded, hint } from "./controls.js";
import { el, list, table } from "./dom.js";
import { capitalised, counted } from "./words.js";

/** @import { Children } from "./dom.js" */
/** @typedef {[student: string, name: string, left: string[], joined: string[]]} StudentMove */
/** @typedef {{count: number, lines: string[]}} NotYetPlaced */

const MOST_UNFOLDED = 12;

/** @param {StudentMove[]} moves */
export function studentMovesPart(moves) {
  const changed = moves.filter(([, , left]) => left.length).length;
  const placed = moves.length - changed;
  const parts = [
    changed && `${counted(changed, "student")} changed section`,
    placed && `${counted(placed, "student")} newly placed`,
  ];
  const rows = moves.map(([id, name, left, joined]) => [
    name ? `${id} (${name})` : id,
    left.join(", ") || "newly placed",
    joined.join(", ") || "not placed",
  ]);
  return (
    rows.length > 0 &&
    folded(parts.filter(Boolean).join(", and "), table(["Student", "From", "To"], rows), {
      open: rows.length <= MOST_UNFOLDED,
    })
  );
}

/**
 * @param {NotYetPlaced | null} waiting
 * @param {Children} advice
 */
export function notYetPlacedPart(waiting, ...advice) {
  if (!waiting) return null;
  const { count, lines } = waiting;
  return callout(
    "doubt",
    el("h2", {}, `${counted(count, "student")} ${count === 1 ? "is" : "are"} not yet placed`),
    list(lines),
    count > lines.length && hint(`These are the first ${lines.length}.`),
    advice,
  );
}

/** @param {string[]} doubts Each about a room with fewer seats than its class has students. */
export function crowdedPart(doubts) {
  const title = el("h2", {}, "Not every student has a seat");
  const sentences = doubts.map((text) => `${capitalised(text)}.`);
  return doubts.length > 0 && callout("doubt", title, list(sentences));
}
