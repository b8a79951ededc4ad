const MOST_SIDE_BY_SIDE = 2;  // with more, the days become rows, which have room for any number

// Gives each item a lane, and the number of lanes in its stretch of overlapping items.
function layOut(items) {
  let stretch = [], ends = [];
  for (const item of items.sort((a, b) => a.start - b.start || b.length - a.length || a.weeks[0] - b.weeks[0])) {
    if (ends.every(end => end <= item.start)) [stretch, ends] = [[], []];
    const free = ends.findIndex(end => end <= item.start);
    item.lane = free < 0 ? ends.length : free;
    ends[item.lane] = item.start + item.length;
    stretch.push(item);
    for (const each of stretch) each.lanes = ends.length;
  }
  return items;
}

const placed = item => ({"--start": item.start, "--length": item.length, "--lane": item.lane ?? 0, "--lanes": item.lanes ?? 1});

const look = type => ["lecture", "tutorial"].includes(type) ? type : "other";
const initial = type => [...type][0].toUpperCase();

function blockNode(block, week, marked) {
  const names = [
    week.role === "room" && week.id === block.room ? [] : [link("room", block.room) || block.where || "no room"],
    block.lecturers.filter(id => week.role !== "lecturer" || id !== week.id).map(id => link("lecturer", id)),
    week.role === "group" && !week.combined ? [] : block.groups.map(id => link("group", id)),
  ].filter(some => some.length).map(some => el("span", {}, joined(some, ", ")));
  const when = hours(block.start, block.length);
  const title = [block.course, `${block.meeting}, ${block.type}`, `${when} ${block.turn}`, ...names.map(name => name.textContent)].join("\n");
  const kind = `block ${look(block.type)}${marked.includes(block.index) ? " marked" : ""}`;
  return el("article", {class: kind, "data-meeting": block.meeting, "data-index": block.index, title, tabindex: 0, ...placed(block)},
    el("div", {},
      el("b", {}, el("abbr", {title: block.type}, initial(block.type)), el("span", {class: "course"}, block.course)),
      block.turn && el("em", {class: "turn"}, block.turn),
      el("p", {}, joined(names, " · ")),
      el("time", {}, when)));
}

function awayNode([, start, length, name]) {
  return el("div", {class: name ? "away reserved" : "away", ...placed({start, length})},
    name || "Unavailable", " ", el("time", {}, hours(start, length)));
}

function grid(week, marked = []) {
  const own = week.blocks.map(index => ({...data.blocks[index], index})).filter(block => inShownWeek(block.weeks));
  const days = data.days.map((_, day) => layOut(own.filter(block => block.day === day)));
  const lanes = days.map(blocks => Math.max(1, ...blocks.map(block => block.lanes)));
  const across = Math.max(...lanes) > MOST_SIDE_BY_SIDE, every = Math.ceil(slots / 16);
  const ticks = range(0, slots).filter(slot => slot % every === 0);
  const shape = {"--slots": slots, "--every": every, "--days": days.length, "--rows": lanes.reduce((a, b) => a + b)};
  return el("div", {class: across ? "grid across" : "grid upright", ...shape},
    el("div", {class: "ticks", "aria-hidden": true}, ticks.map(slot => el("span", {"--start": slot}, data.times[slot], data.bells && el("small", {}, data.ends[slot + 1])))),
    days.map((blocks, day) => {
      const away = week.away.filter(item => item[0] === day && inShownWeek(item[4])).map(item => [item[1], awayNode(item)]);
      const items = [...away, ...blocks.map(block => [block.start, blockNode(block, week, marked)])];
      return el("section", {class: "day", "data-day": day, "--day-lanes": lanes[day]},
        el("h2", {}, data.days[day]),
        el("div", {class: "hours"}, items.sort((a, b) => a[0] - b[0]).map(item => item[1])));
    }));
}

function weekChoice() {
  const choose = event => { shownWeek = +event.target.value; show(); document.querySelector("[name=week]")?.focus(); };
  return data.cycle > 1 && el("select", {name: "week", "aria-label": "Week", onchange: choose},
    range(0, data.cycle + 1).map(week => el("option", {value: week, selected: week === shownWeek && ""}, week ? `Week ${week}` : "All weeks")));
}

function weekPage(week, marked, buttons = []) {
  const facts = [week.note, counted(week.blocks.length, "block"), shownWeek && `week ${shownWeek} of ${data.cycle}`].filter(Boolean).join(" · ");
  const key = type => el("span", {class: `key ${look(type)}`}, el("abbr", {}, initial(type)), type);
  const types = [...new Set(week.blocks.map(index => data.blocks[index].type))].sort();
  return el("section", {class: "week"},
    data.caution && el("p", {class: "caution", role: "status"}, `${data.caution}.`),
    el("div", {class: "heading"},
      el("div", {}, el("small", {}, week.role), el("h1", {}, week.name), el("p", {}, facts)),
      el("div", {class: "tools"}, types.map(key), buttons.length > 0 && weekChoice(), buttons)),
    el("div", {class: "scroll"}, grid(week, marked)));
}
