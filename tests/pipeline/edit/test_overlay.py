"""A new study plan, laid over last year's project."""

import pytest
import urnik

from pipeline.write.uncut import uncut
from tests.helpers import command
from tests.pipeline.read.test_study_plans import PLAN

LAST_YEAR = """Course,Type,Lecturer,Group,Day,Time,Room
Algebra I,P,Dr. Ada North,MA1a;MA1b,Mon,8:00-11:00,A
Algebra I,V,Ben East,MA1a,Tue,8:00-9:30,B
Algebra I,V,Ben East,MA1b,Tue,9:30-11:00,B
Logic,P,Dr. Ada North,MA1a;MA1b;CS1,Wed,8:00-9:30,A
Geometry,P,Cy South,MA1a;MA1b,Thu,8:00-9:30,A
Latin,P,Di West,MA1a;MA1b,Fri,8:00-9:30,A
Networks,P,Cy South,CS1,Fri,8:00-9:30,B
Compilers,P,Cy South,CS1,Fri,9:30-11:00,B
"""
HEADER = "Programme,Year,Course,Lecturer,Assistant,L,T,Students\n"
NEW = HEADER + (
    "Maths,1,Algebra 1,Ada North,B. East,4,2,\n"
    "Maths,1,Logic,Ada North,,2,0,\n"
    "Maths,1,Geometry,Di West,,4,0,\n"
    "Maths,1,Statistics,Ed Middle,Ben East,2,2,\n"
)


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old.csv").write_text(LAST_YEAR, "utf-8")
    urnik.import_file(tmp_path / "old.csv", tmp_path / "old", csv=True)
    return tmp_path / "old"


@pytest.fixture
def lay(tmp_path):
    def lay(text, project, answers=None, same=None):
        (tmp_path / "plan.csv").write_text(text, "utf-8")
        plan = urnik.read_file(tmp_path / "plan.csv", answers)
        laid = urnik.lay_over(plan, urnik.load(project), tmp_path / "new", same)
        return laid, uncut(urnik.load(tmp_path / "new").problem)

    return lay


def texts(laid):
    return [(each.kind, each.text) for each in laid.changes]


def test_a_plan_is_laid_over_an_imported_timetable(old, lay):
    before = urnik.load(old).problem
    laid, (after, _, _) = lay(NEW, old)
    assert texts(laid) == [
        ("new", "Statistics, P (M9): 2 hours a week for MA1a and MA1b by Ed Middle, in 1 section"),
        ("new", "Statistics, V (M10): 2 hours a week for MA1a and MA1b by Ben East, in 1 section"),
        ("gone", "Latin, P (M6) for MA1a and MA1b"),
        ("changed", "Geometry, P (M5): hours a week 2 → 4"),
        ("changed", "Geometry, P (M5): lecturers Cy South → Di West"),
    ]
    for id in ("M1", "M2", "M3", "M4", "M7", "M8"):
        assert after.meeting[id] == before.meeting[id]
    assert after.rooms == before.rooms and "M6" not in after.meeting
    assert (after.meeting["M5"].blocks, after.meeting["M9"].blocks) == ((1, 1), (1,))
    assert after.meeting["M10"].features == {"for v"}
    assert "group 'Maths 1' is taken for 'MA1a' and 'MA1b'" in "".join(
        each.text for each in laid.warnings
    )
    assert "does not speak of CS1" in str(laid.notes[0])


def test_a_course_that_another_programme_shares_stays_for_it(old, lay):
    _, (after, _, _) = lay(NEW.replace("Maths,1,Logic,Ada North,,2,0,\n", ""), old)
    assert after.meeting["M4"].groups == ("CS1",)


def test_without_assistants_a_plan_leaves_last_years(old, lay):
    _, (after, _, _) = lay(NEW.replace("B. East", ""), old)
    assert after.meeting["M2"].lecturers == ("Ben East",)


def test_sections_follow_the_students(old, lay):
    text = NEW.replace(",\n", ",90\n")
    _, (after, sections, _) = lay(text, old, {"tutorial-size": "30"})
    assert sections == {"M2": 3, "M10": 3} and "M3" not in after.meeting
    assert [after.group[id].size for id in after.meeting["M2"].groups] == [45, 45]


def test_the_user_can_say_which_names_are_the_same(old, lay):
    _, (after, _, _) = lay(NEW, old, same={"Statistics": "Latin"})
    assert after.meeting["M6"].lecturers == ("Ed Middle",)


def test_rows_that_name_what_is_gone_go_with_it(write, lay):
    config = write(
        meetings="id,course,blocks,groups\nA,Art,2,G1\nB,Law,2,G1\nC,Music,1,G1\n",
        fixed="meeting,day,start,end\nA,Mon,08:00,10:00\nB,Tue,08:00,10:00\nC,Mon,10:00,11:00\n",
        rules="rule,meetings\nbefore,A;B\n",
    )
    laid, (after, _, _) = lay("Course,Group,L,T\nArt,G1,3,0\nMusic,G1,1,0\n", config)
    assert [row.meeting for row in after.fixed] == ["C"] and not after.rule_rows
    assert "1 row of rules would be deleted." in map(str, laid.notes)


def test_the_type_with_the_most_groups_is_the_lecture(write, lay):
    rows = "A,Art,V,1,G1\nB,Art,V,1,G2\nC,Art,P,2,G1;G2\n"
    config = write(meetings="id,course,type,blocks,groups\n" + rows)
    assert lay("Course,Group,L,T\nArt,G1;G2,2,1\n", config)[0].changes == []


def test_a_type_that_plans_do_not_have_stays(write, lay):
    config = write(meetings="id,course,type,blocks,groups\nA,Art,,2,G1\nB,Art,clinic,1,G1\n")
    laid, (after, _, _) = lay("Course,Group,L,T\nArt,G1,2,0\n", config)
    assert [each.is_ticked for each in laid.changes] == [False] and "B" in after.meeting


def test_nothing_is_written_if_the_tables_would_have_an_error(write, lay, tmp_path):
    config = write(
        meetings="id,course,type,blocks,groups,sections\nA,Art,,2,G1,\nB,Art,lab,1,G1,3\n",
        groups="id,size\nG1,60\n",
        forbidden="meeting,when\nB/3,Mon\n",
    )
    with pytest.raises(urnik.InputError, match="forbidden, row 2"):
        lay("Course,Group,L,Lab,Students\nArt,G1,2,1,60\n", config, {"lab-size": "30"})
    assert not (tmp_path / "new").exists()


def test_a_plan_changes_nothing_in_its_own_project(tmp_path, lay):
    (tmp_path / "first.csv").write_text(PLAN, "utf-8")
    urnik.import_file(tmp_path / "first.csv", tmp_path / "old")
    assert lay(PLAN, tmp_path / "old")[0].changes == []


def test_the_command_shows_the_lists_and_takes_no_timetable(old, tmp_path, capsys):
    (tmp_path / "plan.csv").write_text(NEW, "utf-8")
    assert command("import", tmp_path / "plan.csv", tmp_path / "new", "--over", old) == 0
    assert "Gone:\n  Latin, P (M6)" in capsys.readouterr().out
    assert command("import", tmp_path / "old.csv", tmp_path / "no", "--over", old) == 2
    assert "no study plan" in capsys.readouterr().err
