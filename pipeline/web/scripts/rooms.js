// The timetabler's pages on rooms: how they are used, and which are free.
import { bar, card, el, fill, select, table } from "./dom.js";
import { later, minutesOf, weekdayOf } from "./term.js";
import { counted, range } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { Term } from "./term.js" */
/** @import { Timetable } from "./timetable.js" */
/** @import { Office, Room } from "./types.js" */

const MOST_LABELS = 16;
const DESCRIBED = ["Room", "Location", "Seats", "Features"];

/**
 * The slots of the week in which a room is used, and those in which it is closed.
 * @param {Timetable} timetable
 * @param {Room} room
 */
function slotsOf(timetable, room) {
  const covered = (
    /** @type {number} */ day,
    /** @type {number} */ start,
    /** @type {number} */ length,
  ) => range(start, start + length).map((slot) => day * timetable.slots + slot);
  const blocks = [room.id, ...room.made_of]
    .flatMap((id) => timetable.weekOf("room", id)?.blocks ?? [])
    .map((index) => timetable.data.blocks[index])
    .filter((block) => timetable.isShown(block.weeks));
  const away = (timetable.weekOf("room", room.id)?.away ?? []).filter(([, , , , weeks]) =>
    timetable.isShown(weeks),
  );
  return {
    room,
    used: new Set(blocks.flatMap((block) => covered(block.day, block.start, block.length))),
    closed: new Set(away.flatMap(([day, start, length]) => covered(day, start, length))),
  };
}

/**
 * @param {Timetable} timetable
 * @param {Room} room
 */
function describe(timetable, room) {
  return [
    timetable.link("room", room.id),
    room.location,
    room.capacity ?? "not known",
    room.features.join(", "),
  ];
}

export class RoomUse {
  name = "Room use";

  /**
   * @param {Timetable} timetable
   * @param {Office} office
   * @param {Child} weekChoice
   * @returns {Child}
   */
  draw(timetable, office, weekChoice) {
    const { data, slots } = timetable;
    const rooms = office.rooms.map((room) => slotsOf(timetable, room));
    const heat = (/** @type {number} */ slot) => {
      const used = rooms.filter((room) => room.used.has(slot)).length;
      const open = rooms.filter((room) => !room.closed.has(slot)).length;
      const title = `${used} of ${counted(open, "open room")}`;
      return el("span", { class: "heat", "--share": used / Math.max(1, open), title }, used);
    };
    const every = Math.ceil(slots / MOST_LABELS);
    const times = range(0, slots).map((slot) => (slot % every ? "" : data.times[slot]));
    const days = data.days.map((name, day) => [
      name,
      ...range(day * slots, (day + 1) * slots).map(heat),
    ]);
    const heads = [...DESCRIBED, "Slots used", "Seats filled", "Use that needs its features"];
    const rows = office.rooms.map((room) => [
      ...describe(timetable, room),
      bar(room.used / Math.max(1, room.open), `${room.used} of ${room.open}`),
      room.used && room.capacity ? bar(room.filled) : "",
      room.used && room.features.length ? bar(room.needed) : "",
    ]);
    return [
      el("div", { class: "heading" }, el("h1", {}, this.name), weekChoice),
      card(`Rooms in use, of ${rooms.length}`, table(["", ...times], days, "heatmap")),
      card("By room", table(heads, rows)),
    ];
  }
}

/**
 * @param {string[]} values
 * @returns {[string, string][]}
 */
function anyOf(values) {
  return [...new Set(["", ...values])].sort().map((value) => [value, value || "any"]);
}

/**
 * The rooms that are free for some slots of a day in the usual week.
 * @param {Timetable} timetable
 * @param {Room[]} rooms
 * @param {{day: number, from: number, to: number}} asked
 */
function usuallyFree(timetable, rooms, { day, from, to }) {
  const wanted = range(from, to).map((slot) => day * timetable.slots + slot);
  return rooms
    .map((room) => slotsOf(timetable, room))
    .filter(({ used, closed }) => wanted.every((slot) => !used.has(slot) && !closed.has(slot)))
    .map(({ room }) => room);
}

/**
 * The rooms that are free for some slots of one date.
 * @param {Timetable} timetable
 * @param {Term} term
 * @param {Room[]} rooms
 * @param {{date: string, from: number, to: number}} asked
 */
function freeOnDate(timetable, term, rooms, { date, from, to }) {
  const { times, ends } = timetable.data;
  const overlaps = (/** @type {{begins: number, ends: number}} */ hours) =>
    hours.begins < minutesOf(ends[to]) && minutesOf(times[from]) < hours.ends;
  const hasLesson = (/** @type {string} */ id) =>
    term
      .lessonsOn(() => [`room/${id}`], date)
      .some(({ state, now }) => state !== "cancelled" && overlaps(now));
  const isBooked = (/** @type {string} */ id) =>
    term.bookingsOn([`room/${id}`], date).some(overlaps);
  const isClosed = (/** @type {string} */ id) =>
    term
      .awayOn(timetable.weekOf("room", id)?.away ?? [], date)
      .some(([, start, length]) => start < to && from < start + length);
  const isTaken = (/** @type {string} */ id) => hasLesson(id) || isBooked(id) || isClosed(id);
  return rooms.filter((room) => ![room.id, ...room.made_of].some(isTaken));
}

/**
 * The days to choose from. A week of the term has all seven, since a room can be booked on any.
 * A weekday keeps its number, so that it stays chosen in another week.
 * @param {Timetable} timetable
 * @returns {{day: number, name: string, date?: string, remark?: string}[]}
 */
function daysToAsk({ data, term, shownDate, language }) {
  if (!term || !shownDate) return data.days.map((name, day) => ({ day, name }));
  const { weekdays, taught } = term.data;
  return range(0, 7).map((days) => {
    const date = later(shownDate, days);
    const usual = weekdays.indexOf(weekdayOf(date));
    const day = usual < 0 ? data.days.length + days : usual;
    const taughtAs = taught[date]?.[0];
    const remark = taughtAs === undefined ? "no teaching" : `taught as ${data.days[taughtAs]}`;
    return { day, name: language.date(date), date, remark: taughtAs === usual ? "" : remark };
  });
}

export class FreeRooms {
  name = "Free rooms";
  /** What was last asked, so that another week or Back does not forget it. @type {Record<string, string>} */
  question = { day: "0", from: "0", to: "1", seats: "", feature: "", location: "" };

  /**
   * @param {Timetable} timetable
   * @param {Office} office
   */
  answer(timetable, office) {
    const { day, from, to, seats, feature, location } = this.question;
    const { term } = timetable;
    const { name, date, remark } = daysToAsk(timetable).find((each) => each.day === +day) ?? {};
    const when = date ? ` on ${name}${remark && ` (${remark})`}` : "";
    const slots = { from: +from, to: +to };
    const suitable = office.rooms.filter(
      (room) => ["", room.location].includes(location) && ["", ...room.features].includes(feature),
    );
    const free =
      term && date
        ? freeOnDate(timetable, term, suitable, { date, ...slots })
        : usuallyFree(timetable, suitable, { day: +day, ...slots });
    const roomy = free.filter((room) => (room.capacity ?? 0) >= +seats);
    const unknown = free.filter((room) => room.capacity === null && +seats > 0);
    const heads = [...DESCRIBED, "Cost a slot"];
    const listing = (/** @type {Room[]} */ rooms) =>
      table(
        heads,
        rooms.map((room) => [...describe(timetable, room), room.cost]),
      );
    return [
      card(counted(roomy.length, "free room") + when, roomy.length > 0 && listing(roomy)),
      unknown.length > 0 && card("Also free, but of unknown size", listing(unknown)),
    ];
  }

  /**
   * @param {Timetable} timetable
   * @param {Office} office
   * @param {Child} weekChoice
   * @returns {Child}
   */
  draw(timetable, office, weekChoice) {
    const { data, slots } = timetable;
    const choice = (
      /** @type {string} */ name,
      /** @type {[string | number, string][]} */ options,
    ) => select({ name }, options, this.question[name]);
    const fields = {
      Day: choice(
        "day",
        daysToAsk(timetable).map(({ day, name }) => [day, name]),
      ),
      From: choice(
        "from",
        range(0, slots).map((slot) => [slot, data.times[slot]]),
      ),
      To: choice(
        "to",
        range(1, slots + 1).map((slot) => [slot, data.ends[slot]]),
      ),
      Seats: el("input", {
        name: "seats",
        type: "number",
        min: 0,
        placeholder: "any",
        value: this.question.seats,
      }),
      Feature: choice("feature", anyOf(office.rooms.flatMap((room) => room.features))),
      Location: choice("location", anyOf(office.rooms.map((room) => room.location))),
    };
    const results = el("div", { "aria-live": "polite" });
    const find = () => {
      if (+fields.To.value <= +fields.From.value) fields.To.value = String(+fields.From.value + 1);
      for (const field of Object.values(fields)) this.question[field.name] = field.value;
      fill(results, this.answer(timetable, office));
    };
    find();
    const tools = el("div", { class: "tools" }, weekChoice);
    const labels = Object.entries(fields).map(([name, field]) => el("label", {}, name, field));
    return [
      el("div", { class: "heading" }, el("h1", {}, this.name), tools),
      el("div", { class: "card fields", oninput: find }, labels),
      results,
    ];
  }
}
