"""The model over block starts.

With each option's rooms merely counted, it is a relaxation of the whole problem.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from functools import cache
from typing import Any

from stages.domains import Domains, Kind, Option
from stages.domains.options import location_matters
from stages.mip.linear import Linear, Terms, total
from stages.mip.scip import Values
from stages.problem.scopes import Excuse
from stages.times.costs import TERMS
from stages.times.frame import Choice, Frame
from stages.times.room_counts import RoomCounts
from stages.times.rules import RULES
from stages.times.table import add_table
from stages.timetable import Blocks


class StartModel:
    """Everything but the rooms."""

    def __init__(
        self,
        domains: Domains,
        options: list[Option],
        leave_out: Mapping[Kind, int] | None = None,
        surcharge: Callable[[Option], int] | None = None,
        held: frozenset[str] = frozenset(),
        tight: bool = False,
        bending: float = 0,
        cliques: bool = True,
    ) -> None:
        """Blocks of the kinds in `leave_out` may go unplaced at that price.

        `held` meetings have no choice left.

        `tight` adds rows that only serve to raise the LP's bound.

        With `bending`, each hard tally may be breached by so much, in a variable of `bends`.

        Without `cliques`, each person has overlap rows of their own.
        """
        self.domains, self.options, self.held = domains, options, held
        self.linear = linear = Linear()
        self.columns = [
            linear.variable("start", domains.start_cost(option.kind, option.slot))
            for option in options
        ]
        if surcharge:
            for column, option in zip(self.columns, options, strict=True):
                linear.cost[column] += surcharge(option)
        self.left_out = {
            kind: linear.variable("left_out", price, kind.count)
            for kind, price in (leave_out or {}).items()
        }
        self.of_kind: dict[Kind, list[int]] = defaultdict(list)
        for index, option in enumerate(options):
            self.of_kind[option.kind].append(index)
        self._complete()
        frame = Frame(domains.problem, linear, self._choices(), held)
        frame.tight, frame.cliques = tight, cliques
        for add in (*RULES, *TERMS):
            add(frame)
        self.bends = add_table(frame, domains, self._absent(), self._excuses(), bending)

    def _excuses(self) -> dict[Excuse, int]:
        """For each excuse of a scope, a variable that is 0 unless it holds. Only choices make
        any.
        """
        return {}

    def _absent(self) -> dict[str, list[int] | None]:
        """For each meeting that may lack blocks, the variables that count them; None if it surely
        does.
        """
        found: dict[str, list[int] | None] = {}
        if not self.domains.problem.scopes:
            return found
        for kind in self.domains.kinds:
            id = kind.meeting.id
            so_far = found.get(id, [])
            if id in self.held and len(self.of_kind[kind]) < kind.count:
                found[id] = None
            elif kind in self.left_out and so_far is not None:
                found[id] = [*so_far, self.left_out[kind]]
        return found

    def _complete(self) -> None:
        """Each kind has as many starts as it has blocks (the thesis's C4)."""
        for kind in self.domains.kinds:
            own = [self.columns[index] for index in self.of_kind[kind]]
            absent = [self.left_out[kind]] if kind in self.left_out else []
            count = len(own) if kind.meeting.id in self.held else kind.count
            if count:
                self.linear.owner = ("meeting", kind.meeting.id)
                self.linear.equal("complete", total(own + absent), count)
        self.linear.owner = None

    def _choices(self) -> list[Choice]:
        domains, choices = self.domains, []

        @cache
        def where(kind: Kind, rooms: int) -> tuple[str | None, str | None]:
            """The location, and the room if there is just one."""
            room = domains.rooms[rooms.bit_length() - 1].id
            matters = location_matters(domains, kind.meeting)
            location = domains.problem.location_of(room) if matters else ""
            return location, room if room and rooms.bit_count() == 1 else None

        for column, (kind, slot, rooms) in zip(self.columns, self.options, strict=True):
            day, start = divmod(slot, domains.calendar.slots_per_day)
            choices.append(
                Choice(column, kind.meeting, day, start, kind.length, *where(kind, rooms))
            )
        return choices

    def owners(self) -> dict[int, Hashable]:
        """The meeting or person that each variable belongs to, if any."""
        found: dict[int, Hashable] = {
            column: ("meeting", option.kind.meeting.id)
            for column, option in zip(self.columns, self.options, strict=True)
        }
        for row in self.linear.rows:
            if row.owner:
                for column in row.terms:
                    found.setdefault(column, row.owner)
        return found

    def chosen(self, values: Values) -> list[int]:
        return [index for index, column in enumerate(self.columns) if values[column] > 0.5]

    def starting_point(self, timetable: Blocks) -> Terms:
        """The start variables that say what the timetable does."""
        values = dict.fromkeys(self.columns, 0.0)
        for kind, block in self.domains.identify(timetable):
            slot = self.domains.slot(block)
            room = 1 << self.domains.room_index[block.room]
            for index in self.of_kind[kind]:
                if self.options[index].slot == slot and self.options[index].rooms & room:
                    values[self.columns[index]] = 1
                    break
        return list(values.items())


class TimeModel(StartModel):
    """Stage one."""

    def __init__(self, *arguments: Any, lean: bool = False, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.rooms = RoomCounts(self.domains, self.linear, self.options, self.columns, lean)
        self.rooms.build()
