"""Lecturers of one name, whom a column of ids or departments tells apart."""

import re
from collections import defaultdict
from collections.abc import Iterable

from pipeline.read.listing.questions import Interview
from pipeline.read.listing.roster import Names
from pipeline.read.listing.table import is_blank
from pipeline.read.values import id_key, unpadded
from stages.messages import Message, listed, quoted

Team = tuple[Names, str]  # the lecturers of a row, and its cell of ids


def _ids(team: Team) -> list[str]:
    """One for each lecturer, or none if it is not known whose they are."""
    names, cell = team
    if is_blank(cell):
        return []
    # Beside an id, a department adds nothing: it may be the course's.
    ids = [unpadded(word) for word in re.split(r"[\s;,|]+", cell) if re.search(r"\d", word)]
    if len(names) == 1:
        return ids[:1] or [id_key(cell)]
    return ids if len(ids) == len(names) else []


def told_apart(teams: Iterable[Team], interview: Interview) -> dict[Team, Names]:
    """The teams in which a name gets its id, like `Ada North (L1)`."""
    pairs = {team: list(zip(team[0], _ids(team), strict=False)) for team in dict.fromkeys(teams)}
    ids_of, names_of = defaultdict(set), defaultdict(set)
    for name, id in (pair for own in pairs.values() for pair in own):
        ids_of[name].add(id)
        names_of[id].add(name)
    shared = [name for name, ids in ids_of.items() if len(ids) > 1]
    if not shared:
        return {}
    personal = [id for id, names in names_of.items() if len(names) == 1 and re.search(r"\d", id)]
    are_personal = len(personal) > 0.8 * len(names_of)
    options = {"one": Message("one person"), "several": Message("a person for each")}
    question = Message(
        "{name} stands with {ids}. Who is that?",
        name=quoted(shared[0]),
        ids=listed(map(quoted, sorted(ids_of[shared[0]]))),
    )
    if are_personal:
        options = dict(reversed(options.items()))
    is_sure = are_personal and len(shared) <= max(1, len(ids_of) / 10)
    if interview.ask("namesakes", question, options, is_sure) == "one":
        return {}
    return {
        team: tuple(f"{name} ({id})" if len(ids_of[name]) > 1 else name for name, id in own)
        for team, own in pairs.items()
        if own
    }
