// Rooms and meetings that came after the learning. One choice says which kind each belongs to.
import { field, hint, row } from "./controls.js";
import { button, card, select } from "./dom.js";

/** @import { Option } from "./dom.js" */
/** @import { Act, Newcomers } from "./habit-types.js" */

/**
 * Arrow keys change a closed list, so a choice counts only with its button.
 * @param {string} label
 * @param {Option[]} offered
 * @param {(chosen: string) => unknown} take
 */
function choice(label, offered, take) {
  const list = select({ required: true }, [["", "Choose…"], ...offered], "");
  const save = () => list.reportValidity() && take(list.value);
  return row(field(label, list), button("Save", save, { "aria-label": `Save: ${label}` }));
}

/**
 * @param {Newcomers} newcomers
 * @param {Act} act
 */
export function newcomersCard({ rooms, knownRooms, meetings, kinds }, act) {
  /** @type {Option[]} */
  const known = knownRooms.map((id) => [id, id]);
  const forRooms = rooms.map((room) =>
    choice(`Room ${room} is like`, known, (like) =>
      act("new-room", ({ stamps }) => ({ stamps, room, like })),
    ),
  );
  const forMeetings = meetings.map(([meeting, name]) =>
    choice(`${name} needs`, kinds, (kind) =>
      act("new-meeting", ({ stamps, newcomers }) => ({
        stamps,
        stamp: newcomers?.meetingsStamp ?? "",
        meeting,
        kind: Number(kind),
      })),
    ),
  );
  return card(
    "New rooms and meetings",
    rooms.length > 0 && hint("A new room is hardly used until you say which room it is like."),
    forRooms,
    meetings.length > 0 && hint("A new meeting may get any room until you say which it needs."),
    forMeetings,
  );
}
