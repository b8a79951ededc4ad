"""What the editor's page may ask of a session."""

from collections.abc import Callable
from datetime import date
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from werkzeug.exceptions import BadRequest, Conflict

from pipeline.edit.options import label_of, ways_for, ways_to_offer, with_way
from pipeline.edit.session import Session
from stages.timetable import Block

MOST_BYTES = 2**18
MOST_ROOMS = 60  # that are offered for a block
Index = Annotated[int, Field(ge=0, lt=1000)]


class Order(BaseModel):
    """What the page asks for. `revision` is the state that it saw when it asked."""

    model_config = ConfigDict(extra="forbid", strict=True)
    revision: int
    blocks: tuple[Block, ...] = ()
    day: Index = 0
    start: Index = 0
    way: Index = 0
    room: str | None = None
    pinned: bool = True
    wanted: bool = True
    overwrite: bool = False
    since: date | None = None
    seconds: Annotated[float, Field(gt=0, le=86_400)] = 10

    @property
    def block(self) -> Block:
        if len(self.blocks) != 1:
            raise BadRequest("This needs one block.")
        return self.blocks[0]


Action = Callable[[Session, Order], dict[str, Any] | None]


def _starts(session: Session, order: Order) -> dict[str, Any]:
    preview = session.preview(block := order.block)
    rooms = session.domains.room_ids(preview.free_rooms(block)) if block.day >= 0 else []
    options = (preview.at(block._replace(room=room)) for room in rooms[:MOST_ROOMS])
    ways = ways_for(session.problem, session.view.timetable, session.view.verdict, block.meeting)
    return {
        "cells": [
            cell._replace(reasons=session.in_names.reasons(cell.reasons))
            for cell in preview.cells()
        ],
        "rooms": [(cell.block.room, cell.change) for cell in options if not cell.reasons],
        "ways": [way._replace(reasons=list(session.in_names.reasons(way.reasons))) for way in ways],
    }


def _choose(session: Session, order: Order) -> None:
    session.preview(order.block)
    problem, timetable, id = session.problem, session.view.timetable, order.block.meeting
    ways = ways_to_offer(problem, timetable.choices, id)
    if order.way >= len(ways):
        raise BadRequest("There is no such choice.")
    label = f"{session.in_names(id)}: {label_of(problem, id, ways[order.way])}"
    session.rechoose(label, with_way(problem, timetable, id, ways[order.way]))


ACTIONS: dict[str, Action] = {
    "starts": _starts,
    "move": lambda session, order: session.move(order.block, order.day, order.start, order.room),
    "choose": _choose,
    "accept": lambda session, _: session.accept(),
    "lift": lambda session, order: session.lift(order.block),
    "pin": lambda session, order: session.pin(order.blocks, order.pinned),
    "undo": lambda session, _: session.undo(),
    "redo": lambda session, _: session.redo(),
    "improve": lambda session, order: session.improve(order.seconds),
    "stop": lambda session, _: session.stop(),
    "export": lambda session, _: session.export_pins(),
    "save": lambda session, order: session.save(order.since, order.overwrite),
    "other-draft": lambda session, order: session.take_other_draft(order.wanted),
    "reload": lambda session, _: session.reload(),
}


def state(session: Session) -> dict[str, Any]:
    return session.status() | {"data": session.view.data, "message": session.message}


def carry_out(session: Session, action: Action, body: bytes) -> dict[str, Any]:
    try:
        order = Order.model_validate_json(body)
    except ValidationError:
        raise BadRequest("The request is malformed.") from None
    before = session.status()["revision"]
    if order.revision != before and action is not ACTIONS["stop"]:
        raise Conflict(
            "The timetable was changed elsewhere, perhaps in another tab."
            " This is how it stands now."
        )
    answer = action(session, order) or {}
    return answer | (session.status() if session.revision == before else state(session))
