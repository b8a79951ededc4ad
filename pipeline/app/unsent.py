"""The notices of the Term screen. Each is kept with its step, so Undo takes it back too."""

from collections import defaultdict
from dataclasses import replace

from pipeline.app import Routes
from pipeline.app.coming import last_published
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from stages.messages import Message


def text(workspace: Workspace) -> str:
    """They add up, so that one mail can tell of several changes."""
    notices = [step.notice for step in workspace.draft.done if step.notice]
    published = last_published(workspace)
    by_title: dict[str, list[str]] = defaultdict(list)
    for title, paragraphs, after in notices:
        if paragraphs and after in (None, published):
            by_title[title] += paragraphs
    parts = (part for title, paragraphs in by_title.items() for part in (title, *paragraphs))
    return "\n\n".join(filter(None, parts))


def put_away(workspace: Workspace, seen: str) -> None:
    if seen != text(workspace):
        raise Refusal(Message("The notice has changed in another window. Look at it again."))
    done = tuple(replace(step, notice=None) for step in workspace.draft.done)
    carry_out(workspace, Command(Message("putting the notice away"), notes={"done": done}))


ROUTES: Routes = {"notice/put-away": put_away}
