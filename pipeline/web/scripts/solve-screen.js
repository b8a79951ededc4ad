// Solving: starting it, watching it, and what came of it.
import { adviceCard } from "./advice.js";
import { costChart } from "./chart.js";
import { callout, field, folded, heading, hint, mainButton, row, sizeInWords } from "./controls.js";
import { bar, button, card, el, fill, list, select, table } from "./dom.js";
import { closenessChoice, sinceLastTermPart } from "./next-term.js";
import { unsavedSettings } from "./settings-view.js";
import { FAILURES, findingsPart, lastPart, odditiesPart } from "./solve-report.js";
import { onwardButton, signpost } from "./steps.js";
import { strayDays } from "./stray-days.js";
import { crowdedPart, notYetPlacedPart } from "./student-notes.js";
import { TERMS } from "./terms.js";
import { capitalised, counted, figure } from "./words.js";

/** @import { App, Progress, ProjectStatus } from "./app-types.js" */
/** @import { Working } from "./solve-types.js" */
/** @import { Child } from "./dom.js" */

const SECONDS = [10, 30, 60, 300, 1800];
const A_DAY = 86_400; // the most that a job may be given
// The costs that other rooms at the same times may lower.
const OF_ROOMS = ["room_cost", "preference", "missing_seats", "room_changes", "rules"];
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
export function troubleIn({ faultCount, unplaced, notYetPlaced }) {
  const parts = [
    faultCount && `breaks ${counted(faultCount, "rule")}`,
    unplaced && `lacks ${counted(unplaced, "block")}`,
    notYetPlaced && `has no place yet for ${counted(notYetPlaced.count, "student")}`,
  ];
  return parts.filter(Boolean).join(" and ") || "breaks a rule";
}

/** @param {Working} working */
function validCard({ cost, costs, bound, name, origin, crowded }) {
  const most = Math.max(1, ...Object.values(costs));
  const terms = Object.entries(costs)
    .filter(([, own]) => own)
    .sort((a, b) => b[1] - a[1]);
  const rows = terms.map(([key, own]) => [TERMS[key] ?? key, bar(own / most, figure(own))]);
  const isBest = cost === (bound ?? 0);
  return card(
    isBest && !crowded.length ? "A valid timetable, and none is better" : "A valid timetable",
    figures([
      ["Cost", figure(cost)],
      ["None can cost less than", bound === null && !isBest ? null : figure(bound ?? 0)],
      ["Version", name || origin],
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
    if (impossible) state = `${FAILURES[kind] ?? "No timetable exists"}. Finding out why…`;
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
   * @param {string} kind
   * @param {number} had The seconds that were not enough.
   */
  longerButton(kind, had = 0) {
    const seconds = SECONDS.find((each) => each >= 2 * had) ?? Math.min(A_DAY, 2 * had);
    const start = () => this.app.actAndDraw("solve/start", { kind, seconds });
    return button(`Try again for up to ${durationOption(seconds)[1]}`, start);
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
    const moving = working?.heldPins
      ? `It keeps the ${counted(working.heldPins, "pinned block")} with a waiver, and may move every other class, pinned or not.`
      : "It may move every class, pinned ones too.";
    const about = working
      ? `This starts afresh. ${moving} The present timetable stays under Versions, and in use if it is the better one.`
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
      notYetPlacedPart(working.notYetPlaced),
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

  /** @param {Working} working */
  cheaperRoomsCard({ valid, cost, costs, bound }) {
    const mayBeCheaper = valid && cost !== (bound ?? 0) && OF_ROOMS.some((term) => costs[term]);
    const about = "Keeps every time and pin, and changes any room where that lowers the cost.";
    return (
      mayBeCheaper &&
      card(
        "Rooms",
        row(this.startButton("Find cheaper rooms", "cheaper_rooms", false), hint(about)),
      )
    );
  }

  async draw() {
    const shown = await this.app.call("solve");
    const { progress, size, seconds, moves, working, last, advice, waiting } = shown;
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
    const ask = advice?.ranOut
      ? this.longerButton("advise", advice.seconds)
      : this.startButton("Ask for advice", "advise", false);
    const help = working?.valid && working.cost > 0 && adviceCard(this.app, advice, ask);
    const heldUp =
      waiting.length > 0 &&
      callout("bad", el("h2", {}, "The solver's result cannot be kept yet"), list(waiting));
    return [
      title,
      unsavedSettings(),
      await strayDays(this.app),
      heldUp,
      last && lastPart(this.app, last, this.longerButton(last.kind, last.seconds)),
      findingsPart(shown.findings, last),
      working && crowdedPart(working.crowded),
      state,
      working && this.cheaperRoomsCard(working),
      sinceLastTermPart(shown.lastTerm),
      help,
      this.startCard(working, size, moves),
      odditiesPart(shown.oddities),
    ];
  }
}
