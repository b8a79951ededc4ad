"""Cuts cells into pieces: at what marks itself, and at the separators that most cells have."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from pipeline.read.listing.cutting.marks import (
    TAKEN,
    has_surname_first,
    marked_as,
    marks_in,
    masked,
    title_at,
)
from pipeline.read.listing.cutting.shapes import CODE, LABEL, is_label
from pipeline.read.listing.shown import Mark
from pipeline.read.listing.table import is_blank
from pipeline.read.listing.words import GROUP_WORDS, ROOM_WORDS, has_word, plain, words_of

TEXT, UNSURE, REMARK = "text", "label", "remark"  # a label is a room's, or a group's
SAMPLE = 300
_ALWAYS = (r"\n", r" {3,}", r"\t", r"\s\|\s")
_USUAL = (r"\s[-–—]\s", r":\s", r";\s*", r"\s/\s", r",\s")
_TIGHT = (r"(?<=\w\w)-(?!\d)|(?<=\b\w)-(?=\D)|-\s", r"/", r",", r"\|", r"_")
_LAST_LABEL = re.compile(rf"(?<=\s)((?=\S{{2}}){LABEL}(?: ?\([^()]*\))?)\s*$")
_INNER_LABEL = re.compile(r"(?<=\s)[A-Z]{2,5}-\d\w?(?=\s)")
_INSIDE = re.compile(r'\(([^()]+)\)|\[([^\[\]]+)\]|(?<=\s)"([^"]+)"(?=\s|$)')
_TRIM = " ,;:–-/|\n"


class Piece(NamedTuple):
    start: int
    text: str
    meaning: str


class Cutter:
    """`wanted` are the meanings that a user has said the cells to hold, and `elsewhere` those that
    other fields have.
    """

    def __init__(
        self, cells: list[str], wanted: Collection[str], elsewhere: Collection[str]
    ) -> None:
        self.elsewhere = elsewhere
        cells = cells[:: 1 + len(cells) // SAMPLE]
        votes = Counter(map(has_surname_first, cells))
        self.surname_first = votes[True] > votes[False]
        self.rests = [self._without_marks(cell)[0].replace(TAKEN, "x") for cell in cells]
        self.in_brackets = self._most(lambda cell: re.search(r"\([^()]+\)", cell))
        self.separator = self._separator(len(wanted))
        self.ends_with_label = not {"room", "groups"}.isdisjoint(wanted) or self._most(
            lambda cell: any(_LAST_LABEL.search(f" {line}") for line in self.separator.split(cell))
        )

    def _most(self, test: Callable[[str], object]) -> bool:
        return 5 * sum(bool(test(cell)) for cell in self.rests) >= 3 * len(self.rests)

    def _separator(self, wanted: int) -> re.Pattern[str]:
        def has_a_line_for_each_field(cell: str) -> bool:
            first = cell.split("\n")[0]
            marks = len(re.findall(r"\s[-–—/|]\s|[,;:]\s|\s[(\[]", first))
            return cell.count("\n") >= max(1, wanted - 1) and marks < 2

        found = list(_ALWAYS)
        if not self._most(has_a_line_for_each_field):
            found += [each for each in _USUAL if self._most(re.compile(each).search)]
        if len(found) == len(_ALWAYS) and not self._most(re.compile("|".join(found)).search):
            least = 1 if wanted > 1 else 2
            found += [
                each
                for each in _TIGHT
                if self._most(lambda cell, each=each: len(re.findall(each, cell)) >= least)  # type: ignore[misc]
            ][:1]
        return re.compile(rf"(?:{'|'.join(found)})(?![^\[\]()]*[\])])")

    def _without_marks(self, text: str) -> tuple[str, list[Mark]]:
        marks = marks_in(text, self.surname_first)
        marks = tuple(mark for mark in marks if mark.meaning not in self.elsewhere)
        for mark in marks:
            text = masked(text, mark.start, mark.end)
        return text, list(marks)

    def pieces(self, text: str) -> list[Piece]:
        rest, marks = self._without_marks(text)
        found = [
            Piece(
                start,
                text[start:end].strip("()[]") if meaning == "weeks" else text[start:end],
                meaning,
            )
            for start, end, meaning in marks
        ]
        for match in _INSIDE.finditer(rest):
            if pieces := self._inside(match):
                found += pieces
                rest = masked(rest, *match.span())
        rest = self.separator.sub(lambda match: TAKEN * len(match[0]), rest)
        ends = {end for _, end, meaning in marks if meaning == "lecturers"}
        for match in re.finditer(r"[^\0]+", rest):
            found += self._within(match[0], match.start(), match.start() in ends)
        tidied = (each._replace(text=" ".join(each.text.split()).strip(_TRIM)) for each in found)
        return sorted(
            each for each in tidied if re.search(r"\w", each.text) and not is_blank(each.text)
        )

    def _inside(self, match: re.Match[str]) -> list[Piece]:
        """What stands in brackets or quotation marks, unless it is a part of a name."""
        inside, start = match[match.lastindex or 0], match.start() + 1
        if match[3]:
            return [Piece(start, inside, REMARK)]
        if TAKEN in inside:
            return [
                Piece(start + m.start(), m[0], self._meaning(m[0]))
                for m in re.finditer(r"[^\0]+", inside)
            ] or [Piece(start, "", TEXT)]
        meaning = self._meaning(inside)
        if match[2] and meaning in (TEXT, UNSURE) and "groups" not in self.elsewhere:
            return [Piece(start, inside, "groups")]
        is_apart = match[2] or self.in_brackets or meaning not in (TEXT, UNSURE)
        return [Piece(start, inside, meaning)] if is_apart else []

    def _meaning(self, piece: str) -> str:
        piece = piece.strip(_TRIM)
        meaning = marked_as(piece)
        has_number = re.search(r"\d|\b[A-Z]$", piece)
        if has_number and len(words_of(piece)) < 3 and has_word(piece, GROUP_WORDS - {"sem"}):
            meaning = "groups"
        if meaning and meaning not in self.elsewhere:
            return meaning
        return UNSURE if is_label(piece) else TEXT

    def _within(self, text: str, start: int, is_after_name: bool) -> Iterator[Piece]:
        """Of a line like `Algebra Dr. North 12`."""
        title = title_at(text) if "lecturers" not in self.elsewhere else -1
        if title > 0 and text[:title].strip(_TRIM):
            yield from self._within(text[:title], start, is_after_name)
            yield from self._within(text[title:], start + title, False)
            return
        meaning = self._meaning(text)
        is_person = meaning == "lecturers"
        if "room" not in self.elsewhere and (is_person or is_after_name):
            room = _named_room_at(text)
            if room >= 0:
                yield Piece(start, text[:room], meaning)
                yield Piece(start + room, text[room:], "room")
                return
        yield from self._with_labels(text, start, meaning)

    def _with_labels(self, text: str, start: int, meaning: str) -> Iterator[Piece]:
        bare = text.strip(_TRIM)
        has_label = self.ends_with_label and meaning in (TEXT, "lecturers")
        label = _LAST_LABEL.search(text) if has_label and not CODE.fullmatch(bare) else None
        inner = _INNER_LABEL.search(text) if has_label and meaning == TEXT else None
        if label and text[: label.start()].strip(_TRIM):
            yield Piece(start, text[: label.start()], meaning)
            yield Piece(start + label.start(), label[1], UNSURE)
        elif label:
            yield Piece(start, text, UNSURE)
        elif inner:
            yield Piece(start, text[: inner.start()], TEXT)
            yield Piece(start + inner.start(), inner[0], UNSURE)
            yield Piece(start + inner.end(), text[inner.end() :], TEXT)
        else:
            yield Piece(start, text, meaning)


def _named_room_at(text: str) -> int:
    """After a lecturer, a room needs no number."""
    for match in re.finditer(r"(?<![^\s(,/.])[^\W\d_]+", text):
        if (word := plain(match[0])) in ROOM_WORDS or word.startswith("laborat"):
            return match.start()
    return -1
