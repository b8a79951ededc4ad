"""A wish for a kind of room, against the kind that was learned."""

import pytest

from tests.pipeline.app.conftest import Refused
from tests.pipeline.app.test_deleting_and_renaming import delete
from tests.pipeline.app.test_further_wishes import (
    ALGEBRA,
    TABLES,
    reply,
    rules,
    shown,
    take,
)

ROOMS = "id,features\nHall,\nAula,\nLab,lab\nStudio,studio\n"
HEADER = "rule,meetings,rooms,note\n"
LEARNED = HEADER + "in_rooms,A;G;B,Hall;Aula,Learned: In halls.\nin_rooms,S,Aula,Learned: Alone.\n"
IN_A_LAB = reply(room=f"[lab] for {ALGEBRA}")


@pytest.fixture
def start(write, app_on):
    return lambda **tables: app_on(write(**TABLES | {"rooms": ROOMS, "rules": LEARNED} | tables))


def wish(app, at=0):
    return app("wishes")["lecturers"][at]["wishes"][0]


def decide(app, decision, at=0):
    app("wishes/decide", id=f"L{at + 1}", key=wish(app, at)["key"], decision=decision)


def test_the_learned_kind_gives_way_and_comes_back(start):
    app = start()
    before, [offered] = rules(app), shown(app, IN_A_LAB)
    assert not offered["remarks"] and "that was learned for Algebra:" in offered["notes"][0]
    take(app, IN_A_LAB, "hard")
    others, both = ["in_rooms G;B Hall;Aula", "in_rooms S Aula"], "in_rooms A Hall;Aula;Lab"
    assert rules(app) == [*others, "in_rooms A L1 Lab", both]
    assert not wish(app)["remarks"] and "holds again if you refuse" in wish(app)["notes"][0]
    app("undo")
    assert rules(app) == before
    app("redo")
    decide(app, "soft")
    assert rules(app) == [*others, "in_rooms A L1 Lab 10", both]
    take(app, reply(room=f"[studio] for {ALGEBRA}", day=2))
    assert rules(app) == [*others, "in_rooms A L1 Studio 10", "in_rooms A Hall;Aula;Studio"]
    delete(app, "rooms", "Aula", others="delete")
    decide(app, "no")
    assert rules(app) == ["in_rooms G;B;A Hall"]


def test_no_row_is_left_empty_and_new_ids_are_followed(start):
    app = start()
    take(app, reply(room="[lab] for all classes"), "hard")
    assert rules(app) == [
        "in_rooms B Hall;Aula",
        "in_rooms L1 Lab",
        "in_rooms A;G Hall;Aula;Lab",
        "in_rooms S Aula;Lab",
    ]
    app.edit("rooms", [3, "id", "Great hall"])
    app.edit("meetings", [4, "id", "STAT"])
    decide(app, "no")
    assert rules(app) == ["in_rooms B;A;G Hall;Great hall", "in_rooms STAT Great hall"]
    assert [row["note"] for row in app.rows("rules").values() if row][1] == "Learned: Alone."


def test_a_class_of_two_lecturers_keeps_the_rooms_that_one_still_wishes(start):
    app = start(meetings=TABLES["meetings"].replace("Algebra,L1", "Algebra,L1;L2"))
    app("wishes/take", post={"text": IN_A_LAB + reply("L2", room=f"[studio] for {ALGEBRA}")})
    assert rules(app)[-1] == "in_rooms A Hall;Aula;Lab;Studio"
    decide(app, "no")
    assert rules(app)[-1] == "in_rooms A Hall;Aula;Studio"
    app.edit("meetings", [3, "lecturers", "Nobody known"])
    with pytest.raises(Refused, match="First mend"):
        take(app, reply("L2", day=2))


def test_a_typed_row_stays(start):
    app = start(rules=HEADER + "in_rooms,A,Hall,Ours\n")
    take(app, IN_A_LAB, "hard")
    assert rules(app) == ["in_rooms A Hall", "in_rooms A L1 Lab"]
    assert wish(app)["remarks"] == ["It cannot hold: by a rule, Algebra must be in Hall."]


def test_a_wish_that_a_waiver_lifts_is_still_not_met(start, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/timetable.csv").write_text(
        "meeting,day,start,end,room\nA,Mon,08:00,10:00,Hall\n"
    )
    app = start(waivers="rule,id,reason\nin_rooms,A,Repairs\n")
    take(app, IN_A_LAB, "hard")
    unmet = app("wishes")["lecturers"][0]["unmet"]
    assert unmet == ["Algebra in a room of the kind 'lab' (Lab)"]


def test_sections_and_a_lecturer_who_may_be_chosen(start):
    meetings = "id,blocks,lecturers,groups,sections\nA,1,L1|L2,X,2\nB,1,L2,X,\n"
    learned = HEADER + "in_rooms,A/1;B,Hall,Learned: One.\nin_rooms,A/2,Aula,Learned: Two.\n"
    app = start(meetings=meetings, groups="id,size\nX,20\n", rules=learned)
    take(app, reply(room="[lab] for all classes"), "hard")
    assert rules(app)[-2:] == ["in_rooms A/1 Hall;Lab", "in_rooms A/2 Aula;Lab"]
    decide(app, "no")
    assert rules(app) == ["in_rooms B;A/1 Hall", "in_rooms A/2 Aula"]
