"""What the pieces of a cell are that do not say so, by a look at all cells.

Those that stay unknown become fields without a meaning, which are guessed like a list's unknown
columns.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from itertools import pairwise

from pipeline.read.listing.cutting.pieces import REMARK, TEXT, UNSURE, Piece
from pipeline.read.listing.cutting.shapes import CODE
from pipeline.read.listing.cutting.splitter import Pieces
from pipeline.read.listing.persons import is_title, looks_like_a_person
from pipeline.read.listing.words import ROOM_WORDS, has_word

Parts = dict[str, str]
_LONG = re.compile(r"[^\W\d]{2}.*\d{3}")
WHO_AND_WHERE = ("groups", "room", "lecturers")


def is_unsure(meaning: str) -> bool:
    return meaning.startswith((TEXT, UNSURE))


def _settle(classes: list[Pieces], meaning_of: Callable[[Pieces, int], str | None]) -> None:
    for own in classes:
        for at, piece in enumerate(own):
            if is_unsure(piece.meaning) and (meaning := meaning_of(own, at)):
                own[at] = piece._replace(meaning=meaning)


def _lacks(pieces: Pieces, meaning: str) -> bool:
    return all(each.meaning != meaning for each in pieces)


def _initials(name: str) -> str:
    words = re.findall(r"[^\W\d_]+", name)
    return "".join(word[0] for word in words if word[0].isupper() and not is_title(word))


def spell_out(classes: list[Pieces]) -> dict[str, str]:
    """Initials stand for the one lecturer who has them. Returns those that were taken so."""
    people = defaultdict(set)
    for piece in (each for own in classes for each in own if each.meaning == "lecturers"):
        people[_initials(piece.text)].add(piece.text)
    taken: dict[str, str] = {}
    for own in classes:
        for at, piece in enumerate(own):
            letters = re.split(r"\s*[/,+]\s*", piece.text) if piece.meaning == TEXT else []
            if letters and all(len(each) > 1 and len(people[each]) == 1 for each in letters):
                taken |= {each: min(people[each]) for each in letters}
                own[at] = Piece(
                    piece.start, "; ".join(map(taken.__getitem__, letters)), "lecturers"
                )
    return taken


def _by_their_texts(classes: list[Pieces]) -> None:
    """What one cell marks, another need not."""
    known = {p.text: p.meaning for own in classes for p in own if p.meaning in WHO_AND_WHERE}
    _settle(classes, lambda own, at: known.get(own[at].text))


def _fits(piece: Piece, meaning: str) -> bool:
    if meaning == "lecturers":
        return piece.meaning == TEXT and looks_like_a_person(piece.text) > 0
    return meaning in ("room", "groups") or (meaning == "type" and len(piece.text) < 12)


def _by_their_places(classes: list[Pieces]) -> None:
    """A name without a title stands where other cells have one with it, and so does a room."""
    places: dict[tuple[int, int], Counter[str]] = defaultdict(Counter)
    for own in classes:
        for at, piece in enumerate(own):
            places[len(own), at][piece.meaning] += 1

    def meaning_of(own: Pieces, at: int) -> str | None:
        counts = places[len(own), at]
        marked = (each for each, _ in counts.most_common() if not is_unsure(each))
        meaning = next((each for each in marked if each != "course"), "")
        is_usual = 5 * counts[meaning] >= counts.total()
        return meaning if is_usual and _lacks(own, meaning) and _fits(own[at], meaning) else None

    _settle(classes, meaning_of)


def _follows_the_course(own: Pieces, at: int) -> bool:
    return at > 0 and own[at - 1].meaning == "course" and own[at].meaning == TEXT


def _with_whole_courses(classes: list[Pieces]) -> None:
    """A course's name follows its code, and may run over several lines up to the lecturer."""
    taught = sum(not _lacks(own, "lecturers") for own in classes)

    def meaning_of(own: Pieces, at: int) -> str | None:
        if not _follows_the_course(own, at):
            return None
        has_more = not _lacks(own[at + 1 :], "lecturers") or not _lacks(own[at + 1 :], TEXT)
        is_named = CODE.fullmatch(own[at - 1].text) and has_more
        runs_on = own[at].text[0].islower() and len(own[at].text) > 3 and 2 * taught > len(classes)
        return "course" if is_named or runs_on else None

    _settle(classes, meaning_of)


def _with_last_words(classes: list[Pieces]) -> None:
    """In `Cell biology Ada North` nothing marks the lecturer, but she must be the last words: as
    many as always come together.
    """
    bare = [own for own in classes if _lacks(own, "lecturers") and _lacks(own, TEXT)]
    courses = [each.text.split() for own in bare for each in own if each.meaning == "course"]

    def endings(count: int) -> set[tuple[str, ...]]:
        ends = (words[-count:] for words in courses if len(words) > count)
        return {tuple(end) for end in ends if all(word[0].isupper() for word in end)}

    if 3 * len(bare) < 2 * len(classes) or not endings(1):
        return
    counts = (
        n for n in (3, 2) if 0.8 * len(endings(1)) <= len(endings(n)) <= 1.3 * len(endings(1))
    )
    count = next(counts, 1)
    names = endings(count)
    for own in bare:
        for at, piece in [(at, each) for at, each in enumerate(own) if each.meaning == "course"]:
            words = piece.text.split()
            if len(words) > count and tuple(words[-count:]) in names:
                name = Piece(piece.start + 1, " ".join(words[-count:]), "lecturers")
                own[at : at + 1] = [piece._replace(text=" ".join(words[:-count])), name]


def _with_codes(classes: list[Pieces]) -> None:
    """A label beside the course that no other course ever has is its code."""
    courses = defaultdict(set)
    for own in classes:
        for one, other in pairwise(own):
            if (one.meaning, other.meaning) == ("course", UNSURE) and _LONG.search(other.text):
                courses[other.text].add(one.text)
    names = set().union(*courses.values())
    codes = sum(len(own) == 1 for own in courses.values())  # labels that have only one course
    are_enough = len(names) > 6
    if are_enough and 0.8 * len(courses) < codes <= 1.2 * len(names):
        _settle(classes, lambda own, at: "course" if own[at].text in courses else None)


def _as_parts(pieces: Pieces) -> Parts:
    found: Parts = {}
    counts: Counter[str] = Counter()
    for _, text, key in pieces:
        if is_unsure(key):
            counts[key] += 1
            key = f"{key} {counts[key]}"
        _add(found, key, text)
    return found


def _add(parts: Parts, key: str, text: str) -> None:
    glue = " " if key == "course" or key.startswith(TEXT) else "; "
    parts[key] = f"{parts[key]}{glue}{text}" if key in parts else text


def _stands_for(key: str, having: list[Parts], counts: Counter[str]) -> str:
    """A field that is there just where a marked one is lacking is that one."""
    meanings = {f"{TEXT} 1": ("lecturers",), f"{UNSURE} 1": ("room", "groups")}.get(key, ())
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
    if has_word(parts[key], ROOM_WORDS) and "room" not in parts:
        return "room"
    if counts["lecturers"] and "lecturers" not in parts and looks_like_a_person(parts[key]) > 0.5:
        return "lecturers"
    if number != "1":
        return f"{TEXT} {int(number) - 1}"
    keys = list(parts)
    is_an_aside = "lecturers" in parts and keys.index("lecturers") < keys.index(key)
    return REMARK if is_an_aside or "course" not in parts else "course"


def _fold(classes: list[Parts]) -> None:
    """Give a home to the unknown pieces that are no field of their own."""
    counts = Counter(key for parts in classes for key in parts)
    for key in sorted(filter(is_unsure, counts), key=lambda key: -int(key.split()[1])):
        having = [parts for parts in classes if key in parts]
        is_a_field = 5 * len(having) >= 2 * len(classes)
        stands_for = _stands_for(key, having, counts)
        for parts in having if stands_for or not is_a_field else ():
            if stands_for == "lecturers" and not is_a_field and not looks_like_a_person(parts[key]):
                into = _home(key, parts, counts)
            else:
                into = stands_for or _home(key, parts, counts)
            if into:
                _add(parts, into, parts.pop(key))


def parts_of(classes: list[Pieces], wanted: Collection[str]) -> list[Parts]:
    """`wanted` are the meanings that a user has said the cells to hold."""
    if "lecturers" in wanted:
        _with_last_words(classes)
    _with_codes(classes)
    _by_their_texts(classes)
    _by_their_places(classes)
    _with_whole_courses(classes)
    parts = list(map(_as_parts, classes))
    _fold(parts)
    return parts
