"""Nobody else gets in, and nothing is written outside the project."""

import contextlib
import shlex
import subprocess
import sys

import pytest

from pipeline.app import shortcut
from tests.helpers import CONFIG, command
from tests.pipeline.app.conftest import Refused


def test_every_address_needs_the_token_the_host_and_the_origin(write, app_on):
    client = app_on(write()).client
    asked = [("GET", path) for path in ("/", "/app", "/adjust")]
    asked += [
        ("POST", path)
        for path in ("/api/status", "/api/adjust", "/api/home", "/upload", "/file/wishes")
    ]
    for method, path in asked:

        def status(token="secret", method=method, path=path, **headers):
            address = f"{path}?token={token}"
            return client.open(address, method=method, data="{}", headers=headers).status_code

        assert status() == 200
        refused = [status(""), status("é"), status(Host="a.b"), status(Origin="http://a.b")]
        assert refused == [403] * 4
    policy = client.get("/?token=secret").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy


@pytest.mark.parametrize(
    ("route", "values", "status"),
    [
        ("table", {"table": "../config"}, 422),
        ("table", {"table": 1}, 400),
        ("table", {"table": "rooms", "workspace": "x"}, 400),
        ("versions/restore", {"number": -1}, 422),
        ("solve/start", {"kind": "solve", "seconds": 0}, 400),
        ("import", {"file": "../../config.yaml", "answers": {}}, 422),
        ("home/open", {"path": "\0"}, 422),
        ("home/open", {"path": "~nobody-at-all/x"}, 422),
        ("week", {"role": "meeting", "id": "M"}, 400),
        ("nothing", {}, 404),
    ],
)
def test_a_bad_request_gets_a_plain_answer(write, app_on, route, values, status):
    with pytest.raises(Refused) as refusal:
        app_on(write())(route, **values)
    assert refusal.value.status == status


def test_uploads_have_the_readers_limits_and_no_say_in_where_they_go(app_on, tmp_path):
    app = app_on()
    with pytest.raises(Refused, match="limit of 20 MB"):
        app.upload("big.csv", b"x" * (20 * 2**20 + 1))
    broken = app("import", file=app.upload("a.xlsx", b"PK\x03\x04"), answers={})
    assert broken["faults"][0].startswith("a.xlsx: is damaged")
    file = app.upload("../../x.csv", b"course,day,start,end,room\nAlgebra,Mon,08:00,10:00,A\n")
    app("import/create", file=file, name="../../away", answers={})
    assert [path.relative_to(tmp_path).as_posix() for path in tmp_path.glob("*/*")] == ["home/away"]


def test_tables_outside_the_project_are_copied_and_not_changed(write, app_on, tmp_path):
    write()
    (config := tmp_path / "project" / "config.yaml").parent.mkdir()
    config.write_text(f"data: ..\n{CONFIG}")
    app = app_on(config)
    with pytest.raises(Refused, match="outside the project"):
        app.edit("rooms", (3, "id", "B"))
    app("table/clean-copy")
    app.edit("rooms", (3, "id", "B"))
    assert (tmp_path / "rooms.csv").read_text() == "id\nA\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    "link", ["out", "public", "versions", "backups", ".urnik", "out/previous", ".urnik/job"]
)
def test_a_link_does_not_lead_a_write_out_of_the_project(app_on, tmp_path, link):
    project, elsewhere = tmp_path / "project", tmp_path / "elsewhere"
    command("init", project)
    elsewhere.mkdir()
    (project / link).parent.mkdir(exist_ok=True)
    with contextlib.suppress(OSError):
        (project / link).symlink_to(elsewhere)
    if not (project / link).is_symlink():
        pytest.skip("this account cannot make links, as is usual on Windows")
    app = app_on(project / "config.yaml")
    with pytest.raises(Refused, match="leads out of the project"):
        app.edit("rooms", (2, "capacity", "90"))
        app.solve()
        app("publish/now")
    assert not list(elsewhere.iterdir())


def test_the_shortcut_starts_the_app_on_its_folder(app_on, tmp_path, monkeypatch):
    monkeypatch.setattr(shortcut, "user_desktop_path", lambda: tmp_path / "My Desktop")
    app = app_on()
    monkeypatch.setattr(sys, "platform", "linux")
    app("home/shortcut")
    entry = (tmp_path / "My Desktop" / "Urnik.desktop").read_text().partition("Exec=")[2]
    words = shlex.split(entry.replace("\\\\", "\\"))  # a desktop reads the file's escapes first
    assert words == [sys.executable, "-m", "pipeline", "app", str(app.home.folder)]

    asked = {}
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(subprocess, "run", lambda _, env, **more: asked.update(env))
    assert "Urnik.lnk" in shortcut.make(app.home)["message"].values["file"]
    assert asked["URNIK_WORDS"] == f"-m pipeline app {app.home.folder}"
