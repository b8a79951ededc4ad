"""What a mending says beyond its timetable: what its proofs take as given, what more moves would
save, and what to do after a failure.
"""

from typing import Any, NamedTuple

from stages.messages import HowTo, Message, counted
from stages.problem import Problem
from stages.problem.pins import Pin

TIMES, ROOMS = Message("these times"), Message("these rooms")
NO_MORE_MOVES, PINS = Message("no more moves than this"), Message("these pins")
LECTURERS_AND_WEEKS, SECTIONS = Message("these lecturers and weeks"), Message("these sections")


def pins_of(problem: Problem) -> tuple[Message, ...]:
    return (PINS,) if any(isinstance(row, Pin) for row in problem.fixed) else ()


def choices_of(problem: Problem) -> tuple[Message, ...]:
    return (LECTURERS_AND_WEEKS,) if any(each.is_open for each in problem.meetings) else ()


class MoreMoves(NamedTuple):
    """The cheapest rooms that were found for the same times, however many blocks move."""

    saving: int
    cost: int
    moved: int  # in all
    proven: bool  # or else the saving is at least this

    @property
    def message(self) -> Message:
        if not self.saving:
            return Message("moving more blocks would save nothing")
        values = {"saving": self.saving, "moves": counted(self.moved, "block"), "cost": self.cost}
        key = "moving more blocks would save {saving:,}: with {moves} moved the cost is {cost:,}"
        if not self.proven:
            key = (
                "moving more blocks would save at least {saving:,}:"
                " with {moves} moved the cost is {cost:,}"
            )
        return Message(key, **values)

    def as_json(self) -> dict[str, Any]:
        return self._asdict() | {"text": str(self.message)}


class NextStep(NamedTuple):
    """What to do when `rooms` has failed."""

    exists: bool | None  # a timetable at any times; either answer is proven
    message: Message
    command: str = "repair"
    line: str = ""  # that command with the user's paths, where it came from the terminal

    def as_json(self) -> dict[str, Any]:
        command = self.line or f"urnik {self.command}"
        return {"timetable_exists": self.exists, "text": str(self.message), "command": command}


_REPAIR = HowTo(Message("'urnik repair'"), Message("Repair"))
SURELY_REPAIR = NextStep(
    True,
    Message(
        "a timetable exists at other times, and {repair} moves as few blocks as it can",
        repair=_REPAIR,
    ),
)
PERHAPS_REPAIR = NextStep(
    None,
    Message(
        "{repair} may change times too, but it is not known whether that is enough", repair=_REPAIR
    ),
)
SECTION_FIRST = NextStep(None, Message("the students' sections must be redone first"), "section")


def tables_first(why: Message, then: str) -> NextStep:
    said = Message("no timetable exists at any times, so the tables must change first")
    return NextStep(False, Message("{said} ({why})", said=said, why=why) if why else said, then)
