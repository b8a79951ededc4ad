"""Lecturers' replies: the texts that the wishes page makes, and the rows of an online form."""

import email
import email.policy
import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pipeline.app.painting import Wishes
from pipeline.errors import InputError, Unreadable
from pipeline.read import limits
from pipeline.read.encoding import decode
from pipeline.read.listing.sheets import Line, Sheet, read_sheets
from pipeline.read.source import WORKBOOKS
from pipeline.read.times import Times
from pipeline.read.values import loose_key
from stages.messages import Message, Place, quoted
from stages.problem import Problem

OPENING, CLOSING = "Timetable wishes", "End of wishes"
_LABEL = re.compile(r"\b(Lecturer|Written|Cannot|Rather not|Note):")
_QUOTING = re.compile(r"^[> \t]+", re.M)
# What the times in a form's columns may mean, and the words that show it.
MEANINGS = {
    "rather_not": r"rather not|prefer(ably)? not|if need be|if necessary|avoid",
    "cannot": r"can ?not|can't|unavailable|not available|unable|busy",
    "can": r"\bcan\b|available|\bfine\b|\bfree\b",
}


@dataclass
class Reply:
    source: Place | Message  # where it was found
    name: str = ""  # as it was typed
    wishes: Wishes = Wishes()
    note: str = ""
    written: str = ""
    faults: list[Message] = field(default_factory=list)  # with any, it is not taken
    says_rather_not: bool = True  # a form that asks only who cannot leaves preferences alone
    says_cannot: bool = True


class Lecturers:
    """Finds a lecturer by id, or by name in any order of its words."""

    def __init__(self, problem: Problem) -> None:
        self.ids = {loose_key(each.id): each.id for each in problem.lecturers}
        self.by_name: dict[tuple[str, ...], list[str]] = {}
        for each in problem.lecturers:
            self.by_name.setdefault(self._words(each.name or each.id), []).append(each.id)

    @staticmethod
    def _words(name: str) -> tuple[str, ...]:
        return tuple(sorted(re.findall(r"\w+", name.casefold())))

    def find(self, typed: str) -> str:
        """Empty unless there is just one."""
        in_brackets = typed.partition("[")[2].removesuffix("]")
        for key in (loose_key(typed), loose_key(in_brackets)):
            if key in self.ids:
                return self.ids[key]
        alike = self.by_name.get(self._words(typed), [])
        return alike[0] if len(alike) == 1 else ""


def _fields(text: str) -> Iterator[tuple[str, str]]:
    """Mail programs break and join lines, so only the labels part the fields."""
    text, has_note, note = text.partition("Note:")
    _, *pieces = _LABEL.split(text)
    yield from zip(pieces[::2], (" ".join(each.split()) for each in pieces[1::2]), strict=True)
    if has_note:
        yield "Note", " ".join(note.split())


def _reply(source: Place | Message, text: str, times: Times) -> Reply:
    text, closed, _ = text.partition(CLOSING)
    reply, masks = Reply(source), {"Cannot": 0, "Rather not": 0}
    if not closed:
        reply.faults.append(
            Message("it is cut short: the line “{words}” is missing", words=CLOSING)
        )
    said = {}
    for label, value in _fields(text):
        if label not in masks:
            said[label] = value
        elif value != "-":
            try:
                masks[label] |= times.when(value)
            except Unreadable as error:
                reply.faults += error.causes
    reply.name, reply.note = said.get("Lecturer", ""), said.get("Note", "")
    reply.written = said.get("Written", "")
    reply.wishes = Wishes(masks["Cannot"], masks["Rather not"] & ~masks["Cannot"])
    return reply


def in_text(source: Place | Message, text: str, times: Times) -> list[Reply]:
    """A mail's subject has the opening words too, but no lecturer after them."""
    pieces = _QUOTING.sub("", text).split(OPENING)[1:]
    return [_reply(source, piece, times) for piece in pieces if "Lecturer:" in piece]


def _text_of(part: Any, path: Path) -> str:
    """A part may not say which letters it uses."""
    if part.get_content_charset():
        return str(part.get_content())
    return decode(part.get_payload(decode=True), path).text


def _mail_text(content: bytes, path: Path) -> str:
    """The body of a saved mail, and any texts that are attached to it."""
    message = email.message_from_bytes(content, policy=email.policy.default)
    parts = [part for part in message.walk() if part.get_content_maintype() == "text"]
    texts = [(part.get_content_subtype(), _text_of(part, path)) for part in parts]
    plain = "\n".join(text for kind, text in texts if kind == "plain")
    if OPENING in plain:
        return plain
    marked_up = "\n".join(text for _, text in texts)
    return html.unescape(re.sub("<[^<>]*>", "\n", marked_up))


def _meaning_in(text: str) -> str:
    return next((key for key, words in MEANINGS.items() if re.search(words, text, re.I)), "")


class Form:
    """An online form's export, with a row for each answer and a column for each day."""

    def __init__(self, name: str, sheet: Sheet, times: Times, lecturers: Lecturers) -> None:
        self.name, self.times, self.doubt = name, times, sheet.doubt
        header, *self.lines = sheet.lines
        self.headers = header.cells
        self.days = {
            at: days
            for at, text in enumerate(self.headers)
            if text and (days := times.days_in_header(text)) is not None
        }
        others = [at for at in range(len(self.headers)) if at not in self.days]
        if not self.days or not others:
            raise InputError(
                Message("needs a column for the lecturer, and one for each day").at(Place(name))
            )

        def likelihood(at: int) -> tuple[int, bool]:
            known = sum(bool(lecturers.find(line.cells[at])) for line in self.lines)
            return known, bool(re.search("name|lecturer", self.headers[at], re.I))

        self.who = max(others, key=likelihood)
        self.others = [at for at in others if at != self.who]

    @property
    def needs_meaning(self) -> bool:
        """Whether it has times under a header that does not say what they mean."""
        return any(
            line.cells[at] and not _meaning_in(line.cells[at])
            for at in self.days
            if not _meaning_in(self.headers[at])
            for line in self.lines
        )

    def _cell(self, text: str, days: Sequence[int], meaning: str) -> tuple[str, int]:
        """A cell has times, a yes or no, or a word for the whole day."""
        whole_days = self.times.on_days(days, "yes", False)
        if own := _meaning_in(text):
            if re.search(r"\d", text):
                raise Unreadable(Message("{value} has both words and times", value=quoted(text)))
            return ("fine", whole_days) if own == "can" else (own, whole_days)
        if text.casefold() in ("all day", "whole day"):
            return meaning, whole_days
        return meaning, self.times.on_days(days, text, wholly=meaning == "can")

    def _reply(self, line: Line, usual: str) -> Reply:
        reply = Reply(Place(self.name, (line.number,)), line.cells[self.who])
        masks = dict.fromkeys([*MEANINGS, "fine"], 0)
        asked = dict.fromkeys(MEANINGS, 0)  # the days that each question is about
        for at, days in self.days.items():
            meaning = _meaning_in(self.headers[at]) or usual
            if meaning:
                asked[meaning] |= self.times.on_days(days, "yes", False)
            try:
                if line.cells[at]:
                    meant, mask = self._cell(line.cells[at], days, meaning)
                    masks[meant] |= mask
            except Unreadable as error:
                header = quoted(self.headers[at])
                fault = Message("under {header}, {cause}", header=header, cause=error.cause)
                reply.faults.append(fault)
        open_to_them = masks["can"] | masks["fine"] | masks["rather_not"]
        cannot = masks["cannot"] | asked["can"] & ~open_to_them
        reply.wishes = Wishes(cannot, masks["rather_not"] & ~cannot)
        in_words = not any(asked.values())
        reply.says_cannot = bool(in_words or cannot or asked["cannot"] or asked["can"])
        reply.says_rather_not = bool(in_words or masks["rather_not"] or asked["rather_not"])
        remarks = (f"{self.headers[at]}: {line.cells[at]}" for at in self.others if line.cells[at])
        reply.note = "; ".join(remarks)
        return reply

    def replies(self, usual: str) -> list[Reply]:
        return [self._reply(line, usual) for line in self.lines]


def is_form(path: Path) -> bool:
    return path.suffix.lower() in (*WORKBOOKS, ".csv", ".tsv")


def form_in(path: Path, times: Times, lecturers: Lecturers) -> Form:
    sheets = [sheet for sheet in read_sheets(path) if sheet.lines]
    if not sheets:
        raise InputError(Message("is empty").at(Place(path.name)))
    return Form(path.name, sheets[0], times, lecturers)


def in_file(path: Path, times: Times) -> list[Reply]:
    content = limits.read_bytes(path)
    try:
        is_mail = path.suffix.lower() == ".eml"
        text = _mail_text(content, path) if is_mail else decode(content, path).text
    except (LookupError, InputError):
        cause = Message("cannot be read; open it, and paste its text here")
        raise InputError(cause.at(Place(path.name))) from None
    return in_text(Place(path.name), text, times)
