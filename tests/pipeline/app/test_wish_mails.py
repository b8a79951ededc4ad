"""Replies as mail programs pass them on, and which of a lecturer's replies holds."""

import quopri
from email.message import EmailMessage

import pytest

from tests.pipeline.app.test_wishes import reply, wishes

LECTURERS = "id,name,unavailable\nL1,Učitelj algebre,Thu\nAN,,\nan,,\n"
REPLY = reply("Učitelj algebre [L1]", "Wed; Fri 14:00-16:00", "Mon 08:00-10:00")
READ = ("Wed; Fri 14:00-16:00", "Mon 08:00-10:00")
HTML = "<html><head><style>p {}</style></head><p>" + REPLY.replace("\n", "<br>").replace(
    "Rather not", "<b>Rat</b>her&nbsp;not"
)


@pytest.fixture
def app(write, app_on):
    return app_on(write(lecturers=LECTURERS, meetings="id,blocks,lecturers\nM,1,L1\n"))


def shown(app, text, **post):
    return app("wishes/preview", post={"text": text} | post)["replies"]


def taken(app, text="", **post):
    app("wishes/take", post={"text": text} | post)
    return wishes(app)["L1"]


def by_hand(cannot, rather=""):
    lines = ["Lecturer: učitelj algebre", f"Cannot: {cannot}", f"Rather not: {rather}", "Note:"]
    return "\n".join(["Timetable wishes for Autumn", *lines, "End of wishes\n"])


def mail(text, subtype="plain", date=None, **options):
    message = EmailMessage()
    message["Subject"] = "Timetable wishes for Autumn"
    if date:
        message["Date"] = date
    message.set_content(text, subtype=subtype, **options)
    return message


@pytest.mark.parametrize("gap", ["\n", "\r\n> > ", "\u00a0", " > ", " \n\n"])
def test_any_space_may_have_become_a_break(app, gap):
    assert taken(app, gap.join(REPLY.split())) == READ


@pytest.mark.parametrize(
    "text",
    [
        quopri.encodestring(REPLY.replace("\n", " ").encode()).decode(),
        HTML,
        f"Subject: Timetable wishes for Autumn\n\n{REPLY}-- \nSenior lecturer: algebra",
        REPLY + "> " + REPLY.replace("\n", "\n> "),
        REPLY.partition("\n")[2],
    ],
    ids=["quoted-printable", "HTML", "signed", "quoted again", "without its first line"],
)
def test_pasted_texts(app, text):
    assert app("wishes/take", post={"text": text})["left"] == 0
    assert wishes(app)["L1"] == READ


def forwarded():
    outer = mail("See below. It ends with End of wishes.")
    outer.add_attachment(mail(HTML, "html"))
    return bytes(outer)


def attached():
    outer = mail("Attached.")
    outer.add_attachment(REPLY.encode(), "application", "octet-stream", filename="wishes.txt")
    return bytes(outer)


def in_both_forms():
    both = mail("Your mail program shows no HTML.")
    both.add_alternative(HTML, subtype="html")
    return bytes(both)


@pytest.mark.parametrize(
    "content",
    [
        bytes(mail(HTML, "html", cte="base64")),
        bytes(mail(REPLY, charset="iso-8859-2", cte="quoted-printable")),
        f"Content-Type: text/plain; charset=us-ascii\n\n{REPLY}".encode(),
        forwarded(),
        attached(),
        in_both_forms(),
    ],
    ids=["HTML only", "Latin-2", "not ASCII", "forwarded", "attached", "both forms"],
)
def test_saved_mails(app, content):
    files = [app.upload("reply.eml", content)]
    assert [each["name"] for each in shown(app, "", files=files)] == ["Učitelj algebre [L1]"]
    assert taken(app, files=files) == READ


def test_an_older_reply_is_taken_only_on_request_also_after_a_restart_and_a_renaming(
    app, app_on, tmp_path
):
    taken(app, reply("L1", "Mon", written="2027-01-12 09:00:00 UTC"))
    app.edit("lecturers", (2, "id", "Z"))
    app = app_on(tmp_path / "config.yaml")
    older = reply("Učitelj algebre [L1]", "Tue", written="2027-01-11 09:00:00 UTC")
    assert "older than the reply of 2027-01-1" in shown(app, older)[0]["whyNot"]
    app("wishes/take", post={"text": older})
    assert wishes(app)["Z"] == ("Mon", "")
    app("wishes/take", post={"text": older, "chosen": [0]})
    assert wishes(app)["Z"] == ("Tue", "")


def test_undo_takes_back_that_a_lecturer_has_answered(app):
    taken(app, reply("L1", "Mon", written="2027-01-12"))
    app("undo")
    assert [app("wishes")["lecturers"][0][key] for key in ("answered", "cannot")] == ["", "Thu"]
    assert taken(app, reply("L1", "Tue", written="2027-01-11")) == ("Tue", "")


def test_replies_without_dates_go_by_their_mails_or_are_asked_about(app):
    both = by_hand("Mon") + by_hand("Tue")
    assert all("which is later" in each["whyNot"] for each in shown(app, both))
    assert taken(app, both) == ("Thu", "")
    assert taken(app, both, chosen=[0]) == ("Mon", "")
    assert "may be later" in shown(app, by_hand("Tue"))[0]["remark"]
    mails = (
        mail(by_hand("Wed"), date="Tue, 12 Jan 2027 09:00:00 +0100"),
        mail(by_hand("Fri"), date="Mon, 11 Jan 2027 09:00:00 +0100"),
    )
    assert taken(app, files=[app.upload("a.eml", bytes(each)) for each in mails]) == ("Wed", "")


@pytest.mark.parametrize(
    ("cannot", "rather", "read"),
    [
        ("", "Monday", ("Thu", "Mon")),
        ("none", "", ("", "")),
        ("Monday 8-10\nTuesday and Friday", "", ("Mon 08:00-10:00; Tue; Fri", "")),
        ("Mon -\nWed", "petek", ("Mon; Tue; Wed", "Fri")),
    ],
)
def test_replies_typed_by_hand(app, cannot, rather, read):
    assert taken(app, by_hand(cannot, rather)) == read


@pytest.mark.parametrize("cannot", ["Mon 2-4", "Mon 8-9; 11-12", "as last year", "9"])
def test_typed_times_that_are_not_sure_are_asked_about(app, cannot):
    assert taken(app, by_hand(cannot)) == ("Thu", "")
    (question,) = app("wishes/preview", post={"text": by_hand(cannot)})["questions"]
    assert taken(app, by_hand(cannot), answers={question["key"]: "Fri"}) == ("Fri", "")


def test_a_name_is_not_taken_for_another(app):
    names = ["AN", "an", "An", "Učitelj algebre [AN]"]
    assert [each["id"] for each in shown(app, "".join(map(reply, names)))] == ["AN", "an", "", ""]
