"""The time zone in which a file's classes are held."""

from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from pipeline.read.listing.account import Account
from pipeline.read.listing.questions import Interview, wrong_answer
from stages.messages import HowTo, Message, quoted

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
    key = "{zone}, since no local zone is known" if own == "UTC" else "{zone}, as on this computer"
    options = {own: Message(key, zone=own)}
    question = Message("In which time zone are classes held?")
    fitting = _zone_with(offsets, own) if offsets else ""
    if offsets:
        question = Message(
            "The times carry an offset from UTC, like {offset}. {question}",
            offset=min(offsets)[1],
            question=question,
        )
        keep = Message("keep the times as they are written, in {zone}", zone=fitting or own)
        options = {AS_WRITTEN: keep} | options
    # Programs write UTC wherever they are, so that bears no zone out.
    sure = fitting == own and any(offset != "+00:00" for _, offset in offsets)
    name = interview.ask("timezone", question, options, sure, example=EXAMPLE)
    if name == AS_WRITTEN:
        if not fitting:
            how = HowTo(Message('If they are not, add --answer "timezone={zone}"', zone=EXAMPLE))
            doubt = Message(
                "the times as written are taken to be in {own}. {how}", own=own, how=how
            )
            account.doubt("time", doubt)
        return Zone(fitting or own)
    if not _is_a_zone(name):
        cause = Message(
            "{text} is not a time zone; write it like {zone}", text=quoted(name), zone=EXAMPLE
        )
        raise wrong_answer("timezone", cause)
    return Zone(name, converts=True)
