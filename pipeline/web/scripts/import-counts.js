// How many classes a file gives, and how a step has changed that.
import { figure } from "./words.js";

/** @import { Counts } from "./import-choices.js" */
/** @import { ClassRead } from "./import-types.js" */

/** @param {number} number */
export function classesInWords(number) {
  return `${figure(number)} ${number === 1 ? "class" : "classes"}`;
}

/**
 * @param {ClassRead[]} classes
 * @returns {Counts}
 */
export function countsOf(classes) {
  const bySheet = new Map();
  for (const { sources } of classes) {
    const sheet = sources[0]?.[0] ?? "";
    bySheet.set(sheet, (bySheet.get(sheet) ?? 0) + 1);
  }
  return [...bySheet];
}

/** @param {Counts} counts */
function total(counts) {
  return counts.reduce((sum, [, count]) => sum + count, 0);
}

/**
 * Like `87 → 112 classes; sheet Labs now has none`. Empty if nothing has changed.
 * @param {Counts | null} before
 * @param {Counts | null} now
 */
export function changeInWords(before, now) {
  if (!before || !now) return "";
  const still = new Map(now);
  const emptied = before.map(([sheet]) => sheet).filter((sheet) => sheet && !still.has(sheet));
  if (total(before) === total(now) && !emptied.length) return "";
  const change = `${figure(total(before))} → ${classesInWords(total(now))}`;
  if (!emptied.length || !now.length) return change;
  const names = emptied.join(", ");
  return `${change}; ${emptied.length > 1 ? `sheets ${names} now have` : `sheet ${names} now has`} none`;
}
