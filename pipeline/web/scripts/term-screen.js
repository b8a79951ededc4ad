// Living with the timetable: a week by its dates, and all that happens to single lessons.
import { bookRoom, markAbsent } from "./booking-dialogs.js";
import { callout, folded, heading, hint, linkButton, mainButton, row } from "./controls.js";
import { pastCallout } from "./correction.js";
import { all, around, button, card, el, fill, list, one, options, table } from "./dom.js";
import { weekPage } from "./grid.js";
import { changeLesson } from "./lesson-dialog.js";
import { unsentCard } from "./notices.js";
import { addressOf, onwardButton, signpost } from "./steps.js";
import { hoursOf } from "./term.js";
import { Timetable } from "./timetable.js";
import { singleDateWarnings } from "./warnings.js";
import { weekChoice } from "./week-choice.js";
import { capitalised, counted } from "./words.js";

/** @import { App, Choice } from "./app-types.js" */
/** @import { Spot } from "./types.js" */
/** @typedef {{course: string, was: Spot, now: Spot | null, clashes: number, broken: string[], change: {lesson: {uid: string, planned: string}}}} Proposal */

const ROLES = ["group", "lecturer", "room"];
const FEW_FAULTS = 3; // more are folded away, to leave room for the week
/** @type {Readonly<Record<string, [text: string, button: string, path: string]>>} */
const LACKING = {
  term: ["The project has no dates yet.", "Give the term's dates", "data/term"],
  timetable: ["There is no timetable yet.", "Solve", "solve"],
};

export class TermScreen {
  whose = ""; // the grid on show, like `group/MA1`
  date = ""; // the first of its week
  isProposing = false;
  grid = el("div", { id: "dated" });
  /** @type {Timetable | undefined} */
  timetable;

  /** @param {App} app */
  constructor(app) {
    this.app = app;
    this.grid.addEventListener("click", (event) => this.open(event));
    this.grid.addEventListener(
      "keydown",
      (event) => ["Enter", " "].includes(event.key) && this.open(event),
    );
  }

  /** @param {Event} event */
  open(event) {
    const { uid, planned } = around(event, "[data-uid]")?.dataset ?? {};
    if (!uid || !planned) return;
    event.preventDefault();
    this.change({ uid, planned });
  }

  /** @param {{uid: string, planned: string}} named */
  change({ uid, planned }) {
    const { app, timetable } = this;
    const lesson = timetable?.term?.lesson(uid, planned);
    if (timetable && lesson) app.attempt(() => changeLesson(app, timetable, lesson));
  }

  /** @param {Timetable} timetable */
  whoseChoice(timetable) {
    const groups = ROLES.map((role) => {
      /** @type {Choice[]} */
      const weeks = timetable.weeksOf(role).map(({ id, name }) => [`${role}/${id}`, name]);
      return el("optgroup", { label: `${capitalised(role)}s` }, options(weeks, this.whose));
    });
    const choice = el("select", { name: "whose", "aria-label": "Whose week" }, groups);
    choice.addEventListener("change", () => {
      this.whose = choice.value;
      this.drawGrid(timetable);
    });
    return choice;
  }

  /** @param {Timetable} timetable */
  drawGrid(timetable) {
    const focused = this.grid.querySelector(":focus")?.getAttribute("name");
    const week =
      timetable.weeks.get(this.whose) ??
      timetable.data.weeks.find((each) => each.blocks.length) ??
      timetable.data.weeks[0];
    this.whose = `${week.role}/${week.id}`;
    timetable.choose(this.date);
    const turnTo = (/** @type {string} */ date) => {
      this.date = date;
      this.drawGrid(timetable);
    };
    const tools = [
      this.whoseChoice(timetable),
      weekChoice(timetable, turnTo, { usual: false, dated: true }),
    ];
    fill(this.grid, weekPage(timetable, week, [], tools));
    // A lesson is one button here, so the names in it lead nowhere.
    for (const link of all(this.grid, "a")) link.replaceWith(link.textContent ?? "");
    for (const block of all(this.grid, "[data-uid]")) block.role = "button";
    if (focused) one(this.grid, `[name="${focused}"]`)?.focus();
  }

  /**
   * @param {Timetable} timetable
   * @param {{proposals: Proposal[], proven: boolean, leftBroken: string[]}} answer
   */
  proposalCard({ language }, { proposals, proven, leftBroken }) {
    const { app } = this;
    const place = (/** @type {Spot} */ spot) =>
      `${language.date(spot.date)} ${hoursOf(spot)} ${spot.room}`;
    const accept = (/** @type {Proposal[]} */ own) =>
      app.actAndDraw("term/change", { changes: own.map((each) => each.change) });
    const rows = proposals.map((each) => {
      const about = `${each.course}, ${place(each.was)}`;
      const tools = row(
        button("Accept", () => accept([each]), { "aria-label": `Accept for ${about}` }),
        button("Something else…", () => this.change(each.change.lesson), {
          "aria-label": `Something else for ${about}`,
        }),
      );
      return [
        el("b", {}, each.course),
        place(each.was),
        [
          each.now ? place(each.now) : "cancelled",
          each.clashes > 0 && el("small", {}, `${counted(each.clashes, "student")} clash`),
          each.broken.map((text) => el("small", {}, `Against a rule: ${text}`)),
        ],
        tools,
      ];
    });
    if (!rows.length)
      return card(
        "Nothing to propose",
        hint("These faults are between two bookings. Change one of them under Data."),
      );
    const proof = proven
      ? "No other way cancels or moves fewer lessons."
      : "The best that was found in a few seconds.";
    return card(
      "Urnik proposes",
      table(["Lesson", "Planned", "Proposed", ""], rows, "versions"),
      leftBroken.length > 0 && [
        el("p", {}, "No choice keeps these rules, since a lesson has to leave the day:"),
        list(leftBroken.map(capitalised)),
      ],
      row(
        mainButton("Accept all", () => accept(proposals)),
        hint(proof),
      ),
    );
  }

  /**
   * @param {Timetable} timetable
   * @param {string[]} clashes
   * @param {number} count
   */
  async clashParts(timetable, clashes, count) {
    this.isProposing &&= count > 0;
    if (!count) return null;
    const propose = () => {
      this.isProposing = true;
      this.app.attempt(() => this.app.draw());
    };
    const summary = `${counted(count, "fault")} on single dates`;
    const faults = folded(summary, list(clashes.map(capitalised)), {
      open: count <= FEW_FAULTS,
    });
    const proposals =
      this.isProposing && this.proposalCard(timetable, await this.app.call("term/propose"));
    return [
      callout("bad", faults, !this.isProposing && mainButton("Propose what to do", propose)),
      proposals,
    ];
  }

  /**
   * @param {Record<string, Choice[]>} people
   * @param {string} today
   */
  tools(people, today) {
    const { app } = this;
    const day = () => (this.timetable?.term?.weekWith(today) === this.date ? today : this.date);
    const afterAbsence = () => {
      this.isProposing = true;
      return app.draw();
    };
    return row(
      button("Mark an absence…", () =>
        markAbsent(app, people, { whose: this.whose, day: day() }, afterAbsence),
      ),
      button("Book a room…", () => bookRoom(app, people.group, day())),
      linkButton("Holidays", addressOf("data/term")),
    );
  }

  async draw() {
    const state = await this.app.call("term");
    const { lacks, page, clashes, clashCount, doubts, past, people, unsent } = state;
    const about = "Choose a lesson to cancel it, move it, or give it another room or lecturer.";
    const timetable = page && new Timetable(page);
    if (!timetable?.term) {
      return [
        heading("The term", "Single lessons, bookings and absences, date by date."),
        signpost(...LACKING[lacks]),
      ];
    }
    const { term } = timetable;
    this.timetable = timetable;
    this.date = term.weekWith(this.date) || term.currentWeek || term.weeks[0];
    const trouble = await this.clashParts(timetable, clashes, clashCount);
    this.drawGrid(timetable);
    const unused =
      doubts.length > 0 &&
      callout(
        "doubt",
        el("a", { href: addressOf("data/exceptions") }, "Some exceptions have no effect"),
        list(doubts.map(capitalised)),
      );
    return [
      heading("The term", about, this.tools(people, term.today)),
      state.unpublishedFrom &&
        signpost(
          `The weekly timetable has changes that are not published. They are shown here from ${state.unpublishedFrom} on.`,
          "Choose their date",
          "publish",
        ),
      trouble,
      singleDateWarnings(state),
      unused,
      past && pastCallout(past, onwardButton("Correct it under Publish", "publish")),
      unsentCard(this.app, unsent, onwardButton("Next: publish", "publish")),
      this.grid,
    ];
  }
}
