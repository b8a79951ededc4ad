// The few things that no file shows. Each may be left unanswered.
import { field, hint, linkButton, row } from "./controls.js";
import { button, card, el, fill, select } from "./dom.js";
import { asSentence } from "./habit-lines.js";
import { addressOf } from "./steps.js";
import { counted } from "./words.js";

/** @import { App } from "./app-types.js" */
/** @import { Child, Option } from "./dom.js" */
/** @import { Act, Lunch, Questions } from "./habit-types.js" */

/** @type {Option[]} */
const KINDS = [
  ["lecture", "a lecture"],
  ["tutorial", "a tutorial"],
  ["", "neither"],
];
/** @type {Readonly<Record<string, [label: string, path: string]>>} */
const PLACES = {
  seats: ["Type the seats", "data/rooms"],
  sizes: ["Type the sizes", "data/groups"],
  wishes: ["Ask the lecturers", "wishes"],
  term: ["Give the dates", "data/term"],
};

/**
 * @param {string} title
 * @param {Child[]} content
 */
function question(title, ...content) {
  return el("div", { class: "asked" }, el("h3", {}, title), content);
}

export class OpenQuestions {
  /** The slots that were chosen for lunch, kept while the screen is drawn anew. @type {{first?: number, last?: number}} */
  lunchTime = {};

  /**
   * @param {App} app
   * @param {Act} act
   */
  constructor(app, act) {
    this.app = app;
    this.act = act;
  }

  /** @param {Questions["types"]} types */
  typesPart(types) {
    const fields = types.map(({ type, meetings, kind }) => {
      const choose = (/** @type {string} */ chosen) =>
        this.act("type", ({ questions }) => ({
          stamp: questions.settingsStamp,
          type,
          kind: chosen,
        }));
      return field(`${type} (${counted(meetings, "meeting")}) is`, select({}, KINDS, kind, choose));
    });
    const why = hint("The limits on a lecturer's lectures and tutorials go by this.");
    return question("Which classes are lectures, and which tutorials?", why, row(fields));
  }

  /**
   * @param {string} name Of what is asked for.
   * @param {string} route
   * @param {() => object | false} values False while they are not right.
   */
  wishOrRule(name, route, values) {
    return ["wish", "rule"].map((strictness) => {
      const ask = () => {
        const own = values();
        const is_hard = strictness === "rule";
        return own && this.act(route, ({ stamps }) => ({ stamps, ...own, is_hard }));
      };
      const text = `As a ${strictness}`;
      return button(text, ask, { "aria-label": `${text}: ${name}` });
    });
  }

  /** @param {Lunch} lunch */
  async lunchPart({ roles, week, first, last }) {
    const time = () => ({ first, last, ...this.lunchTime });
    const counts = roles.map(() => el("span", { role: "status" }));
    const count = async () => {
      const said = await this.app.call("habits/without-lunch", time()).catch((error) => error);
      for (const [at, role] of roles.entries()) {
        const text = said instanceof Error ? said.message : said[role];
        fill(counts[at], text && asSentence(text));
      }
    };
    const slotField = (/** @type {"first" | "last"} */ end, /** @type {string[]} */ times) =>
      select({}, [...times.entries()], time()[end], (slot) => {
        this.lunchTime[end] = Number(slot);
        return count();
      });
    await count();
    const lines = roles.map((role, at) =>
      row(
        el("b", {}, `For ${role}s`),
        this.wishOrRule(`lunch for ${role}s`, "lunch", () => ({ role, ...time() })),
        counts[at],
      ),
    );
    const hours = row(
      field("A free period from", slotField("first", week.starts)),
      field("until", slotField("last", week.ends)),
    );
    return question("Do people need a lunch break?", hours, lines);
  }

  /** @param {string[]} locations */
  travelPart(locations) {
    const input = el("input", { type: "number", min: 1, value: 1, required: true });
    const values = () => input.reportValidity() && { slots: input.valueAsNumber };
    return question(
      "How long does it take to change location?",
      hint(`Your rooms are in ${locations.join(", ")}.`),
      row(field("Free periods", input), this.wishOrRule("time to travel", "travel", values)),
    );
  }

  /** @param {Questions["lacking"]} lacking */
  lackingPart(lacking) {
    const lines = lacking.map(([key, text]) => {
      const [label, path] = PLACES[key];
      return row(linkButton(label, addressOf(path)), text);
    });
    return question("Now or later", lines);
  }

  /**
   * @param {Questions} questions
   * @param {Child} answered The rules that earlier answers have made.
   */
  async draw({ types, lunch, locations, lacking }, answered) {
    const parts = [
      types.length > 0 && this.typesPart(types),
      lunch && (await this.lunchPart(lunch)),
      locations.length > 0 && this.travelPart(locations),
      answered && question("What you have asked for", answered),
      lacking.length > 0 && this.lackingPart(lacking),
    ];
    const about = hint("Skip whatever does not matter to you.");
    return parts.some(Boolean) && card("What no file shows", about, parts);
  }
}
