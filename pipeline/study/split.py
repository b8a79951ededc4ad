"""The price of the split: two phases against one model with rooms, as rooms get scarcer."""

from typing import Any

from loguru import logger

from pipeline.study.lab import Lab
from pipeline.study.pool import Task
from pipeline.study.rungs import Rung
from pipeline.study.scarcity import kinds_of_room, make_levels, occupancy
from pipeline.study.spread import disagree, on_the_same_seeds, outcome, spreads
from stages.messages import Message

PAIR = ("block_start", "two_phase")


def _level(lab: Lab, rung: Rung) -> dict[str, Any]:
    one, two = on_the_same_seeds(*(lab.runs_of(rung.name, name) for name in PAIR))
    sides = zip(PAIR, (one, two), strict=True)
    return {
        "rung": rung.name,
        "rooms": len(rung.problem.rooms),
        "kinds_of_room": kinds_of_room(rung.problem),
        "occupancy": occupancy(rung.problem),
        **{name: {"runs": runs, "spread": spreads(runs)} for name, runs in sides},
        "outcome": "fault" if disagree([*one, *two]) else outcome(one, two, lab.options.measure),
    }


def price_split(lab: Lab, share: float) -> list[dict[str, Any]]:
    if not set(PAIR) <= set(lab.options.names):
        return []
    logger.info("pricing the split, on ever scarcer rooms")
    budget, what = lab.share(share), Message("the price of the split")
    seconds = budget.left
    [made] = lab.pool.run([Task(make_levels, (lab.problem,))], budget)
    if not made or not made.has_ended:
        lab.lacks_time(what, max(2, 60 / lab.options.seconds))
        return []
    if not (levels := made.value):
        why = Message("No part was found that has both a choice of rooms and a timetable.")
        lab.leave_out(what, why)
    lab.rungs |= {level.name: level for level in levels}
    wanted = [each for level in levels for each in lab.with_every_seed(level.name, PAIR)]
    lab.solve(wanted, budget)
    lab.note_the_missing(Message("on scarce rooms"), wanted, seconds)
    return [_level(lab, level) for level in levels]
