"""One change at a time: each reduction, priced by a pair of models that differ in it alone."""

from collections.abc import Sequence
from typing import Any

from loguru import logger

from pipeline.study import FORMULATIONS
from pipeline.study.lab import Lab
from pipeline.study.rungs import rung_sizes
from pipeline.study.spread import (
    NO_CHANGE,
    TRIVIAL_WORK,
    Spread,
    disagree,
    on_the_same_seeds,
    outcome,
    spreads,
)
from stages.formulations.reductions import REDUCTIONS, Reduction
from stages.messages import Message, listed

QUICK = 1 / 3  # of a solve's limit; a slower rung would leave no time for all the seeds


def _series(lab: Lab) -> str:
    """A machine's speed drifts, so both models of a pair are timed afresh, seed by seed."""
    return "" if lab.options.steps else "reductions"


def _known(reduction: Reduction) -> list[str]:
    """Those of its two models that climb the ladder."""
    return [name for name in (reduction.before, reduction.after) if name in FORMULATIONS]


def _chosen(lab: Lab) -> list[Reduction]:
    return [each for each in REDUCTIONS if set(_known(each)) <= set(lab.options.names)]


def _models(lab: Lab) -> list[str]:
    return list(dict.fromkeys(name for each in _chosen(lab) for name in (each.before, each.after)))


def _changes(lab: Lab, reduction: Reduction, rung: str) -> bool | None:
    """Whether the two models of that rung differ. None if they have not been counted."""
    before, after = (lab.sizes.get((rung, name)) for name in (reduction.before, reduction.after))
    return before != after if before and after else None


def _rung_for(lab: Lab, reduction: Reduction, rungs: Sequence[str]) -> str | None:
    """Of those that the ladder has proven, the largest that it alters and that takes work."""

    def is_quick(rung: str) -> bool:
        times = (Spread.of(lab.runs_of(rung, name), "seconds") for name in _known(reduction))
        return all(each.median <= QUICK * lab.options.solve_seconds for each in times if each)

    def merit(rung: str) -> tuple[bool, ...] | None:
        proofs = [Spread.of(lab.runs_of(rung, name), "work") for name in _known(reduction)]
        proven = [each for each in proofs if each and each.finished]
        if len(proven) < len(proofs) or (changes := _changes(lab, reduction, rung)) is None:
            return None
        takes_work = any(each.median >= TRIVIAL_WORK for each in proven)
        return changes, takes_work, all(each.is_whole for each in proven), is_quick(rung)

    merits = [(own, number) for number, rung in enumerate(rungs) if (own := merit(rung))]
    return rungs[max(merits)[1]] if merits else None


def _side(lab: Lab, name: str, rung: str | None, runs: list[dict[str, Any]]) -> dict[str, Any]:
    whole, part = lab.sizes.get(("", name)), lab.sizes.get((rung, name)) if rung else None
    return {
        "name": name,
        "full_size": whole and whole._asdict(),
        "rung_size": part and part._asdict(),
        "runs": runs,
        "spread": spreads(runs),
    }


def _entry(lab: Lab, reduction: Reduction, rung: str | None) -> dict[str, Any]:
    names = reduction.before, reduction.after
    is_alike = _changes(lab, reduction, rung or "") is False
    before, after = (
        lab.runs_of(rung, name, _series(lab)) if rung and not is_alike else [] for name in names
    )
    before, after = on_the_same_seeds(before, after)
    found = NO_CHANGE if is_alike else outcome(before, after, lab.options.measure)
    return {
        "key": reduction.key,
        "change": reduction.change,
        "rung": rung,
        "before": _side(lab, reduction.before, rung, before),
        "after": _side(lab, reduction.after, rung, after),
        "outcome": "fault" if disagree([*before, *after]) else found,
    }


def _count_at_full_size(lab: Lab, share: float) -> None:
    lab.count([("", name) for name in _models(lab)], lab.share(share))
    if missing := [name for name in _models(lab) if ("", name) not in lab.sizes]:
        lab.lacks_time(Message("counting {names} at full size", names=listed(missing, 3)))


def count_reductions(lab: Lab) -> list[dict[str, Any]]:
    _count_at_full_size(lab, 1)
    return [_entry(lab, each, None) for each in _chosen(lab)]


def price_reductions(lab: Lab, rungs: Sequence[str], share: float) -> list[dict[str, Any]]:
    logger.info("pricing each reduction alone")
    budget = lab.share(share)
    seconds = budget.left
    lab.count([(rung, name) for rung in rungs for name in _models(lab)], budget)
    _count_at_full_size(lab, share / 3)
    places = {each: _rung_for(lab, each, rungs) for each in _chosen(lab)}
    wanted = [
        solve
        for each, rung in places.items()
        if rung and _changes(lab, each, rung)
        for solve in lab.with_every_seed(rung, (each.before, each.after), _series(lab))
    ]
    lab.solve(wanted, budget)
    lab.note_the_missing(Message("of the reductions"), wanted, seconds)
    entries = [_entry(lab, each, rung) for each, rung in places.items()]
    if lacking := [
        each["key"] for each in entries if not each["rung"] and each["outcome"] != NO_CHANGE
    ]:
        what = Message("timing {keys}, for lack of a proven rung", keys=listed(lacking, 3))
        if not rung_sizes(lab.problem):
            lab.leave_out(what, Message("The problem is too small to have parts."))
        elif lab.options.steps and not lab.budget.spent:
            lab.leave_out(what, Message("More --steps may prove one."))
        else:
            lab.lacks_time(what, max(2, 60 / lab.options.seconds))
    return entries
