"""An online form's export is read right, or asked about."""

import csv
import io
from datetime import datetime

import openpyxl
import pytest

from pipeline.app.replies.wording import meaning_of
from tests.helpers import CONFIG
from tests.pipeline.app.test_wishes import wishes

LECTURERS = "id,name,unavailable\n1,Algebra Lecturer,Wed\n2,Biology Lecturer,\n3,Assistant,\n"
BEFORE = {"1": ("Wed", ""), "2": ("", ""), "3": ("", "")}
ALGEBRA = "Algebra Lecturer"


@pytest.fixture
def app(write, app_on):
    return app_on(write(lecturers=LECTURERS, meetings="id,blocks,lecturers\nM,1,1;2;3\n"))


def dropped(app, *rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return {"files": [app.upload("form.csv", text.getvalue().encode())]}


def open_questions(app, post):
    questions = app("wishes/preview", post=post)["questions"]
    return [each for each in questions if not each["answer"] or each["fault"]]


def taken(app, post, *answers):
    keys = [each["key"] for each in open_questions(app, post)]
    app("wishes/take", post=post | {"answers": dict(zip(keys, answers, strict=True))})
    return wishes(app)


SENTENCES = {
    "cannot": "can’t|can‘t|can´t|canʼt|can`t|cant|CAN NOT|not free|Not OK|isn’t possible|busy"
    "|I won’t be available|I am not able to teach|I don't teach|never available|unavailable all day"
    "|Ne morem|nisem na voljo|Geht nicht|nicht verfügbar|Impossible|Je ne peux pas|pas disponible"
    "|n’est pas possible|No puedo|no disponible",
    "rather_not": "Rather not|I’d prefer not to|if need be|avoid if possible|not preferred|Raje ne"
    "|Lieber nicht|ungern|Plutôt pas|Mejor no|prefiero no",
    "can": "fine|OK|I can teach|available|Lahko|Passt|Possible|Bien|puedo",
    None: "maybe|not busy|not unavailable|no problem|No, I can|can / cannot|only online|preferred"
    "|free until noon|not sure I can|can't say|not all day|frei|libre|free day|n/a|canâ€™t"
    "|hardly available|no preference|I can't not teach|available except 8-10",
}


@pytest.mark.parametrize("meaning", SENTENCES)
def test_a_sentence_is_understood_only_for_sure(meaning):
    sentences = SENTENCES[meaning].split("|")
    assert {each: meaning_of(each) for each in sentences} == dict.fromkeys(sentences, meaning)


def test_negations_in_answers(app):
    post = dropped(
        app,
        ["Name", "Monday", "Tuesday", "Wednesday"],
        [ALGEBRA, "fine", "fine", "can’t"],
        ["Biology Lecturer", "not free", "fine", "fine"],
        ["Assistant", "can't", "rather not", "fine"],
    )
    assert taken(app, post) == {"1": ("Wed", ""), "2": ("Mon", ""), "3": ("Mon", "Tue")}


@pytest.mark.parametrize(
    ("cells", "cannot", "rather_not"),
    [
        # Days that a form does not ask about stay as they are, like the blocked Wednesday.
        ({"I can’t teach on Monday": "8-10", "I can’t teach on Tuesday": ""}, "Mon 8-10; Wed", ""),
        ({"Cannot on Monday": "yes", "Cannot on Wednesday": "no"}, "Mon", ""),
        ({"Monday": "cannot", "Wednesday": ""}, "Mon; Wed", ""),
        ({"Busy [Monday]": "", "Busy [Wednesday]": "", "Remarks": "See my mail"}, "Wed", ""),
        ({"Monday": "not available 08:00-10:00"}, "Mon 8-10; Wed", ""),
        ({"Rather not [Tue]": "8-10", "Rather not [Wed]": "fine"}, "Wed", "Tue 8-10"),
        ({"Available [Mon]": "Morning (8-12);Afternoon (12-15);"}, "Mon 15-16; Wed", ""),
        ({"Available on Monday": "08:00-08:30, 08:30-15:00"}, "Mon 15-16; Wed", ""),
        ({"I cannot teach [08:00-10:00]": "Monday, Tuesday"}, "Mon 8-10; Tue 8-10; Wed 10-16", ""),
        ({"Monday 08:00-10:00": "Cannot", "Monday 10:00-12:00": "Fine"}, "Mon 8-10; Wed", ""),
        ({"2. Which days can you not teach?": "Monday;Friday;"}, "Mon; Fri", ""),
        ({"Unavailable (e.g. Mon 8-10)": "Tuesday, 10-12"}, "Tue 10-12", ""),
        ({"Busy on Monday and Tuesday": "x"}, "Mon; Tue; Wed", ""),
        ({"Cannot [Saturday]": "yes", "Cannot [Monday]": "all day"}, "Mon; Wed", ""),
        ({"Ne morem v ponedeljek": "8-10", "Ne morem v sredo": "ne"}, "Mon 8-10", ""),
        ({"Wann können Sie nicht? [Montag]": "8 bis 10 Uhr"}, "Mon 8-10; Wed", ""),
        (
            {"Je ne peux pas le lundi": "8h-10h", "Plutôt pas le mardi": "oui"},
            "Mon 8-10; Wed",
            "Tue",
        ),
        ({"lunes": "No puedo", "martes": "Mejor no", "miércoles": "Bien"}, "Mon", "Tue"),
    ],
)
def test_layouts_that_need_no_question(app, cells, cannot, rather_not):
    found = taken(app, dropped(app, ["Name", *cells], [ALGEBRA, *cells.values()]))["1"]
    briefly = tuple(each.replace(":00", "").replace(" 0", " ") for each in found)
    assert briefly == (cannot, rather_not)


@pytest.mark.parametrize(
    ("header", "cell", "answer", "cannot"),
    [
        ("Wednesday", "hardly available", "Cannot", "Wed"),
        ("Wednesday", "free until noon", "cannot 12:00-16:00", "Wed 12:00-16:00"),
        ("Wednesday", "fine?", "Fine", ""),
        ("Wednesday", "maybe", "note", "Wed"),
        ("Wednesday", "yes", "can", ""),
        ("Cannot on Wednesday", "2-4", "14-16", "Wed 14:00-16:00"),
        ("Cannot on Wednesday", "off", "yes", "Wed"),
        ("Cannot on Wednesday", "3", "Fine", ""),
        ("Cannot on Wednesday", "Tue 8-10", "note", "Wed"),
        ("Cannot on Wednesday", "Morning", "8-12", "Wed 08:00-12:00"),
        ("Cannot on Wednesday morning", "no", "8-12", "Wed 12:00-16:00"),
        ("Busy in the morning", "Monday", "8-12", "Mon 08:00-12:00; Wed 12:00-16:00"),
        ("Wednesday pm", "fine", "12-16", "Wed 08:00-12:00"),
        ("Available on Wednesday", "x", "Cannot", "Wed"),
        ("Available, except [Wednesday]", "8-10", "cannot", "Wed 08:00-10:00"),
        ("Free time that I need on Wednesday", "8-10", "note", "Wed"),
        ("Days away", "Friday", "cannot", "Fri"),
    ],
)
def test_what_is_not_sure_is_asked_and_erases_nothing(app, header, cell, answer, cannot):
    post = dropped(app, ["Name", header], [ALGEBRA, cell])
    assert "say above" in app("wishes/preview", post=post)["replies"][0]["whyNot"]
    assert app("wishes/take", post=post)["left"] == 1 and wishes(app) == BEFORE
    assert taken(app, post, answer)["1"] == (cannot, "")
    assert answer != "note" or app("wishes")["lecturers"][0]["note"] == f"{header}: {cell}"


def test_an_answer_of_the_office_that_cannot_be_read_is_asked_again(app):
    post = dropped(app, ["Name", "Wednesday"], [ALGEBRA, "maybe"])
    post["answers"] = {open_questions(app, post)[0]["key"]: "perhaps"}
    assert "'perhaps'" in open_questions(app, post)[0]["fault"]


def test_two_grids_with_bare_days_are_asked_about_apart(app):
    headers = ["Name", "Monday", "Tuesday", "Monday2", "Tuesday2"]
    post = dropped(app, headers, ["Assistant", "8-10", "", "", "8-9"])
    # The header with a number is the odd one, and is asked about first.
    assert taken(app, post, "rather_not", "cannot")["3"] == ("Mon 08:00-10:00", "Tue 08:00-09:00")


def test_a_column_of_answers_without_a_day_is_named(app):
    post = dropped(app, ["Name", "Monday", "Wendesday"], [ALGEBRA, "fine", "cannot"])
    assert "'Wendesday' names no day" in app("wishes/preview", post=post)["faults"][0]


def test_a_running_number_is_nobodys_id(app):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["ID", "Completion time", "Email", "Name", "Cannot teach on Monday"])
    book.active.append([1, datetime(2027, 1, 11, 9), "a@example.org", "Assistant", "08:00-10:00"])
    book.active.append([2, datetime(2027, 1, 11, 10), "b@example.org", f"Dr {ALGEBRA}", "yes"])
    book.active.append([3, datetime(2027, 1, 11, 11), "anonymous", None, "yes"])
    book.save(content)
    post = {"files": [app.upload("form.xlsx", content.getvalue())]}
    assert [each["id"] for each in app("wishes/preview", post=post)["replies"]] == ["3", "1", ""]
    assert taken(app, post) == BEFORE | {"1": ("Mon; Wed", ""), "3": ("Mon 08:00-10:00", "")}


@pytest.mark.parametrize(
    ("cells", "whose"),
    [
        ({"ID": "2"}, "2"),
        ({"ID": "1", "Start time": "1/11/27 9:00:00"}, ""),
        ({"Timestamp": "1/11/27 9:00:00", "ID": "2"}, "2"),
        ({"Name": "", "Your name": "Assistant"}, "3"),
        ({"First name": "Biology", "Last name": "Lecturer"}, "2"),
        ({"Name": "Somebody", "Who could stand in for you?": "Assistant"}, ""),
        ({"Name": "Assistant", "Your id": "2"}, ""),
        ({"Year": "1", "Person": "Assistant"}, "3"),
    ],
)
def test_whose_a_row_is(app, cells, whose):
    post = dropped(app, [*cells, "Monday"], [*cells.values(), "cannot"])
    assert app("wishes/preview", post=post)["replies"][0]["id"] == whose


@pytest.mark.parametrize(
    ("first", "second", "holds"),
    [
        ("2027/01/11 1:00:00 PM GMT+1", "2027/01/11 9:00:00 AM GMT+1", "Mon"),
        ("1/12/2027 9:00:00", "1/11/2027 9:00:00", "Mon"),
        ("1.2.2027 9:00:00", "31.1.2027 9:00:00", "Mon"),
        ("1/31/27 9:00:00", "2/1/27 9:00:00", "Tue"),
        ("", "", "Tue"),
    ],
)
def test_of_several_answers_the_latest_holds(app, first, second, holds):
    rows = [first, "Assistant", "Monday"], [second, "Assistant", "Tuesday"]
    assert taken(app, dropped(app, ["Timestamp", "Name", "Busy"], *rows))["3"] == (holds, "")


def test_an_export_that_is_dropped_again_undoes_no_later_change(app):
    rows = [["Timestamp", "Name", "Busy"], ["2027-01-11 09:00", "Assistant", "Monday"]]
    taken(app, dropped(app, *rows))
    app.edit("lecturers", (4, "unavailable", "Fri"))
    again = dropped(app, *rows, ["2027-01-12 09:00", "Biology Lecturer", "Tuesday"])
    assert taken(app, again) == BEFORE | {"2": ("Tue", ""), "3": ("Fri", "")}


def test_a_word_that_begins_like_a_day_is_none(write, app_on):
    config = CONFIG.replace("Mon, Tue, Wed, Thu, Fri", "Mo, Di, Mi, Do, Fr")
    config += "read: {columns: {lecturers: {Frei am Montag: unavailable}}}"
    lecturers = "id,Frei am Montag,unavailable\nL1,8-10,\nL2,,\n"
    app = app_on(write(config, lecturers=lecturers))
    post = dropped(app, ["Name", "Die Zeiten: geht nicht am Mittwoch"], ["L2", "8-10"])
    assert taken(app, post) == {"L1": ("Mo 08:00-10:00", ""), "L2": ("Mi 08:00-10:00", "")}
