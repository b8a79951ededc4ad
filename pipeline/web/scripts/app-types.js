// The shapes of what the app's server answers. See pipeline/app.

/** @import { Child } from "./dom.js" */
/** @import { Moment } from "./types.js" */

/**
 * What a screen may ask of the app. See app.js.
 * @typedef {object} App
 * @property {string} project
 * @property {ProjectStatus} status
 * @property {(name: string, values?: object) => Promise<any>} call
 * @property {(name: string, values: object) => Promise<any>} change
 * @property {(name: string, values?: object) => Promise<void>} actAndDraw
 * @property {(name: string, values?: object) => Promise<void>} download
 * @property {(file: File) => Promise<string>} upload
 * @property {(work: () => Promise<any>) => Promise<void>} attempt
 * @property {(direction: "undo" | "redo") => Promise<void>} retrace
 * @property {(text: string, isBad?: boolean) => void} tell
 * @property {() => Promise<void>} draw
 */

/**
 * @typedef {object} Screen
 * @property {(path: string[]) => Promise<Child>} draw `path` is the rest of the address.
 * @property {(before: ProjectStatus) => unknown} [onStatus] For a screen that keeps itself up to date.
 * @property {() => unknown} [onShown]
 * @property {() => unknown} [beforeRetrace] True if the screen had something of its own to undo.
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
 * @property {string} stamp Changes with the files, and with every command.
 * @property {Progress | null} progress
 * @property {number} errors
 * @property {number} doubts
 * @property {Note[]} notes
 * @property {Record<string, number>} rows
 * @property {boolean} hasStudents
 * @property {boolean} hasHabits
 * @property {number} newcomers The rooms and meetings that are of no kind of room yet.
 * @property {boolean} hasTimetable
 * @property {string} undo
 * @property {string} redo
 */

/** @typedef {[value: string, about: string]} Choice */

/** @typedef {{days: string[], starts: string[], ends: string[]}} PaintedWeek */

export {};
