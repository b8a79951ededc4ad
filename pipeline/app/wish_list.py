"""Each lecturer's wishes besides times, and what the office has decided about them.

The rules table has the decision: a wish is accepted for as long as its row is there. The record of
the reply remembers the others.
"""

import contextlib
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

from pydantic import TypeAdapter

from pipeline.app.habits.noted import emptied
from pipeline.app.replies.asks import BACK_TO_BACK, DAYS, HOURS, ROOM, TOPICS, Ask, is_a_number_of
from pipeline.app.replies.inbox import Answered, Decision
from pipeline.app.replies.reply import Reply
from pipeline.app.wish_kinds import LearnedKinds
from pipeline.app.wish_offer import Offer
from pipeline.app.wish_rules import obstacle_to, rule_for
from pipeline.edit.cells import Typed
from pipeline.edit.references import References
from pipeline.edit.working import Working
from pipeline.errors import InputError
from pipeline.read.schema import NOTE
from pipeline.read.values import items
from stages.messages import Message
from stages.problem import RuleRow
from stages.problem.catalogue import ALL_RULES

FOR_RULES = {"meetings", "rooms", "rules"}  # the tables that wishes besides times need whole
SOFT = 10  # the penalty, well above what an import charges for a day and its idle slots
WISHED = "This lecturer's wish. "  # how a row's note begins
_NOTE = re.compile(rf"{re.escape(WISHED)}({'|'.join(TOPICS)})(?:: \[(.+)\]|: ([\d.]+))?")
_RECORDED = TypeAdapter(list[Ask])


class Wish(NamedTuple):
    lecturer: str
    ask: Ask
    decision: Decision
    row: int = 0  # of the rules table
    earlier: "Wish | None" = None  # the one that it takes the place of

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


def _is_a_change_of(old: Ask, new: Ask) -> bool:
    """It asks for another number, or something else for the same class."""
    is_shared = old.meetings == new.meetings or set(old.meetings) & set(new.meetings)
    return old.topic == new.topic and bool(is_shared)


def _about_rooms(accepted: Mapping[str, Mapping[str, Wish]]) -> list[Wish]:
    return [wish for own in accepted.values() for wish in own.values() if wish.ask.topic == ROOM]


class WishList:
    """Reads wishes from the rules table, and gathers the cells that new ones change."""

    def __init__(self, working: Working, answered: Answered) -> None:
        self.offer, self.answered = Offer(working), answered
        self.sheets = working.reading.sheets
        self._typed: dict[tuple[int, str], str] = {}
        self._entered: dict[str, dict[str, Wish]] = {}  # in place of some lecturers' accepted ones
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
        """What a reply does not speak of stays, and so does the decision on a wish."""
        asked, old = (
            reply.asks if reply else {},
            {each.key: each for each in self.standing(lecturer)},
        )
        wishes = {key: wish for key, wish in old.items() if wish.ask.topic not in asked}
        asks = (self.offer.with_ids(lecturer, ask) for own in asked.values() for ask in own)
        new = {(wish := Wish(lecturer, ask, "soft")).key: wish for ask in asks}
        # The office has not decided on one that could not be accepted.
        gone = [wish for key, wish in old.items() if key not in new and self.can_be_accepted(wish)]
        for key, wish in new.items():
            earlier = next((each for each in gone if _is_a_change_of(each.ask, wish.ask)), None)
            preset = earlier.decision if earlier else wish.decision
            wishes[key] = old.get(key, wish._replace(decision=preset, earlier=earlier))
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

    def is_in_the_table(self, wish: Wish) -> bool:
        """With this decision."""
        return self.accepted[wish.lecturer].get(wish.key) == wish

    @cached_property
    def kinds(self) -> LearnedKinds:
        return LearnedKinds(self.offer.problem, self.sheets["rules"])

    @cached_property
    def _free_rows(self) -> Iterator[int]:
        return count(self.sheets["rules"].next_row)

    def _add_row(self, wish: Wish) -> int:
        rule = rule_for(self.offer, wish.lecturer, wish.ask)
        number = next(self._free_rows)
        row = {
            "rule": rule.name,
            "meetings": ";".join(rule.meetings),
            "lecturers": wish.lecturer,
            "value": str(rule.value) if ALL_RULES[rule.name].takes("value") else "",
            "rooms": ";".join(rule.rooms),
            "penalty": "",
            NOTE: _note_on(wish.ask),
        }
        self._typed |= {(number, column): text for column, text in row.items()}
        return number

    def enter(self, lecturer: str, wishes: list[Wish]) -> dict[str, str]:
        """In place of the lecturer's earlier ones. A row changes only if its decision does.

        Returns what the record of their reply must keep.
        """
        old, new = self.accepted[lecturer], {w.key: w for w in wishes if w.decision != "no"}
        for key in old.keys() - new.keys():
            self._typed |= emptied(self.sheets["rules"], old[key].row)
        for key, wish in new.items():
            if key not in old or old[key].decision != wish.decision:
                number = wish.row or self._add_row(wish)
                self._typed[number, "penalty"] = str(SOFT) if wish.decision == "soft" else ""
        self._entered[lecturer] = new
        asks = [self.offer.with_titles(lecturer, wish.ask) for wish in wishes]
        return {"asks": json.dumps(asks, ensure_ascii=False)}

    def rules_of(self, wishes: Iterable[Wish]) -> list[RuleRow]:
        return [rule for wish in wishes if (rule := self.as_it_stands(wish))]

    def cells(self) -> dict[str, Typed]:
        """Those of all that was entered, and of the learned rows that give way to it."""
        before, after = (
            _about_rooms(self.accepted),
            _about_rooms({**self.accepted, **self._entered}),
        )
        if not (changed := set(before) ^ set(after)):
            return {"rules": self._typed} if self._typed else {}
        self.offer.working.reading.require(FOR_RULES)
        moves = self.kinds.cells(self.rules_of(changed), self.rules_of(after), self._free_rows)
        return {"rules": self._typed | moves}
