"""Every rule that the rules table knows. The reader, the help, the explanations and the tests all go by this list."""

from typing import Literal, NamedTuple

# block: each block by itself. pair: each two blocks of a set. set: a count over a set. ordered: a meeting and the one
# that leads it. days: a count over one person's days. moves: over their way from one room to the next.
Shape = Literal["block", "pair", "set", "ordered", "days", "moves"]


class Entry(NamedTuple):
    name: str
    shape: Shape
    cells: str  # those it takes besides the choice of meetings or people; ! marks what it needs
    wish: str  # what it asks of them
    breach: str
    traits: str = ""

    def takes(self, cell: str) -> bool:
        return cell in self.cells.replace("!", "").split()

    def needs(self, cell: str) -> bool:
        return f"{cell}!" in self.cells.split()

    @property
    def in_general(self) -> str:
        amounts = {noun: f"VALUE {noun}" for noun in ("slots", "days", "blocks", "times")}
        return self.wish.format(when="WHEN", rooms="ROOMS", room_count="VALUE rooms", **amounts)

    @property
    def on_people(self) -> bool:
        return self.shape in ("days", "moves") or self.name == "min_gap_after"

    @property
    def fragile(self) -> bool:
        """Taking a block away can break it, so it says nothing about a part of its meetings."""
        return "fragile" in self.traits

    @property
    def timeless(self) -> bool:
        """It sees all its blocks in every week."""
        return "timeless" in self.traits

    @property
    def ties(self) -> bool:
        """Its blocks can hardly move one at a time."""
        return "ties" in self.traits

    @property
    def place(self) -> str:
        """`room` or `location`, if it compares those of several blocks."""
        return next((trait for trait in self.traits.split() if trait in ("room", "location")), "")


_WHEN = "value when"
_ENTRIES = [
    Entry("starts_in", "block", "when!", "must start in {when}", "a block that starts at another time"),
    Entry("within", "block", "when!", "must lie within {when}", "a slot taught outside those times"),
    Entry("avoid", "block", "when!", "must avoid {when}", "a slot taught at those times"),
    Entry("in_rooms", "block", "rooms!", "must be in {rooms}", "a block in another room"),
    Entry("no_clash", "pair", "", "must not clash", "two blocks that share a slot"),
    Entry("max_at_once", "set", _WHEN, "may have at most {blocks} at once", "a block too many in a slot"),
    Entry("min_gap", "pair", "value", "must leave {slots} between blocks", "two blocks of a day that are closer"),
    Entry(
        "max_gap", "set", "value", "may leave at most {slots} between blocks of a day", "a longer pause", "fragile ties"
    ),
    Entry("min_days_apart", "pair", "value", "must be at least {days} apart", "a day that two blocks are too close"),
    Entry("max_days_apart", "pair", "value", "must be at most {days} apart", "a day that two blocks are too far"),
    Entry("same_time", "set", "", "must start at one time of day", "a further starting time", "timeless ties"),
    Entry("same_room", "set", "value", "may use at most {room_count}", "a room too many", "timeless room"),
    Entry(
        "together",
        "ordered",
        "meetings!",
        "must start together",
        "a block that starts when none of the first meeting does",
        "timeless fragile ties",
    ),
    Entry(
        "before",
        "ordered",
        "meetings!",
        "must begin in this order each week",
        "a meeting that begins before the one ahead of it has ended",
        "fragile",
    ),
    Entry(
        "consecutive",
        "ordered",
        "meetings!",
        "must follow each other directly",
        "a block that does not follow one of the meeting ahead of it",
        "fragile ties",
    ),
    Entry("max_days", "days", _WHEN, "may come in on at most {days}", "a taught day too many"),
    Entry("min_days", "days", _WHEN, "must come in on at least {days}", "a taught day too few", "fragile"),
    Entry("max_slots", "days", _WHEN, "may have at most {slots} a day", "a slot too many on a day"),
    Entry(
        "min_slots", "days", _WHEN, "must have at least {slots} on a taught day", "a slot too few on a day", "fragile"
    ),
    Entry("max_in_a_row", "days", _WHEN, "may have at most {slots} in a row", "a slot too many in a run"),
    Entry("max_span", "days", _WHEN, "may have days that span at most {slots}", "a slot by which a day is too long"),
    Entry(
        "max_daily_gaps",
        "days",
        _WHEN,
        "may be idle for at most {slots} a day",
        "an idle slot too many",
        "fragile idle",
    ),
    Entry(
        "max_weekly_gaps",
        "days",
        _WHEN,
        "may be idle for at most {slots} a week",
        "an idle slot too many",
        "fragile idle",
    ),
    Entry("min_rest", "days", _WHEN, "must have {slots} free around each night", "a free slot too few"),
    Entry("max_room_changes", "moves", "value", "may change room at most {times} a day", "a change too many", "room"),
    Entry(
        "max_location_changes",
        "moves",
        "value",
        "may change location at most {times} a day",
        "a change too many",
        "location",
    ),
    Entry(
        "min_travel", "moves", "value", "must have {slots} to change location", "a change with less time", "location"
    ),
    # These count as FET does, or have no counterpart above.
    Entry("no_shared_slots", "pair", "", "must not overlap", "a slot that two blocks share"),
    Entry(
        "min_gap_slots", "pair", "value", "must leave {slots} between blocks", "a slot that two blocks are too close"
    ),
    Entry("same_start", "pair", "", "must start at one moment", "two blocks that start apart", "ties"),
    Entry("same_day", "pair", "", "must be on one day", "two blocks on different days", "ties"),
    Entry("same_hour", "pair", "", "must start at one time of day", "two blocks that start at different hours", "ties"),
    Entry("adjacent_if_same_day", "pair", "", "must touch if on one day", "two blocks of a day that do not touch"),
    Entry(
        "same_room_if_adjacent", "pair", "", "must share a room if they touch", "two that touch in two rooms", "room"
    ),
    Entry("max_blocks_a_day", "set", "value", "may have at most {blocks} on a day", "a block too many on a day"),
    Entry("max_slots_used", "set", _WHEN, "may use at most {slots} between them", "a used slot too many"),
    Entry("grouped", "set", "", "must form one run, in any order", "a week in which they do not", "fragile ties"),
    Entry(
        "before_if_same_day",
        "ordered",
        "meetings!",
        "must be in this order if on one day",
        "two blocks of a day that are not",
    ),
    Entry("ends_day", "ordered", "", "must end their groups' day", "a block of one of their groups that comes later"),
    Entry(
        "min_gap_after",
        "ordered",
        "value tag!",
        "must have {slots} between the first tag and the second",
        "a block with the second tag that follows sooner",
    ),
    Entry("no_long_days", "days", _WHEN, "may have at most {slots} a day", "a day with more"),
    Entry("no_long_runs", "days", _WHEN, "may have at most {slots} in a row", "a longer run"),
    Entry("one_long_span", "days", _WHEN, "may have one day that spans more than {slots}", "a further such day"),
    Entry(
        "min_weekend_rest",
        "days",
        _WHEN,
        "must have {slots} free between the last day and the first",
        "a free slot too few",
    ),
    Entry(
        "max_late_slots",
        "days",
        "value",
        "may start a day at most {slots} late",
        "a further usable slot before the first class",
        "fragile idle",
    ),
    Entry(
        "max_late_days",
        "days",
        "value",
        "may start late on at most {days}",
        "a further day that misses its first usable slot",
        "fragile idle",
    ),
    Entry(
        "max_weekly_room_changes",
        "moves",
        "value",
        "may change room at most {times} a week",
        "a change too many",
        "room",
    ),
    Entry(
        "max_weekly_location_changes",
        "moves",
        "value",
        "may change location at most {times} a week",
        "a change too many",
        "location",
    ),
    Entry("min_room_travel", "moves", "value", "must have {slots} to change room", "a change with less time", "room"),
]
CATALOGUE = {entry.name: entry for entry in _ENTRIES}
