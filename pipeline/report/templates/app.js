const [tabs, search, list, main] = ["tabs", "search", "list", "main"].map(id => document.getElementById(id));
const roles = ["group", "programme", "lecturer", "room"].filter(role => data.weeks.some(week => week.role === role));
const ofRole = role => data.weeks.filter(week => week.role === role);
const plain = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
let shown = {};

function showList() {
  const words = plain(search.value).split(/\s+/).filter(Boolean), has = text => words.every(word => text.includes(word));
  const about = week => week.about ??= plain(`${week.id} ${week.name} ${week.note}`);
  const taught = week => week.taught ??= plain(week.blocks.map(index => `${data.blocks[index].course} ${data.blocks[index].meeting}`).join(" "));
  const found = words.length
    ? [...data.weeks.filter(week => has(about(week))), ...data.weeks.filter(week => !has(about(week)) && has(taught(week)))]
    : ofRole(shown.role);
  list.replaceChildren(...found.map(week => el("a", {href: address(week.role, week.id), "aria-current": week === shown.week && "page"},
    week.name, el("small", {}, words.length ? week.role : week.note))));
  if (!found.length) list.append(el("p", {}, "Nothing matches."));
  document.body.classList.toggle("choosing", words.length > 0 || !shown.chosen);
}

function printAll(role) {
  main.replaceChildren(...ofRole(role).filter(week => week.blocks.length).map(week => weekPage(week, [])));
  window.addEventListener("afterprint", show, {once: true});
  window.print();
}

function decoded(text) {
  try { return decodeURIComponent(text); } catch { return text; }
}

function show(event) {
  const [first, id, marks] = location.hash.slice(1).split("/");
  const troubled = data.office && (data.office.broken.length || data.office.warnings.length || data.office.changes);
  const section = pages.has(first) || roles.includes(first) ? first : troubled || !roles.length ? "overview" : roles[0];
  const page = pages.get(section), chosen = weeks.get(`${section}/${decoded(id ?? "")}`);
  shown = {role: section, chosen, week: chosen ?? ofRole(section)[0]};
  const tab = (key, name) => el("a", {href: `#${key}`, "aria-current": key === section && "page"}, name);
  tabs.replaceChildren(...roles.map(role => tab(role, `${role[0].toUpperCase()}${role.slice(1)}s`)), ...[...pages].map(([key, each]) => tab(key, each.name)));
  document.body.classList.toggle("whole", Boolean(page));
  search.value = "";
  showList();
  const buttons = [el("button", {onclick: () => window.print()}, "Print"), el("button", {onclick: () => printAll(section)}, `Print all ${section}s`)];
  const gone = id && !chosen && el("p", {class: "card"}, `There is no ${section} ${decoded(id)} in this timetable.`);
  const content = page ? page.draw() : gone || (shown.week && weekPage(shown.week, marks ? marks.split(",").map(Number) : [], buttons));
  main.replaceChildren(el("div", {}, content));
  document.title = `${page?.name ?? shown.week?.name ?? "Timetable"} · ${data.name}`;
  document.dispatchEvent(new Event("shown"));
  if (event === "in place") return;
  for (const current of document.querySelectorAll("[aria-current]")) current.scrollIntoView({block: "nearest", inline: "nearest"});
  window.scrollTo(0, 0);
  main.querySelector(".marked")?.scrollIntoView({block: "nearest"});
}

search.addEventListener("input", showList);
search.addEventListener("keydown", event => { if (event.key === "Enter") list.querySelector("a")?.click(); });
list.addEventListener("click", event => { if (event.target.closest("a")?.hash === location.hash) show(); });
document.addEventListener("keydown", event => {
  const links = [search, ...list.querySelectorAll("a")], step = {ArrowDown: 1, ArrowUp: -1}[event.key];
  const target = event.key === "/" && !event.target.matches("input") ? search : links.includes(event.target) && links[links.indexOf(event.target) + step];
  if (target) { event.preventDefault(); target.focus(); }
});
window.addEventListener("hashchange", () => { show(); (shown.chosen || pages.has(shown.role) ? main : tabs.querySelector("[aria-current]")).focus({preventScroll: true}); });
show();
