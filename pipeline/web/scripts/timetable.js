import { el, joined, unbroken } from "./dom.js";
import { Language } from "./language.js";
import { Term } from "./term.js";
import { typeMarks } from "./type-marks.js";

/** @import { Block, ChangeRow, PageData } from "./types.js" */

/** The page's data, as seen in one of its weeks or in all of them. */
export class Timetable {
  /** @param {PageData} data */
  constructor(data) {
    this.data = data;
    this.slots = data.times.length - 1;
    this.weeks = new Map(data.weeks.map((week) => [`${week.role}/${week.id}`, week]));
    this.shownWeek = 0; // its number, or 0 for all weeks at once
    this.language = new Language(data.language);
    this.days = this.language.days(data.days);
    this.marks = typeMarks(data, this.language);
    this.term = data.term && new Term(data.term);
    this.shownDate = ""; // the first of a week of the term, in place of the usual week
    this.isThisWeek = false; // shown because it is today's, and not because the address names it
  }

  /**
   * @param {string} role
   * @param {string} id
   */
  weekOf(role, id) {
    return this.weeks.get(`${role}/${id}`);
  }

  /**
   * An address may be older than a renaming.
   * @param {string} role
   * @param {string} id
   */
  todaysId(role, id) {
    return this.data.renamed?.[`${role}/${id}`] ?? id;
  }

  /** @param {string} role */
  weeksOf(role) {
    return this.data.weeks.filter((week) => week.role === role);
  }

  /** @param {number[]} numbers The weeks in which something holds; none means all. */
  isShown(numbers) {
    return !this.shownWeek || !numbers.length || numbers.includes(this.shownWeek);
  }

  /**
   * @param {number} start
   * @param {number} length
   */
  hours(start, length) {
    return `${this.data.times[start] ?? "?"}–${this.data.ends[start + length] ?? "?"}`;
  }

  /**
   * @param {string} path
   * @param {string | number} [week] A week's number or first date, or 0 for all.
   */
  address(path, week) {
    // Without a week, an address that is kept opens at the current one.
    const isCurrent = week === undefined ? this.isThisWeek : week === this.term?.currentWeek;
    if (isCurrent) return `#${path}`;
    const chosen = String(week ?? (this.shownDate || this.shownWeek));
    const goesWithoutSaying = chosen === "0" && !this.term?.currentWeek;
    return goesWithoutSaying ? `#${path}` : `#${path}?week=${chosen}`;
  }

  /** @param {string | null} week As the address has it. Without one, it is the current one. */
  choose(week) {
    const number = Number(week) || 0;
    this.shownWeek = number > 0 && number <= this.data.cycle ? number : 0;
    this.shownDate = (week === null ? this.term?.currentWeek : this.term?.weekWith(week)) ?? "";
    this.isThisWeek = week === null;
  }

  /**
   * @param {string} role
   * @param {string} id
   */
  link(role, id) {
    const week = this.weekOf(role, id);
    if (!week) return id;
    return el(
      "a",
      { href: this.address(`${role}/${encodeURIComponent(id)}`) },
      unbroken(week.name),
    );
  }

  /**
   * A link to a grid that shows all these blocks, marked, whatever week was chosen before.
   * @param {number[]} indices
   * @param {string} text
   * @param {[string, string]} [whose] The grid to prefer.
   */
  linkToBlocks(indices, text, whose) {
    /** @type {Block | undefined} */
    const first = this.data.blocks[indices[0]];
    if (!first) return text;
    const choices = [
      whose && this.weekOf(...whose),
      ...first.groups.map((id) => this.weekOf("group", id)),
      ...first.lecturers.map((id) => this.weekOf("lecturer", id)),
      this.weekOf("room", first.room),
    ].filter((week) => week !== undefined);
    const week =
      choices.find((each) => indices.every((index) => each.blocks.includes(index))) ?? choices[0];
    if (!week) return text;
    const path = `${week.role}/${encodeURIComponent(week.id)}/${indices.join(",")}`;
    return el("a", { href: this.address(path, 0) }, text);
  }

  /** @param {ChangeRow} row */
  whomToTell(row) {
    const people = ["lecturer", "group"].flatMap((role) => {
      const ids = row[`${role}s`].split(";").filter(Boolean);
      return ids.map((id) => this.link(role, id));
    });
    return joined(row.students ? [...people, `${row.students} enrolled`] : people, ", ");
  }
}
