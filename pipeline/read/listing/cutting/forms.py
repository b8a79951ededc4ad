"""Cutting a cell as a user has marked one."""

import re
from collections.abc import Callable

from pipeline.read.listing.cutting.marks import marked_as, marks_in
from pipeline.read.listing.cutting.pieces import Piece
from pipeline.read.listing.cutting.shapes import CAPITAL, SMALL
from pipeline.read.listing.shown import Form

LONGEST = 300  # letters; a pattern with many free parts is slow on more
_ANY = r"[^\n]+?"
_SPACE = r"[^\S\n]+"
_SHAPES = (r"\d+", rf"{CAPITAL}+", rf"{CAPITAL}{SMALL}+", r"\S*\d\S*", r"[^\s\d]+")
# A part's pattern, from its text and from whether just a space parts it from those beside it.
Likeness = Callable[[str, bool, bool], str]


def _word_for_word(part: str, before: bool, after: bool) -> str:
    """As many words, with digits where these have them."""
    return _SPACE.join(_SHAPES[-2 if re.search(r"\d", word) else -1] for word in part.split())


def _by_its_edges(part: str, before: bool, after: bool) -> str:
    """Any words, as long as those at the edges look like these."""
    words = part.split()
    first, last = (
        next(shape for shape in _SHAPES if re.fullmatch(shape, word))
        for word in (words[0], words[-1])
    )
    starts = rf"(?={first}(?!\w))" if before else ""
    return starts + (rf"(?:[^\n]*?{_SPACE})??{last}" if after else _ANY)


def _between(text: str) -> str:
    """What stands between two parts: its signs as they are, and any words for its words."""
    tokens = re.findall(r"\w[\w .]*\w|\w|\s+|.", text, re.S)
    pattern = ""
    for token in tokens:
        if "\n" in token or (len(token) > 2 and token.isspace()):
            pattern += r"(?:\s*\n\s*| {3,})"
        elif token.isspace():
            pattern += " +" if len(tokens) == 1 or "-" in tokens else " *"
        else:
            pattern += _ANY if token[0].isalnum() else re.escape(token)
    return pattern


def _pattern(form: Form, likeness: Likeness) -> re.Pattern[str]:
    edges = [0, *(edge for mark in form.marks for edge in mark[:2]), len(form.text)]
    gaps = [form.text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
    are_bare = [gap == " " or (not gap and 0 < at < len(gaps) - 1) for at, gap in enumerate(gaps)]
    pattern = _between(gaps[0])
    for at, mark in enumerate(form.marks):
        before, after = are_bare[at : at + 2]
        # A course may be any words: it is what the shapes of the others leave.
        is_free = not (before or after) or (mark.meaning == "course" and likeness is _word_for_word)
        own = _ANY if is_free else likeness(form.text[mark.start : mark.end], before, after)
        pattern += f"({own}){_between(gaps[at + 1])}"
    return re.compile(pattern)


def _is_another(piece: Piece) -> bool:
    """A cell that lacks its lecturer has its room in that place."""
    whole = (
        each for each in marks_in(piece.text, True) if each.end - each.start == len(piece.text)
    )
    own = {mark.meaning for mark in whole} | {marked_as(piece.text)} - {"", "type"}
    is_no_name = piece.meaning == "lecturers" and piece.text.isdecimal()
    return is_no_name or bool(own and piece.meaning not in own)


class Template:
    def __init__(self, form: Form) -> None:
        self.meanings = [mark.meaning for mark in form.marks]
        patterns = [_pattern(form, each) for each in (_word_for_word, _by_its_edges)]
        # Only those are kept that cut the example itself as it was marked.
        marked = tuple(form.text[mark.start : mark.end] for mark in form.marks)
        fitting = [each for each in patterns if _groups(each, form.text) == marked]
        self.patterns = fitting or patterns[:1]

    def pieces(self, text: str) -> list[Piece]:
        """None at all if the text is of another form."""
        for pattern in self.patterns if len(text) <= LONGEST else ():
            if match := pattern.fullmatch(text):
                numbered = enumerate(self.meanings, 1)
                found = [Piece(match.start(at), match[at].strip(), own) for at, own in numbered]
                return [] if any(map(_is_another, found)) else found
        return []


def _groups(pattern: re.Pattern[str], text: str) -> tuple[str, ...]:
    match = pattern.fullmatch(text) if len(text) <= LONGEST else None
    return match.groups() if match else ()
