"""Whom a rule binds: the scopes of the rules table's rows, and of the config's limits."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence, Set
from dataclasses import replace
from itertools import combinations, product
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
from stages.problem.waivers import Waivers

Person = tuple[str, str]  # a role, which is `lecturer` or `group`, and an id
# It holds if the row picks a meeting out of each of these. It has one list, or else lists of a
# single meeting each.
Excuse = tuple[tuple[str, ...], ...]
TeamsOf = Callable[[Meeting], Iterable[tuple[str, ...]]]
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
    # While lecturers are still to be chosen, so is who leads whom. Any of these lifts the scope.
    unless: tuple[Excuse, ...] = ()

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


def if_any_of(ids: Sequence[str]) -> tuple[Excuse, ...]:
    """For a scope that is lifted if its row picks any of these meetings."""
    return ((tuple(ids),),) if ids else ()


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


def tag_key(tag: str) -> str:
    return " ".join(tag.casefold().split())


class Selector:
    """Finds the scopes of rows, by an index of the meetings. It alone applies their waivers."""

    def __init__(
        self,
        meetings: Sequence[Meeting],
        lecturers: Sequence[Lecturer],
        groups: Sequence[Group],
        waivers: Waivers,
    ) -> None:
        self.waivers = waivers
        self.whole = {("group", group.id): group.part_of for group in groups}
        self.meeting = {meeting.id: meeting for meeting in meetings}
        self.order = {meeting.id: number for number, meeting in enumerate(meetings)}
        self.having: dict[tuple[str, str], list[str]] = defaultdict(list)  # by name, tag or person
        self.candidate_for: dict[str, list[str]] = defaultdict(list)
        for meeting in meetings:
            for id in meeting.candidates:
                self.candidate_for[id].append(meeting.id)
            names = filter(None, (meeting.id, meeting.section_of, EVERYONE))
            tags = filter(None, (*meeting.tags, meeting.type, meeting.course))
            keys = [("meeting", name) for name in names] + [("tag", tag_key(tag)) for tag in tags]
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
        return set(self.having.get(("tag", tag_key(tag)), ()))

    def _meetings_of(self, role: str, names: Sequence[str]) -> set[str]:
        return {id for person in self._people(role, names) for id in self.having[person]}

    def _matching(self, row: RuleRow, of_its_lecturers: set[str]) -> list[list[str]]:
        """The meetings that match the row, in a list for each name under `meetings`."""
        filters = [self._tagged(row.tag)] if row.tag else []
        if row.lecturers:
            filters.append(of_its_lecturers)
        if row.groups:
            filters.append(self._meetings_of("group", row.groups))
        if not row.meetings:
            matching = set.intersection(*filters) if filters else self.meeting
            return [sorted(matching, key=self.order.__getitem__)]
        found = []
        for name in row.meetings:
            named = self.having.get(("meeting", name), ())
            if own := [id for id in named if all(id in allowed for allowed in filters)]:
                found.append(own)
        return found

    def _without_the_waived(self, row: RuleRow, listed: list[list[str]]) -> list[list[str]]:
        if not (row.hard and self.waivers.rows):
            return listed
        kept = (
            [id for id in some if not self.waivers.leave_out(row.name, self.meeting[id])]
            for some in listed
        )
        return [some for some in kept if some]

    def _as_waived(self, scopes: Iterable[Scope]) -> Iterator[Scope]:
        """Of a rule on people."""
        for scope in scopes:
            assert scope.person
            whole = self.whole.get(scope.person, "")
            waiver = self.waivers.of_person(scope.row.name, *scope.person, whole)
            if not (waiver and scope.row.hard):
                yield scope
            elif waiver.value is not None:
                yield scope._replace(own_value=waiver.value)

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

    def _links(
        self, row: RuleRow, earlier: list[str], later: list[str], maybe: Set[str]
    ) -> Iterator[Scope]:
        """Of meetings in sections, those that share students are bound, or all if none do."""
        pairs = [(lead, led) for lead, led in product(earlier, later) if lead != led]
        sharing = [
            (lead, led)
            for lead, led in pairs
            if set(self.meeting[lead].groups) & set(self.meeting[led].groups)
        ]
        yield from (Scope(row, (led,), (lead,)) for lead, led in sharing)
        if not any(map(maybe.isdisjoint, sharing)):
            unless = tuple(tuple((id,) for id in pair if id in maybe) for pair in sharing)
            others = (pair for pair in pairs if pair not in sharing)
            yield from (Scope(row, (led,), (lead,), unless=unless) for lead, led in others)

    def _in_order(self, row: RuleRow, listed: list[list[str]], maybe: Set[str]) -> Iterator[Scope]:
        """The chain closes over the names of which no meeting is picked."""
        for at, earlier in enumerate(listed):
            between: list[str] = []
            for later in listed[at + 1 :]:
                for scope in self._links(row, earlier, later, maybe):
                    yield scope._replace(unless=scope.unless + if_any_of(between))
                if not maybe >= set(later):
                    break
                between += later

    def _by_the_first(self, row: RuleRow, ids: tuple[str, ...], maybe: Set[str]) -> Iterator[Scope]:
        """The first that is picked leads."""
        for at, lead in enumerate(ids):
            unless = if_any_of(ids[:at])
            yield from (Scope(row, (id,), (lead,), unless=unless) for id in ids[at + 1 :])
            if lead not in maybe:
                break

    def _with_their_groups(self, row: RuleRow, ids: tuple[str, ...]) -> Iterator[Scope]:
        for id in ids:
            sharing = (
                other for group in self.meeting[id].groups for other in self.having["group", group]
            )
            if others := tuple(dict.fromkeys(sharing)):
                yield Scope(row, (id,), others)

    def _by_course(self, row: RuleRow, ids: tuple[str, ...]) -> Iterator[Scope]:
        tagged = [self._tagged(tag) for tag in row.tag.split(";")]
        taught_to = defaultdict(list)  # by course and group
        for meeting in (self.meeting[id] for id in ids if self.meeting[id].course):
            for group in meeting.groups:
                taught_to[tag_key(meeting.course), group].append(meeting.id)
        pairs = dict.fromkeys(
            (lead, led)
            for own in taught_to.values()
            for earlier, later in combinations(tagged, 2)
            for lead, led in product(own, own)
            if lead != led and lead in earlier and led in later
        )
        return (Scope(row, (led,), (lead,)) for lead, led in pairs)

    def _of_meetings(self, row: RuleRow, sure: set[str], maybe: set[str]) -> Iterator[Scope]:
        """The row's lecturers teach the `sure` meetings, and may be chosen for the others."""
        picks = ALL_RULES[row.name].picks
        # Tags that give an order do not choose the meetings.
        choosing = replace(row, tag="") if picks == "by course" else row
        listed = self._without_the_waived(row, self._matching(choosing, sure | maybe))
        ids = tuple(dict.fromkeys(id for some in listed for id in some))
        if picks == "by course":
            return self._by_course(row, ids)
        if picks == "by the first":
            return self._by_the_first(row, ids, maybe)
        if picks == "by its groups":
            return self._with_their_groups(row, ids)
        if picks == "in order":
            return self._in_order(row, listed, maybe)
        return iter([Scope(row, ids)] if ids else [])

    def scopes(self, row: RuleRow) -> Iterator[Scope]:
        """With the lecturers that the meetings have, be they typed or chosen."""
        rule = ALL_RULES[row.name]
        if rule.on_people:
            own = self._of_people(row) if rule.picks == "by person" else self._by_two_tags(row)
            return self._as_waived(own)
        return self._of_meetings(row, self._meetings_of("lecturer", row.lecturers), set())

    def possible_scopes(self, row: RuleRow, teams_of: TeamsOf) -> Iterator[Scope]:
        """Of a row on meetings, while each may still get any of its teams of lecturers.

        Each holds for those of its meetings that the row `picks` in the end.
        """
        sure, maybe = self._meetings_of("lecturer", row.lecturers), set[str]()
        persons = self._people("lecturer", row.lecturers)
        for id in {id for _, name in persons for id in self.candidate_for.get(name, ())}:
            meeting = self.meeting[id]
            picked = {self.picks(row, meeting.sure_lecturers + team) for team in teams_of(meeting)}
            sure.discard(id)
            if any(picked):
                (sure if all(picked) else maybe).add(id)
        return self._of_meetings(row, sure, maybe)

    def picks(self, row: RuleRow, lecturers: Container[str]) -> bool:
        """Whether a meeting with these lecturers matches the row's cell `lecturers`."""
        named = (id for name in row.lecturers for id in self.persons.get(("lecturer", name), ()))
        return not row.lecturers or any(id in lecturers for id in named)
