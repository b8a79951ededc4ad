"""A copy of a project, with a new plan laid over it."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from pipeline import api
from pipeline.api.given import project_of
from pipeline.edit.adding import write_copy
from pipeline.edit.cells import changed_cells
from pipeline.edit.folder import NeedsCleanCopy
from pipeline.edit.memory import Memory
from pipeline.edit.overlay.cells import Change, cells_for, tried_out
from pipeline.edit.overlay.differences import Differences
from pipeline.edit.overlay.names import Match
from pipeline.edit.reading import Reading
from pipeline.errors import InputError, Refusal
from pipeline.read.listing import Reading as FileReading
from pipeline.read.project import Project
from pipeline.shell import shell_word
from pipeline.write.starter import write_files
from stages.messages import Doubt, HowTo, Message, listed, quoted


class LaidOver(NamedTuple):
    changes: list[Change]  # those that are ticked were made
    notes: list[Message]
    warnings: list[Doubt]
    files: list[str]


def _doubt(guess: Match) -> Doubt:
    pair = shell_word(f"{guess.name}=NAME")
    advice = HowTo(Message("If not, add --same {pair}, with the project's name or none", pair=pair))
    taken = listed(map(quoted, guess.ours)) or Message("a new one")
    message = Message(
        "the plan's {role} {name} is taken for {taken}. {advice}",
        role=guess.role,
        name=quoted(guess.name),
        taken=taken,
        advice=advice,
    )
    return Doubt("joined_ids", (guess.name,), message)


def _lay_over(plan: FileReading, copy: Path, folder: Path, same: Mapping[str, str]) -> LaidOver:
    reading = Reading(copy / "config.yaml", Memory())
    differences = Differences(plan, reading, same)
    cells, told = cells_for(reading, differences.chosen({}))
    findings = api.diagnose(tried_out(reading, cells))
    files = {path.name: path.read_bytes() for path in sorted(copy.iterdir()) if path.is_file()}
    if changed := changed_cells(reading.sheets, cells)[0]:
        rewritten, _ = reading.sheets.rewritten(changed, copy)
        files |= {path.name: new for path, (_, new) in rewritten.items()}
    warnings = [*map(_doubt, differences.guesses), *plan.warnings]
    warnings += [Doubt(each.rule, each.ids, each.message) for each in findings if each.fatal]
    notes = [*differences.notes(), *told]
    return LaidOver(differences.changes, notes, warnings, write_files(folder, files))


def lay_over(
    plan: FileReading,
    project: Project,
    folder: str | PathLike[str],
    same: Mapping[str, str] | None = None,
    csv: bool = False,
) -> LaidOver:
    """Write a copy of the project's files into a folder, with a plan that `read_file` has read.

    `same` gives, for a name in the plan, the project's own. An empty one means that it is new.
    """
    project = project_of(project)
    if project.has_frames or not project.inputs or project.fet or project.itc:
        raise InputError(Message("a plan is laid over a config and its tables, so give those"))
    with TemporaryDirectory() as copy:
        write_copy(project, [], Path(copy), csv)
        try:
            return _lay_over(plan, Path(copy), Path(folder), same or {})
        except Refusal as error:
            advice = HowTo(Message(" Add --csv.")) if isinstance(error, NeedsCleanCopy) else ""
            raise InputError(
                Message("{cause}{advice}", cause=error.message, advice=advice)
            ) from None
