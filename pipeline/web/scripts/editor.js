// The editor: the published page with editing on top. The server owns the timetable.
import { ask, Refusal, stayWith } from "./connection.js";
import { el, one } from "./dom.js";
import { EditorGrid, same, sameTime } from "./editor-grid.js";
import { EditorPanel } from "./editor-panel.js";
import { stepsBar } from "./steps.js";
import { Timetable } from "./timetable.js";
import { Viewer } from "./viewer.js";

/** @import { BlockKey, Cell, EditorData, Offer, TrayItem, Way } from "./types.js" */
/** @typedef {{block: BlockKey, cells: Cell[] | null, rooms: [room: string, change: number][], ways: Way[]}} Picked */

const BEHIND = 409; // the server's status for an order from a page that is out of date
const STOPPED = "Urnik has stopped. Start it again, and this page goes on with your draft.";
const POLL_MS = { solving: 300, idle: 1500 };

export class Editor {
  /** @type {Picked | null} */
  picked = null;
  /** @type {Offer | null} */
  offer = null;
  isWaiting = false; // for the answer to a drop
  /** Orders go one at a time, each with the revision that the one before it left. @type {Promise<any>} */
  queue = Promise.resolve();

  /** @param {EditorData} data */
  constructor(data) {
    this.data = data;
    this.status = data.status;
    this.publishes = data.publishes;
    this.isCutOff = false;
    this.viewer = new Viewer(data);
    this.viewer.opensOnTrouble = false;
    this.grid = new EditorGrid(this);
    this.panel = new EditorPanel(this);
    this.viewer.onShown = () => this.draw();
    document.body.classList.add("editing");
    this.panel.tell(data.status.message ?? "");
  }

  draw() {
    this.grid.draw();
    this.panel.draw();
  }

  /** @param {BlockKey} block */
  isPinned(block) {
    return this.data.editing.pins.some((pin) => same(pin, block));
  }

  /** @param {BlockKey} block */
  placeOf([, day, start, length, room]) {
    const when = `${this.data.days[day]} ${this.viewer.timetable.hours(start, length)}`;
    return room ? `${when} in ${room}` : when;
  }

  /**
   * @param {string} action
   * @param {object} [order]
   */
  async call(action, order) {
    const answer = await ask(action, order && { revision: this.status.revision, ...order });
    const { stale, progress, overtaken, otherDraft, since, conflicts } = answer;
    const before = JSON.stringify(this.status);
    this.status = { ...this.status, stale, progress, overtaken, otherDraft, since, conflicts };
    if (answer.data) {
      this.status.revision = answer.revision;
      this.data = answer.data;
      this.viewer.timetable = new Timetable(answer.data);
      this.picked = null;
      this.offer = null;
      this.panel.tell(answer.message, answer.message.startsWith("Not saved"));
      const hadFocus = this.viewer.main.contains(document.activeElement);
      this.viewer.draw();
      if (hadFocus) this.viewer.main.focus({ preventScroll: true });
    } else if (JSON.stringify(this.status) !== before) {
      this.panel.draw();
    }
    return answer;
  }

  /**
   * @param {string} action
   * @param {object} order
   * @returns {Promise<any>} The answer, or null after a refusal, which is shown.
   */
  send(action, order = {}) {
    this.queue = this.queue
      .then(() => this.call(action, order))
      .catch(async (error) => {
        const refused = error instanceof Refusal;
        if (refused && error.status === BEHIND) await this.call("state").catch(() => null);
        this.panel.tell(refused ? error.message : STOPPED, true);
        return null;
      });
    return this.queue;
  }

  poll() {
    this.queue = this.queue
      .then(async () => {
        const { revision } = await this.call("status");
        if (this.isCutOff || revision !== this.status.revision) await this.call("state");
        this.isCutOff = false;
      })
      .catch((error) => {
        this.isCutOff = true;
        this.panel.tell(error instanceof Refusal ? error.message : STOPPED, true);
      })
      .then(() => {
        setTimeout(() => this.poll(), this.status.progress ? POLL_MS.solving : POLL_MS.idle);
      });
  }

  /** @param {BlockKey} block */
  async pick(block) {
    if (this.status.progress) return;
    const own = { block, cells: null, rooms: [], ways: [] };
    this.picked = own;
    this.offer = null;
    const answer = await this.send("starts", { blocks: [block] });
    if (this.picked !== own) return;
    this.picked = answer && { block, cells: answer.cells, rooms: answer.rooms, ways: answer.ways };
    this.draw();
  }

  putDown() {
    const block = this.picked?.block;
    this.picked = null;
    this.offer = null;
    this.draw();
    if (block) this.grid.focusOn(block);
  }

  /**
   * Shows a block that has just been placed, also where it is not taught in the week on show.
   * @param {BlockKey} place
   */
  reveal(place) {
    const block = this.data.blocks.find((each) => each.meeting === place[0]);
    if (block && !this.viewer.timetable.isShown(block.weeks)) this.viewer.showWeek(block.weeks[0]);
    this.grid.focusOn(place);
  }

  /**
   * @param {number} day
   * @param {number} start
   * @param {string} [room]
   */
  async drop(day, start, room) {
    if (!this.picked || this.isWaiting) return;
    const { block } = this.picked;
    const [meeting, , , length] = block;
    /** @type {BlockKey} */
    const place = [meeting, day, start, length, ""];
    if (room === undefined && sameTime(place, block)) {
      this.putDown();
      return;
    }
    this.isWaiting = true;
    this.panel.draw();
    const answer = await this.send("move", { blocks: [block], day, start, room });
    this.isWaiting = false;
    this.offer = answer?.offer ?? null;
    this.offeredPlace = place;
    this.panel.draw();
    if (this.offer) one(this.panel.node, "#offer button")?.focus();
    else if (answer) this.reveal(place);
  }

  async accept() {
    if ((await this.send("accept")) && this.offeredPlace) this.reveal(this.offeredPlace);
  }

  decline() {
    this.offer = null;
    this.panel.draw();
    if (this.picked) this.grid.focusOnStart(this.picked.block);
  }

  /** @param {BlockKey} block */
  async lift(block) {
    const [meeting, , , length] = block;
    if (await this.send("lift", { blocks: [block] }))
      this.grid.focusOn([meeting, -1, 0, length, ""]);
  }

  /** @param {BlockKey} block */
  async togglePin(block) {
    const [, day] = block;
    if (day < 0) return;
    if (await this.send("pin", { blocks: [block], pinned: !this.isPinned(block) }))
      this.grid.focusOn(block);
  }

  /** @param {boolean} overwrite */
  save(overwrite = false) {
    this.panel.tell("Saving…");
    return this.send("save", { since: this.panel.since || null, overwrite });
  }

  /**
   * A block from the tray is placed in the grid of one of its people.
   * @param {TrayItem} item
   */
  showGridOf({ groups, lecturers }) {
    const grids = [
      ...groups.map((id) => ["group", id]),
      ...lecturers.map((id) => ["lecturer", id]),
    ];
    const { week, timetable } = this.viewer;
    if (week && (!grids.length || grids.some(([role, id]) => role === week.role && id === week.id)))
      return;
    const path = grids.length ? `${grids[0][0]}/${encodeURIComponent(grids[0][1])}` : "room";
    history.pushState(null, "", timetable.address(path));
    this.viewer.show();
  }
}

/** @param {EditorData} data */
export function start(data) {
  stayWith(data.project);
  document.body.append(
    el(
      "nav",
      { id: "steps", "aria-label": "Steps" },
      stepsBar(data.name, "adjust", data.hasStudents),
    ),
  );
  const editor = new Editor(data);
  editor.viewer.show();
  editor.poll();
}
