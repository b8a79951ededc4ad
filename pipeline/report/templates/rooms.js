function roomSlots(room) {
  const week = weeks.get(`room/${room.id}`), taking = [room.id, ...room.made_of].flatMap(id => weeks.get(`room/${id}`).blocks);
  const cells = (day, start, length) => range(day * slots + start, day * slots + start + length);
  return {
    room,
    used: new Set(taking.map(index => data.blocks[index]).filter(block => inShownWeek(block.weeks)).flatMap(block => cells(block.day, block.start, block.length))),
    closed: new Set(week.away.filter(item => inShownWeek(item[4])).flatMap(item => cells(...item))),
  };
}

pages.set("use", {name: "Room use", draw() {
  const rooms = office.rooms.map(roomSlots);
  const cell = slot => {
    const used = rooms.filter(room => room.used.has(slot)).length, open = rooms.filter(room => !room.closed.has(slot)).length;
    return el("span", {class: "heat", "--share": used / Math.max(1, open), title: `${used} of ${counted(open, "open room")}`}, used);
  };
  const rows = office.rooms.map(room => [
    link("room", room.id), room.location, room.capacity ?? "any", room.features.join(", "),
    bar(room.used / Math.max(1, room.open), `${room.used} of ${room.open}`),
    room.used && room.capacity ? bar(room.seated / room.used / room.capacity) : "",
    room.used && room.features.length ? bar(room.needed / room.used) : "",
  ]);
  return [el("div", {class: "heading"}, el("h1", {}, "Room use"), weekChoice()),
    card(`Rooms in use, of ${rooms.length}`, table(["", ...range(0, slots).map(slot => slot % Math.ceil(slots / 16) ? "" : data.times[slot])], data.days.map((name, day) => [name, ...range(0, slots).map(slot => cell(day * slots + slot))]), "heatmap")),
    card("By room", table(["Room", "Location", "Seats", "Features", "Slots used", "Seats filled", "Use that needs its features"], rows))];
}});

pages.set("free", {name: "Free rooms", draw() {
  const rooms = office.rooms.map(roomSlots), results = el("div", {"aria-live": "polite"});
  const choice = (name, options) => el("select", {name}, options.map(([value, text]) => el("option", {value}, text)));
  const anyOf = values => [["", "any"], ...[...new Set(values)].filter(Boolean).sort().map(value => [value, value])];
  const fields = {
    Day: choice("day", data.days.map((name, day) => [day, name])),
    From: choice("from", range(0, slots).map(slot => [slot, data.times[slot]])),
    To: choice("to", range(1, slots + 1).map(slot => [slot, data.ends[slot]])),
    Seats: el("input", {name: "seats", type: "number", min: 0, placeholder: "any"}),
    Feature: choice("feature", anyOf(office.rooms.flatMap(room => room.features))),
    Location: choice("location", anyOf(office.rooms.map(room => room.location))),
  };
  const find = () => {
    const {Day, From, To, Seats, Feature, Location} = fields;
    if (+To.value <= +From.value) To.value = +From.value + 1;
    const wanted = range(+From.value, +To.value).map(slot => Day.value * slots + slot);
    const free = rooms.filter(each => wanted.every(slot => !each.used.has(slot) && !each.closed.has(slot))).map(each => each.room)
      .filter(room => (room.capacity ?? Infinity) >= +Seats.value && ["", room.location].includes(Location.value) && ["", ...room.features].includes(Feature.value));
    results.replaceChildren(card(counted(free.length, "free room"), free.length > 0 && table(["Room", "Location", "Seats", "Features", "Cost a slot"],
      free.map(room => [link("room", room.id), room.location, room.capacity ?? "any", room.features.join(", "), room.cost]))));
  };
  find();
  return [el("div", {class: "heading"}, el("h1", {}, "Free rooms"), weekChoice()),
    el("div", {class: "card fields", oninput: find}, Object.entries(fields).map(([name, field]) => el("label", {}, name, field))), results];
}});
