"""Whom a rule binds: the scopes of the rules table's rows, and of the config's limits."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from stages.problem.catalogue import ALL_RULES, LIMITS, TableRule
from stages.problem.rows import (
    EVERYONE,
    Group,
    Lecturer,
    Meeting,
    Requirement,
    RuleRow,
    Rules,
    people,
)

Person = tuple[str, str]  # a role, which is `lecturer` or `group`, and an id
A_WHOLE_DAY = 24 * 60  # slots, since none is shorter than a minute
_RULES = ALL_RULES | LIMITS
_ROWS_OF_LIMITS = {key: RuleRow(key, lecturers=(EVERYONE,)) for key in LIMITS}


class Scope(NamedTuple):
    """One count that a row asks for: over one person's meetings, one ordered pair, or one set."""

    row: RuleRow
    meetings: tuple[str, ...]
    # For an ordered rule, the meetings that lead. For one on idle slots, the person's meetings that
    # do not count.
    others: tuple[str, ...] = ()
    person: Person | None = None
    own_value: int | None = None  # in place of the row's, for this scope alone
    in_any: int = 0  # see `window`

    @property
    def rule(self) -> TableRule:
        return _RULES[self.row.name]

    @property
    def value(self) -> int:
        if self.own_value is not None:
            return self.own_value
        return self.row.value if self.rule.value is None else self.rule.value

    @property
    def window(self) -> int:
        """For a limit on slots: of any so many consecutive ones, `value` may be taught."""
        if self.rule.function == "max_slots":
            return A_WHOLE_DAY
        return self.in_any or self.value + 1

    @property
    def limits_slots(self) -> bool:
        return self.rule.function in ("max_slots", "max_in_a_row")

    def is_too_long(self, length: int) -> bool:
        """Whether a block of so many slots that count breaks it by itself."""
        return length > self.value and self.limits_slots and self.window > self.value

    @property
    def requirement(self) -> Requirement:
        if self.rule.built_in and self.person:
            return Requirement(*self.rule.built_in, self.person[1])
        return Requirement(self.row.name, "row", self.row)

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


def limits_on(lecturer: Lecturer, meetings: Sequence[Meeting], rules: Rules) -> Iterator[Scope]:
    """The config's limits on a lecturer who has these meetings."""

    def limit(key: str, value: int | None, type: str = "", in_any: int = 0) -> Iterator[Scope]:
        if value is not None:
            ids = tuple(meeting.id for meeting in meetings if type in ("", meeting.load_type))
            yield Scope(_ROWS_OF_LIMITS[key], ids, (), ("lecturer", lecturer.id), value, in_any)

    own = lecturer.max_slots
    yield from limit("lecturer_max_slots", rules.lecturer_max_slots if own is None else own)
    yield from limit("lecturer_max_lecture_slots", rules.lecturer_max_lecture_slots, "lecture")
    yield from limit("lecturer_max_tutorial_slots", rules.lecturer_max_tutorial_slots, "tutorial")
    if window := rules.lecturer_window:
        yield from limit("lecturer_window", window.at_most, in_any=window.in_any)
    yield from limit("travel_slots", rules.travel_slots or None)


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
            names = filter(None, (meeting.id, meeting.section_of, EVERYONE))
            tags = filter(None, (*meeting.tags, meeting.type, meeting.course))
            keys = [("meeting", name) for name in names] + [("tag", _tag_key(tag)) for tag in tags]
            for key in dict.fromkeys(keys + people(meeting)):
                self.having[key].append(meeting.id)

        self.persons: dict[tuple[str, str], list[str]] = defaultdict(list)  # whom a name stands for
        for lecturer in lecturers:
            for name in (lecturer.id, EVERYONE):
                self.persons["lecturer", name].append(lecturer.id)
        for group in groups:
            for name in filter(None, (group.id, group.part_of, EVERYONE)):
                self.persons["group", name].append(group.id)

    def _people(self, role: str, names: Sequence[str]) -> list[Person]:
        ids = (id for name in names for id in self.persons.get((role, name), ()))
        return [(role, id) for id in dict.fromkeys(ids)]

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
                persons = self._people(role, names)
                filters.append({id for person in persons for id in self._sure_of(person)})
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

    def _by_two_tags(self, row: RuleRow) -> Iterator[Scope]:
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
            return self._of_people(row) if rule.picks == "by person" else self._by_two_tags(row)
        chosen = self._chosen(row)
        ids = tuple(dict.fromkeys(id for some in chosen for id in some))
        if rule.picks == "by the first":
            return (Scope(row, (id,), ids[:1]) for id in ids[1:])
        if rule.picks == "by its groups":
            return self._with_their_groups(row, ids)
        if rule.picks == "in order":
            return self._in_order(row, chosen)
        return iter([Scope(row, ids)] if ids else [])
