"""Students who are put into sections and subgroups. Either is called a place here."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from stages.problem.rows import Group, Meeting, Picks, Student

REMEMBERED = 50_000  # students with their sections


class Places:
    def __init__(
        self,
        meetings: Sequence[Meeting],
        groups: Sequence[Group],
        sections_with: Iterable[tuple[str, str]],
    ) -> None:
        self.sections: dict[str, list[str]] = defaultdict(list)  # by the meeting they were cut from
        self.subgroups: dict[str, list[str]] = defaultdict(list)  # likewise
        self.limits: dict[tuple[str, str], int] = {}  # by role and id
        self.whole: dict[str, str] = {}  # of each section
        self.meetings_of: dict[str, list[str]] = defaultdict(list)  # by group
        for meeting in meetings:
            for id in meeting.groups:
                self.meetings_of[id].append(meeting.id)
            if meeting.limit is not None:
                self.whole[meeting.id] = meeting.section_of or meeting.id
                self.sections[self.whole[meeting.id]].append(meeting.id)
                self.limits["meeting", meeting.id] = meeting.limit
        for group in groups:
            if group.part_of:
                self.subgroups[group.part_of].append(group.id)
                if group.size:  # or else nobody has said how many it holds
                    self.limits["group", group.id] = group.size
        self.are_subgroups = {group.id for group in groups if group.part_of}
        self.partners: dict[str, list[str]] = defaultdict(list)  # by `sections_with`, both ways
        for one, other in sections_with:
            self.partners[one].append(other)
            self.partners[other].append(one)

    def wanted(self, student: Student) -> list[str]:
        """The meetings in sections that a student takes."""
        return list(self.sections_of(student, ()))

    def tied(self, wanted: Iterable[str]) -> list[tuple[str, ...]]:
        """A student's meetings in sections, in sets in which they get one number.

        A pair binds only a student of both, so a meeting that they do not take ties nothing.
        """
        if not self.partners:
            return [(id,) for id in wanted]
        sets = {id: {id} for id in wanted}
        for id in sets:
            for other in sets.keys() & self.partners.get(id, ()):
                both = sets[id] | sets[other]
                sets.update(dict.fromkeys(both, both))
        return list(dict.fromkeys(tuple(sorted(own)) for own in sets.values()))

    def sections_of(self, student: Student, given: Iterable[str]) -> Mapping[str, Sequence[str]]:
        """For each of those, the sections that they are pinned to or have been given."""
        return _sections_of(self, student.picks, tuple(given))

    def groups_of(self, student: Student, given: Iterable[str]) -> list[str]:
        if student.group in self.subgroups:
            return [id for id in dict.fromkeys(given) if id in self.subgroups[student.group]]
        return [student.group] if student.group else []

    def had(self, student: Student, given: Sequence[str]) -> list[str]:
        """The student's subgroup and sections, given or pinned."""
        subgroups = [id for id in self.groups_of(student, given) if id in self.are_subgroups]
        return subgroups + [id for own in self.sections_of(student, given).values() for id in own]

    def key_of(self, place: str) -> tuple[str, str]:
        """Its role and id, by which limits and fills are kept."""
        return "group" if place in self.are_subgroups else "meeting", place

    def is_full(self, place: str, fill: Mapping[tuple[str, str], int]) -> bool:
        key = self.key_of(place)
        return key in self.limits and fill[key] >= self.limits[key]

    def is_for(self, student: Student, place: str) -> bool:
        """Whether it is one of the places that the student may get."""
        if self.whole.get(place) in self.sections_of(student, ()):
            return True
        return place == student.group or place in self.subgroups.get(student.group, ())

    def attended(self, student: Student, given: Sequence[str]) -> tuple[str, ...]:
        """All of a student's meetings."""
        return _attended(self, student, tuple(given))

    def lacks_a_subgroup(self, student: Student, given: Sequence[str]) -> bool:
        return student.group in self.subgroups and not self.groups_of(student, given)

    def lacking(self, student: Student, given: Sequence[str]) -> list[tuple[str, str]]:
        """The role and id of each group and meeting in which the student is not yet placed."""
        group = [("group", student.group)] if self.lacks_a_subgroup(student, given) else []
        sections = self.sections_of(student, given)
        return group + [("meeting", id) for id, own in sections.items() if not own]

    def sure_to_attend(self, student: Student, given: Sequence[str]) -> set[str]:
        """Their meetings, and while they have no subgroup, those that every subgroup has."""
        ids = set(self.attended(student, given))
        if self.lacks_a_subgroup(student, given):
            parts = self.subgroups[student.group]
            ids |= set.intersection(*(set(self.meetings_of.get(id, ())) for id in parts))
        return ids

    def to_keep(self, student: Student, old: Mapping[str, Sequence[str]]) -> set[str]:
        """A student's old places, less those of a meeting or a group that they have left."""
        return {place for place in old.get(student.id, ()) if self.is_for(student, place)}

    def changed(
        self,
        students: Iterable[Student],
        old: Mapping[str, Sequence[str]],
        new: Mapping[str, Sequence[str]],
    ) -> int:
        """The students who have lost a place that they had."""
        return sum(
            not self.to_keep(each, old) <= set(self.had(each, new.get(each.id, ())))
            for each in students
            if old.get(each.id) != new.get(each.id)
        )

    def enrolments(
        self, students: Iterable[Student], sections: Mapping[str, tuple[str, ...]]
    ) -> tuple[Picks, ...]:
        alike = Counter(self.attended(each, sections.get(each.id, ())) for each in students)
        return tuple(Picks(*entry) for entry in sorted(alike.items()))


# A command asks these two about every student many times: to check, to price and to write.
@lru_cache(maxsize=REMEMBERED)
def _sections_of(
    places: Places, picks: tuple[str, ...], given: tuple[str, ...]
) -> dict[str, tuple[str, ...]]:
    wholes = (places.whole.get(id, id) for id in picks)
    found: dict[str, tuple[str, ...]] = {id: () for id in wholes if id in places.sections}
    for id in dict.fromkeys(picks + given):
        if (whole := places.whole.get(id, "")) in found:
            found[whole] += (id,)
    return found


@lru_cache(maxsize=REMEMBERED)
def _attended(places: Places, student: Student, given: tuple[str, ...]) -> tuple[str, ...]:
    ids = {id for id in student.picks if id not in places.sections}
    ids.update(*places.sections_of(student, given).values())
    for group in places.groups_of(student, given):
        ids.update(places.meetings_of.get(group, ()))
    return tuple(sorted(ids))
