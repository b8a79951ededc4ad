// Every result so far, to name and to bring back.

import { comparisonParts } from "./comparison.js";
import { callout, dialog, field, heading, linkButton, row } from "./controls.js";
import { button, card, el, select, table } from "./dom.js";
import { askForNextTerm, sinceLastTermPart } from "./next-term.js";
import { onwardButton, signpost } from "./steps.js";
import { studentMovesPart } from "./student-notes.js";
import { figure } from "./words.js";

/** @import { App } from "./app-types.js" */
/** @typedef {{number: number, name: string, made: string, cost: number, valid: boolean}} Version */

export class VersionsScreen {
  /** @param {App} app */
  constructor(app) {
    this.app = app;
  }

  /**
   * @param {string} route
   * @param {object} which
   * @param {string} name
   */
  askForName(route, which, name) {
    const input = el("input", { value: name, required: true, maxlength: 200, size: 40 });
    dialog("Name this version", field("Name", input), "Save", async () => {
      await this.app.call(route, { ...which, name: input.value });
      await this.app.draw();
    });
    input.select();
  }

  /**
   * @param {Version} version
   * @param {{number: number, valid: boolean, cost: number} | null} working
   */
  versionRow({ number, name, made, cost, valid }, working) {
    const isCurrent = number === working?.number;
    const restore = () => this.app.actAndDraw("versions/restore", { number });
    const tools = row(
      button("Rename", () => this.askForName("versions/name", { number }, name), {
        "aria-label": `Rename version ${number}`,
      }),
      !isCurrent && button("Bring back", restore, { "aria-label": `Bring back version ${number}` }),
    );
    const title = [el("b", {}, name), isCurrent && el("span", { class: "badge" }, "in use")];
    const today = isCurrent && (working.valid ? figure(working.cost) : "not valid");
    const then = valid ? figure(cost) : "not valid";
    const costs = [then, today && today !== then && el("b", {}, ` (with today's data: ${today})`)];
    return [number, title, made, costs, tools];
  }

  /**
   * @param {Version[]} versions
   * @param {[number, string][]} others Timetables that are no versions.
   * @param {string[]} chosen
   */
  comparing(versions, others, [first, second]) {
    /** @type {[number, string][]} */
    const named = versions.map(({ number, name }) => [number, `${number}. ${name}`]);
    const options = [...others, ...named];
    if (options.length < 2) return null;
    const one = select({}, options, first ?? options[1][0]);
    const other = select({}, options, second ?? options[0][0]);
    const compare = () => location.assign(`#versions/${one.value}/${other.value}`);
    return card(
      "Compare two, under today's data",
      row(field("First", one), field("Second", other), button("Compare", compare)),
    );
  }

  /** @param {string[]} chosen The numbers of two versions to compare. */
  async draw(chosen) {
    const { versions, working, lastTerm } = await this.app.call("versions");
    const onward = working && onwardButton("Next: publish", "publish");
    const title = heading(
      "Versions",
      "Every result is kept. Bringing one back loses nothing.",
      onward,
    );
    if (!working && !versions.length)
      return [title, signpost("There is no timetable yet.", "Solve", "solve")];
    const rows = versions.map((/** @type {Version} */ each) => this.versionRow(each, working));
    /** @type {[number, string][]} */
    const others = [];
    if (working && (!working.number || chosen.includes("0")))
      others.push([0, "The timetable in use"]);
    if (lastTerm?.number < 0) others.push([lastTerm.number, "Last term"]);
    const comparing = this.comparing(versions, others, chosen);
    if (chosen.length === 2) {
      const [first, second] = chosen.map(Number);
      const compared = await this.app.call("versions/compare", { first, second });
      return [
        heading("Two versions", "", linkButton("All versions", "#versions")),
        comparing,
        comparisonParts(compared, studentMovesPart(compared.students)),
      ];
    }
    const nextTerm = card(
      "Next term",
      el(
        "p",
        {},
        "Start from this project's data, and stay as close to its timetable as you like.",
      ),
      button("Start a new term…", () => askForNextTerm(this.app)),
    );
    const keep = button("Keep it as a version…", () =>
      this.askForName("versions/keep", { seen: working.stamp }, "Adjusted by hand"),
    );
    return [
      title,
      working &&
        !working.number &&
        callout("doubt", el("p", {}, "The timetable in use differs from every version."), keep),
      rows.length > 0 &&
        card("Newest first", table(["No.", "Name", "Made", "Cost then", ""], rows, "versions")),
      sinceLastTermPart(lastTerm),
      el("div", { class: "columns" }, comparing, working && nextTerm),
    ];
  }
}
