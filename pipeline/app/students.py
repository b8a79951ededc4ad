"""The Students screen: how full the sections are, who has a clash, and moving students."""

from collections.abc import Sequence
from typing import Any

from pipeline.app import Routes, doubts
from pipeline.app.coming import planned_publication
from pipeline.edit.commands import carry_out, rearranging
from pipeline.edit.seating import Seating, Seats
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from pipeline.read.crowded import crowded_rooms
from pipeline.read.values import loose_key
from pipeline.storage.students import SECTIONS_FILE
from pipeline.write.files import student_files
from pipeline.write.output import CLASS_LISTS
from stages.checker.students import fills
from stages.messages import NOTHING, Message, Named, listed
from stages.problem import Student
from stages.problem.students import Places

MOST_LISTED = 200
MOST_NAMED = 20


def _student(working: Working, id: str) -> Student:
    if not (found := [each for each in working.problem.students if each.id == id]):
        raise Refusal(Message("There is no such student."))
    return found[0]


def _called(student: Student) -> str:
    return f"{student.id} ({student.name})" if student.name else student.id


def _lacks(places: Places, student: Student, given: Sequence[str]) -> Message:
    lacks = (
        Message(
            "a subgroup of {id}" if role == "group" else "a section of {id}", id=Named(role, id)
        )
        for role, id in places.lacking(student, given)
    )
    return listed(lacks)


def not_yet_placed(working: Working) -> dict[str, Any] | None:
    """How many students lack a section or a subgroup, and a line for each of the first."""
    places, given = working.problem.places, working.timetable.choices.sections
    lines = [
        Message("{student} needs {lacks}", student=_called(student), lacks=lacks)
        for student in working.problem.students
        if (lacks := _lacks(places, student, given.get(student.id, ())))
    ]
    return {"count": len(lines), "lines": lines[:MOST_NAMED]} if lines else None


def crowded(working: Working) -> list[Message]:
    """The doubts about rooms that do not seat all of a meeting's students."""
    doubts = crowded_rooms(working.problem, working.project.naming, working.timetable)
    return [doubt.message for doubt in doubts]


def _seating(working: Working) -> Seating:
    return Seating(working.problem, working.timetable)


def show(workspace: Workspace, search: str = "") -> dict[str, Any]:
    """It lists those who match the search, or else those with a clash or without a section."""
    working = workspace.working()
    problem, seating = working.problem, _seating(working)
    has_dates = problem.term and problem.students and working.timetable
    publication = planned_publication(workspace) if has_dates else None
    rows, troubled, key = [], 0, loose_key(search)
    for student in problem.students:
        given = seating.given(student)
        weekly = seating.clashes_in_words({student: given})
        dated = publication.overlaps[student.id] if publication else []
        trouble: Message | str = "; ".join(filter(None, [weekly, *dated]))
        if lacks := _lacks(problem.places, student, given):
            trouble = Message("not yet placed: needs {lacks}", lacks=lacks)
        troubled += bool(trouble)
        is_found = key and key in loose_key(f"{student.id} {student.name}")
        if is_found or (trouble and not key):
            rows.append((student.id, student.name, ", ".join(seating.had(student)), trouble))
    return {
        "isSolved": bool(working.timetable),
        "count": len(problem.students),
        "troubled": troubled,
        "found": len(rows),
        "listed": rows[:MOST_LISTED],
        "fills": fills(problem),
        "notYetPlaced": not_yet_placed(working),
        "crowded": crowded(working),
        "overfull": doubts.overfull(publication) if publication else [],
    }


def _obstacle(seating: Seating, seats: Seats) -> Message:
    if seating.breaks_a_pin(seats):
        return Message("pinned elsewhere")
    return Message("full") if seating.overfills(seats) else NOTHING


def _price(seating: Seating, seats: Seats) -> dict[str, Any]:
    return {"change": seating.cost_change(seats), "clashes": seating.clashes_in_words(seats)}


def options(workspace: Workspace, student: str) -> list[dict[str, Any]]:
    """For each of the student's menus, what each place would cost, and why it may not be taken.

    A place that is full comes with the students who could swap, the cheapest first.
    """
    working = workspace.working()
    who, seating = _student(working, student), _seating(working)

    def option(place: str) -> dict[str, Any]:
        seats = seating.moving(who, place)
        swaps = [
            {"partner": other.id, "called": _called(other), **_price(seating, both)}
            for other, both in (seating.swaps(who, place) if seating.overfills(seats) else ())
        ]
        return {
            "place": place,
            "isOwn": place in seating.had(who),
            "obstacle": _obstacle(seating, seats),
            "swaps": sorted(swaps, key=lambda swap: swap["change"]),
            **_price(seating, seats),
        }

    return [
        {"name": Named(*whole), "options": list(map(option, places))}
        for whole, places in seating.menus(who).items()
    ]


def _reseat(workspace: Workspace, seating: Seating, seats: Seats, label: Message) -> Message:
    """Returns a sentence on the clashes that come of it, if any do."""
    carry_out(workspace, rearranging(label, workspace.working(), seating.timetable_with(seats)))
    clashes = seating.clashes_in_words(seats)
    return Message(" These clash for them: {clashes}.", clashes=clashes) if clashes else NOTHING


def move(workspace: Workspace, student: str, place: str) -> dict[str, Message]:
    working = workspace.working()
    who, seating = _student(working, student), _seating(working)
    if not any(place in own for own in seating.menus(who).values()):
        raise Refusal(Message("{place} is not for this student.", place=place))
    seats = seating.moving(who, place)
    if obstacle := _obstacle(seating, seats):
        raise Refusal(Message("{place} is {obstacle}.", place=place, obstacle=obstacle))
    clashes = _reseat(workspace, seating, seats, Message("a student to {place}", place=place))
    key = "{student} is now in {place}.{clashes}"
    return {"message": Message(key, student=student, place=place, clashes=clashes)}


def swap(workspace: Workspace, student: str, place: str, partner: str) -> dict[str, Message]:
    """The student takes the partner's seat in this place, and the partner takes theirs."""
    working = workspace.working()
    who, seating = _student(working, student), _seating(working)
    if not (seats := dict(seating.swaps(who, place)).get(_student(working, partner))):
        key = "{student} cannot take the seat of {partner} in {place}, as things stand."
        raise Refusal(Message(key, student=student, partner=partner, place=place))
    clashes = _reseat(workspace, seating, seats, Message("a swap of two students"))
    told = Message(
        "{student} is now in {place}, and {partner} has their old seat.{clashes}",
        student=student,
        place=place,
        partner=partner,
        clashes=clashes,
    )
    return {"message": told}


def _file(
    workspace: Workspace, name: str, links: dict[str, str] | None = None
) -> tuple[str, bytes]:
    working = workspace.working()
    if not working.problem.students:
        raise Refusal(Message("There are no students to list."))
    return name, student_files(working.problem, working.timetable, links)[name]


def sections_file(workspace: Workspace) -> tuple[str, bytes]:
    publication = planned_publication(workspace)
    return _file(workspace, SECTIONS_FILE, publication.links.today)


def class_lists(workspace: Workspace) -> tuple[str, bytes]:
    return _file(workspace, CLASS_LISTS)


ROUTES: Routes = {
    "students": show,
    "students/options": options,
    "students/move": move,
    "students/swap": swap,
}
