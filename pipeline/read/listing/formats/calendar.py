"""A calendar (.ics) as a list, with a row for each date of each event."""

import re
from collections import Counter
from datetime import datetime

from pipeline.read.listing.formats.events import Event, Events, Occurrence, values_of
from pipeline.read.listing.formats.page import Page
from pipeline.read.listing.words import hints_of
from pipeline.read.rich_text import plain
from stages.messages import Message

TITLE, LOCATION, DESCRIPTION = "Title", "Location", "Description"
_LABELLED = re.compile(r"([^\W\d][^\d:]{1,29}?) ?:(?: +|(?=[^\W\d]))(.+)")


def _text(event: Event, name: str) -> str:
    return plain("\n".join(map(str, values_of(event, name))))


def _people(event: Event, name: str) -> str:
    return "; ".join(
        plain(each.params["CN"]) for each in values_of(event, name) if "CN" in each.params
    )


def _moment(moment: datetime) -> str:
    return moment.replace(second=0, microsecond=0).isoformat(" ")


def _row(occurrence: Occurrence) -> dict[str, str]:
    start, end, event = occurrence
    categories = (str(name) for each in values_of(event, "CATEGORIES") for name in each.cats)
    return {
        TITLE: _text(event, "SUMMARY"),
        "Start": _moment(start),
        "End": _moment(end) if end != start else "",
        LOCATION: _text(event, "LOCATION"),
        DESCRIPTION: _text(event, "DESCRIPTION"),
        "Categories": plain("; ".join(categories)),
        "Resources": _text(event, "RESOURCES"),
        "Organizer": _people(event, "ORGANIZER"),
        "Attendees": _people(event, "ATTENDEE"),
        "Calendar": _text(event, "X-WR-CALNAME"),
    }


def _stem(label: str) -> str:
    """A label may change with the number of things that it names."""
    return label.casefold().removesuffix("(s)").removesuffix("s")


def _labels_as_columns(rows: list[dict[str, str]]) -> None:
    """Where descriptions have lines like `Lecturer: Ada North`, each label heads a column."""
    descriptions = {row[DESCRIPTION] for row in rows}
    lines = [line.strip() for text in descriptions for line in text.split("\n") if line.strip()]
    labels = Counter(match[1] for line in lines if (match := _LABELLED.fullmatch(line)))
    if 2 * labels.total() < len(lines):
        return
    headers: dict[str, str] = {}
    for label in sorted(labels):
        is_taken = label in rows[0]
        headers.setdefault(_stem(label), f"{label} in {DESCRIPTION}" if is_taken else label)
    for row in rows:
        rest = []
        for line in row[DESCRIPTION].split("\n"):
            if match := _LABELLED.fullmatch(line.strip()):
                header = headers[_stem(match[1])]
                row[header] = "; ".join(filter(None, [row.get(header), match[2]]))
            else:
                rest.append(line)
        row[DESCRIPTION] = "\n".join(rest).strip()
    _without_repeats(rows, list(headers.values()))


def _without_repeats(rows: list[dict[str, str]], labels: list[str]) -> None:
    """What a label tells is often in the title or the location as well."""
    for label in labels:
        if all(row.get(label, row[LOCATION]) == row[LOCATION] for row in rows):
            for row in rows:
                row.pop(label, None)
    if course := next((label for label in labels if hints_of(label) == {"course"}), ""):
        for row in rows:
            title = row.pop(TITLE)
            if row.setdefault(course, title) != title:
                row[f"Note in {TITLE}"] = title


def read_calendar(text: str) -> Page:
    unfolded = re.sub(r"\n[ \t]", "", text)
    events = Events("\n".join(line.rstrip() for line in unfolded.split("\n")))
    rows = sorted(map(_row, events.held), key=lambda row: (row["Start"], row[TITLE]))
    if not rows:
        return Page("", {}, remarks=(Message("has no event with a time"), *events.remarks))
    _labels_as_columns(rows)
    used = {header for row in rows for header, cell in row.items() if cell}
    if len({row["Calendar"] for row in rows}) == 1:
        used.discard("Calendar")
    headers = [each for each in dict.fromkeys(key for row in rows for key in row) if each in used]
    cells = {(1, column): header for column, header in enumerate(headers)}
    for number, row in enumerate(rows, 2):
        cells |= {(number, column): row.get(header, "") for column, header in enumerate(headers)}
    return Page("", cells, remarks=tuple(events.remarks), zone=getattr(events.zone, "key", ""))
