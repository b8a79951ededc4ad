"""The parts of a cell that say by themselves what they are: a time, weeks, a person or a room."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from pipeline.read.listing.clock import TO, is_time_label
from pipeline.read.listing.cutting.people import is_a_rank, names_in, title_at
from pipeline.read.listing.cutting.shapes import CODE, LABEL, TAKEN, WORD, masked
from pipeline.read.listing.names import is_online
from pipeline.read.listing.shown import Mark
from pipeline.read.listing.weeks import is_marked_as_weeks
from pipeline.read.listing.words import (
    GROUP_WORDS,
    PLACES,
    ROOM_WORDS,
    SHORT_ROOM_WORDS,
    SUBGROUP_WORDS,
    TYPES,
    hints_of,
    is_only,
    plain,
    words_of,
)

Spans = Iterator[tuple[int, int]]

_CLOCK = r"\d\d?(?:[:.h]\d\d)?(?: ?[ap]\.?m\b\.?| ?(?:uhr|h)\b)?"
_TIME = re.compile(
    rf"(?<![\w:.])(?:(?:from|at|ab|od|dalle|desde|godz|[сз])[. ]{{1,2}})?{_CLOCK}(?:{TO}{_CLOCK})?"
    r"(?![\d/]|[:.]\d)",
    re.I,
)
_NUMBERS = r"\d\d?(?: ?[-–,;] ?\d\d?)*"
_WEEKS = (
    re.compile(rf"(?<![\w.-]){_NUMBERS} ?[^\W\d_]+\.?"),
    re.compile(rf"(?<!\w)[^\W\d_]+[.:]? ?{_NUMBERS}(?![\w.])"),
    re.compile(r"(?<!\w)(?=([^\W\d_]+\.? [^\W\d_]+\.?))\1"),
)
_BRACKETS = re.compile(r"\(([^()\0]+)\)|\[([^\[\]\0]+)\]")
_CAPTIONED = re.compile(r"(?<![^\n\0|;])\s*([^\W\d_][^\d\n\0:]{1,24}): *([^\n\0|]*[^\s\0|])")
_GLUED_ROOM = re.compile(r"(?:SALA|AULA|ROOM)\d\S*(?: ou\S+)?|[A-Z]{3,}LAB\b")
_ROOM_NAME = re.compile(
    r"[.: №#-]{0,3}(?:(?:no|nr)\.? ?)?(?:[^\W\d_]{1,4}[ .-]{0,2})?\d[\w/.-]*(?<![/.-])"
    r"(?: ?[,/] ?\d\w*(?![\w.]))*(?: [^\W\d_](?![\w.]))?(?: ?\([^()\0\n]{1,12}\))?",
    re.I,
)
_GROUP_NAME = re.compile(rf"[.: ]{{1,2}}(?:{LABEL}|[A-Z])(?: ?[,+&] ?\d\d?)*(?![\w.])")
_SUBGROUP = re.compile(
    r"(?<![\w.])(?:\d(?:-?я)? ?(п/г|[^\W\d_]{2,})\.?|(п/г|[^\W\d_]{2,})\.? ?\d(?!\d))"
)
_ONLY_OF_GROUPS = GROUP_WORDS - {"sem", "class", "year", "semester", "курс"}
_CAPTIONS = ("type", "lecturers", "groups", "room", "weeks", "course")


def _times(text: str) -> Spans:
    """With dots it could be dates, like 12.10-19.10, or a room."""
    for match in _TIME.finditer(text):
        minutes = re.findall(r"\.(\d\d)", match[0])
        is_a_range = len(re.findall(r"\d+(?:[.:h]\d\d)?", match[0])) > 1
        is_no_date = any(not 0 < int(each) < 13 for each in minutes)
        is_round = all(each[-1] in "05" for each in minutes)
        if (not minutes or (is_a_range and is_no_date and is_round)) and is_time_label(match[0]):
            yield match.span()


def _weeks(text: str) -> Spans:
    for match in _BRACKETS.finditer(text):
        if is_marked_as_weeks(match[match.lastindex or 0]):
            yield match.span()
    for pattern in _WEEKS:
        for match in pattern.finditer(text):
            if is_marked_as_weeks(match[0]):
                yield match.span()


def _rooms(text: str) -> Spans:
    yield from (match.span() for match in _GLUED_ROOM.finditer(text))
    for match in re.finditer(r"(?<=\[)[^\[\]\0]+(?=\])", text):
        if (first := WORD.match(match[0])) and plain(first[0]) in ROOM_WORDS | SHORT_ROOM_WORDS:
            yield match.span()  # with its building
    for match in WORD.finditer(text):
        word, after = plain(match[0]), text[match.end() :]
        is_short = word in SHORT_ROOM_WORDS and match[0].islower()
        if word in TYPES and re.match(r"\. ?[^\W\d]{2}", after):
            continue  # like `lab. Physics 12`
        says_so = word in ROOM_WORDS or (is_short and re.match(r"\. ?(?:\w{1,4} ?)?\d", after))
        if says_so and (name := _ROOM_NAME.match(text, match.end())):
            yield match.start(), name.end()


def _groups(text: str) -> Spans:
    for match in WORD.finditer(text):
        if plain(match[0]) in _ONLY_OF_GROUPS and (name := _GROUP_NAME.match(text, match.end())):
            yield match.start(), name.end()


def _subgroups(text: str) -> Spans:
    for match in _SUBGROUP.finditer(text):
        word = plain(match[1] or match[2]).replace("/", "")
        if any(word == each or word.startswith(each) and len(each) > 4 for each in SUBGROUP_WORDS):
            yield match.span()


def _captioned(text: str) -> Iterator[tuple[int, Mark]]:
    """Like `Teacher: Ada North`, with where its caption begins."""
    for match in _CAPTIONED.finditer(text):
        hints = hints_of(match[1]) if len(words_of(match[1])) < 3 else frozenset()
        if meaning := next((each for each in _CAPTIONS if each in hints), ""):
            yield match.start(), Mark(*match.span(2), meaning)


@lru_cache(maxsize=100_000)
def marks_in(text: str, surname_first: bool | None = None) -> tuple[Mark, ...]:
    """In their order. A name without initials is not among them, since its end is not known."""
    found = []
    for start, mark in _captioned(text) if ":" in text else ():
        found += [Mark(start, mark.start, "caption"), mark]
        text = masked(text, start, mark.end)
    finders: list[tuple[str, Callable[[str], Spans]]] = [
        ("lecturers", lambda rest: names_in(rest, surname_first))
    ]
    if re.search(r"\d", text):
        finders = [
            ("time", _times),
            ("room", _rooms),
            *finders,
            ("subgroup", _subgroups),
            ("groups", _groups),
        ]
    for meaning, find in (*finders, ("weeks", _weeks)):
        for start, end in find(text):
            if TAKEN not in text[start:end]:
                found.append(Mark(start, end, meaning))
                text = masked(text, start, end)
    return tuple(sorted(found))


def marked_as(piece: str) -> str:
    """What a whole piece of a cell is, if it says so."""
    if is_marked_as_weeks(piece):
        return "weeks"
    if is_only(piece, TYPES) and not re.search(r" \d|\d\d", piece):
        return "type"
    if is_online(piece) or (len(words := words_of(piece)) < 4 and not PLACES.isdisjoint(words)):
        return "room"
    return "lecturers" if title_at(piece) == 0 else ""


def _unmarked(text: str) -> list[str]:
    for mark in marks_in(text):
        text = masked(text, mark.start, mark.end) if mark.meaning != "course" else text
    pieces = (piece.strip(" .,;:/()-–") for piece in re.split(r"[\0\n]", text))
    return [piece for piece in pieces if piece and not marked_as(piece) and not is_a_rank(piece)]


@lru_cache(maxsize=100_000)
def is_detail(text: str) -> bool:
    """Whether it tells of a class, but names no course."""
    rest = _unmarked(text)
    are_labels = all(re.fullmatch(LABEL, each) and not CODE.fullmatch(each) for each in rest)
    return bool(re.search(r"\w", text)) and are_labels and (not rest or bool(marks_in(text)))


@lru_cache(maxsize=100_000)
def is_whole_class(text: str) -> bool:
    """Whether it has both a course and something else."""
    has_more = "\n" in text or bool(marks_in(text)) or title_at(text) > 0
    has_pieces = len(re.findall(r"\s[-–—/|]\s|[,;:]\s|\s[(\[]", text)) > 1
    return (has_more or has_pieces) and not is_detail(text)
