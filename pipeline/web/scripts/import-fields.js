// What can be pointed at, in the order in which it is asked for. See pipeline/read/listing/labels.py.

/** @type {Readonly<Record<string, string>>} */
export const MAIN_FIELDS = {
  course: "course",
  day: "day",
  time: "time",
  room: "room",
  lecturers: "lecturer",
  groups: "group",
};

/** @type {Readonly<Record<string, string>>} */
export const FURTHER_FIELDS = {
  start: "start",
  end: "end",
  date: "date",
  type: "type",
  weeks: "weeks",
  subgroup: "subgroup",
  size: "size",
};

/** @param {string} meaning */
export function nounOf(meaning) {
  return MAIN_FIELDS[meaning] ?? FURTHER_FIELDS[meaning] ?? meaning.replaceAll("_", " ");
}
