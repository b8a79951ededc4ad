"""Wishes for few days, short days, classes back to back and a kind of room."""

import json
import textwrap
from email.message import EmailMessage

import pytest
import urnik
from playwright.sync_api import expect

from tests.helpers import CONFIG
from tests.pipeline.app.conftest import Refused, is_accessible, shipped
from tests.pipeline.app.test_lecturers_page import CUT
from tests.pipeline.app.test_screens import button, link
from tests.pipeline.app.test_wishes import reply as reply_of_times

TABLES = {
    "rooms": "id,capacity,features,cost\nHall,90,for lecture;3 groups,\nLab,20,lab,1\n",
    "lecturers": "id,name\nL1,Algebra Lecturer\nL2,Biology Lecturer\n",
    "meetings": (
        "id,blocks,course,lecturers,size\n"
        "A,2,Algebra,L1,10\nG,1,Geometry,L1,10\nS,3,Statistics,L1,50\nB,1+1,Biology,L2,10\n"
        "Z,1,Zoology,L2,10\n"
    ),
}
ALGEBRA, GEOMETRY = "Algebra (lecture) [A]", "Geometry (lecture) [G]"
STATISTICS = "Statistics (lecture) [S]"
ALL_FOUR = {
    "days": "2",
    "hours": "4",
    "pair": f"{ALGEBRA} + {GEOMETRY}",
    "room": f"[lab] for {GEOMETRY}",
}


def reply(who="L1", days="-", hours="-", pair="-", room="-", cannot="-", day=1):
    further = (
        f"Days a week at most: {days}\nHours a day at most: {hours}\n"
        f"Back to back: {pair}\nKind of room: {room}\nWritten:"
    )
    return reply_of_times(who, cannot, written=f"2027-01-0{day}").replace("Written:", further)


def shown(app, text, **post):
    return app("wishes/preview", post={"text": text, **post})["replies"][0]["wishes"]


def deciding(app, text, *decisions):
    keys = [wish["key"] for wish in shown(app, text)]
    return dict(zip(keys, decisions, strict=False))


def take(app, text, *decisions):
    app("wishes/take", post={"text": text, "decisions": deciding(app, text, *decisions)})


def rules(app):
    cells = ("rule", "meetings", "lecturers", "value", "rooms", "penalty")
    rows = (row for row in app.rows("rules").values() if row)
    return [" ".join(row[cell] for cell in cells if cell in row) for row in rows]


def standing(app, at=0):
    return [(wish["text"], wish["decision"]) for wish in app("wishes")["lecturers"][at]["wishes"]]


def offer(app):
    page = app.download("wishes").decode()
    return json.loads(page.partition('type="application/json">')[2].partition("</script>")[0])[
        "offer"
    ]


@pytest.fixture
def app(write, app_on):
    return app_on(write(**TABLES))


def test_from_the_page_to_the_rules(visit, write, browser, tmp_path):
    page = visit(write(**TABLES))
    link(page, "Wishes").click()
    with page.expect_download() as download:
        button(page, "Download the page").click()
    download.value.save_as(tmp_path / "wishes.html")
    with browser.new_context(viewport={"width": 320, "height": 640}) as context:
        phone = context.new_page()
        phone.goto((tmp_path / "wishes.html").as_uri())
        phone.get_by_label("Who are you?").select_option("L2")
        phone.get_by_label("Kind of room 1: Which class").select_option("Z")
        phone.get_by_label("Who are you?").select_option("L1")
        phone.get_by_label("Days a week at most").select_option("2")
        phone.get_by_label("Hours a day at most").select_option("2")
        phone.get_by_label("Back to back 1: One class").select_option("A")
        expect(phone.get_by_text("Choose both.")).to_have_count(1)
        phone.get_by_label("Back to back 1: The other class").select_option("G")
        phone.get_by_label("Kind of room 1: Which class").select_option(label="All my classes")
        phone.get_by_label("Kind of room 1: Which rooms").select_option("lab")
        phone.reload()
        assert is_accessible(phone) and phone.evaluate(CUT) == []
        text = phone.get_by_label("Your reply").input_value()
    page.get_by_label("Paste any number").fill(text)
    expect(page.locator("#replies")).to_contain_text("Statistics alone lasts 3 slots")
    for wish, decision in (("At most 2 hours a day", "no"), ("At most 2 days a week", "hard")):
        with page.expect_response("**/wishes/preview*"):
            page.get_by_label(wish).select_option(decision)
    button(page, "Take in 1 reply").click()
    expect(page.locator("#replies")).to_be_empty()
    page.get_by_label("Algebra and Geometry back to back").select_option("hard")
    expect(button(page, "Undo")).to_contain_text("deciding on a wish of Algebra Lecturer")
    assert is_accessible(page)
    rows = urnik.load(tmp_path).problem.rule_rows
    assert {row.lecturers for row in rows} == {("L1",)}
    assert [(row.name, row.meetings, row.value, row.rooms, row.penalty) for row in rows] == [
        ("max_days", (), 2, (), None),
        ("grouped", ("A", "G"), 1, (), None),
        ("in_rooms", (), 1, ("Lab",), 10),
    ]


@pytest.mark.slow
def test_the_solver_keeps_hard_wishes_that_cost_something(write, app_on):
    against = "rule,meetings,lecturers,value,penalty\nmin_days,,L1,3,5\nmin_gap,B;Z,,2,5\n"
    app = app_on(write(**TABLES, rules=against))
    take(app, reply(**ALL_FOUR), *["hard"] * 4)
    take(app, reply("L2", days="1", pair="Zoology [Z] + Biology [B]"), "soft", "hard")
    app.solve()
    blocks = app.blocks()
    a, g, s, z = (next(block for block in blocks if block[0] == id) for id in "AGSZ")
    assert a[1] == g[1] != s[1] and g[2] in (a[2] - 1, a[2] + 2) and g[4] == "Lab"
    assert ["B", z[1], z[2] - 1] in [block[:3] for block in blocks]
    assert [each["unmet"] for each in app("wishes")["lecturers"]] == [[], ["At most 1 day a week"]]


def test_they_survive_mail_and_are_one_step_with_the_times(app):
    text = reply(**ALL_FOUR, cannot="Fri")
    mail = EmailMessage()
    mail.set_content(textwrap.fill(text, 90), cte="quoted-printable")
    expected = shown(app, text)
    assert [wish["text"] for wish in expected] == [
        "At most 2 days a week",
        "At most 4 hours a day",
        "Algebra and Geometry back to back",
        "Geometry in a room of the kind 'lab' (Lab)",
    ]
    assert shown(app, "", files=[app.upload("a.eml", bytes(mail))]) == expected
    for width in (12, 17, 30):
        assert shown(app, textwrap.indent(textwrap.fill(text, width), "> > ")) == expected
    take(app, text)
    accepted = [
        "max_days L1 2 10",
        "max_slots L1 4 10",
        "grouped A;G L1 10",
        "in_rooms G L1 Lab 10",
    ]
    assert rules(app) == accepted
    assert app.rows("rules")[2]["note"] == "This lecturer's wish. Days a week at most: 2"
    app("undo")
    assert rules(app) == standing(app) == [] and not app("wishes")["lecturers"][0]["cannot"]
    app("redo")
    assert rules(app) == accepted


def test_a_second_reply_replaces_only_that_lecturers_wishes(write, app_on):
    typed = "rule,lecturers,value,note\nmax_days,L1,4,\nmax_slots,L1,7,Learned: the longest day\n"
    app = app_on(write(**TABLES, rules=typed))
    take(app, reply("L2", days="2"))
    take(app, reply(**ALL_FOUR), "hard", "soft", "no", "soft")
    app.edit("rules", [5, "value", "3"])
    take(app, reply(days="2", hours="5", pair=f"{GEOMETRY} + {ALGEBRA}", day=2))
    others = ["max_days L1 4", "max_slots L1 7", "max_days L2 2 10"]
    assert rules(app) == [*others, "max_days L1 3", "max_slots L1 5 10"]
    assert [decision for _, decision in standing(app)] == ["hard", "soft", "no"]
    assert "at most 3 days" in app("wishes")["lecturers"][0]["wishes"][0]["remarks"][0]
    # A reply from an earlier page says nothing of them, whatever its note has.
    older = reply_of_times("L1", "Mon", written="2027-01-03").replace("Cannot: do", "Back to back:")
    take(app, older)
    assert len(rules(app)) == 5 and app("wishes")["lecturers"][0]["note"] == "Back to back: more"
    last = reply(day=4)
    changes = app("wishes/preview", post={"text": last})["replies"][0]["changes"]
    assert "No longer wished: At most 5 hours a day" in changes
    take(app, last)
    assert rules(app) == others and standing(app) == []


def test_decisions_outlast_new_ids_deleted_rows_and_a_lost_record(app, tmp_path):
    take(app, reply(**ALL_FOUR), "hard", "soft", "no", "hard")
    app.edit("meetings", [3, "id", "GEO"])
    app.edit("lecturers", [2, "id", "P1"])
    app.edit("rules", *([3, key, ""] for key in app.rows("rules")[3]))
    take(app, reply("Algebra Lecturer [L1]", **ALL_FOUR, day=2))
    assert [decision for _, decision in standing(app)] == ["hard", "no", "no", "hard"]
    key = app("wishes")["lecturers"][0]["wishes"][2]["key"]
    app("wishes/decide", id="P1", key=key, decision="soft")
    assert rules(app) == ["max_days P1 2", "in_rooms GEO P1 Lab", "grouped A;GEO P1 10"]
    (tmp_path / ".urnik/replies.json").unlink()  # as in the next term
    app("wishes/decide", id="P1", key=key, decision="no")
    take(app, reply("P1", days="2"))
    assert rules(app) == ["max_days P1 2"]
    with pytest.raises(Refused, match="changed in another window"):
        app("wishes/decide", id="P1", key=key, decision="hard")


@pytest.mark.parametrize(
    ("asked", "tables", "words"),
    [
        ({"hours": "2"}, {}, "Statistics alone lasts 3 slots"),
        ({"days": "1", "hours": "4"}, {}, "6 slots a week, and 1 day would hold 4 at most"),
        ({"hours": "4", "cannot": "Tue-Fri"}, {}, "and 1 day would hold 4"),
        ({"who": "L2", "days": "1"}, {}, "Biology alone takes 2 days"),
        ({"hours": "4", "pair": f"{ALGEBRA} + {STATISTICS}"}, {}, "together they last 5 slots"),
        ({"room": "[lab] for all classes"}, {}, "no room of that kind fits Statistics"),
        (
            {"room": f"[lab] for {ALGEBRA}"},
            {"rules": "rule,meetings,rooms\nin_rooms,A,Hall\n"},
            "It cannot hold: by a rule, Algebra must be in Hall.",
        ),
        (
            {"hours": "4"},
            {"waivers": "rule,id,value,reason\nmax_slots,L1,6,Guest\n"},
            "A waiver overrides it: as an exception, Algebra Lecturer may have at most 6 slots",
        ),
        (
            {"room": f"[lab] for {ALGEBRA}"},
            {"waivers": "rule,id,reason\nin_rooms,A,Repairs\n"},
            "A waiver overrides it: it does not bind Algebra",
        ),
    ],
)
def test_it_says_what_plainly_cannot_hold(write, app_on, asked, tables, words):
    app, text = app_on(write(**TABLES, **tables)), reply(**asked)
    wishes = shown(app, text, decisions=deciding(app, text, "hard", "hard"))
    assert words in " ".join(remark for wish in wishes for remark in wish["remarks"])


def test_wishes_that_can_hold_have_no_remarks_and_what_is_gone_or_unclear_is_told(app):
    take(app, reply(**ALL_FOUR), *["hard"] * 4)
    assert not any(wish["remarks"] for wish in app("wishes")["lecturers"][0]["wishes"])
    text = reply(
        days="few", pair=f"{ALGEBRA} + Zoology [Z]", room="[studio] for all classes", day=2
    )
    assert [wish["remarks"] for wish in shown(app, text)[1:]] == [
        ["This lecturer no longer has 'Zoology [Z]'."],
        ["There is no longer a kind of room 'studio'."],
    ]
    take(app, text, "hard", "hard", "hard")
    assert rules(app) == ["max_days L1 2"]
    assert "Days a week at most: few" in app("wishes")["lecturers"][0]["note"]


def test_hours_are_rounded_down_to_slots(write, app_on):
    config = "calendar: {days: [Mon, Tue], periods: [08:00-09:30, 10:00-11:30, 12:00-13:30]}\n"
    app = app_on(write(config, **TABLES))
    assert dict(offer(app)["hours"]) == {
        "2": "2 (1 × 90 min)",
        "3": "3 (2 × 90 min)",
        "4": "4 (2 × 90 min)",
    }
    assert shown(app, reply(hours="1"))[0]["remarks"] == ["That is less than one slot."]
    take(app, reply(hours="4,4"))
    assert rules(app) == ["max_slots L1 2 10"]
    assert standing(app) == [("At most 4.4 hours a day, which is 2 slots", "soft")]


def test_the_page_offers_real_kinds_and_holds_nothing_private(write, app_on):
    app = app_on(write(CONFIG, **TABLES, waivers="rule,id,reason\nmax_days,L2,Illness\n"))
    before = app.download("wishes")
    take(app, reply(**ALL_FOUR, cannot="Mon"))
    assert app.download("wishes") == before and b"Illness" not in before
    assert offer(app)["kinds"] == [["lab", "lab: Lab"]]
    rooms = "id,features\nHall,for lecture\nLab 1,\nLab 2,2 groups\n"
    app = app_on(write(**TABLES | {"rooms": rooms, "rules": "rule\n"}))
    assert dict(offer(app)["kinds"]) == {
        "Lab": "Lab: Lab 1, Lab 2",
        "the other rooms": "the other rooms: Hall",
    }


def test_the_kinds_come_from_names_and_rules_and_from_no_timetable(write, app_on):
    rooms = "id\n101\n102\n103\nLab 1\n"
    meetings = "id,blocks,course,lecturers,groups\n"
    meetings += "".join(f"M{n},1,C,L1,G{n}\n" for n in range(24))
    tables = {
        "rooms": rooms,
        "meetings": meetings,
        "rules": "rule,meetings,rooms\nin_rooms,M0,103\n",
    }
    # By this timetable, the course is no more in the lab than chance would have it.
    lines = [
        f"M{n},{['Mon', 'Tue', 'Wed'][n // 8]},{8 + n % 8}:00,{9 + n % 8}:00" for n in range(24)
    ]
    in_turns = (f"{line},{('103', 'Lab 1')[n % 2]}\n" for n, line in enumerate(lines))
    app = app_on(write(**tables, published="meeting,day,start,end,room\n" + "".join(in_turns)))
    assert dict(offer(app)["kinds"]) == {
        "Lab": "Lab: Lab 1",
        "like 103": "103",
        "the other rooms": "the other rooms: 101, 102, 103",
    }


def test_with_sections_and_choices_a_wish_binds_what_the_lecturer_gets(app_on, tmp_path):
    config = shipped("department-choices", tmp_path / "project")
    app = app_on(config)
    own = {each["id"]: f"{each['title']} [{each['id']}]" for each in offer(app)["classes"]["A2"]}
    take(app, reply("A2", pair=f"{own['CALC-T']} + {own['CALC-T']}", room="[lab] for all classes"))
    assert rules(app)[-2:] == ["grouped CALC-T A2 10", "in_rooms A2 Lab 1;Lab 2 10"]
    assert standing(app, 4)[0] == ("Their sections of Calculus (tutorial) back to back", "soft")
    assert not urnik.load(config).warnings


def test_they_wait_while_a_table_that_they_name_has_an_error(app):
    app.edit("meetings", [2, "lecturers", "Nobody known"])
    with pytest.raises(Refused, match="First mend"):
        take(app, reply(**ALL_FOUR))
    take(app, reply(cannot="Mon"))
    assert app("wishes")["lecturers"][0]["cannot"] == "Mon"


def remarks(app, text):
    return [wish["remarks"] for wish in shown(app, text)]


def test_a_changed_wish_starts_from_the_earlier_decision(app):
    take(app, reply(days="3", hours="4", room=f"[lab] for {ALGEBRA}"), "hard", "no", "hard")
    text = reply(days="4", hours="5", room=f"[lab] for {GEOMETRY}", day=2)
    assert [(wish["decision"], wish["notes"]) for wish in shown(app, text)] == [
        ("hard", ["It takes the place of “At most 3 days a week”, which you had made hard."]),
        ("no", ["It takes the place of “At most 4 hours a day”, which you had refused."]),
        ("soft", []),
    ]
    take(app, text)
    assert rules(app) == ["max_days L1 4", "in_rooms G L1 Lab 10"]


@pytest.mark.parametrize("waivers", ["", "max_slots,L1,8,Guest\n"])
def test_soft_wishes_that_exclude_each_other_say_so(write, app_on, waivers):
    app = app_on(write(**TABLES, waivers="rule,id,value,reason\n" + waivers))
    said = (
        "It cannot hold together with their other wishes:"
        " they teach 6 slots a week, and 1 day would hold 4 at most."
    )
    assert remarks(app, reply(days="1", hours="4")) == [[said], [said]]


def test_only_the_worst_week_is_told(write, app_on):
    meetings = "id,blocks,lecturers,weeks\nA,2,L1,\nB,2,L1,\nC,1,L1,odd\nD,2,L1,even\n"
    config = "calendar: {days: [Mon, Tue], slots_per_day: 4, weeks: 2}\n"
    app = app_on(write(config, **TABLES | {"meetings": meetings}))
    said = (
        "It cannot hold: they teach 6 slots in their fullest week, and 1 day would hold 4 at most."
    )
    assert remarks(app, reply(days="1")) == [[said]]


def test_a_class_says_how_many_groups_its_name_leaves_out(write, app_on):
    meetings = "id,blocks,course,lecturers,groups\nA,1,Algebra,L1,a;b;c;d;e\nB,1,Algebra,L1,f\n"
    app = app_on(write(**TABLES | {"meetings": meetings}))
    title = offer(app)["classes"]["L1"][0]["title"]
    assert title == "Algebra (lecture, a, b, c and 2 more)"
    text = shown(app, reply(room=f"[lab] for {title} [A]"))[0]["text"]
    assert text.startswith("Algebra (lecture for a, b, c and 2 more) in a room")
