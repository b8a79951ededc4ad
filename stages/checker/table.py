"""The rows of the rules table, each counted by the function that the catalogue names."""

from collections.abc import Iterator

from stages.checker import on_meetings, on_people
from stages.checker.broken import Broken
from stages.checker.costs import Charge
from stages.checker.view import View
from stages.messages import Message, listed
from stages.problem import weeks_meet
from stages.problem.catalogue import CATALOGUE
from stages.problem.scopes import Scope
from stages.support.sentences import asked_of
from stages.timetable import Block

COUNTS = {
    name: getattr(on_meetings, rule.function, None) or getattr(on_people, rule.function)
    for name, rule in CATALOGUE.items()
}


def _is_taught(view: View, ids: tuple[str, ...]) -> bool:
    return any(weeks_meet(view.problem.meeting[id].weeks, view.weeks) for id in ids)


def _blocks(view: View, ids: tuple[str, ...]) -> list[Block]:
    blocks = (block for id in ids for block in view.of_meeting.get(id, ()))
    return sorted(blocks, key=lambda block: block.time)


def breaches_of(scope: Scope, week: View, whole: View) -> list[tuple[int, list[Block]]]:
    """How often a scope is broken in one week, each count with the blocks at fault."""
    rule = scope.rule
    if rule.timeless and week is not whole:  # it is the same in every week
        if id(scope) not in whole.counted:
            whole.counted[id(scope)] = breaches_of(scope, whole, whole)
        return whole.counted[id(scope)]
    if week is not whole:
        lacks_its_lead = rule.shape == "ordered" and not _is_taught(week, scope.others)
        if lacks_its_lead or not _is_taught(week, scope.meetings):
            return []
    case = on_meetings.Case(week, scope, _blocks(week, scope.meetings), _blocks(week, scope.others))
    return [
        (1 if rule.once else int(count), blocks)
        for count, blocks in COUNTS[rule.name](case)
        if count > 0
    ]


def breaches_among(view: View, scope: Scope, blocks: list[Block]) -> on_meetings.Breaches:
    """The same for a limit of the config, on one day's blocks of its lecturer."""
    own = [block for block in blocks if block.meeting in scope.meetings]
    found = COUNTS[scope.rule.function](on_meetings.Case(view, scope, own, []))
    return ((int(count), at_fault) for count, at_fault in found if count > 0)


def _as_broken(scope: Scope, blocks: list[Block], whole: View) -> Broken:
    problem, said = whole.problem, asked_of(whole.problem, scope, blocks)
    if blocks:
        said = Message("{rule}; see {blocks}", rule=said, blocks=listed(map(whole.name, blocks), 4))
    ids = [scope.person[1]] if scope.person else []
    if not blocks:
        ids += scope.everything
    by_absence = scope.rule.fragile and any(
        len(whole.of_meeting[id]) < len(problem.meeting[id].blocks) for id in scope.everything
    )
    return whole.broken(scope.requirement, ids, blocks, said)._replace(by_absence=by_absence)


def hard_rows(week: View, whole: View) -> Iterator[Broken]:
    for scope in week.problem.scopes:
        if scope.row.hard:
            for _, blocks in breaches_of(scope, week, whole):
                yield _as_broken(scope, blocks, whole)


def soft_rows(week: View, whole: View) -> Iterator[Charge]:
    for scope in week.problem.scopes:
        if not scope.row.penalty:
            continue
        for count, blocks in breaches_of(scope, week, whole):
            cost = week.problem.weights.rules * scope.row.penalty * count
            meeting = blocks[-1].meeting if blocks else scope.meetings[0]
            role, id = scope.person or ("meeting", meeting)
            yield Charge("rules", cost, role, id, tuple(blocks), scope.row, count)
