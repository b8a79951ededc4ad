"""The classes in a cell, each with its course, lecturers, groups and room.

Pieces that do not say what they are become fields without a meaning, which are guessed like a
list's unknown columns.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from pipeline.read.listing.cutting.forms import Template
from pipeline.read.listing.cutting.marks import is_whole_class
from pipeline.read.listing.cutting.pieces import TEXT, UNSURE, Cutter, Piece
from pipeline.read.listing.cutting.shapes import CODE
from pipeline.read.listing.names import looks_like_a_person
from pipeline.read.listing.shown import Form
from pipeline.read.listing.words import ROOM_WORDS, TITLES, has_word, plain

Parts = dict[str, str]
_BETWEEN_CLASSES = re.compile(r"\n\s*\n|\n?\s*[-_=—]{3,}\s*\n?")
_CLOSING = {"lecturers", "room"}


def is_unsure(key: str) -> bool:
    return key.startswith((TEXT, UNSURE))


def _names_a_course(piece: Piece) -> bool:
    return piece.meaning == TEXT and len(piece.text) > 2 or bool(CODE.fullmatch(piece.text))


def _at_repeats(pieces: list[Piece]) -> list[list[Piece]]:
    """A class ends where the next begins as it did, if both have a course and who or where."""
    for at in range(2, len(pieces) - 1):
        first, rest = pieces[:at], pieces[at:]
        if rest[0].meaning != first[0].meaning or rest[0].meaning == pieces[at - 1].meaning:
            continue
        both = _CLOSING & {each.meaning for each in first} & {each.meaning for each in rest}
        has_lecturers = any(each.meaning == "lecturers" for each in pieces)
        if (
            "lecturers" in both or both and not has_lecturers or both and first[0].meaning in both
        ) and all(any(map(_names_a_course, own)) for own in (first, rest)):
            return [first, *_at_repeats(rest)]
    return [pieces]


class Splitter:
    def __init__(
        self,
        cells: list[str],
        wanted: Collection[str],
        elsewhere: Collection[str],
        forms: Sequence[Form] = (),
    ) -> None:
        self.cutter = Cutter(cells, wanted, elsewhere)
        self.templates = [Template(form) for form in reversed(forms)]
        self.has_course = "course" in wanted or not wanted
        self.usual_lines = Counter(cell.count("\n") + 1 for cell in cells).most_common(1)[0][0]
        if forms:
            self.usual_lines = min(form.text.count("\n") + 1 for form in forms)

    def _texts(self, cell: str) -> Iterator[str]:
        """Where the lines show several classes."""
        whole = list(filter(None, map(str.strip, _BETWEEN_CLASSES.split(cell))))
        for text in whole if all(map(is_whole_class, whole)) else [cell.strip()]:
            lines = [line for line in text.split("\n") if line.strip()]
            usual = self.usual_lines
            cuts = ["\n".join(lines[at : at + usual]) for at in range(0, len(lines), usual)]
            if len(lines) > 1 and all(map(self._is_a_class, lines)):
                yield from lines
            elif len(lines) > usual > 1 and not len(lines) % usual and self._begin_alike(cuts):
                yield from cuts
            else:
                yield "\n".join(lines)

    def _is_a_class(self, line: str) -> bool:
        if any(template.parts(line) for template in self.templates):
            return True
        pieces = self.cutter.pieces(line)
        return len(pieces) > 2 and any(map(_names_a_course, pieces))

    def _begin_alike(self, texts: list[str]) -> bool:
        firsts = {pieces[0].meaning for pieces in map(self.cutter.pieces, texts) if pieces}
        return len(firsts) == 1

    def classes(self, cell: str) -> list[Parts]:
        found = []
        for text in self._texts(cell):
            several = _at_repeats(self.cutter.pieces(text)) if self.has_course else []
            marked = next(filter(None, (each.parts(text) for each in self.templates)), None)
            if marked and len(several) < 2:
                found.append(self._with_the_rest(marked))
            else:
                found += (self._parts(own, text) for own in several or [self.cutter.pieces(text)])
        return found

    def _with_the_rest(self, marked: Parts) -> Parts:
        """The course may hold what nobody has marked, like its weeks."""
        course = marked.get("course", "")
        pieces = self.cutter.pieces(course)
        more = [each for each in pieces if each.meaning not in (TEXT, UNSURE, *marked)]
        if not more or len(more) == len(pieces):
            return marked
        kept = " ".join(each.text for each in pieces if each not in more)
        return marked | {each.meaning: each.text for each in more} | {"course": kept}

    def _parts(self, pieces: list[Piece], text: str) -> Parts:
        found: Parts = {}
        if self.has_course:
            unsure = (each for each in pieces if is_unsure(each.meaning))
            course = next(filter(_names_a_course, pieces), None) or next(unsure, None)
            course = course or next((each for each in pieces if each.meaning != "time"), None)
            found["course"] = course.text if course else text
            pieces = [each for each in pieces if each is not course]
        counts: Counter[str] = Counter()
        for _, piece, key in pieces:
            if is_unsure(key):
                counts[key] += 1
                key = f"{key} {counts[key]}"
            found[key] = f"{found[key]}; {piece}" if key in found else piece
        return found


def _move(parts: Parts, key: str, into: str) -> None:
    glue = " " if into == "course" else "; "
    parts[into] = glue.join(filter(None, [parts.get(into), parts.pop(key)]))


def _initials(name: str) -> str:
    words = re.findall(r"[^\W\d_]+", name)
    return "".join(word[0] for word in words if word[0].isupper() and plain(word) not in TITLES)


def recognise(classes: list[Parts]) -> dict[str, str]:
    """What one cell marks, another need not. Returns the initials that were taken for names."""
    known: dict[str, str] = {}
    people = defaultdict(set)
    for parts in classes:
        for meaning in ("groups", "room", "lecturers"):
            known |= dict.fromkeys(parts.get(meaning, "").split("; "), meaning)
        for name in parts.get("lecturers", "").split("; "):
            people[_initials(name)].add(name)
    taken = {}
    for parts in classes:
        for key in [key for key in parts if is_unsure(key)]:
            letters = re.split(r"\s*[/,+]\s*", parts[key])
            if all(len(each) > 1 and len(people.get(each, ())) == 1 for each in letters):
                taken |= {each: min(people[each]) for each in letters}
                parts[key] = "; ".join(taken[each] for each in letters)
                _move(parts, key, "lecturers")
            elif parts[key] in known and known[parts[key]] not in parts:
                _move(parts, key, known[parts[key]])
    return taken


def _join_codes(classes: list[Parts]) -> None:
    """A course's code and its name are one."""
    coded = [
        each for each in classes if CODE.fullmatch(each.get("course", "")) and "text 1" in each
    ]
    have_more = sum("lecturers" in each or "text 2" in each for each in coded)
    if 2 * have_more > len(coded):
        for parts in coded:
            _move(parts, "text 1", "course")
            for number in range(2, 9):
                if f"text {number}" in parts:
                    parts[f"text {number - 1}"] = parts.pop(f"text {number}")


def fold(classes: list[Parts]) -> None:
    """Give a home to the unmarked pieces that are no field of their own."""
    _join_codes(classes)
    counts = Counter(key for parts in classes for key in parts)
    for key in sorted(filter(is_unsure, counts), reverse=True):
        having = [parts for parts in classes if key in parts]
        stands_for = _stands_for(key, having, counts)
        if not stands_for and 5 * len(having) >= 2 * len(classes):
            continue
        for parts in having:
            if into := stands_for or _home(key, parts, counts):
                _move(parts, key, into)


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
    if kind == UNSURE:
        if number != "1":
            return f"{UNSURE} {int(number) - 1}"
        return "room" if counts["room"] else ""
    if has_word(parts[key], ROOM_WORDS) and counts["room"] and "room" not in parts:
        return "room"
    if counts["lecturers"] and "lecturers" not in parts and looks_like_a_person(parts[key]) > 0.5:
        return "lecturers"
    return f"{TEXT} {int(number) - 1}" if number != "1" else "course"
