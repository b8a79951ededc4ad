"""The step after an import: what was learned, and what no file shows."""

import re

import pytest
import urnik
from playwright.sync_api import expect

from tests.pipeline.app.conftest import Refused, is_accessible, shipped
from tests.pipeline.app.test_screens import LIST, button, link, restart

CONFIG = "calendar:\n  days: [Mon, Tue]\n  slots_per_day: 8\n"
RULES = """rule,meetings,lecturers,groups,value,when,rooms,penalty,note
max_slots,,*,,4,,,,"Learned: Apart from L1, no lecturer taught more than 4 periods in a day."
max_slots,,*,,2,,,7,Learned: Most taught 2.
avoid,,L2,,,Tue,,,Learned: L2 was never in on Tue.
starts_in,M1;M2;M3;M4,,,,08:00;10:00;11:00,,,Learned: They kept to three starts.
max_days,,,*,0,,,1,Learned: Groups came in on one day.
max_span,,*,,8,,,,The dean wants this.
"""
TABLES = {
    "rooms": "id,location,available,note\nA,North,Mon,Learned: A was used on Mon.\nB,South,,\n",
    "lecturers": "id,name\nL1,Algebra Lecturer\nL2,Biology Lecturer\n",
    "meetings": "id,blocks,course,type,lecturers,groups\n"
    "M1,3,Algebra,P,L1,G\nM2,3,Algebra,V,L1,G\nM3,2,Biology,P,L2,H\nM4,1,Botany,V,L2,H\n",
    "rules": RULES,
    "waivers": "rule,id,value,reason,note\nmax_slots,L1,6,as before,Learned: L1 stood far out.\n",
    "published": "meeting,day,start,end,room\n"
    "M1,Mon,08:00,11:00,A\nM2,Mon,11:00,14:00,A\nM3,Mon,08:00,10:00,B\nM4,Mon,10:00,11:00,B\n",
}


@pytest.fixture
def app(app_on, write):
    return app_on(write(CONFIG, **TABLES))


def act(app, route, **values):
    return app(f"habits/{route}", stamps=app("habits")["stamps"], **values)


def habit(app, row, table="rules"):
    return next(
        each for each in app("habits")["habits"] if (each["table"], each["row"]) == (table, row)
    )


def set_number(app, row, value):
    return act(app, "rule", row=row, cells=habit(app, row)["cells"] | {"value": value})


def undo(app):
    app("undo", seen=app.status["stamp"])


def test_each_learned_row_is_a_sentence_with_its_evidence(app):
    habits = app("habits")["habits"]
    assert app.status["hasHabits"]
    assert [each["asks"] for each in habits] == [
        "every lecturer may have at most 4 periods (4 hours) a day",
        "every lecturer should have at most 2 periods (2 hours) a day",
        "the meetings of Biology Lecturer must avoid Tue",
        "4 meetings must start at 08:00, 10:00 or 11:00",
        "every group should come in on as few days as possible",
        "room A can be used only in Mon",
    ]
    assert not any(each["broken"] for each in habits)
    [exception] = habits[0]["exceptions"]
    assert exception["asks"] == "Algebra Lecturer may have at most 6 periods (6 hours) a day"
    assert exception["evidence"] == "L1 stood far out."
    assert habits[1]["remark"] == (
        "each breach costs 7 points, where bringing a group in for a day costs 1;"
        " the timetable in use misses it 2 times"
    )
    assert habits[4]["remark"] == "bringing a group in for a day costs 1 point"
    assert habits[3]["meetings"] == ["Algebra (P)", "Algebra (V)", "Biology", "Botany"]


@pytest.mark.parametrize(
    "change, value, penalty",
    [
        (lambda app: act(app, "soften", table="rules", rows=[2]), "4", "7"),
        (lambda app: act(app, "drop", table="rules", rows=[2]), None, None),
        (lambda app: set_number(app, 2, "7"), "7", None),  # or the waiver would be the stricter
    ],
)
def test_a_limit_takes_its_idle_waivers_along_in_one_step(app, change, value, penalty):
    before = app.rows("rules"), app.rows("waivers")
    act(app, "lunch", role="lecturer", first=5, last=6, is_hard=True)
    assert change(app)["message"] == "The exception for Algebra Lecturer has gone too."
    row = app.rows("rules").get(2, {})
    assert (row.get("value"), row.get("penalty")) == (value, penalty)
    assert not app.rows("waivers")
    undo(app)
    undo(app)
    assert (app.rows("rules"), app.rows("waivers")) == before


def test_a_waiver_stays_if_it_is_the_users_own_or_another_rule_needs_it(app):
    act(app, "harden", rows=[3])
    act(app, "drop", table="rules", rows=[2])
    assert habit(app, 3)["exceptions"][0]["value"] == 6
    app.edit("waivers", (2, "note", "The dean's"))
    act(app, "drop", table="rules", rows=[3])
    assert app.rows("waivers")[2]["id"] == "L1"


def test_a_change_that_the_timetable_breaks_is_said(app):
    set_number(app, 2, "2")
    assert (
        habit(app, 2)["broken"]
        == "the timetable in use breaks this 1 time: Biology Lecturer on Mon"
    )
    assert habit(app, 2)["evidence"].startswith("Apart from L1")
    act(app, "waiver", row=2, value="5")
    assert "2 times" in habit(app, 2)["broken"]
    act(app, "room", row=2, available="Mon 08:00-12:00")
    assert "1 time: Algebra, V" in habit(app, 2, "rooms")["broken"]


def test_a_limit_that_another_rule_undercuts_says_so(app):
    set_number(app, 2, "9")
    assert habit(app, 2)["remark"].endswith("may have days that span at most 8 periods (8 hours)")


@pytest.mark.parametrize("route, wishes", [("drop", []), ("soften", [("A", "Tue")])])
def test_a_room_stays_when_its_habit_goes(app, route, wishes):
    act(app, route, table="rooms", rows=[2])
    assert app.rows("rooms")[2] == {"id": "A", "location": "North"}
    assert [(row["room"], row["when"]) for row in app.rows("preferences").values()] == wishes
    assert not app.status["errors"]


def test_what_cannot_be_done_is_refused_and_changes_nothing(app):
    stamps, before = app("habits")["stamps"], app.rows("rules")
    for attempt, said in [
        (lambda: act(app, "harden", rows=[3, 6]), "nobody be taught"),
        (lambda: set_number(app, 2, "0"), "nobody be taught"),
        (lambda: set_number(app, 2, "2.5"), "whole number"),
        (lambda: act(app, "waiver", row=2, value="-1"), "-1"),
        (lambda: act(app, "room", row=2, available=""), "Paint the times"),
        (lambda: act(app, "drop", table="rules", rows=[7]), "has been changed"),  # the user's own
        (lambda: act(app, "lunch", role="group", first=4, last=3, is_hard=True), "must end after"),
    ]:
        with pytest.raises(Refused, match=said):
            attempt()
    assert app.rows("rules") == before
    app.edit("rules", (2, "value", "5"))
    with pytest.raises(Refused, match="has been changed"):
        app("habits/drop", stamps=stamps, table="rules", rows=[2])


def test_the_screen_follows_edits_on_the_data_screen(app):
    app.edit("lecturers", (3, "id", "L9"))
    assert habit(app, 4)["cells"]["lecturers"] == "L9"
    app.edit("rules", (2, "value", "many"))
    assert habit(app, 2)["asks"] == habit(app, 2, "waivers")["asks"]
    assert "has an error" in habit(app, 2)["asks"]
    undo(app)
    act(app, "drop", table="rules", rows=[2, 3, 4, 5, 6])
    app.edit("rooms", (2, "available", ""))
    assert not app("habits")["habits"] and not app.status["hasHabits"]
    assert list(app.rows("rules")) == [7]


def test_a_question_goes_once_the_project_has_its_answer(app, tmp_path):
    asked = app("habits")["questions"]
    assert (asked["lunch"]["first"], asked["lunch"]["last"]) == (3, 5)
    assert asked["locations"] == ["North", "South"]
    assert [key for key, _ in asked["lacking"]] == ["seats", "sizes", "wishes", "term"]
    lacking = app("habits/without-lunch", first=3, last=5)
    assert lacking["group"] == "in the timetable in use, 1 of their 2 days had none"
    act(app, "lunch", role="group", first=3, last=5, is_hard=True)
    for _ in range(2):
        act(app, "travel", slots=2, is_hard=False)
    for type, kind in [("P", "tutorial"), ("V", "tutorial"), ("P", "lecture")]:
        app("habits/type", stamp=app("habits")["questions"]["settingsStamp"], type=type, kind=kind)
    app("week/save", role="lecturer", id="L2", cannot=[15], rather=[])

    asked = app("habits")["questions"]
    assert (asked["lunch"]["roles"], asked["locations"]) == (["lecturer"], [])
    assert [(each["type"], each["kind"]) for each in asked["types"]] == [
        ("P", "lecture"),
        ("V", "tutorial"),
    ]
    assert "wishes" not in dict(asked["lacking"])
    assert habit(app, 8)["asks"] == "every group must have a free period in 11:00-14:00"
    assert "breaks this 1 time" in habit(app, 8)["broken"]
    lunch, travel = urnik.load(tmp_path).problem.rule_rows[-2:]
    assert (lunch.name, lunch.groups, lunch.value, lunch.hard) == ("no_long_days", ("*",), 2, True)
    assert (travel.name, travel.value, travel.hard) == ("min_travel", 2, False)
    act(app, "drop", table="rules", rows=[8])
    assert app("habits")["questions"]["lunch"]["roles"] == ["lecturer", "group"]


def test_a_waiver_of_a_long_day_does_not_take_lunch_away(app):
    act(app, "lunch", role="lecturer", first=3, last=5, is_hard=True)
    assert habit(app, 8)["broken"].endswith("1 time: Algebra Lecturer on Mon")
    assert not habit(app, 8)["exceptions"]


def test_a_lunch_that_was_typed_as_max_slots_is_an_answer(app):
    cells = {"rule": "max_slots", "groups": "*", "value": "2", "when": "11:00-14:00"}
    app.edit("rules", *((8, *cell) for cell in cells.items()))
    assert app("habits")["questions"]["lunch"]["roles"] == ["lecturer"]


def test_a_span_is_measured_on_the_clock(app_on, write):
    periods = ", ".join(f"{hour}:15-{hour + 1}:00" for hour in range(10, 20))
    config = write(
        f"calendar: {{days: [Mon], periods: [{periods}]}}",
        meetings="id,blocks,groups\nM,1,G\n",
        rules="rule,groups,value,note\nmax_span,*,9,Learned: a\nmax_slots,*,8,Learned: b\n",
    )
    assert [each["asks"] for each in app_on(config)("habits")["habits"]] == [
        "every group may have days that span at most 9 periods (about 9 hours)",
        "every group may have at most 8 periods a day",
    ]


def test_a_project_with_choices_and_no_timetable_is_asked_too(app_on, tmp_path):
    app = app_on(shipped("department-choices", tmp_path / "choices"))
    assert not app("habits")["habits"]
    assert app("habits/without-lunch", first=3, last=5) == {"lecturer": "", "group": ""}
    act(app, "lunch", role="lecturer", first=3, last=5, is_hard=False)
    [lunch] = app("habits")["habits"]
    assert lunch["asks"].startswith("every lecturer should have a free period")


def a_faculty():
    """Ten lecturers with a group each. They teach 2 hours a day and once 4, but L0 once 8."""
    lines = ["Course,Day,Start,End,Room,Lecturer,Group"]
    for number in range(10):
        for at, day in enumerate(["Mon", "Tue", "Wed", "Thu", "Fri"]):
            classes = 1 if at != number % 5 else 2 if number else 4
            first = 8 + (number + at) % 5 if classes < 4 else 8
            for start in range(first, first + 2 * classes, 2):
                who = f"R{number},L{number},G{number}"
                lines.append(f"Course {len(lines)},{day},{start}:00,{start + 2}:00,{who}")
    return "\n".join(lines).encode()


def test_an_import_leads_here_only_if_it_has_learned_something(app_on):
    app = app_on()
    for content, step in [(LIST.encode(), "data"), (a_faculty(), "habits")]:
        file = app.upload("list.csv", content)
        assert app("import/create", file=file, name="Year", answers={})["step"] == step
    app.edit("lecturers", (3, "id", "Renamed"))
    app.edit("rooms", (2, "id", "Hall"))
    set_number(app, app("habits")["habits"][0]["row"], "2")
    assert app("habits")["habits"][0]["broken"].startswith(
        "the timetable “As imported” breaks this 9 times"
    )


@pytest.mark.slow
def test_from_a_dropped_list_to_the_changed_rules(visit, tmp_path):
    page = visit(tmp_path)
    file = {"name": "year.csv", "mimeType": "text/csv", "buffer": a_faculty()}
    page.locator("input[type=file]").set_input_files(file)
    button(page, "Create the project").click()
    longest = page.locator(".habit", has_text="no lecturer taught more than 4 periods in a day")
    expect(longest).to_contain_text("Lecturer L0 may have at most 8 periods (8 hours) a day.")
    assert is_accessible(page)

    longest.get_by_role("spinbutton").first.fill("3")
    page.keyboard.press("Enter")
    expect(longest).to_contain_text("The timetable “As imported” breaks this 9 times")
    button(longest, "Soften").click()
    expect(page.locator("#toast")).to_have_text("The exception for lecturer L0 has gone too.")
    button(longest, "Change…").click()
    page.get_by_label("Cost").fill("9")
    button(page, "Change the rule").click()
    expect(longest).to_contain_text("Each breach costs 9")

    span = page.locator(".habit", has_text="Every group may have days that span")
    page.locator("details", has=span).locator("summary").first.click()
    button(span, "Drop").click()
    expect(span).to_be_hidden()
    button(page, "As a wish: lunch for groups").click()
    lunch = page.get_by_text("Every group should have a free period in")
    expect(lunch).to_be_visible()
    restart(page)
    page.reload()
    button(page, "Undo").click()
    expect(button(page, "As a wish: lunch for groups")).to_be_visible()
    link(page, "Go on to Data").click()
    expect(page.locator("h1")).to_have_text("Meetings")
    expect(link(page, re.compile("^Habits$"))).to_be_visible()

    rows = urnik.load(tmp_path / "year").problem.rule_rows
    first = next(row for row in rows if row.name == "max_slots")
    assert (first.lecturers, first.value, first.penalty) == (("*",), 3, 9)
    assert not any(row.name == "max_span" and row.groups and row.hard for row in rows)
