// A text field that offers ids and words as they are typed. What is typed stays, unless an offer is
// chosen with the arrows or the mouse.
import { el, fill } from "./dom.js";
import { plain } from "./words.js";

/** @import { Choice } from "./app-types.js" */

const MOST_OFFERED = 8;

export class Completion {
  /** @type {Choice[]} */
  choices = [];
  /** @type {Choice[]} */
  offered = [];
  chosen = -1;
  isList = false; // several values, parted by ; or |

  /** @param {string} id */
  constructor(id) {
    this.list = el("ul", {
      id,
      class: "offers",
      role: "listbox",
      "aria-label": "Suggestions",
      hidden: true,
    });
    this.input = el("input", {
      role: "combobox",
      "aria-controls": id,
      "aria-expanded": "false",
      "aria-autocomplete": "list",
      autocomplete: "off",
    });
    this.node = el("span", { class: "completion" }, this.input, this.list);
    this.input.addEventListener("input", () => this.offer());
    this.input.addEventListener("keydown", (event) => this.onKey(event));
    this.input.addEventListener("blur", () => this.close());
  }

  /** What is settled, and what is being typed after it. */
  get parts() {
    const { value } = this.input;
    const cut = this.isList ? Math.max(value.lastIndexOf(";"), value.lastIndexOf("|")) + 1 : 0;
    return { settled: value.slice(0, cut), typed: value.slice(cut).trim() };
  }

  offer() {
    const { typed } = this.parts;
    const wanted = plain(typed);
    const starting = this.choices.filter(([value]) => plain(value).startsWith(wanted));
    const having = this.choices.filter((choice) => plain(choice.join(" ")).includes(wanted));
    const alike = starting.filter(([value]) => plain(value) === wanted);
    const isDone = this.choices.some(([value]) => value === typed);
    this.offered = isDone
      ? []
      : [...new Set([...alike, ...starting, ...having])].slice(0, MOST_OFFERED);
    this.chosen = -1;
    this.draw();
  }

  close() {
    this.offered = [];
    this.chosen = -1;
    this.draw();
  }

  /** @param {number} index */
  accept(index) {
    this.input.value = this.parts.settled + this.offered[index][0];
    this.close();
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (!this.offered.length) return;
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      const step = event.key === "ArrowDown" ? 1 : -1;
      this.chosen = Math.max(-1, Math.min(this.offered.length - 1, this.chosen + step));
      this.draw();
    } else if (event.key === "Escape") {
      this.close();
    } else {
      const endings = ["Enter", "Tab", ...(this.isList ? ";|" : "")];
      if (this.chosen < 0 || !endings.includes(event.key)) return;
      this.accept(this.chosen);
      if (event.key === "Enter") event.preventDefault(); // it must not send a form too
      return;
    }
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  draw() {
    const options = this.offered.map(([value, about], index) => {
      const take = (/** @type {Event} */ event) => {
        event.preventDefault(); // or the field would lose the focus
        this.accept(index);
      };
      const attributes = {
        id: `${this.list.id}-${index}`,
        role: "option",
        "aria-selected": String(index === this.chosen),
        onmousedown: take,
      };
      return el("li", attributes, value, " ", el("small", {}, about));
    });
    fill(this.list, options);
    this.list.hidden = !options.length;
    this.input.ariaExpanded = String(options.length > 0);
    this.input.setAttribute("aria-activedescendant", options[this.chosen]?.id ?? "");
  }
}
