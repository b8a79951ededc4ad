"""What a student's link must name, and what it then shows of the lessons that are ahead."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from pipeline.record.clock import ALWAYS, next_minute, today
from pipeline.report.succession import Succession
from pipeline.write.students import Link, Tick
from stages.dated.subgroups import taken_today

Held = tuple[str, str]  # a lesson's meeting and planned date; without a term it has no date


def _by_choice(ticks: Iterable[Tick]) -> dict[str, list[Tick]]:
    """A student has one group, and one of a meeting's sections."""
    found = defaultdict(list)
    for tick in ticks:
        whole, _, number = tick.id.rpartition("/")
        meeting = whole if whole and number.isdecimal() else tick.id
        found["group" if tick.role == "group" else f"meeting/{meeting}"].append(tick)
    return found


def _changing_on(turn: str, had: list[Tick], has: list[Tick]) -> list[Tick]:
    until_then = [each for each in had if each.since < turn]
    if {each.id for each in until_then} == {each.id for each in has}:
        return has
    ending = (each._replace(before=min(turn, each.before or turn)) for each in until_then)
    return [*ending, *(each._replace(since=turn) for each in has)]


class Ticks:
    """The tables say how the term ends. Until a change's first date, a link needs the record."""

    def __init__(self, succession: Succession) -> None:
        self.succession, self.settled = succession, succession.problem
        self.today, when = str(today(self.settled.term)), succession.when
        is_dated = succession.has_a_past and when.since > ALWAYS
        self.first_date = str(when.asked) if when.asked and is_dated else ""

    def _parts(self, group: str) -> list[str]:
        return self.settled.places.subgroups.get(group, [group])

    @cached_property
    def _ahead(self) -> dict[str, set[Held]]:
        """By keys like `group/MA1` and `meeting/ALG`, as the page picks them."""
        settled, found = self.settled, defaultdict(set)
        if not settled.term:
            places = settled.places
            for group in (*places.meetings_of, *places.subgroups):
                ids = (id for part in self._parts(group) for id in places.meetings_of.get(part, ()))
                found[f"group/{group}"] = {(id, "") for id in ids}
            return found | {f"meeting/{id}": {(id, "")} for id in settled.meeting}
        looks = {event.uid: event.look for event in self.succession.record.events}
        now = next_minute(settled.term)
        for lesson in self.succession.term.lessons:
            if not lesson.cancelled and lesson.now.start >= now:
                held = lesson.meeting, str(lesson.planned.date)
                for key in (f"meeting/{lesson.meeting}", *looks[lesson.uid].calendars):
                    found[key].add(held)
        return found

    @cached_property
    def _booked(self) -> list[set[str]]:
        return [set(taken_today(self.settled, each.groups)) for each in self.settled.bookings]

    def _lessons_of(self, tick: Tick) -> set[Held]:
        own = self._ahead.get(f"{tick.role}/{tick.id}", ())
        return {(meeting, day) for meeting, day in own if tick.holds_on(day)}

    @cached_property
    def _first_owed(self) -> dict[str, str]:
        """By key, the first planned date whose lesson is still to come, or could be made up for."""
        record, found = self.succession.record, dict[str, str]()
        looks = {event.uid: event.look for event in record.events}
        now = next_minute(self.settled.term)
        for lesson in sorted(record.altered, key=lambda each: each.planned.date):
            if lesson.cancelled or lesson.now.start >= now:
                for key in (f"meeting/{lesson.meeting}", *looks[lesson.uid].calendars):
                    found.setdefault(key, str(lesson.planned.date))
        return found

    def _with_dates_that_count(self, choice: list[Tick]) -> list[Tick]:
        """A date that has come is left out, once it no longer decides whose any lesson is."""
        owed = (self._first_owed.get(f"{each.role}/{each.id}", self.today) for each in choice)
        over = min([self.today, *owed])
        ticks = (each for each in choice if not each.before or each.before > over)
        return [each if each.since > over else each._replace(since="") for each in ticks]

    def _still_holding(self, link: Link) -> list[Tick]:
        choices = _by_choice(link.ticks).values()
        return [tick for choice in choices for tick in self._with_dates_that_count(choice)]

    def shown_by(self, link: Link) -> tuple[set[Held], set[int]]:
        """The lessons, and the numbers of the bookings."""
        ticks = self._still_holding(link)
        groups = {part for each in ticks if each.role == "group" for part in self._parts(each.id)}
        booked = {at for at, taken in enumerate(self._booked) if groups & taken}
        return {held for each in ticks for held in self._lessons_of(each)}, booked

    def _is_running_out(self, tick: Tick) -> bool:
        """It is gone from the tables, and has lessons left."""
        settled = self.settled
        if tick.role == "group":
            is_there = tick.id in settled.group or tick.id in settled.places.subgroups
        else:
            is_there = tick.id in settled.meeting
        return not is_there and bool(self._lessons_of(tick))

    @cached_property
    def _ends(self) -> dict[Tick, str]:
        """Of each meeting that is dropped, the date from which it is."""
        last_steps = (timeline.steps()[-1] for timeline in self.succession.record.timelines)
        drops = sorted((since, each.meeting) for since, each in last_steps if not each.is_taught)
        return {Tick("meeting", id): str(since.date()) for since, id in drops}

    def _following(self, had: list[Tick], has: list[Tick]) -> list[Tick]:
        if not has:
            return list(filter(self._is_running_out, had))
        if {each.id for each in had if not each.before} == {each.id for each in has}:
            return had
        ends = (self._ends.get(each, "") for each in had if self._is_running_out(each))
        turn = self.first_date if self.first_date > self.today else max(ends, default="")
        ticks = _changing_on(max(turn, self.today), had, has) if had else has
        return self._with_dates_that_count(ticks)

    def following(self, last: Link, by_the_tables: Link) -> Link:
        """Another section or group waits for the first date. An enrolment counts at once."""
        if last == by_the_tables or not self.settled.term:
            return by_the_tables
        had, has = _by_choice(self._still_holding(last)), _by_choice(by_the_tables.ticks)
        choices = (self._following(had[key], has[key]) for key in {*had, *has})
        return Link(tuple(tick for own in choices for tick in own))
