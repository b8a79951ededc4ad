"""Doubts about a finished reading: cells that may be lost classes, and classes that look wrong."""

from pipeline.read.listing.account import UNLIKE, Account
from pipeline.read.listing.classes import Class
from pipeline.read.listing.cutting.marks import is_whole_class, marks_in
from pipeline.read.listing.example.addresses import address_of
from pipeline.read.listing.judge import ROLES, clashes_of, is_at_night, is_bare, is_long
from pipeline.read.listing.lighting import filled_cells
from pipeline.read.listing.sheets import Cells, Sheet
from pipeline.read.listing.shown import Lighting
from pipeline.read.listing.table import Table
from pipeline.shell import shell_word
from stages.messages import HowTo, Message, quoted
from stages.week import clock

UNLIKE_A_TIMETABLE = 0.3  # the share of its classes that clash, or have odd hours


def _is_uncut(course: str) -> bool:
    """Whether a person, a room or a time has been left in a course's name."""
    marks = (mark for mark in marks_in(course) if mark.start > 0)
    return any(mark.meaning in ("lecturers", "room", "time") for mark in marks)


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
    bare = list(filter(is_bare, classes))
    for each in bare if 3 * len(bare) < len(classes) else ():
        flag = shell_word(address_of(each.sources[0]))
        how = HowTo(Message("add --strike {cell}", cell=flag), Message("strike it out"))
        key = "{course} has no lecturer and no room. If it is no class, {how}"
        account.doubt("note_row", Message(key, course=quoted(each.course), how=how), each.sources)


def tell_oddities(classes: list[Class], account: Account) -> None:
    for each in filter(is_long, classes):
        hours = round((each.hours[1] - each.hours[0]) / 60)
        doubt = Message("{one} lasts {n} hours; is its time right?", one=each.message, n=hours)
        account.doubt("time", doubt, each.sources)
    for each in filter(is_at_night, classes):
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
