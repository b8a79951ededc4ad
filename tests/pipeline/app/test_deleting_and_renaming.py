"""What names an id goes with it, or follows it."""

import pytest
import urnik

from tests.helpers import CONFIG
from tests.pipeline.app.conftest import Refused, shipped

TERM = "term: {first_day: 2027-02-22, last_day: 2027-06-04, timezone: Europe/Ljubljana}\n"
TABLES = {
    "rooms": "id\nA\nB\n",
    "lecturers": "id,unavailable\nL1,Mon\nL2,\nL3,\n",
    "meetings": "id,blocks,lecturers,sections,sections_with\n"
    "M,1,L1; L2|L3,2,\nN,1,L1,2,M\nO,1,L2,,\nP,1,,,\n",
    "preferences": "lecturer,when,meeting,penalty\nL1;L2,Tue,,1\nL2,,M,1\n",
    "reservations": "when,room,lecturers\nWed,A,L1\nThu,,L1\n",
    "forbidden": "meeting,when,room\nM/1,Fri,\nO,Fri,A\n",
    "rules": "rule,meetings,lecturers,value\nbefore,M;O,,\nno_clash,M;O;P,,\nmax_days,,L1,4\n",
    "enrolments": "student,meeting\nS1,M;O\nS2,M/2\n",
    "exceptions": "meeting,date,cancelled,new_room\nM/1,2027-03-01,yes,\nO,2027-03-01,,A\n",
}


def edit(app, table, cells, others):
    stamp = app("table", table=table)["stamp"]
    return app("table/edit", table=table, stamp=stamp, label="an edit", cells=cells, others=others)


def delete(app, table, *ids, others):
    rows = app.rows(table).items()
    cells = [(number, key, "") for number, row in rows if row["id"] in ids for key in row]
    return edit(app, table, cells, others)


def column(app, table, key):
    return [row.get(key, "") for row in app.rows(table).values()]


def everything(app):
    return {table: app.rows(table) for table in TABLES}


@pytest.fixture
def app(write, app_on):
    return app_on(write(CONFIG + TERM, **TABLES))


@pytest.mark.slow
def test_a_deleted_meeting_takes_its_rows_along_in_one_step(app):
    before = everything(app)
    question = delete(app, "meetings", "M", others="ask")["question"]
    assert "1 row of enrolments would be deleted." in question["lines"]
    assert everything(app) == before
    delete(app, "meetings", "M", others="delete")
    assert app.status["errors"] == 0
    assert column(app, "meetings", "sections_with") == ["", "", ""]
    assert column(app, "preferences", "lecturer") == ["L1;L2"]
    assert column(app, "rules", "meetings") == ["O;P", ""]
    for table in ("forbidden", "enrolments", "exceptions"):
        assert column(app, table, "meeting") == ["O"]
    app("undo")
    assert everything(app) == before


@pytest.mark.slow
def test_no_row_comes_to_mean_more_for_the_name_that_it_has_lost(app):
    question = delete(app, "lecturers", "L1", "L3", others="ask")["question"]
    assert "N would have nothing under “lecturers”." in question["lines"]
    delete(app, "lecturers", "L1", "L3", others="delete")
    assert column(app, "meetings", "lecturers") == ["L2", "", "L2", ""]
    assert column(app, "rules", "rule") == ["before", "no_clash"]
    assert column(app, "reservations", "when") == ["Wed"]
    delete(app, "rooms", "A", others="delete")
    assert app.rows("reservations") == {}
    assert column(app, "forbidden", "meeting") == column(app, "exceptions", "meeting") == ["M/1"]
    assert app.status["errors"] == 0


def test_a_row_that_nothing_names_just_goes(app):
    assert "question" not in delete(app, "rooms", "B", others="ask")
    assert column(app, "rooms", "id") == ["A"]


def test_the_last_lecturers_do_not_go_while_meetings_name_them(app):
    question = delete(app, "lecturers", "L1", "L2", "L3", others="ask")["question"]
    assert [answer for answer, _ in question["answers"]] == ["delete"]
    with pytest.raises(Refused, match="last rows of lecturers"):
        delete(app, "lecturers", "L1", "L2", "L3", others="keep")
    delete(app, "lecturers", "L1", others="keep")
    assert app.status["errors"]
    question = delete(app, "lecturers", "L2", "L3", others="ask")["question"]
    assert "L1 would stay in the meetings and count as always free" in " ".join(question["lines"])


def test_an_id_that_differs_only_in_case_keeps_its_own_meetings(app):
    app.edit("lecturers", (2, "id", "AN"))
    app.edit("lecturers", (5, "id", "an"))
    app.edit("meetings", (5, "lecturers", "an"))
    app.edit("lecturers", (5, "id", "AM"))
    assert column(app, "meetings", "lecturers") == ["AN; L2|L3", "AN", "L2", "AM"]


def test_a_sections_number_is_no_meetings_id(app):
    app.edit("meetings", (5, "id", "1"))
    app.edit("meetings", (5, "id", "Q"))
    assert column(app, "forbidden", "meeting") == ["M/1", "O"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "gone", "renamed"),
    [("meetings", "M", (3, "id", "M")), ("rooms", "A", (3, "id", "A"))],
)
def test_taking_a_deleted_id_merges_no_blocks(write, app_on, table, gone, renamed):
    published = "meeting,day,start,end,room\nM,Mon,08:00,09:00,A\nN,Tue,08:00,09:00,B\n"
    app = app_on(write(rooms="id\nA\nB\n", meetings="id,blocks\nM,1\nN,1\n", published=published))
    app.order("pin", blocks=(before := app.blocks()))
    delete(app, table, gone, others="ask")
    app.edit(table, renamed)
    assert [block[1] for block in app.blocks() if gone in block] == [1]
    app("undo")
    app("undo")
    assert app.blocks() == before


@pytest.mark.slow
def test_a_students_enrolments_and_sections_go_or_follow(write, app_on, tmp_path):
    config = write(
        meetings="id,blocks,sections,limit\nM,1,2,2\n",
        students="id\nS01\nS08\n007\n",
        enrolments="student,meeting\nS01,M\ns08,M\n7,M\n",
    )
    app = app_on(config)
    app.solve()

    def seats():
        return app.download("sections").decode("utf-8-sig").splitlines()[1:]

    def section_of(id):
        return [line.split(",")[1] for line in seats() if line.startswith(f"{id},")]

    before, own = seats(), section_of("S08")
    assert delete(app, "students", "S01", "007", others="ask")["question"]
    delete(app, "students", "S01", "007", others="delete")
    assert len(seats()) == 1
    assert "enrolments" in edit(app, "students", [(3, "id", "S01")], "ask")["question"]["title"]
    edit(app, "students", [(3, "id", "S01")], "keep")
    assert [student.id for student in urnik.load(config).problem.students] == ["S01"]
    assert section_of("S01") == own != []
    assert app("solve")["working"]["valid"]
    app("undo")
    app("undo")
    assert seats() == before


@pytest.mark.slow
def test_deleting_an_elective_of_the_shipped_department_leaves_no_errors(app_on, tmp_path):
    app = app_on(shipped("department-choices", tmp_path / "department"))
    question = delete(app, "meetings", "GFX", "GFX-L", others="ask")["question"]
    assert "25 rows of enrolments would be deleted." in question["lines"]
    delete(app, "meetings", "GFX", "GFX-L", others="delete")
    assert (app.status["errors"], app.status["doubts"]) == (0, 0)


@pytest.fixture
def imported(write, app_on):
    """E is an elective that few of the group take, and N has no size of its own."""
    meetings = "id,blocks,groups,size\nM,1,G,40\nJ,1,G;H,75\nE,1,G,10\nN,1,G,\nO,1,H,35\n"
    groups, rooms = "id,size\nG,40\nH,\n", "id,capacity\nA,80\n"
    return app_on(write(groups=groups, meetings=meetings, rooms=rooms))


@pytest.mark.parametrize(
    "answer, sizes", [("resize", ["", "", "10", "", "35"]), ("keep", ["40", "75", "10", "", "35"])]
)
def test_a_group_that_outgrows_its_meetings_sizes_is_asked_about(imported, answer, sizes):
    question = edit(imported, "groups", [(2, "size", "120")], "ask")["question"]
    assert question["title"] == "Let the size of M and J follow the groups?"
    assert "M has the size 40, and its groups now have 120 students" in question["lines"][0]
    edit(imported, "groups", [(2, "size", "120")], answer)
    assert column(imported, "groups", "size") == ["120", ""]
    assert column(imported, "meetings", "size") == sizes
    imported("undo")
    assert column(imported, "groups", "size") == ["40", ""]
    assert column(imported, "meetings", "size") == ["40", "75", "10", "", "35"]


def test_so_is_a_meeting_that_gains_a_group_but_no_size(imported):
    assert "question" not in edit(imported, "groups", [(3, "size", "35")], "ask")
    a_second_group = [(6, "groups", "H;g")]
    assert "O follow" in edit(imported, "meetings", a_second_group, "ask")["question"]["title"]
    edit(imported, "meetings", a_second_group, "resize")
    assert imported.rows("meetings")[6] == {"id": "O", "blocks": "1", "groups": "H;g"}
    with_a_size = [(2, "groups", "G;H"), (2, "size", "50")]
    assert "question" not in edit(imported, "meetings", with_a_size, "ask")
