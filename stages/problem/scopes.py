"""Which meetings a row of the rules table is about."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from stages.problem.catalogue import CATALOGUE, Entry
from stages.problem.rows import EVERYONE, Group, Lecturer, Meeting, Rule, people


class Scope(NamedTuple):
    """One count that a row asks for."""

    rule: Rule
    meetings: tuple[str, ...]
    # For an ordered rule, the meetings that lead. For one on idle slots, the person's meetings that do not count.
    others: tuple[str, ...] = ()
    person: tuple[str, str] | None = None

    @property
    def entry(self) -> Entry:
        return CATALOGUE[self.rule.name]

    @property
    def everything(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.others + self.meetings)) if self.others else self.meetings

    @property
    def binds(self) -> bool:
        """Whether one block's place bears on another's."""
        return self.entry.shape != "block"

    def among(self, kept: Container[str]) -> "Scope | None":
        """What the scope still asks of these meetings alone, if anything."""
        meetings, others = (tuple(id for id in ids if id in kept) for ids in (self.meetings, self.others))
        if (meetings, others) == (self.meetings, self.others):
            return self
        if self.entry.fragile or not meetings or (self.others and not others):
            return None
        return self._replace(meetings=meetings, others=others)


def _tag_key(tag: str) -> str:
    return " ".join(tag.casefold().split())


class Selector:
    def __init__(self, meetings: Sequence[Meeting], lecturers: Sequence[Lecturer], groups: Sequence[Group]) -> None:
        self.meeting = {meeting.id: meeting for meeting in meetings}
        self.order = {meeting.id: number for number, meeting in enumerate(meetings)}
        self.having: dict[tuple[str, str], list[str]] = defaultdict(list)
        self.persons: dict[tuple[str, str], list[str]] = defaultdict(list)  # whom a name stands for
        for meeting in meetings:
            names = [("meeting", name) for name in (meeting.id, meeting.section_of, EVERYONE) if name]
            tags = [("tag", _tag_key(tag)) for tag in (*meeting.tags, meeting.type, meeting.course) if tag]
            for key in dict.fromkeys([*names, *tags, *people(meeting)]):
                self.having[key].append(meeting.id)
        for role, rows in (("lecturer", lecturers), ("group", groups)):
            for row in rows:
                for name in filter(None, (row.id, getattr(row, "part_of", ""), EVERYONE)):
                    self.persons[role, name].append(row.id)

    def _people(self, role: str, names: Sequence[str]) -> list[tuple[str, str]]:
        return list(dict.fromkeys((role, id) for name in names for id in self.persons.get((role, name), ())))

    def _tagged(self, tag: str) -> set[str]:
        return set(self.having.get(("tag", _tag_key(tag)), ()))

    def _chosen(self, rule: Rule) -> list[list[str]]:
        """The meetings that match the row, by the name that lists them."""
        tests = [self._tagged(rule.tag)] if rule.tag else []
        for role, names in (("lecturer", rule.lecturers), ("group", rule.groups)):
            tests += [{id for person in self._people(role, names) for id in self.having[person]}] if names else []
        if not rule.meetings:
            return [sorted(set.intersection(*tests), key=self.order.__getitem__) if tests else list(self.meeting)]
        listed = (self.having.get(("meeting", name), ()) for name in rule.meetings)
        return [own for ids in listed if (own := [id for id in ids if all(id in test for test in tests)])]

    def _of_people(self, rule: Rule) -> Iterator[Scope]:
        first, _, second = rule.tag.partition(";") if rule.name == "min_gap_after" else ("", "", rule.tag)
        leading, counted = self._tagged(first), self._tagged(second)
        for person in self._people("lecturer", rule.lecturers) + self._people("group", rule.groups):
            own = self.having[person]
            meetings = tuple(id for id in own if not rule.tag or id in counted)
            if first:
                others = tuple(id for id in own if id in leading)
            else:
                others = tuple(
                    id for id in own if rule.tag and id not in counted and "idle" in CATALOGUE[rule.name].traits
                )
            if meetings and (others or not first):
                yield Scope(rule, meetings, others, person)

    def _in_order(self, rule: Rule, chosen: list[list[str]]) -> Iterator[Scope]:
        for earlier, later in pairwise(chosen):
            pairs = [(one, other) for one, other in product(earlier, later) if one != other]
            sharing = [(a, b) for a, b in pairs if not set(self.meeting[a].groups).isdisjoint(self.meeting[b].groups)]
            yield from (Scope(rule, (other,), (one,)) for one, other in sharing or pairs)

    def scopes(self, rule: Rule) -> Iterator[Scope]:
        if (entry := CATALOGUE[rule.name]).on_people:
            yield from self._of_people(rule)
            return
        chosen = self._chosen(rule)
        ids = tuple(dict.fromkeys(id for some in chosen for id in some))
        if rule.name == "together":
            yield from (Scope(rule, (id,), ids[:1]) for id in ids[1:])
        elif rule.name == "ends_day":
            for id in ids:
                sharing = (other for group in self.meeting[id].groups for other in self.having["group", group])
                yield from [Scope(rule, (id,), others)] if (others := tuple(dict.fromkeys(sharing))) else []
        elif entry.shape == "ordered":
            yield from self._in_order(rule, chosen)
        elif ids:
            yield Scope(rule, ids)
