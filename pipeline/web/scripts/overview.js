// The timetabler's overview: status, troubles, changes and costs.
import { costChart } from "./chart.js";
import { bar, card, el, list, table } from "./dom.js";
import { TERMS } from "./terms.js";
import { capitalised, counted, figure } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { Timetable } from "./timetable.js" */
/** @import { ChangeRow, Charge, Office } from "./types.js" */

/** @param {Office} office */
function progressCard({ history, seconds, changes }) {
  if (changes || !history?.some((moment) => moment.cost !== null)) return null;
  return card("Cost and bound over the run", costChart(history, seconds));
}

/**
 * @param {Timetable} timetable
 * @param {ChangeRow} row
 * @param {"from" | "to"} side
 */
function sideOfChange(timetable, row, side) {
  if (!row[`${side}_day`]) return "–";
  const when = `${row[`${side}_day`]} ${row[`${side}_start`]}–${row[`${side}_end`]} `;
  const details = ["lecturers", "groups", "weeks", "course", "type"].map(
    (name) => row[`${side}_${name}`],
  );
  return [
    when,
    timetable.link("room", row[`${side}_room`]),
    details.filter(Boolean).map((text) => `, ${text}`),
  ];
}

/**
 * @param {Timetable} timetable
 * @param {Office} office
 */
function changesCard(timetable, office) {
  if (!office.changes) return null;
  const changes = office.changes.filter((row) => row.change !== "assigned");
  const title = [`${counted(office.moved, "block")} moved`];
  const given = office.fewest_moves_with ? ` with ${office.fewest_moves_with}` : "";
  if (office.fewest_moves_proven) title.push(`proven least${given}`);
  if (changes[0]?.from_date) title.push(`from ${changes[0].from_date}`);
  const rows = changes.map((row) => [
    `${row.meeting} ${row.course}`,
    row.change,
    sideOfChange(timetable, row, "from"),
    sideOfChange(timetable, row, "to"),
    timetable.whomToTell(row),
  ]);
  return card(
    title.join(", "),
    office.more_moves && el("p", {}, `${capitalised(office.more_moves.text)}.`),
    rows.length > 0 && table(["Meeting", "Change", "From", "To", "Tell"], rows, "changes"),
  );
}

/**
 * @param {Timetable} timetable
 * @param {Office} office
 */
function troubleCards(timetable, office) {
  const lines = office.conflict ?? [];
  const conflicts = [...new Set(lines.map((line) => line.conflict))].map((number) => {
    const rows = lines
      .filter((line) => line.conflict === number)
      .map((line) => [line.text, line.way_out]);
    return card(
      `Conflict ${number}: these cannot all hold`,
      table(["Requirement", "Way out"], rows),
    );
  });
  const unplaced = (office.unplaced ?? []).map((block) => [
    el("b", {}, block.meeting),
    ` (${counted(block.length, "slot")}): ${block.reason}`,
  ]);
  const broken = office.broken.map((fault) => [
    el("code", {}, fault.rule),
    " ",
    timetable.linkToBlocks(fault.blocks, fault.text),
  ]);
  const caveat = el("p", {}, "Each of these may change the timetable.");
  return [
    conflicts,
    office.next_step &&
      card("The next step", el("p", {}, `${capitalised(office.next_step.text)}.`)),
    office.warnings.length > 0 && card("Doubts about the input", caveat, list(office.warnings)),
    unplaced.length > 0 && card("Unplaced blocks", list(unplaced)),
    broken.length > 0 && card("Broken rules", list(broken)),
    office.clashes &&
      office.clashes.length > 0 &&
      card("Faults on single dates", list(office.clashes)),
  ];
}

/**
 * @param {Timetable} timetable
 * @param {Office} office
 */
function headline(timetable, office) {
  const isValid = !office.broken.length;
  const facts = [
    ["Status", office.status ?? (isValid ? "valid" : "not valid")],
    ["Cost", figure(office.cost)],
  ];
  if (isValid && office.bound !== null) {
    facts.push(["Proven bound", figure(office.bound)]);
    if (office.cost > 0)
      facts.push(["Gap", `${Math.round(100 - (100 * office.bound) / office.cost)}%`]);
  }
  facts.push(["Blocks placed", figure(timetable.data.blocks.length)]);
  const nodes = facts.map(([name, value]) =>
    el("div", {}, el("dt", {}, name), el("dd", {}, value)),
  );
  const proofs = isValid ? "The status and the bound take" : "The status takes";
  return [
    el("dl", { class: isValid ? "facts" : "facts bad" }, nodes),
    office.least_with && el("p", {}, `${proofs} as given: ${office.least_with}.`),
  ];
}

/**
 * @param {Timetable} timetable
 * @param {Office} office
 */
function measuresCard(timetable, office) {
  const title = `${timetable.data.cycle > 1 ? "A mean week" : "The week"}, whatever the weights`;
  const nodes = office.measures.map(([name, value]) =>
    el("div", {}, el("dt", {}, name), el("dd", {}, figure(value))),
  );
  return card(title, el("dl", { class: "measures" }, nodes));
}

/**
 * @param {Timetable} timetable
 * @param {Charge} charge
 */
function chargeRow(timetable, charge) {
  const blocks = charge.blocks.map((index) => timetable.data.blocks[index]);
  const days = [...new Set(blocks.map((block) => timetable.data.days[block.day]))].join(", ");
  const when =
    blocks.length === 1 ? `${days} ${timetable.hours(blocks[0].start, blocks[0].length)}` : days;
  const who = `${charge.role} ${timetable.weekOf(charge.role, charge.id)?.name ?? charge.id}`;
  const courses = [...new Set(blocks.map((block) => block.course))].join(", ");
  return [
    timetable.linkToBlocks(charge.blocks, who, [charge.role, charge.id]),
    when,
    courses,
    figure(charge.cost),
  ];
}

export class Overview {
  name = "Overview";
  /** The lines that are open, so that Back finds them so. @type {Set<string>} */
  opened = new Set();

  /**
   * A line that opens to the charges behind it.
   * @param {Timetable} timetable
   * @param {{key: string, label: Child, cost: number, most: number, charges: Charge[]}} line
   */
  costLine(timetable, { key, label, cost, most, charges }) {
    const summary = el("summary", {}, el("span", {}, label), bar(cost / most, figure(cost)));
    const details = el("details", { open: this.opened.has(key) }, summary);
    details.addEventListener("toggle", () => {
      if (details.open) this.opened.add(key);
      else this.opened.delete(key);
      if (details.children.length > 1) return;
      const rows = charges
        .sort((a, b) => b.cost - a.cost)
        .map((charge) => chargeRow(timetable, charge));
      details.append(table(["Falls on", "When", "Blocks", "Cost"], rows));
    });
    return details;
  }

  /**
   * @param {Timetable} timetable
   * @param {Office} office
   */
  costsCard(timetable, office) {
    const terms = Object.entries(office.costs).filter(([, cost]) => cost);
    const most = Math.max(...terms.map(([, cost]) => cost));
    const lines = terms
      .sort((a, b) => b[1] - a[1])
      .map(([key, cost]) => {
        const label = [TERMS[key] ?? key, " ", el("code", {}, key)];
        const charges = office.charges.filter((charge) => charge.term === key);
        return this.costLine(timetable, { key, label, cost, most, charges });
      });
    return card(
      "What the cost is made of",
      lines.length ? lines : el("p", {}, "Nothing costs anything."),
    );
  }

  /**
   * @param {Timetable} timetable
   * @param {Office} office
   */
  wishesCard(timetable, office) {
    const lines = office.breaches.map(({ text, place, breaches, cost }) => {
      const key = `${text} ${place}`;
      const label = [text, " ", el("code", {}, `${counted(breaches, "time")} · ${place}`)];
      const charges = office.charges.filter((charge) => charge.rule === key);
      return this.costLine(timetable, { key, label, cost, most: office.breaches[0].cost, charges });
    });
    return lines.length > 0 && card("Wishes not met", lines);
  }

  /**
   * @param {Timetable} timetable
   * @param {Office} office
   * @returns {Child}
   */
  draw(timetable, office) {
    return [
      el("h1", {}, this.name),
      headline(timetable, office),
      troubleCards(timetable, office),
      changesCard(timetable, office),
      measuresCard(timetable, office),
      this.costsCard(timetable, office),
      this.wishesCard(timetable, office),
      progressCard(office),
    ];
  }
}
