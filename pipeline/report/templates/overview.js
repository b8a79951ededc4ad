let office = data.office;
const TERMS = {
  room_cost: "Paid rooms", split_day: "Lecturers' split days", afternoon: "Afternoon groups taught early",
  friday_afternoon: "Friday afternoon", overload: "Overloaded days", preference: "Disliked times", gaps: "Gaps",
  lunch: "No lunch break", missing_seats: "Missing seats", few_days: "Too few days", isolated: "Isolated slots",
  room_changes: "Room changes", rules: "Wishes in the rules table", student_clashes: "Clashes for enrolled students",
};

// A link to a grid that shows these blocks, with them marked.
function blocksLink(indices, text, role, id) {
  const first = data.blocks[indices[0]];
  const places = first ? [[role, id], ["group", first.groups[0]], ["lecturer", first.lecturers[0]], ["room", first.room]] : [];
  const place = places.find(each => weeks.has(each.join("/")));
  return place ? el("a", {href: address(...place, indices)}, text) : text;
}

function chargeRow(charge) {
  const blocks = charge.blocks.map(index => data.blocks[index]);
  const days = [...new Set(blocks.map(block => data.days[block.day]))].join(", ");
  const when = blocks.length === 1 ? `${days} ${hours(blocks[0].start, blocks[0].length)}` : days;
  const who = `${charge.role} ${weeks.get(`${charge.role}/${charge.id}`)?.name ?? charge.id}`;
  const courses = [...new Set(blocks.map(block => block.course))].join(", ");
  return [blocksLink(charge.blocks, who, charge.role, charge.id), when, courses, figure(charge.cost)];
}

// A line that opens to the charges behind it.
function costLine(label, cost, most, belongs) {
  const details = el("details", {}, el("summary", {}, el("span", {}, label), bar(cost / most, figure(cost))));
  const charges = () => office.charges.filter(belongs).sort((a, b) => b.cost - a.cost);
  details.addEventListener("toggle", () => details.append(table(["Falls on", "When", "Blocks", "Cost"], charges().map(chargeRow))), {once: true});
  return details;
}

function wishesCard() {
  const rows = office.breaches;
  return rows.length > 0 && card("Wishes not met", rows.map(row =>
    costLine([row.text, " ", el("code", {}, `${counted(row.breaches, "time")} · ${row.place}`)], row.cost, rows[0].cost, charge => charge.rule === row.text)));
}

function measuresCard() {
  return card(data.cycle > 1 ? "A mean week, whatever the weights" : "The week, whatever the weights",
    el("dl", {class: "measures"}, office.measures.map(([name, value]) => el("div", {}, el("dd", {}, figure(value)), el("dt", {}, name)))));
}

function costsCard() {
  const terms = Object.entries(office.costs).filter(([, cost]) => cost).sort((a, b) => b[1] - a[1]);
  return card("Cost by term", terms.length ? terms.map(([term, cost]) =>
    costLine([TERMS[term] ?? term, " ", el("code", {}, term)], cost, terms[0][1], charge => charge.term === term)
  ) : el("p", {}, "Nothing costs anything."));
}

function progressCard() {
  const history = office.history ?? [];
  if (!history.some(moment => moment.cost !== null) || office.changes) return null;
  const end = Math.max(office.seconds, 0.01), top = Math.max(1, ...history.map(moment => moment.cost ?? 0));
  const x = seconds => 50 + 500 * seconds / end, y = cost => 190 - 175 * Math.log1p(cost) / Math.log1p(top);
  const curve = key => {
    const known = history.filter(moment => moment[key] !== null), last = known.at(-1)[key];
    const steps = known.map((moment, index) => `${index ? "H" : "M"}${x(moment.seconds)}${index ? "V" : " "}${y(moment[key])}`);
    return [el("path", {class: key, d: `${steps.join("")}H${x(end)}`}),
      el("text", {class: key, x: 556, y: y(last) + (key === "cost" ? -2 : 12)}, `${key} ${figure(last)}`)];
  };
  const levels = [0, ...range(1, 12).map(power => 10 ** power)].filter(level => level <= top);
  return card("Cost and bound over the run",
    el("svg", {viewBox: "0 0 640 215", role: "img", "aria-label": "The cost falls and the bound rises over the run"},
      levels.map(level => [el("line", {x1: 50, x2: 550, y1: y(level), y2: y(level)}),
        el("text", {x: 44, y: y(level) + 4, "text-anchor": "end"}, figure(level))]),
      range(0, 5).map(step => el("text", {x: x(end * step / 4), y: 210, "text-anchor": "middle"}, `${+(end * step / 4).toPrecision(2)} s`)),
      curve("bound"), curve("cost")));
}

function changesCard() {
  if (!office.changes) return null;
  const place = (row, side) => row[`${side}_day`] ? [`${row[`${side}_day`]} ${row[`${side}_start`]}–${row[`${side}_end`]} `, link("room", row[`${side}_room`])] : "–";
  const told = row => joined(["lecturer", "group"].flatMap(role => row[`${role}s`].split(";").filter(Boolean).map(id => link(role, id))), ", ");
  const rows = office.changes.filter(row => row.change !== "assigned");
  return card(`${counted(office.moved, "block")} moved${office.fewest_moves_proven ? ", proven least" : ""}${rows[0]?.from_date ? `, from ${rows[0].from_date}` : ""}`,
    rows.length > 0 && table(["Meeting", "Change", "From", "To", "Tell"], rows.map(row => [`${row.meeting} ${row.course}`, row.change, place(row, "from"), place(row, "to"), told(row)])));
}

function troubleCards() {
  const list = items => el("ul", {}, items.map(item => el("li", {}, item)));
  const conflict = office.conflict ?? [], unplaced = office.unplaced ?? [];
  return [
    [...new Set(conflict.map(member => member.conflict))].map(number => {
      const members = conflict.filter(member => member.conflict === number);
      return card(`Conflict ${number}: these cannot all hold`, table(["Requirement", "Way out"], members.map(member => [member.text, member.way_out])));
    }),
    office.warnings.length > 0 && card("Doubts about the input", el("p", {}, "Each of these may change the timetable."), list(office.warnings)),
    unplaced.length > 0 && card("Unplaced blocks", list(unplaced.map(block => [el("b", {}, block.meeting), ` (${counted(block.length, "slot")}): ${block.reason}`]))),
    office.broken.length > 0 && card("Broken rules", list(office.broken.map(broken => [el("code", {}, broken.rule), " ", blocksLink(broken.blocks, broken.text)]))),
  ];
}

pages.set("overview", {name: "Overview", draw() {
  const status = office.status ?? (office.broken.length ? "not valid" : "valid"), bounded = !office.broken.length && office.bound !== null;
  const facts = [["Status", status], ["Cost", figure(office.cost)], bounded && ["Proven bound", figure(office.bound)],
    bounded && office.cost > 0 && ["Gap", `${Math.round(100 - 100 * office.bound / office.cost)}%`], ["Blocks placed", figure(data.blocks.length)]];
  return [el("h1", {}, "Overview"),
    el("dl", {class: office.broken.length ? "facts bad" : "facts"}, facts.filter(Boolean).map(([name, value]) => el("div", {}, el("dt", {}, name), el("dd", {}, value)))),
    troubleCards().flat(), changesCard(), measuresCard(), costsCard(), wishesCard(), progressCard()];
}});
