"""One lecturer's reply, whatever it came in."""

from dataclasses import dataclass, field

from pipeline.app.painting import Wishes
from pipeline.app.replies.asks import Ask
from pipeline.app.replies.dates import Written, is_earlier
from stages.messages import Message, Place


@dataclass
class Reply:
    source: Place | Message  # where it was found
    names: list[str] = field(default_factory=list)  # as they were typed; a form may have several
    wishes: Wishes = Wishes()
    speaks_of: Wishes = Wishes()  # for each kind of wish, the slots that it has an answer for
    asks: dict[str, list[Ask]] = field(default_factory=dict)  # by each topic that it speaks of
    notes: list[str] = field(default_factory=list)
    written: Written = ()
    faults: list[Message] = field(default_factory=list)  # with any, it is not taken

    @property
    def note(self) -> str:
        return "; ".join(self.notes)

    @property
    def content(self) -> tuple[object, ...]:
        asks = ((topic, *own) for topic, own in self.asks.items())
        return self.wishes, self.speaks_of, self.note, bool(self.faults), *asks

    def over(self, old: Wishes) -> Wishes:
        """What it does not speak of stays as it is."""
        cannot = self.wishes.cannot | old.cannot & ~self.speaks_of.cannot
        rather_not = self.wishes.rather_not | old.rather_not & ~self.speaks_of.rather_not
        return Wishes(cannot, rather_not & ~cannot)

    def is_before(self, other: "Reply") -> bool:
        """For sure. A form writes its dates in one way, and adds its rows at the end."""
        mine, theirs = self.source, other.source
        if isinstance(mine, Place) and isinstance(theirs, Place) and mine.file == theirs.file:
            if self.written == other.written:
                return mine.rows < theirs.rows
            if len(self.written) == len(other.written):
                return all(a < b for a, b in zip(self.written, other.written, strict=True))
        return is_earlier(self.written, other.written)
