// Marking a part of a cell without a mouse: its words are buttons.
import { dialog, field, hint } from "./controls.js";
import { button, el, select } from "./dom.js";
import { FURTHER_FIELDS, MAIN_FIELDS } from "./import-fields.js";

/** @import { Part } from "./import-addresses.js" */
/** @import { Cell } from "./import-sheet.js" */

// A time is one word, and an initial keeps its dot.
const WORD = /\d+[.:]\d+|[\p{L}\p{M}\p{N}]+(?:\.(?!\d))?/gu;

/**
 * A part that opens or closes a bracket gets the other half, if that stands next to it.
 * @param {string} text
 * @param {Part} part
 * @returns {Part}
 */
function withItsBrackets(text, [from, to]) {
  const letters = text.slice(from, to);
  const open = letters.split(/[([]/).length - letters.split(/[)\]]/).length;
  if (open > 0 && /[)\]]/.test(text.charAt(to))) return [from, to + 1];
  if (open < 0 && /[([]/.test(text.charAt(from - 1))) return [from - 1, to];
  return [from, to];
}

/**
 * A part is all of one piece, so a press adds all up to the word, or takes off its nearer end.
 * @param {Part[]} words
 * @param {Part[]} marked
 * @param {Part} word
 */
function toggled(words, marked, word) {
  const at = marked.indexOf(word);
  if (at >= 0) return 2 * at < marked.length - 1 ? marked.slice(at + 1) : marked.slice(0, at);
  const places = [...marked, word].map((each) => words.indexOf(each));
  return words.slice(Math.min(...places), Math.max(...places) + 1);
}

/**
 * @param {Cell} cell
 * @param {string} meaning The one that is offered first.
 * @param {Part | undefined} selected With the mouse, before.
 * @param {(meaning: string, part: Part) => void} take
 */
export function partDialog({ name, text }, meaning, selected, take) {
  /** @type {Part[]} */
  const words = [...text.matchAll(WORD)].map((word) => [word.index, word.index + word[0].length]);
  let part = selected;
  let marked = words.filter(([from, to]) => part && from < part[1] && to > part[0]);
  const said = el("p", { role: "status" });
  const buttons = words.map((word) => button(text.slice(...word), () => press(word)));
  const draw = () => {
    for (const [at, node] of buttons.entries()) {
      node.ariaPressed = String(marked.includes(words[at]));
    }
    said.textContent = part ? `Marked: “${text.slice(...part)}”` : "Nothing is marked yet.";
  };
  const press = (/** @type {Part} */ word) => {
    marked = toggled(words, marked, word);
    const [first, last] = [marked[0], marked[marked.length - 1]];
    part = first && withItsBrackets(text, [first[0], last[1]]);
    draw();
  };
  const inText = words.map(([from], at) => [
    text.slice(words[at - 1]?.[1] ?? 0, from),
    buttons[at],
  ]);
  const rest = text.slice(words.at(-1)?.[1] ?? 0);
  const choice = select({}, Object.entries({ ...MAIN_FIELDS, ...FURTHER_FIELDS }), meaning);
  const content = [
    hint("Press the first and the last word of the part."),
    el("div", { class: "words", role: "group", "aria-label": "The cell's words" }, inText, rest),
    said,
    field("This part is the", choice),
  ];
  draw();
  dialog(`Mark a part of ${name}`, content, "Take this part", () => {
    if (!part) throw new Error("Press a word first.");
    take(choice.value, part);
  });
}
