// The students' sections: who has a clash, moving one student, and the office's lists.
import { dialog, field, form, heading, hint, row } from "./controls.js";
import { button, card, el, table } from "./dom.js";
import { fillsCard } from "./loads.js";
import { addressOf, onwardButton, signpost } from "./steps.js";
import { counted, signed } from "./words.js";

/** @import { App } from "./app-types.js" */
/** @typedef {{place: string, isOwn: boolean, change: number, obstacle: string, clashes: string}} Option */
/** @typedef {[id: string, name: string, places: string, trouble: string]} Listed */

const SECTIONING_SECONDS = 30;

export class StudentsScreen {
  search = "";

  /** @param {App} app */
  constructor(app) {
    this.app = app;
  }

  /** @param {string} student */
  async offerMoves(student) {
    /** @type {{name: string, options: Option[]}[]} */
    const menus = await this.app.call("students/options", { student });
    const offered = (/** @type {Option} */ { place, isOwn, change, obstacle, clashes }) => {
      const move = () => {
        node.close();
        this.app.actAndDraw("students/move", { student, place });
      };
      const price = `cost ${signed(change)}${clashes && `; ${clashes} clash`}`;
      const remark = isOwn ? "now" : obstacle || price;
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
      return [id, ...about, button("Move…", offer, { "aria-label": `Move ${id}` })];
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
        button("Redo the sections", () => this.app.attempt(() => this.redo())),
        hint("After late enrolments. It keeps all times and rooms."),
      ),
      row(
        button("Sections and links", () => this.app.download("sections")),
        hint("For a mail merge: each student's link to their own timetable."),
      ),
      row(button("Class lists", () => this.app.download("class-lists"))),
    );
    return [title, tools, this.listCard(answer), fillsCard(answer.fills)];
  }
}
