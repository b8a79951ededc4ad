"""The built-in hard rules, one function each. Tags such as A1 are the thesis's."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

from stages.checker.view import View, taught
from stages.messages import Message, counted, listed
from stages.problem import Requirement, lacking_features, weeks_meet
from stages.timetable import Block

# For each block. Where hundreds clash at once, a list of all their pairs would fill the memory.
MOST_CLASHES = 5


class Broken(NamedTuple):
    rule: str
    ids: tuple[str, ...]
    message: Message
    requirement: Requirement
    blocks: tuple[Block, ...] = ()
    by_absence: bool = False  # broken only because a block is left out
    excess: int = 1  # by how many slots or locations a person's day is off

    @property
    def text(self) -> str:
        return str(self.message)

    def as_json(self) -> dict[str, object]:
        return {"rule": self.rule, "ids": list(self.ids), "text": self.text}

    @property
    def lacks_only_a_room(self) -> bool:
        """Whether the right room would mend it, for blocks that have none yet."""
        is_fixed_elsewhere = self.rule == "fixed" and bool(self.blocks)
        return (
            (self.rule, self.requirement.part) == ("complete", "room")
            or self.rule == "in_rooms"
            or is_fixed_elsewhere
        )


def _broken(
    view: View,
    key: tuple[str, str, Any],
    ids: list[str],
    blocks: list[Block],
    text: str,
    excess: int = 1,
) -> Broken:
    ids = ids + [block.meeting for block in blocks]
    own_ids = view.problem.own_ids(ids)
    return Broken(key[0], own_ids, text, Requirement(*key), tuple(blocks), excess=excess)


def _wrong_room(view: View, block: Block) -> str:
    meeting = view.problem.meeting[block.meeting]
    if not block.room:
        return "" if meeting.no_room or meeting.room_optional else "has no room"
    if meeting.no_room:
        return f"is in {block.room}, but takes no room"
    return (
        ""
        if block.room in view.problem.room
        else f"is in {block.room}, which is not one of the rooms"
    )


def complete(view: View) -> Iterator[Broken]:
    """Each meeting has just its blocks, each inside one day and in one room (C1, C2, C4-C7)."""
    for block in view.all_blocks:
        key = ("complete", "meeting", block.meeting)
        if block.meeting not in view.problem.meeting:
            yield _broken(view, key, [], [block], f"{block.meeting} is not one of the meetings")
        elif not view.inside(block):
            yield _broken(
                view,
                key,
                [],
                [block],
                f"a block of {block.meeting} does not lie inside one teaching day",
            )
        elif fault := _wrong_room(view, block):
            yield _broken(
                view,
                ("complete", "room", block.meeting),
                [],
                [block],
                f"{view.name(block)} {fault}",
            )
    for meeting in view.meetings:
        blocks = view.of_meeting[meeting.id]
        lengths = [block.length for block in blocks]
        if sorted(lengths) != sorted(meeting.blocks):
            found = "+".join(map(str, lengths)) or "none"
            text = (
                f"{meeting.id} needs blocks of {'+'.join(map(str, meeting.blocks))} slots"
                f" but has {found}"
            )
            broken = _broken(view, ("complete", "meeting", meeting.id), [meeting.id], blocks, text)
            yield broken._replace(by_absence=Counter(lengths) < Counter(meeting.blocks))


def one_block_a_day(view: View) -> Iterator[Broken]:
    """A meeting has at most one block a day, unless it says otherwise (C3)."""
    for meeting in view.meetings:
        own = view.of_meeting[meeting.id]
        if len(own) < 2 or meeting.same_day:
            continue
        for day, name in enumerate(view.calendar.days):
            blocks = [block for block in own if block.day == day]
            if len(blocks) > 1:
                text = f"{meeting.id} has {len(blocks)} blocks on {name}"
                yield _broken(view, ("one_block_a_day", "meeting", meeting.id), [], blocks, text)


def _in_reservations(view: View, block: Block, takers: list[tuple[str, str]]) -> Iterator[Broken]:
    for row in dict.fromkeys(row for who in takers for row in view.reserved.get(who, ())):
        if view.slots_in(block, row.when):
            taken = [id for role, id in takers if row in view.reserved.get((role, id), ())]
            text = (
                f"{view.name(block)} falls when {row.name or 'a reservation'} takes {listed(taken)}"
            )
            yield _broken(view, ("availability", "reservation", row), taken, [block], text)


def availability(view: View) -> Iterator[Broken]:
    """No block falls when anything that it takes is unavailable or reserved (A1, A2, D1)."""
    problem = view.problem
    for block in view.blocks:
        takers = view.takers(block)
        if block.room in problem.room:
            takers += [("room", id) for id in problem.room[block.room].made_of]
        if view.slots_in(block, view.calendar.closed):
            text = f"{view.name(block)} falls when nobody is taught"
            yield _broken(view, ("availability", "closed", ""), [], [block], text)
        for role, id in [("meeting", block.meeting), *takers]:
            if view.slots_in(block, getattr(problem, role)[id].unavailable):
                text = f"{view.name(block)} falls when {role} {id} is unavailable"
                yield _broken(view, ("availability", role, id), [id], [block], text)
        at_an_end = block.start == 0 or block.end == view.calendar.slots_per_day
        for id in problem.meeting[block.meeting].lecturers:
            if at_an_end and problem.lecturer[id].commuter:
                text = (
                    f"{view.name(block)} takes the day's first or last slot,"
                    f" but lecturer {id} commutes"
                )
                yield _broken(view, ("availability", "commuter", id), [id], [block], text)
        yield from _in_reservations(view, block, takers)


def room_fits(view: View) -> Iterator[Broken]:
    """The room has what the meeting needs (A3)."""
    for block in view.roomed:
        meeting, room = view.problem.meeting[block.meeting], view.problem.room[block.room]
        faults = {}
        if (
            room.capacity is not None
            and room.capacity < meeting.size
            and not view.problem.weights.missing_seats
        ):
            faults["seats"] = f"has {room.capacity} seats for {meeting.size} students"
        if meeting.features and (lacking := lacking_features(meeting, room)):
            faults["features"] = f"lacks {listed(lacking)}"
        if meeting.location and meeting.location != room.location:
            faults["location"] = f"is not at {meeting.location}"
        if meeting.rooms and room.id not in meeting.rooms:
            faults["rooms"] = f"is not among its rooms ({listed(meeting.rooms)})"
        for part, fault in faults.items():
            text = f"{view.name(block)} is in {room.id}, which {fault}"
            yield _broken(view, ("room_fits", part, meeting.id), [room.id], [block], text)


def no_overlap(view: View) -> Iterator[Broken]:
    """No room, lecturer or group has two blocks in a slot (B1-B3)."""
    for role, days in view.days.items():
        for (id, _), blocks in days.items():
            running: list[Block] = []
            for block in blocks:
                running = [other for other in running[-MOST_CLASHES:] if block.start < other.end]
                for other in running:
                    text = f"{role} {id} has both {view.name(other)} and {view.name(block)}"
                    yield _broken(view, ("no_overlap", role, id), [id], [other, block], text)
                running.append(block)
                running.sort(key=lambda each: each.end)


def fixed(view: View) -> Iterator[Broken]:
    """Every fixed block is there as given (D2)."""
    for row in view.problem.fixed:
        meeting, blocks = view.problem.meeting[row.meeting], view.of_meeting[row.meeting]
        on_time = [block for block in blocks if block.time == (row.day, row.start, row.length)]
        if not weeks_meet(meeting.weeks, view.weeks) or any(
            row.room in ("", block.room) for block in on_time
        ):
            continue
        place = view.calendar.when(row.day, row.start, row.length) + (
            f" in {row.room}" if row.room else ""
        )
        text = f"{row.meeting} is fixed at {place} but is not there"
        lacking = Counter(meeting.blocks) - Counter(block.length for block in blocks)
        may_yet_come = (
            lacking[row.length] > 0 if row.length in meeting.blocks else lacking.total() > 0
        )
        yield _broken(view, ("fixed", "row", row), [row.meeting, row.room], on_time, text)._replace(
            by_absence=may_yet_come
        )


def forbidden(view: View) -> Iterator[Broken]:
    """No block touches a forbidden time and room (the thesis's section 4.2)."""
    for row in view.problem.forbidden:
        for block in view.of_meeting[row.meeting]:
            if view.slots_in(block, row.when) and (not row.rooms or block.room in row.rooms):
                room = [block.room] if row.rooms else []
                text = f"{view.name(block)} is forbidden at that time" + "".join(
                    f" in {id}" for id in room
                )
                yield _broken(view, ("forbidden", "row", row), room, [block], text)


def lecturer_load(view: View) -> Iterator[Broken]:
    """A lecturer's day keeps to the limits on all slots, on those of a type, and on any few in a
    row (E1).
    """
    rules = view.problem.rules
    for (id, day), blocks in view.days["lecturer"].items():
        own = view.problem.lecturer[id].max_slots
        limits = {
            "day": rules.lecturer_max_slots if own is None else own,
            "lecture": rules.lecturer_max_lecture_slots,
            "tutorial": rules.lecturer_max_tutorial_slots,
        }
        who = f"on {view.calendar.days[day]} lecturer {id} teaches"
        for part, limit in limits.items():
            those = [
                block
                for block in blocks
                if part in ("day", view.problem.meeting[block.meeting].type)
            ]
            load = sum(block.length for block in those)
            if limit is not None and load > limit:
                text = (
                    f"{who} {counted(load, 'slot')}{'' if part == 'day' else f' of {part}s'};"
                    f" the limit is {limit}"
                )
                yield _broken(view, ("lecturer_load", part, id), [id], those, text, load - limit)
        if rules.lecturer_window:
            at_most, in_any = rules.lecturer_window
            slots = [slot for block in blocks for slot in range(block.start, block.end)]
            load = max(sum(first <= slot < first + in_any for slot in slots) for first in slots)
            if load > at_most:
                text = f"{who} {load} of {in_any} consecutive slots; the limit is {at_most}"
                key = ("lecturer_load", "window", id)
                yield _broken(view, key, [id], blocks, text, load - at_most)


def one_part_of_day(view: View) -> Iterator[Broken]:
    """Such a group's day is all in the morning or all in the afternoon (F1)."""
    morning, afternoon = view.part(view.calendar.morning), view.part(view.calendar.afternoon)
    for (id, day), blocks in view.days["group"].items():
        if not view.problem.group[id].one_part_of_day:
            continue
        if outside := min(len(taught(blocks) - morning), len(taught(blocks) - afternoon)):
            text = (
                f"on {view.calendar.days[day]} group {id} is taught neither all in the morning nor"
                " all in the afternoon"
            )
            yield _broken(view, ("one_part_of_day", "group", id), [id], blocks, text, outside)


def one_location(view: View) -> Iterator[Broken]:
    """A group's rooms of a day are at one location (F2)."""
    if not view.problem.rules.one_location:
        return
    for (id, day), blocks in view.days["group"].items():
        locations = {view.problem.location_of(block.room) for block in blocks} - {None}
        if len(locations) > 1:
            names = sorted(location or "no location" for location in locations)
            text = f"on {view.calendar.days[day]} group {id} is at {listed(names)}"
            key = ("one_location", "group", id)
            yield _broken(view, key, [id], blocks, text, len(locations) - 1)


def travel(view: View) -> Iterator[Broken]:
    """A lecturer has some free slots between blocks at different locations."""
    where, needed = view.problem.location_of, view.problem.rules.travel_slots
    if not needed:
        return
    for (id, _), blocks in view.days["lecturer"].items():
        for first, second in combinations(
            [block for block in blocks if where(block.room) is not None], 2
        ):
            if where(first.room) != where(second.room) and second.start - first.end < needed:
                text = (
                    f"lecturer {id} needs {counted(needed, 'free slot')} to get from "
                    f"{view.name(first)} in {first.room} to {view.name(second)} in {second.room}"
                )
                yield _broken(view, ("travel", "lecturer", id), [id], [first, second], text)


RULES = (
    complete,
    one_block_a_day,
    availability,
    room_fits,
    no_overlap,
    fixed,
    forbidden,
    lecturer_load,
    one_part_of_day,
    one_location,
    travel,
)
