"""Merging, splitting and telling apart the names of a file, and the order of its doubts."""

import shlex

import pytest
import urnik

from pipeline.read.listing.account import LEFT_OUT, UNREAD, Account
from pipeline.read.listing.sheets import Source
from stages.messages import Message
from tests.helpers import command

HEADERS = "Course,Lecturer,Group,Day,Time,Room\n"
LIST = f"""{HEADERS}Algebra,Ada North,G1,Mon,09:00-10:00,A1
Algebra,A. North,G1,Mon,10:00-11:00,A1
Biology,Ada North,G2,Tue,09:00-10:00,A2
Chemistry,East South,G1G2,Wed,09:00-10:00,A1
Drama,MAn,G1,Thu,09:00-10:00,A1
Ethics,MaN,G2,Thu,10:00-11:00,A2
"""


@pytest.fixture
def file(tmp_path):
    def file(text=LIST):
        (tmp_path / "list.csv").write_text(text, "utf-8")
        return tmp_path / "list.csv"

    return file


def who(reading, role="lecturers"):
    return {each.course: ";".join(getattr(each, role)) for each in reading.classes}


def one_at_a_time(role, *cells):
    days = ("Mon", "Tue", "Wed", "Thu", "Fri")
    rows = (f'Course {at},"{cell}",{days[at]},9:00-10:00\n' for at, cell in enumerate(cells))
    return f"Course,{role},Day,Time\n{''.join(rows)}"


def test_after_a_merge_two_rows_are_one_class(file):
    assert len(urnik.read_file(file()).classes) == 6
    reading = urnik.read_file(file(), {"lecturer:A. North": "Ada North"})
    assert str(reading.classes[0]) == "Algebra on Mon 09:00-11:00 in A1 by Ada North for G1"
    assert len(reading.classes) == 5 and not reading.warnings


def test_split_rename_tell_apart_and_leave_out(file):
    answers = {
        "lecturer:East South": "Ben East; Cy South",
        "lecturer:Ada North @ Biology": "Ada North (2)",
        "lecturer:Ada North (2)": "Ada West",
        "lecturer:MAn": "Di West",
        "group:G1G2": "G1;G2",
        "room:A2": "-",
    }
    reading = urnik.read_file(file(), answers)
    assert list(who(reading).values())[1:] == ["Ada West", "Ben East;Cy South", "Di West", "MaN"]
    assert list(reading.problem.group) == ["G1", "G2"] and list(reading.problem.room) == ["A1"]
    assert reading.answers == answers
    assert "'Ada North' in 'Biology' is 'Ada North (2)'" in "".join(reading.account())


def test_a_renamed_part_keeps_the_classes_of_its_whole(file):
    path = file(one_at_a_time("Group", "111", "111/1", "111/2"))
    reading = urnik.read_file(path, {"group:111/1": "Red"})
    assert list(who(reading, "groups").values()) == ["Red;111/2", "Red", "111/2"]


def test_sections_can_be_merged_by_the_names_that_they_got(file):
    answers = {"sections": "own", "group:Course 1 L1": "Course 0 L1"}
    reading = urnik.read_file(file(one_at_a_time("Section", "L1", "L1", "L1")), answers)
    assert list(reading.problem.group) == ["Course 0 L1", "Course 2 L1"]


@pytest.mark.parametrize(
    "key, said",
    [
        ("lecturer:Ada Nort", "the lecturers have no 'Ada Nort'; did you mean 'Ada North'?"),
        ("lecturer:Ada North @ Biolgy", "has no course 'Biolgy'; did you mean 'Biology'?"),
        ("lecturer:Ada North @ Algebra;Biolgy", "has no course 'Biolgy'"),
        ("lecturer:MAN", "the lecturers have no 'MAN'"),
        ("group-not:G7", "the groups have no 'G7'"),
    ],
)
def test_a_wrong_name_is_told(file, key, said):
    assert said in urnik.read_file(file(), {key: "Other"}).warnings[0].text


def test_a_wrong_kind_is_refused(file):
    with pytest.raises(urnik.InputError, match="did you mean 'lecturer:MAn'"):
        urnik.read_file(file(), {"lecturers:MAn": "Di West"})


def test_the_flag_that_is_offered_holds_in_later_terms(file, tmp_path, capsys):
    def lecturers(term, text, *flags):
        assert command("import", file(text), tmp_path / term, "--csv", "--no-learn", *flags) == 0
        return list(urnik.load(tmp_path / term).problem.lecturer)

    [offers] = urnik.read_file(file()).warnings
    flag = shlex.split(offers.text.splitlines()[1].partition(" (")[0])
    assert lecturers("1", LIST, *flag, "lecturer:MaN=Di West") == [
        "Ada North",
        "Di West",
        "East South",
        "MAn",
    ]
    without = LIST.replace("MaN", "MAn").replace("A. North", "North A.")
    assert lecturers("2", without) == ["Ada North", "East South", "MAn"]
    assert "doubt" not in capsys.readouterr().out
    assert "Di West" in lecturers("3", LIST, "--answers", tmp_path / "2")


def test_a_sure_merge_can_be_undone(file):
    path = file(one_at_a_time("Lecturer", "A. North", "A. North", "North, A."))
    [change] = urnik.read_file(path).people.respelt
    answers = dict([change.undo])
    reading = urnik.read_file(path, answers)
    assert list(reading.problem.lecturer) == ["A. North", "North, A."] and not reading.warnings
    reading = urnik.read_file(path, answers | {"lecturer:North, A.": "Al North"})
    assert list(reading.problem.lecturer) == ["A. North", "Al North"]


@pytest.mark.parametrize(
    "role, cells",
    [("Group", ["G1", "G1", "g1"]), ("Group", ["G2", "G1 (25)"]), ("Lecturer", ["Ada", "Vacante"])],
)
def test_what_is_tidied_can_stay_as_it_is(file, role, cells):
    path = file(one_at_a_time(role, *cells))
    [change] = urnik.read_file(path).people.respelt
    reading = urnik.read_file(path, dict([change.undo]))
    assert list(who(reading, f"{role.lower()}s").values()) == cells and not reading.warnings


@pytest.mark.parametrize(
    "role, one, other, reason",
    [
        ("Lecturer", "Ada Nörth", "Ada North", "accents"),
        ("Lecturer", "Cеверов A.A.", "Северов А.А.", "look alike"),
        ("Lecturer", "Prof. Dr. Ada North, Ph.D.", "Ada North", "title"),
        ("Lecturer", "NORTH Ada", "Ada North", "same words"),
        ("Lecturer", "North A.M.", "Dr Ada Mary North", "initials"),
        ("Lecturer", "AN", "Ada North", "initials"),
        ("Lecturer", "Ada Nroth", "Ada North", "slip"),
        ("Lecturer", "Ben East", "Benjamin East", "short form"),
        ("Lecturer", "North", "Ada North", "short form"),
        ("Lecturer", "Ada North (10432)", "Ada North", "title"),
        ("Lecturer", "Assistant 1", "Assistant 2", ""),
        ("Lecturer", "Ada North (10432)", "Ada North (10433)", ""),
        ("Lecturer", "A. North", "B. North", ""),
        ("Lecturer", "A.B. North", "B.A. North", ""),
        ("Lecturer", "Mr. North", "Mrs. North", ""),
        ("Lecturer", "Dr. A", "Mr. A", ""),
        ("Group", "CS-01", "CS 1", "marks"),
        ("Group", "1-11", "11-1", ""),
        ("Group", "BCE-1A", "BME-1A", ""),
        ("Room", "E-03-05", "E03-05", "marks"),
        ("Room", "-1.05", "1.05", ""),
    ],
)
def test_likely_doubles_are_offered(file, role, one, other, reason):
    reading = urnik.read_file(file(one_at_a_time(role, one, other)))
    offers = [str(offer.message) for offer in reading.people.offers]
    assert len(reading.people.entries) == 2
    assert [reason in offer for offer in offers] == ([True] if reason else [])


def test_offers_are_ranked_and_can_be_refused(file):
    path = file(one_at_a_time("Lecturer", "A. North", "Ada North", "Al North", "Dr Al North"))
    offers = urnik.read_file(path).people.offers
    assert offers[0].yes == ("lecturer:Al North", "Dr Al North") and len(offers) == 4
    answers = {}
    for left in (3, 2, 1, 0):
        answers |= [offers[-1].no]
        offers = urnik.read_file(path, answers).people.offers
        assert len(offers) == left


def test_two_who_teach_at_once_are_not_offered(file):
    at_once = LIST.replace(
        "Biology,Ada North,G2,Tue,09:00-10:00", "Law,Ada North,G2,Mon,10:00-11:00"
    )
    assert not urnik.read_file(file(at_once)).people.offers
    assert not urnik.read_file(file(one_at_a_time("Lecturer", "A. North; Ada North"))).people.offers


def test_who_is_often_in_two_places_may_be_two(file):
    rows = (
        f"{course},Ada North,G{at},{day},09:00-11:00,A{at}\n"
        for at, course in enumerate(("Algebra", "Biology"))
        for day in ("Mon", "Tue")
    )
    path = file(HEADERS + "".join(rows))
    [offer] = urnik.read_file(path).people.offers
    reading = urnik.read_file(path, dict([offer.yes]))
    assert who(reading) == {"Algebra": "Ada North", "Biology": "Ada North (2)"}
    assert not reading.warnings and not urnik.read_file(path, dict([offer.no])).people.offers


def test_doubts_come_by_harm_and_each_kind_once(tmp_path):
    account = Account(tmp_path / "list.csv")
    account.doubt("column", Message(UNREAD[0], names="Wing", how=""))
    account.doubt("spelling", Message("a name"))
    for number in range(500):
        late = Message("{course} is late", course=f"C{number}")
        account.doubt("time", late, [Source("", 2 * number + 2, 1)])
        account.leave_out(Message("{cell} is no day", cell=f"D{number}"), Source("", number))
    for number in range(40):
        account.doubt("table", Message("{sheet} is not read", sheet=f"S{number}"))
    account.tell_left_out("row")
    lost, late, sheets, name, unread = account.by_harm()
    assert lost.message.key == LEFT_OUT and unread.message.key in UNREAD
    for doubt in (lost, late):
        assert len(doubt.message.place.sources) == 500 and "(500 such cases" in doubt.text
        assert len(doubt.text) < len(str(tmp_path)) + 250
    assert all(f"S{number}" in sheets.text for number in range(40)) and name.rule == "spelling"


def test_a_lost_class_comes_before_an_unread_column(file):
    rows = ["Art,Mon,9:00-10:00,North", "Law,Tue,9:00-19:00,South", "Zoo,Wed,soon,North"]
    text = "\n".join(["Course,Day,Time,Remark", *rows, "Yoga,Thu,9:00-10:00,South"])
    texts = [doubt.text for doubt in urnik.read_file(file(text)).warnings]
    assert [next(w for w in ("left out", "hours", "Remark") if w in text) for text in texts] == [
        "left out",
        "hours",
        "Remark",
    ]
