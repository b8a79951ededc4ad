"""Wall clock and peak memory of check, rooms, repair, conflicts and report, on the reference data
sets.
"""

import argparse
import json
import shutil
import tempfile
import time
from collections.abc import Iterator
from functools import reduce
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.measure import URNIK, measure
from pipeline import api
from stages.problem import Problem
from stages.search.annealer import warm_up
from tests import contradictions
from tests.forms import write_problem
from tests.helpers import edited, whole_week

CLOSURES = (
    [],
    ["0 - 25", "A5"],
    ["A1"],
    ["0 - 25", "0 - 17", "1 - 22", "0 - 19", "1 - 24", "0 - 9"],
)
TERM = (
    "term: {first_day: 2027-02-22, last_day: 2027-06-04, timezone: Europe/Ljubljana, holidays:"
    " [2027-04-27]}\n"
)


def closed(problem: Problem, rooms: list[str]) -> Problem:
    return reduce(
        lambda problem, id: edited(problem, "rooms", id, unavailable=whole_week(problem)),
        rooms,
        problem,
    )


def cases(data: Path) -> Iterator[tuple[str, Problem, list[object]]]:
    """Each case's name, problem, and command with its flags."""
    faculty, large, lisbon = (
        api.load(data / name).problem for name in ("faculty", "faculty-x10", "lisbon")
    )
    small_old, large_old = (
        ["--timetable", data / name / "example.csv"] for name in ("faculty", "faculty-x10")
    )
    yield "check faculty", faculty, ["check"]
    yield "check faculty-x10", large, ["check"]
    for rooms in CLOSURES:
        name = f"rooms lisbon, {len(rooms)} closed"
        yield (
            name,
            closed(lisbon, rooms),
            ["rooms", "--timetable", data / "lisbon" / "published.csv"],
        )
    used = [block.room for block in api.load_timetable(large, large_old[1])]
    yield (
        "rooms faculty-x10, busiest room closed",
        closed(large, [max(used, key=used.count)]),
        ["rooms", *large_old],
    )
    yield "repair faculty, nothing changed", faculty, ["repair", *small_old]
    old = api.load_timetable(faculty, small_old[1])
    days = [(id, block.day) for block in old for id in faculty.meeting[block.meeting].lecturers]
    id, day = max(days, key=days.count)
    away = faculty.lecturer[id].unavailable | faculty.calendar.on(day, faculty.calendar.whole_day)
    name = f"repair faculty, a lecturer loses a day with {days.count((id, day))} blocks"
    yield name, edited(faculty, "lecturers", id, unavailable=away), ["repair", *small_old]
    for hide in contradictions.ALL:
        yield f"run faculty, hiding {hide.__name__}", hide(faculty), ["run"]
    yield (
        "run faculty, hiding three",
        reduce(lambda p, hide: hide(p), contradictions.ALL[1:], faculty),
        ["run"],
    )
    yield "run faculty-x10, hiding rooms_only", contradictions.rooms_only(large), ["run"]
    yield "report faculty-x10, with calendars", large, ["report", *large_old]


def outcome(out: Path) -> str:
    if not (out / "summary.json").exists():
        return ""
    summary = json.loads((out / "summary.json").read_bytes())
    named = sorted(each["ids"][0] for each in summary["conflict"] if each["rule"] == "complete")
    facts = [
        summary["status"],
        f"{len(summary['unplaced'])} unplaced",
        *[f"names {' '.join(named)}"] * bool(named),
    ]
    if "moved" in summary:
        facts.append(
            f"{summary['moved']} moved" + " (proven least)" * summary["fewest_moves_proven"]
        )
    return ", ".join(facts)


def opening_seconds(page_file: Path) -> float:
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        began = time.monotonic()
        page.goto(page_file.as_uri())
        page.wait_for_selector(".block")
        return time.monotonic() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with faculty, faculty-x10 and lisbon")
    parser.add_argument("--only", default="", help="the cases whose name holds this text")
    options = parser.parse_args()
    warm_up()
    print("| case | seconds | MB | outcome |\n| --- | --: | --: | --- |")
    for name, problem, (command, *flags) in (
        case for case in cases(options.data) if options.only in case[0]
    ):
        with tempfile.TemporaryDirectory() as folder:
            config, out = write_problem(Path(folder, "data"), problem), Path(folder, "out")
            if command == "report":
                config.write_text(config.read_text() + TERM)
            _, seconds, megabytes = measure(
                *URNIK, command, config, *flags, *["--out", out] * (command != "check")
            )
            note = (
                f"the page opens in {opening_seconds(out / 'timetable.html'):.2f} s"
                if command == "report"
                else outcome(out)
            )
            print(f"| {name} | {seconds:.1f} | {megabytes} | {note} |", flush=True)


if __name__ == "__main__":
    main()
