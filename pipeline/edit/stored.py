"""The form in which a timetable is kept, as the draft and as a version.

It names days and times as people do, and keeps blocks that today's tables do not have. So it
outlasts a change of the tables or the calendar, and a block that the tables have lost is back in
its place when they regain it.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from pipeline.edit.choices import Seat, Way, choices_in, entries_of
from pipeline.read.renamed_days import by_weekday
from pipeline.record.renaming import Renaming
from stages.problem import Problem
from stages.timetable import NO_CHOICES, Block, Timetable
from stages.week import Calendar


class Placement(NamedTuple):
    """A block, in terms that need no calendar."""

    meeting: str
    day: str
    minute: int
    slot: int  # the one that began at that minute
    length: int
    room: str

    @classmethod
    def of(cls, calendar: Calendar, block: Block) -> "Placement":
        day, minute = calendar.days[block.day], calendar.minute(block.start)
        return cls(block.meeting, day, minute, block.start, block.length, block.room)

    def renamed(self, renaming: Renaming) -> "Placement":
        return self._replace(
            meeting=renaming.one("meeting", self.meeting),
            day=renaming.one("day", self.day),
            room=renaming.one("room", self.room),
        )

    def _start(self, calendar: Calendar) -> int | None:
        """The slot that begins at its minute, or else its own slot or the nearest, if the bell has
        moved a little.
        """
        starts = [calendar.minute(slot) for slot in range(calendar.slots_per_day)]
        if self.minute in starts:
            return starts.index(self.minute)
        nearest = min(range(len(starts)), key=lambda slot: abs(starts[slot] - self.minute))
        for slot in (self.slot, nearest):
            if (
                0 <= slot < len(starts)
                and abs(starts[slot] - self.minute) < calendar.end_minute(slot + 1) - starts[slot]
            ):
                return slot
        return None

    def _block_on(self, calendar: Calendar) -> Block | None:
        start = self._start(calendar) if self.day in calendar.days else None
        if start is None or start + self.length > calendar.slots_per_day:
            return None
        return Block(self.meeting, calendar.days.index(self.day), start, self.length, self.room)

    def block_in(self, problem: Problem) -> Block | None:
        """None while the tables have no such block, or the calendar no such time."""
        meeting = problem.meeting.get(self.meeting)
        has_it = meeting and self.length in meeting.blocks
        return self._block_on(problem.calendar) if has_it else None

    def resized_in(self, problem: Problem) -> Block | None:
        """The block as it was, if its meeting now has only blocks of other lengths."""
        meeting = problem.meeting.get(self.meeting)
        is_resized = meeting and self.length not in meeting.blocks
        return self._block_on(problem.calendar) if is_resized else None


Entry = Placement | Way | Seat
Entries = tuple[Entry, ...]


def _less(entries: Iterable[Entry], others: Iterable[Entry]) -> Entries:
    return tuple((Counter(entries) - Counter(others)).elements())


def likeness(timetable: Timetable) -> Counter[object]:
    """Equal for two timetables with the same blocks and choices, in whatever order."""
    return Counter([*timetable, *entries_of(timetable.choices)])


class Stored(NamedTuple):
    entries: Entries = ()  # its blocks and its choices
    pins: Entries = ()

    @classmethod
    def of(cls, problem: Problem, timetable: Timetable) -> "Stored":
        blocks = (Placement.of(problem.calendar, block) for block in timetable)
        pins = (Placement.of(problem.calendar, pin) for pin in timetable.pins)
        return cls((*blocks, *entries_of(timetable.choices)), tuple(pins))

    @property
    def placements(self) -> list[Placement]:
        return [each for each in self.entries if isinstance(each, Placement)]

    def on_days_of(self, calendar: Calendar) -> "Stored":
        """Days that were renamed in the config's file are known by their weekdays."""
        days = list(dict.fromkeys(each.day for each in self.placements))
        names = by_weekday(days, calendar.days)
        return self.renamed(Renaming("day", names)) if names else self

    def under(self, problem: Problem) -> Timetable:
        """As much of it as these tables have."""
        own = self.on_days_of(problem.calendar)
        shown = [(each, block) for each in own.placements if (block := each.block_in(problem))]
        blocks, pinned = tuple(block for _, block in shown), set(own.pins)
        pins = dict.fromkeys(block for each, block in shown if each in pinned)
        choices = NO_CHOICES
        if problem.has_choices:
            choices = choices_in(problem, self.entries, {block.meeting for block in blocks})
        return Timetable(blocks, choices, tuple(pins))

    def with_resized(self, problem: Problem, shown: Timetable) -> Timetable:
        """For a mending, which keeps a block that has got another length where it was."""
        blocks, placed = list(shown), Counter(block.meeting for block in shown)
        for each in self.on_days_of(problem.calendar).placements:
            block = each.resized_in(problem)
            if block and placed[each.meeting] < len(problem.meeting[each.meeting].blocks):
                placed[each.meeting] += 1
                blocks.append(block)
        return replace(shown, blocks=tuple(blocks))

    def with_pins(self, problem: Problem, pins: Iterable[Block]) -> "Stored":
        """These take the place of its pins, where it has their blocks. Hidden ones stay."""
        wanted, had = set(pins), set(self.pins)
        blocks = (each.block_in(problem) for each in self.on_days_of(problem.calendar).placements)
        pinned = (
            each
            for each, block in zip(self.placements, blocks, strict=True)
            if (block in wanted if block else each in had)
        )
        return self._replace(pins=tuple(dict.fromkeys(pinned)))

    def is_same(self, other: "Stored") -> bool:
        """Whatever their pins."""
        is_as_long = len(self.entries) == len(other.entries)
        return is_as_long and Counter(self.entries) == Counter(other.entries)

    def less(self, other: "Stored") -> "Stored":
        return Stored(_less(self.entries, other.entries), _less(self.pins, other.pins))

    def plus(self, other: "Stored") -> "Stored":
        return Stored(self.entries + other.entries, self.pins + other.pins)

    def renamed(self, renaming: Renaming) -> "Stored":
        return Stored(*(tuple(each.renamed(renaming) for each in part) for part in self))

    def _choices_for(self, problem: Problem, timetable: Timetable) -> Entries:
        """A meeting keeps the way that it was given in the tray, once it is placed."""
        if problem.has_choices and timetable.choices != problem.choices:
            return tuple(entries_of(timetable.choices))
        kept = [each for each in self.entries if not isinstance(each, Placement)]
        known = {each.meeting for each in kept if isinstance(each, Way)}
        new = {block.meeting for block in timetable} - known
        ways = entries_of(replace(timetable.choices, sections={}))
        return (*kept, *(way for way in ways if isinstance(way, Way) and way.meeting in new))

    def changed_to(self, problem: Problem, timetable: Timetable) -> "Stored":
        """What the tables hide stays, unless a new block stands in for it.

        The problem has the choices that were made so far filled in.
        """
        own = self.on_days_of(problem.calendar)
        before = [(each, each.block_in(problem)) for each in own.placements]
        added = Counter((block.meeting, block.length) for block in timetable)
        added.subtract((block.meeting, block.length) for _, block in before if block)
        hidden = []
        for each in (each for each, block in before if not block):
            added[each.meeting, each.length] -= 1
            if added[each.meeting, each.length] < 0:
                hidden.append(each)
        placed = {block: Placement.of(problem.calendar, block) for block in timetable}
        placed |= {block: each for each, block in before if block}
        blocks = (placed[block] for block in timetable)
        pins = (placed[pin] for pin in timetable.pins)
        return Stored(
            (*blocks, *hidden, *self._choices_for(problem, timetable)),
            (*pins, *(pin for pin in own.pins if pin in hidden)),
        )
