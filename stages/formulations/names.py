"""Names that say a variable's or a row's meeting, time and rule.

They are worked out from the finished rows, so a model that is only solved pays nothing for them.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

from stages.domains import Domains, Kind, Option
from stages.formulations.bundled import WHOLE, Cell
from stages.formulations.grid import Grid
from stages.formulations.spelling import Spelling, spelled
from stages.mip.linear import Linear, Names, Row
from stages.problem import Problem
from stages.times.model import StartModel
from stages.week import lowest

OF_ROOMS = ("A2", "B3", "room_overlap", "room_count", "room_level")  # whichever meetings they hold
WITH_ROOMS = (*OF_ROOMS, "C7", "D1", "D2", "forbidden", "room_changes")


class Taught(NamedTuple):
    """A variable that says when a meeting is taught."""

    meeting: str  # as it is spelled
    slot: int
    length: int
    room: str = ""  # as it is spelled, if the variable has just one
    last: str = ""  # what follows the time in its name


class About(NamedTuple):
    """What a row, or a variable that only serves some rows, is about. A part may be empty."""

    who: str = ""
    day: str = ""
    time: str = ""
    rooms: str = ""


def _shared(abouts: Iterable[About]) -> About:
    return About(*(own[0] if len(set(own)) == 1 else "" for own in zip(*abouts, strict=True)))


def _few(words: Iterable[str]) -> str:
    """One or two words tell rows apart. More would only make the name long."""
    distinct = dict.fromkeys(words)
    return ",".join(distinct) if len(distinct) <= 2 and all(distinct) else ""


def _owner(owner: Hashable) -> str:
    return spelled(owner[1]) if isinstance(owner, tuple) else ""


def _name(family: str, about: About, number: int, first_of: dict[str, int]) -> str:
    """The first to ask for a name gets it. Others add their number."""
    if family.startswith(("e", "E")):  # the LP format would read an exponent
        family = f"rule_{family}"
    name = f"{family}({','.join(filter(None, about)) or 'all'})"
    return name if first_of.setdefault(name, number) == number else f"{name}#{number}"


class MeaningfulNames(Names):
    def __init__(self, linear: Linear, problem: Problem, taught: Mapping[int, Taught]) -> None:
        super().__init__(linear)
        self.spelling, self.taught = Spelling(problem), taught
        self.helpers: dict[int, About] = {}  # all the other variables
        self.rows_seen = 0
        self.first_variable: dict[str, int] = {}
        self.first_row: dict[str, int] = {}

    def variable(self, column: int) -> str:
        family = self.linear.family[column]
        if own := self.taught.get(column):
            return f"{family}({own.meeting},{self.spelling.when(own.slot)},{own.last})"
        return _name(family, self._helper(column), column, self.first_variable)

    def row(self, number: int) -> str:
        row = self.linear.rows[number]
        if not (about := self._by_its_starts(row)):
            about = _shared(map(self._helper, row.terms))
            about = about._replace(who=_owner(row.owner) or about.who)
        return _name(row.family, about, number, self.first_row)

    def _by_its_starts(self, row: Row) -> About | None:
        if not (starts := [self.taught[column] for column in row.terms if column in self.taught]):
            return None
        owner = _owner(row.owner)
        rooms = _few(each.room for each in starts) if row.family in WITH_ROOMS else ""
        meetings = _few(each.meeting for each in starts)
        who = owner or ("" if row.family in OF_ROOMS else meetings)
        slots = sorted({each.slot for each in starts})
        per_day, times = len(self.spelling.times), self.spelling.times
        day = slots[0] // per_day
        if slots[-1] // per_day != day:
            return About(who, rooms=rooms)
        time = ""
        if slots[-1] < min(each.slot + each.length for each in starts):
            time = times[slots[-1] % per_day]  # all are taught then
        elif "," in meetings and len({each[:2] for each in starts}) == 2:
            time = _few(f"{each.meeting},{times[each.slot % per_day]}" for each in starts)
        elif row.family == "C7":
            time = times[starts[0].slot % per_day]
        return About(who, self.spelling.days[day], time, rooms)

    def _helper(self, column: int) -> About:
        if column not in self.helpers:
            self._name_new_helpers()
        return self.helpers.setdefault(column, About())

    def _name_new_helpers(self) -> None:
        """Each is about what its rows share. Cuts bring new ones, and leave the old ones' names."""
        new = set(range(len(self.linear.cost))).difference(self.taught, self.helpers)
        abouts: dict[int, set[About]] = {column: set() for column in new}
        owners: dict[int, str] = {}
        for row in self.linear.rows[self.rows_seen :]:
            if own := new.intersection(row.terms):
                about = self._by_its_starts(row)
                for column in own:
                    abouts[column].update([about] if about else [])
                    owners.setdefault(column, _owner(row.owner))
        self.rows_seen = len(self.linear.rows)
        for column, own_abouts in abouts.items():
            self.helpers[column] = _shared(own_abouts or [About(owners.get(column, ""))])


def _numbered(meeting: str, number: int) -> str:
    """A meeting's blocks may have variables of their own at the same time."""
    return spelled(meeting) + (f"#{number + 1}" if number else "")


def _start(domains: Domains, option: Option, has_rivals: bool) -> Taught:
    """With rivals, the same start has other variables for rooms that some rule tells from these."""
    kind, room = option.kind, spelled(domains.rooms[lowest(option.rooms)].id)
    alike = [each for each in domains.kinds_of[kind.meeting.id] if each.length == kind.length]
    meeting = _numbered(kind.meeting.id, alike.index(kind))
    if option.rooms.bit_count() == 1:
        return Taught(meeting, option.slot, kind.length, room, f"{kind.length},{room}")
    last = f"{kind.length},like({room})" if has_rivals else str(kind.length)
    return Taught(meeting, option.slot, kind.length, last=last)


def stage_one_names(model: StartModel) -> Names:
    variables = Counter[tuple[Kind, int]](option.start for option in model.options)
    taught = {
        column: _start(model.domains, option, variables[option.start] > 1)
        for column, option in zip(model.columns, model.options, strict=True)
    }
    return MeaningfulNames(model.linear, model.domains.problem, taught)


def block_start_names(model: StartModel, linear: Linear, at: Mapping[Cell, int]) -> Names:
    options = dict(zip(model.columns, model.options, strict=True))
    taught = {
        column: _start(model.domains, options[bundle].in_room(room), has_rivals=False)
        for (bundle, room), column in at.items()
        if room != WHOLE
    }
    return MeaningfulNames(linear, model.domains.problem, taught)


def thesis_names(grid: Grid, linear: Linear, at: Mapping[Cell, int]) -> Names:
    taught = {}
    for id, units in grid.units_of.items():
        for number, unit in enumerate(units):
            meeting = _numbered(id, number)
            for (slot, length), y in unit.y.items():
                taught[at[y, WHOLE]] = Taught(meeting, slot, length, last=str(length))
            for slot, x in unit.x.items():
                for cell in grid.cells(x):
                    room = spelled(grid.problem.rooms[cell[1]].id)
                    taught[at[cell]] = Taught(meeting, slot, 1, room, room)
    return MeaningfulNames(linear, grid.problem, taught)
