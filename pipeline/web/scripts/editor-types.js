// The shapes of what Adjust gets. See pipeline/app/adjust.py.

/** @import { ProjectStatus } from "./app-types.js" */
/** @import { NotYetPlaced, StudentMove } from "./student-notes.js" */
/** @import { BlockKey, ChangeRow, Fault, Offer, PageData, TrayItem } from "./types.js" */

/**
 * @typedef {object} Editing
 * @property {string} stamp The project's, when this was read.
 * @property {BlockKey[]} pins
 * @property {TrayItem[]} tray
 * @property {(Fault & {mayBeAllowed: boolean})[]} faults
 * @property {ChangeRow[]} changes
 * @property {StudentMove[]} studentMoves
 * @property {string} countedFrom Words for what those two are counted from.
 * @property {string[]} crowded
 * @property {NotYetPlaced | null} notYetPlaced
 * @property {boolean} unsaved
 * @property {[string, string] | null} term Its first and last day.
 * @property {string | null} since The date from which changes hold.
 * @property {boolean} hasOtherDraft Whether an earlier sitting has left unsaved edits.
 */

/**
 * What "Allow this once" would allow. Its `order` goes back with the reason.
 * @typedef {object} Exception
 * @property {string[]} sentences
 * @property {string[]} warnings The other rules that it lifts or changes.
 * @property {number} change
 * @property {[term: string, change: number][]} terms
 * @property {string} pins The blocks that it pins, in words.
 * @property {string[]} reach What it allows beyond those pins.
 * @property {{move?: [BlockKey, number, number, string]}} order
 */

/** @typedef {Offer & {exception: Exception | null, terms?: Exception["terms"]}} WiderOffer */

/** @typedef {PageData & {editing: Editing}} Adjusted */

/**
 * Under `urnik edit`, Save `publishes`; in the app it keeps a version. An output folder that `isApart` has no other screens.
 * @typedef {Adjusted & {status: ProjectStatus, project: string, publishes: boolean, isApart: boolean}} EditorData
 */

export {};
