"""The advice on the Solve screen, and taking one piece of it."""

from dataclasses import dataclass, field, replace
from typing import Any

from pipeline.app import Routes
from pipeline.app.offers import Offer
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.folder import read_json
from pipeline.edit.results import ADVICE, keep_in_use, with_pins_in_use
from pipeline.edit.stored import Stored
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from stages.checker import check
from stages.messages import Message


@dataclass
class Kept:
    about: str = ""
    offers: list[Offer] = field(default_factory=list)
    # These two stay so where the solver was killed.
    caveat: str = str(Message("the search for advice was cut off"))
    ran_out: bool = True
    seconds: float = 0  # that it was given


def _current(workspace: Workspace) -> Kept | None:
    """Advice says nothing once the tables or the timetable have changed."""
    kept: Kept = read_json(workspace.folder.hidden(ADVICE), Kept, Kept())
    return kept if kept.about and kept.about == workspace.working().about else None


def show(workspace: Workspace) -> dict[str, Any] | None:
    if not (kept := _current(workspace)):
        return None
    offers = [
        {key: getattr(offer, key) for key in ("text", "saving", "cost", "moves", "place")}
        | {"isConcession": offer.is_concession, "canAccept": offer.cells is not None}
        for offer in kept.offers
    ]
    ending = {"caveat": kept.caveat, "ranOut": kept.ran_out, "seconds": kept.seconds}
    return {"offers": offers} | ending


def accept(workspace: Workspace, number: int) -> dict[str, Any]:
    """Change the tables, and go on with the timetable that the change allows, as one step."""
    workspace.reading(afresh=True)
    kept, working = _current(workspace), workspace.working()
    if not kept or not 0 <= number < len(kept.offers):
        raise Refusal(Message("That advice no longer stands. Ask for it again."))
    offer = kept.offers[number]
    if offer.cells is None:
        raise Refusal(Message("Urnik cannot make this change for you. Make it in your own file."))
    typed: dict[str, dict[tuple[int, str], str]] = {}
    for table, row, column, text in offer.cells:
        typed.setdefault(table, {})[row, column] = text
    stored = with_pins_in_use(working, Stored(offer.placements))
    project = working.reading.project_with(typed)
    if not (project and check(project.problem, stored.under(project.problem)).valid):
        raise Refusal(
            Message("Urnik cannot make this change for you. Make it under Data, and ask again.")
        )
    name = str(Message("Advice: {advice}", advice=offer.text))[:200]
    files, timetable = keep_in_use(workspace, working), stored.under(project.problem)
    version = workspace.versions.add(files, project.problem, replace(timetable, name=name))
    label = Message("the advice to {advice}", advice=offer.text)
    read = {"timetable": working.stamp}
    notes = {"saved": stored}
    carry_out(workspace, Command(label, read, typed, timetable=stored, files=files, notes=notes))
    return {"message": Message("Done. The timetable now costs {cost:,}.", cost=version.cost)}


ROUTES: Routes = {
    "advice/accept": accept,
}
