"""What Solve says after Redo the rooms."""

import pytest
from playwright.sync_api import expect

from tests.pipeline.app.test_screens import button, link

TABLES = {
    "rooms": "id,features,cost,unavailable\nA,pc,3,\nB,pc,,\nC,,,\n",
    "meetings": "id,blocks,course,features\nM1,1,Algebra,pc\nM2,1,Biology,pc\nM3,1,Chemistry,\n",
    "published": "meeting,day,start,end,room\n"
    "M1,Mon,08:00,09:00,A\nM2,Mon,08:00,09:00,B\nM3,Tue,08:00,09:00,A\n",
}


@pytest.mark.slow
def test_it_tells_the_saving_and_then_leads_out_of_a_closed_room(write, app_on):
    app = app_on(write(**TABLES))
    last = app.solve("rooms")["last"]
    assert last["fewestMovesWith"] == "these times"
    assert last["moreMoves"] == "moving more blocks would save 3: with 1 block moved the cost is 3"

    app.edit("rooms", (2, "unavailable", "Mon"))
    last = app.solve("rooms")["last"]
    [conflict] = last["conflicts"]
    assert conflict["reasons"][0] == "room A is unavailable on Mon, and Algebra was in A"
    assert last["nextStep"].startswith("a timetable exists at other times, and Repair")
    reopen, other_room, other_time = conflict["ways"]
    assert reopen["place"] == {"table": "rooms", "row": 2, "column": "unavailable"}
    assert other_time["place"] == {"table": "adjust", "row": 0, "column": "A"}

    allowed = app("solve/allow", waiver=other_room["waiver"], reason="They bring laptops")
    assert allowed["message"].endswith("Now redo the rooms.")
    assert app.solve("rooms")["last"]["status"] == "optimal"


@pytest.mark.slow
def test_the_saving_can_be_taken_and_a_failure_is_only_that_of_the_rooms(write, app_on, visit):
    app = app_on(config := write(**TABLES))
    page = visit(config)
    link(page, "Solve").click()
    button(page, "Find cheaper rooms").click()
    expect(page.get_by_text("The last mending moved 1 block.")).to_be_visible(timeout=100_000)
    working = app("solve")["working"]
    assert (working["cost"], working["name"], working["bound"]) == (3, "Cheaper rooms", None)

    app.edit("rooms", (2, "unavailable", "Mon"))
    app.solve("rooms")
    link(page, "Adjust").click()
    expect(page.get_by_role("heading", name="Other rooms are not enough")).to_be_visible()
    expect(page.get_by_text("No timetable exists")).to_have_count(0)
