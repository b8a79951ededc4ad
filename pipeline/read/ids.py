"""Looking up the ids that rows refer to."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from pipeline.errors import Faults, Unreadable
from pipeline.read.naming import to_accept
from pipeline.read.table import Row
from pipeline.read.values import id_key, items, loose_key
from pipeline.spelling import did_you_mean
from stages.messages import listed, quoted, rows_named

MOST_HINTS = 30  # each takes a look at every id
MOST_WORDS = 20  # of a new id, in which known ones are looked for
_AND = r"\s(?:and|or|with|und|et|in|i|y|e|og|och|ja|és|ve|и)\s"
_JOINER = re.compile(rf"\s*(?:[/&+|\\,、，；]|{_AND}|\s[-–]\s)\s*", re.I)
_PLACEHOLDER = re.compile(
    r"[(\[<]?(t\.?b\.?[adc]\.?|tobe(announced|assigned|arranged|confirmed|decided|determined|hired)|n/a|n\.a\.|n\.?n\.?"
    r"|none|nobody|staff|vacant|vacancy|unknown|unassigned|notassigned|pending)\??[)\]>]?|[?\-–—_/.]+"
)


def is_placeholder(text: str) -> bool:
    return bool(_PLACEHOLDER.fullmatch(loose_key(text)))


def _shape(id: str) -> tuple[bool, bool]:
    """Whether the id has a word, and whether it has a number.

    A lone letter is a word only beside a number.
    """
    has_number = any(map(str.isdigit, id))
    letters = sum(map(str.isalpha, id))
    return letters >= (1 if has_number else 2), has_number


class Ids:
    def __init__(self, role: str, known: Iterable[str] = (), open_ended: bool = False) -> None:
        """Without a table to define them, ids are `open_ended`: naming one creates it."""
        self.role, self.open_ended = role, open_ended
        self.known: dict[str, str] = {}
        self.alike: dict[str, list[str]] = defaultdict(list)
        self.row: dict[str, int] = {}
        self.foreseen: dict[str, str] = {}  # by loose key, the ids that some cell gives alone
        self.joined: Counter[str] = Counter()  # in how many different joined ids each part stands
        self.hints: dict[str, str] = {}
        self.at = ("", 0)
        self.guesses: dict[tuple[str, str], dict[tuple[str, tuple[str, ...]], list[int]]] = {}
        self.admit(known)

    def admit(self, ids: Iterable[str]) -> None:
        for id in ids:
            if id_key(id) not in self.known:
                self.known[id_key(id)] = id
                self.alike[loose_key(id)].append(id)

    def foresee(self, cells: Iterable[str]) -> None:
        """See all that will be named, so that the order of the rows does not decide what an id
        means.
        """
        for item in dict.fromkeys(item for cell in dict.fromkeys(cells) for item in items(cell)):
            if len(parts := _JOINER.split(item)) == 1:
                self.foreseen.setdefault(loose_key(item), item)
            elif "/" not in item and "," not in item:
                self.joined.update(set(map(loose_key, parts)))

    def define(self, row: Row) -> str:
        id = row.text("id", required=True)
        if id_key(id) in self.known:
            row.fault("id", f"{quoted(id)} is already the id in row {self.row[id_key(id)]}")
        elif id:
            self.admit([id])
            self.row[id_key(id)] = row.number
        return id

    def in_row(self, row: Row) -> "Ids":
        """Say where the next ids stand, for the doubts about them."""
        self.at = (row.sheet.place, row.number)
        return self

    def _guess(self, rule: str, typed: str, *meant: str) -> None:
        self.guesses.setdefault((rule, self.at[0]), {}).setdefault((typed, meant), []).append(
            self.at[1]
        )

    def one(self, text: str) -> str:
        if (id := self.known.get(text) or self.known.get(id_key(text))) is not None:
            return id
        alike = self.alike.get(loose_key(text), ())
        if len(alike) > 1:
            raise Unreadable(
                f"{quoted(text)} could be the {self.role} {listed(map(quoted, alike), last='or')}"
            )
        if alike:
            self._guess("spelling", text, *alike)
            return alike[0]
        if self.open_ended:
            if self._holds_two_ids(text):
                self._guess("joined_ids", text, text)
            self.admit([text])
            return text
        if text not in self.hints:
            self.hints[text] = (
                str(did_you_mean(text, self.known.values())) if len(self.hints) < MOST_HINTS else ""
            )
        raise Unreadable(f"unknown {self.role} {quoted(text)}{self.hints[text]}")

    def _holds_two_ids(self, text: str) -> bool:
        """As `A dan B` does, in a language whose word for "and" is not in our list."""
        words = list(re.finditer(r"\w+", text))[:MOST_WORDS]
        found, first = 0, 0
        while self.foreseen and first < len(words):
            stretches = {
                last: text[words[first].start() : words[last].end()]
                for last in range(first, len(words))
            }
            ends = [
                last
                for last, stretch in stretches.items()
                if stretch != text and self._is_known(stretch)
            ]
            found += bool(ends)
            first = max(ends, default=first) + 1
        return found > 1

    def one_or_none(self, text: str) -> str:
        if id_key(text) not in self.known and self._is_nobody(text):
            self._guess("placeholder", text)
            return ""
        return self.one(text)

    def _is_nobody(self, text: str) -> bool:
        return loose_key(text) not in self.alike and is_placeholder(text)

    def _is_known(self, text: str) -> bool:
        return loose_key(text) in self.alike or (
            loose_key(text) in self.foreseen and not self._is_nobody(text)
        )

    def _longest_known(self, item: str, joiner: re.Pattern[str]) -> list[str]:
        """The item cut at its joiners, except at those inside a known id."""
        cuts = list(joiner.finditer(item))[:100]
        starts, ends = (
            [0, *(cut.end() for cut in cuts)],
            [*(cut.start() for cut in cuts), len(item)],
        )
        parts, first = [], 0
        while first < len(starts):
            reach = range(min(first + 4, len(ends) - 1), first, -1)
            last = next(
                (at for at in reach if self._is_known(item[starts[first] : ends[at]])), first
            )
            parts.append(item[starts[first] : ends[last]])
            first = last + 1
        return list(filter(None, parts))

    def _cut(self, item: str) -> list[str]:
        words = item.split()
        if " " in item and all(
            loose_key(w) in self.alike or self.foreseen.get(loose_key(w)) == w for w in words
        ):
            return words
        return self._longest_known(item, _JOINER)

    def _stands_alone(self, part: str) -> bool:
        return self._is_known(part) or self._is_nobody(part) or self.joined[loose_key(part)] > 1

    def _parts(self, item: str) -> list[str]:
        """The ids that one item of a list stands for."""
        if loose_key(item) in self.alike or self._is_nobody(item):
            return [item]
        parts = self._cut(item)
        known = [part for part in parts if self._stands_alone(part)]
        may_be_surname_first = self.open_ended and "," in item and len(known) < len(parts)
        if len(parts) < 2 or may_be_surname_first:
            if "," in item.strip(","):
                raise Unreadable(
                    f"{quoted(item)} could be one {self.role} or several; use ;"
                    f" or add a {self.role}s table"
                )
            return parts if known else [item]
        if not known:
            return [item]
        if self.open_ended and not set(map(_shape, parts)) <= set(map(_shape, known)):
            self._guess("joined_ids", item, item)  # MA/1 beside MA is more likely a part of it
            return [item]
        if parts != items(item, ","):
            self._guess("joined_ids", item, *parts)
        return parts

    def many(self, text: str) -> tuple[str, ...]:
        if text in self.known and not self.open_ended:
            return (self.known[text],)
        found, causes = list[str](), list[str]()
        for item in [text] if id_key(text) in self.known and not self.open_ended else items(text):
            try:
                parts = self._parts(item)
            except Unreadable as error:
                causes += error.args if self.open_ended else []
                parts = [] if self.open_ended else [item]
            for part in parts:
                try:
                    found.append(self.one_or_none(part))
                except Unreadable as error:
                    causes += error.args
        if causes:
            raise Unreadable(*causes)
        return tuple(dict.fromkeys(filter(None, found)))

    def report_guesses(self, faults: Faults) -> None:
        for (rule, place), guesses in self.guesses.items():
            readings = (
                f"{quoted(typed)} as "
                + (f"one {self.role}" if meant == (typed,) else str(listed(meant)) or "nobody")
                for typed, meant in guesses
            )
            advice = (
                f"retype it, list it in the {self.role}s table if it is one {self.role},"
                f" or {to_accept(rule)}"
            )
            where = f"{place}, {rows_named(row for rows in guesses.values() for row in rows)}"
            ids = dict.fromkeys(id for typed, meant in guesses for id in (typed, *meant))
            faults.doubt(
                rule,
                where,
                f"reading the {self.role} {listed(readings, 20)}. To settle it, {advice}",
                *ids,
            )
