// What was learned from the imported timetable, by topic, and then what no file shows.
import { heading, hint, row } from "./controls.js";
import { card } from "./dom.js";
import { HabitLines } from "./habit-lines.js";
import { newcomersCard } from "./habit-newcomers.js";
import { OpenQuestions } from "./habit-questions.js";
import { onwardButton } from "./steps.js";

/** @import { App } from "./app-types.js" */
/** @import { Act, Habits } from "./habit-types.js" */

/** Each topic's kinds of habit, with what many of them are called. @type {[string, Record<string, string>][]} */
const TOPICS = [
  ["Lecturers' days", { lecturerDays: "", lecturerShapes: "More about lecturers' days" }],
  ["Groups' days", { groupDays: "", groupShapes: "More about groups' days" }],
  [
    "Hours that stay free",
    { hours: "Everybody's hours", groupHours: "Groups' hours", lecturerHours: "Lecturers' hours" },
  ],
  ["When classes start", { starts: "Starts by the length of a class" }],
  ["Rooms", { rooms: "Kinds of room", roomHours: "Rooms that are not always to be had" }],
  ["The order within a course", { order: "Orders of types" }],
  ["Other habits", { other: "Other habits" }],
];
const ABOUT =
  "What Urnik has learned from your timetable, so that the next one is like it. All of it is kept unless you change it. A rule is never broken; a wish may be, at a cost in points, and Urnik looks for the timetable with the fewest. A few questions follow at the end.";

export class HabitsScreen {
  /** @type {Habits | undefined} */
  shown;
  turn = Promise.resolve();

  /** @param {App} app */
  constructor(app) {
    this.app = app;
    /** @type {Act} */
    const act = (route, values) => {
      // A change waits for the one before it, whose stamps it needs.
      this.turn = this.turn.then(() => app.attempt(() => this.change(route, values)));
      return this.turn;
    };
    this.act = act;
    this.lines = new HabitLines(app, act);
    this.questions = new OpenQuestions(app, act);
  }

  /**
   * @param {string} route
   * @param {(shown: Habits) => object} values
   */
  async change(route, values) {
    try {
      this.app.tell("");
      return this.shown && (await this.app.call(`habits/${route}`, values(this.shown)));
    } finally {
      await this.app.draw(); // also after a refusal, so that no control shows what is not so
    }
  }

  /** @param {Habits} shown */
  topicCards({ habits, stamps }) {
    const ofKind = (/** @type {string} */ kind) => habits.filter((each) => each.kind === kind);
    return TOPICS.map(([title, kinds]) => {
      const present = Object.entries(kinds).filter(([kind]) => ofKind(kind).length);
      const parts = present.map(([kind, name]) => this.lines.several(ofKind(kind), name, stamps));
      return parts.length > 0 && card(title, parts);
    });
  }

  async draw() {
    /** @type {Habits} */
    const shown = await this.app.call("habits");
    this.shown = shown;
    const cards = this.topicCards(shown).filter(Boolean);
    const answers = shown.habits.filter((habit) => habit.kind === "answers");
    const answered = answers.length > 0 && this.lines.several(answers, "", shown.stamps);
    const onward = () => onwardButton("Go on to Data", "data");
    return [
      heading("Habits", ABOUT, onward()),
      shown.newcomers && newcomersCard(shown.newcomers, this.act),
      cards.length ? cards : hint("The project has no learned habits."),
      await this.questions.draw(shown.questions, answered),
      row(onward()),
    ];
  }
}
