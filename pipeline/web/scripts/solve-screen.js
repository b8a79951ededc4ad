// Solving: starting it, watching it, and what came of it.
import { adviceCard } from "./advice.js";
import { costChart } from "./chart.js";
import {
  callout,
  field,
  folded,
  heading,
  hint,
  linkButton,
  mainButton,
  row,
  sizeInWords,
} from "./controls.js";
import { addressOfPlace } from "./data-screen.js";
import { bar, button, card, el, fill, list, select, table } from "./dom.js";
import { closenessChoice } from "./next-term.js";
import { addressOf, onwardButton, signpost } from "./steps.js";
import { TERMS } from "./terms.js";
import { capitalised, counted, figure } from "./words.js";

/** @import { App, Progress, ProjectStatus } from "./app-types.js" */
/** @import { Conflict, Last, Working } from "./solve-types.js" */
/** @import { Child } from "./dom.js" */

const SECONDS = [10, 30, 60, 300, 1800];
const MOST_LISTED = 20;
/** What it means that these find no timetable. @type {Readonly<Record<string, string>>} */
const FAILURES = {
  rooms: "Other rooms are not enough: use Repair, which may change times",
  section: "Other sections are not enough",
};
const COST_HELP = "The cost counts unmet wishes, each by its weight. Lower is better.";

/**
 * @param {number} seconds
 * @returns {[number, string]}
 */
function durationOption(seconds) {
  return [seconds, seconds % 60 ? counted(seconds, "second") : counted(seconds / 60, "minute")];
}

/** @param {[string, Child][]} facts Those without a value are left out. */
function figures(facts) {
  const items = facts
    .filter(([, value]) => value !== null)
    .map(([label, value]) => el("div", {}, el("dt", {}, label), el("dd", {}, value)));
  return el("dl", { class: "figures" }, items);
}

/**
 * What is wrong with the working timetable, if anything is.
 * @param {Working} working
 */
export function troubleIn({ faultCount, unplaced }) {
  const parts = [
    faultCount && `breaks ${counted(faultCount, "rule")}`,
    unplaced && `lacks ${counted(unplaced, "block")}`,
  ];
  return parts.filter(Boolean).join(" and ") || "breaks a rule";
}

/** @param {Conflict} conflict */
function conflictPart({ reasons, ways }) {
  const links = ways.map(({ text, place }) =>
    place ? el("a", { href: addressOfPlace(place) }, capitalised(text)) : capitalised(text),
  );
  return el(
    "div",
    { class: "columns" },
    el("div", {}, el("h3", {}, "These cannot all hold"), list(reasons.map(capitalised))),
    links.length > 0 &&
      el("div", {}, el("h3", {}, "Ways out: each leads to its cell"), list(links)),
  );
}

/** @param {Last} last */
function failure({ kind, status, isPinned, lostPins = [], conflicts = [], unplaced = [] }) {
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
    return callout(
      "doubt",
      el("h2", {}, "No timetable was found yet"),
      el("p", {}, "One may still exist. Give it more time, or ease some rules."),
      pins,
      leftOut,
    );
  }
  const title = isPinned
    ? "No timetable exists with these pins"
    : (FAILURES[kind] ?? "No timetable exists with this data");
  return callout("bad", el("h2", {}, title), pins, conflicts.map(conflictPart), leftOut);
}

/** @param {Last | null} last */
function lastPart(last) {
  if (!last) return null;
  const isValid = ["optimal", "feasible"].includes(last.status);
  if (last.interrupted) {
    const fate = isValid ? "Its best timetable is kept." : "It had no timetable yet.";
    return callout("doubt", `The solver was cut off. ${fate}`);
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
  if (!isValid) return failure(last);
  if (!last.isInUse && last.version) {
    const kept = `The new timetable costs ${figure(last.cost ?? 0)}, so the one that you had stays in use. The new one is version ${last.version}.`;
    return callout("doubt", el("p", {}, kept), linkButton("Versions", addressOf("versions")));
  }
  if (typeof last.studentsChanged === "number") {
    return callout("good", `${counted(last.studentsChanged, "student")} changed section.`);
  }
  const proof = last.fewestMoves ? ", and no fewer would do" : "";
  return (
    typeof last.moved === "number" &&
    callout("good", `The last mending moved ${counted(last.moved, "block")}${proof}.`)
  );
}

/** @param {string[]} pins */
function droppedPart(pins) {
  const text =
    "The new timetable has moved these blocks and dropped their pins. Undo brings them back.";
  return pins.length > 0 && callout("doubt", el("p", {}, text), list(pins));
}

/** @param {Working} working */
function validCard({ cost, costs, bound, name }) {
  const most = Math.max(1, ...Object.values(costs));
  const terms = Object.entries(costs)
    .filter(([, own]) => own)
    .sort((a, b) => b[1] - a[1]);
  const rows = terms.map(([key, own]) => [TERMS[key] ?? key, bar(own / most, figure(own))]);
  const isBest = cost === (bound ?? 0);
  return card(
    isBest ? "A valid timetable, and none is better" : "A valid timetable",
    figures([
      ["Cost", figure(cost)],
      ["None can cost less than", bound === null && !isBest ? null : figure(bound ?? 0)],
      ["Version", name || "adjusted by hand"],
    ]),
    hint(COST_HELP),
    rows.length > 0 && table(["What it is made of", "Cost"], rows),
  );
}

export class SolveScreen {
  live = el("div", {});
  seconds = 0;
  isRunning = false;

  /** @param {App} app */
  constructor(app) {
    this.app = app;
  }

  /** @param {ProjectStatus} before */
  onStatus(before) {
    const { progress, stamp } = this.app.status;
    if (progress && this.isRunning) return this.drawLive(progress);
    return (progress || this.isRunning || stamp !== before.stamp) && this.app.draw();
  }

  /** @param {Progress} progress */
  drawLive({
    kind,
    cost = null,
    bound,
    impossible,
    compiling,
    seconds = 0,
    limit,
    history = [],
    stopping,
  }) {
    const left = limit && !compiling ? `${Math.max(0, Math.round(limit - seconds))} s` : "–";
    if (kind === "advise") {
      const doing = stopping ? "Stopping…" : "Trying which rule it would pay to bend…";
      fill(this.live, el("p", {}, doing), figures([["Time left", left]]));
      return;
    }
    let state =
      cost === null
        ? "Looking for a valid timetable…"
        : "It has a valid timetable, and is improving it.";
    if (compiling) state += " This first run also prepares the solver, which adds about a minute.";
    if (impossible) state = "No timetable exists. Finding out why…";
    if (stopping) state = "Stopping…";
    const facts = figures([
      ["Cost", cost === null ? "–" : figure(cost)],
      ["None can cost less than", typeof bound === "number" ? figure(bound) : "–"],
      ["Time left", left],
    ]);
    const hasCosts = history.some((moment) => moment.cost !== null);
    fill(this.live, el("p", {}, state), facts, hasCosts && costChart(history, seconds));
  }

  /** @param {Progress} progress */
  runningCard(progress) {
    this.drawLive(progress);
    const stop = mainButton("Stop and keep the best", () =>
      this.app.attempt(() => this.app.call("solve/stop")),
    );
    return card(
      "Urnik is at work",
      this.live,
      row(stop, hint("You may close this tab; the work goes on.")),
    );
  }

  /**
   * @param {string} text
   * @param {string} kind
   * @param {boolean} isMain
   */
  startButton(text, kind, isMain) {
    const start = () => this.app.actAndDraw("solve/start", { kind, seconds: this.seconds });
    return button(text, start, { class: isMain && "main" });
  }

  /**
   * @param {Working | null} working
   * @param {Record<string, number>} size
   * @param {number | null} moves Their weight, if there is an earlier timetable to follow.
   */
  startCard(working, size, moves) {
    const closeness = closenessChoice(moves ?? 0, (value) =>
      this.app.actAndDraw("solve/closeness", { moves: Number(value) }),
    );
    const choices = [...new Set([...SECONDS, this.seconds])].sort((a, b) => a - b);
    const duration = select({}, choices.map(durationOption), this.seconds, (value) => {
      this.seconds = Number(value);
    });
    const about = working
      ? "This starts afresh, and may move every class, pinned ones too. The present timetable stays under Versions, and in use if it is the better one."
      : "It ends sooner if it proves that no timetable is better.";
    const start = this.startButton(
      working ? "Make a new timetable" : "Make a timetable",
      "solve",
      !working,
    );
    return card(
      working ? "Solve again" : "Ready to solve",
      el("p", {}, sizeInWords(size)),
      row(
        moves !== null && field("Follow the earlier timetable", closeness),
        field("Work for at most", duration),
        start,
      ),
      hint(about),
    );
  }

  /** @param {Working} working */
  brokenCard(working) {
    const faults = working.faults.map(capitalised);
    return card(
      `The timetable ${troubleIn(working)}`,
      faults.length > 0 && folded("What is wrong", list(faults), { open: faults.length < 6 }),
      working.lacksSections &&
        row(
          this.startButton("Redo the sections", "section", true),
          hint("Keeps all times and rooms, and moves as few students as it can."),
        ),
      row(
        this.startButton("Repair", "repair", !working.lacksSections),
        hint("Moves as few classes as it can, and no pinned one."),
      ),
      row(
        this.startButton("Redo the rooms", "rooms", false),
        hint("Keeps every time, and changes as few rooms as it can."),
      ),
    );
  }

  /**
   * @param {[string, boolean][]} findings
   * @param {boolean} isExplained Whether the last run has said more.
   */
  findingsParts(findings, isExplained) {
    const texts = (/** @type {boolean} */ wanted) =>
      findings.filter(([, fatal]) => fatal === wanted).map(([text]) => capitalised(text));
    const [fatal, odd] = [texts(true), texts(false)];
    return [
      fatal.length > 0 &&
        !isExplained &&
        callout(
          "bad",
          el("h2", {}, "No timetable can exist with this data"),
          list(fatal),
          el("p", {}, "Solve all the same, to get the ways out."),
        ),
      odd.length > 0 &&
        folded(`${counted(odd.length, "thing")} worth a look`, list(odd), { class: "card" }),
    ];
  }

  async draw() {
    const { progress, size, seconds, moves, findings, working, last, advice, waiting } =
      await this.app.call("solve");
    this.seconds ||= seconds;
    this.isRunning = Boolean(progress);
    const onward =
      !progress && working?.valid && onwardButton("Next: look at it and adjust", "adjust");
    const title = heading("Solve", "Urnik finds a time and a room for every class.", onward);
    if (progress) return [title, this.runningCard(progress)];
    if (!size.meeting)
      return [title, signpost("There is nothing to teach yet.", "Add meetings", "data/meetings")];
    const isImpossible = last?.status === "infeasible";
    const state = working?.valid
      ? validCard(working)
      : working &&
        (!isImpossible || last.isPinned || last.kind in FAILURES) &&
        this.brokenCard(working);
    const [fatal, odd] = this.findingsParts(findings, isImpossible);
    const help =
      working?.valid &&
      working.cost > 0 &&
      adviceCard(this.app, advice, this.startButton("Ask for advice", "advise", false));
    const heldUp =
      waiting.length > 0 &&
      callout("bad", el("h2", {}, "The solver's result cannot be kept yet"), list(waiting));
    const report = [heldUp, lastPart(last), droppedPart(last?.droppedPins ?? [])];
    return [title, report, fatal, state, help, this.startCard(working, size, moves), odd];
  }
}
