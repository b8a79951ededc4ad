"""Serving the app on this machine, at the address that it had last time."""

import _thread
import contextlib
import errno
import http.client
import logging
import secrets
import socket
import threading
from pathlib import Path

import waitress

from pipeline.app.home import Home
from pipeline.app.site import LOOPBACK, Site
from pipeline.app.uploads import state_folder
from pipeline.edit.folder import read_json, write_json
from pipeline.errors import InputError, Refusal
from pipeline.read import limits
from pipeline.record.events import digest
from stages.messages import Message


class Address:
    """The port and token of the app on some folder. They are kept so that an old tab can go on."""

    def __init__(self, purpose: str) -> None:
        self.file: Path | None = None
        self.port, self.token = 0, secrets.token_urlsafe(24)
        with contextlib.suppress(OSError):
            self.file = state_folder() / "addresses" / f"{digest(purpose)}.json"
            self.port, self.token = read_json(self.file, tuple[int, str], (self.port, self.token))

    def __str__(self) -> str:
        return f"http://{LOOPBACK}:{self.port}/?token={self.token}"

    def keep(self) -> None:
        with contextlib.suppress(OSError):
            if self.file:
                write_json(self.file, [self.port, self.token])

    def is_served(self) -> bool:
        """Whether the app is running there already."""
        if not self.port:
            return False
        connection = http.client.HTTPConnection(LOOPBACK, self.port, timeout=3)
        with (
            contextlib.suppress(OSError, http.client.HTTPException),
            contextlib.closing(connection),
        ):
            connection.request("GET", f"/app?token={self.token}")
            response = connection.getresponse()
            return response.status == 200 and response.getheader("Server") == "Urnik"
        return False


def _listen(port: int, usual: int) -> socket.socket:
    if usual and not port:
        with contextlib.suppress(OSError, OverflowError):
            return socket.create_server((LOOPBACK, usual))
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        # Windows has numbers of its own for these errors, and its words say "Unknown error".
        key = (
            "--port {port}: the port is in use; choose another, or leave it out"
            if error.errno == errno.EADDRINUSE
            else "--port {port}: this account may not use the port; choose another, or leave it out"
        )
        raise InputError(Message(key, port=port)) from None


class Server:
    def __init__(self, home: Home, address: Address, port: int) -> None:
        """Takes the port at once, so that nothing is begun if it is in use."""
        self.home = home
        self.socket = _listen(port, address.port)
        is_second = bool(address.port and not port and self.socket.getsockname()[1] != address.port)
        address.port = self.socket.getsockname()[1]
        if is_second:  # whoever has the usual port may have seen the token
            address.token = secrets.token_urlsafe(24)
        address.keep()
        self.site = Site(home, address.port, address.token)

    def serve(self) -> None:
        """Until Ctrl-C or Quit. A solver that is at work stops, and puts in its best timetable."""
        logging.getLogger("waitress").setLevel(logging.ERROR)
        self.home.quit = lambda: threading.Timer(0.3, _thread.interrupt_main).start()
        with contextlib.suppress(KeyboardInterrupt):
            waitress.create_server(
                self.site.flask,
                sockets=[self.socket],
                ident="Urnik",
                threads=8,
                max_request_body_size=2 * limits.FILE_BYTES,
            ).run()
        for workspace in self.home.workspaces.values():
            with contextlib.suppress(OSError, Refusal):
                if workspace.job.child:
                    workspace.job.stop()
