"""Staying close to an earlier timetable, and comparing two."""

import json
import random
from dataclasses import replace
from itertools import product

import pytest
import urnik

from stages.problem import Group, Meeting, Preference, Problem, Room
from stages.timetable import Block
from stages.week import Calendar
from tests.helpers import CONFIG, command, faults, seeds

EARLIER = """meeting,day,start,end,room,course,type,groups
M,Tue,10:00,12:00,A,Other,lecture,
OLD,Wed,09:00,10:00,A,Biology,lab,H;G
SAT,Sat,09:00,10:00,A,,,
"""
MEETINGS = (
    "id,blocks,course,type,groups\nM,2,Algebra,,G\nN,1,Biology,lab,G;H\n"
    "NEW,1,Biology,,G;H\nSAT,1,,,\n"
)


def test_a_meeting_is_found_by_id_or_likeness_and_keeps_its_time(write):
    project = urnik.load(write(CONFIG + "like: earlier.csv", meetings=MEETINGS, earlier=EARLIER))
    assert [doubt.rule for doubt in project.warnings] == ["like"]
    result = urnik.solve(project, steps=5000, workers=1)
    times = {block.meeting: (block.day, block.start) for block in result.timetable}
    assert (times["M"], times["N"]) == ((1, 2), (2, 1))
    assert (result.status, result.cost, result.costs["moves"]) == ("optimal", 2, 2)
    assert "there is no timetable 'gone.csv'" in faults(write(CONFIG + "like: gone.csv"))[0]


@pytest.mark.parametrize("search", [True, False])
@pytest.mark.parametrize("seed", seeds(8))
def test_the_least_cost_with_moves_is_that_of_exhaustive_search(seed, search):
    chance = random.Random(seed)
    meetings = tuple(
        Meeting(
            f"M{number}",
            (chance.randint(1, 2),),
            groups=("G",),
            weeks=chance.randrange(3),
            earlier_starts=chance.choice([None, 0, 1, 2, 2, 8, 17]),
        )
        for number in range(3)
    )
    wishes = (Preference("group", "G", chance.randrange(64), chance.randint(1, 3)),)
    problem = Problem(
        Calendar(("Mon", "Tue"), 3, weeks=2), (Room("A"),), meetings, (), (Group("G"),), wishes
    )
    problem = replace(problem, weights=replace(problem.weights, moves=chance.choice([1, 2, 7])))
    places = [
        [
            Block(m.id, day, start, m.blocks[0], "A")
            for day in (0, 1)
            for start in range(4 - m.blocks[0])
        ]
        for m in meetings
    ]
    verdicts = (urnik.check(problem, timetable) for timetable in product(*places))
    least = min((verdict.cost for verdict in verdicts if verdict.valid), default=None)
    result = urnik.solve(problem, steps=5000, workers=1, search=search)
    assert (result.cost, result.bound) == (least, least)


def test_compare_tells_costs_blocks_and_people(write, tmp_path, capsys, browser):
    config = write(
        meetings="id,blocks,course,lecturers,groups\nM,1,<i>Algebra,L,G\nN,1,,,G\n",
        preferences="lecturer,when,penalty\nL,Tue,4\n",
    )
    (tmp_path / "two").mkdir()
    files = [tmp_path / "two" / name for name in ("a.csv", "b.csv")]
    for path, day in zip(files, ("Mon", "Tue"), strict=True):
        path.write_text(f"meeting,day,start,end,room\nM,{day},08:00,09:00,A\nN,Mon,11:00,12:00,A\n")
    assert command("compare", config, *files, "--out", tmp_path / "out", "--json") == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["first"]["costs"]["gaps"], found["second"]["cost"]) == (2, 4)
    assert [(row["meeting"], row["to_day"]) for row in found["changes"]] == [("M", "Tue")]
    assert [[each["id"] for each in found[fate]] for fate in ("better", "worse")] == [["G"], ["L"]]
    assert command("compare", config, *files, "--out", tmp_path / "out") == 0
    assert "cost falls for G (2 -> 0)" in capsys.readouterr().out
    with browser.new_context() as context:
        page = context.new_page()
        page.goto((tmp_path / "out" / "compare.html").as_uri())
        assert "<i>Algebra" in page.inner_text("main")
