"""A changed lesson may go against the week's rules, but not without a word."""

import pytest

from tests.pipeline.app.test_double_booked import lesson_of

pytestmark = pytest.mark.usefixtures("before_the_term")

CONFIG = """calendar: {days: [Mon, Tue, Wed], slots_per_day: 4}
term: {first_day: 2027-03-01, last_day: 2027-03-24, timezone: UTC}
"""
TABLES = {
    "rooms": "id\nA\nB\n",
    "lecturers": "id,max_slots\nK,\nL,\nM,1\n",
    "meetings": "id,blocks,lecturers,groups\nLEC,1,K,G\nTUT,1,L,G\nOTHER,1,M,H\n",
    "published": "meeting,day,start,end,room\n"
    "LEC,Mon,08:00,09:00,A\nTUT,Tue,08:00,09:00,A\nOTHER,Mon,10:00,11:00,B\n",
}
RULES = "rule,meetings,groups,when,value,rooms,penalty\n"
EXCEPTIONS = "meeting,date,cancelled,new_date,new_start,new_room,new_lecturers\n"


@pytest.mark.parametrize(
    ("rule", "exception", "told"),
    [
        ("before,LEC;TUT", "LEC,2027-03-08,,2027-03-10", "must begin in this order"),
        ("before,LEC;TUT", "LEC,2027-03-08,,,11:00", None),
        ("before,LEC;TUT,,,,,5", "LEC,2027-03-08,,2027-03-10", None),
        ("before,LEC;TUT", "LEC,2027-03-08,yes", None),
        (
            "before,LEC;TUT",
            "LEC,2027-03-08,,2027-03-17",
            "LEC on Wed 2027-03-17 and TUT on Tue 2027-03-09",
        ),
        ("before,LEC;TUT", "LEC,2027-03-08,,2027-03-03", None),
        ("before,LEC;TUT", "TUT,2027-03-09,,2027-03-17", None),
        ("before,LEC;TUT", "TUT,2027-03-09,,2027-03-03", "TUT on Wed 2027-03-03"),
        ("max_days_apart,LEC;TUT,,,2", "TUT,2027-03-09,,2027-03-17", "at most 2 days apart"),
        ("avoid,LEC,,Wed", "LEC,2027-03-08,,2027-03-17", "on Wed 2027-03-17, LEC must avoid Wed"),
        ("in_rooms,LEC,,,,A", "LEC,2027-03-08,,,,B", "must be in A"),
        ("max_slots,,G,,1", "LEC,2027-03-08,,2027-03-09,10:00", "at most 1 slot a day"),
        ("min_days,,G,,2", "LEC,2027-03-08,,2027-03-16,10:00", None),
        ("", "LEC,2027-03-08,,2027-03-15,11:00", "LEC has 2 blocks on Mon"),
        ("", "LEC,2027-03-08,,,,,M", "lecturer M"),
    ],
)
def test_term_and_publish_name_the_rule(write, app_on, rule, exception, told):
    app = app_on(write(CONFIG, rules=RULES + rule, exceptions=EXCEPTIONS + exception, **TABLES))
    for screen in ("term", "publish"):
        found = app(screen)["againstTheRules"]
        assert [told in text for text in found] == ([True] if told else []), found


def test_a_proposal_names_the_rule_until_its_lesson_is_past(write, app_on, before_the_term):
    away = "name,dates,lecturers\nAway,2027-03-01 to 2027-03-01; 2027-03-08,K\n"
    app = app_on(write(CONFIG, rules=f"{RULES}within,LEC,,Mon", bookings=away, **TABLES))
    proposals = app("term/propose")["proposals"]
    assert [len(each["broken"]) for each in proposals] == [1, 1]
    assert "LEC must lie within Mon" in proposals[0]["broken"][0]
    app("term/change", changes=[each["change"] for each in proposals])
    assert len(app("term")["againstTheRules"]) == 2
    before_the_term.move_to("2027-03-05 12:00+00:00")
    assert len(app("term")["againstTheRules"]) == 1


def test_a_notice_says_which_moved_lesson_does_not_follow_its_block(write, app_on):
    app = app_on(write(CONFIG, **TABLES))
    app("term/change", changes=[{"lesson": lesson_of(app, "LEC"), "date": "2027-03-10"}])
    app("publish/now")
    [block] = [each for each in app.blocks() if each[0] == "LEC"]
    app.order("move", block=block, day=1, start=2)
    stays = "One lesson has a change of its own, and is held: Wednesday 10 March 2027 08:00-09:00"
    assert stays in app("publish/since", since="2027-03-08")["notice"]
    assert stays not in app("publish/since", since="2027-03-15")["notice"]
    app("publish/now", since="2027-03-08")
    app("publish/withdraw", changes=[each["name"] for each in app("publish")["coming"]])
    notice = app("publish")["notice"]
    assert "is withdrawn" in notice and stays in notice


@pytest.mark.parametrize(("rooms", "is_short"), [("A", True), ("A;B", False), ("C", False)])
def test_a_booking_with_too_few_seats_is_named(write, app_on, rooms, is_short):
    tables = TABLES | {
        "rooms": "id,capacity\nA,16\nB,16\nC,\n",
        "groups": "id,size\nG,\nH,\nI,24\n",
    }
    app = app_on(
        write(CONFIG, bookings=f"name,dates,rooms,groups\nExam,2027-03-10,{rooms},I", **tables)
    )
    told = ["on Wed 2027-03-10, the booking 'Exam' (all day) has 16 seats for 24 students"]
    assert app("term")["shortOfSeats"] == (told if is_short else [])


def test_a_notice_says_which_lesson_keeps_its_substitute(write, app_on):
    app = app_on(write(CONFIG, **TABLES))
    app("term/change", changes=[{"lesson": lesson_of(app, "LEC"), "lecturers": ["L"]}])
    app("publish/now")
    app.edit("meetings", (2, "lecturers", "K;L"))
    assert "is held: Monday 8 March 2027 08:00-09:00, A, L" in app("publish")["notice"]
