// A student's own calendar, made in the browser, since no file is published for any student.

/** @import { DatedLesson, Term } from "./term.js" */
/** @import { Timetable } from "./timetable.js" */
/** @typedef {{uid: string, date: string, begins: number, ends: number, title: string, where: string, about?: string, isCancelled?: boolean}} Entry */

const MINUTE_MS = 60_000;
const LINE_LETTERS = 18; // of up to four bytes, so that no line has more than 75

/**
 * A time on the faculty's clocks, in UTC.
 * @param {string} date
 * @param {number} minutes
 * @param {string} timeZone
 */
function instant(date, minutes, timeZone) {
  const wanted = Date.parse(date) + minutes * MINUTE_MS;
  const onClocks = (/** @type {number} */ time) =>
    Date.parse(`${new Date(time).toLocaleString("sv", { timeZone }).replace(" ", "T")}Z`);
  const guess = wanted - (onClocks(wanted) - wanted);
  return new Date(guess - (onClocks(guess) - wanted));
}

/** @param {Date} time */
function stamp(time) {
  return time.toISOString().replace(/[-:]|\.\d+/g, "");
}

/**
 * @param {string} name
 * @param {string} text
 */
function textLine(name, text) {
  const escaped = text.replace(/[\\;,]/g, "\\$&").replace(/[\r\n]+/g, "\\n");
  const pieces = escaped.match(new RegExp(`.{1,${LINE_LETTERS}}`, "gsu")) ?? [];
  const isShort = new Blob([name, escaped]).size < 75;
  return `${name}:${isShort ? escaped : ["", ...pieces].join("\r\n ")}`;
}

/**
 * @param {Term} term
 * @param {Entry} entry
 */
function linesOf({ data }, { uid, date, begins, ends, title, where, about, isCancelled }) {
  return [
    "BEGIN:VEVENT",
    textLine("UID", uid),
    `DTSTAMP:${stamp(new Date())}`,
    `SEQUENCE:${data.sequence}`,
    `DTSTART:${stamp(instant(date, begins, data.timezone))}`,
    `DTEND:${stamp(instant(date, ends, data.timezone))}`,
    // Not every calendar program shows the status.
    textLine("SUMMARY", isCancelled ? `Cancelled: ${title}` : title),
    ...(about ? [textLine("DESCRIPTION", about)] : []),
    textLine("LOCATION", where),
    `STATUS:${isCancelled ? "CANCELLED" : "CONFIRMED"}`,
    "END:VEVENT",
  ];
}

/**
 * @param {Timetable} timetable
 * @param {DatedLesson} lesson
 * @returns {Entry}
 */
function entryOf(timetable, { event, planned, now, state }) {
  const names = now.lecturers.map((id) => timetable.weekOf("lecturer", id)?.name ?? id);
  return {
    ...now,
    uid: `${planned}-${event.uid}`,
    title: `${event.course} (${event.type})`,
    where: now.room || event.where,
    about: names.join(", "),
    isCancelled: state === "cancelled",
  };
}

/**
 * All the lessons and bookings that each date's grids show.
 * @param {Timetable} timetable
 * @param {(date: string) => string[]} gridsOn
 */
export function calendarOf(timetable, gridsOn) {
  const { term } = timetable;
  if (!term) return "";
  const { dates, altered } = term.data;
  const days = [...new Set([...dates.flat(), ...altered.map((each) => each.now.date)])].sort();
  const lessons = days
    .flatMap((date) => term.lessonsOn(gridsOn, date))
    .map((lesson) => entryOf(timetable, lesson));
  const booked = days.flatMap((date) =>
    term.bookingsOn(gridsOn(date), date).map(({ uid, name, rooms, begins, ends }) => {
      return { uid: `${date}-${uid}`, date, begins, ends, title: name, where: rooms.join(", ") };
    }),
  );
  const entries = [...lessons, ...booked].flatMap((entry) => linesOf(term, entry));
  const head = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Urnik//EN"];
  return [...head, ...entries, "END:VCALENDAR", ""].join("\r\n");
}
