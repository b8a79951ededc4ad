// The bar at the top of the app: the steps of the job in their order, and Undo and Redo.
import { button, el } from "./dom.js";
import { counted } from "./words.js";

/** @import { ProjectStatus } from "./app-types.js" */

export const STEPS = {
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

/** It stands on every screen. */
export class StepsBar {
  links = el("div", {});
  project = el("span", { class: "project" });
  shown = "";

  /** @param {(direction: "undo" | "redo") => unknown} retrace */
  constructor(retrace) {
    this.undo = button("Undo", () => retrace("undo"), { hidden: true });
    this.redo = button("Redo", () => retrace("redo"), { hidden: true });
    this.brand = el(
      "a",
      { class: "brand", href: addressOfProject(""), title: "All projects" },
      "Urnik",
    );
    this.node = el(
      "nav",
      { id: "steps", "aria-label": "Steps" },
      this.brand,
      this.project,
      this.undo,
      this.redo,
      this.links,
    );
  }

  /**
   * @param {ProjectStatus} status
   * @param {string} current
   */
  draw({ name, errors, progress, hasStudents, undo, redo }, current) {
    if (!name) return;
    this.project.textContent = name;
    sayWhat(this.undo, "Undo", undo);
    sayWhat(this.redo, "Redo", redo);
    const shown = JSON.stringify([errors, hasStudents, Boolean(progress), current]);
    if (shown === this.shown) return;
    this.shown = shown;
    const badges = new Map([
      [
        "data",
        errors > 0 && el("b", { class: "badge bad", title: counted(errors, "error") }, errors),
      ],
      ["solve", progress && el("b", { class: "badge" }, "running")],
    ]);
    const steps = Object.entries(STEPS).filter(([key]) => hasStudents || key !== "students");
    const links = steps.map(([key, label]) =>
      el(
        "a",
        { href: addressOf(key), "aria-current": key === current && "step" },
        label,
        badges.get(key),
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
