// The editor's panel beside the grid, and its buttons in the header.
import { detailsIn, meetingIn } from "./comparison.js";
import { callout, field, form, hint, mainButton, submitButton } from "./controls.js";
import { all, button, el, fill, list, select } from "./dom.js";
import { keyOf } from "./editor-grid.js";
import { FAILURES } from "./solve-report.js";
import { addressOf } from "./steps.js";
import { crowdedPart, notYetPlacedPart, studentMovesPart } from "./student-notes.js";
import { TERMS } from "./terms.js";
import { ABOUT_WAIVERS, allowedPart, asSentence, waiverInWords } from "./waivers.js";
import { capitalised, counted, figure, signed } from "./words.js";

/** @import { Child, Children } from "./dom.js" */
/** @import { Progress } from "./app-types.js" */
/** @import { Last } from "./solve-types.js" */
/** @import { Editor, Picked } from "./editing.js" */
/** @import { Exception, WiderOffer } from "./editor-types.js" */
/** @import { BlockKey, ChangeRow } from "./types.js" */
/** @import { Waiver } from "./waivers.js" */

const MOST_LISTED = 200;
/** @type {[number, string][]} */
const DURATIONS = [10, 30, 60, 300].map((seconds) => [seconds, `${seconds} s`]);
/** What the solver is doing, by the kind of its job. @type {Readonly<Record<string, string>>} */
const JOBS = {
  solve: "Solve is making a new timetable",
  improve: "The solver is at work",
  repair: "Repair is running",
  rooms: "The rooms are being redone",
  section: "The sections are being redone",
  advise: "Urnik is looking for advice",
};

/**
 * @param {Child} title
 * @param {string} id
 * @param {Children} content
 */
function part(title, id, ...content) {
  return el("section", { id }, el("h2", {}, title), content);
}

/**
 * @param {ChangeRow} row
 * @param {"from" | "to"} side
 */
function placeIn(row, side) {
  return row[`${side}_day`]
    ? `${row[`${side}_day`]} ${row[`${side}_start`]} ${row[`${side}_room`]}`
    : "the tray";
}

/** @param {[term: string, change: number][]} terms */
function termsPart(terms) {
  const lines = terms.map(([term, change]) => `${TERMS[term] ?? term} ${signed(change)}`);
  return lines.length > 0 && list(lines);
}

/** @param {Waiver[]} waivers Those that bear on the block in hand. */
function waiversPart(waivers) {
  const needed = waivers.filter(({ isNeeded }) => isNeeded);
  const others = waivers.filter(({ isNeeded }) => !isNeeded);
  const resting =
    needed.length > 0 &&
    callout("doubt", el("b", {}, "This block rests on a waiver"), list(needed.map(waiverInWords)));
  const unused = others.length > 0 && [
    el("h2", {}, "Waivers that it does not need here"),
    list(others.map(waiverInWords)),
  ];
  const where = hint("To take one back, delete its row under Data, Waivers.");
  return waivers.length > 0 && el("div", { id: "waivers" }, resting, unused, where);
}

export class EditorPanel {
  node = el("section", { id: "panel", "aria-label": "Editor" });
  actions = el("div", { id: "actions" });
  notice = el("p", { id: "notice", role: "status" });
  seconds = DURATIONS[0][0];
  since = ""; // the date that the user has typed
  reason = el("input", { required: true }); // it outlives each drawing, with what was typed

  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    editor.viewer.body.append(this.node);
    editor.viewer.header.append(this.actions);
  }

  /**
   * @param {string} text
   * @param {boolean} isBad
   */
  tell(text, isBad = false) {
    this.notice.textContent = text;
    this.notice.className = isBad ? "bad" : "";
  }

  /** @param {Last | null} last */
  tellOfJob(last) {
    if (last?.isOutdated || last?.droppedPins?.length)
      return this.tell("The solver has finished. Read its report under Solve.", true);
    if (last?.kind !== "improve" || last.interrupted) return this.tell("The solver has finished.");
    const { status, cost, bound, isPinned, isInUse, unplaced = [] } = last;
    const pinned = isPinned ? " with these pins" : "";
    if (cost === null)
      return this.tell(`No place was found for ${counted(unplaced.length, "block")}${pinned}.`);
    const proof =
      status === "optimal"
        ? `proven least${pinned}`
        : `none${pinned} is below ${figure(bound ?? 0)}`;
    const result = isInUse ? "The cost is now" : "Nothing better was found than";
    return this.tell(`${result} ${figure(cost)}; ${proof}.`);
  }

  /** @param {ChangeRow[]} rows */
  changeList(rows) {
    const items = rows.slice(0, MOST_LISTED).map((row) => {
      const whom = this.editor.viewer.timetable.whomToTell(row);
      const [from, to] = [placeIn(row, "from"), placeIn(row, "to")];
      return [
        meetingIn(row),
        from !== to && el("div", {}, `${from} → ${to}`),
        detailsIn(row).map(([label, old, now]) => el("div", {}, `${label}: ${old} → ${now}`)),
        whom.length > 0 && el("div", {}, "Tell ", whom),
      ];
    });
    return list(items);
  }

  /** @param {Exception} exception */
  exceptionPart(exception) {
    const { change, terms, pins, reach, order } = exception;
    const allow = async () => {
      if (await this.editor.allow(exception, this.reason.value)) this.reason.value = "";
    };
    const room = order.move?.[3];
    const cost = `Cost ${signed(change)}.`;
    const node = form(
      allow,
      el("h2", {}, "Allow it with a waiver"),
      allowedPart(exception),
      order.move && el("p", {}, room ? `It goes to room ${room}. ${cost}` : cost),
      termsPart(terms),
      pins && el("p", {}, el("b", {}, "This also pins "), `${pins}.`),
      el("p", {}, reach.map(asSentence).join(" ")),
      field("Why?", this.reason),
      el("p", {}, submitButton("Allow this once")),
      hint(ABOUT_WAIVERS),
    );
    node.id = "exception";
    return node;
  }

  /** @param {WiderOffer} offer */
  offerPart({ label, moves, proven, change, terms = [], none, reasons, exception }) {
    const { editor } = this;
    if (exception && !moves && !none) {
      const cancel = button("Cancel", () => editor.decline());
      return part(
        label,
        "offer",
        list(reasons.map(capitalised)),
        this.exceptionPart(exception),
        cancel,
      );
    }
    const made =
      moves &&
      `${counted(moves.length, "further move")} would make room${proven ? ", and no fewer" : ""}.`;
    const buttons = [
      moves && mainButton("Accept", () => editor.accept()),
      button(moves ? "Decline" : "Close", () => editor.decline()),
    ];
    return part(
      label,
      "offer",
      el("p", {}, el("b", {}, made ? `${made} Cost ${signed(change ?? 0)}.` : none)),
      termsPart(terms),
      el("p", {}, buttons),
      moves && this.changeList(moves),
      el("h2", {}, "It is blocked because"),
      list(reasons),
      exception && this.exceptionPart(exception),
    );
  }

  /** @param {Picked} picked */
  roomChoice({ block, rooms, waivedRooms, misfits }) {
    const [, day, start, , own] = block;
    const remark = (/** @type {string} */ room) =>
      waivedRooms.includes(room) ? ": only by its waiver" : "";
    /** @type {[string, string][]} */
    const others = rooms
      .filter(([room]) => room !== own)
      .map(([room, change]) => [room, `${room} (${signed(change)})${remark(room)}`]);
    if (!others.length && !misfits.length) return null;
    const choice = select({ "aria-label": "Room" }, [
      [own, own ? own + remark(own) : "no room"],
      ...others,
    ]);
    const barred = misfits.map(([room, seats, amiss]) => {
      const size = seats ? ` (${counted(seats, "seat")})` : "";
      return el("option", { value: room, class: "barred" }, `✕ ${room}${size}: ${amiss}`);
    });
    if (misfits.length) choice.append(el("optgroup", { label: "Only with a waiver" }, barred));
    const commit = () => choice.value !== own && this.editor.drop(day, start, choice.value);
    // An arrow key changes a closed list at once, so by keyboard it takes Enter to choose.
    let browsing = false;
    choice.addEventListener("pointerdown", () => {
      browsing = false;
    });
    choice.addEventListener("keydown", (event) => {
      browsing = event.key !== "Enter";
      if (!browsing) commit();
    });
    choice.addEventListener("change", () => browsing || commit());
    return el("p", {}, choice);
  }

  /** @param {Picked} picked */
  wayChoice({ block, ways }) {
    const items = ways.map(([label, isCurrent, change, reasons], way) => {
      if (isCurrent) return [el("b", {}, label), " (now)"];
      const choose = () => this.editor.send("choose", { block, way });
      const warning = reasons.length > 0 && el("div", { class: "hint" }, `✕ ${reasons[0]}`);
      return [button(`${label} (${signed(change)})`, choose), warning];
    });
    return (
      items.length > 0 && el("div", { id: "ways" }, el("h2", {}, "For all its blocks"), list(items))
    );
  }

  /** @param {BlockKey} block */
  courseOf([meeting]) {
    const { blocks, editing } = this.editor.data;
    return (
      blocks.find((each) => each.meeting === meeting) ??
      editing.tray.find((each) => each.block[0] === meeting)
    )?.course;
  }

  /** @param {Picked} picked */
  pickedPart(picked) {
    const { editor } = this;
    const { block } = picked;
    const [meeting, day, , length] = block;
    const isPlaced = day >= 0;
    const buttons = [
      isPlaced && button(editor.isPinned(block) ? "Unpin" : "Pin", () => editor.togglePin(block)),
      isPlaced && button("To tray", () => editor.lift(block)),
      button("Cancel", () => editor.putDown()),
    ];
    const help =
      "Choose a start. A number is the change in cost; ✕ is blocked, and choosing it asks what would make room, or allow it.";
    return part(
      [this.courseOf(block), " ", el("code", {}, meeting)],
      "picked",
      el("p", {}, isPlaced ? editor.placeOf(block) : `${counted(length, "slot")}, not placed`),
      isPlaced && this.roomChoice(picked),
      el("p", {}, buttons),
      el("div", { id: "about" }, help),
      waiversPart(picked.waivers),
      this.wayChoice(picked),
    );
  }

  /** What the user is in the middle of, or else how to begin. */
  workPart() {
    const { offer, picked, isWaiting, status, lastJob } = this.editor;
    if (isWaiting) return part("Looking for a way…", "waiting");
    if (offer) return this.offerPart(offer);
    if (picked?.cells) return this.pickedPart(picked);
    if (status.progress || lastJob?.conflicts?.length) return null;
    return hint(
      "Drag a block, or Tab to it and press Enter, then the arrow keys and Enter. P pins.",
    );
  }

  /** @param {Progress} progress */
  jobPart({ kind, cost = null, bound, seconds = 0, limit }) {
    const state = cost === null ? "" : `Cost ${figure(cost)}, bound ${figure(bound ?? 0)}. `;
    const kept = this.editor.publishes
      ? "Undo brings this one back"
      : "This one stays under Versions";
    const fate = `Its result takes the place of this timetable, unless it is worse. ${kept}, with your moves.`;
    const stop = () => this.editor.enqueue("solve/stop");
    return part(
      JOBS[kind],
      "solver",
      el(
        "p",
        {},
        limit ? `${state}${Math.max(0, Math.round(limit - seconds))} s left.` : "Starting…",
      ),
      hint("Until it ends, no block can be moved or pinned."),
      kind !== "advise" && this.editor.data.blocks.length > 0 && hint(fate),
      mainButton("Stop", stop),
    );
  }

  solverPart() {
    const { editor } = this;
    const { pins } = editor.data.editing;
    const blocks = (editor.viewer.week?.blocks ?? []).map((index) =>
      keyOf(editor.data.blocks[index]),
    );
    const allPinned = blocks.every((block) => editor.isPinned(block));
    const duration = select({ "aria-label": "For how long" }, DURATIONS, this.seconds, (value) => {
      this.seconds = Number(value);
    });
    const pinning = [
      blocks.length > 0 &&
        button(allPinned ? "Unpin this grid" : "Pin this grid", () =>
          editor.send("pin", { blocks, pinned: !allPinned }),
        ),
      pins.length > 0 && button("Export pins", () => editor.send("export")),
    ];
    return part(
      pins.length
        ? `Improve all but ${counted(pins.length, "pin")}`
        : "Improve the whole timetable",
      "solver",
      el(
        "p",
        {},
        duration,
        button("Improve", () =>
          editor.enqueue("solve/start", () => ({ kind: "improve", seconds: this.seconds })),
        ),
      ),
      el("p", {}, pinning),
    );
  }

  /** Things that have happened outside the editor, and wait for the user's word. */
  newsParts() {
    const { editor } = this;
    const replace = button("Replace it with this one", () => editor.save(true));
    const answers = [
      mainButton("Bring them back", () => editor.send("other-draft", { wanted: true })),
      button("Put them away", () => editor.send("other-draft", { wanted: false })),
    ];
    const kept = el("p", {}, "If you replace it, it is kept in the folder previous.");
    const copy = [
      el(
        "p",
        {},
        "Urnik can go on in a clean copy of the tables. Your own files stay as they are.",
      ),
      mainButton("Use a clean copy", () => editor.useCleanCopy()),
    ];
    return [
      editor.needsCleanCopy && part("The waiver cannot be added in place", "clean-copy", copy),
      editor.isOvertaken && part("The folder holds a newer timetable", "overtaken", kept, replace),
      editor.data.editing.hasOtherDraft &&
        part("An earlier draft has unsaved moves", "other-draft", answers),
    ];
  }

  conflictParts() {
    const { conflicts = [], isPinned, kind = "" } = this.editor.lastJob ?? {};
    const failure = FAILURES[kind] ?? "No timetable exists";
    return conflicts.map((conflict, number) => {
      const ways = conflict.ways.map((way) => capitalised(way.text));
      const reasons = list(conflict.reasons);
      const toSolve = conflict.roomless
        ? "Drag a block here to move it, or take another way out under Solve"
        : "Take one of them under Solve";
      const onward = el("a", { href: addressOf("solve") }, toSolve);
      const advice = ways.length > 0 && [
        el("h2", {}, "Ways out"),
        list(ways),
        !this.editor.steps.links.hidden && onward,
      ];
      const node = part(
        `${failure}${isPinned ? " with these pins" : ""}: these cannot all hold`,
        `conflict-${number + 1}`,
        reasons,
        advice,
      );
      node.className = "bad";
      return node;
    });
  }

  faultsPart() {
    const { faults } = this.editor.data.editing;
    const { timetable } = this.editor.viewer;
    const links = faults.slice(0, MOST_LISTED).map((fault, number) => [
      timetable.linkToBlocks(fault.blocks, fault.text),
      fault.mayBeAllowed &&
        el(
          "div",
          {},
          button("Allow this once…", () => this.editor.excuse(number)),
        ),
    ]);
    return faults.length > 0 && part(counted(faults.length, "fault"), "faults", list(links));
  }

  trayPart() {
    const { tray } = this.editor.data.editing;
    if (this.editor.status.progress || !tray.length) return null;
    const items = tray
      .slice(0, MOST_LISTED)
      .map(({ block: [meeting, , , length], course, reason }, index) => {
        const content = [
          el("b", {}, course),
          ` ${meeting}, ${counted(length, "slot")}`,
          el("div", {}, reason),
        ];
        return el("div", { "data-tray": index, tabindex: 0, role: "button" }, content);
      });
    return part("Tray", "tray", items);
  }

  datePart() {
    const { term } = this.editor.data.editing;
    if (!term || !this.editor.publishes) return null;
    const value = this.since || this.editor.data.editing.since;
    const input = el("input", {
      type: "date",
      min: term[0],
      max: term[1],
      value,
      "aria-label": "Changes hold from",
    });
    input.addEventListener("change", () => {
      this.since = input.value;
    });
    const help = hint("Without a date, from now on. What has been taught stays as it was.");
    return part("Changes hold from", "since", input, help);
  }

  changesPart() {
    const { changes, studentMoves, countedFrom } = this.editor.data.editing;
    const count = changes.length + studentMoves.length;
    const title = `${counted(count, "change")} ${countedFrom}`;
    return (
      count > 0 && part(title, "changes", this.changeList(changes), studentMovesPart(studentMoves))
    );
  }

  /** The cost and the state of the timetable, in a few words. */
  summary() {
    const { data, status } = this.editor;
    const { faults, tray, notYetPlaced, unsaved } = data.editing;
    if (status.progress && !data.blocks.length) return "Solving…";
    let state = "valid";
    if (notYetPlaced) state = `${counted(notYetPlaced.count, "student")} not placed`;
    if (tray.length) state = `${tray.length} unplaced`;
    if (faults.length) state = counted(faults.length, "fault");
    const reminder = unsaved && this.editor.publishes ? " · not saved" : "";
    return `Cost ${figure(data.office?.cost ?? 0)} · ${state}${reminder}`;
  }

  draw() {
    const { editor } = this;
    const { crowded, notYetPlaced } = editor.data.editing;
    const { progress } = editor.status;
    const focused =
      document.activeElement instanceof HTMLButtonElement
        ? document.activeElement.textContent
        : null;
    fill(
      this.actions,
      el("span", { id: "cost" }, this.summary()),
      mainButton(editor.publishes ? "Save" : "Keep version", () => editor.save(), {
        disabled: Boolean(progress),
      }),
    );
    const onward = el(
      "p",
      {},
      "When it looks right: ",
      el("a", { href: addressOf("publish") }, "Publish"),
    );
    fill(
      this.node,
      this.notice,
      progress && this.jobPart(progress),
      this.newsParts(),
      this.workPart(),
      this.conflictParts(),
      this.faultsPart(),
      crowdedPart(crowded),
      notYetPlacedPart(notYetPlaced),
      this.trayPart(),
      !progress && this.solverPart(),
      this.datePart(),
      !editor.publishes && onward,
      this.changesPart(),
    );
    if (focused && document.activeElement === document.body) {
      const buttons = all(document, "#panel button:enabled, #actions button:enabled");
      (buttons.find((node) => node.textContent === focused) ?? editor.viewer.main).focus({
        preventScroll: true,
      });
    }
  }
}
