// Small parts that the app's screens share.
import { button, el } from "./dom.js";
import { counted } from "./words.js";

/** @import { Attributes, Child, Children } from "./dom.js" */

/**
 * @param {string} label
 * @param {Child} control
 * @param {Child} [help]
 */
export function field(label, control, help) {
  return el(
    "label",
    { class: "field" },
    el("span", {}, label),
    control,
    help && el("small", {}, help),
  );
}

/**
 * @param {Child} label
 * @param {Attributes} attributes
 */
export function tick(label, attributes) {
  return el("label", { class: "tick" }, el("input", { type: "checkbox", ...attributes }), label);
}

/**
 * @param {Child} text
 * @param {(event: MouseEvent) => unknown} onclick
 * @param {Attributes} attributes
 */
export function mainButton(text, onclick, attributes = {}) {
  return button(text, onclick, { class: "main", ...attributes });
}

/**
 * @param {Child} text
 * @param {string} href
 * @param {boolean} isMain
 */
export function linkButton(text, href, isMain = false) {
  return el("a", { class: isMain ? "button main" : "button", href }, text);
}

/** @param {Children} children */
export function row(...children) {
  return el("div", { class: "row" }, children);
}

/**
 * @param {"good" | "bad" | "doubt"} mood
 * @param {Children} content
 */
export function callout(mood, ...content) {
  return el("div", { class: `callout ${mood}` }, content);
}

/**
 * @param {string} summary
 * @param {Child} content
 * @param {Attributes} attributes
 */
export function folded(summary, content, attributes = {}) {
  return el("details", attributes, el("summary", {}, summary), content);
}

/**
 * A table with a head over each column and before each row.
 * @param {Children} columnHeads
 * @param {{head: Child, cells: Children}[]} rows
 * @param {Attributes} attributes
 */
export function crossTable(columnHeads, rows, attributes = {}) {
  const heads = columnHeads.map((head) => el("th", { scope: "col" }, head));
  const top = el("tr", {}, el("td", {}), heads);
  const body = rows.map(({ head, cells }) => el("tr", {}, el("th", { scope: "row" }, head), cells));
  return el("table", attributes, el("thead", {}, top), el("tbody", {}, body));
}

/** @param {Child} text */
export function hint(text) {
  return el("p", { class: "hint" }, text);
}

/**
 * A screen's title, with a sentence on what it is for and the way onward.
 * @param {string} title
 * @param {Child} about
 * @param {Child} [onward]
 */
export function heading(title, about, onward) {
  return el("div", { class: "title" }, el("div", {}, el("h1", {}, title), hint(about)), onward);
}

/** @param {Record<string, number>} counts By the noun. */
export function sizeInWords(counts) {
  return Object.entries(counts)
    .map(([noun, count]) => counted(count, noun))
    .join(" · ");
}

/**
 * A form that Enter submits.
 * @param {() => unknown} onsubmit
 * @param {Children} content
 */
export function form(onsubmit, ...content) {
  const node = el("form", {}, content);
  node.addEventListener("submit", (event) => {
    event.preventDefault();
    onsubmit();
  });
  return node;
}

/** @param {string} text */
export function submitButton(text) {
  return el("button", { type: "submit", class: "main" }, text);
}

/**
 * Opens a dialog. It closes once `act` has done its work; if that throws, it says why and stays.
 * @param {string} title
 * @param {Child} content
 * @param {string} [verb]
 * @param {() => unknown} [act]
 * @param {Child} [more] Buttons for other answers.
 */
export function dialog(title, content, verb, act, more) {
  const node = el("dialog", { "aria-label": title });
  const fault = el("p", { class: "fault", role: "alert" });
  let isBusy = false;
  const submit = async () => {
    if (isBusy) return;
    isBusy = true;
    try {
      await act?.();
      node.close();
    } catch (error) {
      fault.textContent = error instanceof Error ? error.message : String(error);
    }
    isBusy = false;
  };
  const buttons = row(
    verb && submitButton(verb),
    more,
    button(verb ? "Cancel" : "Close", () => node.close()),
  );
  node.append(form(submit, el("h2", {}, title), content, fault, buttons));
  node.addEventListener("close", () => node.remove());
  document.body.append(node);
  node.showModal();
  return node;
}

/**
 * A place to drop files on, which also opens the file chooser.
 * @param {Child} text
 * @param {(files: File[]) => unknown} take
 * @param {Attributes} attributes
 */
export function dropZone(text, take, attributes = {}) {
  const input = el("input", { type: "file", ...attributes });
  const node = el("label", { class: "drop" }, text, input);
  input.addEventListener("change", () => {
    if (input.files?.length) take([...input.files]);
    input.value = "";
  });
  node.addEventListener("dragover", () => node.classList.add("over"));
  node.addEventListener("dragleave", () => node.classList.remove("over"));
  node.addEventListener("drop", (event) => {
    node.classList.remove("over");
    if (event.dataTransfer?.files.length) take([...event.dataTransfer.files]);
  });
  return node;
}

/**
 * @param {string} name
 * @param {Blob} content
 */
export function saveFile(name, content) {
  const href = URL.createObjectURL(content);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Copies a field's text. Where the browser forbids that, the text is left selected.
 * @param {HTMLTextAreaElement} area
 * @returns {Promise<boolean>} Whether it was copied.
 */
export async function copyFrom(area) {
  area.select();
  try {
    await navigator.clipboard.writeText(area.value);
    return true;
  } catch {
    return false;
  }
}

/**
 * A text to send to people.
 * @param {string} text
 * @param {Child} [tool] To stand beside the button that copies it.
 */
export function noticeBox(text, tool) {
  const rows = Math.min(12, text.split("\n").length + 1);
  const area = el("textarea", { readonly: true, rows, "aria-label": "Notice to send" }, text);
  const said = el("span", { role: "status" });
  const copy = async () => {
    said.textContent = (await copyFrom(area)) ? "Copied." : "Press Ctrl-C to copy it.";
  };
  return [area, row(button("Copy the notice", copy), tool, said)];
}
