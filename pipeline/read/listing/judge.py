"""Whether a reading looks like a published timetable: hardly any clashes, no class of many hours,
and none at night.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

from pipeline.read.listing.account import Account
from pipeline.read.listing.classes import Class
from pipeline.read.listing.names import subgroups_of
from pipeline.read.listing.questions import Interview
from stages.messages import counted, listed, quoted
from stages.week import clock

LONGEST_CLASS = 5 * 60
DAWN, NIGHT = 6 * 60, 23 * 60
UNLIKE_A_TIMETABLE = 0.3  # the share of its classes that clash, or have odd hours
NEIGHBOURS = 30  # of a class, that are looked at for a clash
ROLES = {"rooms": "a room", "lecturers": "a lecturer", "groups": "a group"}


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


def _clashes(classes: list[Class], role: str) -> set[int]:
    return set().union(*clashing(classes, lambda each: getattr(each, role)).values())


def _is_long(each: Class) -> bool:
    return each.hours[1] - each.hours[0] > LONGEST_CLASS


def _is_at_night(each: Class) -> bool:
    return not DAWN <= each.hours[0] < NIGHT


def misfit(classes: list[Class]) -> float:
    """0 for a timetable without fault, and about 1 if every class has one."""
    odd = {at for at, each in enumerate(classes) if _is_long(each) or _is_at_night(each)}
    return len(odd.union(*(_clashes(classes, role) for role in ROLES))) / len(classes)


def tell_oddities(classes: list[Class], account: Account) -> None:
    long = [each for each in classes if _is_long(each)]
    for each in long[:5]:
        hours = round((each.hours[1] - each.hours[0]) / 60)
        account.doubt("time", f"{each} lasts {hours} hours; is its time right?", each.sources)
    at_night = [each for each in classes if _is_at_night(each)]
    for each in at_night[:5]:
        text = f"{quoted(each.course)} starts at {clock(each.hours[0])}; is its time right?"
        account.doubt("time", text, each.sources)
    if more := [source for each in long[5:] + at_night[5:] for source in each.sources]:
        account.doubt("time", "likewise last over five hours, or start at night", more)
    for role, holder in ROLES.items():
        count = len(_clashes(classes, role))
        if count > max(5, UNLIKE_A_TIMETABLE * len(classes)):
            text = (
                f"this does not look like a timetable: {count:,} of {len(classes):,} classes need"
                f" {holder} that another has at the time. See which field was taken for the {role}"
            )
            account.doubt("column", text)


def without_false_rooms(classes: list[Class], interview: Interview) -> list[Class]:
    """A "room" that holds many classes at once is a word like Online, in a language that is not
    known.
    """
    clashes = clashing(classes, lambda each: each.rooms)
    uses: dict[str, int] = defaultdict(int)
    for room in (room for each in classes for room in each.rooms):
        uses[room] += 1
    crowded = {
        room
        for room, own in clashes.items()
        if len(own) > max(3, 0.6 * uses[room]) and not re.search(r"\d", room)
    }
    if not crowded or 2 * len(crowded) > max(2, len(uses)):
        return classes
    text = f"Many classes are in {listed(map(quoted, sorted(crowded)))} at once. Is that a room?"
    if interview.ask("crowded", text, {"no": "no room", "yes": "a room"}) == "yes":
        return classes
    return [
        each._replace(rooms=tuple(r for r in each.rooms if r not in crowded)) for each in classes
    ]


def with_true_groups(
    classes: list[Class], are_sections: bool, interview: Interview, account: Account
) -> list[Class]:
    """Section 1 of one course need not hold the same students as section 1 of another."""
    courses = defaultdict(set)
    for each in classes:
        for group in each.groups:
            courses[group].add(each.course)
    shared = [group for group, own in courses.items() if len(own) > 1]
    are_short = all(re.fullmatch(r"\w{0,3}\W?\d{1,3}\w?|\D{1,10}", group) for group in shared)
    clash = len(_clashes(classes, "groups")) > max(3, 0.2 * len(classes))
    if shared and (clash or are_sections) and are_short:
        options = {"same": "the same students in every course", "own": "each course's own section"}
        options = dict(reversed(options.items())) if clash else options
        if interview.ask("sections", f"Who is the group {quoted(shared[0])}?", options) == "own":
            return [
                each._replace(
                    groups=tuple(
                        f"{each.course} {group}".replace(",", "").replace(";", "")
                        for group in each.groups
                    )
                )
                for each in classes
            ]
    parts = subgroups_of(courses)
    if parts:
        whole, own = next(iter(parts.items()))
        account.notes.append(
            f"{counted(len(parts), 'group')} came in parts: a class for {whole} is for "
            f"{listed(own)}."
        )
    return (
        [
            each._replace(
                groups=tuple(dict.fromkeys(p for g in each.groups for p in parts.get(g, (g,))))
            )
            for each in classes
        ]
        if parts
        else classes
    )
