"""Reading and writing a solution in the competition's format."""

from collections import defaultdict
from pathlib import Path
from xml.sax.saxutils import quoteattr

from pipeline.itc19.elements import PARTS, Elements, as_digits, id_in, mask, number
from pipeline.read.xml import Attributes
from stages.itc19.instance import NO_ROOM, Instance, Placement, Schedule
from stages.messages import Message, Place

UNKNOWN_ROOM = -2


class _Reader(Elements):
    """What the instance has no place for makes a solution invalid, and not unreadable."""

    def __init__(self, path: Path, instance: Instance) -> None:
        super().__init__(path)
        self.instance = instance
        self.classes = {each.id: at for at, each in enumerate(instance.classes)}
        self.rooms = {each.id: at for at, each in enumerate(instance.rooms)}
        self.students = {each.id: at for at, each in enumerate(instance.students)}
        self.placements: dict[int, Placement | None] = {}
        self.attended: list[set[int]] = [set() for _ in instance.students]
        self.misfits: list[Message] = []
        self.current: int | None = None
        self.has_a_solution = False

    def _misfit(self, message: Message) -> None:
        self.misfits.append(message.at(Place(line=self.line)))

    def on_solution(self, attributes: Attributes) -> None:
        self.has_a_solution = True
        if (name := attributes.get("name")) != self.instance.name:
            names = {"theirs": repr(name), "ours": repr(self.instance.name)}
            self._misfit(Message("the solution is for {theirs}, not for {ours}", **names))

    def _placement(self, each: int, attributes: Attributes) -> Placement | None:
        if not attributes.keys() >= {"days", "weeks", "start"}:
            return None
        days = mask(attributes, "days", self.instance.days)
        weeks = mask(attributes, "weeks", self.instance.weeks)
        wanted = days, weeks, number(attributes, "start")
        room = NO_ROOM
        if "room" in attributes:
            room = self.rooms.get(id_in(attributes, "room"), UNKNOWN_ROOM)
        times = (time for time in self.instance.classes[each].times if time[:3] == wanted)
        return next((Placement(time, room) for time in times), None)

    def on_class(self, attributes: Attributes) -> None:
        self.current = self.classes.get(id := id_in(attributes))
        if self.current is None:
            self._misfit(Message("class {id} does not exist", id=id))
        elif self.current in self.placements:
            self._misfit(Message("class {id} is listed twice", id=id))
            self.current = None
        else:
            self.placements[self.current] = self._placement(self.current, attributes)

    def on_student(self, attributes: Attributes) -> None:
        student = self.students.get(id := id_in(attributes))
        if student is None:
            self._misfit(Message("student {id} does not exist", id=id))
        elif self.current in self.attended[student]:
            self._misfit(Message("student {id} is listed twice in one class", id=id))
        elif self.current is not None:
            self.attended[student].add(self.current)


def read_solution(path: Path, instance: Instance) -> Schedule:
    """It may also stand inside its problem."""
    own = _Reader(path, instance)
    own.read(
        {
            ("", "solution"): own.on_solution,
            ("", "problem"): None,
            ("problem", "solution"): own.on_solution,
            ("solution", "class"): own.on_class,
            ("class", "student"): own.on_student,
        },
        passed_by={("problem", name) for name in PARTS},
    )
    if not own.has_a_solution:
        raise own.refuse(Message("the problem has no <{tag}>", tag="solution"), 1)
    placements = tuple(map(own.placements.get, range(len(instance.classes))))
    attended = tuple(tuple(sorted(each)) for each in own.attended)
    return Schedule(placements, attended, tuple(own.misfits))


def solution_xml(instance: Instance, schedule: Schedule, seconds: float, cores: int) -> bytes:
    students = defaultdict(list)
    for student, classes in zip(instance.students, schedule.attended, strict=True):
        for each in classes:
            students[each].append(f'    <student id="{student.id}"/>')
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<solution name={quoteattr(instance.name)} runtime="{seconds:.1f}" cores="{cores}"'
        ' technique="Simulated annealing and SCIP" author="Urnik" institution="" country="">',
    ]
    for at, (own, placement) in enumerate(zip(instance.classes, schedule.placements, strict=True)):
        assert placement
        time, room = placement
        days = as_digits(time.days, instance.days)
        weeks = as_digits(time.weeks, instance.weeks)
        where = "" if room == NO_ROOM else f' room="{instance.rooms[room].id}"'
        start = f'  <class id="{own.id}" days="{days}" start="{time.start}" weeks="{weeks}"{where}>'
        lines += [start, *students[at], "  </class>"]
    return "\n".join([*lines, "</solution>", ""]).encode()
