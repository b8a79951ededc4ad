"""Whose days get harder, before publishing and between two versions."""

import re

import pytest
from playwright.sync_api import expect

from tests.helpers import command
from tests.pipeline.app.conftest import is_accessible
from tests.pipeline.app.test_screens import button, link
from tests.pipeline.app.test_versions import keep
from tests.pipeline.report.test_comparison import FIRST, HARDER_FOR_L1, SECOND, TABLES, as_csv

# L1's one day is longer than the nine of the others.
LIST = "Course,Day,Start,End,Room,Lecturer,Group\nAlgebra,Mon,09:00,13:00,A,L1,G1\n" + "".join(
    f"Course {n},Tue,09:00,11:00,B{n},L{n},G{n}\n" for n in range(2, 11)
)


@pytest.fixture
def config(write):
    return write(**TABLES, published=as_csv(FIRST))


@pytest.fixture
def app(app_on, config):
    return app_on(config)


def move(app, meeting, day, start):
    [block] = [block for block in app.blocks() if block[0] == meeting]
    app.order("move", block=block, day=day, start=start)


def harder(app):
    """What it is compared with, and who."""
    shown = app("publish")["harder"]
    return shown["title"].partition(", compared with ")[2], [
        person["id"] for person in shown["people"]
    ]


def test_it_is_compared_with_the_import_and_then_with_the_last_publication(app, app_on, config):
    assert (
        app("publish")["harder"]["title"]
        == "Nobody's longest day grows beyond the usual, compared with the imported timetable"
    )
    move(app, "B", 0, 2)
    assert harder(app) == ("the imported timetable", ["L1", "G1"])
    app("publish/now")
    assert harder(app) == ("the timetable last published", [])
    app.edit("lecturers", [2, "id", "First"])
    assert harder(app)[1] == []
    move(app, "C", 0, 5)
    assert harder(app_on(config)) == ("the timetable last published", ["First", "G1"])
    app("undo")
    assert harder(app)[1] == []


def test_publishing_names_those_who_get_other_hours(app):
    move(app, "E", 4, 4)
    shown = app("publish")["harder"]
    assert (shown["people"], shown["isGood"]) == ([], False)
    assert [len(fold["lines"]) for fold in shown["lesser"]] == [0, 0, 2]


def test_a_class_that_the_tables_give_to_another_lecturer_counts(app):
    move(app, "H", 0, 4)
    app("publish/now")
    app.edit("meetings", [8, "lecturers", "L1"])
    [person] = app("publish")["harder"]["people"]
    assert (person["id"], person["longer"]["day"]["from"]) == ("L1", 2)


def test_a_group_that_is_cut_into_subgroups_has_the_days_that_it_had(app, write):
    app("publish/now")
    write(**TABLES, groups="id,size,subgroups\nG1,,\nG2,20,2\n")
    assert app("publish")["harder"]["isGood"]


def test_a_timetable_that_only_the_office_has_is_not_what_people_know(app, config, tmp_path):
    app("publish/now")
    (second := tmp_path / "second.csv").write_text(as_csv(SECOND), encoding="utf-8")
    assert command("report", config, "--timetable", second, "--out", tmp_path / "out") == 0
    assert harder(app) == ("the timetable last published", ["L1", "G1", "L2", "G2"])


def test_an_imported_lecturer_is_known_after_a_renaming(app_on):
    app = app_on()
    file = app.upload("list.csv", LIST.encode())
    app("import/create", file=file, name="Autumn", answers={})
    assert app.rows("lecturers")[2]["id"] == "L1"
    app.edit("lecturers", [2, "id", "First"])
    assert harder(app) == ("the imported timetable", [])


def test_a_new_term_is_compared_with_the_last(app):
    app("home/next-term", project=app.site.project, name="Autumn", moves=2)
    app("versions/restore", number=1)
    move(app, "H", 0, 2)
    assert harder(app) == ("last term's timetable", ["L2", "G2"])


def test_publishing_needs_no_earlier_timetable(app, tmp_path):
    move(app, "B", 0, 2)
    (tmp_path / "published.csv").write_text("meeting,day\nA,Someday\n", encoding="utf-8")
    assert app("publish")["harder"]["title"] == "Whose days get longer is not known"
    (tmp_path / "published.csv").unlink()
    assert app("publish")["harder"] is None
    assert app("publish/now")["message"] == "Published."


def shows_the_second_beside_the_first(page):
    expect(page.get_by_text(HARDER_FOR_L1)).to_be_visible()
    worst = page.get_by_role("row", name="Most classes in a day").first.get_by_role("cell")
    expect(worst).to_contain_text(["4 hoursL2", "6 hoursAlgebra lecturer", "2 hours"])
    expect(page.get_by_role("img")).to_have_count(4)
    name = re.compile("^Groups' days, by hours of classes.* 6 hours: 0 days in the first, 1 in the")
    expect(page.get_by_role("img", name=name).locator("rect.second")).to_have_count(3)
    expect(page.get_by_text("With a lower cost in the second: nobody")).to_be_visible()
    expect(page.get_by_text("No class is in another kind of room.")).to_be_visible()
    expect(page.get_by_text("In on more days: nobody")).to_be_visible()
    assert is_accessible(page)


def test_the_screens_and_the_page_show_it(app, config, visit, tmp_path):
    keep(app, "First")
    for meeting, start in (("B", 2), ("C", 5), ("H", 2)):
        move(app, meeting, 0, start)
    page = visit(config)
    link(page, "Versions").click()
    button(page, "Compare").click()
    shows_the_second_beside_the_first(page)

    link(page, "Publish").click()
    warning = page.locator(".callout", has_text="beyond the usual for 2 lecturers and 2 groups")
    expect(warning).to_contain_text("A lecturer's usual day has up to 2 hours of classes")
    expect(warning.get_by_role("listitem").first).to_have_text(HARDER_FOR_L1)
    assert is_accessible(page)
    button(page, "Publish").click()
    expect(button(page, "Download the zip")).to_be_visible()
    expect(warning).to_be_hidden()

    files = tmp_path / "published.csv", tmp_path / "out" / "timetable.csv"
    assert command("compare", config, *files, "--out", tmp_path / "compared") == 0
    page.goto((tmp_path / "compared" / "compare.html").as_uri())
    shows_the_second_beside_the_first(page)
