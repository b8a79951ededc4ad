"""One history for all that changes a project, and reads that change nothing."""

import pytest

from tests.helpers import CONFIG, TERM, command
from tests.pipeline.app.conftest import Refused
from tests.pipeline.app.test_wishes import reply
from tests.pipeline.term.office import files_in

TABLES = {
    "rooms": "id,capacity\nA,30\nB,30\n",
    "lecturers": "id,name\nL1,Algebra Lecturer\nL2,Biology Lecturer\n",
    "meetings": "id,blocks,course,lecturers,groups\nM1,2,Algebra,L1,G\nM2,1,Biology,L2,G\n",
    "published": "meeting,day,start,end,room\nM1,Mon,08:00,10:00,A\nM2,Tue,08:00,09:00,A\n",
}
ALGEBRA, BIOLOGY = ["M1", 0, 0, 2, "A"], ["M2", 1, 0, 1, "A"]
SLOVENE = ["Pon", "Tor", "Sre", "Čet", "Pet"]


@pytest.fixture
def app(write, app_on):
    return app_on(write(**TABLES))


def state_of(app):
    tables = [app.rows(table) for table in ("rooms", "lecturers", "meetings", "bookings")]
    answered = [each["answered"] for each in app("wishes")["lecturers"]]
    return tables, answered, app("settings")["text"], app.blocks(), app.pins()


@pytest.mark.slow
@pytest.mark.usefixtures("before_the_term")
def test_every_kind_of_change_is_undone_and_redone_in_its_order(write, app_on):
    app = app_on(config := write(CONFIG + TERM, **TABLES))
    changes = {
        "Algebra to Wed 08:00-10:00 in A": lambda: app.order("move", block=ALGEBRA, day=2, start=0),
        "an edit": lambda: app.edit("rooms", (2, "id", "Hall")),
        "Pinned Biology": lambda: app.order("pin", blocks=app.blocks()[1:]),
        "changing “Gaps”": lambda: app.configure(weights__gaps="7"),
        "taking in the wishes of 1 lecturer": lambda: app(
            "wishes/take", post={"text": reply("L1", "Wed")}
        ),
        "the solver's result, “Repaired”": lambda: app.solve("repair"),
        "booking room B": lambda: app("term/book", name="Fair", room="B", date="2027-04-12"),
        "bringing back version 1, “Adjusted by hand”": lambda: app("versions/restore", number=1),
    }
    states = [state_of(app)]
    for label, change in changes.items():
        change()
        states.append(state_of(app))
        assert app.status["undo"] == label and states[-1] != states[-2]
    for state in reversed(states[:-1]):
        app_on(config)("undo")
        assert state_of(app) == state
    assert not app.status["undo"]
    for state in states[1:]:
        app("redo")
        assert state_of(app) == state


@pytest.mark.usefixtures("before_the_term")
@pytest.mark.parametrize("by_a_command", [False, True])
def test_looking_writes_nothing(write, app_on, tmp_path, by_a_command):
    app = app_on(config := write(CONFIG + TERM, **TABLES))
    if by_a_command:
        app.order("lift", block=BIOLOGY)
        assert command("run", config, "--out", tmp_path / "out", "--no-search") == 0
    before = files_in(tmp_path)
    for screen in (
        "status",
        "settings",
        "wishes",
        "solve",
        "adjust",
        "versions",
        "publish",
        "term",
    ):
        app(screen)
    app.order("starts", block=app.blocks()[0])
    assert files_in(tmp_path) == before and len(app.blocks()) == 2
    if by_a_command:
        app("undo")
        assert app.blocks() == [ALGEBRA]


def test_a_table_that_another_program_has_changed_costs_only_its_own_steps(app, tmp_path):
    app.edit("rooms", (2, "capacity", "31"))
    app.order("lift", block=BIOLOGY)
    app.edit("rooms", (2, "capacity", "32"))
    (tmp_path / "rooms.csv").write_text(theirs := "id,capacity\nA,99\n")
    with pytest.raises(Refused, match="cannot be undone"):
        app("undo")
    app("undo")
    assert app.blocks() == [ALGEBRA, BIOLOGY] and not app.status["undo"]
    assert (tmp_path / "rooms.csv").read_text() == theirs


def test_an_edit_that_has_made_an_error_is_undone(app):
    app.edit("rooms", (2, "capacity", "many"))
    assert app.status["errors"] == 1
    app("undo")
    assert not app.status["errors"] and app.blocks() == [ALGEBRA, BIOLOGY]


def test_a_tab_that_is_behind_names_and_undoes_nothing(app):
    app("versions/keep", seen=app("versions")["working"]["stamp"], name="First")
    app.order("move", block=BIOLOGY, day=2, start=0)
    seen = app("versions")["working"]["stamp"]
    app("versions/restore", number=1)
    for route, values in (("versions/keep", {"name": "Mine"}), ("undo", {})):
        with pytest.raises(Refused, match="changed elsewhere") as refusal:
            app(route, seen=seen, **values)
        assert refusal.value.status == 409
    assert [each["name"] for each in app("versions")["versions"]] == ["Adjusted by hand", "First"]


def test_a_version_keeps_its_pins(app):
    app.order("save")
    app.order("move", block=BIOLOGY, day=2, start=0)
    app.order("save")
    app.order("pin", blocks=(pins := app.blocks()[1:]))
    app("versions/restore", number=1)
    assert not app.pins()
    app("versions/restore", number=2)
    assert app.pins() == pins and len(app("versions")["versions"]) == 2


@pytest.mark.slow
def test_a_timetable_that_loses_a_meeting_was_not_adjusted_by_hand(app):
    app.solve()
    names = [each["name"] for each in app("versions")["versions"]]
    app.edit("meetings", *[(3, key, "") for key in app.rows("meetings")[3]])
    app.solve()
    assert [each["name"] for each in app("versions")["versions"]] == ["Solved", *names]


@pytest.mark.slow
def test_the_timetable_and_its_versions_follow_renamed_days(app, tmp_path):
    app.order("pin", blocks=[ALGEBRA])
    app("publish/now")
    for days in (SLOVENE, ["I", "II", "III", "IV", "V"]):
        assert not app.configure(calendar__days=days)
        assert (app.blocks(), app.pins()) == ([ALGEBRA, BIOLOGY], [ALGEBRA])
        assert app("versions")["working"]["number"] == 1 and not app("publish")["changes"]
        for folder in ("out", "versions/001"):
            assert (
                command("check", tmp_path, "--timetable", tmp_path / folder / "timetable.csv") == 0
            )
    app("undo"), app("undo")
    assert app("adjust")["days"][0] == "Mon" and app.blocks() == [ALGEBRA, BIOLOGY]


def test_another_weekday_is_no_new_name(app):
    assert not app.configure(calendar__days=["Sun", "Tue", "Wed", "Thu", "Fri"])
    assert app.blocks() == [BIOLOGY]


def test_a_damaged_draft_is_put_away_and_not_written_over(app, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "draft.json").write_text("{cut short")
    app.edit("rooms", (2, "capacity", "31"))
    assert (tmp_path / "out" / "previous" / "001" / "draft.json").read_text() == "{cut short"
