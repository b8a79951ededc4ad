// Booking a free room, and marking somebody absent.
import { dialog, field, hint, row, tick } from "./controls.js";
import { el, fill, options, select } from "./dom.js";

/** @import { App, Choice } from "./app-types.js" */

/**
 * @param {HTMLInputElement} from
 * @param {HTMLInputElement} until
 */
function hoursIn(from, until) {
  if (Boolean(from.value) !== Boolean(until.value)) throw new Error("Give both times, or neither.");
  return from.value ? `${from.value}-${until.value}` : "";
}

/**
 * @param {[id: string, seats: number | null]} room
 * @returns {Choice}
 */
function roomOption([id, seats]) {
  return [id, seats ? `${id} · ${seats} seats` : id];
}

/**
 * @param {App} app
 * @param {Choice[]} groups
 * @param {string} day The date to begin with.
 */
export function bookRoom(app, groups, day) {
  const name = el("input", { required: true, size: 40 });
  const date = el("input", { type: "date", value: day, required: true });
  const from = el("input", { type: "time", value: "10:00", required: true });
  const until = el("input", { type: "time", value: "12:00", required: true });
  const room = el("select", { required: true });
  const group = select({}, [["", "None"], ...groups.map(([id]) => id)]);
  const isPublic = tick("Students see what it is for", {});
  const said = hint("");
  let wanted = ""; // it stays in mind while the times are being changed
  room.addEventListener("change", () => {
    wanted = room.value;
    said.textContent = "";
  });
  const look = async () => {
    try {
      /** @type {{rooms: [string, number | null][]}} */
      const { rooms } = await app.call("term/rooms", {
        date: date.value,
        time: hoursIn(from, until),
      });
      const isTaken = wanted && !rooms.some(([id]) => id === wanted);
      const none = isTaken && el("option", { value: "" }, "Choose…");
      fill(room, none, options(rooms.map(roomOption), wanted));
      said.textContent = isTaken ? `${wanted} is not free then.` : "";
      if (!rooms.length) said.textContent = "No room is free then.";
    } catch {
      fill(room);
      said.textContent = "Give a date, and a time that ends after it starts.";
    }
  };
  for (const input of [date, from, until]) input.addEventListener("change", look);
  const content = [
    field("What for?", name),
    row(field("Date", date), field("From", from), field("Until", until)),
    field("Free rooms", room),
    said,
    groups.length > 0 && field("A group that takes part", group),
    isPublic,
  ];
  dialog("Book a room", content, "Book it", async () => {
    const booking = { name: name.value, room: room.value, date: date.value, group: group.value };
    const shown = { public: Boolean(isPublic.querySelector(":checked")) };
    wanted = room.value;
    try {
      await app.change("term/book", { ...booking, ...shown, time: hoursIn(from, until) });
      await app.draw();
    } catch (error) {
      await look(); // the room may have been taken since
      throw error;
    }
  });
  look();
}

/**
 * @param {App} app
 * @param {Record<string, Choice[]>} people The ids of each role.
 * @param {{whose: string, day: string}} usual
 * @param {() => unknown} then
 */
export function markAbsent(app, people, { whose, day }, then) {
  /** @type {Choice[]} */
  const everybody = [];
  for (const [role, own] of Object.entries(people)) {
    for (const [id, about] of own)
      everybody.push([`${role}/${id}`, role === "lecturer" ? about || id : `${role} ${id}`]);
  }
  const who = select({ required: true }, [["", "Choose…"], ...everybody], whose);
  const name = el("input", { value: "Away", required: true, size: 40 });
  const first = el("input", { type: "date", value: day, required: true });
  const last = el("input", { type: "date" });
  const [from, until] = [el("input", { type: "time" }), el("input", { type: "time" })];
  const content = [
    field("Who, or which room?", who),
    row(field("First day", first), field("Last day, if it is longer", last)),
    row(field("From, if not all day", from), field("Until", until)),
    field("Why", name, "Students never see this."),
  ];
  dialog("An absence, or a closed room", content, "Save, and propose what to do", async () => {
    const [role, ...id] = who.value.split("/");
    const when = {
      first: first.value,
      last: last.value || first.value,
      time: hoursIn(from, until),
    };
    await app.change("term/away", { name: name.value, role, id: id.join("/"), ...when });
    await then();
  });
}
