// Blocks on days that the week no longer has, as when those were renamed in the settings' file.
import { callout, field, form, row, submitButton } from "./controls.js";
import { el, select } from "./dom.js";
import { counted } from "./words.js";

/** @import { App } from "./app-types.js" */

/**
 * Null if the week has all of the timetable's days.
 * @param {App} app
 */
export async function strayDays(app) {
  /** @type {{blocks: number, days: string[], free: string[]}} */
  const { blocks, days, free } = await app.call("settings/stray-days");
  if (!blocks) return null;
  const told = `The timetable in use has ${counted(blocks, "block")} on ${days.join(", ")}, which the week does not have. Those are left out of it.`;
  const choices = days.map(() => select({}, [["", "No other day"], ...free], ""));
  const rename = () => {
    const pairs = days.map((day, at) => [day, choices[at].value]).filter(([, name]) => name);
    return app.actAndDraw("settings/rename-days", { names: Object.fromEntries(pairs) });
  };
  const fields = days.map((day, at) => field(`${day} is now`, choices[at]));
  return callout(
    "doubt",
    el("p", {}, told),
    free.length > 0 && form(rename, row(fields, submitButton("Take the new names"))),
  );
}
