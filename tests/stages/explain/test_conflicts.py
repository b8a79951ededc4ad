"""Diagnosis, minimal conflicts and the best partial timetable."""

from functools import reduce

import pytest
import urnik

from stages.explain.parts import under_only
from stages.problem import Fixed, Forbidden, Group, Lecturer, Meeting, Problem, Room, Weights
from stages.week import Calendar, span
from tests import contradictions
from tests.helpers import WEEK, edited
from tests.tiny import feasible, random_problem, timetables


def only(problem, meetings, kept):
    return under_only(problem.with_meetings(meetings).without_costs(), kept)


@pytest.mark.parametrize("seed", range(150))
def test_conflicts_are_minimal_and_partials_are_best(seed):
    problem = random_problem(seed, rooms=2, open_days=1 + (seed % 3 == 0), strict=0.8 + seed % 2)
    if feasible(problem):
        assert not any(finding.fatal for finding in urnik.diagnose(problem))
        return
    result = urnik.solve(problem, search=bool(seed % 4))
    assert result.status == "infeasible" and result.conflicts
    for conflict in result.conflicts:
        meetings, needed = set(conflict.meetings), set(conflict.requirements)
        assert conflict.minimal and not feasible(only(problem, meetings, needed))
        assert all(feasible(only(problem, meetings - {id}, needed)) for id in meetings)
        assert all(feasible(only(problem, meetings, needed - {each})) for each in needed)
    best = min(
        (problem.block_count - len(blocks), cost)
        for blocks, cost in timetables(problem, partial=True)
    )
    verdict = urnik.check(problem, result.partial)
    assert verdict.valid_as_partial and (len(result.unplaced), verdict.cost) == best


def findings(**tables):
    problem = Problem(
        WEEK, **{"rooms": (Room("A", 30), Room("Lab", 10, features=frozenset(["pc"])))} | tables
    )
    return [(finding.rule, finding.fatal, finding.text) for finding in urnik.diagnose(problem)]


def test_diagnosis_gives_all_findings_at_once():
    week = span(0, WEEK.slots)
    found = findings(
        meetings=(
            Meeting("big", (1,), size=20, features=frozenset(["pc"])),
            Meeting("never", (2,), lecturers=("away",)),
            Meeting("daily", (1,) * 6),
            Meeting("long", (4, 4), groups=("G",), same_day=True),
            Meeting("one", (2,), rooms=("A",)),
            Meeting("two", (2,), rooms=("A",)),
        ),
        lecturers=(Lecturer("away", unavailable=week & ~1),),
        groups=(Group("G", unavailable=week & ~span(0, 7)),),
        fixed=(Fixed("one", 0, 0, 2, "A"), Fixed("two", 0, 1, 2, "A")),
    )
    text = "\n".join(text for _, fatal, text in found if fatal)
    assert (
        "no room fits big: needing 20 seats rules out Lab; pc rules out A; the nearest miss is"
        in text
    )
    assert (
        "never has no possible start for 2 slots:"
        " lecturer away is available only on Mon 08:00-09:00" in text
    )
    assert "daily has 6 blocks, one a day at most" in text
    assert "group G must give long 8 slots, but can give only 7" in text
    assert "among the fixed blocks, room A has both one" in text


def test_a_tight_lab_is_a_warning():
    meetings = tuple(Meeting(f"M{n}", (2,), features=frozenset(["pc"])) for n in range(19))
    assert findings(meetings=meetings) == [
        ("no_overlap", False, "room Lab is booked to 95%: 38 of 40 usable slots")
    ]


def test_rooms_are_counted_by_what_is_open_to_each_meeting():
    meetings = tuple(Meeting(f"M{n}", (2,)) for n in range(21))
    rooms, week = (Room("A"), Room("B")), span(0, WEEK.slots)
    bans = tuple(Forbidden(each.id, week, ("B",)) for each in meetings)
    [(_, fatal, text)] = findings(rooms=rooms, meetings=meetings, forbidden=bans)
    assert fatal and text.endswith("42 slots, but can give only 40")
    assert not findings(rooms=rooms, meetings=meetings, forbidden=bans[1:])


def test_a_ban_on_the_parts_of_a_joined_room_is_no_contradiction():
    rooms = Room("A"), Room("B"), Room("AB", made_of=("A", "B"))
    ban = Forbidden("M", span(0, WEEK.slots), ("A", "B"))
    assert not findings(rooms=rooms, meetings=(Meeting("M", (2,)),), forbidden=(ban,))


@pytest.mark.slow
@pytest.mark.parametrize(
    "hidden",
    [*([each] for each in contradictions.ALL), contradictions.ALL[1:]],
    ids=lambda h: "+".join(f.__name__ for f in h),
)
def test_contradictions_hidden_in_a_faculty(faculty, hidden):
    problem = reduce(lambda problem, hide: hide(problem), hidden, faculty)
    result = urnik.solve(problem, steps=20_000)
    assert result.status == "infeasible" and len(result.conflicts) == len(result.unplaced) == len(
        hidden
    )
    assert {
        id for conflict in result.conflicts for id in conflict.meetings
    } == problem.meeting.keys() - faculty.meeting.keys()
    assert urnik.check(problem, result.partial).valid_as_partial
    assert all("see conflict" in block.reason for block in result.unplaced)


@pytest.mark.slow
def test_repair_goes_on_from_a_partial_timetable_once_the_data_is_mended(department):
    broken = contradictions.too_many_students(department)
    partial = urnik.solve(broken, steps=20_000).partial
    result = urnik.repair(edited(broken, "meetings", "XS-0", size=50), partial)
    assert result.timetable and result.moved == 0
    assert [(change.what, change.meeting) for change in result.changes] == [("added", "XS-0")]


def mycielski(order):
    """A graph with no triangle that still needs `order` colours, which no counting shows."""
    size, edges = 2, [(0, 1)]
    for _ in range(order - 2):
        edges += [(a + size, b) for x, y in edges for a, b in ((x, y), (y, x))] + [
            (n + size, 2 * size) for n in range(size)
        ]
        size = 2 * size + 1
    return size, edges


@pytest.mark.slow
def test_with_no_proof_either_way_the_status_is_unknown():
    size, edges = mycielski(7)
    groups = tuple(Group(f"G{a}-{b}") for a, b in edges)
    meetings = tuple(
        Meeting(f"M{n}", (1,), groups=tuple(f"G{a}-{b}" for a, b in edges if n in (a, b)))
        for n in range(size)
    )
    rooms = tuple(Room(f"R{n}") for n in range(size))
    problem = Problem(Calendar(("Mon",), 6), rooms, meetings, groups=groups, weights=Weights.only())
    result = urnik.solve(problem, steps=2000, workers=1)
    assert (result.status, result.conflicts) == ("unknown", [])
    assert result.partial and urnik.check(problem, result.partial).valid_as_partial
    assert result.unplaced and result.hardest["meetings"] and result.hardest["groups"]
