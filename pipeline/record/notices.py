"""Changes as a text to send to the people whom they concern. It never says why."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from pipeline.record.clock import ALWAYS
from pipeline.record.differences import Single, Weekly, single_rows
from pipeline.record.lessons import DETAILS, ChangeRow
from pipeline.record.record import Record
from stages.messages import listed
from stages.problem import Problem


def date_in_words(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B %Y}"


def _place(row: ChangeRow, side: str) -> str:
    if not row[f"{side}_day"]:
        return ""
    day = row[f"{side}_day"]
    if single := row.get("old_date" if side == "from" else "new_date"):
        day = date_in_words(date.fromisoformat(single))
    when = f"{day} {row[f'{side}_start']}-{row[f'{side}_end']}"
    return f"{when} in {row[f'{side}_room']}" if row[f"{side}_room"] else when


def _what_happens(row: ChangeRow) -> str:
    was, new = _place(row, "from"), _place(row, "to")
    if row["change"] == "stays_cancelled":
        return f"No lesson on {was} either; that week's stays cancelled"
    if not new:
        return f"Cancelled: {was}" if row["change"] == "cancelled" else f"No longer held on {was}"
    if not was:
        return f"Held after all: {new}" if row["change"] == "restored" else f"New: {new}"
    return f"Now {new} (was {was})" if was != new else f"Still {new}"


def _ids(cell: str) -> list[str]:
    return [id for id in cell.split(";") if id]


class Wording:
    def __init__(self, problem: Problem, record: Record) -> None:
        self.problem, self.record = problem, record
        self.types = defaultdict(set)
        for meeting in problem.meetings:
            self.types[meeting.course].add(meeting.type)

    def title(self, row: ChangeRow) -> str:
        """The course, with as much as tells this class from its others."""
        id, course = row["meeting"], row["course"]
        meeting, parts = self.problem.meeting.get(id), [course or id]
        if meeting and course and len(self.types[course]) > 1:
            parts.append(meeting.type)
        is_a_section = meeting.section_of if meeting else id.rpartition("/")[2].isdecimal()
        if is_a_section and course not in ("", id):
            parts.append(f"section {id}")
        whom = [*self.record.names_of(_ids(row["lecturers"])), *_ids(row["groups"])]
        return ", ".join(parts) + (f" ({', '.join(whom)})" if whom else "")

    def _details(self, row: ChangeRow) -> Iterator[str]:
        for name in DETAILS:
            was, new = row[f"from_{name}"], row[f"to_{name}"]
            if name == "lecturers":
                was, new = (", ".join(self.record.names_of(_ids(side))) for side in (was, new))
            elif name == "groups":
                was, new = (", ".join(_ids(side)) for side in (was, new))
            if was or new:
                yield f"{name.capitalize()}: now {new or 'none'} (was {was or 'none'})"

    def lines(self, row: ChangeRow) -> list[str]:
        return [_what_happens(row), *self._details(row)]

    def _weekly_lines(self, change: Weekly, is_dated: bool) -> Iterator[str]:
        if change.is_withdrawal:
            day = date_in_words(change.since.date())
            yield f"The weekly change that was announced for {day} is withdrawn"
            if change.row["change"] in ("time", "room"):
                was, stays = _place(change.row, "from"), _place(change.row, "to")
                yield from (
                    f"Stays {stays}, and does not move to {was}",
                    *self._details(change.row),
                )
                return
        elif not is_dated and change.since > ALWAYS:
            yield f"From {date_in_words(change.since.date())}"
        yield from self.lines(change.row)
        if change.first and not change.is_withdrawal:
            yield f"For the first time on {date_in_words(change.first)}"
        if change.until:
            yield f"Until {date_in_words(change.until)}; after that, as announced before"

    def _paragraph(self, row: ChangeRow, lines: Sequence[str]) -> str:
        return "\n  ".join([self.title(row), *lines])

    def notice(
        self,
        weekly: Sequence[Weekly],
        single: Sequence[Single],
        holidays: Sequence[date] = (),
        is_correction: bool = False,
    ) -> str:
        if not (weekly or single or holidays):
            return ""
        kind = "Corrections" if is_correction else "Changes"
        title = f"{kind} to the timetable of {self.problem.name}"
        starts = {change.since.date() for change in weekly}
        # A single lesson has its own date, which may lie before that of the weekly changes.
        is_dated = len(starts) == 1 and starts != {date.min} and not (single or holidays)
        if is_dated:
            title += f", from {date_in_words(min(starts))}"
        paragraphs = [title]
        if holidays:
            dates = listed(map(date_in_words, holidays), len(holidays))
            paragraphs.append(f"Holiday: there is no teaching on {dates}")
        for change in weekly:
            paragraphs.append(self._paragraph(change.row, [*self._weekly_lines(change, is_dated)]))
        for (_, _, new), row in zip(single, single_rows(self.problem, single), strict=True):
            lines = self.lines(row)
            has_a_substitute = (
                new and not new.cancelled and new.now.lecturers != new.planned.lecturers
            )
            if has_a_substitute and not row["to_lecturers"]:
                lines.append("This one lesson is taught by a substitute")
            paragraphs.append(self._paragraph(row, lines))
        return "\n\n".join(paragraphs)
