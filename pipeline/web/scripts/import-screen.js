// A file's own cells beside what was read from them. Each choice reads the file again.
import { ask, inTurn } from "./connection.js";
import { callout, field, form, heading, hint, row, sizeInWords, submitButton } from "./controls.js";
import { all, around, button, el, fill, list, select } from "./dom.js";
import { classesCard, fieldsCard, harmsList, notesCard, questionsCard } from "./import-cards.js";
import { Choices, NOTHING_SAID } from "./import-choices.js";
import { changeInWords, classesInWords, countsOf } from "./import-counts.js";
import { peopleCard } from "./import-people.js";
import { Pointing } from "./import-pointing.js";
import { redraw } from "./import-redraw.js";
import { openProject } from "./start-screen.js";
import { capitalised, ownZone } from "./words.js";

/** @import { App, Choice } from "./app-types.js" */
/** @import { Mark } from "./import-cards.js" */
/** @import { Found, Lighting, Source } from "./import-types.js" */

const QUICK_MS = 500; // a reading that takes longer would slow the next click down
const PAUSE_MS = 3000;

/** @param {Found} found */
function verdictOn({ isTables, harms }) {
  if (isTables) return "These are Urnik's own tables.";
  return harms.length ? "It can be read, but check this first:" : "It can be read.";
}

/** @param {Found} found */
function sizeOf({ size, classes, isPlan }) {
  if (!size) return "They have errors, which you can mend in the project.";
  const count = classes.length > 0 && !isPlan ? `${classesInWords(classes.length)} · ` : "";
  return count + sizeInWords(size);
}

/** One file, for as long as it is on the screen. */
class OpenFile {
  tools = row();
  side = el("div", { class: "read-from-it" });
  name = el("input", { required: true, maxlength: 200 });
  /** @type {Pointing | null} */
  pointing = null;
  /** Offered if the file's letters are in doubt. @type {Choice[] | undefined} */
  encodings;
  encoding = ""; // that of the cells on the screen
  keptFrom = ""; // the project whose answers fit this file
  changes = 0; // so that a late answer is not drawn over a newer one
  /** The full reading that the server is at. @type {Promise<unknown>} */
  reading = Promise.resolve();
  isSlow = false; // to read

  /**
   * @param {App} app
   * @param {string} file
   */
  constructor(app, file) {
    this.app = app;
    this.choices = new Choices(file, () => this.onChange());
    this.name.addEventListener("input", () => {
      this.choices.name = this.name.value;
      this.choices.keep();
    });
  }

  /** The cells are sent only this once. */
  async open() {
    const { file, encoding } = this.choices.values;
    const about = await this.app.call("import", { file, encoding, answers: {}, wanted: "cells" });
    this.encoding = encoding;
    this.encodings = about.encodings;
    this.keptFrom = about.keptFrom ?? "";
    this.choices.name ||= about.stem;
    this.name.value = this.choices.name;
    if (about.sheets?.length) {
      this.pointing = new Pointing(this.choices, about.sheets, about.canPoint);
      this.pointing.attempt = (work) => this.app.attempt(work);
      this.pointing.bar.onOverruled = (names) =>
        this.app.tell(`Your click takes the place of your answer about ${names.join(", ")}.`);
    }
    fill(this.side, callout("doubt", el("b", {}, "The file is being read…")));
    const columns = el("div", { class: "columns" }, this.pointing?.node, this.side);
    columns.addEventListener("keydown", (event) => this.onKey(event));
    const purpose = "Check that Urnik has understood your file. It is never changed.";
    return [heading(`Import ${about.name}`, purpose, this.tools), columns];
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const direction = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
    if (!direction || !(event.ctrlKey || event.metaKey) || around(event, "input")) return;
    event.preventDefault();
    this.choices.retrace(direction === "undo" ? "undo" : "redo");
  }

  onChange() {
    const change = ++this.changes;
    if (this.choices.now.encoding !== this.encoding) {
      this.app.draw();
      return;
    }
    this.side.setAttribute("aria-busy", "true");
    this.drawTools();
    if (this.pointing) {
      this.pointing.classes = null;
      this.pointing.marked = [];
      this.pointing.draw();
    }
    this.follow(() => change === this.changes).catch((error) => {
      if (change === this.changes) this.drawSide(undefined, [error.message]);
    });
  }

  /**
   * Lights the classes up, which is quick, and then reads the whole file. If that is slow, it waits
   * for a pause in the pointing.
   * @param {() => boolean} isNewest
   */
  async follow(isNewest) {
    if (this.pointing?.takesExamples) {
      const values = { ...this.choices.values, wanted: "lighting" };
      const lit = await inTurn(async () => isNewest() && ask("api/import", values));
      if (!isNewest()) return;
      this.setAside(lit.unfit ?? {});
      this.light(this.pointing, lit);
    }
    // A reading does not wait among the app's other calls, or it would hold up the next click.
    await this.reading;
    if (this.isSlow && this.choices.now.field) {
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    }
    if (!isNewest()) return;
    const began = performance.now();
    const asked = ask("api/import", { ...this.choices.values, zone: ownZone() });
    this.reading = asked.catch(() => null);
    const { found, faults, lighting, unfit, texts } = await asked;
    this.isSlow = performance.now() - began > QUICK_MS;
    if (!isNewest()) return;
    this.setAside(unfit ?? {});
    this.drawSide(found, faults ?? (found.refusal ? [found.refusal] : []));
    if (!this.pointing) return;
    this.choices.counts = countsOf(found?.classes ?? []);
    this.choices.keep();
    this.drawTools(changeInWords(this.choices.countsBefore, this.choices.counts));
    this.pointing.take(found, texts);
    if (lighting) this.pointing.light(lighting);
    this.pointing.draw();
  }

  /**
   * @param {Pointing} pointing
   * @param {{lighting?: Lighting, faults?: string[]}} lit
   */
  light(pointing, { lighting, faults }) {
    pointing.bar.faults = faults ?? [];
    pointing.light(lighting);
    pointing.draw();
    pointing.announce();
  }

  /** @param {Record<string, string>} unfit By an answer's key, why it cannot be used. */
  setAside(unfit) {
    const causes = Object.values(unfit);
    if (!causes.length) return;
    const fitting = Object.entries(this.choices.now.answers).filter(([key]) => !(key in unfit));
    this.choices.set({ answers: Object.fromEntries(fitting) });
    this.drawTools();
    this.app.tell(["What no longer fits has been taken back.", ...causes].join("\n"), true);
  }

  /** @param {string} [change] What the last step has done to the count of classes. */
  drawTools(change) {
    const { choices } = this;
    const { answers, examples, struck, spared } = choices.now;
    const hasSaid = [Object.keys(answers), examples, struck, spared].some((own) => own.length);
    const forget = () => choices.step(NOTHING_SAID);
    const tools = [
      change && el("b", { id: "change-in-count", role: "status" }, change),
      button("Undo", () => choices.retrace("undo"), { disabled: !choices.done.length }),
      button("Redo", () => choices.retrace("redo"), { disabled: !choices.undone.length }),
      hasSaid && button("Forget my answers", forget),
      el("a", { href: "#start" }, "Choose another file"),
    ];
    redraw(this.tools, () => fill(this.tools, tools));
  }

  keptAnswers() {
    const { afresh } = this.choices.now;
    const said = `The answers from the project “${this.keptFrom}” are ${afresh ? "not " : ""}used. `;
    const toggle = () => this.choices.step({ afresh: !afresh });
    const action = button(afresh ? "Use them" : "Do without them", toggle, { id: "kept-answers" });
    return el("p", { class: "card" }, said, action);
  }

  /**
   * @param {Found} found
   * @param {Mark} mark
   */
  creating(found, mark) {
    const { size, isTables } = found;
    if (!size && !isTables) return null;
    const { app, choices } = this;
    const create = () =>
      app.attempt(async () => {
        const [submit] = all(node, "button");
        submit.setAttribute("disabled", "");
        const values = { ...choices.values, name: choices.name, zone: ownZone() };
        const answer = app.call("import/create", values);
        openProject(await answer.finally(() => submit.removeAttribute("disabled")));
      });
    const node = form(
      create,
      row(field("The project's name", this.name), submitButton("Create the project")),
    );
    const harms = harmsList(found, mark);
    const verdict = el("b", { id: "verdict" }, verdictOn(found));
    return callout(size && !harms ? "good" : "doubt", verdict, harms, hint(sizeOf(found)), node);
  }

  /** @param {string[]} troubles */
  refusal(troubles) {
    const bar = this.pointing?.canPoint ? this.pointing.bar : null;
    const offer = bar &&
      !this.choices.now.examples.length && [
        hint("Show Urnik one class in the sheet, and it finds the others."),
        button("Point at a class", () => bar.startAfresh(), { class: "main" }),
      ];
    const causes = list(troubles.map(capitalised));
    return callout("bad", el("b", { id: "verdict" }, "It cannot be read yet."), causes, offer);
  }

  /** @param {Choice[]} encodings */
  encodingField(encodings) {
    const { choices } = this;
    const choice = select({}, [["", "Choose…"], ...encodings], choices.now.encoding, (encoding) =>
      choices.step({ encoding }),
    );
    return field("Which letters does the file use?", choice);
  }

  /**
   * @param {Found | undefined} found
   * @param {string[]} troubles
   */
  drawSide(found, troubles) {
    const answer = this.choices.answer.bind(this.choices);
    const mark = (/** @type {Source[]} */ sources) => this.pointing?.mark(sources);
    const cards = () => [
      troubles.length > 0 && this.refusal(troubles),
      this.keptFrom && this.keptAnswers(),
      this.encodings && this.encodingField(this.encodings),
      found && [
        this.creating(found, mark),
        questionsCard(found, answer),
        notesCard(found, mark),
        peopleCard(found.people, answer),
        fieldsCard(found, answer),
        classesCard(found, mark),
      ],
    ];
    redraw(this.side, () => fill(this.side, cards()));
    this.side.removeAttribute("aria-busy");
  }
}

export class ImportScreen {
  /** @type {OpenFile | undefined} */
  file;

  /** @param {App} app */
  constructor(app) {
    this.app = app;
  }

  /** @param {string[]} path */
  draw([file]) {
    if (this.file) this.file.changes += 1; // what is still to come for it is too late
    this.file = new OpenFile(this.app, file);
    return this.file.open();
  }

  onShown() {
    this.file?.pointing?.restoreView();
    this.file?.onChange();
  }
}
