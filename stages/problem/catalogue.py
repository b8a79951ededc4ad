"""Every rule that the rules table knows.

The reader, the workbook's help, the explanations and the seeded tests all go by this list, and the
checker, the integer program and the search each find their function for a rule by the name that it
gives.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, NamedTuple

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
# How a row is cut into scopes.
Picking = Literal[
    "all",  # one, of all the meetings that it matches
    "in order",  # each meeting, led by the one listed before it
    "by the first",  # each meeting, led by the first one listed
    "by course",  # each meeting, led by those of its course and groups that have an earlier tag
    "by its groups",  # each meeting, led by all that its groups have
    "by person",  # each person's meetings
    "by two tags",  # each person's meetings with the second tag, led by those with the first
]


class Wish(NamedTuple):
    """What a rule asks, as the keys of messages."""

    when_hard: str  # a soft row says `should` instead
    # It has blanks for `when`, `rooms` and `tags`, and for the value as `amount` or `at_most`.
    what: str
    unit: str = ""  # of the value


_must, _may = partial(Wish, "must {what}"), partial(Wish, "may {what}")


@dataclass(frozen=True)
class TableRule:
    name: str
    shape: Shape
    cells: str  # those it takes besides the choice of meetings or people; ! marks what it needs
    wish: Wish
    breach: str  # what counts as one breach
    picking: Picking | None = None  # where it is not the usual one for its shape
    twin: str = ""  # the rule whose function counts this one too
    once: bool = False  # a pair, run or day that breaks it counts once, however far it is off
    weekly: bool = False  # its value limits the sum over the week, and not each day
    value: int | None = None  # where it takes none from the row, but its twin does
    place: Literal["", "room", "location"] = ""  # what it compares between blocks, besides times
    at_least: bool = False  # its value is the least number of days or slots, and not the most
    # Taking a block away can break it, so it says nothing of a part of its meetings.
    fragile: bool = False
    timeless: bool = False  # it sees all its blocks in every week
    ties: bool = False  # its blocks can hardly move one at a time
    idle: bool = False  # it depends on the slots in which a person could be taught, but is not
    # For a limit of the config: the built-in rule and the part of it that it is reported as.
    # Unlike a row, it also holds where the person's blocks overlap, and counts each of them.
    built_in: tuple[str, str] | None = None

    @property
    def function(self) -> str:
        """The name under which the checker and the solvers count it."""
        return self.twin or self.name

    def variant(self, name: str, wish: Wish, breach: str, **differences: Any) -> "TableRule":
        return replace(self, name=name, wish=wish, breach=breach, twin=self.function, **differences)

    def as_limit(self, key: str, rule: str, part: str) -> "TableRule":
        return self.variant(key, self.wish, self.breach, built_in=(rule, part))

    def takes(self, cell: str) -> bool:
        return cell in self.cells.replace("!", "").split()

    def needs(self, cell: str) -> bool:
        return f"{cell}!" in self.cells.split()

    @property
    def in_general(self) -> str:
        """The wish, with the names of the cells in place of their values."""
        amount = f"VALUE {self.wish.unit}s"
        blanks = {"amount": amount, "at_most": f"at most {amount}"}
        what = self.wish.what.format(when="WHEN", rooms="ROOMS", tags="TAGS", **blanks)
        return self.wish.when_hard.format(what=what)

    @property
    def picks(self) -> Picking:
        if self.shape in ("days", "moves", "load"):
            return "by person"
        return self.picking or ("in order" if self.shape == "ordered" else "all")

    @property
    def on_people(self) -> bool:
        return self.picks in ("by person", "by two tags")

    @property
    def tags(self) -> int:
        """How many its `tag` cell holds at least, if it is filled in."""
        return 2 if self.picks in ("by two tags", "by course") else 1

    @property
    def takes_more_tags(self) -> bool:
        return self.picks == "by course"


# The rules that have variants.
_NO_CLASH = TableRule(
    "no_clash", "pair", "", _must("not clash"), "two blocks that share a slot", once=True
)
_MIN_GAP = TableRule(
    "min_gap",
    "pair",
    "value",
    _must("leave {amount} between blocks", "slot"),
    "two blocks of a day that are closer",
    once=True,
)
_MAX_DAYS_APART = TableRule(
    "max_days_apart",
    "pair",
    "value",
    _must("be {at_most} apart", "day"),
    "a day that two blocks are too far",
)
_BEFORE = TableRule(
    "before",
    "ordered",
    "meetings!",
    _must("begin in this order each week"),
    "a meeting that begins before the one ahead of it has ended",
    fragile=True,
)
_MAX_SLOTS = TableRule(
    "max_slots",
    "days",
    "value when",
    _may("have {at_most} a day", "slot"),
    "a slot too many on a day",
)
_MAX_IN_A_ROW = TableRule(
    "max_in_a_row",
    "days",
    "value when",
    _may("have {at_most} in a row", "slot"),
    "a slot too many in a run",
)
_MAX_GAPS = TableRule(
    "max_daily_gaps",
    "days",
    "value when",
    _may("be idle for {at_most} a day", "slot"),
    "an idle slot too many",
    fragile=True,
    idle=True,
)
_MAX_CHANGES = TableRule(
    "max_room_changes",
    "moves",
    "value when",
    _may("change room {at_most} a day", "time"),
    "a change too many",
    place="room",
)
_MIN_TRAVEL = TableRule(
    "min_travel",
    "moves",
    "value",
    _must("have {amount} to change location", "slot"),
    "a change with less time",
    place="location",
)

_RULES = [
    TableRule(
        "starts_in",
        "block",
        "when!",
        _must("start in {when}"),
        "a block that starts at another time",
    ),
    TableRule(
        "within", "block", "when!", _must("lie within {when}"), "a slot taught outside those times"
    ),
    TableRule("avoid", "block", "when!", _must("avoid {when}"), "a slot taught at those times"),
    TableRule("in_rooms", "block", "rooms!", _must("be in {rooms}"), "a block in another room"),
    _NO_CLASH,
    TableRule(
        "max_at_once",
        "set",
        "value when",
        _may("have {at_most} at once", "block"),
        "a block too many in a slot",
    ),
    _MIN_GAP,
    TableRule(
        "max_gap",
        "set",
        "value",
        _may("leave {at_most} between blocks of a day", "slot"),
        "a longer pause",
        fragile=True,
        ties=True,
    ),
    TableRule(
        "min_days_apart",
        "pair",
        "value",
        _must("be at least {amount} apart", "day"),
        "a day that two blocks are too close",
    ),
    _MAX_DAYS_APART,
    TableRule(
        "same_time",
        "set",
        "",
        _must("start at one time of day"),
        "a further starting time",
        timeless=True,
        ties=True,
    ),
    TableRule(
        "same_room",
        "set",
        "value",
        _may("use {at_most}", "room"),
        "a room too many",
        timeless=True,
        place="room",
    ),
    TableRule(
        "together",
        "ordered",
        "meetings!",
        _must("start together"),
        "a block that starts when none of the first meeting does",
        picking="by the first",
        timeless=True,
        fragile=True,
        ties=True,
    ),
    _BEFORE,
    _BEFORE.variant(
        "type_order",
        _must("have {tags} in each course"),
        "a meeting that begins before one with an earlier tag has ended",
        cells="tag!",
        picking="by course",
    ),
    TableRule(
        "consecutive",
        "ordered",
        "meetings!",
        _must("follow each other directly"),
        "a block that does not follow one of the meeting ahead of it",
        fragile=True,
        ties=True,
    ),
    TableRule(
        "max_days",
        "days",
        "value when",
        _may("come in on {at_most}", "day"),
        "a taught day too many",
    ),
    TableRule(
        "min_days",
        "days",
        "value when",
        _must("come in on at least {amount}", "day"),
        "a taught day too few",
        at_least=True,
        fragile=True,
    ),
    _MAX_SLOTS,
    TableRule(
        "min_slots",
        "days",
        "value when",
        _must("have at least {amount} on a taught day", "slot"),
        "a slot too few on a day",
        at_least=True,
        fragile=True,
    ),
    _MAX_IN_A_ROW,
    TableRule(
        "max_span",
        "days",
        "value when",
        _may("have days that span {at_most}", "slot"),
        "a slot by which a day is too long",
    ),
    _MAX_GAPS,
    _MAX_GAPS.variant(
        "max_weekly_gaps",
        _may("be idle for {at_most} a week", "slot"),
        "an idle slot too many",
        weekly=True,
    ),
    TableRule(
        "min_rest",
        "days",
        "value when",
        _must("have {amount} free around each night", "slot"),
        "a free slot too few",
    ),
    _MAX_CHANGES,
    _MAX_CHANGES.variant(
        "max_location_changes",
        _may("change location {at_most} a day", "time"),
        "a change too many",
        place="location",
    ),
    _MIN_TRAVEL,
    # The rest count as FET does, or have no counterpart above.
    _NO_CLASH.variant(
        "no_shared_slots", _must("not overlap"), "a slot that two blocks share", once=False
    ),
    _MIN_GAP.variant(
        "min_gap_slots",
        _must("leave {amount} between blocks", "slot"),
        "a slot that two blocks are too close",
        once=False,
    ),
    TableRule(
        "same_start",
        "pair",
        "",
        _must("start at one moment"),
        "two blocks that start apart",
        ties=True,
    ),
    _MAX_DAYS_APART.variant(
        "same_day",
        _must("be on one day"),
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
        _must("start at one time of day"),
        "two blocks that start at different hours",
        ties=True,
    ),
    TableRule(
        "max_hourly_span",
        "pair",
        "value",
        _must("keep to {amount} in a row of the day, whatever their days", "slot"),
        "two blocks that reach over more",
    ),
    TableRule(
        "adjacent_if_same_day",
        "pair",
        "",
        _must("touch if on one day"),
        "two blocks of a day that do not touch",
    ),
    TableRule(
        "same_room_if_adjacent",
        "pair",
        "",
        _must("share a room if they touch"),
        "two that touch in two rooms",
        place="room",
    ),
    TableRule(
        "max_blocks_a_day",
        "set",
        "value",
        _may("have {at_most} on a day", "block"),
        "a block too many on a day",
    ),
    TableRule(
        "max_slots_used",
        "set",
        "value when",
        _may("use {at_most} between them", "slot"),
        "a used slot too many",
    ),
    TableRule(
        "grouped",
        "set",
        "",
        _must("form one run, in any order"),
        "a week in which they do not",
        fragile=True,
        ties=True,
    ),
    TableRule(
        "before_if_same_day",
        "ordered",
        "meetings!",
        _must("be in this order if on one day"),
        "two blocks of a day, of neighbours in the list, that are not",
    ),
    TableRule(
        "ends_day",
        "ordered",
        "",
        _must("end their groups' day"),
        "for each of their blocks, a later block of its groups",
        picking="by its groups",
    ),
    TableRule(
        "min_gap_after",
        "ordered",
        "value tag!",
        _must("have {amount} between the first tag and the second", "slot"),
        "two such blocks that are closer",
        picking="by two tags",
    ),
    _MAX_SLOTS.variant(
        "no_long_days", _may("have {at_most} a day", "slot"), "a day with more", once=True
    ),
    _MAX_IN_A_ROW.variant(
        "no_long_runs", _may("have {at_most} in a row", "slot"), "a longer run", once=True
    ),
    TableRule(
        "one_long_span",
        "days",
        "value when",
        _may("have one day that spans more than {amount}", "slot"),
        "a further such day",
    ),
    TableRule(
        "min_weekend_rest",
        "days",
        "value when",
        _must("have {amount} free between the last day and the first", "slot"),
        "a free slot too few",
    ),
    TableRule(
        "max_late_slots",
        "days",
        "value",
        _may("start a day {at_most} late", "slot"),
        "a further usable slot before the first class",
        fragile=True,
        idle=True,
    ),
    TableRule(
        "max_late_days",
        "days",
        "value",
        _may("start late on {at_most}", "day"),
        "a further day that misses its first usable slot",
        fragile=True,
        idle=True,
    ),
    _MAX_CHANGES.variant(
        "max_weekly_room_changes",
        _may("change room {at_most} a week", "time"),
        "a change too many",
        weekly=True,
    ),
    _MAX_CHANGES.variant(
        "max_weekly_location_changes",
        _may("change location {at_most} a week", "time"),
        "a change too many",
        weekly=True,
        place="location",
    ),
    _MIN_TRAVEL.variant(
        "min_room_travel",
        _must("have {amount} to change room", "slot"),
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
            _may("have {at_most} over all weeks", "slot"),
            "a slot too many",
        ),
        TableRule(
            "min_load",
            "load",
            "value",
            _must("have at least {amount} over all weeks", "slot"),
            "a slot too few",
            at_least=True,
            fragile=True,
        ),
        TableRule(
            "same_lecturer",
            "team",
            "value",
            _may("have {at_most} chosen for them", "lecturer"),
            "a lecturer too many",
        ),
    )
}
ALL_RULES = CATALOGUE | ON_CHOICES

# The config's limits on every lecturer, by their keys. Each is counted as its twin above.
LIMITS = {
    rule.name: rule
    for rule in (
        _MAX_SLOTS.as_limit("lecturer_max_slots", "lecturer_load", "day"),
        _MAX_SLOTS.as_limit("lecturer_max_lecture_slots", "lecturer_load", "lecture"),
        _MAX_SLOTS.as_limit("lecturer_max_tutorial_slots", "lecturer_load", "tutorial"),
        _MAX_IN_A_ROW.as_limit("lecturer_window", "lecturer_load", "window"),
        _MIN_TRAVEL.as_limit("travel_slots", "travel", "lecturer"),
    )
}
