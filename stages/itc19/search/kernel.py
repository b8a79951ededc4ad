"""The compiled search's one entry."""

from stages.compiling.functions import OPTIONS, called, compiled, inlined
from stages.compiling.reference import by_reference
from stages.itc19.search.groups import excess
from stages.itc19.search.moves import best_place, enter, step, try_chain
from stages.itc19.search.pairs import too_close
from stages.itc19.search.pricing import link_fails, price_of, suspect, tell_others, weigh
from stages.itc19.search.state import DAYS, Array, Mix, State
from stages.sectioning.offer import Offer

LOAD, SETTLE, ANNEAL = range(3)


@called
def _tabulate(state: State) -> None:
    """Anew, since the weights and the students may have changed."""
    for time in range(len(state.soft)):
        state.soft[time], state.hard[time] = state.time_cost[time], 0.0
    for index in range(len(state.classes)):
        tell_others(state, index, state.classes[index].time, 1.0)
    for index in range(len(state.classes)):
        own = state.classes[index]
        seen = state.soft[own.time] + state.room_cost[own.room]
        own.unseen = max(0.0, price_of(state, index, DAYS) - seen)
        state.run[0].blamed = 0


@inlined
def _total_of_class(state: State, index: int) -> None:
    """A pair is counted at the first of its two classes."""
    run, own = state.run[0], state.classes[index]
    room = state.rooms[own.room]
    run.cost += state.time_cost[own.time] + state.room_cost[own.room]
    for at in range(own.links_from, own.links_to):
        link = state.links[at]
        if link.other > index and link_fails(state, at, own.time, room):
            run.broken += link.hard
            run.cost += 0.0 if link.hard else link.weight
    for seat in range(state.occupied[room]):
        other = state.occupants[room, seat]
        run.broken += other > index and too_close(state, own.time, state.classes[other].time, 0)


@called
def _total(state: State) -> None:
    """The hard breaches, and the cost without the students."""
    run = state.run[0]
    run.cost, run.broken = 0.0, 0
    for index in range(len(state.classes)):
        _total_of_class(state, index)
    for number in range(len(state.groups)):
        amount, group = excess(state, number, DAYS), state.groups[number]
        run.broken += amount * group.hard
        run.cost += 0.0 if group.hard else amount * group.weight


@called
def _load(state: State) -> None:
    for room in range(len(state.occupied)):
        state.occupied[room] = 0
    for index in range(len(state.classes)):
        own = state.classes[index]
        own.kept_time, own.kept_room = own.time, own.room
        enter(state, index)
        suspect(state, index)


@called
def _weigh_suspects(state: State, rise: float) -> None:
    run, at = state.run[0], 0
    while at < run.suspects:
        index = state.suspects[at]
        if weigh(state, index, rise):
            at += 1
        else:
            run.suspects -= 1
            state.suspects[at], state.classes[index].suspect = state.suspects[run.suspects], 0


@called
def _anneal(state: State, steps: int, temperature: float, mix: Mix) -> None:
    """While a hard rule is broken, it goes on for up to twice as many steps."""
    run, wait = state.run[0], 0
    for done in range(2 * steps):
        if done >= steps and not run.broken:
            break
        step(state, temperature, mix)
        wait += run.broken > 0
        if wait > mix.patience + run.suspects:
            _weigh_suspects(state, mix.rise)
            wait = 0


@compiled(**OPTIONS)
def work(arrays: State, task: int, steps: int, temperature: float, mix: Mix) -> None:
    state = by_reference(arrays)
    if task == LOAD:
        _load(state)
    else:
        _tabulate(state)
    if task == SETTLE:
        for index in range(len(state.classes)):
            time, room = best_place(state, index, temperature)
            try_chain(state, index, time, room, 0.0, temperature, 1)
    if task == ANNEAL:
        _anneal(state, steps, temperature, mix)
    _total(state)


@compiled(nogil=True)
def mark_clashes(state: State, pairs: Array, clash: Array) -> None:
    """For the sectioning: which of these pairs of classes nobody can attend both of."""
    for at in range(len(pairs)):
        one, other = state.classes[pairs[at, 0]], state.classes[pairs[at, 1]]
        both = state.dates[one.time] & state.dates[other.time]
        gap = state.travel[state.rooms[one.room], state.rooms[other.room]]
        clash[pairs[at, 0], pairs[at, 1]] = (
            (both & DAYS != 0)
            & (both > DAYS)
            & (state.start[one.time] < state.end[other.time] + gap)
            & (state.start[other.time] < state.end[one.time] + gap)
        )


@compiled(nogil=True)
def list_rivals(
    state: State, offer: Offer, picks: Array, pairs: Array, together: Array, prices: Array
) -> None:
    """From the sectioning: the students that each of these pairs shares, times the pair's price.

    `together` is a square of zeros, and is left so.
    """
    for request in range(len(picks)):
        student, option = offer.student[request], picks[request]
        for other in range(offer.requests_at[student], offer.requests_at[student + 1]):
            for here in range(offer.classes_at[option], offer.classes_at[option + 1]):
                for there in range(
                    offer.classes_at[picks[other]], offer.classes_at[picks[other] + 1]
                ):
                    together[offer.classes[here], offer.classes[there]] += 1
    count, at = 0, 0
    for index in range(len(state.classes)):
        state.classes[index].rivals_from, together[index, index] = count, 0
        while at < len(pairs) and pairs[at, 0] == index:
            students = together[index, pairs[at, 1]]
            if students:
                state.rivals[count], state.rival_cost[count] = pairs[at, 1], students * prices[at]
                together[index, pairs[at, 1]] = 0
                count += 1
            at += 1
        state.classes[index].rivals_to = count
