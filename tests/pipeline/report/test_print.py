"""The published page on paper."""

import io

import pytest
from pypdf import PdfReader

from tests.helpers import command

CONFIG = """title: Zimski semester 2027/28
calendar: {days: [Mon, Tue, Wed, Thu, Fri], start: "08:00", slots_per_day: 12, weeks: 15}
term: {first_day: 2027-02-22, last_day: 2027-06-04, timezone: Europe/Ljubljana}
"""
SOURCE = "Zimski semester 2027/28 · 22 Feb – 4 Jun 2027"
COURSES = (
    "Numerical Methods for Partial Differential Equations",
    "Introduction to Object-Oriented Programming and Software Development",
    "Telecommunications Networks",
    "Academic Writing and Research Methods in Computer Science",
    "Finite Fields and Their Applications to Error-Correcting Codes",
)
THIRDS = {"1-5": "weeks 1-5", "6-10": "weeks 6-10", "11-15": "weeks 11-15"}
HALVES = {"odd": "odd weeks", "even": "even weeks"}
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
COVERED = """() => {
  const nodes = [...document.querySelectorAll(".block > div, .booked")];
  const boxes = nodes.map((node) => node.getBoundingClientRect());
  const meet = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const spills = (node) =>
    node.scrollHeight > node.clientHeight || node.scrollWidth > node.clientWidth;
  return nodes.some(spills) || boxes.some((a, at) => boxes.slice(0, at).some((b) => meet(a, b)));
}"""


def classes_of(group, turns, days, hours):
    """They last one slot, and take turns in it."""
    places = [(day, hour, weeks) for day in days for hour in hours for weeks in turns]
    return [
        {
            "id": f"{group}-{number}",
            "course": f"{COURSES[number % len(COURSES)]} {group}.{number}",
            "type": ("lecture", "lab", "seminar")[number % 3],
            "group": group,
            "lecturer": f"Lecturer of the year-group {group}",
            "room": f"Lecture Hall {group}",
            "weeks": weeks,
            "turn": turns[weeks],
            "when": f"{day},{hour:02}:00,{hour + 1:02}:00",
            "hours": f"{hour:02}:00–{hour + 1:02}:00",
        }
        for number, (day, hour, weeks) in enumerate(places)
    ]


CLASSES = [
    *classes_of("A", THIRDS, DAYS[:2], (10, 11)),
    *classes_of("B", HALVES, DAYS, (8, 9, 10)),
    *classes_of("C", HALVES, DAYS, range(8, 20)),
]


def table(header, row):
    return f"{header}\n" + "".join(f"{row.format_map(each)}\n" for each in CLASSES)


def in_one_line(text):
    return " ".join(text.split())


def printed(page):
    reader = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True)))
    return [in_one_line(sheet.extract_text()) for sheet in reader.pages]


@pytest.fixture
def address(write, tmp_path):
    project = write(
        CONFIG,
        rooms="id\n" + "".join(f"Lecture Hall {id}\n" for id in "ABC"),
        groups="id,programme\nA,Computing\nB,Computing\nC,Computing\n",
        lecturers="id,name\n" + "".join(f"L{id},Lecturer of the year-group {id}\n" for id in "ABC"),
        meetings=table(
            "id,blocks,course,type,lecturers,groups,weeks",
            "{id},1,{course},{type},L{group},{group},{weeks}",
        ),
        students="id,group\nS1,A\n",
        bookings="name,dates,time,groups,public\nMid-term exam,2027-03-01,10:30-12:15,A,yes\n",
    )
    timetable, out = tmp_path / "timetable.csv", tmp_path / "public"
    timetable.write_text(table("meeting,day,start,end,room", "{id},{when},{room}"), "utf-8")
    assert command("report", project, "--timetable", timetable, "--out", out, "--students") == 0
    return (out / "timetable.html").as_uri()


@pytest.mark.slow
def test_every_name_room_and_week_is_printed_whole(browser, address):
    grids = {
        "lecturer/LA": ("A", "{room} · A"),
        "lecturer/LB": ("B", "{room} · B"),
        "group/A": ("A", "{room} · {lecturer}"),
        "group/C": ("C", "{room} · {lecturer}"),
        "room/Lecture Hall B": ("B", "{lecturer} · B"),
        "mine/group:A": ("A", "{room} · {lecturer} · A"),
        "programme/Computing": ("ABC", "{room} · {lecturer} · {group}"),
    }
    with browser.new_page() as page:
        page.emulate_media(media="print")
        for grid, (groups, names) in grids.items():
            page.goto(f"{address}#{grid}?week=0")
            page.reload()
            sheets = printed(page)
            text = " ".join(sheets)
            assert SOURCE in sheets[0] and (len(sheets) == 1 or "C" in groups), grid
            for each in (each for each in CLASSES if each["group"] in groups):
                assert f"{{course}} {{turn}} {names} {{hours}}".format_map(each) in text, grid
            # A PDF's text also has what lies under another block.
            assert not page.evaluate(COVERED), grid

        page.goto(f"{address}#mine/group:A?week=2027-03-01")
        page.reload()
        [sheet] = printed(page)
        assert "Mid-term exam 10:30–12:15" in sheet and "1 – 7 Mar 2027" in sheet
        assert not page.evaluate(COVERED)
