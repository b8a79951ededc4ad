// Putting a rule together as a sentence.
import { Completion } from "./completion.js";
import { dialog, field, hint } from "./controls.js";
import { button, el, fill, joined, select } from "./dom.js";
import { paintTimes } from "./painting.js";
import { capitalised } from "./words.js";

/** @import { App, Choice } from "./app-types.js" */
/** @import { Child } from "./dom.js" */
/** @typedef {Record<string, string>} Cells */
/** @typedef {{wish: string, breach: string, cells: string[], onPeople: boolean, ordered: boolean, tags: number}} Rule */
/** @typedef {{everyday: [string, Cells][], choices: Record<string, Choice[]>, rules: Record<string, Rule>}} Catalogue */

/** Whom a rule may be about: the words, the column, and its value if the words say it. @typedef {[string, string, string?]} Subject */
/** @type {Subject[]} */
const PEOPLE = [
  ["Every lecturer", "lecturers", "*"],
  ["Every group", "groups", "*"],
  ["The lecturers", "lecturers"],
  ["The groups", "groups"],
];
/** @type {Subject[]} */
const MEETINGS = [
  ["The meetings", "meetings"],
  ["Meetings of the type, course or tag", "tag"],
  ["The meetings of the lecturers", "lecturers"],
  ["The meetings of the groups", "groups"],
];
/** @type {Choice[]} */
const STRICTNESS = [
  ["", "It is never broken."],
  ["soft", "It may be broken, at a cost of"],
];

class RuleSentence {
  node = el("div", { class: "sentence" });
  /** The fields that are in the sentence now, by their column. @type {Record<string, () => string>} */
  values = {};

  /**
   * @param {App} app
   * @param {Catalogue} catalogue
   */
  constructor(app, catalogue) {
    this.app = app;
    this.catalogue = catalogue;
  }

  /**
   * @param {string} column
   * @param {string} value
   */
  idsField(column, value) {
    const ids = new Completion(`offered-${column}`);
    ids.choices = this.catalogue.choices[column];
    ids.isList = true;
    ids.insists = column !== "tag";
    Object.assign(ids.input, {
      value,
      required: true,
      ariaLabel: `Which ${column}`,
      placeholder: "type to choose; part them with ;",
    });
    ids.input.addEventListener("focus", () => ids.offer());
    this.values[column] = () => ids.input.value.trim();
    return ids.node;
  }

  /**
   * @param {string} column
   * @param {string} label
   * @param {string} value
   */
  numberField(column, label, value) {
    const input = el("input", {
      type: "number",
      min: 0,
      value,
      required: true,
      "aria-label": label,
    });
    this.values[column] = () => input.value;
    return input;
  }

  /** @param {boolean} required */
  timesField(required) {
    const input = el("input", {
      required,
      "aria-label": "When",
      placeholder: required ? "like Fri 14:00-18:00" : "any time",
    });
    const take = (/** @type {string} */ text) => {
      input.value = text;
    };
    this.values.when = () => input.value;
    const paint = () =>
      this.app.attempt(() => paintTimes(this.app, { title: "When", text: input.value }, take));
    return [input, " ", button("Paint…", paint)];
  }

  /**
   * @param {Rule} rule
   * @param {Cells} cells
   */
  subjectPart(rule, cells) {
    const subjects = rule.onPeople ? PEOPLE : MEETINGS.slice(0, rule.ordered ? 1 : undefined);
    const first = Math.max(
      0,
      subjects.findIndex(([, column]) => cells[column]),
    );
    const choice = select(
      { "aria-label": "About whom" },
      subjects.map(([words], index) => [index, words]),
      first,
    );
    const which = el("span", {});
    let chosen = "";
    const choose = () => {
      const [, column, all] = subjects[Number(choice.value)];
      delete this.values[chosen];
      chosen = column;
      this.values[column] = () => all ?? "";
      fill(
        which,
        !all && this.idsField(column, cells[column] === "*" ? "" : (cells[column] ?? "")),
      );
    };
    choice.addEventListener("change", choose);
    choose();
    return [choice, " ", which];
  }

  /**
   * @param {Rule} rule
   * @param {Cells} cells
   */
  wishPart(rule, cells) {
    /** @type {Record<string, () => Child>} */
    const blanks = {
      VALUE: () => this.numberField("value", "How many", cells.value ?? "1"),
      WHEN: () => this.timesField(true),
      ROOMS: () => this.idsField("rooms", ""),
    };
    const words = rule.wish.split(/(VALUE|WHEN|ROOMS)/).map((piece) => blanks[piece]?.() ?? piece);
    const mayNarrow = rule.cells.includes("when") && !rule.wish.includes("WHEN");
    return [words, mayNarrow && [", counting ", this.timesField(false)]];
  }

  /**
   * @param {Rule} rule
   * @param {Cells} cells
   */
  strictnessPart(rule, cells) {
    const choice = select({ "aria-label": "How strict" }, STRICTNESS, cells.penalty ? "soft" : "");
    const price = el("span", {});
    const choose = () => {
      delete this.values.penalty;
      fill(
        price,
        choice.value && [
          this.numberField("penalty", "Cost", cells.penalty ?? "2"),
          ` for ${rule.breach}.`,
        ],
      );
    };
    choice.addEventListener("change", choose);
    choose();
    return [choice, " ", price];
  }

  /** @param {Cells} cells Those to start from. */
  draw(cells) {
    const rule = this.catalogue.rules[cells.rule];
    this.values = { rule: () => cells.rule };
    const sentence = joined([this.subjectPart(rule, cells), this.wishPart(rule, cells)], " ");
    const needsTags = rule.tags === 2 && [" The two tags: ", this.idsField("tag", "")];
    fill(
      this.node,
      el("div", {}, sentence, ".", needsTags),
      el("div", {}, this.strictnessPart(rule, cells)),
    );
  }

  cells() {
    return Object.fromEntries(
      Object.entries(this.values).map(([column, value]) => [column, value()]),
    );
  }
}

/**
 * @param {App} app
 * @param {(cells: Cells) => unknown} take Gets the row for the rules table.
 */
export async function composeRule(app, take) {
  /** @type {Catalogue} */
  const catalogue = await app.call("rules");
  /** @type {[string, Cells][]} */
  const others = Object.entries(catalogue.rules).map(([rule, { wish, onPeople }]) => {
    const words = wish.replace(/VALUE|WHEN|ROOMS/g, "…");
    return [capitalised(`${onPeople ? "people" : "meetings"} ${words}`), { rule }];
  });
  const starts = [...catalogue.everyday, ...others];
  const options = starts.map(([words], index) => el("option", { value: index }, words));
  const count = catalogue.everyday.length;
  const wish = el(
    "select",
    {},
    el("optgroup", { label: "Everyday wishes" }, options.slice(0, count)),
    el("optgroup", { label: "All rules" }, options.slice(count)),
  );
  const sentence = new RuleSentence(app, catalogue);
  const choose = () => sentence.draw(starts[Number(wish.value)][1]);
  wish.addEventListener("change", choose);
  choose();
  const help = hint(
    "Urnik weighs this cost against all others. For scale, an idle slot in a group's day usually costs 1.",
  );
  dialog(
    "A new rule",
    [field("What do you want?", wish), sentence.node, help],
    "Add the rule",
    () => {
      setTimeout(() => take(sentence.cells())); // once the dialog has given the focus back
    },
  );
}
