"""The lecturers, groups and rooms that a cell names."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable

from pipeline.read.listing import shorthand
from pipeline.read.listing.persons import (
    bare_name,
    is_chair,
    is_code,
    is_no_name,
    looks_like_a_person,
    parted_after_asides,
    person_key,
    run_on,
    shape_of,
)
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.roster import Names, Roster
from pipeline.read.listing.table import is_blank
from pipeline.read.listing.words import ONLINE, ONLINE_ALONE, TYPES, has_word, is_only, plain
from pipeline.read.values import id_key, loose_key
from stages.messages import Message, listed, quoted

ROOM_OR_NOT = {"no": Message("no room"), "yes": Message("a room")}
_OUTSIDE_BRACKETS = r"(?![^()]*\))(?![^\[\]]*\])"
_AND = r"\s(?:and|und|et|dan|и)\s"
# The stroke of `a/l`, `s/o` and `A/Prof` is part of a name.
_STROKE = r"(?!(?<=\b[AaSsDd])/(?:[LlPpOo] |Prof))/"
_BETWEEN_PEOPLE = rf"[;\n&+|、；，،]|{_STROKE}|{_AND}"
_EVERYONE = re.compile(
    r"(?:all|alle|tous|todos|todas|tutti|svi|sve|vsi|wszyscy|wszystkie|semua|tum|все|всі|усі|сви)"
    r"(?: (?:gr\w+|students|sections|гр\w+))?|everyone|whole class"
)
_REMOTE = re.compile(
    r"https?://.*|online\b.*|zdaln\w+|e-?learning|a distan(?:cia|za|ce)|visio|д|до|дот|сдо|дист\.?",
    re.S,
)


def _items(cell: str, separators: str) -> list[str]:
    pieces = re.split(f"(?:{separators}){_OUTSIDE_BRACKETS}", cell)
    return [id_key(piece) for piece in pieces if not is_blank(piece.strip())]


def usual_spellings(names: Iterable[str], key: Callable[[str], str]) -> dict[str, str]:
    """The commonest spelling of a name stands for all that have its key."""
    usual: dict[str, str] = {}
    return {name: usual.setdefault(key(name), name) for name, _ in Counter(names).most_common()}


def _one_spelling(
    found: dict[str, list[str]],
    cells: Counter[str],
    roster: Roster,
    key: Callable[[str], str],
    tidy: Callable[[str], str] = str,
) -> dict[str, Names]:
    uses = Counter(name for cell in cells.elements() for name in found[cell] if name != "*")
    usual = roster.spellings(uses, key, tidy)
    return {
        cell: tuple(dict.fromkeys(filter(None, map(usual.get, names))))
        for cell, names in found.items()
    }


def _goes_on(before: str, part: str) -> bool:
    """Initials and degrees belong to the name before them, and a first title to the one after."""
    is_after_a_title = is_no_name(before) and not shape_of(before)
    return is_after_a_title or is_no_name(bare_name(part) or part) or is_chair(part, before)


def _at_commas(item: str) -> list[str]:
    parts: list[str] = []
    for part in _items(item, r"(?<!\.[^\W\d_]),|, "):
        if parts and _goes_on(parts[-1], part):
            parts[-1] += f", {part}"
        else:
            parts.append(part)
    return parts


class _Teams:
    """Tells `Surname, Given name` from two people."""

    def __init__(self, items: Iterable[str], interview: Interview) -> None:
        self.parts = {item: _at_commas(item) for item in items}
        alone = [bare_name(own[0]) for own in self.parts.values() if len(own) == 1]
        self.alone, self.shapes = set(map(person_key, alone)), set(map(shape_of, alone))
        every = [part for own in self.parts.values() for part in own]
        self.are_codes = 2 * sum(map(is_code, every)) > len(every)
        pairs = [
            item for item, own in self.parts.items() if len(own) == 2 and not self._is_clear(own)
        ]
        # Where people go by their surnames alone, two words may well be two of them.
        by_surname = sum(name.isalpha() for name in alone) > max(len(alone) / 2, len(pairs))
        surname_first = [
            item
            for item in pairs
            if not by_surname and any(" " not in bare_name(part) for part in self.parts[item])
        ]
        self.is_one = set(surname_first)
        if unclear := [item for item in pairs if item not in self.is_one]:
            options = {
                "two": Message("two people"),
                "one": Message("one person, with the surname first"),
            }
            if surname_first or any(re.search(r", \w\b", part) for part in every):
                options = dict(reversed(options.items()))
            question = Message("Who is {name}?", name=quoted(unclear[0]))
            sure = len(surname_first) > len(unclear)
            if interview.ask("comma", question, options, sure) == "one":
                self.is_one.update(unclear)

    def _is_whole(self, name: str) -> bool:
        if is_code(name):
            return self.are_codes
        return looks_like_a_person(name) == 1 or any(map(str.isdigit, name))

    def _is_clear(self, parts: list[str]) -> bool:
        """Whether each part is plainly a whole name."""
        names = [bare_name(part) for part in parts]
        return all(map(self._is_whole, names)) or any(person_key(n) in self.alone for n in names)

    def _between_commas(self, item: str) -> list[str]:
        parts = self.parts[item]
        has_a_blank = any(is_blank(piece.strip()) for piece in item.split(","))
        if item in self.is_one or (len(parts) == 1 and not has_a_blank):
            return [item]
        is_in_pairs = (
            self.is_one and parts and len(parts) % 2 == 0 and all(" " not in part for part in parts)
        )
        if is_in_pairs and not self._is_clear(parts):
            return [f"{last}, {first}" for last, first in zip(parts[::2], parts[1::2], strict=True)]
        return parts

    def of(self, item: str) -> list[str]:
        parts = self._between_commas(item)
        return [name for part in parts for name in run_on(part, self.alone, self.shapes)]


def read_lecturers(cells: Iterable[str], interview: Interview) -> dict[str, Names]:
    uses = Counter(cells)
    items = {
        cell: [] if is_blank(cell) else _items(parted_after_asides(cell), _BETWEEN_PEOPLE)
        for cell in uses
    }
    teams = _Teams((item for own in items.values() for item in own), interview)
    found = {cell: [name for item in own for name in teams.of(item)] for cell, own in items.items()}
    return _one_spelling(found, uses, interview.rosters["lecturers"], person_key, bare_name)


def _split_where_sure(item: str, weak: str, known: Collection[str]) -> list[str]:
    """A `weak` separator counts only between names that are known, or that look alike."""
    for separator in weak:
        parts = _items(item, re.escape(separator))
        are_known = [loose_key(part) in known for part in parts]
        are_numbered = all(len(part) > 1 and re.search(r"\d", part) for part in parts)
        are_alike = are_numbered and len(set(map(shorthand.skeleton, parts))) == 1
        if len(parts) > 1 and (all(are_known) or are_alike or separator == "," and any(are_known)):
            return [name for part in parts for name in _split_where_sure(part, weak, known)]
    return [item]


def _alike_words(item: str) -> list[str]:
    """Like `2D-17 3D-18`. With one digit, as in `L3 G1`, the words may be one name."""
    words = item.split()
    are_codes = all(re.search(r"[^\W\d_]", word) and re.search(r"\d\d", word) for word in words)
    return words if are_codes and len(set(map(shorthand.skeleton, words))) == 1 else []


def _ranges(items: list[str], known: Collection[str], interview: Interview) -> dict[str, list[str]]:
    ranges = shorthand.ranges_in(items, known)
    if not ranges:
        return {}
    written, least_sure = min(ranges.items(), key=lambda pair: pair[1].is_sure)
    options = {"range": listed(least_sure.names), "name": Message("one group of that name")}
    question = Message("Who is {name}?", name=quoted(written))
    if interview.ask("ranges", question, options, least_sure.is_sure) == "name":
        return {}
    return {written: each.names for written, each in ranges.items()}


def _listed_groups(cells: Iterable[str]) -> dict[str, list[str]]:
    lists = {
        cell: [
            _items(line, r"[,，、]|\+(?=\s*\w)") for line in _items(cell, r"[;\n|；]|(?<=[\d)]) & ")
        ]
        for cell in cells
    }
    alone = {loose_key(own[0]) for lines in lists.values() for own in lines if len(own) == 1}
    return {
        cell: [name for own in lines for name in shorthand.written_out(own, alone)]
        for cell, lines in lists.items()
    }


def read_groups(cells: Iterable[str], interview: Interview) -> dict[str, Names]:
    uses = Counter(cells)
    items = _listed_groups(uses)
    every = list(dict.fromkeys(item for own in items.values() for item in own))
    sized = shorthand.sizes_in(every)

    def without_size(item: str) -> str:
        return sized[item][0] if item in sized else item

    known = {loose_key(without_size(item)) for item in every}
    ranges = _ranges(every, known, interview)

    def split(item: str) -> list[str]:
        if item in sized:
            return [item]
        for names in (
            ranges.get(item, []),
            shorthand.by_letters(item, known),
            _split_where_sure(item, "/&", known),
            _alike_words(item),
        ):
            if len(names) > 1:
                return names
        return shorthand.out_of_brackets(item, known)

    names = {item: split(item) for item in every}
    found = {cell: [name for item in own for name in names[item]] for cell, own in items.items()}
    roster = interview.rosters["groups"]
    roster.sizes |= {loose_key(name): size for name, size in sized.values()}
    return _one_spelling(found, uses, roster, loose_key, without_size)


def parts_in(cell: str) -> list[str]:
    """Those that a column of subgroups names."""
    return _items(cell, r"[;,\n|+&]")


def is_everyone(group: str) -> bool:
    return bool(_EVERYONE.fullmatch(plain(group)))


def is_online(room: str) -> bool:
    if _REMOTE.fullmatch(plain(room)):
        return True
    room = re.sub("(?i)on-line", "online", room)
    return is_only(room, ONLINE | TYPES) and has_word(room, ONLINE_ALONE)


def _numbers_apart(item: str, known: set[str]) -> str:
    """`41 42` is two rooms if each is one elsewhere."""
    words = item.split()
    are_rooms = all(re.search(r"\d\d", word) and loose_key(word) in known for word in words)
    return ",".join(words) if are_rooms else item


def read_rooms(cells: Iterable[str], interview: Interview) -> dict[str, Names]:
    uses = Counter(cells)
    items = {cell: [] if is_blank(cell) else _items(cell, r"[;\n]") for cell in uses}
    known = {loose_key(item) for own in items.values() for item in own}
    split = {
        cell: [
            name
            for item in own
            for name in _split_where_sure(_numbers_apart(item, known), ",+/&", known)
        ]
        for cell, own in items.items()
    }
    found = _one_spelling(split, uses, interview.rosters["rooms"], loose_key)
    rooms = {room for own in found.values() for room in own}
    letters = {room for room in rooms if len(room) == 1 and room.isalpha()}
    online = set(filter(is_online, rooms - letters if len(letters) > 1 else rooms))
    if online:
        question = Message("Is {name} a room?", name=listed(map(quoted, sorted(online)), last="or"))
        if interview.ask("online", question, ROOM_OR_NOT, sure=True) == "yes":
            return found
    return {cell: tuple(room for room in own if room not in online) for cell, own in found.items()}


def as_written(cells: Iterable[str]) -> dict[str, Names]:
    """For Urnik's own files, whose lists leave nothing to guess."""
    return {cell: tuple(name for name in cell.split(";") if name) for cell in set(cells)}


def subgroups_of(groups: Iterable[str]) -> dict[str, Names]:
    """For each group like 111, its smallest parts, like 111/1 or 111/LAB/1."""
    known = set(groups)
    parts = defaultdict(list)
    for name in sorted(known):
        short = re.fullmatch(r"(.+?) ?[/.(_-] ?\w{1,2}\)?", name)
        wholes = [name[: stroke.start()] for stroke in re.finditer(r"/(?=\w)", name)]
        if short and not re.fullmatch(r"([^\W\d_]+)\d+-\1\d+", name):  # G1-G3 is no part of G1
            wholes.append(short[1])
        for whole in known.intersection(wholes):
            parts[whole].append(name)

    def smallest(group: str) -> list[str]:
        return (
            [least for part in parts[group] for least in smallest(part)]
            if group in parts
            else [group]
        )

    return {whole: tuple(dict.fromkeys(smallest(whole))) for whole in sorted(parts)}
