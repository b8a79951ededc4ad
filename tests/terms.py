"""Seeded tiny problems with weeks, closed slots, joined rooms, roomless meetings, rules and
enrolments.

A rule that is drawn blindly often matches no meeting, or cannot be broken. So the rule that a seed
is about is drawn until it binds, and comes with a timetable that shows it.
"""

import random
from dataclasses import replace
from typing import NamedTuple

from stages.checker import check
from stages.problem import Picks, Problem, Room, RuleRow, Weights
from stages.problem.catalogue import CATALOGUE
from stages.timetable import Blocks
from tests.tiny import places, random_problem, some_timetable, timetables

NAMES = list(CATALOGUE)
# In a single day these cannot be broken, or cannot be kept.
NEED_TWO_DAYS = [
    *("min_days_apart", "max_days_apart", "same_day", "min_days", "max_days"),
    *("max_blocks_a_day", "min_rest", "min_weekend_rest", "one_long_span"),
]
ATTEMPTS = 500  # problems for one seed; a few are nearly always enough
SAMPLES, ROWS = 5, 8  # the timetables and the rows that are drawn for each of those


class Case(NamedTuple):
    problem: Problem
    breaking: Blocks  # a timetable that breaks the problem's first row, and no other rule

    @property
    def row(self):
        return self.problem.rule_rows[0]

    @property
    def without_the_row(self):
        return replace(self.problem, rule_rows=self.problem.rule_rows[1:])

    @property
    def binds(self):
        """In a large problem, the timetable may leave a few blocks out."""
        return (
            check(self.without_the_row, self.breaking).valid_as_partial
            and breaks(self.problem, self.row, self.breaking)
            and is_nearly_whole(self.problem, self.breaking)
        )


def breaks(problem, row, timetable):
    """Whether it breaks the row, be that hard or soft, and not just by leaving a block out."""
    verdict = check(replace(problem, rule_rows=(replace(row, penalty=None),)), timetable)
    return any(each.rule == row.name and not each.by_absence for each in verdict.broken)


def is_nearly_whole(problem, timetable):
    """With up to four blocks, that is whole."""
    return len(timetable) >= 0.8 * problem.block_count


def with_term(problem, chance, odds=0.6):
    def sometimes(factor=1.0):
        return chance.random() < odds * factor

    count = chance.choice([2, 3, 4]) if sometimes() else 1
    rooms, calendar = problem.rooms, replace(problem.calendar, weeks=count)

    def weeks():
        return chance.randrange(1, 2**count - 1) if count > 1 and chance.random() < 0.7 else 0

    def meeting(row):
        if sometimes(0.3) and not any(
            each.meeting == row.id for each in problem.fixed + problem.forbidden
        ):
            row = replace(row, no_room=True, rooms=(), features=frozenset(), location="")
        row = replace(row, weeks=weeks(), room_optional=not row.no_room and sometimes(0.15))
        row = (
            replace(row, features=frozenset(["lab|hall"])) if row.features and sometimes() else row
        )
        return replace(row, type="lab") if sometimes(0.3) else row

    if sometimes(0.7):
        joined = Room(
            "J",
            None,
            rooms[0].location,
            frozenset(["hall"]),
            chance.choice([0, 2]),
            made_of=("R0", "R1"),
        )
        rooms = (*rooms[: max(2, len(rooms) - 1)], joined)
        rooms = (
            *rooms[:-1],
            *(replace(joined, id=row.id) for row in problem.rooms[2:][-1:] or [joined]),
        )
    slots = calendar.slots_per_day
    closed = calendar.every_day(1 << chance.randrange(slots)) if sometimes(0.5) else 0
    # Days that no room is open on are closed to roomless meetings too.
    closed |= sum(
        calendar.on(day, calendar.whole_day)
        for day in range(5)
        if all(calendar.of_day(~r.unavailable, day) == 0 for r in problem.rooms)
    )
    return replace(
        problem,
        calendar=replace(calendar, closed=closed),
        rooms=rooms,
        meetings=tuple(map(meeting, problem.meetings)),
        reservations=tuple(replace(row, weeks=weeks()) for row in problem.reservations),
        rules=replace(problem.rules, one_location=not sometimes(0.5)),
    )


def random_rule(problem, chance, name, hard):
    entry, calendar, ids = CATALOGUE[name], problem.calendar, list(problem.meeting)
    cells = {"penalty": None if hard else chance.choice([1, 3, 7])}
    if entry.on_people:
        cells |= chance.choice(
            [{"lecturers": ("*",)}, {"groups": ("*",)}, {"groups": ("G0",), "lecturers": ("L0",)}]
        )
        cells["tag"] = (
            "lecture;tutorial"
            if name == "min_gap_after"
            else chance.choice(["", "", "", "lecture"])
        )
    elif entry.needs("meetings") or chance.random() < 0.7:
        cells["meetings"] = tuple(chance.sample(ids, min(len(ids), chance.choice([2, 2, 3]))))
    if entry.takes_more_tags:
        cells["tag"] = chance.choice(["lecture;tutorial", "tutorial;lab;lecture"])
    if entry.takes("value"):
        cells["value"] = chance.choice(
            [2, 3, 4, 5]
            if "rest" in name
            else [0, 1, 1, 2, 3]
            if name[:3] == "min"
            else [0, 0, 1, 1, 2]
        )
    if entry.needs("when") or entry.takes("when") and chance.random() < 0.25:
        cells["when"] = sum(
            1 << slot
            for slot in range(calendar.slots)
            if chance.random() < (0.3 if name == "avoid" else 0.7)
        )
    if entry.takes("rooms"):
        cells["rooms"] = tuple(chance.sample(list(problem.room), chance.randint(1, 2)))
    return RuleRow(name, **cells)


def term_problem(seed, **size):
    return with_term(random_problem(seed, **{"strict": 0.6} | size), random.Random(seed))


def _open_on_monday(problem, open_days):
    """In place of the first day that was open, so that the week has both its ends."""
    calendar = problem.calendar
    monday, other = (calendar.on(day, calendar.whole_day) for day in (0, 5 - open_days))
    rooms = (replace(r, unavailable=(r.unavailable | other) & ~monday) for r in problem.rooms)
    return replace(problem, rooms=tuple(rooms))


def _problem_for(name, chance, size):
    """One without rules, in which this rule has something to be about."""
    size = {"strict": 0.3, "rooms": 2, "open_days": 2} | size
    if name in NEED_TWO_DAYS:
        size["open_days"] = max(2, size["open_days"])
    problem = random_problem(chance.getrandbits(32), **size)
    if name == "min_weekend_rest":
        problem = _open_on_monday(problem, size["open_days"])
    if CATALOGUE[name].on_people:  # so that the person has enough blocks to break it
        meetings = (
            replace(m, lecturers=("L0",)) if chance.random() < 0.7 else m for m in problem.meetings
        )
        problem = replace(problem, meetings=tuple(meetings))
    if name == "type_order":
        meetings = (replace(m, course=chance.choice("AAAB")) for m in problem.meetings)
        problem = replace(problem, meetings=tuple(meetings))
    if CATALOGUE[name].place == "location":
        rooms = (replace(room, location="AB"[n % 2]) for n, room in enumerate(problem.rooms))
        problem = replace(problem, rooms=tuple(rooms))
    problem = with_term(problem, chance, 0.35)
    picks = [
        Picks(tuple(sorted(chance.sample(list(problem.meeting), 2))), chance.randint(1, 3))
        for _ in range(2 * (chance.random() < 0.2))
    ]
    weights = Weights(
        **vars(problem.weights) | {"rules": chance.choice([1, 1, 2]), "student_clashes": 2}
    )
    return replace(problem, enrolments=tuple(picks), weights=weights)


def _samples(problem, chance, count):
    """Up to so many timetables. A problem that fails the first try is not worth another."""
    if not is_nearly_whole(problem, first := some_timetable(problem, chance)):
        return []
    others = (some_timetable(problem, chance) for _ in range(count - 1))
    return [first, *(each for each in others if is_nearly_whole(problem, each))]


def _other_rows(problem, chance, count, timetable):
    """None of them forbids the timetable."""
    for _ in range(count):
        row = random_rule(problem, chance, chance.choice(NAMES), chance.random() < 0.3)
        yield replace(row, penalty=2) if row.hard and breaks(problem, row, timetable) else row


def cases_of(name, hard, chance, more, size):
    """Problems whose first row is of this rule, and binds. Up to `more` rows come with it."""
    # In a large problem no random timetable keeps a row, so one sample is enough. In a small one
    # some sample must keep it. For a few hard rows none may, so that conflicts are met too.
    is_small, is_too_hard = size.get("blocks", 4) <= 4, hard and chance.random() < 0.3
    for attempt in range(ATTEMPTS):
        is_too_hard &= attempt < 20  # some rules are nearly always easy to keep
        problem = _problem_for(name, chance, size)
        samples = _samples(problem, chance, SAMPLES if is_small else 1)
        for _ in range(ROWS if samples else 0):
            row = random_rule(problem, chance, name, hard)
            breaking = [each for each in samples if breaks(problem, row, each)]
            if breaking and (not is_small or (breaking == samples) == is_too_hard):
                others = _other_rows(problem, chance, chance.randint(0, more), breaking[0])
                yield Case(replace(problem, rule_rows=(row, *others)), breaking[0])
    raise AssertionError(f"{name} binds in no problem of this size")


def _cases(seed, more, size):
    """Seeds go round the rules, each soft and then hard."""
    return cases_of(NAMES[seed // 2 % len(NAMES)], bool(seed % 2), random.Random(seed), more, size)


def ruled_case(seed, more=1, **size):
    return next(_cases(seed, more, size))


def ruled_problem(seed, more=1, **size):
    return ruled_case(seed, more, **size).problem


def _tempted(case):
    """Leaving the times of the breaking timetable now costs more than all else in it does."""
    problem, calendar = case.problem, case.problem.calendar
    starts = dict.fromkeys(problem.meeting, 0)
    for block in case.breaking:
        starts[block.meeting] |= calendar.on(block.day, 1 << block.start)
    meetings = tuple(replace(each, earlier_starts=starts[each.id]) for each in problem.meetings)
    weights = replace(problem.weights, moves=check(case.without_the_row, case.breaking).cost + 1)
    return case._replace(problem=replace(problem, meetings=meetings, weights=weights))


def _best_at_those_times(case):
    problem, moments = case.without_the_row, {(b.meeting, b.moment) for b in case.breaking}
    choices = [
        [b for b in places(problem, meeting.id, length) if (b.meeting, b.moment) in moments]
        for meeting in problem.meetings
        for length in meeting.blocks
    ]
    costs = dict(timetables(problem, choices=choices))
    least = min(costs.values())
    return [timetable for timetable, cost in costs.items() if cost == least]


def decisive_case(seed, **size):
    """Its optimum is lower without the first row, and the breaking timetable then has it."""
    cases = ((case, _best_at_those_times(case)) for case in map(_tempted, _cases(seed, 1, size)))
    return next(
        case._replace(breaking=best[0])
        for case, best in cases
        if all(breaks(case.problem, case.row, each) for each in best)
    )
