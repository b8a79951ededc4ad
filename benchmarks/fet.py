"""Urnik beside FET on the same files for the same time, with FET as the judge of Urnik's
timetables.

To judge, fet-cl gets our timetable.fet, in which every activity is locked. FET would still pick a
room for an activity that we leave without, and a locked room silences home rooms, so both can make
its total lower than ours, never higher.
"""

import argparse
import json
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import URNIK, measure
from pipeline import api
from stages.search.annealer import warm_up

UNWANTED = (
    "statistics dayshorizontal daysvertical timehorizontal timevertical subgroups groups"
    " years teachers rooms"
)


class Generated(NamedTuple):
    seconds: float
    total: float
    activities: Path


def generate(path: Path, folder: Path, seconds: float) -> Generated | None:
    """FET's timetable, if it finds one.

    It overruns its own limit while it is stuck on one activity.
    """
    words = [
        "fet-cl",
        f"--inputfile={path}",
        f"--outputdir={folder}",
        f"--timelimitseconds={seconds:.0f}",
    ]
    words += [
        "--htmllevel=0",
        "--language=en_US",
        *(f"--writetimetables{name}=false" for name in UNWANTED.split()),
    ]
    words += [
        f"--randomseeds{name}={number}" for number, name in enumerate((10, 11, 12, 20, 21, 22), 1)
    ]
    began = time.monotonic()
    try:
        said = subprocess.run(
            words, capture_output=True, timeout=seconds + 2, stdin=subprocess.DEVNULL
        ).stdout
    except subprocess.TimeoutExpired:
        return None
    if b" successful" not in said:
        return None
    conflicts = next(folder.glob("timetables/*/*_soft_conflicts.txt")).read_text("utf-8-sig")
    total = float(re.findall(r"Total soft conflicts: (\S+)", conflicts)[0])
    return Generated(
        round(time.monotonic() - began, 1),
        total,
        next(folder.glob("timetables/*/*_activities.xml")),
    )


def agreement(path: Path, theirs: Generated | None) -> str:
    """Whether our checker says of FET's timetable what FET does."""
    if theirs is None:
        return ""
    verdict = api.check(project := api.load(path), api.load_timetable(project, theirs.activities))
    total = verdict.cost / project.problem.fet_scale
    return (
        f"no: {verdict.broken[0].text}"
        if verdict.broken
        else "yes"
        if abs(total - theirs.total) < 0.01
        else f"no: {total}"
    )


def ours(path: Path, folder: Path, seconds: float) -> list[object]:
    measure(*URNIK, "run", path, "--out", folder, "--time-limit", seconds, "--no-report")
    summary = json.loads((folder / "summary.json").read_bytes())
    if summary["cost"] is None:
        return [summary["status"], "", "", ""]
    judged = generate(folder / "timetable.fet", folder / "judged", 10)
    return [
        summary["status"],
        round(summary["first_valid_seconds"], 1),
        summary["fet_total"],
        judged.total if judged else "stalls",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=60.0)
    parser.add_argument("--only", choices=("fet", "urnik"), help="run just one of them")
    options = parser.parse_args()
    warm_up()
    print(
        "| File | FET, s | FET's total | Our check agrees | Urnik | Valid after,"
        " s | Total | By FET |"
    )
    for path in options.files:
        with tempfile.TemporaryDirectory() as folder:
            theirs = (
                None
                if options.only == "urnik"
                else generate(path, Path(folder, "fet"), options.time_limit)
            )
            cells = [path.stem, *(theirs[:2] if theirs else ("none", "")), agreement(path, theirs)]
            cells += (
                []
                if options.only == "fet"
                else ours(path, Path(folder, "urnik"), options.time_limit)
            )
            print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
