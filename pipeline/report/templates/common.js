const data = JSON.parse(document.getElementById("data").textContent);
let slots = data.times.length - 1;
const weeks = new Map(data.weeks.map(week => [`${week.role}/${week.id}`, week]));
let shownWeek = 0;  // its number, or 0 for all weeks at once
const inShownWeek = numbers => !shownWeek || !numbers.length || numbers.includes(shownWeek);
const pages = new Map();  // the timetabler's own pages, by their address

// Text only ever enters the page as text nodes.
function el(tag, attributes, ...children) {
  const drawn = ["svg", "path", "line", "text"].includes(tag);
  const node = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else if (name.startsWith("--")) node.style.setProperty(name, value);
    else if (value !== false) node.setAttribute(name, value);
  }
  for (const child of children.flat(2)) if (child || child === 0) node.append(child);
  return node;
}

const range = (from, to) => Array.from({length: Math.max(0, to - from)}, (_, index) => from + index);
const figure = number => number.toLocaleString("en");
const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;
const hours = (start, length) => `${data.times[start] ?? "?"}–${data.ends[start + length] ?? "?"}`;
const joined = (items, between) => items.flatMap((item, index) => index ? [between, item] : [item]);

function address(role, id, marked = []) {
  return `#${role}/${encodeURIComponent(id)}${marked.length ? "/" + marked.join(",") : ""}`;
}

function link(role, id, marked = []) {
  const week = weeks.get(`${role}/${id}`);
  return week ? el("a", {href: address(role, id, marked)}, week.name) : id;
}

function table(heads, rows, kind = "") {
  return el("div", {class: "scroll"}, el("table", {class: kind},
    el("thead", {}, el("tr", {}, heads.map(head => el("th", {scope: "col"}, head)))),
    el("tbody", {}, rows.map(row => el("tr", {}, row.map(cell => el("td", {}, cell)))))));
}

function bar(share, text) {
  return el("span", {class: "bar", "--share": Math.min(1, share)}, text ?? `${Math.round(100 * share)}%`);
}

const card = (title, ...content) => el("section", {class: "card"}, el("h2", {}, title), content);
