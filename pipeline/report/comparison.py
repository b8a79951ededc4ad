"""Two timetables side by side, under the same tables."""

from collections import Counter
from typing import Any

from pipeline.language import ENGLISH
from pipeline.record.lessons import (
    ChangeRow,
    Pair,
    change_row,
    lessons_by_meeting,
    lessons_of,
    paired,
)
from pipeline.report.days_compared import DaysCompared, person_named, plural
from pipeline.report.days_in_words import SIDES, in_words
from pipeline.report.page import page
from pipeline.report.section_changes import moves_of_students
from stages.checker import Verdict, check
from stages.checker.judgement import breaches, measures
from stages.messages import Message, counted, listed
from stages.problem import Meeting, Problem, people
from stages.support.changes import by_meeting
from stages.timetable import Block, Timetable, as_chosen, missing_blocks
from stages.told import Lesson

Costs = Counter[tuple[str, str]]  # by role and id


def _by_person(problem: Problem, verdict: Verdict) -> Costs:
    """A meeting's cost falls on all its people. That it has moved makes nobody's week worse."""
    costs: Costs = Counter()
    for charge in verdict.charges:
        if charge.role in ("lecturer", "group"):
            costs[charge.role, charge.id] += charge.cost
        elif charge.role == "meeting" and charge.term != "moves" and charge.id in problem.meeting:
            costs.update(dict.fromkeys(people(problem.meeting[charge.id]), charge.cost))
    return costs


def _lessons(problem: Problem, timetable: Timetable) -> list[Lesson]:
    """As today's tables describe them. Where those have lost a meeting, a block or what was
    chosen, the timetable's file describes that meeting.
    """
    lessons, choices = lessons_by_meeting(lessons_of(problem, timetable)), timetable.choices
    for id, in_file in lessons_by_meeting(timetable.listed).items():
        meeting = problem.meeting.get(id)
        if (
            not meeting
            or len(in_file) > len(lessons[id])
            or (meeting.one_of and choices.lecturers.get(id) not in meeting.teams())
            or (meeting.week_choices and choices.weeks.get(id) not in meeting.week_choices)
        ):
            lessons[id] = in_file
    return [lesson for own in lessons.values() for lesson in own]


def _lengths(pair: Pair) -> ChangeRow:
    """Filled where they differ, like the other details."""
    _, old, new = pair
    if not old or not new or old.slots == new.slots:
        return {"from_length": "", "to_length": ""}
    was, now = (str(counted(lesson.slots, "slot")) for lesson in (old, new))
    return {"from_length": was, "to_length": now}


def differences(problem: Problem, first: Timetable, second: Timetable) -> list[ChangeRow]:
    """The rows of changes.csv, each with its meeting's type and any change of length."""
    before, after = _lessons(problem, first), _lessons(problem, second)
    types = {lesson.meeting: lesson.type for lesson in (*before, *after)}
    return [
        row | {"type": types[row["meeting"]]} | _lengths(pair)
        for pair in paired(problem, before, after)
        if (row := change_row(pair))
    ]


def _side(problem: Problem, timetable: Timetable, verdict: Verdict) -> dict[str, Any]:
    return {
        "valid": verdict.valid,
        "cost": verdict.cost,
        "costs": verdict.costs,
        "measures": measures(problem, timetable),
        "unplaced": len(missing_blocks(problem, timetable)),
        "distinct_weeks": len(as_chosen(problem, timetable).distinct_weeks),
    }


def _better_and_worse(
    problem: Problem, old: Costs, new: Costs, harder: list[dict[str, Any]]
) -> dict[str, list[dict[str, Any]]]:
    """A lower cost does not make up for a harder day."""
    have_it_harder = {(person["role"], person["id"]) for person in harder}
    persons: dict[str, list[dict[str, Any]]] = {"better": [], "worse": []}
    for who in sorted(old.keys() | new.keys(), key=lambda who: (-abs(new[who] - old[who]), who)):
        person = person_named(problem, *who) | {"first": old[who], "second": new[who]}
        if new[who] > old[who]:
            persons["worse"].append(person)
        elif new[who] < old[who] and who not in have_it_harder:
            persons["better"].append(person)
    return persons


def _wishes(problem: Problem, verdicts: list[Verdict]) -> list[dict[str, Any]]:
    """What each soft row of the rules costs on either side, the dearest first."""
    found: dict[tuple[str, str], dict[str, Any]] = {}
    for side, verdict in zip(SIDES, verdicts, strict=True):
        for row in breaches(problem, verdict.charges):
            about = {key: row[key] for key in ("rule", "place", "text")} | dict.fromkeys(SIDES, 0)
            found.setdefault((row["place"], row["text"]), about)[side] += row["cost"]
    return sorted(found.values(), key=lambda wish: -max(wish[side] for side in SIDES))


def _change_of_rooms(meeting: Meeting, had: list[Block], has: list[Block]) -> Message:
    was, now = (listed(sorted({block.room for block in own} - {""})) for own in (had, has))
    name = Message(
        "{course} ({type}, {id})", course=meeting.course, type=meeting.type, id=meeting.id
    )
    key = "{meeting} was in {was}, and is now in {now}."
    return Message(key, meeting=name if meeting.course else meeting.id, was=was, now=now)


def in_another_kind_of_room(
    problem: Problem, first: Timetable, second: Timetable
) -> list[dict[str, Any]]:
    """A meeting's blocks stand in for each other. One without a known room is in no other kind."""
    from stages.learning.rooms import kinds_of_room  # slow to import

    kind_of = kinds_of_room(problem, first)

    def kinds(blocks: list[Block]) -> Counter[str]:
        return Counter(kind_of[block.room] for block in blocks if block.room in kind_of)

    had, has = by_meeting(first), by_meeting(second)
    found = []
    for id in sorted(had.keys() & has.keys()):
        old, new = kinds(had[id]), kinds(has[id])
        if blocks := min((old - new).total(), (new - old).total()):
            text = _change_of_rooms(problem.meeting.get(id, Meeting(id, ())), had[id], has[id])
            found.append({"meeting": id, "blocks": blocks, "text": str(text)})
    return found


def comparison(
    problem: Problem, timetables: tuple[Timetable, Timetable], names: tuple[str, str]
) -> dict[str, Any]:
    days = DaysCompared(problem, *(_lessons(problem, timetable) for timetable in timetables))
    compared: dict[str, Any] = {}
    costs, verdicts = [], [check(problem, timetable) for timetable in timetables]
    for key, name, timetable, verdict in zip(SIDES, names, timetables, verdicts, strict=True):
        compared[key] = {"name": name} | _side(problem, timetable, verdict) | days.figures(key)
        costs.append(_by_person(as_chosen(problem, timetable), verdict))
    harder, moves = days.harder(), moves_of_students(problem, *timetables)
    other_rooms = in_another_kind_of_room(problem, *timetables)
    return compared | {
        "changes": differences(problem, *timetables),
        "students_changed": sum(move.is_a_change for move in moves),
        **_better_and_worse(problem, costs[0], costs[1], harder),
        "harder": harder,
        "lesser_changes": days.lesser_changes(),
        "wishes": _wishes(problem, verdicts),
        "usual": {plural(role): usual for role, usual in days.usual.items()},
        "unit": days.unit._asdict(),
        "other_kind_of_room": sum(each["blocks"] for each in other_rooms),
        "other_rooms": other_rooms,
    }


def with_labels(compared: dict[str, Any]) -> dict[str, Any]:
    """As a page needs it."""
    return compared | {"inWords": in_words(compared)}


def comparison_page(name: str, compared: dict[str, Any]) -> bytes:
    about = {"name": name, "language": ENGLISH.for_page()}
    return page(with_labels(compared) | about, script="comparison", styles=("versions",))
