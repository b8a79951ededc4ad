"""Whether a reading looks like a published timetable: hardly any clashes, no class of many hours,
and none at night.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from pipeline.read.listing.account import Account
from pipeline.read.listing.classes import Class
from pipeline.read.listing.names import ROOM_OR_NOT
from pipeline.read.listing.questions import Interview
from stages.messages import Message, listed, quoted

LONGEST_CLASS = 5 * 60
DAWN, NIGHT = 6 * 60, 23 * 60
LACKING_A_ROLE = 0.15
NEIGHBOURS = 30  # of a class, that are looked at for a clash
ROLES = {
    "rooms": Message("a room"),
    "lecturers": Message("a lecturer"),
    "groups": Message("a group"),
}


def _overlap(one: Class, other: Class) -> bool:
    if one.dates and other.dates and one.dates.isdisjoint(other.dates):
        return False
    return not one.weeks.mask or not other.weeks.mask or bool(one.weeks.mask & other.weeks.mask)


def clashing(classes: list[Class], holds: Callable[[Class], Iterable[str]]) -> dict[str, set[int]]:
    """For each room or person, the classes in which it is needed twice."""
    agendas = defaultdict(list)
    for at, each in enumerate(classes):
        for name in holds(each):
            agendas[name, each.day].append((each.hours, at))
    found: dict[str, set[int]] = defaultdict(set)
    for (name, _), agenda in agendas.items():
        agenda.sort()
        for index, (hours, at) in enumerate(agenda):
            for later, other in agenda[index + 1 : index + NEIGHBOURS]:
                if later[0] >= hours[1]:
                    break
                if _overlap(classes[at], classes[other]):
                    found[name].update((at, other))
    return found


def clashes_of(classes: list[Class], role: str) -> set[int]:
    return set().union(*clashing(classes, lambda each: getattr(each, role)).values())


def is_long(each: Class) -> bool:
    return each.hours[1] - each.hours[0] > LONGEST_CLASS


def is_at_night(each: Class) -> bool:
    return not DAWN <= each.hours[0] < NIGHT


def is_bare(each: Class) -> bool:
    return not each.lecturers and not each.rooms


def misfit(classes: list[Class]) -> float:
    """0 for a timetable without fault, and about 1 if every class has one."""
    odd = {at for at, each in enumerate(classes) if is_long(each) or is_at_night(each)}
    return len(odd.union(*(clashes_of(classes, role) for role in ROLES))) / len(classes)


def lacking(classes: list[Class]) -> float:
    """Classes without people or rooms never clash, so each that lacks them counts a little."""
    count = sum(not getattr(each, role) for each in classes for role in ROLES)
    return LACKING_A_ROLE * count / len(classes)


def without_holidays(classes: list[Class], interview: Interview, account: Account) -> list[Class]:
    """A grid's cell that fills the day, and has nobody and no room where others have them."""
    bare = list(filter(is_bare, classes))
    holidays = set(filter(is_long, bare))
    others = len(classes) - len(holidays)
    if not holidays or 3 * (len(bare) - len(holidays)) >= others:
        return classes
    first = next(each for each in classes if each in holidays)
    question = Message(
        "{course} fills most of a day, and has no lecturer and no room. Is the like a class?",
        course=quoted(first.course),
    )
    options = {"no": Message("no class"), "yes": Message("a class")}
    if interview.ask("whole-days", question, options) == "yes":
        return classes
    for each in (each for each in classes if each in holidays):
        cause = Message("{course} is taken for a day without classes", course=quoted(each.course))
        account.leave_out(cause, *each.sources)
    return [each for each in classes if each not in holidays]


def without_false_rooms(classes: list[Class], interview: Interview) -> list[Class]:
    """A "room" that holds many classes at once is a word like Online, in a language that is not
    known.
    """
    clashes = clashing(classes, lambda each: each.rooms)
    uses = Counter(room for each in classes for room in each.rooms)
    crowded = {
        room
        for room, own in clashes.items()
        if len(own) > max(3, 0.6 * uses[room]) and not re.search(r"\d", room)
    }
    if not crowded or 2 * len(crowded) > max(2, len(uses)):
        return classes
    places = listed(map(quoted, sorted(crowded)))
    question = Message("Many classes are in {places} at once. Is that a room?", places=places)
    if interview.ask("crowded", question, ROOM_OR_NOT) == "yes":
        return classes
    return [
        each._replace(rooms=tuple(r for r in each.rooms if r not in crowded)) for each in classes
    ]
