"""Waivers, as messages name them. Their reasons are the office's, so none is ever said here."""

from dataclasses import replace

from stages.messages import Message, Named, listed
from stages.problem import Problem, RuleRow, Waiver
from stages.problem.catalogue import ALL_RULES
from stages.problem.waivers import is_for_a_person
from stages.support.sentences import named, sentence, wish


def roles_of(problem: Problem, waiver: Waiver) -> list[str]:
    """Of the person that it is for, or of whoever's times it passes by."""
    if waiver.role:
        return [waiver.role]
    id, having = waiver.other or waiver.id, problem.selector.persons
    roles = [role for role in ("lecturer", "group") if having.get((role, id))]
    return roles + ["room"] * (waiver.other in problem.room)


def rows_waived(problem: Problem, waiver: Waiver) -> list[RuleRow]:
    """The hard rows that it changes."""
    strict = replace(problem.widest, waivers=())
    rows = (row for row in problem.rule_rows if row.hard and row.name == waiver.rule)
    ids = set(strict.selector.having.get(("meeting", waiver.id), ()))

    def is_changed(row: RuleRow) -> bool:
        for scope in strict.bound_by(row):
            if scope.person:
                role, id = scope.person
                if waiver.role in ("", role) and waiver.id in problem.own_ids([id]):
                    return True
            elif not ids.isdisjoint(scope.everything):
                return True
        return False

    return list(filter(is_changed, rows))


def _as_it_binds(problem: Problem, row: RuleRow) -> Message:
    """A rule on single blocks may list hundreds of meetings, of which only this one matters."""
    if row.meetings and ALL_RULES[row.name].shape == "block":
        return Message("it {wish}", wish=wish(problem, row))
    return sentence(problem, row)


def allowance(problem: Problem, waiver: Waiver) -> Message:
    """What the waiver allows."""
    meeting = Named("meeting", waiver.id)
    if waiver.rule == "room_fits":
        key = "{meeting} may use {room}, though it does not fit"
        return Message(key, meeting=meeting, room=named("room", waiver.other))
    whom = listed(named(role, waiver.other or waiver.id) for role in roles_of(problem, waiver))
    if waiver.rule == "availability":
        return Message("{meeting} may fall when {who} is unavailable", meeting=meeting, who=whom)
    rows = rows_waived(problem, waiver)
    if is_for_a_person(waiver) and waiver.value is not None:
        own = listed(dict.fromkeys(wish(problem, row, waiver.value) for row in rows))
        asked = own or wish(problem, RuleRow(waiver.rule), waiver.value)
        return Message("as an exception, {subject} {wish}", subject=whom, wish=asked)
    said = dict.fromkeys(_as_it_binds(problem, row) for row in rows)
    rules = listed(said, 6) or Named("setting", waiver.rule)
    who = whom if is_for_a_person(waiver) else meeting
    return Message("{who} is exempt from the rule that {rules}", who=who, rules=rules)
