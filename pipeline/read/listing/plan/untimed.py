"""What a file without times leaves open: the blocks and the week."""

from collections.abc import Mapping
from math import ceil

from pipeline.read.listing.account import Account
from pipeline.read.listing.days import SHORT_NAMES
from pipeline.read.listing.questions import Interview
from stages.messages import Message, Named, counted, listed
from stages.problem import Meeting
from stages.week import Calendar

DAYS = SHORT_NAMES[:5]
SLOTS, MOST_SLOTS = 10, 14  # a day
LONGEST = 3  # hours
FULLEST = 0.8  # of the week, that one person's classes should take


def blocks_of(hours: int, longest: int) -> list[int]:
    """Of about one length."""
    count = ceil(hours / longest)
    return [hours // count + (at < hours % count) for at in range(count)]


def ask_longest(hours: list[int], interview: Interview) -> int:
    options = {str(each): counted(each, "hour") for each in (LONGEST, 2, 4, 5, 6, 1)}
    is_needed = any(each > LONGEST for each in hours)
    question = Message("How long may one class be?")
    return int(interview.ask("longest", question, options, not is_needed))


NO_TIMES = "It has no times, so the week is set to Mon to Fri, in {n} hours from 08:00."
NO_ROOMS = "It names no rooms for {meetings}. Add yours, and clear {column} in the meetings."
SOFT_RULES = "Soft rules put lectures first, and share sections evenly among their teachers."


def untimed_week(loads: Mapping[str, int], meetings: list[Meeting], account: Account) -> Calendar:
    """`loads` are the hours of lecturers and groups. The days are long enough for them."""
    needed = ceil(max(loads.values(), default=0) / FULLEST / len(DAYS))
    slots = min(max(SLOTS, needed), MOST_SLOTS)
    account.notes.append(Message(NO_TIMES, n=slots))
    if roomless := sum(meeting.no_room for meeting in meetings):
        some, column = counted(roomless, "meeting"), Named("setting", "no_room")
        account.notes.append(Message(NO_ROOMS, meetings=some, column=column))
    if needed > SLOTS:
        doubt = Message(
            "the week is very full for {names}, with up to {hours}. If some courses are electives,"
            " give them groups of their own",
            names=listed(id for id, load in loads.items() if load > FULLEST * SLOTS * len(DAYS)),
            hours=counted(max(loads.values()), "hour"),
        )
        account.doubt("table", doubt)
    return Calendar(DAYS, slots)
