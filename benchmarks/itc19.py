"""ITC-2019: python -m benchmarks.itc19 FILES... [--time-limit S] [--keep DIR]"""

import argparse
import json
import tempfile
from pathlib import Path

from benchmarks.measure import URNIK, measure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--keep", type=Path, help="a folder for the solutions")
    options = parser.parse_args()
    print("| Instance | Status | Cost | Bound | Valid after, s | Ends after, s | MB |")
    with tempfile.TemporaryDirectory() as scratch:
        for file in options.files:
            out = (options.keep or Path(scratch)) / file.stem
            measured = measure(
                *URNIK, "run", file, "--time-limit", options.time_limit, "--out", out
            )
            summary = json.loads((out / "summary.json").read_text())
            figures = [summary[key] for key in ("status", "cost", "bound", "first_valid_seconds")]
            print(
                "",
                file.stem,
                *figures,
                measured.seconds,
                measured.megabytes,
                "",
                sep=" | ",
                flush=True,
            )


if __name__ == "__main__":
    main()
