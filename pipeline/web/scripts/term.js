// The term's dates, and the lessons and bookings on each.
import { range } from "./words.js";

/** @import { Away, Spot, TermData, TermEvent } from "./types.js" */
/** @typedef {{event: TermEvent, planned: string, now: Spot, state: "" | "changed" | "cancelled", note: string}} DatedLesson */

const DAY_MS = 86_400_000;

/**
 * Dates are texts like 2027-03-09, so that no time zone can shift them.
 * @param {string} date
 * @param {number} days
 */
export function later(date, days) {
  return new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);
}

/** @param {string} date Monday is 0. */
export function weekdayOf(date) {
  return (new Date(date).getUTCDay() + 6) % 7;
}

/** @param {number} minutes After midnight. */
export function clock(minutes) {
  const parts = [Math.floor(minutes / 60), minutes % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

/** @param {string} time Like 08:15. */
export function minutesOf(time) {
  const [hours, minutes] = time.split(":").map(Number);
  return hours * 60 + minutes;
}

/** @param {{begins: number, ends: number}} spot */
export function hoursOf({ begins, ends }) {
  return `${clock(begins)}–${clock(ends)}`;
}

/** @param {string} text */
export function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export class Term {
  /** @param {TermData} data */
  constructor(data) {
    this.data = data;
    this.events = new Map(data.events.map((event) => [event.uid, event]));
    this.altered = new Map(data.altered.map((each) => [`${each.uid} ${each.planned}`, each]));
    const isInOrder = data.weekdays.every((day, at) => !at || day > data.weekdays[at - 1]);
    this.opening = isInOrder ? 0 : data.weekdays[0]; // the weekday on which a week begins
  }

  /** Like `2027-03-09 14:30:00`, where the faculty is, wherever the reader may be. */
  get now() {
    try {
      return new Date().toLocaleString("sv", { timeZone: this.data.timezone });
    } catch {
      return new Date().toLocaleString("sv");
    }
  }

  get today() {
    return this.now.slice(0, 10);
  }

  /** The first date of today's week, or of the next once that is over. Nothing outside the term. */
  get currentWeek() {
    const [today, time] = this.now.split(" ");
    const first = this.firstOfWeek(today);
    const next = later(first, 7);
    const isOver =
      this.datesOf(first).every((date) => date < today) ||
      (later(today, 1) === next && this.data.events.every(({ ends }) => ends <= minutesOf(time)));
    return this.weekWith(isOver ? next : today);
  }

  /** @param {string} date */
  firstOfWeek(date) {
    return later(date, -((weekdayOf(date) - this.opening + 7) % 7));
  }

  /** The first date of each. */
  get weeks() {
    const first = this.firstOfWeek(this.data.first);
    const count = Math.floor((Date.parse(this.data.last) - Date.parse(first)) / DAY_MS / 7) + 1;
    const own = range(0, count).map((number) => later(first, 7 * number));
    const others = this.data.outside.map((date) => this.firstOfWeek(date));
    return [...new Set([...own, ...others])].sort();
  }

  /**
   * The first date of its week, or nothing if that is not one of the term's.
   * @param {string} date
   */
  weekWith(date) {
    return this.weeks.find((first) => first <= date && date <= later(first, 6)) ?? "";
  }

  /**
   * The usual teaching days of a week, and any others that are taught.
   * @param {string} first
   */
  datesOf(first) {
    const { weekdays, taught } = this.data;
    const dates = range(0, 7).map((days) => later(first, days));
    return dates.filter((date) => weekdays.includes(weekdayOf(date)) || taught[date]);
  }

  /**
   * @param {string} uid
   * @param {string} planned
   * @returns {DatedLesson | undefined}
   */
  lesson(uid, planned) {
    const event = this.events.get(uid);
    const change = this.altered.get(`${uid} ${planned}`);
    if (!event) return undefined;
    if (!change) return { event, planned, now: { ...event, date: planned }, state: "", note: "" };
    return {
      event,
      planned,
      now: change.now,
      state: change.cancelled ? "cancelled" : "changed",
      note: change.note,
    };
  }

  /**
   * A test of whether any of some grids shows an event or its change.
   * @param {string[]} grids Like `group/MA1`, or `meeting/ALG` for a single meeting.
   * @returns {(each: {uid: string, grids: string[]} | undefined) => boolean}
   */
  shownIn(grids) {
    return (each) =>
      each !== undefined &&
      (each.grids.some((grid) => grids.includes(grid)) ||
        grids.includes(`meeting/${this.events.get(each.uid)?.meeting}`));
  }

  /**
   * @param {string[]} grids
   * @param {(date: string) => boolean} isWanted
   */
  lessonsIn(grids, isWanted = () => true) {
    const { events, altered, dates } = this.data;
    const isShown = this.shownIn(grids);
    const usual = events
      .filter(isShown)
      .flatMap(({ uid, dates: list }) =>
        dates[list]
          .filter((date) => isWanted(date) && !this.altered.has(`${uid} ${date}`))
          .map((date) => this.lesson(uid, date)),
      );
    const changed = altered
      .filter((each) => isWanted(each.now.date) && isShown(each))
      .map((each) => this.lesson(each.uid, each.planned));
    return [...usual, ...changed].filter((lesson) => lesson !== undefined);
  }

  /**
   * A moved lesson stays with those who had it on its planned date.
   * @param {(date: string) => string[]} gridsOn
   * @param {string} date
   */
  lessonsOn(gridsOn, date) {
    const arrivals = this.data.altered.filter((each) => each.now.date === date);
    const planned = new Set([date, ...arrivals.map((each) => each.planned)]);
    return [...planned].flatMap((day) =>
      this.lessonsIn(gridsOn(day), (each) => each === date).filter((each) => each.planned === day),
    );
  }

  /**
   * The lessons that were planned for this date, and are now at another time.
   * @param {string[]} grids
   * @param {string} date
   */
  movedFrom(grids, date) {
    const hasMoved = (/** @type {DatedLesson} */ { event, now }) =>
      now.date !== date || now.begins !== event.begins;
    return this.data.altered
      .filter((each) => each.planned === date && this.shownIn(grids)(this.events.get(each.uid)))
      .map((each) => this.lesson(each.uid, date))
      .filter((lesson) => lesson !== undefined)
      .filter(hasMoved);
  }

  /**
   * A date has the weekly closures of the day that it is taught as. A holiday has none.
   * @param {Away[]} away
   * @param {string} date
   */
  awayOn(away, date) {
    const [day, week] = this.data.taught[date] ?? [-1, 0];
    return away.filter(
      ([on, , , , weeks]) => on === day && (!weeks.length || weeks.includes(week + 1)),
    );
  }

  /** @param {string[]} grids */
  bookingsIn(grids) {
    return this.data.bookings.filter(this.shownIn(grids));
  }

  /**
   * @param {string[]} grids
   * @param {string} date
   */
  bookingsOn(grids, date) {
    return this.bookingsIn(grids).filter((each) => this.data.dates[each.dates].includes(date));
  }
}
