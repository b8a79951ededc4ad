"""The students' folder as a web site, above all on a phone."""

import threading
from datetime import datetime
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from pipeline.record.dated import is_list_of_lessons
from tests.helpers import command, rows_of
from tests.pipeline.app.conftest import is_accessible

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
TYPES = ("lecture", "lab", "tutorial")
CONFIG = """title: Spring 2027
calendar: {days: [Mon, Tue, Wed, Thu, Fri], slots_per_day: 4}
term:
  first_day: 2027-03-01
  last_day: 2027-03-26
  timezone: Europe/Ljubljana
  follows: {2027-03-18: Tue}
"""
PLACES = [(day, slot) for day in DAYS for slot in range(3)]


@pytest.fixture
def publish(write, tmp_path):
    def publish(config=CONFIG):
        meetings = (f"{day}{slot},1,Algorithms,{TYPES[slot]},Year 1\n" for day, slot in PLACES)
        blocks = (f"{day}{slot},{day},{8 + slot}:00,{9 + slot}:00,A\n" for day, slot in PLACES)
        project = write(config, meetings="id,blocks,course,type,groups\n" + "".join(meetings))
        given, out = tmp_path / "timetable.csv", tmp_path / "public"
        given.write_text("meeting,day,start,end,room\n" + "".join(blocks), "utf-8")
        assert command("report", project, "--timetable", given, "--out", out, "--students") == 0
        return out

    return publish


@pytest.fixture
def phone(browser):
    options = {"viewport": {"width": 320, "height": 600}, "is_mobile": True}
    with browser.new_context(
        **options, permissions=["clipboard-read", "clipboard-write"]
    ) as context:
        context.set_default_timeout(15_000)
        yield context.new_page()


@pytest.fixture
def site(publish):
    handler = partial(SimpleHTTPRequestHandler, directory=publish().parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/public/"
        server.shutdown()


def open_at(page, folder, now):
    page.clock.set_fixed_time(datetime.fromisoformat(now).replace(tzinfo=ZoneInfo("CET")))
    page.goto((folder / "timetable.html").as_uri() + "#group/Year%201")
    page.reload()


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth") <= 320


@pytest.mark.slow
def test_the_folders_address_opens_the_timetable_which_offers_to_subscribe(phone, site):
    phone.goto(f"{site}#group/Year%201")
    expect(phone.locator("h1")).to_have_text("Year 1")
    phone.get_by_role("button", name="Calendar").click()
    address = f"{site}calendars/groups/Year%201.ics"
    subscribe = phone.get_by_role("link", name="Subscribe")
    expect(subscribe).to_have_attribute("href", address.replace("http:", "webcal:"))
    phone.get_by_role("button", name="Copy").click()
    expect(phone.get_by_role("status")).to_have_text("Copied.")
    assert phone.evaluate("navigator.clipboard.readText()") == address
    assert "X-WR-CALNAME:Year 1 · Spring 2027" in phone.request.get(address).text()
    assert fits(phone) and is_accessible(phone)


@pytest.mark.parametrize("name", ["index.html", "index.php", "Index.htm"])
def test_a_users_own_index_page_stays(publish, tmp_path, name):
    (tmp_path / "public").mkdir()
    (tmp_path / "public" / name).write_bytes(b"Our faculty")
    publish()
    pages = [path for path in publish().iterdir() if path.stem.lower() == "index"]
    assert [(path.name, path.read_bytes()) for path in pages] == [(name, b"Our faculty")]


@pytest.mark.slow
def test_a_phone_opens_at_today_and_one_tap_leads_back(phone, publish):
    open_at(phone, publish(), "2027-03-12 08:30")
    friday = phone.locator('[data-date="2027-03-12"]')
    expect(friday).to_be_in_viewport(ratio=0.99)
    for week in ("2027-03-22", "0"):
        phone.get_by_label("Week", exact=True).select_option(week)
        expect(friday).to_have_count(0)
        phone.get_by_role("button", name="Today").click()
        expect(friday).to_be_in_viewport(ratio=0.99)
        assert "week" not in phone.url and fits(phone)


@pytest.mark.slow
def test_a_week_that_is_over_gives_way_to_the_next(phone, publish):
    folder = publish()
    for now, monday in {
        "2027-02-28 20:00": "2027-03-01",
        "2027-03-05 20:00": "2027-03-01",
        "2027-03-06 09:00": "2027-03-08",
        "2027-03-07 20:00": "2027-03-08",
        "2027-03-28 20:00": None,
    }.items():
        open_at(phone, folder, now)
        assert phone.locator(".day").first.get_attribute("data-date") == monday, now


@pytest.mark.slow
def test_types_are_told_apart_and_days_are_in_the_pages_language(phone, publish):
    for language, badges, taught_as, monday in [
        ("en", ["Le", "La", "T"], "Taught as Tue", "Mon"),
        ("sl", ["P", "L", "V"], "Velja urnik: tor.", "pon."),
        ("fr", ["C", "Tp", "Td"], "mar.", "lun."),
    ]:
        open_at(phone, publish(f"{CONFIG}language: {language}"), "2027-03-15 08:00")
        expect(phone.locator(".today abbr")).to_have_text(badges)
        expect(phone.locator("h2 small")).to_contain_text(taught_as)
        assert fits(phone)
        phone.select_option("[name=week]", "0")
        expect(phone.locator("h2").first).to_have_text(monday)


def test_the_list_of_lessons_ends_with_the_course(publish):
    path = publish() / "lessons.csv"
    first = rows_of(path)[0]
    assert ",".join(first) == "date,start,end,meeting,room,lecturers,groups,state,course"
    assert (first["meeting"], first["course"]) == ("Mon0", "Algorithms")
    assert is_list_of_lessons(path)
    path.write_bytes(b"date,start,end,meeting,room,lecturers,groups,state\n")
    assert is_list_of_lessons(path)
