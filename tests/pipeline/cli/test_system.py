"""What the commands say where the system differs, as Windows does."""

import os
import socket
import subprocess

import pytest

from tests.helpers import COMMAND, ROOT, command


def test_a_port_that_is_in_use_is_said_to_be(tmp_path, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert command("app", tmp_path, "--no-browser", "--port", port) == 2
    assert f"--port {port}: the port is in use; choose another" in capsys.readouterr().err


@pytest.mark.slow
def test_a_pipe_gets_utf_8_whatever_the_code_page(write):
    config = write(meetings="id,blocks,rooms\nM,2,Čitalnica\n")
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(
        [*COMMAND, "check", config], capture_output=True, cwd=ROOT, env=environment
    )
    assert "Čitalnica".encode() in done.stderr
