"""Every rule that the rules table knows.

The reader, the workbook's help, the explanations and the seeded tests all go by this list, and the
checker, the integer program and the search each find their function for a rule by the name that it
gives.
"""

from dataclasses import dataclass, replace
from typing import Any, Literal

Shape = Literal[
    "block",  # each block by itself
    "pair",  # each two blocks of a set
    "set",  # one count over a set of blocks
    "ordered",  # a meeting and the one that leads it
    "days",  # a count over one person's days
    "moves",  # a count over one person's way from room to room
    "load",  # one person's taught slots, over all the weeks together
    "team",  # the lecturers that were chosen for some meetings
]


@dataclass(frozen=True)
class TableRule:
    name: str
    shape: Shape
    cells: str  # those it takes besides the choice of meetings or people; ! marks what it needs
    wish: str  # what it asks of them
    breach: str  # what counts as one breach
    twin: str = ""  # the rule whose function counts this one too
    once: bool = False  # a pair, run or day that breaks it counts once, however far it is off
    weekly: bool = False  # its value limits the sum over the week, and not each day
    value: int | None = None  # where it takes none from the row, but its twin does
    place: Literal["", "room", "location"] = ""  # what it compares between blocks, besides times
    fragile: bool = (
        False  # taking a block away can break it, so it says nothing of a part of its meetings
    )
    timeless: bool = False  # it sees all its blocks in every week
    ties: bool = False  # its blocks can hardly move one at a time
    idle: bool = False  # it depends on the slots in which a person could be taught, but is not

    @property
    def function(self) -> str:
        """The name under which the checker and the solvers count it."""
        return self.twin or self.name

    def variant(self, name: str, wish: str, breach: str, **differences: Any) -> "TableRule":
        return replace(self, name=name, wish=wish, breach=breach, twin=self.function, **differences)

    def takes(self, cell: str) -> bool:
        return cell in self.cells.replace("!", "").split()

    def needs(self, cell: str) -> bool:
        return f"{cell}!" in self.cells.split()

    @property
    def in_general(self) -> str:
        """The wish, with the names of the cells in place of their values."""
        amounts = {noun: f"VALUE {noun}" for noun in ("slots", "days", "blocks", "times")}
        amounts |= {"room_count": "VALUE rooms", "lecturers": "VALUE lecturers"}
        return self.wish.format(when="WHEN", rooms="ROOMS", **amounts)

    @property
    def on_people(self) -> bool:
        return self.shape in ("days", "moves", "load") or self.name == "min_gap_after"


# The rules that have variants.
_NO_CLASH = TableRule(
    "no_clash", "pair", "", "must not clash", "two blocks that share a slot", once=True
)
_MIN_GAP = TableRule(
    "min_gap",
    "pair",
    "value",
    "must leave {slots} between blocks",
    "two blocks of a day that are closer",
    once=True,
)
_MAX_DAYS_APART = TableRule(
    "max_days_apart",
    "pair",
    "value",
    "must be at most {days} apart",
    "a day that two blocks are too far",
)
_MAX_SLOTS = TableRule(
    "max_slots", "days", "value when", "may have at most {slots} a day", "a slot too many on a day"
)
_MAX_IN_A_ROW = TableRule(
    "max_in_a_row",
    "days",
    "value when",
    "may have at most {slots} in a row",
    "a slot too many in a run",
)
_MAX_GAPS = TableRule(
    "max_daily_gaps",
    "days",
    "value when",
    "may be idle for at most {slots} a day",
    "an idle slot too many",
    fragile=True,
    idle=True,
)
_MAX_CHANGES = TableRule(
    "max_room_changes",
    "moves",
    "value when",
    "may change room at most {times} a day",
    "a change too many",
    place="room",
)
_MIN_TRAVEL = TableRule(
    "min_travel",
    "moves",
    "value",
    "must have {slots} to change location",
    "a change with less time",
    place="location",
)

_RULES = [
    TableRule(
        "starts_in", "block", "when!", "must start in {when}", "a block that starts at another time"
    ),
    TableRule(
        "within", "block", "when!", "must lie within {when}", "a slot taught outside those times"
    ),
    TableRule("avoid", "block", "when!", "must avoid {when}", "a slot taught at those times"),
    TableRule("in_rooms", "block", "rooms!", "must be in {rooms}", "a block in another room"),
    _NO_CLASH,
    TableRule(
        "max_at_once",
        "set",
        "value when",
        "may have at most {blocks} at once",
        "a block too many in a slot",
    ),
    _MIN_GAP,
    TableRule(
        "max_gap",
        "set",
        "value",
        "may leave at most {slots} between blocks of a day",
        "a longer pause",
        fragile=True,
        ties=True,
    ),
    TableRule(
        "min_days_apart",
        "pair",
        "value",
        "must be at least {days} apart",
        "a day that two blocks are too close",
    ),
    _MAX_DAYS_APART,
    TableRule(
        "same_time",
        "set",
        "",
        "must start at one time of day",
        "a further starting time",
        timeless=True,
        ties=True,
    ),
    TableRule(
        "same_room",
        "set",
        "value",
        "may use at most {room_count}",
        "a room too many",
        timeless=True,
        place="room",
    ),
    TableRule(
        "together",
        "ordered",
        "meetings!",
        "must start together",
        "a block that starts when none of the first meeting does",
        timeless=True,
        fragile=True,
        ties=True,
    ),
    TableRule(
        "before",
        "ordered",
        "meetings!",
        "must begin in this order each week",
        "a meeting that begins before the one ahead of it has ended",
        fragile=True,
    ),
    TableRule(
        "consecutive",
        "ordered",
        "meetings!",
        "must follow each other directly",
        "a block that does not follow one of the meeting ahead of it",
        fragile=True,
        ties=True,
    ),
    TableRule(
        "max_days", "days", "value when", "may come in on at most {days}", "a taught day too many"
    ),
    TableRule(
        "min_days",
        "days",
        "value when",
        "must come in on at least {days}",
        "a taught day too few",
        fragile=True,
    ),
    _MAX_SLOTS,
    TableRule(
        "min_slots",
        "days",
        "value when",
        "must have at least {slots} on a taught day",
        "a slot too few on a day",
        fragile=True,
    ),
    _MAX_IN_A_ROW,
    TableRule(
        "max_span",
        "days",
        "value when",
        "may have days that span at most {slots}",
        "a slot by which a day is too long",
    ),
    _MAX_GAPS,
    _MAX_GAPS.variant(
        "max_weekly_gaps",
        "may be idle for at most {slots} a week",
        "an idle slot too many",
        weekly=True,
    ),
    TableRule(
        "min_rest",
        "days",
        "value when",
        "must have {slots} free around each night",
        "a free slot too few",
    ),
    _MAX_CHANGES,
    _MAX_CHANGES.variant(
        "max_location_changes",
        "may change location at most {times} a day",
        "a change too many",
        place="location",
    ),
    _MIN_TRAVEL,
    # The rest count as FET does, or have no counterpart above.
    _NO_CLASH.variant(
        "no_shared_slots", "must not overlap", "a slot that two blocks share", once=False
    ),
    _MIN_GAP.variant(
        "min_gap_slots",
        "must leave {slots} between blocks",
        "a slot that two blocks are too close",
        once=False,
    ),
    TableRule(
        "same_start",
        "pair",
        "",
        "must start at one moment",
        "two blocks that start apart",
        ties=True,
    ),
    _MAX_DAYS_APART.variant(
        "same_day",
        "must be on one day",
        "two blocks on different days",
        cells="",
        value=0,
        once=True,
        ties=True,
    ),
    TableRule(
        "same_hour",
        "pair",
        "",
        "must start at one time of day",
        "two blocks that start at different hours",
        ties=True,
    ),
    TableRule(
        "max_hourly_span",
        "pair",
        "value",
        "must keep to {slots} in a row of the day, whatever their days",
        "two blocks that reach over more",
    ),
    TableRule(
        "adjacent_if_same_day",
        "pair",
        "",
        "must touch if on one day",
        "two blocks of a day that do not touch",
    ),
    TableRule(
        "same_room_if_adjacent",
        "pair",
        "",
        "must share a room if they touch",
        "two that touch in two rooms",
        place="room",
    ),
    TableRule(
        "max_blocks_a_day",
        "set",
        "value",
        "may have at most {blocks} on a day",
        "a block too many on a day",
    ),
    TableRule(
        "max_slots_used",
        "set",
        "value when",
        "may use at most {slots} between them",
        "a used slot too many",
    ),
    TableRule(
        "grouped",
        "set",
        "",
        "must form one run, in any order",
        "a week in which they do not",
        fragile=True,
        ties=True,
    ),
    TableRule(
        "before_if_same_day",
        "ordered",
        "meetings!",
        "must be in this order if on one day",
        "two blocks of a day that are not",
    ),
    TableRule(
        "ends_day",
        "ordered",
        "",
        "must end their groups' day",
        "a block of one of their groups that comes later",
    ),
    TableRule(
        "min_gap_after",
        "ordered",
        "value tag!",
        "must have {slots} between the first tag and the second",
        "a block with the second tag that follows sooner",
    ),
    _MAX_SLOTS.variant(
        "no_long_days", "may have at most {slots} a day", "a day with more", once=True
    ),
    _MAX_IN_A_ROW.variant(
        "no_long_runs", "may have at most {slots} in a row", "a longer run", once=True
    ),
    TableRule(
        "one_long_span",
        "days",
        "value when",
        "may have one day that spans more than {slots}",
        "a further such day",
    ),
    TableRule(
        "min_weekend_rest",
        "days",
        "value when",
        "must have {slots} free between the last day and the first",
        "a free slot too few",
    ),
    TableRule(
        "max_late_slots",
        "days",
        "value",
        "may start a day at most {slots} late",
        "a further usable slot before the first class",
        fragile=True,
        idle=True,
    ),
    TableRule(
        "max_late_days",
        "days",
        "value",
        "may start late on at most {days}",
        "a further day that misses its first usable slot",
        fragile=True,
        idle=True,
    ),
    _MAX_CHANGES.variant(
        "max_weekly_room_changes",
        "may change room at most {times} a week",
        "a change too many",
        weekly=True,
    ),
    _MAX_CHANGES.variant(
        "max_weekly_location_changes",
        "may change location at most {times} a week",
        "a change too many",
        weekly=True,
        place="location",
    ),
    _MIN_TRAVEL.variant(
        "min_room_travel",
        "must have {slots} to change room",
        "a change with less time",
        place="room",
    ),
]

CATALOGUE = {rule.name: rule for rule in _RULES}

# No time or room bears on these, only the choices do. So they are counted apart from the others.
ON_CHOICES = {
    rule.name: rule
    for rule in (
        TableRule(
            "max_load",
            "load",
            "value",
            "may have at most {slots} over all weeks",
            "a slot too many",
        ),
        TableRule(
            "min_load",
            "load",
            "value",
            "must have at least {slots} over all weeks",
            "a slot too few",
            fragile=True,
        ),
        TableRule(
            "same_lecturer",
            "team",
            "value",
            "may have at most {lecturers} chosen for them",
            "a lecturer too many",
        ),
    )
}
ALL_RULES = CATALOGUE | ON_CHOICES
