// All that the user has said about a file. It outlasts a reload, and each step can be taken back.

/** @import { Example } from "./import-types.js" */

/**
 * @typedef {object} Said
 * @property {Record<string, string>} answers
 * @property {string} encoding
 * @property {Example[]} examples
 * @property {string[]} struck
 * @property {string[]} spared Classes, though one with their text is struck out.
 * @property {boolean} afresh Without the answers that an earlier import has kept.
 * @property {number} inHand The example that is being shown.
 * @property {string} field The meaning that the next click gives, if any.
 */

/** @typedef {{sheet: number, top: number, left: number, scroll: [number, number]}} View */

/** @typedef {[sheet: string, classes: number][]} Counts */

const MOST_STEPS = 100;

/** @type {Omit<Said, "encoding" | "afresh">} */
export const NOTHING_SAID = {
  answers: {},
  examples: [],
  struck: [],
  spared: [],
  inHand: 0,
  field: "",
};

export class Choices {
  /** @type {Said} */
  now = { ...NOTHING_SAID, encoding: "", afresh: false };
  /** @type {Said[]} */
  done = [];
  /** @type {Said[]} */
  undone = [];
  name = "";
  /** @type {View | null} */
  view = null;
  /** How many classes each sheet gave when it was last read. @type {Counts | null} */
  counts = null;
  /** And before the last step. The clicks for one example count as one. @type {Counts | null} */
  countsBefore = null;

  /**
   * @param {string} file The server's key for it.
   * @param {() => void} onChange When the file must be read again.
   */
  constructor(file, onChange) {
    Object.assign(this, JSON.parse(sessionStorage.getItem(`import ${file}`) ?? "{}"));
    this.file = file;
    this.onChange = onChange;
  }

  keep() {
    sessionStorage.setItem(`import ${this.file}`, JSON.stringify(this));
  }

  /** What the server needs to read the file. An example that is only just begun says nothing. */
  get values() {
    const { answers, encoding, examples, struck, spared, afresh } = this.now;
    const begun = examples.filter((example) => Object.keys(example).length > 0);
    return {
      file: this.file,
      answers,
      encoding,
      afresh,
      shown: { examples: begun, struck, spared },
    };
  }

  /**
   * A change that is no step of its own.
   * @param {Partial<Said>} change
   */
  set(change) {
    if (!this.now.field) this.countsBefore = this.counts;
    this.now = { ...this.now, ...change };
    this.keep();
  }

  /** @param {Partial<Said>} change */
  step(change) {
    this.done = [...this.done, this.now].slice(-MOST_STEPS);
    this.undone = [];
    this.set(change);
    this.onChange();
  }

  /**
   * @param {string} key
   * @param {string} value Empty to take the answer back.
   */
  answer(key, value) {
    const answers = { ...this.now.answers, [key]: value };
    if (!value) delete answers[key];
    this.step({ answers });
  }

  /** @param {"undo" | "redo"} direction */
  retrace(direction) {
    const [from, to] = direction === "undo" ? [this.done, this.undone] : [this.undone, this.done];
    const said = from.pop();
    if (!said) return;
    to.push(this.now);
    this.set(said);
    this.onChange();
  }
}
