"""What is learned from a timetable, and what it is worth.

python -m benchmarks.learning planted       how many planted habits are found, and false ones
python -m benchmarks.learning speed
python -m benchmarks.learning lists FILE... each is imported, solved, and compared with itself
"""

import argparse
import csv
import random
import tempfile
from collections import Counter
from pathlib import Path

import urnik

from benchmarks.measure import URNIK, measure
from benchmarks.planted import HABITS, faculty, scored
from pipeline.write.files import csv_bytes, timetable_table
from pipeline.write.starter import write_project
from pipeline.write.tables import config_of, tables_of
from stages.learning.topics import habits_of
from stages.problem import RuleRow

AT_ONCE = 4  # habits in one faculty
MEASURES = ("days", "idle", "longest_day", "longest_span", "longest_run", "long_days")


def planted(seeds: int, programmes: int) -> None:
    tried, found, false, accidents = Counter(), Counter(), Counter(), Counter()

    def count(counter: Counter, habits: list) -> None:
        rows = (habit.addition for habit in habits)
        counter.update("soft" if isinstance(r, RuleRow) and not r.hard else "hard" for r in rows)

    for seed in range(seeds):
        some = random.Random(seed).sample(HABITS, AT_ONCE)
        learned, wrong = scored(habits_of(*faculty(seed, some, programmes)), some)
        tried.update(some)
        found.update(learned)
        count(false, wrong)
        count(accidents, scored(habits_of(*faculty(seed, (), programmes)), ())[1])
    print(f"{seeds} faculties of {25 * programmes} blocks")
    for name in HABITS:
        print(f"  {name}: {found[name]} of {tried[name]}")
    print(f"  all: {found.total()} of {tried.total()}; false: {dict(false)}")
    print(f"  learned from as many random timetables: {dict(accidents)}")


def speed() -> None:
    problem, timetable = faculty(0, ("lunch", "starts", "labs by name", "guest"), programmes=120)
    with tempfile.TemporaryDirectory() as name:
        for as_csv in (True, False):
            folder = Path(name, f"csv-{as_csv}")
            last = {"last.csv": csv_bytes(*timetable_table(problem, timetable))}
            write_project(folder, config_of(problem, ""), tables_of(problem), as_csv, last)
            words = ("learn", folder, "--timetable", folder / "last.csv", folder / "learned")
            print(
                len(timetable), "blocks,", "CSV" if as_csv else "workbook", measure(*URNIK, *words)
            )


def _in_another_kind(file: Path, first: tuple, second: tuple) -> int:
    """By a table of the rooms' true kinds, with the columns id and features."""
    with file.open(encoding="utf-8") as lines:
        kind = {row["id"]: row["features"] for row in csv.DictReader(lines)}
    old, new = (Counter((b.meeting, kind.get(b.room)) for b in own) for own in (first, second))
    return (new - old).total()


def _one_list(file: Path, folder: Path, seconds: float, more: list[str]) -> None:
    measure(*URNIK, "import", file, folder, "--csv", *more)
    out = folder / "out"
    print(file, measure(*URNIK, "run", folder, "--out", out, "--time-limit", seconds))
    if not (out / "timetable.csv").exists():
        return
    project = urnik.load(folder)
    names = (folder / "published.csv", out / "timetable.csv")
    first, second = (urnik.load_timetable(project, name) for name in names)
    compared = urnik.compare(project, first, second)
    for role in ("lecturers", "groups"):
        old, new = (compared[side]["people"][role] for side in ("first", "second"))
        print(f"  {role}:", ", ".join(f"{name} {old[name]} -> {new[name]}" for name in MEASURES))
    print(f"  harder: {len(compared['harder'])}; blocks: {len(second)}", end="; ")
    print(f"in another kind of room: {compared['other_kind_of_room']}")
    if (kinds := file.with_name("rooms.csv")).exists():
        print(f"  by {kinds.name}: {_in_another_kind(kinds, first, second)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("planted", "speed", "lists"))
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--programmes", type=int, default=12)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--keep", type=Path, help="a folder for the projects and their results")
    options, for_import = parser.parse_known_args()
    if options.what == "planted":
        planted(options.seeds, options.programmes)
    elif options.what == "speed":
        speed()
    with tempfile.TemporaryDirectory() as name:
        for file in options.files:
            folder = Path(options.keep or name, f"{file.parent.name}-{file.stem}")
            _one_list(file, folder, options.time_limit, for_import)


if __name__ == "__main__":
    main()
