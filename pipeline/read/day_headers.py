"""Columns that are each for a day, by names that the week does not have."""

import re

from pipeline.read.naming import to_settle
from pipeline.read.schema import TIME_COLUMNS
from pipeline.read.table import Row
from pipeline.read.times import Times
from pipeline.read.weekdays import language_of
from stages.messages import Message, listed, quoted


def _differ_by_weekdays(headers: list[str]) -> bool:
    words = [set(re.findall(r"[^\W\d_]+", header)) for header in headers]
    shared = set.intersection(*words)
    return bool(language_of([" ".join(own - shared) for own in words]))


def doubt_headers_of_other_days(rows: list[Row], times: Times) -> None:
    """As after the days are renamed in the config's file. Their hours would count for every day."""
    if not rows:
        return
    sheet = rows[0].sheet
    for column in TIME_COLUMNS:
        headers = [each.header for each in sheet.columns.get(column, ())]
        if len(headers) < 2 or not _differ_by_weekdays(headers):
            continue
        if unknown := [header for header in headers if times.days_in_header(header) is None]:
            doubt = Message(
                "the columns {headers} name none of the days ({days}), so their hours count for"
                " every day",
                headers=listed(map(quoted, unknown)),
                days=times.calendar.days,
            )
            way = Message("give the headers the days' names")
            sheet.faults.doubt("time", sheet.place, to_settle("time", doubt, way))
