"""The rounds of a run's cut loops, numbered and logged."""

from loguru import logger

from stages.messages import Message, counted
from stages.support.rounds import Round

CUT_NAMES = {
    "no_good": "no-good cut",
    "cost": "cut on the cost",
    "choices": "cut on the choices",
    "distribution": "cut on a distribution",
}


def _stage_one(told: Round) -> Message:
    if not told.whole:
        return Message("stage one on a part of the problem")
    if told.bound is None:
        return Message("stage one has no times left")
    if told.cost is None:
        return Message("stage one has no times yet, bound {bound:,}", bound=told.bound)
    return Message("stage one costs {cost:,}, bound {bound:,}", cost=told.cost, bound=told.bound)


class Rounds:
    def __init__(self) -> None:
        self.over: list[Round] = []
        self.running: Round | None = None  # only one loop at a time has the whole problem

    def hear(self, told: Round) -> None:
        if told.whole:
            if self.running and self.running.key != told.key:
                self.end()
            self.running = None if told.is_over else told
        if told.is_over:
            self._add(told)

    def end(self) -> None:
        """A round whose solver has been stopped counts as it was last told."""
        if self.running:
            self._add(self.running)
            self.running = None

    def _add(self, told: Round) -> None:
        self.over.append(told)
        number, cuts = len(self.over), counted(len(told.cuts), "cut")
        # A large problem has hundreds of parts, and most get their rooms at once.
        level = "INFO" if told.whole or told.cuts else "DEBUG"
        logger.log(
            level, "round {}: {}; {}, {:.2f} s", number, _stage_one(told), cuts, told.seconds
        )
        for cut in told.cuts:
            logger.info("  {}: {}", CUT_NAMES[cut.kind], cut.text)
