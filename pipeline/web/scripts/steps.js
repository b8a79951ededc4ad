// The bar at the top of the app: the steps of the job in their order, and Undo and Redo.
import { callout, linkButton } from "./controls.js";
import { button, el } from "./dom.js";
import { counted } from "./words.js";

/** @import { ProjectStatus } from "./app-types.js" */
/** @import { Child } from "./dom.js" */

/** @type {Readonly<Record<string, string>>} */
export const STEPS = {
  habits: "Habits",
  data: "Data",
  wishes: "Wishes",
  solve: "Solve",
  adjust: "Adjust",
  students: "Students",
  versions: "Versions",
  publish: "Publish",
  term: "Term",
};

/**
 * The editor is a page of its own, and all other screens share one.
 * @param {string} path Like `data/rooms`.
 */
export function addressOf(path) {
  if (path === "adjust") return `adjust${location.search}`;
  return location.pathname === "/app" ? `#${path}` : `app${location.search}#${path}`;
}

/** @param {string} project Empty for the start screen. */
export function addressOfProject(project) {
  const token = new URLSearchParams(location.search).get("token") ?? "";
  return `app?${new URLSearchParams({ token, project })}`;
}

/**
 * @param {string} text
 * @param {string} path Of the screen to go to next.
 */
export function onwardButton(text, path) {
  return linkButton(text, addressOf(path), true);
}

/**
 * Says what is lacking, and leads to the step that supplies it.
 * @param {string} text
 * @param {string} label
 * @param {string} path
 */
export function signpost(text, label, path) {
  return callout("doubt", el("p", {}, text), onwardButton(label, path));
}

/**
 * What Ctrl-Z, Ctrl-Shift-Z and Ctrl-Y ask for.
 * @param {KeyboardEvent} event
 */
export function directionOf({ key, ctrlKey, metaKey, shiftKey }) {
  const letter = (ctrlKey || metaKey) && key.toLowerCase();
  if (letter === "z") return shiftKey ? "redo" : "undo";
  return letter === "y" ? "redo" : null;
}

/** It stands on every screen. */
export class StepsBar {
  links = el("div", {});
  project = el("span", { class: "project" });
  shown = "";

  /** @param {(direction: "undo" | "redo") => unknown} retrace */
  constructor(retrace) {
    this.undo = button("Undo", () => retrace("undo"), { hidden: true });
    this.redo = button("Redo", () => retrace("redo"), { hidden: true });
    const home = { class: "brand", href: addressOfProject(""), title: "All projects" };
    const parts = [el("a", home, "Urnik"), this.project, this.undo, this.redo, this.links];
    this.node = el("nav", { id: "steps", "aria-label": "Steps" }, parts);
  }

  /**
   * @param {ProjectStatus} status
   * @param {string} current
   */
  draw({ name, errors, progress, hasStudents, hasHabits, newcomers, undo, redo }, current) {
    if (!name) return;
    this.project.textContent = name;
    sayWhat(this.undo, "Undo", undo);
    sayWhat(this.redo, "Redo", redo);
    const shown = JSON.stringify([
      errors,
      hasStudents,
      hasHabits,
      newcomers,
      Boolean(progress),
      current,
    ]);
    if (shown === this.shown) return;
    this.shown = shown;
    const waiting = { class: "badge doubt", title: "Rooms or meetings of no kind of room yet" };
    /** @type {Record<string, Child>} */
    const badges = {
      habits: newcomers > 0 && el("b", waiting, `${newcomers} new`),
      data: errors > 0 && el("b", { class: "badge bad", title: counted(errors, "error") }, errors),
      solve: progress && el("b", { class: "badge" }, "running"),
    };
    /** @type {Record<string, boolean>} */
    const isNeeded = {
      students: hasStudents,
      habits: hasHabits || newcomers > 0 || current === "habits",
    };
    const steps = Object.entries(STEPS).filter(([key]) => isNeeded[key] ?? true);
    const links = steps.map(([key, label]) =>
      el(
        "a",
        { href: addressOf(key), "aria-current": key === current && "step" },
        label,
        badges[key],
      ),
    );
    this.links.replaceChildren(...links);
  }
}

/**
 * @param {HTMLButtonElement} node
 * @param {string} verb
 * @param {string} step
 */
function sayWhat(node, verb, step) {
  const text = step ? `${verb}: ${step}` : verb;
  if (node.textContent !== text) node.textContent = text;
  node.title = text;
  node.disabled = !step;
  node.hidden = false;
}
