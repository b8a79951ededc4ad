"""The sections that were there keep what they had when another is added."""

import pytest
import urnik

from stages.choices.keeping import Keeper
from stages.problem import Choices
from stages.support.budget import Budget
from stages.timetable import Block, Timetable
from tests.helpers import seeds

CONFIG = "calendar: {days: [Mon, Tue], slots_per_day: 3, weeks: 2}\nlike: last/timetable.csv\n"
EARLIER = """meeting,day,start,end,room,course,type,lecturers,groups,weeks
LAB/1,Mon,08:00,09:00,A,Graphics,lab,L1,,odd weeks
LAB/2,Tue,09:00,10:00,B,Graphics,lab,L2,,even weeks
"""
ODD, EVEN = 0b01, 0b10


@pytest.fixture
def load(write, tmp_path):
    def load(id="LAB", sections=3, earlier=EARLIER, weeks="odd|even"):
        (last := tmp_path / "last").mkdir(exist_ok=True)
        (last / "timetable.csv").write_text(earlier, encoding="utf-8")
        (last / "sections.csv").write_text("student,section\nS1,LAB/1\nS2,LAB/2\n", "utf-8")
        config = write(
            CONFIG,
            rooms="id\nA\nB\n",
            lecturers="id\nL1\nL2\n",
            meetings="id,blocks,course,type,lecturers,weeks,sections,limit\n"
            f"{id},1,Graphics,lab,L1|L2,{weeks},{sections},2\n",
            enrolments=f"student,meeting\nS1,{id}\nS2,{id}\n",
        )
        return urnik.load(config)

    return load


def keeps_what_it_had(timetable, id="LAB"):
    first, second, chosen = f"{id}/1", f"{id}/2", timetable.choices
    assert {Block(first, 0, 0, 1, "A"), Block(second, 1, 1, 1, "B")} <= set(timetable)
    assert (chosen.lecturers[first], chosen.lecturers[second]) == (("L1",), ("L2",))
    assert (chosen.weeks[first], chosen.weeks[second]) == (ODD, EVEN)
    return chosen.sections == {"S1": (first,), "S2": (second,)}


@pytest.mark.parametrize("id", ["LAB", "RENAMED"])
def test_a_new_section_inherits_nothing(load, id):
    project = load(id)
    assert keeps_what_it_had(project.like, id) and len(project.like) == 2
    assert f"{id}/3" not in {*project.like.choices.lecturers, *project.like.choices.weeks}
    assert project.problem.meeting[f"{id}/3"].earlier_starts.bit_count() == 2


def test_the_first_section_is_the_heir_of_a_meeting_that_was_whole(load):
    like = load(earlier=EARLIER.partition("LAB/2")[0].replace("LAB/1", "LAB")).like
    assert list(like) == [Block("LAB/1", 0, 0, 1, "A")]
    assert like.choices.lecturers == {"LAB/1": ("L1",)}


@pytest.mark.parametrize(
    ("start", "weeks", "section"), [(0, ODD, "LAB/1"), (2, EVEN, "LAB/1"), (2, ODD, "LAB/3")]
)
def test_an_old_section_gets_back_what_a_new_one_has_taken(load, start, weeks, section):
    project = load()
    found = Timetable(
        (
            Block("LAB/1", 0, start, 1, "B"),
            Block("LAB/2", 1, 1, 1, "B"),
            Block("LAB/3", 0, 0, 1, "A"),
        ),
        Choices(
            {"LAB/1": ("L2",), "LAB/2": ("L2",), "LAB/3": ("L1",)},
            {"LAB/1": weeks, "LAB/2": EVEN, "LAB/3": ODD},
            {"S1": (section,), "S2": ("LAB/2",)},
        ),
    )
    keeper = Keeper(project.problem, project.like, found)
    keeper.take_back_from_newcomers(Budget())
    assert keeps_what_it_had(keeper.timetable) and keeper.verdict.valid


@pytest.mark.slow
@pytest.mark.parametrize("search", [True, False])
@pytest.mark.parametrize("seed", seeds(2))
def test_a_run_leaves_the_old_sections_as_they_were(load, seed, search):
    result = urnik.solve(load(), steps=5000, workers=1, seed=seed, search=search)
    assert keeps_what_it_had(result.timetable)


@pytest.mark.parametrize(
    ("earlier", "today", "is_doubted"),
    [("od weeks", "odd|even", True), ("weeks 3-7", "odd|even", False), ("od weeks", "odd", False)],
)
def test_weeks_that_cannot_be_read_are_a_doubt_where_they_are_chosen(
    load, earlier, today, is_doubted
):
    project = load(earlier=EARLIER.replace("odd weeks", earlier), weeks=today)
    doubts = [(each.rule, each.message.place.rows) for each in project.warnings]
    assert doubts == [("like", (2,))] * is_doubted
