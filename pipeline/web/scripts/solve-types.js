// The shapes of the timetable in use, and of what a job has found. See pipeline/app/solving.py.

/** @import { Place } from "./app-types.js" */
/** @import { NotYetPlaced, StudentMove } from "./student-notes.js" */

/**
 * The timetable that is being worked on.
 * @typedef {object} Working
 * @property {string} stamp
 * @property {string} name Of the version that it is, if it is one.
 * @property {string} origin What it is called if it is none.
 * @property {number} number
 * @property {boolean} valid
 * @property {number} cost
 * @property {Record<string, number>} costs
 * @property {number | null} bound
 * @property {boolean} lacksSections
 * @property {number} heldPins Those that a new timetable keeps too.
 * @property {number} faultCount
 * @property {string[]} faults
 * @property {number} unplaced
 * @property {NotYetPlaced | null} notYetPlaced
 * @property {string[]} crowded
 */

/** @typedef {[text: string, place: Place | null]} Finding */

/**
 * One that adds a `waiver` has the `sentences` on what that allows.
 * @typedef {{text: string, place: Place | null, waiver?: object, sentences?: string[], warnings?: string[], reach?: string}} WayOut
 */

/**
 * @typedef {object} Conflict
 * @property {string[]} reasons
 * @property {WayOut[]} ways
 * @property {string} [caveat] That time ran out before every way out was tried.
 * @property {number} [roomless] Its last so many reasons are each a block without a room.
 */

/**
 * How the last job ended. One that was `interrupted` by a kill has nothing after that.
 * @typedef {object} Last
 * @property {string} kind
 * @property {string} status
 * @property {number | null} cost
 * @property {number} version The number under which its result is kept, or 0.
 * @property {boolean} isInUse
 * @property {number} [seconds] That it was given.
 * @property {boolean} [interrupted]
 * @property {boolean} [stopped] By the user.
 * @property {boolean} [isOutdated] The tables were edited meanwhile, so it has no findings.
 * @property {string[]} [droppedPins]
 * @property {number | null} [bound]
 * @property {boolean} [isPinned] Whether it had pins to keep.
 * @property {string[]} [lostPins]
 * @property {number | null} [moved]
 * @property {string[]} [changes]
 * @property {StudentMove[]} [studentMoves]
 * @property {boolean} [fewestMoves]
 * @property {string} [fewestMovesWith] What that proof takes as given, like "these times".
 * @property {string | null} [moreMoves] What moving more blocks would save.
 * @property {string | null} [nextStep] After the rooms have failed.
 * @property {Conflict[]} [conflicts]
 * @property {{name: string, reason: string}[]} [unplaced]
 */

export {};
