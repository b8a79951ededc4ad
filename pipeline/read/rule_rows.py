"""The rules table."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial

from pipeline.errors import InputError, Unreadable, bad_value
from pipeline.read import limits
from pipeline.read.ids import Ids
from pipeline.read.parted import are_always_parted
from pipeline.read.table import Row
from pipeline.read.values import items, name_key, whole
from pipeline.spelling import did_you_mean, perhaps_meant
from stages.messages import NOTHING, HowTo, Message, listed, quoted
from stages.problem import EVERYONE, Problem, RuleRow
from stages.problem.catalogue import ALL_RULES, TableRule
from stages.problem.scopes import Scope, tag_key

MEND_OR_DELETE = Message("mend or delete the row")
_SEE_THE_LIST = HowTo(Message("; docs/reference/rules.md lists them"))
# What the app leaves where a rule's number is cleared, since an empty cell would mean 1.
NO_NUMBER = "?"


def rule_name(text: str, names: Collection[str] = ALL_RULES) -> str:
    if name_key(text) not in names:
        hint = did_you_mean(name_key(text), names) or _SEE_THE_LIST
        raise bad_value("{value} is not one of the rules{hint}", text, hint=hint)
    return name_key(text)


def _called(name: str) -> HowTo:
    """The app shows a rule as its sentence, and not by its name."""
    return HowTo(Message("{name}", name=name), Message("this rule"))


def rule_value(text: str) -> int:
    if text == NO_NUMBER:
        raise Unreadable(Message("this rule needs its number; type one here"))
    return whole(text, most=limits.RULE_VALUE)


def usable_cells(rule: TableRule) -> list[str]:
    choosing = ["lecturers", "groups", "tag"]
    if not rule.on_people:
        choosing.insert(0, "meetings")
    return choosing + [cell for cell in ("value", "when", "rooms") if rule.takes(cell)]


def cell_faults(rule: TableRule, filled: set[str]) -> Iterator[tuple[str, Message]]:
    usable, called = usable_cells(rule), _called(rule.name)
    for cell in ("meetings", "tag", "value", "when", "rooms"):
        if cell in filled and cell not in usable:
            like = [name for name, other in ALL_RULES.items() if cell in usable_cells(other)]
            cause = Message(
                "{rule} has no use for this cell; it takes {cells}{hint}",
                rule=called,
                cells=listed(usable),
                hint=did_you_mean(rule.name, like),
            )
            yield cell, cause
        elif rule.needs(cell) and cell not in filled:
            yield cell, Message("is empty, but {rule} needs it", rule=called)
    if rule.on_people and filled.isdisjoint(("lecturers", "groups")):
        cause = Message("{rule} needs lecturers or groups; * is all of them", rule=called)
        yield "lecturers", cause


def tag_faults(rule: TableRule, text: str) -> Iterator[tuple[str, Message]]:
    if not text or rule.tags == 1:
        return
    tags, called = items(text, ";"), _called(rule.name)
    if not rule.takes_more_tags and len(tags) != 2:
        yield "tag", Message("{rule} needs two tags, like lab;lecture", rule=called)
    if rule.takes_more_tags and len(set(map(str.casefold, tags))) < max(2, len(tags)):
        key = "{rule} needs two or more different tags in their order, like lecture;tutorial"
        yield "tag", Message(key, rule=called)


def _names_nobody(row: Row, typed: RuleRow) -> bool:
    """As where a cell holds only a placeholder."""
    cells = ("meetings", "lecturers", "groups")
    return any(row.cells.get(cell) and not getattr(typed, cell) for cell in cells)


def _has_no_effect(row: Row, typed: RuleRow, reason: Message, column: str = "") -> None:
    rule = HowTo(Message("{name}", name=typed.name), Message("rule"))
    doubt = Message("this {rule} has no effect: {reason}", rule=rule, reason=reason)
    row.doubt("rule", column, doubt, MEND_OR_DELETE)


class RuleRows:
    def __init__(self, problem: Problem, ids: dict[str, Ids], when: Callable[..., int]) -> None:
        self.problem, self.ids, self.when = problem, ids, when

    def _listed(self, row: Row, role: str) -> tuple[str, ...]:
        ids, column = self.ids[role], role + "s"
        if row.cells.get(column) == EVERYONE and role != "room" and EVERYONE not in ids.known:
            return (EVERYONE,)
        return ids.listed_in(row, column)

    def _rule_row(self, row: Row, rule: TableRule) -> RuleRow:
        filled, tag = {cell for cell in row.cells if row.cells[cell]}, row.text("tag")
        if rule.takes_more_tags:
            tag = ";".join(items(tag) if ";" in tag else items(tag, ",\n")) or tag
        for cell, cause in (*cell_faults(rule, filled), *tag_faults(rule, tag)):
            row.fault(cell, cause)
        return RuleRow(
            name=rule.name,
            meetings=self._listed(row, "meeting"),
            lecturers=self._listed(row, "lecturer"),
            groups=self._listed(row, "group"),
            tag=tag,
            value=row.read("value", rule_value, 1),
            when=self.when(row, "when", rule.name == "within") if row.cells.get("when") else None,
            rooms=self._listed(row, "room"),
            penalty=row.read("penalty", partial(whole, most=limits.WEIGHT), None),
            place=row.sheet.short_place.at(row.number),
        )

    def _unknown_tag(self, typed: RuleRow) -> tuple[str, Message]:
        """The first that no meeting has, and what may be meant."""
        known = [tag for kind, tag in self.problem.widest.selector.having if kind == "tag"]
        own = items(typed.tag, ";") if ALL_RULES[typed.name].tags > 1 else [typed.tag]
        unknown = next((tag for tag in own if tag_key(tag) not in known), "")
        return unknown, perhaps_meant(unknown, known) if unknown else NOTHING

    def _doubt_a_step(self, row: Row, typed: RuleRow) -> None:
        """An order of three tags still binds when one of them is mistyped."""
        unknown, hint = self._unknown_tag(typed)
        if unknown:
            doubt = Message("no meeting has the tag {tag}{hint}", tag=quoted(unknown), hint=hint)
            row.doubt("rule", "tag", doubt, MEND_OR_DELETE)

    def _matches_nothing(self, row: Row, typed: RuleRow) -> None:
        is_unknown, hint = self._unknown_tag(typed)
        if ALL_RULES[typed.name].needs("meetings") and len(typed.meetings) == 1:
            reason = Message("it names one meeting, and needs two or more")
        elif ALL_RULES[typed.name].picks == "by course":
            key = "no course has two meetings with these tags that share a group{hint}"
            reason = Message(key, hint=hint)
        elif ALL_RULES[typed.name].shape == "ordered":
            reason = Message("it matches no two meetings{hint}", hint=hint)
        else:
            reason = Message("it matches no meeting{hint}", hint=hint)
        _has_no_effect(row, typed, reason, "tag" if is_unknown else "")

    def _doubt_idle(self, row: Row, typed: RuleRow, scopes: list[Scope]) -> None:
        shape = ALL_RULES[typed.name].shape
        meetings = (self.problem.widest.meeting[id] for id in scopes[0].meetings)
        if shape == "team" and not any(meeting.one_of for meeting in meetings):
            _has_no_effect(row, typed, Message("none of its meetings has lecturers to choose from"))
        elif shape == "pair" and sum(len(meeting.blocks) for meeting in meetings) < 2:
            _has_no_effect(row, typed, Message("it matches a single block, and so no pair"))
        elif are_always_parted(self.problem, scopes):
            _has_no_effect(row, typed, Message("its meetings are taught in different weeks"))
        elif typed.when == 0 and typed.name not in ("starts_in", "within"):
            _has_no_effect(row, typed, Message("its times cover no slot"), "when")

    def read(self, rows: list[Row]) -> Problem:
        if not rows:
            return self.problem
        kept, total = [], 0
        for row in rows:
            if not (name := row.read("rule", rule_name, "", required=True)):
                continue
            typed = self._rule_row(row, ALL_RULES[name])
            scopes = self.problem.may_bind(typed)
            if not scopes or _names_nobody(row, typed):
                self._matches_nothing(row, typed)
                continue
            # A load counts also for someone who is sure to teach nothing.
            total += sum(max(1, len(scope.everything)) for scope in scopes)
            if total > limits.RULE_MEMBERS:
                cause = Message(
                    "the rules name more than the limit of {n:,} meetings", n=limits.RULE_MEMBERS
                )
                raise InputError(cause.at(row.place))
            self._doubt_idle(row, typed, scopes)
            if ALL_RULES[name].takes_more_tags:
                self._doubt_a_step(row, typed)
            kept.append(typed)
        return replace(self.problem, rule_rows=tuple(kept))
