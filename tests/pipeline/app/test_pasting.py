"""A paste is right, or is asked about before anything changes."""

import pytest

from tests.pipeline.app.conftest import Refused

ROOMS = (
    "id,capacity,location,features\nHall,80,Main,projector\n101,30,Main,\nLab,20,Main,computers\n"
)
COLUMNS = ["id", "capacity", "location", "features"]
ALL, NEW_ROW = [2, 3, 4], []


@pytest.fixture
def app(write, app_on):
    return app_on(
        write(
            rooms=ROOMS,
            meetings="id,blocks,groups\nM,1,Group 1\nN,1,\n",
            enrolments="student,meeting\nS1,M\nS2,N\n",
        )
    )


def plan(app, text, numbers, keys=COLUMNS, table="rooms", view=None, **answers):
    rows = [line.split(",") for line in text.split("\n")]
    view = {"numbers": numbers, "keys": keys} | (view or {})
    stamp = app("table", table=table)["stamp"]
    found = app("table/paste", table=table, stamp=stamp, rows=rows, view=view, **answers)
    return found | {"cells": {(row, key): text for row, key, text in found["cells"]}}


B1 = {(5, "id"): "B1", (5, "capacity"): "20"}


@pytest.mark.parametrize(
    ("text", "numbers", "cells"),
    [
        ("id\nB1", NEW_ROW, {(5, "id"): "B1"}),
        ("B1,20", NEW_ROW, B1),
        ("id,capacity\nB1,20", ALL, B1),
        ("CAPACITY *,Id\n20,B1\n,", ALL, B1),
        ("id,capacity,Comment\nB1,20,\nB1,20,", NEW_ROW, B1),
        ("Hall,81\n101,31", ALL, {(2, "capacity"): "81", (3, "capacity"): "31"}),
        ("Room,20", NEW_ROW, B1 | {(5, "id"): "Room"}),
        ("B1\n102\n103", NEW_ROW, {(5, "id"): "B1", (6, "id"): "102", (7, "id"): "103"}),
    ],
)
def test_a_paste_that_can_mean_one_thing_is_not_asked_about(app, text, numbers, cells):
    found = plan(app, text, numbers)
    assert (found["isSure"], found["cells"]) == (True, cells)


@pytest.mark.parametrize(
    "text",
    [
        "id,capacity,Comment\nB1,20,cold",
        "Seats,Room\n20,B1",
        "Število,Učilnica\n20,B1",
        "Oznaka,Mest\nB1,20",
        "Our rooms,\nid,capacity\nB1,20",
        "id,capacity,capacity\nB1,20,30",
    ],
)
def test_headers_that_are_not_ours_are_guessed_and_asked_about(app, text):
    found = plan(app, text, NEW_ROW)
    assert (found["isSure"], found["cells"]) == (False, B1)


def test_the_answers_about_columns_hold(app):
    text = "id,Comment,More\nB1,cold,dark"
    found = plan(app, text, NEW_ROW)
    assert [column["key"] for column in found["columns"]] == ["id", "", ""]
    asked = {"table": "rooms", "stamp": app("table", table="rooms")["stamp"]}
    asked |= {"rows": [line.split(",") for line in text.split()], "view": [[], COLUMNS]}
    cells = app("table/paste", **asked, under=["id", "features", "features"])["cells"]
    assert cells == [[5, "id", "B1"], [5, "features", "cold;dark"]]
    assert app("table/paste", **asked, has_headers=False)["summary"] == "2 new rows"
    with pytest.raises(Refused, match="Only one column"):
        app("table/paste", **asked, under=["id", "capacity", "capacity"])


def test_a_value_that_looks_like_a_header_is_not_dropped_unasked(app):
    assert not plan(app, "Group 1\nGroup 2", [2, 3], ["groups"], "meetings")["isSure"]


def test_in_a_sorted_view_each_row_goes_to_its_id(app):
    view, rows = {"is_sorted": True}, "Hall,81\n101,30\nLab,21"
    right = {(2, "capacity"): "81", (4, "capacity"): "21"}
    found = plan(app, f"id,capacity\n{rows}", [4, 3, 2], view=view)
    assert (found["isSure"], found["cells"]) == (True, right)
    found = plan(app, rows, [4, 3, 2], view=view)
    assert (found["isSure"], found["cells"]) == (False, right)
    found = plan(app, "81\n30\n21", [4, 3, 2], COLUMNS[1:], view=view)
    assert not found["isSure"] and "sorted" in found["surprises"][0]


def test_hidden_rows_and_rows_without_an_id_are_told_of(app):
    found = plan(app, "81\n31\n21", [2, 4], COLUMNS[1:], view={"hidden": 1})
    assert not found["isSure"]
    assert found["surprises"] == [
        "The filter hides 1 row. The values go only to the rows on show.",
        "The paste adds 1 row with no id.",
    ]
    assert found["examples"][1] == ["Lab", "capacity", "20", "31"]


def test_another_id_overwrites_a_row_only_when_told_to(app):
    found = plan(app, "B1,20", ALL)
    assert (found["isSure"], found["cells"]) == (False, B1)
    assert "overwrites Hall" in plan(app, "B1,20", ALL, way="here")["surprises"][0]
    assert "renames Hall and 101" in plan(app, "A\nB", ALL, way="here")["surprises"][0]


@pytest.mark.parametrize(
    ("text", "numbers", "told"),
    [
        ("id,capacity\nB1,20\nB1,25", ALL, "different rows for B1"),
        ("id,capacity\nHall,20\nHall,25", ALL, "different rows for Hall"),
        ("id,capacity\nhall,20", ALL, "hall for Hall"),
        ("id,capacity\nHall,20", NEW_ROW, "has Hall already"),
        ("id,features\nHall,", ALL, "empties 1 filled cell"),
        ("id,capacity\n,20", ALL, "1 row with no id"),
    ],
)
def test_what_could_surprise_is_told_first(app, text, numbers, told):
    found = plan(app, text, numbers)
    assert not found["isSure"] and told in " ".join(found["surprises"])


def test_ids_that_differ_in_case_or_zeros(app):
    app.edit("rooms", (3, "id", "0101"))
    found = plan(app, "id,capacity\nhall,1\nHall,2\n101,3", ALL)
    assert found["cells"] == {
        (5, "id"): "hall",
        (5, "capacity"): "1",
        (2, "capacity"): "2",
        (3, "capacity"): "3",
    }


def test_more_columns_than_there_are_get_a_question(app):
    assert not plan(app, "a,b", ALL, ["features"])["isSure"]


def test_rows_of_a_table_without_ids_are_added_once(app):
    found = plan(app, "student,meeting\nS2,N\nS3,M", [2, 3], ["student", "meeting"], "enrolments")
    assert not found["isSure"]
    assert found["cells"] == {(4, "student"): "S3", (4, "meeting"): "M"}
