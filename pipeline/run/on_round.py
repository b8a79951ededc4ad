"""A caller's function that hears each round of a run, on the caller's own thread."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from pipeline.errors import InputError
from pipeline.run.clock import Clock
from stages.messages import Message
from stages.support.budget import Budget
from stages.support.rounds import Round

if TYPE_CHECKING:
    from pipeline.run.incumbent import Incumbent
    from pipeline.run.result import Result

OnRound = Callable[[Round], object]


class _CallerFailed(BaseException):
    """A run that has a timetable survives an `Exception`, but the caller must get their own."""

    def __init__(self, error: Exception) -> None:
        self.error = error


def check_callback(on_round: OnRound | None) -> None:
    if on_round is not None and not callable(on_round):
        raise InputError(Message("on_round: give a function that takes a round, such as print"))


def telling(on_round: OnRound | None, clock: Clock, run: Callable[[Clock], "Result"]) -> "Result":
    if on_round is None:
        return run(clock)
    check_callback(on_round)
    told: list[Round] = []

    def observe(incumbent: "Incumbent", budget: Budget) -> None:
        if clock.observer:
            clock.observer(incumbent, budget)
        for each in incumbent.rounds.over[len(told) :]:
            told.append(each)
            try:
                on_round(each)
            except Exception as error:
                raise _CallerFailed(error) from error

    try:
        result = run(replace(clock, observer=observe))
    except _CallerFailed as failed:
        raise failed.error from None
    for each in result.rounds[len(told) :]:
        on_round(each)
    return result
