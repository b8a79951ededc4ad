"""A timetable together with what is known of it beyond its blocks."""

import contextlib
import json
from collections import Counter
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from pipeline.edition.history import History, Lesson, to_json
from pipeline.errors import Doubt
from stages.problem import Problem
from stages.support.changes import by_meeting, pairs
from stages.timetable import Block, Timetable


class Edition(tuple[Block, ...]):
    """To a caller it is a plain timetable."""

    events: dict[Block, str]  # which of its meeting's calendar events a block is, where that has been settled
    warnings: tuple[Doubt, ...]  # about the file that it was read from
    history: History = ()  # found beside that file
    former: "Edition | None" = None  # the timetable that it was made from
    since: date | None = None  # from when it replaces what was taught

    def __new__(
        cls, blocks: Iterable[Block] = (), events: dict[Block, str] | None = None, warnings: tuple[Doubt, ...] = ()
    ) -> "Edition":
        edition = super().__new__(cls, blocks)
        edition.events, edition.warnings = events or {}, warnings
        return edition

    @classmethod
    def of(cls, timetable: Iterable[Block]) -> "Edition":
        return timetable if isinstance(timetable, Edition) else cls(timetable)

    def event_names(self) -> list[str]:
        """For each block, a name that no other block of its meeting has. Unless settled, it follows from the block."""
        alike = Counter((block.meeting, block.length) for block in self)
        names, used = [""] * len(self), set()
        for index, block in sorted(enumerate(self), key=lambda pair: (pair[1] not in self.events, pair[1])):
            place = f"d{block.day}s{block.start}" if alike[block.meeting, block.length] > 1 else ""
            name = self.events.get(block) or f"n{block.length}{place}"
            while (block.meeting, name) in used:
                name += "x"
            used.add((block.meeting, name))
            names[index] = name
        return names

    def lessons(self, problem: Problem) -> list[Lesson]:
        return [Lesson.of(problem, *named) for named in zip(self, self.event_names(), strict=True)]

    def succeeded_by(self, new: Timetable, since: date | None = None) -> "Edition":
        """The new timetable, in which each block stays the event that it was in this one."""
        names, had = dict(zip(self, self.event_names(), strict=True)), by_meeting(self)
        events: dict[Block, str] = {}
        for id, has in by_meeting(new).items():
            needs = tuple(block.length for block in has)
            events |= {after: names[before] for before, after in pairs(had[id], has, needs)}
        edition = Edition(new, events)
        edition.former, edition.since = self, since
        return edition

    def following(self, earlier: "Edition") -> "Edition":
        """This timetable, for those who subscribe to the calendars of an earlier one."""
        if not earlier:
            return self
        events = earlier.succeeded_by(self).events
        used = {(block.meeting, name) for block, name in events.items()}
        own = {block: name for block, name in self.events.items() if (block.meeting, name) not in used}
        return Edition(self, own | events, self.warnings)

    def ledger(self, problem: Problem, history: History) -> bytes:
        rows = [[*block, name] for block, name in zip(self, self.event_names(), strict=True)]
        return json.dumps({"events": rows, "taught": to_json(problem, history)}, ensure_ascii=False).encode()

    @classmethod
    def from_ledger(cls, path: Path) -> "Edition":
        """Empty if there is none, or it is damaged: the events are then named after their blocks."""
        with contextlib.suppress(OSError, ValueError, TypeError, LookupError, RecursionError):
            rows = json.loads(path.read_bytes())["events"]
            events = {
                Block(str(row[0]), int(row[1]), int(row[2]), int(row[3]), str(row[4])): str(row[5]) for row in rows
            }
            return cls(events, events)
        return cls()
