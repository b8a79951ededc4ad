"""Changes as a text to send to the people whom they concern. It never says why."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from pipeline.record.clock import ALWAYS
from pipeline.record.differences import Single, Weekly, single_rows
from pipeline.record.lessons import ChangeRow
from pipeline.record.record import Record
from stages.dated.lessons import Spot
from stages.messages import NOTHING, Message, listed
from stages.problem import Problem

_DETAILS = {
    "lecturers": Message("Lecturers"),
    "groups": Message("Groups"),
    "weeks": Message("Weeks"),
    "course": Message("Course"),
    "type": Message("Type"),
}


class Notice(NamedTuple):
    title: str = ""
    paragraphs: tuple[str, ...] = ()
    subjects: tuple[str, ...] = ()  # what they are about, each once

    @property
    def text(self) -> str:
        return "\n\n".join([self.title, *self.paragraphs])


def date_in_words(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B %Y}"


def _place(row: ChangeRow, side: str) -> Message:
    if not (day := row[f"{side}_day"]):
        return NOTHING
    if single := row.get("old_date" if side == "from" else "new_date"):
        day = date_in_words(date.fromisoformat(single))
    start, end, room = (row[f"{side}_{name}"] for name in ("start", "end", "room"))
    when = Message("{day} {start}-{end}", day=day, start=start, end=end)
    return Message("{when} in {room}", when=when, room=room) if room else when


def _what_happens(row: ChangeRow) -> Message:
    was, new = _place(row, "from"), _place(row, "to")
    match row["change"]:
        case "stays_cancelled":
            return Message("No lesson on {was} either; that week's stays cancelled", was=was)
        case "cancelled":
            return Message("Cancelled: {was}", was=was)
        case "restored":
            return Message("Held after all: {new}", new=new)
    if not new:
        return Message("No longer held on {was}", was=was)
    if not was:
        return Message("New: {new}", new=new)
    if was == new and row.get("new_date"):
        return Message("On {new}", new=new)
    if was == new:
        return Message("Still {new}", new=new)
    return Message("Now {new} (was {was})", new=new, was=was)


def _what_stays(row: ChangeRow) -> Message:
    """A withdrawal's row leads from what was announced back to what holds."""
    announced, stays = _place(row, "from"), _place(row, "to")
    if not stays:
        return Message("Will not be held on {announced}", announced=announced)
    if not announced or announced == stays:
        return Message("Stays {stays}", stays=stays)
    key = "Stays {stays}, and does not move to {announced}"
    return Message(key, stays=stays, announced=announced)


def _about_its_dates(change: Weekly) -> Iterator[Message]:
    is_news = not change.is_withdrawal
    if change.last and is_news:
        yield Message("Still at the old time on {date}", date=date_in_words(change.last))
    if change.first and is_news:
        yield Message("For the first time on {date}", date=date_in_words(change.first))
    if change.until:
        until = date_in_words(change.until)
        yield Message("Until {date}; after that, as announced before", date=until)
    is_a_dated_move = is_news and change.row["change"] == "time" and change.since > ALWAYS
    if change.until and is_a_dated_move and not change.first:
        yield Message("Until then, no lesson falls at the new time")
    if change.lost:
        dates = listed(map(date_in_words, change.lost), len(change.lost))
        yield Message("No lesson takes the place of that on {dates}", dates=dates)


def _ids(cell: str) -> tuple[str, ...]:
    return tuple(id for id in cell.split(";") if id)


class Wording:
    def __init__(self, problem: Problem, record: Record) -> None:
        self.problem, self.record = problem, record
        # The record still knows a meeting that has been dropped.
        known = {each.given.meeting: each.given for each in record.timelines} | problem.meeting
        self.type_of = {id: each.type for id, each in known.items() if each.type}
        self.types = defaultdict(set)
        for id, type in self.type_of.items():
            self.types[known[id].course].add(type)

    def _subject(self, row: ChangeRow) -> Message:
        """The course, with as much as tells this class from its others."""
        id, course = row["meeting"], row["course"]
        meeting, parts = self.problem.meeting.get(id), [course or id]
        if id in self.type_of and course and len(self.types[course]) > 1:
            parts.append(self.type_of[id])
        is_a_section = meeting.section_of if meeting else id.rpartition("/")[2].isdecimal()
        if is_a_section and course not in ("", id):
            return Message("{course}, section {id}", course=tuple(parts), id=id)
        return Message("{course}", course=tuple(parts))

    def _cell(self, row: ChangeRow, column: str) -> tuple[str, ...] | str:
        """With the lecturers by their names."""
        if column.endswith("lecturers"):
            return tuple(self.record.names_of(_ids(row[column])))
        return _ids(row[column]) if column.endswith("groups") else row[column]

    def title(self, row: ChangeRow, usual: Sequence[str] = ()) -> Message:
        """A row has both the old and the new lecturers. This has the `usual` ones, or the new."""
        subject, lecturers = self._subject(row), _ids(row["lecturers"])
        if row["to_lecturers"]:
            lecturers = tuple(usual) or _ids(row["to_lecturers"])
        whom = (*self.record.names_of(lecturers), *_ids(row["groups"]))
        return Message("{subject} ({whom})", subject=subject, whom=whom) if whom else subject

    def _details(self, row: ChangeRow, is_withdrawn: bool = False) -> Iterator[Message]:
        key = "{what}: still {new} (not {was})" if is_withdrawn else "{what}: now {new} (was {was})"
        for name, what in _DETAILS.items():
            was, new = self._cell(row, f"from_{name}"), self._cell(row, f"to_{name}")
            if was or new:
                none = Message("none")
                yield Message(key, what=what, new=new or none, was=was or none)

    def lines(self, row: ChangeRow) -> list[Message]:
        return [_what_happens(row), *self._details(row)]

    def _weekly_lines(self, change: Weekly, is_dated: bool) -> Iterator[Message]:
        day = date_in_words(change.since.date())
        if change.is_withdrawal:
            yield Message("The weekly change that was announced for {date} is withdrawn", date=day)
            yield _what_stays(change.row)
            yield from self._details(change.row, is_withdrawn=True)
        else:
            if not is_dated and change.since > ALWAYS:
                yield Message("From {date}", date=day)
            yield from self.lines(change.row)
        yield from _about_its_dates(change)

    def _staying(self, spot: Spot) -> Message:
        when = f"{date_in_words(spot.date)} {spot.hours}"
        facts = filter(None, [when, spot.room, *self.record.names_of(spot.lecturers)])
        key = "One lesson has a change of its own, and is held: {facts}"
        return Message(key, facts=tuple(facts))

    def _single_lines(self, change: Single, row: ChangeRow) -> Iterator[Message]:
        yield from self.lines(row)
        new = change.new
        has_a_substitute = new and not new.cancelled and new.now.lecturers != new.planned.lecturers
        if has_a_substitute and not row["to_lecturers"]:
            yield Message("This one lesson is taught by a substitute")

    def _heading(self, is_correction: bool, since: date | None) -> Message:
        heading = Message("Changes to the timetable of {name}", name=self.problem.name)
        if is_correction:
            heading = Message("Corrections to the timetable of {name}", name=self.problem.name)
        if not since:
            return heading
        return Message("{heading}, from {date}", heading=heading, date=date_in_words(since))

    def notice(
        self,
        weekly: Sequence[Weekly],
        single: Sequence[Single],
        holidays: Sequence[date] = (),
        is_correction: bool = False,
    ) -> Notice:
        if not (weekly or single or holidays):
            return Notice()
        starts = {change.since.date() for change in weekly}
        # A single lesson has its own date, which may lie before that of the weekly changes.
        is_dated = len(starts) == 1 and starts != {date.min} and not (single or holidays)
        paragraphs: list[str] = []
        subjects: dict[Message, None] = {}

        def tell(row: ChangeRow, lines: Iterable[Message], usual: Sequence[str] = ()) -> None:
            subjects[self._subject(row)] = None
            paragraphs.append("\n  ".join(map(str, [self.title(row, usual), *lines])))

        if holidays:
            dates = listed(map(date_in_words, holidays), len(holidays))
            subjects[Message("Holiday")] = None
            paragraphs.append(str(Message("Holiday: there is no teaching on {dates}", dates=dates)))
        for change in weekly:
            tell(
                change.row,
                [*self._weekly_lines(change, is_dated), *map(self._staying, change.staying)],
            )
        for each, row in zip(single, single_rows(self.problem, single), strict=True):
            tell(row, self._single_lines(each, row), each.lesson.planned.lecturers)
        heading = self._heading(is_correction, min(starts) if is_dated else None)
        return Notice(str(heading), tuple(paragraphs), tuple(map(str, subjects)))
