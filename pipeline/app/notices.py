"""A list of changes as a text to send to the people whom it concerns."""

from collections.abc import Iterator
from datetime import date

from pipeline.read.values import items
from pipeline.record.events import names_of
from pipeline.record.lessons import DETAILS, ChangeRow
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


def _details(problem: Problem, row: ChangeRow) -> Iterator[str]:
    for name in DETAILS:
        was, new = items(row[f"from_{name}"]), items(row[f"to_{name}"])
        if name == "lecturers":
            was, new = names_of(problem, was), names_of(problem, new)
        if was or new:
            before, after = (", ".join(side) or "none" for side in (was, new))
            yield f"{name.capitalize()}: now {after} (was {before})"


def _lines(problem: Problem, row: ChangeRow) -> Iterator[str]:
    whom = [*names_of(problem, items(row["lecturers"])), *items(row["groups"])]
    title = row["course"] or row["meeting"]
    yield f"{title} ({', '.join(whom)})" if whom else title
    was, new = _place(row, "from"), _place(row, "to")
    if not new:
        yield (
            f"  Cancelled: {was}" if row["change"] == "cancelled" else f"  No longer held on {was}"
        )
    elif not was:
        yield f"  Held after all: {new}" if row["change"] == "restored" else f"  New: {new}"
    elif was != new:
        yield f"  Now {new} (was {was})"
    else:
        yield f"  Still {new}"
    yield from (f"  {line}" for line in _details(problem, row))


def notice(problem: Problem, changes: list[ChangeRow], since: date | None) -> str:
    if not changes:
        return ""
    title = f"Changes to the timetable of {problem.name}"
    if since and not all("old_date" in row for row in changes):
        title += f", from {date_in_words(since)}"
    return "\n\n".join([title, *("\n".join(_lines(problem, row)) for row in changes)])
