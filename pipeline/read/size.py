"""Whether a problem as a whole is within the limits."""

from collections.abc import Sequence

from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.choices import count_of_ways
from stages.messages import Message, Place
from stages.problem import Meeting, Problem


def _check(count: int, most: int, things: Message, place: Place) -> None:
    if count > most:
        key = "has {n:,} {things}; the limit is {most:,}"
        raise InputError(Message(key, n=count, things=things, most=most).at(place))


def check_counts(blocks: int, rooms: int, place: Place) -> None:
    _check(blocks, limits.BLOCKS, Message("blocks"), place)
    _check(rooms, limits.ROOMS, Message("rooms"), place)


def check_load(meetings: Sequence[Meeting], people: int, slots: int, place: Place) -> None:
    blocks = sum(len(meeting.blocks) for meeting in meetings)
    attendances = sum(len(m.blocks) * (len(m.lecturers) + len(m.groups)) for m in meetings)
    ways = sum(len(m.blocks) * count_of_ways(m) for m in meetings if m.is_open)
    starts = max(blocks, people) * slots
    _check(ways, limits.CHOSEN_BLOCKS, Message("blocks times the ways to choose for them"), place)
    _check(people, limits.PEOPLE, Message("lecturers and groups"), place)
    things = Message("attendances (blocks times their lecturers and groups)")
    _check(attendances, limits.ATTENDANCES, things, place)
    _check(starts, limits.STARTS, Message("blocks or people times slots of the week"), place)


def check_whole(problem: Problem, place: Place) -> None:
    """The readers check each of these as they go, before it can grow too large."""
    people = len(problem.lecturers) + len(problem.groups)
    check_counts(problem.block_count, len(problem.rooms), place)
    check_load(problem.meetings, people, problem.calendar.slots, place)
    scopes = (scope for row in problem.rule_rows for scope in problem.may_bind(row))
    members = sum(max(1, len(scope.everything)) for scope in scopes)
    _check(members, limits.RULE_MEMBERS, Message("meetings, summed over its rules"), place)
    picked = {each.picks for each in problem.students} or {ids for ids, _ in problem.enrolments}
    pairs = sum(len(ids) ** 2 // 2 for ids in picked)
    _check(pairs, limits.SHARED_PICKS, Message("pairs of meetings that students pick"), place)
    booked = sum(
        len(row.dates) * max(1, len(row.rooms + row.lecturers + row.groups))
        for row in problem.bookings
    )
    _check(booked, limits.BOOKED, Message("booked dates times rooms and people"), place)
