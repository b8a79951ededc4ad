// Habits as lines: the evidence, what each asks, and the ways to change it.
import { folded, hint, row } from "./controls.js";
import { addressOfPlace } from "./data-screen.js";
import { button, el, list } from "./dom.js";
import { paintTimes } from "./painting.js";
import { composeRule } from "./rule-dialog.js";
import { capitalised, counted } from "./words.js";

/** @import { App } from "./app-types.js" */
/** @import { Child } from "./dom.js" */
/** @import { Act, Habit } from "./habit-types.js" */
/** @typedef {Record<string, string>} Stamps */

const MOST_UNFOLDED = 2;

/** @param {string} text */
export function asSentence(text) {
  return capitalised(/[.!?]$/.test(text) ? text : `${text}.`);
}

/** @param {Habit} habit */
function keyOf({ table, row: number }) {
  return `${table}-${number}`;
}

/**
 * A wish for as few as possible cannot become a rule.
 * @param {Habit} habit
 */
function canHarden({ isHard, value }) {
  return isHard === false && value !== 0;
}

export class HabitLines {
  /** The folds that are open, which stay so when the screen is drawn anew. */
  opened = new Set();

  /**
   * @param {App} app
   * @param {Act} act
   */
  constructor(app, act) {
    this.app = app;
    this.act = act;
  }

  /**
   * @param {string} key
   * @param {string} summary
   * @param {Child} content
   */
  fold(key, summary, content) {
    const node = folded(summary, content, { open: this.opened.has(key) });
    node.addEventListener("toggle", () => this.opened[node.open ? "add" : "delete"](key));
    return node;
  }

  /**
   * @param {"soften" | "harden" | "drop"} route
   * @param {Habit[]} habits Of one table.
   */
  actOn(route, habits) {
    const rows = habits.map((habit) => habit.row);
    const which = route === "harden" ? { rows } : { rows, table: habits[0].table };
    return this.act(route, ({ stamps }) => ({ stamps, ...which }));
  }

  /** @param {Habit} habit */
  numberField(habit) {
    const id = `${keyOf(habit)}-value`;
    const input = el("input", { id, type: "number", min: 0, value: habit.value, required: true });
    input.addEventListener("change", () => {
      if (!input.reportValidity()) return;
      const [number, value] = [habit.row, String(input.valueAsNumber)];
      if (!habit.cells) return this.act("waiver", ({ stamps }) => ({ stamps, row: number, value }));
      return this.act("rule", ({ stamps, habits }) => {
        const { cells } = habits.find((each) => keyOf(each) === keyOf(habit)) ?? habit;
        return { stamps, row: number, cells: { ...cells, value } };
      });
    });
    return el("label", {}, input, ` ${habit.unit}s`);
  }

  /**
   * @param {Habit} habit
   * @param {Stamps} stamps As they were when the dialog opened.
   */
  openDialog({ row: number, cells, available = "" }, stamps) {
    const take = (/** @type {string} */ route, /** @type {object} */ values) =>
      this.act(route, () => ({ stamps, row: number, ...values }));
    if (cells) return composeRule(this.app, (changed) => take("rule", { cells: changed }), cells);
    const times = { title: "When the room can be used", text: available, wholly: true };
    return paintTimes(this.app, times, (text) => take("room", { available: text }));
  }

  /**
   * @param {Habit} habit
   * @param {Stamps} stamps
   */
  tools(habit, stamps) {
    const { table, row: number = 0, isHard } = habit;
    if (!table) return null;
    const key = keyOf(habit);
    const about = (/** @type {string} */ name) => ({ id: `${key}-${name}`, class: "link" });
    const change = () => this.app.attempt(() => this.openDialog(habit, stamps));
    const turn = () => this.actOn(isHard ? "soften" : "harden", [habit]);
    const isReadable = isHard !== undefined;
    const place = addressOfPlace({ table, row: number, column: "" });
    return el(
      "div",
      { class: "tools", role: "group", "aria-labelledby": key },
      habit.unit && this.numberField(habit),
      isReadable && button("Change…", change, about("change")),
      (isHard || canHarden(habit)) &&
        button(isHard ? "Soften" : "Make it a rule", turn, about("strictness")),
      !isReadable && !habit.unit && el("a", { href: place }, "Show the row"),
      button("Drop", () => this.actOn("drop", [habit]), about("drop")),
    );
  }

  /**
   * @param {Habit} habit
   * @param {Stamps} stamps
   * @returns {HTMLElement}
   */
  line(habit, stamps) {
    const { asks, evidence, isHard, remark, broken, meetings = [], exceptions = [] } = habit;
    const key = keyOf(habit);
    const strictness = isHard !== undefined && [
      el("b", { class: "badge" }, isHard ? "rule" : "wish"),
      " ",
    ];
    const words = el(
      "div",
      {},
      evidence && el("p", { class: "evidence" }, asSentence(evidence)),
      el("p", { id: habit.table && key }, strictness, asSentence(asks)),
      remark && hint(asSentence(remark)),
      broken && el("p", { class: "fault", role: "alert" }, asSentence(broken)),
    );
    const excepted = exceptions.map((exception) => this.line(exception, stamps));
    const exceptionsPart =
      excepted.length > MOST_UNFOLDED
        ? this.fold(`${key}-exceptions`, counted(excepted.length, "exception"), excepted)
        : excepted.length > 0 && [hint("Except:"), excepted];
    const meetingsPart =
      meetings.length > 0 && this.fold(`${key}-meetings`, "Which meetings", list(meetings));
    const more =
      (exceptionsPart || meetingsPart) &&
      el("div", { class: "more" }, meetingsPart, exceptionsPart);
    return el("div", { class: "habit" }, words, this.tools(habit, stamps), more);
  }

  /**
   * The buttons for a whole fold.
   * @param {Habit[]} habits
   */
  toolsForAll(habits) {
    const [{ kind, table }] = habits;
    if (habits.some((habit) => habit.table !== table)) return null;
    const hard = habits.filter((habit) => habit.isHard);
    const soft = habits.filter(canHarden);
    const id = `${kind}-strictness`;
    const turn = hard.length
      ? button("Soften all", () => this.actOn("soften", hard), { id })
      : soft.length > 0 && button("Make them rules", () => this.actOn("harden", soft), { id });
    return row(
      turn,
      button("Drop all", () => this.actOn("drop", habits), { id: `${kind}-drop` }),
    );
  }

  /**
   * @param {Habit[]} habits Of one kind.
   * @param {string} name Of their fold. Without one, they are never folded.
   * @param {Stamps} stamps
   */
  several(habits, name, stamps) {
    const lines = habits.map((habit) => this.line(habit, stamps));
    if (!name || habits.length <= MOST_UNFOLDED) return lines;
    const count = (/** @type {(habit: Habit) => unknown} */ test) => habits.filter(test).length;
    const [rules, wishes] = [true, false].map((hard) => count(({ isHard }) => isHard === hard));
    const broken = count((habit) => habit.broken);
    const counts = [
      wishes && `${wishes} ${wishes === 1 ? "wish" : "wishes"}`,
      rules && counted(rules, "rule"),
      broken && `${broken} broken`,
    ];
    const summary = [name, counts.filter(Boolean).join(", ")].filter(Boolean).join(": ");
    const fold = this.fold(name, summary, [this.toolsForAll(habits), lines]);
    // A rule binds the most, so one of those stays in sight.
    const { evidence, isHard } = habits.find((habit) => habit.isHard) ?? habits[0];
    const like = isHard ? "One of the rules" : "Like";
    const example = evidence && hint(`${like}: ${asSentence(evidence)}`);
    return el("div", { class: "many" }, fold, example);
  }
}
