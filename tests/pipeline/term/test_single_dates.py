"""Single dates: what is proposed for them, how their clashes are told, and their free rooms."""

import json
import random
import signal
from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations

import pytest
import urnik
from playwright.sync_api import expect

from pipeline.cli import execute
from pipeline.cli.signals import Signals
from stages.dated import rescheduling
from stages.dated.clashes import clashes_in
from stages.dated.dates import taught_as
from stages.dated.days import ON_ONE_DAY, left_broken
from stages.dated.lessons import DatedLesson, Spot, TermLessons
from stages.mip.scip import Solver
from stages.problem import Booking
from stages.problem.catalogue import CATALOGUE
from stages.support.budget import Budget, OutOfTime
from tests.helpers import command, rows_of, seeds
from tests.pipeline.app.conftest import is_accessible

CONFIG = """calendar: {days: [Mon, Tue, Wed, Thu, Fri], start: "08:00", slots_per_day: 4}
term:
  first_day: 2037-01-05
  last_day: 2037-03-27
  timezone: Europe/Ljubljana
"""
TABLES = {
    "rooms": "id\nA\nB\n",
    "meetings": "id,blocks,lecturers,groups\nALG,1,L1,G1\nBIO,1,L2,G1\nCHE,1,L1,G2\nDRA,1,L2,G2\n",
}
WEEK = """ALG,Mon,09:00,10:00,A
BIO,Wed,10:00,11:00,B
CHE,Fri,11:00,12:00,A
DRA,Thu,09:00,10:00,B
"""
BOOKINGS = "name,dates,time,rooms,lecturers\n"
RULES = "rule,lecturers,groups,value\n"
WHOLE_TERM = "2037-01-05 to 2037-03-27"
# G has three lessons in a row on Monday, each with a lecturer of its own.
THREE = {
    "meetings": "id,blocks,lecturers,groups\nX,1,L1,G\nY,1,L2,G\nZ,1,L3,G\n",
    "week": "X,Mon,08:00,09:00,A\nY,Mon,09:00,10:00,A\nZ,Mon,10:00,11:00,A\n",
}


@pytest.fixture
def load(write, tmp_path):
    """Returns the problem and its weekly timetable."""

    def load(config=CONFIG, week=WEEK, **tables):
        (tmp_path / "given").mkdir(exist_ok=True)
        (given := tmp_path / "given" / "week.csv").write_text("meeting,day,start,end,room\n" + week)
        problem = urnik.load(write(config, **TABLES | tables)).problem
        return problem, urnik.load_timetable(problem, given)

    return load


def term_of(problem, timetable):
    """Its lessons, for blocks of one hour."""
    planned = []
    for id, day, start, _, room in timetable:
        meeting, begins = problem.meeting[id], problem.calendar.minute(start)
        for on in (on for on, how in taught_as(problem.term, 1).items() if how[0] == day):
            spot = Spot(on, begins, begins + 60, room, meeting.lecturers)
            planned.append(DatedLesson(id, id, id, 1, meeting.groups, spot, spot))
    return TermLessons(problem, planned)


def proposed(problem, timetable):
    """Each changed lesson's meeting, day of January, hour and room."""
    result = urnik.reschedule(problem, timetable, time_limit=3600)
    assert result.mended.proven and not result.clashes
    lessons = result.mended.changed.values()
    assert not any(each.cancelled for each in lessons)
    return sorted(
        (each.meeting, each.now.date.day, each.now.begins // 60, each.now.room) for each in lessons
    )


@pytest.mark.parametrize(
    "limit",
    [
        {"rules": RULES + "max_slots,L2,,1\n"},
        {"rules": RULES + "no_long_days,*,,1\n"},
        {"rules": RULES + "max_span,L2,,1\n"},
        {"lecturers": "id,max_slots\nL1,\nL2,1\n"},
        {"config": CONFIG + "rules: {lecturer_window: {at_most: 1, in_any: 4}}\n"},
    ],
)
def test_a_proposal_keeps_a_lecturers_daily_limit(load, limit):
    away = BOOKINGS + "Away,2037-01-13 to 2037-01-14,,,L2\n"
    assert proposed(*load(bookings=away)) == [("BIO", 15, 10, "B")]  # beside DRA
    assert proposed(*load(bookings=away, **limit)) == [("BIO", 16, 10, "B")]


def test_a_soft_rule_passes_a_proposal_by(load):
    rules = "rule,lecturers,value,penalty\nmax_slots,L2,1,5\n"
    away = BOOKINGS + "Away,2037-01-13 to 2037-01-14,,,L2\n"
    assert proposed(*load(bookings=away, rules=rules)) == [("BIO", 15, 10, "B")]


def test_two_lessons_do_not_overfill_one_day_together(load):
    away = BOOKINGS + "Away,2037-01-05 to 2037-01-08,,,L2\n"
    assert [each[1] for each in proposed(*load(bookings=away))] == [9, 9]
    given = load(bookings=away, rules=RULES + "max_slots,L2,,1\n")
    assert sorted(each[1] for each in proposed(*given)) == [9, 12]


def test_a_group_is_not_sent_to_a_second_location(load):
    rooms = "id,location\nA,town\nB,hill\n"
    closed = BOOKINGS + "Closed,2037-01-12,09:00-10:00,A,\n"
    assert proposed(*load(**THREE, rooms=rooms, bookings=closed)) == [("Y", 12, 11, "A")]


def test_lessons_that_make_a_long_enough_day_only_together_move_together(load):
    closed = BOOKINGS + "Closed,2037-01-12,,A;B,\n"
    given = load(**THREE, bookings=closed, rules=RULES + "min_slots,,G,3\n")
    assert [each[1] for each in proposed(*given)] == [13, 13, 13]


def test_a_gap_that_a_lesson_leaves_is_closed_by_one_that_must_change_anyway(load):
    trouble = BOOKINGS + "Away,2037-01-12,,,L2\nClosed,2037-01-12,10:00-11:00,A,\n"
    assert proposed(*load(**THREE, bookings=trouble))[1] == ("Z", 12, 10, "B")
    given = load(**THREE, bookings=trouble, rules=RULES + "max_daily_gaps,,G,0\n")
    assert proposed(*given) == [("Y", 13, 9, "A"), ("Z", 12, 9, "A")]


def test_a_gap_that_cannot_be_helped_cancels_nothing_and_is_named(load):
    away = BOOKINGS + "Away,2037-01-12,,,L2\n"
    given = load(**THREE, bookings=away, rules=RULES + "max_daily_gaps,,G,0\n")
    assert proposed(*given) == [("Y", 13, 9, "A")]
    term = term_of(*given)
    [gap] = left_broken(term, rescheduling.reschedule(term, None, Budget()).changed)
    assert str(gap) == "on Mon 2037-01-12, group G may be idle for at most 0 slots a day"


def test_a_day_that_is_too_long_already_allows_another_room_but_no_further_lesson(load):
    given = load(
        rules=RULES + "no_long_days,L2,,1\n",
        exceptions="meeting,date,new_date\nBIO,2037-01-21,2037-01-15\n",
        bookings=BOOKINGS
        + "Closed,2037-01-15,09:00-10:00,B,\nAway,2037-01-13 to 2037-01-14,,,L2\n",
    )
    assert proposed(*given) == [("BIO", 16, 10, "B"), ("DRA", 15, 9, "A")]


@pytest.mark.parametrize("looks", range(0, 60, 3))
def test_no_day_is_overfilled_when_the_time_ends(load, looks):
    left = iter(range(looks))

    class Short(Budget):
        def paced(self, items):
            for item in items:
                if next(left, None) is None:
                    raise OutOfTime
                yield item

    trouble = BOOKINGS + "Away,2037-01-13 to 2037-01-14,,,L2\nClosed,2037-01-15,09:00-10:00,B,\n"
    term = term_of(*load(bookings=trouble, rules=RULES + "max_slots,L2,,1\n"))
    changed = rescheduling.reschedule(term, None, Short()).changed
    spots = [changed.get(index, lesson).now for index, lesson in term.held()]
    dates = [spot.date for spot in spots if spot.lecturers == ("L2",)]
    assert len(set(dates)) == len(dates) == 24


def test_each_rule_on_people_is_about_one_day_or_known_to_need_several():
    functions = {rule.function for rule in CATALOGUE.values() if rule.on_people}
    several = {"max_days", "min_days", "max_late_days", "one_long_span"}
    assert functions - set(ON_ONE_DAY) == several | {"min_rest", "min_weekend_rest"}


def test_bookings_of_one_room_for_the_whole_term_give_a_short_list(load, tmp_path, capsys):
    rows = "".join(f"B{number},{WHOLE_TERM},,A,\n" for number in range(200))
    given = load(bookings=BOOKINGS + rows)
    week = tmp_path / "given" / "week.csv"
    assert command("check", tmp_path / "config.yaml", "--timetable", week, "--json") == 1
    cluster, first, *others = json.loads(capsys.readouterr().out)["clashes"]
    many = "200 bookings ('B0', 'B1', 'B2' and 197 more)"
    assert cluster == {
        "rule": "booking",
        "ids": [*(f"B{number}" for number in range(200)), "A"],
        "text": f"on 82 dates from Mon 2037-01-05 to Fri 2037-03-27,"
        f" {many} overlap in taking room A",
        "date": "2037-01-05",
    }
    assert first == {
        "rule": "booking",
        "ids": ["ALG", "B0", "B1", "B2", "A"],
        "text": f"on Mon 2037-01-05, ALG (09:00-10:00) meets {many}, which take room A",
        "date": "2037-01-05",
    }
    assert len(others) == 23
    term = term_of(*given)
    in_a = [index for index, lesson in term.held() if lesson.now.room == "A"]
    assert sorted(at for clash in clashes_in(term) for at in clash.lessons) == in_a


def test_a_few_bookings_are_told_of_in_pairs_and_each_pair_once(load):
    rows = (
        "Talk,2037-01-12,09:30-11:00,A,\nAway,2037-01-12,,,L1\nExam,2037-01-12,10:00-12:00,A,\n"
        "Painting,2037-01-17 to 2037-01-19,,B,\nFair,2037-01-18 to 2037-01-20,,B,\n"
    )
    clashes = urnik.check(*load(bookings=BOOKINGS + rows)).clashes
    assert [clash.text for clash in clashes] == [
        "on Mon 2037-01-12, ALG (09:00-10:00)"
        " and the booking 'Away' (all day) both take lecturer L1",
        "on Mon 2037-01-12, ALG (09:00-10:00)"
        " and the booking 'Talk' (09:30-11:00) both take room A",
        "on Mon 2037-01-12, the booking 'Talk' (09:30-11:00)"
        " and the booking 'Exam' (10:00-12:00) both take room A",
        "on 2 dates from Sun 2037-01-18 to Mon 2037-01-19, the booking 'Painting' (all day)"
        " and the booking 'Fair' (all day) both take room B",
    ]
    assert (clashes[-1].date, clashes[-1].until) == (date(2037, 1, 18), date(2037, 1, 19))


@pytest.mark.parametrize("seed", seeds(20))
def test_just_the_bookings_that_overlap_are_told_of_together(load, seed):
    chance, (problem, timetable) = random.Random(seed), load(rooms="id,made_of\nA,\nB,\nAB,A;B\n")
    dates = [date(2037, 1, 12) + timedelta(days) for days in range(7)]
    bookings = [
        Booking(
            f"event {number}",
            tuple(sorted(chance.sample(dates, chance.randint(1, 2)))),
            *sorted(chance.sample(range(480, 780, 30), 2)),
            rooms=(chance.choice(["A", "B", "AB"]),),
        )
        for number in range(chance.choice([6, 12, 40]))
    ]
    overlapping = [
        {one.name, other.name}
        for one, other in combinations(bookings, 2)
        if set(one.dates) & set(other.dates) and set(*one.rooms) & set(*other.rooms)
        if one.begins < other.ends and other.begins < one.ends
    ]
    clashes = urnik.check(replace(problem, bookings=tuple(bookings)), timetable).clashes
    told = [set(clash.ids) - {"A", "B"} for clash in clashes if not clash.lessons]
    assert all(sum(pair <= names for names in told) == 1 for pair in overlapping)
    assert all(names == set().union(*filter(names.issuperset, overlapping)) for names in told)
    assert len(told) <= 2 * len(bookings)


def test_free_rooms_knows_each_date(load, browser, tmp_path):
    given = load(
        CONFIG + "  holidays: [2037-02-02]\n  follows: {2037-02-03: Mon}\n",
        rooms="id,made_of,unavailable\nA,,\nB,,\nC,,Mon 09:00-10:00\nAB,A;B,\n",
        bookings=BOOKINGS + "Talk,2037-01-13,09:30-10:00,A,\nFair,2037-01-17,,AB,\n",
        exceptions="meeting,date,cancelled,new_date,new_room\n"
        "ALG,2037-01-12,yes,,\nALG,2037-01-19,,2037-01-27,B\nDRA,2037-01-15,,,AB\n",
    )
    urnik.report(*given, tmp_path / "out")
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto((tmp_path / "out" / "timetable.html").as_uri() + "#free?week=0")

    def free(week, day, begins="09:00", ends="10:00"):
        page.select_option("[name=week]", week)
        for name, label in (("day", day), ("from", begins), ("to", ends)):
            page.select_option(f"[name={name}]", label=label)
        return " ".join(page.locator("td a").all_inner_texts())

    assert free("0", "Mon") == free("2037-01-05", "Mon 5 Jan") == "B"
    assert free("2037-01-12", "Mon 12 Jan") == "A B AB"  # cancelled
    assert free("2037-01-12", "Tue 13 Jan") == "B C"  # booked, and with it the joined room
    assert free("2037-01-12", "Tue 13 Jan", "10:00", "11:00") == "A B C AB"
    assert free("2037-01-12", "Thu 15 Jan") == "C"  # changed to the joined room
    assert free("2037-01-12", "Sat 17 Jan") == "C"
    assert free("2037-01-19", "Mon 19 Jan") == "A B AB"  # moved away
    assert free("2037-01-26", "Tue 27 Jan") == "A C"  # moved here
    assert free("2037-02-02", "Mon 2 Feb") == "A B C AB"
    expect(page.locator("h2")).to_have_text("4 free rooms on Mon 2 Feb (no teaching)")
    assert free("2037-02-02", "Tue 3 Feb") == "B"
    expect(page.locator("h2")).to_have_text("1 free room on Tue 3 Feb (taught as Mon)")
    page.get_by_label("The week after").click()
    expect(page.locator("[name=day] option:checked")).to_have_text("Tue 10 Feb")
    assert is_accessible(page) and not errors
    page.close()


def test_ctrl_c_inside_scip_keeps_the_best_so_far(load, tmp_path, monkeypatch, capfd):
    """Both lessons would like the same free place, which only SCIP can settle."""
    meetings = "id,blocks,lecturers,groups\nX,1,L1,G1\nY,1,L2,G2\n"
    week = "X,Mon,08:00,09:00,A\nY,Mon,09:00,10:00,A\n"
    bookings = BOOKINGS + "Fair,2037-01-12,08:00-11:00,A,\n"
    load(week=week, rooms="id\nA\n", meetings=meetings, bookings=bookings)
    monkeypatch.setattr(Solver, "notice", lambda *_: signal.raise_signal(signal.SIGINT))
    given, out = tmp_path / "given" / "week.csv", tmp_path / "out"
    with Signals() as signals:
        words = ["reschedule", tmp_path, "--timetable", given, "--out", out]
        assert execute(list(map(str, words)), signals) == 130
    said = capfd.readouterr()
    assert "Interrupted. 2 lessons changed (not proven least)" in said.out
    assert "SCIP" not in said.err and "Traceback" not in said.err
    assert [row["date"] for row in rows_of(out / "exceptions.csv")] == ["2037-01-12"] * 2


@pytest.mark.parametrize(
    "typed",
    [
        "9 Mar 2027",
        "9. marec 2027",
        "9 de marzo de 2027",
        "9. März 2027",
        "Tue 9 Mar 2027",
        "Tuesday, March 9, 2027",
        "torek, 9. marec 2027",
        "mardi 9 mars 2027",
        "Di., 09.03.2027",
    ],
)
def test_a_booking_takes_a_date_in_words(load, typed):
    problem, _ = load(bookings=f'{BOOKINGS}Fair,"{typed}, 2037-01-12",,A,\n')
    assert problem.bookings[0].dates == (date(2027, 3, 9), date(2037, 1, 12))


def test_a_date_with_another_weekday_is_refused(load):
    with pytest.raises(urnik.InputError, match="not that date's weekday"):
        load(bookings=BOOKINGS + "Fair,Wednesday 9 March 2027,,A,\n")
