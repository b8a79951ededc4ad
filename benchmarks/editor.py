"""How soon the editor colours its grid and makes a suggestion: `python -m benchmarks.editor PROBLEM
TIMETABLE`.
"""

import random
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from pipeline import api
from pipeline.app import adjust
from pipeline.edit.moving import preview
from pipeline.edit.workspace import Workspace

BLOCKS = 20


def main(problem: Path, timetable: Path) -> None:
    project, chance, seconds = api.load(problem), random.Random(0), {"grid": [], "suggestion": []}
    with tempfile.TemporaryDirectory() as out:
        workspace = Workspace(problem, Path(out))
        workspace.open(api.load_timetable(project, timetable))
        working = workspace.working()
        for block in chance.sample(working.timetable, BLOCKS):
            began, cells = time.monotonic(), preview(working, block).cells()
            seconds["grid"].append(time.monotonic() - began)
            taken = [cell.block for cell in cells if cell.reasons and cell.only_clashes]
            for place in chance.sample(taken, min(1, len(taken))):
                began = time.monotonic()
                offer = adjust.move(workspace, working.stamp, block, place.day, place.start)[
                    "offer"
                ]
                seconds["suggestion"].append(time.monotonic() - began)
                print(
                    f"{seconds['suggestion'][-1]:.2f} s",
                    offer.get("none") or f"{len(offer['moves'])} moves",
                    "(proven least)" * offer.get("proven", False),
                    file=sys.stderr,
                )
    for name, own in seconds.items():
        print(f"{name}: median {median(own):.3f} s, worst {max(own):.3f} s, of {len(own)}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
