"""What a comparison says of people's days and of rooms, in worked examples."""

import json

import pytest
import urnik

from pipeline.record.lessons import lessons_of
from pipeline.report.days_as_told import days_as_told
from pipeline.report.days_in_words import in_words
from stages.checker.people import taught_days
from tests.helpers import CONFIG, command

LENGTHS = {"A": 2, "B": 2, "C": 2, "D": 1, "E": 1, "F": 2, "H": 2, "I": 1, "J": 1, "K": 1, "M": 1}
TABLES = {
    "rooms": "id\nR1\nR2\n",
    "lecturers": "id,name\nL1,Algebra lecturer\nL2,\nL3,\n",
    "preferences": "lecturer,when,penalty\nL1,Tue,9\n",
    "meetings": "id,blocks,type,lecturers,groups\n"
    + "".join(
        f"{id},{length},seminar,{'L1,G1' if id < 'F' else 'L2,G2'}\n"
        for id, length in LENGTHS.items()
    ),
}
# L1 teaches 2, 2, 2, 1 and 1 hours. L2 teaches 4, with an hour's break, and then 1, 1, 1 and 1.
FIRST = {"A": "Mon 8", "B": "Tue 8", "C": "Wed 8", "D": "Thu 8", "E": "Fri 8"}
FIRST |= {"F": "Mon 8", "H": "Mon 11", "I": "Tue 8", "J": "Wed 8", "K": "Thu 8", "M": "Fri 8"}
# On Monday L1 teaches 8-12 and 13-15, and L2 8-12.
SECOND = FIRST | {"B": "Mon 10", "C": "Mon 13", "H": "Mon 10"}
HARDER_FOR_L1 = (
    "Algebra lecturer has 6 hours of classes on Mon (up from 2), 7 hours from first class to last"
    " (up from 2) and 4 hours without a break (up from 2)."
)
HEAD = "meeting,day,start,end,room\n"
FULL_HEAD = "meeting,day,start,end,room,course,type,lecturers,groups\n"


def as_csv(starts):
    rows = []
    for id, when in starts.items():
        day, hour = when.split()
        rows.append(f"{id},{day},{hour}:00,{int(hour) + LENGTHS[id]}:00,R{1 if id < 'F' else 2}\n")
    return HEAD + "".join(rows)


@pytest.fixture
def files(tmp_path):
    def files(*texts):
        (folder := tmp_path / "two").mkdir(exist_ok=True)
        paths = [folder / "first.csv", folder / "second.csv"]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        return paths

    return files


@pytest.fixture
def compare(files, tmp_path, capsys):
    def compare(config, *texts):
        assert command("compare", config, *files(*texts), "--out", tmp_path / "out", "--json") == 0
        return json.loads(capsys.readouterr().out)

    return compare


def people(found, side, role="lecturers"):
    keys = "days", "idle", "longest_day", "longest_span", "longest_run", "long_days"
    assert tuple(found[side]["people"][role]) == keys
    return list(found[side]["people"][role].values())


def harder(found):
    return {
        person["id"]: {key: (own["from"], own["to"]) for key, own in person["longer"].items()}
        for person in found["harder"]
    }


def test_the_worst_cases_stand_beside_the_totals(write, compare):
    found = compare(write(**TABLES), as_csv(FIRST), as_csv(SECOND))
    for role in ("lecturers", "groups"):
        assert found["usual"][role] == {"day": 2, "span": 2, "run": 2}
        assert people(found, "first", role) == [10, 1, 4, 5, 2, 1]
        assert people(found, "second", role) == [8, 1, 6, 7, 4, 2]
    assert found["first"]["spread"]["groups"] == {"day": [6, 3, 0, 1], "span": [6, 3, 0, 0, 1]}
    assert found["second"]["worst_off"]["groups"] == {
        "day": ["G1"],
        "span": ["G1"],
        "run": ["G1", "G2"],
    }
    all_three, the_run = {"day": (2, 6), "span": (2, 7), "run": (2, 4)}, {"run": (2, 4)}
    assert [*harder(found).items()] == [
        ("L1", all_three),
        ("G1", all_three),
        ("L2", the_run),
        ("G2", the_run),
    ]
    assert found["harder"][0]["text"] == HARDER_FOR_L1


def test_a_lower_cost_does_not_make_a_longer_day_better(write, compare):
    config = write(**TABLES)
    lighter = compare(config, as_csv(FIRST), as_csv(FIRST | {"B": "Fri 8", "E": "Tue 8"}))
    assert ([each["id"] for each in lighter["better"]], lighter["harder"]) == (["L1"], [])
    longer = compare(config, as_csv(FIRST), as_csv(FIRST | {"B": "Mon 10"}))
    assert longer["second"]["cost"] < lighter["second"]["cost"]
    assert (longer["better"], list(harder(longer))) == ([], ["L1", "G1"])


def test_a_day_that_grows_only_to_the_usual_is_not_harder(write, compare):
    config = write(meetings="id,blocks,lecturers\nM,1,L1\nN,1,L1\nO,2,L2\n")
    rest = HEAD + "O,Wed,08:00,10:00,A\nM,Mon,08:00,09:00,A\n"
    found = compare(config, rest + "N,Tue,08:00,09:00,A\n", rest + "N,Mon,09:00,10:00,A\n")
    assert found["harder"] == []
    assert in_words(found)["lesser"][0] == {
        "title": "A longer longest day, within the usual: 1 lecturer",
        "lines": [
            "L1 has 2 hours of classes on Mon (up from 1), 2 hours from first class to last"
            " (up from 1) and 2 hours without a break (up from 1)."
        ],
    }
    assert [role["title"] for role in in_words(found)["roles"]] == ["Lecturers' days"]


def test_each_distinct_week_counts_once(write, compare):
    config = write(
        CONFIG + "  weeks: 6\n",
        meetings="id,blocks,lecturers,weeks\nALL,1,L,\nONE,2,L,1\nREST,3,L,2-6\n",
    )
    rest = HEAD + "ALL,Mon,08:00,09:00,A\nREST,Tue,08:00,11:00,A\n"
    found = compare(config, rest + "ONE,Tue,12:00,14:00,A\n", rest + "ONE,Mon,10:00,12:00,A\n")
    assert people(found, "first") == [4, 0, 3, 3, 3, 0]
    assert people(found, "second") == [3, 1, 3, 4, 3, 0]
    assert harder(found) == {"L": {"span": (3, 4)}}
    assert found["second"]["measures"]["lecturer_days"] == 1.8  # 11 days in 6 weeks
    assert in_words(found)["roles"][0]["rows"][0]["second"] == "1.8"


def test_more_days_and_other_hours_are_counted(write, compare):
    config = write(meetings="id,blocks,lecturers\nM,1,L1\nN,1,L1\nO,1,L2\n")
    rows = HEAD + "M,Mon,08:00,09:00,A\nN,{},09:00,10:00,A\nO,Wed,{},A\n"
    first = rows.format("Mon", "08:00,09:00")
    found = compare(config, first, rows.format("Tue", "11:00,12:00"))
    assert [fold["lines"] for fold in in_words(found)["lesser"]] == [
        [],
        ["L1 comes in on 2 days a week (up from 1)."],
        ["L2 has classes within 11:00–12:00 (before, within 08:00–09:00)."],
    ]
    nearer = compare(config, first, rows.format("Mon", "10:00,11:00"))
    assert not any(nearer["lesser_changes"].values())


def test_the_cost_of_the_rules_is_broken_down(write, compare):
    rules = "rule,lecturers,value,penalty\nmax_days,*,0,2\nmax_slots,*,4,20\n"
    found = compare(write(**TABLES, rules=rules), as_csv(FIRST), as_csv(SECOND))
    costs = [(each["rule"], each["first"], each["second"]) for each in found["wishes"]]
    assert costs == [("max_slots", 0, 40), ("max_days", 20, 16)]
    assert found["second"]["costs"]["rules"] == 56


def test_a_chosen_lecturer_may_have_had_no_class(write, compare):
    config = write(meetings="id,blocks,lecturers\nM,2,L1|L3\nN,2,L2|L3\n")
    rows = FULL_HEAD + "M,Mon,08:00,10:00,A,,lab,{},\nN,Mon,10:00,12:00,A,,lab,{},\n"
    found = compare(config, rows.format("L1", "L2"), rows.format("L3", "L3"))
    assert harder(found) == {"L3": dict.fromkeys(["day", "span", "run"], (0, 4))}
    assert "L3 had no classes, and now has 4 hours of classes on Mon" in found["harder"][0]["text"]


def test_a_dropped_meeting_still_counts_for_those_who_had_it(write, compare):
    config = write(meetings="id,blocks,lecturers\nM,2,L1\nN,1,L1\n")
    rest = FULL_HEAD + "M,Mon,08:00,10:00,A,,lab,L1,\n"
    gone = "OLD,Mon,10:00,12:00,Gone,,lab,L1,\nOLDER,Wed,08:00,13:00,Gone,,lab,Left,\n"
    first = rest + gone + "N,Tue,08:00,09:00,A,,lab,L1,\n"
    found = compare(config, first, rest + "N,Mon,10:00,11:00,A,,lab,L1,\n")
    assert people(found, "first") == [3, 0, 5, 5, 5, 0]
    assert found["first"]["worst_off"]["lecturers"]["day"] == ["Left"]
    assert (found["harder"], found["other_kind_of_room"]) == ([], 0)


def test_a_partial_timetable_is_said_to_look_lighter(write, compare):
    config = write(**TABLES)
    found = compare(config, as_csv({"A": "Mon 8"}), as_csv(FIRST))
    assert harder(found)["L2"] == {"day": (0, 4), "span": (0, 5)}
    assert in_words(found)["cautions"] == [
        "The first timetable has no place for 10 blocks, so its days may look lighter."
    ]
    assert in_words(compare(config, HEAD, HEAD))["roles"] == []


@pytest.mark.parametrize(
    ("calendar", "hours", "said", "bars"),
    [
        ("slots_per_day: 8, slot_minutes: 30", "08:00,09:30", "1.5 hours", [0, 1]),
        ("slots_per_day: 8, slot_minutes: 45", "08:00,10:15", "3 periods", [0, 0, 1]),
        ("periods: [08:00-08:45, 09:00-09:45, 10:30-11:15]", "08:00,11:15", "3 periods", [0, 0, 1]),
    ],
)
def test_lengths_are_in_the_timetablers_units(write, compare, calendar, hours, said, bars):
    config = write(f"calendar: {{days: [Mon], {calendar}}}", meetings="id,blocks,groups\nM,3,G\n")
    [role] = in_words(compare(config, *[f"{HEAD}M,Mon,{hours},A\n"] * 2))["roles"]
    assert (role["rows"][4]["first"], role["pictures"][0]["first"]) == (said, bars)


@pytest.mark.parametrize(
    ("before", "after", "count"),
    [
        (["Lab1", "A"], ["A", "Lab2"], 0),
        (["Lab1", "A"], ["A", "A"], 1),
        (["Lab1", "Lab2"], ["A", "A"], 2),
        (["Lab1", "Gone"], ["A", "A"], 1),
        (["Lab1", "A"], ["A"], 0),
        (["Lab1", "A"], ["", "A"], 0),
    ],
)
def test_a_meetings_blocks_stand_in_for_each_other_in_rooms(write, compare, before, after, count):
    config = write(rooms="id,features\nA,\nLab1,pc\nLab2,pc\n", meetings="id,blocks\nM,1;1\n")

    def held_in(rooms):
        days = zip(("Mon", "Tue"), rooms, strict=False)
        return HEAD + "".join(f"M,{day},08:00,09:00,{room}\n" for day, room in days)

    found = compare(config, held_in(before), held_in(after))
    assert found["other_kind_of_room"] == count
    assert [each["meeting"] for each in found["other_rooms"]] == (["M"] if count else [])


def test_the_days_as_told_are_those_that_the_checker_counts(department, published):
    told = days_as_told(department, lessons_of(department, published))
    for role, days in taught_days(department, published).items():
        assert sorted(told[role]) == sorted(days) != []


def test_the_terminal_and_python_say_the_same(write, files, tmp_path, capsys):
    config, paths = write(**TABLES), files(as_csv(FIRST), as_csv(SECOND))
    assert command("compare", config, *paths, "--out", tmp_path / "out") == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert {
        "Most classes in a day 4 hours 6 hours 2 hours",
        "Most classes in a day in the second: Algebra lecturer.",
        "6 0 1 ####",
        "The longest day grows beyond the usual for 2 lecturers and 2 groups:",
        HARDER_FOR_L1,
        "No class is in another kind of room.",
        "The cost falls for nobody.",
    } <= set(lines)
    project = urnik.load(config)
    found = urnik.compare(project, *(urnik.load_timetable(project, path) for path in paths))
    assert found["harder"][0]["text"] == HARDER_FOR_L1
