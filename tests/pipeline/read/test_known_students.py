"""Seats for the students whom the tables name, and lists that have been through other programs."""

import json
import random
from itertools import product

import pytest
import urnik

from stages.timetable import Block, Timetable
from tests.helpers import command, faults, rows_of, seeds, summary_in

CONFIG = (
    "calendar: {days: [Mon, Tue], slots_per_day: 2}\nsolver: {search: false, workers: 1}\n"
    "weights: {split_day: 0, gaps: 0, lunch: 0}\n"
)
ROOMS = "id,capacity,cost\nCloset,5,0\nHall,100,1\n"
SMALL_ROOM = "meeting,day,start,end,room\nEL,Mon,08:00,09:00,Closet\n"


def forty(header, cell):
    return header + "\n" + "".join(f"kx{n},{cell}\n" for n in range(40))


def sizes(path):
    return {meeting.id: meeting.size for meeting in urnik.load(path).problem.meetings}


def doubts(path):
    return [(each.rule, each.message.place.rows) for each in urnik.load(path).warnings]


@pytest.fixture
def elective(write, tmp_path):
    """Forty have enrolled, and an earlier timetable has them in a room for five."""

    def elective(size="", config=CONFIG):
        (tmp_path / "old").mkdir(exist_ok=True)
        (tmp_path / "old" / "timetable.csv").write_text(SMALL_ROOM, encoding="utf-8")
        meetings = f"id,blocks,size\nEL,1,{size}\n"
        enrolments = forty("student,meeting", "EL")
        path = write(config, rooms=ROOMS, meetings=meetings, enrolments=enrolments)
        return path, "--timetable", tmp_path / "old" / "timetable.csv"

    return elective


@pytest.mark.parametrize("name", ["run", "rooms", "repair"])
def test_enrolled_students_get_seats(elective, tmp_path, name):
    words, out = elective(), tmp_path / "out"
    assert command("check", *words) == 1
    assert command(name, *words[: 1 if name == "run" else 3], "--out", out, "--strict") == 0
    assert [row["room"] for row in rows_of(out / "timetable.csv")] == ["Hall"]


@pytest.mark.parametrize("name", ["run", "rooms", "repair"])
def test_a_size_that_leaves_students_standing_is_a_doubt(elective, tmp_path, name):
    words, out = elective(size=4)[: 1 if name == "run" else 3], tmp_path / "out"
    assert command(name, *words, "--out", out, "--strict") == 2
    assert not (out / "timetable.csv").exists()
    assert command(name, *words, "--out", out) == 0
    [doubt] = summary_in(out)["warnings"]
    assert (doubt["rule"], doubt["ids"]) == ("seats", ["EL", "Closet"])
    assert "40 students" in doubt["text"] and "5 seats" in doubt["text"]


def test_check_and_report_tell_of_a_crowded_room(elective, tmp_path, capsys):
    words = elective(size=0)
    assert command("check", *words, "--json") == 0
    assert [each["rule"] for each in json.loads(capsys.readouterr().out)["warnings"]] == ["seats"]
    assert command("report", *words, "--out", tmp_path / "out") == 0
    assert "40 students" in capsys.readouterr().out
    assert command("check", *words, "--strict") == 2
    assert command("check", *elective(0, CONFIG + "read: {accept: [seats]}\n"), "--strict") == 0


def test_a_groups_students_and_its_guests_count_together(write):
    tables = {
        "groups": "id,size\nG,4\n",
        "meetings": "id,blocks,groups,sections\nLEC,1,G,\nTUT,1,G,2\n",
        "students": "id,group\n" + "".join(f"S{n},G\n" for n in range(4)),
    }
    blocks = Timetable((Block("LEC", 0, 0, 1, "Closet"),))
    for guests, expected in (("X1,LEC\nS1,LEC\n", []), ("X1,LEC\nX2,LEC\n", ["seats"])):
        path = write(CONFIG, rooms=ROOMS, enrolments="student,meeting\n" + guests, **tables)
        assert [each.rule for each in urnik.check(urnik.load(path), blocks).warnings] == expected


@pytest.mark.parametrize("groups", [{}, {"groups": "id\nG\n"}, {"groups": "id,size\nG,\n"}])
def test_a_group_without_a_size_is_cut_by_its_listed_students(write, groups):
    meetings = "id,blocks,groups,sections\nEL,1,G,2\n"
    tables = {"rooms": "id,capacity\nA,25\n", "students": forty("id,group", "G")} | groups
    result = urnik.solve(urnik.load(write(CONFIG, meetings=meetings, **tables)))
    given = sorted(result.timetable.choices.sections.values())
    assert given == [("G/1",)] * 20 + [("G/2",)] * 20 and result.status == "optimal"


def test_the_first_student_of_a_group_in_sections_is_no_error(write):
    path = write(meetings="id,blocks,groups,sections\nEL,1,G,3\n", students="id,group\nS1,G\n")
    result = urnik.solve(urnik.load(path))
    assert result.status == "optimal" and len(result.timetable) == 3
    assert len(result.timetable.choices.sections["S1"]) == 1


def test_only_an_empty_size_comes_from_the_students(write):
    path = write(
        groups="id,size\nG,\nH,9\nK,0\n",
        meetings="id,blocks,groups,size,sections,limit\n"
        "ALL,1,G;H;K,,,\nCUT,1,G,,2,\nOWN,1,,1,,\nPINS,1,,,2,\nFULL,1,,,,7\nNONE,1,,,,\n",
        students="id,group\nA,G\nB,g\nC,G/1\nD,G/2\nE,H\nF,K\n",
        enrolments="student,meeting\nA,OWN;PINS/1;FULL\nB,OWN;PINS/1\nb,PINS/1\nX,PINS/2;ALL\n",
    )
    expected = {"ALL": 13, "CUT/1": 2, "CUT/2": 2, "OWN": 1, "PINS/1": 2, "PINS/2": 1}
    assert sizes(path) == expected | {"FULL": 7, "NONE": 0}


def least_cost(rooms, wanted, picks):
    """Of one-slot meetings in two slots, by trying everything. `wanted` has each one's seats."""
    costs = []
    for places in product(product(range(2), rooms), repeat=len(wanted)):
        at = dict(zip(wanted, places, strict=True))
        if len(set(places)) < len(places) or any(at[id][1][0] < wanted[id] for id in at):
            continue
        if at["LEC"][0] in (at["TUT/1"][0], at["TUT/2"][0]):
            continue
        half = wanted["TUT/1"]
        for parts in product(("TUT/1", "TUT/2"), repeat=2 * half):
            if parts.count("TUT/1") == half:
                own = [("LEC", part) for part in parts] + [()] * (len(picks) - 2 * half)
                clashes = sum(
                    takes and at[id][0] == at["EL"][0]
                    for takes, ids in zip(picks, own, strict=True)
                    for id in ids
                )
                costs.append(10 * clashes + sum(room[1] for _, room in places))
    return min(costs, default=None)


@pytest.mark.parametrize("seed", seeds(12))
def test_proofs_hold_where_sizes_come_from_students(write, seed):
    chance = random.Random(seed)
    half = chance.randint(1, 2)
    picks = [chance.random() < 0.6 for _ in range(2 * half)] + [True] * chance.randint(1, 3)
    rooms = [(seats, seats + chance.randint(0, 2)) for seats in chance.sample(range(1, 7), 3)]
    path = write(
        CONFIG.replace("Mon, Tue", "Mon"),
        rooms="id,capacity,cost\n" + "".join(f"R{n},{n},{cost}\n" for n, cost in rooms),
        meetings="id,blocks,groups,sections\nLEC,1,G,\nTUT,1,G,2\nEL,1,,\n",
        students="id,group\n" + "".join(f"S{n},G\n" for n in range(2 * half)),
        enrolments="student,meeting\n" + "".join(f"S{n},EL\n" for n, p in enumerate(picks) if p),
    )
    wanted = {"LEC": 2 * half, "TUT/1": half, "TUT/2": half, "EL": sum(picks)}
    least, result = least_cost(rooms, wanted, picks), urnik.solve(urnik.load(path))
    assert (result.status, result.cost) == ("infeasible" if least is None else "optimal", least)


@pytest.mark.parametrize(("listed", "enrolled"), [("0123", "123"), ("123", "00123"), ("7", "7.0")])
def test_a_student_whose_id_lost_its_zeros_is_still_one(write, listed, enrolled):
    path = write(students=f"id\n{listed}\n", enrolments=f"student,meeting\n{enrolled},M\n")
    project = urnik.load(path)
    assert [(each.id, each.picks) for each in project.problem.students] == [(listed, ("M",))]
    assert not project.warnings


@pytest.mark.parametrize(
    ("listed", "enrolled", "count", "rows"),
    [
        ("0123\n123", "0123,M\n123,M", 2, []),
        ("0123\n00123", "123,M", 3, [(2,)]),
        ("9", "9,M\n0123,M\n123,M", 3, [(3, 4)]),
        ("9", "9,M\n1.23457E+11,M", 2, [(3,)]),
    ],
)
def test_ids_that_may_be_one_student_or_two_are_a_doubt(write, listed, enrolled, count, rows):
    path = write(students=f"id\n{listed}\n", enrolments=f"student,meeting\n{enrolled}\n")
    assert len(urnik.load(path).problem.students) == count
    assert doubts(path) == [("spelling", each) for each in rows]


def test_other_ids_that_lost_their_zeros_are_named(write):
    path = write(meetings="id,blocks,lecturers\nM,1,007;008\nN,1,7\n")
    [doubt] = urnik.load(path).warnings
    assert (doubt.ids, doubt.message.place.rows) == (("7", "007"), (3,))
    [fault] = faults(write(rooms="id\n007\n", meetings="id,blocks,rooms\nM,1,7\n"))
    assert "did you mean '007'? A spreadsheet drops the zeros" in fault


def test_a_result_that_a_spreadsheet_saved_keeps_its_choices(write, tmp_path):
    meetings = "id,blocks,lecturers,sections\nLAB,1,01|02,2\n"
    path = write(CONFIG, meetings=meetings, enrolments="student,meeting\n007,LAB\n008,LAB\n")
    project, out = urnik.load(path), tmp_path / "out"
    urnik.save(project, result := urnik.solve(project), out, publish=False)
    for name, zeros, bare in (("sections", "\n00", "\n"), ("timetable", "lecture,0", "lecture,")):
        text = (file := out / f"{name}.csv").read_text(encoding="utf-8")
        assert zeros in text
        file.write_text(text.replace(zeros, bare), encoding="utf-8")
    assert urnik.load_timetable(project, out / "timetable.csv").choices == result.timetable.choices


LISTS = {
    "students": "id,group\nkx1,\nkx2,\n",
    "enrolments": "student,meeting\nkx1,M\nkx2,M\n",
    "rooms": "id\nA\nB\n",
    "lecturers": "id,name\nL1,First\nL2,Second\n",
    "groups": "id\nG1\nG2\n",
    "meetings": "id,blocks\nM,1\nN,1\n",
}


@pytest.mark.parametrize("table", LISTS)
@pytest.mark.parametrize("line", ["-----Original Message-----", "--", "```", "```csv", "______"])
def test_the_lines_of_a_mail_are_left_out_with_a_doubt(write, table, line):
    clean = urnik.load(write(**LISTS)).problem
    path = write(**LISTS | {table: f"{LISTS[table]}{line}\n"})
    assert urnik.load(path).problem == clean and doubts(path) == [("note_row", (4,))]


def test_a_doubt_about_a_students_row_quotes_nothing(write):
    students = "id,group\nkx1,\nkx2,\nkx3,\nkx4,\nkx5,\nSubject: kx list\nBest regards,\n> kx6,\n"
    project = urnik.load(path := write(students=students))
    assert doubts(path) == [("note_row", (row,)) for row in (7, 8, 9)]
    assert len(project.problem.students) == 7
    assert not any("kx" in each.text or each.ids for each in project.warnings)


def test_long_names_may_be_students_ids(write):
    assert doubts(write(students="id\nFirst Student\nThe Second de la Student\nThird\n")) == []
