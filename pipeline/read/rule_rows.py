"""The rules table."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import PurePath

from pipeline.errors import Faults, InputError, Unreadable
from pipeline.read import limits
from pipeline.read.ids import Ids
from pipeline.read.naming import to_accept
from pipeline.read.parted import are_always_parted
from pipeline.read.table import Row
from pipeline.read.values import items, name_key, whole
from pipeline.spelling import did_you_mean
from stages.messages import Place, listed, quoted
from stages.problem import EVERYONE, Problem, RuleRow
from stages.problem.catalogue import ALL_RULES, TableRule
from stages.problem.scopes import Selector


def _named_rule(text: str) -> TableRule:
    if name_key(text) not in ALL_RULES:
        hint = did_you_mean(name_key(text), ALL_RULES) or "; docs/rules.md lists them"
        raise Unreadable(f"{quoted(text)} is not one of the rules{hint}")
    return ALL_RULES[name_key(text)]


def usable_cells(rule: TableRule) -> list[str]:
    choosing = ["lecturers", "groups", "tag"]
    if not rule.on_people:
        choosing.insert(0, "meetings")
    return choosing + [cell for cell in ("value", "when", "rooms") if rule.takes(cell)]


class RuleRows:
    def __init__(
        self, problem: Problem, ids: dict[str, Ids], when: Callable[..., int], faults: Faults
    ) -> None:
        self.problem, self.ids, self.when, self.faults = problem, ids, when, faults

    def _listed(self, row: Row, role: str) -> tuple[str, ...]:
        ids = self.ids[role].in_row(row)
        everyone = role != "room" and EVERYONE not in ids.known
        return row.read(
            role + "s",
            lambda text: (text,) if everyone and text == EVERYONE else ids.many(text),
            (),
        )

    def _check_cells(self, row: Row, rule: TableRule) -> None:
        usable = usable_cells(rule)
        for cell in ("meetings", "tag", "value", "when", "rooms"):
            if row.cells.get(cell) and cell not in usable:
                like = [name for name, other in ALL_RULES.items() if cell in usable_cells(other)]
                row.fault(
                    cell,
                    f"{rule.name} has no use for this cell;"
                    f" it takes {listed(usable)}{did_you_mean(rule.name, like)}",
                )
            elif rule.needs(cell) and not row.cells.get(cell):
                row.fault(cell, f"is empty, but {rule.name} needs it")
        if rule.on_people and not (row.cells.get("lecturers") or row.cells.get("groups")):
            row.fault("lecturers", f"{rule.name} needs lecturers or groups; * is all of them")
        if rule.name == "min_gap_after" and len(items(row.cells.get("tag") or "a;b", ";")) != 2:
            row.fault("tag", "min_gap_after needs two tags, like lab;lecture")

    def _rule_row(self, row: Row, rule: TableRule) -> RuleRow:
        self._check_cells(row, rule)
        sheet = PurePath(row.sheet.place.file).name.rpartition(", ")[2]
        return RuleRow(
            name=rule.name,
            meetings=self._listed(row, "meeting"),
            lecturers=self._listed(row, "lecturer"),
            groups=self._listed(row, "group"),
            tag=row.text("tag"),
            value=row.read("value", partial(whole, most=10_000), 1),
            when=self.when(row, "when", rule.name == "within") if row.cells.get("when") else None,
            rooms=self._listed(row, "room"),
            penalty=row.read("penalty", partial(whole, most=limits.WEIGHT), None),
            place=Place(sheet).at(row.number),
        )

    def _idle_reason(self, row: Row, typed: RuleRow, selector: Selector) -> tuple[str, int]:
        """Why the row can have no effect, if it can have none, and how many meetings it is
        about.
        """
        scopes = list(selector.scopes(typed))
        shape = ALL_RULES[typed.name].shape
        names_nobody = any(
            row.cells.get(cell) and not getattr(typed, cell)
            for cell in ("meetings", "lecturers", "groups")
        )
        if not scopes or names_nobody:
            tags = [tag for kind, tag in selector.having if kind == "tag"]
            hint = (
                did_you_mean(typed.tag, tags)
                if typed.tag and typed.tag.casefold() not in tags
                else ""
            )
            reason = "it matches no two meetings" if shape == "ordered" else "it matches no meeting"
            return reason + str(hint), 0
        # A load counts also for someone who is sure to teach nothing.
        members = sum(max(1, len(scope.everything)) for scope in scopes)
        if shape == "team" and not any(selector.meeting[id].one_of for id in scopes[0].meetings):
            return "none of its meetings has lecturers to choose from", members
        if (
            shape == "pair"
            and sum(len(selector.meeting[id].blocks) for id in scopes[0].meetings) < 2
        ):
            return "it matches a single block, and so no pair", members
        if are_always_parted(self.problem, scopes):
            return "its meetings are taught in different weeks", members
        if typed.when == 0 and typed.name not in ("starts_in", "within"):
            return "its times cover no slot", members
        return "", members

    def read(self, rows: list[Row]) -> Problem:
        if not rows:
            return self.problem
        selector = Selector(
            self.problem.widest.meetings, self.problem.lecturers, self.problem.groups
        )
        kept, total = [], 0
        for row in rows:
            rule = row.read("rule", _named_rule, None, required=True)
            if rule is None:
                continue
            typed = self._rule_row(row, rule)
            reason, members = self._idle_reason(row, typed, selector)
            total += members
            if total > limits.RULE_MEMBERS:
                raise InputError(
                    f"{row.place}: the rules name more than the limit of"
                    f" {limits.RULE_MEMBERS:,} meetings"
                )
            if reason:
                advice = f"To settle it, mend or delete the row, or {to_accept('rule')}"
                self.faults.doubt(
                    "rule",
                    row.place,
                    f"this {rule.name} has no effect: {reason.rstrip('?')}. {advice}",
                )
            if members:
                kept.append(typed)
        return replace(self.problem, rule_rows=tuple(kept))
