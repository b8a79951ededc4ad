"""What one move would do, for every start.

The checker judges each, on just the blocks that it bears on.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from stages.checker import HAS_BOTH, IN_WEEKS, Broken, check
from stages.domains import Domains, Option
from stages.domains.options import pieces
from stages.explain.obstacles import why_no_room
from stages.explain.waiving import is_waivable, misfit
from stages.messages import Message, listed
from stages.problem import Meeting, Problem, people, weeks_meet
from stages.support.phrases import about
from stages.timetable import Block, Blocks
from stages.week import bits

WITHIN_A_DAY = (
    "max_at_once",
    "no_clash",
    "min_gap",
    "no_shared_slots",
    "min_gap_slots",
    "max_slots",
    "max_span",
)
MOST_MISFITS = 8  # rooms that are tried for an exception
WOULD_CLASH = "{who} would have both {what}"


class Cell(NamedTuple):
    block: Block  # where it would be
    change: int  # in cost
    reasons: tuple[Message, ...]  # why it may not be there

    @property
    def only_clashes(self) -> bool:
        """Whether it is blocked, but only because its people have other blocks then."""
        return {reason.key for reason in self.reasons} == {WOULD_CLASH}


def _reasons(faults: Iterable[Broken]) -> list[Message]:
    """A clash that several people would have is said once."""
    whose: dict[Hashable, list[Hashable]] = defaultdict(list)
    others = []
    for broken in faults:
        said = broken.message
        weeks = said.values["weeks"] if said.key == IN_WEEKS else None
        clash = said.values["fault"] if weeks else said
        if isinstance(clash, Message) and clash.key == HAS_BOTH:
            both = clash.values["what"]
            both = Message(IN_WEEKS, fault=both, weeks=weeks) if weeks else both
            whose[both].append(clash.values["who"])
        else:
            others.append(said)
    clashes = [Message(WOULD_CLASH, who=listed(who, 5), what=both) for both, who in whose.items()]
    return clashes + others


class Preview:
    """One block of a timetable, tried at other places."""

    def __init__(
        self, domains: Domains, timetable: Blocks, block: Block, known: Collection[Message] = ()
    ) -> None:
        """A block that is not in the timetable comes from the tray.

        `known` are the faults that it has now.
        """
        self.domains = domains
        self.problem = domains.problem
        self.block = block
        self.known = known
        self.meeting = self.problem.meeting[block.meeting]
        self.placed = block in timetable
        self.rest = list(timetable)
        if self.placed:
            self.rest.remove(block)
        self.scopes = self.problem.scopes_of.get(block.meeting, [])
        self.near = self.problem.neighbours([block.meeting])
        across_days = (
            scope for scope in self.scopes if scope.binds and scope.row.name not in WITHIN_A_DAY
        )
        self.all_week = {block.meeting}.union(*(scope.everything for scope in across_days))
        self.day = cache(self._day)
        self.in_rooms: dict[tuple[int, int], list[Block]] = defaultdict(list)  # by day and slot
        for other in self.rest:
            weeks = self.problem.meeting[other.meeting].weeks
            if other.room in self.problem.room and weeks_meet(weeks, self.meeting.weeks):
                for slot in range(other.start, other.end):
                    self.in_rooms[other.day, slot].append(other)
        self.now = self._added(block)[0] if self.placed else 0

    def _part(self, blocks: Blocks) -> Problem:
        """The problem of the block and these others, with only the people and rules that concern
        the block.
        """
        problem, own = self.problem, self.meeting
        kept = dict.fromkeys([own.id, *sorted(self.all_week), *(block.meeting for block in blocks)])
        persons = {*people(own), *(scope.person for scope in self.scopes if scope.person)}
        scopes = (scope.among(kept if scope.binds else [own.id]) for scope in self.scopes)

        def cut_down(meeting: Meeting) -> Meeting:
            lengths = tuple(block.length for block in blocks if block.meeting == meeting.id)
            return replace(
                meeting,
                lecturers=tuple(id for id in meeting.lecturers if ("lecturer", id) in persons),
                groups=tuple(id for id in meeting.groups if ("group", id) in persons),
                blocks=meeting.blocks if meeting.id in self.all_week else lengths,
            )

        part = replace(
            problem,
            meetings=tuple(cut_down(problem.meeting[id]) for id in kept),
            lecturers=tuple(problem.lecturer[id] for role, id in persons if role == "lecturer"),
            groups=tuple(problem.group[id] for role, id in persons if role == "group"),
            preferences=tuple(
                row
                for row in problem.preferences
                if row.role == "room" or (row.role, row.id) in persons
            ),
            fixed=tuple(row for row in problem.fixed if row.meeting == own.id),
            forbidden=tuple(row for row in problem.forbidden if row.meeting == own.id),
            narrowed=tuple(filter(None, scopes)),
            enrolments=problem.enrolments[:1],
        )
        # The students that this meeting shares stand in for the whole enrolments table, which is
        # slow to go through.
        shared = problem.shared_students.get(own.id, Counter())
        vars(part)["shared_students"] = {
            id: {own.id: count} for id, count in shared.items() if id in kept
        }
        if shared:
            part.shared_students[own.id] = shared
        return part

    def _day(self, day: int) -> tuple[Problem, Blocks, int]:
        """What a place on this day bears on, as a problem of its own, with its other blocks and
        their cost.
        """
        blocks = tuple(
            block
            for block in self.rest
            if block.meeting in self.all_week or (block.day == day and block.meeting in self.near)
        )
        part = self._part(blocks)
        return part, blocks, check(part, blocks).cost

    def _added(self, block: Block) -> tuple[int, list[Broken]]:
        part, blocks, cost = self.day(block.day)
        verdict = check(part, (*blocks, block))
        faults = (broken for broken in verdict.broken if not broken.by_absence)
        new = [each for each in faults if block in each.blocks or each.message not in self.known]
        return verdict.cost - cost, new

    def _in_rooms_then(self, place: Block) -> dict[Block, int]:
        """The blocks that overlap a place in time, each with the plain rooms that it takes."""
        slots = range(place.start, place.end)
        there = (other for slot in slots for other in self.in_rooms[place.day, slot])
        return {other: self.domains.takes[self.domains.room_index[other.room]] for other in there}

    def _holders(self, place: Block, rooms: int) -> list[Block]:
        wanted = self.domains.footprint(rooms)
        return [other for other, takes in self._in_rooms_then(place).items() if takes & wanted]

    def _occupied(self, place: Block) -> int:
        taken = 0
        for takes in self._in_rooms_then(place).values():
            taken |= takes
        return self.domains.touching(taken)

    def free_rooms(self, place: Block) -> int:
        domains = self.domains
        shut = domains.shut(self.meeting, domains.slot(place), place.length)
        return domains.fitting(self.meeting) & ~shut & ~self._occupied(place)

    def empty_rooms(self, place: Block) -> list[str]:
        """Those that no block has then, whether or not they fit. The nearest fit comes first."""
        occupied = -1 if self.meeting.no_room else self._occupied(place)
        rooms = (room for at, room in enumerate(self.problem.rooms) if not occupied >> at & 1)
        return [room.id for room in sorted(rooms, key=partial(misfit, self.problem, self.meeting))]

    def at(self, place: Block) -> Cell:
        """The block at this time in this very room."""
        cost, broken = self._added(place)
        room = self.domains.room_index.get(place.room, len(self.problem.rooms))
        reasons = _reasons(
            each for each in broken if each.requirement[:2] != ("no_overlap", "room")
        )
        for other in self._holders(place, 1 << room):
            reasons.append(about(other.meeting, "room {room} has {meeting} then", room=other.room))
        return Cell(place, cost - self.now, tuple(reasons))

    def _candidates(self, place: Block, free: int) -> Iterator[str]:
        """The free rooms that the meeting has, and among rooms that no rule tells apart, the
        cheapest and smallest.
        """
        domains = self.domains
        own = [each.room for each in self.rest if each.meeting == place.meeting]
        own += [row.room for row in self.problem.fixed if row.meeting == place.meeting]
        for room in own:
            if room in self.problem.room and free >> domains.room_index[room] & 1:
                yield room
        kind = replace(domains.kinds_of[place.meeting][0], length=place.length)
        for option in pieces(domains, kind, domains.slot(place), free):
            yield domains.rooms[min(bits(option.rooms), key=partial(self._appeal, option))].id

    def _appeal(self, option: Option, room: int) -> tuple[int, int, float]:
        own = self.domains.rooms[room]
        return self.domains.room_cost(option, room), len(own.features), own.capacity or float("inf")

    def _why_no_room(self, place: Block) -> Message:
        if not (fitting := self.domains.fitting(self.meeting)):
            return Message("no room fits: {why}", why=why_no_room(self.problem, self.meeting))
        if not (holders := self._holders(place, fitting)):
            return Message("every room that fits is closed then")
        uses = (about(each.meeting, "{room} has {meeting}", room=each.room) for each in holders)
        return Message("no room that fits is free: {uses}", uses=listed(uses, 4))

    def cell(self, day: int, start: int) -> Cell:
        """The block at this time: in its own room if it can be, and else in the best free one."""
        place = self.block._replace(day=day, start=start)
        free, own = self.free_rooms(place), self.domains.room_index.get(place.room)
        tried = []
        if own is not None and free >> own & 1 and (place.room or self.placed):
            tried.append(self.at(place))
            if not tried[0].reasons:
                return tried[0]
        cost, broken = self._added(place.roomless)
        reasons = _reasons(each for each in broken if not each.lacks_only_a_room)
        if not free:
            reasons.append(self._why_no_room(place))
        if reasons:
            return Cell(place.roomless, cost - self.now, tuple(reasons))
        for room in dict.fromkeys(self._candidates(place, free)):
            tried.append(self.at(place._replace(room=room)))
        return min(tried, key=lambda cell: (len(cell.reasons), cell.change))

    def waivable(self, places: Iterable[Block]) -> dict[Block, list[Broken]]:
        """Those at which all that it would break can be waived, each with its faults."""
        tried = ((place, self._added(place)[1]) for place in places)
        return {
            place: faults
            for place, faults in tried
            if all(is_waivable(fault.requirement) for fault in faults)
        }

    def as_an_exception(self, day: int, start: int) -> Block | None:
        """The block at this time, in the room where it has the fewest faults, all waivable."""
        place = self.block._replace(day=day, start=start)
        empty = self.empty_rooms(place)
        rooms = [place.room] if place.room in empty else []
        rooms += [*self._candidates(place, self.free_rooms(place)), *empty[:MOST_MISFITS]]
        faults = self.waivable(place._replace(room=room) for room in dict.fromkeys(rooms))
        return min(faults, key=lambda place: len(faults[place]), default=None)

    def cells(self) -> list[Cell]:
        calendar = self.problem.calendar
        starts = range(calendar.slots_per_day - self.block.length + 1)
        return [self.cell(day, start) for day in range(len(calendar.days)) for start in starts]
