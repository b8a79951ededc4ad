"""Waivers, as messages name them. Their reasons are the office's, so none is ever said here."""

from collections.abc import Sequence
from dataclasses import replace

from stages.messages import Message, Named, counted, listed
from stages.problem import Problem, RuleRow, Waiver
from stages.problem.catalogue import ALL_RULES
from stages.problem.waivers import is_for_a_person
from stages.support.phrases import joined
from stages.support.sentences import named, sentence, wish
from stages.week import bits

MOST_QUOTED = 6  # rows
# What the solver may do with a meeting, by the rule that no longer binds it.
FREEDOMS = {
    "availability": "put {meeting} at any time at which {who} is unavailable",
    "room_fits": "put {meeting} into {who} at any time, or into any room that fits",
    "in_rooms": "put {meeting} into any room that fits",
    **dict.fromkeys(
        ("starts_in", "within", "avoid"), "put {meeting} at any of the times that the rule forbids"
    ),
    **dict.fromkeys(
        ("before", "type_order"), "put {meeting} out of this order, by any number of days"
    ),
}
ANY_BREACH = "let {meeting} break this rule anywhere in the week, and by any amount"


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


def _whom(problem: Problem, waiver: Waiver) -> Message:
    if waiver.rule == "room_fits":
        return named("room", waiver.other)
    return listed(named(role, waiver.other or waiver.id) for role in roles_of(problem, waiver))


def _most_counted(problem: Problem, row: RuleRow) -> int | None:
    """The most that an upper limit can count within the row's `when`, if that is known."""
    rule, days = ALL_RULES[row.name], dict[int, list[int]]()
    if row.when is None or row.name.startswith("min_"):
        return None
    for slot in bits(row.when):
        days.setdefault(slot // problem.calendar.slots_per_day, []).append(slot)
    if rule.wish.unit == "day":
        return len(days)
    is_a_span = rule.function in ("max_span", "one_long_span")
    counts = [max(own) - min(own) + 1 if is_a_span else len(own) for own in days.values()]
    return sum(counts) if rule.weekly else max(counts, default=0)


def is_lifted(problem: Problem, waiver: Waiver, row: RuleRow) -> bool:
    """Whether nothing is left of the row: a value that its `when` cannot exceed is no limit."""
    if waiver.value is None:
        return True
    most = _most_counted(problem, row)
    return most is not None and most <= waiver.value


def _quoted(problem: Problem, waiver: Waiver, row: RuleRow) -> Message:
    """The row as it binds without the waiver."""
    if not is_for_a_person(waiver):
        return Message("“{rule}”", rule=_as_it_binds(problem, row))
    return Message("“{subject} {wish}”", subject=_whom(problem, waiver), wish=wish(problem, row))


def _own_limit(problem: Problem, waiver: Waiver, row: RuleRow) -> Message:
    asked = wish(problem, row, waiver.value)
    return Message("{subject} {wish}", subject=_whom(problem, waiver), wish=asked)


def _clause(problem: Problem, waiver: Waiver, row: RuleRow) -> Message:
    """What a person's value makes of one row."""
    if is_lifted(problem, waiver, row):
        return Message("the rule {rule} is lifted", rule=_quoted(problem, waiver, row))
    limit = _own_limit(problem, waiver, row)
    if row.value == waiver.value:
        return limit
    return Message("{limit} (instead of {old})", limit=limit, old=row.value)


def allowance_of_rows(problem: Problem, waiver: Waiver, rows: Sequence[RuleRow]) -> Message:
    """What the waiver allows, as far as these of its rows go."""
    meeting, whom = Named("meeting", waiver.id), _whom(problem, waiver)
    if waiver.rule == "room_fits":
        return Message(
            "{meeting} may use {room}, though it does not fit", meeting=meeting, room=whom
        )
    if waiver.rule == "availability":
        return Message("{meeting} may fall when {who} is unavailable", meeting=meeting, who=whom)
    if is_for_a_person(waiver) and waiver.value is not None:
        clauses = dict.fromkeys(_clause(problem, waiver, row) for row in rows)
        return joined(clauses) or _own_limit(problem, waiver, RuleRow(waiver.rule))
    who = whom if is_for_a_person(waiver) else meeting
    if len(quoted := dict.fromkeys(_quoted(problem, waiver, row) for row in rows)) > 1:
        count, rules = counted(len(quoted), "rule"), listed(quoted, MOST_QUOTED)
        return Message("{who} is exempt from {count}: {rules}", who=who, count=count, rules=rules)
    rule = _as_it_binds(problem, rows[0]) if rows else Named("setting", waiver.rule)
    return Message("{who} is exempt from the rule that {rules}", who=who, rules=rule)


def allowance(problem: Problem, waiver: Waiver) -> Message:
    """All that the waiver allows."""
    rows = rows_waived(problem, waiver) if waiver.rule in ALL_RULES else []
    if len(rows) > 1 or (rows and is_lifted(problem, waiver, rows[0])) or waiver.value is None:
        return allowance_of_rows(problem, waiver, rows)
    limit = _own_limit(problem, waiver, rows[0] if rows else RuleRow(waiver.rule))
    return Message("as an exception, {limit}", limit=limit)


def side_effect(problem: Problem, waiver: Waiver, row: RuleRow) -> Message:
    """On a row that the waiver was not asked for."""
    rule = _quoted(problem, waiver, row)
    if is_lifted(problem, waiver, row):
        return Message("this also lifts: {rule}", rule=rule)
    key = "this also changes: {rule}, where {old} becomes {new}"
    return Message(key, rule=rule, old=row.value, new=waiver.value)


def reach(problem: Problem, waiver: Waiver) -> Message:
    """How far the solver may take it, where no pin holds a block."""
    whom = _whom(problem, waiver)
    if is_for_a_person(waiver):
        return Message("the solver may use this on any day of {who}, for any class", who=whom)
    key = FREEDOMS.get(waiver.rule, ANY_BREACH)
    freedom = Message(key, meeting=Named("meeting", waiver.id), who=whom)
    return Message("the solver may {freedom}", freedom=freedom)
