// The office's view of what Urnik has chosen: how full each section is, and who teaches how much.
import { bar, card, el, table } from "./dom.js";

/** @import { Timetable } from "./timetable.js" */
/** @import { Fill, Office } from "./types.js" */

/** @param {Fill[]} fills */
export function fillsCard(fills) {
  const rows = fills.map(([id, course, students, limit]) => [
    id,
    course,
    bar(students / (limit || 1), `${students} of ${limit}`),
  ]);
  return rows.length > 0 && card("Sections", table(["Section", "Course", "Students"], rows));
}

export class Loads {
  name = "Loads";

  /**
   * @param {Timetable} timetable
   * @param {Office} office
   */
  draw(timetable, { fills, loads }) {
    const highest = Math.max(1, ...loads.map(([, slots]) => slots));
    const rows = loads.map(([id, slots, least, most]) => [
      timetable.link("lecturer", id),
      bar(slots / highest, String(slots)),
      least,
      most,
      (slots < (least ?? 0) && "too few") || (slots > (most ?? slots) && "too many"),
    ]);
    const heads = ["Lecturer", "Slots over all weeks", "At least", "At most", ""];
    return [
      el("h1", {}, "Loads"),
      rows.length > 0 && card("Lecturers", table(heads, rows)),
      fillsCard(fills),
    ];
  }
}
