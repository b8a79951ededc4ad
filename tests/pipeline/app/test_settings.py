"""The settings' forms: days that are renamed, the title, types of meeting, and what is in doubt."""

import io
import re
import string

import openpyxl
import pytest
import urnik

from pipeline.errors import Faults
from pipeline.read.yaml_tree import Tree, changed
from tests.helpers import CONFIG, TERM
from tests.pipeline.app.conftest import Refused

TABLES = {
    "rooms": "id,capacity\nA,30\nB,30\n",
    "lecturers": "id,name\nL1,Algebra Lecturer\nL2,Biology Lecturer\n",
    "meetings": "id,blocks,course,lecturers,groups\nM1,2,Algebra,L1,G\nM2,1,Biology,L2,G\n",
    "published": "meeting,day,start,end,room\nM1,Mon,08:00,10:00,A\nM2,Tue,08:00,09:00,A\n",
}
BLOCKS = [["M1", 0, 0, 2, "A"], ["M2", 1, 0, 1, "A"]]
ENGLISH = ["Mon", "Tue", "Wed", "Thu", "Fri"]
IN_FULL = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"]
SLOVENE = ["Pon", "Tor", "Sre", "Čet", "Pet"]
NUMERALS = ["I", "II", "III", "IV", "V"]
OWN_TYPES = "id,blocks,type,lecturers,groups\nM1,2,P,L1,G\nM2,3,V,L1,G\n"
TITLE = "Zimski semester 2027/28"


def doubts(app):
    app("status")
    return [(note["doubt"], note["column"], note["text"]) for note in app.status["notes"]]


def rename_in_the_file(config, old, new):
    text = config.read_text(encoding="utf-8").replace(", ".join(old), ", ".join(new))
    config.write_text(text, encoding="utf-8")


@pytest.fixture
def config(write):
    return write(**TABLES)


@pytest.fixture
def app(config, app_on):
    """Its timetable is in the draft, and has a pin."""
    app = app_on(config)
    app.order("pin", blocks=BLOCKS[:1])
    return app


@pytest.mark.parametrize("days", [SLOVENE, IN_FULL, [*SLOVENE, "Sob"], [*NUMERALS, "VI"]], ids=str)
def test_the_timetable_follows_days_that_are_renamed_on_the_form(app, days):
    assert not app.configure(calendar__days=days)
    assert (app.blocks(), app.pins()) == (BLOCKS, BLOCKS[:1])


def test_the_timetable_follows_days_that_are_renamed_in_the_text(app):
    shown = app("settings")
    text = shown["text"].replace(", ".join(ENGLISH), ", ".join(NUMERALS))
    assert not app("settings/text", stamp=shown["stamp"], text=text)["faults"]
    assert app.blocks() == BLOCKS


def test_a_short_name_may_be_another_weekday_in_the_new_language(app):
    assert not app.configure(calendar__days=["Po", "To", "Sr", "Če", "Pe"])
    assert not app.configure(calendar__days=["Ma", "Ti", "Ke", "To", "Pe"])
    assert app.blocks() == BLOCKS


@pytest.mark.parametrize("days", [SLOVENE, IN_FULL], ids=str)
def test_the_timetable_follows_weekdays_that_are_renamed_in_the_file(app, app_on, config, days):
    rename_in_the_file(config, ENGLISH, days)
    for each in (app, app_on(config)):
        assert (each.blocks(), each.pins()) == (BLOCKS, BLOCKS[:1])
        assert not each("settings/stray-days")["blocks"]


def test_other_names_in_the_file_are_asked_about(app, config):
    rename_in_the_file(config, ENGLISH, NUMERALS)
    assert app("settings/stray-days") == {"blocks": 2, "days": ["Mon", "Tue"], "free": NUMERALS}
    for names in ({"Mon": "I", "Tue": "I"}, {"Wed": "I"}, {"Mon": "VI"}):
        with pytest.raises(Refused):
            app("settings/rename-days", names=names)
    app("settings/rename-days", names={"Mon": "I", "Tue": "II"})
    assert app.blocks() == BLOCKS and not app("settings/stray-days")["blocks"]


def test_cells_and_other_settings_follow_the_days(write, app_on):
    config = (
        "calendar: {days: [Pon, Tor, Sre, Čet, Pet], slots_per_day: 8, closed: Sre 13-14}\n"
        + TERM.replace("}", ", follows: {2027-04-28: Tor}, weekdays: [Mon, Tue, Wed, Thu, Fri]}")
    )
    lecturers = "id,name,unavailable\nL1,Pet,ponedeljek 8:30-10; Sre to Pet\nL2,,Thu\n"
    fixed = "meeting,day,start,end\nM1,Tor,08:00,10:00\n"
    path = write(config, **TABLES | {"lecturers": lecturers, "fixed": fixed, "published": ""})
    app, before = app_on(path), urnik.load(path).problem
    assert not app.configure(calendar__days=ENGLISH)
    assert list(app.rows("lecturers").values()) == [
        {"id": "L1", "name": "Pet", "unavailable": "Mon 8:30-10; Wed to Fri"},
        {"id": "L2", "unavailable": "Thu"},
    ]
    assert not app.configure(calendar__days=NUMERALS)
    after = urnik.load(path).problem
    assert (after.lecturers, after.fixed, after.term) == (
        before.lecturers,
        before.fixed,
        before.term,
    )
    assert after.calendar.closed == before.calendar.closed
    app("undo"), app("undo")
    assert urnik.load(path).problem == before


@pytest.mark.parametrize("has_weekdays", [False, True])
@pytest.mark.parametrize(
    "days, weekdays",
    [
        ([*ENGLISH, "Sat"], (0, 1, 2, 3, 4, 5)),
        (ENGLISH[1:], (1, 2, 3, 4)),
        (SLOVENE, (0, 1, 2, 3, 4)),
        (["Ned", *SLOVENE], (6, 0, 1, 2, 3, 4)),
        (NUMERALS, (0, 1, 2, 3, 4)),
    ],
    ids=str,
)
def test_the_terms_weekdays_follow_the_week(write, app_on, has_weekdays, days, weekdays):
    app = app_on(path := write(CONFIG + TERM, **TABLES))
    if has_weekdays:
        assert not app.configure(term__weekdays=ENGLISH)
    assert not app.configure(calendar__days=days)
    assert urnik.load(path).problem.term.weekdays == weekdays


def test_a_weekday_that_cannot_be_told_is_asked_for(write, app_on):
    app = app_on(write(CONFIG + TERM, **TABLES))
    [(_, cause, _)] = app.configure(term__weekdays=[*ENGLISH, "Sat"])
    assert cause.endswith("A day is added in “Teaching days”, under “The week”")
    days = [*ENGLISH, "Extra"]
    assert [key for key, _, _ in app.configure(calendar__days=days)] == ["term.weekdays"]
    assert not app.configure(calendar__days=days, term__weekdays=[*ENGLISH, "Sat"])


@pytest.mark.parametrize(
    "holiday, doubted",
    [
        ("2026-04-27", "2026-04-27 lies outside the term"),
        ("2027-07-01 to 2027-07-02", "2027-07-01 to 2027-07-02 lies outside the term"),
        ("2026-04-27 to 2027-05-02", "reaches far outside the term"),
        ("2027-06-01 to 2027-06-30", ""),
        ("2027-04-27", ""),
    ],
)
def test_a_holiday_outside_the_term_is_in_doubt(write, app_on, holiday, doubted):
    app = app_on(write(CONFIG + TERM, **TABLES))
    assert not app.configure(term__holidays=[holiday])
    found = [(kind, key, doubted in text) for kind, key, text in doubts(app)]
    assert found == [("holiday", "term.holidays", True)] * bool(doubted)
    app("table/agree", doubt="holiday")
    assert not doubts(app)


def test_limits_that_count_no_meeting_are_in_doubt_until_the_types_are_named(write, app_on):
    app = app_on(path := write(**TABLES | {"meetings": OWN_TYPES, "published": ""}))
    assert not doubts(app)
    app.configure(rules__lecturer_max_lecture_slots="2", rules__lecturer_max_tutorial_slots="2")
    [(kind, key, text), _] = doubts(app)
    assert (kind, key) == ("types", "rules.lecturer_max_lecture_slots")
    assert "meant for 'P' or 'V', say so under “Types that count as lectures”" in text
    assert app.configure(types__lecture=["P"], types__tutorial=["p"])[0][0] == "types.tutorial"
    assert not app.configure(types__lecture=["p"], types__tutorial=["V", "Lab"]) + doubts(app)
    problem = urnik.load(path).problem
    assert [meeting.type for meeting in problem.meetings] == ["P", "V"]
    timetable = path.with_name("t.csv")
    timetable.write_text("meeting,day,start,end,room\nM1,Mon,8:00,10:00,A\nM2,Tue,8:00,11:00,A\n")
    [broken] = urnik.check(problem, urnik.load_timetable(problem, timetable)).broken
    assert "3 slots of tutorials" in broken.text


@pytest.mark.parametrize(
    "kinds, doubted", [("lecture", 0), ("tutorial", 1), ("lecture tutorial", 0)]
)
def test_a_limit_is_not_in_doubt_if_the_other_counts_every_meeting(app, kinds, doubted):
    app.configure(**{f"rules__lecturer_max_{kind}_slots": "4" for kind in kinds.split()})
    assert len(doubts(app)) == doubted


def test_a_rules_tag_is_still_the_meetings_own_type(write):
    tables = {"meetings": OWN_TYPES, "rules": "rule,tag,when\navoid,P,Mon\n"}
    problem = urnik.load(write(CONFIG + "types: {lecture: P}\n", **TABLES | tables)).problem
    assert [scope.meetings for scope in problem.scopes] == [("M1",)]


def test_a_question_mark_is_saved(write, app_on):
    config = CONFIG + "read:\n  columns: {rooms: {Remark: ignore}}\n"
    app = app_on(write(config, **TABLES | {"rooms": "id,Remark,Booked?\nA,x,y\n"}))
    app("table/column", table="rooms", header="Booked?", meaning="ignore")
    assert not app.configure(calendar__days=[*ENGLISH, "Sat?"]) + doubts(app)
    assert app("settings")["values"]["calendar"]["days"][-1] == "Sat?"


@pytest.mark.slow
def test_whatever_is_saved_is_read_back_as_typed(tmp_path):
    shapes = ("{0}", "{0}a", "a{0}", "a{0}b", "a {0}", "{0} a", "a{0} b")
    texts = [shape.format(sign) for sign in string.punctuation for shape in shapes]
    texts += ["null", "NO", "007", "<<", "---", "Čet"]
    changes = {("list",): texts, ("pairs",): {text: text for text in texts}}
    for section in ("flow", "block"):
        changes |= {(section, text): text for text in texts}
    written = changed("flow: {x: y}\nblock:\n  x: y\n", changes)
    pairs = {text: text for text in texts}
    assert Tree(tmp_path / "config.yaml", Faults(), written.encode()).value == {
        "list": texts,
        "pairs": pairs,
        "flow": {"x": "y"} | pairs,
        "block": {"x": "y"} | pairs,
    }


def test_faults_have_the_forms_words(write, app_on):
    app = app_on(write(CONFIG + TERM, **TABLES))
    said = [
        app.configure(**values)[0][2]
        for values in ({"term.last_day": "2027-01-01"}, {"calendar.slots_per_day": None})
    ]
    assert said == [
        "“Last day”: is before “First day”",
        "“Slots in a day”: needs a value, or else “Periods”",
    ]


@pytest.mark.slow
@pytest.mark.usefixtures("before_the_term")
def test_the_title_is_shown_everywhere_and_changes_no_uid_or_file_name(write, app_on, tmp_path):
    def published():
        app("publish/now")
        files = [path for path in (tmp_path / "public").rglob("*.*") if "/." not in path.as_posix()]
        texts = {path: path.read_text("utf-8") for path in files if path.suffix == ".ics"}
        uids = {path: sorted(re.findall("UID:.*", text)) for path, text in texts.items()}
        assert any(uids.values())
        return uids, "".join(texts.values())

    app = app_on(write(CONFIG + TERM, **TABLES))
    before, _ = published()
    assert not app.configure(title=TITLE)
    after, calendars = published()
    assert after == before and TITLE in calendars
    assert app.status["name"] == app("home")["projects"][0]["name"] == TITLE
    assert TITLE in (tmp_path / "public/timetable.html").read_text("utf-8")
    assert TITLE in app.download("wishes").decode()
    assert TITLE in openpyxl.load_workbook(io.BytesIO(app.download("office")))["Groups"]["A1"].value
    app("undo")
    assert app.status["name"] == tmp_path.name
