// What the editor has in hand, and its orders to the server, which owns the timetable.
import { ask, inTurn, NEEDS_CLEAN_COPY, OUTDATED, Refusal } from "./connection.js";
import { one } from "./dom.js";
import { StepsBar } from "./steps.js";
import { Timetable } from "./timetable.js";
import { Viewer } from "./viewer.js";

/** @import { Adjusted, EditorData, Exception, WiderOffer } from "./editor-types.js" */
/** @import { Last } from "./solve-types.js" */
/** @import { BlockKey, Cell, TrayItem, Way } from "./types.js" */
/** @import { Waiver } from "./waivers.js" */
/** @typedef {{block: BlockKey, cells: Cell[] | null, rooms: [room: string, change: number][], waivedRooms: string[], misfits: [room: string, seats: number | null, amiss: string][], ways: Way[], waivers: Waiver[]}} Picked */
/** @typedef {{draw(): void, focusOn(block: BlockKey): void, focusOnStart(block: BlockKey): void}} Grid */
/** @typedef {{node: HTMLElement, since: string, draw(): void, tell(text: string, isBad?: boolean): void, tellOfJob(last: Last | null): void}} Panel */

const STOPPED = "Urnik has stopped. Start it again, and this page goes on with your draft.";
const AT_WORK = "No block can be moved while the solver is at work. Wait for it, or stop it.";
const POLL_MS = { solving: 300, idle: 1500 };

/**
 * Whether two blocks are the same, but perhaps for their rooms.
 * @param {BlockKey} one
 * @param {BlockKey} other
 */
export function sameTime(one, other) {
  return one.slice(0, -1).every((value, index) => value === other[index]);
}

/**
 * @param {BlockKey} one
 * @param {BlockKey} other
 */
export function same(one, other) {
  return one.every((value, index) => value === other[index]);
}

export class Editor {
  /** @type {Picked | null} */
  picked = null;
  /** @type {WiderOffer | null} */
  offer = null;
  isWaiting = false; // for the answer to a drop
  isOvertaken = false; // Save has found a newer timetable in the folder
  needsCleanCopy = false; // a waiver cannot be written into the tables where they are
  /** @type {Last | null} */
  lastJob = null;
  steps = new StepsBar((direction) => this.retrace(direction));

  /**
   * @param {EditorData} data
   * @param {new (editor: Editor) => Grid} GridPart
   * @param {new (editor: Editor) => Panel} PanelPart
   */
  constructor(data, GridPart, PanelPart) {
    /** @type {Adjusted} */
    this.data = data;
    this.status = data.status;
    this.publishes = data.publishes;
    this.isCutOff = false;
    this.steps.links.hidden = data.isApart;
    this.steps.draw(this.status, "adjust");
    document.body.append(this.steps.node);
    this.viewer = new Viewer(data);
    this.viewer.opensOnTrouble = false;
    this.grid = new GridPart(this);
    this.panel = new PanelPart(this);
    this.viewer.onShown = () => this.draw();
    document.body.classList.add("editing");
    if (data.publishes && data.editing.unsaved)
      this.panel.tell("Your draft is back, with its edits.");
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

  /** @param {Adjusted} data */
  show(data) {
    this.data = data;
    this.viewer.timetable = new Timetable(data);
    this.picked = null;
    this.offer = null;
    const hadFocus = this.viewer.main.contains(document.activeElement);
    this.viewer.draw();
    if (hadFocus) this.viewer.main.focus({ preventScroll: true });
  }

  /**
   * Every answer comes with the project's status, which tells whether the page must follow.
   * @param {string} route
   * @param {object} order
   */
  async call(route, order = {}) {
    const { answer, status } = await ask(`api/${route}`, order);
    const shown = JSON.stringify([this.status, this.isOvertaken]);
    const hasEnded = this.status.progress && !status.progress;
    const isBehind = status.stamp !== this.data.editing.stamp;
    const data = isBehind && (await ask("api/adjust")).answer;
    if (hasEnded || (isBehind && this.lastJob)) await this.askForLastJob();
    this.status = status;
    this.steps.draw(status, "adjust");
    this.isOvertaken = answer?.isOvertaken ?? (this.isOvertaken && !isBehind);
    if (hasEnded) this.panel.tellOfJob(this.lastJob);
    else if (isBehind || answer?.message) this.panel.tell(answer?.message ?? "", this.isOvertaken);
    if (data) this.show(data);
    else if (JSON.stringify([status, this.isOvertaken]) !== shown) this.panel.draw();
    return answer ?? {};
  }

  async askForLastJob() {
    this.lastJob = (await ask("api/solve/last")).answer;
  }

  /**
   * @param {string} route
   * @param {() => object} [order] It is made in its turn, with the stamp that the last one left.
   * @returns {Promise<any>} The answer, or null after a refusal, which is shown.
   */
  enqueue(route, order) {
    return inTurn(() =>
      this.call(route, order?.()).catch(async (error) => {
        const refused = error instanceof Refusal;
        if (refused && error.status === OUTDATED) await this.call("status").catch(() => null);
        if (refused && error.status === NEEDS_CLEAN_COPY) this.offerCleanCopy();
        this.panel.tell(refused ? error.message : STOPPED, true);
        return null;
      }),
    );
  }

  /**
   * An order about the timetable as the page shows it.
   * @param {string} action
   * @param {object} order
   */
  send(action, order = {}) {
    return this.enqueue(`adjust/${action}`, () => ({ seen: this.data.editing.stamp, ...order }));
  }

  /** @param {"undo" | "redo"} direction */
  retrace(direction) {
    return this.enqueue(direction, () => ({ seen: this.status.stamp }));
  }

  async poll() {
    const isHeard = Boolean(await this.enqueue("status"));
    if (isHeard && this.isCutOff) this.panel.tell("");
    this.isCutOff = !isHeard;
    setTimeout(() => this.poll(), this.status.progress ? POLL_MS.solving : POLL_MS.idle);
  }

  /** @param {BlockKey} block */
  async pick(block) {
    if (this.status.progress) return this.panel.tell(AT_WORK, true);
    const own = {
      block,
      cells: null,
      rooms: [],
      waivedRooms: [],
      misfits: [],
      ways: [],
      waivers: [],
    };
    this.picked = own;
    this.offer = null;
    const answer = await this.send("starts", { block });
    if (this.picked !== own) return;
    this.picked = answer && { block, ...answer };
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
    const answer = await this.send("move", { block, day, start, room });
    this.isWaiting = false;
    this.offer = answer?.offer ?? null;
    this.offeredPlace = place;
    this.panel.draw();
    if (this.offer) this.focusOnOffer();
    else if (answer) this.reveal(place);
  }

  focusOnOffer() {
    one(this.panel.node, "#offer :is(button, input)")?.focus();
  }

  /** @param {number} number Of a fault that the timetable has. */
  async excuse(number) {
    const answer = await this.send("excuse", { number });
    if (!answer) return;
    this.picked = null;
    this.offer = answer.offer;
    this.draw();
    this.focusOnOffer();
  }

  /**
   * @param {Exception} exception
   * @param {string} reason
   */
  async allow({ order }, reason) {
    const isDone = Boolean(await this.send("allow", { ...order, reason }));
    if (isDone && order.move && this.offeredPlace) this.reveal(this.offeredPlace);
    return isDone;
  }

  async accept() {
    if ((await this.send("accept")) && this.offeredPlace) this.reveal(this.offeredPlace);
  }

  offerCleanCopy() {
    this.needsCleanCopy = true;
    this.panel.draw();
    this.panel.node.scrollTo(0, 0);
  }

  async useCleanCopy() {
    this.needsCleanCopy = false;
    if (await this.enqueue("table/clean-copy"))
      this.panel.tell("The copy is made. Now do that again.");
  }

  decline() {
    this.offer = null;
    this.needsCleanCopy = false;
    this.panel.draw();
    if (this.picked) this.grid.focusOnStart(this.picked.block);
  }

  /** @param {BlockKey} block */
  async lift(block) {
    const [meeting, , , length] = block;
    if (await this.send("lift", { block })) this.grid.focusOn([meeting, -1, 0, length, ""]);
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
