// The notices that are kept with the publications, and the one that is still to be sent.
import { callout, folded, hint, noticeBox, row } from "./controls.js";
import { button, card, el, list, table } from "./dom.js";
import { counted } from "./words.js";

/** @import { App } from "./app-types.js" */
/** @import { Child } from "./dom.js" */
/** @typedef {[student: string, name: string, from: string, to: string, link: string, clashes: string, since: string]} SectionChange */
/** @typedef {{number: number, when: string, notice: string, subjects: string[], students: SectionChange[]}} Kept */
/** @typedef {{text: string, outdated: string[]}} Unsent */

const MOST_STUDENTS = 50;
const MOST_SUBJECTS = 4;

/** @param {SectionChange[]} students Each has a row for each date. */
function howMany(students) {
  return counted(new Set(students.map(([id]) => id)).size, "student");
}

/** @param {SectionChange[]} students */
export function studentsTable(students) {
  const rows = students
    .slice(0, MOST_STUDENTS)
    .map(([id, name, from, to, , clashes, since]) => [
      `${id} ${name}`,
      from || "none",
      to || "none",
      since || "at once",
      clashes || "none",
    ]);
  return (
    students.length > 0 && [
      el("h3", {}, `For the office: ${howMany(students)} to tell`),
      table(["Student", "No longer", "Now", "From", "Clashes"], rows, "versions"),
      hint(
        "They are in another section, or their link no longer shows their week. Tell each of them yourself, since no notice names a student. A publication's list of students, which you can download, has their new links.",
      ),
    ]
  );
}

/**
 * @param {App} app
 * @param {Kept} kept
 */
function contentOf(app, { number, notice, students }) {
  const download = (/** @type {string} */ text, /** @type {string} */ file) =>
    button(text, () => app.download(file, { number }));
  return [
    notice && noticeBox(notice, download("Download it as a table", "changes")),
    studentsTable(students),
    students.length > 0 && download("Download the list of students", "section-changes"),
  ];
}

/** @param {Kept} kept */
function gistOf({ subjects, students }) {
  const all = students.length ? [...subjects, howMany(students)] : subjects;
  return all.slice(0, MOST_SUBJECTS).join(", ") + (all.length > MOST_SUBJECTS ? ", …" : "");
}

/**
 * @param {App} app
 * @param {Kept[]} notices The latest first.
 * @param {(() => void) | false} showEarlier
 */
export function keptNotices(app, [latest, ...earlier], showEarlier) {
  const closed = earlier.map((each) => {
    const node = folded(`Published ${each.when}: ${gistOf(each)}`, null);
    node.addEventListener("toggle", () => node.append(el("div", {}, contentOf(app, each))), {
      once: true,
    });
    return node;
  });
  return [
    latest &&
      card(
        `${latest.notice ? "The notice to send" : "Whom to tell"}, of the changes published ${latest.when}`,
        contentOf(app, latest),
      ),
    earlier.length > 0 &&
      card("Earlier notices", closed, showEarlier && button("Show all", showEarlier)),
  ];
}

/**
 * What has been done on the Term screen, for whoever cannot wait for the next publication.
 * @param {App} app
 * @param {Unsent} unsent
 * @param {Child} [onward]
 */
export function unsentCard(app, { text, outdated }, onward) {
  const putAway = () => app.actAndDraw("notice/put-away", { seen: text });
  const about =
    "The page and the calendars change when you publish. That gives one notice of all changed lessons, but none of bookings and absences.";
  const tools = row(onward, button("Put it away", putAway), hint(about));
  if (!text && !outdated.length) return null;
  const why = "Left out of the notice, since a date, a name or something else in it has changed:";
  const leftOut = outdated.length > 0 && callout("doubt", el("div", {}, why, list(outdated)));
  return card("The notice of single dates", text && noticeBox(text), leftOut, tools);
}
