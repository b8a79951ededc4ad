"""The built-in hard rules, one function each. Tags such as A1 are the thesis's."""

from collections import Counter
from collections.abc import Iterator

from stages.checker.broken import HAS_BOTH, Broken
from stages.checker.table import breaches_among
from stages.checker.view import View, taught
from stages.messages import NOTHING, Message, Named, counted, listed
from stages.problem import lacking_features, weeks_meet
from stages.problem.needs import unmet_needs
from stages.support.sentences import named
from stages.timetable import Block

# For each block. Where hundreds clash at once, a list of all their pairs would fill the memory.
MOST_CLASHES = 5
UNMET = {
    "seats": "{block} is in {room}, which has {seats} seats for {size} students",
    "features": "{block} is in {room}, which lacks {features}",
    "location": "{block} is in {room}, which is not at {location}",
    "rooms": "{block} is in {room}, which is not among its rooms ({rooms})",
}
TOO_LONG = {
    "day": "on {day} {who} teaches {slots}; the limit is {limit}",
    "lecture": "on {day} {who} teaches {slots} of lectures; the limit is {limit}",
    "tutorial": "on {day} {who} teaches {slots} of tutorials; the limit is {limit}",
    "window": "on {day} {who} teaches {load} of {in_any} consecutive slots; the limit is {limit}",
}


def _wrong_room(view: View, block: Block) -> Message:
    meeting = view.problem.meeting[block.meeting]
    if not block.room and not (meeting.no_room or meeting.room_optional):
        key = "{block} has no room"
    elif block.room and meeting.no_room:
        key = "{block} is in {room}, but takes no room"
    elif block.room and block.room not in view.problem.room:
        key = "{block} is in {room}, which is not one of the rooms"
    else:
        return NOTHING
    return Message(key, block=view.name(block), room=block.room)


def complete(view: View) -> Iterator[Broken]:
    """Each meeting has just its blocks, each inside one day and in one room (C1, C2, C4-C7)."""
    for block in view.all_blocks:
        id = block.meeting
        if id not in view.problem.meeting:
            said = Message("{id} is not one of the meetings", id=id)
            yield view.broken(("complete", "meeting", id), [], [block], said)
        elif not view.inside(block):
            key = "a block of {meeting} does not lie inside one teaching day"
            said = Message(key, meeting=Named("meeting", id))
            yield view.broken(("complete", "meeting", id), [], [block], said)
        elif said := _wrong_room(view, block):
            yield view.broken(("complete", "room", id), [], [block], said)
    for meeting in view.meetings:
        blocks = view.of_meeting[meeting.id]
        lengths = [block.length for block in blocks]
        if sorted(lengths) != sorted(meeting.blocks):
            said = Message(
                "{meeting} needs blocks of {wanted} slots but has {found}",
                meeting=Named("meeting", meeting.id),
                wanted="+".join(map(str, meeting.blocks)),
                found="+".join(map(str, lengths)) or Message("none"),
            )
            broken = view.broken(("complete", "meeting", meeting.id), [meeting.id], blocks, said)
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
                key = "{meeting} has {n} blocks on {day}"
                said = Message(key, meeting=Named("meeting", meeting.id), n=len(blocks), day=name)
                yield view.broken(("one_block_a_day", "meeting", meeting.id), [], blocks, said)


def _in_reservations(view: View, block: Block, takers: list[tuple[str, str]]) -> Iterator[Broken]:
    for row in dict.fromkeys(row for who in takers for row in view.reserved.get(who, ())):
        if view.slots_in(block, row.when):
            taken = [Named(*who) for who in takers if row in view.reserved.get(who, ())]
            said = Message(
                "{block} falls when {reservation} takes {taken}",
                block=view.name(block),
                reservation=row.name or Message("a reservation"),
                taken=listed(taken),
            )
            ids = [each.id for each in taken]
            yield view.broken(("availability", "reservation", row), ids, [block], said)


def availability(view: View) -> Iterator[Broken]:
    """No block falls when anything that it takes is unavailable or reserved (A1, A2, D1)."""
    problem = view.problem
    for block in view.blocks:
        meeting, takers = problem.meeting[block.meeting], view.takers(block)
        if block.room in problem.room:
            takers += [("room", id) for id in problem.room[block.room].made_of]
        if view.slots_in(block, view.calendar.closed):
            said = Message("{block} falls when nobody is taught", block=view.name(block))
            yield view.broken(("availability", "closed", ""), [], [block], said)
        for role, id in [("meeting", block.meeting), *takers]:
            is_away = view.slots_in(block, getattr(problem, role)[id].unavailable)
            if is_away and (role == "meeting" or not problem.passes_by(meeting, role, id)):
                key = "{block} falls when {who} is unavailable"
                said = Message(key, block=view.name(block), who=named(role, id))
                yield view.broken(("availability", role, id), [id], [block], said)
        at_an_end = block.start == 0 or block.end == view.calendar.slots_per_day
        for id in meeting.lecturers:
            if at_an_end and problem.lecturer[id].commuter:
                key = "{block} takes the day's first or last slot, but {who} commutes"
                said = Message(key, block=view.name(block), who=named("lecturer", id))
                yield view.broken(("availability", "commuter", id), [id], [block], said)
        yield from _in_reservations(view, block, takers)


def room_fits(view: View) -> Iterator[Broken]:
    """The room has what the meeting needs (A3)."""
    for block in view.roomed:
        meeting, room = view.problem.meeting[block.meeting], view.problem.room[block.room]
        for part in unmet_needs(view.problem, meeting, room):
            said = Message(
                UNMET[part],
                block=view.name(block),
                room=room.id,
                seats=room.capacity,
                size=meeting.size,
                features=listed(lacking_features(meeting, room)),
                location=meeting.location,
                rooms=listed(meeting.rooms),
            )
            yield view.broken(("room_fits", part, meeting.id), [room.id], [block], said)


def no_overlap(view: View) -> Iterator[Broken]:
    """No room, lecturer or group has two blocks in a slot (B1-B3)."""
    for role, days in view.days.items():
        for (id, _), blocks in days.items():
            running: list[Block] = []
            for block in blocks:
                running = [other for other in running[-MOST_CLASHES:] if block.start < other.end]
                for other in running:
                    both = listed([view.name(other), view.name(block)])
                    said = Message(HAS_BOTH, who=named(role, id), what=both)
                    yield view.broken(("no_overlap", role, id), [id], [other, block], said)
                running.append(block)
                running.sort(key=lambda each: each.end)


def fixed(view: View) -> Iterator[Broken]:
    """Every fixed block is there as given (D2)."""
    for row in view.problem.fixed:
        meeting, blocks = view.problem.meeting[row.meeting], view.of_meeting[row.meeting]
        on_time = [block for block in blocks if block.time == (row.day, row.start, row.length)]
        is_there = any(row.room in ("", block.room) for block in on_time)
        if is_there or not weeks_meet(meeting.weeks, view.weeks):
            continue
        key = "{meeting} is fixed at {when} but is not there"
        if row.room:
            key = "{meeting} is fixed at {when} in {room} but is not there"
        when = view.calendar.when(row.day, row.start, row.length)
        said = Message(key, meeting=Named("meeting", row.meeting), when=when, room=row.room)
        lacking = Counter(meeting.blocks) - Counter(block.length for block in blocks)
        may_yet_come = lacking[row.length] if row.length in meeting.blocks else lacking.total()
        broken = view.broken(("fixed", "row", row), [row.meeting, row.room], on_time, said)
        yield broken._replace(by_absence=may_yet_come > 0)


def forbidden(view: View) -> Iterator[Broken]:
    """No block touches a forbidden time and room (the thesis's section 4.2)."""
    for row in view.problem.forbidden:
        for block in view.of_meeting[row.meeting]:
            if view.slots_in(block, row.when) and (not row.rooms or block.room in row.rooms):
                key, ids = "{block} is forbidden at that time", []
                if row.rooms:
                    key, ids = "{block} is forbidden at that time in {room}", [block.room]
                said = Message(key, block=view.name(block), room=block.room)
                yield view.broken(("forbidden", "row", row), ids, [block], said)


def lecturer_load(view: View) -> Iterator[Broken]:
    """A lecturer's day keeps to the limits on all slots, on those of a type, and on any few in a
    row (E1).
    """
    for (id, day), blocks in view.days["lecturer"].items():
        load = sum(block.length for block in blocks)
        for scope in view.problem.limits[id]:
            if load <= scope.value or not scope.limits_slots:
                continue
            for excess, at_fault in breaches_among(view, scope, blocks):
                said = Message(
                    TOO_LONG[scope.requirement.part],
                    day=view.calendar.days[day],
                    who=named("lecturer", id),
                    load=scope.value + excess,
                    slots=counted(scope.value + excess, "slot"),
                    in_any=scope.window,
                    limit=scope.value,
                )
                yield view.broken(scope.requirement, [id], at_fault, said, excess)


def one_part_of_day(view: View) -> Iterator[Broken]:
    """Such a group's day is all in the morning or all in the afternoon (F1)."""
    morning = view.part(view.calendar.morning)
    afternoon = view.part(view.calendar.afternoon)
    for (id, day), blocks in view.days["group"].items():
        if not view.problem.group[id].one_part_of_day:
            continue
        if outside := min(len(taught(blocks) - morning), len(taught(blocks) - afternoon)):
            key = "on {day} {who} is taught neither all in the morning nor all in the afternoon"
            said = Message(key, day=view.calendar.days[day], who=named("group", id))
            yield view.broken(("one_part_of_day", "group", id), [id], blocks, said, outside)


def one_location(view: View) -> Iterator[Broken]:
    """A group's rooms of a day are at one location (F2)."""
    if not view.problem.rules.one_location:
        return
    for (id, day), blocks in view.days["group"].items():
        found = (view.problem.location_of(block.room) for block in blocks)
        locations = {location for location in found if location is not None}
        if len(locations) > 1:
            names = sorted((each or Message("no location") for each in locations), key=str)
            key, who = "on {day} {who} is at {locations}", named("group", id)
            said = Message(key, day=view.calendar.days[day], who=who, locations=listed(names))
            yield view.broken(("one_location", "group", id), [id], blocks, said, len(names) - 1)


def travel(view: View) -> Iterator[Broken]:
    """A lecturer has some free slots between blocks at different locations."""
    for (id, _), blocks in view.days["lecturer"].items():
        for scope in view.problem.limits[id] if len(blocks) > 1 else ():
            if scope.limits_slots:
                continue
            for _, (first, second) in breaches_among(view, scope, blocks):
                said = Message(
                    "{who} needs {slots} to get from {first} in {here} to {second} in {there}",
                    who=named("lecturer", id),
                    slots=counted(scope.value, "free slot"),
                    first=view.name(first),
                    here=first.room,
                    second=view.name(second),
                    there=second.room,
                )
                yield view.broken(scope.requirement, [id], [first, second], said)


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
