"""ITC-2019's checker against examples that were worked out from the distributions' definitions.

In examples/itc2019.txt, `2 M.W 1.3 .##.` is a class in room 2, on Monday and Wednesday of weeks 1
and 3, in the second and third slot. The distribution lists the classes from top to bottom. It takes
two slots to travel between rooms 1 and 2, and none between any others.
"""

import pytest
import urnik

from tests.itc19 import KINDS
from tests.stages.checker.notation import examples_in

EXAMPLES = examples_in("itc2019.txt")
WEEKS, WEIGHT, PENALTY = 3, 7, 5
MEAN_OVER_WEEKS = ("MaxDayLoad", "MaxBreaks", "MaxBlock")
INSTANCE = """<problem name="example" nrDays="7" slotsPerDay="288" nrWeeks="{weeks}">
<optimization time="1" room="1" distribution="{weight}" student="1"/>
<rooms><room id="1"><travel room="2" value="2"/></room><room id="2"/><room id="3"/><room id="4"/>
</rooms>
<courses><course id="1"><config id="1"><subpart id="1">{classes}</subpart></config></course>
</courses>
<distributions><distribution type="{kind}" {how}>{listed}</distribution></distributions>
<students/></problem>"""


def kind_of(example):
    return example.rule.partition("(")[0]


def bits(drawn):
    return "".join("0" if mark == "." else "1" for mark in drawn)


def judged(example, folder, how):
    classes = listed = placed = ""
    for id, (room, days, weeks, slots) in enumerate(example.drawing, 1):
        when = f'days="{bits(days)}0000" weeks="{bits(weeks)}" start="{100 + slots.index("#")}"'
        time = f'<time {when} length="{slots.count("#")}" penalty="0"/>'
        classes += f'<class id="{id}" limit="1"><room id="{room}" penalty="0"/>{time}</class>'
        listed += f'<class id="{id}"/>'
        placed += f'<class id="{id}" {when} room="{room}"/>'
    instance, solution = folder / "instance.xml", folder / "solution.xml"
    parts = {"classes": classes, "kind": example.rule, "how": how, "listed": listed}
    instance.write_text(INSTANCE.format(weeks=WEEKS, weight=WEIGHT, **parts))
    solution.write_text(f'<solution name="example">{placed}</solution>')
    project = urnik.load(instance)
    return urnik.check(project, urnik.load_timetable(project, solution))


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_has_an_example_that_breaks_it_and_one_that_keeps_it(kind):
    assert {example.count > 0 for example in EXAMPLES if kind_of(example) == kind} == {True, False}


@pytest.mark.parametrize("example", EXAMPLES, ids=str)
def test_a_soft_distribution_costs_its_penalty_for_each_breach(example, tmp_path):
    verdict, penalty = judged(example, tmp_path, f'penalty="{PENALTY}"'), PENALTY * example.count
    if kind_of(example) in MEAN_OVER_WEEKS:
        penalty //= WEEKS
    assert verdict.valid
    assert verdict.cost == verdict.costs["distribution"] == WEIGHT * penalty, example.reason


@pytest.mark.parametrize("example", EXAMPLES, ids=str)
def test_a_required_distribution_is_broken_by_any_breach(example, tmp_path):
    verdict = judged(example, tmp_path, 'required="true"')
    expected = {"distribution"} if example.count else set()
    assert {each.rule for each in verdict.broken} == expected, example.reason
    assert verdict.cost == 0
