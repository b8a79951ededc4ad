// Each lecturer's answers on their page, which this browser keeps. Several may share it.
import { nothingAsked } from "./wishes-further.js";

/** @import { Asked } from "./wishes-further.js" */
/** @typedef {{note: string, painted: Record<string, number[]>, asked: Asked}} Answers */

const NOBODY = "";

/** @returns {Answers} */
function blank() {
  return { note: "", painted: {}, asked: nothingAsked() };
}

/**
 * @param {string} key
 * @returns {{who?: string, answers?: [string, Answers][]} & Partial<Answers>}
 */
function recalled(key) {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "{}");
  } catch {
    return {}; // the browser lets this page keep nothing
  }
}

/**
 * A person's own answers, with what they gave before they said who they are.
 * @param {Answers} own
 * @param {Answers} unnamed
 * @returns {Answers}
 */
function joined(own, unnamed) {
  const anew = Object.values(unnamed.painted).flat();
  const painted = { ...unnamed.painted };
  for (const [brush, slots] of Object.entries(own.painted))
    painted[brush] = [...slots.filter((slot) => !anew.includes(slot)), ...(painted[brush] ?? [])];
  const note = [...new Set([own.note, unnamed.note])].filter(Boolean).join("\n");
  return { note, painted, asked: own.asked };
}

export class KeptAnswers {
  /** How things stood before the unnamed answers got a name. @type {Map<string, Answers> | null} */
  beforeNaming = null;

  /** @param {string} key */
  constructor(key) {
    this.key = key;
    const { who = NOBODY, answers, ...ofAnEarlierRelease } = recalled(key);
    this.who = who;
    this.answers = new Map(answers ?? [[who, { ...blank(), ...ofAnEarlierRelease }]]);
  }

  /** @param {string} who */
  of(who) {
    return this.answers.get(who) ?? blank();
  }

  /**
   * What was filled in without a name goes to the first name that is meant.
   * @param {string} who
   */
  choose(who) {
    this.answers = this.beforeNaming ?? this.answers;
    this.beforeNaming = null;
    this.who = who;
    if (who === NOBODY || !this.answers.has(NOBODY)) return;
    this.beforeNaming = new Map(this.answers);
    this.answers.set(who, joined(this.of(who), this.of(NOBODY)));
    this.answers.delete(NOBODY);
  }

  /** The chosen name is meant, and not just one that the keys pass on their way. */
  settle() {
    this.beforeNaming = null;
  }

  /** @param {Answers} answers Those of the chosen lecturer. */
  keep(answers) {
    this.answers.set(this.who, answers);
    try {
      localStorage.setItem(this.key, JSON.stringify({ who: this.who, answers: [...this.answers] }));
    } catch {
      // The reply can be sent all the same.
    }
  }
}
