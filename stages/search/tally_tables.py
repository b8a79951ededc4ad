"""The rules and enrolments tables as arrays for the search."""

import numpy as np

from stages.domains import Domains
from stages.domains.tallies import Tally
from stages.search.counts import NAMES, ONE_IS_FREE, WEEKLY
from stages.search.state import LEAST_FINE, LINK, TALLY, TALLY_DAY, Array

MOST_TIED = 12  # blocks that are still worth moving as one


def _record(tally: Tally) -> dict[str, int]:
    name = tally.scope.rule.name
    allowed, sign = tally.value if name in WEEKLY else int(name in ONE_IS_FREE), -1 if name == "min_days" else 1
    fields = {"code": NAMES.index(name), "value": tally.value, "allowed": allowed, "sign": sign}
    return fields | {"hard": not tally.price, "price": tally.price or LEAST_FINE, "breaches": max(0, -sign * allowed)}


def _rivals(domains: Domains, meetings: Array) -> Array:
    problem, found = domains.problem, list[tuple[int, int]]()
    number = {meeting.id: index for index, meeting in enumerate(problem.meetings)}
    for id, shared in domains.paced(problem.shared_students.items()):
        meeting, first, weight = problem.meeting[id], len(found), problem.weights.student_clashes
        found += [
            (number[o], weight * count * problem.times_together(meeting, problem.meeting[o]))
            for o, count in shared.items()
        ]
        meetings[number[id]]["rivals_from"], meetings[number[id]]["rivals_to"] = first, len(found)
    return np.array(found, np.int64).reshape(-1, 2)


def _links(domains: Domains, blocks: Array, of_block: dict[int, list[tuple[bool, int, int]]]) -> Array:
    links: list[tuple[int, int]] = []
    for index, own in domains.paced(of_block.items()):
        block, first = blocks[index], len(links)
        links += [link[1:] for link in sorted(own)]
        block["links_from"], block["links_to"] = first, len(links)
        block["places_from"] = len(links) - sum(link[0] for link in own)
    return np.array(links, LINK)


def tally_tables(domains: Domains, blocks: Array, meetings: Array, run: Array) -> dict[str, Array]:
    """The tables with no block placed. Their ranges and counts go into `blocks`, `meetings` and `run`."""
    calendar, count, days = domains.calendar, len(domains.tallies), range(len(domains.calendar.days))
    own = dict(
        zip(
            domains.problem.meeting,
            map(range, meetings["blocks_from"].tolist(), meetings["blocks_to"].tolist()),
            strict=True,
        )
    )
    tallies, tally_days = np.zeros(count, TALLY), np.zeros((count, len(days)), TALLY_DAY)
    members, of_block = list[int](), dict[int, list[tuple[bool, int, int]]]()
    for number, tally in enumerate(domains.paced(domains.tallies)):
        sides = [[index for meeting in side for index in own[meeting.id]] for side in (tally.meetings, tally.others)]
        fields = _record(tally) | {"members_from": len(members), "others_from": len(members) + len(sides[0])}
        members += sides[0] + sides[1]
        fields["ties"] = tally.entry.ties and not tally.price and len(sides[0] + sides[1]) <= MOST_TIED
        for name, value in (fields | {"members_to": len(members)}).items():
            tallies[number][name] = value
        for name in ("when", "usable"):
            tally_days[name][number] = [calendar.of_day(getattr(tally, name), day) for day in days]
        for leads, side in enumerate(sides):
            for index in side:
                of_block.setdefault(index, []).append((bool(tally.entry.place), number, leads))
    loaded, hard = np.flatnonzero(tallies["code"] == NAMES.index("max_at_once")), tallies["hard"] > 0
    broken, troubled = np.flatnonzero(hard & (tallies["breaches"] > 0)), np.zeros(count, np.int32)
    tallies["row"][loaded], tallies["broken_at"][broken] = np.arange(len(loaded)), np.arange(len(broken))
    troubled[: len(broken)], run["troubled"], run["broken"] = broken, len(broken), tallies["breaches"][hard].sum()
    paid = tallies["price"] * tallies["breaches"]
    run["fines"], run["cost"] = paid[hard].sum(), paid[~hard].sum()
    week = (len(days), calendar.slots_per_day)
    return {
        "tallies": tallies,
        "tally_days": tally_days,
        "loads": np.zeros((len(loaded), *week), np.int32),
        "links": _links(domains, blocks, of_block),
        "members": np.array(members, np.int32),
        "troubled": troubled,
        "rivals": _rivals(domains, meetings),
        "clashes": np.zeros(week, np.int64),
        "by_start": np.zeros(week[1], np.int32),
    }
