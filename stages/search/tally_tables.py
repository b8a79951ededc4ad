"""The rules and enrolments tables as arrays for the search."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from stages.domains import Domains
from stages.domains.tallies import Tally
from stages.search.counts import BY_LOADS, COUNTING
from stages.search.quick_limits import searched_tallies
from stages.search.state import EXCUSE, LEAST_WEIGHT, LINK, TALLY, TALLY_DAY, Array

MOST_TIED = 12  # blocks that are still worth moving as one


def _fields(tally: Tally) -> dict[str, int]:
    """A tally's record while no block is placed, but for its members."""
    rule, counting = tally.rule, COUNTING[tally.rule.function]
    allowed = tally.value if counting.limits_total or rule.weekly else counting.free
    blocks = sum(len(meeting.blocks) for meeting in tally.meetings + tally.others)
    return {
        "method": counting.method,
        "function": counting.function,
        # Under a weekly rule, each day adds all that it has to the total.
        "value": 0 if rule.weekly else tally.value,
        "allowed": allowed,
        "sign": counting.sign,
        "hard": not tally.price,
        "price": tally.price or LEAST_WEIGHT,
        "ties": rule.ties and not tally.price and blocks <= MOST_TIED,
        "once": rule.once,
        "ordered": rule.shape == "ordered",
        "by_room": rule.place == "room",
    }


def _rivals(domains: Domains, meetings: Array) -> Array:
    problem = domains.problem
    number = {meeting.id: index for index, meeting in enumerate(problem.meetings)}
    found: list[tuple[int, int]] = []
    for id, shared in domains.paced(problem.shared_students.items()):
        meetings[number[id]]["rivals_from"] = len(found)
        for other, students in shared.items():
            weeks = problem.times_together(problem.meeting[id], problem.meeting[other])
            found.append((number[other], problem.weights.student_clashes * students * weeks))
        meetings[number[id]]["rivals_to"] = len(found)
    return np.array(found, np.int64).reshape(-1, 2)


class _Link(NamedTuple):
    """From a block to a tally.

    These sort as the search wants them: last those that compare places.
    """

    compares_places: bool
    tally: int
    leads: int


def _links(domains: Domains, blocks: Array, of_block: dict[int, list[_Link]]) -> Array:
    links: list[tuple[int, int]] = []
    for index, own in domains.paced(of_block.items()):
        block = blocks[index]
        block["links_from"] = len(links)
        links += [(link.tally, link.leads) for link in sorted(own)]
        block["links_to"] = len(links)
        block["places_from"] = len(links) - sum(link.compares_places for link in own)
    return np.array(links, LINK)


def _excuses(searched: list[Tally], blocks_of: dict[str, range], members: list[int]) -> Array:
    """Their blocks go into `members`."""
    found = []
    for number, tally in enumerate(searched):
        for excuse in tally.scope.unless:
            first = len(members)
            members += (blocks_of[id].start for ids in excuse for id in ids)
            found.append((number, len(excuse), False, first, len(members)))
    return np.array(found, EXCUSE)


def count_first_breaches(counts: Array, run: Array) -> None:
    """Some tallies and quotas are broken while no block is placed. That goes into `run`."""
    counts["breaches"] = np.maximum(0, -counts["sign"] * counts["allowed"])
    hard, paid = counts["hard"] > 0, counts["price"] * counts["breaches"]
    run["broken"] += counts["breaches"][hard].sum()
    run["hard_penalty"] += paid[hard].sum()
    run["cost"] += paid[~hard].sum()


def _troubled(tallies: Array, run: Array) -> Array:
    """The list of the hard tallies that are broken."""
    broken = np.flatnonzero((tallies["hard"] > 0) & (tallies["breaches"] > 0))
    troubled = np.zeros(len(tallies), np.int32)
    troubled[: len(broken)] = broken
    tallies["broken_at"][broken] = np.arange(len(broken))
    run["troubled"] = len(broken)
    return troubled


def tally_tables(domains: Domains, blocks: Array, meetings: Array, run: Array) -> dict[str, Array]:
    """The tables with no block placed.

    Their ranges and counts go into `blocks`, `meetings` and `run`.
    """
    calendar = domains.calendar
    days, slots = len(calendar.days), calendar.slots_per_day
    ranges = map(range, meetings["blocks_from"].tolist(), meetings["blocks_to"].tolist())
    blocks_of = dict(zip(domains.problem.meeting, ranges, strict=True))
    searched = searched_tallies(domains)
    tallies = np.zeros(len(searched), TALLY)
    tally_days = np.zeros((len(tallies), days), TALLY_DAY)
    members: list[int] = []
    of_block: dict[int, list[_Link]] = defaultdict(list)
    for number, tally in enumerate(domains.paced(searched)):
        fields = _fields(tally)
        sides = [("members_from", tally.meetings), ("others_from", tally.others)]
        for leads, (name, side) in enumerate(sides):
            fields[name] = len(members)
            for index in (index for meeting in side for index in blocks_of[meeting.id]):
                members.append(index)
                of_block[index].append(_Link(bool(tally.rule.place), number, leads))
        fields["members_to"] = len(members)
        for name, value in fields.items():
            tallies[number][name] = value
        tally_days["when"][number] = [calendar.of_day(tally.when, day) for day in range(days)]
        tally_days["usable"][number] = [calendar.of_day(tally.usable, day) for day in range(days)]

    excuses = _excuses(searched, blocks_of, members)
    count_first_breaches(tallies, run)
    with_loads = np.flatnonzero(tallies["method"] == BY_LOADS)
    tallies["row"][with_loads] = np.arange(len(with_loads))
    return {
        "tallies": tallies,
        "tally_days": tally_days,
        "loads": np.zeros((len(with_loads), days, slots), np.int32),
        "links": _links(domains, blocks, of_block),
        "members": np.array(members, np.int32),
        "excuses": excuses,
        "troubled": _troubled(tallies, run),
        "rivals": _rivals(domains, meetings),
        "clashes": np.zeros((days, slots), np.int64),
        "by_start": np.zeros(slots, np.int32),
    }
