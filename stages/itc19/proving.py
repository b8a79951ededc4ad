"""Bounds and proofs: SCIP on the whole of a small instance, and else on a relaxation."""

from functools import partial

from stages.itc19.domains import Domains
from stages.itc19.exact import Model
from stages.itc19.instance import ON_GROUPS, Instance
from stages.mip.cutting import CutLoop
from stages.mip.first_order import FirstOrder
from stages.mip.relaxation import tell_bound
from stages.mip.scip import Answer, Values
from stages.support.budget import Budget
from stages.support.listener import Listener
from stages.support.rounds import Cut

FEW_COMPARISONS = 2_000_000  # of two placements
FEW_PLACEMENTS = 30_000
FEW_SEATS = 1_000  # options, summed over the requests
FOR_THE_LP = 0.4  # share of the time


def certain_bound(domains: Domains) -> int:
    """Each class at its own cheapest time and room."""
    return sum(min(own.values(), default=0) for own in domains.times)


def is_small(domains: Domains) -> bool:
    instance, offer = domains.instance, domains.offer
    sizes = [
        len(own) * len(each.rooms)
        for own, each in zip(domains.times, instance.classes, strict=True)
    ]
    rules = (rule for rule in instance.distributions if rule.kind not in ON_GROUPS)
    pairs = sum(
        sum(sizes[each] for each in rule.classes) ** 2
        - sum(sizes[each] ** 2 for each in rule.classes)
        for rule in rules
    )
    seats = (offer.options_at[offer.menu + 1] - offer.options_at[offer.menu]).sum()
    if sum(sizes) > FEW_PLACEMENTS or seats > FEW_SEATS or domains.is_sampled:
        return False
    pairs += sum(sizes[one] * sizes[other] for one, other in offer.possible_pairs().tolist())
    return pairs <= 2 * FEW_COMPARISONS


class _Exactly(CutLoop):
    """The distributions on groups of classes come in as cuts."""

    def __init__(self, domains: Domains, listener: Listener) -> None:
        self.model = Model(domains, is_whole=True)
        # With only a sample of the students' options, it is no relaxation.
        super().__init__(self.model.linear, listener, whole=not domains.is_sampled)

    def complete(self, values: Values, answer: Answer) -> None:
        self.listener.found("times", self.model.schedule(values))

    def cut(self, values: Values, answer: Answer) -> list[Cut]:
        return self.model.cut(self.model.schedule(values), values)


def solve_exactly(listener: Listener, budget: Budget, instance: Instance) -> None:
    _Exactly(Domains(instance), listener).solve(budget)


def bound(listener: Listener, budget: Budget, instance: Instance) -> None:
    with listener.timing("bound"):
        domains = Domains(instance)
        if domains.menus and domains.is_sampled:  # a class may be missing from an option not drawn
            domains.is_sure[:] = False
        linear = Model(domains, is_whole=False).linear
        tell = partial(tell_bound, listener)
        FirstOrder(linear, linear.rows).solve(budget.share(FOR_THE_LP), tell)
    CutLoop(linear, listener, whole=True).solve(budget, style="prove")
