"""The next publication, and the changes that are published and still to take effect."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, NamedTuple

from pipeline import api
from pipeline.app import Routes
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.folder import Files, as_json, read_json
from pipeline.edit.stored import Placement, Stored
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from pipeline.record.clock import today
from pipeline.record.differences import weekly_row
from pipeline.record.ledger import Ledger
from pipeline.record.notices import date_in_words
from pipeline.record.timeline import Change, Timeline, at, differing
from pipeline.report.publish import Publication
from pipeline.report.succession import Orders, Succession
from pipeline.write.output import TIMETABLE
from stages import messages
from stages.dated.lessons import FormerPlace
from stages.messages import Message
from stages.problem import Problem
from stages.told import Lesson

WITHDRAWALS = "withdrawn.json"
CHOSEN_DATE = "since.json"
Named = tuple[str, float]  # a change, by its block's key and the time when it was published


class Withdrawals(NamedTuple):
    """What is withdrawn, and not yet published."""

    after: float = 0.0  # the time of the last publication; any later one ends them
    changes: frozenset[Named] = frozenset()


class ChosenDate(NamedTuple):
    after: float = 0.0  # as above
    since: date | None = None


def last_published(workspace: Workspace) -> float:
    last = Ledger(workspace.out).last
    return last.made if last else 0.0


def _withdrawn(workspace: Workspace) -> frozenset[Named]:
    after, changes = read_json(workspace.folder.hidden(WITHDRAWALS), Withdrawals, Withdrawals())
    return changes if changes and after == last_published(workspace) else frozenset()


def chosen_date(workspace: Workspace) -> date | None:
    """The later date from which the next publication's weekly changes are to hold, if any."""
    after, day = read_json(workspace.folder.hidden(CHOSEN_DATE), ChosenDate, ChosenDate())
    term = workspace.working().problem.term
    if not day or not term or after != last_published(workspace):
        return None
    return day if today(term) < day and term.first_day <= day <= term.last_day else None


def choose_date(workspace: Workspace, since: date) -> None:
    """Every screen goes by it, until the changes are published."""
    files: Files = {
        workspace.folder.hidden(CHOSEN_DATE): as_json([last_published(workspace), since])
    }
    carry_out(workspace, Command(Message("the date of the changes"), files=files))


def _former_places(workspace: Workspace) -> Iterator[FormerPlace]:
    """An exception may have been made for a block that has moved again before any publication."""
    problem, draft = workspace.working().problem, workspace.draft
    term, days = problem.term, problem.calendar.days
    if term and problem.exceptions:
        gone = (each for step in (*draft.done, *draft.undone) for each in step.gone.placements)
        for each in (each for each in gone if each.day in days):
            weekday = term.weekdays[days.index(each.day)]
            yield FormerPlace(each.meeting, weekday, each.minute, each.length)


def publication_of(
    workspace: Workspace, since: date | None = None, corrects: date | None = None
) -> Publication:
    """The working timetable, as the successor of all that the app or a command has published."""
    working = workspace.working()
    for day in (since, corrects):
        api.check_since(working.project, day)
    timetable = replace(working.timetable, file=workspace.out / TIMETABLE, since=since)
    formerly = frozenset(_former_places(workspace))
    orders = Orders(workspace.public, _withdrawn(workspace), corrects, formerly)
    while True:
        publication = Publication(working.project, timetable, workspace.out, orders=orders)
        # A change that has come back into the tables since it was withdrawn keeps its date.
        if not (made_again := _made_again(publication.succession, orders.withdrawn)):
            return publication
        orders = orders._replace(withdrawn=orders.withdrawn.difference(made_again))


def planned_publication(workspace: Workspace) -> Publication:
    """With its weekly changes from the date that was chosen for them."""
    return publication_of(workspace, chosen_date(workspace))


def _of_the_tables(wanted: Lesson, change: Change, left: Lesson) -> bool:
    """Whether the tables have some of a change, without which the block is as `left`.

    Withdrawing moves a block back, but changes no table.
    """
    if wanted.is_taught != left.is_taught:
        return "taught" in change.facets and wanted.is_taught == change.lesson.is_taught
    facets = set(change.facets) & set(differing(left, wanted)) - {"place"}
    has_its_length = left.slots != wanted.slots == change.lesson.slots
    return wanted.is_taught and (
        has_its_length or bool(facets - {*differing(wanted, change.lesson)})
    )


def _made_again(succession: Succession, withdrawn: frozenset[Named]) -> dict[Named, Message]:
    """Those that the next publication would make anew, and sooner. Each with what to do first."""
    keys, found = {key for key, _ in withdrawn}, {}
    wanted = {each.key: each.given for each in succession.record.timelines if each.key in keys}
    for timeline in (each for each in succession.before.timelines if each.key in keys):
        left = succession.without(timeline, withdrawn).given
        for change in timeline.in_force:
            name = timeline.key, change.made
            if name in withdrawn and _of_the_tables(wanted[timeline.key], change, left):
                found[name] = _what_to_put_back(wanted[timeline.key], left)
    return found


def _what_to_put_back(wanted: Lesson, left: Lesson) -> Message:
    meeting = messages.Named("meeting", wanted.meeting)
    if not wanted.is_taught:
        return Message(
            "To withdraw this, first put this block of {meeting} back under Data, with any"
            " enrolments, and give it its place in the timetable.",
            meeting=meeting,
        )
    if not left.is_taught:
        return Message(
            "To withdraw this, first take this block of {meeting} out under Data.", meeting=meeting
        )
    return Message(
        "To withdraw this, first change {meeting} back under Data, or under Adjust if it was"
        " chosen there or by the solver.",
        meeting=meeting,
    )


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
    for name, (timeline, change) in _open_changes(succession).items():
        steps = timeline.steps()
        old, new = at(steps, change.since - timedelta(minutes=1)), at(steps, change.since)
        if row := weekly_row(old, new):
            found.append(
                {
                    "name": name,
                    "since": change.since.date(),
                    "date": date_in_words(change.since.date()),
                    "title": succession.wording.title(row),
                    "lines": succession.wording.lines(row),
                    "isWithdrawn": name in withdrawn,
                    "obstacle": _made_again(succession, withdrawn | {name}).get(name),
                }
            )
    return sorted(found, key=lambda each: (each["since"], str(each["title"])))


def _placement(problem: Problem, lesson: Lesson) -> Placement:
    calendar = problem.calendar
    slot = sum(calendar.minute(each) < lesson.begins for each in range(calendar.slots_per_day))
    return Placement(lesson.meeting, lesson.day, lesson.begins, slot, lesson.slots, lesson.room)


def _moved(working: Working, moves: list[tuple[Lesson, Lesson]]) -> Stored:
    """The timetable in use follows, or else the next publication would make the change again."""
    problem, (entries, pins) = working.problem, working.draft.timetable
    for old, new in moves:
        was = _placement(problem, old).block_in(problem)
        there = [each for each in Stored(entries).placements if each.block_in(problem) == was]
        if was and there:
            index = entries.index(there[0])
            entries = (*entries[:index], _placement(problem, new), *entries[index + 1 :])
    return Stored(entries, tuple(pin for pin in pins if pin in entries))


def _set_withdrawn(
    workspace: Workspace, succession: Succession, withdrawn: frozenset[Named], label: Message
) -> None:
    earlier = succession.orders.withdrawn
    moves = []
    for timeline in succession.before.timelines:
        old, new = (succession.without(timeline, each).given for each in (earlier, withdrawn))
        if (old.place, old.slots) != (new.place, new.slots):
            moves.append((old, new))
    text = as_json([last_published(workspace), sorted(withdrawn)])
    moved = _moved(workspace.working(), moves)
    carry_out(workspace, Command(label, texts={"withdrawn": text}, timetable=moved))


def withdraw(workspace: Workspace, changes: list[Named]) -> dict[str, Message]:
    """Like any other change, it counts once it is published."""
    succession = publication_of(workspace).succession
    if not set(changes) <= _open_changes(succession).keys():
        raise Refusal(Message("That change can no longer be withdrawn."))
    withdrawn = succession.orders.withdrawn | set(changes)
    obstacles = _made_again(succession, withdrawn)
    if obstacle := next((obstacles[name] for name in changes if name in obstacles), None):
        raise Refusal(obstacle)
    _set_withdrawn(workspace, succession, withdrawn, Message("withdrawing a change"))
    return {"message": Message("Publish now, to tell people that it is withdrawn.")}


def keep(workspace: Workspace, changes: list[Named]) -> dict[str, Message]:
    succession = publication_of(workspace).succession
    withdrawn = succession.orders.withdrawn - set(changes)
    _set_withdrawn(workspace, succession, withdrawn, Message("keeping a change after all"))
    return {"message": Message("The change stays.")}


ROUTES: Routes = {
    "publish/withdraw": withdraw,
    "publish/keep": keep,
}
