"""The time zone in which a file's classes are held."""

from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from pipeline.errors import InputError
from pipeline.read.listing.account import Account
from pipeline.read.listing.questions import Interview
from stages.messages import quoted

AS_WRITTEN, EXAMPLE = "as-written", "Europe/Paris"
Offsets = set[tuple[date, str]]  # each date whose times carry an offset from UTC, like +01:00


class Zone(NamedTuple):
    name: str = "UTC"
    converts: bool = False  # times that carry an offset are turned into its own


def _is_a_zone(name: str) -> bool:
    with suppress(ZoneInfoNotFoundError, ValueError, OSError):
        return bool(ZoneInfo(name))
    return False


def _own_zone(interview: Interview) -> str:
    """The browser's, or else this computer's. It is UTC where neither has a name."""
    from babel.localtime import LOCALTZ  # slow to import

    name = next(filter(_is_a_zone, (interview.zone, str(LOCALTZ))), "UTC")
    return name.replace("Etc/UTC", "UTC")


def _fits(name: str, offsets: Offsets) -> bool:
    # At noon, since clocks are changed at night.
    noons = (datetime.fromisoformat(f"{day}T12:00{offset}") for day, offset in offsets)
    return all(noon.astimezone(ZoneInfo(name)).utcoffset() == noon.utcoffset() for noon in noons)


def _zone_with(offsets: Offsets, own: str) -> str:
    """One in which the times mean what they say, if there is any."""
    if _fits(own, offsets):
        return own
    # A plain offset comes before a place, which would be a wild guess.
    others = sorted(available_timezones(), key=lambda name: (not name.startswith("Etc/GMT"), name))
    return next((name for name in ("UTC", *others) if _fits(name, offsets)), "")


def ask_for_zone(offsets: Offsets, interview: Interview, account: Account) -> Zone:
    """Calendars need a zone, or a phone would show the classes at other hours."""
    own = _own_zone(interview)
    why = "since no local zone is known" if own == "UTC" else "as on this computer"
    text, options = "In which time zone are classes held?", {own: f"{own}, {why}"}
    fitting = _zone_with(offsets, own) if offsets else ""
    if offsets:
        text = f"The times carry an offset from UTC, like {min(offsets)[1]}. {text}"
        options = {AS_WRITTEN: f"keep the times as they are written, in {fitting or own}"} | options
    # Programs write UTC wherever they are, so that bears no zone out.
    sure = fitting == own and any(offset != "+00:00" for _, offset in offsets)
    name = interview.ask("timezone", text, options, sure, example=EXAMPLE)
    if name == AS_WRITTEN:
        if not fitting:
            advice = f'If they are not, add --answer "timezone={EXAMPLE}"'
            account.doubt("time", f"the times as written are taken to be in {own}. {advice}")
        return Zone(fitting or own)
    if not _is_a_zone(name):
        cause = f"is not a time zone; write it like {EXAMPLE}"
        raise InputError(f"--answer timezone: {quoted(name)} {cause}")
    return Zone(name, converts=True)
