"""The app changes what it is told to in the user's files, and nothing else."""

import os
import random
import shutil
import subprocess
import zipfile

import openpyxl
import pytest
import urnik
import xlsxwriter

from pipeline.read.values import tidy
from tests.helpers import CONFIG, command, seeds
from tests.pipeline.app.conftest import Refused

TABLES = {
    "rooms": "id,capacity\nA,30\nB,50\n",
    "lecturers": "id,name\nL1,First\nL10,Second\n",
    "groups": "id,size\nG,20\n",
    "meetings": 'id,blocks,lecturers,groups,sections\nM,2,L1;L10,G,\nN,1,"L10, l1",G,2\n',
    "fixed": "meeting,day,start,end,room\nN/1,Mon,08:00,09:00,A\n",
}


def workbook(folder, formula=False):
    with xlsxwriter.Workbook(folder / "ours.xlsx") as book:
        rooms, meetings, budget = map(book.add_worksheet, ("Rooms", "meetings", "Budget"))
        rooms.merge_range("A1:C1", "Rooms of the faculty", book.add_format({"bold": True}))
        for number, row in enumerate([("id", "capacity", "note"), ("A", 30, "cold"), ("B", 50)], 2):
            rooms.write_row(number, 0, row)
        rooms.write_comment("A5", "Ask the porter")
        meetings.write_row(0, 0, ["id", "blocks"])
        meetings.write_row(1, 0, ["M", "2"])
        if formula:
            rooms.write_formula("B5", "=B4+20", None, 50)
        budget.write_formula("A1", "=SUM(Rooms!B4:B9)", None, 80)
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=Rooms!$B$4:$B$5"})
        budget.insert_chart("C1", chart)
    (folder / "config.yaml").write_text(f"data: ours.xlsx  # ours\n{CONFIG}")
    return folder / "config.yaml"


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_text_table_keeps_its_title_separator_and_own_columns(write, app_on, tmp_path):
    typed = 'Our rooms\r\n\r\nid;capacity;note\r\n "A" ;30;"a;b"\r\nB;50;5" screen\r\n'
    app = app_on(write(rooms=typed))
    app.edit("rooms", (5, "capacity", "55"), (6, "id", "=C"), (6, "cost", "2"))
    assert (tmp_path / "rooms.csv").read_bytes().decode() == (
        'Our rooms\r\n\r\nid;capacity;note;cost\r\n "A" ;30;"a;b";\r\nB;55;5" screen;\r\n'
        "'=C;;;2\r\n"
    )
    assert [room.id for room in urnik.load(tmp_path).problem.rooms] == ["A", "B", "=C"]
    app.edit("rooms", (4, "capacity", "31"))
    assert [path.read_bytes().decode() for path in tmp_path.glob("backups/*/*")] == [typed]


def test_a_table_in_a_code_page_can_take_any_letter(write, app_on, tmp_path):
    app = app_on(write(f"encoding: cp1250\n{CONFIG}", rooms="id\nUčilnica\n".encode("cp1250")))
    app.edit("rooms", (3, "id", "Žaga"))
    assert (tmp_path / "rooms.csv").read_bytes() == "id\nUčilnica\nŽaga\n".encode("cp1250")
    app.edit("rooms", (4, "id", "Зала"))
    assert list(urnik.load(tmp_path).problem.room) == ["Učilnica", "Žaga", "Зала"]


@pytest.mark.slow
def test_a_workbook_keeps_its_charts_comments_and_other_sheets(app_on, tmp_path):
    app, before = app_on(workbook(tmp_path)), parts(tmp_path / "ours.xlsx")
    app.edit("rooms", (4, "id", ""), (4, "capacity", ""), (4, "#2", ""), (6, "id", "007"))
    app.edit("rooms", (5, "capacity", "60"), (6, "capacity", "5"))
    after = parts(tmp_path / "ours.xlsx")
    changed = {name for name in before if before[name] != after[name]}
    assert changed == {"xl/worksheets/sheet1.xml", "xl/workbook.xml"}
    app.edit("lecturers", (2, "id", "L"))
    problem = urnik.load(tmp_path).problem
    assert {room.id: room.capacity for room in problem.rooms} == {"B": 60, "007": 5}
    assert list(problem.lecturer) == ["L"]
    book = openpyxl.load_workbook(tmp_path / "ours.xlsx")
    assert book["Rooms"]["A5"].comment.text == "Ask the porter"
    assert book["Rooms"]["B5"].value == 60  # a number, which the office's sums go on counting
    if shutil.which("soffice"):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        words = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "again"]
        subprocess.run([*words, "ours.xlsx"], cwd=tmp_path, check=True, capture_output=True)
        assert openpyxl.load_workbook(tmp_path / "again/ours.xlsx")["lecturers"]["A2"].value == "L"


@pytest.mark.slow
@pytest.mark.parametrize("is_workbook", [False, True])
@pytest.mark.parametrize("seed", seeds(4))
def test_any_edits_read_back_and_are_undone(write, app_on, tmp_path, is_workbook, seed):
    chance = random.Random(seed)
    config = workbook(tmp_path) if is_workbook else write(rooms="id;note\nA;x\n")
    app = app_on(config)
    pieces = [
        "",
        "",
        "a",
        "007",
        "1-2",
        "12",
        "1.50",
        '"',
        ";",
        ",",
        "\n",
        "=1",
        "'",
        "_x0041_",
        "č<&",
    ]
    states = [app.rows("rooms")]
    for _ in range(6):
        rows = {number: dict(cells) for number, cells in states[-1].items()}
        places = [(chance.randint(6, 10), chance.choice(["location", "features"])) for _ in "abc"]
        cells = {place: "".join(chance.choices(pieces, k=chance.randint(1, 3))) for place in places}
        for (number, key), text in cells.items():
            rows.setdefault(number, {})[key] = tidy(text)
        rows = {
            n: {k: v for k, v in row.items() if v} for n, row in rows.items() if any(row.values())
        }
        app.edit("rooms", *[(*place, text) for place, text in cells.items()])
        assert app_on(config).rows("rooms") == rows
        if rows != states[-1]:
            states.append(rows)
    for state in reversed(states[:-1]):
        app_on(config)("undo")
        assert app.rows("rooms") == state
    for _ in states:
        app("redo")
    assert app.rows("rooms") == states[-1]


def test_formulas_lead_to_a_clean_copy(app_on, tmp_path):
    app, before = app_on(workbook(tmp_path, formula=True)), (tmp_path / "ours.xlsx").read_bytes()
    with pytest.raises(Refused, match="has formulas") as refusal:
        app.edit("rooms", (4, "capacity", "35"))
    assert refusal.value.status == 423
    app("table/clean-copy")
    app.edit("rooms", (4, "capacity", "35"))
    assert (tmp_path / "ours.xlsx").read_bytes() == before
    assert [room.capacity for room in urnik.load(tmp_path).problem.rooms] == [35, 50]
    assert app.rows("rooms")[4]["note"] == "cold"


@pytest.mark.slow
def test_renaming_reaches_every_table_the_timetable_and_its_versions(write, app_on, tmp_path):
    app = app_on(write(**TABLES))
    app.solve()
    before = app.blocks()
    app.edit("lecturers", (2, "id", "Z"))
    app.edit("meetings", (3, "id", "Lab"))
    app.edit("rooms", (2, "id", "Hall"))
    assert [row["lecturers"] for row in app.rows("meetings").values()] == ["Z;L10", "L10, Z"]
    assert [app.rows("fixed")[2][key] for key in ("meeting", "room")] == ["Lab/1", "Hall"]
    working = app("solve")["working"]
    assert (working["valid"], working["number"]) == (True, 1)
    assert command("check", tmp_path, "--timetable", tmp_path / "versions/001/timetable.csv") == 0
    for _ in range(3):
        app("undo")
    assert app.blocks() == before
    with pytest.raises(Refused, match="already the id in row 3"):
        app.edit("rooms", (2, "id", "B"))


def test_errors_and_doubts_stand_at_their_cells(write, app_on):
    app = app_on(write(**TABLES | {"rooms": "id,capacity,Seats here\nA,30,1\nB,,2\n"}))
    app.edit("meetings", (2, "groups", "H"))
    assert {(n["doubt"], n["table"], *n["rows"], n["column"]) for n in app.status["notes"]} == {
        ("", "meetings", 2, "groups"),
        ("spelling", "meetings", 3, "lecturers"),
        ("capacity", "rooms", 3, "capacity"),
        ("column", "rooms", "#2"),
    }
    assert not any("read:" in note["text"] for note in app.status["notes"])
    app("table/column", table="rooms", header="Seats here", meaning="cost")
    app("table/agree", doubt="capacity")
    app("table/agree", doubt="spelling")
    assert (app.status["errors"], app.status["doubts"]) == (1, 0)


def test_a_file_that_is_open_or_has_changed_is_left_alone(write, app_on, tmp_path, monkeypatch):
    app = app_on(write(**TABLES))
    stamp = app("table", table="rooms")["stamp"]
    app.edit("rooms", (2, "capacity", "31"))
    (tmp_path / "rooms.csv").write_text(theirs := "id,capacity\nNew,1\nA,30\n")
    with pytest.raises(Refused, match="another window or program"):
        app("table/edit", table="rooms", stamp=stamp, label="", cells=[(2, "capacity", "9")])
    with pytest.raises(Refused, match="cannot be undone"):
        app("undo")
    (lock := tmp_path / "~$rooms.csv").touch()
    with pytest.raises(Refused, match="open in another program"):
        app.edit("rooms", (2, "capacity", "9"))
    lock.unlink()
    replace = os.replace

    def as_on_windows(source, target):
        if target == tmp_path / "fixed.csv":
            raise PermissionError(13, "The file is used by another process")
        replace(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    with pytest.raises(Refused, match="fixed.csv cannot be written"):
        app.edit("rooms", (3, "id", "Hall"))
    assert (tmp_path / "rooms.csv").read_text() == theirs


@pytest.mark.slow
def test_two_apps_see_each_others_work(write, app_on):
    config = write(meetings="id,blocks\nM,1\nN,1\n")
    one, other = app_on(config), app_on(config)
    one("solve/start", kind="solve", seconds=600)
    assert other.wait()["working"]["valid"]
    first, second = one.blocks()
    one.order("move", block=first, day=3, start=5)
    other.order("move", block=second, day=4, start=5)
    assert sorted(block[1:3] for block in one.blocks()) == [[3, 5], [4, 5]]
    assert len(one("versions")["versions"]) == 1


def test_forms_keep_the_configs_comments_and_refuse_a_fault(app_on, tmp_path):
    command("init", tmp_path)
    app, before = app_on(tmp_path / "config.yaml"), (tmp_path / "config.yaml").read_text()
    assert app.configure(calendar__lunch="noon")[0][0] == "calendar.lunch"
    assert (tmp_path / "config.yaml").read_text() == before
    assert not app.configure(
        weights__gaps="7",
        rules__lecturer_window=None,
        calendar__start="08:00",
        term__first_day="2027-02-22",
        term__last_day="2027-06-04",
        term__timezone="Europe/Ljubljana",
        term__holidays=["2027-04-27 to 2027-04-28"],
        term__follows={"2027-04-29": "Tue"},
    )
    problem, after = urnik.load(tmp_path).problem, (tmp_path / "config.yaml").read_text()
    assert (problem.weights.gaps, problem.rules.lecturer_window) == (7, None)
    assert (len(problem.term.holidays), len(problem.term.follows)) == (2, 1)
    assert all(line.partition("#")[2] in after for line in before.splitlines())
