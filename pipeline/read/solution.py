"""The timetable that another solver's solution stands for. The variables' names alone say it."""

from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import InputError, Unreadable, bad_value
from pipeline.read.solver_file import chosen_variables
from stages.domains import Domains, Option
from stages.domains.options import all_options
from stages.formulations.given_times import with_rooms
from stages.formulations.spelling import Spelling
from stages.messages import Doubt, Message, Place
from stages.problem import Problem
from stages.support.budget import Budget
from stages.support.phrases import about, meetings_named
from stages.timetable import Block, Timetable

NO_ROOMS = (
    "no_rooms"  # the doubt about a block that is left without one; its message holds the `block`
)
NOT_OURS = Message(
    "it solves another problem, or the tables have changed since the model was written"
)


class Start(NamedTuple):
    """A block as a solution has it."""

    block: Block
    number: int  # among its meeting's variables for that length and time
    has_room: bool  # or else the block's room, if any, only stands for those that are like it


class _Names:
    """An `outdated` solution may name meetings and rooms that are gone, which stay as spelled."""

    def __init__(self, problem: Problem, outdated: bool) -> None:
        self.spelling, self.outdated = Spelling(problem), outdated

    def _id(self, word: str, ids: dict[str, str], role: str) -> str:
        if word not in ids and not self.outdated:
            raise bad_value("there is no {role} {value}", word, role=role)
        return ids.get(word, word)

    def _moment(self, day: str, time: str) -> tuple[int, int]:
        days, times = self.spelling.days, self.spelling.times
        if day not in days or time not in times:
            raise bad_value("no slot starts at {value}", f"{day} {time}")
        return days.index(day), times.index(time)

    def start(self, words: list[str]) -> Start:
        """From a meeting, a day, a time, a length and perhaps a room."""
        meeting, _, number = words[0].partition("#")
        if len(words) > 5 or not words[3].isdecimal() or not (number or "1").isdecimal():
            raise bad_value("{value} is not a meeting, day, time and length", ",".join(words))
        word = words[4] if len(words) == 5 else ""
        like = word.removeprefix("like(").removesuffix(")")
        block = Block(
            self._id(meeting, self.spelling.meetings, "meeting"),
            *self._moment(words[1], words[2]),
            int(words[3]),
            self._id(like, self.spelling.rooms, "room") if like else "",
        )
        return Start(block, int(number or 1) - 1, has_room=bool(word) and like == word)


def _starts(path: Path, problem: Problem, outdated: bool) -> list[Start]:
    """In the thesis's model, a block's room is that of the x in its first slot."""
    variables: dict[str, list[tuple[list[str], Place]]] = defaultdict(list)
    for name, place in chosen_variables(path).items():
        family, _, inside = name[:-1].partition("(")
        variables[family].append((inside.split(","), place))
    rooms = defaultdict(list)
    for words, _ in variables["x"]:
        rooms[tuple(words[:3])].append(words[3])
    names, starts = _Names(problem, outdated), []
    for family in ("start", "y"):
        for words, place in variables[family]:
            own = rooms[tuple(words[:3])] if family == "y" else []
            if family == "y" and len(own) != 1:
                cause = Message(
                    "this block should have one x for its room, but has {n}", n=len(own)
                )
                raise InputError(cause.at(place))
            try:
                starts.append(names.start(words + own))
            except Unreadable as error:
                cause = Message("{cause}; {why}", cause=error.cause, why=NOT_OURS)
                raise InputError(cause.at(place)) from None
    return starts


def _refuse_other_blocks(problem: Problem, starts: list[Start], place: Place) -> None:
    wanted = Counter((each.id, length) for each in problem.meetings for length in each.blocks)
    given = Counter((start.block.meeting, start.block.length) for start in starts)
    if differing := dict.fromkeys(id for id, _ in (wanted - given) + (given - wanted)):
        cause = Message(
            "does not have the blocks that the tables give {meetings}: it is cut short, or {why}",
            meetings=meetings_named(differing, most=5),
            why=NOT_OURS,
        )
        raise InputError(cause.at(place))


def _option(domains: Domains, open_to: dict[tuple, list[Option]], start: Start) -> Option | None:
    """The rooms that a start leaves open. None if today's tables have no such start."""
    block = start.block
    kinds = [kind for kind in domains.kinds_of[block.meeting] if kind.length == block.length]
    if start.number >= len(kinds):
        return None
    options = open_to[kinds[start.number], domains.slot(block)]
    if block.room and block.room not in domains.room_index:
        return None
    if block.room:
        options = [each for each in options if each.rooms >> domains.room_index[block.room] & 1]
    if len(options) != 1:
        return None
    return options[0].in_room(domains.room_index[block.room]) if start.has_room else options[0]


def _given_rooms(
    problem: Problem, starts: list[Start], budget: Budget
) -> list[tuple[Block, Message | None]]:
    """Each block, and why it has no room if it has none."""
    domains, open_to = Domains(problem), defaultdict(list)
    for option in all_options(domains):
        open_to[option.start].append(option)
    gone = Message("the tables do not allow it this start with these rooms; {why}", why=NOT_OURS)
    options, others = [], []
    for start in starts:
        if own := _option(domains, open_to, start):
            options.append(own)
        else:
            others.append((start.block, None) if start.has_room else (start.block.roomless, gone))
    return [*with_rooms(domains, options, budget), *others]


def read_solvers_solution(
    path: Path, problem: Problem, outdated: bool, budget: Budget
) -> Timetable:
    """Stage two gives rooms to blocks that lack them. One that gets none has a doubt on it."""
    place = Place(str(path))
    if problem.has_choices:
        cause = Message("cannot be of this problem, whose choices no model of 'urnik model' states")
        raise InputError(cause.at(place))
    starts = _starts(path, problem, outdated)
    if not outdated or not any(start.block.meeting in problem.meeting for start in starts):
        _refuse_other_blocks(problem, starts, place)
    if all(start.has_room for start in starts):
        return Timetable(tuple(start.block for start in starts), file=path)
    placed, doubts = _given_rooms(problem, starts, budget), []
    for block, why in placed:
        if why:
            when = problem.calendar.when(*block.time)
            key = "{meeting} on {when} has no room: {why}"
            said = about(block.meeting, key, when=when, why=why, block=block)
            doubts.append(Doubt(NO_ROOMS, (block.meeting,), said.at(place)))
    return Timetable(tuple(block for block, _ in placed), file=path, warnings=tuple(doubts))
