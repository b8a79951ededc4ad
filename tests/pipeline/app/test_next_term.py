"""Where a new term is kept, how it begins, and what it tells of the last."""

import pytest

from pipeline.app.home import Home
from tests.pipeline.app.conftest import App

CONFIG = """title: Spring
calendar: {days: [Mon, Tue], slots_per_day: 4}
term: {first_day: 2027-03-01, last_day: 2027-03-23, timezone: UTC}
"""


@pytest.fixture
def app(app_on, write, tmp_path):
    """On the new term."""
    (out := tmp_path / "out").mkdir()
    (out / "timetable.csv").write_text("meeting,day,start,end,room\nM,Mon,08:00,11:00,A\n", "utf-8")
    bookings = "name,dates,rooms\nExam,2027-03-02,A\n"
    app = app_on(
        write(CONFIG, rooms="id\nA\nB\n", meetings="id,blocks,rooms\nM,3,A\n", bookings=bookings)
    )
    dates = {"first": "2027-10-04", "last": "2027-12-14"}
    app("home/next-term", project=app.site.project, name="Autumn", moves=2, **dates)
    return app


def test_no_test_makes_projects_among_the_users_documents(tmp_path_factory):
    assert Home().folder.is_relative_to(tmp_path_factory.getbasetemp())


def test_a_new_term_has_nothing_to_undo(app):
    restarted = App(app.home.folder, app.home.folder / "Autumn" / "config.yaml")
    restarted("status")
    assert not restarted.status["undo"]
    app.edit("rooms", [4, "id", "C"])
    app("undo"), app("undo")
    values = app("settings")["values"]
    assert (values["title"], values["term"]["first_day"]) == ("Autumn", "2027-10-04")
    assert (len(app.rows("rooms")), app.rows("bookings")) == (2, {})


@pytest.mark.slow
@pytest.mark.parametrize(("available", "times"), [("", 0), ("Tue", 1)])
def test_a_new_length_is_told_whatever_else_has_changed(app, available, times):
    app.edit("meetings", [2, "blocks", "2"], [2, "rooms", "B"], [2, "available", available])
    app.solve()
    (row,) = app("versions/compare", first=1, second=0)["changes"]
    assert (row["from_length"], row["to_length"]) == ("3 slots", "2 slots")
    counts = app("versions")["lastTerm"]
    assert (counts["lengths"], counts["rooms"], counts["times"]) == (1, 1, times)
