// Correcting the past: a step of its own, which says what it will rewrite.
import { callout, dialog, field, folded, hint } from "./controls.js";
import { el, fill, list, table } from "./dom.js";
import { counted } from "./words.js";

/** @import { App } from "./app-types.js" */
/** @import { Child } from "./dom.js" */
/** @typedef {{since: string, texts: string[]}} Past What the tables say otherwise of it than was published. */

/**
 * @param {Past} past
 * @param {Child} onward
 */
export function pastCallout({ texts }, onward) {
  const title = "These lie in the past, so they stay as published until you confirm your change";
  return callout("doubt", el("div", {}, el("b", {}, title), list(texts)), onward);
}

/**
 * @param {App} app
 * @param {{first: string, last: string, today: string}} dates
 * @param {boolean} hasMoves Whether changes of the weekly timetable wait to be published.
 * @param {string} [since]
 */
export function correctThePast(app, { first, last, today }, hasMoves, since) {
  const [max] = [today, last].sort();
  const date = el("input", { type: "date", min: first, max, value: since, required: true });
  const movesToo = el("input", { type: "checkbox" });
  const preview = el("div", { "aria-live": "polite" });
  /** @type {{since: string, moves_too: boolean, seen: string} | null} */
  let shown = null;
  const look = async () => {
    const wanted = { since: date.value, moves_too: movesToo.checked };
    shown = null;
    if (!date.validity.valid)
      return fill(preview, hint("Choose a date, to see what would change."));
    /** @type {{rewritten: string[][], notice: string}} */
    const { rewritten, notice } = await app.call("publish/correction", wanted);
    if (wanted.since !== date.value || wanted.moves_too !== movesToo.checked) return;
    if (!rewritten.length) {
      const how =
        "That would rewrite no lesson. First change the lesson under Term, or move its block under Adjust and tick the box that then stands here.";
      return fill(preview, hint(how));
    }
    shown = { ...wanted, seen: notice };
    fill(
      preview,
      el("h3", {}, `This rewrites ${counted(rewritten.length, "lesson")} in the past`),
      table(["Course", "As published", "Corrected"], rewritten, "versions"),
      folded("The whole notice", el("pre", {}, notice)),
    );
  };
  for (const input of [date, movesToo]) input.addEventListener("change", () => app.attempt(look));
  const about =
    "Use this when lessons were taught otherwise than was published. The calendars and the hours change too. All that is not yet published is published with it.";
  const moves = el(
    "label",
    { class: "tick" },
    movesToo,
    "My changes of the weekly timetable have held since this date too. Otherwise they hold from the date that Publish shows.",
  );
  const content = [el("p", {}, about), field("Correct it from", date), hasMoves && moves, preview];
  dialog("Correct the past", content, "Rewrite them, and publish", async () => {
    if (!shown) throw new Error("There is nothing to rewrite from that date.");
    const { message } = await app.call("publish/correct", shown);
    await app.draw();
    app.tell(message);
  });
  app.attempt(look);
}
