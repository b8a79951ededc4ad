// The shapes of the timetable in use, and of what a job has found. See pipeline/app/solving.py.

/** @import { Place } from "./app-types.js" */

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

export {};
