"""The Students screen: how full the sections are, who has a clash, and moving one student."""

from collections.abc import Sequence
from typing import Any

from pipeline.app import Routes
from pipeline.edit.commands import carry_out, rearranging
from pipeline.edit.options import with_seat
from pipeline.edit.working import Working
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from pipeline.read.crowded import crowded_rooms
from pipeline.read.values import loose_key
from pipeline.storage.students import SECTIONS_FILE
from pipeline.write.files import student_files
from pipeline.write.output import CLASS_LISTS
from stages.checker.choices import fill_of
from stages.checker.students import Clashes, fills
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


def _menus(working: Working, student: Student) -> dict[str, list[str]]:
    """For each of the student's meetings in sections, and for their group, its places."""
    places = working.problem.places
    menus = {id: places.sections[id] for id in places.wanted(student)}
    if student.group in places.subgroups:
        menus[f"group {student.group}"] = places.subgroups[student.group]
    return menus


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


def show(workspace: Workspace, search: str = "") -> dict[str, Any]:
    """It lists those who match the search, or else those with a clash or without a section."""
    working = workspace.working()
    problem, timetable = working.problem, working.timetable
    places, given = problem.places, timetable.choices.sections
    clashes = Clashes(problem, timetable)
    rows, troubled, key = [], 0, loose_key(search)
    for student in problem.students:
        own = given.get(student.id, ())
        trouble: Message | str = clashes.in_words(places.attended(student, own))
        if len(had := places.had(student, own)) < len(_menus(working, student)):
            trouble = Message("lacks a section")
        troubled += bool(trouble)
        is_found = key and key in loose_key(f"{student.id} {student.name}")
        if is_found or (trouble and not key):
            rows.append((student.id, student.name, ", ".join(had), trouble))
    return {
        "isSolved": bool(timetable),
        "count": len(problem.students),
        "troubled": troubled,
        "found": len(rows),
        "listed": rows[:MOST_LISTED],
        "fills": fills(problem),
    }


def options(workspace: Workspace, student: str) -> list[dict[str, Any]]:
    """For each of the student's menus, what each place would cost, and why it may not be taken."""
    working = workspace.working()
    problem = working.problem
    timetable = working.timetable
    who = _student(working, student)
    places, clashes, fill = problem.places, Clashes(problem, timetable), fill_of(problem)
    given = timetable.choices.sections.get(student, ())
    had = places.had(who, given)

    def cost(own: tuple[str, ...]) -> int:
        return problem.weights.student_clashes * sum(
            clashes.among(places.attended(who, own)).values()
        )

    def option(place: str) -> dict[str, Any]:
        own = with_seat(problem, timetable, who, place).choices.sections[student]
        is_full = any(places.is_full(id, fill) for id in own if id not in had)
        obstacle = Message("full") if is_full else NOTHING
        if any(len(ids) > 1 for ids in places.sections_of(who, own).values()):
            obstacle = Message("pinned elsewhere")
        return {
            "place": place,
            "isOwn": place in had,
            "change": cost(own) - cost(given),
            "clashes": clashes.in_words(places.attended(who, own)),
            "obstacle": obstacle,
        }

    return [
        {"name": name, "options": list(map(option, own))}
        for name, own in _menus(working, who).items()
    ]


def move(workspace: Workspace, student: str, place: str) -> dict[str, Message]:
    offered = [
        each
        for menu in options(workspace, student)
        for each in menu["options"]
        if each["place"] == place
    ]
    if not offered or offered[0]["obstacle"]:
        obstacle = offered[0]["obstacle"] if offered else Message("not for this student")
        raise Refusal(Message("{place} is {obstacle}.", place=place, obstacle=obstacle))
    working = workspace.working()
    moved = with_seat(working.problem, working.timetable, _student(working, student), place)
    carry_out(workspace, rearranging(Message("a student to {place}", place=place), working, moved))
    told = Message("{student} is now in {place}.", student=student, place=place)
    if clashes := offered[0]["clashes"]:
        told = Message("{told} These clash for them: {clashes}.", told=told, clashes=clashes)
    return {"message": told}


def _file(workspace: Workspace, name: str) -> tuple[str, bytes]:
    working = workspace.working()
    if not working.problem.students:
        raise Refusal(Message("There are no students to list."))
    return name, student_files(working.problem, working.timetable)[name]


def sections_file(workspace: Workspace) -> tuple[str, bytes]:
    return _file(workspace, SECTIONS_FILE)


def class_lists(workspace: Workspace) -> tuple[str, bytes]:
    return _file(workspace, CLASS_LISTS)


ROUTES: Routes = {
    "students": show,
    "students/options": options,
    "students/move": move,
}
