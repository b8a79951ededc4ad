"""The app speaks in the words of its screens: no config key, flag, line of config or path."""

import re

import pytest
import urnik

from pipeline.edit.words import LABELS, WEIGHTS, ScreenWords
from stages.messages import HowTo, Message, Named, Place
from stages.problem import Weights
from stages.support.sentences import block_named, named
from tests.helpers import CONFIG, ROOT, TERM
from tests.pipeline.app.conftest import Refused

SECTIONS = "calendar|term|rules|weights|solver|read|accept|columns|tables|encoding|like"
FOREIGN = re.compile(
    r"\b[a-z]+_[a-z_]+\b"  # a key
    rf"|\b({SECTIONS})\.[a-z]|\b({SECTIONS}): ?[{{\[]|\b(read|accept|encoding): "  # YAML
    r"|--[a-z]|\burnik [a-z]|\bconfig\b|\bkey\b|[/\\]tmp"
)
TABLES = {
    "rooms": "id,capacity,location\nA,30,North\nB,30,South\n",
    "lecturers": "id,name\nL1,Algebra Lecturer\n",
    "meetings": "id,blocks,course,lecturers,groups\nM1,2,Algebra,L1,G\nM2,1,Biology,L1,G\n",
}


def is_plain(texts):
    assert texts and not [text for text in texts if FOREIGN.search(text)]
    return True


@pytest.mark.parametrize(
    "values",
    [
        {"term.last_day": "2020-01-01"},
        {"term.first_day": None},
        {"term.timezone": "Nowhere"},
        {"term.holidays": ["soon"]},
        {"term.follows": {"2027-04-29": "Someday"}},
        {"term.weekdays": ["Mon"]},
        {"calendar.days": ["I", "II"]},
        {"calendar.days": None},
        {"calendar.slots_per_day": None},
        {"calendar.slots_per_day": "900"},
        {"calendar.slot_minutes": "600"},
        {"calendar.periods": ["08:00-09:00"]},
        {"calendar.lunch": "noon"},
        {"calendar.closed": "never"},
        {"calendar.weeks": "0"},
        {"rules.lecturer_window.at_most": "3"},
        {"rules.lecturer_max_slots": "-1"},
        {"weights.room_cost": "much"},
        {"language": "xx"},
    ],
    ids=str,
)
def test_bad_settings(write, app_on, values):
    faults = app_on(write(CONFIG + TERM, **TABLES)).configure(**values)
    assert is_plain([with_its_field for _, _, with_its_field in faults])
    assert all(key in LABELS or key.startswith("weights.") for key, _, _ in faults)


def test_a_weight_is_called_as_its_field_is(write, app_on):
    [(_, _, with_its_field)] = app_on(write(**TABLES)).configure(weights__room_cost="much")
    assert with_its_field.startswith("“Paid rooms”: ")
    script = (ROOT / "pipeline/web/scripts/terms.js").read_text()
    assert WEIGHTS.keys() == vars(Weights()).keys()
    assert all(f'{name}: "{label}"' in script for name, label in WEIGHTS.items())


@pytest.mark.parametrize(
    "tables",
    [
        {"rooms": "id,Seats here,Remark\nA,30,x\nB,,y\n"},
        {"rooms": "Hall,Places\nA,30\n"},
        {"rooms": "id,capacity\nA,30\nA,many\nB,\n"},
        {"rooms": "id\nUčilnica\nŽaga\n".encode("cp1250")},
        {"rooms": ""},
        {"halls": "id,capacity\nC,30\n"},
        {"meetings": "id,blocks,lecturers,weeks\nM1,2,l1,odd\nM2,99,L9,\n"},
        {"meetings": "id,blocks,lecturers,groups\nM1,2,TBA,G\nM2,1,L1,G1 G2\nTotal,,,\n"},
        {"lecturers": "id,unavailable\nL1,Mon 08:10-08:20\nL2,Someday\n"},
        {"rules": "rule,meetings\nbefore,M1\n"},
        {"rules": "rule,meetings,value\nnonsense,M1,\ntogether,M9,3\n"},
        {"bookings": "name,dates,rooms\nFair,2027-04-12,A\n"},
        {"exceptions": "meeting,date,cancelled\nM1,2027-04-12,yes\n"},
        {"fixed": "meeting,day,start,end\nM1,Mon,08:30,09:00\n"},
    ],
    ids=str,
)
def test_bad_tables(write, app_on, tables):
    app = app_on(write(**TABLES | tables))
    app("status")
    assert is_plain([note["text"] for note in app.status["notes"]])


@pytest.mark.slow
@pytest.mark.parametrize(
    "name, content",
    [
        ("a.csv", b"course,day,start,room\nAlgebra,Mon,08:00,A\nBiology,Tue,09:00,A\n"),
        ("a.csv", b"one,two\n1,2\n"),
        ("a.csv", b"course,day,start,end\nAlgebra,X1,08:00,10:00\nBiology,X2,09:00,\n"),
        ("a.csv", "course,day,start,end,room\nŽoga,Mon,08:00,10:00,Učilnica\n".encode("cp1250")),
        ("a.csv", b"course,date,start,end\nAlgebra,03/04/2027,08:00,10:00\n"),
        ("a.csv", b""),
        ("a.xlsx", b"PK\x03\x04"),
        ("a.fet", b"<fet>"),
        ("a.pdf", b"%PDF\0"),
    ],
)
def test_bad_imports(app_on, name, content):
    app = app_on()
    shown = app("import", file=app.upload(name, content), answers={})
    found, texts = shown.get("found"), shown.get("faults", [])
    if found:
        texts += [found["refusal"], *found["notes"], *(each["text"] for each in found["questions"])]
    assert is_plain(list(filter(None, texts)))


@pytest.mark.slow
def test_conflicts_and_their_ways_out(write, app_on):
    limits = (
        "rules: {lecturer_max_lecture_slots: 3, lecturer_window: {at_most: 2, in_any: 3},"
        " travel_slots: 2}\n"
    )
    tables = {
        "lecturers": "id,name,available\nL1,Algebra Lecturer,\nL2,,Mon\nL3,,Tue 08:00-10:00\n",
        "groups": "id,one_part_of_day\nG,\n",
        "meetings": "id,blocks,course,lecturers,groups,location\nM1,4,Algebra,L1,,\n"
        "M2,1+1,Biology,L2,,\nM3,1,Chemistry,L3,G,North\nM4,1,Drawing,L3,G,South\n",
    }
    app = app_on(write(CONFIG + limits, **TABLES | tables))
    texts = [text for text, _ in app("solve")["findings"]]
    last = app.solve()["last"]
    assert len(last["conflicts"]) == 3
    for conflict in last["conflicts"]:
        texts += [*conflict["reasons"], *(way["text"] for way in conflict["ways"])]
    texts += [each["reason"] for each in (*last["unplaced"], *app("adjust")["editing"]["tray"])]
    assert is_plain(texts) and not re.search(r"\b(M\d|L1)\b", " ".join(texts))


@pytest.mark.usefixtures("before_the_term")
def test_a_date_outside_the_term(write, app_on):
    with pytest.raises(Refused) as refusal:
        app_on(write(CONFIG + TERM, **TABLES))("publish", since="2099-01-01")
    assert is_plain([str(refusal.value)])


def test_names_take_the_place_of_ids(write):
    meetings = "id,blocks,course,type,lecturers\nM1,1,Algebra,,L1\nM10,1,Algebra,lab,\nA,1,Y,,\n"
    problem = urnik.load(write(**TABLES | {"meetings": meetings})).problem
    message = Message(
        "{who} has {block} and {meeting} in {room}; mark it as {setting}{how}",
        who=named("lecturer", "L1"),
        block=block_named(problem.calendar, urnik.Block("M10", 0, 0, 1)),
        meeting=Named("meeting", "M1"),
        room=Named("room", "A"),
        setting=Named("setting", "same_day"),
        how=HowTo(Message(" with --force")),
    )
    assert ScreenWords(problem).say(message.at(Place("/srv/term/rooms.csv", (2,)))) == (
        "rooms.csv, row 2: Algebra Lecturer has Algebra, lab (Mon 08:00-09:00) and"
        " Algebra (lecture) in A; mark it as “several blocks a day”"
    )


def test_every_field_of_the_forms_has_its_label():
    forms = (ROOT / "pipeline" / "web" / "scripts" / "settings-forms.js").read_text("utf-8")
    assert set(re.findall(r'key: "([\w.]+)"', forms)) == LABELS.keys()
