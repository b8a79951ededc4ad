"""Which meetings a row of the rules table is about."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from stages.problem.catalogue import ALL_RULES, TableRule
from stages.problem.rows import EVERYONE, Group, Lecturer, Meeting, RuleRow, people

Person = tuple[str, str]  # a role, which is `lecturer` or `group`, and an id


class Scope(NamedTuple):
    """One count that a row asks for: over one person's meetings, one ordered pair, or one set."""

    row: RuleRow
    meetings: tuple[str, ...]
    # For an ordered rule, the meetings that lead. For one on idle slots, the person's meetings that
    # do not count.
    others: tuple[str, ...] = ()
    person: Person | None = None

    @property
    def rule(self) -> TableRule:
        return ALL_RULES[self.row.name]

    @property
    def value(self) -> int:
        return self.row.value if self.rule.value is None else self.rule.value

    @property
    def everything(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.others + self.meetings)) if self.others else self.meetings

    @property
    def binds(self) -> bool:
        """Whether one block's place bears on another's."""
        return self.rule.shape != "block"

    def among(self, kept: Container[str]) -> "Scope | None":
        """What is sure to hold for these meetings, wherever the others are.

        A fragile rule then says nothing.
        """
        meetings = tuple(id for id in self.meetings if id in kept)
        others = tuple(id for id in self.others if id in kept)
        if (meetings, others) == (self.meetings, self.others):
            return self
        if self.rule.fragile or not meetings or (self.others and not others):
            return None
        return self._replace(meetings=meetings, others=others)


def _tag_key(tag: str) -> str:
    return " ".join(tag.casefold().split())


class Selector:
    """Finds the scopes of rows, by an index of the meetings."""

    def __init__(
        self, meetings: Sequence[Meeting], lecturers: Sequence[Lecturer], groups: Sequence[Group]
    ) -> None:
        self.meeting = {meeting.id: meeting for meeting in meetings}
        self.order = {meeting.id: number for number, meeting in enumerate(meetings)}
        self.having: dict[tuple[str, str], list[str]] = defaultdict(list)  # by name, tag or person
        for meeting in meetings:
            names = [
                ("meeting", name) for name in (meeting.id, meeting.section_of, EVERYONE) if name
            ]
            tags = [
                ("tag", _tag_key(tag))
                for tag in (*meeting.tags, meeting.type, meeting.course)
                if tag
            ]
            for key in dict.fromkeys([*names, *tags, *people(meeting)]):
                self.having[key].append(meeting.id)

        self.persons: dict[tuple[str, str], list[str]] = defaultdict(list)  # whom a name stands for
        for lecturer in lecturers:
            for name in (lecturer.id, EVERYONE):
                self.persons["lecturer", name].append(lecturer.id)
        for group in groups:
            for name in filter(None, (group.id, group.part_of, EVERYONE)):
                self.persons["group", name].append(group.id)

    def _people(self, role: str, names: Sequence[str]) -> list[Person]:
        return list(
            dict.fromkeys((role, id) for name in names for id in self.persons.get((role, name), ()))
        )

    def _tagged(self, tag: str) -> set[str]:
        return set(self.having.get(("tag", _tag_key(tag)), ()))

    def _sure_of(self, person: Person) -> list[str]:
        """A meeting is not picked by a lecturer who has only been chosen for it."""
        role, name = person
        own = self.having[person]
        return [id for id in own if role == "group" or name not in self.meeting[id].chosen]

    def _chosen(self, row: RuleRow) -> list[list[str]]:
        """The meetings that match the row, in a list for each name under `meetings`."""
        filters = [self._tagged(row.tag)] if row.tag else []
        for role, names in (("lecturer", row.lecturers), ("group", row.groups)):
            if names:
                filters.append(
                    {id for person in self._people(role, names) for id in self._sure_of(person)}
                )
        if not row.meetings:
            matching = set.intersection(*filters) if filters else self.meeting
            return [sorted(matching, key=self.order.__getitem__)]
        found = []
        for name in row.meetings:
            named = self.having.get(("meeting", name), ())
            if own := [id for id in named if all(id in allowed for allowed in filters)]:
                found.append(own)
        return found

    def _persons_of(self, row: RuleRow) -> list[Person]:
        return self._people("lecturer", row.lecturers) + self._people("group", row.groups)

    def _of_people(self, row: RuleRow) -> Iterator[Scope]:
        tagged = self._tagged(row.tag)
        for person in self._persons_of(row):
            own = self.having[person]
            counted = tuple(id for id in own if not row.tag or id in tagged)
            # The meetings that do not count still keep a slot from being idle.
            uncounted = tuple(id for id in own if row.tag and id not in tagged)
            if counted or ALL_RULES[row.name].shape == "load":
                yield Scope(row, counted, uncounted if ALL_RULES[row.name].idle else (), person)

    def _between_two_tags(self, row: RuleRow) -> Iterator[Scope]:
        first, _, second = row.tag.partition(";")
        leading, following = self._tagged(first), self._tagged(second)
        for person in self._persons_of(row):
            leads = tuple(id for id in self.having[person] if id in leading)
            follows = tuple(id for id in self.having[person] if id in following)
            if leads and follows:
                yield Scope(row, follows, leads, person)

    def _in_order(self, row: RuleRow, chosen: list[list[str]]) -> Iterator[Scope]:
        """Of meetings in sections, those that share students are bound, or all if none do."""
        for earlier, later in pairwise(chosen):
            pairs = [(lead, led) for lead, led in product(earlier, later) if lead != led]
            sharing = [
                (lead, led)
                for lead, led in pairs
                if set(self.meeting[lead].groups) & set(self.meeting[led].groups)
            ]
            for lead, led in sharing or pairs:
                yield Scope(row, (led,), (lead,))

    def _with_their_groups(self, row: RuleRow, ids: tuple[str, ...]) -> Iterator[Scope]:
        for id in ids:
            sharing = (
                other for group in self.meeting[id].groups for other in self.having["group", group]
            )
            if others := tuple(dict.fromkeys(sharing)):
                yield Scope(row, (id,), others)

    def scopes(self, row: RuleRow) -> Iterator[Scope]:
        rule = ALL_RULES[row.name]
        if rule.on_people:
            return self._between_two_tags(row) if rule.shape == "ordered" else self._of_people(row)
        chosen = self._chosen(row)
        ids = tuple(dict.fromkeys(id for some in chosen for id in some))
        if rule.name == "together":
            return (Scope(row, (id,), ids[:1]) for id in ids[1:])
        if rule.name == "ends_day":
            return self._with_their_groups(row, ids)
        if rule.shape == "ordered":
            return self._in_order(row, chosen)
        return iter([Scope(row, ids)] if ids else [])
