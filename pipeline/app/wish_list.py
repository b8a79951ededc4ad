"""Each lecturer's wishes besides times, and what the office has decided about them.

The rules table has the decision: a wish is accepted for as long as its row is there. The record of
the reply remembers the others.
"""

import contextlib
import json
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from pydantic import TypeAdapter

from pipeline.app.replies.asks import BACK_TO_BACK, DAYS, HOURS, ROOM, TOPICS, Ask, is_a_number_of
from pipeline.app.replies.inbox import Answered, Decision
from pipeline.app.replies.reply import Reply
from pipeline.app.wish_offer import Offer
from pipeline.app.wish_rules import obstacle_to, rule_for
from pipeline.edit.references import References
from pipeline.edit.working import Working
from pipeline.errors import InputError
from pipeline.read.schema import NOTE
from pipeline.read.values import items
from stages.messages import Message
from stages.problem import RuleRow
from stages.problem.catalogue import ALL_RULES

SOFT = 10  # the penalty, well above what an import charges for a day and its idle slots
WISHED = "This lecturer's wish. "  # how a row's note begins
_NOTE = re.compile(rf"{re.escape(WISHED)}({'|'.join(TOPICS)})(?:: \[(.+)\]|: ([\d.]+))?")
_RECORDED = TypeAdapter(list[Ask])


class Wish(NamedTuple):
    lecturer: str
    ask: Ask
    decision: Decision
    row: int = 0  # of the rules table

    @property
    def key(self) -> str:
        return f"{self.ask.key} {self.lecturer}"


def _note_on(ask: Ask) -> str:
    """It names no id, so it stays true when one changes."""
    what = f"[{ask.what}]" if ask.topic == ROOM else ask.what
    return WISHED + ": ".join(filter(None, (ask.topic, what)))


def _ask_noted(note: str, meetings: tuple[str, ...]) -> Ask | None:
    """A row with any other note is the office's, or was learned."""
    if not (found := _NOTE.fullmatch(note)):
        return None
    ask = Ask(found[1], found[2] or found[3] or "", meetings)
    if ask.topic in (DAYS, HOURS):
        return ask._replace(meetings=()) if is_a_number_of(ask.topic, ask.what) else None
    return ask if ask.topic != BACK_TO_BACK or meetings else None


class WishList:
    """Reads wishes from the rules table, and gathers the cells that new ones change."""

    def __init__(self, working: Working, answered: Answered) -> None:
        self.offer, self.answered = Offer(working), answered
        self.sheets = working.reading.sheets
        self.cells: dict[str, dict[tuple[int, str], str]] = defaultdict(dict)  # by table
        self.added = 0
        self.accepted: dict[str, dict[str, Wish]] = defaultdict(dict)  # by lecturer and key
        with contextlib.suppress(InputError):  # the user has been told that it does not open
            self._read_rows()

    def _read_rows(self) -> None:
        sheet = self.sheets["rules"]
        lecturers, meetings = (References(self.sheets, each) for each in ("lecturers", "meetings"))
        for number in sheet.rows:
            who, named = sheet.value(number, "lecturers"), items(sheet.value(number, "meetings"))
            ids = tuple(meetings.meant_by(each) or each for each in named)
            if ask := _ask_noted(sheet.value(number, NOTE), ids):
                decision: Decision = "soft" if sheet.value(number, "penalty") else "hard"
                wish = Wish(lecturers.meant_by(who) or who, ask, decision, number)
                self.accepted[wish.lecturer].setdefault(wish.key, wish)

    def _recorded(self, lecturer: str) -> list[Ask]:
        try:
            asks = _RECORDED.validate_json(self.answered.get(lecturer, {}).get("asks", "[]"))
        except ValueError:  # as with all the app's own files, what is damaged counts as missing
            return []
        return [self.offer.with_ids(lecturer, ask) for ask in asks]

    def standing(self, lecturer: str) -> list[Wish]:
        accepted = self.accepted[lecturer]
        recorded = {
            (wish := Wish(lecturer, ask, "no")).key: wish for ask in self._recorded(lecturer)
        }
        # A row follows a new id of its meeting, where the record may not.
        moved = {wish.ask[:2] for key, wish in accepted.items() if key not in recorded}
        kept = {
            key: wish
            for key, wish in recorded.items()
            if not (wish.ask[:2] in moved and self.obstacle(wish))
        }
        return sorted((kept | accepted).values(), key=lambda wish: TOPICS.index(wish.ask.topic))

    def obstacle(self, wish: Wish) -> Message:
        return obstacle_to(self.offer, wish.lecturer, wish.ask)

    def can_be_accepted(self, wish: Wish) -> bool:
        return bool(wish.row) or not self.obstacle(wish)

    def _as_decided(self, wish: Wish, decisions: Mapping[str, Decision]) -> Wish:
        decision = decisions.get(wish.key, wish.decision) if self.can_be_accepted(wish) else "no"
        return wish._replace(decision=decision)

    def after(
        self, lecturer: str, reply: Reply | None, decisions: Mapping[str, Decision]
    ) -> list[Wish]:
        """What a reply does not speak of stays, and so does the decision on an unchanged wish."""
        asked, old = (
            reply.asks if reply else {},
            {each.key: each for each in self.standing(lecturer)},
        )
        wishes = {key: wish for key, wish in old.items() if wish.ask.topic not in asked}
        for ask in (ask for own in asked.values() for ask in own):
            wish = Wish(lecturer, self.offer.with_ids(lecturer, ask), "soft")
            wishes[wish.key] = old.get(wish.key, wish)
        return [self._as_decided(wish, decisions) for wish in wishes.values()]

    @cached_property
    def _rule_in_row(self) -> dict[int, RuleRow]:
        return {row.place.rows[0]: row for row in self.offer.problem.rule_rows if row.place.rows}

    def as_asked(self, wish: Wish) -> RuleRow | None:
        """The hard rule that says it, with today's rooms and calendar."""
        return None if self.obstacle(wish) else rule_for(self.offer, wish.lecturer, wish.ask)

    def as_it_stands(self, wish: Wish) -> RuleRow | None:
        """Likewise, but as the table has it. The office may have changed the row."""
        row = self._rule_in_row.get(wish.row)
        return replace(row, penalty=None) if row else self.as_asked(wish)

    def _add_row(self, wish: Wish) -> int:
        rule = rule_for(self.offer, wish.lecturer, wish.ask)
        number = self.sheets["rules"].next_row + self.added
        self.added += 1
        row = {
            "rule": rule.name,
            "meetings": ";".join(rule.meetings),
            "lecturers": wish.lecturer,
            "value": str(rule.value) if ALL_RULES[rule.name].takes("value") else "",
            "rooms": ";".join(rule.rooms),
            "penalty": "",
            NOTE: _note_on(wish.ask),
        }
        self.cells["rules"] |= {(number, column): text for column, text in row.items()}
        return number

    def _delete_row(self, number: int) -> None:
        sheet = self.sheets["rules"]
        self.cells["rules"] |= {(number, sheet.key_of(at)): "" for at in range(len(sheet.names))}

    def enter(self, lecturer: str, wishes: list[Wish]) -> dict[str, str]:
        """In place of the lecturer's earlier ones. A row changes only if its decision does.

        Returns what the record of their reply must keep.
        """
        old, new = self.accepted[lecturer], {w.key: w for w in wishes if w.decision != "no"}
        for key in old.keys() - new.keys():
            self._delete_row(old[key].row)
        for key, wish in new.items():
            if key not in old or old[key].decision != wish.decision:
                number = wish.row or self._add_row(wish)
                self.cells["rules"][number, "penalty"] = (
                    str(SOFT) if wish.decision == "soft" else ""
                )
        asks = [self.offer.with_titles(lecturer, wish.ask) for wish in wishes]
        return {"asks": json.dumps(asks, ensure_ascii=False)}
