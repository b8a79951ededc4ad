"""The parts of a cell that say by themselves what they are: a time, weeks, a person or a room."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from pipeline.read.listing.clock import is_time_label
from pipeline.read.listing.cutting.shapes import CAPITAL, CODE, LABEL, SMALL
from pipeline.read.listing.names import is_online
from pipeline.read.listing.shown import Mark
from pipeline.read.listing.weeks import is_marked_as_weeks
from pipeline.read.listing.words import (
    GROUP_WORDS,
    ROOM_WORDS,
    SHORT_ROOM_WORDS,
    TITLES,
    TYPES,
    is_only,
    plain,
)

TAKEN = "\0"  # stands for each letter of a part that is already known
Spans = Iterator[tuple[int, int]]


_WORD = re.compile(r"(?<![^\W_])[^\W\d_]+")
_CLOCK = r"\d\d?[:.h]\d\d(?: ?[ap]\.?m\b\.?)?"
_TIME = re.compile(
    rf"(?<![\d:.])(?:(?:from|at|ab|od|dalle|desde|[сз]) )?{_CLOCK}(?: ?(?:[-–—]|to) ?{_CLOCK})?"
    r"(?!\d|[:.]\d)",
    re.I,
)
_NUMBERS = r"\d\d?(?: ?[-–,;] ?\d\d?)*"
_WEEKS = (
    re.compile(rf"(?<![\w.-]){_NUMBERS} ?[^\W\d_]+\.?"),
    re.compile(rf"(?<!\w)[^\W\d_]+[.:]? ?{_NUMBERS}(?![\w.])"),
    re.compile(r"(?<!\w)(?=([^\W\d_]+\.? [^\W\d_]+\.?))\1"),
)
_BRACKETS = re.compile(r"\(([^()\0]+)\)|\[([^\[\]\0]+)\]")

_SURNAME = rf"(?:{CAPITAL}(?:['’]?{SMALL}){{2,}}|{CAPITAL}{{3,}})(?:-{CAPITAL}[^\W\d_]+)?"
_INITIAL = rf"{CAPITAL}\.[ -]?"
_SURNAME_FIRST = re.compile(
    rf"(?<![^\W\d]){_SURNAME}(?:\s{{1,2}}|(?<={SMALL}))(?:{_INITIAL}){{1,2}}(?:{CAPITAL}(?!\w)\.?)?"
    rf"(?<![ -])|{_SURNAME}(?:_{CAPITAL})+(?!\w)"
    rf"|{_SURNAME} {_SURNAME} {CAPITAL}{SMALL}+(?:вич|вна|ична|ьич)(?!\w)"
)
_INITIALS_FIRST = re.compile(rf"(?<!\w)(?:{_INITIAL}){{1,3}}\s?{_SURNAME}(?!\w)")
_TWO_INITIALS_FIRST = re.compile(rf"(?<!\w)(?:{_INITIAL}){{2}}\s?{_SURNAME}(?!\w)")
_ABBREVIATIONS = re.compile(rf"(?<![^\s,\0])(?<!\d )(?:{SMALL}{{1,2}}\. {{0,2}}){{1,3}}\Z")
_GLUED_TITLE = re.compile(r"PROF(?:[sSaª.]|[A-Z]\b)")
_GLUED_ROOM = re.compile(r"(?:SALA|AULA|ROOM)\d\S*(?: ou\S+)?|[A-Z]{3,}LAB\b")
_ROOM_NAME = re.compile(
    r"[.: №#-]{0,3}(?:(?:no|nr)\.? ?)?(?:[^\W\d_]{1,4}[ .-]{0,2})?\d[\w/.-]*(?<![/.-])"
    r"(?: ?[,/] ?\d\w*(?![\w.]))*(?: [^\W\d_](?![\w.]))?(?: ?\([^()\0\n]{1,12}\))?",
    re.I,
)


def _times(text: str) -> Spans:
    """With dots it could be dates, like 12.10-19.10, or a room."""
    for match in _TIME.finditer(text):
        minutes = re.findall(r"\.(\d\d)", match[0])
        is_no_date = len(minutes) == 2 and any(not 0 < int(each) < 13 for each in minutes)
        is_round = all(each[-1] in "05" for each in minutes)
        if (not minutes or is_no_date and is_round) and is_time_label(match[0]):
            yield match.span()


def _weeks(text: str) -> Spans:
    for match in _BRACKETS.finditer(text):
        if is_marked_as_weeks(match[match.lastindex or 0]):
            yield match.span()
    for pattern in _WEEKS:
        for match in pattern.finditer(text):
            if is_marked_as_weeks(match[0]) and not is_only(match[0], frozenset({"a", "b", "i"})):
                yield match.span()


def _rooms(text: str) -> Spans:
    yield from (match.span() for match in _GLUED_ROOM.finditer(text))
    for match in _WORD.finditer(text):
        word = plain(match[0])
        is_short = (
            word in SHORT_ROOM_WORDS and match[0].islower() and text[match.end() :][:1] == "."
        )
        if (word in ROOM_WORDS or is_short) and (name := _ROOM_NAME.match(text, match.end())):
            yield match.start(), name.end()


def _groups(text: str) -> Spans:
    for match in _WORD.finditer(text):
        if plain(match[0]) in GROUP_WORDS - {"sem", "class", "year", "semester", "курс"}:
            pattern = re.compile(rf"[.: ]{{1,2}}(?:{LABEL}|[A-Z])(?: ?[,+&] ?\d\d?)*(?![\w.])")
            if name := pattern.match(text, match.end()):
                yield match.start(), name.end()


def _with_abbreviations(text: str, title: int) -> int:
    """A title may begin with some that are not known, like `ст.викл.`."""
    match = _ABBREVIATIONS.search(text[:title])
    return match.start() if match and not is_only(match[0], TYPES) else title


def title_at(text: str) -> int:
    """Where a title like `Dr.` begins that has a name after it, or -1."""
    for match in _WORD.finditer(text):
        has_name = re.match(r"[. ]+[\w\0]", text[match.end() :])
        if (plain(match[0]) in TITLES and has_name) or _GLUED_TITLE.match(text, match.start()):
            return _with_abbreviations(text, match.start())
    return -1


def _with_titles(text: str, start: int) -> int:
    """Where the titles begin that stand right before a name."""
    line = max(text.rfind("\n", 0, start), text.rfind(TAKEN, 0, start)) + 1
    for word in _WORD.finditer(text, line, start):
        words = re.findall(r"[^\W_]+", text[word.start() : start])
        are_titles = all(
            plain(each) in TITLES or each.islower() and len(each) < 6 for each in words
        )
        if are_titles and plain(word[0]) in TITLES:
            return _with_abbreviations(text, word.start())
    return start


def _named(pattern: re.Pattern[str]) -> Callable[[str], Spans]:
    def find(text: str) -> Spans:
        for match in pattern.finditer(text):
            is_in_groups = (
                re.match(r"[^\[\]]*\]", text[match.end() :])
                and "[" not in text[max(0, match.start() - 1) : match.start()]
            )
            if not is_in_groups:
                yield _with_titles(text, match.start()), match.end()

    return find


def has_surname_first(text: str) -> bool | None:
    """`Algebra A. North` fits both ways, but only one of them reaches the name's end."""
    first, last = _SURNAME_FIRST.search(text), _INITIALS_FIRST.search(text)
    if not first or not last:
        return bool(first) if first or last else None
    return first.end() >= last.end() or _SURNAME_FIRST.match(text, first.end() + 1) is not None


def masked(text: str, start: int, end: int) -> str:
    return text[:start] + TAKEN * (end - start) + text[end:]


@lru_cache(maxsize=100_000)
def marks_in(text: str, surname_first: bool | None = None) -> tuple[Mark, ...]:
    """In their order. A name without initials is not among them, since its end is not known."""
    if surname_first is None:
        surname_first = has_surname_first(text)
    names = (_SURNAME_FIRST, _TWO_INITIALS_FIRST) if surname_first else (_INITIALS_FIRST,)
    finders = [("lecturers", _named(pattern)) for pattern in names]
    if re.search(r"\d", text):
        finders = [("time", _times), ("room", _rooms), *finders, ("groups", _groups)]
    found = []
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
    if is_only(piece, TYPES) and not re.search(r"\d", piece):
        return "type"
    if is_online(piece):
        return "room"
    return "lecturers" if title_at(piece) == 0 else ""


def _unmarked(text: str) -> list[str]:
    for mark in marks_in(text):
        text = masked(text, mark.start, mark.end)
    pieces = (piece.strip(" .,;:/()-–") for piece in re.split(r"[\0\n]", text))
    return [piece for piece in pieces if piece and not marked_as(piece)]


@lru_cache(maxsize=100_000)
def is_detail(text: str) -> bool:
    """Whether it tells of a class, but names no course."""
    rest = _unmarked(text)
    has_marks = bool(marks_in(text)) or rest != [text]
    are_labels = all(re.fullmatch(LABEL, each) and not CODE.fullmatch(each) for each in rest)
    return bool(text) and has_marks and are_labels and (not rest or bool(marks_in(text)))


@lru_cache(maxsize=100_000)
def is_whole_class(text: str) -> bool:
    """Whether it has both a course and something else."""
    has_more = "\n" in text or bool(marks_in(text)) or title_at(text) > 0
    has_pieces = len(re.findall(r"\s[-–—/|]\s|[,;:]\s|\s[(\[]", text)) > 1
    return (has_more or has_pieces) and not is_detail(text)
