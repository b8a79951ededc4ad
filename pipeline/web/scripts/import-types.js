// The shapes of what the server says about a file to import. See pipeline/app/importing.py.

/** @import { Choice } from "./app-types.js" */
/** @import { People } from "./import-people.js" */

/** @typedef {[sheet: string, row: number, column: number | null]} Source Without a column, the whole row. */
/** @typedef {Record<string, string>} Example For each meaning its address, like `Sheet 1!D4`. */

/**
 * Rows count from 1, and columns from 0.
 * @typedef {object} SheetSent
 * @property {string} name Empty for a text file.
 * @property {[row: number, texts: string[]][]} lines Those that are not empty.
 * @property {[top: number, left: number, bottom: number, right: number][]} merged
 */

/**
 * The filled cells of one sheet, each by its key. See `keyOf`.
 * @typedef {object} SheetLit
 * @property {number[]} classes
 * @property {Record<string, number[]>} read By their meanings, with spaces between.
 * @property {number[]} struck
 * @property {number[]} struckRows The numbers of those that are a list's.
 * @property {number[]} left Where classes stand, so that each may be a lost one.
 * @property {number[]} unread All others.
 */

/** @typedef {{sheets: SheetLit[], example: Example}} Lighting */
/** @typedef {{key: string, text: string, options: Choice[], answer: string, isOpen: boolean, given: boolean, example: string}} Question */
/** @typedef {{cells: string[], sources: Source[]}} ClassRead Its course, time, rooms, lecturers and groups. */

/**
 * @typedef {object} Found
 * @property {string} shape
 * @property {string} refusal
 * @property {Question[]} questions
 * @property {{key: string, name: string, example: string, meaning: string}[]} fields
 * @property {Choice[]} labels
 * @property {ClassRead[]} classes
 * @property {[text: string, Source[]][]} harms The doubts by which classes may be lost or wrong, the worst first.
 * @property {[cause: string, Source[]][]} leftOut
 * @property {string[]} notes
 * @property {People} people
 * @property {boolean} isTables Urnik's own, which make a project whatever errors they have.
 * @property {boolean} isPlan It says what to teach, and has no times.
 * @property {Record<string, number> | null} size
 */

export {};
