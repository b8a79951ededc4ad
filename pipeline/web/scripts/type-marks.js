// How the types of classes are told apart: by a badge, an outline and a colour.
import { capitalised } from "./words.js";

/** @import { Language } from "./language.js" */
/** @import { PageData } from "./types.js" */
/** @typedef {{name: string, badge: string, look: string}} TypeMark */

const OWN_LOOKS = ["lecture", "tutorial"];
const OTHER_LOOKS = ["other", "second-other", "third-other"];

/** @param {string} name */
function lettersOf(name) {
  return name.toLowerCase().match(/[\p{L}\p{N}]/gu) ?? [...name];
}

/**
 * Its initial, and each letter at which it parts from another name: Le and La for lecture and lab.
 * @param {string} name
 * @param {string[]} names
 */
function badgeOf(name, names) {
  const own = lettersOf(name);
  const partings = names
    .map(lettersOf)
    .map((other) => own.findIndex((letter, at) => letter !== other[at]));
  return capitalised(own.filter((_, at) => at === 0 || partings.includes(at)).join(""));
}

/**
 * They are the same in every grid of the page.
 * @param {PageData} data
 * @param {Language} language
 * @returns {Map<string, TypeMark>}
 */
export function typeMarks({ blocks, term, types: countsAs = {} }, language) {
  const types = [...new Set([...blocks, ...(term?.events ?? [])].map((each) => each.type))].sort();
  const names = types.map((type) => language.say(type));
  const ownLook = (/** @type {string} */ type) =>
    OWN_LOOKS.find((look) => look === type || look === countsAs[type]);
  const others = types.filter((type) => !ownLook(type));
  return new Map(
    types.map((type, at) => {
      const look = ownLook(type) ?? OTHER_LOOKS[others.indexOf(type) % OTHER_LOOKS.length];
      return [type, { name: names[at], badge: badgeOf(names[at], names), look }];
    }),
  );
}
