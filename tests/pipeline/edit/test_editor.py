"""The editor in a real browser, against the real server."""

import http.client
import json
import os
import re
import signal
import subprocess
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.helpers import COMMAND, ROOT, command, rows_of, summary_in

CONFIG = "calendar: {days: [Mon, Tue], slots_per_day: 4}\nsolver: {workers: 1}"
TABLES = {
    "rooms": "id,cost\nA,0\nB,1\n",
    "lecturers": "id,unavailable\nL,Tue 11:00-12:00\n",
    "meetings": (
        "id,blocks,course,lecturers,groups\nX,1,<b>Algebra</b>,L,G\nY,1,Biology,,G\n"
        "Z,1,Chemistry,,G\n"
    ),
}
GIVEN = "meeting,day,start,end,room\nX,Mon,08:00,09:00,A\nY,Mon,09:00,10:00,A\n"
WHOLE = GIVEN + "Z,Mon,11:00,12:00,B\n"
expect.set_options(timeout=100_000)


@pytest.fixture
def serve(write, tmp_path):
    config, started = write(CONFIG, **TABLES), []

    def serve(timetable=WHOLE):
        (given := tmp_path / "published.csv").write_text(timetable or "")
        words = [
            "edit",
            config,
            "--out",
            tmp_path / "out",
            "--no-browser",
            *["--timetable", given] * bool(timetable),
        ]
        started.append(
            subprocess.Popen([*COMMAND, *words], cwd=ROOT, stdout=subprocess.PIPE, text=True)
        )
        started[-1].address = started[-1].stdout.readline().strip()
        return started[-1]

    yield serve
    for server in started:
        server.kill()
        server.communicate()


@pytest.fixture
def tab(browser):
    context, errors = browser.new_context(viewport={"width": 1366, "height": 768}), []
    context.on("weberror", lambda error: errors.append(error.error))

    def tab(server):
        (page := context.new_page()).goto(server.address)
        return page

    yield tab
    context.close()
    assert not errors


def block(page, meeting, day=None):
    return page.locator(
        ("" if day is None else f'[data-day="{day}"] ') + f'[data-meeting="{meeting}"]'
    )


def cell(page, day, start):
    return page.locator(f'[data-day="{day}"] .cell[data-start="{start}"]')


def press(page, name):
    page.get_by_role("button", name=re.compile(f"^{name}($|: )")).click()


def drag(page, source, day, start):
    source.hover()
    page.mouse.down()
    cell(page, day, start).hover()
    page.mouse.up()


@pytest.mark.slow
def test_drag_keyboard_undo_and_save(serve, tab, tmp_path, capsys):
    page = tab(serve())
    expect(block(page, "X")).to_contain_text("<b>Algebra</b>")
    drag(page, block(page, "X"), 1, 0)
    expect(block(page, "X", 1)).to_be_visible()
    block(page, "Z").focus()
    page.keyboard.press("Enter")
    expect(cell(page, 0, 3)).to_be_focused()
    page.keyboard.press("ArrowUp")
    expect(cell(page, 0, 2)).to_contain_text("−1")
    page.keyboard.press("Enter")
    expect(page.locator("#cost")).to_contain_text("Cost 1 ·")
    page.keyboard.press("Control+z")
    expect(page.locator("#cost")).to_contain_text("Cost 2 ·")
    press(page, "Redo")
    expect(page.locator("#cost")).to_contain_text("Cost 1 ·")
    expect(page.locator("#changes")).to_contain_text("Tell L, G")
    block(page, "Z").click()
    page.get_by_label("Room", exact=True).select_option("A")
    expect(page.locator("#cost")).to_contain_text("Cost 0 ·")
    press(page, "Save")
    expect(page.locator("#notice")).to_contain_text("Saved")
    assert (
        command("check", tmp_path, "--timetable", tmp_path / "out" / "timetable.csv", "--json") == 0
    )
    assert (
        json.loads(capsys.readouterr().out)["cost"] == 0
        and summary_in(tmp_path / "out")["moved"] == 2
    )
    assert len(rows_of(tmp_path / "out" / "changes.csv")) == 2


@pytest.mark.slow
def test_a_blocked_drop_offers_the_fewest_further_moves(serve, tab):
    page = tab(serve())
    block(page, "X").click()
    cell(page, 1, 3).hover()
    expect(page.locator("#about")).to_contain_text("lecturer L is unavailable")
    cell(page, 1, 3).click()
    expect(page.locator("#offer")).to_contain_text("No other moves can make room")
    cell(page, 0, 1).click()
    expect(page.locator("#offer")).to_contain_text("1 further move would make room, and no fewer")
    expect(page.locator("#offer")).to_contain_text("<b>Algebra</b> to Mon 09:00")
    press(page, "Accept")
    expect(page.locator("#changes")).to_contain_text("2 changes")
    expect(page.locator("#cost")).to_contain_text("valid")


@pytest.mark.slow
def test_the_tray_and_the_draft_after_a_kill(serve, tab, tmp_path):
    page = tab(server := serve(GIVEN))
    press(page, "Save")
    expect(page.locator("#notice")).to_contain_text("Only a complete timetable")
    expect(page.locator("[data-tray]")).to_contain_text("group G is busy")
    drag(page, page.locator("[data-tray]"), 1, 2)
    expect(block(page, "Z", 1)).to_be_visible()
    server.kill()
    page = tab(serve(GIVEN))
    expect(block(page, "Z", 1)).to_be_visible()
    press(page, "Undo")
    expect(page.locator("[data-tray]")).to_be_visible()
    assert not (tmp_path / "out" / "timetable.csv").exists()


@pytest.mark.slow
def test_pin_improve_and_export(serve, tab, tmp_path):
    page = tab(serve())
    block(page, "Z").focus()
    page.keyboard.press("p")
    expect(page.locator(".pinned")).to_have_count(1)
    press(page, "Improve")
    expect(page.locator("#notice")).to_contain_text(
        "The cost is now 1; proven least with these pins"
    )
    press(page, "Export pins")
    expect(page.locator("#notice")).to_contain_text("pins.csv")
    assert (tmp_path / "out" / "pins.csv").read_text(
        "utf-8-sig"
    ) == "meeting,day,start,end,room\nZ,Mon,11:00,12:00,B\n"


@pytest.mark.slow
def test_it_solves_first_and_sees_the_tables_change(serve, tab, tmp_path):
    page = tab(server := serve(None))
    expect(page.locator("#cost")).to_contain_text("Cost 0 · valid")
    (tmp_path / "lecturers.csv").write_text("id,unavailable\nL,Mon-Tue\n")
    expect(page.locator("#faults")).to_contain_text("lecturer L is unavailable")
    if os.name == "posix":
        server.send_signal(signal.SIGINT)
        assert server.wait() == 0


@pytest.mark.slow
def test_only_its_own_page_is_answered_and_two_tabs_cannot_overwrite_each_other(
    serve, tmp_path, capsys
):
    address = urlsplit(serve().address)

    def ask(path, body=None, query=address.query, **headers):
        connection = http.client.HTTPConnection(address.hostname, address.port)
        connection.request("GET" if body is None else "POST", f"{path}?{query}", body, headers)
        ask.response = connection.getresponse()
        return ask.response.status

    def stamp():
        ask("/api/status", "{}")
        return json.load(ask.response)["status"]["stamp"]

    seen, lifting = json.dumps({"seen": stamp()}), "/api/adjust/lift"
    lift = json.dumps({"seen": stamp(), "block": ["X", 0, 0, 1, "A"]})
    assert [ask("/", query=""), ask(lifting, lift, ""), ask(lifting, lift, "token=wrong")] == [
        403
    ] * 3
    assert [
        ask(lifting, lift, Host="example.org"),
        ask(lifting, lift, Origin="http://example.org"),
    ] == [403] * 2
    assert [
        ask(lifting, "{"),
        ask(lifting, lift.replace(" 0,", " null,")),
        ask(lifting, seen),
    ] == [400] * 3
    assert (
        ask("/../config.yaml"),
        ask(lifting, lift.replace("X", "Q")),
    ) == (
        404,
        422,
    )
    assert not list((tmp_path / "out").iterdir())
    assert (
        ask(lifting, lift),
        ask("/api/undo", seen),
        ask("/api/undo", json.dumps({"seen": stamp()})),
    ) == (200, 409, 200)
    assert (
        command("edit", tmp_path, "--port", address.port, "--no-browser") == 2
        and "in use" in capsys.readouterr().err
    )
