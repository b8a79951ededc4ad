"""The ladder: growing parts of the data, on whose lower rungs every formulation can be seen to
finish.
"""

from loguru import logger

from pipeline.study.lab import Lab
from pipeline.study.pool import Task
from pipeline.study.rungs import Rung, make_rung, rung_sizes
from pipeline.study.spread import had_its_chance, is_finished
from stages.messages import Message, counted, listed
from stages.support.budget import Budget


def _next_rungs(lab: Lab, sizes: list[int], budget: Budget) -> dict[int, Rung]:
    """One for each core."""
    sizes = sizes[: lab.options.cores]
    done = lab.pool.run([Task(make_rung, (lab.problem, size)) for size in sizes], budget)
    return {size: each.value for size, each in zip(sizes, done, strict=True) if each and each.value}


def _still_climbing(lab: Lab, rung: Rung, names: list[str]) -> list[str]:
    """Those that have proven it with some seed, or were not tried on it."""
    tried = {name: list(filter(had_its_chance, lab.runs_of(rung.name, name))) for name in names}
    return [name for name, runs in tried.items() if not runs or any(map(is_finished, runs))]


def _left_behind(lab: Lab, names: list[str], size: int) -> None:
    what = Message("{names} on rungs of more than {n} meetings", names=listed(names), n=size)
    flag = "--steps" if lab.options.steps else "--time-limit"
    why = Message(
        "No run proved that rung within the limit of a solve, which grows with {flag}.", flag=flag
    )
    lab.leave_out(what, why)


def climb(lab: Lab, share: float) -> list[str]:
    """A formulation goes up until no seed proves a rung. Returns the rungs that were tried."""
    budget, climbing = lab.share(share), list(reversed(lab.options.names))
    seconds, sizes = budget.left, rung_sizes(lab.problem)
    made: dict[int, Rung] = {}
    tried: list[str] = []
    for number, size in enumerate(sizes):
        if size not in made:
            made |= _next_rungs(lab, sizes[number:], budget)
        if size not in made or budget.spent:
            what = Message("the rungs from {n} meetings on", n=size)
            lab.lacks_time(what, 2 if tried else max(2, 60 / lab.options.seconds))
            break
        rung = lab.rungs[made[size].name] = made[size]
        tried.append(rung.name)
        logger.info("solving {} on {}", listed(climbing), counted(size, "meeting"))
        lab.count([(rung.name, name) for name in lab.options.names], budget)
        lab.solve(wanted := lab.with_every_seed(rung.name, climbing), budget)
        lab.note_the_missing(Message("on the rung of {n} meetings", n=size), wanted, seconds)
        left = _still_climbing(lab, rung, climbing)
        if left != climbing and size != sizes[-1]:
            _left_behind(lab, [name for name in climbing if name not in left], size)
        if not (climbing := left):
            break
    return tried
