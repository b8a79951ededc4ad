"""How soon the classes light up after a click: `python -m benchmarks.pointing`.

It points at one class of a synthetic grid and of a synthetic list, in Chromium. Each click follows
as soon as the one before has lit up.

`python -m benchmarks.pointing docs/pictures/app-import.png` makes the manual's picture instead.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from openpyxl import Workbook
from playwright.sync_api import Page, sync_playwright

from benchmarks.measure import URNIK

CELLS = 20_000
DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")
TIMES = tuple(f"{hour:02}:00-{hour + 1:02}:30" for hour in range(8, 18, 2))
SUBJECTS = ("Algebra", "Biology", "Chemistry", "Drawing", "Ecology", "French", "Geology")
PEOPLE = ("Ada North", "Ben East", "Cy South", "Di West", "Eva North", "Finn East", "Gil South")
# The cells of a class's course, day, time, room, lecturer and group.
IN_THE_GRID = ("C3", "A3", "B3", "C3", "C3", "C2")
IN_THE_LIST = ("A2", "B2", "C2", "D2", "E2", "F2")
# The page times itself, from the release of the mouse to the frame after the lighting.
TIMER = """() => {
    window.lit = new Promise(done => document.addEventListener("mouseup", ({timeStamp}) => {
        const stop = () => done((performance.now() - timeStamp) / 1000);
        const afterFrame = () => requestAnimationFrame(() => setTimeout(stop));
        const announced = document.querySelector(".told");
        new MutationObserver(afterFrame).observe(announced, {childList: true});
    }, {once: true, capture: true}));
}"""

Rows = list[list[str]]


def _class(period: int, group: int) -> list[str]:
    """Its course, lecturer and room. No two groups share a room or a lecturer."""
    batch, person = divmod(group, len(PEOPLE))
    course = f"{SUBJECTS[(period + group) % len(SUBJECTS)]} {batch + 1}"
    suffix = "".join(chr(ord("a") + int(digit)) for digit in str(batch)) if batch else ""
    return [course, PEOPLE[person] + suffix, f"Room {101 + group}"]


def _periods() -> list[tuple[str, str]]:
    return [(day, hours) for day in DAYS for hours in TIMES]


def a_grid(groups: int) -> Rows:
    """Groups across and times down, with a class in each cell."""
    rows = [["Autumn term"], ["Day", "Time", *(f"G{group + 1}" for group in range(groups))]]
    for period, (day, hours) in enumerate(_periods()):
        classes = ("\n".join(_class(period, group)) for group in range(groups))
        rows.append([day if hours == TIMES[0] else "", hours, *classes])
    return rows


def a_list(groups: int) -> Rows:
    rows = [["Course", "Day", "Time", "Room", "Lecturer", "Group"]]
    for group in range(groups):
        for period, (day, hours) in enumerate(_periods()):
            course, lecturer, room = _class(period, group)
            rows.append([course, day, hours, room, lecturer, f"G{group + 1}"])
    return rows


def save(rows: Rows, path: Path) -> Path:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Year 1"
    for row in rows:
        sheet.append(row)
    book.save(path)
    return path


@contextmanager
def _app(folder: Path) -> Iterator[Page]:
    words = [*URNIK, "app", str(folder), "--no-browser"]
    state = os.environ | {"URNIK_STATE": str(folder / "state")}
    with (
        sync_playwright() as playwright,
        subprocess.Popen(words, stdout=subprocess.PIPE, text=True, env=state) as app,
    ):
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(300_000)
            page.goto(app.stdout.readline())
            yield page
        finally:
            app.terminate()


def _wait_until_read(page: Page) -> None:
    page.locator(".read-from-it:not([aria-busy]) #verdict").wait_for()


def _measure(page: Page, file: Path, example: tuple[str, ...]) -> None:
    began = time.monotonic()
    page.locator("input[type=file]").set_input_files(file)
    _wait_until_read(page)
    opening = time.monotonic() - began
    page.get_by_role("button", name="Start afresh").click()
    page.locator(".told", has_text="Click the course").wait_for()
    seconds = []
    for cell in example:
        page.evaluate(TIMER)
        page.locator(f"#cell-{cell}").click()
        seconds.append(page.evaluate("window.lit"))
    lit = page.locator(".legend span").first.inner_text()
    figures = f"{opening:.1f} | {median(seconds):.2f} | {max(seconds):.2f}"
    print(f"| {file.stem} | {lit} | {figures} |", flush=True)


def measure(folder: Path) -> None:
    print("| Sheet | Lit | Opened and read, s | Click to light: median, s | Worst, s |")
    groups = CELLS // len(_periods())
    for name, rows, example in (
        ("Grid", a_grid(groups), IN_THE_GRID),
        ("List", a_list(groups // len(IN_THE_LIST) + 1), IN_THE_LIST),
    ):
        with _app(folder) as page:
            _measure(page, save(rows, folder / f"{name}.xlsx"), example)


def picture(folder: Path, path: Path) -> None:
    rows = a_grid(len(PEOPLE))
    rows[3][4] = rows[4][2] = rows[5][5] = ""
    rows[0] += ["", "", "", "Draft of 2 June"]
    with _app(folder) as page:
        page.locator("input[type=file]").set_input_files(save(rows, folder / "last term.xlsx"))
        _wait_until_read(page)
        page.get_by_role("button", name="Start afresh").click()
        for cell in ("D4", "A3", "B4", "D4", "D4", "D2"):
            page.locator(f"#cell-{cell}").click()
        _wait_until_read(page)
        page.screenshot(path=path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        if len(sys.argv) > 1:
            picture(Path(scratch), Path(sys.argv[1]))
        else:
            measure(Path(scratch))
