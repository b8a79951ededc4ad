"""Whether a dear hard row, planted among idle ones, comes first in the advice.

python -m benchmarks.advice PROBLEM [SECONDS]
"""

import sys
from dataclasses import replace

from pipeline import api
from stages.domains import Domains
from stages.problem import Problem, RuleRow, people
from stages.week import starts_touching

DEAR = 40
SOLVING_SECONDS = 20
IDLE = (
    RuleRow("max_slots", lecturers=("*",), value=12),
    RuleRow("max_days", groups=("*",), value=5),
)


def on_friday_afternoon(problem: Problem) -> RuleRow:
    """Meetings that share nobody, and between them pay `DEAR` for that alone."""
    domains, calendar = Domains(problem), problem.calendar
    when = calendar.on(problem.friday, calendar.afternoon)
    ids, busy, cost = [], set(), 0
    for kind in domains.kinds:
        meeting, price = kind.meeting, problem.weights.friday_afternoon * kind.length
        fits = kind.starts & ~starts_touching(~when, kind.length) and len(meeting.blocks) == 1
        if fits and busy.isdisjoint(people(meeting)) and cost + price <= DEAR:
            ids.append(meeting.id)
            busy.update(people(meeting))
            cost += price
    return RuleRow("within", meetings=tuple(ids), when=when)


def few_at_once(problem: Problem) -> RuleRow:
    """Hardly more classes at a time than the average, which spreads them into the dear hours."""
    taught = sum(sum(meeting.blocks) for meeting in problem.meetings)
    return RuleRow(
        "max_at_once", tuple(problem.meeting), value=taught // problem.calendar.slots + 1
    )


def main(path: str, seconds: str = "60") -> None:
    problem = api.load(path).problem
    print(
        "| Planted | Cost with it | Its place | Its saving | Moves | Next saving | Idle "
        "rows | Seconds |"
    )
    for row in (on_friday_afternoon(problem), few_at_once(problem)):
        planted = replace(problem, rule_rows=(*problem.rule_rows, IDLE[0], row, IDLE[1]))
        solved = api.solve(planted, time_limit=SOLVING_SECONDS)
        found = api.advise(planted, solved.timetable, time_limit=float(seconds))
        rules = [each.rule for each in found.advice]
        if row.name not in rules:
            print(f"| {row.name} | {solved.cost} (bound {solved.bound}) | not advised |")
            continue
        own = found.advice[rules.index(row.name)]
        others = max((each.saving for each in found.advice if each is not own), default=0)
        idle = sum(each.name in rules for each in IDLE)
        cells = [row.name, f"{solved.cost} (bound {solved.bound})", rules.index(row.name) + 1]
        cells += [own.saving, len(own.changes), others, idle, found.seconds]
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
