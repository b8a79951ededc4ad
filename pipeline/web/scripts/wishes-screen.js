// Collecting lecturers' wishes: the page to send, the replies, and who is still to answer.
import { callout, dropZone, field, heading, hint, mainButton, row } from "./controls.js";
import { all, button, card, el, fill, list, select, table } from "./dom.js";
import { paintWishes } from "./painting.js";
import { onwardButton } from "./steps.js";
import { wishRows } from "./wishes-decisions.js";
import { questionRow } from "./wishes-questions.js";
import { counted } from "./words.js";

/** @import { App } from "./app-types.js" */
/** @import { Wish } from "./wishes-decisions.js" */
/** @import { Question } from "./wishes-questions.js" */
/** @typedef {{id: string, name: string, answered: string, note: string, cannot: string, ratherNot: string, wishes: Wish[], unmet: string[]}} Lecturer */
/** @typedef {{source: string, name: string, note: string, id: string, whyNot: string, canBeChosen: boolean, changes: string[], wishes: Wish[], remark: string}} Reply */

const TYPING_MS = 300;
/** @type {Readonly<Record<string, [string, (lecturer: Lecturer) => unknown]>>} */
const VIEWS = {
  all: ["Everybody", () => true],
  silent: ["Not answered", (lecturer) => !lecturer.answered],
  unmet: ["Wishes not met", (lecturer) => lecturer.unmet.length],
};

/** @returns {{text: string, files: string[], answers: Record<string, string>, whose: Record<number, string>, chosen: number[], decisions: Record<string, string>}} */
function emptyPost() {
  return { text: "", files: [], answers: {}, whose: {}, chosen: [], decisions: {} };
}

export class WishesScreen {
  post = emptyPost();
  /** @type {Lecturer[]} */
  lecturers = [];
  view = "all";
  preview = el("div", { id: "replies" });
  pasted = el("textarea", { rows: 3, placeholder: "Timetable wishes for …" });
  mail = el("input", { type: "email", value: localStorage.getItem("mail") ?? "" });
  typing = 0;
  looks = 0;

  /** @param {App} app */
  constructor(app) {
    this.app = app;
    this.pasted.addEventListener("input", () => {
      this.post = { ...this.post, text: this.pasted.value, whose: {}, chosen: [] };
      clearTimeout(this.typing);
      this.typing = setTimeout(() => this.look(), TYPING_MS);
    });
  }

  get hasUnsaved() {
    return Boolean(this.post.text || this.post.files.length);
  }

  clear() {
    this.post = emptyPost();
    this.pasted.value = "";
    this.look();
  }

  /**
   * @param {Reply} reply
   * @param {number} index
   */
  replyRow({ source, name, note, id, whyNot, canBeChosen, changes, wishes, remark }, index) {
    /** @type {[string, string][]} */
    const everybody = this.lecturers.map((each) => [each.id, each.name]);
    const label = { "aria-label": `Whose is reply ${index + 1}` };
    const whose = select(label, [["", "Nobody's"], ...everybody], id, (chosen) => {
      this.post.whose[index] = chosen;
      this.look();
    });
    const toDecide = wishRows(name, wishes, (key, decision) => {
      this.post.decisions[key] = decision;
      this.look();
    });
    const effect = changes.length
      ? list(changes)
      : wishes.length
        ? "The times stay as they are."
        : "Nothing changes.";
    const choose = () => {
      this.post.chosen.push(index);
      this.look();
    };
    return [
      [name, el("small", {}, source)],
      whose,
      [
        whyNot ? el("p", { class: "fault" }, whyNot) : [effect, toDecide],
        canBeChosen && button("Take this one", choose, { class: "link" }),
        remark && el("p", { class: "fault" }, remark),
        note && el("small", {}, note),
      ],
    ];
  }

  /** @param {{replies: Reply[], questions: Question[], faults: string[]}} found */
  drawPreview({ replies, questions, faults }) {
    const { app } = this;
    const asked = questions.map((question) =>
      questionRow(question, (answer) => {
        this.post.answers[question.key] = answer;
        this.look();
      }),
    );
    const good = replies.filter((reply) => !reply.whyNot).length;
    const take = () =>
      app.attempt(async () => {
        const answer = await app.call("wishes/take", { post: this.post });
        if (!answer.left) this.clear();
        await app.draw();
        return answer;
      });
    const rows = replies.map((reply, index) => this.replyRow(reply, index));
    const focused = this.preview.querySelector(":focus")?.ariaLabel;
    const takeIn = mainButton(`Take in ${good} ${good === 1 ? "reply" : "replies"}`, take, {
      disabled: !good,
    });
    fill(
      this.preview,
      card(
        "What would change",
        faults.length > 0 && callout("bad", list(faults)),
        asked,
        rows.length > 0 && table(["Reply", "Lecturer", "Effect"], rows),
        row(
          takeIn,
          button("Discard", () => this.clear()),
        ),
      ),
    );
    all(this.preview, "select, input")
      .find((node) => node.ariaLabel === focused)
      ?.focus();
  }

  look() {
    const look = ++this.looks;
    if (!this.hasUnsaved) return fill(this.preview);
    return this.app.attempt(async () => {
      const found = await this.app.call("wishes/preview", { post: this.post });
      if (look === this.looks) this.drawPreview(found);
    });
  }

  askingCard() {
    const download = () => {
      localStorage.setItem("mail", this.mail.value);
      return this.app.download("wishes", { mail: this.mail.value });
    };
    return card(
      "1. Ask them",
      hint(
        "Put this page online, or mail it to your lecturers. Each paints their week in a browser, may ask for few days, short days, classes back to back or a kind of room, and sends you a short reply. A phone often only previews a mailed page, which then asks them to type their times. It lists who teaches what, and shows nobody else's answers.",
      ),
      row(field("Replies go to this address", this.mail), button("Download the page", download)),
    );
  }

  repliesCard() {
    const take = (/** @type {File[]} */ files) =>
      this.app.attempt(async () => {
        for (const file of files) this.post.files.push(await this.app.upload(file));
        await this.look();
      });
    const text = el(
      "span",
      {},
      "or drop files here: replies, saved mails, or an online form's export",
    );
    return card(
      "2. Take in their replies",
      field("Paste any number of replies", this.pasted),
      dropZone(text, take, { multiple: true }),
    );
  }

  /** @param {Lecturer} lecturer */
  lecturerRow({ id, name, answered, note, cannot, ratherNot, wishes, unmet }) {
    const { app } = this;
    const paint = () => app.attempt(() => paintWishes(app, "lecturer", id, () => app.draw()));
    return [
      button(name, paint, { class: "link" }),
      [answered || "not yet", note && el("small", {}, note)],
      cannot,
      ratherNot,
      wishRows(name, wishes, (key, decision) =>
        app.actAndDraw("wishes/decide", { id, key, decision }),
      ),
      unmet.length > 0 && list(unmet),
    ];
  }

  /** @param {boolean} isSolved */
  lecturersCard(isSolved) {
    const views = Object.entries(VIEWS).filter(([key]) => isSolved || key !== "unmet");
    const buttons = views.map(([key, [label, holds]]) => {
      const choose = () => {
        this.view = key;
        this.app.draw();
      };
      return button(`${label} (${this.lecturers.filter(holds).length})`, choose, {
        "aria-pressed": String(key === this.view),
      });
    });
    const rows = this.lecturers.filter(VIEWS[this.view][1]).map((each) => this.lecturerRow(each));
    const heads = [
      "Lecturer",
      "Answered",
      "Cannot",
      "Rather not",
      "Further wishes",
      isSolved ? "Taught against their wish" : "",
    ];
    const answered = this.lecturers.filter((each) => each.answered).length;
    return card(
      `${answered} of ${counted(this.lecturers.length, "lecturer")} answered`,
      row(buttons, hint("Choose a name to paint their week yourself.")),
      rows.length ? table(heads, rows) : hint("Nobody."),
    );
  }

  async draw() {
    const { lecturers, isSolved } = await this.app.call("wishes");
    this.lecturers = lecturers;
    await this.look(); // the tables may have changed under the replies at hand
    const onward = onwardButton("Next: solve", "solve");
    const title = heading(
      "Lecturers' wishes",
      "When they cannot teach, when they would rather not, and what else they ask for. You may skip this step.",
      onward,
    );
    if (!lecturers.length)
      return [title, callout("doubt", "There are no lecturers yet. Add them under Data.")];
    return [
      title,
      el("div", { class: "columns" }, this.askingCard(), this.repliesCard()),
      this.preview,
      this.lecturersCard(isSolved),
    ];
  }
}
