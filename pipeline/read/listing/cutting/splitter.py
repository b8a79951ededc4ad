"""The classes in a cell, each as its pieces."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from pipeline.read.listing.cutting.forms import Template
from pipeline.read.listing.cutting.marks import is_whole_class
from pipeline.read.listing.cutting.pieces import TEXT, UNSURE, Cutter, Piece
from pipeline.read.listing.cutting.shapes import CODE
from pipeline.read.listing.shown import Form

Pieces = list[Piece]
_BETWEEN_CLASSES = re.compile(r"\n\s*\n|\n?\s*[-_=—]{3,}\s*\n?|\s//\s")


def _names_a_course(piece: Piece) -> bool:
    is_wordy = piece.meaning == TEXT and sum(map(str.isalpha, piece.text)) > 1
    return is_wordy or piece.meaning == "course" or bool(CODE.fullmatch(piece.text))


def _are_two_classes(first: Pieces, second: Pieces) -> bool:
    """Each has a course, and both tell who teaches, or else where or when."""
    ours, theirs = ({each.meaning for each in own} for own in (first, second))
    is_taught = "lecturers" in ours | theirs and first[0].meaning not in ("room", "time")
    told = ours & theirs & ({"lecturers"} if is_taught else {"room", "time"})
    return bool(told) and all(any(map(_names_a_course, own)) for own in (first, second))


def _at_repeats(pieces: Pieces) -> list[Pieces]:
    """A class ends where the next begins as it did."""
    for at in range(2, len(pieces) - 1):
        begins_alike = pieces[0].meaning == pieces[at].meaning != pieces[at - 1].meaning
        if begins_alike and _are_two_classes(pieces[:at], pieces[at:]):
            return [pieces[:at], *_at_repeats(pieces[at:])]
    return [pieces]


def _with_course(pieces: Pieces, text: str) -> Pieces:
    """The first words that say nothing else are the course."""
    if any(each.meaning == "course" for each in pieces):
        return pieces
    unsure = (each for each in pieces if each.meaning in (TEXT, UNSURE))
    course = next(filter(_names_a_course, pieces), None) or next(unsure, None)
    course = course or next((each for each in pieces if each.meaning != "time"), None)
    if not course:
        return [Piece(0, text, "course"), *pieces]
    return [each._replace(meaning="course") if each is course else each for each in pieces]


class Splitter:
    def __init__(
        self,
        cells: list[str],
        wanted: Collection[str],
        elsewhere: Collection[str],
        forms: Sequence[Form],
    ) -> None:
        self.cutter = Cutter(cells, wanted, elsewhere)
        self.templates = [Template(form) for form in reversed(forms)]
        self.has_course = "course" in wanted or not (wanted or "course" in elsewhere)
        texts = [form.text for form in forms] or cells
        self.usual_lines = Counter(text.count("\n") + 1 for text in texts).most_common(1)[0][0]

    def _texts(self, cell: str) -> Iterator[str]:
        """Where the lines show several classes."""
        apart = list(filter(None, map(str.strip, _BETWEEN_CLASSES.split(cell))))
        for text in apart if len(apart) > 1 and all(map(is_whole_class, apart)) else [cell]:
            lines = [line for line in text.split("\n") if line.strip()]
            usual = self.usual_lines
            cuts = ["\n".join(lines[at : at + usual]) for at in range(0, len(lines), usual)]
            if len(lines) > 1 and all(map(self._is_a_class, lines)):
                yield from lines
            elif len(lines) > usual > 1 and not len(lines) % usual and self._are_alike(cuts):
                yield from cuts
            else:
                yield "\n".join(lines)

    def _is_a_class(self, line: str) -> bool:
        if any(template.pieces(line) for template in self.templates):
            return True
        pieces = self.cutter.pieces(line)
        return len(pieces) > 2 and any(map(_names_a_course, pieces))

    def _are_alike(self, texts: list[str]) -> bool:
        kinds = [[each.meaning for each in self.cutter.pieces(text)] for text in texts]
        return all(own and own[0] == kinds[0][0] and set(own) == set(kinds[0]) for own in kinds)

    def _as_marked(self, text: str) -> Pieces:
        """The course may still hold what nobody has marked, like its weeks."""
        marked = next(filter(None, (each.pieces(text) for each in self.templates)), [])
        known = {TEXT, UNSURE, *(each.meaning for each in marked)}
        found = []
        for piece in marked:
            inside = self.cutter.pieces(piece.text) if piece.meaning == "course" else []
            more = [each for each in inside if each.meaning not in known]
            if more and len(more) < len(inside):
                rest = " ".join(each.text for each in inside if each not in more)
                found += [piece._replace(text=rest), *more]
            else:
                found.append(piece)
        return found

    def classes(self, cell: str) -> list[Pieces]:
        if not self.has_course:
            return [self._as_marked(cell) or self.cutter.pieces(cell)]
        found: list[Pieces] = []
        for text in self._texts(cell):
            several = _at_repeats(self.cutter.pieces(text))
            marked = self._as_marked(text) if len(several) < 2 else []
            found += (_with_course(own, text) for own in ([marked] if marked else several))
        return found
