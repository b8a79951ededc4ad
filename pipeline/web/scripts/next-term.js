// Starting a new term from this one, and how close to stay to it.
import { dialog, field, hint, linkButton, row, tick } from "./controls.js";
import { all, button, card, el, list, select } from "./dom.js";
import { openProject } from "./start-screen.js";
import { waiverInWords } from "./waivers.js";
import { counted, ownZone } from "./words.js";

/** @import { App } from "./app-types.js" */
/** @import { Waiver } from "./waivers.js" */
/** @typedef {Record<"number" | keyof typeof CHANGES, number>} LastTerm See pipeline/app/last_term.py. */

/** What is counted, and the words after the count. */
const CHANGES = {
  times: ["block", "at another time"],
  rooms: ["block", "in another room"],
  lengths: ["block", "of another length"],
  lecturers: ["meeting", "with another lecturer"],
  weeks: ["meeting", "in other weeks"],
  students: ["student", "in another section"],
  added: ["block", "added"],
  dropped: ["block", "dropped"],
};

/** What a block costs that leaves its old time. @type {[number, string][]} */
const CLOSENESS = [
  [0, "Not at all: the best timetable"],
  [1, "Loosely: move a class for any real gain"],
  [2, "Closely"],
  [10, "Very closely: move a class only for a large gain"],
  [1000, "As closely as can be"],
];

/**
 * @param {number} moves
 * @param {(value: string) => unknown} [choose]
 */
export function closenessChoice(moves, choose) {
  /** @type {[number, string][]} */
  const own = CLOSENESS.some(([weight]) => weight === moves)
    ? []
    : [[moves, `Each move costs ${moves}`]];
  return select({}, [...CLOSENESS, ...own], moves, choose);
}

/**
 * How the timetable in use differs from last term's.
 * @param {LastTerm | null} lastTerm
 */
export function sinceLastTermPart(lastTerm) {
  if (!lastTerm) return null;
  const counts = new Map(Object.entries(lastTerm));
  const lines = Object.entries(CHANGES)
    .filter(([key]) => counts.get(key))
    .map(([key, [noun, how]]) => `${counted(counts.get(key) ?? 0, noun)} ${how}`);
  return card(
    "Since last term",
    lines.length ? list(lines) : el("p", {}, "Nothing has changed."),
    linkButton("Compare with last term", `#versions/${lastTerm.number}/0`),
  );
}

/**
 * A tick for each waiver. None is ticked at first, since each was a decision about one term.
 * @param {Waiver[]} waivers
 */
function waiversPart(waivers) {
  const ticks = waivers.map((waiver) => {
    const remarks = [
      waiver.isLearned && "Urnik learned it from an earlier timetable.",
      waiver.isNeeded === true && "This timetable needs it.",
      waiver.isNeeded === false && "This timetable does not need it.",
    ];
    const remark = el("span", { class: "hint" }, remarks.filter(Boolean).join(" "));
    return tick(el("span", {}, waiverInWords(waiver), remark), { value: waiver.row });
  });
  const node = el("div", { class: "kept-waivers" }, ticks);
  const boxes = () => all(node, "input").filter((each) => each instanceof HTMLInputElement);
  const kept = () => boxes().flatMap((box) => (box.checked ? [Number(box.value)] : []));
  const tally = el("span", { role: "status" });
  const count = () => {
    tally.textContent = `${kept().length} of ${waivers.length} will be copied.`;
  };
  const setAll = (/** @type {boolean} */ isKept) => {
    for (const box of boxes()) box.checked = isKept;
    count();
  };
  node.addEventListener("change", count);
  count();
  const content = waivers.length > 0 && [
    el("h3", {}, "Which waivers still hold?"),
    hint("Pins are not copied, so in the new term a waiver is no longer tied to one place."),
    node,
    row(
      button("Tick all", () => setAll(true)),
      button("Tick none", () => setAll(false)),
      tally,
    ),
  ];
  return { content, kept };
}

/** @param {App} app */
export function askForNextTerm(app) {
  return app.attempt(() => openDialog(app));
}

/** @param {App} app */
async function openDialog(app) {
  const { folder } = await app.call("home");
  const { waivers, stamp } = await app.call("home/waivers", { project: app.project });
  const asked = waiversPart(waivers);
  const name = el("input", { required: true });
  const [first, last] = [el("input", { type: "date" }), el("input", { type: "date" })];
  const closeness = closenessChoice(2);
  const content = [
    hint(
      "It gets a copy of the tables and settings, without the holidays, bookings and changed lessons. This project stays as it is. A new study plan can then be laid over the copy, under Data.",
    ),
    field("What is it called?", name),
    hint(`It will be kept in a folder of that name in ${folder}.`),
    row(field("First day", first), field("Last day", last)),
    field("How closely should it follow this timetable?", closeness),
    hint(
      "This timetable becomes its first version, “Last term”. Chosen lecturers, weeks and sections stay, unless a change gains something.",
    ),
    asked.content,
  ];
  dialog("A new term", content, "Create it", async () => {
    if (Boolean(first.value) !== Boolean(last.value))
      throw new Error("Give both dates, or neither.");
    const dates = {
      first: first.value || null,
      last: last.value || null,
      timezone: ownZone(),
    };
    openProject(
      await app.call("home/next-term", {
        project: app.project,
        name: name.value,
        moves: Number(closeness.value),
        kept_waivers: asked.kept(),
        waivers_seen: stamp,
        ...dates,
      }),
    );
  });
}
