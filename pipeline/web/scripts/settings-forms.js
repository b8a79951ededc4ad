// The forms of the config: each field's key, and how it is typed.
import { TERMS } from "./terms.js";

/**
 * @typedef {object} Setting
 * @property {string} key Like `calendar.days`.
 * @property {string} [label] Unless the server has it, which names the field in its messages.
 * @property {"text" | "number" | "date" | "list" | "flag" | "zone" | "language" | "holidays" | "follows"} kind
 * @property {string} [help]
 * @property {boolean} [isWide]
 * @property {string} [needs] A section of the config, without which the field is not shown.
 */
/** @typedef {{title: string, about: string, parts: [title: string, Setting[]][]}} SettingsForm */

/** @type {Readonly<Record<string, string>>} */
const WEIGHT_HELP = {
  room_cost: "Times a room's cost, for each slot in it.",
  split_day: "A lecturer teaches in a morning and its afternoon.",
  afternoon: "An afternoon group's class starts earlier.",
  friday_afternoon: "Each slot taught then.",
  overload: "A group's day is longer than its limit.",
  preference: "Times the penalty of a time that somebody would rather not have.",
  gaps: "Each idle slot in a group's day.",
  lunch: "A group has no free slot at lunch time.",
  missing_seats: "Each student without a seat. At 0, a room must have enough.",
  few_days: "Each day that a meeting falls short of its min days.",
  isolated: "A group's slot with none before or after it.",
  room_changes: "Each further room that a meeting uses.",
  rules: "Times the penalties of your own rules.",
  student_clashes: "Each enrolled student who has two classes at once.",
  moves: "Each class that leaves the time that it had in the earlier timetable, if there is one.",
};

/** @type {Readonly<Record<string, SettingsForm>>} */
export const FORMS = {
  title: {
    title: "Title",
    about: "What the project is called, here and on all that it publishes.",
    parts: [
      [
        "The project",
        [
          {
            key: "title",
            kind: "text",
            isWide: true,
            help: "Like Autumn 2027/28. Its folder, its files and their addresses keep their names.",
          },
        ],
      ],
    ],
  },
  week: {
    title: "The week",
    about: "The days and hours in which you teach.",
    parts: [
      [
        "Days",
        [
          {
            key: "calendar.days",
            kind: "list",
            help: "Any names, in any language, with commas between.",
          },
          {
            key: "term.weekdays",
            kind: "list",
            help: "For the term's dates, where Urnik cannot tell them from your names.",
            needs: "term",
          },
          { key: "calendar.closed", kind: "text", help: "Like Wed 13:00-14:00." },
          {
            key: "calendar.weeks",
            kind: "number",
            help: "2 lets a meeting be in odd or even weeks.",
          },
        ],
      ],
      [
        "Slots of equal length",
        [
          { key: "calendar.start", kind: "text", help: "Like 08:00." },
          { key: "calendar.slot_minutes", kind: "number" },
          { key: "calendar.slots_per_day", kind: "number" },
        ],
      ],
      [
        "Or bell times",
        [
          {
            key: "calendar.periods",
            kind: "list",
            isWide: true,
            help: "Like 08:15-09:45, 10:00-11:30. With them, the three fields above stay empty.",
          },
        ],
      ],
      [
        "Parts of the day, for the costs",
        [
          { key: "calendar.morning", kind: "text", help: "Like 08:00-12:00." },
          { key: "calendar.lunch", kind: "text" },
          { key: "calendar.afternoon", kind: "text" },
        ],
      ],
    ],
  },
  term: {
    title: "The term",
    about: "With its dates, Urnik also makes calendars that phones can subscribe to.",
    parts: [
      [
        "Dates",
        [
          { key: "term.first_day", kind: "date" },
          { key: "term.last_day", kind: "date" },
          { key: "term.timezone", kind: "zone" },
        ],
      ],
      ["Holidays", [{ key: "term.holidays", label: "holiday", kind: "holidays" }]],
      [
        "Dates that are taught as another day",
        [{ key: "term.follows", label: "date", kind: "follows" }],
      ],
      [
        "If your days' names are not English",
        [{ key: "term.weekdays", kind: "list", help: "Like Mon, Tue, Wed, Thu, Fri." }],
      ],
    ],
  },
  language: {
    title: "Language",
    about: "Of the published page and of the lecturers' wishes page.",
    parts: [
      [
        "Students and lecturers read",
        [
          {
            key: "language",
            kind: "language",
            help: "The translations are machine-made. Days keep the names that you give them.",
          },
        ],
      ],
    ],
  },
  limits: {
    title: "Limits",
    about: "What holds for everybody. An empty field sets no limit.",
    parts: [
      [
        "A lecturer's slots in a day",
        [
          { key: "rules.lecturer_max_slots", kind: "number" },
          { key: "rules.lecturer_max_lecture_slots", kind: "number" },
          { key: "rules.lecturer_max_tutorial_slots", kind: "number" },
        ],
      ],
      [
        "Your own types of meeting",
        [
          { key: "types.lecture", kind: "list", help: "Besides lecture. Like P, with commas." },
          { key: "types.tutorial", kind: "list", help: "Besides tutorial. Like V, Lab." },
        ],
      ],
      [
        "A lecturer's break",
        [
          { key: "rules.lecturer_window.at_most", kind: "number" },
          { key: "rules.lecturer_window.in_any", kind: "number" },
        ],
      ],
      [
        "Groups and locations",
        [
          {
            key: "rules.group_max_slots",
            kind: "number",
            help: "A longer day is allowed, at a cost.",
          },
          { key: "rules.travel_slots", kind: "number", help: "For lecturers." },
          { key: "rules.one_location", kind: "flag" },
        ],
      ],
    ],
  },
  weights: {
    title: "Weights",
    about: "How much each thing bothers you. Urnik looks for the least total; 0 switches one off.",
    parts: [
      [
        "What each costs",
        Object.entries(TERMS).map(([name, label]) => ({
          key: `weights.${name}`,
          label,
          kind: "number",
          help: WEIGHT_HELP[name],
        })),
      ],
    ],
  },
};
