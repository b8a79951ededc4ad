"""Ids and times as parts of a name in an LP or MPS file, and back."""

import hashlib
import re
import unicodedata
from functools import cache

from stages.problem import Problem

LONGEST_ID = 24
NO_ROOM = "no~room"
_PLAIN = re.compile(rf"[A-Za-z0-9_/]{{1,{LONGEST_ID}}}")


@cache
def spelled(id: str) -> str:
    """In the few characters that every solver takes. It depends on nothing but the id.

    A section's slash becomes a dot. Any other loss is made up for by a digest of the id.
    """
    if not id:
        return NO_ROOM
    if _PLAIN.fullmatch(id):
        return id.replace("/", ".")
    letters = unicodedata.normalize("NFKD", id)
    unaccented = "".join(each for each in letters if not unicodedata.combining(each))
    stem = "_".join(re.findall("[A-Za-z0-9]+", unaccented))
    digest = hashlib.sha256(id.encode(errors="backslashreplace")).hexdigest()[:10]
    return f"{stem[: LONGEST_ID - len(digest) - 1]}~{digest}"


class Spelling:
    """The words for a problem's days and times, and what each word in a name stands for."""

    def __init__(self, problem: Problem) -> None:
        calendar = problem.calendar
        self.days = [spelled(day) for day in calendar.days]
        self.times = [calendar.time(at).replace(":", "") for at in range(calendar.slots_per_day)]
        self.meetings = {spelled(id): id for id in problem.meeting}
        self.rooms = {spelled(id): id for id in [*problem.room, ""]}

    def when(self, slot: int) -> str:
        day, start = divmod(slot, len(self.times))
        return f"{self.days[day]},{self.times[start]}"
