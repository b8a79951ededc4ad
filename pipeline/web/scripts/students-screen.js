// The students' sections: who has a clash, moving students, and the office's lists.
import { callout, dialog, field, form, heading, hint, row } from "./controls.js";
import { button, card, el, select, table } from "./dom.js";
import { fillsCard } from "./loads.js";
import { addressOf, onwardButton, signpost } from "./steps.js";
import { crowdedPart, notYetPlacedPart } from "./student-notes.js";
import { overfullWarning } from "./warnings.js";
import { counted, signed } from "./words.js";

/** @import { App } from "./app-types.js" */
/** @typedef {{change: number, clashes: string}} Price */
/** @typedef {Price & {partner: string, called: string}} Swap */
/** @typedef {Price & {place: string, isOwn: boolean, obstacle: string, swaps: Swap[]}} Option */
/** @typedef {[id: string, name: string, places: string, trouble: string]} Listed */

const SECTIONING_SECONDS = 30;

/** @param {Price} price */
function priceInWords({ change, clashes }) {
  return `cost ${signed(change)}${clashes && `; ${clashes} clash`}`;
}

export class StudentsScreen {
  search = "";

  /** @param {App} app */
  constructor(app) {
    this.app = app;
  }

  get isSolving() {
    return Boolean(this.app.status.progress);
  }

  /**
   * @param {string} student
   * @param {Option} option
   */
  offerSwap(student, { place, swaps }) {
    /** @type {[string, string][]} */
    const partners = swaps.map((swap) => [swap.partner, `${swap.called}: ${priceInWords(swap)}`]);
    const choice = select({}, partners);
    const content = [
      el("p", {}, `${place} is full. Somebody in it can take the seat that ${student} leaves.`),
      field("Swap with", choice),
    ];
    dialog(`Swap ${student} into ${place}`, content, "Swap", () =>
      this.app.actAndDraw("students/swap", { student, place, partner: choice.value }),
    );
  }

  /** @param {string} student */
  async offerMoves(student) {
    /** @type {{name: string, options: Option[]}[]} */
    const menus = await this.app.call("students/options", { student });
    const offered = (/** @type {Option} */ option) => {
      const { place, isOwn, obstacle, swaps } = option;
      const move = () => {
        node.close();
        if (swaps.length) this.offerSwap(student, option);
        else this.app.actAndDraw("students/move", { student, place });
      };
      if (swaps.length) return button(`${place} (full; swap…)`, move);
      const remark = isOwn ? "now" : obstacle || priceInWords(option);
      return button(`${place} (${remark})`, move, { disabled: isOwn || Boolean(obstacle) });
    };
    const parts = menus.map(({ name, options }) => [el("h3", {}, name), row(options.map(offered))]);
    const node = dialog(`Move ${student}`, parts.length ? parts : hint("They have no sections."));
  }

  /** @param {{listed: Listed[], found: number, troubled: number}} answer */
  listCard({ listed, found, troubled }) {
    const input = el("input", { type: "search", value: this.search });
    const find = () => {
      this.search = input.value;
      this.app.draw();
    };
    const rows = listed.map(([id, ...about]) => {
      const offer = () => this.app.attempt(() => this.offerMoves(id));
      const attributes = { "aria-label": `Move ${id}`, disabled: this.isSolving };
      return [id, ...about, button("Move…", offer, attributes)];
    });
    const state = troubled
      ? `${counted(troubled, "student")} with a clash or without a section`
      : "Nobody has a clash";
    return card(
      this.search ? `${counted(found, "student")} found` : state,
      form(find, row(field("Find by id or name", input), el("button", { type: "submit" }, "Find"))),
      rows.length > 0 && table(["Student", "Name", "Sections", "Trouble", ""], rows),
      found > rows.length && hint(`These are the first ${rows.length}.`),
    );
  }

  async redo() {
    await this.app.call("solve/start", { kind: "section", seconds: SECTIONING_SECONDS });
    location.assign(addressOf("solve"));
  }

  async draw() {
    const answer = await this.app.call("students", { search: this.search });
    const title = heading(
      "Students",
      "No student's id or name is ever published.",
      onwardButton("Next: publish", "publish"),
    );
    if (!answer.isSolved) return [title, signpost("There is no timetable yet.", "Solve", "solve")];
    const tools = card(
      counted(answer.count, "student"),
      row(
        button("Redo the sections", () => this.app.attempt(() => this.redo()), {
          class: answer.notYetPlaced && "main",
          disabled: this.isSolving,
        }),
        hint("After late enrolments. It keeps all times and rooms."),
      ),
      row(
        button("Sections and links", () => this.app.download("sections")),
        hint(
          "For a mail merge: each student's link to their own timetable. Publish first, since a new name or section in a link works only then.",
        ),
      ),
      row(
        button("Class lists", () => this.app.download("class-lists")),
        hint("They have every change at once, also one that is published for a later date."),
      ),
    );
    const notes = [
      this.isSolving &&
        callout("doubt", "The solver is at work. Students can be moved once it has finished."),
      notYetPlacedPart(
        answer.notYetPlaced,
        hint(
          "Redo the sections before you send lists or links. The class lists name them as not yet placed.",
        ),
      ),
      crowdedPart(answer.crowded),
      overfullWarning(answer.overfull),
    ];
    return [title, notes, tools, this.listCard(answer), fillsCard(answer.fills)];
  }
}
