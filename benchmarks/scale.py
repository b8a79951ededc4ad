"""How time and memory grow with the size of an easy synthetic problem: `python -m
benchmarks.scale`.
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import URNIK, measure
from stages.search.annealer import warm_up

SIZES = (4_000, 40_000)


def write_easy(folder: Path, blocks: int) -> Path:
    """A room for every 12 blocks, a group for every 7 and a lecturer for every 3."""
    chance, groups = random.Random(blocks), blocks // 7
    tables = {
        "rooms": [
            "id,capacity",
            *(f"R{n},{chance.choice([30, 60, 120, 200])}" for n in range(blocks // 12)),
        ],
        "groups": ["id,size", *(f"G{n},{chance.randint(10, 60)}" for n in range(groups))],
        "meetings": [
            "id,blocks,lecturers,groups",
            *(f"M{n},2,L{chance.randrange(blocks // 3)},G{n % groups}" for n in range(blocks)),
        ],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows) + "\n")
    (folder / "config.yaml").write_text(
        "calendar: {days: [Mon, Tue, Wed, Thu, Fri], slots_per_day: 12}\n"
    )
    return folder / "config.yaml"


def main() -> None:
    warm_up()
    print("| Blocks | Limit, s | Busy cores | Status | Valid after, s | Ends after, s | MB |")
    for blocks, limit, busy in [
        *((size, 20, 0) for size in SIZES),
        (SIZES[-1], 5, 0),
        (SIZES[-1], 5, 2),
    ]:
        rivals = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(busy)]
        try:
            with tempfile.TemporaryDirectory() as scratch:
                config, out = write_easy(Path(scratch), blocks), Path(scratch, "out")
                run = measure(*URNIK, "run", config, "--out", out, "--time-limit", limit)
                summary = json.loads((out / "summary.json").read_bytes())
        finally:
            for rival in rivals:
                rival.kill()
        cells = [
            blocks,
            limit,
            busy,
            summary["status"],
            summary["first_valid_seconds"],
            run.seconds,
            run.megabytes,
        ]
        print("|", " | ".join(map(str, cells)), "|")


if __name__ == "__main__":
    main()
