"""Cost, bound, time to a valid timetable and peak memory, beside published figures and a CP-SAT
model.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path
from statistics import fmean
from typing import Any

import polars as pl

from benchmarks.measure import URNIK, measure
from pipeline import api
from stages.search.annealer import warm_up

Run = dict[str, Any]
PUBLISHED = {
    row["problem"]: row for row in pl.read_csv(Path(__file__).with_name("published.csv")).to_dicts()
}


def problems(paths: list[Path]) -> dict[str, Path]:
    found = []
    for path in paths:
        patterns = ("*.ctt", "*.ectt", "*.yaml", "*/config.yaml")
        found += (
            sorted(file for pattern in patterns for file in path.glob(pattern))
            if path.is_dir()
            else [path]
        )
    return {file.parent.name if file.stem == "config" else file.stem: file for file in found}


def run_once(path: Path, solver: str, seconds: float, seed: int) -> Run:
    """Whatever a solver claims, the cost is the checker's."""
    command = (sys.executable, "-m", "benchmarks.cp_sat") if solver == "cp_sat" else (*URNIK, "run")
    with tempfile.TemporaryDirectory() as out:
        flags = [
            "--out",
            out,
            "--time-limit",
            seconds,
            "--seed",
            seed,
            *["--no-search"] * (solver == "no_search"),
        ]
        measured = measure(*command, path, *flags, patience=1.5 * seconds + 10)
        run = {"cost": None, "bound": None, "valid_after": None} | measured._asdict()
        if (written := Path(out, "timetable.csv")).exists():
            project, summary = api.load(path), json.loads(Path(out, "summary.json").read_bytes())
            if (verdict := api.check(project, api.load_timetable(project, written))).valid:
                run |= {
                    "cost": verdict.cost,
                    "bound": summary["bound"],
                    "valid_after": summary["first_valid_seconds"],
                }
    return run


def row(name: str, ours: list[Run], peers: list[Run]) -> Run:
    def mean(runs: list[Run], key: str) -> float | str | None:
        values = [run[key] for run in runs]
        return None if not runs else "none" if None in values else round(fmean(values), 1)

    valid = all(run["cost"] is not None for run in ours)
    return {
        "problem": name,
        "cost": mean(ours, "cost"),
        "bound": mean(ours, "bound"),
        "gap %": round(
            fmean(100 - 100 * (r["bound"] / r["cost"] if r["cost"] else 1) for r in ours)
        )
        if valid
        else None,
        "valid after, s": round(max(run["valid_after"] for run in ours), 1) if valid else None,
        "ends after, s": round(max(run["seconds"] for run in ours), 1),
        "MB": max(run["megabytes"] for run in ours),
        "CP-SAT": mean(peers, "cost"),
        "winner": PUBLISHED.get(name, {}).get("winner"),
        "best known": PUBLISHED.get(name, {}).get("best_known"),
    }


def markdown(rows: list[Run]) -> str:
    columns = [key for key in rows[0] if any(row[key] is not None for row in rows)]
    summed = [key for key in columns if key in ("cost", "bound", "CP-SAT", "winner", "best known")]
    total = {
        key: round(sum(row[key] for row in rows), 1)
        for key in summed
        if all(isinstance(row[key], int | float) for row in rows)
    }
    lines = [columns, ["---", *["--:"] * (len(columns) - 1)]]
    lines += [
        ["" if row.get(key) is None else str(row[key]) for key in columns]
        for row in [*rows, {"problem": "sum"} | total]
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="problems, or folders of them")
    parser.add_argument("--time-limit", type=float, default=60.0)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument(
        "--peer-seeds", type=int, default=1, help="runs of the CP-SAT model for each problem"
    )
    parser.add_argument("--no-search", action="store_true")
    parser.add_argument("--record", type=Path, help="a JSON file of the runs so far, to go on from")
    options = parser.parse_args()
    record: dict[str, Run] = (
        json.loads(options.record.read_text()) if options.record and options.record.exists() else {}
    )
    warm_up()

    def runs(name: str, path: Path, solver: str, seeds: int) -> list[Run]:
        keys = [f"{name} {solver} {options.time_limit:g}s seed {seed}" for seed in range(seeds)]
        for seed, key in enumerate(keys):
            if key not in record:
                record[key] = run_once(path, solver, options.time_limit, seed)
                print(key, record[key], file=sys.stderr)
                if options.record:
                    options.record.write_text(json.dumps(record, indent=1))
        return [record[key] for key in keys]

    rows, false_bounds = [], []
    for name, path in problems(options.paths).items():
        ours = runs(name, path, "no_search" if options.no_search else "urnik", options.seeds)
        rows.append(row(name, ours, peers := runs(name, path, "cp_sat", options.peer_seeds)))
        costs = [run["cost"] for run in ours + peers] + [rows[-1]["best known"]]
        false_bounds += [
            name
            for run in ours
            for cost in costs
            if cost is not None and (run["bound"] or 0) > cost
        ]
    print(markdown(rows))
    print(
        f"FALSE BOUND on {', '.join(set(false_bounds))}"
        if false_bounds
        else "No bound exceeds a known cost."
    )
    return int(bool(false_bounds))


if __name__ == "__main__":
    sys.exit(main())
