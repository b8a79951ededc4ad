"""Rooms and meetings that are added after the kinds of room were learned."""

import pytest
import urnik
from playwright.sync_api import expect

from stages.domains.spaces import Spaces
from tests.pipeline.app.conftest import Refused, is_accessible
from tests.pipeline.app.test_habits import act, undo
from tests.pipeline.app.test_screens import button, link

IN_LABS, IN_HALLS = (";".join(f"M{n}" for n in range(first, first + 10)) for first in (0, 10))
TABLES = {
    "rooms": "id,features\nLab1,for v\nLab2,2 groups;for v;sink\nHall,2 groups;3 groups;for p\n",
    "meetings": "id,blocks,type,groups,features,sections\n"
    + "".join(f"M{n},1,{'VP'[n > 9]},G{n},for {'vp'[n > 9]},\n" for n in range(21)),
    "rules": "rule,meetings,rooms,note\n"
    f"in_rooms,{IN_LABS},Lab1;Lab2,Learned: labs\n"
    f"in_rooms,{IN_HALLS},Hall,Learned: halls\n"
    "in_rooms,M20,Lab1;Lab2;Hall,Learned: both\n"
    "in_rooms,M0,Lab2,The dean's\n",
}


@pytest.fixture
def app(app_on, write):
    return app_on(write(**TABLES))


def add_meeting(app, **cells):
    app.edit("meetings", *((23, *cell) for cell in ({"id": "New", "blocks": "1"} | cells).items()))


def place(app, rooms):
    shown = app("habits")["newcomers"]
    [kind] = [number for number, name in shown["kinds"] if name == rooms]
    return act(app, "new-meeting", stamp=shown["meetingsStamp"], meeting="New", kind=kind)


def rooms_for(folder, id):
    problem = urnik.load(folder).problem
    spaces = Spaces(problem)
    return spaces.room_ids(spaces.fitting(problem.meeting[id]))


@pytest.mark.parametrize(
    "typed, features",
    [("", "2 groups;for v"), ("oven", "oven;2 groups;for v"), ("for v", "for v")],
)
def test_a_new_room_becomes_like_another_in_one_step(app, tmp_path, typed, features):
    assert app("habits")["newcomers"] is None
    app.edit("rooms", (5, "id", "New"), (5, "features", typed))
    before = app.rows("rules"), app.rows("rooms")
    assert (app("habits")["newcomers"]["rooms"], app.status["newcomers"]) == (["New"], 1)
    act(app, "new-room", room="New", like="Lab2")
    assert app.status["newcomers"] == 0
    assert ["New" in row["rooms"] for row in app.rows("rules").values()] == [1, 0, 1, 0]
    assert app.rows("rooms")[5]["features"] == features
    assert rooms_for(tmp_path, "M1") == ["Lab1", "Lab2", "New"]
    with pytest.raises(Refused, match="has been changed"):
        act(app, "new-room", room="New", like="Hall")
    undo(app)
    assert (app.rows("rules"), app.rows("rooms")) == before


def test_a_new_room_needs_the_made_up_features_even_without_kinds(app, tmp_path):
    act(app, "drop", table="rules", rows=[2, 3, 4])
    app.edit("rooms", (5, "id", "New"))
    act(app, "new-room", room="New", like="Hall")
    assert rooms_for(tmp_path, "M10") == ["Hall", "New"]


@pytest.mark.parametrize(
    "cells, kind, features, rooms",
    [
        ({"type": "V", "groups": "G1;G2"}, "Lab1 or Lab2", "2 groups;for v", ["Lab2"]),
        ({"type": "V", "groups": "G1;G2;G3"}, "Lab1 or Lab2", "2 groups;for v", ["Lab2"]),
        ({"type": "P", "groups": "G1"}, "Lab1 or Lab2", None, ["Lab1", "Lab2"]),
        ({"type": "V", "features": "2 groups"}, "Hall", "2 groups", ["Hall"]),
        ({"type": "X", "groups": "G1;G2;G3"}, "any room", "3 groups", ["Hall"]),
    ],
)
def test_a_new_meeting_gets_a_kind_of_room(app, tmp_path, cells, kind, features, rooms):
    add_meeting(app, **cells)
    place(app, kind)
    assert app.status["newcomers"] == 0
    assert app.rows("meetings")[23].get("features") == features
    assert rooms_for(tmp_path, "New") == rooms
    undo(app)
    assert app.status["newcomers"] == 1


def test_any_room_is_an_answer_for_all_the_sections_of_a_meeting(app):
    app.edit("rules", (4, "rooms", "Hall"))
    add_meeting(app, type="V", groups="G1", size="20", sections="2")
    assert not app.status["errors"], app.status["notes"]
    assert app.status["newcomers"] == 1
    place(app, "any room")
    assert (app.status["newcomers"], app.rows("rules")[6]["meetings"]) == (0, "New")


@pytest.mark.slow
def test_the_tab_leads_to_the_newcomers(visit, write, tmp_path):
    page = visit(write(**TABLES | {"rooms": TABLES["rooms"] + "New,\n"}))
    link(page, "Habits 1 new").click()
    page.get_by_role("combobox", name="Room New is like").select_option("Hall")
    assert is_accessible(page)
    button(page, "Save: Room New is like").click()
    expect(page.get_by_text("1 new")).to_be_hidden()
    assert rooms_for(tmp_path, "M10") == ["Hall", "New"]
    fold = page.get_by_text("Kinds of room: 3 rules")
    fold.click()
    button(page, "Drop all").click()
    expect(fold).to_be_hidden()
