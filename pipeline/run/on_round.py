"""A caller's function that hears each round of a run, on the caller's own thread."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from pipeline.run.clock import Clock
from stages.support.budget import Budget
from stages.support.rounds import Round

if TYPE_CHECKING:
    from pipeline.run.incumbent import Incumbent
    from pipeline.run.result import Result

OnRound = Callable[[Round], object]


class _Telling:
    def __init__(self, on_round: OnRound) -> None:
        self.on_round, self.told = on_round, 0
        self.failure: Exception | None = None

    def tell(self, rounds: Sequence[Round]) -> None:
        # A run that has a timetable survives an exception, but the caller must still get it.
        if self.failure:
            raise self.failure
        try:
            for each in rounds[self.told :]:
                self.told += 1
                self.on_round(each)
        except Exception as error:
            self.failure = error
            raise


def telling(on_round: OnRound | None, clock: Clock, run: Callable[[Clock], "Result"]) -> "Result":
    if on_round is None:
        return run(clock)
    caller = _Telling(on_round)

    def observe(incumbent: "Incumbent", budget: Budget) -> None:
        if clock.observer:
            clock.observer(incumbent, budget)
        caller.tell(incumbent.rounds.over)

    result = run(replace(clock, observer=observe))
    caller.tell(result.rounds)
    return result
