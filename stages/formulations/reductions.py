"""The formulations by name, and the pairs of them that differ in one thing alone.

It imports nothing heavy, since the command line lists these names.
"""

from typing import NamedTuple

# Why a variable of the thesis must be 0, in the order in which `pruned` counts them.
_PRUNED = {
    "end_of_day": "starts too late in the day",
    "lecturer": "lecturers' absences",
    "room": "closed rooms",
    "group": "groups' absences",
    "reservation": "reservations",
    "meeting": "meetings' own barred times",
    "out_of_reach": "slots that no start reaches",
}
CAUSES = tuple(_PRUNED)


class Variant(NamedTuple):
    """Of the thesis's model."""

    causes: tuple[str, ...] = ()  # for which it is pruned
    compact: tuple[str, ...] = ()  # its rules that get rows without pairs


OF_THE_THESIS = {
    "thesis": Variant(),
    "pruned": Variant(CAUSES),
    **{f"pruned_{cause}": Variant((cause,)) for cause in CAUSES},
    "compact_c7": Variant(compact=("C7",)),
    "compact_f2": Variant(compact=("F2",)),
}
NAMES = (*OF_THE_THESIS, "blocks_apart", "rows_per_person", "block_start", "two_phase")


class Reduction(NamedTuple):
    """Two formulations with the same optimum, which differ only in the `change`."""

    key: str
    change: str
    before: str
    after: str


REDUCTIONS = (
    *(
        Reduction(f"prune_{cause}", f"pruning {what}", "thesis", f"pruned_{cause}")
        for cause, what in _PRUNED.items()
    ),
    Reduction("prune_all", "pruning for every cause", "thesis", "pruned"),
    Reduction("c7", "C7 without pairs of rooms", "thesis", "compact_c7"),
    Reduction("f2", "F2 without pairs of starts", "thesis", "compact_f2"),
    Reduction("merge", "merging equal blocks", "blocks_apart", "block_start"),
    Reduction("cliques", "overlap rows by cliques", "rows_per_person", "block_start"),
    Reduction("rooms", "leaving out the rooms", "block_start", "two_phase"),
)
