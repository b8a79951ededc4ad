"""The app's addresses, and who may ask for them: one person, on loopback, with the token."""

import inspect
import json
import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any
from urllib.parse import quote

from flask import Flask, Response, redirect, request
from loguru import logger
from pydantic import BaseModel, ConfigDict, ValidationError, create_model
from werkzeug.exceptions import BadRequest, Forbidden, HTTPException, NotFound

from pipeline import web
from pipeline.app import routes, solving, uploads
from pipeline.app.folder import NeedsCleanCopy
from pipeline.app.home import Home
from pipeline.edit import orders
from pipeline.edit.session import Session
from pipeline.errors import InputError, Refusal
from pipeline.read import limits
from pipeline.write.pages import render

LOOPBACK = "127.0.0.1"
REFUSED, NEEDS_CLEAN_COPY = 422, 423
POLICY = "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cross-Origin-Resource-Policy": "same-origin",
}


@cache
def _arguments(function: Callable[..., object]) -> type[BaseModel]:
    """A model of all but the function's first parameter."""
    _, *parameters = inspect.signature(function).parameters.values()
    fields: dict[str, Any] = {
        each.name: (each.annotation, ... if each.default is each.empty else each.default)
        for each in parameters
    }
    return create_model("Arguments", __config__=ConfigDict(extra="forbid"), **fields)


def _call(function: Callable[..., Any], subject: object) -> Any:
    try:
        arguments = _arguments(function).model_validate_json(request.get_data())
    except ValidationError:
        raise BadRequest("The request is malformed.") from None
    return function(subject, **dict(arguments))


def _json(value: object) -> Response:
    return Response(json.dumps(value or {}, default=str), mimetype="application/json")


def _page(entry: str, styles: list[str], data: dict[str, Any]) -> Response:
    """Only the script and the styles that carry this page's nonce may run in it."""
    nonce = secrets.token_urlsafe(16)
    values = {"script": web.script(entry), "styles": web.styles("page", *styles), "nonce": nonce}
    response = Response(render("pipeline.app", "app.html", data=data, **values))
    response.headers["Content-Security-Policy"] = (
        f"{POLICY}; script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}';"
        " img-src data:; connect-src 'self'"
    )
    return response


def _failure(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        text, status = str(error.description), error.code or 500
        if status == 413:
            text = f"That is larger than the limit of {limits.FILE_BYTES // limits.MEGABYTE} MB."
    elif isinstance(error, Refusal | InputError):
        text = uploads.without_folder(str(error))
        status = NEEDS_CLEAN_COPY if isinstance(error, NeedsCleanCopy) else REFUSED
    elif isinstance(error, OSError):
        text, status = f"{error.filename or 'A file'} cannot be used: {error.strerror}.", REFUSED
    else:
        logger.opt(exception=bool(os.environ.get("URNIK_DEBUG"))).error("failed: {!r}", error)
        text, status = f"Urnik itself has failed ({error!r}). Your files are as they were.", 500
    return Response(text, status, mimetype="text/plain")


class Site:
    def __init__(self, home: Home, port: int, token: str) -> None:
        self.home, self.port, self.token = home, port, token
        self.project = ""  # the key of the one that was named on the command line
        self.flask = Flask(__name__, static_folder=None)
        self.flask.config["MAX_CONTENT_LENGTH"] = limits.FILE_BYTES
        self.flask.before_request(self._admit)
        self.flask.after_request(self._harden)
        self.flask.register_error_handler(Exception, _failure)
        get, post = self.flask.get, self.flask.post
        get("/")(self._first_page)
        get("/app")(self._app_page)
        get("/adjust")(self._editor_page)
        get("/<any(state, status):name>")(self._editor_state)
        post("/upload")(self._upload)
        post("/api/<path:name>")(self._api)
        post("/file/<name>")(self._file)
        post("/<name>")(self._editor_order)

    def _admit(self) -> None:
        hosts = [f"{name}:{self.port}" for name in (LOOPBACK, "localhost")]
        if self.port == 80:  # browsers leave the usual port out
            hosts += [LOOPBACK, "localhost"]
        origins = [None, *(f"http://{host}" for host in hosts)]
        if request.headers.get("Host") not in hosts or request.origin not in origins:
            raise Forbidden("Urnik answers only its own page.")
        if not secrets.compare_digest(request.args.get("token", "").encode(), self.token.encode()):
            raise Forbidden("Start Urnik again, or open the whole address that it printed.")

    def _harden(self, response: Response) -> Response:
        response.headers.update(HEADERS)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    @property
    def _key(self) -> str:
        return request.args.get("project", self.project)

    @contextmanager
    def _session(self) -> Iterator[Session]:
        """`urnik edit` leaves the project's folder alone, and loads new tables only when told."""
        workspace = self.home.workspace(self._key)
        if workspace.given_out and workspace.open_session:
            with workspace.lock:
                yield workspace.open_session
        else:
            with workspace.alone():
                solving.progress(workspace)
                yield workspace.session()

    def _first_page(self) -> Response:
        is_editing = self._key and self.home.workspace(self._key).given_out
        return self._editor_page() if is_editing else self._app_page()

    def _app_page(self) -> Response:
        return _page(
            "app", ["grid", "controls", "steps", "app", "sheet", "painter"], {"project": self._key}
        )

    def _editor_page(self) -> Any:
        try:
            with self._session() as session:
                state = orders.state(session)
        except Refusal:  # the app's page says what is to be mended
            return redirect(f"/app?{request.query_string.decode('latin-1')}#adjust")
        publishes = bool(self.home.workspace(self._key).given_out)
        data = state.pop("data") | {"status": state, "project": self._key, "publishes": publishes}
        return _page("editor", ["grid", "steps", "editor"], data)

    def _editor_state(self, name: str) -> Response:
        with self._session() as session:
            return _json(session.status() if name == "status" else orders.state(session))

    def _editor_order(self, name: str) -> Response:
        if name not in orders.ACTIONS:
            raise NotFound("There is no such page.")
        request.max_content_length = orders.MOST_BYTES
        workspace, action = self.home.workspace(self._key), orders.ACTIONS[name]
        if name == "save" and not workspace.given_out:
            action = workspace.save_version
        body = request.get_data()
        with self._session() as session:
            return _json(orders.carry_out(session, action, body))

    def _upload(self) -> Response:
        return _json({"file": uploads.keep(request.args.get("name", ""), request.get_data())})

    def _api(self, name: str) -> Response:
        if name in routes.AT_HOME:
            return _json(_call(routes.AT_HOME[name], self.home))
        if name not in routes.IN_A_PROJECT:
            raise NotFound("There is no such page.")
        workspace = self.home.workspace(self._key)
        with workspace.alone():
            answer = _call(routes.IN_A_PROJECT[name], workspace)
            return _json({"answer": answer, "status": routes.status(workspace)})

    def _file(self, name: str) -> Response:
        if name not in routes.FILES:
            raise NotFound("There is no such file.")
        workspace = self.home.workspace(self._key)
        with workspace.alone():
            file_name, content = _call(routes.FILES[name], workspace)
        response = Response(content, mimetype="application/octet-stream")
        response.headers["File-Name"] = quote(file_name)
        return response
