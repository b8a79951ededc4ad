"""What was read from a file and what was not, for the user to see."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from pathlib import Path

from pipeline.read.listing.sheets import Cells, Source
from stages.messages import Doubt, HowTo, Message, counted, listed

# The keys of messages that only put into words what a reading has as questions and `left_out`.
GUESSED = "{question} Taken: {answer}. {advice}"
LEFT_OUT = "left out, since {cause}"
PASSED_OVER = "{count} gave no class: {cause}."
NAME_NONE = Message("they name none")  # the one cause by which nothing that was typed is lost
STRUCK = Message("you have struck it out, or one with the same text")
UNLIKE = (
    "this does not look like a timetable: {n:,} of {all:,} classes need {holder} that another has"
    " at the time. See which field was taken for the {role}"
)
UNREAD = "{names} is not read. {how}", "{names} are not read. {how}"

# The most harmful first. An entry is a doubt's rule or, which counts before it, its message's key.
HARM = (
    UNLIKE,
    *("lost", LEFT_OUT),  # classes are lost
    *("time", "table"),  # they are at wrong times, or the whole file is misread
    *("answer", "column", "joined_ids", "note_row", "placeholder", "spelling"),  # who and where
    *UNREAD,
    *("encoding", "rule"),  # looks, and answers that were not needed
)
UNRANKED = HARM.index("column")
MOST_NAMED = 12  # of the further cases of a doubt, where its place says where they are


def _harm(doubt: Doubt) -> int:
    entries = (doubt.message.key, doubt.rule)
    return next((HARM.index(entry) for entry in entries if entry in HARM), UNRANKED)


def is_harmful(doubt: Doubt) -> bool:
    """Whether classes may be lost or at wrong times. A question or a user's own strike is not."""
    message = doubt.message
    is_a_choice = message.key == GUESSED or message.values.get("cause") == STRUCK
    return _harm(doubt) < HARM.index("answer") and not is_a_choice


def sources_of(message: Message) -> tuple[Source, ...]:
    return message.place.sources if isinstance(message.place, Cells) else ()


def _as_one(cases: list[Message], are_placed: bool) -> Message:
    """The first in full, the count, and what the others are about."""
    first = Message(cases[0].key, **cases[0].values)
    if len(cases) == 1:
        return first
    for name, value in first.values.items():
        others = dict.fromkeys(case.values.get(name) for case in cases)
        del others[value]
        if others and not isinstance(value, int | float | HowTo):
            return Message(
                "{first} ({n:,} such cases; also {others})",
                first=first,
                n=len(cases),
                others=listed(others, MOST_NAMED if are_placed else len(others)),
            )
    return Message("{first} ({n:,} such cases)", first=first, n=len(cases))


def _kind(doubt: Doubt) -> Hashable:
    """Each question is a kind of its own, and so is each cause for leaving something out."""
    key = doubt.message.key
    return doubt.message if key in (GUESSED, LEFT_OUT) else (doubt.rule, key)


class Account:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.notes: list[Message] = []
        self.doubts: list[Doubt] = []
        self.left_out: dict[Message, list[Source]] = defaultdict(list)  # by cause

    def doubt(self, rule: str, message: Message, sources: Iterable[Source] = (), *ids: str) -> None:
        place = Cells(str(self.path), sources=tuple(sources))
        self.doubts.append(Doubt(rule, ids, message.at(place)))

    def leave_out(self, cause: Message, *sources: Source) -> None:
        self.left_out[cause] += sources

    def causes(self) -> dict[Message, tuple[Source, ...]]:
        """`left_out`, with each kind of cause once."""
        kinds = defaultdict(list)
        for cause in self.left_out:
            kinds[cause.key].append(cause)
        return {
            _as_one(own, True): tuple(source for cause in own for source in self.left_out[cause])
            for own in kinds.values()
        }

    def by_harm(self) -> list[Doubt]:
        """The doubts, each kind once with all its places. So callers may report every case."""
        kinds = defaultdict(list)
        for doubt in dict.fromkeys(self.doubts):
            kinds[_kind(doubt)].append(doubt)
        found = []
        for own in sorted(kinds.values(), key=lambda own: _harm(own[0])):
            cases = [doubt.message for doubt in own]
            sources = tuple(dict.fromkeys(source for case in cases for source in sources_of(case)))
            message = _as_one(cases, all(map(sources_of, cases)))
            place = Cells(str(self.path), sources=sources) if sources else cases[0].place
            ids = tuple(dict.fromkeys(id for doubt in own for id in doubt.ids))
            found.append(Doubt(own[0].rule, ids, message.at(place)))
        return found

    def tell_left_out(self, unit: str) -> None:
        """`unit` is `row` or `cell`."""
        for cause, sources in self.causes().items():
            if cause == NAME_NONE:
                count = counted(len(set(sources)), unit)
                self.notes.append(Message(PASSED_OVER, count=count, cause=cause))
            else:
                self.doubt("note_row", Message(LEFT_OUT, cause=cause), sources)
