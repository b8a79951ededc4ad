// The dialogs in which a week is painted.
import { dialog, hint } from "./controls.js";
import { Painter, TIME_BRUSHES, WISH_BRUSHES } from "./painter.js";

/** @import { App } from "./app-types.js" */

const HELP = "Click or drag to paint. A day's name paints all of it.";

/**
 * When a lecturer, group or room cannot be had, and when it had better not.
 * @param {App} app
 * @param {string} role
 * @param {string} id
 * @param {() => unknown} then
 */
export async function paintWishes(app, role, id, then) {
  const { week, cannot, ratherNot } = await app.call("week", { role, id });
  const painter = new Painter(week, WISH_BRUSHES, { cannot, "rather-not": ratherNot });
  dialog(`The week of ${id}`, [hint(HELP), painter.node], "Save", async () => {
    const painted = { cannot: painter.slotsOf("cannot"), rather: painter.slotsOf("rather-not") };
    await app.change("week/save", { role, id, ...painted });
    await then();
  });
}

/**
 * Times that are otherwise typed, like `Mon 10:00-12:00; Fri`.
 * @param {App} app
 * @param {{title: string, text: string, wholly?: boolean}} times With `wholly`, a part of a slot does not count.
 * @param {(text: string) => unknown} take
 */
export async function paintTimes(app, { title, text, wholly = false }, take) {
  const { week, slots } = await app.call("times/slots", { text, wholly });
  const painter = new Painter(week, TIME_BRUSHES, { chosen: slots });
  dialog(title, [hint(HELP), painter.node], "Use these times", async () =>
    take((await app.call("times/text", { slots: painter.slotsOf("chosen") })).text),
  );
}
