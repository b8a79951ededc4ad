"""What was read from a file and what was not, for the user to see."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from pipeline.read.listing.sheets import Cells, Source
from stages.messages import Doubt, Message, counted

# The keys of messages that only put into words what a reading has as questions and `left_out`.
GUESSED = "{question} Taken: {answer}. {advice}"
LEFT_OUT = "left out, since {cause}"
PASSED_OVER = "{count} gave no class: {cause}."
NAME_NONE = Message("they name none")  # the one cause by which nothing that was typed is lost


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

    def tell_left_out(self, unit: str) -> None:
        """`unit` is `row` or `cell`."""
        for cause, sources in self.left_out.items():
            if cause == NAME_NONE:
                count = counted(len(set(sources)), unit)
                self.notes.append(Message(PASSED_OVER, count=count, cause=cause))
            else:
                self.doubt("note_row", Message(LEFT_OUT, cause=cause), sources)
