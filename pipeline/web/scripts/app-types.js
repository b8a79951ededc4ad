// The shapes of what the app's server answers. See pipeline/app.

/** @import { Child } from "./dom.js" */
/** @import { Moment } from "./types.js" */

/**
 * @typedef {object} Screen
 * @property {(path: string[]) => Promise<Child>} draw `path` is the rest of the address.
 * @property {(before: ProjectStatus) => unknown} [onStatus] For a screen that keeps itself up to date.
 * @property {() => unknown} [onShown]
 * @property {boolean} [hasUnsaved]
 */

/** @typedef {{table: string, row: number, column: string}} Place */

/**
 * An error, or a doubt of some kind.
 * @typedef {{text: string, doubt: string, table: string, rows: number[], column: string}} Note
 */

/**
 * @typedef {object} Progress
 * @property {string} kind
 * @property {boolean} stopping
 * @property {number | null} [cost] This and the rest are missing while the solver starts.
 * @property {number | null} [bound]
 * @property {boolean} [impossible]
 * @property {boolean} [compiling]
 * @property {number} [seconds]
 * @property {number} [limit]
 * @property {Moment[]} [history]
 */

/**
 * @typedef {object} ProjectStatus
 * @property {string} name
 * @property {string} stamp Changes with the files.
 * @property {Progress | null} progress
 * @property {number} errors
 * @property {number} doubts
 * @property {Note[]} notes
 * @property {Record<string, number>} rows
 * @property {boolean} hasStudents
 * @property {boolean} hasTimetable
 * @property {string} undo
 * @property {string} redo
 */

/** @typedef {[value: string, about: string]} Choice */

/**
 * @typedef {object} Column
 * @property {string} key
 * @property {string} header
 * @property {string} meaning Urnik's name for it; empty if it is not read.
 * @property {string} help
 * @property {boolean} required
 * @property {boolean} isList
 * @property {boolean} isTime
 * @property {string} names The table whose ids it holds.
 * @property {Choice[]} choices
 */

/**
 * @typedef {object} TableData
 * @property {string} stamp
 * @property {string} file
 * @property {Column[]} columns
 * @property {[number, string[]][]} rows
 * @property {number} next The number of a new row.
 * @property {Record<string, string>} sentences
 * @property {string[]} meanings
 */

/** @typedef {[row: number, column: string, text: string]} CellEdit */
/** @typedef {{days: string[], starts: string[], ends: string[]}} PaintedWeek */

/**
 * The timetable that is being worked on.
 * @typedef {object} Working
 * @property {string} name Of the version that it is, if it is one.
 * @property {number} number
 * @property {boolean} valid
 * @property {number} cost
 * @property {Record<string, number>} costs
 * @property {number | null} bound
 * @property {boolean} lacksSections
 * @property {number} faultCount
 * @property {string[]} faults
 * @property {number} unplaced
 */

export {};
