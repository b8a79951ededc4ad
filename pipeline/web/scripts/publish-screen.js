// Publishing: what students may see, the office's workbook, and the notice of changes.
import {
  callout,
  field,
  heading,
  hint,
  linkButton,
  mainButton,
  noticeBox,
  row,
} from "./controls.js";
import { button, card, el, list } from "./dom.js";
import { troubleIn } from "./solve-screen.js";
import { addressOf } from "./steps.js";
import { capitalised, counted } from "./words.js";

/** @import { App } from "./app.js" */
/** @import { Working } from "./app-types.js" */

/**
 * @typedef {object} Publishing
 * @property {Working | null} working
 * @property {string} folder
 * @property {boolean} isPublished
 * @property {{when?: string, version?: string, notice?: string}} last
 * @property {[string, string] | null} term
 * @property {string | null} since
 * @property {number} changes Since the last publication.
 * @property {boolean} otherBookings Since then too.
 * @property {number} clashes
 * @property {string} notice
 */

export class PublishScreen {
  /** @type {string | null} */
  since = null;
  /** @type {string[]} */
  doubts = [];

  /** @param {App} app */
  constructor(app) {
    this.app = app;
  }

  /**
   * @param {string} text
   * @param {string} file
   * @param {boolean} isMain
   */
  downloadButton(text, file, isMain = false) {
    return button(text, () => this.app.attempt(() => this.app.download(file)), {
      class: isMain && "main",
    });
  }

  publish() {
    return this.app.attempt(async () => {
      this.doubts = (await this.app.call("publish/now", { since: this.since })).doubts;
      this.since = null;
      await this.app.draw();
      return { message: "Published." };
    });
  }

  /** @param {Publishing} state */
  dateField({ term, since }) {
    if (!term) return null;
    const date = el("input", { type: "date", min: term[0], max: term[1], value: since });
    date.addEventListener("change", () => {
      if (date.validity.valid) this.since = date.value || null;
    });
    return field("The changes hold from", date, "What was taught before stays as it was.");
  }

  /** @param {Publishing} state */
  pendingCard(state) {
    const { working, isPublished, changes, notice, term } = state;
    if (!working?.valid) {
      const why = working
        ? `The timetable ${troubleIn(working)}, so it cannot be published.`
        : "There is no timetable yet.";
      return callout(
        "doubt",
        el("p", {}, why),
        linkButton("Go to Solve", addressOf("solve"), true),
      );
    }
    if (!isPublished) {
      const dates = [
        el("a", { href: addressOf("data/term") }, "Give the term's dates"),
        " first, if you want calendars for phones too.",
      ];
      const about =
        "This makes a web page and a workbook with every group's, lecturer's and room's week. Nothing is sent anywhere.";
      return card(
        "Ready to publish",
        el("p", {}, about),
        !term && hint(dates),
        mainButton("Publish", () => this.publish()),
      );
    }
    if (!changes) {
      return (
        state.otherBookings &&
        card(
          "The bookings have changed",
          mainButton("Publish them", () => this.publish()),
        )
      );
    }
    const preview = el("details", {}, el("summary", {}, "See the changes"), el("pre", {}, notice));
    return card(
      `${counted(changes, "change")} not yet published`,
      preview,
      this.dateField(state),
      mainButton("Publish the changes", () => this.publish()),
    );
  }

  /** @param {Publishing} state */
  studentsCard({ working, folder, last, changes }) {
    const again = working?.valid && !changes && button("Write it again", () => this.publish());
    return card(
      "For students and lecturers",
      el(
        "p",
        {},
        last.when && `Published ${last.when}. `,
        "Put the zip's contents on your web site. It holds no costs, and nobody's availability.",
      ),
      row(this.downloadButton("Download the zip", "students", !changes), again),
      hint(`The same files are in ${folder}`),
    );
  }

  async draw() {
    /** @type {Publishing} */
    const state = await this.app.call("publish");
    const { working, isPublished, last } = state;
    const office = card(
      "For the office",
      el(
        "p",
        {},
        "The timetable in use as a workbook, with everybody's availability. Keep it to yourselves.",
      ),
      this.downloadButton("Download the office's workbook", "office"),
    );
    const table = this.downloadButton("Download it as a table", "changes");
    return [
      heading(
        "Publish",
        "Students see only what you publish here, however you work on in the meantime.",
      ),
      state.clashes > 0 &&
        callout(
          "doubt",
          el(
            "p",
            {},
            `${counted(state.clashes, "fault")} on single dates ${state.clashes > 1 ? "are" : "is"} not mended yet.`,
          ),
          linkButton("Go to Term", addressOf("term")),
        ),
      this.pendingCard(state),
      this.doubts.length > 0 && callout("doubt", list(this.doubts.map(capitalised))),
      el("div", { class: "columns" }, isPublished && this.studentsCard(state), working && office),
      last.notice &&
        card(
          `The notice to send, of the changes published ${last.when}`,
          noticeBox(last.notice),
          table,
        ),
    ];
  }
}
