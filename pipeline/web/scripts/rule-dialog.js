// Putting a rule together as a sentence.
import { Completion } from "./completion.js";
import { dialog, field, hint } from "./controls.js";
import { button, el, fill, joined, select } from "./dom.js";
import { paintTimes } from "./painting.js";
import { capitalised, ruleName } from "./words.js";

/** @import { App, Choice } from "./app-types.js" */
/** @typedef {Record<string, string>} Cells */
/** @typedef {{wish: string, title: string, countsSlots: boolean, breach: string, remark: string, cells: string[], onPeople: boolean, ordered: boolean, tags: number, takesMoreTags: boolean}} Rule */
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
  ["All meetings", "meetings", ""],
];
/** For a row that chooses in several ways at once. @type {Readonly<Record<string, string>>} */
const NARROWING = {
  lecturers: "Of the lecturers:",
  groups: "Of the groups:",
  tag: "Only of the type, course or tag:",
};
/** @type {Readonly<Record<string, string>>} */
const ALSO = { lecturers: "And the lecturers:", groups: "And the groups:" };
/** @type {Choice[]} */
const STRICTNESS = [
  ["", "It is never broken."],
  ["soft", "It may be broken, at a cost of"],
];
const ABOUT_THE_COST =
  "Urnik weighs this cost against all others. For scale, an idle slot in a group's day usually costs 1.";
const ABOUT_NEVER = "If no timetable can keep it, Urnik makes none, and says why.";

class RuleSentence {
  node = el("div", { class: "sentence" });
  verb = el("span", {}); // it follows how strict the rule is, as the help does
  help = el("div", {});
  /** The fields that are in the sentence now, by their column. @type {Record<string, () => string>} */
  values = {};

  /**
   * @param {App} app
   * @param {Catalogue} catalogue
   * @param {boolean} isWritten Whether the rule is in the table, where naming nobody means all meetings.
   */
  constructor(app, catalogue, isWritten) {
    this.isWritten = isWritten;
    this.app = app;
    this.catalogue = catalogue;
  }

  /**
   * @param {string} column
   * @param {string} value
   * @param {boolean} required
   */
  idsField(column, value, required = true) {
    const ids = new Completion(`offered-${column}`);
    ids.choices = this.catalogue.choices[column];
    ids.isList = true;
    Object.assign(ids.input, {
      value,
      required,
      ariaLabel: `Which ${column}`,
      placeholder: "ids, parted by ;",
    });
    ids.input.addEventListener("focus", () => ids.offer());
    this.values[column] = () => ids.input.value.trim();
    return ids.node;
  }

  /**
   * A field for each tag, in their order.
   * @param {string} value
   */
  orderField(value) {
    /** @type {HTMLInputElement[]} */
    const inputs = [];
    const node = el("span", { class: "order" });
    const add = (/** @type {string} */ tag) => {
      const place = inputs.length + 1;
      const tags = new Completion(`offered-tag-${place}`);
      tags.choices = this.catalogue.choices.tag;
      Object.assign(tags.input, { value: tag, required: place <= 2, ariaLabel: `Type ${place}` });
      tags.input.addEventListener("focus", () => tags.offer());
      node.append(place > 1 ? " before " : "", tags.node);
      inputs.push(tags.input);
      return tags.input;
    };
    const [first = "", second = "", ...more] = value.split(value.includes(";") ? ";" : ",");
    for (const tag of [first, second, ...more]) add(tag.trim());
    this.values.tag = () =>
      inputs
        .map((input) => input.value.trim())
        .filter(Boolean)
        .join(";");
    return [node, " ", button("+", () => add("").focus(), { "aria-label": "A further type" })];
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

  /**
   * How long so many slots are, which follows their field.
   * @param {HTMLInputElement} input
   */
  lengthOf(input) {
    const node = el("span", {});
    const say = async () => {
      const slots = input.valueAsNumber;
      const isWhole = Number.isSafeInteger(slots) && slots > 0;
      const text = isWhole && (await this.app.call("rules/length", { slots })).text;
      if (Object.is(slots, input.valueAsNumber)) fill(node, text && ` (${text})`);
    };
    input.addEventListener("input", () => this.app.attempt(say));
    this.app.attempt(say);
    return node;
  }

  /**
   * @param {boolean} required
   * @param {string} value
   */
  timesField(required, value) {
    const input = el("input", {
      value,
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
   * A row may choose in several ways at once. Those beside its subject get lines of their own.
   * @param {Rule} rule
   * @param {Cells} cells
   * @param {HTMLElement} further Takes those lines.
   */
  subjectPart(rule, cells, further) {
    const ofMeetings = MEETINGS.filter(([, column]) => column !== "tag" || rule.tags === 1);
    const subjects = rule.onPeople ? PEOPLE : ofMeetings.slice(0, rule.ordered ? 1 : undefined);
    const mayBeAll = this.isWritten || rule.takesMoreTags;
    const fits = (/** @type {Subject} */ [, column, all]) =>
      all === undefined ? cells[column] : (cells[column] ?? "") === all;
    const start = subjects.find((each) => fits(each) && (each[2] !== "" || mayBeAll));
    const first = start ?? subjects[0];
    const beside = Object.keys(NARROWING).filter(
      (column) => cells[column] && column !== first[1] && !(column === "tag" && rule.tags === 2),
    );
    const offered = subjects.filter(([, column]) => !beside.includes(column));
    const choice = select(
      { "aria-label": "About whom" },
      offered.map(([words], index) => [index, words]),
      offered.indexOf(first),
    );
    const which = el("span", {});
    let chosen = "";
    const choose = () => {
      const [, column, all] = offered[Number(choice.value)];
      delete this.values[chosen];
      chosen = column;
      this.values[column] = () => all ?? "";
      const typed = rule.onPeople && cells[column] === "*" ? "" : cells[column];
      fill(which, all === undefined && this.idsField(column, typed ?? ""));
    };
    choice.addEventListener("change", choose);
    choose();
    const line = (/** @type {string} */ column) =>
      el(
        "div",
        {},
        (rule.onPeople && ALSO[column]) || NARROWING[column],
        " ",
        this.idsField(column, cells[column], false),
      );
    fill(further, beside.map(line));
    return [choice, " ", which];
  }

  /**
   * @param {Rule} rule
   * @param {Cells} cells
   */
  wishPart(rule, cells) {
    const amount = (/** @type {string} */ unit) => {
      const input = this.numberField("value", "How many", cells.value ?? "1");
      return [input, unit, rule.countsSlots && this.lengthOf(input)];
    };
    const blank = (/** @type {string} */ piece) => {
      if (piece.startsWith("VALUE")) return amount(piece.slice("VALUE".length));
      if (piece === "WHEN") return this.timesField(true, cells.when ?? "");
      if (piece === "TAGS") return this.orderField(cells.tag ?? "");
      return piece === "ROOMS" ? this.idsField("rooms", cells.rooms ?? "") : piece;
    };
    const words = rule.wish
      .replace(/^\w+/, "")
      .split(/(VALUE \w+|WHEN|ROOMS|TAGS)/)
      .map(blank);
    const mayNarrow = rule.cells.includes("when") && !rule.wish.includes("WHEN");
    return [
      this.verb,
      words,
      mayNarrow && [", counting ", this.timesField(false, cells.when ?? "")],
    ];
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
      fill(this.verb, choice.value ? "should" : rule.wish.split(" ")[0]);
      fill(
        this.help,
        rule.remark && hint(rule.remark),
        hint(choice.value ? ABOUT_THE_COST : ABOUT_NEVER),
      );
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
    const further = el("div", {});
    const parts = [this.subjectPart(rule, cells, further), this.wishPart(rule, cells)];
    const needsTags = rule.tags === 2 &&
      !rule.takesMoreTags && [" The two tags: ", this.idsField("tag", cells.tag ?? "")];
    fill(
      this.node,
      el("div", {}, joined(parts, " "), ".", needsTags),
      further,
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
 * @param {Cells} [written] The row of a rule that is to be changed.
 */
export async function composeRule(app, take, written) {
  /** @type {Catalogue} */
  const catalogue = await app.call("rules");
  const everyday = written ? [] : catalogue.everyday;
  /** @type {[string, Cells][]} */
  const others = Object.entries(catalogue.rules).map(([rule, { title, onPeople }]) => {
    const words = title.replace(/VALUE|WHEN|ROOMS|TAGS/g, "…");
    return [capitalised(`${onPeople ? "people" : "meetings"} ${words}`), { rule }];
  });
  const starts = [...everyday, ...others];
  const name = written && ruleName(written.rule);
  const first = written ? starts.findIndex(([, { rule }]) => rule === name) : 0;
  const options = starts.map(([words], index) =>
    el("option", { value: index, selected: index === first }, words),
  );
  const wish = el(
    "select",
    {},
    !written && el("optgroup", { label: "Everyday wishes" }, options.slice(0, everyday.length)),
    el("optgroup", { label: "All rules" }, options.slice(everyday.length)),
  );
  const sentence = new RuleSentence(app, catalogue, Boolean(written));
  const choose = (/** @type {Cells | undefined} */ kept) =>
    sentence.draw({ ...kept, ...starts[Number(wish.value)][1] });
  wish.addEventListener("change", () => choose(written && sentence.cells()));
  choose(written);
  const [title, verb] = written ? ["A rule", "Change the rule"] : ["A new rule", "Add the rule"];
  const node = dialog(
    title,
    [field("What do you want?", wish), sentence.node, sentence.help],
    verb,
    async () => {
      const cells = sentence.cells();
      await app.call("rules/check", { cells });
      if (node.open) setTimeout(() => take(cells)); // once the dialog has given the focus back
    },
  );
}
