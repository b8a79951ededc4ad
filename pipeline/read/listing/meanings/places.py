"""The meanings of a grid's labels and titles, and of the parts of cells, where they tell them."""

from collections.abc import Callable

from pipeline.read.dates import dates_in
from pipeline.read.listing.labels import IGNORE, LABELS
from pipeline.read.listing.meanings.settled import NAMES_ACROSS, Settled
from pipeline.read.listing.persons import looks_like_a_person
from pipeline.read.listing.table import Field
from pipeline.read.listing.temporal import hints, mostly
from pipeline.read.listing.weeks import is_marked_as_weeks
from pipeline.read.listing.words import (
    GROUP_WORDS,
    HEADERS,
    ROOM_WORDS,
    SEASONS,
    TYPES,
    YEAR_WORDS,
    has_word,
    is_only,
    words_of,
)

_SAYS: dict[str, Callable[[str], bool]] = {
    "room": lambda cell: has_word(cell, ROOM_WORDS | HEADERS["seats"]),
    "groups": lambda cell: has_word(cell, GROUP_WORDS - YEAR_WORDS),
    "lecturers": lambda cell: looks_like_a_person(cell) == 1,
    "term": lambda cell: has_word(cell, SEASONS),
    "subgroup": lambda cell: False,  # only its caption tells
    "type": lambda cell: is_only(cell, TYPES),
    "weeks": is_marked_as_weeks,
}
# What a cell says of these counts beside what its labels say.
_OF_THE_CELL_TOO = ("course", "time", "room", "subgroup")


def by_marks(settled: Settled) -> None:
    for field in settled.free():
        meaning = field.hint
        if meaning not in LABELS or field.origin not in ("part", "axis", "lines"):
            continue
        if meaning in ("weeks", IGNORE) or (field.origin == "part" and meaning in _OF_THE_CELL_TOO):
            settled.add(meaning, [field])
        elif meaning != "subgroup":  # that depends on what the columns are
            is_unlabelled = field.origin == "lines" and meaning != "type"
            settled.give(meaning, [field], is_guess=is_unlabelled)


def _may_a_title_be(settled: Settled, title: Field, meaning: str) -> bool:
    if meaning == "term":
        seasons = {SEASONS.intersection(words_of(cell)) for cell in title.distinct}
        return len(seasons - {frozenset()}) > 1
    if settled.has_example:
        return False  # the user would have pointed at it
    if meaning == "groups":  # over the names of groups, it names their year
        names = settled.table.named(NAMES_ACROSS)
        return not names or settled.found.get(names, "groups") != "groups"
    return mostly(title, lambda cell: len(cell.split()) < 7)


def _by_numerals(settled: Settled, field: Field) -> None:
    """I and II are the two kinds of week, unless the grid has dates."""
    is_dated = any(mostly(each, dates_in) for each in settled.fields("day", "date"))
    if is_dated:
        settled.add("subgroup" if settled.has("groups") else "groups", [field], is_guess=True)
    else:
        settled.add("weeks", [field], is_guess=True)


def by_place(settled: Settled) -> None:
    labels = [each for each in settled.free() if each.origin == "axis"]
    titles = [each for each in settled.free() if each.origin == "title" and len(each.distinct) > 1]
    for field in (*labels, *titles):
        for meaning, says_so in _SAYS.items():
            may_be = field in labels or _may_a_title_be(settled, field, meaning)
            is_said = meaning in hints(field) or mostly(field, says_so)
            if may_be and is_said and field not in settled.found:
                (settled.add if meaning == "weeks" else settled.give)(meaning, [field])
        if field not in settled.found and mostly(field, lambda cell: cell in ("I", "II")):
            _by_numerals(settled, field)
