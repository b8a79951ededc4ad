"""A shortcut on the desktop, which starts the app without a terminal."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from platformdirs import user_desktop_path

from pipeline.app.home import Home
from pipeline.errors import Refusal
from pipeline.run.jobs import PACKAGES
from pipeline.storage.whole import replace_whole
from stages.messages import Message

# Windows has no file format for this that is meant to be written by hand. The values go through the
# environment, where no quoting can go wrong.
POWERSHELL = (
    "$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:URNIK_LINK);"
    " $link.TargetPath = $env:URNIK_PYTHON; $link.Arguments = $env:URNIK_WORDS;"
    " $link.WorkingDirectory = $env:URNIK_FOLDER; $link.Save()"
)


def _on_windows(desktop: Path, words: list[str]) -> Path:
    link = desktop / "Urnik.lnk"
    without_console = Path(sys.executable).with_name("pythonw.exe")
    values = {
        "URNIK_LINK": str(link),
        "URNIK_PYTHON": str(without_console) if without_console.exists() else sys.executable,
        "URNIK_WORDS": subprocess.list2cmdline(words),
        "URNIK_FOLDER": str(PACKAGES),
    }
    subprocess.run(
        ["powershell", "-NoProfile", "-NonInteractive", "-Command", POWERSHELL],
        env=os.environ | values,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        check=True,
        timeout=60,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    return link


def _as_program(path: Path, lines: list[str]) -> Path:
    replace_whole(path, "".join(f"{line}\n" for line in lines).encode())
    path.chmod(0o755)
    return path


def _on_macos(desktop: Path, words: list[str]) -> Path:
    command = f"cd {shlex.quote(str(PACKAGES))} && exec {shlex.join([sys.executable, *words])}"
    return _as_program(desktop / "Urnik.command", ["#!/bin/sh", command])


def _in_desktop_entry(word: str) -> str:
    """Escaped twice, as the specification asks: for the command, and for the file."""
    escaped = re.sub(r'["`$\\]', r"\\\g<0>", word).replace("\\", "\\\\").replace("%", "%%")
    return '"' + escaped.replace("\n", "\\n") + '"'


def _on_linux(desktop: Path, words: list[str]) -> Path:
    command = " ".join(map(_in_desktop_entry, [sys.executable, *words]))
    lines = ["[Desktop Entry]", "Type=Application", "Name=Urnik", "Icon=x-office-calendar"]
    return _as_program(desktop / "Urnik.desktop", [*lines, f"Path={PACKAGES}", f"Exec={command}"])


def make(home: Home) -> dict[str, Message]:
    desktop = user_desktop_path()
    write = {"win32": _on_windows, "darwin": _on_macos}.get(sys.platform, _on_linux)
    try:
        desktop.mkdir(parents=True, exist_ok=True)
        path = write(desktop, ["-m", "pipeline", "app", str(home.folder)])
    except (OSError, subprocess.SubprocessError):
        raise Refusal(
            Message("No shortcut could be made in {folder}.", folder=str(desktop))
        ) from None
    return {
        "message": Message(
            "{file} is on your desktop. From now on, start Urnik with it.", file=path.name
        )
    }
