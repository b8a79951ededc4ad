// The first screen: a file to start from, a new project, or one from before.
import { callout, dialog, dropZone, field, hint, row, tick } from "./controls.js";
import { all, button, card, el, fill, list, select } from "./dom.js";
import { addressOfProject } from "./steps.js";

/** @import { App } from "./app-types.js" */
/** @typedef {{key: string, name: string, folder: string}} Project */

const DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const SLOT_MINUTES = [15, 30, 45, 50, 60, 90, 120];

/**
 * A project that is new to the user opens on its data, unless the server names a step.
 * @param {{project: string, step?: string}} answer
 */
export function openProject({ project, step = "data" }) {
  location.assign(`${addressOfProject(project)}#${step}`);
}

export class StartScreen {
  /** @param {App} app */
  constructor(app) {
    this.app = app;
  }

  askForNewProject() {
    const name = el("input", { required: true, maxlength: 200, placeholder: "Autumn term" });
    const days = row(DAYS.map((day, index) => tick(day, { value: day, checked: index < 5 })));
    const start = el("input", { type: "time", value: "08:00", required: true });
    const end = el("input", { type: "time", value: "18:00", required: true });
    const slot = select(
      {},
      SLOT_MINUTES.map((each) => [each, `${each} minutes`]),
      60,
    );
    const hours = el("input", { type: "number", min: 1, max: 24, placeholder: "Any" });
    const answers = () => ({
      days: all(days, "input:checked").map((input) => input.getAttribute("value")),
      start: start.value,
      end: end.value,
      slot_minutes: Number(slot.value),
      lecturer_hours: hours.value ? Math.max(0, Math.floor(Number(hours.value))) : null,
    });
    const following = el("div", { class: "following", role: "status" });
    const foresee = () =>
      this.app.call("home/foresee", answers()).then(
        ({ follows }) => fill(following, callout("good", list(follows))),
        (error) => fill(following, callout("bad", error.message)),
      );
    const content = [
      field("What is it called?", name),
      el("fieldset", {}, el("legend", {}, "On which days do you teach?"), days),
      row(field("From", start), field("Until", end), field("How long is a slot?", slot)),
      hint("Every class lasts a whole number of slots."),
      field("How many hours a day may a lecturer teach?", hours),
      following,
      hint("You can change all this later, and give bell times or other names for the days."),
    ];
    const create = async () =>
      openProject(await this.app.call("home/create", { name: name.value, ...answers() }));
    dialog("A new project", content, "Create it", create).addEventListener("input", (event) => {
      if (event.target !== name) foresee();
    });
    foresee();
  }

  askForFolder() {
    const path = el("input", { required: true, size: 50 });
    const help = "Copy it from the address bar of your file manager.";
    dialog("Open a project", field("Its folder", path, help), "Open", async () =>
      openProject(await this.app.call("home/open", { path: path.value })),
    );
  }

  /** @param {File[]} files */
  async importDropped(files) {
    if (files.length > 1)
      throw new Error(
        `A project starts from one file, and these are ${files.length}. Put them into one workbook, a sheet each. If they are the tables of a project, use "Open another folder…".`,
      );
    location.assign(`#import/${await this.app.upload(files[0])}`);
  }

  /** @param {Project[]} projects */
  recentCard(projects) {
    const links = projects.map(({ key, name, folder }) =>
      el(
        "li",
        {},
        el("a", { href: addressOfProject(key) }, el("b", {}, name), el("small", {}, folder)),
      ),
    );
    return card(
      "Your projects",
      links.length ? el("ul", { class: "projects" }, links) : hint("None yet."),
      button("Open another folder…", () => this.askForFolder()),
    );
  }

  async draw() {
    const { app } = this;
    const { projects, folder } = await app.call("home");
    const zone = dropZone(
      [
        el("b", {}, "Drop the timetable that you have"),
        el(
          "span",
          {},
          "or click to choose it: a list or grid in Excel, LibreOffice, Word or CSV, a web page, a calendar (.ics), a FET file, or a workbook of Urnik's tables",
        ),
      ],
      (files) => app.attempt(() => this.importDropped(files)),
    );
    const example = () => app.attempt(async () => openProject(await app.call("home/example")));
    const starts = row(
      button("Start from nothing…", () => this.askForNewProject()),
      button("Try an example", example),
    );
    const tools = row(
      button("Put Urnik on the desktop", () => app.attempt(() => app.call("home/shortcut"))),
      button("Quit Urnik", () => app.attempt(() => app.call("home/quit"))),
    );
    return [
      el("h1", {}, "Make a timetable"),
      hint("Bring in your data, let Urnik solve it, adjust what you like, and publish."),
      el(
        "div",
        { class: "columns" },
        card("A new project", zone, starts),
        this.recentCard(projects),
      ),
      tools,
      hint(`Everything stays on this computer. New projects are kept in ${folder}.`),
    ];
  }
}
