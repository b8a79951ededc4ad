"""The lecturers, groups and rooms that a cell names."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from pipeline.read.listing.questions import Interview
from pipeline.read.listing.table import is_blank
from pipeline.read.listing.words import ONLINE, ONLINE_ALONE, TITLES, has_word, is_only, plain
from pipeline.read.values import id_key, loose_key
from stages.messages import Message, quoted

Names = tuple[str, ...]
ROOM_OR_NOT = {"no": Message("no room"), "yes": Message("a room")}
_OUTSIDE_BRACKETS = r"(?![^()]*\))"
_AND = r"\s(?:and|und|et|dan|и)\s"
_DEGREE = re.compile(
    r"(?:ph\.? ?d|[mb]\.? ?sc|jr|sr|ii|iii|mba|[sm]\.\w{1,3}|dr|prof|doc|dipl\..*)\.?", re.I
)


def _has_initials(name: str) -> bool:
    return any(match[0].isupper() for match in re.findall(r"(?<![^\W_])([^\W\d_])\.", name))


def _is_only_initials(text: str) -> bool:
    words = re.findall(r"[^\W_]+", plain(text))
    return all(len(word) == 1 and word.isalpha() for word in words)


def looks_like_a_person(cell: str) -> float:
    """1 with a title or initials, 0.6 for two or three capitalised words, and otherwise little."""
    name = re.split(r"[;\n/+]", cell)[0].strip()
    if has_word(name, TITLES) or (_has_initials(name) and not re.search(r"\d", name)):
        return 1.0
    words = re.split(r",? +", name)
    if re.search(r"\d|&", name) or len(words) > 4 or not all(word[:1].isupper() for word in words):
        return 0.0
    return 0.6 if len(words) > 1 else 0.3


def person_key(name: str) -> str:
    """The same for `North, A.` and `A. North`."""
    words = re.findall(r"[^\W_]+", name.casefold())
    if any(letter.isdigit() for letter in name):
        return loose_key(name)
    initials = "".join(word for word in words if len(word) == 1)
    return f"{' '.join(sorted(word for word in words if len(word) > 1))} {initials}"


def _items(cell: str, separators: str) -> list[str]:
    pieces = re.split(f"(?:{separators}){_OUTSIDE_BRACKETS}", cell)
    return [id_key(piece) for piece in pieces if not is_blank(piece.strip())]


def usual_spellings(names: Iterable[str], key: Callable[[str], str]) -> dict[str, str]:
    """The commonest spelling of a name stands for all that have its key."""
    usual: dict[str, str] = {}
    return {name: usual.setdefault(key(name), name) for name, _ in Counter(names).most_common()}


def _one_spelling(
    found: dict[str, Names], uses: Counter[str], key: Callable[[str], str]
) -> dict[str, Names]:
    usual = usual_spellings((name for cell in uses.elements() for name in found[cell]), key)
    return {
        cell: tuple(dict.fromkeys(usual[name] for name in names if name != "*"))
        for cell, names in found.items()
    }


def _at_commas(item: str) -> list[str]:
    """Initials and degrees belong to the name before them."""
    parts: list[str] = []
    for part in _items(item, r"(?<!\.[^\W\d_]),|, "):
        if parts and (_is_only_initials(part) or _DEGREE.fullmatch(part)):
            parts[-1] += f", {part}"
        else:
            parts.append(part)
    return parts


class _Teams:
    """Tells `Surname, Given name` from two people."""

    def __init__(self, items: Iterable[str], interview: Interview) -> None:
        self.parts = {item: _at_commas(item) for item in items}
        self.alone = {person_key(own[0]) for own in self.parts.values() if len(own) == 1}
        pairs = [
            item for item, own in self.parts.items() if len(own) == 2 and not self._is_clear(own)
        ]
        surname_first = [
            item for item in pairs if any(" " not in part for part in self.parts[item])
        ]
        self.is_one = set(surname_first)
        if unclear := [item for item in pairs if item not in self.is_one]:
            options = {
                "two": Message("two people"),
                "one": Message("one person, with the surname first"),
            }
            if surname_first or any("," in part for own in self.parts.values() for part in own):
                options = dict(reversed(options.items()))
            question = Message("Who is {name}?", name=quoted(unclear[0]))
            sure = len(surname_first) > len(unclear)
            if interview.ask("comma", question, options, sure) == "one":
                self.is_one.update(unclear)

    def _is_clear(self, parts: list[str]) -> bool:
        """Whether each part is plainly a whole name."""
        is_whole = [looks_like_a_person(part) == 1 or any(map(str.isdigit, part)) for part in parts]
        return all(is_whole) or any(person_key(part) in self.alone for part in parts)

    def of(self, item: str) -> list[str]:
        parts = self.parts[item]
        if item in self.is_one or len(parts) < 2:
            return [item]
        is_in_pairs = self.is_one and len(parts) % 2 == 0 and all(" " not in part for part in parts)
        if is_in_pairs and not self._is_clear(parts):
            return [f"{last}, {first}" for last, first in zip(parts[::2], parts[1::2], strict=True)]
        return parts


def read_lecturers(cells: Iterable[str], interview: Interview) -> dict[str, Names]:
    uses = Counter(cells)
    items = {cell: [] if is_blank(cell) else _items(cell, rf"[;\n/&+|]|{_AND}") for cell in uses}
    teams = _Teams((item for own in items.values() for item in own), interview)
    found = {
        cell: tuple(name for item in own for name in teams.of(item)) for cell, own in items.items()
    }
    return _one_spelling(found, uses, person_key)


def _skeleton(name: str) -> str:
    return re.sub(r"\d", "9", re.sub(r"[^\W\d_]+", "a", name))


def _split_where_sure(cells: Counter[str], separators: str, weak: str) -> dict[str, Names]:
    """A `weak` separator counts only between names that are known, or that look alike."""
    items = {cell: [] if is_blank(cell) else _items(cell, separators) for cell in cells}
    alone = {loose_key(item) for own in items.values() for item in own}

    def split(item: str) -> list[str]:
        for separator in weak:
            parts = _items(item, re.escape(separator))
            known = [loose_key(part) in alone for part in parts]
            are_numbered = all(len(part) > 1 and re.search(r"\d", part) for part in parts)
            are_alike = are_numbered and len({_skeleton(part) for part in parts}) == 1
            if len(parts) > 1 and (all(known) or are_alike or separator == "," and any(known)):
                return [name for part in parts for name in split(part)]
        return [item]

    found = {
        cell: tuple(name for item in own for name in split(item)) for cell, own in items.items()
    }
    return _one_spelling(found, cells, loose_key)


def read_groups(cells: Iterable[str]) -> dict[str, Names]:
    return _split_where_sure(Counter(cells), r"[;,\n|]|\+(?=\s*\w)", "/&")


def is_online(room: str) -> bool:
    if re.match(r"https?://|online\b", room, re.I):
        return True
    return is_only(room, ONLINE) and has_word(room, ONLINE_ALONE)


def read_rooms(cells: Iterable[str], interview: Interview) -> dict[str, Names]:
    found = _split_where_sure(Counter(cells), r"[;\n]", ",+/&")
    online = {room for own in found.values() for room in own if is_online(room)}
    if online:
        question = Message("Is {name} a room?", name=quoted(min(online)))
        if interview.ask("online", question, ROOM_OR_NOT, sure=True) == "yes":
            return found
    return {cell: tuple(room for room in own if room not in online) for cell, own in found.items()}


def as_written(cells: Iterable[str]) -> dict[str, Names]:
    """For Urnik's own files, whose lists leave nothing to guess."""
    return {cell: tuple(name for name in cell.split(";") if name) for cell in set(cells)}


def subgroups_of(groups: Iterable[str]) -> dict[str, Names]:
    """For each group like 111, its parts like 111/1."""
    known = set(groups)
    parts = defaultdict(list)
    for name in sorted(known):
        match = re.fullmatch(r"(.+?) ?[/.(_-] ?\w{1,2}\)?", name)
        if match and match[1] in known:
            parts[match[1]].append(name)
    return {whole: tuple(own) for whole, own in parts.items()}
