// The editor's part in the grid: picking a block, and the starts that it could have.
let picked = null;  // {block, cells, rooms}
let drag = null;

const asList = block => [block.meeting, block.day, block.start, block.length, block.room];
const same = (one, other) => one.every((value, index) => value === other[index]);
const isPinned = block => data.editing.pins.some(pin => same(pin, block));
const signed = change => change > 0 ? `+${figure(change)}` : change < 0 ? `−${figure(-change)}` : "±0";
const placeOf = ([, day, start, length, room]) => `${data.days[day]} ${hours(start, length)}${room ? ` in ${room}` : ""}`;
const cellAt = (day, start) => main.querySelector(`[data-day="${day}"] .cell[data-start="${start}"]`);
const blockOf = node => node.dataset.tray ? data.editing.tray[node.dataset.tray].block : asList(data.blocks[node.dataset.index]);

async function pick(block, byKeyboard) {
  if (standing.progress) return;
  const own = picked = {block, cells: null, rooms: []};
  offer = null;
  const answer = await send("starts", {blocks: [block]});
  if (picked !== own) return;
  picked = answer && {block, ...answer};
  drawCells();
  drawPanel();
  if (byKeyboard) (cellAt(block[1], block[2]) ?? main.querySelector(".cell.free") ?? main.querySelector(".cell"))?.focus();
}

function putDown() {
  const block = picked?.block;
  picked = offer = null;
  drawCells();
  drawPanel();
  if (block) focusOn(block);
}

function focusOn(block) {
  [...main.querySelectorAll(".block")].find(node => same(blockOf(node).slice(0, 4), block))?.focus({preventScroll: true});
}

async function drop(day, start, room) {
  const {block} = picked, place = [block[0], day, start, block[3]];
  if (room === undefined && same(place, block)) return putDown();
  offer = {waiting: true};
  drawPanel();
  const answer = await send("move", {blocks: [block], day, start, room});
  offer = answer?.offer ?? null;
  drawPanel();
  if (offer) panel.querySelector("#offer button").focus();
  else if (answer) focusOn(place);
}

function cellNode([block, change, reasons]) {
  const [, day, start, length] = block, here = same(block.slice(0, 4), picked.block);
  const told = reasons.length ? [`${placeOf(block)} is blocked:`, ...reasons] : [`${placeOf(block)} is free.`, `Cost ${signed(change)}`];
  const point = () => {
    main.querySelector(".ghost")?.remove();
    node.before(el("div", {class: "ghost", ...placed({start, length})}));
    panel.querySelector("#about")?.replaceChildren(el("b", {}, told[0]), el("ul", {}, told.slice(1).map(text => el("li", {}, text))));
  };
  const kind = reasons.length ? "blocked" : change < 0 ? "free better" : change > 0 ? "free worse" : "free";
  const node = el("button", {
    class: `cell ${kind}`, "data-start": start, "aria-label": told.join(" "), tabindex: -1, ...placed({start, length: 1}),
    onclick: () => drop(day, start), onfocus: point, onpointerenter: point,
  }, el("time", {}, data.times[start]), el("span", {}, reasons.length ? "✕" : here ? "here" : signed(change)));
  return node;
}

function drawCells() {
  for (const node of main.querySelectorAll(".cell, .ghost")) node.remove();
  const faulty = new Set(data.editing.faults.flatMap(fault => fault.blocks));
  for (const node of main.querySelectorAll(".block")) {
    node.classList.toggle("picked", Boolean(picked) && same(blockOf(node), picked.block));
    node.classList.toggle("pinned", isPinned(blockOf(node)));
    node.classList.toggle("faulty", faulty.has(+node.dataset.index));
  }
  for (const cell of picked?.cells ?? []) main.querySelector(`[data-day="${cell[0][1]}"] .hours`)?.append(cellNode(cell));
}

// A waiting block is placed in the grid of one of its people.
function showGridOf(item) {
  const places = [...item.groups.map(id => ["group", id]), ...item.lecturers.map(id => ["lecturer", id])];
  if (shown.week && (!places.length || places.some(([role, id]) => role === shown.week.role && id === shown.week.id))) return;
  history.pushState(null, "", places.length ? address(...places[0]) : "#room");
  show();
}

function grab(node, byKeyboard) {
  if (node.dataset.tray) showGridOf(data.editing.tray[node.dataset.tray]);
  return pick(blockOf(node), byKeyboard);
}

document.addEventListener("dragstart", event => event.preventDefault());
document.addEventListener("pointerdown", event => {
  const node = event.button === 0 && event.target.closest(".block, [data-tray]");
  drag = node && {node, x: event.clientX, y: event.clientY, picking: event.target.closest("a") ? null : grab(node)};
});
document.addEventListener("pointermove", event => {
  if (!drag || Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < 8) return;
  drag.moved = true;
  drag.picking ??= grab(drag.node);
  document.body.classList.add("dragging");
});
document.addEventListener("pointerup", async event => {
  const ended = drag;
  drag = null;
  document.body.classList.remove("dragging");
  if (!ended?.moved) return;
  await ended.picking;
  document.elementFromPoint(event.clientX, event.clientY)?.closest(".cell")?.click();
});
document.addEventListener("keydown", event => {
  const {target, key} = event, block = target.matches(".block, [data-tray]");
  const step = {ArrowUp: [0, -1], ArrowDown: [0, 1], ArrowLeft: [-1, 0], ArrowRight: [1, 0]}[key];
  if (target.matches("input, select")) return;
  if ((event.ctrlKey || event.metaKey) && "zys".includes(key.toLowerCase())) send(key === "s" ? "save" : key === "z" ? "undo" : "redo");
  else if (key === "Escape") putDown();
  else if (block && (key === "Enter" || key === " ")) grab(target, true);
  else if (key === "p" && !event.ctrlKey && !event.metaKey && (picked || block)) togglePin(picked?.block ?? blockOf(target));
  else if (step && target.matches(".cell")) {
    const [days, slots] = main.querySelector(".across") ? step.reverse() : step;
    cellAt(+target.closest(".day").dataset.day + days, +target.dataset.start + slots)?.focus();
  } else return;
  event.preventDefault();
});
