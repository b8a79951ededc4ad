// A file's own cells beside what was read from them. Each choice reads the file again.
import {
  callout,
  crossTable,
  field,
  folded,
  form,
  heading,
  hint,
  row,
  sizeInWords,
  submitButton,
} from "./controls.js";
import { all, button, card, el, fill, list, one, select, table } from "./dom.js";
import { openProject } from "./start-screen.js";
import { capitalised, counted, ownZone } from "./words.js";

/** @import { App, Choice } from "./app-types.js" */
/** @typedef {[sheet: string, row: number, column: number | null]} Source */
/** @typedef {{name: string, lines: [number, string[]][], count: number}} Sheet */
/** @typedef {{key: string, text: string, options: Choice[], answer: string, isOpen: boolean, given: boolean, example: string}} Question */

/**
 * @typedef {object} Found
 * @property {string} shape
 * @property {string} refusal
 * @property {Question[]} questions
 * @property {{key: string, name: string, example: string, meaning: string}[]} fields
 * @property {Choice[]} labels
 * @property {{cells: string[], sources: Source[]}[]} classes
 * @property {[cause: string, Source[]][]} leftOut
 * @property {string[]} notes
 * @property {boolean} isTables Urnik's own, which make a project whatever errors they have.
 * @property {Record<string, number> | null} size
 */

const LINES_SHOWN = 80;
const CLASSES_SHOWN = 60;

/** @param {number} index */
function letter(index) {
  return (
    (index >= 26 ? String.fromCharCode(64 + index / 26) : "") +
    String.fromCharCode(65 + (index % 26))
  );
}

/**
 * The first line that is about as full as any. Those above it are a title.
 * @param {Sheet} sheet
 */
function headersOf({ lines }) {
  const counts = lines
    .slice(0, LINES_SHOWN)
    .map(([, cells]) => new Set(cells.filter(Boolean)).size);
  return lines[counts.findIndex((count) => 2 * count > Math.max(...counts))] ?? lines[0];
}

export class ImportScreen {
  file = "";
  /** @type {{answers: Record<string, string>, encoding: string, name: string}} */
  choices = { answers: {}, encoding: "", name: "" };
  /** @type {Sheet[]} */
  sheets = [];
  cells = el("div", {});
  classesShown = CLASSES_SHOWN;

  /** @param {App} app */
  constructor(app) {
    this.app = app;
  }

  /** They outlast a reload, and a restart of the server. */
  keepChoices() {
    sessionStorage.setItem(this.file, JSON.stringify(this.choices));
  }

  /**
   * @param {string} key
   * @param {string} value
   */
  answer(key, value) {
    if (value) this.choices.answers[key] = value;
    else delete this.choices.answers[key];
    this.keepChoices();
    this.app.attempt(() => this.app.draw());
  }

  /**
   * @param {string} name The sheet's.
   * @param {number} first The index of the first line to show.
   * @param {Source[]} marked
   */
  drawCells(name, first, marked = []) {
    const sheet = this.sheets.find((each) => each.name === name) ?? this.sheets[0];
    if (!sheet?.lines.length) return fill(this.cells, hint("It has no cells to show."));
    const isMarked = (/** @type {number} */ number, /** @type {number} */ index) =>
      marked.some(
        ([own, at, column]) => own === sheet.name && at === number && (column ?? index) === index,
      );
    // The headers stay above the rows of every page.
    const headers = headersOf(sheet);
    const shown = sheet.lines.slice(first, first + LINES_SHOWN);
    const lines = shown.includes(headers) ? shown : [headers, ...shown];
    const rows = lines.map(([number, cells]) => ({
      head: number,
      cells: cells.map((cell, at) =>
        el("td", { class: isMarked(number, at) && "marked" }, el("div", {}, cell)),
      ),
    }));
    const letters = lines[0][1].map((_, index) => letter(index));
    const grid = crossTable(letters, rows, { class: "cells" });
    all(grid, "tbody tr")[lines.indexOf(headers)].classList.add("headers");
    const names = this.sheets.map((each) => each.name);
    const choice = select({ "aria-label": "Sheet" }, names, sheet.name, (to) => this.turnTo(to, 0));
    const isLast = first + LINES_SHOWN >= sheet.lines.length;
    return fill(
      this.cells,
      el(
        "div",
        { class: "scroll", tabindex: 0, role: "region", "aria-label": "The file's cells" },
        grid,
      ),
      row(
        this.sheets.length > 1 && choice,
        first > 0 && button("Earlier rows", () => this.turnTo(sheet.name, first - LINES_SHOWN)),
        !isLast && button("Later rows", () => this.turnTo(sheet.name, first + LINES_SHOWN)),
        hint(`${counted(sheet.count, "row")} in all`),
      ),
    );
  }

  /**
   * @param {string} name
   * @param {number} first
   */
  turnTo(name, first) {
    this.drawCells(name, Math.max(0, first));
    one(this.cells, ".scroll")?.focus();
  }

  /** @param {Source[]} sources */
  point(sources) {
    const [name, number] = sources[0] ?? ["", 0];
    const at =
      this.sheets
        .find((each) => each.name === name)
        ?.lines.findIndex((line) => line[0] === number) ?? 0;
    this.drawCells(name, at < LINES_SHOWN ? 0 : at - 5, sources);
    one(this.cells, ".marked")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** @param {Question} question */
  questionField({ key, text, options, answer, example }) {
    const own = options.some(([value]) => value === answer)
      ? []
      : [/** @type {Choice} */ ([answer, answer || "Choose…"])];
    const choice = select({ "aria-label": text }, [...own, ...options], answer);
    choice.addEventListener("change", () => this.answer(key, choice.value));
    const typed = el("input", {
      placeholder: `like ${example}`,
      "aria-label": `Your own answer: ${text}`,
    });
    typed.addEventListener("change", () => this.answer(key, typed.value));
    return el(
      "div",
      { class: "question" },
      el("p", {}, text),
      row((options.length > 0 || answer) && choice, example && typed),
    );
  }

  /** @param {Found} found */
  questionsCard({ questions, refusal }) {
    const isAsked = (/** @type {Question} */ each) => each.isOpen || each.given;
    const general = questions.filter((each) => !each.key.startsWith("column:") || each.isOpen);
    const asked = general.filter(isAsked).map((each) => this.questionField(each));
    const settled = general
      .filter((each) => !isAsked(each))
      .map((each) => this.questionField(each));
    if (!general.length) return null;
    return card(
      asked.length ? "Is this right?" : "No questions",
      asked.length > 0 &&
        !refusal &&
        hint("The file does not say. Urnik has taken the likeliest answer."),
      asked,
      settled.length > 0 && folded("What else was assumed", settled),
    );
  }

  /** @param {Found} found */
  fieldsCard({ fields, labels, shape }) {
    const rows = fields.map(({ key, name, example, meaning }) => {
      const choice = select({ "aria-label": `${name} is` }, labels, meaning);
      choice.addEventListener("change", () => this.answer(key, choice.value));
      return [el("b", {}, name), example, choice];
    });
    return (
      rows.length > 0 &&
      card(`It is read as ${shape}`, table(["In the file", "For example", "It is"], rows))
    );
  }

  /** @param {Found} found */
  classesCard({ classes }) {
    const rows = classes
      .slice(0, this.classesShown)
      .map(({ cells: [course, ...rest], sources }) => [
        button(course || "A class", () => this.point(sources), { class: "link" }),
        ...rest,
      ]);
    const more = () => {
      this.classesShown *= 4;
      this.app.draw();
    };
    const heads = ["Course", "When", "Room", "Lecturers", "Groups"];
    return (
      rows.length > 0 &&
      card(
        "The classes",
        hint("Choose one to see where it stands in the file."),
        table(heads, rows),
        classes.length > rows.length && button("Show more", more),
      )
    );
  }

  /** @param {Found} found */
  notesCard({ notes, leftOut }) {
    const gaps = leftOut.map(([cause, sources]) => [
      `${counted(sources.length, "place")} gave no class, since ${cause}. `,
      button("Show", () => this.point(sources), {
        class: "link",
        "aria-label": `Show where ${cause}`,
      }),
    ]);
    return (
      gaps.length + notes.length > 0 &&
      card("Worth knowing", list([...gaps, ...notes.map(capitalised)]))
    );
  }

  /** @param {Found} found */
  creating({ size, isTables }) {
    if (!size && !isTables) return null;
    const { app, choices, file } = this;
    const name = el("input", { value: choices.name, required: true, maxlength: 200 });
    name.addEventListener("input", () => {
      choices.name = name.value;
      this.keepChoices();
    });
    const create = () =>
      app.attempt(async () => {
        const [submit] = all(node, "button");
        submit.setAttribute("disabled", "");
        const answer = app.call("import/create", { file, ...choices, zone: ownZone() });
        openProject(await answer.finally(() => submit.removeAttribute("disabled")));
      });
    const node = form(
      create,
      row(field("The project's name", name), submitButton("Create the project")),
    );
    const verdict = el("b", {}, isTables ? "These are Urnik's own tables." : "It can be read.");
    const about = size ? sizeInWords(size) : "They have errors, which you can mend in the project.";
    return callout(size ? "good" : "doubt", verdict, hint(about), node);
  }

  /** @param {Choice[]} encodings */
  encodingField(encodings) {
    const choice = select({}, [["", "Choose…"], ...encodings], this.choices.encoding, (value) => {
      this.choices.encoding = value;
      this.answer("", "");
    });
    return field("Which letters does the file use?", choice);
  }

  /** @param {string[]} path */
  async draw([file]) {
    this.file = file;
    this.choices = JSON.parse(sessionStorage.getItem(file) ?? "null") ?? {
      answers: {},
      encoding: "",
      name: "",
    };
    const { answers, encoding } = this.choices;
    const { name, stem, sheets, found, faults, encodings } = await this.app.call("import", {
      file,
      answers,
      encoding,
      zone: ownZone(),
    });
    this.choices.name ||= stem;
    this.sheets = sheets;
    this.drawCells("", 0);
    const forget = () => {
      this.choices.answers = {};
      this.answer("", "");
    };
    const troubles = faults ?? (found.refusal ? [capitalised(found.refusal)] : []);
    const read = [
      troubles.length > 0 && callout("bad", el("b", {}, "It cannot be read yet."), list(troubles)),
      encodings && this.encodingField(encodings),
      found && this.creating(found),
      found && [
        this.questionsCard(found),
        this.fieldsCard(found),
        this.notesCard(found),
        this.classesCard(found),
      ],
    ];
    const tools = row(
      Object.keys(answers).length > 0 && button("Forget my answers", forget),
      el("a", { href: "#start" }, "Choose another file"),
    );
    return [
      heading(
        `Import ${name}`,
        "Check that Urnik has understood your file. It is never changed.",
        tools,
      ),
      el(
        "div",
        { class: "columns" },
        sheets.length > 0 && card("Your file", this.cells),
        el("div", {}, read),
      ),
    ];
  }
}
