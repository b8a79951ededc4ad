"""Other places for the blocks that `rooms` leaves out: a room that nearly fits, or another time.

No place is offered twice, so the offers of one sort can all be taken together.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from stages.checker import check
from stages.domains import Domains, Option
from stages.domains.options import Taken, held_in_place
from stages.explain.edits import Move, edited
from stages.explain.parts import needs_of
from stages.explain.roomless import Roomless, nearest_first
from stages.explain.unplaced import objector
from stages.explain.waiving import misfit, room_allowed
from stages.explain.ways_out import WayOut
from stages.messages import Message, listed
from stages.problem import Meeting, Problem, Room
from stages.problem.needs import lacking_features, unmet_needs
from stages.repair.tasks import broken_by_times
from stages.support.budget import Budget
from stages.support.phrases import about, place_named
from stages.timetable import Block, Blocks
from stages.week import span

MOST_TRIED = 30  # places for one block
MOST_STANDING = 0.5  # of the students, in a room that is still offered


class Offer(NamedTuple):
    lost: Roomless
    place: Block
    way: WayOut


def _shortcoming(problem: Problem, meeting: Meeting, room: Room) -> Message:
    """Of a room that fails just one need."""
    [need] = unmet_needs(problem, meeting, room)
    if need == "seats":
        key = "lacks only seats ({seats} for {students})"
        return Message(key, seats=room.capacity, students=meeting.size)
    if need == "features":
        return Message("lacks only {what}", what=listed(lacking_features(meeting, room)))
    if need == "location":
        return Message("would fit if it were at {location}", location=meeting.location)
    return Message("would fit if it were on the meeting's list")


class Elsewhere:
    def __init__(
        self, domains: Domains, given: Blocks, partial: Blocks, left_out: list[Roomless]
    ) -> None:
        self.domains, self.problem = domains, domains.problem
        self.given, self.partial, self.left_out = given, partial, left_out
        self.placed = [held_in_place(domains, *each) for each in domains.identify(partial)]
        self.rooms: list[Offer] = []
        self.times: list[Offer] = []
        self.ran_out = False

    def _held(self, but_for: Roomless) -> list[Option]:
        offers = (each for each in (*self.rooms, *self.times) if each.lost is not but_for)
        offered = (held_in_place(self.domains, each.lost.kind, each.place) for each in offers)
        return [*self.placed, *offered]

    def _other_rooms(self, lost: Roomless) -> Iterator[Offer]:
        """The free rooms that fail just one need, the nearest miss first."""
        domains, problem, block, meeting = self.domains, self.problem, lost.block, lost.kind.meeting
        slot, taken = domains.slot(block), Taken(domains, self._held(lost))
        open_rooms = span(0, len(problem.rooms)) & ~domains.shut(meeting, slot, block.length)
        free = domains.room_ids(taken.open_rooms(Option(lost.kind, slot, open_rooms)))
        misfits = {id: misfit(problem, meeting, problem.room[id]) for id in free}
        most_short = MOST_STANDING * meeting.size
        near = [id for id, (unmet, short) in misfits.items() if unmet == 1 and short <= most_short]
        near.sort(key=misfits.__getitem__)
        needs = (need for each in self.left_out for need in needs_of(problem, each.kind.meeting))
        beside = (*self.partial, *(each.place for each in self.rooms))
        objection = objector(replace(problem, set_aside=frozenset(needs)), meeting, beside)
        for id in near[:MOST_TRIED]:
            if not objection(place := block._replace(room=id)):
                said = about(
                    meeting.id,
                    "let {meeting} use {room}, which is free on {when} and {shortcoming}",
                    room=id,
                    when=domains.calendar.when(*block.time),
                    shortcoming=_shortcoming(problem, meeting, problem.room[id]),
                )
                yield Offer(lost, place, room_allowed(problem, meeting, id)._replace(message=said))

    def _other_times(self, lost: Roomless) -> Iterator[Offer]:
        """Those at which a room and its people are free, the nearest first."""
        domains, block, meeting = self.domains, lost.block, lost.kind.meeting
        # The other blocks without a room may yet get one at their own times.
        others = [each for each in self.left_out if each is not lost]
        waiting = (Option(each.kind, domains.slot(each.block), 0) for each in others)
        taken = Taken(domains, [*self._held(lost), *waiting])
        beside = (*self.partial, *(each.place for each in self.times))
        objection = objector(self.problem, meeting, beside)
        part = self.problem.with_meetings(self.problem.neighbours([meeting.id]))
        staying = Counter(each for each in self.given if each.meeting in part.meeting)
        staying[block] -= 1
        places = nearest_first(domains, lost.kind, block, taken)
        for place in islice((each for each in places if each.moment != block.moment), MOST_TRIED):
            if not objection(place) and not broken_by_times(part, (*staying.elements(), place)):
                old, new = domains.calendar.when(*block.time), place_named(domains.calendar, place)
                said = about(meeting.id, "move {meeting} from {old} to {new}", old=old, new=new)
                yield Offer(lost, place, WayOut(said, (Move(block, place),)))

    def _are_valid(self, offers: list[Offer]) -> bool:
        after = edited(self.problem, (edit for each in offers for edit in each.way.edits))
        return check(after, (*self.partial, *(each.place for each in offers))).valid_as_partial

    def _fill(
        self, offers: list[Offer], places: Callable[[Roomless], Iterator[Offer]], budget: Budget
    ) -> None:
        for lost in self.left_out:
            if budget.spent:
                self.ran_out = True
                break
            offers += islice(places(lost), 1)
        if not self._are_valid(offers):  # each was tried only among its neighbours
            offers.clear()

    def look(self, budget: Budget) -> None:
        """At most one of each sort for a block."""
        self._fill(self.rooms, self._other_rooms, budget.share(0.5))
        self._fill(self.times, self._other_times, budget)

    def ways_for(self, lost: Roomless) -> list[WayOut]:
        return [each.way for each in (*self.rooms, *self.times) if each.lost is lost]

    @property
    def retime_all(self) -> bool:
        """Whether the other times that are offered make a valid timetable."""
        return check(self.problem, (*self.partial, *(each.place for each in self.times))).valid
