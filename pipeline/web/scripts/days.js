// What each day of a grid holds: in the usual week, or on the dates of one week of the term.
import { clock, hoursOf, minutesOf, weekdayOf } from "./term.js";

/** @import { DatedLesson, Term } from "./term.js" */
/** @import { Timetable } from "./timetable.js" */
/** @import { Away, Block, Week } from "./types.js" */

/**
 * A block as it is drawn. On a date it has a `lesson`, and else its `index` among the blocks.
 * @typedef {Block & {index: number, hours: string, lane: number, lanes: number, lesson?: DatedLesson}} Shown
 */
/** @typedef {{start: number, length: number, text: string, hours: string, kind: string, lane?: number, lanes?: number}} Shade */
/** @typedef {{title: string, date?: string, remark?: string, isToday?: boolean, blocks: Shown[], shades: Shade[]}} Day */

/**
 * @param {Timetable} timetable
 * @param {Away} away
 * @returns {Shade}
 */
function shadeOf({ language, data }, [, start, length, name, , turn]) {
  const { times, ends } = data;
  const what = name ? language.say(name) : language.say("Unavailable");
  return {
    start,
    length,
    text: turn ? `${what} · ${turn}` : what,
    hours: `${times[start]}–${ends[start + length]}`,
    kind: name ? "reserved" : "",
  };
}

/**
 * @param {Timetable} timetable
 * @param {Week} week
 * @returns {Day[]}
 */
function usualDays(timetable, week) {
  const { data, language, term } = timetable;
  const fromWhen = (/** @type {Block} */ { since }) =>
    term &&
    since &&
    since > term.today &&
    language.say("From {date}", { date: language.date(since) });
  const untilWhen = (/** @type {Block} */ { until }) =>
    until && language.say("Only until {date}", { date: language.date(until) });
  const blocks = week.blocks
    .map((index) => ({ ...data.blocks[index], index, lane: 0, lanes: 1 }))
    .filter((block) => timetable.isShown(block.weeks))
    .map((block) => ({
      ...block,
      hours: block.hours ?? timetable.hours(block.start, block.length),
      turn: [block.turn, fromWhen(block), untilWhen(block)].filter(Boolean).join(" · "),
    }));
  return timetable.days.map((title, day) => ({
    title,
    blocks: blocks.filter((block) => block.day === day),
    shades: week.away
      .filter(([on, , , , weeks]) => on === day && timetable.isShown(weeks))
      .map((away) => shadeOf(timetable, away)),
  }));
}

/**
 * Clock times as slots, with a fraction where they are off the bells.
 * @param {Timetable} timetable
 * @param {{begins: number, ends: number}} hours
 */
function inSlots({ data, slots }, { begins, ends }) {
  const reached = (/** @type {number} */ minute) => {
    let passed = 0;
    for (let slot = 0; slot < slots; slot += 1) {
      const [from, to] = [minutesOf(data.times[slot]), minutesOf(data.ends[slot + 1])];
      passed += Math.max(0, Math.min(1, (minute - from) / (to - from)));
    }
    return passed;
  };
  const length = Math.max(0.5, reached(ends) - reached(begins)); // so that it shows at all
  return { start: Math.min(reached(begins), slots - length), length };
}

/**
 * How a lesson differs from the plan.
 * @param {Timetable} timetable
 * @param {DatedLesson} lesson
 */
function remarkOn({ language }, { event, planned, now, state }) {
  if (state !== "changed") return state && language.say("Cancelled");
  const remarks = [
    (now.date !== planned || now.begins !== event.begins) &&
      language.say("Moved from {when}", {
        when: `${language.date(planned)} ${clock(event.begins)}`,
      }),
    now.room !== event.room && language.say("Another room"),
    String(now.lecturers) !== String(event.lecturers) && language.say("Substitute"),
  ];
  return remarks.filter(Boolean).join(" · ");
}

/**
 * @param {Timetable} timetable
 * @param {DatedLesson} lesson
 * @returns {Shown}
 */
function shownLesson(timetable, lesson) {
  const { event, now } = lesson;
  const place = { ...inSlots(timetable, now), day: 0, lane: 0, lanes: 1, index: -1 };
  return {
    ...event,
    ...now,
    ...place,
    lesson,
    weeks: [],
    hours: hoursOf(now),
    turn: remarkOn(timetable, lesson),
  };
}

/**
 * @param {Timetable} timetable
 * @param {Term} term
 * @param {string} date
 */
function remarkOnDate({ days, language }, term, date) {
  const { taught, first, last, weekdays } = term.data;
  const isInTerm = first <= date && date <= last;
  if (!taught[date]) return isInTerm ? language.say("Holiday") : language.say("No teaching");
  const [day] = taught[date];
  return weekdays[day] === weekdayOf(date)
    ? ""
    : language.say("Taught as {day}", { day: days[day] });
}

/**
 * @param {Timetable} timetable
 * @param {Term} term
 * @param {Week} week
 * @param {string} date
 * @returns {Day}
 */
function datedDay(timetable, term, week, date) {
  const { language } = timetable;
  const gridsOn = week.gridsOn ?? (() => [`${week.role}/${week.id}`]);
  const grids = gridsOn(date);
  const weekly = term.awayOn(week.away, date);
  const booked = term.bookingsOn(grids, date).map((booking) => {
    const hours =
      booking.ends - booking.begins < 24 * 60 ? hoursOf(booking) : language.say("all day");
    const rooms = week.role === "room" ? [] : booking.rooms;
    return {
      ...inSlots(timetable, booking),
      text: [language.say(booking.name), ...rooms].join(" · "),
      hours,
      kind: "reserved booked",
    };
  });
  const moved = term.movedFrom(grids, date).map(({ event, now }) => {
    const text = language.say("{course} moves to {when}", {
      course: event.course,
      when: `${language.date(now.date)} ${clock(now.begins)}`,
    });
    return { ...inSlots(timetable, event), text, hours: hoursOf(event), kind: "moved" };
  });
  return {
    title: language.date(date),
    date,
    remark: remarkOnDate(timetable, term, date),
    isToday: date === term.today,
    blocks: term.lessonsOn(gridsOn, date).map((lesson) => shownLesson(timetable, lesson)),
    shades: [...weekly.map((away) => shadeOf(timetable, away)), ...booked, ...moved],
  };
}

/**
 * @param {Timetable} timetable
 * @param {Week} week
 */
export function daysOf(timetable, week) {
  const { term, shownDate } = timetable;
  if (!term || !shownDate) return usualDays(timetable, week);
  return term.datesOf(shownDate).map((date) => datedDay(timetable, term, week, date));
}
