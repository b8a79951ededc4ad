"""What keeps “Allow this once” to once, and what its offer says beforehand."""

import pytest

from tests.helpers import CONFIG
from tests.pipeline.app.test_waivers import FRI, MON, TABLES, TUE, allow, block_of, offered

ANY_TIME = "the solver may put B at any time at which lecturer L1 is unavailable"


@pytest.fixture
def start(write, app_on):
    return lambda config=CONFIG, **tables: app_on(write(config, **TABLES | tables))


def pinned(app):
    return sorted(pin[0] for pin in app.pins())


def test_the_pin_is_in_the_same_step_and_unpinning_says_what_is_left(start):
    app = start()
    offer = offered(app, "B", FRI, 0)
    assert (offer["pins"], offer["reach"]) == (
        "B (Fri 08:00-10:00)",
        [f"without a pin, {ANY_TIME}"],
    )
    said = app.order("allow", reason="agreed", **offer["order"])["message"]
    assert "Pinned B (Fri 08:00-10:00)" in said and "Data, Waivers" in said
    assert app.pins() == [block := block_of(app, "B")]
    assert [each["isNeeded"] for each in app.order("starts", block=block)["waivers"]] == [True]
    assert ANY_TIME in app.order("lift", block=block)["message"]
    app("undo")
    said = app.order("pin", blocks=[block], pinned=False)["message"]
    assert said == f"Unpinned B. The waiver stays: {ANY_TIME}."
    app("undo"), app("undo")
    assert not app.pins() and not app.rows("waivers")


def test_both_ends_of_an_order_are_pinned(start):
    app = start(rules="rule,meetings\nbefore,B;D\n")
    allow(app, "D", MON, 2)
    assert pinned(app) == ["B", "D"]
    assert app("solve")["working"]["heldPins"] == 2


def test_a_meetings_other_blocks_are_pinned_too(start):
    published = TABLES["published"] + "B,Thu,10:00,12:00,Big\n"
    app = start(meetings=TABLES["meetings"].replace("B,2,", "B,2+2,"), published=published)
    allow(app, "B", FRI, 0)
    assert pinned(app) == ["B", "B"]


def test_a_persons_fault_pins_its_day_and_a_move_only_its_block(start):
    app = start()
    offer = offered(app, "C", MON, 4)
    assert offer["pins"] == "C (Mon 12:00-13:00)" and "pinned or not" in offer["reach"][0]
    app = start(published=TABLES["published"].replace("C,Wed,08:00,09", "C,Mon,12:00,13"))
    app.order("allow", reason="agreed", fault=0)
    assert pinned(app) == ["A", "C"]
    assert [w["isNeeded"] for w in app.order("starts", block=block_of(app, "B"))["waivers"]] == [
        False
    ]


@pytest.mark.slow
def test_every_way_of_solving_keeps_it_there(start):
    app = start(CONFIG + "weights: {friday_afternoon: 9}\n")
    allow(app, "B", FRI, 6)
    app.order("pin", blocks=[block_of(app, "C")])
    there = block_of(app, "B")
    offer = app.order("move", block=block_of(app, "D"), day=FRI, start=6)["offer"]
    assert offer["none"] == "No other moves can make room with these pins."
    assert app("solve")["working"]["heldPins"] == 1
    app.edit("lecturers", (3, "unavailable", "Thu"))
    for kind in ("repair", "improve", "solve"):
        assert app.solve(kind)["working"]["valid"]
        assert block_of(app, "B") == there and there in app.pins()
    last = app("solve")["last"]
    assert last["isPinned"] and last["isInUse"]


@pytest.mark.parametrize(
    ("when", "warning", "clause"),
    [
        ("11:00-14:00", "this also lifts: “{}”", "the rule “{}” is lifted"),
        (
            "11:00-15:00",
            "this also changes: “{}”, where 2 becomes 3",
            "lecturer L1 may have at most 3 slots a day, counting only 11:00-15:00 (instead of 2)",
        ),
    ],
)
def test_another_row_of_the_rule_is_warned_of(start, when, warning, clause):
    app = start(rules=f"rule,lecturers,value,when\nmax_slots,*,2,\nmax_slots,*,2,{when}\n")
    lunch = f"lecturer L1 may have at most 2 slots a day, counting only {when}"
    meant = "lecturer L1 may have at most 3 slots a day (instead of 2)"
    offer = offered(app, "C", MON, 2)
    assert (offer["sentences"], offer["warnings"]) == ([meant], [warning.format(lunch)])
    allow(app, "C", MON, 2)
    assert app("table", table="waivers")["sentences"]["2"] == f"{meant}; {clause.format(lunch)}"


def test_rooms_that_only_a_waiver_opens_are_marked(start):
    rooms = "id,capacity\nBig,50\nHall,50\nThird,50\n"
    app = start(rooms=rooms, rules="rule,meetings,rooms\nin_rooms,A;B,Big\n")
    assert offered(app, "A", MON, 0, room="Hall")["reach"] == [
        "without a pin, the solver may put A into any room that fits"
    ]
    allow(app, "A", MON, 0, room="Hall")
    assert app.order("starts", block=block_of(app, "A"))["waivedRooms"] == ["Hall", "Third"]


def test_the_offer_names_its_costs(start):
    app = start(
        CONFIG + "weights: {student_clashes: 10}\n",
        rooms="id,capacity\nBig,50\nHall,50\n",
        lecturers="id,unavailable\nL1,\nL2,Tue\n",
        enrolments="student,meeting\nS,B\nS,D\n",
    )
    offer = offered(app, "D", TUE, 0)
    assert offer["terms"][0] == ["student_clashes", 10]
    assert sum(change for _, change in offer["terms"]) == offer["change"]


@pytest.mark.slow
def test_the_pins_are_not_blamed_for_a_conflict_that_has_none(start):
    app = start()
    allow(app, "B", FRI, 6)
    app.edit("lecturers", (3, "unavailable", "Mon-Fri"))
    app.solve("solve")
    last = app("solve")["last"]
    assert last["status"] == "infeasible" and not last["isPinned"]
