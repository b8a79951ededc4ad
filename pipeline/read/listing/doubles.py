"""Names that may be one person, group or room, and names that may be two people."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, product
from typing import NamedTuple

from pipeline.read.listing.classes import Class
from pipeline.read.listing.judge import clashing
from pipeline.read.listing.persons import is_code, is_title
from pipeline.read.listing.words import plain
from stages.messages import Message

# Why two names may be one, the likeliest first.
LETTERS = Message("they differ only in accents, marks or letters that look alike")
TITLE = Message("they differ only in a title")
ORDER = Message("they have the same words")
INITIALS = Message("it has that name's initials")
SLIP = Message("they differ by one slip")
SHORT = Message("it is a short form")
REASONS = (LETTERS, TITLE, ORDER, INITIALS, SLIP, SHORT)

MOST_ALIKE = 4  # a name that is like more than so many tells nothing
MOST_WORDS = 5  # of a name whose short forms are looked for
# Cyrillic and Greek letters, and the Latin ones that they look like as capitals or small.
_LOOK_ALIKE = str.maketrans("авекмнорстухіјѕαβεζηικμνορτυχ", "abekmhopctyxijsabezhikmnoptyx")
_WOMEN, _MEN = {"mrs", "ms", "miss", "mme", "dra", "profa"}, {"mr", "sir"}

Words = tuple[str, ...]
Pair = tuple[str, str, Message]


class Double(NamedTuple):
    name: str
    meant: str
    reason: Message


class Namesake(NamedTuple):
    name: str
    courses: tuple[str, ...]  # those that would be the other person's
    clashes: int  # its classes that are at the time of another


def _folded(text: str) -> str:
    return plain(text).translate(_LOOK_ALIKE)


def _marks_aside(name: str) -> Words:
    """Numbers stay apart, since 1-11 is not 11-1."""
    pieces = re.findall(r"-(?<=^-)|\d+|[^\W\d_]|['+*]", _folded(name))
    return tuple(piece.lstrip("0") for piece in pieces)


def _words(name: str) -> Words:
    """Without titles, and without a number in brackets."""
    words = re.findall(r"[^\W_]+", re.sub(r"[(\[]\D*\d{3}.*|\b[SM]\.\w{1,3}\.?$|Ph\. ?D", "", name))
    return tuple(_folded(word) for word in words if not is_title(word))


def _buckets(keyed: Iterable[tuple[Words, str]]) -> dict[Words, list[str]]:
    found = defaultdict(list)
    for key, name in dict.fromkeys(keyed):
        found[key].append(name)
    return {key: own for key, own in found.items() if key and len(own) <= MOST_ALIKE}


def _pairs(keyed: Iterable[tuple[Words, str]]) -> Iterator[tuple[str, str]]:
    for own in _buckets(keyed).values():
        yield from combinations(own, 2)


def _short_forms(words: Words) -> Iterator[Words]:
    """Each word is whole, an initial or left out; or one word is cut short, like Ben."""
    if len(words) > MOST_WORDS:
        return
    for choice in product(*((word, word[0], "") for word in words)):
        if any(len(word) > 1 for word in choice):
            yield tuple(sorted(filter(None, choice)))
    for at, word in enumerate(words if len(words) > 1 else ()):
        for length in range(3, len(word) - 1):
            yield tuple(sorted((*words[:at], word[:length], *words[at + 1 :])))


def _with_a_slip(words: Words) -> Iterator[Words]:
    """Names that are one letter apart have one of these in common."""
    for at, word in enumerate(words):
        rest = sorted(words[:at] + words[at + 1 :])
        least = 5 if rest else 7
        if len(word) >= least - 1:
            yield (*rest, word)
        if len(word) >= least:
            yield from ((*rest, word[:cut] + word[cut + 1 :]) for cut in range(len(word)))


def _initials(words: Words) -> Words:
    return tuple(word for word in words if len(word) == 1)


def _shortened(words: dict[str, Words]) -> Iterator[Pair]:
    longer = _buckets((form, name) for name, own in words.items() for form in _short_forms(own))
    by_initials = _buckets(
        (tuple(word[0] for word in own), name) for name, own in words.items() if len(own) > 1
    )
    for name, own in words.items():
        reason = INITIALS if _initials(own) else SHORT
        for other in longer.get(tuple(sorted(own)), ()):
            if sorted(own) != sorted(words[other]):
                yield name, other, reason
        if is_code(name):
            yield from (
                (name, other, INITIALS) for other in by_initials.get(tuple(_folded(name)), ())
            )


def _alike_persons(names: list[str]) -> Iterator[Pair]:
    words = {name: _words(name) for name in names}
    whole = {name: own for name, own in words.items() if len(_initials(own)) < len(own)}
    for one, other in _pairs((tuple(sorted(own)), name) for name, own in whole.items()):
        if _initials(words[one]) == _initials(words[other]):
            yield one, other, TITLE if words[one] == words[other] else ORDER
    yield from _shortened(words)
    slips = ((form, name) for name, own in whole.items() for form in _with_a_slip(own))
    for one, other in _pairs(slips):
        if sorted(words[one]) != sorted(words[other]):
            yield one, other, SLIP


def _are_plainly_two(one: str, other: str) -> bool:
    """By their numbers, as Mr and Mrs, or as codes like MAn and MaN."""
    numbers = [[number.lstrip("0") for number in re.findall(r"\d+", n)] for n in (one, other)]
    is_one_id = not all(numbers) and re.search(r"[(\[]\D*\d{3}", one + other)
    if numbers[0] != numbers[1] and not is_one_id:
        return True
    words = set(re.findall(r"\w+", f"{one} {other}".casefold()))
    if words & _WOMEN and words & _MEN:
        return True
    return any(is_code(name) and not name.isupper() for name in (one, other))


def classes_by_name(classes: Iterable[Class], role: str) -> dict[str, list[Class]]:
    found = defaultdict(list)
    for each in classes:
        for name in getattr(each, role):
            found[name].append(each)
    return found


def _at_once(classes: list[Class], role: str) -> list[Class]:
    """Those that one person could not all attend. A class that is written twice counts once."""
    distinct = {
        (each.course, each.day, each.hours, role == "rooms" or each.rooms): each for each in classes
    }
    own = list(distinct.values())
    return [own[at] for at in sorted(clashing(own, lambda _: [role]).get(role, ()))]


def _meet(ours: list[Class], theirs: list[Class], role: str) -> bool:
    """Whether two names stand side by side in a row, or are needed at once."""
    if any(len(each.sources) == 1 for each in set(ours) & set(theirs)):
        return True
    return len(_at_once(ours + theirs, role)) > len(_at_once(ours, role) + _at_once(theirs, role))


def doubles_among(classes: dict[str, list[Class]], role: str) -> list[Double]:
    """The likeliest first. The rarer or shorter name is the one that would go."""
    names = sorted(classes, key=lambda name: (len(classes[name]), len(name), name))
    pairs = [(*pair, LETTERS) for pair in _pairs((_marks_aside(name), name) for name in names)]
    if role == "lecturers":
        pairs += _alike_persons(names)
    found: dict[frozenset[str], Double] = {}
    for one, other, reason in sorted(pairs, key=lambda pair: (REASONS.index(pair[2]), pair[:2])):
        if role == "lecturers" and _are_plainly_two(one, other):
            continue
        if not _meet(classes[one], classes[other], role):
            found.setdefault(frozenset((one, other)), Double(one, other, reason))
    return list(found.values())


def namesakes_among(classes: dict[str, list[Class]]) -> list[Namesake]:
    """Lecturers who are often in two places at once, and would never be as two people."""
    found = []
    for name, own in classes.items():
        clashes = len(_at_once(own, "lecturers"))
        if clashes < max(4, len(own) / 4):
            continue
        first: list[Class] = []
        second: list[Class] = []
        for course in dict.fromkeys(each.course for each in own):
            taught = [each for each in own if each.course == course]
            (second if _meet(first, taught, "lecturers") else first).extend(taught)
        if second and not _at_once(first, "lecturers") and not _at_once(second, "lecturers"):
            found.append(Namesake(name, tuple(dict.fromkeys(c.course for c in second)), clashes))
    return sorted(found, key=lambda each: -each.clashes)
