// The page on which a lecturer paints their week, and asks for more. It sends nothing by itself.
import { copyFrom, field, hint, linkButton, row, saveFile } from "./controls.js";
import { button, card, el, one, select } from "./dom.js";
import { Language } from "./language.js";
import { Painter, WISH_BRUSHES } from "./painter.js";
import { FurtherWishes } from "./wishes-further.js";
import { KeptAnswers } from "./wishes-kept.js";

/** @import { Choice, PaintedWeek } from "./app-types.js" */
/** @import { Offer } from "./wishes-further.js" */
/** @typedef {{name: string, key: string, mail: string, week: PaintedWeek, lecturers: Choice[], offer: Offer, language: import("./language.js").Catalogue}} WishesData */

/**
 * Like `Mon 08:00-10:00; Wed`, as the tables have it.
 * @param {PaintedWeek} week
 * @param {number[]} slots
 */
function inWords({ days, starts, ends }, slots) {
  const parts = days.flatMap((name, day) => {
    const has = (/** @type {number} */ at) =>
      at >= 0 && at < starts.length && slots.includes(day * starts.length + at);
    if (starts.every((_, at) => has(at))) return [name];
    const firsts = starts.filter((_, at) => has(at) && !has(at - 1));
    const lasts = ends.filter((_, at) => has(at) && !has(at + 1));
    return firsts.map((first, index) => `${name} ${first}-${lasts[index]}`);
  });
  return parts.join("; ") || "-";
}

class WishesPage {
  note = el("textarea", { rows: 2 });
  reply = el("textarea", { readonly: true, rows: 12 });
  said = el("p", { role: "status" });
  isChoosingByKeys = false;

  /** @param {WishesData} data */
  constructor(data) {
    this.data = data;
    const language = new Language(data.language);
    this.language = language;
    this.reply.ariaLabel = language.say("Your reply");
    this.mail = linkButton(language.say("Send by mail"), "#", true);
    const brushes = WISH_BRUSHES.map((brush) => ({ ...brush, label: language.say(brush.label) }));
    const byName = [...data.lecturers].sort((a, b) => a[1].localeCompare(b[1]));
    this.kept = new KeptAnswers(`wishes ${data.key}`);
    this.who = select({}, [["", language.say("Choose your name…")], ...byName], this.kept.who);
    const week = { ...data.week, days: language.days(data.week.days) };
    this.painter = new Painter(week, brushes, {});
    this.further = new FurtherWishes(language, data.offer);
    this.sending = card(language.say("Send it back"), this.reply, this.buttons(), this.said);
    this.waiting = hint(language.say("Choose your name above, and your reply appears here."));
    this.painter.onChange = () => this.update();
    this.further.onChange = () => this.update();
    this.who.addEventListener("change", () => this.showLecturer());
    this.who.addEventListener("keydown", () => {
      this.isChoosingByKeys = true;
    });
    this.who.addEventListener("blur", () => {
      this.isChoosingByKeys = false;
      this.kept.settle();
    });
    this.note.addEventListener("input", () => this.update());
  }

  /** The labels are the ones that the office's app looks for. */
  text() {
    const id = this.who.value;
    const name = this.who.selectedOptions[0].text;
    const times = (/** @type {string} */ brush) =>
      inWords(this.data.week, this.painter.slotsOf(brush));
    const lines = [
      `Timetable wishes for ${this.data.name}`,
      `Lecturer: ${name === id ? id : `${name} [${id}]`}`,
      `Cannot: ${times("cannot")}`,
      `Rather not: ${times("rather-not")}`,
      ...this.further.lines(),
      `Written: ${new Date().toISOString().slice(0, 19).replace("T", " ")} UTC`,
      this.note.value.trim() && `Note: ${this.note.value.trim()}`,
      "End of wishes",
    ];
    return `${lines.filter(Boolean).join("\n")}\n`;
  }

  keep() {
    const slots = ["cannot", "rather-not"].map((name) => [name, this.painter.slotsOf(name)]);
    const painted = Object.fromEntries(slots);
    this.kept.keep({ note: this.note.value, painted, asked: this.further.asked });
  }

  update() {
    this.keep();
    this.sending.hidden = !this.who.value;
    this.waiting.hidden = !this.sending.hidden;
    this.reply.value = this.text();
    this.said.textContent = "";
    const subject = encodeURIComponent(`${this.data.name}: ${this.who.selectedOptions[0].text}`);
    const body = encodeURIComponent(this.reply.value.replaceAll("\n", "\r\n"));
    const to = encodeURIComponent(this.data.mail).replace("%40", "@");
    this.mail.href = `mailto:${to}?subject=${subject}&body=${body}`;
  }

  showLecturer() {
    const who = this.who.value;
    this.kept.choose(who);
    if (!this.isChoosingByKeys) this.kept.settle();
    const { note, painted, asked } = this.kept.of(who);
    this.note.value = note;
    this.painter.show(painted);
    this.further.drawFor(who, asked);
    this.update();
  }

  buttons() {
    const { language } = this;
    const copy = async () => {
      const isCopied = await copyFrom(this.reply);
      this.said.textContent = isCopied
        ? language.say("Copied. Paste it into a mail.")
        : language.say("Copy the text above into a mail.");
    };
    const save = () => saveFile(`wishes ${this.who.value}.txt`, new Blob([this.reply.value]));
    return row(
      this.mail,
      button(language.say("Copy"), copy),
      button(language.say("Save as a file"), save),
    );
  }

  show() {
    const { language } = this;
    const about = language.say(
      "Paint the times when you cannot teach, and those that you would rather avoid. A day's name paints all of it.",
    );
    const content = [
      el("h1", {}, language.say("When can you teach?")),
      hint(this.data.name),
      field(language.say("Who are you?"), this.who),
      card(language.say("Your week"), hint(about), this.painter.node),
      this.further.node,
      field(language.say("Anything else that the office should know"), this.note),
      this.sending,
      this.waiting,
    ];
    one(document, "#by-hand")?.replaceWith(el("main", { class: "wishes-page" }, content));
    this.showLecturer();
  }
}

/** @param {WishesData} data */
export function start(data) {
  new WishesPage(data).show();
}
