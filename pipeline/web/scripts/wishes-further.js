// What a lecturer can ask for on their page, besides times.
import { field, hint } from "./controls.js";
import { all, card, el, fill, select } from "./dom.js";

/** @import { Choice } from "./app-types.js" */
/** @import { Language } from "./language.js" */
/** @typedef {{id: string, title: string, hasRoom: boolean, hasSections: boolean}} Class */
/** @typedef {{days: Choice[], hours: Choice[], kinds: Choice[], classes: Record<string, Class[]>}} Offer */
/** @typedef {{days: string, hours: string, pairs: string[][], rooms: string[][]}} Asked */
/** @typedef {{label: string, offered: Choice[]}} Half */

const ALL = ";all"; // no meeting has such an id

/** @param {string[]} pair */
function isWhole(pair) {
  return pair.every(Boolean);
}

/** @returns {Asked} */
export function nothingAsked() {
  return { days: "", hours: "", pairs: [], rooms: [] };
}

export class FurtherWishes {
  who = "";
  asked = nothingAsked();
  node = el("div", {});
  onChange = () => {};

  /**
   * @param {Language} language
   * @param {Offer} offer
   */
  constructor(language, offer) {
    this.language = language;
    this.offer = offer;
  }

  get classes() {
    return this.offer.classes[this.who] ?? [];
  }

  /** A class can be paired with itself only if it has sections. */
  isAPair = (/** @type {string[]} */ [first, second]) =>
    first !== second || this.classes.some(({ id, hasSections }) => id === first && hasSections);

  /** The labels are the ones that the office's app looks for. */
  lines() {
    const { days, hours, pairs, rooms } = this.asked;
    const named = (/** @type {string} */ id) =>
      id === ALL ? "all classes" : `${this.classes.find((each) => each.id === id)?.title} [${id}]`;
    const topics = {
      "Days a week at most": days ? [days] : [],
      "Hours a day at most": hours ? [hours] : [],
      "Back to back": pairs
        .filter((pair) => isWhole(pair) && this.isAPair(pair))
        .map((pair) => pair.map(named).join(" + ")),
      "Kind of room": rooms.filter(isWhole).map(([id, kind]) => `[${kind}] for ${named(id)}`),
    };
    return Object.entries(topics).flatMap(([label, wishes]) =>
      (wishes.length ? wishes : ["-"]).map((wish) => `${label}: ${wish}`),
    );
  }

  /**
   * @param {"days" | "hours"} topic
   * @param {string} label
   * @param {string} [help]
   */
  limitField(topic, label, help) {
    const numbers = this.offer[topic];
    if (!numbers.some(([number]) => number === this.asked[topic])) this.asked[topic] = "";
    const choose = (/** @type {string} */ chosen) => {
      this.asked[topic] = chosen;
      this.onChange();
    };
    const none = this.language.say("No wish");
    const choice = select({}, [["", none], ...numbers], this.asked[topic], choose);
    return numbers.length > 0 && field(label, choice, help);
  }

  /**
   * @param {"pairs" | "rooms"} topic
   * @param {string[]} pair
   */
  faultOf(topic, pair) {
    if (!isWhole(pair)) return pair.some(Boolean) && this.language.say("Choose both.");
    const isTwice = topic === "pairs" && !this.isAPair(pair);
    return isTwice && this.language.say("Choose two different classes.");
  }

  /**
   * Wishes of two choices each. There is always room for one more.
   * @param {"pairs" | "rooms"} topic
   * @param {string} legend
   * @param {Half[]} halves
   */
  pairsField(topic, legend, halves) {
    const isOffered = (/** @type {string} */ value, /** @type {number} */ at) =>
      !value || halves[at].offered.some(([offered]) => offered === value);
    const pairs = this.asked[topic].filter((pair) => pair.some(Boolean) && pair.every(isOffered));
    if (pairs.every(isWhole)) pairs.push(["", ""]);
    this.asked[topic] = pairs;
    const rows = pairs.map((pair, index) => {
      const choices = halves.map(({ label, offered }, at) => {
        const attributes = { "aria-label": `${legend} ${index + 1}: ${label}` };
        return select(attributes, [["", `${label}…`], ...offered], pair[at], (chosen) => {
          pair[at] = chosen;
          this.drawFor(this.who, this.asked);
          this.onChange();
        });
      });
      const fault = this.faultOf(topic, pair);
      return [el("div", { class: "pair" }, choices), fault && el("p", { class: "fault" }, fault)];
    });
    return el("fieldset", {}, el("legend", {}, legend), rows);
  }

  pairsOfClasses() {
    const { language, classes } = this;
    /** @type {Choice[]} */
    const offered = classes.map(({ id, title }) => [id, title]);
    const node = this.pairsField("pairs", language.say("Back to back"), [
      { label: language.say("One class"), offered },
      { label: language.say("The other class"), offered },
    ]);
    return (classes.length > 1 || classes[0]?.hasSections) && node;
  }

  kindsOfRoom() {
    const { language, offer } = this;
    /** @type {Choice[]} */
    const roomed = this.classes.filter((each) => each.hasRoom).map(({ id, title }) => [id, title]);
    const node = this.pairsField("rooms", language.say("Kind of room"), [
      {
        label: language.say("Which class"),
        offered: [[ALL, language.say("All my classes")], ...roomed],
      },
      { label: language.say("Which rooms"), offered: offer.kinds },
    ]);
    return roomed.length > 0 && offer.kinds.length > 0 && node;
  }

  /**
   * What is not on offer to this lecturer is forgotten.
   * @param {string} who
   * @param {Asked} asked
   */
  drawFor(who, asked) {
    const { language } = this;
    const focused = all(this.node, "select").findIndex((node) => node.matches(":focus"));
    this.who = who;
    this.asked = asked;
    if (!who) return fill(this.node);
    const content = [
      hint(language.say("The office decides which of these it can grant.")),
      this.limitField("days", language.say("Days a week at most")),
      this.limitField(
        "hours",
        language.say("Hours a day at most"),
        language.say("Hours of 60 minutes, without the breaks."),
      ),
      this.pairsOfClasses(),
      this.kindsOfRoom(),
    ];
    fill(this.node, card(language.say("Further wishes"), content));
    all(this.node, "select")[focused]?.focus();
  }
}
