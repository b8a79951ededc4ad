// The app: the steps, whichever screen the address names, and the talk with the server.
import { ask, inTurn, NEEDS_CLEAN_COPY, Refusal, request, stayWith } from "./connection.js";
import { callout, dialog, heading, linkButton, saveFile } from "./controls.js";
import { addressOfPlace, DataScreen } from "./data-screen.js";
import { all, button, el, fill } from "./dom.js";
import { HabitsScreen } from "./habits-screen.js";
import { ImportScreen } from "./import-screen.js";
import { PlanScreen } from "./plan-screen.js";
import { PublishScreen } from "./publish-screen.js";
import { SolveScreen } from "./solve-screen.js";
import { StartScreen } from "./start-screen.js";
import { addressOf, STEPS, StepsBar } from "./steps.js";
import { StudentsScreen } from "./students-screen.js";
import { TermScreen } from "./term-screen.js";
import { VersionsScreen } from "./versions-screen.js";
import { WishesScreen } from "./wishes-screen.js";
import { counted } from "./words.js";

/** @import { ProjectStatus, Screen } from "./app-types.js" */

const POLL_MS = { solving: 500, idle: 1500 };
const TOLD_MS = 6000;
const STOPPED = "Urnik has stopped. Start it again, and this page goes on where it was.";

/** @type {ProjectStatus} */
const NO_PROJECT = {
  name: "",
  stamp: "",
  progress: null,
  errors: 0,
  doubts: 0,
  notes: [],
  rows: {},
  hasTimetable: false,
  hasStudents: false,
  hasHabits: false,
  newcomers: 0,
  undo: "",
  redo: "",
};

export class App {
  steps = new StepsBar((direction) => this.retrace(direction));
  banner = el("div", { id: "banner", role: "alert" });
  main = el("main", { id: "screen", tabindex: -1 });
  toast = el("div", { id: "toast", role: "status" });
  status = NO_PROJECT;
  seen = NO_PROJECT; // the status that the screen was last brought up to
  section = "";
  /** @type {Screen | undefined} */
  screen;
  isCutOff = false;
  isBlocked = false; // the screen could not be drawn
  drawings = 0; // so that a slow screen is not drawn over a later one

  /** @param {string} project */
  constructor(project) {
    this.project = project;
    /** @type {Record<string, Screen>} */
    this.screens = project
      ? this.projectScreens()
      : { start: new StartScreen(this), import: new ImportScreen(this) };
    document.body.classList.add("app");
    document.body.append(this.steps.node, this.banner, this.main, this.toast);
    window.addEventListener("hashchange", () => this.show());
    window.addEventListener("beforeunload", (event) => {
      if (Object.values(this.screens).some((screen) => screen.hasUnsaved)) event.preventDefault();
    });
    // A file that misses its place must not take the page away.
    for (const name of ["dragover", "drop"]) {
      window.addEventListener(name, (event) => event.preventDefault());
    }
  }

  projectScreens() {
    return {
      habits: new HabitsScreen(this),
      data: new DataScreen(this),
      plan: new PlanScreen(this),
      wishes: new WishesScreen(this),
      solve: new SolveScreen(this),
      adjust: { draw: () => this.openEditor() },
      students: new StudentsScreen(this),
      versions: new VersionsScreen(this),
      publish: new PublishScreen(this),
      term: new TermScreen(this),
    };
  }

  /**
   * @param {string} name
   * @param {object} values
   */
  call(name, values = {}) {
    return inTurn(() => this.askNow(name, values));
  }

  /**
   * @param {string} name
   * @param {object} values
   */
  async askNow(name, values) {
    const reply = await ask(`api/${name}`, values).catch((error) => {
      if (error instanceof Refusal) throw error;
      this.isCutOff = true;
      fill(this.banner, STOPPED);
      throw new Error(STOPPED);
    });
    if (!reply.status) return reply;
    // What was refused while the solver ran is possible again.
    if (this.status.progress && !reply.status.progress) this.tell("");
    this.status = reply.status;
    this.steps.draw(this.status, this.section);
    return reply.answer;
  }

  /**
   * A call from a dialog that changes the tables, and so may need a clean copy of them.
   * @param {string} name
   * @param {object} values
   */
  change(name, values) {
    return this.call(name, values).catch((error) => {
      this.offersCleanCopy(error);
      throw error;
    });
  }

  /**
   * @param {string} name
   * @param {object} values
   */
  download(name, values = {}) {
    return this.attempt(async () => {
      const response = await request(`file/${name}`, values);
      const fileName = decodeURIComponent(response.headers.get("File-Name") ?? name);
      saveFile(fileName, await response.blob());
    });
  }

  /**
   * @param {File} file
   * @returns {Promise<string>} The server's key for it.
   */
  async upload(file) {
    if (file.size > 20 * 2 ** 20)
      throw new Error(`${file.name} is larger than the limit of 20 MB.`);
    return (await ask(`upload?name=${encodeURIComponent(file.name)}`, file)).file;
  }

  /**
   * @param {string} text
   * @param {boolean} isBad Bad news stays until it is closed.
   */
  tell(text, isBad = false) {
    const node = el("p", { class: isBad && "bad" }, text);
    if (isBad) node.append(button("Close", () => node.remove()));
    fill(this.toast, text && node);
    if (!isBad) setTimeout(() => node.remove(), TOLD_MS);
  }

  /**
   * Does something that the user has asked for, and tells them how it went.
   * @param {() => Promise<any>} work
   */
  async attempt(work) {
    this.main.setAttribute("aria-busy", "true");
    try {
      const answer = await work();
      if (answer?.message) this.tell(answer.message);
    } catch (error) {
      if (!this.offersCleanCopy(error))
        this.tell(error instanceof Error ? error.message : "", true);
    }
    this.main.removeAttribute("aria-busy");
  }

  /**
   * @param {string} name
   * @param {object} values
   */
  actAndDraw(name, values = {}) {
    return this.attempt(async () => {
      const answer = await this.call(name, values);
      await this.draw();
      return answer;
    });
  }

  /** @param {unknown} error */
  offersCleanCopy(error) {
    if (!(error instanceof Refusal) || error.status !== NEEDS_CLEAN_COPY) return false;
    const offer =
      "Urnik can go on in a clean copy: a new workbook in the project's folder, with all the tables' rows and columns as plain text. Your own files stay as they are.";
    dialog(
      "This cannot be changed in place",
      [el("p", {}, error.message), el("p", {}, offer)],
      "Use a clean copy",
      async () => {
        await this.call("table/clean-copy");
        this.tell("The copy is made. Now do that again.");
      },
    );
    return true;
  }

  /** @param {"undo" | "redo"} direction */
  retrace(direction) {
    return this.attempt(async () => {
      if (await this.screen?.beforeRetrace?.()) return null;
      const answer = await inTurn(() => this.askNow(direction, { seen: this.status.stamp }));
      const [table, row] = answer?.cell ?? [];
      const data = this.screen instanceof DataScreen && this.screen;
      if (data && table && table !== data.name) location.assign(`#data/${table}/${row}`);
      else await this.check();
      return answer;
    });
  }

  /** Where a project opens: at the first step that wants doing. */
  firstSection() {
    const { errors, rows, hasTimetable } = this.status;
    if (!this.project) return "start";
    return !errors && rows.meetings && (hasTimetable || this.status.progress) ? "solve" : "data";
  }

  /** @param {string[]} path */
  async content(path) {
    try {
      const content = await this.screen?.draw(path);
      this.isBlocked = false;
      return [this.section !== "data" && this.leftOut(), content];
    } catch (error) {
      this.isBlocked = true;
      const trouble = el("p", {}, error instanceof Error ? error.message : "");
      const onward = this.toTheError() || button("Try again", () => this.draw());
      return [heading(STEPS[this.section] ?? "", ""), callout("bad", trouble, onward)];
    }
  }

  toTheError() {
    if (!this.status.errors) return null;
    const { table, rows, column } = this.status.notes[0];
    const address = table ? addressOfPlace({ table, row: rows[0] ?? 0, column }) : "#data";
    return linkButton("Go to the error", address, true);
  }

  leftOut() {
    const { errors } = this.status;
    const text = `The data has ${counted(errors, "error")}. This screen leaves out what cannot be read.`;
    return errors > 0 && callout("doubt", el("p", {}, text), this.toTheError());
  }

  /** The server sends the page back here while the editor cannot open. */
  async openEditor() {
    await this.call("adjust");
    location.replace(addressOf("adjust"));
    return null;
  }

  /** Draws the screen anew. The focus stays on the control that has it, if that is still there. */
  async draw() {
    const [wanted, ...path] = location.hash.slice(1).split("/").map(decodeURIComponent);
    this.section = Object.hasOwn(this.screens, wanted) ? wanted : this.firstSection();
    this.screen = this.screens[this.section];
    this.steps.draw(this.status, this.section);
    const drawing = ++this.drawings;
    const content = await this.content(path);
    if (drawing !== this.drawings) return;
    const focused = this.main.contains(document.activeElement) && nameOf(document.activeElement);
    this.main.className = `${this.section}-screen`;
    fill(this.main, content);
    document.title = [this.main.querySelector("h1")?.textContent, this.status.name, "Urnik"]
      .filter(Boolean)
      .join(" · ");
    if (focused) {
      const controls = all(this.main, "a, button:enabled, input, select, textarea, [tabindex]");
      (controls.find((node) => nameOf(node) === focused) ?? this.main).focus({
        preventScroll: true,
      });
    }
    this.seen = this.status;
    if (!this.isBlocked) this.screen.onShown?.();
  }

  async show() {
    this.toast.querySelector(".bad")?.remove(); // it was about the screen that is left
    this.main.focus({ preventScroll: true });
    await this.draw();
    window.scrollTo(0, 0);
  }

  async check() {
    await this.call(this.project ? "status" : "home");
    const before = this.seen;
    this.seen = this.status;
    const wasCutOff = this.isCutOff;
    this.isCutOff = false;
    if (this.banner.hasChildNodes()) fill(this.banner);
    const hasEnded = before.progress && !this.status.progress;
    if (hasEnded && this.section !== "solve") this.tell("The solver has finished.");
    const errorsDiffer = this.section !== "data" && before.errors !== this.status.errors;
    if (this.screen?.onStatus && !this.isBlocked && !errorsDiffer)
      await this.screen.onStatus(before);
    else if (wasCutOff || hasEnded || before.stamp !== this.status.stamp) await this.draw();
  }

  async poll() {
    await this.check().catch((error) => fill(this.banner, error.message));
    setTimeout(() => this.poll(), this.status.progress ? POLL_MS.solving : POLL_MS.idle);
  }
}

/** @param {Element | null} control */
function nameOf(control) {
  if (!control) return "";
  const label =
    control.getAttribute("aria-label") ?? control.closest("label")?.firstChild?.textContent;
  return `${control.tagName} ${control.id || label || control.textContent?.slice(0, 80)}`;
}

/** @param {{project: string}} data */
export async function start({ project }) {
  stayWith(project);
  history.replaceState(null, "", `app${location.search}${location.hash}`);
  const app = new App(project);
  if (project) await app.call("status").catch((error) => fill(app.banner, error.message));
  await app.draw();
  if (!location.hash) history.replaceState(null, "", `#${app.section}`);
  app.poll();
}
