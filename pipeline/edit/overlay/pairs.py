"""Which of a project's meetings stand for which of a plan's.

A timetable often has several meetings where a plan has one: for each section, or kind of room.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from statistics import mean, mode

from pipeline.edit.overlay.names import Names, people_of, without_kind
from pipeline.read.listing.plan.students import UNNAMED
from pipeline.read.listing.plan.vocabulary import LECTURE, kinds_of
from stages.problem import Meeting


@dataclass
class Pair:
    planned: list[Meeting]  # with the project's names for people and groups; of the same hours
    held: list[Meeting]  # none if it is new

    @property
    def first(self) -> Meeting:
        return self.planned[0]

    @property
    def hours(self) -> int:
        return sum(self.first.blocks)

    @property
    def size(self) -> int:
        return sum(each.size for each in self.planned)

    @property
    def groups(self) -> list[str]:
        return groups_of(self.planned)


def groups_of(meetings: list[Meeting]) -> list[str]:
    return list(dict.fromkeys(id for each in meetings for id in each.groups))


def all_people_of(meetings: list[Meeting]) -> list[str]:
    return list(dict.fromkeys(id for each in meetings for id in people_of(each)))


def _in_our_names(meeting: Meeting, names: Names) -> Meeting:
    def ours(role: str, ids: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(own for id in ids for own in names.ours(role, id)))

    return replace(
        meeting,
        lecturers=ours("lecturer", meeting.lecturers),
        one_of=tuple(ours("lecturer", some) for some in meeting.one_of),
        groups=tuple(id for id in ours("group", meeting.groups) if id != UNNAMED),
    )


class Pairing:
    def __init__(self, names: Names) -> None:
        self.names = names
        held = names.project.meetings
        self.covered = names.taken("group")  # the groups that the plan speaks of
        self.kinds = self._kinds([*held, *names.plan.meetings])
        self.is_typed = len({self.kind_of(each) for each in held}) > 1
        self.planned = [_in_our_names(each, names) for each in names.plan.meetings]
        self.of_course: dict[str, list[Meeting]] = defaultdict(list)  # by the project's name
        for meeting in self.planned:
            for course in names.matches["course", meeting.course].ours:
                self.of_course[course].append(meeting)
        self.held_kinds: dict[str, set[str]] = defaultdict(set)  # by the plan's name
        for meeting in held:
            for planned in self._within_reach(meeting):
                self.held_kinds[planned.course].add(self.kind_of(meeting))
        self.pairs = {each.id: Pair([each], []) for each in self.planned}
        self.unpaired: list[Meeting] = []
        for meeting in held:
            self._place(meeting)

    @staticmethod
    def _kinds(meetings: list[Meeting]) -> dict[str, str]:
        """P and V are a lecture and a tutorial in one country, and a lab and a lecture in the
        next. So the type that is most like a lecture is read first.
        """
        counts_as = {each.type: each.counts_as for each in meetings if each.counts_as}

        def crowd(type: str) -> tuple[bool, float, float]:
            own = [each for each in meetings if each.type == type]
            groups, size = mean(len(e.groups) for e in own), mean(e.size for e in own)
            return counts_as.get(type) == LECTURE, groups, size

        types = sorted(dict.fromkeys(each.type for each in meetings), key=crowd, reverse=True)
        found = zip(types, kinds_of(types), strict=True)
        return {type: kind or counts_as.get(type, "") for type, kind in found}

    def kind_of(self, meeting: Meeting) -> str:
        """Empty if its type is a word that is not known."""
        return without_kind(meeting.course)[1] or self.kinds[meeting.type]

    def _within_reach(self, held: Meeting) -> list[Meeting]:
        """A course of the same name may be another programme's."""
        planned = self.of_course[held.course or held.id]
        sharing = [each for each in planned if set(each.groups) & set(held.groups)]
        if sharing or not held.groups:
            return sharing or planned
        if self.covered.issuperset(held.groups):  # it has gone to another group
            return planned
        return [each for each in planned if not each.groups]

    def _of_its_kind(self, held: Meeting, planned: list[Meeting]) -> list[Meeting]:
        kind = self.kind_of(held) if self.is_typed else ""
        same = [each for each in planned if kind and self.kind_of(each) == kind]
        if same := same or [each for each in planned if self.is_typed and each.type == held.type]:
            return same
        if kind == LECTURE:
            return []
        if kind:  # one office's tutorial is another's seminar
            planned = [each for each in planned if self.kind_of(each) != LECTURE]
        if self.is_typed:
            planned = [e for e in planned if self.kind_of(e) not in self.held_kinds[e.course]]

        def likeness(each: Meeting) -> tuple[bool, bool, bool, bool]:
            has_its_people = not set(people_of(each)).isdisjoint(people_of(held))
            is_as_long = sum(each.blocks) == sum(held.blocks)
            is_free = not self.pairs[each.id].held
            return has_its_people, is_as_long, set(each.groups) == set(held.groups), is_free

        best = max(planned, key=likeness, default=None)
        return [each for each in planned if best and each.type == best.type]

    def _place(self, held: Meeting) -> None:
        fitting = self._of_its_kind(held, self._within_reach(held))
        if not fitting:
            self.unpaired.append(held)
            return
        pair = self.pairs[fitting[0].id]
        pair.held.append(held)
        for other in (self.pairs[each.id] for each in fitting[1:]):
            # Groups that had this class together go on so, as long as their hours are the same.
            if other is not pair and other.hours == pair.hours:
                pair.planned += other.planned
                pair.held += other.held
                self.pairs |= {each.id: pair for each in other.planned}

    def is_of_another_kind(self, held: Meeting) -> bool:
        """Whether its course stays, and its type is one that plans have no word for."""
        return not self.kind_of(held) and bool(self._within_reach(held))

    def all_pairs(self) -> list[Pair]:
        return [pair for id, pair in self.pairs.items() if pair.first.id == id]

    def our_type(self, planned: Meeting) -> str:
        """The project's own word for it."""
        held = [each.type for each in self.names.project.meetings]
        own = [type for type in held if self.kinds[type] == self.kinds[planned.type] != ""]
        return mode(own) if own else planned.type
