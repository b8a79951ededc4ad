"""The one way to change a project, and to undo that.

A command names what it has read, and is refused if that has changed. It becomes a step, whose files
are written together with the history: all of them, or none.
"""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pipeline.edit import renaming
from pipeline.edit.cells import Typed, changed_cells
from pipeline.edit.draft import NAME, Draft, draft_file
from pipeline.edit.earlier import TABLE_STEPS
from pipeline.edit.folder import Change, Files
from pipeline.edit.opening import stamp_of
from pipeline.edit.steps import Cell, Step, Text, Unsent
from pipeline.edit.stored import Stored
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from pipeline.record.events import digest
from pipeline.record.renaming import Renaming
from pipeline.storage.students import make_annex, office_folder
from pipeline.write.output import publishing_into
from stages.messages import Message
from stages.timetable import Timetable

OUTDATED = {
    "timetable": Message(
        "The timetable was changed elsewhere, perhaps in another tab. This is how it stands now."
    ),
    "settings": Message("The settings have been changed in another window or program."),
}
TABLE_OUTDATED = Message("The table has been changed in another window or program.")
AT_WORK = Message("The solver is at work on the timetable. Wait for it, or stop it.")
CANNOT_BE_UNDONE = Message(
    "That has been changed in another program since, so it cannot be undone."
    " Earlier copies are in the folder backups."
)


class Outdated(Refusal):
    """What the page showed when it asked is no longer so."""


@dataclass(frozen=True)
class Command:
    label: Message  # as the Undo button names it
    # The stamps of what it rests on: of a table, the `settings` or the `timetable`.
    read: Mapping[str, str] = field(default_factory=dict)
    cells: Mapping[str, Typed] = field(default_factory=dict)  # by table
    headers: tuple[Cell, ...] = ()  # that are reworded
    texts: Mapping[Text, bytes] = field(default_factory=dict)
    renaming: Renaming | None = None  # one that no cell tells of
    timetable: Stored | None = None
    notice: Unsent | None = None
    # Undo leaves these as they are:
    files: Files = field(default_factory=dict)  # such as new versions
    notes: Mapping[str, Any] = field(default_factory=dict)  # other fields of the draft


def _path_of(workspace: Workspace, name: Text) -> Path:
    return workspace.path if name == "settings" else workspace.folder.hidden(f"{name}.json")


def text_of(workspace: Workspace, name: Text) -> bytes:
    path = _path_of(workspace, name)
    return path.read_bytes() if path.exists() else b""


def stamp(workspace: Workspace, subject: str) -> str:
    if subject == "timetable":
        return workspace.stamp
    if subject == "settings":
        return digest(text_of(workspace, "settings"))
    return workspace.reading().sheets[subject].stamp


def refuse_if_changed(workspace: Workspace, read: Mapping[str, str]) -> None:
    for subject, seen in read.items():
        if stamp(workspace, subject) != seen:
            raise Outdated(OUTDATED.get(subject, TABLE_OUTDATED))


def _in_words(workspace: Workspace, label: Message) -> str:
    """An edit of a cell names nobody, so it need not wait for the project to be read."""
    is_plain = all(isinstance(value, str) for value in label.values.values())
    return str(label) if is_plain else workspace.reading().words.say(label)


def _step_of(workspace: Workspace, command: Command) -> Step:
    reading, now = workspace.reading(), workspace.draft.timetable
    step = Step.between(_in_words(workspace, command.label), now, command.timetable or now)
    cells, renamed = changed_cells(reading.sheets, command.cells) if command.cells else ((), None)
    texts = {name: (text_of(workspace, name), new) for name, new in command.texts.items()}
    texts = {name: (old, new) for name, (old, new) in texts.items() if old != new}
    renamed = command.renaming or renamed
    cells += command.headers
    return replace(step, cells=cells, texts=texts, renaming=renamed, notice=command.notice)


def _write(workspace: Workspace, draft: Draft, own: Files, users: Mapping[Path, Change]) -> None:
    """The user's files, the app's `own` and the draft, in one change."""
    folder, path = workspace.folder, draft_file(workspace.out)
    draft = replace(draft, revision=draft.revision + 1)
    files: dict[Path, bytes | Path | None] = dict(own)
    if (office := office_folder(workspace.out)) != workspace.out:
        make_annex(office)
    if workspace.opening.displaces:
        earlier = (int(old.name) for old in office.glob("previous/*") if old.name.isdecimal())
        files[office / "previous" / f"{max(earlier, default=0) + 1:03d}" / NAME] = path
    if folder.hidden(TABLE_STEPS).exists():  # the draft has taken them over
        files[folder.hidden(TABLE_STEPS)] = None
    folder.change(users, files | {path: draft.as_bytes()})
    workspace.has_written(draft)
    if users:
        workspace.reading(afresh=True)


def _perform(
    workspace: Workspace, step: Step, draft: Draft, own: Files, undoing: bool = False
) -> None:
    """Do a step, or undo one by doing it backwards."""
    users: dict[Path, Change] = {}
    job = workspace.job
    if step.changes_the_timetable and job.running and not job.ending.keys() <= own.keys():
        raise Refusal(AT_WORK)
    if step.cells:
        users, written = workspace.reading().sheets.rewritten(step.cells, workspace.folder.root)
        # A header that was added stays, so that undoing never leaves a table without one.
        cells = tuple(
            cell for cell in step.cells if cell.old or cell.row > written[cell.table].header_row
        )
        step = replace(step, cells=cells, stamps={name: written[name].stamp for name in written})
    for name, (old, new) in step.texts.items():
        if name == "settings":
            users[workspace.path] = old, new
        else:
            own = own | {_path_of(workspace, name): new or None}
    draft = draft.after(step, undoing)
    with contextlib.ExitStack() as held:
        if step.renaming:
            for folder in (each for each in (workspace.out, workspace.public) if each.exists()):
                held.enter_context(publishing_into(folder))  # it gets an entry in the ledger
            draft, following = renaming.followed(workspace, draft, step.renaming)
            own = own | following
        _write(workspace, draft, own, users)


def carry_out(workspace: Workspace, command: Command) -> None:
    refuse_if_changed(workspace, command.read)
    step, draft = _step_of(workspace, command), replace(workspace.draft, **command.notes)
    if step.subjects:
        _perform(workspace, step, replace(draft, undone=()), command.files)
    elif command.files or command.notes:
        _write(workspace, draft, command.files, {})


def _changed_since(workspace: Workspace, step: Step) -> set[str]:
    """What is no longer as the step left it."""
    changed = {name for name, left in step.stamps.items() if stamp(workspace, name) != left}
    changed |= {name for name, (_, new) in step.texts.items() if text_of(workspace, name) != new}
    if any(step.come.less(workspace.draft.timetable)):
        changed.add("timetable")
    return changed


def retrace(workspace: Workspace, undoing: bool) -> Step | None:
    """Undo the last step, or redo the last that was undone. Returns what that has done."""
    draft = workspace.draft
    if not (pile := draft.done if undoing else draft.undone):
        return None
    step = pile[-1]
    if changed := _changed_since(workspace, step):
        _write(workspace, draft.without_steps_on(changed), {}, {})
        raise Refusal(CANNOT_BE_UNDONE)
    rest = replace(draft, done=pile[:-1]) if undoing else replace(draft, undone=pile[:-1])
    _perform(workspace, step.backwards, rest, {}, undoing)
    return step.backwards


def rearranging(label: Message, working: Working, timetable: Timetable) -> Command:
    """The command that changes some blocks, pins or choices of the timetable in use."""
    stored = working.draft.timetable.changed_to(working.problem, timetable)
    return Command(label, {"timetable": working.stamp}, timetable=stored)


def keep_draft(workspace: Workspace) -> None:
    """A timetable that has only been opened becomes the draft, for other programs to find."""
    if not workspace.opened().is_on_disk:
        _write(workspace, workspace.draft, {}, {})


def note_saved(workspace: Workspace, working: Working, file: Path, files: Files) -> None:
    """Changes are counted from here on."""
    draft, seen = working.draft, stamp_of(workspace.out, working.problem)
    saved = replace(draft, saved=draft.timetable, source=str(file.resolve()), seen=seen)
    _write(workspace, saved, files, {})
