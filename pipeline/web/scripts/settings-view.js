// The config as a form. What is typed stays in hand until it is saved, also on other screens.
import {
  callout,
  field,
  folded,
  form,
  hint,
  linkButton,
  row,
  submitButton,
  tick,
} from "./controls.js";
import { button, card, el, fill, list, select } from "./dom.js";
import { FORMS } from "./settings-forms.js";
import { strayDays } from "./stray-days.js";
import { capitalised, ownZone } from "./words.js";

/** @import { App } from "./app-types.js" */
/** @import { Setting } from "./settings-forms.js" */
/** @typedef {string | string[] | Record<string, string> | null} Value */
/** @typedef {[key: string, cause: string, withItsField: string]} Fault */

/**
 * @typedef {object} Config
 * @property {string} stamp
 * @property {any} values Null if the file is not even YAML.
 * @property {string} text
 * @property {Fault[]} faults
 * @property {Record<string, string>} labels
 * @property {Record<string, number>} weights The usual ones.
 * @property {string[]} weekdays What the days seem to be, if their names are not English.
 * @property {[code: string, name: string][]} languages
 * @property {string[]} timezones
 */

const NO = ["false", "no", "n", "0", "off"];
const EQUAL_SLOTS = ["calendar.start", "calendar.slot_minutes", "calendar.slots_per_day"];
/** Sections that are there wholly or not at all, with the keys that decide it. */
const WHOLES = {
  term: ["term.first_day", "term.last_day"],
  "rules.lecturer_window": ["rules.lecturer_window.at_most", "rules.lecturer_window.in_any"],
};

/** @param {Value} value */
function asList(value) {
  return Array.isArray(value) ? value : [];
}

/** Those that have been opened, by their names. @type {Map<string, SettingsView>} */
const views = new Map();

/** For a screen whose work goes by the settings. Null if all that was typed is saved. */
export function unsavedSettings() {
  const links = [...views]
    .filter(([, view]) => view.hasUnsaved)
    .map(([name, view]) => linkButton(`Go to ${view.form.title}`, `#data/${name}`));
  if (!links.length) return null;
  const warning = "Some settings are typed but not saved. Until you save them, the old ones hold.";
  return callout("doubt", el("p", {}, warning), row(links));
}

export class SettingsView {
  /** @type {Record<string, Value>} */
  typed = {};
  /** @type {Config} */
  config = {
    stamp: "",
    values: {},
    text: "",
    faults: [],
    labels: {},
    weights: {},
    weekdays: [],
    languages: [],
    timezones: [],
  };
  /** Why the last Save was not taken. @type {Fault[]} */
  refused = [];
  state = el("span", { class: "hint" });

  /**
   * @param {App} app
   * @param {string} name
   */
  constructor(app, name) {
    this.app = app;
    this.form = FORMS[name];
    views.set(name, this);
  }

  get hasUnsaved() {
    return Object.keys(this.typed).length > 0;
  }

  /**
   * @param {string} key
   * @returns {Value}
   */
  value(key) {
    if (key in this.typed) return this.typed[key];
    return key.split(".").reduce((section, name) => section?.[name], this.config.values) ?? null;
  }

  /**
   * @param {string} key
   * @param {Value} value
   */
  set(key, value) {
    this.typed[key] = value;
    this.drawState();
  }

  drawState() {
    const forget = () => {
      this.typed = {};
      this.refused = [];
      this.app.draw();
    };
    const discard = button("Forget these changes", forget, { class: "link" });
    fill(this.state, this.hasUnsaved && [el("span", {}, "Not saved yet"), " ", discard]);
  }

  /** Those about this form's fields. */
  doubts() {
    const keys = this.form.parts.flatMap(([, settings]) => settings.map(({ key }) => key));
    const own = this.app.status.notes.filter(
      ({ doubt, table, column }) => doubt && table === "config" && keys.includes(column),
    );
    return own.length > 0 && callout("doubt", list(own.map(({ text }) => text)));
  }

  /** The typed values, with those that they bring along or do away with. */
  changes() {
    const values = { ...this.typed };
    if (asList(values["calendar.periods"]).length) {
      for (const key of EQUAL_SLOTS) values[key] = null;
    }
    if (values["term.first_day"] && !this.value("term.timezone"))
      values["term.timezone"] = ownZone();
    if (values["term.first_day"] && !this.value("term.weekdays"))
      values["term.weekdays"] = this.config.weekdays;
    for (const [section, keys] of Object.entries(WHOLES)) {
      const own = Object.keys(values).filter((key) => key.startsWith(`${section}.`));
      const isEmptied = keys.some((key) => key in values) && !keys.some((key) => this.value(key));
      if (!isEmptied) continue;
      for (const key of own) delete values[key];
      values[section] = null;
    }
    return values;
  }

  /**
   * @param {string} name
   * @param {object} values
   */
  save(name, values) {
    return this.app.attempt(async () => {
      this.refused = (
        await this.app.call(name, { stamp: this.config.stamp, ...values }).catch(async (error) => {
          await this.app.draw();
          throw error;
        })
      ).faults;
      if (!this.refused.length) this.typed = {};
      await this.app.draw();
      return { message: this.refused.length ? "" : "Saved." };
    });
  }

  /**
   * Rows of two fields each, to which more can be added.
   * @param {Setting} setting
   * @param {string[][]} pairs
   * @param {(pair: string[]) => (HTMLInputElement | HTMLSelectElement)[]} fieldsOf
   * @param {(pairs: string[][]) => Value} valueFrom
   */
  pairsControl({ key, label }, pairs, fieldsOf, valueFrom) {
    const rows = el("div", {});
    /** @type {Set<(HTMLInputElement | HTMLSelectElement)[]>} */
    const present = new Set();
    const changed = () => {
      const filled = [...present].map((fields) => fields.map(({ value }) => value));
      this.set(key, valueFrom(filled));
    };
    const add = (/** @type {string[]} */ pair) => {
      const fields = fieldsOf(pair);
      const remove = () => {
        present.delete(fields);
        node.remove();
        changed();
        more.focus();
      };
      const node = row(
        fields.map((each) => field(each.title, each)),
        button("Remove", remove),
      );
      node.addEventListener("change", changed);
      present.add(fields);
      rows.append(node);
      return fields[0];
    };
    const more = button(`Add a ${label}`, () => add(["", ""]).focus(), { id: key });
    pairs.forEach(add);
    return el("div", { class: "wide" }, rows, more);
  }

  /** @param {Setting} setting */
  holidaysControl(setting) {
    const pairs = asList(this.value(setting.key)).map((text) =>
      String(text).split(/ to | [-–] |–|\.\./),
    );
    const fieldsOf = (/** @type {string[]} */ [first, last]) => [
      el("input", { type: "date", title: "From", value: first?.trim(), required: true }),
      el("input", { type: "date", title: "Until, if it is longer", value: last?.trim() }),
    ];
    return this.pairsControl(setting, pairs, fieldsOf, (all) =>
      all.map((pair) => pair.filter(Boolean).join(" to ")).filter(Boolean),
    );
  }

  /** @param {Setting} setting */
  followsControl(setting) {
    const pairs = Object.entries(this.value(setting.key) ?? {});
    const fieldsOf = (/** @type {string[]} */ [date, day]) => {
      const days = new Set([...asList(this.value("calendar.days")), day].filter(Boolean));
      return [
        el("input", { type: "date", title: "The date", value: date, required: true }),
        select({ title: "is taught as" }, [...days], day),
      ];
    };
    return this.pairsControl(setting, pairs, fieldsOf, (all) =>
      Object.fromEntries(all.filter(([date]) => date)),
    );
  }

  /** @param {Setting} setting */
  plainControl({ key, kind }) {
    const value = this.value(key) ?? (key === "term.weekdays" ? this.config.weekdays : null);
    const choose = (/** @type {string} */ chosen) => this.set(key, chosen);
    if (kind === "language")
      return select({ id: key }, this.config.languages, String(value ?? "en"), choose);
    if (kind === "zone") {
      const zone = String(value ?? ownZone());
      const zones = [...new Set([zone, ...this.config.timezones])].sort();
      return select({ id: key }, zones, zone, choose);
    }
    const usual = key.startsWith("weights.")
      ? this.config.weights[key.slice("weights.".length)]
      : "";
    const text = Array.isArray(value)
      ? value.join(kind === "list" ? ", " : "; ")
      : String(value ?? usual ?? "");
    const input = el("input", {
      id: key,
      type: kind === "list" ? "text" : kind,
      min: kind === "number" && 0,
      placeholder: key === "title" && this.app.status.name,
      value: text,
    });
    const items = () =>
      input.value
        .split(/[,;]/)
        .map((item) => item.trim())
        .filter(Boolean);
    input.addEventListener("input", () =>
      this.set(key, kind === "list" ? items() : input.value.trim()),
    );
    return input;
  }

  /** @param {Setting} setting */
  control(setting) {
    const { key, kind, help, needs, isWide, label = this.config.labels[key] } = setting;
    if (needs && !this.config.values?.[needs]) return null;
    const own = [...this.refused, ...this.config.faults].filter(([place]) => place === key);
    const faults = own.map(([, cause]) => el("p", { class: "fault" }, capitalised(cause)));
    if (kind === "holidays") return [this.holidaysControl(setting), faults];
    if (kind === "follows") return [this.followsControl(setting), faults];
    if (kind === "flag") {
      const onchange = (/** @type {{target: HTMLInputElement}} */ event) =>
        this.set(key, event.target.checked ? "yes" : "no");
      return tick(label, {
        id: key,
        checked: !NO.includes(String(this.value(key)).toLowerCase()),
        onchange,
      });
    }
    const control = this.plainControl(setting);
    if (own.length) control.ariaInvalid = "true";
    return el("div", { class: isWide && "wide" }, field(label, control, help), faults);
  }

  /** For what the forms cannot mend. */
  textForm() {
    const area = el(
      "textarea",
      { rows: 20, spellcheck: "false", "aria-label": "The settings file" },
      this.config.text,
    );
    const content = form(
      () => this.save("settings/text", { text: area.value }),
      area,
      row(submitButton("Save the text")),
    );
    const attributes = { class: "card", open: !this.config.values };
    return folded("The settings file as text", content, attributes);
  }

  async draw() {
    this.config = await this.app.call("settings");
    const faults = [...this.refused, ...this.config.faults].map(([, , text]) => text);
    const parts = this.form.parts.map(([title, settings]) =>
      card(
        title,
        el(
          "div",
          { class: "settings" },
          settings.map((each) => this.control(each)),
        ),
      ),
    );
    this.drawState();
    const saving = el("div", { class: "saving row" }, submitButton("Save"), this.state);
    return [
      faults.length > 0 &&
        el(
          "div",
          { role: "alert" },
          callout("bad", this.refused.length > 0 && el("b", {}, "Not saved."), list(faults)),
        ),
      this.doubts(),
      this.form === FORMS.week && (await strayDays(this.app)),
      this.config.values
        ? form(() => this.save("settings/save", { values: this.changes() }), parts, saving)
        : hint("The file must be mended as text."),
      this.config.faults.length > 0 && this.textForm(),
    ];
  }
}
