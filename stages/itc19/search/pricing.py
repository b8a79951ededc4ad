"""What a class costs where it is, and the tables of what it would cost at its other times."""

from stages.compiling.functions import called, inlined
from stages.itc19.search.chance import between
from stages.itc19.search.groups import excess
from stages.itc19.search.pairs import charge, charge_closeness, fails, too_close
from stages.itc19.search.state import ATTENDABLE, DAYS, MOST_BLAMED, SAME_ROOM, State

MOST_WEIGHT = 1000.0


@inlined
def has_a_room(state: State, room: int) -> bool:
    return room < len(state.occupied) - 1


@inlined
def _blame(state: State, other: int, cost: float) -> None:
    run = state.run[0]
    if run.blamed < MOST_BLAMED and not state.classes[other].moved:
        state.blamed[run.blamed], state.blame[run.blamed] = other, cost
        run.blamed += 1


@inlined
def link_fails(state: State, at: int, time: int, room: int) -> bool:
    link = state.links[at]
    other = state.classes[link.other]
    if link.kind == ATTENDABLE:
        return too_close(state, time, other.time, state.travel[room, state.rooms[other.room]])
    if link.kind >= SAME_ROOM:
        return (room == state.rooms[other.room]) != (link.kind == SAME_ROOM)
    return fails(state, link.kind, link.slots, time, other.time)


@inlined
def _of_links(state: State, index: int) -> float:
    own, run, cost = state.classes[index], state.run[0], 0.0
    time, room = own.time, state.rooms[own.room]
    for at in range(own.links_from, own.links_to):
        if link_fails(state, at, time, room):
            link = state.links[at]
            price = link.weight * run.hard_scale if link.hard else link.weight
            cost += price
            run.breaches += link.hard
            _blame(state, link.other, price)
    for at in range(own.rivals_from, own.rivals_to):
        other = state.classes[state.rivals[at]]
        if too_close(state, time, other.time, state.travel[room, state.rooms[other.room]]):
            cost += state.rival_cost[at]
            _blame(state, state.rivals[at], state.rival_cost[at])
    return cost


@inlined
def _of_its_room(state: State, index: int) -> float:
    own, run, cost = state.classes[index], state.run[0], 0.0
    room = state.rooms[own.room]
    for seat in range(state.occupied[room]):
        other = state.occupants[room, seat]
        if other != index and too_close(state, own.time, state.classes[other].time, 0):
            price = (own.crowding + state.classes[other].crowding) * run.hard_scale
            cost += price
            run.breaches += 1
            _blame(state, other, price)
    return cost


@inlined
def _of_groups(state: State, index: int, days: int) -> float:
    own, run, cost = state.classes[index], state.run[0], 0.0
    for at in range(own.groups_from, own.groups_to):
        group = state.groups[state.groups_of[at]]
        amount = excess(state, state.groups_of[at], days)
        if amount:
            price = amount * group.weight * (run.hard_scale if group.hard else 1.0)
            cost += price
            run.breaches += amount * group.hard
            _blame(
                state, state.members[between(state, group.members_from, group.members_to)], price
            )
    return cost


@called
def price_of(state: State, index: int, days: int) -> float:
    """Also counts its hard `breaches`, and adds to the `blamed`. Groups count on `days` alone."""
    own = state.classes[index]
    state.run[0].breaches = 0
    cost = state.time_cost[own.time] + state.room_cost[own.room]
    return (
        cost + _of_links(state, index) + _of_its_room(state, index) + _of_groups(state, index, days)
    )


@called
def tell_others(state: State, index: int, time: int, sign: float) -> None:
    """Put a class at this time into the tables of those that it is linked to, or take it out."""
    own = state.classes[index]
    for at in range(own.links_from, own.room_links_from):
        link = state.links[at]
        table = state.hard if link.hard else state.soft
        charge(state, table, link.twin, link.other, time, sign * link.weight)
    for at in range(own.rivals_from, own.rivals_to):
        charge_closeness(state, state.soft, state.rivals[at], time, 0, sign * state.rival_cost[at])


@inlined
def suspect(state: State, index: int) -> None:
    if not state.classes[index].suspect:
        state.classes[index].suspect = 1
        state.suspects[state.run[0].suspects] = index
        state.run[0].suspects += 1


@inlined
def _weigh_links(state: State, index: int, rise: float) -> int:
    own, found = state.classes[index], 0
    for at in range(own.links_from, own.links_to):
        link = state.links[at]
        if link.hard and link_fails(state, at, own.time, state.rooms[own.room]):
            found += 1
            suspect(state, link.other)
            if link.weight < MOST_WEIGHT:
                link.weight += rise
                state.links[link.twin].weight += rise
                if at < own.room_links_from:
                    charge(state, state.hard, at, index, state.classes[link.other].time, rise)
                    charge(state, state.hard, link.twin, link.other, own.time, rise)
    return found


@called
def weigh(state: State, index: int, rise: float) -> int:
    """Make the hard rules that a class breaks heavier, and suspect their other classes. Returns how
    many there are.
    """
    own, found = state.classes[index], _weigh_links(state, index, rise)
    room = state.rooms[own.room]
    for seat in range(state.occupied[room]):
        other = state.occupants[room, seat]
        if other != index and too_close(state, own.time, state.classes[other].time, 0):
            found += 1
            suspect(state, other)
            own.crowding = min(MOST_WEIGHT, own.crowding + rise)
    for at in range(own.groups_from, own.groups_to):
        group = state.groups[state.groups_of[at]]
        if group.hard and excess(state, state.groups_of[at], DAYS):
            found += 1
            group.weight = min(
                MOST_WEIGHT, group.weight + rise / (group.members_to - group.members_from)
            )
            for member in range(group.members_from, group.members_to):
                suspect(state, state.members[member])
    return found
