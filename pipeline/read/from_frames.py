"""A project whose tables are frames."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pipeline.errors import Faults, InputError
from pipeline.read.config import Config, read_config
from pipeline.read.frames import Frames, grid_of
from pipeline.read.naming import KEEP, Naming
from pipeline.read.project import Project, project_of, vouched_for
from pipeline.read.schema import TABLES
from pipeline.read.source import NEEDED
from pipeline.read.values import name_key
from pipeline.spelling import did_you_mean
from stages.messages import Doubt, Message, Place, quoted
from stages.problem import Meeting, Problem

# The places that faults name, where there are no files.
_CONFIG, _DATA = Path("config"), Path("tables")


def _source(frames: Mapping[str, Any], faults: Faults) -> Frames:
    """A table that is None is left out."""
    grids = {}
    for name, frame in frames.items():
        if name not in TABLES:
            hint = did_you_mean(name, TABLES) or Message(" ({choices})", choices=tuple(TABLES))
            cause = Message("{name} is not one of the tables{hint}", name=quoted(name), hint=hint)
            faults.add(Place(str(_DATA)), cause)
        elif frame is not None:
            try:
                grids[name] = grid_of(frame, name, TABLES[name].most_rows)
            except InputError as error:
                faults.take(error)
    for name in (name for name in NEEDED if frames.get(name) is None):
        faults.add(Place(str(_DATA)), Message("the frame {name} is needed", name=quoted(name)))
    if len(grids) < sum(frame is not None for frame in frames.values()) or set(NEEDED) - {*grids}:
        faults.raise_any()
    return Frames(grids)


def project_from(given: Mapping[str, Any], frames: Mapping[str, Any]) -> Project:
    """The config's files, such as `like`, are looked for in the working folder."""
    faults = Faults()
    try:
        config = read_config(_CONFIG, faults, {**given, "data": "."})
    except InputError as error:
        faults.take(error)
        faults.raise_any()
    if given.get("data") and TABLES.keys() - frames.keys():
        doubt = Message("is not read, so the frames are the only tables. To settle it, take it out")
        faults.doubt("table", Place(str(_CONFIG), key="data"), doubt)
    config = replace(config, data=_DATA, naming=replace(config.naming, tables={}))
    project = project_of(_CONFIG, config, _source(frames, faults), faults)
    return replace(project, inputs=(config.like,) if config.like else (), has_frames=True)


def _config_of(project: Project, keeps_the_rooms: bool) -> Config:
    """The frames have Urnik's own columns, so the config's names for others do not apply."""
    problem, naming = project.problem, project.naming
    kept_rows = {
        table: {cell: fate for cell, fate in own.items() if fate == KEEP}
        for table, own in naming.rows.items()
    }
    # In a frame, a capacity of `any` is null, which would pass for a forgotten one.
    accept = naming.accept | ({"capacity"} if keeps_the_rooms else set())
    return Config(
        data=_DATA,
        encoding=project.encoding,
        calendar=problem.calendar,
        rules=problem.rules,
        weights=problem.weights,
        settings=project.settings,
        term=problem.term,
        naming=Naming(rows=kept_rows, accept=accept),
        like=None,
        language=project.language,
        name=problem.name,
        types=project.types,
    )


def _with_what_no_table_holds(new: Problem, old: Problem) -> Problem:
    counts_as = {meeting.type: meeting.counts_as for meeting in old.meetings}

    def as_before(meeting: Meeting) -> Meeting:
        earlier = old.meeting.get(meeting.id)
        usual = counts_as.get(meeting.type, meeting.counts_as)
        return replace(
            meeting,
            counts_as=earlier.counts_as if earlier and earlier.type == meeting.type else usual,
            earlier_starts=earlier.earlier_starts if earlier else None,
        )

    return replace(
        new,
        meetings=tuple(map(as_before, new.meetings)),
        fet_scale=old.fet_scale,
        former_groups=old.former_groups,
        # The old rows have the user's own columns too.
        exceptions=old.exceptions if new.exceptions == old.exceptions else new.exceptions,
    )


def _doubts(old: Project, new: Project, swapped: Mapping[str, Any]) -> tuple[Doubt, ...]:
    """What was guessed in the files that still count, and what else is in doubt now."""

    def table_of(doubt: Doubt) -> str:
        key = name_key(Path(doubt.message.place.file.rpartition(", sheet ")[2]).stem)
        return old.naming.tables.get(key, key)

    def words(doubt: Doubt) -> Message:
        return doubt.message.at(Place())

    kept = [doubt for doubt in old.warnings if table_of(doubt) not in swapped]
    told = set(map(words, kept))
    fresh = (each for each in new.warnings if table_of(each) in swapped or words(each) not in told)
    return (*kept, *fresh)


def project_with(old: Project, own: Mapping[str, Any], swapped: Mapping[str, Any]) -> Project:
    """The project with some of its `own` tables swapped. Its files are still never overwritten."""
    faults, config = Faults(), _config_of(old, keeps_the_rooms="rooms" not in swapped)
    new = project_of(_CONFIG, config, _source({**own, **swapped}, faults), faults)
    problem = vouched_for(_with_what_no_table_holds(new.problem, old.problem))
    # ITC's format for a solution has blocks of one slot, each in a room.
    suits_itc = all(
        set(each.blocks) <= {1} and not (each.no_room or each.room_optional)
        for each in problem.meetings
    )
    return replace(
        old,
        problem=problem,
        warnings=_doubts(old, new, swapped),
        itc=old.itc and suits_itc,
        fet=None,
        has_frames=True,
    )
