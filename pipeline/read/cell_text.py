"""A cell's value as text, the same from every kind of spreadsheet."""

import datetime as dt
import re

from openpyxl.styles.numbers import is_timedelta_format
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900, from_excel

from pipeline.read.grid import Suspect, TurnedIntoDate
from pipeline.read.rich_text import plain
from pipeline.read.values import time_text
from stages.messages import Message


def _number(value: float, style: str) -> str:
    """As the cell shows it, where that bears on an id or a time: 007, 8.30."""
    if value == int(value):
        return f"{int(value):0{len(style)}d}" if re.fullmatch("0+", style) else str(int(value))
    return f"{value:.2f}" if style == "0.00" and round(value, 2) == value else f"{value:.15g}"


def _is_time_of_day(value: dt.datetime) -> bool:
    """24:00 is stored as day 1, which is another date in each of Excel's two date systems."""
    day = value.date()
    return day <= dt.date(1900, 1, 1) or day in (dt.date(1904, 1, 1), dt.date(1904, 1, 2))


def _date_or_time(value: dt.date | dt.time | dt.timedelta) -> str:
    if isinstance(value, dt.datetime) and _is_time_of_day(value):
        value = value.time()
    if isinstance(value, dt.date):
        return TurnedIntoDate(str(value).removesuffix(" 00:00:00"))
    return time_text(value)


def value_text(value: object, style: str = "") -> str:
    """`style` is the cell's number format."""
    if isinstance(value, dt.date | dt.time | dt.timedelta):
        return _date_or_time(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, style)
    return "" if value is None else plain(str(value))


def error_text(error: str) -> Suspect:
    return Suspect(Message("the cell shows the error {error}", error=error))


def serial_text(days: float, style: str, from_1904: bool) -> str:
    """Excel stores a date or a time as a number of days."""
    epoch = CALENDAR_MAC_1904 if from_1904 else CALENDAR_WINDOWS_1900
    try:
        return _date_or_time(from_excel(days, epoch, is_timedelta_format(style)))
    except (OverflowError, ValueError):
        return error_text("#VALUE!")
