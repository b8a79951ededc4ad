// The shapes of what Python hands to the page. See pipeline/report/page.py and pipeline/app/adjust.py.

/**
 * @typedef {object} Block
 * @property {string} meeting
 * @property {number} day
 * @property {number} start
 * @property {number} length
 * @property {string} room
 * @property {string} course
 * @property {string} type
 * @property {string} where The room, or what is said in place of one.
 * @property {number[]} weeks Their numbers; empty for every week.
 * @property {string} [hours] Where it does not keep to the slots.
 * @property {string} [since] The date from which it is so, if it has changed in the term.
 * @property {string} [until] Its last date, if a change that was published earlier overrules it.
 * @property {string} turn The weeks in the faculty's words.
 * @property {string[]} lecturers
 * @property {string[]} groups
 */

/** @typedef {[day: number, start: number, length: number, name: string, weeks: number[], turn: string]} Away */

/**
 * The week of one group, programme, lecturer or room.
 * @typedef {object} Week
 * @property {string} role
 * @property {string} id
 * @property {string} name
 * @property {string} note
 * @property {boolean} combined Whether it is of several groups.
 * @property {number[]} blocks Their places in the list of all blocks.
 * @property {Away[]} away
 * @property {(date: string) => string[]} [gridsOn] What a student's own is made of on a date, like `group/MA1` and `meeting/ALG`.
 */

/**
 * @typedef {object} Room
 * @property {string} id
 * @property {number | null} capacity
 * @property {string} location
 * @property {string[]} features
 * @property {number} cost
 * @property {string[]} made_of
 * @property {number} open
 * @property {number} used
 * @property {number} filled
 * @property {number} needed
 */

/** @typedef {{term: string, cost: number, role: string, id: string, blocks: number[], rule: string | null}} Charge */
/** @typedef {{rule: string, text: string, blocks: number[]}} Fault */
/** @typedef {{seconds: number, cost: number | null, bound: number | null}} Moment */
/** @typedef {Record<string, string>} ChangeRow */
/** @typedef {[id: string, course: string, students: number, limit: number]} Fill */
/** @typedef {[label: string, isCurrent: boolean, change: number, reasons: string[]]} Way */

/**
 * What only the timetabler sees.
 * @typedef {object} Office
 * @property {string | null} status
 * @property {number} cost
 * @property {number | null} bound
 * @property {number} seconds
 * @property {Record<string, number>} costs
 * @property {Charge[]} charges
 * @property {[string, number][]} measures
 * @property {{text: string, place: string, breaches: number, cost: number}[]} breaches
 * @property {Fault[]} broken
 * @property {string[]} warnings
 * @property {string[]} [clashes] Faults on single dates.
 * @property {Room[]} rooms
 * @property {Fill[]} fills
 * @property {[lecturer: string, slots: number, least: number | null, most: number | null][]} loads
 * @property {Moment[] | null} history
 * @property {{meeting: string, length: number, reason: string}[] | null} unplaced
 * @property {{conflict: number, text: string, way_out: string}[] | null} conflict
 * @property {ChangeRow[] | null} changes
 * @property {number} moved
 * @property {boolean} fewest_moves_proven
 * @property {string | null} fewest_moves_with What that proof takes as given.
 * @property {string | null} least_with What the status and the bound take as given.
 * @property {{text: string} | null} more_moves
 * @property {{text: string} | null} next_step
 */

/**
 * @typedef {object} PageData
 * @property {string} [wholeFrom] The date from which the usual week holds whole.
 * @property {string} name
 * @property {string[]} days
 * @property {string[]} times When each slot starts.
 * @property {string[]} ends When the slot before each ends.
 * @property {boolean} bells
 * @property {number} cycle The number of weeks.
 * @property {Block[]} blocks
 * @property {Week[]} weeks
 * @property {boolean} enrolled Whether students pick their own meetings.
 * @property {boolean} hasStudents Whether Urnik knows them one by one.
 * @property {Record<string, string>} [types] What each type counts as, such as `lecture`.
 * @property {Record<string, string>} [renamed] Today's ids, by former keys like `group/MA1`.
 * @property {Office | null} office
 * @property {string} caution
 * @property {import("./language.js").Catalogue} language
 * @property {TermData | null} term
 */

/** @typedef {{date: string, begins: number, ends: number, room: string, lecturers: string[]}} Spot */

/**
 * A lesson that recurs. Its `dates` are the index of a list of them, and its `grids` like `group/MA1`.
 * @typedef {Omit<Spot, "date"> & {uid: string, meeting: string, course: string, type: string, where: string, groups: string[], grids: string[], dates: number}} TermEvent
 */

/**
 * @typedef {object} TermData
 * @property {string} first
 * @property {string} last
 * @property {string[]} outside The dates before and after these on which there is something to see.
 * @property {string} timezone
 * @property {number} sequence Of its calendar events, which each publication raises.
 * @property {number[]} weekdays Of each of the days, Monday being 0.
 * @property {Record<string, [day: number, week: number]>} taught How each date with teaching is taught.
 * @property {string[][]} dates
 * @property {TermEvent[]} events
 * @property {{uid: string, planned: string, now: Spot, cancelled: boolean, grids: string[], note: string}[]} altered
 * @property {{uid: string, name: string, rooms: string[], dates: number, begins: number, ends: number, grids: string[]}[]} bookings
 * @property {Record<string, string>} calendars The file of each grid.
 */

/**
 * A block as the editor's server names it. One in the tray has the day -1.
 * @typedef {[meeting: string, day: number, start: number, length: number, room: string]} BlockKey
 */

/** @typedef {{block: BlockKey, course: string, groups: string[], lecturers: string[], reason: string}} TrayItem */

/** @typedef {[block: BlockKey, change: number, reasons: string[]]} Cell */

/**
 * Further moves that would make room, or why there are `none`.
 * @typedef {object} Offer
 * @property {string} label
 * @property {string[]} reasons
 * @property {string} [none]
 * @property {ChangeRow[]} [moves]
 * @property {number} [change]
 * @property {boolean} [proven]
 */

/** @typedef {{role: string, id: string, name: string, text: string}} Harder Someone whose days get harder. */

/**
 * How many days in each of two timetables are one unit long, two units, and so on.
 * @typedef {{title: string, axis: string, unit: string, usual: number, first: number[], second: number[]}} Spread
 */

/** @typedef {{label: string, first: string, second: string, usual: string, whose: {first?: string, second?: string}}} DaysRow */

/** @typedef {{title: string, lines: string[]}} Fold A count, and whom or what it counts. */

/**
 * See pipeline/report/days_in_words.py.
 * @typedef {object} DaysInWords
 * @property {{title: string, rows: DaysRow[], pictures: Spread[]}[]} roles
 * @property {string[]} cautions
 * @property {string} usual What that word means.
 * @property {string} harder For how many the days get harder.
 * @property {Fold[]} lesser What else changes in people's days.
 * @property {Fold} rooms
 * @property {{text: string, first: number, second: number}[]} wishes The dearest rows of the rules.
 */

export {};
