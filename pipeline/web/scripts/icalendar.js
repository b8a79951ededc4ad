// A student's own calendar, made in the browser, since no file is published for any student.

/** @import { DatedLesson, Term } from "./term.js" */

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
 * @param {DatedLesson} lesson
 */
function entry(term, { event, planned, now, state }) {
  // Not every calendar program shows the status.
  const mark = state === "cancelled" ? "Cancelled: " : "";
  return [
    "BEGIN:VEVENT",
    textLine("UID", `${planned}-${event.uid}`),
    `DTSTAMP:${stamp(new Date())}`,
    `SEQUENCE:${term.data.sequence}`,
    `DTSTART:${stamp(instant(now.date, now.begins, term.data.timezone))}`,
    `DTEND:${stamp(instant(now.date, now.ends, term.data.timezone))}`,
    textLine("SUMMARY", `${mark}${event.course} (${event.type})`),
    textLine("LOCATION", now.room || event.where),
    `STATUS:${state === "cancelled" ? "CANCELLED" : "CONFIRMED"}`,
    "END:VEVENT",
  ];
}

/**
 * @param {Term} term
 * @param {string[]} meetings
 */
export function calendarOf(term, meetings) {
  const lessons = term.data.events
    .filter((event) => meetings.includes(event.meeting))
    .flatMap((event) => term.data.dates[event.dates].map((date) => term.lesson(event.uid, date)))
    .filter((lesson) => lesson !== undefined);
  const entries = lessons.flatMap((lesson) => entry(term, lesson));
  const head = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Urnik//EN"];
  return [...head, ...entries, "END:VCALENDAR", ""].join("\r\n");
}
