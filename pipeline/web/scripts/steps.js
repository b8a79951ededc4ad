// The bar at the top of the app: the steps of the job, in their order.
import { el } from "./dom.js";

/** @import { Child } from "./dom.js" */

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

/**
 * @param {string} name The project's; empty while none is open.
 * @param {string} current
 * @param {boolean} hasStudents
 * @param {Record<string, Child>} badges
 */
export function stepsBar(name, current, hasStudents, badges = {}) {
  const steps = Object.entries(STEPS).filter(([key]) => hasStudents || key !== "students");
  const links = steps.map(([key, label]) =>
    el(
      "a",
      { href: addressOf(key), "aria-current": key === current && "step" },
      label,
      badges[key],
    ),
  );
  return [
    el("a", { class: "brand", href: addressOfProject(""), title: "All projects" }, "Urnik"),
    name && [el("span", { class: "project" }, name), el("div", {}, links)],
  ];
}
