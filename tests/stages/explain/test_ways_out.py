"""Every way out ends its conflict, and a minimal conflict has no line that is not needed."""

from dataclasses import replace

import pytest
import urnik

from stages.explain.conflicts import FEW_BLOCKS
from stages.explain.edits import edited, without_meetings
from stages.explain.parts import under_only
from tests.helpers import seeds
from tests.terms import ruled_problem
from tests.tiny import feasible


def infeasible_problem(seed):
    """The seeds go round the rules.

    Each gives the first of its problems that has no timetable, but for its rules.
    """
    for attempt in range(12):
        problem = ruled_problem(
            2 * seed + 1 + 98_000 * attempt, more=2, blocks=3, open_days=1 + attempt % 2
        )
        problem = replace(
            problem,
            rule_rows=tuple(replace(row, penalty=None) for row in problem.rule_rows),
            enrolments=(),
        )
        if not feasible(problem) and (attempt > 6 or feasible(replace(problem, rule_rows=()))):
            return problem
    return replace(
        problem,
        rooms=tuple(
            replace(room, unavailable=2**problem.calendar.slots - 1) for room in problem.rooms
        ),
        meetings=tuple(replace(m, no_room=False, room_optional=False) for m in problem.meetings),
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(100))
def test_each_way_out_ends_its_conflict(seed):
    problem = infeasible_problem(seed)
    result = urnik.solve(problem, search=False)
    assert result.status == "infeasible"
    for conflict in result.conflicts:
        others = {
            id for other in result.conflicts if other is not conflict for id in other.meetings
        }
        assert conflict.minimal and conflict.ways_out
        for way in conflict.ways_out:
            after = edited(problem, way.edits)
            assert feasible(after.with_meetings(after.meeting.keys() - others)), way.message
            assert any(str(way.message) in line.way_out for line in conflict.statements)

        blamed = {line.ids[0] for line in conflict.statements if line.rule == "complete"}
        for id in blamed:
            part = without_meetings(
                problem, {id, *(set(conflict.meetings) - blamed)}
            ).with_meetings(blamed - {id})
            assert feasible(under_only(part, conflict.requirements))


def conflict_in(write, days="Mon, Tue", **tables):
    project = urnik.load(write(f"calendar: {{days: [{days}], slots_per_day: 4}}", **tables))
    [conflict] = urnik.solve(project, search=False).conflicts
    ways = [str(way.message) for way in conflict.ways_out]
    return [line.text for line in conflict.statements], ways


def test_more_teaching_is_advised_where_less_would_not_help(write):
    tables = {
        "meetings": "id,blocks,lecturers\nM1,1,L1\nM2,1,L1\n",
        "rules": "rule,lecturers,value\nmin_slots,L1,3\n",
    }
    lines, ways = conflict_in(write, **tables)
    assert ways == [
        "give rules.csv, row 2 a penalty, which makes it soft",
        "allow this once: as an exception, lecturer L1 must have at least 2 slots on a taught day",
        "lengthen M1 to 2 slots",
    ]
    assert lines[-1] == "lecturer L1 has no more teaching than M1 and M2, 2 slots in all"


def test_a_meeting_that_a_rule_merely_names_is_not_blamed(write):
    lines, ways = conflict_in(
        write,
        meetings="id,blocks,lecturers\nM0,1+1,L1\nM1,2,L2\n",
        rules="rule,meetings\ngrouped,M1;M0\n",
    )
    assert not any(line.startswith("M1 needs") for line in lines) and "drop M1" not in ways
    assert "mark M0 as same_day" in ways


def test_a_line_whose_way_out_would_meet_an_overlap_is_not_listed(write):
    lines, ways = conflict_in(
        write,
        meetings="id,blocks,groups\nM0,1+1,G\nM1,1,\n",
        rules="rule,meetings\ntogether,M1;M0\n",
    )
    assert "one block a day" not in str(lines) and "same_day" not in str(ways)


def test_less_availability_is_advised_for_a_gap(write):
    lines, ways = conflict_in(
        write,
        days="Mon",
        meetings="id,blocks,lecturers\nM1,1,L1\nM2,1,L1\n",
        fixed="meeting,day,start,end\nM1,Mon,08:00,09:00\nM2,Mon,10:00,11:00\n",
        rules="rule,lecturers,value\nmax_daily_gaps,L1,0\n",
    )
    assert (
        "make lecturer L1 unavailable on Mon 09:00-10:00" in ways and "not unavailable" in lines[-1]
    )


def test_a_conflict_over_choices_has_the_milder_ways_out_too(write):
    lines, ways = conflict_in(
        write, days="Mon", meetings="id,blocks,lecturers,groups\nM1,3,A|B,G\nM2,2,A|B,G\n"
    )
    assert "M1 needs a block of 3 slots, with one of A or B" in lines
    assert ways == ["shorten M1 to 2 slots", "drop M1", "shorten M2 to 1 slot", "drop M2"]


def test_counting_finds_that_a_persons_rules_leave_too_few_slots(write):
    meetings = "id,blocks,lecturers\n" + "".join(f"M{n},1,L1\n" for n in range(7))
    rules = "rule,lecturers,value,when\nmax_days,L1,2,\nmax_span,*,3,\nmax_slots,L1,1,08:00-10:00\n"
    [finding] = urnik.diagnose(urnik.load(write(meetings=meetings, rules=rules)))
    assert finding.fatal and "7 slots, but can give only 6, where lecturer L1 may" in finding.text
    assert [each.rule for each in finding.rests_on] == ["max_days", "max_span", "availability"]
    waivers = "rule,id,value,reason\nmax_span,L1,4,agreed\n"
    assert urnik.diagnose(urnik.load(write(meetings=meetings, rules=rules, waivers=waivers))) == []


@pytest.mark.slow
def test_a_way_out_of_a_persons_rule_must_do_for_their_whole_week(write):
    own = "".join(f"M{n},2,L1,\n" for n in range(6))
    others = "".join(f"N{n},1,,yes\n" for n in range(FEW_BLOCKS))
    meetings = "id,blocks,lecturers,no_room\n" + own + others
    config = "calendar: {days: [Mon, Tue, Wed], slots_per_day: 5}"
    path = write(config, meetings=meetings, rules="rule,lecturers,value\nmax_days,L1,1\n")
    conflict = urnik.solve(urnik.load(path), search=False, steps=20_000).conflicts[0]
    assert [str(way.message) for way in conflict.ways_out] == [
        "give rules.csv, row 2 a penalty, which makes it soft",
        "allow this once: as an exception, lecturer L1 may come in on at most 3 days",
    ]


def test_no_waiver_is_offered_that_would_lift_both_sides(write):
    others = [f"N{number}" for number in range(9)]
    lines, ways = conflict_in(
        write,
        days="Mon, Tue, Wed",
        rooms="id\nA\nB\n",
        meetings="id,blocks\nM,1\n" + "".join(f"{id},1\n" for id in others),
        rules=f"rule,meetings,rooms\nin_rooms,M;{';'.join(others)},A\nin_rooms,M,B\n",
    )
    assert "M must be in A (rules.csv, row 2)" in lines
    assert "take M out of rules.csv, row 2" in ways and "allow this once" not in str(ways)
