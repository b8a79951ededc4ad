// A new study plan, laid over the open project: what would be new, gone and changed.
import {
  callout,
  dropZone,
  field,
  folded,
  heading,
  hint,
  mainButton,
  row,
  tick,
} from "./controls.js";
import { button, card, el, list, select } from "./dom.js";
import { fieldsCard, questionsCard } from "./import-cards.js";
import { capitalised, counted } from "./words.js";

/** @import { App, Choice } from "./app-types.js" */
/** @import { Found } from "./import-types.js" */
/** @typedef {{key: string, kind: string, text: string, isTicked: boolean}} Change */
/** @typedef {{role: string, name: string, ours: string[], is_sure: boolean, is_given: boolean, free: string[]}} Name */
/** @typedef {{answers: Record<string, string>, same: Record<string, string>, ticks: Record<string, boolean>}} Said */

/**
 * See pipeline/app/study_plan.py.
 * @typedef {object} Shown
 * @property {string} name
 * @property {string} stamp
 * @property {string[]} faults
 * @property {Found | null} found
 * @property {Change[]} changes
 * @property {Name[]} names
 * @property {string[]} notes
 * @property {string[]} outcome What the ticked changes do to the other tables.
 */

const LISTS = { new: "New", gone: "Gone", changed: "Changed" };
const ABOUT = "Rooms, rules, availability and all else that the plan does not speak of stay.";

/** @returns {Said} */
function nothingSaid() {
  return { answers: {}, same: {}, ticks: {} };
}

export class PlanScreen {
  file = "";
  said = nothingSaid();

  /** @param {App} app */
  constructor(app) {
    this.app = app;
  }

  /**
   * What is said outlasts a reload.
   * @param {Partial<Said>} change
   */
  say(change) {
    this.said = { ...this.said, ...change };
    sessionStorage.setItem(`plan ${this.file}`, JSON.stringify(this.said));
    this.app.attempt(() => this.app.draw());
  }

  /**
   * @param {string} key
   * @param {string} value Empty to take the answer back.
   */
  answer(key, value) {
    const answers = { ...this.said.answers, [key]: value };
    if (!value) delete answers[key];
    this.say({ answers });
  }

  /** @param {Change} change */
  isTicked({ key, isTicked }) {
    return this.said.ticks[key] ?? isTicked;
  }

  /**
   * @param {Change[]} changes
   * @param {boolean} isTicked
   */
  setTicks(changes, isTicked) {
    const set = Object.fromEntries(changes.map(({ key }) => [key, isTicked]));
    this.say({ ticks: { ...this.said.ticks, ...set } });
  }

  /**
   * @param {string} title
   * @param {Change[]} changes
   */
  listCard(title, changes) {
    const ticks = changes.map((change) =>
      tick(change.text, {
        "aria-label": change.text,
        checked: this.isTicked(change),
        onchange: () => this.setTicks([change], !this.isTicked(change)),
      }),
    );
    const setAll = (/** @type {string} */ text, /** @type {boolean} */ isTicked) =>
      button(text, () => this.setTicks(changes, isTicked), { "aria-label": `${text}: ${title}` });
    return card(
      `${title} (${changes.length})`,
      changes.length ? ticks : hint("Nothing."),
      changes.length > 1 && row(setAll("Tick all", true), setAll("Tick none", false)),
    );
  }

  /** @param {Name} name */
  nameField({ role, name, ours, free }) {
    const taken = ours.join(";");
    const offered = new Set([taken, ...ours, ...free].filter(Boolean));
    /** @type {Choice[]} */
    const choices = [...offered].map((value) => [value, value.replaceAll(";", ", ")]);
    const choice = select({}, [["", `a new ${role}`], ...choices], taken, (value) =>
      this.say({ same: { ...this.said.same, [name]: value } }),
    );
    return field(`The plan's ${role} ${name} is`, choice);
  }

  /** @param {Name[]} names */
  namesCard(names) {
    const guessed = names.filter((each) => each.is_given || !each.is_sure);
    const others = names.filter((each) => !guessed.includes(each));
    const fields = (/** @type {Name[]} */ some) => some.map((each) => this.nameField(each));
    return (
      names.length > 0 &&
      card(
        "Are these the same?",
        fields(guessed),
        others.length > 0 && folded("Names that are taken for new", fields(others)),
      )
    );
  }

  /** @param {Shown} shown */
  applying({ changes, outcome, stamp }) {
    const { app, file, said } = this;
    const count = changes.filter((change) => this.isTicked(change)).length;
    const apply = () =>
      app.attempt(async () => {
        const values = { file, ...said, stamp };
        const answer = await app.change("plan/apply", values).catch(async (error) => {
          await app.draw();
          throw error;
        });
        location.assign("#data/meetings");
        return answer;
      });
    if (!changes.length) return callout("good", el("b", {}, "The project is as the plan says."));
    return callout(
      outcome.length ? "doubt" : "good",
      outcome.length > 0 && list(outcome.map(capitalised)),
      row(
        mainButton(`Make ${counted(count, "change")}`, apply, { id: "apply", disabled: !count }),
        hint("One Undo takes them all back."),
      ),
    );
  }

  askForFile() {
    const take = (/** @type {File[]} */ [file]) =>
      this.app.attempt(async () => location.assign(`#plan/${await this.app.upload(file)}`));
    const text = [el("b", {}, "Drop the study plan"), el("span", {}, "or click to choose it")];
    const about = `You will see what is new, gone and changed before anything is done. ${ABOUT}`;
    return [heading("A new study plan", about), dropZone(text, take)];
  }

  /** @param {string[]} path */
  async draw([file]) {
    if (!file) return this.askForFile();
    this.file = file;
    this.said = JSON.parse(sessionStorage.getItem(`plan ${file}`) ?? "null") ?? nothingSaid();
    /** @type {Shown} */
    const shown = await this.app.call("plan", { file, ...this.said });
    const { name, faults, found, changes, names, notes } = shown;
    const give = this.answer.bind(this);
    const lists = Object.entries(LISTS).map(([kind, title]) =>
      this.listCard(
        title,
        changes.filter((change) => change.kind === kind),
      ),
    );
    const trouble = [el("b", {}, "It cannot be laid over yet."), list(faults.map(capitalised))];
    const asked = [
      found && questionsCard(found, give),
      this.namesCard(names),
      notes.length > 0 && card("Worth knowing", list(notes.map(capitalised))),
      found && fieldsCard(found, give),
    ];
    const tools = row(
      button("Forget my answers", () => this.say(nothingSaid())),
      el("a", { href: "#plan" }, "Choose another file"),
    );
    return [
      heading(`Lay ${name} over the project`, ABOUT, tools),
      el(
        "div",
        { class: "columns" },
        el("div", {}, asked),
        el("div", {}, faults.length ? callout("bad", trouble) : [this.applying(shown), lists]),
      ),
    ];
  }
}
