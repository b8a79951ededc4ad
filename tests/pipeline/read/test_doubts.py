"""Nothing that a user typed is dropped or guessed without the result saying so."""

import json

import pytest
import urnik
import xlsxwriter

from stages.messages import Named, Place, Words
from tests.forms import save_workbook
from tests.helpers import CONFIG, DEPARTMENT, FACULTY, command, faults, summary_in

BOOK = CONFIG + "data: t.xlsx\n"
ONE_MEETING = [["id", "blocks"], ["M", 2]]


def doubts(project):
    return [(doubt.rule, *doubt.ids) for doubt in project.warnings]


@pytest.mark.parametrize(
    "typed, meant",
    [
        ("cs-1a", "A"),
        ("CS - 1A", "A"),
        ("CS-1A/CS-1B", "AB"),
        ("CS-1A and CS-1B", "AB"),
        ("CS-1A & cs-1b", "AB"),
        ("CS-1B+CS-1A", "BA"),
    ],
)
@pytest.mark.parametrize("tables", [{}, {"groups": "id\nCS-1A\nCS-1B\n"}])
def test_ids_are_the_known_people(write, typed, meant, tables):
    project = urnik.load(
        write(meetings=f"id,blocks,groups\nX,1,CS-1A\nY,1,CS-1B\nZ,1,{typed}\n", **tables)
    )
    assert project.problem.meeting["Z"].groups == tuple(f"CS-1{letter}" for letter in meant)
    assert len(project.problem.groups) == 2 and project.warnings


def test_a_table_declares_ids_apart(write):
    project = urnik.load(
        write(meetings="id,blocks,groups\nX,1,a\nY,1,A/B\n", groups="id\nA\na\nB\nA/B\n")
    )
    assert [meeting.groups for meeting in project.problem.meetings] == [
        ("a",),
        ("A/B",),
    ] and not project.warnings


@pytest.mark.parametrize(
    "header", ["lecturers,lecturer 2", "Lecturer 1,Lecturer 2", "lecturer,2nd lecturer"]
)
def test_numbered_columns_join_their_list(write, header):
    config = "calendar: {days: [Mon], slots_per_day: 2}"
    project = urnik.load(
        write(config, meetings=f"id,blocks,{header}\nX,2,L1,L2\nY,2,L2,\n", rooms="id\nA\nB\n")
    )
    assert project.problem.meetings[0].lecturers == ("L1", "L2") and not project.warnings
    assert urnik.solve(project).status == "infeasible"


@pytest.mark.parametrize(
    "columns, cells, free",
    [
        ("available", "Mon; Tue", "Mon; Tue"),
        ("Availability", "Mon 08:30-11:30", "Mon 09:00-11:00"),
        ("available,unavailable", "Mon-Tue,Tue", "Mon"),
        ("unavailable", "Mon 09:30-22:00; Tue-Sat", "Mon 08:00-09:00"),
        ("unavailable", "06:00-15:00; Sun; Mon-Thu", "Fri 15:00-16:00"),
        (
            "unavailable" + "," * 254,
            "Mon-Thu; Fri 9:00" + "," * 254,
            "Fri 08:00-09:00; Fri 10:00-16:00",
        ),
    ],
)
def test_available_and_times_off_the_grid(write, columns, cells, free):
    project = urnik.load(write(lecturers=f"id,{columns}\nL,{cells}\n"))
    assert project.problem.calendar.describe(~project.problem.lecturers[0].unavailable) == free
    assert not project.warnings


@pytest.mark.parametrize(
    "slip, opposite", [("availble", "'unavailable'"), ("unavailble", "'available'")]
)
def test_a_column_of_the_opposite_meaning_is_never_suggested(write, slip, opposite):
    assert opposite not in faults(write(lecturers=f"id,{slip}\nL,Mon\n"))[0]


@pytest.mark.parametrize(
    "seats, who", [("Sedeži", "Izvajalec"), ("Plätze", "Dozent"), ("Места", "Лектор")]
)
def test_foreign_headers_are_doubts_until_mapped(write, seats, who):
    tables = {"rooms": f"id,{seats}\nA,30\n", "meetings": f"id,blocks,{who}\nM,2,L\n"}
    project = urnik.load(write(**tables))
    assert (
        set(doubts(project)) == {("column", seats), ("column", who)}
        and "read: {columns:" in project.warnings[0].text
    )
    mapping = f"read: {{columns: {{rooms: {{{seats}: capacity}}, meetings: {{{who}: lecturers}}}}}}"
    project = urnik.load(write(CONFIG + mapping, **tables))
    assert (project.problem.rooms[0].capacity, project.problem.meetings[0].lecturers) == (
        30,
        ("L",),
    )
    assert not project.warnings


@pytest.mark.parametrize("name", ["lecturers 2027", "Staff", "old_lecturers"])
def test_an_unused_table_is_a_doubt_until_mapped(write, name):
    tables = {name: "id,unavailable\nL,Mon\n"}
    [doubt] = urnik.load(write(**tables)).warnings
    assert f"'{name}.csv' resembles the table 'lecturers'" in doubt.text
    for meant, lecturers in (("lecturers", 1), ("ignore", 0)):
        project = urnik.load(write(CONFIG + f"read: {{tables: {{{name}: {meant}}}}}", **tables))
        assert len(project.problem.lecturers) == lecturers and not project.warnings


@pytest.mark.parametrize(
    "header",
    [
        [["id", "Details", ""], ["", "capacity", "unavailable"]],
        [["Room", "Seats", "Times"], ["id", "capacity", "unavailable"]],
        [["id", "capacity", "unavailable"], ["", "(seats)", "(days)"]],
    ],
)
def test_a_header_of_two_rows(write, tmp_path, header):
    save_workbook(
        tmp_path / "t.xlsx", {"rooms": [*header, ["A", 10, "Mon"]], "meetings": ONE_MEETING}
    )
    [room] = urnik.load(write(BOOK)).problem.rooms
    assert (room.id, room.capacity, room.unavailable) == ("A", 10, 255)


@pytest.mark.parametrize(
    "row", ["Note: A2 is being painted in May", "Skupaj,50", "\n* stanje 1. oktobra", "合计,50"]
)
def test_a_note_or_total_is_no_room(write, row):
    project = urnik.load(write(rooms=f"id,capacity\nA1,20\nA2,30\n{row}\n"))
    assert list(project.problem.room) == ["A1", "A2"]
    assert [doubt.rule for doubt in project.warnings] == [
        "note_row"
    ] and ", row " in project.warnings[0].text


def test_one_room_without_a_capacity(write):
    assert doubts(urnik.load(write(rooms="id,capacity\nA1,20\nA2,\nA3,any\n"))) == [
        ("capacity", "A2")
    ]


@pytest.mark.parametrize("parts", [("~30", "120"), ("120", "~30"), ("~30 ", "1", "20")])
def test_what_is_struck_out_is_not_read(write, tmp_path, parts):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        struck, rooms, meetings = (
            book.add_format({"font_strikeout": True}),
            *map(book.add_worksheet, ("rooms", "meetings")),
        )
        rooms.write_column(0, 0, ["id", "A"]), rooms.write(0, 1, "capacity")
        runs = [run for part in parts for run in ([struck, part[1:]] if part[0] == "~" else [part])]
        rooms.write_rich_string(1, 1, *runs)
        for number, row in enumerate([*ONE_MEETING, ["Gone", 1]]):
            meetings.write_row(number, 0, row, struck if number == 2 else None)
    project = urnik.load(write(BOOK))
    assert (project.problem.rooms[0].capacity, list(project.problem.meeting)) == (120, ["M"])
    assert ("struck_out", "Gone") in doubts(project)


@pytest.mark.parametrize(
    "column, formula", [("size", "=20*6"), ("size", "=SUM(Z1:Z3)"), ("priority", "=B2")]
)
def test_a_formula_that_was_never_calculated_is_refused(write, tmp_path, column, formula):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        book.add_worksheet("rooms").write_column(0, 0, ["id", "A"])
        sheet = book.add_worksheet("meetings")
        sheet.write_row(0, 0, ["id", "blocks", column]), sheet.write_row(1, 0, ["M", 2, formula])
    assert "recalculate it and save it" in faults(write(BOOK))[0]


@pytest.mark.parametrize("nobody", ["TBA", "t.b.d.", "N.N.", "?"])
def test_a_placeholder_is_nobody_unless_the_table_has_it(write, nobody):
    meetings = f"id,blocks,lecturers\nX,2,{nobody}\nY,2,{nobody}\n"
    project = urnik.load(write(meetings=meetings))
    assert not project.problem.lecturers and doubts(project) == [("placeholder", nobody)]
    assert urnik.load(write(meetings=meetings, lecturers=f"id\n{nobody}\n")).problem.meetings[
        0
    ].lecturers == (nobody,)


@pytest.mark.parametrize("header", ["Room no.", "Učilnica", "Venue"])
def test_a_timetable_keeps_its_rooms_under_another_header(write, tmp_path, header):
    project = urnik.load(write(rooms="id\nA\nB\n"))
    (path := tmp_path / "given.txt").write_text(
        f"meeting,day,start,end,{header}\nM,Mon,08:00,10:00,B\n", "utf-8"
    )
    result = urnik.rooms(project, urnik.load_timetable(project, path, outdated=True))
    assert (result.timetable[0].room, result.moved, result.warnings[0].ids) == ("B", 0, (header,))


@pytest.mark.parametrize(
    "column, id", [("rooms", "B3R3"), ("groups", "G9"), ("unavailable", "Mnoday")]
)
def test_one_line_for_each_cause(write, column, id):
    rows = "".join(f"M{n},1,{id},Open\n" for n in range(30))
    with pytest.raises(urnik.InputError) as caught:
        urnik.load(write(meetings=f"id,blocks,{column},SectionStatus\n{rows}", groups="id\nG1\n"))
    [fault], [doubt] = caught.value.faults, caught.value.warnings
    assert "rows 2-31" in fault and id in fault and "SectionStatus" in doubt.text


def test_a_wish_about_anothers_meeting_is_settled_as_the_doubt_says(write):
    tables = {
        "meetings": "id,blocks,lecturers\nM,1,L1\nN,1,L2\n",
        "preferences": "lecturer,meeting,penalty\nL1,N,5\n",
    }
    [doubt] = urnik.load(write(**tables)).warnings
    assert doubt.text.endswith(agreed := "read: {accept: [choice]}")
    assert not urnik.load(write(f"{CONFIG}{agreed}\n", **tables)).warnings


def test_every_result_carries_the_doubts(write, tmp_path, capsys):
    config = write(rooms="id,Sedezi\nA,30\n")
    assert command("run", config, "--out", tmp_path / "out") == 0
    assert "Sedezi" in capsys.readouterr().out.splitlines()[-1]
    assert command("check", config, "--json") == 0
    assert (
        json.loads(capsys.readouterr().out)["warnings"]
        == summary_in(tmp_path / "out")["warnings"]
        != []
    )
    assert "Sedezi" in (tmp_path / "out" / "timetable.html").read_text("utf-8")
    assert command("check", config, "--strict") == 2


def test_the_examples_have_no_doubt():
    assert not urnik.load(DEPARTMENT).warnings and not urnik.load(FACULTY).warnings


@pytest.mark.parametrize("name", ["faculty", "porto", "lisbon"])
def test_the_reference_data_has_no_doubt(reference, name):
    assert not urnik.load(reference / name).warnings


class OnScreen(Words):
    def how_to(self, ways):
        return ways.on_screen


@pytest.mark.parametrize(
    ("table", "text", "cell"),
    [
        ("rooms", "id,capacity\nA,10\nB,\n", {"rows": (3,), "column": "capacity"}),
        ("rooms", "id,location\nA,Centre\nB,Center\n", {"rows": (3,), "column": "location"}),
        ("rooms", "id,Floor\nA,2\n", {"rows": (1,), "header": "Floor"}),
        ("rooms", "id,,cost\nA,x,1\n", {"rows": (1,), "column": "B"}),
        ("rooms", "id,capacity\nA,10\nB,20\nTotal,30\n", {"rows": (4,)}),
        ("meetings", "id,blocks,lecturers\nM,2,TBA\n", {"rows": (2,), "column": "lecturers"}),
        ("meetings", "id,blocks,rooms\nM,2,a\n", {"rows": (2,), "column": "rooms"}),
        ("meetings", "id,blocks,type\nM,2,lectur\n", {"rows": (2,), "column": "type"}),
        ("rules", "rule,tag\nsame_day,lab\n", {"rows": (2,), "column": "tag"}),
    ],
)
def test_a_doubt_leads_to_its_cell_and_can_be_said_without_the_config(write, table, text, cell):
    config = write(**{table: text})
    [doubt] = urnik.load(config).warnings
    assert doubt.message.place == Place(str(config.parent / f"{table}.csv"), **cell)
    assert "read: {" in doubt.text and "config" not in OnScreen().wording(doubt.message)


def test_a_fault_of_the_config_leads_to_its_key(write):
    config = write("calendar:\n  days: [Mon]\n")
    with pytest.raises(urnik.InputError) as caught:
        urnik.load(config)
    [fault] = caught.value.messages
    assert fault.place == Place(str(config), line=1, key="calendar.slots_per_day")
    assert fault.values["periods"] == Named("setting", "calendar.periods")
    assert "key" not in OnScreen().wording(fault)


def test_a_rule_knows_its_sheet_whatever_that_is_called(write, tmp_path):
    rules = [["rule", "meetings", "when"], ["within", "M", "Mon"]]
    tables = {"rooms": [["id"], ["A"]], "meetings": ONE_MEETING, "rules, new": rules}
    save_workbook(tmp_path / "t.xlsx", tables)
    project = urnik.load(write(BOOK + "read: {tables: {'Rules, New': rules}}"))
    assert str(project.problem.rule_rows[0].place) == "sheet Rules, New, row 2"
