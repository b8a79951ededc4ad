"""An earlier timetable's lecturers, weeks and sections stay, unless a change gains."""

import json

import pytest
import urnik

from stages.choices.keeping import Keeper
from stages.problem import Choices
from stages.support.budget import Budget
from stages.timetable import Block, Timetable
from tests.helpers import command, seeds

CONFIG = "calendar: {days: [Mon, Tue], slots_per_day: 3, weeks: 2}\n"
TABLES = {
    "rooms": "id\nA\nB\n",
    "lecturers": "id\nL1\nL2\nL3\n",
    "meetings": (
        "id,blocks,course,type,lecturers,weeks,sections,limit\n"
        "M,1,Algebra,tutorial,L1|L2|L3,odd|even,,\n"
        "N,1,Biology,tutorial,L1|L2|L3,odd|even,,\n"
        "LAB,1,Chemistry,lab,L1|L2|L3,,2,2\n"
        "NEW,1,Drawing,lab,L1|L2,odd|even,,\n"
    ),
    "enrolments": "student,meeting\nS1,LAB\nS2,LAB\nS3,LAB\nS4,LAB\n",
}
EARLIER = """meeting,day,start,end,room,course,type,lecturers,groups,weeks
M,Mon,08:00,09:00,B,Algebra,tutorial,L3,,even weeks
OLD,Mon,09:00,10:00,B,Biology,tutorial,L2,,even weeks
LAB/1,Tue,08:00,09:00,B,Chemistry,lab,L2,,
LAB/2,Tue,09:00,10:00,B,Chemistry,lab,L3,,
GONE,Tue,10:00,11:00,A,Economics,seminar,L1,,
"""
SECTIONS = "student,section\nS1,LAB/2\nS2,LAB/1\nS3,LAB/2\nLEFT,LAB/1\n"
EVEN = 0b10


@pytest.fixture
def following(write, tmp_path):
    (last := tmp_path / "last").mkdir()
    (last / "timetable.csv").write_text(EARLIER, encoding="utf-8")
    (last / "sections.csv").write_text(SECTIONS, encoding="utf-8")
    return lambda **tables: write(CONFIG + "like: last/timetable.csv", **TABLES | tables)


@pytest.mark.slow
@pytest.mark.parametrize("search", [True, False])
@pytest.mark.parametrize("seed", seeds(2))
def test_only_the_choice_that_gains_is_changed(following, seed, search):
    project = urnik.load(following(preferences="lecturer,meeting,penalty\nL3,M,1\n"))
    assert not project.warnings
    result = urnik.solve(project, steps=5000, workers=1, seed=seed, search=search)
    assert (result.status, result.cost) == ("optimal", 0)
    chosen = result.timetable.choices
    assert chosen.lecturers["M"] != ("L3",)
    assert [chosen.lecturers[id] for id in ("N", "LAB/1", "LAB/2")] == [("L2",), ("L2",), ("L3",)]
    assert (chosen.weeks["M"], chosen.weeks["N"]) == (EVEN, EVEN)
    sections = [chosen.sections[id] for id in ("S1", "S2", "S3", "S4")]
    assert sections == [("LAB/2",), ("LAB/1",), ("LAB/2",), ("LAB/1",)]
    assert urnik.check(project, result.timetable).cost == 0


@pytest.mark.parametrize("way", [Keeper.put_back_most, Keeper.put_back_each])
def test_a_swap_is_put_back_whole_and_a_gain_is_not(write, way):
    meetings = "id,blocks,lecturers\nM,1,L1|L2\nN,1,L1|L2\nO,1,L3|L4\n"
    config = write(
        CONFIG,
        rooms=TABLES["rooms"],
        lecturers="id\nL1\nL2\nL3\nL4\n",
        meetings=meetings,
        preferences="lecturer,meeting,penalty\nL3,O,1\n",
    )
    blocks = (Block("M", 0, 0, 1, "A"), Block("N", 0, 0, 1, "B"), Block("O", 1, 0, 1, "A"))
    earlier = Timetable(blocks, Choices({"M": ("L1",), "N": ("L2",), "O": ("L3",)}))
    found = Timetable(blocks, Choices({"M": ("L2",), "N": ("L1",), "O": ("L4",)}))
    keeper = Keeper(urnik.load(config).problem, earlier, found)
    way(keeper, Budget())
    assert keeper.timetable.choices.lecturers == {"M": ("L1",), "N": ("L2",), "O": ("L4",)}


def test_ids_that_have_lost_their_zeros_or_capitals_are_still_followed(write):
    earlier = "meeting,day,start,end,room\n7,Tue,09:00,10:00,a\n"
    config = write(CONFIG + "like: earlier.csv", meetings="id,blocks\n007,1\n", earlier=earlier)
    assert list(urnik.load(config).like) == [Block("007", 1, 1, 1, "A")]


def test_compare_tells_choices_students_and_dropped_meetings(following, tmp_path, capsys):
    config, first = following(), tmp_path / "last" / "timetable.csv"
    (new := tmp_path / "new").mkdir()
    changed = EARLIER.replace("L3,,even", "L1,,odd").partition("GONE")[0]
    (new / "timetable.csv").write_text(changed, encoding="utf-8")
    (new / "sections.csv").write_text(SECTIONS.replace("S1,LAB/2", "S1,LAB/1"), encoding="utf-8")
    out = tmp_path / "out"
    assert command("compare", config, first, new / "timetable.csv", "--out", out, "--json") == 0
    printed = capsys.readouterr().out
    found = json.loads(printed)
    gone, rechosen = found["changes"]
    assert [gone[key] for key in ("change", "course", "type")] == [
        "dropped",
        "Economics",
        "seminar",
    ]
    details = [
        rechosen[f"{side}_{key}"] for key in ("lecturers", "weeks") for side in ("from", "to")
    ]
    assert details == ["L3", "L1", "even weeks", "odd weeks"]
    assert found["students_changed"] == 1
    assert '"S1"' not in printed + (out / "compare.html").read_text(encoding="utf-8")
