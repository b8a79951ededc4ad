"""A file's classes as a problem, with the timetable that they make."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from pipeline.read.listing.account import Account
from pipeline.read.listing.bells import Hours, bells
from pipeline.read.listing.classes import Class, seats_in
from pipeline.read.listing.days import SHORT_NAMES
from pipeline.read.listing.nested import note_on, rules_for_parts
from pipeline.read.listing.term import weeks_of
from pipeline.read.listing.when import Timekeeper
from stages.learning.features import for_groups, for_type
from stages.messages import Message, counted, listed
from stages.problem import EVERYONE, Group, Lecturer, Meeting, Problem, Room, RuleRow, Rules
from stages.timetable import Block
from stages.week import Calendar

GOOD_WEEKS = (
    RuleRow("max_days", lecturers=(EVERYONE,), value=0, penalty=2),
    RuleRow("max_weekly_gaps", lecturers=(EVERYONE,), value=0, penalty=1),
    RuleRow("min_slots", groups=(EVERYONE,), value=3, penalty=2),
)
MOST_TYPES = 12  # more are no kinds of class
OFF_ITS_DAYS, IN_ANOTHER_ROOM = 10, 5  # the penalties that keep what the timetable shows


class Needs:
    """A list says nothing of equipment, so a room is taken to suit what it has been used for."""

    def __init__(self, classes: list[Class]) -> None:
        self.classes = classes
        self.by_type = 1 < len({each.type for each in classes}) <= MOST_TYPES
        self.by_size = any(each.size for each in classes)

    def of(self, each: Class) -> frozenset[str]:
        needs = set()
        if each.rooms and self.by_type and each.type:
            needs.add(for_type(each.type))
        if each.rooms and len(each.groups) > 1 and not self.by_size:
            needs.add(for_groups(len(each.groups)))
        return frozenset(needs)

    def rooms(self, locations: dict[str, str]) -> tuple[Room, ...]:
        uses: dict[tuple[str, ...], list[Class]] = defaultdict(list)
        for each in self.classes:
            uses[each.rooms].append(each)
            for part in each.rooms:
                uses.setdefault((part,), [])
        uses.pop((), None)
        crowds = set() if self.by_size else {len(each.groups) for each in self.classes} - {0, 1}
        rooms = []
        for parts, own in sorted(uses.items()):
            most = max((len(each.groups) for each in own), default=0)
            features = {need for each in own for need in self.of(each)}
            features |= {for_groups(count) for count in crowds if count <= most}
            seats = max([seats_in(parts[0]) or 0, *(each.size for each in own)]) or None
            room = Room(" + ".join(parts), seats, locations.get(parts[0], ""), frozenset(features))
            rooms.append(replace(room, made_of=parts) if len(parts) > 1 else room)
        return tuple(rooms)


def plain_meeting(id: str, each: Class, lengths: Sequence[int]) -> Meeting:
    type = each.type or "lecture"
    return Meeting(id, tuple(lengths), each.course, type, each.lecturers, each.groups, each.size)


def problem_of(
    calendar: Calendar,
    rooms: tuple[Room, ...],
    meetings: list[Meeting],
    rules: Sequence[RuleRow] = (),
) -> Problem:
    lecturers = sorted({id for meeting in meetings for id in meeting.lecturers})
    groups = sorted({id for meeting in meetings for id in meeting.groups})
    wishes = [rule for rule in GOOD_WEEKS if (lecturers if rule.lecturers else groups)]
    return Problem(
        calendar,
        rooms,
        tuple(meetings),
        tuple(map(Lecturer, lecturers)),
        tuple(map(Group, groups)),
        rules=Rules(one_location=not any(room.location for room in rooms)),
        rule_rows=(*wishes, *rules),
    )


def meeting_ids(count: int) -> list[str]:
    return [f"M{number:0{len(str(count))}d}" for number in range(1, count + 1)]


@dataclass
class Built:
    problem: Problem
    blocks: list[Block] = field(default_factory=list)
    classes: list[Class] = field(default_factory=list)  # one for each block


class _Builder:
    def __init__(self, needs: Needs, calendar: Calendar, days: list[int]) -> None:
        self.needs, self.calendar, self.days = needs, calendar, days
        self.meetings: list[Meeting] = []
        self.blocks: list[Block] = []
        self.rules: dict[str, RuleRow] = {}
        lengths = [end - start for start, end in calendar.periods]
        self.is_uneven = max(lengths) > 1.25 * min(lengths)
        self.rounded = 0

    def block(self, id: str, each: Class) -> Block:
        slots = [
            at
            for at, (start, end) in enumerate(self.calendar.periods)
            if start < each.hours[1] and each.hours[0] < end
        ]
        if (self.calendar.minute(slots[0]), self.calendar.end_minute(slots[-1] + 1)) != each.hours:
            self.rounded += 1
        return Block(id, self.days.index(each.day), slots[0], len(slots), " + ".join(each.rooms))

    def _keep_duration(self, block: Block) -> str:
        """Where slots differ in length, a block may start only where it lasts as long as it did."""
        calendar = self.calendar
        starts = range(calendar.slots_per_day - block.length + 1)
        lasts = [calendar.end_minute(at + block.length) - calendar.minute(at) for at in starts]
        tag = f"{lasts[block.start]} minutes in {block.length}"
        when = sum(1 << start for start in starts if lasts[start] == lasts[block.start])
        self.rules[tag] = RuleRow("starts_in", tag=tag, when=calendar.every_day(when))
        return tag

    def _keep_days(self, days: list[int]) -> str:
        calendar = self.calendar
        tag = "-".join(calendar.days[day] for day in days)
        when = sum(calendar.on(day, calendar.whole_day) for day in days)
        self.rules[tag] = RuleRow("starts_in", tag=tag, when=when, penalty=OFF_ITS_DAYS)
        return tag

    def _keep_what_shows(self, id: str, first: Class, blocks: list[Block]) -> tuple[str, ...]:
        """Adds rules that keep a meeting's days, time and room together. Returns its tags."""
        tags = [self._keep_duration(blocks[0])] if self.is_uneven else []
        days = sorted({block.day for block in blocks})
        if len(blocks) == 1:
            return tuple(tags)
        if first.pattern:
            self.rules[f"time {id}"] = RuleRow("same_time", meetings=(id,))
        is_pattern = len(days) == len(blocks) and len({block.start for block in blocks}) == 1
        if is_pattern and len(days) < len(self.days):
            tags.append(self._keep_days(days))
        if len(first.rooms) == 1 and len({block.room for block in blocks}) == 1:
            self.rules[f"room {id}"] = RuleRow("same_room", meetings=(id,), penalty=IN_ANOTHER_ROOM)
        return tuple(tags)

    def add(self, id: str, own: list[Class], weeks: int) -> None:
        first, blocks = own[0], [self.block(id, each) for each in own]
        meeting = replace(
            plain_meeting(id, first, [block.length for block in blocks]),
            size=min(each.size for each in own),
            features=self.needs.of(first),
            rooms=(blocks[0].room,) if len(first.rooms) > 1 else (),
            same_day=max(Counter(block.day for block in blocks).values()) > 1,
            weeks=weeks,
            no_room=not first.rooms,
            tags=self._keep_what_shows(id, first, blocks),
        )
        self.meetings.append(meeting)
        self.blocks += blocks


def _day_names(keeper: Timekeeper, days: list[int]) -> tuple[str, ...]:
    """The file's own names, if it has a plain one for each day."""
    if keeper.dates:
        return tuple(SHORT_NAMES[day] for day in days)
    if named := keeper.named_days:
        return tuple(named[day] if named[day][0].isalpha() else f"Day{named[day]}" for day in days)
    typed = {
        own[0]: cell
        for cell, own in sorted(keeper.days.items())
        if len(own) == 1 and len(cell) > 1 and cell.isalpha()
    }
    return tuple(typed[day] if typed.keys() >= set(days) else SHORT_NAMES[day] for day in days)


def _periods(hours: set[Hours], empty: set[Hours]) -> tuple[Hours, ...]:
    """Periods that the file shows empty are kept, unless they cut the others up."""
    taught = bells(hours)
    with_empty = bells(hours | {own for own in empty if own[1] - own[0] >= 40})
    return tuple(with_empty if set(taught) <= set(with_empty) else taught)


def _as_meetings(
    classes: list[Class], masks: list[int], by_hours: bool, by_id: bool
) -> list[tuple[list[Class], int]]:
    alike: dict[tuple, list[Class]] = defaultdict(list)
    for each, weeks in zip(classes, masks, strict=True):
        if by_id:
            alike[each.id, weeks].append(each)
            continue
        people = frozenset(each.lecturers), frozenset(each.groups)
        hours = each.hours if each.pattern or by_hours else ()
        rooms = each.rooms if len(each.rooms) != 1 else "any"
        alike[each.course, each.type, people, each.pattern, hours, rooms, weeks].append(each)
    return [(own, key[-1]) for key, own in alike.items()]


def _notes(problem: Problem, builder: _Builder) -> Iterator[Message]:
    calendar = problem.calendar
    yield Message(
        "The week is {days}, in {slots} from {start} to {end}.",
        days=listed(calendar.days),
        slots=counted(calendar.slots_per_day, "slot"),
        start=calendar.time(0),
        end=calendar.end_time(calendar.slots_per_day),
    )
    if term := problem.term:
        yield Message(
            "The term runs from {first} to {last}. Its time zone is set to {zone}.",
            first=term.first_day,
            last=term.last_day,
            zone=term.timezone,
        )
    if builder.needs.by_size:
        yield Message("A room's capacity is the largest class that it had; it may well hold more.")
    elif problem.groups and problem.rooms:
        yield Message("With no sizes, a room is taken to hold as many groups as it ever had.")
    if builder.needs.by_type and problem.rooms:
        yield Message(
            "A room is taken to suit only the types of class that it had. See its features."
        )
    if roomless := sum(meeting.no_room for meeting in problem.meetings):
        yield Message("{some} had no room, and will take none.", some=counted(roomless, "meeting"))
    if any(rule.penalty for rule in builder.rules.values()):
        yield Message("Soft rules keep each meeting's pattern of days, and its one room.")
    yield Message(
        "Nobody's availability is known. The rules ask for few days, few gaps and no short days."
    )


def build(
    classes: list[Class],
    keeper: Timekeeper,
    locations: dict[str, str],
    keeps_ids: bool,
    account: Account,
) -> Built:
    days = sorted({each.day for each in classes})
    periods = _periods({each.hours for each in classes}, keeper.empty_periods)
    count, masks, term = weeks_of(classes, days, keeper.has_ranges, keeper.zone.name)
    calendar = Calendar(_day_names(keeper, days), len(periods), periods=periods, weeks=count)
    builder = _Builder(Needs(classes), calendar, days)
    alike = _as_meetings(classes, masks, builder.is_uneven, keeps_ids)
    ids = [own[0].id for own, _ in alike]
    if not keeps_ids or len(set(ids) - {""}) < len(ids):
        ids = meeting_ids(len(alike))
    for id, (own, weeks) in zip(ids, alike, strict=True):
        builder.add(id, own, weeks)
    if builder.rounded:
        doubt = Message(
            "the times are too many for a day's slots, so {blocks} had theirs rounded",
            blocks=counted(builder.rounded, "block"),
        )
        account.doubt("time", doubt)
    of_parts = rules_for_parts(builder.meetings, builder.blocks)
    rooms, rules = builder.needs.rooms(locations), [*builder.rules.values(), *of_parts]
    problem = replace(problem_of(calendar, rooms, builder.meetings, rules), term=term)
    account.notes += _notes(problem, builder)
    if of_parts:
        account.notes.append(note_on(of_parts))
    return Built(problem, builder.blocks, [each for own, _ in alike for each in own])
