// What Solve says of the last job, and of data that no timetable can keep.
import { callout, dialog, field, folded, hint, linkButton, row } from "./controls.js";
import { addressOfPlace } from "./data-screen.js";
import { button, el, list } from "./dom.js";
import { addressOf } from "./steps.js";
import { studentMovesPart } from "./student-notes.js";
import { ABOUT_WAIVERS, allowedPart } from "./waivers.js";
import { capitalised, counted, figure } from "./words.js";

/** @import { App, Place } from "./app-types.js" */
/** @import { Conflict, Finding, Last, WayOut } from "./solve-types.js" */
/** @import { Child } from "./dom.js" */

const MOST_LISTED = 20;
const FEW_BLOCKS = 4; // without a room, whose lines are not folded away
/** What it means that these find no timetable. @type {Readonly<Record<string, string>>} */
export const FAILURES = {
  rooms: "Other rooms are not enough",
  section: "Other sections are not enough",
};

/**
 * @param {string} text
 * @param {Place | null} place
 */
function leadingTo(text, place) {
  return place ? el("a", { href: addressOfPlace(place) }, capitalised(text)) : capitalised(text);
}

/**
 * @param {App} app
 * @param {WayOut} way
 */
function wayPart(app, way) {
  const { text, place, waiver, reach } = way;
  if (!waiver) return leadingTo(text, place);
  const ask = () => {
    const reason = el("input", { required: true });
    const content = [
      allowedPart(way),
      el("p", {}, `This pins nothing, so ${reach}.`),
      field("Why?", reason, ABOUT_WAIVERS),
    ];
    dialog("Allow this once", content, "Allow it", async () => {
      const { message } = await app.change("solve/allow", { waiver, reason: reason.value });
      await app.draw();
      app.tell(message);
    });
  };
  return button(`${capitalised(text)}…`, ask, { class: "link" });
}

/**
 * @param {Child[]} items
 * @param {number} shown
 * @param {string} noun
 */
function withTheRestFolded(items, shown, noun) {
  const rest = items.slice(shown);
  return [
    shown > 0 && list(items.slice(0, shown)),
    rest.length > 0 && folded(counted(rest.length, noun), list(rest)),
  ];
}

/**
 * @param {App} app
 * @param {Conflict} conflict
 */
function conflictPart(app, { reasons, ways, caveat, roomless = 0 }) {
  const links = ways.map((way) => wayPart(app, way));
  const choice = roomless > 1 ? "give the room back, or choose one for each block" : "choose one";
  const title = ways.some(({ place }) => place) ? `Ways out: ${choice}` : "Ways out";
  const heading = roomless ? `No room for ${counted(roomless, "block")}` : "These cannot all hold";
  const lines = reasons.map(capitalised);
  const isLong = lines.length > MOST_LISTED || roomless > FEW_BLOCKS;
  const causes = roomless ? reasons.length - roomless : 0;
  const said = isLong ? withTheRestFolded(lines, causes, "line") : list(lines);
  const none = "Urnik found no single change that ends this. It may take several.";
  return el(
    "div",
    { class: "columns conflict" },
    el("div", {}, el("h3", {}, heading), said),
    el(
      "div",
      {},
      el("h3", {}, title),
      isLong && roomless
        ? withTheRestFolded(links, causes, "other way")
        : links.length > 0 && list(links),
      caveat ? el("p", {}, `${capitalised(caveat)}.`) : !links.length && el("p", {}, none),
    ),
  );
}

/** @param {Last} last */
function fateOfTheAttempt({ isInUse, version }) {
  if (isInUse) return hint("What could be placed is now the timetable in use.");
  const kept = `The timetable that you had stays in use. What could be placed is version ${version}.`;
  return version > 0 && row(hint(kept), linkButton("Versions", addressOf("versions")));
}

/**
 * @param {App} app
 * @param {Last} last
 * @param {Child} longer The button that gives it more time.
 */
function failure(app, last, longer) {
  const { kind, status, stopped, isPinned, lostPins = [], conflicts = [], unplaced = [] } = last;
  const pins = lostPins.length > 0 && [
    el("h3", {}, "These blocks are still pinned, but the solver could not keep them there"),
    list(lostPins),
  ];
  const blocks = unplaced
    .slice(0, MOST_LISTED)
    .map(({ name, reason }) => [el("b", {}, name), `: ${reason}`]);
  const leftOut =
    blocks.length > 0 &&
    folded(`${counted(unplaced.length, "block")} without a place`, list(blocks));
  if (status !== "infeasible") {
    const why = stopped ? "The solver was stopped" : "Time ran out";
    return callout(
      "doubt",
      el("h2", {}, "No timetable was found yet"),
      el("p", {}, `${why}, and one may still exist. Give it more time, or ease some rules.`),
      pins,
      leftOut,
      fateOfTheAttempt(last),
      row(longer),
    );
  }
  const title = isPinned
    ? "No timetable exists with these pins"
    : (FAILURES[kind] ?? "No timetable exists with this data");
  const more = conflicts.some(({ caveat }) => caveat) && row(longer);
  const causes = [pins, conflicts.map((each) => conflictPart(app, each)), more];
  const next = last.nextStep && el("p", {}, `${capitalised(last.nextStep)}.`);
  return callout("bad", el("h2", {}, title), next, causes, leftOut, fateOfTheAttempt(last));
}

/** @param {Last} last */
function mended(last) {
  const { kind, moved, fewestMoves, moreMoves, changes = [], studentMoves = [] } = last;
  const students = studentMovesPart(studentMoves);
  if (kind === "section") return callout("good", students || "No student changed section.");
  const given = last.fewestMovesWith ? ` with ${last.fewestMovesWith}` : "";
  const proof = fewestMoves ? `, and no fewer would do${given}` : "";
  const hasMoves = typeof moved === "number";
  if (!hasMoves && !changes.length && !students) return null;
  const isOpen = changes.length <= MOST_LISTED;
  return callout(
    "good",
    hasMoves && el("p", {}, `The last mending moved ${counted(moved, "block")}${proof}.`),
    moreMoves && el("p", {}, `${capitalised(moreMoves)}.`),
    changes.length > 0 &&
      folded("What has changed", list(changes.map(capitalised)), { open: isOpen }),
    students,
  );
}

/** @param {Last} last */
function keptAside({ cost, version }) {
  const kept = `The new timetable costs ${figure(cost ?? 0)}, so the one that you had stays in use. The new one is version ${version}.`;
  return callout("doubt", el("p", {}, kept), linkButton("Versions", addressOf("versions")));
}

/**
 * @param {App} app
 * @param {Last} last
 * @param {Child} longer
 */
function ending(app, last, longer) {
  const isValid = ["optimal", "feasible"].includes(last.status);
  if (last.interrupted) {
    const fate = isValid ? "Its best timetable is kept." : "It had no timetable yet.";
    const isAside = isValid && !last.isInUse && last.version > 0;
    return [callout("doubt", `The solver was cut off. ${fate}`), isAside && keptAside(last)];
  }
  if (last.isOutdated) {
    const fate = last.isInUse
      ? "If its result breaks rules now, press Repair, or solve again."
      : "Its result was not put in use. Solve again, or press Repair if rules are broken.";
    return callout(
      "doubt",
      `The solver worked on the tables as they were before your edit. ${fate}`,
    );
  }
  if (!isValid) return failure(app, last, longer);
  if (!last.isInUse) return last.version > 0 && keptAside(last);
  return mended(last);
}

/**
 * @param {App} app
 * @param {Last} last
 * @param {Child} longer The button that does the same job again, with more time.
 */
export function lastPart(app, last, longer) {
  const pins = last.droppedPins ?? [];
  const dropped =
    "The new timetable has moved these blocks and dropped their pins. Undo brings them back.";
  return [
    ending(app, last, longer),
    pins.length > 0 && callout("doubt", el("p", {}, dropped), list(pins)),
  ];
}

/**
 * What counting alone proves. It gives way to a run that has found ways out of every conflict.
 * @param {Finding[]} findings
 * @param {Last | null} last
 */
export function findingsPart(findings, last) {
  const conflicts = last?.conflicts ?? [];
  const isExplained =
    conflicts.length > 0 && conflicts.every(({ ways }) => ways.some(({ place }) => place));
  const about = "Each leads to the cell that is most to blame.";
  return (
    findings.length > 0 &&
    !isExplained &&
    callout(
      "bad",
      el(
        "h2",
        {},
        conflicts.length ? "What counting alone shows" : "No timetable can exist with this data",
      ),
      list(findings.map(([text, place]) => leadingTo(text, place))),
      hint(conflicts.length ? about : `${about} Solve all the same, to get the ways out.`),
    )
  );
}

/** @param {Finding[]} oddities */
export function odditiesPart(oddities) {
  const items = list(oddities.map(([text, place]) => leadingTo(text, place)));
  const title = `${counted(oddities.length, "thing")} worth a look`;
  return oddities.length > 0 && folded(title, items, { class: "card" });
}
