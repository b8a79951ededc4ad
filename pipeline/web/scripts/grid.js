// One week as a grid: days across and hours down, or the other way round where many blocks run at once.
import { daysOf } from "./days.js";
import { el, joined } from "./dom.js";
import { later } from "./term.js";
import { capitalised, range } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { Timetable } from "./timetable.js" */
/** @import { Block, Week } from "./types.js" */
/** @import { Day, Shade, Shown } from "./days.js" */

const MOST_SIDE_BY_SIDE = 2; // with more, the days become rows, which have room for any number
const MOST_TICKS = 16;

/**
 * Gives each block a lane, and the number of lanes in its stretch of overlapping blocks.
 * @param {Shown[]} blocks
 */
function layOut(blocks) {
  blocks.sort((a, b) => a.start - b.start || b.length - a.length || a.weeks[0] - b.weeks[0]);
  /** @type {Shown[]} */
  let stretch = [];
  /** @type {number[]} */
  let laneEnds = [];
  for (const block of blocks) {
    if (laneEnds.every((end) => end <= block.start)) {
      stretch = [];
      laneEnds = [];
    }
    const free = laneEnds.findIndex((end) => end <= block.start);
    block.lane = free < 0 ? laneEnds.length : free;
    laneEnds[block.lane] = block.start + block.length;
    stretch.push(block);
    for (const each of stretch) each.lanes = laneEnds.length;
  }
  return blocks;
}

/**
 * The CSS variables that put something in its place.
 * @param {{start: number, length: number, lane?: number, lanes?: number}} item
 */
export function placed({ start, length, lane = 0, lanes = 1 }) {
  return { "--start": start, "--length": length, "--lane": lane, "--lanes": lanes };
}

/** @param {string} type */
function look(type) {
  return ["lecture", "tutorial"].includes(type) ? type : "other";
}

/** @param {string} type */
function initial(type) {
  return capitalised([...type][0]);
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
 */
function blockNode(timetable, block, week, marked) {
  const names = namesIn(timetable, block, week);
  const { hours, lesson } = block;
  const type = timetable.language.say(block.type);
  const facts = [block.course, `${block.meeting}, ${type}`, `${hours} ${block.turn}`];
  const attributes = {
    class: ["block", look(block.type), marked && "marked", lesson?.state].filter(Boolean).join(" "),
    "data-uid": lesson?.event.uid,
    "data-planned": lesson?.planned,
    "data-meeting": block.meeting,
    "data-index": block.index,
    title: [...facts, ...names.map((name) => name.textContent)].join("\n"),
    tabindex: 0,
    ...placed(block),
  };
  const badge = el("abbr", { title: type }, initial(type));
  const content = [
    el("b", {}, badge, el("span", { class: "course" }, block.course)),
    block.turn && el("em", { class: "turn" }, block.turn),
    el("p", {}, joined(names, " · ")),
    el("time", {}, hours),
  ];
  return el("article", attributes, el("div", {}, content));
}

/** @param {Shade} shade */
function shadeNode({ text, hours, kind, ...place }) {
  return el(
    "div",
    { class: `away ${kind}`.trim(), ...placed(place) },
    text,
    " ",
    el("time", {}, hours),
  );
}

/**
 * @param {Timetable} timetable
 * @param {Week} week
 * @param {Day[]} days
 * @param {number[]} marked
 */
function grid(timetable, week, days, marked) {
  const { data, slots, language } = timetable;
  const lanes = days.map(({ blocks }) =>
    Math.max(1, ...layOut(blocks).map((block) => block.lanes)),
  );

  const dayNodes = days.map(({ title, date, remark, isToday, blocks, shades }, day) => {
    const items = [
      ...shades.map((shade) => ({ start: shade.start, node: shadeNode(shade) })),
      ...blocks.map((block) => ({
        start: block.start,
        node: blockNode(timetable, block, week, marked.includes(block.index)),
      })),
    ];
    const inOrder = items.sort((a, b) => a.start - b.start).map((item) => item.node);
    const attributes = {
      class: isToday ? "day today" : "day",
      "aria-current": isToday && "date",
      "data-day": day,
      "data-date": date,
      "--day-lanes": lanes[day],
    };
    return el(
      "section",
      attributes,
      el("h2", {}, title, remark && el("small", {}, remark)),
      el("div", { class: "hours", "data-nothing": language.say("Nothing") }, inOrder),
    );
  });

  const every = Math.ceil(slots / MOST_TICKS);
  const ticks = range(0, slots)
    .filter((slot) => slot % every === 0)
    .map((slot) =>
      el(
        "span",
        { "--start": slot },
        data.times[slot],
        data.bells && el("small", {}, data.ends[slot + 1]),
      ),
    );
  const attributes = {
    class: Math.max(...lanes) > MOST_SIDE_BY_SIDE ? "grid across" : "grid upright",
    "--slots": slots,
    "--every": every,
    "--days": days.length,
    "--rows": lanes.reduce((a, b) => a + b),
  };
  return el("div", attributes, el("div", { class: "ticks", "aria-hidden": true }, ticks), dayNodes);
}

/**
 * A grid with its heading and key.
 * @param {Timetable} timetable
 * @param {Week} week
 * @param {number[]} marked
 * @param {Child} tools
 */
export function weekPage(timetable, week, marked = [], tools = null) {
  const { data, language, shownWeek, shownDate } = timetable;
  const days = daysOf(timetable, week);
  const blocks = days.flatMap((day) => day.blocks);
  const held = blocks.filter((block) => block.lesson?.state !== "cancelled").length;
  const facts = [
    week.note,
    shownDate
      ? language.count(held, "{n} lesson", "{n} lessons")
      : language.count(held, "{n} block", "{n} blocks"),
    shownWeek && language.say("week {n} of {weeks}", { n: shownWeek, weeks: data.cycle }),
    shownDate && language.dates(shownDate, later(shownDate, 6)),
  ];
  const types = [...new Set(blocks.map((block) => block.type))].sort();
  const key = types.map((type) =>
    el(
      "span",
      { class: `key ${look(type)}` },
      el("abbr", {}, initial(language.say(type))),
      language.say(type),
    ),
  );
  const title = [
    el("small", {}, week.role !== "mine" && language.say(week.role)),
    el("h1", {}, week.name),
    el("p", {}, facts.filter(Boolean).join(" · ")),
  ];
  return el(
    "section",
    { class: data.caution ? "week cautioned" : "week" },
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
