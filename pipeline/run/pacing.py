"""The numbers by which a run shares out its time. A share is of the time that is left when the step begins."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Pacing:
    # Reaching a valid timetable
    first_try: float = 0.7  # share for the first placing
    too_little: float = 0.5  # seconds; with less left, the first placing gets `moment` instead
    moment: float = 0.35
    explaining: float = 0.75  # share for finding conflicts
    explaining_alone: float = 0.5  # the same, where the placing has to wait for it
    persisting: float = 0.75  # share for the second placing
    exact_alone: float = 0.5  # of that, for the model of all hard rules, where there is one core

    # The best partial timetable
    salvage_seconds: float = 10.0  # at least
    salvage_seconds_a_block: float = 0.06
    salvage_exactly: float = 0.6  # share for the exact model of a small problem
    salvage_placing: float = 0.5
    salvage_polishing: float = 0.4  # share for the costs, once no fewer blocks can be left out

    # Short coolings, which give SCIP its starting point, and often the optimum
    blocks_a_second: float = 150  # sets the length of the first
    blocks_a_second_small: float = 1000
    growth: float = 8  # each is so many times the one before, while as many again would fit
    short_at_most: float = 0.1  # share
    short_by_steps: float = 0.05  # share of a budget of steps
    parts_before_proving: float = 0.2  # share without the search, on one core
    starting_afresh: float = 0.25  # share for a second placing, where the first is hemmed in by hard rules
    rematching: float = 0.02  # share for the rooms stage after a cooling
    rematch_seconds: float = 0.3  # kept at most for it at the end, and as much more for each block:
    rematch_seconds_a_block: float = 0.001

    # Exact parts around the search's best timetable
    size_a_second: float = 12_000  # of the model; sets the length of the cooling during which the LP is awaited
    awaiting_lp: float = 0.25  # share, at most
    narrow_above: float = 0.7  # they are tried where the bound is at least this share of the cost
    polishing_patience: float = 0.08  # of the time limit, without a gain

    # Closing the last of the gap
    near: float = 4  # smallest weights between the cost and the bound
    warmth: float = 0.7  # of each short cooling

    # The prover. These are shares of the whole time limit, except the first.
    proving_alone: float = 0.4  # on one core
    patience: float = 0.25  # it stops when its bound has not risen for so long
    late_with_lp: float = 0.3  # from then on it may be sent away
    late_without_lp: float = 0.6
    stalled: float = 0.1  # if its bound has not risen for so long
    hopeless_below: float = 0.5  # and is less than this share of the cost
