"""The waivers table."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import product

from pipeline.errors import bad_value
from pipeline.read.ids import ROLES, Ids
from pipeline.read.rule_rows import MEND_OR_DELETE, rule_name, rule_value
from pipeline.read.table import Row
from pipeline.read.values import name_key
from pipeline.spelling import did_you_mean
from stages.messages import Message, listed, quoted
from stages.problem import Meeting, Problem, Waiver, people
from stages.problem.catalogue import ALL_RULES
from stages.problem.waivers import ON_ONE_MEETING, is_for_a_person

WAIVABLE = (*ALL_RULES, *ON_ONE_MEETING)
PEOPLE = ("lecturer", "group")
NEVER_WAIVED = {
    "no_overlap": Message("nothing waives two classes in one room or for one person"),
    "lecturer_load": Message("give the lecturer their own max_slots, or make the limit a rule"),
    **dict.fromkeys(
        ("complete", "one_block_a_day", "fixed", "forbidden"), Message("change that row instead")
    ),
    **dict.fromkeys(
        ("one_part_of_day", "one_location", "travel"), Message("change that setting instead")
    ),
}


def waivable(text: str) -> str:
    if instead := NEVER_WAIVED.get(name_key(text)):
        raise bad_value("{value} cannot be waived; {instead}", text, instead=instead)
    return rule_name(text, WAIVABLE)


def roles_in(rule: str, column: str) -> tuple[str, ...]:
    """What the cell `id` or `other` may name, in a waiver of this rule."""
    if column == "other":
        return {"room_fits": ("room",), "availability": (*PEOPLE, "room")}.get(rule, ())
    return PEOPLE if is_for_a_person(Waiver(rule, "")) else ("meeting",)


def unused_cells(rule: str, filled: set[str]) -> Iterator[tuple[str, Message]]:
    is_used = {"other": roles_in(rule, "other"), "value": roles_in(rule, "id") == PEOPLE}
    for column in is_used:
        if column in filled and not is_used[column]:
            yield column, Message("a waiver of {rule} has no use for this cell", rule=rule)


class WaiverRows:
    def __init__(self, problem: Problem, ids: dict[str, Ids]) -> None:
        self.problem, self.ids = problem, ids
        self.bound = cache(self._bound)

    def _role(self, row: Row, roles: tuple[str, ...]) -> str:
        def one_of_them(text: str) -> str:
            if (role := name_key(text).removesuffix("s")) not in roles:
                raise bad_value("{value} is not {roles}", text, roles=listed(roles, last="or"))
            return role

        return row.read("role", one_of_them, "")

    def _named(self, row: Row, column: str, roles: tuple[str, ...]) -> str:
        """A waiver creates nobody, even where there is no table of them."""

        def known(text: str) -> str:
            having = [role for role in roles if self.ids[role].find(text)]
            if not having:
                every = [id for role in roles for id in self.ids[role].known.values()]
                whom, hint = listed(map(ROLES.get, roles), last="or"), did_you_mean(text, every)
                raise bad_value("unknown {role} {value}{hint}", text, role=whom, hint=hint)
            if len(having) > 1:
                both = listed(map(ROLES.get, having))
                doubt = Message(
                    "{id} is a {both}, so it holds for each", id=quoted(text), both=both
                )
                row.doubt("rule", column, doubt, Message("say which under 'role'"), text)
            return self.ids[having[0]].at_cell(row, column).one(text)

        if column not in row.cells:
            row.fault(column, Message("the table needs this column for such a waiver"))
        return row.read(column, known, "", required=True)

    def _waiver(self, row: Row, rule: str) -> Waiver:
        of_id, of_other = roles_in(rule, "id"), roles_in(rule, "other")
        role = self._role(row, of_other or of_id)
        for column, cause in unused_cells(rule, {cell for cell in row.cells if row.cells[cell]}):
            row.fault(column, cause)
        id = self._named(row, "id", (role,) if role and not of_other else of_id)
        other = self._named(row, "other", (role,) if role else of_other) if of_other else ""
        return Waiver(
            rule,
            id,
            other,
            row.read("value", rule_value, None),
            role,
            row.text("reason", required=True),
            row.sheet.short_place.at(row.number),
        )

    def _meetings(self, waiver: Waiver) -> list[Meeting]:
        widest = self.problem.widest
        return [widest.meeting[id] for id in widest.selector.having.get(("meeting", waiver.id), ())]

    def _bound(self, rule: str) -> set[tuple[str, str]]:
        """The role and id of all that the hard rows of a rule are about."""
        problem, found = self.problem, set[tuple[str, str]]()
        rows = (row for row in problem.rule_rows if row.hard and row.name == rule)
        for scope in (scope for row in rows for scope in problem.may_bind(row)):
            if scope.person:
                role, id = scope.person
                found.update(product((role, ""), problem.own_ids([id])))
            else:
                found.update(("meeting", id) for id in scope.everything)
        return found

    def _binds(self, waiver: Waiver) -> bool:
        if is_for_a_person(waiver):
            return (waiver.role, waiver.id) in self.bound(waiver.rule)
        own = (("meeting", meeting.id) for meeting in self._meetings(waiver))
        return not self.bound(waiver.rule).isdisjoint(own)

    def _takes_part(self, waiver: Waiver) -> bool:
        """Whether the meeting can have the lecturer, group or room."""
        meetings = self._meetings(waiver)
        if waiver.other in self.problem.room and not all(each.no_room for each in meetings):
            return True
        ids = (id for meeting in meetings for _, id in people(meeting))
        return waiver.rule == "availability" and waiver.other in self.problem.own_ids(ids)

    def _doubt_idle(self, row: Row, waiver: Waiver) -> None:
        if waiver.other and not self._takes_part(waiver):
            reason = Message("{id} never has {other}", id=waiver.id, other=waiver.other)
        elif waiver.rule in ALL_RULES and not self._binds(waiver):
            reason = Message("no hard row of {rule} is about {id}", rule=waiver.rule, id=waiver.id)
        else:
            return
        doubt = Message("this waiver has no effect: {reason}", reason=reason)
        row.doubt("rule", "", doubt, MEND_OR_DELETE, waiver.id)

    def read(self, rows: list[Row]) -> Problem:
        kept: dict[Waiver, Waiver] = {}  # by all but the value
        for row in rows:
            if not (rule := row.read("rule", waivable, "", required=True)):
                continue
            waiver = self._waiver(row, rule)
            if not waiver.id or (rule in ON_ONE_MEETING and not waiver.other):
                continue
            if (earlier := kept.setdefault(replace(waiver, value=None), waiver)) != waiver:
                key = "row {row} gives {id} another value for this rule; keep one of the two"
                row.fault("value", Message(key, row=earlier.place.rows[0], id=waiver.id))
            self._doubt_idle(row, waiver)
        return replace(self.problem, waivers=tuple(kept.values())) if kept else self.problem
