"""The thesis's chapter 6. Where its formulas differ from its words, the rows follow the words (see
docs/methods/formulations.md).
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations, permutations, product

from stages.domains import Domains, once_a_day
from stages.domains.options import location_matters
from stages.formulations.bundled import WHOLE, Batch, Cell, RoomRow
from stages.formulations.grid import Grid, Unit
from stages.mip.linear import Terms, total
from stages.problem import people
from stages.times import costs, rules
from stages.times.frame import Choice, Frame
from stages.week import bits


def taught(units: Iterable[Unit], slots: Iterable[int], factor: float = 1) -> Terms:
    slots = list(slots)
    return [(unit.x[slot], factor) for unit in units for slot in slots if slot in unit.x]


def begun(unit: Unit, slots: Iterable[int], lengths: Iterable[int], factor: float = 1) -> Terms:
    starts = ((slot, length) for slot in slots for length in lengths)
    return [(unit.y[start], factor) for start in starts if start in unit.y]


def _at_most(grid: Grid, family: str, terms: Terms, limit: float) -> None:
    if terms:
        grid.linear.at_most(family, terms, limit)


def _never(grid: Grid, family: str, terms: Terms) -> None:
    if terms:
        grid.linear.equal(family, terms, 0)


def availability(grid: Grid) -> None:
    """A1, A2 and D1. The same kind of row serves groups, meetings and `forbidden`."""
    problem, domains = grid.problem, grid.domains
    for role, id in problem.meetings_of:
        grid.linear.owner = (role, id)
        away = bits(grid.away([(role, id)], reserved=False))
        _never(grid, "A1" if role == "lecturer" else "unavailable", taught(grid.of(role, id), away))
    grid.linear.owner = None
    for unit in grid.units:
        _never(grid, "unavailable", taught([unit], bits(domains.away("meeting", unit.meeting.id))))
        barred: dict[int, int] = defaultdict(int)
        for ban in (ban for ban in problem.forbidden if ban.meeting == unit.meeting.id):
            for slot in bits(ban.when if ban.rooms else 0):
                barred[slot] |= domains.room_set(ban.rooms)
        parts = [(unit.x[slot], barred[slot]) for slot in barred if slot in unit.x]
        grid.room_row("forbidden", parts, [], 0, 0)
    closures = [("A2", room.unavailable, [room.id]) for room in problem.rooms]
    for row in problem.reservations:
        closures.append(("D1", row.when, list(row.rooms)))
        units = list(dict.fromkeys(unit for who in people(row) for unit in grid.of(*who)))
        _never(grid, "D1", taught(units, bits(row.when)))
    for family, when, ids in closures:
        rooms = domains.room_set(ids)
        units = [unit for unit in grid.units if when and domains.fitting(unit.meeting) & rooms]
        parts = [(column, rooms) for column, _ in taught(units, bits(when))]
        grid.room_row(family, parts, [], 0, 0)


def no_overlap(grid: Grid) -> None:
    """B1-B3."""
    for role, id in grid.problem.meetings_of:
        units, grid.linear.owner = grid.of(role, id), (role, id)
        for slot in range(grid.calendar.slots):
            _at_most(grid, "B1" if role == "group" else "B2", taught(units, [slot]), 1)
    grid.one_block_a_room("B3", 1)


def _starts_are_taught(grid: Grid, unit: Unit) -> None:
    """C2 and C6."""
    covering: dict[int, list[int]] = defaultdict(list)
    for (slot, length), y in unit.y.items():
        if grid.within_day(slot, length):
            for each in range(slot, slot + length):
                covering[each].append(y)
        else:
            grid.linear.equal("C2", [(y, 1)], 0)
    once = once_a_day(grid.problem, unit.meeting)
    for slot, starts in covering.items():
        # Blocks that share a day must not share their x, so their rows are summed.
        for some in [[y] for y in starts] if once else [starts]:
            grid.linear.at_most("C6", total(some) + taught([unit], [slot], -1), 0)


def complete(grid: Grid) -> None:
    """C1-C6."""
    linear, week = grid.linear, range(grid.calendar.slots)
    for unit in grid.units:
        linear.equal("C1", taught([unit], week), sum(unit.counts.elements()))
        for length, count in unit.counts.items():
            linear.equal("C4", begun(unit, week, [length]), count)
        for day in grid.days():
            if once_a_day(grid.problem, unit.meeting):
                _at_most(grid, "C3", begun(unit, day, unit.counts), 1)
            for length in unit.counts:
                if starts := begun(unit, day, [length], length):
                    linear.at_most("C5", starts + taught([unit], day, -1), 0)
        _starts_are_taught(grid, unit)


def _no_change_of_room(
    grid: Grid, now: int, then: int, excuse: list[tuple[Cell, float]]
) -> Iterator[RoomRow]:
    for (_, room), (_, other) in product(grid.cells(now), grid.cells(then)):
        if room != other:
            yield [((now, room), 1), ((then, other), 1), *excuse], -math.inf, 1


def _whole(terms: Terms) -> list[tuple[Cell, float]]:
    return [((column, WHOLE), factor) for column, factor in terms]


def _stays_in_room(
    grid: Grid, now: int, then: int, ends: list[tuple[Cell, float]]
) -> Iterator[RoomRow]:
    for _, room in grid.cells(now):
        stays = [(cell, -1.0) for cell in grid.cells(then, 1 << room)]
        yield [((now, room), 1), *stays, *ends], -math.inf, 0


def _same_room_compactly(grid: Grid, unit: Unit, slot: int) -> None:
    """One row for each room: the meeting is still there in the next slot, unless a block ends."""
    now, then = unit.x[slot], unit.x[slot + 1]
    ending = (begun(unit, [slot + 1 - length], [length], -1) for length in unit.counts)
    ends = _whole([term for terms in ending for term in terms])
    here, there = grid.bundles[now].rooms, grid.bundles[then].rooms
    rows = here.bit_count()
    nonzeros = rows * (1 + len(ends)) + (here & there).bit_count()
    grid.batches.append(Batch("C7", rows, nonzeros, partial(_stays_in_room, grid, now, then, ends)))


def same_room(grid: Grid) -> None:
    """C7. A meeting with several blocks a day may change room where a block starts."""
    for unit in grid.units:
        once = once_a_day(grid.problem, unit.meeting)
        if not once and max(unit.counts) == 1:
            continue
        for slot in (slot for slot in unit.x if slot + 1 in unit.x and grid.within_day(slot, 2)):
            now, then = unit.x[slot], unit.x[slot + 1]
            excuse = [] if once else _whole(begun(unit, [slot + 1], unit.counts, -1))
            here, there = grid.bundles[now].rooms, grid.bundles[then].rooms
            rows = here.bit_count() * there.bit_count() - (here & there).bit_count()
            if rows and "C7" in grid.compact:
                _same_room_compactly(grid, unit, slot)
                continue
            make = partial(_no_change_of_room, grid, now, then, excuse)
            grid.batches.append(Batch("C7", rows, rows * (2 + len(excuse)), make))


def fixed(grid: Grid) -> None:
    """D2."""
    rows = [(unit, kind, kind.fixed) for unit in grid.units for kind in unit.kinds if kind.fixed]
    for unit, kind, row in rows:
        slot = row.day * grid.calendar.slots_per_day + row.start
        grid.linear.equal("D2", begun(unit, [slot], [kind.length]) if kind.starts else [], 1)
        if row.room:
            room = grid.domains.room_set([row.room])
            for each in range(slot, slot + kind.length):
                grid.room_row("D2", [(x, room) for x, _ in taught([unit], [each])], [], 1, 1)


def lecturer_load(grid: Grid) -> None:
    """E1."""
    for id, scopes in grid.problem.limits.items():
        grid.linear.owner = ("lecturer", id)
        for day in grid.days():
            for scope in (scope for scope in scopes if scope.limits_slots):
                units = [unit for name in scope.meetings for unit in grid.units_of[name]]
                for first in range(max(1, len(day) - scope.window + 1)):
                    window = day[first : first + scope.window]
                    _at_most(grid, "E1", taught(units, window), scope.value)


def one_part_of_day(grid: Grid) -> None:
    """F1."""
    calendar, big = grid.calendar, grid.calendar.slots_per_day
    for group in (group for group in grid.problem.groups if group.one_part_of_day):
        grid.linear.owner = ("group", group.id)
        for day in range(len(calendar.days)):
            z, units = grid.linear.variable("z"), grid.of("group", group.id)
            late = taught(units, grid.day(day, ~calendar.morning))
            early = taught(units, grid.day(day, ~calendar.afternoon))
            grid.linear.at_most("F1", [*late, (z, -big)], 0)
            grid.linear.at_most("F1", [*early, (z, big)], big)


def _sites(grid: Grid, unit: Unit) -> list[str | None]:
    fitting = grid.domains.fitting(unit.meeting)
    return [name for name, rooms in grid.domains.locations.items() if rooms & fitting]


def _not_both(pairs: list[tuple[list, list]]) -> Iterator[RoomRow]:
    return ((first + second, -math.inf, 1) for first, second in pairs)


def one_location(grid: Grid) -> None:
    """F2, for meetings whose rooms are all at one location."""
    if not grid.problem.rules.one_location or "F2" in grid.compact:
        return
    for id in grid.problem.group:
        site_of = {
            unit: sites for unit in grid.of("group", id) if len(sites := _sites(grid, unit)) == 1
        }
        pairs_of_units = combinations(site_of, 2)
        apart = [(one, other) for one, other in pairs_of_units if site_of[one] != site_of[other]]
        if not apart:
            continue
        for day in grid.days():
            starts = {
                (unit, slot): _whole(begun(unit, [slot], unit.counts))
                for unit in site_of
                for slot in day
            }
            pairs = [
                (starts[one, slot], starts[other, later])
                for one, other in apart
                for slot, later in permutations(day, 2)
                if starts[one, slot] and starts[other, later]
            ]
            nonzeros = sum(len(first) + len(second) for first, second in pairs)
            make = partial(_not_both, pairs)
            grid.batches.append(Batch("F2", len(pairs), nonzeros, make, ("group", id)))


def split_day(grid: Grid) -> None:
    """S2. Unless z is 1, a second binary chooses the part of the day that may be taught."""
    calendar, linear = grid.calendar, grid.linear
    for lecturer in grid.problem.lecturers:
        weight = grid.problem.weights.split_day * lecturer.priority
        units, linear.owner = grid.of("lecturer", lecturer.id), ("lecturer", lecturer.id)
        if not weight:
            continue
        for day in range(len(calendar.days)):
            early = taught(units, grid.day(day, calendar.morning))
            late = taught(units, grid.day(day, calendar.afternoon))
            if early and late:
                z, side = linear.variable("z", weight), linear.variable("z")
                am, pm = calendar.morning.bit_count(), calendar.afternoon.bit_count()
                linear.at_most("S2", [*early, (z, -am), (side, -am)], 0)
                linear.at_most("S2", [*late, (z, -pm), (side, pm)], pm)


def overload(grid: Grid) -> None:
    """S3, term (6.6)."""
    for group in grid.problem.groups:
        weight = grid.problem.weights.overload * group.priority
        limit = grid.problem.overload_limit(group.id)
        grid.linear.owner = ("group", group.id)
        if not weight or limit is None or limit >= grid.calendar.slots_per_day:
            continue
        for day in grid.days():
            if load := taught(grid.of("group", group.id), day):
                z = grid.linear.variable("z", weight)
                grid.linear.at_most("S3", [*load, (z, limit - len(day))], limit)
                grid.linear.row("S3", [*load, (z, -limit - 1)], 0, math.inf)


def _choices(grid: Grid, unit: Unit) -> Iterator[Choice]:
    """The y variables with their locations. Where the location is open, y is split by it."""
    matters = location_matters(grid.domains, unit.meeting)
    sites: Sequence[str | None] = _sites(grid, unit) if matters else [""]
    for (slot, length), y in unit.y.items():
        if grid.within_day(slot, length) and slot in unit.x:
            columns = [grid.linear.variable("y_at") for _ in sites] if len(sites) > 1 else [y]
            day, start = divmod(slot, grid.calendar.slots_per_day)
            for column, site in zip(columns, sites, strict=True):
                yield Choice(column, unit.meeting, day, start, length, site)
                if column != y:
                    there = [(unit.x[slot], grid.domains.locations[site])]
                    grid.room_row("location", there, [(column, -1)], 0, math.inf)
            if len(sites) > 1:
                grid.linear.equal("location", [*total(columns), (y, -1)], 0)


def what_the_thesis_lacks(grid: Grid) -> None:
    """The very rows of stage one, over y, so that all formulations price a timetable alike."""
    choices = [choice for unit in grid.units for choice in _choices(grid, unit)]
    frame = Frame(grid.problem, grid.linear, choices)
    is_open = any(unit.meeting.groups and len(_sites(grid, unit)) > 1 for unit in grid.units)
    if is_open or "F2" in grid.compact:
        rules.one_location(frame)
    for add in (rules.travel, costs.gaps_and_lunch, costs.few_days_and_isolated):
        add(frame)
    grid.room_changes()


ROWS = (
    availability,
    no_overlap,
    complete,
    same_room,
    fixed,
    lecturer_load,
    one_part_of_day,
    one_location,
    split_day,
    overload,
    what_the_thesis_lacks,
)


def thesis_model(domains: Domains, causes: Collection[str], compact: Collection[str]) -> Grid:
    grid = Grid(domains, causes, compact)
    for add in ROWS:
        add(grid)
        grid.linear.owner = None
    return grid
