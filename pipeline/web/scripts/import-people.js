// The Import screen's card on which lecturers, groups and rooms are merged, split and told apart.
import { Completion } from "./completion.js";
import { dialog, field, folded, hint, row, tick } from "./controls.js";
import { all, button, card, el, fill, list, table } from "./dom.js";
import { capitalised, counted, figure, plain } from "./words.js";

/** @typedef {[key: string, value: string]} Answer */
/** @typedef {{noun: string, name: string, classes: number, courses: string[], key: string, answer: string}} Entry */
/** @typedef {{text: string, isDouble: boolean, yes: Answer, no: Answer}} Offer */
/** @typedef {{text: string, undo: Answer}} Change */

/**
 * @typedef {object} People
 * @property {Entry[]} entries
 * @property {Offer[]} offers
 * @property {Change[]} changes What the user's answers did.
 * @property {Change[]} respelt What was merged unasked.
 * @property {string} inCourses In an answer's key, this stands between a name and its courses.
 */

const FIRST_SHOWN = { offers: 5, names: 8 };

// The card is made anew after each answer, and these outlast that.
let wanted = "";
const shown = { ...FIRST_SHOWN };

class PeopleCard {
  // A control that gives an answer is gone after it, so the focus goes to one of these two.
  summary = el("p", { id: "people-summary", class: "hint", tabindex: -1 });
  search = el("input", { id: "people-search", type: "search", value: wanted });
  offers = el("div", {});
  names = el("div", {});

  /**
   * @param {People} people
   * @param {(key: string, value: string) => unknown} answer
   */
  constructor(people, answer) {
    this.people = people;
    this.answer = answer;
    this.search.addEventListener("input", () => {
      wanted = this.search.value;
      shown.names = FIRST_SHOWN.names;
      this.drawNames();
    });
  }

  /**
   * @param {string} text
   * @param {string} about
   * @param {Answer} given
   */
  answerButton(text, about, given, kind = "") {
    const give = () => {
      this.summary.focus({ preventScroll: true });
      this.answer(...given);
    };
    return button(text, give, { "aria-label": `${text}: ${about}`, class: kind });
  }

  drawOffers() {
    const { offers } = this.people;
    const lines = offers
      .slice(0, shown.offers)
      .map(({ text, isDouble, yes, no }) =>
        el(
          "div",
          { class: "question" },
          el("p", {}, `${text}.`),
          row(
            this.answerButton(isDouble ? "The same" : "Two people", text, yes),
            this.answerButton(isDouble ? "Not the same" : "One person", text, no),
          ),
        ),
      );
    const more = () => {
      shown.offers = Infinity;
      this.drawOffers();
      all(this.offers, ".question button:first-child")[lines.length].focus();
    };
    const rest = offers.length - lines.length;
    fill(this.offers, lines, rest > 0 && button(`Show ${figure(rest)} more to check`, more));
  }

  /** @param {Change[]} changes */
  changeList(changes) {
    return list(
      changes.map(({ text, undo }) => [`${text}. `, this.answerButton("Undo", text, undo, "link")]),
    );
  }

  /**
   * @param {string} title
   * @param {import("./dom.js").Child} content
   * @param {string} verb
   * @param {() => Answer} answerOf Throws if what was entered is no answer.
   */
  ask(title, content, verb, answerOf) {
    const node = dialog(title, content, verb, () => {
      const given = answerOf();
      node.close();
      this.search.focus({ preventScroll: true });
      this.answer(...given);
    });
  }

  /**
   * @param {Entry} entry
   * @param {string[]} typed
   * @returns {Answer}
   */
  replacing({ key, name, answer }, typed) {
    // An earlier split of this name may have left others beside it, who stay.
    const before = answer.split(";").includes(name) ? answer.split(";") : [name];
    return [key, before.flatMap((each) => (each === name ? typed : each)).join(";")];
  }

  /** @param {Entry} entry */
  merge(entry) {
    const completion = new Completion("people-names");
    completion.choices = this.people.entries
      .filter((each) => each.noun === entry.noun && each !== entry)
      .map((each) => [each.name, ""]);
    const help = `Another ${entry.noun} of the file, to make the two one, or a new name.`;
    const content = el(
      "div",
      { class: "with-offers" },
      field("It is", el("div", {}, completion.node), help),
    );
    this.ask(`Merge or rename ${entry.name}`, content, "Merge or rename", () => {
      const name = completion.input.value.trim();
      if (!name) throw new Error("Type a name.");
      return this.replacing(entry, [name]);
    });
  }

  /** @param {Entry} entry */
  split(entry) {
    const area = el("textarea", { rows: 4 }, entry.name);
    const content = field("One name on each line", area, "Each gets all of these classes.");
    this.ask(`Split ${entry.name}`, content, "Split", () => {
      const lines = area.value.split(/[\n;]/).map((line) => line.trim());
      const names = lines.filter(Boolean);
      if (names.length < 2) throw new Error("Put two or more names on lines of their own.");
      return this.replacing(entry, names);
    });
  }

  /** @param {Entry} entry */
  tellApart({ noun, name, key, courses }) {
    const ticks = courses.map((course) => tick(course, {}));
    let number = 2;
    while (this.people.entries.some((each) => each.name === `${name} (${number})`)) number += 1;
    const other = el("input", { value: `${name} (${number})` });
    const content = [
      el("fieldset", {}, el("legend", {}, `Which courses are another ${noun}'s?`), ticks),
      field("The other's name", other),
    ];
    this.ask(`Tell ${name} apart from a namesake`, content, "Tell apart", () => {
      const chosen = courses.filter((_, at) => ticks[at].querySelector(":checked"));
      const typed = other.value.trim();
      if (!chosen.length) throw new Error("Tick at least one course.");
      if (!typed || typed === name) throw new Error("Give the other a name of their own.");
      return [key + this.people.inCourses + chosen.join(";"), typed];
    });
  }

  /** @param {Entry} entry */
  tools(entry) {
    const tool = (/** @type {string} */ text, /** @type {() => void} */ open) =>
      button(text, open, { class: "link", "aria-label": `${text}: ${entry.noun} ${entry.name}` });
    return el(
      "div",
      { class: "name-tools" },
      tool("Merge or rename", () => this.merge(entry)),
      tool("Split", () => this.split(entry)),
      entry.courses.length > 1 && tool("Tell apart", () => this.tellApart(entry)),
    );
  }

  drawNames() {
    const words = plain(wanted).split(/\s+/);
    const found = this.people.entries.filter(({ noun, name }) =>
      words.every((word) => plain(name).includes(word) || noun === word),
    );
    const rows = found
      .slice(0, shown.names)
      .map((entry) => [
        [el("b", {}, entry.name), this.tools(entry)],
        capitalised(entry.noun),
        entry.classes,
      ]);
    const more = () => {
      shown.names *= 5;
      this.drawNames();
      all(this.names, ".name-tools button:first-child")[rows.length].focus();
    };
    fill(
      this.names,
      rows.length ? table(["Name", "Kind", "Classes"], rows) : hint("No name is like that."),
      found.length > rows.length &&
        row(button(`Show more of ${counted(found.length, "name")}`, more)),
    );
  }

  draw() {
    const { offers, changes, respelt } = this.people;
    this.summary.textContent = offers.length
      ? `${counted(offers.length, "name")} to check. Nothing changes until you choose.`
      : "No name looks like another. You can still merge, split or tell apart any of them.";
    this.drawOffers();
    this.drawNames();
    const unasked = `${counted(respelt.length, "spelling")} tidied by Urnik`;
    return card(
      "Lecturers, groups and rooms",
      this.summary,
      this.offers,
      changes.length > 0 && this.changeList(changes),
      respelt.length > 0 && folded(unasked, this.changeList(respelt)),
      field("Find a name", this.search),
      this.names,
    );
  }
}

/**
 * @param {People} people
 * @param {(key: string, value: string) => unknown} answer Sets one, or with "" takes it back.
 */
export function peopleCard(people, answer) {
  const isEmpty = people.entries.length + people.changes.length === 0;
  return isEmpty ? null : new PeopleCard(people, answer).draw();
}
