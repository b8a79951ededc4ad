// The editor's panel, and its talk with the server, which owns the timetable.
const token = new URLSearchParams(location.search).get("token");
const panel = document.getElementById("body").appendChild(el("section", {id: "panel", "aria-label": "Editor"}));
const actions = document.querySelector("header").appendChild(el("div", {id: "actions"}));
const notice = el("p", {id: "notice", role: "status"});
let offer = null, seconds = 10, queue = Promise.resolve();

function tell(text, bad = false) {
  notice.textContent = text;
  notice.className = bad ? "bad" : "";
}

function take(answer) {
  const news = answer.stale !== standing.stale || JSON.stringify(answer.progress) !== JSON.stringify(standing.progress);
  standing = {...standing, stale: answer.stale, progress: answer.progress};
  if (answer.data) {
    standing.revision = answer.revision;
    Object.assign(data, answer.data);
    [office, slots, picked, offer] = [data.office, data.times.length - 1, null, null];
    weeks.clear();
    for (const week of data.weeks) weeks.set(`${week.role}/${week.id}`, week);
    tell(answer.message);
    show("in place");
  } else if (news) drawPanel();
}

async function call(path, order) {
  const body = order && JSON.stringify({revision: standing.revision, ...order});
  const response = await fetch(`/${path}?token=${token}`, order && {method: "POST", body, referrerPolicy: "origin"});
  if (!response.ok) throw Object.assign(new Error(await response.text()), {status: response.status});
  const answer = await response.json();
  take(answer);
  return answer;
}

// Orders go one at a time, each with the revision that the one before it left.
function send(path, order = {}) {
  return queue = queue.then(() => call(path, order)).catch(async error => {
    if (error.status === 409) await call("state").catch(() => null);
    tell(error.status ? error.message : "The editor has stopped. Start it again, and your draft will be back.", true);
    return null;
  });
}

function poll() {
  queue = queue.then(() => call("status")).then(async status => {
    if (status.revision !== standing.revision) await call("state");
  }).catch(() => tell("The editor has stopped. Start it again, and your draft will be back.", true))
    .then(() => { setTimeout(poll, standing.progress ? 300 : 1500); });
}

const button = (text, onclick, more = {}) => el("button", {onclick, ...more}, text);
const part = (title, id, ...content) => el("section", {id}, el("h2", {}, title), content);

async function togglePin(block) {
  if (block[1] >= 0 && await send("pin", {blocks: [block], pinned: !isPinned(block)})) focusOn(block.slice(0, 4));
}

function changeList(rows) {
  const place = (row, side) => row[`${side}_day`] ? `${row[`${side}_day`]} ${row[`${side}_start`]} ${row[`${side}_room`]}` : "the tray";
  const told = row => joined(["lecturer", "group"].flatMap(role => row[`${role}s`].split(";").filter(Boolean).map(id => link(role, id))), ", ");
  return el("ul", {}, rows.slice(0, 200).map(row => el("li", {}, el("b", {}, row.course || row.meeting), " ", el("code", {}, row.meeting),
    el("div", {}, `${place(row, "from")} → ${place(row, "to")}`), told(row).length > 0 && el("div", {}, "Tell ", told(row)))));
}

function offerPart() {
  if (offer.waiting) return part("Looking for a way…", "waiting");
  const decline = button(offer.moves ? "Decline" : "Close", () => { offer = null; drawPanel(); cellAt(picked.block[1], picked.block[2])?.focus(); });
  const summary = offer.moves && `${counted(offer.moves.length, "further move")} would make room${offer.proven ? ", and no fewer" : ""}. Cost ${signed(offer.change)}.`;
  return part(offer.label, "offer", el("p", {}, el("b", {}, summary || offer.none)),
    el("p", {}, offer.moves && button("Accept", () => send("accept"), {class: "main"}), decline),
    offer.moves && changeList(offer.moves), el("h2", {}, "It is blocked because"), el("ul", {}, offer.reasons.map(text => el("li", {}, text))));
}

function pickedPart() {
  const {block, rooms} = picked, onGrid = block[1] >= 0;
  const course = [...data.blocks, ...data.editing.tray].find(each => (each.meeting ?? each.block[0]) === block[0]).course;
  const choices = [[block[4], 0], ...rooms.filter(([room]) => room !== block[4])];
  return part([course, " ", el("code", {}, block[0])], "picked", el("p", {}, onGrid ? placeOf(block) : `${counted(block[3], "slot")}, not placed`),
    onGrid && choices.length > 1 && el("p", {}, el("select", {"aria-label": "Room", onchange: event => drop(block[1], block[2], event.target.value)},
      choices.map(([room, change], index) => el("option", {value: room}, index ? `${room} (${signed(change)})` : room || "no room")))),
    el("p", {}, onGrid && [button(isPinned(block) ? "Unpin" : "Pin", () => togglePin(block)), button("To tray", () => send("lift", {blocks: [block]}))], button("Cancel", putDown)),
    el("div", {id: "about"}, "Choose a start. A number is the change in cost; ✕ is blocked, and choosing it asks what would make room."));
}

function solverPart() {
  const {progress} = standing, {pins} = data.editing;
  if (progress) {
    const state = progress.cost === null ? "No valid timetable yet." : `Cost ${figure(progress.cost)}, bound ${figure(progress.bound ?? 0)}.`;
    return part("The solver is at work", "solver", el("p", {}, progress.left === null ? "Starting…" : `${state} ${progress.left} s left.`),
      button("Stop", () => send("stop"), {class: "main"}));
  }
  const own = (shown.week?.blocks ?? []).map(index => asList(data.blocks[index])), all = own.length > 0 && own.every(isPinned);
  return part(pins.length ? `Improve all but ${counted(pins.length, "pin")}` : "Improve the whole timetable", "solver",
    el("p", {}, el("select", {"aria-label": "For how long", onchange: event => { seconds = +event.target.value; }},
      [10, 30, 60, 300].map(each => el("option", {value: each, selected: each === seconds && ""}, `${each} s`))), button("Improve", () => send("improve", {seconds}))),
    el("p", {}, own.length > 0 && button(all ? "Unpin this grid" : "Pin this grid", () => send("pin", {blocks: own, pinned: !all})),
      pins.length > 0 && button("Export pins", () => send("export"))));
}

function drawPanel() {
  const {tray, faults, changes, undo, redo, unsaved} = data.editing, busy = Boolean(standing.progress), focused = document.activeElement.textContent;
  const state = faults.length ? counted(faults.length, "fault") : tray.length ? `${tray.length} unplaced` : "valid";
  actions.replaceChildren(el("span", {id: "cost"}, `Cost ${figure(data.office.cost)} · ${state}${unsaved ? " · not saved" : ""}`),
    button("Undo", () => send("undo"), {title: undo, disabled: (busy || !undo) && ""}),
    button("Redo", () => send("redo"), {title: redo, disabled: (busy || !redo) && ""}),
    button("Save", () => { tell("Saving…"); send("save"); }, {class: "main", disabled: busy && ""}));
  panel.replaceChildren(notice, ...[
    standing.stale && part("The tables have changed on disk", "stale", button("Load them again", () => send("reload"), {class: "main"})),
    offer ? offerPart() : picked?.cells ? pickedPart() : !busy && el("p", {class: "hint"}, "Drag a block, or Tab to it and press Enter, then the arrow keys and Enter. P pins."),
    faults.length > 0 && part(counted(faults.length, "fault"), "faults", el("ul", {}, faults.slice(0, 100).map(fault => el("li", {}, blocksLink(fault.blocks, fault.text))))),
    !busy && tray.length > 0 && part("Tray", "tray", el("ul", {}, tray.slice(0, 200).map((item, index) => el("li", {"data-tray": index, tabindex: 0, role: "button"},
      el("b", {}, item.course), ` ${item.block[0]}, ${counted(item.block[3], "slot")}`, el("div", {}, item.reason))))),
    solverPart(),
    changes.length > 0 && part(`${counted(changes.length, "change")} since it was opened`, "changes", changeList(changes)),
  ].filter(Boolean));
  if (document.activeElement === document.body && focused.length < 20) {
    [...document.querySelectorAll("#panel button, #actions button")].find(node => node.textContent === focused)?.focus();
  }
}

document.body.classList.add("editing");
document.addEventListener("shown", () => { drawCells(); drawPanel(); });
tell(standing.message);
show();
poll();
