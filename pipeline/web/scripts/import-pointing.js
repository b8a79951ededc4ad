// The user's file, lit up by what was read from it, and the means to put that right.
import { button, el, fill } from "./dom.js";
import { addressOn, lookUp, pieceOf } from "./import-addresses.js";
import { classesInWords } from "./import-counts.js";
import { ExampleBar } from "./import-example.js";
import { nounOf, stateInWords } from "./import-fields.js";
import { FileGrid } from "./import-grid.js";
import { partDialog } from "./import-part.js";
import { redraw } from "./import-redraw.js";
import { FileSheet, keyOf, UNLIT } from "./import-sheet.js";
import { putBack } from "./import-striking.js";
import { counted, figure } from "./words.js";

/** @import { Part } from "./import-addresses.js" */
/** @import { Choices, Said } from "./import-choices.js" */
/** @import { Cell } from "./import-sheet.js" */
/** @import { ClassRead, Found, Lighting, SheetSent, Source } from "./import-types.js" */

export class Pointing {
  tabs = el("div", { class: "sheet-tabs", role: "group", "aria-label": "Sheets" });
  legend = el("div", { class: "line legend" });
  inHand = el("div", { class: "line in-hand" });
  told = el("p", { class: "told", role: "status" }); // for a screen reader
  /** Null while the file is being read. @type {ClassRead[] | null} */
  classes = null;
  /** The cells that a class or a note was asked to show. @type {Source[]} */
  marked = [];
  /** By key, the fields of the example that stand in a cell of this sheet. @type {Map<number, string[]>} */
  tags = new Map();
  isPlan = false; // whose rows can be struck out, but which needs no example
  /** Runs what may fail, and tells the user if it does. @type {(work: () => Promise<void>) => void} */
  attempt = () => {};
  wasTaken = false; // by the last click

  /**
   * @param {Choices} choices
   * @param {SheetSent[]} sheets
   * @param {boolean} canPoint Urnik's own tables are only shown.
   */
  constructor(choices, sheets, canPoint) {
    this.choices = choices;
    this.canPoint = canPoint;
    this.sheets = sheets.map((sent) => new FileSheet(sent));
    this.bar = new ExampleBar(choices, this.sheets);
    this.bar.onPick = (address) => this.goOn(address);
    this.view = new FileGrid(this.sheets[0]);
    this.view.describe = (cell) => this.looksOf(cell);
    this.view.onMove = () => {
      this.keepView();
      this.drawCell();
    };
    this.view.onChoose = (event, part) => this.choose(event, part);
    this.view.grid.addEventListener("keydown", (event) => this.onKey(event));
    this.view.node.addEventListener("scrollend", () => this.keepView());
    this.node = el(
      "section",
      { class: "card pointing", "aria-label": "Your file" },
      canPoint && this.bar.node,
      this.view.node,
      this.tabs,
      canPoint && [this.inHand, this.legend, this.told],
    );
  }

  get sheet() {
    return this.view.sheet;
  }

  get takesExamples() {
    return this.canPoint && !this.isPlan;
  }

  keepView() {
    const { cursor, node } = this.view;
    const sheet = this.sheets.indexOf(this.sheet);
    this.choices.view = { sheet, ...cursor, scroll: [node.scrollLeft, node.scrollTop] };
    this.choices.keep();
  }

  /** A sheet that is put on the page has lost its scrolling. */
  restoreView() {
    const kept = this.choices.view;
    this.view.show(this.sheets[kept?.sheet ?? 0]);
    this.view.cursor = { top: kept?.top ?? 0, left: kept?.left ?? 0 };
    this.draw(); // first, since what stands around the sheet decides how far it can scroll
    if (kept) this.view.node.scrollTo(...kept.scroll);
    this.view.drawInView();
  }

  /** @param {Lighting} [lighting] */
  light(lighting) {
    for (const [at, sheet] of this.sheets.entries()) sheet.light(lighting?.sheets[at] ?? UNLIT);
    this.bar.guess = lighting?.example ?? this.bar.guess;
    // The first sheet may be a title page.
    const { course } = this.bar.example;
    if (course && !this.choices.view) this.goTo(course);
  }

  /**
   * @param {Found} [found] Nothing if the file could not be read.
   * @param {Record<string, string>} [texts]
   */
  take(found, texts = {}) {
    this.classes = found?.classes ?? [];
    this.isPlan = Boolean(found?.isPlan) && !this.choices.now.examples.length;
    this.bar.texts = texts;
    this.bar.hasClasses = this.classes.length > 0;
  }

  /** @param {Cell} cell */
  looksOf({ key, row }) {
    const { sheet } = this;
    const state = sheet.states.get(key);
    const isMarked = this.marked.some(
      ([name, at, column]) =>
        name === sheet.name && at === row && (column === null || keyOf(at, column) === key),
    );
    const kind = state && (["left", "unread", "struck"].includes(state) ? state : "read");
    const looks = [sheet.classes.has(key) ? "lit" : kind, isMarked && "marked"];
    return { looks: looks.filter(Boolean).join(" "), tag: this.tags.get(key)?.join(", ") ?? "" };
  }

  /**
   * @param {FileSheet} sheet
   * @param {Cell} [cell]
   */
  reveal(sheet, cell) {
    if (sheet !== this.sheet) this.view.show(sheet);
    if (cell) this.view.moveTo(cell.top, cell.left, "center");
    this.keepView();
    this.draw();
    this.tabs.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
  }

  /** @param {string} address */
  goTo(address) {
    const { sheet, cells } = lookUp(address, this.sheets);
    this.reveal(sheet, cells[0]);
  }

  /** @param {string} [address] */
  goOn(address) {
    this.view.focus();
    if (address) this.goTo(address);
    else this.draw();
  }

  /** @param {Source[]} sources */
  mark(sources) {
    const sheet = this.sheets.find((each) => each.name === sources[0]?.[0]);
    if (!sheet) return;
    const [, row, column] = sources[0];
    this.marked = sources;
    this.reveal(sheet, sheet.cellFor(row, column));
    this.view.node.scrollIntoView({ block: "nearest" });
  }

  /** After the cell in hand, through the later sheets, and round to the first. */
  toNextLeft() {
    const at = this.sheets.indexOf(this.sheet);
    const { key } = this.view.cell;
    const later = this.sheet.lit.left.find((each) => each > key);
    const round = [...this.sheets.slice(at + 1), ...this.sheets.slice(0, at + 1)];
    const sheet = later ? this.sheet : round.find((each) => each.lit.left.length);
    if (!sheet) return;
    this.reveal(sheet, sheet.cellOf(later ?? sheet.lit.left[0]));
    this.told.textContent = `${sheet.name} ${this.view.cell.name}: ${this.view.cell.text}`;
  }

  /**
   * @param {MouseEvent | KeyboardEvent} event
   * @param {Part} [part]
   */
  choose(event, part) {
    const { bar, sheet } = this;
    const { cell } = this.view;
    if (!this.canPoint || !cell.text) return;
    // The first click of a double click has taken the whole cell, where one word was meant.
    if (event.detail > 1 && this.wasTaken) this.choices.retrace("undo");
    const piece = pieceOf(cell, part);
    this.wasTaken = Boolean(bar.field);
    if (event.shiftKey && bar.extend(sheet, cell.name)) this.wasTaken = true;
    else if (bar.field) bar.point(bar.field, addressOn(sheet, piece));
    else if (part && this.takesExamples) this.markPart(part);
    else if (event instanceof KeyboardEvent) this.inHand.querySelector("button")?.focus();
  }

  /** @param {Part} [selected] */
  markPart(selected) {
    const { bar, sheet } = this;
    const { cell } = this.view;
    this.view.focus(); // the dialog gives the focus back to where it was
    partDialog(cell, bar.field || "course", selected, (meaning, part) =>
      this.attempt(() => bar.pointAtPart(meaning, addressOn(sheet, pieceOf(cell, part)))),
    );
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (!this.takesExamples) return;
    if (event.key === "Escape") this.bar.pick("");
    if (event.key !== " ") return;
    event.preventDefault();
    if (this.view.cell.text) this.markPart();
  }

  /** @param {Partial<Said>} change */
  step(change) {
    this.view.focus();
    this.choices.step(change);
  }

  /** @param {Cell} cell */
  readFrom({ row, left }) {
    const isHere = (/** @type {Source} */ [name, at, column]) =>
      name === this.sheet.name && at === row && (column ?? left) === left;
    const own = this.classes?.filter(({ sources }) => sources.some(isHere)) ?? [];
    return own.map(({ cells }) => cells.filter(Boolean).join(" · ")).join("; ");
  }

  /**
   * What has become of a cell, and what can be done about that.
   * @param {Cell} cell
   * @returns {[string, HTMLElement?]}
   */
  about(cell) {
    const { struck } = this.choices.now;
    const address = addressOn(this.sheet, cell.name);
    const state = this.sheet.states.get(cell.key);
    const back = button("It is a class after all", () =>
      this.step(putBack(this.choices.now, this.sheet, cell)),
    );
    if (!cell.text) return ["is empty."];
    if (struck.includes(address)) return ["is struck out.", back];
    if (state === "struck") return ["is struck out, along with another.", back];
    if (this.sheet.classes.has(cell.key)) {
      const read = this.readFrom(cell);
      const strike = button("This is no class", () => this.step({ struck: [...struck, address] }));
      return [read ? `gives ${read}` : "holds a class.", strike];
    }
    if (!state) return ["is not read yet."];
    const add = button("This is a class too", () => this.bar.addExample(address));
    return [stateInWords(state), this.takesExamples ? add : undefined];
  }

  drawCell() {
    const { cell } = this.view;
    const [said, action] = this.about(cell);
    const text = el("p", { id: "about-cell", class: "gap" }, el("b", {}, cell.name), ` ${said}`);
    const part = cell.text && this.takesExamples && button("Mark a part…", () => this.markPart());
    redraw(this.inHand, () => fill(this.inHand, text, action, part));
    this.view.paint();
  }

  /** @param {FileSheet} sheet */
  tab(sheet) {
    const own = this.classes?.filter(({ sources }) => sources.some(([on]) => on === sheet.name));
    const count = this.canPoint && el("small", {}, own ? classesInWords(own.length) : "…");
    const turn = () => {
      const isPointedAt = sheet === this.sheet && this.bar.field;
      if (isPointedAt) this.bar.point(this.bar.field, addressOn(sheet, ""));
      else this.reveal(sheet);
    };
    const id = `sheet-${this.sheets.indexOf(sheet)}`;
    return button([sheet.name, " ", count], turn, { id, "aria-current": sheet === this.sheet });
  }

  /** @param {"classes" | "left" | "struck"} kind */
  count(kind) {
    return this.sheets.reduce((sum, sheet) => sum + sheet.lit[kind].length, 0);
  }

  get counts() {
    return {
      lit: `${counted(this.count("classes"), "cell")} with classes`,
      read: "read with them",
      left: `${counted(this.count("left"), "cell")} to check`,
      unread: this.sheets.some((sheet) => sheet.lit.unread.length) && "not read",
      struck: this.count("struck") > 0 && `${figure(this.count("struck"))} struck out`,
    };
  }

  /** Tells a screen reader what the last step has brought, and what comes next. */
  announce() {
    const { lit, left } = this.counts;
    const outcome = this.bar.faults.join(" ") || `${lit}, ${left}.`;
    this.told.textContent = `${outcome} ${this.bar.field && this.bar.prompt}`;
  }

  draw() {
    this.tags.clear();
    for (const [meaning, address] of Object.entries(this.isPlan ? {} : this.bar.example)) {
      const { sheet, cells } = lookUp(address, this.sheets);
      for (const { key } of sheet === this.sheet ? cells : []) {
        this.tags.set(key, [...(this.tags.get(key) ?? []), nounOf(meaning)]);
      }
    }
    const keys = Object.entries(this.counts).map(
      ([looks, text]) => text && el("span", {}, el("i", { class: looks }), text),
    );
    const next = button("Next cell to check", () => this.toNextLeft(), {
      disabled: !this.count("left"),
    });
    this.bar.node.hidden = !this.takesExamples;
    this.node.classList.toggle("asking", Boolean(this.bar.field));
    redraw(this.node, () => {
      this.bar.draw(this.sheet);
      fill(this.tabs, this.sheet.name && this.sheets.map((sheet) => this.tab(sheet)));
      fill(this.legend, keys, el("span", { class: "gap" }), next);
    });
    this.drawCell();
  }
}
