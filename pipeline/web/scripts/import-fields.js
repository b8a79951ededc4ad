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

const PART = /^(course|type|lecturers|groups|subgroup|room|time|weeks|size|remark) in (.+)$/;

/** The names that the reading makes up for fields, and how they are said. @type {[RegExp, string][]} */
const PLAIN_NAMES = [
  [/^label (\d+) in /, "the short code no. $1 in "],
  [/^text (\d+) in /, "the further text no. $1 in "],
  [PART, "the $1 in $2"],
  [/(^|in )cell$/, "$1a class's cell"],
  [/(^|in )corner$/, "$1the top left cell"],
  [/(^|in )title (\d+)$/, "$1heading no. $2 above the classes"],
  [/(^|in )labels ([A-Z]+)$/, "$1the labels in column $2"],
  [/(^|in )(names|days|times|periods|subgroups|ends) across$/, "$1the $2 along the top"],
  [/(^|in )sheet$/, "$1the sheet's name"],
];

/** @param {string} name A field's. */
export function plainName(name) {
  return PLAIN_NAMES.reduce((said, [made, plain]) => said.replace(made, plain), name);
}

/**
 * @param {string} text A question or a note, which may quote the names of fields.
 * @param {{name: string}[]} fields
 */
export function plainly(text, fields) {
  const madeUp = fields.map(({ name }) => name).filter((name) => plainName(name) !== name);
  return madeUp.reduce((said, name) => said.replaceAll(`'${name}'`, () => plainName(name)), text);
}

/** By a cell's state, what is said of it if it is no class's own. @type {Record<string, string>} */
const SAID_OF = {
  label: "is read as a heading.",
  line: "belongs to a class, but nothing is taken from it.",
  left: "is not read, though it stands among the classes.",
  unread: "is not read.",
};

/** @param {string} state One of those, or a cell's meanings. */
export function stateInWords(state) {
  if (state in SAID_OF) return SAID_OF[state];
  const nouns = state.split(" ").map((meaning) => `the ${nounOf(meaning)}`);
  return `is read as ${new Intl.ListFormat("en").format(nouns)}.`;
}
