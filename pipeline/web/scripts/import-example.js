// The example: the fields of one class, and the cell that each of them stands in.
import { ask } from "./connection.js";
import { button, el, fill } from "./dom.js";
import { addressOn, lookUp } from "./import-addresses.js";
import { FURTHER_FIELDS, MAIN_FIELDS, nounOf } from "./import-fields.js";
import { capitalised } from "./words.js";

/** @import { Choices } from "./import-choices.js" */
/** @import { FileSheet } from "./import-sheet.js" */
/** @import { Example } from "./import-types.js" */

const HOW_TO_POINT =
  "Select text for a part of a cell. Shift-click adds a cell to the field before. Keys: arrows, Enter, and Space for a part.";
const HOW_TO_SKIP_THE_DAY = "If the day stands in the same cell as the time, press Skip.";

export class ExampleBar {
  node = el("div", { class: "example" });
  /** One class as Urnik has read it. It stands in until the user points. @type {Example} */
  guess = {};
  /** Why the examples cannot be followed. @type {string[]} */
  faults = [];
  /** What was read for a field, by its meaning and its address. @type {Record<string, string>} */
  texts = {};
  lastField = "";
  hasClasses = false; // in the last reading
  areAllShown = false;
  /** When the user is to go on in the sheet. @type {(address?: string) => void} */
  onPick = () => {};
  /** When answers about these columns are taken back. @type {(names: string[]) => void} */
  onOverruled = () => {};

  /**
   * @param {Choices} choices
   * @param {FileSheet[]} sheets
   */
  constructor(choices, sheets) {
    this.choices = choices;
    this.sheets = sheets;
  }

  get all() {
    const { examples } = this.choices.now;
    return examples.length ? examples : [this.guess];
  }

  get example() {
    return this.all[this.choices.now.inHand] ?? {};
  }

  get field() {
    return this.choices.now.field;
  }

  /** Whether the file is read with a time, and needs no cell for the day. */
  get isDayInTime() {
    return Boolean(this.guess.time && !this.guess.day && !this.guess.date && this.hasClasses);
  }

  /**
   * The next of the six that holds nothing. A start or a date will do for a time or a day.
   * @param {string} meaning
   * @param {Example} example
   */
  fieldAfter(meaning, example) {
    const main = Object.keys(MAIN_FIELDS);
    const later = main.includes(meaning) ? main.slice(main.indexOf(meaning) + 1) : [];
    /** @type {Example} */
    const held = { time: example.start, day: example.date, ...example };
    if (this.isDayInTime) held.day ||= held.time;
    return example.course ? (later.find((each) => !held[each]) ?? "") : "course";
  }

  /**
   * @param {Example} example To take the place of the one in hand.
   * @param {string} field The one to ask for next.
   */
  put(example, field, answers = this.choices.now.answers) {
    const examples = [...this.all];
    examples[this.choices.now.inHand] = example;
    this.choices.step({ examples, field, answers });
  }

  /**
   * An answer about a column counts for more than an example, so it must give way to a later click.
   * @param {string} meaning
   * @param {string} address
   */
  answersBeside(meaning, address) {
    const { sheet, cells } = lookUp(address, this.sheets);
    const state = (cells[0] && sheet.states.get(cells[0].key)) ?? "";
    const readAs = ["left", "unread"].includes(state) ? ["ignore"] : state.split(" ");
    const contrary = [meaning, ...readAs];
    const answers = { ...this.choices.now.answers };
    const keys = Object.keys(answers).filter(
      (key) => key.startsWith("column:") && contrary.includes(answers[key]),
    );
    for (const key of keys) delete answers[key];
    if (keys.length) this.onOverruled(keys.map((key) => key.slice("column:".length)));
    return answers;
  }

  /**
   * Whether a new course is that of another class, to which the other fields do not belong.
   * @param {string} address
   */
  isAnotherClass(address) {
    if (!this.example.course) return false;
    const [old, fresh] = [this.example.course, address].map((each) => lookUp(each, this.sheets));
    const [[before], [cell]] = [old.cells, fresh.cells];
    if (!before || !cell) return false;
    if (old.sheet !== fresh.sheet) return true;
    if (fresh.sheet.classes.has(cell.key)) return before.key !== cell.key;
    const isItsNextLine = before.left === cell.left && before.bottom + 1 === cell.top;
    return before.row !== cell.row && !isItsNextLine;
  }

  /**
   * @param {string} meaning
   * @param {string} address
   */
  point(meaning, address) {
    const isAnother = meaning === "course" && this.isAnotherClass(address);
    if (isAnother && this.choices.now.examples.length && Object.keys(this.example).length > 1) {
      this.addExample(address);
      return;
    }
    const example = { ...(isAnother ? {} : this.example), [meaning]: address };
    this.lastField = meaning;
    this.put(example, this.fieldAfter(meaning, example), this.answersBeside(meaning, address));
  }

  /**
   * Which class a marked cell belongs to is known only to the reading, so the server is asked.
   * @param {string} meaning
   * @param {string} address That of the part.
   */
  async pointAtPart(meaning, address) {
    const { choices, example, field } = this;
    const { sheet, cells } = lookUp(address, this.sheets);
    const isElsewhere = sheet.classes.has(cells[0].key) && this.isAnotherClass(address);
    if (!example.course || (field && !isElsewhere)) {
      this.point(meaning, address);
      return;
    }
    const marked = await ask("api/import/mark", { ...choices.values, example, meaning, address });
    const examples = [...choices.now.examples];
    const inHand = marked.isAnother ? examples.length : choices.now.inHand;
    examples[inHand] = marked.example;
    const isBare = Object.keys(marked.example).length === 1;
    const next = field || isBare ? this.fieldAfter(meaning, marked.example) : "";
    this.lastField = meaning;
    choices.step({ examples, inHand, field: next });
  }

  /**
   * Gives the field that was pointed at last one more cell, such as a first name.
   * @param {FileSheet} sheet
   * @param {string} name The cell's. Several cells are taken whole.
   * @returns {boolean} Whether there is such a field.
   */
  extend(sheet, name) {
    const address = this.example[this.lastField];
    const held = address ? lookUp(address, this.sheets) : null;
    if (!held || held.sheet !== sheet || !held.cells.length) return false;
    const names = new Set([...held.cells.map((cell) => cell.name), name]);
    const longer = addressOn(sheet, [...names].join("+"));
    this.put({ ...this.example, [this.lastField]: longer }, this.field);
    return true;
  }

  /** @param {string} course The address of a class that was not found. */
  addExample(course) {
    const others = this.all.filter((example) => example.course);
    this.lastField = "course";
    this.choices.step({ examples: [...others, { course }], inHand: others.length, field: "day" });
    this.onPick();
  }

  startAfresh() {
    this.put({}, "course");
    this.onPick();
  }

  remove() {
    const examples = this.all.filter((example) => example !== this.example);
    this.choices.step({ examples, inHand: 0, field: "" });
    this.onPick();
  }

  clear() {
    const example = { ...this.example };
    delete example[this.field];
    this.put(example, this.fieldAfter(this.field, example));
    this.onPick();
  }

  /** @param {string} field Empty to stop pointing. */
  pick(field) {
    this.choices.set({ field });
    this.lastField = this.example[field] ? field : this.lastField;
    this.onPick(this.example[field]);
  }

  /** @param {number} inHand */
  turnTo(inHand) {
    this.choices.set({ inHand, field: "" });
    this.onPick(this.example.course);
  }

  /** What the user is to do now. */
  get prompt() {
    const { course } = this.example;
    if (this.field === "course") return "Click the course of any one class.";
    if (this.field) {
      const name = course ? `“${lookUp(course, this.sheets).text.split("\n")[0]}”` : "that class";
      return `Click the ${nounOf(this.field)} of ${name}.`;
    }
    if (this.choices.now.examples.length) return "Check what has lit up.";
    return course ? "Is something misread?" : "Show Urnik one class.";
  }

  /** @param {string} meaning */
  tile(meaning) {
    const address = this.example[meaning];
    const held = address ? lookUp(address, this.sheets) : null;
    const isPicked = meaning === this.field;
    const attributes = {
      id: `field-${meaning}`,
      "aria-pressed": String(isPicked),
      "aria-describedby": `held-${meaning}`,
    };
    const pick = () => this.pick(isPicked ? "" : meaning);
    const lacking = meaning === "day" && this.isDayInTime ? "with the time" : "none";
    const text = held ? (this.texts[`${meaning} ${address}`] ?? held.text) : lacking;
    const where = held && (held.cells.map((cell) => cell.name).join("+") || "sheet");
    return el(
      "div",
      { class: "tile", title: held?.text },
      button(capitalised(nounOf(meaning)), pick, attributes),
      el("small", {}, where),
      el("span", { id: `held-${meaning}`, class: !held && "none" }, text),
    );
  }

  titleRow() {
    const { choices, all } = this;
    const isGuess = !choices.now.examples.length;
    const title = isGuess && this.guess.course ? "One class, as it was read" : "Your example";
    const tabs = all.map((_, at) =>
      button(`Example ${at + 1}`, () => this.turnTo(at), {
        "aria-pressed": String(at === choices.now.inHand),
      }),
    );
    const toggle = () => {
      this.areAllShown = !this.areAllShown;
      this.onPick();
    };
    return el(
      "div",
      { class: "line" },
      el("h2", {}, all.length > 1 ? "Your examples" : title),
      all.length > 1 && tabs,
      el("span", { class: "gap" }),
      button("More fields", toggle, { "aria-expanded": String(this.areAllShown) }),
      button("Start afresh", () => this.startAfresh()),
      !isGuess && button("Remove this example", () => this.remove()),
    );
  }

  /** @param {FileSheet} sheet The one in view. */
  promptRow(sheet) {
    const { field, faults } = this;
    const asking = field === "day" ? HOW_TO_SKIP_THE_DAY : HOW_TO_POINT;
    const how = field ? asking : "Choose a field above, then click its cell in the sheet.";
    const takeName = () => {
      this.point(field, addressOn(sheet, ""));
      this.onPick();
    };
    const tools = [
      sheet.name && button("It is the sheet's name", takeName),
      this.example[field] && button("Clear", () => this.clear()),
      field !== "course" && button("Skip", () => this.pick(this.fieldAfter(field, this.example))),
      button("Done", () => this.pick("")),
    ];
    return el(
      "div",
      { class: field ? "prompt asking" : "prompt" },
      el("div", { class: "line" }, el("b", { class: "gap" }, this.prompt), field && tools),
      faults.length
        ? el("p", { class: "fault" }, faults.map(capitalised).join(" "))
        : el("p", { class: "hint" }, how),
    );
  }

  /** @param {FileSheet} sheet The one in view. */
  draw(sheet) {
    const further = Object.keys(FURTHER_FIELDS).filter(
      (meaning) => this.areAllShown || this.example[meaning] || meaning === this.field,
    );
    const meanings = new Set([
      ...Object.keys(MAIN_FIELDS),
      ...further,
      ...Object.keys(this.example),
    ]);
    const tiles = [...meanings].map((meaning) => this.tile(meaning));
    const fields = el("div", { class: "tiles", role: "group", "aria-label": "Fields" }, tiles);
    fill(this.node, this.titleRow(), fields, this.promptRow(sheet));
  }
}
