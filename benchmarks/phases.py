"""What each phase of a run earns, and each of its numbers: the cost and bound with one of them left
out.

python -m benchmarks.phases SECONDS SEEDS PROBLEM... [--without PHASE | NUMBER=VALUE ...]
"""

import argparse
from contextlib import AbstractContextManager, nullcontext
from statistics import fmean
from unittest.mock import patch

from pipeline import api
from pipeline.run import optimising, run, schedule


def without(name: str) -> AbstractContextManager:
    if name == "nothing":
        return nullcontext()
    number, _, value = name.partition("=")
    if value:
        return patch.object(
            optimising if hasattr(optimising, number) else run, number, float(value)
        )
    return patch.object(
        schedule, "OPTIMISING", [phase for phase in schedule.OPTIMISING if phase.__name__ != name]
    )


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("seconds", type=float)
    parser.add_argument("seeds", type=int)
    parser.add_argument("problems", nargs="+")
    parser.add_argument(
        "--without",
        nargs="+",
        default=["nothing", *(phase.__name__ for phase in schedule.OPTIMISING)],
    )
    options = parser.parse_args()
    projects = [api.load(path) for path in options.problems]
    print("| without |", " | ".join(project.problem.name for project in projects), "|")
    for name in options.without:
        cells = []
        for project in projects:
            with without(name):
                results = [
                    api.solve(project, time_limit=options.seconds, seed=seed)
                    for seed in range(options.seeds)
                ]
            cost, bound, seconds = (
                fmean(getattr(each, key) for each in results)
                for key in ("cost", "bound", "seconds")
            )
            cells.append(f"{cost:g} ({bound:g}) in {seconds:.0f} s")
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
