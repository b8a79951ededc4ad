"""The hours that each lecturer and meeting really has in the term, against those planned."""

from collections import Counter, defaultdict

from pipeline.record.record import Record
from stages.dated.lessons import TermLessons

COLUMNS = ("kind", "id", "name", "planned hours", "held hours", "difference", "lessons cancelled")
Hours = list[tuple[str, str, str, float, float, float, int]]


def hours_rows(term: TermLessons, record: Record) -> Hours:
    """Hours are by the clock, from each lesson's start to its end."""
    sums: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    courses = {}
    for lesson in term.lessons:
        courses[lesson.meeting] = lesson.course
        for side, spot in (("planned", lesson.planned), ("held", lesson.now)):
            for who in [("meeting", lesson.meeting), *(("lecturer", id) for id in spot.lecturers)]:
                if side == "held" and lesson.cancelled:
                    sums[who]["cancelled"] += 1
                else:
                    sums[who][side] += spot.ends - spot.begins
    rows = []
    for (kind, id), own in sorted(sums.items()):
        name = courses[id] if kind == "meeting" else record.names_of([id])[0]
        planned, held = round(own["planned"] / 60, 2), round(own["held"] / 60, 2)
        rows.append((kind, id, name, planned, held, round(held - planned, 2), own["cancelled"]))
    return rows
