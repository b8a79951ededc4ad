"""What a reply asks for besides times: few days, short days, classes back to back, a room."""

import re
from typing import NamedTuple

from pipeline.record.events import digest

# Each is a label in a reply.
DAYS, HOURS, BACK_TO_BACK, ROOM = TOPICS = (
    "Days a week at most",
    "Hours a day at most",
    "Back to back",
    "Kind of room",
)
_NUMBER = {DAYS: r"[1-9]\d?", HOURS: r"[1-9]\d?(?:\.\d\d?)?"}
_KIND_AND_CLASS = re.compile(r"\[(.+?)\](?: for (?:all classes|(.+)))?")


class Ask(NamedTuple):
    topic: str
    what: str = ""  # the number, or the kind of room
    meetings: tuple[str, ...] = ()  # for a room, none means all of the lecturer's

    @property
    def key(self) -> str:
        """The same for the same wish, whichever class it names first."""
        return digest(self.topic, self.what, sorted(self.meetings))


def is_a_number_of(topic: str, text: str) -> bool:
    return bool(re.fullmatch(_NUMBER[topic], text))


def ask_in(topic: str, text: str) -> Ask | None:
    """None unless it is understood for sure. Classes stay as they were written."""
    if topic == ROOM:
        found = _KIND_AND_CLASS.fullmatch(text)
        return Ask(topic, found[1], (found[2],) if found[2] else ()) if found else None
    if topic == BACK_TO_BACK:
        both = re.split(r"(?<=\]) \+ ", text)
        return Ask(topic, "", tuple(dict.fromkeys(both))) if len(both) == 2 else None
    number = text.replace(",", ".")
    return Ask(topic, f"{float(number):g}") if is_a_number_of(topic, number) else None
