// What would help most: concessions, each with its moves, to accept with one click.
import { folded, hint, row } from "./controls.js";
import { addressOfPlace } from "./data-screen.js";
import { button, card, el, list } from "./dom.js";
import { capitalised, counted, figure } from "./words.js";

/** @import { App, Place } from "./app-types.js" */

/**
 * @typedef {object} Offer
 * @property {string} text
 * @property {number} saving
 * @property {number} cost
 * @property {string[]} moves
 * @property {Place | null} place Where the tables say what would be given up.
 * @property {boolean} isConcession
 * @property {boolean} canAccept
 */

/** @typedef {{offers: Offer[], caveat: string, ranOut: boolean, seconds: number}} Advice */

const FEW_MOVES = 3;
const ABOUT =
  "A rule that must hold can make the rest worse. Urnik finds which single one it would pay most to bend. Pinned classes stay, and so do the lecturers, weeks and sections that were chosen.";

/**
 * @param {App} app
 * @param {Offer} offer
 * @param {number} number
 */
function offerPart(app, { text, saving, cost, moves, place, isConcession, canAccept }, number) {
  const accept = () => app.actAndDraw("advice/accept", { number });
  const sentence = isConcession ? capitalised(text) : "Move some classes, and keep every rule";
  return el(
    "li",
    {},
    el("p", {}, el("b", {}, `Saves ${figure(saving)}`), `, down to ${figure(cost)}. ${sentence}.`),
    folded(counted(moves.length, "move"), list(moves), { open: moves.length <= FEW_MOVES }),
    row(
      canAccept && button("Accept", accept),
      place && el("a", { href: addressOfPlace(place) }, "See it in the table"),
    ),
  );
}

/**
 * @param {App} app
 * @param {Advice | null} advice
 * @param {HTMLElement} ask The button that starts the search for it, or a longer one.
 */
export function adviceCard(app, advice, ask) {
  if (!advice) return card("What would help most?", el("p", {}, ABOUT), row(ask));
  const { offers, caveat, ranOut } = advice;
  const hasConcessions = offers.some((offer) => offer.isConcession);
  return card(
    "What would help most",
    offers.length > 0 &&
      el(
        "ul",
        { class: "advice" },
        offers.map((offer, number) => offerPart(app, offer, number)),
      ),
    hasConcessions &&
      hint(
        "Accept changes your tables and the timetable. The savings do not add up: accept one, and ask again.",
      ),
    caveat && el("p", {}, `${capitalised(caveat)}.`),
    ranOut && row(ask),
  );
}
