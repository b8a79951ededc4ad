"""The editor's server: for one person, on loopback, behind a token."""

import json
import logging
import secrets
import socket
import threading
from collections.abc import Callable, Iterable
from datetime import date
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from werkzeug.exceptions import BadRequest, Conflict, Forbidden, HTTPException, NotFound
from werkzeug.serving import BaseWSGIServer, make_server
from werkzeug.wrappers import Request, Response

from pipeline.edit.session import Refusal, Session
from pipeline.errors import InputError
from pipeline.report.page import page
from stages.timetable import Block

LOOPBACK = "127.0.0.1"
MOST_BYTES = 2**18
HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}
Index = Annotated[int, Field(ge=0, lt=1000)]


class Order(BaseModel):
    """What the page asks for. `revision` is the state that it saw when it asked."""

    model_config = ConfigDict(extra="forbid", strict=True)
    revision: int
    blocks: tuple[Block, ...] = ()
    day: Index = 0
    start: Index = 0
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


def _starts(session: Session, order: Order) -> dict[str, Any]:
    preview = session.preview(block := order.block)
    rooms = session.domains.room_ids(preview.free_rooms(block)) if block.day >= 0 else []
    options = (preview.at(block._replace(room=room)) for room in rooms[:60])
    return {
        "cells": preview.cells(),
        "rooms": [(cell.block.room, cell.change) for cell in options if not cell.reasons],
    }


ACTIONS: dict[str, Callable[[Session, Order], dict[str, Any] | None]] = {
    "/starts": _starts,
    "/move": lambda session, order: session.move(order.block, order.day, order.start, order.room),
    "/accept": lambda session, _: session.accept(),
    "/lift": lambda session, order: session.lift(order.block),
    "/pin": lambda session, order: session.pin(order.blocks, order.pinned),
    "/undo": lambda session, _: session.undo(),
    "/redo": lambda session, _: session.redo(),
    "/improve": lambda session, order: session.improve(order.seconds),
    "/stop": lambda session, _: session.stop(),
    "/export": lambda session, _: session.export_pins(),
    "/save": lambda session, order: session.save(order.since, order.overwrite),
    "/other-draft": lambda session, order: session.take_other_draft(order.wanted),
    "/reload": lambda session, _: session.reload(),
}


class Editor:
    session: Session

    def __init__(self, port: int) -> None:
        """Takes the port at once, so that nothing is begun if it is in use."""
        self.token, self.lock = secrets.token_urlsafe(24), threading.Lock()
        # Its log of requests would show the token.
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        try:
            with socket.create_server((LOOPBACK, port)) as listening:
                self.port = listening.getsockname()[1]
                self.server: BaseWSGIServer = make_server(
                    LOOPBACK, self.port, self, threaded=True, fd=listening.fileno()
                )
        except OSError as error:
            cause = str(error.strerror).partition(" (")[0]
            raise InputError(
                f"--port {port}: cannot be used ({cause}); choose another, or leave it out"
            ) from None
        self.address = f"http://{LOOPBACK}:{self.port}/?token={self.token}"

    def _admit(self, request: Request) -> None:
        hosts = [f"{name}:{self.port}" for name in (LOOPBACK, "localhost")]
        if self.port == 80:  # browsers leave the usual port out
            hosts += [LOOPBACK, "localhost"]
        if request.headers.get("Host") not in hosts or request.origin not in (
            None,
            *(f"http://{host}" for host in hosts),
        ):
            raise Forbidden("This editor answers only its own page.")
        if not secrets.compare_digest(request.args.get("token", "").encode(), self.token.encode()):
            raise Forbidden("Open the address that 'urnik edit' printed, with its token.")

    def _state(self) -> dict[str, Any]:
        return self.session.status() | {
            "data": self.session.view.data,
            "message": self.session.message,
        }

    def _act(self, request: Request) -> dict[str, Any]:
        request.max_content_length = MOST_BYTES
        try:
            order = Order.model_validate_json(request.get_data())
        except ValidationError:
            raise BadRequest("The request is malformed.") from None
        with self.lock:
            if (
                order.revision != (before := self.session.status()["revision"])
                and request.path != "/stop"
            ):
                raise Conflict(
                    "The timetable was changed elsewhere, perhaps in another tab."
                    " This is how it stands now."
                )
            answer = ACTIONS[request.path](self.session, order) or {}
            return answer | (
                self.session.status() if self.session.revision == before else self._state()
            )

    def _answer(self, request: Request) -> Response:
        self._admit(request)
        if request.method == "POST" and request.path in ACTIONS:
            return Response(json.dumps(self._act(request)), mimetype="application/json")
        if request.method != "GET" or request.path not in ("/", "/state", "/status"):
            raise NotFound("There is no such page.")
        with self.lock:
            state = self.session.status() if request.path == "/status" else self._state()
        if request.path == "/":
            return Response(
                page(state.pop("data") | {"status": state}, editing=True), mimetype="text/html"
            )
        return Response(json.dumps(state), mimetype="application/json")

    def __call__(self, environment: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        try:
            response = self._answer(Request(environment))
        except HTTPException as error:
            response = Response(error.description, error.code)
        except (Refusal, InputError) as error:
            response = Response(str(error), 422)
        response.headers.update(HEADERS)
        return response(environment, start_response)
