"""The annealing team, with members that do nothing but stand somewhere."""

from stages.search.stopping import Cooling
from stages.search.team import CHECKPOINTS, TURN_STEPS, Heat, Member, Standing, Team
from stages.support.budget import Budget
from tests.helpers import Heard


class Still(Member):
    def __init__(self, cost):
        super().__init__()
        self.at, self.temperatures = cost, []

    def anneal(self, steps, temperature, progress):
        self.temperatures.append(temperature)

    def cost(self):
        return self.at

    def snapshot(self):
        return self.at

    def follow(self, snapshot):
        self.at = snapshot

    def resume(self):
        pass

    def best(self):
        return 0, self.at

    def best_timetable(self):
        return f"one of cost {self.at}"


def cool(team, number, turns=4):
    team.cool(heard := Heard(), Budget(), Cooling(0, 0, turns * TURN_STEPS), Heat(16, 1), number)
    return heard.timetables


def test_a_cooling_falls_from_hot_towards_cold_and_tells_its_best_once():
    team = Team([member := Still(7)])
    assert cool(team, 0) == ["one of cost 7"]
    assert member.temperatures == [16, 8, 4, 2]


def test_one_that_joins_late_starts_where_the_first_stands():
    team = Team([first := Still(9), late := Still(5)])
    first.standing = Standing(CHECKPOINTS, 9, 9)
    cool(team, 1)
    assert late.at == 9


def test_at_a_checkpoint_only_the_worse_follows():
    for own, expected in ((9, 5), (3, 3)):
        team = Team([first := Still(own), other := Still(5)])
        other.standing = Standing(CHECKPOINTS // 2, 5, 5)
        cool(team, 0, turns=2)
        assert first.at == expected
