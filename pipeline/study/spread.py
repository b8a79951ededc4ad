"""What several seeds show: their spread, a comparison of two spreads, and a performance profile."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import median
from typing import Any, NamedTuple

Run = dict[str, Any]
MEASURES = ("seconds", "work")
TRIVIAL_WORK = 50  # simplex iterations
# With fewer seeds, equal models are often apart by chance, so it takes this factor too.
ENOUGH_SEEDS, CLEAR_FACTOR = 5, 2
NO_CHANGE = "changes nothing here"


def total(size: dict[str, Any], key: str) -> int:
    """Variables and rows are counted by family."""
    return sum(size[key].values()) if isinstance(size[key], dict) else size[key] or 0


def is_finished(run: Run) -> bool:
    """SCIP may pass a limit on work, but the runs that it stopped had no such chance."""
    is_late = run["work_limit"] and (run["work"] or 0) > run["work_limit"]
    return run["proof_seconds"] is not None and not is_late


def had_its_chance(run: Run) -> bool:
    """A run that Ctrl-C or the end of the whole study cut off has not reached its own limit."""
    lacked_time = run["stopped_by"] == "time" and run["time_limit"] is None
    return run["stopped_by"] != "interrupt" and not lacked_time


def value_of(run: Run, measure: str) -> float:
    """An unfinished run counts as its limit. Where that is of the other kind, as what it used."""
    if measure == "work":
        return (None if is_finished(run) else run["work_limit"]) or run["work"] or 0
    return run[measure] or run["time_limit"] or run["seconds"] or 0


def figure(value: float) -> str:
    """Three digits are more than any timing here can bear."""
    return f"{value:,.0f}" if value >= 100 or value == int(value) else f"{float(f'{value:.3g}'):g}"


class Spread(NamedTuple):
    median: float
    least: float
    most: float
    finished: int
    tried: int

    @classmethod
    def of(cls, runs: Iterable[Run], measure: str) -> "Spread | None":
        """`measure` is `seconds` or `work` until the proof, or `first_valid_seconds`."""
        key = "proof_seconds" if measure == "seconds" else measure
        runs = list(filter(had_its_chance, runs))
        if not any(measure != "work" or run["work"] or run["work_limit"] for run in runs):
            return None
        values = [value_of(run, key) for run in runs]
        is_a_proof = measure in MEASURES
        finished = sum(is_finished(run) if is_a_proof else run[key] is not None for run in runs)
        return cls(round(median(values), 4), min(values), max(values), finished, len(runs))

    @property
    def is_whole(self) -> bool:
        return self.finished == self.tried

    @property
    def median_is_over(self) -> bool:
        return 2 * self.finished <= self.tried

    def __str__(self) -> str:
        """Like `1.2 (0.9 to over 5)`."""
        if not self.finished:
            return f"over {figure(self.least)}"
        middle = "over " * self.median_is_over + figure(self.median)
        if self.tried == 1:
            return middle
        return (
            f"{middle} ({figure(self.least)} to {'over ' * (not self.is_whole)}{figure(self.most)})"
        )


def spreads(runs: Sequence[Run]) -> dict[str, Any]:
    """As study.json has them."""
    found = {measure: Spread.of(runs, measure) for measure in (*MEASURES, "first_valid_seconds")}
    return {measure: spread and spread._asdict() for measure, spread in found.items()}


def on_the_same_seeds(*sides: Sequence[Run]) -> list[list[Run]]:
    seeds = set.intersection(
        *({run["seed"] for run in side if had_its_chance(run)} for side in sides)
    )
    return [[run for run in side if run["seed"] in seeds] for side in sides]


def _by_ranges(old: Spread, new: Spread) -> str:
    quick, slow = (new, old) if new.most < old.least else (old, new)
    if not (quick.is_whole and quick.most < slow.least):
        return "ranges overlap"
    if quick.tried < ENOUGH_SEEDS and slow.median < CLEAR_FACTOR * quick.median:
        return "too few seeds"
    return "gain" if quick is new else "loss"


def outcome(before: Sequence[Run], after: Sequence[Run], measure: str) -> str:
    """What the same seeds show of `after`. A gain or a loss needs ranges that are apart."""
    before, after = on_the_same_seeds(before, after)
    old, new = Spread.of(before, measure), Spread.of(after, measure)
    if not old or not new:
        return "not tried"
    if not old.finished and not new.finished:
        return "neither finished"
    if all(is_finished(run) and value_of(run, "work") < TRIVIAL_WORK for run in (*before, *after)):
        return "too easy"
    if old.tried == 1:
        return "one run"
    return _by_ranges(old, new)


def disagree(runs: Iterable[Run]) -> bool:
    """Whether one run's bound contradicts another's timetable."""
    runs = [run for run in runs if run["status"] == "infeasible" or run["bound"] is not None]
    costs = [run["cost"] for run in runs if run["cost"] is not None]
    return bool(costs) and any(run["bound"] is None or run["bound"] > min(costs) for run in runs)


def profile(ladder: Iterable[Run], names: Sequence[str], measure: str) -> dict[str, Any]:
    """Dolan and Moré's ratios to the best, on each (rung, seed) that all of `names` were tried on.

    None stands for a run that did not finish.
    """
    key = "proof_seconds" if measure == "seconds" else measure
    cases: dict[tuple[str, int], dict[str, Run]] = defaultdict(dict)
    for run in ladder:
        if run["name"] in names and had_its_chance(run):
            cases[run["rung"], run["seed"]][run["name"]] = run
    ratios: dict[str, list[float | None]] = {name: [] for name in names}
    for runs in (runs for runs in cases.values() if len(runs) == len(names)):
        values = {
            name: max(value_of(run, key), 1e-3) for name, run in runs.items() if is_finished(run)
        }
        for name in names:
            ratio = round(values[name] / min(values.values()), 3) if name in values else None
            ratios[name].append(ratio)
    return {"measure": measure, "pairs": len(ratios[names[0]]), "ratios": ratios}


def profiles(ladder: Sequence[Run], names: Sequence[str], measure: str) -> list[dict[str, Any]]:
    """Of all, and of the last two, which climb higher."""
    choices = dict.fromkeys([tuple(names), tuple(names[-2:])])
    found = (profile(ladder, some, measure) for some in choices if len(some) > 1)
    return [each for each in found if each["pairs"]]
