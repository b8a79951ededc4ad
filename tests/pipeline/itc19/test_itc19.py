"""ITC-2019: proofs against exhaustive search, the files, and the commands."""

import json
import random

import pytest
import urnik

from stages.itc19 import proving
from stages.itc19.domains import Domains
from stages.itc19.search.annealer import Annealer, Tables
from stages.support.budget import Budget
from tests.helpers import command, seeds, summary_in
from tests.itc19 import KINDS, instance_xml, optimum
from tests.stages.choices.test_exactness import Bounds

SMALL = """<problem name="small" nrDays="7" slotsPerDay="288" nrWeeks="2">
<optimization time="3" room="2" distribution="7" student="11"/>
<rooms><room id="5" capacity="9"><travel room="6" value="3"/></room><room id="6"/></rooms>
<courses><course id="1"><config id="1"><subpart id="1">
<class id="10" limit="1"><room id="5" penalty="1"/>
<time days="1010000" start="96" length="12" weeks="11" penalty="2"/></class>
</subpart><subpart id="2"><class id="20" limit="1" parent="10"><room id="6" penalty="0"/>
<time days="1000000" start="110" length="12" weeks="01" penalty="0"/></class>
</subpart></config></course></courses>
<distributions><distribution type="MaxDayLoad(19)" penalty="1"><class id="10"/><class id="20"/>
</distribution></distributions>
<students><student id="77"><course id="1"/></student></students>
</problem>"""


@pytest.fixture
def file(tmp_path):
    def file(text):
        (path := tmp_path / "instance.xml").write_text(text, encoding="utf-8-sig")
        return path

    return file


@pytest.mark.parametrize("seed", seeds(2 * len(KINDS)))
def test_tiny_instances_equal_exhaustive_search(file, seed):
    project = urnik.load(file(instance_xml(seed)))
    best = optimum(project.problem)
    for search in (False, True):
        result = urnik.solve(project, search=search, workers=1, steps=20_000)
        assert (result.status, result.cost) == ("infeasible" if best is None else "optimal", best)
        assert best is None or max(moment.bound for moment in result.history) == best
    if best is not None:
        proving.bound(bounds := Bounds(), Budget(iterations=2000), project.problem)
        assert bounds.bound <= best


@pytest.mark.parametrize("seed", seeds(2 * len(KINDS)))
def test_the_search_counts_as_the_checker_does(file, seed):
    instance = urnik.load(file(instance_xml(seed, times=6, more=5))).problem
    domains, chance = Domains(instance), random.Random(seed)
    annealer = Annealer(tables := Tables(domains), seed)
    rounded = sum(
        bool(rule.penalty) and rule.kind.startswith("Max") for rule in instance.distributions
    )
    # The search leaves out a soft rule that a required SameAttendees implies.
    implies = any(
        rule.kind == "SameAttendees" and rule.penalty is None for rule in instance.distributions
    )
    for _ in range(20):
        annealer.run["hard_scale"] = 1
        annealer.turn(chance.choice([1, 30]), chance.choice([0.5, 100]), 1)
        snapshot = annealer.snapshot()
        verdict = urnik.check(instance, tables.schedule(snapshot))
        assert verdict.valid == (not snapshot.faults)
        if verdict.valid or not implies:
            assert -1e-6 < snapshot.cost - verdict.cost < 3 * rounded + 1e-6


def test_run_check_and_report_agree_with_a_sum_by_hand(file, tmp_path, capsys, browser):
    path, out = file(SMALL), tmp_path / "out"
    assert command("run", path, "--out", out) == 0
    costs = {"time": 6, "room": 2, "distribution": 7 * (5 // 2), "student": 11}
    assert (summary_in(out)["status"], summary_in(out)["costs"]) == ("optimal", costs)
    assert {each.name for each in out.iterdir()} == {
        "solution.xml",
        "summary.json",
        "timetable.html",
    }
    capsys.readouterr()
    assert command("check", path, "--timetable", out / "solution.xml", "--json") == 0
    assert json.loads(capsys.readouterr().out)["cost"] == 33
    assert command("report", path, "--timetable", out / "solution.xml", "--out", out / "page") == 0
    page = browser.new_page()
    page.goto((out / "page" / "timetable.html").as_uri() + "#course/1")
    assert page.locator(".block").count() == 3 and "09:10–10:10" in page.inner_text("main")
    page.close()
    assert command("repair", path, "--timetable", out / "solution.xml") == 2
    assert "takes no ITC-2019 file" in capsys.readouterr().err
    with pytest.raises(urnik.InputError, match="ITC-2019"):
        urnik.rooms(urnik.load(path), ())


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ('start="96"', 'start="97"', "time"),
        ('room="5"', 'room="6"', "room"),
        ('name="small"', 'name="other"', "file"),
        ('<student id="77"/>', "", "enrolment"),
    ],
)
def test_a_wrong_solution_is_invalid(file, tmp_path, old, new, rule):
    project = urnik.load(file(SMALL))
    urnik.save(project, urnik.solve(project, search=False), tmp_path / "out")
    solution = tmp_path / "out" / "solution.xml"
    solution.write_text(solution.read_text().replace(old, new, 1))
    verdict = urnik.check(project, urnik.load_timetable(project, solution))
    assert [each.rule for each in verdict.broken] == [rule]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('weeks="01"', 'weeks="011"', "line 8: <time> weeks: needs 2 digits"),
        ('<room id="6" penalty', '<room id="7" penalty', "line 7: there is no room 7"),
        (
            "MaxDayLoad(19)",
            "MaxDayLod(19)",
            "line 10: <distribution> type: 'MaxDayLod(19)' is unknown",
        ),
        ("MaxDayLoad(19)", "MaxDayLoad", "takes 1 parameters"),
        (
            '<class id="10" limit="1">',
            '<class id="10" limit="1" parent="20">',
            "parents of class 10",
        ),
        (
            '<class id="20" limit',
            '<class id="10" limit',
            "line 7: <class> id: there is another class",
        ),
        ('limit="1"', 'limit="many"', "line 5: <class> limit: 'many' is not a whole number"),
        ("<students>", "<student>", "line 12: 'student' has no meaning in <problem>"),
        ("</problem>", "", "is not valid XML"),
        ("<problem ", '<!DOCTYPE p [<!ENTITY a "b">]><problem ', "has an entity"),
    ],
)
def test_bad_input_is_named_with_its_line(file, old, new, said):
    with pytest.raises(urnik.InputError) as caught:
        urnik.load(file(SMALL.replace(old, new, 1)))
    assert said in caught.value.faults[0]


def test_too_few_seats_are_named(file, tmp_path):
    path = file(
        SMALL.replace("</students>", '<student id="78"><course id="1"/></student></students>')
    )
    assert command("run", path, "--out", tmp_path / "out") == 1
    summary = summary_in(tmp_path / "out")
    assert (
        summary["status"] == "infeasible"
        and "2 students, but 1 seat" in summary["conflict"][0]["text"]
    )


def test_a_solution_may_stand_inside_the_problem_and_a_class_needs_no_limit(file, tmp_path):
    solution = """<solution name="small">
<class id="10" days="1010000" start="96" weeks="11" room="5"><student id="77"/></class>
<class id="20" days="1000000" start="110" weeks="01" room="6"><student id="77"/></class>
</solution></problem>"""
    plain = urnik.solve(urnik.load(file(SMALL)), search=False, steps=1000)
    assert command("check", file(SMALL), "--timetable", file(SMALL)) == 2
    path = file(SMALL.replace(' limit="1"', "").replace("</problem>", solution))
    project = urnik.load(path)
    verdict = urnik.check(project, urnik.load_timetable(project, path))
    assert verdict.valid and verdict.cost == plain.cost
    assert urnik.solve(project, search=False, steps=1000).cost == plain.cost
