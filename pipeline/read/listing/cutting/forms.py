"""Cutting a cell as a user has marked one."""

import re

from pipeline.read.listing.cutting.marks import marked_as, marks_in
from pipeline.read.listing.cutting.pieces import Piece
from pipeline.read.listing.shown import Form

LONGEST = 300  # letters; a pattern with many free parts is slow on more


def _like(part: str) -> str:
    """A pattern for words like these: each begins alike, and has a digit if this one has."""

    def word(example: str) -> str:
        if re.search(r"\d", example):
            return r"\S*\d\S*"
        return r"[^\s\d]+"

    return r"[^\S\n]+".join(map(word, part.split()))


def _between(text: str) -> str:
    """What stands between two parts: its signs as they are, and any words for its words."""
    tokens = re.findall(r"\w[\w .]*\w|\w|\s+|.", text, re.S)
    pattern = ""
    for token in tokens:
        if "\n" in token or len(token) > 2 and token.isspace():
            pattern += r"(?:\s*\n\s*| {3,})"
        elif token.isspace():
            pattern += " +" if len(tokens) == 1 or "-" in tokens else " *"
        else:
            pattern += r"[^\n]+?" if token[0].isalnum() else re.escape(token)
    return pattern


class Template:
    def __init__(self, form: Form) -> None:
        text, marks = form.text, sorted(form.marks)
        self.meanings = [mark.meaning for mark in marks]
        edges = [0, *(edge for mark in marks for edge in mark[:2]), len(text)]
        gaps = [text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
        pattern = _between(gaps[0])
        for at, mark in enumerate(marks):
            # Where only a space parts them, a course is what the shapes of the others leave.
            is_bare = " " in gaps[at : at + 2] or "" in gaps[1:-1][max(at - 1, 0) : at + 1]
            has_shape = is_bare and mark.meaning != "course"
            own = _like(text[mark.start : mark.end]) if has_shape else r"[^\n]+?"
            pattern += f"({own}){_between(gaps[at + 1])}"
        self.pattern = re.compile(pattern)

    def pieces(self, text: str) -> list[Piece]:
        """None at all if the text is of another form."""
        if len(text) > LONGEST or not (match := self.pattern.fullmatch(text)):
            return []
        found = [
            Piece(match.start(at), match[at].strip(), meaning)
            for at, meaning in enumerate(self.meanings, 1)
        ]
        return [] if any(self._is_another(each.text, each.meaning) for each in found) else found

    def _is_another(self, part: str, meaning: str) -> bool:
        """A cell that lacks its lecturer has its room in that place."""
        own = {mark.meaning for mark in marks_in(part, True) if mark.end - mark.start == len(part)}
        own |= {marked_as(part)} - {"", "type"}
        is_no_name = meaning == "lecturers" and part.isdecimal()
        return is_no_name or bool(own and meaning not in own)
