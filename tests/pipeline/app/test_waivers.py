"""“Allow this once”, and what becomes of a waiver afterwards."""

import io
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest
import urnik

from tests.helpers import CONFIG, ROOT, TERM, command
from tests.pipeline.app.conftest import App, Editor, Refused
from tests.pipeline.app.test_deleting_and_renaming import delete, edit

TABLES = {
    "rooms": "id,capacity,unavailable\nBig,50,\nSmall,10,\nShut,50,Mon-Fri\n",
    "lecturers": "id,unavailable\nL1,Fri\nL2,\n",
    "groups": "id,size\nG,20\nH,20\n",
    "meetings": "id,blocks,lecturers,groups\nA,2,L1,G\nB,2,L1,G\nC,1,L1,G\nD,2,L2,H\n",
    "rules": "rule,meetings,lecturers,value\nmax_slots,,*,2\nbefore,A;D,,\n",
    "reservations": "when,lecturers\nThu 14:00-16:00,L1\n",
    "published": "meeting,day,start,end,room\n"
    "A,Mon,08:00,10:00,Big\nB,Tue,08:00,10:00,Big\nC,Wed,08:00,09:00,Big\nD,Thu,08:00,10:00,Big\n",
}
MON, TUE, WED, THU, FRI = range(5)
HEADER = "rule,id,other,value,reason,role\n"


@pytest.fixture
def start(write, app_on):
    return lambda config=CONFIG, **tables: app_on(write(config, **TABLES | tables))


def block_of(app, meeting):
    return next(block for block in app.blocks() if block[0] == meeting)


def offered(app, meeting, day, slot, **room):
    answer = app.order("move", block=block_of(app, meeting), day=day, start=slot, **room)
    return answer["offer"]["exception"]


def allow(app, meeting, day, slot, reason="agreed", **room):
    exception = offered(app, meeting, day, slot, **room)
    app.order("allow", reason=reason, **exception["order"])
    return exception["sentences"]


def waivers(app):
    keys = ("rule", "id", "other", "value", "role")
    return [" ".join(filter(None, map(row.get, keys))) for row in app.rows("waivers").values()]


def faults(app):
    return app("adjust")["editing"]["faults"]


@pytest.mark.parametrize(
    ("move", "room", "rows"),
    [
        (("C", MON, 4), None, ["max_slots L1 3"]),
        (("B", FRI, 0), None, ["availability B L1"]),
        (("A", FRI, 0), None, ["availability A L1", "before A"]),
        (("D", THU, 0), "Small", ["room_fits D Small"]),
        (("D", THU, 0), "Shut", ["availability D Shut"]),
        (("D", TUE, 0), None, ["availability D Shut"]),  # the only room that fits is taken
    ],
)
def test_a_move_and_its_least_waivers_are_one_step(start, tmp_path, move, room, rows):
    before = (app := start()).blocks()
    assert len(allow(app, *move, room=room)) == len(rows)
    assert waivers(app) == rows and not faults(app)
    assert block_of(app, move[0])[1:3] == list(move[1:])
    app = App(tmp_path / "home", tmp_path / "config.yaml")
    assert set(app("table", table="waivers")["needed"].values()) == {True}
    app("undo")
    assert (app.blocks(), waivers(app), app.status["undo"]) == (before, [], "")
    app("redo")
    assert waivers(app) == rows and not app.status["notes"]


def test_no_clash_reservation_or_closed_time_is_offered_and_a_reason_is_needed(start):
    app = start(CONFIG + "  closed: Wed 14:00-16:00\n")
    assert [offered(app, "B", *time) for time in [(MON, 1), (THU, 6), (WED, 6)]] == [None] * 3
    with pytest.raises(Refused, match="no longer stands"):
        app.order("allow", reason="agreed", move=[block_of(app, "B"), MON, 1, "Small"])
    with pytest.raises(Refused, match="Give a reason"):
        allow(app, "B", FRI, 0, reason=" ")
    assert not waivers(app)


def test_only_rooms_that_a_waiver_opens_are_offered(start):
    rooms = TABLES["rooms"] + "Held,5,\n"
    app = start(rooms=rooms, reservations="when,room\nMon,Held\n")
    assert app.order("starts", block=block_of(app, "A"))["misfits"] == [
        ["Shut", 50, "unavailable then"],
        ["Small", 10, "does not fit"],
    ]


def test_a_long_row_is_said_for_the_one_meeting(start):
    app = start(rules="rule,meetings,when\navoid,A;B;C;D,Wed 12:00-16:00\navoid,A,Tue\n")
    offer = offered(app, "A", WED, 4)
    assert offer["sentences"] == ["A is exempt from the rule that it must avoid Wed 12:00-16:00"]
    assert offer["warnings"] == ["this also lifts: “it must avoid Tue”"]
    allow(app, "A", WED, 4)
    assert app("table", table="waivers")["sentences"]["2"] == (
        "A is exempt from 2 rules: “it must avoid Wed 12:00-16:00” and “it must avoid Tue”"
    )


def test_a_block_from_the_tray_and_one_without_a_room_can_be_allowed(start):
    meetings = "id,blocks,lecturers,no_room\nA,2,L1,\nB,2,L1,yes\n"
    published = "meeting,day,start,end,room\nB,Mon,08:00,10:00,\n"
    app = start(meetings=meetings, published=published, rules="rule\n")
    allow(app, "B", FRI, 0)
    offer = app.order("move", block=["A", -1, 0, 2, ""], day=FRI, start=4)["offer"]
    app.order("allow", reason="agreed", **offer["exception"]["order"])
    assert app.blocks() == [["A", FRI, 4, 2, "Small"], ["B", FRI, 0, 2, ""]]


def test_a_second_waiver_for_a_person_changes_the_first(start):
    app = start()
    allow(app, "C", MON, 2, reason="the dean asked")
    [sentence] = allow(app, "B", MON, 4, reason="one more")
    assert "at most 5 slots" in sentence and "“the dean asked”" in sentence
    assert waivers(app) == ["max_slots L1 5"]
    [shown] = app.order("starts", block=block_of(app, "A"))["waivers"]
    assert shown["reason"] == "the dean asked; one more"
    assert not app.order("starts", block=block_of(app, "D"))["waivers"]


def test_a_value_makes_none_of_a_persons_other_rows_stricter(start):
    app = start(rules="rule,lecturers,value,when\nmax_slots,*,6,\nmax_slots,*,2,08:00-12:00\n")
    [sentence] = allow(app, "C", MON, 2)
    assert waivers(app) == ["max_slots L1 6"] and "08:00-12:00” is lifted" in sentence


def test_a_least_number_is_lowered(start):
    app = start(rules="rule,lecturers,value\nmin_days,L1,3\n")
    allow(app, "C", MON, 2)
    assert waivers(app) == ["min_days L1 2"]


def test_only_a_shared_id_gets_a_role(start):
    meetings = TABLES["meetings"].replace(",H", ",L1")
    app = start(groups="id,size\nG,20\nL1,20\n", meetings=meetings)
    allow(app, "C", MON, 4), allow(app, "B", FRI, 0)
    assert waivers(app) == ["max_slots L1 3 lecturer", "availability B L1 lecturer"]


def test_a_section_and_a_subgroup_are_allowed_by_their_typed_rows(start):
    app = start(
        groups="id,size,unavailable\nG,20,Fri\n",
        meetings="id,blocks,lecturers,groups,sections\nA,2,L2,G,\nT,1,L1|L2,G,2\n",
        rules="rule,groups,value\nmax_slots,*,2\n",
        published="meeting,day,start,end,room,lecturers\n"
        "A,Mon,08:00,10:00,Big,L2\nT/1,Tue,08:00,09:00,Big,L2\nT/2,Wed,08:00,09:00,Big,L2\n",
    )
    allow(app, "T/1", MON, 4), allow(app, "T/2", FRI, 0)
    assert waivers(app) == ["max_slots G 3", "availability T G"] and not faults(app)
    assert len(app.order("starts", block=block_of(app, "T/2"))["waivers"]) == 2


def test_a_fault_is_allowed_and_the_others_stay(start):
    rules = TABLES["rules"] + "max_load,,L2,1\n"
    fixed = "meeting,day,start,end\nC,Thu,12:00,13:00\n"
    app = start(rules=rules, lecturers="id,unavailable\nL1,Tue\nL2,\n", fixed=fixed)
    assert [each["mayBeAllowed"] for each in faults(app)] == [True, False, True]
    for number in (2, 0):
        order = app.order("excuse", number=number)["offer"]["exception"]["order"]
        app.order("allow", reason="agreed", **order)
    assert waivers(app) == ["max_load L2 2", "availability B L1"] and len(faults(app)) == 1
    with pytest.raises(Refused, match="No waiver"):
        app.order("excuse", number=0)


def as_workbook(folder):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name in TABLES.keys() - {"published"}:
        sheet = book.create_sheet(name)
        for line in (folder / f"{name}.csv").read_text("utf-8").splitlines():
            sheet.append(line.split(","))
        (folder / f"{name}.csv").unlink()
    book.save(folder / "tables.xlsx")


def test_a_workbook_gets_its_sheet_and_the_solver_keeps_the_waiver(start, tmp_path):
    app = start(CONFIG + "data: tables.xlsx\n")
    as_workbook(tmp_path)
    allow(app, "B", FRI, 0)
    assert "waivers" in openpyxl.load_workbook(tmp_path / "tables.xlsx").sheetnames
    app.edit("meetings", (3, "available", "Fri"))
    result = urnik.solve(urnik.load(tmp_path / "config.yaml"), search=False, workers=1)
    assert [block.day for block in result.timetable if block.meeting == "B"] == [FRI]


def test_an_editor_that_cannot_write_tables_offers_nothing(write, tmp_path):
    config = write(**TABLES | {"lecturers": "id,unavailable\nL1,Tue;Fri\nL2,\n"})
    app = Editor(config, tmp_path / "apart", tmp_path / "published.csv")
    assert not offered(app, "A", FRI, 0) and not faults(app)[0]["mayBeAllowed"]
    assert not app.order("starts", block=block_of(app, "A"))["misfits"]
    with pytest.raises(Refused, match="No waiver can be added here"):
        app.order("allow", reason="agreed", fault=0)


def test_a_file_without_tables_offers_nothing(tmp_path):
    path = Path(shutil.copy(ROOT / "tests" / "released" / "itc" / "toy.ctt", tmp_path))
    (tmp_path / "toy files").mkdir()
    app = Editor(path, tmp_path / "toy files" / "out")
    offer = app.order("move", block=["geo", -1, 0, 1, ""], day=0, start=0)["offer"]
    assert "unavailable" in offer["reasons"][0] and not offer["exception"]
    assert not app.workspace.folder.apart
    with pytest.raises(Refused, match="No waiver can be added here"):
        app.order("allow", reason="agreed", fault=0)


def contents(name, content):
    yield name, content
    if zipfile.is_zipfile(io.BytesIO(content)):
        archive = zipfile.ZipFile(io.BytesIO(content))
        for inner in archive.namelist():
            yield from contents(f"{name}/{inner}", archive.read(inner))


def test_no_reason_is_published(start, tmp_path, before_the_term):
    app = start(CONFIG + TERM)
    app("publish/now")
    allow(app, "C", MON, 4, reason="SECRET"), allow(app, "B", FRI, 0, reason="SECRET")
    told = str(app("publish"))
    app("publish/now")
    given = ("--timetable", tmp_path / "out" / "timetable.csv")
    assert command("repair", tmp_path / "config.yaml", *given, "--out", tmp_path / "run") == 0
    paths = [path for name in ("out", "public", "run") for path in (tmp_path / name).rglob("*.*")]
    files = {str(path): path.read_bytes() for path in paths if path.is_file()}
    del files[str(tmp_path / "out" / "draft.json")]  # the steps to undo
    files |= {name: app.download(name) for name in ("students", "office", "wishes")}
    files["notices"] = (told + str(app("publish"))).encode()
    found = dict(part for each in files.items() for part in contents(*each))
    assert any(name.endswith(".ics") for name in found)
    assert b"at most 3 slots" in found[str(tmp_path / "run" / "summary.json")]
    assert not [name for name, content in found.items() if b"SECRET" in content]


def test_the_table_says_each_waiver_and_whether_it_is_needed(start):
    app = start(
        waivers=HEADER + "availability,B,L1,,r,\nroom_fits,A,Small,,r,\n",
        lecturers="id,unavailable\nL1,Tue\nL2,\n",
    )
    shown = app("table", table="waivers")
    assert shown["sentences"]["2"] == "B may fall when lecturer L1 is unavailable"
    assert shown["needed"] == {"2": True, "3": False}
    assert shown["columns"][2]["title"] == "room or person"
    assert shown["columns"][2]["rolesByRule"]["room_fits"] == ["room"]


SHARED = {
    "groups": "id,size\nG,20\nH,20\nL1,5\n",
    "meetings": TABLES["meetings"] + "L1,1,,L1\n",
    "rules": "rule,meetings,lecturers,groups,value\nmax_slots,,*,*,2\nbefore,A;L1,,,\n",
}
OF_NAMESAKES = ["max_slots L1 3", "before L1", "availability A L1 lecturer", "max_slots G 4"]
ROWS = HEADER + "max_slots,L1,,3,r,\nbefore,L1,,,r,\navailability,A,L1,,r,lecturer\n"
ROWS += "max_slots,G,,4,r,\n"


@pytest.mark.parametrize(
    ("table", "row", "new", "changes"),
    [
        ("lecturers", 2, "K", {2: "availability A K lecturer", 4: "max_slots K 3"}),
        ("groups", 4, "K", {4: "max_slots K 3"}),
        ("meetings", 6, "K", {1: "before K"}),
        ("meetings", 2, "K", {2: "availability K L1 lecturer"}),
        ("groups", 2, "L2", {3: "max_slots L2 4 group"}),
        ("lecturers", 3, "G", {3: "max_slots G 4 group"}),
    ],
)
def test_a_new_id_is_followed_in_its_own_role_only(start, table, row, new, changes):
    app = start(waivers=ROWS, **SHARED)
    app.edit(table, (row, "id", new))
    assert waivers(app) == list((dict(enumerate(OF_NAMESAKES)) | changes).values())
    assert not app.status["errors"]
    app("undo")
    assert waivers(app) == OF_NAMESAKES


@pytest.mark.parametrize(
    ("table", "id", "gone"),
    [("lecturers", "L1", 2), ("meetings", "L1", 1), ("meetings", "A", 2), ("groups", "G", 3)],
)
def test_a_deleted_id_takes_just_its_own_waivers_along(start, table, id, gone):
    app = start(waivers=ROWS, **SHARED)
    question = delete(app, table, id, others="ask")["question"]
    assert "1 row of waivers would be deleted." in question["lines"]
    delete(app, table, id, others="delete")
    assert waivers(app) == OF_NAMESAKES[:gone] + OF_NAMESAKES[gone + 1 :]
    assert not app.status["errors"]


def test_a_room_is_followed_and_a_role_gets_its_column(start):
    app = start(waivers="rule,id,other,reason\nroom_fits,A,Small,r\navailability,A,Shut,r\n")
    app.edit("rooms", (3, "id", "Tiny"), (4, "id", "L1"))
    assert waivers(app) == ["room_fits A Tiny", "availability A L1 room"]
    app("undo")
    delete(app, "rooms", "Small", others="delete")
    assert waivers(app) == ["availability A Shut"]


def test_a_deletion_never_widens_a_rule(start):
    rules = (
        "rule,meetings,meetings 2,lecturers,groups,when,rooms,note\n"
        "in_rooms,A,D,,,,Big,Learned: so\nstarts_in,A,,,,08:00-09:00,,Learned: so\n"
        "avoid,,A,,,Fri,,Learned: so\navoid,,,L2,H,Fri,,\n"
    )
    app = start(rules=rules)
    delete(app, "meetings", "A", others="delete")
    edit(app, "lecturers", [(3, "id", "")], "delete")
    [row] = app.home.workspace(app.site.project).reading().project.problem.rule_rows
    assert (row.name, row.meetings) == ("in_rooms", ("D",))


def test_pasted_waivers_for_one_meeting_are_rows_of_their_own(start):
    app = start(waivers="rule,id,other,reason\nroom_fits,A,Small,r\n")
    rows = [["rule", "id", "other", "reason"], ["availability", "A", "L1", "r"]]
    stamp = app("table", table="waivers")["stamp"]
    plan = app("table/paste", table="waivers", stamp=stamp, rows=rows, view=[[], ["rule"]])
    assert {cell[0] for cell in plan["cells"]} == {3}


@pytest.mark.slow
def test_a_way_out_asks_for_a_reason_and_changes_an_earlier_waiver(start):
    app = start(
        meetings="id,blocks,lecturers,available\nA,2,L1,Mon\nB,2,L1,Mon\n",
        rules="rule,lecturers,value\nmax_slots,*,2\n",
        waivers=HEADER + "max_slots,L1,,3,old,lecturer\n",
        published="meeting,day,start,end,room\n",
    )
    [conflict] = app.solve()["last"]["conflicts"]
    [way] = [way for way in conflict["ways"] if "waiver" in way]
    assert way["place"] == {"table": "waivers", "row": 2, "column": "value"}
    assert "any day of lecturer L1" in way["reach"] and not way["warnings"]
    with pytest.raises(Refused, match="Give a reason"):
        app("solve/allow", waiver=way["waiver"], reason="")
    app("solve/allow", waiver=way["waiver"], reason="new")
    assert waivers(app) == ["max_slots L1 4 lecturer"]
    with pytest.raises(Refused, match="changed since"):
        app("solve/allow", waiver=way["waiver"], reason="new")


def test_a_new_term_gets_only_the_waivers_that_still_hold(start):
    rows = "rule,id,other,value,reason,note\nmax_slots,L1,,3,far out,Learned: 3 slots\n"
    app = start(waivers=rows + "room_fits,A,Small,,a small year,\n")
    old = app.site.project
    asked = app("home/waivers", project=old)
    facts = [(each["row"], each["reason"], each["isLearned"]) for each in asked["waivers"]]
    assert facts == [(2, "far out", True), (3, "a small year", False)]
    assert [each["reach"] for each in asked["waivers"]] == [
        "the solver may use this on any day of lecturer L1, for any class",
        "the solver may put A into room Small at any time, or into any room that fits",
    ]
    term = {"project": old, "name": "Next", "moves": 2, "kept_waivers": [3]}
    with pytest.raises(Refused, match="has been changed"):
        app("home/next-term", waivers_seen="earlier", **term)
    app("home/next-term", waivers_seen=asked["stamp"], **term)
    assert waivers(app) == ["room_fits A Small"] and not app.status["undo"]
    assert len(app("home/waivers", project=old)["waivers"]) == 2
