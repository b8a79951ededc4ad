"""Moving a student to another section or subgroup by hand, and what that would do."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from stages.checker.choices import fill_of
from stages.checker.students import Clashes
from stages.problem import Problem, Student
from stages.timetable import Timetable

Seats = Mapping[Student, tuple[str, ...]]  # all the places that some students would have


class Seating:
    def __init__(self, settled: Problem, timetable: Timetable) -> None:
        self.problem, self.places, self.timetable = settled, settled.places, timetable
        self.clashes, self.fill = Clashes(settled, timetable), fill_of(settled)

    def given(self, student: Student) -> tuple[str, ...]:
        return self.timetable.choices.sections.get(student.id, ())

    def had(self, student: Student) -> list[str]:
        return self.places.had(student, self.given(student))

    def menus(self, student: Student) -> dict[tuple[str, str], list[str]]:
        """The places of the student's meetings in sections and of their group, by role and id."""
        places = self.places
        menus = {("meeting", id): places.sections[id] for id in places.wanted(student)}
        if student.group in places.subgroups:
            menus["group", student.group] = places.subgroups[student.group]
        return menus

    def moving(self, student: Student, place: str) -> Seats:
        """They take this place instead of its like, and the same number where that is tied."""
        places = self.places
        taken, left = [place], set(places.subgroups.get(student.group, ()))
        if whole := places.whole.get(place):
            tied = next(own for own in places.tied(places.wanted(student)) if whole in own)
            taken = [places.sections[id][places.sections[whole].index(place)] for id in tied]
            left = {id for each in tied for id in places.sections[each]}
        kept = [id for id in self.given(student) if id not in left]
        return {student: tuple(sorted(kept + taken))}

    def swaps(self, student: Student, place: str) -> Iterator[tuple[Student, Seats]]:
        """Each student in this place who could take the one that is left, with both their seats."""
        menu = next((own for own in self.menus(student).values() if place in own), [])
        left = next((id for id in self.had(student) if id in menu and id != place), None)
        for other in self.problem.students:
            if left and place in self.had(other) and self.places.is_for(other, left):
                seats = {**self.moving(student, place), **self.moving(other, left)}
                if not self.breaks_a_pin(seats) and not self.overfills(seats):
                    yield other, seats

    def breaks_a_pin(self, seats: Seats) -> bool:
        sections = (self.places.sections_of(student, own) for student, own in seats.items())
        return any(len(ids) > 1 for own in sections for ids in own.values())

    def overfills(self, seats: Seats) -> bool:
        gains: Counter[tuple[str, str]] = Counter()
        for student, own in seats.items():
            gains.update(map(self.places.key_of, self.places.had(student, own)))
            gains.subtract(map(self.places.key_of, self.had(student)))
        limits = self.places.limits
        return any(self.fill[key] + n > limits[key] for key, n in (+gains).items() if key in limits)

    def _clash_count(self, student: Student, own: tuple[str, ...]) -> int:
        return sum(self.clashes.among(self.places.attended(student, own)).values())

    def cost_change(self, seats: Seats) -> int:
        before = sum(self._clash_count(student, self.given(student)) for student in seats)
        after = sum(self._clash_count(student, own) for student, own in seats.items())
        return self.problem.weights.student_clashes * (after - before)

    def clashes_in_words(self, seats: Seats) -> str:
        weeks = (self.places.attended(student, own) for student, own in seats.items())
        return "; ".join(filter(None, map(self.clashes.in_words, weeks)))

    def timetable_with(self, seats: Seats) -> Timetable:
        choices = self.timetable.choices
        sections = {**choices.sections, **{student.id: own for student, own in seats.items()}}
        return replace(self.timetable, choices=replace(choices, sections=sections))
