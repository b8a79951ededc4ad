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
from pipeline.edit.session import Session

BLOCKS = 20


def main(problem: Path, timetable: Path) -> None:
    project, chance, seconds = api.load(problem), random.Random(0), {"grid": [], "suggestion": []}
    with tempfile.TemporaryDirectory() as out:
        session = Session(problem, project, api.load_timetable(project, timetable), Path(out))
        for block in chance.sample(session.view.timetable, BLOCKS):
            began, cells = time.monotonic(), session.preview(block).cells()
            seconds["grid"].append(time.monotonic() - began)
            taken = [
                cell.block
                for cell in cells
                if cell.reasons and all("has both" in text for text in cell.reasons)
            ]
            for place in chance.sample(taken, min(1, len(taken))):
                began, offer = (
                    time.monotonic(),
                    session.move(block, place.day, place.start, None)["offer"],
                )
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
