"""Seeded tiny ITC-2019 instances as XML, and exhaustive search over them by the checker alone."""

import random
from dataclasses import replace
from itertools import count, product
from pathlib import Path
from tempfile import TemporaryDirectory

import urnik

from stages.itc19.checker import check
from stages.itc19.instance import ON_GROUPS, ON_PAIRS, Placement, Schedule

KINDS = list(ON_PAIRS | ON_GROUPS)
SAMPLES = 30
PARAMETERS = {
    "WorkDay": "(30)",
    "MinGap": "(8)",
    "MaxDays": "(1)",
    "MaxDayLoad": "(20)",
    "MaxBreaks": "(0,2)",
    "MaxBlock": "(18,6)",
}


def _when(chance):
    days, weeks = (
        chance.choice(["1000000", "0100000", "1100000"]),
        chance.choice(["111", "110", "001"]),
    )
    start, length = chance.choice([96, 102, 108, 114, 126]), chance.choice([10, 12, 18])
    return f'days="{days}" start="{start}" length="{length}" weeks="{weeks}"'


def _class(chance, id, times, parent=""):
    rooms = chance.sample([1, 2, 3], chance.choice([0, 1, 2, 2]))
    lines = [f'<room id="{room}" penalty="{chance.randrange(4)}"/>' for room in rooms]
    lines += [f'<time {_when(chance)} penalty="{chance.randrange(4)}"/>' for _ in range(times)]
    more = (f' parent="{parent}"' if parent else "") + ("" if rooms else ' room="false"')
    return f'<class id="{id}" limit="{chance.choice([1, 2, 3, 3])}"{more}>{"".join(lines)}</class>'


def _distribution(chance, kind, is_required):
    classes = "".join(
        f'<class id="{id}"/>' for id in chance.sample(range(1, 5), chance.choice([2, 3]))
    )
    how = 'required="true"' if is_required else f'penalty="{chance.choice([1, 2, 5])}"'
    return f'<distribution type="{kind}{PARAMETERS.get(kind, "")}" {how}>{classes}</distribution>'


def _drawn(chance, kind, is_required, times, more):
    one, two = _class(chance, 1, times), _class(chance, 2, times)
    if chance.random() < 0.5:
        other = f'<subpart id="2">{_class(chance, 3, times, 1)}</subpart>'
    else:
        other = f'</config><config id="3"><subpart id="2">{_class(chance, 3, times)}</subpart>'
    first = f'<subpart id="1">{one}{two}</subpart>{other}'
    rules = [_distribution(chance, kind, is_required)]
    rules += [
        _distribution(chance, chance.choice(KINDS), chance.random() < 0.2) for _ in range(more)
    ]
    students = (
        f'<student id="{id}"><course id="1"/><course id="2"/></student>'
        for id in range(chance.randint(0, 2))
    )
    lines = [
        '<!DOCTYPE problem PUBLIC "-//ITC//EN" "http://127.0.0.1:9/never-fetched.dtd">',
        '<problem name="tiny" nrDays="7" slotsPerDay="288" nrWeeks="3">',
        '<optimization time="2" room="1" distribution="3" student="5"/>',
        '<rooms><room id="1" capacity="5"><travel room="2" value="4"/></room><room id="2"/>',
        f'<room id="3" capacity="5"><unavailable {_when(chance)}/></room></rooms>',
        f'<courses><course id="1"><config id="1">{first}</config></course>',
        f'<course id="2"><config id="2"><subpart id="3">{_class(chance, 4, times)}',
        "</subpart></config></course>",
        f"</courses><distributions>{''.join(rules)}</distributions>",
        f"<students>{''.join(students)}</students></problem>",
    ]
    return "\n".join(lines)


def loaded(xml):
    with TemporaryDirectory() as folder:
        (path := Path(folder) / "instance.xml").write_text(xml, encoding="utf-8")
        return urnik.load(path).problem


def binds(instance):
    """Whether of the schedules that keep all else, one breaks the first distribution and one does
    not. It tries only some, and so may miss that.
    """
    first, *others = instance.distributions
    required = replace(instance, distributions=(first._replace(penalty=None),))
    without = replace(instance, distributions=tuple(others))
    chance, places, kept = random.Random(0), _places(instance), set()
    for seating in _seatings(instance)[:1] * SAMPLES:
        schedule = Schedule(tuple(map(chance.choice, places)), seating)
        if check(without, schedule).valid:
            kept.add(check(required, schedule).valid)
    return kept == {True, False}


def instance_xml(seed, times=3, more=2):
    """Seeds go round the kinds of distribution, each soft and then required. That one binds."""
    chance, kind = random.Random(seed), KINDS[seed // 2 % len(KINDS)]
    drawn = (_drawn(chance, kind, seed % 2, times, more) for _ in count())
    return next(xml for xml in drawn if binds(loaded(xml)))


def _places(instance):
    return [
        [Placement(*pair) for pair in product(own.times, own.rooms)] for own in instance.classes
    ]


def _seatings(instance):
    """The valid ways to put the students into classes."""
    ways = [(0, 3), (1, 3), (2, 3), (0, 2, 3), (1, 2, 3)]
    first = tuple(own[0] for own in _places(instance))
    return [
        each
        for each in product(ways, repeat=len(instance.students))
        if not any(
            b.rule in ("enrolment", "limit") for b in check(instance, Schedule(first, each)).broken
        )
    ]


def schedules(instance):
    return (Schedule(*pair) for pair in product(product(*_places(instance)), _seatings(instance)))


def optimum(instance):
    verdicts = (check(instance, each) for each in schedules(instance))
    return min((verdict.cost for verdict in verdicts if verdict.valid), default=None)
