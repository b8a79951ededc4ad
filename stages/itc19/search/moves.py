"""The one move: a class takes another time or room, and what it runs into moves on, in a chain."""

import math

from stages.compiling.functions import called, inlined
from stages.itc19.search.chance import between, chance, uniform
from stages.itc19.search.pairs import charge, charge_closeness, too_close
from stages.itc19.search.pricing import has_a_room, link_fails, price_of, suspect, tell_others
from stages.itc19.search.state import DAYS, NONE, Mix, State

TIMES_TRIED = 6  # for a class that has been pushed away
NEVER = 1e30


@inlined
def enter(state: State, index: int) -> None:
    own = state.classes[index]
    room = state.rooms[own.room]
    if has_a_room(state, room):
        own.seat = state.occupied[room]
        state.occupants[room, own.seat] = index
        state.occupied[room] += 1


@inlined
def _put(state: State, index: int, time: int, choice: int) -> None:
    own = state.classes[index]
    own.time, room = time, state.rooms[own.room]
    if choice != own.room:
        state.occupied[room] -= 1
        last = state.occupants[room, state.occupied[room]]
        state.occupants[room, own.seat] = last
        state.classes[last].seat = own.seat
        own.room = choice
        enter(state, index)


@inlined
def _room_trouble(state: State, index: int, time: int, room: int) -> float:
    own, scale, cost = state.classes[index], state.run[0].hard_scale, 0.0
    for seat in range(state.occupied[room]):
        other = state.classes[state.occupants[room, seat]]
        if too_close(state, time, other.time, 0) and state.occupants[room, seat] != index:
            cost += (own.crowding + other.crowding) * scale
    for at in range(own.room_links_from, own.links_to):
        if link_fails(state, at, time, room):
            cost += state.links[at].weight * (scale if state.links[at].hard else 1.0)
    return cost


@called
def _best_room(
    state: State, index: int, time: int, noise: float, least: float
) -> tuple[int, float]:
    """Among those that cost less than `least`; NONE if none does."""
    own, best = state.classes[index], NONE
    for choice in range(own.rooms_from, own.rooms_to):
        if state.room_cost[choice] >= least:
            break
        cost = state.room_cost[choice] + noise * uniform(state)
        if cost < least and state.is_open[state.pattern[time], state.rooms[choice]]:
            cost += _room_trouble(state, index, time, state.rooms[choice])
            if cost < least:
                best, least = choice, cost
    return best, least


@inlined
def _price_times(state: State, index: int, noise: float) -> None:
    """Fill `by_time` from the tables, which do not know yet of the move under way."""
    own, scale, table = state.classes[index], state.run[0].hard_scale, state.by_time
    for time in range(own.times_from, own.times_to):
        table[time] = state.soft[time] + scale * state.hard[time] + noise * uniform(state)
    for at in range(own.links_from, own.room_links_from):
        link = state.links[at]
        other = state.classes[link.other]
        if other.time != other.kept_time:
            price = link.weight * scale if link.hard else link.weight
            charge(state, table, at, index, other.kept_time, -price)
            charge(state, table, at, index, other.time, price)
    for at in range(own.rivals_from, own.rivals_to):
        other = state.classes[state.rivals[at]]
        if other.time != other.kept_time:
            charge_closeness(state, table, index, other.kept_time, 0, -state.rival_cost[at])
            charge_closeness(state, table, index, other.time, 0, state.rival_cost[at])


@called
def best_place(state: State, index: int, noise: float) -> tuple[int, int]:
    own, table = state.classes[index], state.by_time
    _price_times(state, index, noise)
    best_time, best_room, least = own.time + 0, own.room + 0, NEVER
    for _ in range(TIMES_TRIED):
        time = own.times_from + 0
        for other in range(own.times_from, own.times_to):
            if table[other] < table[time]:
                time = other
        if table[time] >= least:
            break
        room, cost = _best_room(state, index, time, noise, least - table[time])
        if room != NONE:
            best_time, best_room, least = time, room, table[time] + cost
        table[time] = NEVER
    return best_time, best_room


@called
def _shift(state: State, index: int, time: int, room: int) -> tuple[float, int]:
    """Add a class to the chain. Returns the change in the objective, and in hard breaches."""
    own, run = state.classes[index], state.run[0]
    own.moved, state.chain[run.moved] = 1, index
    run.moved += 1
    if time == own.time and room == own.room:
        return 0.0, 0
    days, blamed = (state.dates[time] | state.dates[own.time]) & DAYS, run.blamed
    before = price_of(state, index, days)
    breaches, run.blamed = run.breaches, blamed
    _put(state, index, time, room)
    after = price_of(state, index, days)
    own.moved += run.breaches > 0
    return after - before, run.breaches - breaches


@inlined
def _most_blamed(state: State, excess: float) -> int:
    """The class to push away next. NONE if pushing all of them could hardly make up the excess."""
    worst, most, total = NONE, 0.0, 0.0
    for at in range(state.run[0].blamed):
        own = state.classes[state.blamed[at]]
        can_move = own.times_to - own.times_from > 1 or own.rooms_to - own.rooms_from > 1
        if can_move and not own.moved:
            total += state.blame[at] + state.room_cost[own.room] + state.time_cost[own.time]
            if state.blame[at] > most:
                worst, most = state.blamed[at], state.blame[at]
    return worst if total >= excess else NONE


@called
def _end_chain(state: State, is_kept: bool) -> None:
    run = state.run[0]
    for at in range(run.moved):
        index = state.chain[at]
        own = state.classes[index]
        if not is_kept:
            _put(state, index, own.kept_time, own.kept_room)
        elif own.time != own.kept_time:
            tell_others(state, index, own.kept_time, -1.0)
            tell_others(state, index, own.time, 1.0)
        if is_kept and own.moved > 1:
            suspect(state, index)
        own.kept_time, own.kept_room, own.moved = own.time, own.room, 0
    run.moved = run.blamed = 0


@called
def try_chain(
    state: State, index: int, time: int, room: int, limit: float, noise: float, longest: int
) -> None:
    run = state.run[0]
    change, breaches = _shift(state, index, time, room)
    while (change > limit or breaches > 0) and run.moved < longest:
        index = _most_blamed(state, change - limit)
        if index == NONE:
            break
        time, room = best_place(state, index, noise)
        more, more_breaches = _shift(state, index, time, room)
        change, breaches = change + more, breaches + more_breaches
    if change <= limit:
        run.broken += breaches
    _end_chain(state, change <= limit)


@inlined
def _is_worth_a_try(state: State, index: int, time: int, limit: float, mix: Mix) -> bool:
    """Most steps end here, after a look at the tables."""
    own = state.classes[index]
    room_to_gain = state.room_cost[own.room] - state.room_cost[own.rooms_from] + own.unseen
    if state.soft[time] - state.soft[own.time] > limit + room_to_gain:
        return chance(state, mix.pushing_rivals)
    return state.hard[time] <= state.hard[own.time] + 1e-6 or chance(state, mix.pushing)


@inlined
def step(state: State, temperature: float, mix: Mix) -> None:
    run = state.run[0]
    is_mending = run.broken > 0 and run.suspects > 0 and chance(state, mix.mending)
    index = between(state, 0, len(state.classes))
    if is_mending:
        index = state.suspects[between(state, 0, run.suspects)]
    own = state.classes[index]
    time = between(state, own.times_from, own.times_to)
    limit = -temperature * math.log(1 - uniform(state))
    if time == own.time and not (is_mending or chance(state, mix.same_time)):
        return
    if not (is_mending or _is_worth_a_try(state, index, time, limit, mix)):
        return
    room = between(state, own.rooms_from, own.rooms_to)
    is_usable = state.is_open[state.pattern[time], state.rooms[room]]
    if not (is_usable and chance(state, mix.any_room)):
        room, _ = _best_room(state, index, time, temperature, NEVER)
    if time != own.time or room != own.room:
        try_chain(state, index, time, room, limit, temperature, mix.longest_chain)
