"""Whether a reading looks like a published timetable: hardly any clashes, no class of many hours,
and none at night.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from pipeline.read.listing.account import UNLIKE, Account
from pipeline.read.listing.classes import Class
from pipeline.read.listing.cutting.marks import is_whole_class, marks_in
from pipeline.read.listing.example.addresses import address_of
from pipeline.read.listing.lighting import filled_cells
from pipeline.read.listing.names import ROOM_OR_NOT
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.sheets import Cells, Sheet
from pipeline.read.listing.shown import Lighting
from pipeline.read.listing.table import Table
from pipeline.shell import shell_word
from stages.messages import HowTo, Message, listed, quoted
from stages.week import clock

LONGEST_CLASS = 5 * 60
DAWN, NIGHT = 6 * 60, 23 * 60
UNLIKE_A_TIMETABLE = 0.3  # the share of its classes that clash, or have odd hours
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


def _is_long(each: Class) -> bool:
    return each.hours[1] - each.hours[0] > LONGEST_CLASS


def _is_at_night(each: Class) -> bool:
    return not DAWN <= each.hours[0] < NIGHT


def _is_uncut(course: str) -> bool:
    """Whether a person, a room or a time has been left in a course's name."""
    marks = (mark for mark in marks_in(course) if mark.start > 0)
    return any(mark.meaning in ("lecturers", "room", "time") for mark in marks)


def misfit(classes: list[Class]) -> float:
    """0 for a timetable without fault, and about 1 if every class has one."""
    odd = {at for at, each in enumerate(classes) if _is_long(each) or _is_at_night(each)}
    return len(odd.union(*(clashes_of(classes, role) for role in ROLES))) / len(classes)


def lacking(classes: list[Class]) -> float:
    """Classes without people or rooms never clash, so each that lacks them counts a little."""
    count = sum(not getattr(each, role) for each in classes for role in ROLES)
    return LACKING_A_ROLE * count / len(classes)


def tell_what_is_left(
    sheets: list[Sheet], table: Table, lighting: Lighting, account: Account
) -> None:
    """The cells of a grid that are not read. A list has its unread columns told instead."""
    if not table.is_grid:
        return
    read_sheets = {source.sheet for source in table.sources}
    told = {source for own in account.left_out.values() for source in own}
    left = {source for source in lighting.left if source.sheet in read_sheets} - told
    texts = dict(filled_cells([sheet for sheet in sheets if sheet.name in read_sheets]))
    held = {texts.get(source) for source in lighting.classes}
    first_row: dict[str, int] = {}
    for source in lighting.classes:
        first_row[source.sheet] = min(source.row, first_row.get(source.sheet, source.row))
    below = sorted(each for each in left if each.row >= first_row.get(each.sheet, 0))
    if alike := [each for each in below if texts[each] in held or is_whole_class(texts[each])]:
        doubt = Message(
            "not read, though it may be a class, like {text}", text=quoted(texts[alike[0]])
        )
        account.doubt("lost", doubt, alike)
    if others := sorted(left.difference(alike)):
        place = Cells(sources=tuple(others))
        account.notes.append(Message("Taken for titles or notes: {cells}.", cells=place))


def tell_bare_ones(classes: list[Class], account: Account) -> None:
    """Where most classes have a lecturer or a room, a cell with neither may be a holiday."""
    bare = [each for each in classes if not each.lecturers and not each.rooms]
    for each in bare if 3 * len(bare) < len(classes) else ():
        flag = shell_word(address_of(each.sources[0]))
        how = HowTo(Message("add --strike {cell}", cell=flag), Message("strike it out"))
        key = "{course} has no lecturer and no room. If it is no class, {how}"
        account.doubt("note_row", Message(key, course=quoted(each.course), how=how), each.sources)


def tell_oddities(classes: list[Class], account: Account) -> None:
    for each in filter(_is_long, classes):
        hours = round((each.hours[1] - each.hours[0]) / 60)
        doubt = Message("{one} lasts {n} hours; is its time right?", one=each.message, n=hours)
        account.doubt("time", doubt, each.sources)
    for each in filter(_is_at_night, classes):
        course, time = quoted(each.course), clock(each.hours[0])
        doubt = Message("{course} starts at {time}; is its time right?", course=course, time=time)
        account.doubt("time", doubt, each.sources)
    for each in classes:
        if _is_uncut(each.course) and not (each.lecturers and each.rooms):
            key = "the course {course} seems to hold a person, a room or a time, which is not read"
            account.doubt("column", Message(key, course=quoted(each.course)), each.sources)
    for role, holder in ROLES.items():
        count = len(clashes_of(classes, role))
        if count > max(5, UNLIKE_A_TIMETABLE * len(classes)):
            doubt = Message(UNLIKE, n=count, all=len(classes), holder=holder, role=role)
            account.doubt("column", doubt)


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
