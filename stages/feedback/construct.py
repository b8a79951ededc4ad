"""A first timetable from the two phases: a dive on each piece in turn, and then SCIP around
whatever is missing.
"""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from stages.checker import without_faults
from stages.domains import Domains, Option
from stages.feedback.dive import dive
from stages.feedback.parts import Parts
from stages.feedback.piece import Piece
from stages.problem import Problem, Weights
from stages.rooms.sweep import NO_ROOM, sweep
from stages.support.budget import Budget
from stages.support.facts import Hardness
from stages.support.listener import Listener
from stages.times.lighter import without_room_comparisons
from stages.times.size import LARGE, PIECE, SMALL, model_size
from stages.timetable import Blocks, missing_blocks
from stages.week import bits, only

SECONDS_A_PART = 2.0
# What steers while blocks are missing.
PLAIN = ("afternoon", "friday_afternoon", "preference", "room_cost", "moves")
LEFT_OUT = 40  # in the smallest weight
FIRST_PART = 16  # blocks around a missing one
PART_GROWTH, LARGEST_PART = 6, 120  # blocks
FRESH_PART = 24  # meetings
NEARLY_WHOLE = 0.9  # of the blocks
DIVING = 0.5  # of the time
QUICKEST_DIVE, SLOWEST_DIVE = 1.0, 4.0  # seconds for a piece


def _round_off(piece: Piece, ranked: list[tuple[Option, float]]) -> Blocks:
    """The starts that the LP is sure of get their rooms together.

    Other blocks take the likeliest free one.
    """
    domains, left, blocks = piece.domains, {kind: kind.count for kind in piece.kinds}, []
    sure = [option for option, value in ranked if value > 0.5 and option.kind in left]
    seated = [
        option.in_room(room)
        for option, room in zip(sure, sweep(domains, sure), strict=True)
        if room != NO_ROOM
    ]
    for option in [*seated, *(option for option, _ in ranked)]:
        if left.get(option.kind):
            rooms = option.rooms & sum(
                each.rooms for each in piece.taken.options(option.kind, 1 << option.slot)
            )
            if rooms:
                room = min(bits(rooms), key=partial(domains.room_cost, option))
                piece.taken.add(option.in_room(room))
                blocks.append(domains.block(option, room))
                left[option.kind] -= 1
    return tuple(blocks)


class Builder:
    def __init__(self, problem: Problem, listener: Listener, seed: int = 0) -> None:
        self.problem, self.listener, self.seed = problem, listener, seed
        weights = problem.weights
        plain = Weights.only(**{term: getattr(weights, term) for term in PLAIN})
        self.plain = Domains(problem.with_weights(plain))
        self.parts = Parts(self.plain, seed)
        self.hardness: Counter[str] = Counter()

    def dive(self, budget: Budget) -> Blocks:
        """Most of a good timetable, or nothing where there is no time for that."""
        domains = without_room_comparisons(Domains(self.problem))
        waiting, timetable = set(self.problem.meeting), Blocks()
        size = model_size(domains)
        is_large = size > LARGE
        if size <= SMALL or budget.left < QUICKEST_DIVE * size / PIECE:
            return ()
        budget = budget.at_most(SLOWEST_DIVE * max(1, size / PIECE))
        order = sorted(self.problem.meeting, key=lambda id: -len(self.problem.meeting[id].groups))
        while waiting and not budget.spent:
            free = order
            if is_large:
                free = self.parts.piece((id for id in order if id in waiting), waiting)
            share = budget.share(len(free) / len(waiting))
            with self.listener.timing("times"):
                piece = Piece(domains, timetable, free)
                later = (kind for id in waiting.difference(free) for kind in domains.kinds_of[id])
                for kind in later:
                    if kind.fixed and kind.starts:
                        piece.taken.add(Option(kind, only(kind.starts), kind.rooms))
                # Earlier pieces may have left a block no place, and an LP without a solution guides
                # nowhere.
                price = LEFT_OUT * self.problem.least_weight
                prices = dict.fromkeys(piece.kinds, price) if is_large else None
                model = piece.model(piece.options(), leave_out=prices, tight=True, lean=is_large)
                ranked = dive(model, share.share(0.85), self.seed)
            with self.listener.timing("rooms"):
                timetable += _round_off(piece, ranked)
            self.listener.found("times", timetable := without_faults(self.problem, timetable))
            waiting.difference_update(free)
        return timetable

    def _fresh_parts(self, timetable: Blocks) -> Iterator[list[str]]:
        """While much is missing, the meetings go in a few programmes at a time, those of most
        groups first.
        """
        if len(timetable) >= NEARLY_WHOLE * self.problem.block_count:
            return
        waiting = {id for id, _ in missing_blocks(self.problem, timetable)}
        order = sorted(sorted(waiting), key=lambda id: -len(self.problem.meeting[id].groups))
        while seeds := [id for id in order if id in waiting][: FRESH_PART // 2]:
            near = dict.fromkeys(
                id for seed in seeds for id in self.parts.programme(seed, FRESH_PART, waiting)
            )
            part = list(near)[:FRESH_PART]
            waiting.difference_update(part)
            yield part

    def _around_a_missing_block(self, timetable: Blocks, size: int, for_rooms: bool) -> list[str]:
        """Nothing, if no missing block has a start at all."""
        missing = (id for id, _ in missing_blocks(self.problem, timetable))
        stuck = [id for id in missing if any(kind.starts for kind in self.plain.kinds_of[id])]
        if not stuck:
            return []
        id = self.parts.random.choice(stuck)
        self.hardness[id] += 1
        return (self.parts.rivals if for_rooms else self.parts.blockers)(id, size, timetable)

    def complete(
        self, timetable: Blocks, budget: Budget, floor: int = 0, rounds: int = 10**9
    ) -> Blocks:
        """Place the missing blocks, until no more than `floor` are left or `rounds` tries in a row
        gain nothing.
        """
        fresh_parts = self._fresh_parts(timetable)
        failures, size = 0, FIRST_PART
        wanted = self.problem.block_count - floor
        while not budget.spent and failures < rounds and len(timetable) < wanted:
            fresh = next(fresh_parts, None)
            for_rooms = failures % 3 == 2
            free = fresh or self._around_a_missing_block(timetable, size, for_rooms)
            if not free:
                break
            before, piece = len(timetable), Piece(self.plain, timetable, free)
            timetable, finished = piece.solve(
                self.listener, budget.at_most(SECONDS_A_PART), self.seed, self.hardness
            )
            gained = len(timetable) > before
            if gained:
                self.listener.found("times", timetable)
            failures = 0 if gained or fresh else failures + 1
            was_too_small = finished and failures > 0
            if was_too_small:
                size = min(size + PART_GROWTH, LARGEST_PART)
            else:
                size = max(FIRST_PART, size * 3 // 4)
        self.listener.noted(Hardness(dict(self.hardness)))
        return timetable


def construct(
    listener: Listener,
    budget: Budget,
    problem: Problem,
    start: Blocks,
    seed: int,
    floor: int,
    rounds: int,
) -> None:
    builder = Builder(problem, listener, seed)
    builder.complete(start or builder.dive(budget.share(DIVING)), budget, floor, rounds)


def probe(problem: Problem, budget: Budget) -> dict[str, int] | None:
    builder = Builder(problem, Listener())
    missing = missing_blocks(problem, builder.complete((), budget, rounds=6))
    return dict(builder.hardness + Counter(id for id, _ in missing)) if missing else None
