"""What the LP would pay for a little of each concession.

It may use a small share of every one at once. The price of that limit is what more would save.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from stages.concessions.candidates import Concession, way_of
from stages.domains import Domains, Kind, Option
from stages.domains.options import pieces
from stages.domains.tallies import Tally
from stages.explain.edits import edited
from stages.feedback.piece import Piece
from stages.mip.first_order import FirstOrder
from stages.mip.linear import total
from stages.mip.relaxation import Relaxation
from stages.problem import RuleRow, people
from stages.support.budget import Budget
from stages.times.model import TimeModel
from stages.week import bits, starts_touching

A_LITTLE = 0.1  # of a block, or of a breach
STRIDES = 40


class Price(NamedTuple):
    saving: float  # for each block or breach
    meetings: tuple[str, ...]  # that would use it, the keenest first


def _twin(kind: Kind, freer: Domains) -> Kind | None:
    """The kind that its blocks have once the concession is made."""
    alike = [each for each in freer.kinds_of[kind.meeting.id] if each.length == kind.length]
    same = (each for each in alike if each.fixed == kind.fixed)
    return next(same, None) or next((each for each in alike if not each.fixed), None)


def _opened(piece: Piece, concession: Concession, ids: Collection[str]) -> Iterator[Option]:
    """The options that the concession alone would add for these meetings."""
    domains, problem = piece.domains, piece.domains.problem
    edits = way_of(problem, concession).edits
    if isinstance(concession.requirement.subject, RuleRow):
        freer = Domains(edited(problem, edits).with_meetings(ids))
    else:
        freer = Domains(edited(problem.with_meetings(ids), edits))
    for kind in (kind for id in ids for kind in domains.kinds_of[id]):
        if not (twin := _twin(kind, freer)):
            continue
        busy = 0
        for person in people(kind.meeting):
            busy |= piece.taken.slots_of(person, kind.meeting)
        for slot in bits(twin.starts & ~starts_touching(busy, kind.length)):
            had = domains.rooms_at(kind, slot) if kind.starts >> slot & 1 else 0
            if rooms := freer.rooms_at(twin, slot) & ~had:
                rooms = piece.taken.open_rooms(Option(kind, slot, rooms))
                yield from pieces(domains, kind, slot, rooms)


def _by_meeting(shares: Iterable[tuple[str, float]]) -> tuple[str, ...]:
    """The meetings, those with the largest sum first."""
    sums: dict[str, float] = defaultdict(float)
    for id, share in shares:
        sums[id] += share
    return tuple(sorted(sums, key=lambda id: -sums[id]))


def _of_binding_rows(model: TimeModel, lp: Relaxation) -> dict[object, Price]:
    """A row may have a count for each of many people, and the concession frees them all."""
    strains: dict[RuleRow, list[tuple[Tally, float]]] = defaultdict(list)
    for tally, column in model.bends.items():
        strains[tally.scope.row].append((tally, max(0, -lp.reduced[column])))
    return {
        row: Price(
            sum(strain for _, strain in own),
            _by_meeting((id, strain) for tally, strain in own for id in tally.scope.everything),
        )
        for row, own in strains.items()
    }


def prices(piece: Piece, candidates: list[Concession], budget: Budget) -> dict[Concession, Price]:
    """For those that could change anything in the piece."""
    options, added = piece.options(), {}
    binding = {scope.row for scope in piece.domains.problem.scopes if scope.binds}
    for concession in candidates:
        ids = [id for id in concession.meetings if id in piece.free]
        if not ids or concession.requirement.subject in binding or budget.spent:
            continue
        if more := list(_opened(piece, concession, ids)):
            added[concession] = range(len(options), len(options) + len(more))
            options += more
    model = piece.model(options, tight=True, lean=True, bending=A_LITTLE)
    first_limit = len(model.linear.rows)
    for own in added.values():
        model.linear.at_most("concession", total(model.columns[at] for at in own), A_LITTLE)
    solver = FirstOrder(model.linear, model.linear.rows)
    solver.advance(STRIDES, budget)
    lp = solver.relaxation()

    of_rows = _of_binding_rows(model, lp)
    found = {each: price for each in candidates if (price := of_rows.get(each.requirement.subject))}
    for limit, (concession, own) in enumerate(added.items(), first_limit):
        use = ((options[at].kind.meeting.id, lp.values[model.columns[at]]) for at in own)
        found[concession] = Price(-lp.prices[limit], _by_meeting(use))
    return found
