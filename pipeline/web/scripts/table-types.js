// The shapes of the tables, as the Data screen gets them. See pipeline/app/tables.py.

/** @import { Choice } from "./app-types.js" */

/**
 * @typedef {object} Column
 * @property {string} key
 * @property {string} header
 * @property {string} [title] Where the header is not in the timetabler's words.
 * @property {string} meaning Urnik's name for it; empty if it is not read.
 * @property {string} help
 * @property {boolean} required
 * @property {boolean} isList
 * @property {boolean} isTime
 * @property {Choice[]} choices
 * @property {Record<string, string[]>} [rolesByRule] What a waiver's cell may name.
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
 * @property {Record<string, boolean | null>} [needed] By its row, whether the timetable needs a waiver.
 * @property {Record<string, Choice[]>} [ids] By their role, those that a waiver may name.
 */

/** @typedef {[row: number, column: string, text: string]} CellEdit */

/**
 * About the rows that name an id which an edit deletes or changes.
 * @typedef {{title: string, lines: string[], answers: [others: string, words: string][]}} Question
 */

/**
 * What a paste would do. See pipeline/app/pasting.py.
 * @typedef {object} PastePlan
 * @property {CellEdit[]} cells
 * @property {boolean} isSure
 * @property {boolean} hasHeaders
 * @property {{header: string, example: string, key: string}[]} columns
 * @property {string} way
 * @property {[way: string, words: string][]} ways
 * @property {string[]} surprises
 * @property {string} summary
 * @property {string[][]} examples
 */

export {};
