"""Cuts cells into pieces: at what marks itself, and at the separators that most cells have."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

from pipeline.read.listing.cutting.marks import marked_as, marks_in
from pipeline.read.listing.cutting.people import has_surname_first, is_a_rank, title_at
from pipeline.read.listing.cutting.shapes import CODE, LABEL, TAKEN, is_label, masked
from pipeline.read.listing.shown import Mark
from pipeline.read.listing.table import is_blank
from pipeline.read.listing.words import GROUP_WORDS, PLACES, ROOM_WORDS, has_word, plain, words_of

TEXT, UNSURE, REMARK = "text", "label", "remark"  # a label is a room's, or a group's
KINDS = "ltpcswvfлпс"  # in brackets; with any other letter among them, they are sections
_ALWAYS = (r"\n", r" {3,}", r"\t", r"\s\|\s")
_USUAL = (r"\s[-–—]\s", r":\s", r";\s*", r"\s/\s*|/\s", r",\s|(?<!\d),|,(?!\d)")
_TIGHT = (r"(?<=\w\w)-(?!\d)|(?<=\b\w)-(?=\D)|-\s", r"/", r"\|", r"_")
_LAST_LABEL = re.compile(rf"(?<=\s)((?=\S{{2}}){LABEL}(?: ?\([^()]*\))?)[\s/,;]*$")
_INNER_LABEL = re.compile(r"(?<=\s)[A-Z]{2,5}-\d\w?(?=\s)")
_INSIDE = re.compile(r'\(([^()]+)\)|\[([^\[\]]+)\]|(?<=\s)"([^"]+)"(?=\s|$)|\{([^{}]+)\}')
_NUMBERED_COURSE = re.compile(r"[A-Z]{2,4}(?: \d[A-Z]?)? \d{3}(?: ?\(\w\))?")  # like `CE 2A 272`
_NUMBER_AND_WORD = re.compile(r"\d\d? [^\W\d_]{2,4}\.?")
_FREE = re.compile(r"[^\0]+")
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
        votes = Counter(map(has_surname_first, cells))
        self.surname_first = votes[True] > votes[False]
        self.rests = [self._without_marks(cell)[0].replace(TAKEN, "x") for cell in cells]
        self.in_brackets = self._most(lambda cell: re.search(r"\([^()]+\)", cell))
        letters = {each for cell in cells for each in re.findall(r"\(([^\W\d_])\)", cell.lower())}
        self.has_letters_of_kinds = letters <= set(KINDS)
        self.separator = self._separator(len(wanted))
        self.ends_with_label = not {"room", "groups"}.isdisjoint(wanted) or self._most(
            lambda cell: any(_LAST_LABEL.search(f" {line}") for line in self.separator.split(cell))
        )
        self.cut: dict[str, list[Piece]] = {}

    def _most(self, test: Callable[[str], object]) -> bool:
        return 5 * sum(bool(test(cell)) for cell in self.rests) >= 3 * len(self.rests)

    def _most_have(self, separator: str, least: int = 1) -> bool:
        return self._most(lambda cell: len(re.findall(separator, cell)) >= least)

    def _separator(self, wanted: int) -> re.Pattern[str]:
        def has_a_line_for_each_field(cell: str) -> bool:
            marks = len(re.findall(r"\s[-–—/|]\s|[,;:]\s|\s[(\[]", cell.split("\n")[0]))
            return cell.count("\n") >= max(1, wanted - 1) and marks < 2

        found = list(_ALWAYS)
        if self._most(has_a_line_for_each_field):
            found += [each for each in (r"\s/\s", r"\s-\s") if self._most_have(each, 2)]
        else:
            found += filter(self._most_have, _USUAL)
        if not self._most_have("|".join(found)):
            least = 1 if wanted > 1 or "course" in self.elsewhere else 2
            found += [each for each in _TIGHT if self._most_have(each, least)][:1]
        return re.compile(rf"(?:{'|'.join(found)})(?![^\[\]()]*[\])])")

    def _within_group(self, mark: Mark) -> Mark:
        """In a group's own column, `group 1` is a part of it."""
        is_a_part = mark.meaning == "groups" and "groups" in self.elsewhere
        return (
            mark._replace(meaning="subgroup") if is_a_part and mark.end - mark.start < 10 else mark
        )

    def _without_marks(self, text: str) -> tuple[str, list[Mark]]:
        marks = marks_in(text, self.surname_first)
        own = [
            mark for mark in map(self._within_group, marks) if mark.meaning not in self.elsewhere
        ]
        for mark in own:
            text = masked(text, mark.start, mark.end)
        return text, [mark for mark in own if mark.meaning != "caption"]

    def pieces(self, text: str) -> list[Piece]:
        if text not in self.cut:
            tidied = (each._replace(text=_tidied(each)) for each in self._pieces(text))
            filled = (each for each in tidied if re.search(r"\w", each.text))
            kept = (each for each in filled if not is_blank(each.text) and not _is_idle(each))
            self.cut[text] = _with_lists(sorted(kept), text)
        return self.cut[text]

    def _pieces(self, text: str) -> Iterator[Piece]:
        rest, marks = self._without_marks(text)
        yield from (Piece(start, text[start:end], meaning) for start, end, meaning in marks)
        ends = {end for _, end, meaning in marks if meaning == "lecturers"}
        for match in _INSIDE.finditer(rest):
            is_after_name = len(rest[: match.start()].rstrip()) in ends
            if (
                is_after_name
                and re.match(r"\d{2}", match[1] or "")
                and "room" not in self.elsewhere
            ):
                room, _, more = match[1].partition(", ")
                yield Piece(match.start(), room, "room")
                yield Piece(match.end() - 1, more, REMARK if len(more) < 3 else "room")
                rest = masked(rest, *match.span())
            elif self._stands_apart(match):
                yield from self._inside(match)
                rest = masked(rest, *match.span())
        rest = self.separator.sub(lambda match: TAKEN * len(match[0]), rest)
        for match in _FREE.finditer(rest):
            yield from self._within(match[0], match.start(), match.start() in ends)

    def _stands_apart(self, match: re.Match[str]) -> bool:
        """What stands in round brackets may well be a part of a name."""
        inside = match[1]
        is_marked = inside and (TAKEN in inside or self._meaning(inside) not in (TEXT, UNSURE))
        return not inside or self.in_brackets or bool(is_marked) or self._is_a_kind(inside)

    def _is_a_kind(self, inside: str) -> bool:
        return self.has_letters_of_kinds and len(inside) == 1 and inside.isalpha()

    def _inside(self, match: re.Match[str]) -> Iterator[Piece]:
        for free in _FREE.finditer(match[match.lastindex or 0]):
            meaning = REMARK if match[3] else self._meaning(free[0])
            if match[2] and meaning in (TEXT, UNSURE) and "groups" not in self.elsewhere:
                meaning = "groups"
            if match[1] and self._is_a_kind(free[0]):
                meaning = "type"
            if match[4] and meaning == TEXT and re.search(r"\d", free[0]):
                meaning = UNSURE
            yield Piece(match.start() + free.start(), free[0], meaning)

    def _meaning(self, piece: str) -> str:
        piece = piece.strip(_TRIM)
        meaning = marked_as(piece)
        has_number = re.search(r"\d|\b[A-Z]$", piece)
        if not meaning and has_number and len(words_of(piece)) < 3 and has_word(piece, GROUP_WORDS):
            meaning = "groups"
        if meaning and meaning not in self.elsewhere:
            return meaning
        return UNSURE if is_label(piece) or _NUMBER_AND_WORD.fullmatch(piece) else TEXT

    def _within(self, text: str, start: int, is_after_name: bool) -> Iterator[Piece]:
        """Of a line like `Algebra Dr. North 12`."""
        title = title_at(text) if "lecturers" not in self.elsewhere else -1
        if title > 0 and text[:title].strip(_TRIM):
            yield from self._within(text[:title], start, is_after_name)
            yield from self._within(text[title:], start + title, False)
            return
        meaning = "lecturers" if title >= 0 else self._meaning(text)
        may_have_room = "room" not in self.elsewhere and (title >= 0 or is_after_name)
        if may_have_room and (room := _named_room_at(text)) >= 0:
            if title < 0:
                room = 0  # after a name's end, all that is left is the room's
            yield Piece(start, text[:room], meaning)
            yield Piece(start + room, text[room:], "room")
        else:
            yield from self._with_labels(text, start, meaning)

    def _with_labels(self, text: str, start: int, meaning: str) -> Iterator[Piece]:
        has_label = (self.ends_with_label or CODE.match(text)) and meaning in (TEXT, "lecturers")
        is_a_code = CODE.fullmatch(text.strip(_TRIM))
        label = _LAST_LABEL.search(text) if has_label and not is_a_code else None
        inner = _INNER_LABEL.search(text) if has_label and meaning == TEXT else None
        if label and not start and _NUMBERED_COURSE.fullmatch(text.strip()):
            label = None
        if match := label or inner:
            yield from self._more_labels(text[: match.start()], start, meaning)
            yield Piece(start + match.start(), match[0], UNSURE)
            yield Piece(start + match.end(), text[match.end() :], TEXT)
        else:
            yield Piece(start, text, meaning)

    def _more_labels(self, text: str, start: int, meaning: str) -> Iterator[Piece]:
        """Several rooms are joined by commas."""
        if text.rstrip().endswith((",", ";", "+")):
            yield from self._with_labels(text, start, meaning)
        else:
            yield Piece(start, text, meaning)


def _with_lists(pieces: list[Piece], text: str) -> list[Piece]:
    """Labels of one shape with commas between them are of one kind, like `B27, B28`."""
    found = pieces[:1]
    for before, piece in pairwise(pieces):
        are_alike = before.meaning == piece.meaning == UNSURE and _shape(before) == _shape(piece)
        if are_alike and re.search(rf"{re.escape(before.text)} ?, ?{re.escape(piece.text)}", text):
            found[-1] = found[-1]._replace(text=f"{found[-1].text}; {piece.text}")
        else:
            found.append(piece)
    return found


def _shape(label: Piece) -> str:
    return "9" * len(label.text) if label.text.isdecimal() else re.sub(r"\d+", "9", label.text)


def _is_idle(piece: Piece) -> bool:
    """A rank or a web address tells a timetable nothing."""
    is_a_link = piece.meaning != "room" and piece.text.startswith(("http://", "https://"))
    return is_a_link or (piece.start > 0 and is_a_rank(piece.text) and len(piece.text) > 4)


def _tidied(piece: Piece) -> str:
    text = " ".join(piece.text.split()).strip(_TRIM).lstrip(". ")
    if piece.meaning == "subgroup":
        return ";".join(re.findall(r"\d+|\b[A-Z]$", text))
    return text.strip("()[]") if piece.meaning == "weeks" else text


def _named_room_at(text: str) -> int:
    """After a lecturer, a room needs no number."""
    for match in re.finditer(r"(?<![^\s(,/.])[^\W\d_]+", text):
        if (word := plain(match[0])) in ROOM_WORDS | PLACES or word.startswith("laborat"):
            return match.start()
    return -1
