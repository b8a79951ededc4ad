"""What one move would do, for every start. The checker judges each, on just the blocks that it bears on."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from stages.checker import Broken, check
from stages.domains import Domains, Option
from stages.domains.options import pieces
from stages.explain.diagnosis import why_no_room
from stages.problem import Problem, people, weeks_meet
from stages.problem.scopes import Scope
from stages.support.words import listed
from stages.timetable import Block, Timetable
from stages.week import bits

WITHIN_A_DAY = ("max_at_once", "no_clash", "min_gap", "no_shared_slots", "min_gap_slots", "max_slots", "max_span")


class Cell(NamedTuple):
    block: Block  # where it would be
    change: int  # in cost
    reasons: tuple[str, ...]  # why it may not be there


class Preview:
    def __init__(self, domains: Domains, timetable: Timetable, block: Block, known: Collection[str] = ()) -> None:
        """A block that is not in the timetable comes from the tray. `known` are the faults that it has now."""
        self.domains, self.problem, self.block, self.known = domains, domains.problem, block, known
        self.meeting, self.rest = self.problem.meeting[block.meeting], list(timetable)
        self.placed = block in timetable
        if self.placed:
            self.rest.remove(block)
        self.scopes = self.problem.scopes_of.get(block.meeting, [])
        self.near, self.present = self.problem.neighbours([block.meeting]), Counter(each.meeting for each in self.rest)
        self.all_week = {id for s in self.scopes if s.binds and s.rule.name not in WITHIN_A_DAY for id in s.everything}
        self.days: dict[int, tuple[Problem, Timetable, int]] = {}
        self.in_rooms: dict[tuple[int, int], list[tuple[int, Block]]] = {}
        for other in self.rest:
            if other.room in self.problem.room and weeks_meet(
                self.problem.meeting[other.meeting].weeks, self.meeting.weeks
            ):
                for slot in range(other.start, other.end):
                    self.in_rooms.setdefault((other.day, slot), []).append(
                        (domains.takes[domains.room_index[other.room]], other)
                    )
        self.now = self._added(block)[0] if self.placed else 0

    def _among(self, scope: Scope, kept: Collection[str]) -> Scope | None:
        return scope.among(kept if scope.binds else [self.meeting.id])

    def _day(self, day: int) -> tuple[Problem, Timetable, int]:
        """What a place on this day bears on, as a problem of its own, with its other blocks and their cost."""
        if day not in self.days:
            problem, own, persons = self.problem, self.meeting, set(people(self.meeting))
            whole = self.all_week | {own.id}
            blocks = tuple(b for b in self.rest if b.meeting in whole or (b.day == day and b.meeting in self.near))
            kept = dict.fromkeys([own.id, *sorted(whole), *(block.meeting for block in blocks)])
            persons |= {scope.person for scope in self.scopes if scope.person}
            meetings = tuple(
                replace(
                    meeting,
                    lecturers=tuple(id for id in meeting.lecturers if ("lecturer", id) in persons),
                    groups=tuple(id for id in meeting.groups if ("group", id) in persons),
                    blocks=meeting.blocks
                    if meeting.id in whole
                    else tuple(b.length for b in blocks if b.meeting == meeting.id),
                )
                for meeting in map(problem.meeting.__getitem__, kept)
            )
            shared = problem.shared_students.get(own.id) or Counter()
            part = replace(
                problem,
                meetings=meetings,
                lecturers=tuple(problem.lecturer[id] for role, id in persons if role == "lecturer"),
                groups=tuple(problem.group[id] for role, id in persons if role == "group"),
                preferences=tuple(
                    row for row in problem.preferences if row.role == "room" or (row.role, row.id) in persons
                ),
                fixed=tuple(row for row in problem.fixed if row.meeting == own.id),
                forbidden=tuple(row for row in problem.forbidden if row.meeting == own.id),
                narrowed=tuple(filter(None, (self._among(scope, kept) for scope in self.scopes))),
                enrolments=problem.enrolments[:1],
            )
            # The students that this meeting shares stand in for the whole enrolments table.
            vars(part)["shared_students"] = {id: {own.id: n} for id, n in shared.items() if id in kept} | (
                {own.id: shared} if shared else {}
            )
            self.days[day] = part, blocks, check(part, blocks).cost
        return self.days[day]

    def _added(self, block: Block) -> tuple[int, list[Broken]]:
        part, blocks, cost = self._day(block.day)
        verdict = check(part, (*blocks, block))
        faults = (broken for broken in verdict.broken if not broken.by_absence)
        return verdict.cost - cost, [each for each in faults if block in each.blocks or each.text not in self.known]

    def _holders(self, place: Block, rooms: int) -> list[Block]:
        there = (entry for slot in range(place.start, place.end) for entry in self.in_rooms.get((place.day, slot), ()))
        return list(dict.fromkeys(other for takes, other in there if takes & self.domains.footprint(rooms)))

    def free_rooms(self, place: Block) -> int:
        domains, taken = self.domains, 0
        for slot in range(place.start, place.end):
            for takes, _ in self.in_rooms.get((place.day, slot), ()):
                taken |= takes
        return (
            domains.fitting(self.meeting)
            & ~domains.shut(self.meeting, domains.slot(place), place.length)
            & ~domains.touching(taken)
        )

    def at(self, place: Block) -> Cell:
        """The block at this time in this very room."""
        cost, broken = self._added(place)
        holders = self._holders(place, 1 << self.domains.room_index.get(place.room, len(self.problem.rooms)))
        reasons = [each.text for each in broken if each.requirement[:2] != ("no_overlap", "room")]
        return Cell(
            place, cost - self.now, (*reasons, *(f"room {other.room} has {other.meeting} then" for other in holders))
        )

    def _candidates(self, place: Block, free: int) -> Iterator[str]:
        """Among rooms that no rule tells apart, the cheapest and then smallest, and those that the meeting has."""
        domains, kind = self.domains, replace(self.domains.kinds_of[place.meeting][0], length=place.length)
        theirs = [
            each.room for rows in (self.rest, self.problem.fixed) for each in rows if each.meeting == place.meeting
        ]
        yield from (
            room for room in theirs if room and room in domains.room_index and free >> domains.room_index[room] & 1
        )
        for option in pieces(domains, kind, domains.slot(place), free):
            yield domains.rooms[min(bits(option.rooms), key=lambda room, option=option: self._appeal(option, room))].id  # type: ignore[misc]

    def _appeal(self, option: Option, room: int) -> tuple[int, int, float]:
        own = self.domains.rooms[room]
        return self.domains.room_cost(option, room), len(own.features), own.capacity or float("inf")

    def _why_no_room(self, place: Block) -> str:
        if not (fitting := self.domains.fitting(self.meeting)):
            return f"no room fits: {why_no_room(self.problem, self.meeting)}"
        uses = listed((f"{other.room} has {other.meeting}" for other in self._holders(place, fitting)), 4)
        return f"no room that fits is free: {uses}" if uses else "every room that fits is closed then"

    def cell(self, day: int, start: int) -> Cell:
        """The block at this time: in its own room if it can be, and else in the best free one."""
        place = self.block._replace(day=day, start=start)
        free, own = self.free_rooms(place), self.domains.room_index.get(place.room)
        tried = [self.at(place)] if own is not None and free >> own & 1 and (place.room or self.placed) else []
        if tried and not tried[0].reasons:
            return tried[0]
        cost, broken = self._added(bare := place._replace(room=""))
        by_time = [
            each.text
            for each in broken
            if each.requirement[:2] != ("complete", "room")
            and each.rule != "in_rooms"
            and not (each.rule == "fixed" and each.blocks)
        ]
        if by_time or not free:
            return Cell(bare, cost - self.now, (*by_time, *[self._why_no_room(place)] * (not free)))
        tried += [self.at(place._replace(room=room)) for room in dict.fromkeys(self._candidates(place, free))]
        return min(tried, key=lambda cell: (len(cell.reasons), cell.change))

    def cells(self) -> list[Cell]:
        calendar = self.problem.calendar
        starts = range(calendar.slots_per_day - self.block.length + 1)
        return [self.cell(day, start) for day in range(len(calendar.days)) for start in starts]
