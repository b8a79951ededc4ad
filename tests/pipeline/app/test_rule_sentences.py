"""Rules on the Data screen."""

import pytest
import urnik

from tests.helpers import CONFIG
from tests.pipeline.app.conftest import Refused

MEETINGS = "id,blocks,groups\nM,1,G\nN,1,G\n"


def test_a_cleared_number_is_an_error_at_its_cell(write, app_on):
    rules = "rule,groups,value\nmax_slots,*,5\nmax_days,*,\n"
    app = app_on(config := write(meetings=MEETINGS, rules=rules))
    assert [row.value for row in urnik.load(config).problem.rule_rows] == [5, 1]
    app.edit("rules", (2, "value", ""))
    (app := app_on(config))("status")
    (note,) = app.status["notes"]
    assert (note["doubt"], note["rows"], note["column"]) == ("", [2], "value")
    assert "needs its number" in note["text"]
    app.edit("rules", (2, "rule", ""), (2, "groups", ""), (2, "value", ""))
    assert list(app.rows("rules")) == [3]


def test_no_two_sentences_are_alike_and_slots_are_said_in_hours(write, app_on):
    rules = "rule,groups,value\nmax_slots,*,5\nno_long_days,*,5\n"
    app = app_on(write(CONFIG, meetings=MEETINGS, rules=rules))
    assert not app.configure(calendar__slot_minutes="45")
    titles = [rule["title"] for rule in app("rules")["rules"].values()]
    assert len(set(titles)) == len(titles)
    one, other = app("table", table="rules")["sentences"].values()
    assert one != other and "at most 5 slots a day (5 slots = 3 hours 45 minutes)" in one


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"rule": "before", "meetings": "M"}, "this rule has no effect: it names one meeting"),
        ({"rule": "before", "meetings": "M;X"}, "unknown meeting 'X'"),
        ({"rule": "avoid", "tag": "lecture", "when": "Someday"}, "Someday"),
        ({"rule": "avoid", "tag": "lab", "when": "Mon"}, "matches no meeting"),
        ({"rule": "max_days", "value": "2"}, "this rule needs lecturers or groups"),
    ],
)
def test_a_rule_that_is_not_whole_is_refused(write, app_on, cells, cause):
    app = app_on(write(meetings=MEETINGS, rooms="id,capacity\nA,many\n"))
    with pytest.raises(Refused, match=cause):
        app("rules/check", cells=cells)
    assert not app("rules/check", cells={"rule": "before", "meetings": "M;N", "penalty": ""})


@pytest.mark.parametrize(
    ("types", "tags"),
    [
        ("types: {lecture: [V], tutorial: [P, Lab]}\n", ["V;P", "V;Lab"]),
        ("types: {lecture: [Lab]}\n", ["Lab;V"]),
        ("", ["P;V"]),  # more groups hear P
    ],
)
def test_a_lecture_before_its_tutorial_is_in_the_facultys_own_words(write, app_on, types, tags):
    meetings = "id,blocks,course,type,groups\nA,1,C,V,G\nB,1,C,V,H\nC,1,C,P,G;H\nD,1,C,Lab,G\n"
    app = app_on(write(CONFIG + types, meetings=meetings))
    orders = [cells for wish, cells in app("rules")["everyday"] if "before its tutorial" in wish]
    assert [(cells["rule"], cells["tag"]) for cells in orders] == [("type_order", t) for t in tags]
    assert not app("rules/check", cells=orders[0])


def test_a_doubt_about_a_rule_does_not_call_it_by_its_name(write, app_on):
    app = app_on(config := write(meetings=MEETINGS, rules="rule,meetings\nbefore,M\n"))
    app("status")
    assert app.status["notes"][0]["text"].startswith("this rule has no effect")
    assert "this before has no effect" in urnik.load(config).warnings[0].text
