// Drawing a part of the Import screen anew, under the user's hands.
import { all } from "./dom.js";

const CONTROLS = "a, button:enabled, input, select, summary, [tabindex]";

/** @param {Element} control */
function nameOf(control) {
  return control.id || control.ariaLabel || (control.closest("label") ?? control).textContent;
}

/**
 * What was unfolded stays so, and the focus stays on its control. If that has gone, the focus goes
 * to the control that has taken its place.
 * @param {HTMLElement} node
 * @param {() => void} draw
 */
export function redraw(node, draw) {
  const before = all(node, CONTROLS);
  const focused = before.find((control) => control === document.activeElement);
  const unfolded = all(node, "details[open] > summary").map(nameOf);
  draw();
  for (const summary of all(node, "summary")) {
    if (unfolded.includes(nameOf(summary))) summary.parentElement?.setAttribute("open", "");
  }
  if (!focused || focused === document.activeElement) return;
  const controls = all(node, CONTROLS);
  const same = controls.find((control) => nameOf(control) === nameOf(focused));
  if (!same?.matches("summary")) same?.closest("details")?.setAttribute("open", "");
  (same ?? controls[before.indexOf(focused)] ?? controls.at(-1))?.focus({ preventScroll: true });
}
