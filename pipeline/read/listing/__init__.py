"""A published list of classes, as a problem and its timetable."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import Doubt, Faults, quoted
from pipeline.read.listing.bells import bells
from pipeline.read.listing.classes import Class, Reader
from pipeline.read.listing.columns import read_listing
from pipeline.read.listing.days import ENGLISH
from pipeline.read.listing.term import weeks_of
from stages.problem import EVERYONE, Group, Lecturer, Meeting, Problem, Room, RuleRow
from stages.support.words import counted, listed
from stages.timetable import Block, Timetable
from stages.week import Calendar

GOOD_WEEKS = (
    RuleRow("max_days", lecturers=(EVERYONE,), value=0, penalty=2),
    RuleRow("max_weekly_gaps", lecturers=(EVERYONE,), value=0, penalty=1),
    RuleRow("min_slots", groups=(EVERYONE,), value=3, penalty=2),
)
MOST_TYPES = 12  # more are no kinds of class


class Imported(NamedTuple):
    problem: Problem
    timetable: Timetable = ()
    notes: tuple[str, ...] = ()  # what was inferred
    warnings: tuple[Doubt, ...] = ()


def _day_names(reader: Reader, named: Sequence[str], days: list[int]) -> tuple[str, ...]:
    if named and not reader.dates:
        return tuple(
            name if name[0].isalpha() else f"Day{name}" for name in (named[day] for day in days)
        )
    typed = {
        own[0]: cell
        for cell, own in sorted(reader.days.items())
        if len(own) == 1 and len(cell) > 1 and " " not in cell
    }
    return tuple(
        (typed if typed.keys() >= set(days) and not reader.dates else ENGLISH)[day] for day in days
    )


def _needs(each: Class, typed: bool, sized: bool) -> set[str]:
    """A list says nothing of equipment, so a room is taken to suit what it has been used for."""
    kind = (
        {f"for {each.type.replace(',', ' ').replace(';', ' ').replace('|', ' ').casefold()}"}
        if typed and each.type
        else set()
    )
    return (
        kind | ({f"{len(each.groups)} groups"} if len(each.groups) > 1 and not sized else set())
        if each.rooms
        else set()
    )


def _rooms(classes: list[Class], typed: bool, sized: bool) -> tuple[Room, ...]:
    uses: dict[tuple[str, ...], list[Class]] = defaultdict(list)
    for each in (each for each in classes if each.rooms):
        uses[each.rooms].append(each)
        for part in each.rooms:
            uses[part,] += []
    crowds, rooms = {len(each.groups) for each in classes if not sized} - {0, 1}, []
    for parts, own in sorted(uses.items()):
        most = max((len(each.groups) for each in own), default=0)
        features = {need for each in own for need in _needs(each, typed, sized)} | {
            f"{n} groups" for n in crowds if n <= most
        }
        seats = max((each.size for each in own), default=0) or None
        rooms.append(
            Room(
                " + ".join(parts),
                seats,
                features=frozenset(features),
                made_of=parts * (len(parts) > 1),
            )
        )
    return tuple(rooms)


class _Builder:
    def __init__(self, classes: list[Class], calendar: Calendar, days: list[int]) -> None:
        self.calendar, self.days = calendar, days
        self.typed, self.sized = (
            1 < len({each.type for each in classes}) <= MOST_TYPES,
            any(each.size for each in classes),
        )
        self.meetings, self.blocks, self.rules = (
            list[Meeting](),
            list[Block](),
            dict[object, RuleRow](),
        )
        lengths = [end - start for start, end in calendar.periods]
        self.uneven, self.rounded = max(lengths) > 1.25 * min(lengths), 0

    def block(self, id: str, each: Class) -> Block:
        slots = [
            at
            for at, (start, end) in enumerate(self.calendar.periods)
            if start < each.hours[1] and each.hours[0] < end
        ]
        self.rounded += (
            self.calendar.minute(slots[0]),
            self.calendar.end_minute(slots[-1] + 1),
        ) != each.hours
        return Block(id, self.days.index(each.day), slots[0], len(slots), " + ".join(each.rooms))

    def _keep_duration(self, block: Block) -> tuple[str, ...]:
        """Where slots differ in length, a block may start only where it lasts as long as it did."""
        calendar, starts = self.calendar, range(self.calendar.slots_per_day - block.length + 1)
        lasts = [
            calendar.end_minute(start + block.length) - calendar.minute(start) for start in starts
        ]
        tag, when = (
            f"{lasts[block.start]} minutes in {block.length}",
            sum(1 << s for s in starts if lasts[s] == lasts[block.start]),
        )
        self.rules[tag] = RuleRow("starts_in", tag=tag, when=calendar.every_day(when))
        return (tag,)

    def add(self, id: str, own: list[Class], weeks: int) -> None:
        first, blocks = own[0], [self.block(id, each) for each in own]
        meeting = Meeting(
            id,
            tuple(b.length for b in blocks),
            first.course,
            first.type or "lecture",
            first.lecturers,
            first.groups,
        )
        self.meetings.append(
            replace(
                meeting,
                size=min(each.size for each in own),
                features=frozenset(_needs(first, self.typed, self.sized)),
                rooms=(blocks[0].room,) if len(first.rooms) > 1 else (),
                same_day=max(Counter(block.day for block in blocks).values()) > 1,
                weeks=weeks,
                no_room=not first.rooms,
                tags=self._keep_duration(blocks[0]) if self.uneven else (),
            )
        )
        self.blocks += blocks
        if first.pattern and len(blocks) > 1:
            self.rules[id] = RuleRow("same_time", meetings=(id,))


def _notes(
    problem: Problem, builder: _Builder, found: list[tuple[str, str]], rows: int
) -> tuple[str, ...]:
    calendar, term = problem.calendar, problem.term
    hours = f"{calendar.time(0)} to {calendar.end_time(calendar.slots_per_day)}"
    roomless = sum(meeting.no_room for meeting in problem.meetings)
    notes = [
        "Columns: " + ", ".join(f"{header} is {meant}" for header, meant in found if meant) + ".",
        f"{rows:,} rows make {counted(problem.block_count, 'block')} of"
        f" {counted(len(problem.meetings), 'meeting')}.",
        f"The week is {listed(calendar.days)},"
        f" in {counted(calendar.slots_per_day, 'slot')} from {hours}.",
        term
        and f"The term runs from {term.first_day} to {term.last_day}. Its time zone is set to UTC.",
        builder.sized
        and "A room's capacity is the largest class that it had; it may well hold more.",
        not builder.sized
        and problem.groups
        and "With no sizes, a room is taken to hold as many groups as it ever had.",
        builder.typed
        and "A room is taken to suit only the types of class that it had. See its features.",
        roomless and f"{counted(roomless, 'meeting')} had no room, and will take none.",
        "Nobody's availability is known. The rules ask for few days, few gaps and no short days.",
    ]
    return tuple(note for note in notes if isinstance(note, str))


def read_list(
    path: Path, columns: dict[str, str], named_days: Sequence[str], encoding: str = ""
) -> Imported:
    faults, (listing, other_sheets) = Faults(), read_listing(path, columns, named_days, encoding)
    for place in other_sheets:
        faults.doubt(
            "table",
            place,
            "is not read, since the list is the longest sheet. To settle it,"
            " put all classes in one",
        )
    for header in (header for header, meant in listing.found if not meant):
        faults.doubt(
            "column",
            listing.place,
            f'the column {quoted(header)} is not read. To read it, add --columns "{header}=COLUMN"',
            header,
        )
    classes = (reader := Reader(listing, named_days, faults)).classes()
    days, periods = (
        sorted({each.day for each in classes}),
        tuple(bells({each.hours for each in classes})),
    )
    count, masks, term = weeks_of(listing.place, classes, days)
    calendar = Calendar(
        _day_names(reader, named_days, days), len(periods), periods=periods, weeks=count
    )
    builder, alike = _Builder(classes, calendar, days), defaultdict(list)
    for each, weeks in zip(classes, masks, strict=True):
        hours = each.hours * bool(each.pattern or builder.uneven)
        rooms = each.rooms if len(each.rooms) != 1 else True
        alike[
            each[:2],
            frozenset(each.lecturers),
            frozenset(each.groups),
            each.pattern,
            hours,
            rooms,
            weeks,
        ].append(each)
    for number, (key, own) in enumerate(alike.items(), 1):
        builder.add(f"M{number:0{len(str(len(alike)))}d}", own, key[-1])
    if builder.rounded:
        faults.doubt(
            "time",
            listing.place,
            "the times are too many for a day's slots,"
            f" so {counted(builder.rounded, 'block')} had theirs rounded",
        )
    lecturers, groups = (
        sorted({id for each in classes for id in getattr(each, role)})
        for role in ("lecturers", "groups")
    )
    wishes = [rule for rule in GOOD_WEEKS if (lecturers if rule.lecturers else groups)]
    problem = Problem(
        calendar,
        _rooms(classes, builder.typed, builder.sized),
        tuple(builder.meetings),
        tuple(map(Lecturer, lecturers)),
        tuple(map(Group, groups)),
        term=term,
        rule_rows=(*wishes, *builder.rules.values()),
    )
    return Imported(
        problem,
        tuple(builder.blocks),
        _notes(problem, builder, listing.found, len(listing.rows)),
        tuple(faults.doubts),
    )
