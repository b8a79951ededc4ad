"""The weekly timetable's annealer, as a member of a team."""

from stages.search.annealer import Annealer
from stages.search.state import Array
from stages.search.team import Member, Rank
from stages.timetable import Blocks


class WeeklyMember(Member):
    def __init__(self, annealer: Annealer) -> None:
        super().__init__()
        self.annealer = annealer

    def anneal(self, steps: int, temperature: float, progress: float) -> None:
        self.annealer.anneal(steps, temperature)

    def cost(self) -> float:
        return self.annealer.standing

    def snapshot(self) -> Array:
        return self.annealer.places(best=False)

    def follow(self, snapshot: Array) -> None:
        self.annealer.move_to(snapshot)

    def resume(self) -> None:
        if self.annealer.current[0] > self.annealer.best[0]:
            self.annealer.move_to(self.annealer.places())

    def best(self) -> Rank:
        return self.annealer.best

    def best_timetable(self) -> Blocks:
        return self.annealer.best_timetable()
