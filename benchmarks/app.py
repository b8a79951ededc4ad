"""How soon the app answers, idle and while it solves: `python -m benchmarks.app PROBLEM`.

The problem is a folder of CSV tables. It is measured as those, and as one workbook.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.measure import URNIK
from pipeline import api
from pipeline.write.starter import tables_workbook
from pipeline.write.tables import tables_of

TRIES = 5
ONCE_SHOWN = """selector => new Promise(done => {
    const look = () => document.querySelector(selector) && requestAnimationFrame(done);
    new MutationObserver(look).observe(document.body, {childList: true, subtree: true});
    look();
})"""


def _seconds(page: Page, act: Callable[[], object], shown: str) -> float:
    """The page tells when it is there, since asking it again and again would slow it down."""
    began = time.monotonic()
    act()
    page.evaluate(ONCE_SHOWN, shown)
    return time.monotonic() - began


def _measure(page: Page, label: str) -> None:
    opening, editing = [], []
    for _ in range(TRIES):
        page.get_by_role("link", name="Rooms").click()
        page.locator('[aria-label="rooms"] #cursor').wait_for()
        meetings = page.get_by_role("link", name="Meetings")
        opening.append(_seconds(page, meetings.click, '[aria-label="meetings"] #cursor'))
        blocks = page.get_by_role("columnheader").all_inner_texts().index("blocks") - 1
        page.locator(f'[data-row="3"][data-column="{blocks}"]').click()
        page.keyboard.type("x")
        editing.append(_seconds(page, lambda: page.keyboard.press("Enter"), ".sheet .error"))
        page.keyboard.press("Control+z")
        page.get_by_text("No errors").wait_for()
        page.locator('[data-row="3"]', has_text=re.compile("^x$")).wait_for(state="detached")
    figures = (f"{median(own):.2f} | {max(own):.2f}" for own in (opening, editing))
    print(f"| {label} |", " | ".join(figures), "|", flush=True)


def _as_workbook(folder: Path) -> None:
    content = tables_workbook(tables_of(api.load(folder).problem))
    (folder / "tables.xlsx").write_bytes(content)
    lines = (folder / "config.yaml").read_text().splitlines()
    kept = [line for line in lines if not line.startswith("data:")]
    (folder / "config.yaml").write_text("\n".join(["data: tables.xlsx", *kept]))


def _run(page: Page, folder: Path, form: str) -> None:
    words = [*URNIK, "app", folder, "--no-browser"]
    state = {"URNIK_STATE": str(folder.parent / "state")}
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, env=os.environ | state) as app:
        try:
            page.goto(app.stdout.readline())
            _measure(page, form)
            page.get_by_role("link", name="Solve").click()
            page.get_by_label("Work for at most").select_option("300")
            page.get_by_role("button", name="Make a timetable").click()
            page.get_by_text("It has a valid timetable").wait_for(timeout=200_000)
            page.get_by_role("link", name="Data").click()
            _measure(page, f"{form}, while solving")
        finally:
            app.terminate()
    time.sleep(10)  # for the solver to stop


def main(problem: Path) -> None:
    print("| Tables | Opens: median, s | Worst, s | Shows an error: median, s | Worst, s |")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as scratch:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for form in ("CSV", "Workbook"):
            folder = shutil.copytree(problem, Path(scratch) / form, copy_function=shutil.copyfile)
            folder.chmod(0o755)
            if form == "Workbook":
                _as_workbook(folder)
            _run(browser.new_page(viewport={"width": 1280, "height": 800}), folder, form)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
