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

from flask import Flask, Response, g, redirect, request
from loguru import logger
from pydantic import BaseModel, ConfigDict, ValidationError, create_model
from werkzeug.exceptions import HTTPException

from pipeline import web
from pipeline.app import adjust, routes, uploads
from pipeline.app.home import Home
from pipeline.edit import results
from pipeline.edit.commands import Outdated
from pipeline.edit.folder import NeedsCleanCopy, as_json
from pipeline.edit.sheets import TOO_LARGE
from pipeline.edit.words import ScreenWords
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError, Refusal, Unreadable
from pipeline.read import limits
from pipeline.write.pages import render
from stages.messages import Message, Place

LOOPBACK = "127.0.0.1"
MALFORMED, FORBIDDEN, NOT_FOUND, OUTDATED, REFUSED, NEEDS_CLEAN_COPY = 400, 403, 404, 409, 422, 423
NO_SUCH_PAGE = Message("There is no such page.")
POLICY = "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cross-Origin-Resource-Policy": "same-origin",
}


class Denied(Refusal):
    def __init__(self, status: int, message: Message) -> None:
        super().__init__(message)
        self.status = status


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
        raise Denied(MALFORMED, Message("The request is malformed.")) from None
    return function(subject, **dict(arguments))


def _require_tables(workspace: Workspace, route: str) -> None:
    if route in routes.NEEDS:
        workspace.reading().require(routes.NEEDS[route])


def _words() -> ScreenWords:
    """With the names of the project that the request is about, if it is about one."""
    words: ScreenWords = g.get("words") or ScreenWords()
    return words


def _json(value: object) -> Response:
    return Response(as_json(value or {}, _words().of), mimetype="application/json")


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


def _explained(error: Exception) -> tuple[int, list[Message]]:
    match error:
        case Denied():
            return error.status, [error.message]
        case Refusal():
            statuses = {Outdated: OUTDATED, NeedsCleanCopy: NEEDS_CLEAN_COPY}
            return statuses.get(type(error), REFUSED), [error.message]
        case InputError():
            return REFUSED, list(error.messages)
        case Unreadable():  # what was typed into a form
            return REFUSED, [Message("{cause}.", cause=error.cause)]
        case HTTPException():
            return error.code or 500, [TOO_LARGE if error.code == 413 else NO_SUCH_PAGE]
        case OSError():
            file = Place(str(error.filename)) if error.filename else Message("A file")
            return REFUSED, [
                Message("{file} cannot be used: {cause}.", file=file, cause=error.strerror)
            ]
    logger.opt(exception=bool(os.environ.get("URNIK_DEBUG"))).error("failed: {!r}", error)
    failed = Message(
        "Urnik itself has failed ({error}). Your files are as they were.", error=repr(error)
    )
    return 500, [failed]


def _failure(error: Exception) -> Response:
    status, messages = _explained(error)
    return Response("\n".join(map(_words().of, messages)), status, mimetype="text/plain")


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
        post("/upload")(self._upload)
        post("/api/<path:name>")(self._api)
        post("/file/<name>")(self._file)

    def _admit(self) -> None:
        hosts = [f"{name}:{self.port}" for name in (LOOPBACK, "localhost")]
        if self.port == 80:  # browsers leave the usual port out
            hosts += [LOOPBACK, "localhost"]
        origins = [None, *(f"http://{host}" for host in hosts)]
        if request.headers.get("Host") not in hosts or request.origin not in origins:
            raise Denied(FORBIDDEN, Message("Urnik answers only its own page."))
        if not secrets.compare_digest(request.args.get("token", "").encode(), self.token.encode()):
            raise Denied(
                FORBIDDEN, Message("Start Urnik again, or open the whole address that it printed.")
            )

    def _harden(self, response: Response) -> Response:
        response.headers.update(HEADERS)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    @property
    def _key(self) -> str:
        return request.args.get("project", self.project)

    @contextmanager
    def _workspace(self) -> Iterator[Workspace]:
        workspace = self.home.workspace(self._key)
        with workspace.alone():
            results.recover(workspace)
            try:
                yield workspace
            finally:
                g.words = workspace.reading().words

    def _first_page(self) -> Response:
        is_editing = self._key and self.home.workspace(self._key).publishes
        return self._editor_page() if is_editing else self._app_page()

    def _app_page(self) -> Response:
        shared = ["grid", "controls", "steps", "app"]
        screens = ["start", "data", "settings", "sheet", "painter", "solve", "versions", "term"]
        return _page("app", [*shared, *screens, "import"], {"project": self._key})

    def _editor_page(self) -> Any:
        with self._workspace() as workspace:
            is_apart = bool(workspace.folder.apart)
            try:
                shown = adjust.show(workspace)
            except Refusal:
                if is_apart:
                    raise
                # The app says what to mend.
                return redirect(f"/app?{request.query_string.decode('latin-1')}#adjust")
            about = {"project": self._key, "publishes": workspace.publishes, "isApart": is_apart}
            data = {"status": routes.status(workspace)} | shown | about
        return _page("editor", ["grid", "steps", "editor"], json.loads(as_json(data, _words().of)))

    def _upload(self) -> Response:
        return _json({"file": uploads.keep(request.args.get("name", ""), request.get_data())})

    def _api(self, name: str) -> Response:
        if name in routes.AT_HOME:
            return _json(_call(routes.AT_HOME[name], self.home))
        with self._workspace() as workspace:
            known = routes.IN_ADJUST if workspace.folder.apart else routes.IN_A_PROJECT
            if name not in known:
                raise Denied(NOT_FOUND, NO_SUCH_PAGE)
            _require_tables(workspace, name)
            answer = _call(known[name], workspace)
            reply = {"answer": answer, "status": routes.status(workspace)}
        return _json(reply)

    def _file(self, name: str) -> Response:
        if name not in routes.FILES:
            raise Denied(NOT_FOUND, Message("There is no such file."))
        with self._workspace() as workspace:
            _require_tables(workspace, f"file/{name}")
            file_name, content = _call(routes.FILES[name], workspace)
        response = Response(content, mimetype="application/octet-stream")
        response.headers["File-Name"] = quote(file_name)
        return response
