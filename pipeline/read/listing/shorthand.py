"""Several groups that are written as one, like `G1-G3`, `Y2G(1+2)` or `CS-1 A,B`."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from pipeline.read.listing.words import GROUP_WORDS, has_word, plain, words_of
from pipeline.read.values import loose_key

LONGEST_RANGE = 20
LEAST_SIZE = 6  # a smaller number after a group is that of a subgroup
_LETTER = r"[^\W\d_]"
_LONE_LETTER = rf"(?<!{_LETTER}){_LETTER}"
_RANGE = re.compile(
    rf"(.*?)((?<!\d)\d{{1,6}}|{_LONE_LETTER}) ?(?:[-–—~]|\.\.) ?(\1)?(\d{{1,6}}|{_LETTER})"
)
_BRACKET = re.compile(r"(.*\S)( ?)\((\w{1,3}(?: ?[-+,&/] ?\w{1,3})*)\)")
_HEADS = r"(?:student\w*|stud|st|pers|os|osób|чел|студ\w*|ст|alumnos|alunos|étudiants|sv|人)\.?"
_SIZE = re.compile(
    rf"(.*?[^\s,(\[-])(?:[\s,(\[-]+(\d{{1,3}}) ?{_HEADS}[)\]]?|\s+[(\[]([1-9]\d{{0,2}})[)\]])",
    re.I,
)


class Range(NamedTuple):
    names: list[str]
    is_sure: bool


def skeleton(name: str) -> str:
    return re.sub(r"\d", "9", re.sub(rf"{_LETTER}+", "a", name))


def _is_no_size(match: re.Match[str]) -> bool:
    """As in `Year 10 students`."""
    is_a_word = len(match[1]) > 1 and plain(match[1]).rstrip(".") in GROUP_WORDS
    return is_a_word or int(match[2] or match[3]) < LEAST_SIZE


def sizes_in(groups: Iterable[str]) -> dict[str, tuple[str, int]]:
    """The name and the size of those like `G1 (25)`.

    A number that tells two groups apart, as in `CS (21)` and `CS (22)`, is part of their names.
    """
    matches = [match for group in groups if (match := _SIZE.fullmatch(group))]
    matches = [match for match in matches if not _is_no_size(match)]
    numbers: dict[str, set[str]] = {}
    for match in matches:
        numbers.setdefault(match[1], set()).add(match[3])
    return {
        match[0]: (match[1], int(match[2] or match[3]))
        for match in matches
        if match[2] or len(numbers[match[1]]) == 1
    }


def _between(first: str, last: str) -> list[str]:
    if first.isdecimal() and last.isdecimal():
        if int(last) - int(first) > LONGEST_RANGE:
            return []
        return [str(number).zfill(len(first)) for number in range(int(first), int(last) + 1)]
    if first.isalpha() and last.isalpha() and ord(last) - ord(first) < LONGEST_RANGE:
        return [chr(letter) for letter in range(ord(first), ord(last) + 1)]
    return []


def ranges_in(items: Collection[str], known: Collection[str]) -> dict[str, Range]:
    """`known` has the loose keys of the names that stand by themselves."""
    matches = [match for item in items if (match := _RANGE.fullmatch(item))]
    # Where there is a 2-1, a 1-2 is a name too.
    of_names = {skeleton(match[0]) for match in matches if len(_between(match[2], match[4])) < 2}
    found = {}
    for match in matches:
        stem, first, again, last = match.groups()
        names = [stem + end for end in _between(first, last)]
        are_known = [loose_key(name) in known for name in names]
        is_likely = any(are_known[1:]) or has_word(stem, GROUP_WORDS)
        if len(names) > 1 and (again or (is_likely and skeleton(match[0]) not in of_names)):
            found[match[0]] = Range(names, all(are_known) or (bool(again) and len(names) == 2))
    return found


def out_of_brackets(item: str, known: Collection[str]) -> list[str]:
    """Like `Y2G(1+2+3)`, or `CS-1 (A,B)`."""
    if not (match := _BRACKET.fullmatch(item)):
        return [item]
    stem, gap, inside = match.groups()
    ends = []
    for piece in re.split(r" ?[+,&/] ?", inside):
        first, _, last = piece.partition("-")
        ends += _between(first.strip(), last.strip()) or [piece]
    for joint in (gap, "-", "/", "."):
        names = [stem + joint + end for end in ends]
        if any(loose_key(name) in known for name in names):
            return names if len(names) > 1 or not gap else [item]
    are_numbers = stem[-1].isalpha() and all(end.isdecimal() for end in ends)
    are_letters = stem[-1].isdecimal() and all(len(end) == 1 and end.isalpha() for end in ends)
    if len(ends) > 1 and (are_numbers or are_letters):
        return [stem + gap + end for end in ends]
    return [item]


def _stem_for(end: str, before: str) -> str:
    """What the name before has in front of an end like this one."""
    if not (match := re.fullmatch(rf"(\d{{1,3}})?({_LETTER})?", end)):
        return ""
    digits = len(match[1] or "")
    number = rf"(?<!\d)\d{{{max(1, digits - 1)},{digits}}}" if digits else f"(?<!{_LETTER})"
    found = re.fullmatch(rf"(.+?){number}{_LETTER if match[2] else ''}", before)
    return found[1] if found else ""


def _says_which(piece: str, before: str) -> bool:
    """Whether it only narrows the name before it, as in `Physics, year 1`."""
    if re.fullmatch(rf"\d+ ?{_HEADS}", piece, re.I):
        return True
    words = {word for word in words_of(piece) if len(word) > 2 or word in GROUP_WORDS}
    if not words or not words <= GROUP_WORDS or has_word(before, frozenset(words)):
        return False
    return has_word(before, GROUP_WORDS) or not re.search(r"\d", before)


def written_out(pieces: list[str], known: Collection[str]) -> list[str]:
    """The names of a list in which later ones leave out the start, like `gr. 1, 2`."""
    names = pieces[:1]
    for piece in pieces[1:]:
        name = _stem_for(piece, names[-1]) + piece
        if loose_key(piece) in known and loose_key(name) not in known:
            names.append(piece)
        elif _says_which(piece, names[-1]):
            names[-1] += f", {piece}"
        else:
            names.append(name)
    return names


def by_letters(item: str, known: Collection[str]) -> list[str]:
    """Like `IF-1A/B`. Where there is also an `IF-1A/A`, both are parts of `IF-1A`."""
    match = re.fullmatch(rf"(.*[\d -])({_LETTER}(?: ?[/&] ?{_LETTER})+)", item)
    if not match:
        return [item]
    stem, letters = match[1], re.sub("[ /&]", "", match[2])
    is_a_part = loose_key(f"{stem}{letters[0]}/{letters[0]}") in known
    are_alike = letters.isupper() or letters.islower()
    if is_a_part or not are_alike or list(letters) != sorted(set(letters)):
        return [item]
    return [stem + letter for letter in letters]
