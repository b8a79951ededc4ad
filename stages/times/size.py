"""How large stage one would be, as starts times the people that each concerns."""

from collections import defaultdict

from networkx.utils import UnionFind

from stages.domains import Domains
from stages.problem import Meeting, Problem, people

SMALL = 2_500  # SCIP takes these at once
PIECE = 40_000  # the LP takes a second or two
LARGE = 120_000  # beyond this, work goes piece by piece


def size_of(domains: Domains, meeting: Meeting) -> int:
    tied = meeting.id in domains.compared["room"]
    starts = sum(
        kind.starts.bit_count() * (kind.rooms.bit_count() if tied else 1)
        for kind in domains.kinds_of[meeting.id]
    )
    rivals = domains.problem.shared_students.get(meeting.id, ())
    return starts * (1 + len(people(meeting)) + len(rivals))


def model_size(domains: Domains) -> int:
    return sum(size_of(domains, meeting) for meeting in domains.problem.meetings)


def programmes(problem: Problem) -> list[list[str]]:
    """The meetings, in the smallest sets that share no group."""
    linked, found = UnionFind(problem.meeting), defaultdict(list)
    for (role, _), meetings in problem.meetings_of.items():
        if role == "group":
            linked.union(*(meeting.id for meeting in meetings))
    for id in problem.meeting:
        found[linked[id]].append(id)
    return list(found.values())
