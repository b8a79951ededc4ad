// One week as a grid: days across and hours down, or the other way round where many blocks run at once.
import { daysOf } from "./days.js";
import { el, joined, unbroken } from "./dom.js";
import { layOut } from "./lanes.js";
import { Paper } from "./paper.js";
import { later } from "./term.js";
import { range } from "./words.js";

/** @import { Attributes, Child } from "./dom.js" */
/** @import { Timetable } from "./timetable.js" */
/** @import { Block, Week } from "./types.js" */
/** @import { Day, Shade, Shown } from "./days.js" */
/** @import { Item } from "./lanes.js" */

const MOST_SIDE_BY_SIDE = 2; // with more, the days become rows, which have room for any number
const MOST_TICKS = 16;

/**
 * The CSS variables that put something in its place.
 * @param {Item} item
 */
export function placed({ start, length, lane = 0, lanes = 1 }) {
  return { "--start": start, "--length": length, "--lane": lane, "--lanes": lanes };
}

/**
 * @param {Timetable} timetable
 * @param {string} type
 */
function markOf(timetable, type) {
  return timetable.marks.get(type) ?? { name: type, badge: "", look: "other" };
}

/**
 * The room, lecturers and groups of a block, less the one whose grid it is.
 * @param {Timetable} timetable
 * @param {Block} block
 * @param {Week} week
 */
function namesIn(timetable, block, week) {
  const isOwnRoom = week.role === "room" && week.id === block.room;
  const room = isOwnRoom
    ? []
    : [timetable.link("room", block.room) || timetable.language.say(block.where || "no room")];
  const lecturers = block.lecturers.filter((id) => week.role !== "lecturer" || id !== week.id);
  const groups = week.role === "group" && !week.combined ? [] : block.groups;
  const lists = [
    room,
    lecturers.map((id) => timetable.link("lecturer", id)),
    groups.map((id) => timetable.link("group", id)),
  ];
  return lists.filter((names) => names.length).map((names) => el("span", {}, joined(names, ", ")));
}

/**
 * @param {Timetable} timetable
 * @param {Shown} block
 * @param {Week} week
 * @param {boolean} marked
 * @param {Attributes} place
 */
function blockNode(timetable, block, week, marked, place) {
  const names = namesIn(timetable, block, week);
  const { hours, lesson } = block;
  const { name: type, badge, look } = markOf(timetable, block.type);
  const facts = [block.course, `${block.meeting}, ${type}`, `${hours} ${block.turn}`];
  const attributes = {
    class: ["block", look, marked && "marked", lesson?.state].filter(Boolean).join(" "),
    "data-uid": lesson?.event.uid,
    "data-planned": lesson?.planned,
    "data-meeting": block.meeting,
    "data-index": block.index,
    title: [...facts, ...names.map((name) => name.textContent)].join("\n"),
    tabindex: 0,
    ...place,
  };
  const course = el("span", { class: "course" }, unbroken(block.course));
  const content = [
    el("b", {}, el("abbr", { title: type }, badge), course),
    block.turn && el("em", { class: "turn" }, unbroken(block.turn)),
    el("p", {}, joined(names, " · ")),
    el("time", {}, hours),
  ];
  return el("article", attributes, el("div", {}, joined(content, " ")));
}

/**
 * @param {Shade} shade
 * @param {Attributes} place
 */
function shadeNode({ text, hours, kind }, place) {
  const attributes = { class: `away ${kind}`.trim(), title: `${text} ${hours}`, ...place };
  return el("div", attributes, unbroken(text), " ", el("time", {}, hours));
}

/**
 * @param {Timetable} timetable
 * @param {Week} week
 * @param {Day[]} days
 * @param {number[]} marked
 */
function grid(timetable, week, days, marked) {
  const { data, slots, language } = timetable;
  // Plain unavailability lies behind the blocks. Whatever has a name stands beside them.
  const lanes = days.map(({ blocks, shades }) =>
    layOut([...blocks, ...shades.filter((shade) => shade.kind)]),
  );
  const paper = new Paper(days, lanes, slots);
  const every = Math.ceil(slots / MOST_TICKS);
  const ticks = () =>
    range(0, slots)
      .filter((slot) => slot % every === 0)
      .map((slot) =>
        el(
          "span",
          { "--start": slot },
          data.times[slot],
          data.bells && el("small", {}, data.ends[slot + 1]),
        ),
      );

  const dayNodes = days.map(({ title, date, remark, isToday, blocks, shades }, day) => {
    const place = (/** @type {Item} */ item) => ({ ...placed(item), ...paper.placed(day, item) });
    const items = [...shades, ...blocks]
      .sort((a, b) => a.start - b.start || (a.lane ?? -1) - (b.lane ?? -1))
      .map((item) =>
        "meeting" in item
          ? blockNode(timetable, item, week, marked.includes(item.index), place(item))
          : shadeNode(item, place(item)),
      );
    const attributes = {
      class: isToday ? "day today" : "day",
      "aria-current": isToday && "date",
      "data-day": day,
      "data-date": date,
      "--day-lanes": lanes[day],
      ...paper.laneLines(day),
    };
    return el(
      "section",
      attributes,
      el("h2", {}, title, remark && el("small", {}, remark)),
      paper.isCrowded && el("div", { class: "day-ticks" }, ticks()),
      el("div", { class: "hours", "data-nothing": language.say("Nothing") }, items),
    );
  });

  const onScreen = Math.max(...lanes) > MOST_SIDE_BY_SIDE ? "across" : "upright";
  const attributes = {
    class: `grid ${onScreen} ${paper.isCrowded ? "in-strips" : "on-one-sheet"}`,
    "--slots": slots,
    "--every": every,
    "--days": days.length,
    ...paper.ofGrid,
  };
  return el(
    "div",
    attributes,
    el("div", { class: "ticks", "aria-hidden": true }, ticks()),
    dayNodes,
  );
}

/**
 * A grid with its heading and key.
 * @param {Timetable} timetable
 * @param {Week} week
 * @param {number[]} marked
 * @param {Child} tools
 */
export function weekPage(timetable, week, marked = [], tools = null) {
  const { data, language, term, shownWeek, shownDate } = timetable;
  const days = daysOf(timetable, week);
  const blocks = days.flatMap((day) => day.blocks);
  const held = blocks.filter((block) => block.lesson?.state !== "cancelled").length;
  const { wholeFrom = "" } = data;
  const isAhead = term && !shownDate && wholeFrom > term.today;
  const facts = [
    isAhead && language.say("From {date}", { date: language.date(wholeFrom) }),
    week.note,
    shownDate
      ? language.count(held, "{n} lesson", "{n} lessons")
      : language.count(held, "{n} block", "{n} blocks"),
    shownWeek && language.say("week {n} of {weeks}", { n: shownWeek, weeks: data.cycle }),
    shownDate && language.dates(shownDate, later(shownDate, 6)),
  ];
  const types = [...new Set(blocks.map((block) => block.type))].sort();
  const key = types
    .map((type) => markOf(timetable, type))
    .map(({ name, badge, look }) =>
      el("span", { class: `key ${look}` }, el("abbr", {}, badge), name),
    );
  const source = [data.name, term && language.dates(term.data.first, term.data.last)];
  const title = [
    el("small", {}, week.role !== "mine" && language.say(week.role)),
    el("h1", {}, week.name),
    el("p", {}, facts.filter(Boolean).join(" · ")),
  ];
  return el(
    "section",
    { class: data.caution ? "week cautioned" : "week" },
    el("p", { class: "on-paper" }, source.filter(Boolean).join(" · ")),
    data.caution && el("p", { class: "caution", role: "status" }, `${language.say(data.caution)}.`),
    el(
      "div",
      { class: "heading" },
      el("div", {}, title),
      el("div", { class: "tools" }, key, tools),
    ),
    el("div", { class: "scroll" }, grid(timetable, week, days, marked)),
  );
}
