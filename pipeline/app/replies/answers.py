"""The columns in which a form asks about times, and what one row answers in them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pipeline.app.painting import Wishes
from pipeline.app.replies.headers import Header
from pipeline.app.replies.questions import AS_A_NOTE, Interpreter, Question, Unsure
from pipeline.app.replies.reply import Reply
from pipeline.app.replies.wording import Meaning, meaning_of, says_yes
from pipeline.errors import Unreadable, bad_value
from stages.messages import Message, quoted


class Column(NamedTuple):
    at: int
    typed: str
    header: Header
    slots: int  # those that it asks about


class Answer(NamedTuple):
    slots: int
    says: Meaning | Literal[""] = ""  # where it has words of its own for that


def in_words(text: str) -> Meaning | Literal[""]:
    """The meaning of an answer that needs no header."""
    return "" if "?" in text else meaning_of(text) or ""


@dataclass
class Tally:
    """What a row has said so far. Where its answers disagree, the stricter holds."""

    cannot: int = 0
    rather_not: int = 0
    not_offered: int = 0  # where it was asked when the lecturer can
    on_cannot: int = 0  # the slots that it has spoken of
    on_rather_not: int = 0

    def add(self, asked: int, meaning: str, answer: Answer) -> None:
        says = answer.says or meaning
        if says == "cannot":
            self.cannot |= answer.slots
        elif says == "rather_not":
            self.rather_not |= answer.slots
        else:
            self.not_offered |= asked & ~answer.slots
        if meaning != "rather_not":
            self.on_cannot |= asked
        if meaning == "rather_not" or answer.says:
            self.on_rather_not |= asked

    def enter(self, reply: Reply) -> None:
        cannot = self.cannot | self.not_offered & ~self.rather_not
        reply.wishes = Wishes(cannot, self.rather_not)
        reply.speaks_of = Wishes(self.on_cannot, self.on_rather_not)


class Topic:
    """One question of a form, with a column for each day or time."""

    def __init__(self, key: str, columns: Sequence[Column], interpreter: Interpreter) -> None:
        self.key, self.columns, self.interpreter = key, columns, interpreter
        self.sure = columns[0].header.meaning or ""

    def meaning(self) -> str:
        """The office sees also what was understood, and can say otherwise."""
        first, others = self.columns[0], len(self.columns) - 1
        text = Message(
            "The answers under {header} ({when}) and the columns like it say"
            if others
            else "The answers under {header} ({when}) say",
            header=quoted(first.typed),
            when=self.interpreter.calendar.describe(first.slots, briefly=True)
            if first.header.names_times
            else Message("the whole week"),
        )
        return self.interpreter.ask(Question(self.key, "header", text, self.sure), first.typed)

    @property
    def _known(self) -> str:
        return self.interpreter.answers.get(self.key, self.sure)

    def _times(self, text: str, column: Column, wholly: bool) -> int:
        """Hours without a day are on the column's own."""
        interpreter, calendar = self.interpreter, self.interpreter.calendar
        slots, days = interpreter.slots(text, wholly), column.header.days
        is_daily = not re.search(r"[^\W\d_]", text) or slots == calendar.every_day(
            calendar.of_day(slots, 0)
        )
        if days and slots & ~days and not is_daily or slots and not slots & column.slots:
            raise bad_value("{value} names other times than its column does", text)
        return slots & column.slots

    def _read(self, text: str, column: Column) -> Answer:
        if says := in_words(text):
            return Answer(column.slots, says)
        # A cross under "available" may be a tick, or the opposite.
        is_a_cross = text.casefold() == "x" and self._known == "can"
        if (is_yes := says_yes(text)) is not None and not is_a_cross:
            return Answer(column.slots if is_yes else 0)
        words, hours = re.split(r"(?=\d)|$", text, maxsplit=1)
        if (says := in_words(words)) in ("cannot", "rather_not"):
            return Answer(self._times(hours, column, False), says)
        return Answer(self._times(text, column, wholly=self._known == "can"))

    def _answer(self, text: str, column: Column) -> Answer | None:
        """None if the office leaves it as a note."""
        try:
            return self._read(text, column)
        except Unsure:
            raise
        except Unreadable:
            asked = Message(
                "What does {words} mean under {header}?",
                words=quoted(text),
                header=quoted(column.typed),
            )
        question = Question(f"{self.key}: {text.casefold()}", "answer", asked)
        return self.interpreter.read_answer(question, text, lambda said: self._read(said, column))

    def _count(self, column: Column, text: str, tally: Tally) -> bool:
        """False if it is only a note."""
        if self._known == AS_A_NOTE or (answer := self._answer(text, column)) is None:
            return False
        tally.add(column.slots, self._known if answer.says else self.meaning(), answer)
        return True

    def _blanks_say_no(self, texts: list[str]) -> bool:
        """They do among times and ticks. Among answers in words, they were skipped."""
        is_skipped = self._known == "can" and not any(texts)
        has_words = any(in_words(text) or says_yes(text) is False for text in texts if text)
        return self._known not in ("", AS_A_NOTE) and not is_skipped and not has_words

    def read(self, cells: list[str], reply: Reply, tally: Tally) -> None:
        texts = [cells[column.at] for column in self.columns]
        blanks_say_no = self._blanks_say_no(texts)
        for column, text in zip(self.columns, texts, strict=True):
            try:
                if text and not self._count(column, text, tally):
                    reply.notes.append(f"{column.typed}: {text}")
            except Unsure as error:
                reply.faults += error.causes
            if not text and blanks_say_no:
                tally.add(column.slots, self._known, Answer(0))
