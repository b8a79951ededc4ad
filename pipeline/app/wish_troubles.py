"""Why a lecturer's wish plainly cannot hold, by counting. What takes more is left to the solver."""

from collections import Counter
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

from stages.domains import once_a_day
from stages.messages import NOWHERE, Message, Named, counted, listed
from stages.problem import Meeting, Problem, RuleRow, weeks_meet
from stages.problem.needs import unmet_needs
from stages.problem.scopes import Scope
from stages.support.sentences import asked_of, sentence
from stages.support.waiver_words import allowance

MOST_NAMED = 3


def _named(meeting: Meeting) -> Named:
    return Named("meeting", meeting.section_of or meeting.id)


def _slots_of(meetings: Sequence[Meeting]) -> int:
    return sum(sum(meeting.blocks) for meeting in meetings)


def _as_said(row: RuleRow) -> RuleRow:
    """As a hard rule, and without its number in the table."""
    return replace(row, penalty=None, place=NOWHERE)


class Troubles:
    def __init__(
        self, problem: Problem, lecturer: str, cannot: int, kept: Sequence[RuleRow], aside: Set[int]
    ) -> None:
        """The wishes to be `kept` count as hard, and the table's rows that are `aside` do not."""
        self.problem, self.calendar, self.lecturer = problem, problem.calendar, lecturer
        self.cannot, self.kept, self.aside = cannot, kept, aside
        self.meetings = problem.meetings_of.get(("lecturer", lecturer), [])  # the sure ones

    def _hard_scopes(self, meeting: Meeting) -> list[Scope]:
        problem = self.problem.widest
        of_table = problem.scopes_of.get(meeting.id, ())
        scopes = [s for s in of_table if s.row.hard and self.aside.isdisjoint(s.row.place.rows)]
        scopes += (scope for row in self.kept for scope in problem.bound_by(row))
        scopes += self.problem.limits[self.lecturer]
        return [each for each in scopes if meeting.id in each.meetings]

    def _limits_on(self, meetings: Sequence[Meeting]) -> list[Scope]:
        """The hard limits on the lecturer that count all of these, at any time."""
        return [
            scope
            for scope in self._hard_scopes(meetings[0])
            if scope.person == ("lecturer", self.lecturer)
            if scope.row.when is None and {each.id for each in meetings} <= set(scope.meetings)
        ]

    def _weeks(self) -> Iterator[list[Meeting]]:
        """What the lecturer is sure to teach in each."""
        sure = [meeting for meeting in self.meetings if not meeting.week_choices]
        for weeks in self.problem.distinct_weeks:
            if taught := [meeting for meeting in sure if weeks_meet(meeting.weeks, weeks)]:
                yield taught

    def _room_for(self, meetings: Sequence[Meeting], days: int, slots: int) -> list[int]:
        """The slots that each of the lecturer's best days would hold."""
        calendar, limits = self.calendar, self._limits_on(meetings)
        slots = min([slots, *(s.value for s in limits if s.rule.function == "max_slots")])
        days = min([days, *(s.value for s in limits if s.row.name == "max_days")])
        is_excused = any(self.problem.passes_by(m, "lecturer", self.lecturer) for m in meetings)
        free = ~(calendar.closed | (0 if is_excused else self.cannot))
        of_days = (calendar.of_day(free, day).bit_count() for day in range(len(calendar.days)))
        return sorted((min(slots, each) for each in of_days if each), reverse=True)[:days]

    def _too_many_slots(self, days: int, slots: int) -> Iterator[Message]:
        """In the worst week."""
        weeks = [(_slots_of(own), self._room_for(own, days, slots)) for own in self._weeks()]
        needed, room = max(weeks, key=lambda week: week[0] - sum(week[1]), default=(0, []))
        if needed > sum(room):
            yield Message(
                "they teach {needed} {when}, and {days} would hold {n} at most",
                needed=counted(needed, "slot"),
                when=Message("a week")
                if all(each == needed for each, _ in weeks)
                else Message("in their fullest week"),
                days=counted(len(room), "day"),
                n=sum(room),
            )

    def _fixed_days(self, meetings: Sequence[Meeting]) -> int:
        ids = {meeting.id for meeting in meetings}
        return len({row.day for row in self.problem.fixed if row.meeting in ids})

    def _of_days(self, rule: RuleRow) -> Iterator[Message]:
        for meeting in self.meetings:
            if once_a_day(self.problem, meeting) and len(meeting.blocks) > rule.value:
                days = counted(len(meeting.blocks), "day")
                yield Message("{meeting} alone takes {days}", meeting=_named(meeting), days=days)
        if (fixed := max(map(self._fixed_days, self._weeks()), default=0)) > rule.value:
            yield Message("their classes are fixed on {days}", days=counted(fixed, "day"))
        yield from self._too_many_slots(rule.value, self.calendar.slots_per_day)

    def _of_hours(self, rule: RuleRow) -> Iterator[Message]:
        for meeting in self.meetings:
            if max(meeting.blocks) > rule.value:
                slots = counted(max(meeting.blocks), "slot")
                yield Message("{meeting} alone lasts {slots}", meeting=_named(meeting), slots=slots)
        yield from self._too_many_slots(len(self.calendar.days), rule.value)

    def _too_long(self, run: Sequence[Meeting], length: int) -> Iterator[Message]:
        slots = counted(length, "slot")
        if length > self.calendar.slots_per_day:
            yield Message("together they last {slots}, which is more than a day", slots=slots)
        for scope in self._limits_on(run):
            # A closed slot may lie between the two, and then they are no run of slots.
            is_sure = scope.rule.function == "max_slots" or not self.calendar.closed
            if is_sure and scope.is_too_long(length):
                limit = asked_of(self.problem, scope._replace(row=_as_said(scope.row)))
                yield Message("together they last {slots}, but {limit}", slots=slots, limit=limit)

    def _of_a_run(self, rule: RuleRow) -> Iterator[Message]:
        bound = {id for scope in self.problem.bound_by(rule) for id in scope.meetings}
        runs = ([each for each in meetings if each.id in bound] for meetings in self._weeks())
        if longest := max((run for run in runs if len(run) > 1), key=_slots_of, default=None):
            yield from self._too_long(longest, _slots_of(longest))

    def _of_a_sequence(self, rule: RuleRow) -> Iterator[Message]:
        """A block has one neighbour on each side."""
        meeting, scopes = self.problem.meeting, self.problem.bound_by(rule)
        pairs = [(meeting[scope.others[0]], meeting[scope.meetings[0]]) for scope in scopes]
        pairs = [pair for pair in pairs if not any(each.week_choices for each in pair)]
        leads = Counter(led for _, led in pairs)
        for lead, led in pairs:
            following = sum(len(other.blocks) for own, other in pairs if own is lead)
            if leads[led] > 1 or following > len(lead.blocks):
                yield Message("their blocks and sections do not pair off")
            yield from self._too_long([lead, led], min(lead.blocks) + max(led.blocks))

    def _without_a_room(self, rule: RuleRow, meeting: Meeting) -> Iterator[Message]:
        problem = self.problem
        fitting = {id for id in rule.rooms if not unmet_needs(problem, meeting, problem.room[id])}
        if not fitting:
            yield Message("no room of that kind fits {meeting}", meeting=_named(meeting))
        for scope in self._hard_scopes(meeting):
            if fitting and scope.row.name == "in_rooms":
                fitting &= set(scope.row.rooms)
                if not fitting:
                    own = RuleRow("in_rooms", (_named(meeting).id,), rooms=scope.row.rooms)
                    key = (
                        "by another wish, {rule}" if scope.row in self.kept else "by a rule, {rule}"
                    )
                    yield Message(key, rule=sentence(problem, own))

    def _of_rooms(self, rule: RuleRow) -> Iterator[Message]:
        problem = self.problem.widest
        for id in (id for scope in problem.bound_by(rule) for id in scope.meetings):
            if not problem.meeting[id].no_room:
                yield from self._without_a_room(rule, problem.meeting[id])

    def against(self, rule: RuleRow) -> Message:
        """Of a hard rule. One that the office has narrowed to some times or a tag is not judged."""
        count = {
            "max_days": self._of_days,
            "max_slots": self._of_hours,
            "grouped": self._of_a_run,
            "consecutive": self._of_a_sequence,
            "in_rooms": self._of_rooms,
        }.get(rule.name)
        is_plain = rule.when is None and not rule.tag
        return listed(dict.fromkeys(count(rule) if count and is_plain else ()), MOST_NAMED)

    def waivers_of(self, rule: RuleRow) -> Message:
        """Those that would override it as a hard rule."""
        problem = self.problem
        if waiver := problem.waived.of_person(rule.name, "lecturer", self.lecturer):
            return allowance(problem, waiver)
        own = problem.widest.meetings_of.get(("lecturer", self.lecturer), ())
        named = (each for each in own if not rule.meetings or _named(each).id in rule.meetings)
        exempt = dict.fromkeys(_named(m) for m in named if problem.waived.leave_out(rule.name, m))
        meetings = listed(exempt, MOST_NAMED)
        return meetings and Message("it does not bind {meetings}", meetings=meetings)
