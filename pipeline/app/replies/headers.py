"""What the header of a form's column asks, and about which times."""

import re
from typing import Literal, NamedTuple

from pipeline.app.replies.questions import HOURS, Interpreter
from pipeline.app.replies.wording import (
    FILLERS,
    PART_OF_DAY,
    WORD,
    Meaning,
    is_known,
    meaning_of,
    words_of,
)
from pipeline.read.times import Times
from pipeline.read.values import id_key

_NAME_WORDS = {
    *("name", "names", "surname", "first", "last", "full", "family", "who", "id", "code"),
    *("lecturer", "teacher", "instructor", "staff"),
    *("ime", "priimek", "izvajalec", "predavatelj", "kdo"),
    *("vorname", "nachname", "lehrperson", "dozent", "wer"),
    *("nom", "prenom", "enseignant", "qui"),
    *("nombre", "apellido", "apellidos", "docente", "profesor", "quien"),
}
# A question's number, and help on how to answer it.
_ASIDES = re.compile(
    r"^\d+[.)] |\((?:e\.? ?g\b|for example|npr\b|z\.? ?b\b|par ex|p\.? ?ej|yes ?/ ?no\))[^)]*\)?",
    re.I,
)
_A_TIME = re.compile(rf"{HOURS.pattern}|\b\d\d?:\d\d\b", re.I)


class Header(NamedTuple):
    asks: str  # its words without the times, which the columns of one question share
    meaning: Meaning | Literal[""] | None
    days: int | None  # all their slots, if it names any
    hours: int | None  # their slots on every day

    @property
    def names_times(self) -> bool:
        return self.days is not None or self.hours is not None


def asks_for_a_name(header: str) -> bool:
    """Not so "Name of the course", or "Who could stand in?"."""
    words = set(words_of(header))
    return bool(words & _NAME_WORDS) and words <= _NAME_WORDS | FILLERS


def _days_in(text: str, times: Times) -> str:
    """From the first day that the text names to the last."""
    own = "|".join(map(re.escape, sorted(times.calendar.days, key=len, reverse=True)))
    words = re.finditer(rf"(?<!\w)(?:{own})(?!\w)|{WORD.pattern}", text, re.I)
    days = [word for word in words if times.is_a_day(word[0])]
    if text.strip(" .[]") not in (word[0] for word in days):
        # Else "die" and "frei" would be Dienstag and Freitag, and "to" torek.
        days = [word for word in days if word[0] in times.calendar.days or not is_known(word[0])]
    in_full = [word for word in days if len(word[0]) > 3]
    days = in_full or days
    return text[days[0].start() : days[-1].end()] if days else ""


def header_of(typed: str, interpreter: Interpreter) -> Header:
    text = _ASIDES.sub("", id_key(typed))
    days = _days_in(text, interpreter.times)
    is_a_row_of_a_grid = text.endswith("]")
    is_plain = meaning_of(_A_TIME.sub("", PART_OF_DAY.sub("", text))) is not None
    if days or is_a_row_of_a_grid or is_plain:  # else it may only mention some morning
        text = interpreter.in_hours(text)
    if days:
        text = text.replace(days, "…", 1)
    hours = "; ".join(_A_TIME.findall(text))
    asks = re.sub(r"…[\s,:]*…", "…", _A_TIME.sub("…", text))
    return Header(
        asks,
        meaning_of(asks),
        interpreter.slots(days) if days else None,
        interpreter.slots(hours) if hours else None,
    )
