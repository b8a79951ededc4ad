"""The reply that the lecturers' page writes, or that a lecturer types after its pattern."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path

from pipeline.app.painting import Wishes
from pipeline.app.replies.asks import DAYS, HOURS, TOPICS, ask_in
from pipeline.app.replies.dates import Written, moments
from pipeline.app.replies.questions import Interpreter, Question, Unsure
from pipeline.app.replies.reply import Reply
from pipeline.app.replies.wording import LANGUAGES, says_yes
from pipeline.errors import Unreadable
from pipeline.language import ENGLISH, Language
from pipeline.read.catalogues import read_language
from pipeline.read.values import id_key, tidy
from stages.messages import Message, Place, quoted

OPENING, CLOSING = "Timetable wishes", "End of wishes"
WHO, CANNOT, RATHER_NOT, NOTE = "lecturer", "Cannot", "Rather not", "Note"
BY_HAND = (WHO, CANNOT, RATHER_NOT, DAYS, HOURS, NOTE)  # classes and rooms need the page's lists
WRITTEN = "Written"
_QUOTING = re.compile(r"^[>| \t]+|(?<!\S)>+", re.M)


def pattern(title: str, language: Language) -> str:
    """A reply to fill in by hand."""
    said = (language.say(Message(label)) for label in BY_HAND)
    labels = (f"{label[0].upper()}{label[1:]}: " for label in said)
    return "\n".join([f"{OPENING} for {title}", *labels, CLOSING])


def _however_wrapped(words: str) -> str:
    return r"\s+".join(map(re.escape, words.split()))


@cache
def _our_languages() -> list[Language]:
    return [ENGLISH, *(read_language(code, Path(__file__).parent) for code in LANGUAGES)]


class Texts:
    def __init__(self, interpreter: Interpreter, language: Language) -> None:
        self.interpreter = interpreter
        self.labels = {WRITTEN.lower(): WRITTEN} | {
            id_key(each.say(Message(label))).lower(): label
            for each in (language, *_our_languages())
            for label in (*BY_HAND, *TOPICS)
        }
        any_label = "|".join(map(_however_wrapped, self.labels))
        self.label = re.compile(rf"(?<!\w)({any_label})\s*:", re.I)

    def _fields(self, text: str) -> dict[str, list[str]]:
        """Mail programs break and join lines, so only the labels part the fields."""
        fields: dict[str, list[str]] = {}
        _, *pieces = self.label.split(text)
        label = ""
        for typed, value in zip(pieces[::2], pieces[1::2], strict=True):
            meant = self.labels.get(id_key(typed).lower(), NOTE)
            if label == NOTE and meant in (*fields, *TOPICS, WRITTEN):  # a note may use these words
                fields[NOTE][-1] += f"{typed}:{value}"
            else:
                fields.setdefault(label := meant, []).append(value)
        return {label: [value.strip() for value in values] for label, values in fields.items()}

    def _in_one_line(self, value: str) -> str:
        """A line that begins with a day begins another time. Any other was only wrapped."""
        text = ""
        for words in filter(None, map(str.split, value.splitlines())):
            is_day = self.interpreter.times.find_day(words[0].rstrip(";,:")) is not None
            is_new = text and is_day and not re.search(r"([-–;,]|\bto|\band)$", text)
            text += ("; " if is_new else " ") + " ".join(words)
        return text.strip()

    def _slots(self, text: str) -> int:
        return 0 if says_yes(text) is False else self.interpreter.slots(text)

    def _slots_or_ask(self, text: str) -> int | None:
        """None if the office leaves it as a note."""
        try:
            return self._slots(text)
        except Unsure:
            raise
        except Unreadable as error:
            asked = Message(
                "Which times does {words} mean? ({cause}.)", words=quoted(text), cause=error.cause
            )
        question = Question(f"times: {text}", "times", asked)
        return self.interpreter.read_answer(question, text, self._slots)

    def _wish(self, reply: Reply, label: str, values: list[str]) -> tuple[int, int]:
        """Its slots, and those that it speaks of. A line that was left empty says nothing."""
        text = "; ".join(filter(None, map(self._in_one_line, values)))
        try:
            if text and (slots := self._slots_or_ask(text)) is not None:
                return slots, self.interpreter.week
        except Unsure as error:
            reply.faults += error.causes
            return 0, 0
        reply.notes += [f"{label}: {text}"] if text else []
        return 0, 0

    def _add_asks(self, reply: Reply, topic: str, values: list[str]) -> None:
        """What is not understood is kept as a note."""
        for text in filter(None, map(id_key, values)):
            if says_yes(text) is False:
                reply.asks.setdefault(topic, [])
            elif ask := ask_in(topic, text):
                reply.asks.setdefault(topic, []).append(ask)
            else:
                reply.notes.append(f"{topic}: {text}")

    def _reply(self, source: Place | Message, fields: dict[str, list[str]]) -> Reply:
        names, notes, dates = (
            [id_key(value) for value in fields.get(label, ()) if value]
            for label in (WHO, NOTE, WRITTEN)
        )
        reply = Reply(source, names, notes=notes, written=max(moments(dates).values(), default=()))
        if len(names) > 1:
            reply.faults.append(Message("two replies have run together; paste each on its own"))
        wishes = (self._wish(reply, each, fields.get(each, [])) for each in (CANNOT, RATHER_NOT))
        reply.wishes, reply.speaks_of = (Wishes(*masks) for masks in zip(*wishes, strict=True))
        for topic in TOPICS:
            self._add_asks(reply, topic, fields.get(topic, []))
        return reply

    def replies(self, source: Place | Message, text: str, sent: Written = ()) -> Iterator[Reply]:
        """`sent` is the date of the mail, for a reply that has none of its own."""
        marks = rf"({_however_wrapped(CLOSING)}|{_however_wrapped(OPENING)}(?=\s+for\b))"
        pieces = re.split(marks, _QUOTING.sub("", tidy(text)), flags=re.I)
        between = ["", *(id_key(mark).capitalize() for mark in pieces[1::2]), ""]
        for piece, (before, after) in zip(pieces[::2], pairwise(between), strict=True):
            fields, is_closed = self._fields(piece), after == CLOSING
            is_begun = WHO in fields and (before == OPENING or CANNOT in fields)
            if not (is_begun or is_closed) or not any(map(any, fields.values())):
                continue  # the rest of the mail, or the pattern as it was quoted
            reply = self._reply(source, fields)
            reply.written = reply.written or sent
            if not is_closed:
                cause = Message("it is cut short: the line “{words}” is missing", words=CLOSING)
                reply.faults.append(cause)
            yield reply
