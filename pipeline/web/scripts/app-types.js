// The shapes of what the app's server answers. See pipeline/app.

/** @import { Child } from "./dom.js" */
/** @import { BlockKey, ChangeRow, Fault, Moment, PageData, TrayItem } from "./types.js" */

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
 * @property {(error: unknown, then?: () => unknown) => boolean} offersCleanCopy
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
 * @property {boolean} hasTimetable
 * @property {string} undo
 * @property {string} redo
 */

/** @typedef {{title?: string, paragraphs: string[]}} Notice */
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
 * @property {string} stamp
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

/** @typedef {{reasons: string[], ways: {text: string, place: Place | null}[]}} Conflict */

/**
 * How the last job ended. One that was `interrupted` by a kill has nothing after that.
 * @typedef {object} Last
 * @property {string} kind
 * @property {string} status
 * @property {number | null} cost
 * @property {number} version The number under which its result is kept, or 0.
 * @property {boolean} isInUse
 * @property {boolean} [interrupted]
 * @property {boolean} [isOutdated] The tables were edited meanwhile, so it has no findings.
 * @property {string[]} [droppedPins]
 * @property {number | null} [bound]
 * @property {boolean} [isPinned] Whether it had pins to keep.
 * @property {string[]} [lostPins]
 * @property {number | null} [moved]
 * @property {number | null} [studentsChanged]
 * @property {boolean} [fewestMoves]
 * @property {Conflict[]} [conflicts]
 * @property {{name: string, reason: string}[]} [unplaced]
 */

/**
 * @typedef {object} Editing
 * @property {string} stamp The project's, when this was read.
 * @property {BlockKey[]} pins
 * @property {TrayItem[]} tray
 * @property {Fault[]} faults
 * @property {ChangeRow[]} changes
 * @property {boolean} unsaved
 * @property {[string, string] | null} term Its first and last day.
 * @property {string | null} since The date from which changes hold.
 * @property {boolean} hasOtherDraft Whether an earlier sitting has left unsaved edits.
 */

/** @typedef {PageData & {editing: Editing}} Adjusted */

/**
 * Under `urnik edit`, Save `publishes`; in the app it keeps a version. An output folder that `isApart` has no other screens.
 * @typedef {Adjusted & {status: ProjectStatus, project: string, publishes: boolean, isApart: boolean}} EditorData
 */

export {};
