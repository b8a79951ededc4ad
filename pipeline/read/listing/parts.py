"""Cells that hold a whole class, or several: their course, lecturers, groups and room.

What a word or a bracket marks is taken for what it says. The rest become fields without a meaning,
which are guessed like a list's unknown columns.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import pairwise

from pipeline.read.dates import dates_in
from pipeline.read.listing.clock import is_time_label
from pipeline.read.listing.names import is_online, looks_like_a_person
from pipeline.read.listing.table import Field, Table, is_blank
from pipeline.read.listing.weeks import is_marked_as_weeks
from pipeline.read.listing.words import (
    GROUP_WORDS,
    ROOM_WORDS,
    TITLES,
    TYPES,
    has_word,
    is_only,
    plain,
    words_of,
)

Parts = dict[str, str]
MARKED = ("course", "type", "lecturers", "groups", "room", "weeks", "time")
CODE = re.compile(r"(?<!\S)[A-Z]{2,6}[ -]?[A-Z]?\d{3,6}[A-Z]?")


_LABEL = r"(?:(?:[^\W\d_]{1,5}[-.]?)?\d\w{0,4}(?:[-./+]\w{1,5}){0,3}|[A-Z]{2,5}-[A-Z])"
_LAST_LABEL = re.compile(rf"(?<=\s)((?=\S{{2}}){_LABEL}(?: ?\([^()]*\))?)$")

_INNER_LABEL = re.compile(r"(?<=\s)[A-Z]{2,5}-\d\w?(?=\s)")

_INITIALS = r"(?:[^\W\d_a-zа-я]\. ?){1,2}"
_SURNAME = r"[^\W\d_a-zа-я][^\W\d_A-Z]{2,}"
_NAMES = (re.compile(rf"{_SURNAME} {_INITIALS}(?!\w)"), re.compile(rf"{_INITIALS}{_SURNAME}"))
_GLUED_TITLE = re.compile(r"PROF(?:[sSaª.]|[A-Z]\b)")
_GLUED_ROOM = re.compile(r"(?:SALA|AULA|ROOM)\d|[A-Z]{3,}LAB\b")
_BETWEEN_CLASSES = re.compile(r"\n\s*\n|\n?\s*[-_=—]{3,}\s*\n?")
_WORD = re.compile(r"(?<![^\s(,/.])[^\W\d_]+")


def is_label(text: str) -> bool:
    """Like 231, A1 or BME-3A: a room's name, or a group's."""
    return all(re.fullmatch(_LABEL, item) for item in re.split(r"\s*[,;+]\s*", text))


def _title_at(text: str) -> int:
    for match in _WORD.finditer(text):
        word, after = plain(match[0]), text[match.end() :]
        if (word in TITLES and re.match(r"[. ]+\w", after)) or _GLUED_TITLE.match(
            text, match.start()
        ):
            return match.start()
    return -1


def _name_at(text: str) -> int:
    """Where a lecturer's name starts within a line, or -1."""
    if (position := _title_at(text)) >= 0:
        # A title may begin with abbreviations that are not known, like `ст.викл.`.
        return len(re.sub(r"(?<!\S)(?<!\d )(?:[^\W\d_]{1,2}\. *)+$", "", text[:position]))
    found = (match.start() for name in _NAMES for match in name.finditer(text) if match.start())
    return next(found, -1)


def _room_at(text: str, is_after_name: bool = False) -> int:
    for match in _WORD.finditer(text):
        word = plain(match[0])
        is_numbered = word in ROOM_WORDS and re.match(r"[. ]*\S{0,3}\d", text[match.end() :])
        is_named = is_after_name and (word in ROOM_WORDS or word.startswith("laborat"))
        if is_numbered or is_named or _GLUED_ROOM.match(text, match.start()):
            return match.start()
    return -1


def _marked_as(text: str) -> str:
    """What a whole piece of a cell is, if it says so."""
    tests: dict[str, Callable[[str], object]] = {
        "time": lambda text: is_time_label(text) and ":" in text,
        "weeks": is_marked_as_weeks,
        "type": lambda text: is_only(text, TYPES) and not re.search(r"\d", text),
        "room": lambda text: _room_at(text) == 0 or is_online(text),
        "groups": lambda text: len(words_of(text)) < 3 and _is_numbered_group(text),
    }
    return next((meaning for meaning, test in tests.items() if test(text)), "")


def _is_numbered_group(text: str) -> bool:
    has_number = re.search(r"\d|\b[A-Z]$", text)
    return bool(has_number) and has_word(text, GROUP_WORDS - {"sem"})


class Splitter:
    """Cuts cells by the separators that most of them have."""

    def __init__(self, cells: list[str], elsewhere: set[str]) -> None:
        self.elsewhere = elsewhere  # the meanings that other fields have
        self.cells = cells
        separators = [r"\n", r" {3,}", r"\s\|\s"]
        is_in_lines = self._most(
            lambda cell: "\n" in cell and not self._is_whole(cell.split("\n")[0])
        )
        for separator in (r"\s[-–—]\s", r":\s", r";\s*", r"\s/\s", r",\s"):
            if self._most(re.compile(separator).search) and not is_in_lines:
                separators.append(separator)
        self.separator = re.compile(rf"(?:{'|'.join(separators)})(?![^\[\]()]*[\])])")
        self.in_brackets = self._most(lambda cell: re.search(r"\([^()]+\)", cell))
        self.starts_with_code = self._most(CODE.match)
        self.ends_with_label = self._most(
            lambda cell: any(_LAST_LABEL.search(f" {line}") for line in self.separator.split(cell))
        )
        self.usual_lines = Counter(cell.count("\n") + 1 for cell in cells).most_common(1)[0][0]

    def _most(self, test: Callable[[str], object]) -> bool:
        return 5 * sum(bool(test(cell)) for cell in self.cells) >= 3 * len(self.cells)

    def _is_whole(self, text: str) -> bool:
        """Whether it has both a course and something else."""
        has_marks = _name_at(text) > 0 and (_room_at(text) >= 0 or _LAST_LABEL.search(text))
        return bool(has_marks or len(re.findall(r"\s[-–—/|]\s|[,;:]\s|\s[(\[]", text)) > 1)

    def classes(self, cell: str) -> list[str]:
        found = []
        for text in filter(None, map(str.strip, _BETWEEN_CLASSES.split(cell))):
            lines = text.split("\n")
            starts = [match.start() for match in CODE.finditer(text) if _room_at(match[0]) < 0]
            if len(lines) > 1 and all(map(self._is_whole, lines)):
                found += lines
            elif 1 < self.usual_lines < len(lines) and len(lines) % self.usual_lines == 0:
                cuts = range(0, len(lines), self.usual_lines)
                found += ["\n".join(lines[at : at + self.usual_lines]) for at in cuts]
            elif self.starts_with_code and len(starts) > 1 and starts[0] == 0:
                texts = [text[start:end].strip() for start, end in pairwise([*starts, len(text)])]
                found += texts if all(_name_at(each) > 0 for each in texts) else [text]
            else:
                found.append(text)
        return found

    def _pieces(self, text: str) -> Iterable[tuple[str, str]]:
        """Each piece, and its meaning if that is marked."""
        for inside in re.findall(r"\[([^\[\]]+)\]", text):
            yield inside, _marked_as(inside) or ("" if "groups" in self.elsewhere else "groups")
        yield from ((inside, "remark") for inside in re.findall(r'(?<=\s)"([^"]+)"(?=\s|$)', text))
        text = re.sub(r'\[[^\[\]]+\]|(?<=\s)"[^"]+"(?=\s|$)', " ", text)
        after = []
        for inside in re.findall(r"\(([^()]+)\)", text):
            if self.in_brackets or _marked_as(inside):
                after.append(inside)
                text = text.replace(f"({inside})", " ")
        pieces = [piece.strip(" ,;:–") for piece in [*self.separator.split(text), *after]]
        for piece in filter(None, pieces):
            meaning = _marked_as(piece) if len(pieces) > 1 else ""
            if meaning == "room" and (name := _name_at(piece)) > 0:
                yield from ((piece[:name], "room"), (piece[name:], "lecturers"))
            elif meaning:
                yield piece, meaning
            else:
                yield from self._within(piece)

    def _within(self, piece: str) -> Iterable[tuple[str, str]]:
        """A line like `Algebra Dr. North Room 12`."""
        name = _name_at(piece) if "lecturers" not in self.elsewhere else -1
        if name < 0 and looks_like_a_person(piece) == 1 and len(piece.split()) < 4:
            yield piece, "name"
            return
        halves = [(piece, "")] if name < 0 else [(piece[:name], ""), (piece[name:], "lecturers")]
        for text, meaning in halves:
            text = text.strip(" ,;:–-") if meaning or name >= 0 else text
            room = _room_at(text, bool(meaning)) if "room" not in self.elsewhere else -1
            label = _LAST_LABEL.search(text) if self.ends_with_label else None
            if room > 0:
                yield from ((text[:room], meaning), (text[room:], "room"))
            elif label and not CODE.fullmatch(text) and (meaning or not is_label(text)):
                yield from ((text[: label.start()], meaning), (label[1], "label"))
            elif self.ends_with_label and not meaning and (inner := _INNER_LABEL.search(text)):
                yield text[: inner.start()], ""
                yield inner[0], "label"
                yield text[inner.end() :], ""
            elif text:
                yield text, meaning

    def parts(self, text: str) -> Parts:
        pieces = []
        for piece, meaning in self._pieces(text):
            if not is_blank(tidied := " ".join(piece.split()).strip(" ,;:–")):
                pieces.append((tidied, meaning or ("label" if is_label(piece) else "")))
        ranks = {"": 0, "name": 1, "label": 2}
        course = min(range(len(pieces)), key=lambda at: ranks.get(pieces[at][1], 3), default=0)
        found = {"course": pieces.pop(course)[0] if pieces else text}
        counts: Counter[str] = Counter()
        for piece, meaning in pieces:
            key = {"": "text", "name": "lecturers"}.get(meaning, meaning)
            if key in ("text", "label"):
                counts[key] += 1
                key = f"{key} {counts[key]}"
            found[key] = f"{found[key]}; {piece}" if key in found else piece
        return found


def _fold(classes: list[Parts]) -> None:
    """Give a home to the unmarked pieces that are no field of their own."""
    counts = Counter(key for parts in classes for key in parts)
    for key in sorted((key for key in counts if key not in (*MARKED, "remark")), reverse=True):
        having = [parts for parts in classes if key in parts]
        stands_for = _stands_for(key, having, counts)
        if not stands_for and 5 * len(having) >= 2 * len(classes):
            continue
        for parts in having:
            if into := stands_for or _home(key, parts, counts):
                glue = " " if into == "course" else "; "
                parts[into] = glue.join(filter(None, [parts.get(into), parts.pop(key)]))


def _stands_for(key: str, having: list[Parts], counts: Counter[str]) -> str:
    """A name without a title stands where other cells have one with it, and so does a room."""
    meanings = {"text 1": ("lecturers",), "label 1": ("room", "groups")}.get(key, ())
    for meaning in meanings:
        if counts[meaning] and 10 * sum(meaning in parts for parts in having) <= len(having):
            return meaning
    return ""


def _home(key: str, parts: Parts, counts: Counter[str]) -> str:
    """A piece that few cells have mostly goes on with the one before it."""
    kind, number = key.split()
    if kind == "label":
        if number != "1":
            return f"label {int(number) - 1}"
        return "room" if counts["room"] else ""
    if has_word(parts[key], ROOM_WORDS) and counts["room"] and "room" not in parts:
        return "room"
    if counts["lecturers"] and "lecturers" not in parts and looks_like_a_person(parts[key]) > 0.5:
        return "lecturers"
    return f"text {int(number) - 1}" if number != "1" else "course"


def split_cells(table: Table, whole: Field, elsewhere: set[str]) -> None:
    """Put fields for the parts of a field's cells in its place."""
    if not whole.distinct:
        return
    splitter = Splitter(whole.distinct, elsewhere)
    of_cell = {cell: list(map(splitter.parts, splitter.classes(cell))) for cell in whole.distinct}
    _fold([parts for own in of_cell.values() for parts in own])
    records = [
        (index, parts)
        for index, cell in enumerate(whole.cells)
        for parts in of_cell.get(cell) or [{}]
    ]
    table.fields.remove(whole)
    table.repeat_records([index for index, _ in records])
    for key in dict.fromkeys(key for _, parts in records for key in parts):
        cells = [parts.get(key, "") for _, parts in records]
        hint = key if key in MARKED else "ignore" if key == "remark" else ""
        table.add_field(Field(f"{key} in {whole.name}", cells, "part", "", hint, whole.column))


def _is_stamp(line: str) -> bool:
    """Like `(Exported: 20/08/2031)`."""
    return bool(dates_in(line.replace(":", " ")))


def split_description(table: Table, whole: Field) -> None:
    """A calendar's description, with a line for each group and then one for each lecturer."""
    lines = {
        cell: [line for line in map(str.strip, cell.split("\n")) if line and not _is_stamp(line)]
        for cell in whole.distinct
    }
    first = {own[0] for own in lines.values() if own}
    later = {line for own in lines.values() for line in own[1:]}
    people = {
        line
        for line in first | later
        if looks_like_a_person(line) > (0.5 if line in later else 0.9)
    }
    for meaning, is_person in (("groups", False), ("lecturers", True)):
        cells = [
            ";".join(line for line in lines.get(cell, ()) if (line in people) == is_person)
            for cell in whole.cells
        ]
        table.add_field(Field(f"{meaning} in {whole.name}", cells, "lines", hint=meaning))
    table.fields.remove(whole)
