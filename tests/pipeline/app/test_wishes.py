"""Lecturers' replies, on their way into the tables."""

from email.message import EmailMessage

import pytest
import urnik

TABLES = {
    "lecturers": "id,name,available\nL1,Algebra Lecturer,Mon-Thu\nL2,Biology Lecturer,\nL3,,\n",
    "meetings": "id,blocks,course,lecturers\nM,8,Algebra,L1\nN,1,,L2;L3\n",
    "preferences": "lecturer,when,penalty\nL1;L2,Mon-Tue,7\n",
}


def reply(who, cannot="-", rather="-", written="2027-01-01 10:00:00 UTC", end="End of wishes"):
    return (
        f"Timetable wishes for Autumn\nLecturer: {who}\nCannot: {cannot}\nRather not: {rather}\n"
        f"Written: {written}\nNote: Cannot: do more\n{end}\n"
    )


@pytest.fixture
def app(write, app_on):
    return app_on(write(**TABLES))


def wishes(app):
    return {each["id"]: (each["cannot"], each["ratherNot"]) for each in app("wishes")["lecturers"]}


def test_the_page_holds_nobodys_times(app):
    page = app.download("wishes", mail="office@example.org").decode()
    data = page.partition('id="data"')[2].partition("</script>")[0]
    assert "Algebra Lecturer" in data and "cannot" not in data and "Thu" in data
    assert "http" not in page.replace("http://www.w3.org", "").replace("http-equiv", "")


def test_replies_survive_mail_programs_and_the_latest_holds(app, tmp_path):
    mail = EmailMessage()
    mail.set_content(reply("L3", "Wed 08:00-10:00; " * 9 + "Thu"), cte="quoted-printable")
    later = reply("Algebra Lecturer [L1]", "Wed\n08:00-10:00", "Mon; Fri", "2027-01-02")
    text = "Dear office,\n> " + later.replace("\n", "\n> ") + reply("L1", "Mon").replace("\n", " ")
    post = {"text": text, "files": [app.upload("a.eml", bytes(mail))]}
    first, second, _ = app("wishes/preview", post=post)["replies"]
    assert first["changes"] == [
        "Now cannot: Wed 08:00-10:00",
        "Now rather not: Fri",
        "Now fine: Tue",
    ]
    assert "later reply" in second["whyNot"]
    app("wishes/take", post=post)
    assert wishes(app) == {
        "L1": ("Wed 08:00-10:00", "Mon; Fri"),
        "L2": ("", "Mon; Tue"),
        "L3": ("Wed 08:00-10:00; Thu", ""),
    }
    preferences = urnik.load(tmp_path).problem.preferences
    assert sorted((row.id, row.penalty) for row in preferences) == [("L1", 2), ("L1", 7), ("L2", 7)]
    lecturers = app("wishes")["lecturers"]
    assert [bool(each["answered"]) for each in lecturers] == [True, False, True]
    assert lecturers[0]["note"] == "Cannot: do more"


def test_a_doubtful_reply_is_not_taken(app):
    before = wishes(app)
    text = reply("Somebody", "Mon") + reply("L2", "Mondy") + reply("L3", "Mon", end="")
    shown = app("wishes/preview", post={"text": text})["replies"]
    for each, words in zip(shown, ("whose it is", "'Mondy'", "cut short"), strict=True):
        assert words in each["whyNot"]
    app("wishes/take", post={"text": text})
    assert wishes(app) == before
    app("wishes/take", post={"text": text, "whose": {0: "L3", 2: ""}})
    assert wishes(app)["L3"] == ("Mon", "")


@pytest.mark.parametrize(
    ("header", "cells", "meaning", "expected"),
    [
        (
            "I cannot teach [{}]",
            '"08:00-09:00, 09:00-10:00",',
            "",
            ("Mon 08:00-10:00", "Mon 10:00-16:00; Tue"),
        ),
        ("Available on {}", "08:00-15:00,no", "", ("Mon 15:00-16:00; Tue", "Mon 08:00-15:00")),
        ("{}", "Rather not,Cannot", "", ("Tue", "Mon")),
        ("{}", "08:00-09:00,", "rather_not", ("", "Mon 08:00-09:00")),
    ],
)
def test_a_forms_export(app, header, cells, meaning, expected):
    days = ",".join(header.format(day) for day in ("Monday", "Tuesday"))
    export = f"Timestamp,Your name,{days}\n2027-01-01,lecturer biology,{cells}\n"
    post = {"files": [app.upload("form.csv", export.encode())]}
    shown = app("wishes/preview", post=post)
    answers = {each["key"]: meaning for each in shown["questions"] if not each["answer"]}
    assert len(answers) == bool(meaning) == bool(shown["replies"][0]["whyNot"])
    app("wishes/take", post=post | {"answers": answers})
    assert wishes(app)["L2"] == expected


@pytest.mark.slow
def test_painting_works_without_a_table_of_lecturers_and_tells_what_was_not_met(write, app_on):
    app = app_on(write(meetings=TABLES["meetings"]))
    app("week/save", role="lecturer", id="L1", cannot=list(range(8, 40)), rather=[3])
    assert [row["id"] for row in app.rows("lecturers").values()] == ["L1", "L2", "L3"]
    app.solve()
    unmet = [each["unmet"] for each in app("wishes")["lecturers"]]
    assert unmet == [["Algebra, Mon 08:00-16:00"], [], []]


def test_a_mail_that_does_not_name_its_letters_is_read(app):
    app.edit("lecturers", (4, "id", "Kovač"))
    mail = f"Subject: Wishes\n\n{reply('Kovač', 'Wed')}".encode()
    app("wishes/take", post={"files": [app.upload("a.eml", mail)]})
    assert wishes(app)["Kovač"] == ("Wed", "")


@pytest.mark.parametrize(
    "cannot, available, unavailable",
    [
        ("Mon 08:00-09:00; Fri", "Mon-Thu", "Mon 08:00-09:00"),
        ("Mon; Tue; Wed; Thu; Fri", "Mon-Thu", "Mon; Tue; Wed; Thu"),
        ("Tue", "Mon; Tue; Wed; Thu; Fri", "Tue"),
    ],
)
def test_a_list_of_available_times_outlasts_a_reply(app, cannot, available, unavailable):
    app("wishes/take", post={"text": reply("L1", cannot)})
    assert wishes(app)["L1"][0] == cannot
    row = app.rows("lecturers")[2]
    assert (row["available"], row["unavailable"]) == (available, unavailable)
    assert not app.configure(calendar__days=["Mon", "Tue", "Wed", "Thu", "Fri", "Sat"])
    assert wishes(app)["L1"][0] == f"{cannot}; Sat"
