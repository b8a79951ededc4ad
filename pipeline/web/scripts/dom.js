// Building elements. Text only ever enters the page as text nodes.

/** @typedef {Node | string | number | boolean | null | undefined | Children} Child */
/** @typedef {Child[]} Children */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */
/** @typedef {string | [value: string | number, text: string]} Option */

/** @type {Readonly<Record<string, [right: number, down: number]>>} */
export const ARROWS = {
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
};

/**
 * @param {Element} node
 * @param {Child} child Nothing is added for false, null or an empty text.
 */
function append(node, child) {
  if (Array.isArray(child)) {
    for (const each of child) append(node, each);
  } else if (child instanceof Node) {
    node.append(child);
  } else if (child || child === 0) {
    node.append(String(child));
  }
}

/**
 * @param {Element} node
 * @param {Children} children
 */
export function fill(node, ...children) {
  node.replaceChildren();
  append(node, children);
}

/**
 * As `fill`, for a part that changes by itself while the user is at work. What is the same stays,
 * so that a click on it is not lost, and the focus stays on the control that has it.
 * @param {Element} node
 * @param {Children} children
 */
export function refill(node, ...children) {
  const controls = () => all(node, "a, button, input, select");
  const focused = controls().findIndex((control) => control.matches(":focus"));
  const [old, fresh] = [[...node.childNodes], [...el("div", {}, children).childNodes]];
  for (const [at, child] of fresh.entries()) {
    if (!old[at]) node.append(child);
    else if (!old[at].isEqualNode(child)) old[at].replaceWith(child);
  }
  for (const child of old.slice(fresh.length)) child.remove();
  if (focused >= 0 && !node.contains(document.activeElement)) {
    (controls()[focused] ?? controls().at(-1))?.focus({ preventScroll: true });
  }
}

/**
 * @param {HTMLElement | SVGElement} node
 * @param {Attributes} attributes `on…` is a listener, and `--…` a CSS variable.
 */
function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      node.addEventListener(name.slice("on".length), value);
    } else if (name.startsWith("--")) {
      node.style.setProperty(name, String(value));
    } else if (value !== false && value !== null && value !== undefined) {
      node.setAttribute(name, String(value));
    }
  }
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Children} children
 */
export function el(tag, attributes, ...children) {
  const node = document.createElement(tag);
  setAttributes(node, attributes);
  append(node, children);
  return node;
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Children} children
 */
export function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  setAttributes(node, attributes);
  append(node, children);
  return node;
}

/**
 * @param {ParentNode} root
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
export function all(root, selector) {
  return [...root.querySelectorAll(selector)].filter((node) => node instanceof HTMLElement);
}

/**
 * @param {ParentNode} root
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
export function one(root, selector) {
  return root.querySelector(selector);
}

/**
 * The element that an event happened on, or the nearest around it, that matches.
 * @param {Event} event
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
export function around(event, selector) {
  return event.target instanceof Element ? event.target.closest(selector) : null;
}

/**
 * @param {Child} text
 * @param {(event: MouseEvent) => unknown} onclick
 * @param {Attributes} attributes
 */
export function button(text, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, text);
}

/**
 * @param {Option[]} offered
 * @param {string | number} [chosen]
 */
export function options(offered, chosen) {
  return offered.map((option) => {
    const [value, text] = Array.isArray(option) ? option : [option, option];
    return el("option", { value, selected: String(value) === String(chosen) }, text);
  });
}

/**
 * @param {Attributes} attributes
 * @param {Option[]} offered
 * @param {string | number} [chosen]
 * @param {(value: string) => unknown} [choose]
 */
export function select(attributes, offered, chosen, choose) {
  const node = el("select", attributes, options(offered, chosen));
  node.addEventListener("change", () => choose?.(node.value));
  return node;
}

/** @param {Children} items */
export function list(items) {
  const nodes = items.map((item) => el("li", {}, item));
  return el("ul", {}, nodes);
}

/**
 * @param {Children} heads
 * @param {Children[]} rows
 * @param {string} kind
 */
export function table(heads, rows, kind = "") {
  const head = heads.map((text) => el(text ? "th" : "td", { scope: text ? "col" : null }, text));
  const cells = rows.map((row) => row.map((cell) => el("td", {}, cell)));
  const body = cells.map((row) => el("tr", {}, row));
  const parts = [el("thead", {}, el("tr", {}, head)), el("tbody", {}, body)];
  return el("div", { class: "scroll", tabindex: 0 }, el("table", { class: kind }, parts));
}

/**
 * @param {number} share
 * @param {string} text
 */
export function bar(share, text = `${Math.round(100 * share)}%`) {
  return el("span", { class: "bar", "--share": Math.min(1, share) }, text);
}

/**
 * @param {Child} title
 * @param {Children} content
 */
export function card(title, ...content) {
  return el("section", { class: "card" }, el("h2", {}, title), content);
}

/**
 * @param {Children} items
 * @param {string} between
 */
export function joined(items, between) {
  return items.map((item, index) => (index ? [between, item] : item));
}

/**
 * No line is to end inside a word with a hyphen, or a range like 1-5.
 * @param {string} text
 */
export function unbroken(text) {
  const isJoined = (/** @type {string} */ word) => /[-–]/.test(word);
  const words = text.split(/(\s+)/);
  return words.some(isJoined)
    ? words.map((word) => (isJoined(word) ? el("span", { class: "unbroken" }, word) : word))
    : text;
}
