"""A group that is cut otherwise from a later date has its earlier subgroups until then."""

import pytest

from tests.pipeline.app.test_double_booked import CONFIG

pytestmark = [pytest.mark.usefixtures("before_the_term"), pytest.mark.slow]


def tables(sections):
    return {
        "rooms": "id\nA\nB\n",
        "groups": "id,size,programme\nY,6,Maths\n",
        "meetings": f"id,blocks,groups,sections\nLEC,1,Y,\nTUT,1,Y,{sections}\n",
        "students": "id,group\n" + "".join(f"S{n},Y\n" for n in range(6)),
        "fixed": "meeting,day,start,end\nLEC,Mon,08:00,09:00\n",
        "bookings": "name,dates,time,groups,public\nExam,2027-03-10,10:00-11:00,Y,yes\n",
    }


@pytest.mark.parametrize(("before", "after"), [("2", ""), ("3", "2"), ("", "2")])
def test_bookings_and_pages_reach_the_lessons_before_that_date(write, app_on, before, after):
    app = app_on(config := write(CONFIG, **tables(before)))
    app.solve()
    app("publish/now")
    app.edit("meetings", (3, "sections", after))
    app.solve("repair")
    app("publish/now", since="2027-03-15")

    term = app("term")["page"]["term"]
    assert all({"group/Y", "programme/Maths"} <= {*each["grids"]} for each in term["events"])
    groups = {f"group/{id}" for each in term["events"] for id in each["groups"]}
    assert groups <= set(term["bookings"][0]["grids"])
    calendars = list(config.with_name("public").glob("calendars/group*/*.ics"))
    assert len(calendars) > 2 and all("Exam" in path.read_text("utf-8") for path in calendars)

    # Nothing moves onto a lesson that the same students have under the other cut.
    tutorials = (each for each in term["events"] if each["meeting"].startswith("TUT"))
    event = min(tutorials, key=lambda each: each["date"])
    first = {"uid": event["uid"], "planned": event["date"]}
    starts = {(date, begins) for date, begins, *_ in app("term/options", lesson=first)["times"]}
    assert starts and not starts & {("2027-03-08", 480), ("2027-03-22", 480)}

    app("term/away", name="Trip", role="group", id="Y", first="2027-03-08", last="2027-03-09")
    shown = app("term")
    assert shown["clashCount"] == 1 + int(before or 1) and not shown["doubleBooked"]
    proposals = app("term/propose")["proposals"]
    app("term/change", changes=[each["change"] for each in proposals])
    assert not app("term")["clashes"]
