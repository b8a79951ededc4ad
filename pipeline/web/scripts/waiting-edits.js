// Edits that the server has not taken, and what the user can do about them. This stands above the
// table and takes no focus, since the user may already be typing into the next cell.
import { NEEDS_CLEAN_COPY, OUTDATED } from "./connection.js";
import { callout, dialog, mainButton, row } from "./controls.js";
import { button, el, list } from "./dom.js";
import { counted } from "./words.js";

/** @import { Refusal } from "./connection.js" */
/** @import { Sheet } from "./sheet.js" */
/** @import { Question } from "./table-types.js" */
/** @typedef {(work: () => Promise<unknown>) => () => unknown} Doing */

const CLEAN_COPY =
  "Urnik can go on in a clean copy of the tables, in the project's folder. Your own files stay as they are.";

/**
 * @param {Sheet} sheet
 * @param {Question} question
 * @param {Doing} doing
 */
function asked(sheet, { title, lines, answers }, doing) {
  const buttons = answers.map(([others, words], index) => {
    const answer = doing(() => sheet.answer(others));
    return index === 0 ? mainButton(words, answer) : button(words, answer);
  });
  const cancel = doing(() => sheet.discard());
  return callout(
    "doubt",
    el("p", {}, el("b", {}, `Not saved yet. ${title}`), " ", lines.join(" ")),
    row(buttons, button("Cancel", cancel)),
  );
}

/**
 * @param {Sheet} sheet
 * @param {Refusal} refusal
 * @param {Doing} doing
 */
function refused(sheet, { status, message }, doing) {
  const typed = sheet.pending.flatMap(({ cells }) => cells.map((cell) => cell[2])).filter(Boolean);
  const lost = typed.length ? ` (${typed.slice(0, 3).join(", ")})` : "";
  const text = `${counted(sheet.pending.length, "edit")}${lost} not saved. ${message}`;
  const [again, discard] = [doing(() => sheet.send()), doing(() => sheet.discard())];
  const copy = doing(async () => {
    const answer = await sheet.app.call("table/clean-copy");
    await sheet.send();
    return answer;
  });
  const needsCopy = status === NEEDS_CLEAN_COPY;
  const onward = needsCopy ? mainButton("Use a clean copy", copy) : button("Try again", again);
  const ways =
    status === OUTDATED
      ? button("Show the table as it is now", discard)
      : [onward, button(sheet.pending.length > 1 ? "Discard the first" : "Discard", discard)];
  return callout("bad", el("p", {}, text, needsCopy && ` ${CLEAN_COPY}`), row(ways));
}

/**
 * @param {Sheet} sheet
 * @param {() => unknown} refocus Gives the focus back to the table, since the buttons go.
 */
export function waitingEdits(sheet, refocus) {
  /** @type {Doing} */
  const doing = (work) => () => {
    refocus();
    sheet.app.attempt(work);
  };
  if (sheet.question) return asked(sheet, sheet.question, doing);
  return sheet.refusal && refused(sheet, sheet.refusal, doing);
}

/**
 * The sheet's question, for an edit that was made with a button.
 * @param {Sheet} sheet
 * @returns {Promise<boolean>} Whether the edit was made.
 */
export async function askInDialog(sheet) {
  if (!sheet.question) return false;
  const { title, lines, answers } = sheet.question;
  const [[usual, verb], ...rest] = answers;
  let chosen = "";
  const choose = (/** @type {string} */ others) => {
    chosen = others;
    node.close();
  };
  const more = rest.map(([others, words]) => button(words, () => choose(others)));
  const node = dialog(title, list(lines), verb, () => choose(usual), more);
  await new Promise((resolve) => node.addEventListener("close", resolve));
  await sheet.app.attempt(() => (chosen ? sheet.answer(chosen) : sheet.discard()));
  return Boolean(chosen) && !sheet.isHeldUp;
}
