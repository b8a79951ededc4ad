"""The rows that a decision to allow something writes into the waivers table."""

from collections.abc import Iterable
from itertools import chain, count

from pipeline.edit.cells import Typed, cleaned
from pipeline.edit.readable import FOR_VALIDITY
from pipeline.edit.reading import Reading
from pipeline.errors import Refusal
from pipeline.read.project import Project
from stages.messages import Message
from stages.problem import Problem, Waiver

CANNOT_BE_WRITTEN = Message("Urnik cannot write this waiver for you. Add it under Data, Waivers.")


def row_of(waiver: Waiver) -> int:
    return waiver.place.rows[0]


def replaced_by(problem: Problem, waiver: Waiver) -> Waiver | None:
    """A person has one waiver for a rule, so a further one changes that row."""
    rows = problem.waived.rows.get((waiver.rule, waiver.id), ())
    alike = [row for row in rows if row.other == waiver.other]
    same = (row for row in alike if row.role == waiver.role)
    overlapping = (row for row in alike if not (row.role and waiver.role))
    return next(chain(same, overlapping), None)


def _cells(reading: Reading, waivers: Iterable[Waiver], reason: str) -> Typed:
    typed: dict[tuple[int, str], str] = {}
    new_rows = count(reading.sheets["waivers"].next_row)
    for waiver in waivers:
        value = "" if waiver.value is None else str(waiver.value)
        if earlier := replaced_by(reading.project.problem, waiver):
            reasons = dict.fromkeys([earlier.reason, reason])
            row, cells = row_of(earlier), {"value": value, "reason": "; ".join(reasons)}
        else:
            whom = {"rule": waiver.rule, "id": waiver.id, "other": waiver.other}
            row = next(new_rows)
            cells = whom | {"value": value, "reason": reason, "role": waiver.role}
        typed |= {(row, column): text for column, text in cells.items()}
    return typed


def tried_out(
    reading: Reading, waivers: Iterable[Waiver], reason: str
) -> tuple[dict[str, Typed], Project]:
    """The cells for these waivers, and the project as it would read with them."""
    reading.require(FOR_VALIDITY)
    if not (reason := cleaned(reason)):
        raise Refusal(Message("Give a reason for this waiver."))
    typed = {"waivers": _cells(reading, waivers, reason)}
    if not (project := reading.project_with(typed)):
        raise Refusal(CANNOT_BE_WRITTEN)
    return typed, project
