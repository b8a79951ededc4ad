// The shapes of what the Habits screen is told. See pipeline/app/habits.

/** @import { PaintedWeek } from "./app-types.js" */

/**
 * A learned row. One that cannot be changed here has only what it `asks`.
 * @typedef {object} Habit
 * @property {string} asks
 * @property {"rules" | "waivers" | "rooms"} [table]
 * @property {number} [row]
 * @property {string} [kind]
 * @property {string} [evidence]
 * @property {number} [value]
 * @property {string} [unit]
 * @property {boolean} [isHard]
 * @property {string} [remark]
 * @property {string} [broken] How the imported timetable breaks it.
 * @property {Record<string, string>} [cells] Of a rule.
 * @property {string} [available] Of a room.
 * @property {string[]} [meetings] If they are too many for its sentence.
 * @property {Habit[]} [exceptions]
 */

/** @typedef {{roles: string[], week: PaintedWeek, first: number, last: number}} Lunch */

/**
 * @typedef {object} Questions
 * @property {{type: string, meetings: number, kind: string}[]} types
 * @property {string} settingsStamp
 * @property {Lunch | null} lunch
 * @property {string[]} locations
 * @property {[key: string, text: string][]} lacking
 */

/**
 * @typedef {object} Newcomers
 * @property {string[]} rooms
 * @property {string[]} knownRooms
 * @property {[id: string, name: string][]} meetings
 * @property {[row: number, rooms: string][]} kinds
 * @property {string} meetingsStamp
 */

/** @typedef {{stamps: Record<string, string>, habits: Habit[], newcomers: Newcomers | null, questions: Questions}} Habits */

/**
 * Changes the project, and draws the screen anew. `values` is asked for when its turn has come.
 * @typedef {(route: string, values: (shown: Habits) => object) => Promise<void>} Act
 */

export {};
