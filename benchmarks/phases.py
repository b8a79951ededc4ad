"""What each phase of a run earns, and each of its numbers: the cost and bound without it.

python -m benchmarks.phases SECONDS SEEDS PROBLEM... [--without NAME... ] [--no-search]

A name is a phase, or NUMBER=VALUE for a value at which that number does nothing. Names that are
joined by commas are left out together.
"""

import argparse
from contextlib import ExitStack
from statistics import fmean
from unittest.mock import patch

from pipeline import api
from pipeline.run import choosing, optimising, pressing, run, schedule, weekly

WITH_NUMBERS = (optimising, pressing, run, weekly, choosing)


def without(names: str) -> ExitStack:
    patches = ExitStack()
    for name in names.split(","):
        number, _, value = name.partition("=")
        if value:
            module = next(each for each in WITH_NUMBERS if hasattr(each, number))
            patches.enter_context(patch.object(module, number, float(value)))
        elif name != "nothing":
            others = [phase for phase in schedule.OPTIMISING if phase.__name__ != name]
            assert others != schedule.OPTIMISING, f"there is no phase {name}"
            patches.enter_context(patch.object(schedule, "OPTIMISING", others))
    return patches


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("seconds", type=float)
    parser.add_argument("seeds", type=int)
    parser.add_argument("problems", nargs="+")
    every = dict.fromkeys(phase.__name__ for phase in schedule.OPTIMISING)
    parser.add_argument("--without", nargs="+", default=["nothing", *every])
    parser.add_argument("--no-search", action="store_true")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    how = {
        "time_limit": options.seconds,
        "search": not options.no_search,
        "workers": options.workers,
    }
    projects = [api.load(path) for path in options.problems]
    print("| without |", " | ".join(project.problem.name for project in projects), "|")
    for names in options.without:
        cells = []
        for project in projects:
            with without(names):
                results = [api.solve(project, seed=seed, **how) for seed in range(options.seeds)]
            cost, bound, seconds = (
                fmean(getattr(each, key) for each in results)
                for key in ("cost", "bound", "seconds")
            )
            cells.append(f"{cost:g} ({bound:g}) in {seconds:.0f} s")
        print(f"| {names} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
