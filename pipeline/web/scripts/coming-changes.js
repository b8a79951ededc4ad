// The changes that are published and still to take effect, each of which can be withdrawn.
import { row } from "./controls.js";
import { button, card, el, table } from "./dom.js";

/** @import { App } from "./app-types.js" */
/** @typedef {{name: [string, number], date: string, title: string, lines: string[], isWithdrawn: boolean, obstacle: string | null}} Coming */

/**
 * @param {App} app
 * @param {Coming[]} coming
 */
export function comingCard(app, coming) {
  const act = (/** @type {string} */ route, /** @type {Coming[]} */ own) => () =>
    app.actAndDraw(route, { changes: own.map((each) => each.name) });
  const tools = (/** @type {Coming} */ each) => {
    if (each.obstacle) return el("small", {}, each.obstacle);
    const about = `${each.title}, from ${each.date}`;
    return each.isWithdrawn
      ? [
          el("small", {}, "Withdrawn, once you publish"),
          button("Keep it", act("publish/keep", [each]), { "aria-label": `Keep it: ${about}` }),
        ]
      : button("Withdraw", act("publish/withdraw", [each]), { "aria-label": `Withdraw ${about}` });
  };
  const rows = coming.map((each) => [
    each.date,
    el("b", {}, each.title),
    each.lines.join(". "),
    row(tools(each)),
  ]);
  // The moves of one repair often make sense only together.
  const standing = coming.filter((each) => !each.isWithdrawn);
  const together = [...new Set(standing.map((each) => each.date))]
    .map((date) => standing.filter((each) => each.date === date))
    .filter((own) => own.length > 1 && !own.some((each) => each.obstacle))
    .map((own) => button(`Withdraw all from ${own[0].date}`, act("publish/withdraw", own)));
  return (
    coming.length > 0 &&
    card(
      "Published, and still to take effect",
      table(["From", "Class", "Change", ""], rows, "versions"),
      together.length > 0 && row(together),
    )
  );
}
