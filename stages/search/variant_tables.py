"""The search's tables of variants, and of the loads that they add up to."""

from collections import defaultdict

import numpy as np

from stages.domains import Domains
from stages.domains.families import Families
from stages.search.state import LEAST_WEIGHT, MOST_SWITCHES, NONE, QUOTA, Array
from stages.search.tally_tables import count_first_breaches


def _quotas(families: Families) -> list[tuple[dict[str, int], dict[str, int]]]:
    """Each quota's fields, and what each variant adds to it."""
    found: list[tuple[dict[str, int], dict[str, int]]] = []
    for load in families.loads:
        fields = {"allowed": load.scope.value, "sign": load.sign, "parent": NONE}
        fields |= {"price": load.price or LEAST_WEIGHT, "hard": not load.price}
        parent = len(found)
        # A team's own quota lists its variants too, so that a breach can lead to them.
        found.append((fields, load.amounts or {id: 0 for ids in load.teams.values() for id in ids}))
        found += [({"parent": parent}, dict.fromkeys(ids, 1)) for ids in load.teams.values()]
    return found


def variant_tables(
    domains: Domains, blocks: Array, meetings: Array, run: Array
) -> dict[str, Array]:
    """With families, every variant starts asleep. Loading a timetable wakes one of each."""
    families = domains.families or Families({}, {}, [])
    number = {id: index for index, id in enumerate(domains.problem.meeting)}
    for ids in families.variants.values():
        first, end = number[ids[0]], number[ids[-1]] + 1
        own = meetings[first:end]
        own["variants_from"], own["variants_to"] = first, end
        own["awake"] = NONE
        own["price"] = [families.prices.get(id, 0) for id in ids]
    if domains.families:
        blocks["asleep"] = 1
        firsts = (domains.problem.meeting[ids[0]] for ids in families.variants.values())
        run["unplaced"] = sum(len(meeting.blocks) for meeting in firsts)
    listed = _quotas(families)
    quotas, of_variant = np.zeros(len(listed), QUOTA), defaultdict(list)
    sharers: list[int] = []
    for index, (fields, amounts) in enumerate(listed):
        fields |= {"sharers_from": len(sharers), "sharers_to": len(sharers) + len(amounts)}
        for name, value in fields.items():
            quotas[index][name] = value
        for id, amount in amounts.items():
            sharers.append(number[id])
            of_variant[number[id]].append((index, amount))
    shares: list[tuple[int, int]] = []
    for index, own_shares in of_variant.items():
        meetings[index]["shares_from"] = len(shares)
        shares += own_shares
        meetings[index]["shares_to"] = len(shares)
    count_first_breaches(quotas, run)
    return {
        "quotas": quotas,
        "shares": np.array(shares, np.int64).reshape(-1, 2),
        "sharers": np.array(sharers, np.int32),
        "switches": np.zeros(MOST_SWITCHES, np.int32),
    }
