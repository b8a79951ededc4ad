"""The advice on the Solve screen, and taking one piece of it."""

from dataclasses import dataclass, field
from typing import Any

from pipeline.app.folder import read_json, write_json
from pipeline.app.job import Offer
from pipeline.app.offers import about
from pipeline.app.workspace import Workspace
from pipeline.edit.opening import blocks_of
from pipeline.errors import Refusal
from stages.checker import check

NAME = "advice.json"


@dataclass
class Kept:
    about: str = ""  # the fingerprint of the tables, the timetable and the pins
    offers: list[Offer] = field(default_factory=list)
    tried: int = 0
    candidates: int = 0


def keep(workspace: Workspace, report: dict[str, Any]) -> None:
    write_json(workspace.folder.hidden(NAME), report)


def _current(workspace: Workspace) -> Kept | None:
    """Advice says nothing once the tables or the timetable have changed."""
    kept: Kept = read_json(workspace.folder.hidden(NAME), Kept, Kept())
    if not kept.about:
        return None
    session = workspace.session()
    view = session.view
    return kept if kept.about == about(session.problem, view.timetable, view.pins) else None


def show(workspace: Workspace) -> dict[str, Any] | None:
    if not (kept := _current(workspace)):
        return None
    offers = [
        {key: getattr(offer, key) for key in ("text", "saving", "cost", "moves", "place")}
        | {"isConcession": offer.is_concession, "canAccept": offer.cells is not None}
        for offer in kept.offers
    ]
    return {"offers": offers, "tried": kept.tried, "candidates": kept.candidates}


def accept(workspace: Workspace, number: int) -> dict[str, Any]:
    """Change the tables, and go on with the timetable that the change allows."""
    workspace.reading(afresh=True)
    kept = _current(workspace)
    if workspace.job.task or workspace.session().status()["progress"]:
        raise Refusal("The solver is at work. Wait for it, or stop it.")
    if not kept or not 0 <= number < len(kept.offers):
        raise Refusal("That advice no longer stands. Ask for it again.")
    offer = kept.offers[number]
    if offer.cells is None:
        raise Refusal("Urnik cannot make this change for you. Make it in your own file.")
    workspace.keep("Before the advice")
    typed: dict[str, dict[tuple[int, str], str]] = {}
    for table, row, column, text in offer.cells:
        typed.setdefault(table, {})[row, column] = text
    last_step = workspace.edits.history().done[-1:]
    workspace.edits.apply(f"took the advice to {offer.text}", typed)
    project = workspace.reading().sound_project
    if not (project and check(project.problem, blocks_of(project.problem, offer.placements)).valid):
        if workspace.edits.history().done[-1:] != last_step:
            workspace.edits.undo()
        raise Refusal("Urnik cannot make this change for you. Make it under Data, and ask again.")
    blocks = blocks_of(project.problem, offer.placements)
    version = workspace.versions.add(f"Advice: {offer.text}"[:200], project.problem, blocks)
    workspace.work_on(version)
    return {"message": f"Done. The timetable now costs {version.cost:,}."}
