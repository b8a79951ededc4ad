import urnik

from stages.domains import Domains
from stages.problem import Calendar, Lecturer, Meeting, Problem, Room, RuleRow
from stages.search.weekly import WeeklySearch
from stages.support.budget import Budget
from stages.support.listener import Listener


class Heard(Listener):
    def __init__(self):
        self.timetables = []

    def found(self, stage, timetable):
        self.timetables.append(timetable)


def six_meetings(*rows):
    meetings = tuple(Meeting(f"M{number}", (1,), lecturers=("L",)) for number in range(6))
    rooms = tuple(Room(f"R{number}") for number in range(4))
    return Problem(
        Calendar(("Mon", "Tue", "Wed"), 4), rooms, meetings, (Lecturer("L"),), rule_rows=rows
    )


def test_a_fresh_start_keeps_the_soft_rows_where_all_can_be_kept():
    problem = six_meetings(
        RuleRow("same_room", ("M0", "M1", "M2")),
        RuleRow("same_room", ("M2", "M3", "M4"), penalty=1),
        RuleRow("max_days", lecturers=("L",), value=2, penalty=1),
    )
    WeeklySearch(Domains(problem), 0).placer.start_afresh(heard := Heard(), Budget())
    verdict = urnik.check(problem, heard.timetables[-1])
    assert verdict.valid
    assert verdict.costs["rules"] == 0


def test_a_fresh_start_out_of_time_offers_nothing_that_breaks_a_hard_row():
    problem = six_meetings(
        RuleRow("same_day", ("M0", "M1")), RuleRow("min_days_apart", ("M0", "M1"), penalty=1)
    )
    WeeklySearch(Domains(problem), 0).placer.start_afresh(heard := Heard(), Budget.of(0))
    assert all(urnik.check(problem, timetable).valid for timetable in heard.timetables)
    assert heard.timetables
