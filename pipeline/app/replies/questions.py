"""Times as lecturers type them, and the office's word on whatever is not sure."""

import re
from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple, TypeVar

from pipeline.app.replies.wording import PART_OF_DAY, day_names
from pipeline.errors import Unreadable, bad_value
from pipeline.read.times import Times, time_range
from pipeline.read.values import id_key, items
from stages.messages import NOTHING, Message, quoted
from stages.week import Calendar, span

AS_A_NOTE = "note"  # the answer that leaves the times as they are
_TIME = r"\d\d?(?:[:.h]\d\d|h)?(?: ?[ap]\.?m\b\.?)?"
HOURS = re.compile(rf"(?<![\d.:]){_TIME} ?(?:[-‐‑‒–—−]|to) ?{_TIME}(?!\d)", re.I)
_SPELLINGS = {
    rf"(?:{PART_OF_DAY.pattern}) ?\(?({HOURS.pattern})\)?": r"\1",  # Morning (8-12)
    r"(?<=[\dh]) (?:bis|do|à|a) (?=\d)": "-",
    r"(?<=\d) Uhr\b": "",
    r"(?<=[^\W\d]{3}), (?=\d)": " ",  # Monday, 8-10
}
_MEETING_HOURS = re.compile(r" ?[-–] ?([\d:.]+) ?[,;] ?\1 ?[-–] ?")  # as in 8-9, 9-10

T = TypeVar("T")


class Question(NamedTuple):
    key: str
    kind: Literal["header", "answer", "times", "hours"]  # which decides what can be answered
    text: Message
    answer: str = ""
    fault: Message = NOTHING  # of that answer


class Unsure(Unreadable):
    """A question has been asked, and is still open."""


def _open(words: str) -> Unsure:
    return Unsure(Message("say above what {words} means", words=quoted(words)))


class Interpreter:
    def __init__(self, calendar: Calendar, answers: Mapping[str, str]) -> None:
        self.calendar, self.answers = calendar, answers
        self.times = Times(calendar, also=[day_names()])
        self.week = span(0, calendar.slots)
        self.questions: dict[str, Question] = {}

    def ask(self, question: Question, words: str) -> str:
        """The office's answer, or else the question's own. Without either, `words` are unsure."""
        answer = self.answers.get(question.key, question.answer).strip()
        self.questions.setdefault(question.key, question._replace(answer=answer))
        if not answer:
            raise _open(words)
        return answer

    def _refuse(self, key: str, error: Unreadable, words: str) -> Unsure:
        """The office's answer cannot be read either."""
        self.questions[key] = self.questions[key]._replace(fault=error.cause)
        return _open(words)

    def read_answer(self, question: Question, words: str, read: Callable[[str], T]) -> T | None:
        """What the office says that some words mean. None if it leaves them as a note."""
        answer = self.ask(question, words)
        try:
            return None if answer == AS_A_NOTE else read(answer)
        except Unreadable as error:
            raise self._refuse(question.key, error, words) from None

    def _hours_of(self, part_of_day: re.Match[str]) -> str:
        word = part_of_day[0].casefold()
        text = Message("Which hours does {word} mean?", word=quoted(word))
        key = f"hours: {word}"
        hours = self.ask(Question(key, "hours", text), word)
        try:
            time_range(hours)
        except Unreadable as error:
            raise self._refuse(key, error, word) from None
        return hours

    def in_hours(self, text: str) -> str:
        """With hours for words like `morning`."""
        for spelling, usual in _SPELLINGS.items():
            text = re.sub(spelling, usual, text, flags=re.I)
        return PART_OF_DAY.sub(self._hours_of, text)

    def spelled(self, text: str) -> str:
        """As the tables would have it."""
        text = self.in_hours("; ".join(map(id_key, items(text))).rstrip("."))
        text = re.sub(r",? (?:and|in|und|et|y|&) ", ", ", text)
        return _MEETING_HOURS.sub("-", text)

    def slots(self, text: str, wholly: bool = False) -> int:
        """What would be a doubt in a table cannot be read here. Nor can a number on its own."""
        if re.search(r"[^\W\d]{3}.*[;\n]\s*\d", PART_OF_DAY.sub("", text), re.S):
            raise bad_value("in {value} the last hours may or may not be for every day", text)
        text = self.spelled(text)
        if not text or any(item.isdigit() for item in items(text, ";,")):
            raise bad_value("{value} is not a day and time", text)
        self.times.known.clear()  # or a doubt would come up only once
        self.times.doubts.clear()
        slots = self.times.when(text, wholly)
        if self.times.doubts:
            raise Unreadable(*self.times.doubts)
        return slots
