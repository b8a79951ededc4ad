"""The thesis's chapter 6. Where its formulas differ from its words, the rows follow the words (see
docs/methods/formulations.md).
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache, partial, reduce
from itertools import accumulate, combinations, compress, permutations, product
from operator import or_

from stages.domains import Domains, once_a_day
from stages.domains.options import location_matters
from stages.formulations.bundled import Batch, Cell, RoomRow, whole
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
    return [
        (y, factor)
        for slot in slots
        for length in lengths
        if (y := unit.y.get((slot, length))) is not None
    ]


def _limit_slots(
    grid: Grid, family: str, units: list[Unit], windows: list[range], limit: float
) -> None:
    """A row on the taught slots of each window in which the units have any x."""
    widths = (map(int.bit_count, unit.rooms) for unit in units)
    before = [0, *accumulate(map(sum, zip(*widths, strict=True)))]
    sizes = [before[window.stop] - before[window.start] for window in windows] if units else []

    def make() -> Iterator[RoomRow]:
        return ((whole(taught(units, each)), -math.inf, limit) for each in compress(windows, sizes))

    rows = len(sizes) - sizes.count(0)
    grid.batches.append(Batch(family, rows, sum(sizes), make, grid.linear.owner))


def _never(grid: Grid, family: str, terms: Terms) -> None:
    if terms:
        grid.linear.equal(family, terms, 0)


def _keep_out(grid: Grid, family: str, units: list[Unit], slots: list[int], rooms: int) -> None:
    def make() -> Iterator[RoomRow]:
        yield [(cell, 1) for x, _ in taught(units, slots) for cell in grid.cells(x, rooms)], 0, 0

    if nonzeros := sum((unit.rooms[slot] & rooms).bit_count() for unit in units for slot in slots):
        grid.batches.append(Batch(family, 1, nonzeros, make))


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
        units = [unit for unit in grid.units if when and unit.fitting & rooms]
        _keep_out(grid, family, units, list(bits(when)), rooms)


def no_overlap(grid: Grid) -> None:
    """B1-B3."""
    slots = [range(slot, slot + 1) for slot in range(grid.calendar.slots)]
    for role, id in grid.problem.meetings_of:
        grid.linear.owner = (role, id)
        _limit_slots(grid, "B1" if role == "group" else "B2", grid.of(role, id), slots, 1)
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

    def make() -> Iterator[RoomRow]:
        for slot, starts in covering.items():
            # Blocks that share a day must not share their x, so their rows are summed.
            for some in [[y] for y in starts] if once else [starts]:
                yield whole(total(some) + taught([unit], [slot], -1)), -math.inf, 0

    rows = nonzeros = 0
    for slot, starts in covering.items():
        rows += (own := len(starts) if once else 1)
        nonzeros += len(starts) + own * unit.rooms[slot].bit_count()
    grid.batches.append(Batch("C6", rows, nonzeros, make))


def complete(grid: Grid) -> None:
    """C1-C6."""
    linear, week, days = grid.linear, range(grid.calendar.slots), grid.days()
    for unit in grid.units:
        linear.equal("C1", taught([unit], week), sum(unit.counts.elements()))
        for length, count in unit.counts.items():
            linear.equal("C4", begun(unit, week, [length]), count)
        once = once_a_day(grid.problem, unit.meeting)
        for day in days:
            if once and (starts := begun(unit, day, unit.counts)):
                linear.at_most("C3", starts, 1)
            for length in unit.counts:
                if starts := begun(unit, day, [length], length):
                    linear.at_most("C5", starts + taught([unit], day, -1), 0)
        _starts_are_taught(grid, unit)


def _pairs_of_rooms(grid: Grid, unit: Unit, slots: list[int], once: bool) -> Batch:
    """A meeting with several blocks a day may change room where a block starts."""

    def excuse(slot: int) -> list[tuple[Cell, float]]:
        return [] if once else whole(begun(unit, [slot + 1], unit.counts, -1))

    def make() -> Iterator[RoomRow]:
        for slot in slots:
            unless = excuse(slot)
            for now, then in product(grid.cells(unit.x[slot]), grid.cells(unit.x[slot + 1])):
                if now[1] != then[1]:
                    yield [(now, 1), (then, 1), *unless], -math.inf, 1

    rows = nonzeros = 0
    for slot in slots:
        here, there = unit.rooms[slot], unit.rooms[slot + 1]
        rows += (pairs := here.bit_count() * there.bit_count() - (here & there).bit_count())
        nonzeros += pairs * (2 + len(excuse(slot)))
    return Batch("C7", rows, nonzeros, make)


def _room_by_room(grid: Grid, unit: Unit, slots: list[int]) -> None:
    """The meeting is still in its room in the next slot, unless one of its blocks ends."""
    for slot in slots:
        ending = (begun(unit, [slot + 1 - length], [length], -1) for length in unit.counts)
        ends = whole([term for terms in ending for term in terms])
        here, there = unit.rooms[slot], unit.rooms[slot + 1]

        def make(slot: int = slot, ends: list[tuple[Cell, float]] = ends) -> Iterator[RoomRow]:
            for now in grid.cells(unit.x[slot]):
                stays = [(then, -1.0) for then in grid.cells(unit.x[slot + 1], 1 << now[1])]
                yield [(now, 1), *stays, *ends], -math.inf, 0

        nonzeros = here.bit_count() * (1 + len(ends)) + (here & there).bit_count()
        grid.batches.append(Batch("C7", here.bit_count(), nonzeros, make))


def same_room(grid: Grid) -> None:
    """C7."""
    followed = [slot for day in grid.days() for slot in day[:-1]]
    for unit in grid.units:
        once = once_a_day(grid.problem, unit.meeting)
        if unit.fitting.bit_count() < 2 or (not once and max(unit.counts) == 1):
            continue
        slots = [slot for slot in followed if slot in unit.x and slot + 1 in unit.x]
        if "C7" in grid.compact:
            _room_by_room(grid, unit, slots)
        else:
            grid.batches.append(_pairs_of_rooms(grid, unit, slots, once))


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
        for scope in (scope for scope in scopes if scope.limits_slots):
            units = [unit for name in scope.meetings for unit in grid.units_of[name]]
            width = min(scope.window, grid.calendar.slots_per_day)
            firsts = (first for day in grid.days() for first in day[: len(day) - width + 1])
            windows = [range(first, first + width) for first in firsts]
            _limit_slots(grid, "E1", units, windows, scope.value)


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
    return [name for name, rooms in grid.domains.locations.items() if rooms & unit.fitting]


def _not_both(grid: Grid, apart: list[tuple[Unit, Unit]]) -> Iterator[RoomRow]:
    for day, (one, other) in product(grid.days(), apart):
        for slot, later in permutations(day, 2):
            first, second = begun(one, [slot], one.counts), begun(other, [later], other.counts)
            if first and second:
                yield whole(first + second), -math.inf, 1


def _start_masks(grid: Grid, unit: Unit) -> list[tuple[int, list[int]]]:
    """For each day, the slots with any y, and those with a y of each length."""
    week = dict.fromkeys(unit.counts, 0)
    for slot, length in unit.y:
        week[length] |= 1 << slot
    days = range(len(grid.calendar.days))
    by_length = ([grid.calendar.of_day(mask, day) for mask in week.values()] for day in days)
    return [(reduce(or_, masks), masks) for masks in by_length]


def _pairs(slots: int, others: int) -> int:
    """How many pairs of different slots these two masks make."""
    return slots.bit_count() * others.bit_count() - (slots & others).bit_count()


def one_location(grid: Grid) -> None:
    """F2, for meetings whose rooms are all at one location."""
    if not grid.problem.rules.one_location or "F2" in grid.compact:
        return
    site_of = {unit: sites for unit in grid.units if len(sites := _sites(grid, unit)) == 1}
    masks = cache(partial(_start_masks, grid))
    for id in grid.problem.group:
        settled = combinations(filter(site_of.get, grid.of("group", id)), 2)
        apart = [(one, other) for one, other in settled if site_of[one] != site_of[other]]
        rows = nonzeros = 0
        for one, other in apart:
            for (ours, our_ys), (theirs, their_ys) in zip(masks(one), masks(other), strict=True):
                rows += _pairs(ours, theirs)
                nonzeros += sum(_pairs(each, theirs) for each in our_ys)
                nonzeros += sum(_pairs(ours, each) for each in their_ys)
        make = partial(_not_both, grid, apart)
        grid.batches.append(Batch("F2", rows, nonzeros, make, ("group", id)))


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
            day, start = divmod(slot, grid.calendar.slots_per_day)
            if len(sites) == 1:
                yield Choice(y, unit.meeting, day, start, length, sites[0])
                continue
            columns = [grid.linear.variable("y_at") for _ in sites]
            for column, site in zip(columns, sites, strict=True):
                yield Choice(column, unit.meeting, day, start, length, site)
                there = [(unit.x[slot], grid.domains.locations[site])]
                grid.room_row("location", there, [(column, -1)], 0, math.inf)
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
