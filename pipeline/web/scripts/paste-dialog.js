// Pasting a range. The server says what that would do, and the user is asked wherever it could be
// something else than they mean.
import { callout, dialog, field, hint, row, tick } from "./controls.js";
import { el, list, refill, select, table } from "./dom.js";
import { titleOf } from "./sheet-grid.js";
import { capitalised } from "./words.js";

/** @import { Sheet } from "./sheet.js" */
/** @import { SheetGrid } from "./sheet-grid.js" */
/** @import { PastePlan } from "./table-types.js" */
/** @typedef {{has_headers?: boolean, under?: string[], way?: string}} Answers */

class PasteForm {
  parts = el("div", { class: "paste", tabindex: -1 });
  /** @type {Answers} */
  answers = {};

  /**
   * @param {Sheet} sheet
   * @param {(answers: Answers) => Promise<PastePlan>} planFor
   * @param {PastePlan} plan
   */
  constructor(sheet, planFor, plan) {
    this.sheet = sheet;
    this.planFor = planFor;
    this.questions = el("div", {});
    this.outcome = el("div", { role: "status" });
    this.parts.append(this.questions, this.outcome);
    this.draw(plan);
  }

  /** @param {Answers} answers */
  async answer(answers) {
    this.answers = answers;
    try {
      this.draw(await this.planFor(answers));
    } catch (error) {
      refill(this.outcome, el("p", { class: "fault" }, error instanceof Error && error.message));
    }
  }

  /** @param {PastePlan} plan */
  columnFields({ columns }) {
    /** @type {[string, string][]} */
    const ours = this.sheet.columns.map((column) => [column.key, titleOf(column)]);
    const choices = columns.map(({ key }) => select({}, [["", "leave it out"], ...ours], key));
    const fields = columns.map(({ header, example }, at) =>
      field(header || `Column ${at + 1}`, choices[at], example && `like ${example}`),
    );
    const node = row(fields);
    node.addEventListener("change", () =>
      this.answer({ ...this.answers, under: choices.map((choice) => choice.value) }),
    );
    return node;
  }

  /** @param {PastePlan} plan */
  wayChoice({ way, ways }) {
    const radio = (/** @type {[string, string]} */ [value, words]) =>
      tick(words, {
        type: "radio",
        name: "way",
        checked: value === way,
        onchange: () => this.answer({ ...this.answers, way: value }),
      });
    return ways.length > 1 && el("fieldset", {}, el("legend", {}, "The rows"), ways.map(radio));
  }

  /** @param {PastePlan} plan */
  draw(plan) {
    const { hasHeaders, surprises, summary, examples, cells } = plan;
    const headers = tick("The first row holds headers", {
      checked: hasHeaders,
      onchange: () => this.answer({ has_headers: !hasHeaders }),
    });
    refill(this.questions, headers, this.columnFields(plan), this.wayChoice(plan));
    refill(
      this.outcome,
      surprises.length > 0 && callout("doubt", list(surprises)),
      el("p", {}, el("b", {}, `${capitalised(summary)}.`)),
      examples.length > 0 && table(["Row", "Column", "Now", "After the paste"], examples),
      cells.length > examples.length && hint(`And ${cells.length - examples.length} more.`),
    );
  }
}

/**
 * @param {SheetGrid} grid
 * @param {string[][]} rows
 * @param {(plan: PastePlan) => unknown} take
 */
export async function pasteRange(grid, rows, take) {
  const { sheet, area } = grid;
  const view = {
    numbers: sheet.order.slice(area.top),
    keys: sheet.columns.slice(area.left).map((column) => column.key),
    hidden: sheet.rows.size - sheet.order.length,
    is_sorted: Boolean(sheet.sorting.key),
  };
  await sheet.sending;
  if (sheet.isHeldUp)
    throw new Error("Nothing was pasted. First settle the edit that is not saved.");
  const asked = { table: sheet.table, stamp: sheet.data.stamp, rows, view };
  const planFor = async (/** @type {Answers} */ answers) => {
    const plan = await sheet.app.call("table/paste", { ...asked, ...answers });
    if (sheet.pending.length || grid.editing)
      throw new Error("Nothing was pasted, since you typed meanwhile. Paste it again.");
    return plan;
  };
  const plan = await planFor({});
  if (plan.isSure) return take(plan);
  const form = new PasteForm(sheet, planFor, plan);
  const node = dialog(`Paste into ${sheet.table}`, form.parts, "Paste", async () => {
    const settled = await planFor(form.answers);
    if (node.open) setTimeout(() => take(settled)); // once the dialog has given the focus back
  });
  return form.parts.focus(); // so that an Enter out of habit does not answer
}
