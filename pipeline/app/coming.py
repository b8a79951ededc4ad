"""The next publication, and the changes that are published and still to take effect."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, NamedTuple

from pipeline import api
from pipeline.app.folder import read_json, write_json
from pipeline.app.workspace import Workspace
from pipeline.edit.draft import Placement, only_blocks
from pipeline.errors import Refusal
from pipeline.record.differences import weekly_row
from pipeline.record.ledger import Ledger
from pipeline.record.notices import date_in_words
from pipeline.record.timeline import Change, Timeline, at, differing
from pipeline.report.publish import Publication
from pipeline.report.succession import Orders, Succession
from pipeline.write.output import TIMETABLE
from stages.dated.lessons import Place
from stages.problem import Problem
from stages.told import Lesson

WITHDRAWALS = "withdrawn.json"
Named = tuple[str, float]  # a change, by its block's key and the time when it was published


class Withdrawals(NamedTuple):
    """What is withdrawn, and not yet published."""

    after: float = 0.0  # the time of the last publication; any later one ends them
    changes: frozenset[Named] = frozenset()


def _last_published(workspace: Workspace) -> float:
    last = Ledger(workspace.out).last
    return last.made if last else 0.0


def _withdrawn(workspace: Workspace) -> frozenset[Named]:
    after, changes = read_json(workspace.folder.hidden(WITHDRAWALS), Withdrawals, Withdrawals())
    return changes if changes and after == _last_published(workspace) else frozenset()


def _former_places(workspace: Workspace) -> Iterator[Place]:
    """An exception may have been made for a block that has moved again before any publication."""
    session = workspace.session()
    term, days = session.problem.term, session.problem.calendar.days
    if term and session.problem.exceptions:
        gone = [each for step in session.draft.done for each in step.gone]
        gone += [each for step in session.draft.undone for each in step.come]
        for each in (each for each in only_blocks(tuple(gone)) if each.day in days):
            yield Place(each.meeting, term.weekdays[days.index(each.day)], each.minute, each.length)


def publication_of(
    workspace: Workspace, since: date | None = None, corrects: date | None = None
) -> Publication:
    """The working timetable, as the successor of all that the app or a command has published."""
    session = workspace.session()
    for day in (since, corrects):
        api.check_since(session.project, day)
    solution = replace(session.view.timetable, file=workspace.out / TIMETABLE, since=since)
    formerly = frozenset(_former_places(workspace))
    orders = Orders(workspace.public, _withdrawn(workspace), corrects, formerly)
    return Publication(session.project, solution, workspace.out, orders=orders)


def _open_changes(succession: Succession) -> dict[Named, tuple[Timeline, Change]]:
    """Those that lie ahead, and those that overrule the timetable in use."""
    found = {}
    for timeline in succession.before.timelines:
        ahead = (each for each in timeline.in_force if each.since > succession.when.past_until)
        for change in (*ahead, *timeline.overruling()):
            found[timeline.key, change.made] = timeline, change
    return found


def listed(succession: Succession) -> list[dict[str, Any]]:
    withdrawn, found = succession.orders.withdrawn, []
    wanted = {each.key: each.given for each in succession.record.timelines}
    for name, (timeline, change) in _open_changes(succession).items():
        steps = timeline.steps()
        old, new = at(steps, change.since - timedelta(minutes=1)), at(steps, change.since)
        of_tables = (
            set(change.facets) - {"place"} - set(differing(wanted[timeline.key], change.lesson))
        )
        if row := weekly_row(old, new):
            found.append(
                {
                    "name": name,
                    "since": change.since.date(),
                    "date": date_in_words(change.since.date()),
                    "title": succession.wording.title(row),
                    "text": ". ".join(succession.wording.lines(row)),
                    "isWithdrawn": name in withdrawn,
                    "isInTheTables": bool(of_tables),
                }
            )
    return sorted(found, key=lambda each: (each["since"], each["title"]))


def _placement(problem: Problem, lesson: Lesson) -> Placement:
    calendar = problem.calendar
    slot = sum(calendar.minute(each) < lesson.begins for each in range(calendar.slots_per_day))
    return Placement(lesson.meeting, lesson.day, lesson.begins, slot, lesson.slots, lesson.room)


def _move_in_draft(workspace: Workspace, label: str, moves: list[tuple[Lesson, Lesson]]) -> None:
    """Or else the next publication would make the change again, from today."""
    session = workspace.session()
    placements = list(session.draft.blocks)
    for old, new in moves:
        was = _placement(session.problem, old).block_in(session.problem)
        for each in only_blocks(tuple(placements)):
            if was and each.block_in(session.problem) == was:
                placements[placements.index(each)] = _placement(session.problem, new)
                break
    session.take_timetable(label, tuple(placements))


def _set_withdrawn(workspace: Workspace, withdrawn: frozenset[Named], label: str) -> None:
    succession = publication_of(workspace).succession
    earlier = succession.orders.withdrawn
    if not withdrawn - earlier <= _open_changes(succession).keys():
        raise Refusal("That change can no longer be withdrawn.")
    moves = []
    for timeline in succession.before.timelines:
        old, new = (succession.without(timeline, each).given for each in (earlier, withdrawn))
        if (old.place, old.slots) != (new.place, new.slots):
            moves.append((old, new))
    _move_in_draft(workspace, label, moves)
    write_json(
        workspace.folder.hidden(WITHDRAWALS), [_last_published(workspace), sorted(withdrawn)]
    )


def withdraw(workspace: Workspace, changes: list[Named]) -> dict[str, str]:
    """Like any other change, it counts once it is published."""
    _set_withdrawn(workspace, _withdrawn(workspace) | set(changes), "Withdrew a change")
    return {"message": "Publish now, to tell people that it is withdrawn."}


def keep(workspace: Workspace, changes: list[Named]) -> dict[str, str]:
    _set_withdrawn(workspace, _withdrawn(workspace) - set(changes), "Kept a change after all")
    return {"message": "The change stays."}
