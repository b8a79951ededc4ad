"""One part of the data with ever fewer rooms, on which the split into two phases is priced."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, takewhile

from pipeline.study.parts import with_meetings, with_rooms
from pipeline.study.rungs import Rung, meetings_in_order, saved
from pipeline.study.shrinking import fitting_rooms, has_a_timetable, shortened
from stages.domains.spaces import Spaces
from stages.problem import Problem
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.week import span

BLOCKS = 20  # of the part
FEWEST_ROOMS = 3  # the week is so short that the blocks would fill this many
MOST_ROOMS = 7
FROM_THE_END = (10, 6, 3, 2, 1)  # the levels that are kept, beside the first


def _taught(problem: Problem) -> int:
    return sum(sum(each.blocks) for each in problem.meetings if not each.no_room)


def occupancy(problem: Problem) -> float | None:
    """The taught slots, as a share of the rooms' open ones, in the mean of the weeks."""
    spaces, calendar = Spaces(problem), problem.calendar
    shut = [
        spaces.away("room", room.id) | calendar.closed for room in problem.rooms if not room.made_of
    ]
    open_slots = calendar.weeks * sum(calendar.slots - mask.bit_count() for mask in shut)
    in_rooms = (each for each in problem.meetings if not each.no_room)
    taught = sum(sum(each.blocks) * problem.times_taught(each) for each in in_rooms)
    return round(taught / open_slots, 3) if open_slots else None


def _kinds(problem: Problem) -> dict[str, tuple]:
    """What tells each room from others: whom it fits, when it is open, and what it costs."""
    spaces, fitting = Spaces(problem), fitting_rooms(problem)
    return {
        room.id: (
            tuple(id for id, rooms in fitting.items() if room.id in rooms),
            spaces.away("room", room.id),
            (room.cost, room.capacity if problem.weights.missing_seats else None, room.location),
        )
        for room in problem.rooms
    }


def kinds_of_room(problem: Problem) -> int:
    return len(set(_kinds(problem).values()))


def _demand(problem: Problem) -> Counter[str]:
    """The slots in each room, if each meeting were spread evenly over those that fit it."""
    demand = Counter(dict.fromkeys(problem.room, 0))
    for id, rooms in fitting_rooms(problem).items():
        for room in rooms:
            demand[room] += sum(problem.meeting[id].blocks) / len(rooms)  # type: ignore[assignment]
    return demand


def _rivals(problem: Problem) -> Problem:
    """Meetings that want the most wanted room and have others too.

    They come from all over the problem, so that rooms keep them apart rather than people.
    """
    fitting, fixed = fitting_rooms(problem), {row.meeting for row in problem.fixed}
    free = [id for id in meetings_in_order(problem) if len(fitting[id]) > 1 and id not in fixed]
    if not free:
        return with_meetings(problem, [])
    wanted = Counter(room for id in free for room in fitting[id]).most_common(1)[0][0]
    rivals = [id for id in free if wanted in fitting[id]]
    blocks = sum(len(problem.meeting[id].blocks) for id in rivals)
    spaced = rivals[:: max(1, blocks // BLOCKS)]
    totals = accumulate(len(problem.meeting[id].blocks) for id in spaced)
    kept = len(list(takewhile(lambda total: total < BLOCKS, totals))) + 1
    return with_meetings(problem, spaced[:kept])


def _least_missed(problem: Problem) -> tuple[str, bool]:
    """The next room to go, and whether every meeting has another.

    Rooms that have a twin go first, so that those which are left still differ.
    """
    kinds, demand = _kinds(problem), _demand(problem)
    twins = Counter(kinds.values())
    needed = {rooms[0] for rooms in fitting_rooms(problem).values() if len(rooms) == 1}
    needed |= {part for room in problem.rooms for part in room.made_of}
    room = min(
        problem.room, key=lambda id: (id in needed, demand[id] > 0, -twins[kinds[id]], demand[id])
    )
    return room, room not in needed


def _closed(problem: Problem, id: str, slots: int) -> Problem:
    """The room is closed in each day's first slots."""
    mask = problem.calendar.every_day(span(0, slots))
    rooms = (
        replace(room, unavailable=room.unavailable | mask) if room.id == id else room
        for room in problem.rooms
    )
    return replace(problem, rooms=tuple(rooms))


def _ever_scarcer(problem: Problem) -> Iterator[Problem]:
    """A room goes slot by slot, which makes the rooms differ in their opening times too."""
    day = problem.calendar.slots_per_day
    while True:
        yield problem
        room, is_spare = _least_missed(problem)
        yield from (_closed(problem, room, slots) for slots in range(1, day))
        if not is_spare:
            yield _closed(problem, room, day)
            return
        problem = with_rooms(problem, set(problem.room) - {room})


def _short_weeks(problem: Problem) -> Iterator[Problem]:
    """From the week that would fill `FEWEST_ROOMS`, to the whole one."""
    calendar, slots = problem.calendar, math.ceil(_taught(problem) / FEWEST_ROOMS)
    longest = max(max(each.blocks, default=1) for each in problem.meetings)
    week = len(calendar.days)
    fewest = min(week, max(2, math.ceil(slots / calendar.slots_per_day)))
    for days in range(fewest, week + 1):
        shortest = min(calendar.slots_per_day, max(longest, math.ceil(slots / days)))
        for length in range(shortest, calendar.slots_per_day + 1):
            yield shortened(problem, days, calendar.slots_per_day - length)


def _levels(roomiest: Problem) -> list[Problem]:
    """Down to the first that is proven to have no timetable."""
    levels = list(_ever_scarcer(roomiest))
    last = bisect_left(levels, True, key=lambda level: has_a_timetable(level) is False)
    return levels[: last + 1]


def make_levels(listener: Listener, budget: Budget, problem: Problem) -> list[Rung]:
    """The roomiest level and the tightest ones.

    There are none if no meeting has a choice of rooms, or the part has no timetable to begin with.
    """
    part = _rivals(problem)
    if not part.meetings:
        return []
    while len(part.rooms) > MOST_ROOMS and (next_to_go := _least_missed(part))[1]:
        part = with_rooms(part, set(part.room) - {next_to_go[0]})
    levels: list[Problem] = []
    for roomiest in filter(has_a_timetable, _short_weeks(part)):
        levels = _levels(roomiest)
        # In too short a week, people's hours leave no room to spare.
        if len(levels[-1].rooms) <= FEWEST_ROOMS + 1:
            break
    kept = levels[:1] + [levels[-back] for back in FROM_THE_END if back < len(levels)]
    return [saved(f"scarce-{number}", level) for number, level in enumerate(kept, 1)]
