// Publishing: what is about to change, what students may see, and the office's workbook.
import { comingCard } from "./coming-changes.js";
import { callout, field, heading, hint, mainButton, row } from "./controls.js";
import { correctThePast, pastCallout } from "./correction.js";
import { button, card, el, fill } from "./dom.js";
import { keptNotices, studentsTable, unsentCard } from "./notices.js";
import { foldedNames, harderList } from "./people-days.js";
import { troubleIn } from "./solve-screen.js";
import { addressOf, signpost } from "./steps.js";
import { crowdedPart, notYetPlacedPart } from "./student-notes.js";
import { leadingTo, singleDateWarnings, warning } from "./warnings.js";
import { counted } from "./words.js";

/** @import { App, ProjectStatus } from "./app-types.js" */
/** @import { Working } from "./solve-types.js" */
/** @import { Coming } from "./coming-changes.js" */
/** @import { Past } from "./correction.js" */
/** @import { Kept, SectionChange, Unsent } from "./notices.js" */
/** @import { Fold, Harder } from "./types.js" */
/** @import { OnSingleDates } from "./warnings.js" */

/**
 * @typedef {object} AboutPublishing
 * @property {Working | null} working
 * @property {string} folder
 * @property {boolean} isPublished The students' copy is there.
 * @property {string} when It was written.
 * @property {boolean} hasTerm
 * @property {{first: string, last: string, today: string, since: string} | null} dates Once dates are published.
 * @property {number} changes Since the last publication.
 * @property {boolean} isWeekly Some are changes of the weekly timetable.
 * @property {boolean} looksDifferent Than the students' copy, in any way.
 * @property {string} notice
 * @property {SectionChange[]} students
 * @property {{title: string, about: string[], people: Harder[], lesser: Fold[], isGood: boolean} | null} harder Whose days get harder.
 * @property {Parameters<typeof crowdedPart>[0]} crowded
 * @property {Parameters<typeof notYetPlacedPart>[0]} notYetPlaced
 * @property {Unsent} unsent
 * @property {string | null} unread Why nothing can be published until a table is mended.
 * @property {string[]} clashes
 * @property {string[]} withoutEffect
 * @property {string[]} idleRules
 * @property {string[]} overruled
 * @property {Past | null} past
 * @property {Coming[]} coming
 * @property {Kept[]} notices
 * @property {boolean} hasEarlierNotices
 */

/** @typedef {AboutPublishing & OnSingleDates} Publishing */

/** @param {Publishing} state */
function warnings(state) {
  const { clashes, withoutEffect, idleRules, overruled, crowded } = state;
  const faults = `${counted(clashes.length, "fault")} on single dates ${clashes.length > 1 ? "are" : "is"} not mended yet`;
  const toTerm = () => leadingTo("Go to Term", "term");
  return [
    warning(faults, clashes, toTerm()),
    singleDateWarnings(state, toTerm),
    warning(
      "These changes of single lessons have no effect",
      withoutEffect,
      leadingTo("Go to the exceptions", "data/exceptions"),
    ),
    warning("These rules have no effect", idleRules, leadingTo("Go to the rules", "data/rules")),
    warning("An earlier change still holds, unless you withdraw it below", overruled),
    crowdedPart(crowded),
  ];
}

/** @param {Publishing} state */
function harderCallout({ harder }) {
  if (!harder) return null;
  const { title, about, people, lesser, isGood } = harder;
  const whose = [harderList(people), lesser.map(foldedNames)];
  const content = el("div", {}, el("b", {}, title), whose, hint(about.join(" ")));
  return callout(isGood ? "good" : "doubt", content);
}

export class PublishScreen {
  showsEarlier = false; // notices
  notice = ""; // the one on show
  stampOfTheDate = ""; // the project's, when a date was last chosen
  title = el("span", {});
  preview = el("div", { "aria-live": "polite" });

  /** @param {App} app */
  constructor(app) {
    this.app = app;
  }

  /** @param {HTMLInputElement | null} [date] */
  publish(date) {
    if (date && !date.reportValidity()) return;
    this.app.actAndDraw("publish/now", { since: date?.value, seen: this.notice });
  }

  /** @param {Publishing} state */
  showPreview(state) {
    const { notice, students, changes } = state;
    this.notice = notice;
    this.title.textContent = `${counted(changes || 1, "change")} not yet published`;
    fill(
      this.preview,
      warnings(state),
      notice && [el("h3", {}, "The notice will say"), el("pre", {}, notice)],
      notice &&
        state.hasTerm &&
        hint("Bookings reach the page and the calendars, but not this notice."),
      studentsTable(students),
    );
  }

  /** @param {Publishing} state */
  dateInput({ dates, isWeekly, students }) {
    const canWait = isWeekly || students.some(([, , from, to]) => from && to);
    if (!dates || !canWait || dates.today > dates.last) return null;
    const date = el("input", {
      type: "date",
      required: true,
      min: dates.since,
      max: dates.last,
      value: dates.since,
    });
    const look = async () => {
      const since = date.value;
      if (!since) return;
      try {
        const state = await this.app.call("publish/since", { since });
        this.stampOfTheDate = this.app.status.stamp;
        if (since === date.value) this.showPreview(state);
      } catch (error) {
        const text = error instanceof Error ? error.message : "";
        if (since === date.value) fill(this.preview, callout("bad", el("p", {}, text)));
      }
    };
    date.addEventListener("change", look);
    return date;
  }

  /** @param {Publishing} state */
  pendingCard(state) {
    const { working, isPublished, changes, notice, looksDifferent, hasTerm } = state;
    if (state.unread) return signpost(state.unread, "Go to the data", "data");
    if (!working?.valid) {
      const why = working
        ? `The timetable ${troubleIn(working)}, so it cannot be published.`
        : "There is no timetable yet.";
      return [signpost(why, "Go to Solve", "solve"), notYetPlacedPart(state.notYetPlaced)];
    }
    const date = this.dateInput(state);
    const help =
      "For what you have changed in the weekly timetable, and for students who change section or group. Lessons that were held stay as they were.";
    const since = date && field("The changes hold from", date, help);
    const content = [since, harderCallout(state), this.preview];
    const publish = (/** @type {string} */ text) => mainButton(text, () => this.publish(date));
    if (!isPublished) {
      const dates = [
        el("a", { href: addressOf("data/term") }, "Give the term's dates"),
        " first, if you want calendars for phones too.",
      ];
      const made = hasTerm ? "a web page, a workbook and calendars" : "a web page and a workbook";
      const about = `This makes ${made} with every group's, lecturer's and room's week. Nothing is sent anywhere.`;
      const first = [el("p", {}, about), !hasTerm && hint(dates)];
      return card("Ready to publish", first, content, publish("Publish"));
    }
    if (changes || notice) return card(this.title, content, publish("Publish the changes"));
    if (!looksDifferent) return this.preview;
    const about =
      "The page and the calendars are not up to date, as after a new booking, name, language or time zone. No lesson has another hour or room, so there is no notice.";
    return card("Changes not yet published", hint(about), content, publish("Publish the changes"));
  }

  /** @param {Publishing} state */
  studentsCard({ working, folder, when, changes, notice, looksDifferent }) {
    const isCurrent = !changes && !notice && !looksDifferent;
    const download = () => this.app.download("students");
    const again = working?.valid && isCurrent && button("Write it again", () => this.publish());
    return card(
      "For students and lecturers",
      el(
        "p",
        {},
        when && `Published ${when}. `,
        "Put the zip's contents on your web site. It holds no costs, and nobody's availability.",
      ),
      row(button("Download the zip", download, { class: isCurrent && "main" }), again),
      hint(`The same files are in ${folder}`),
    );
  }

  /** @param {Publishing} state */
  officeCard({ working, dates, past, isWeekly }) {
    const isUnderWay = working?.valid && dates && dates.first <= dates.today;
    const correct =
      isUnderWay &&
      !past &&
      button("Correct the past…", () => correctThePast(this.app, dates, isWeekly));
    return card(
      "For the office",
      el(
        "p",
        {},
        "The timetable in use as a workbook, with everybody's availability. Keep it to yourselves.",
      ),
      row(
        button("Download the office's workbook", () => this.app.download("office")),
        correct,
      ),
    );
  }

  /**
   * Choosing a date must not draw its field anew while it is being typed.
   * @param {ProjectStatus} before
   */
  onStatus(before) {
    const { stamp } = this.app.status;
    return stamp !== before.stamp && stamp !== this.stampOfTheDate && this.app.draw();
  }

  async draw() {
    const { app } = this;
    /** @type {Publishing} */
    const state = await app.call("publish", { earlier: this.showsEarlier });
    const { working, isPublished, dates, past } = state;
    const showEarlier = () => {
      this.showsEarlier = true;
      app.draw();
    };
    this.showPreview(state);
    return [
      heading(
        "Publish",
        "Students see only what you publish here, however you work on in the meantime.",
      ),
      past &&
        dates &&
        !state.unread &&
        pastCallout(
          past,
          mainButton("Correct the past…", () =>
            correctThePast(app, dates, state.isWeekly, past.since),
          ),
        ),
      this.pendingCard(state),
      !state.unread && comingCard(app, state.coming),
      unsentCard(app, state.unsent),
      el(
        "div",
        { class: "columns" },
        isPublished && this.studentsCard(state),
        working && this.officeCard(state),
      ),
      keptNotices(app, state.notices, state.hasEarlierNotices && showEarlier),
    ];
  }
}
