// What can be done with one lesson: cancel it, move it, change its room, or find a substitute.
import { callout, crossTable, dialog, field, hint, row, tick } from "./controls.js";
import { button, el, fill, select } from "./dom.js";
import { clock, hoursOf, later, minutesOf } from "./term.js";
import { counted } from "./words.js";

/** @import { App } from "./app-types.js" */
/** @import { Child } from "./dom.js" */
/** @import { DatedLesson, Term } from "./term.js" */
/** @import { Timetable } from "./timetable.js" */
/** @typedef {[date: string, begins: number, room: string, clashes: number]} FreeTime */
/** @typedef {{rooms: string[], substitutes: {id: string, name: string, knows: boolean, isIn: boolean}[], times: FreeTime[], isHeld: boolean}} Options */

class LessonForm {
  body = el("div", {});
  /** What the chosen action makes of the lesson, or null while that is still open. @type {() => object | null} */
  wanted = () => null;

  /**
   * @param {Timetable} timetable
   * @param {Term} term
   * @param {DatedLesson} lesson
   * @param {Options} options
   */
  constructor(timetable, term, lesson, options) {
    this.timetable = timetable;
    this.term = term;
    this.lesson = lesson;
    this.options = options;
  }

  /** The lesson as it is now, on which a change builds. */
  get present() {
    const { date, begins, room, lecturers } = this.lesson.now;
    return { date, begins, room, lecturers };
  }

  /**
   * @param {object} change
   * @param {string} text
   */
  simply(change, text) {
    this.wanted = () => change;
    return hint(text);
  }

  roomPart() {
    const { rooms } = this.options;
    const noted = (/** @type {string} */ id) =>
      [id, this.timetable.weekOf("room", id)?.note].filter(Boolean).join(" · ");
    const choice = select(
      {},
      rooms.map((id) => [id, noted(id)]),
    );
    this.wanted = () => (rooms.length ? { ...this.present, room: choice.value } : null);
    return rooms.length
      ? field("These fit, and are free", choice)
      : hint("No other room that fits is free then.");
  }

  substitutePart() {
    const { substitutes } = this.options;
    const { lecturers } = this.lesson.now;
    /** @type {[string, string][]} */
    const free = substitutes.map(({ id, name, knows, isIn }) => [
      id,
      [name, knows && "teaches this course", isIn && "is in that day"].filter(Boolean).join(" · "),
    ]);
    const choice = select({}, free);
    const absent = select(
      {},
      lecturers.map((id) => [id, this.timetable.weekOf("lecturer", id)?.name ?? id]),
    );
    const team = () => [...lecturers.filter((id) => id !== absent.value), choice.value];
    this.wanted = () => (free.length ? { ...this.present, lecturers: team() } : null);
    if (!free.length) return hint("No other lecturer is free then.");
    return row(
      lecturers.length > 1 && field("In place of", absent),
      field("These are free", choice),
    );
  }

  /**
   * @param {FreeTime | undefined} time
   * @returns {Child}
   */
  timeCell(time) {
    if (!time) return el("td", {});
    const [date, begins, room, clashes] = time;
    const choose = () => {
      this.wanted = () => ({ ...this.present, date, begins, room });
    };
    const label = `${this.timetable.language.date(date)} ${clock(begins)} ${room}`;
    const radio = { type: "radio", name: "time", "aria-label": label, onchange: choose };
    const warning = clashes > 0 && el("small", {}, `${counted(clashes, "student")} clash`);
    return el("td", {}, tick([room || "free", warning], radio));
  }

  /** @param {string} first The first date of the week to show. */
  movePart(first) {
    const { term, timetable, options } = this;
    const { language, data, slots } = timetable;
    this.wanted = () => null;
    const dates = term.datesOf(first);
    const rows = data.times.slice(0, slots).map((start) => {
      const at = (/** @type {string} */ date) =>
        options.times.find((time) => time[0] === date && time[1] === minutesOf(start));
      return { head: start, cells: dates.map((date) => this.timeCell(at(date))) };
    });
    const heads = dates.map((date) => language.date(date));
    const turn = (/** @type {string} */ text, /** @type {number} */ days) => {
      const show = () => {
        fill(this.body, this.movePart(later(first, days)));
        this.body.querySelector("button:enabled")?.parentElement?.focus();
      };
      return button(text, show, { disabled: !term.weekWith(later(first, days)) });
    };
    const turning = row(
      turn("‹ Earlier", -7),
      turn("Later ›", 7),
      hint("Starts at which everybody and a room are free."),
    );
    turning.tabIndex = -1;
    return [turning, crossTable(heads, rows, { class: "free-times" })];
  }

  actions() {
    const { state, now } = this.lesson;
    /** @type {[string, () => Child, unknown][]} */
    const actions = [
      ["Move it", () => this.movePart(this.term.firstOfWeek(now.date)), true],
      [
        "Cancel it",
        () => this.simply({ cancelled: true }, "It stays in the calendars, marked as cancelled."),
        state !== "cancelled",
      ],
      ["Another room", () => this.roomPart(), now.room],
      ["A substitute", () => this.substitutePart(), true],
      [
        "Back as planned",
        () =>
          this.simply({}, "Its time, room and lecturers are those of the weekly timetable again."),
        state || this.options.isHeld,
      ],
    ];
    const choices = actions
      .filter(([, , applies]) => applies)
      .map(([label, part]) =>
        tick(label, { type: "radio", name: "action", onchange: () => fill(this.body, part()) }),
      );
    return el(
      "div",
      { class: "row actions", role: "radiogroup", "aria-label": "What to do" },
      choices,
    );
  }
}

/**
 * @param {App} app
 * @param {Timetable} timetable
 * @param {DatedLesson} lesson
 */
export async function changeLesson(app, timetable, lesson) {
  const { event, planned, now } = lesson;
  if (!timetable.term) return;
  const named = { uid: event.uid, planned };
  const form = new LessonForm(
    timetable,
    timetable.term,
    lesson,
    await app.call("term/options", { lesson: named }),
  );
  const note = el("input", { value: lesson.note, size: 50 });
  const people = now.lecturers.map((id) => timetable.weekOf("lecturer", id)?.name ?? id);
  const facts = [
    `${timetable.language.date(now.date)} ${hoursOf(now)}`,
    now.room,
    ...people,
    ...event.groups,
  ];
  const content = [
    hint(facts.filter(Boolean).join(" · ")),
    form.options.isHeld &&
      callout(
        "doubt",
        el(
          "p",
          {},
          "This lesson's time has passed. Save what really happened, and then confirm it under Publish, with “Correct the past”.",
        ),
      ),
    form.actions(),
    form.body,
    field("A note, for the office alone", note),
  ];
  dialog(event.course, content, "Save", async () => {
    const change = form.wanted();
    if (!change)
      throw new Error("First choose what should happen to it, and the new time, room or lecturer.");
    await app.change("term/change", { changes: [{ lesson: named, ...change, note: note.value }] });
    await app.draw();
  });
}
