"""What Solve says after Redo the rooms."""

import pytest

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

    app("solve/allow", waiver=other_room["waiver"], reason="They bring laptops")
    assert app.solve("rooms")["last"]["status"] == "optimal"
