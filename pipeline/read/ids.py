"""Looking up the ids that rows refer to."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from pipeline.errors import Faults, Unreadable, bad_value
from pipeline.read.naming import to_settle
from pipeline.read.table import Row
from pipeline.read.values import id_key, items, loose_key, unpadded
from pipeline.spelling import did_you_mean
from stages.messages import NOTHING, NOWHERE, Message, Place, listed, quoted

MOST_HINTS = 30  # each takes a look at every id
MOST_WORDS = 20  # of a new id, in which known ones are looked for
Guesses = dict[tuple[str, tuple[str, ...]], list[int]]  # the rows, by what was typed and meant
ROLES = {
    "room": Message("room"),
    "lecturer": Message("lecturer"),
    "group": Message("group"),
    "meeting": Message("meeting"),
    "section": Message("section"),
    "course": Message("course"),
}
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
        self.role, self.noun, self.open_ended = role, ROLES[role], open_ended
        self.known: dict[str, str] = {}
        self.alike: dict[str, list[str]] = defaultdict(list)
        self.by_number: dict[str, str] = {}  # by the id without the zeros in front of it
        self.row: dict[str, int] = {}
        self.foreseen: dict[str, str] = {}  # by loose key, the ids that some cell gives alone
        self.joined: Counter[str] = Counter()  # in how many different joined ids each part stands
        self.hints: dict[str, Message] = {}
        self.at = NOWHERE, "", 0  # the table, column and row that are being read
        self.guesses: dict[tuple[str, Place, str], Guesses] = {}  # by kind, table and column
        self.twins: dict[tuple[str, str], Place] = {}  # ids that differ only in their zeros
        self.admit(known)

    def admit(self, ids: Iterable[str]) -> None:
        for id in ids:
            if id_key(id) not in self.known:
                self.known[id_key(id)] = id
                self.alike[loose_key(id)].append(id)
                self.by_number.setdefault(unpadded(id), id)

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
            first = self.row[id_key(id)]
            row.fault(
                "id", Message("{value} is already the id in row {row}", value=quoted(id), row=first)
            )
        elif id:
            self.admit([id])
            self.row[id_key(id)] = row.number
        return id

    def at_cell(self, row: Row, column: str) -> "Ids":
        """Say where the next ids stand, for the doubts about them."""
        self.at = row.sheet.place, column, row.number
        return self

    def listed_in(self, row: Row, column: str, required: bool = False) -> tuple[str, ...]:
        return row.read(column, self.at_cell(row, column).many, (), required)

    def named_in(self, row: Row, column: str, required: bool = False) -> str:
        return row.read(column, self.at_cell(row, column).one, "", required)

    def maybe_in(self, row: Row, column: str) -> str:
        """Such a cell may also say that there is none yet."""
        return row.read(column, self.at_cell(row, column).one_or_none, "")

    def _guess(self, kind: str, typed: str, *meant: str) -> None:
        table, column, row = self.at
        in_column = self.guesses.setdefault((kind, table, column), {})
        in_column.setdefault((typed, meant), []).append(row)

    def find(self, text: str) -> str | None:
        """The known id that `one` would give. It raises no doubt, and creates no id."""
        alike = self.alike.get(loose_key(text), ())
        return self.known.get(id_key(text)) or (alike[0] if len(alike) == 1 else None)

    def one(self, text: str) -> str:
        if (id := self.known.get(text) or self.known.get(id_key(text))) is not None:
            return id
        alike = self.alike.get(loose_key(text), ())
        if len(alike) > 1:
            either = listed(map(quoted, alike), last="or")
            raise bad_value(
                "{value} could be the {role} {either}", text, role=self.noun, either=either
            )
        if alike:
            self._guess("spelling", text, *alike)
            return alike[0]
        if self.open_ended:
            return self._create(text)
        raise Unreadable(
            Message(
                "unknown {role} {id}{hint}", role=self.noun, id=quoted(text), hint=self._hint(text)
            )
        )

    def _create(self, id: str) -> str:
        if twin := self.by_number.get(unpadded(id)):
            table, column, row = self.at
            self.twins[id, twin] = table.at(row, column=column)
        if self._holds_two_ids(id):
            self._guess("joined_ids", id, id)
        self.admit([id])
        return id

    def _hint(self, text: str) -> Message:
        if twin := self.by_number.get(unpadded(text)):
            key = "; did you mean {id}? A spreadsheet drops the zeros in front of a number"
            return Message(key, id=quoted(twin))
        if text not in self.hints and len(self.hints) < MOST_HINTS:
            self.hints[text] = did_you_mean(text, self.known.values())
        return self.hints.get(text, NOTHING)

    def _holds_two_ids(self, text: str) -> bool:
        """As `A dan B` does, in a language whose word for "and" is not in our list."""
        words = list(re.finditer(r"\w+", text))[:MOST_WORDS]
        found, first = 0, 0
        while self.foreseen and first < len(words):
            ends = []
            for last in range(first, len(words)):
                stretch = text[words[first].start() : words[last].end()]
                if stretch != text and self._is_known(stretch):
                    ends.append(last)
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
        starts = [0, *(cut.end() for cut in cuts)]
        ends = [*(cut.start() for cut in cuts), len(item)]
        parts, first = [], 0
        while first < len(starts):
            reach = range(min(first + 4, len(ends) - 1), first, -1)
            known = (at for at in reach if self._is_known(item[starts[first] : ends[at]]))
            last = next(known, first)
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
                raise bad_value(
                    "{value} could be one {role} or several; use ; or add a {table} table",
                    item,
                    role=self.noun,
                    table=self.role + "s",
                )
            return parts if known else [item]
        if not known:
            return [item]
        if not set(map(_shape, parts)) <= set(map(_shape, known)):
            if self.open_ended:
                self._guess("joined_ids", item, item)
            return [item]  # MA/1 beside MA is more likely a part of it
        if parts != items(item, ","):
            self._guess("joined_ids", item, *parts)
        return parts

    def many(self, text: str) -> tuple[str, ...]:
        if text in self.known and not self.open_ended:
            return (self.known[text],)
        found, causes = list[str](), list[Message]()
        for item in [text] if id_key(text) in self.known and not self.open_ended else items(text):
            try:
                parts = self._parts(item)
            except Unreadable as error:
                causes += error.causes if self.open_ended else ()
                parts = [] if self.open_ended else [item]
            for part in parts:
                try:
                    found.append(self.one_or_none(part))
                except Unreadable as error:
                    causes += error.causes
        if causes:
            raise Unreadable(*causes)
        return tuple(dict.fromkeys(filter(None, found)))

    def _reading(self, typed: str, meant: tuple[str, ...]) -> Message:
        if meant == (typed,):
            return Message("{typed} as one {role}", typed=quoted(typed), role=self.noun)
        ids = listed(meant) or Message("nobody")
        return Message("{typed} as {meant}", typed=quoted(typed), meant=ids)

    def report_guesses(self, faults: Faults) -> None:
        listing = Message(
            "list it in the {table} table if it is one {role}",
            table=self.role + "s",
            role=self.noun,
        )
        for (kind, table, column), guesses in self.guesses.items():
            readings = listed((self._reading(*guess) for guess in guesses), 20)
            doubt = Message("reading the {role} {readings}", role=self.noun, readings=readings)
            rows = sorted({row for rows in guesses.values() for row in rows})
            ids = dict.fromkeys(id for typed, meant in guesses for id in (typed, *meant))
            place = table.at(*rows, column=column)
            faults.doubt(kind, place, to_settle(kind, doubt, Message("retype it"), listing), *ids)
        for twins, place in self.twins.items():
            doubt = Message(
                "{ids} are read as two {table}, though a spreadsheet may just have dropped zeros",
                ids=listed(map(quoted, twins)),
                table=self.role + "s",
            )
            ways = (
                Message("retype one"),
                Message("list both in the {table} table", table=self.role + "s"),
            )
            faults.doubt("spelling", place, to_settle("spelling", doubt, *ways), *twins)
