"""One class may be written many times: for each group, each lecturer, each hour and each date."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from difflib import SequenceMatcher
from itertools import pairwise

from pipeline.read.listing.account import Account
from pipeline.read.listing.bells import LONGEST_BREAK
from pipeline.read.listing.classes import Class
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.table import Table
from stages.messages import Message, listed, quoted

LONGEST_HOUR = 60  # minutes of a row, in a list that has a row for each hour


def grouped(classes: Iterable[Class], key: Callable[[Class], Hashable]) -> list[list[Class]]:
    found = defaultdict(list)
    for each in classes:
        found[key(each)].append(each)
    return list(found.values())


def _sources(classes: list[Class]) -> tuple:
    return tuple(dict.fromkeys(source for each in classes for source in each.sources))


def _ties(each: Class) -> set[tuple]:
    """What it must share with another class at its time and place, for the two to be one."""
    ties: set[tuple] = {("cell", source, each.course) for source in each.sources}
    if each.rooms:
        return ties | {("course", each.course), *(("by", name) for name in each.lecturers)}
    kind = each.course, each.type
    if each.groups:
        ties.add(("for", kind, frozenset(each.groups)))
    if each.lecturers or not each.groups:
        ties.add(("by", kind, frozenset(each.lecturers)))
    return ties


def _tied(classes: list[Class]) -> list[list[Class]]:
    from networkx.utils import UnionFind  # slow to import

    clusters = UnionFind()
    for each in classes:
        clusters.union(each, *_ties(each))
    return grouped(classes, lambda each: clusters[each])


def _as_one(own: list[Class]) -> Class:
    if len(own) == 1:
        return own[0]
    return own[0]._replace(
        course=" / ".join(sorted({each.course for each in own} - {""})),
        lecturers=tuple(sorted({name for each in own for name in each.lecturers})),
        groups=tuple(sorted({name for each in own for name in each.groups})),
        size=sum({(each.course, each.groups): each.size for each in own}.values()),
        sources=_sources(own),
    )


def united(classes: list[Class], account: Account) -> list[Class]:
    """Rows at one time and place are one class, if they have something in common."""
    found = []
    double: list[list[Class]] = []
    for own in grouped(classes, lambda c: (c.day, c.hours, c.weeks.mask, c.dates, c.rooms)):
        apart = own if len(own) == 1 else [_as_one(cluster) for cluster in _tied(own)]
        if len(apart) > 1 and own[0].rooms:
            double.append(apart)
        found += apart
    for apart in double:
        doubt = Message(
            "{courses} share {rooms} and a time, but no course or lecturer; they are kept as a"
            " clash. If they are one class, give them one name",
            courses=listed(quoted(each.course) for each in apart),
            rooms=listed(apart[0].rooms),
        )
        account.doubt("note_row", doubt, _sources(apart))
    return found


def _who(each: Class) -> tuple:
    return each.type, frozenset(each.lecturers), frozenset(each.groups), each.rooms


def _is_same_course(one: Class, other: Class, is_grid: bool) -> bool:
    """A grid's cells are typed one by one, with slips."""
    if one.course == other.course or not is_grid or not one.lecturers or len(one.course) < 12:
        return one.course == other.course
    digits = [[letter for letter in each.course if letter.isdigit()] for each in (one, other)]
    is_near = SequenceMatcher(None, one.course, other.course).ratio() > 0.93
    return is_near and digits[0] == digits[1] and one.course[-3:] == other.course[-3:]


def _adjoin(one: Class, other: Class, is_grid: bool) -> bool:
    pause = other.hours[0] - one.hours[1]
    if is_grid and pause >= 0 and not set(one.sources).isdisjoint(other.sources):
        return one.course == other.course
    return 0 <= pause <= LONGEST_BREAK and _is_same_course(one, other, is_grid)


def _is_one_cell(one: Class, other: Class, table: Table) -> bool:
    return table.is_grid and not set(one.sources).isdisjoint(other.sources)


def _ask_about_adjoining(
    pairs: list[tuple[Class, Class]], classes: list[Class], table: Table, interview: Interview
) -> bool:
    options = {"one": Message("one longer class"), "two": Message("two classes")}
    lengths = {end - start for start, end in (each.hours for each in classes)}
    if table.is_grid:
        is_one = not table.merges_periods
    else:
        is_one = max(lengths) <= LONGEST_HOUR and max(lengths) - min(lengths) <= 10
    sure = not is_one or max(lengths) <= LONGEST_HOUR
    first = pairs[0][0].message
    question = Message("{one} is followed at once by the same again. What are they?", one=first)
    options = options if is_one else dict(reversed(options.items()))
    return interview.ask("adjoining", question, options, sure) == "one"


def joined(classes: list[Class], table: Table, interview: Interview) -> list[Class]:
    """Hours that follow each other become one class."""
    days = grouped(classes, lambda c: (c.day, c.weeks.mask, c.dates, c.id, _who(c)))
    for own in days:
        own.sort(key=lambda each: each.hours)
    pairs = [pair for own in days for pair in pairwise(own) if _adjoin(*pair, table.is_grid)]
    apart = [(one, other) for one, other in pairs if not _is_one_cell(one, other, table)]
    are_one = bool(apart) and _ask_about_adjoining(apart, classes, table, interview)
    position = {id(each): at for at, each in enumerate(classes)}
    found: dict[int, Class] = {}
    for first, *later in days:
        at, last = position[id(first)], first
        found[at] = first
        for each in later:
            if _adjoin(last, each, table.is_grid) and (are_one or _is_one_cell(last, each, table)):
                hours = found[at].hours[0], each.hours[1]
                found[at] = found[at]._replace(hours=hours, sources=_sources([found[at], each]))
            else:
                at = position[id(each)]
                found[at] = each
            last = each
    return [found[at] for at in sorted(found)]


def weekly(classes: list[Class]) -> list[Class]:
    """A class that is listed for several dates or stretches of weeks becomes one."""
    found = []
    for own in grouped(
        classes, lambda c: (c.course, c.day, c.hours, c.pattern, _who(c), bool(c.dates))
    ):
        mask = 0
        for each in own:
            mask |= each.weeks.mask or -1
        weeks = own[0].weeks._replace(mask=max(mask, 0), last=max(each.weeks.last for each in own))
        dates = frozenset(day for each in own for day in each.dates)
        size = max(each.size for each in own)
        found.append(own[0]._replace(size=size, weeks=weeks, dates=dates, sources=_sources(own)))
    return found
