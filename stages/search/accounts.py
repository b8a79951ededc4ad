"""Who pays what in the search's timetable, to be set beside what the LP expects of them."""

from collections.abc import Hashable

import numpy as np
from scipy.sparse import csr_array

from stages.domains import Domains
from stages.search.quick_limits import searched_tallies
from stages.search.state import Array, State
from stages.search.tables import person_names
from stages.support.facts import Expectation


def _incidence(firsts: Array, ends: Array, flat: Array, columns: int) -> csr_array:
    """A row for each block, with a 1 for each entry in its stretch of a flat list."""
    own = [flat[first:end] for first, end in zip(firsts, ends, strict=True)]
    rows = np.repeat(np.arange(len(own)), ends - firsts)
    ones = np.ones(len(rows), int)
    return csr_array((ones, (rows, np.concatenate(own))), shape=(len(own), columns))


class Accounts:
    """Whom each person's, tally's and meeting's cost is booked to. People who are alike are one."""

    def __init__(self, domains: Domains, state: State, expectation: Expectation) -> None:
        self.problem, self.numbers = domains.problem, dict[Hashable, int]()
        tallies = searched_tallies(domains)
        owners = (each.scope.person or ("meeting", each.meetings[0].id) for each in tallies)
        self.of_tally = np.array([self._number(owner) for owner in owners], int)
        self.of_person = np.array([self._number(name) for name in person_names(domains)], int)
        self.of_meeting = np.array([self._number(("meeting", id)) for id in self.problem.meeting])
        paying = np.array([self._number(owner) for owner in expectation.paid], int)
        self.expected = self.sums(paying, np.array(list(expectation.paid.values())))

        blocks, linked = state.blocks, state.links["tally"]
        self._tallies_of_block = _incidence(
            blocks["links_from"], blocks["links_to"], linked, len(state.tallies)
        )
        self._persons_of_block = _incidence(
            blocks["people_from"], blocks["people_to"], state.people, len(state.persons)
        )

    def _number(self, owner: tuple[str, str]) -> int:
        alike = tuple(meeting.id for meeting in self.problem.meetings_of.get(owner, ()))
        return self.numbers.setdefault((owner[0], alike or owner[1]), len(self.numbers))

    def sums(self, accounts: Array, amounts: Array) -> Array:
        return np.bincount(accounts, amounts, len(self.numbers))

    def blocks_behind(self, state: State, has_slack: Array) -> Array:
        """For each block, whether it has a part in what these accounts pay."""
        is_breached = (state.tallies["hard"] == 0) & (state.tallies["breaches"] > 0)
        tallies = has_slack[self.of_tally] & is_breached
        persons = has_slack[self.of_person] & state.days["cost"].any(axis=1)
        return (
            (self._tallies_of_block @ tallies > 0)
            | (self._persons_of_block @ persons > 0)
            | has_slack[self.of_meeting][state.blocks["meeting"]]
        )
