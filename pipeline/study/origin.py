"""What it takes to repeat a study: the versions, the machine and the input. It names no person."""

import contextlib
import hashlib
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil
from pyscipopt import Model

from pipeline.errors import Faults
from pipeline.read.project import Project
from pipeline.read.source import Folder, find_tables
from pipeline.run.fingerprint import fingerprint
from pipeline.settings import Settings


def _version(package: str) -> str | None:
    with contextlib.suppress(metadata.PackageNotFoundError):
        return metadata.version(package)
    return None


def versions() -> dict[str, str | None]:
    scip = Model()
    return {
        "urnik": _version("urnik"),
        "python": platform.python_version(),
        "scip": f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}",
        "pyscipopt": _version("pyscipopt"),
        "scipy": _version("scipy"),
    }


def _processor() -> str:
    """On Linux, `platform` knows only the architecture."""
    with contextlib.suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def machine() -> dict[str, Any]:
    return {
        "processor": _processor(),
        "cores": Settings().cores,
        "memory_gb": round(psutil.virtual_memory().total / 2**30, 1),
        "system": f"{platform.system()} {platform.machine()}",
    }


def _files(project: Project) -> list[Path]:
    """Of a folder, the tables that were read."""
    found = []
    for path in project.inputs:
        if path.is_dir():
            names = Folder(path, project.encoding, project.naming).names
            found += [
                path / name for name in find_tables(path, names, project.naming, Faults()).values()
            ]
        else:
            found.append(path)
    return [path for path in dict.fromkeys(found) if path.is_file()]


def input_of(project: Project) -> dict[str, Any]:
    problem = project.problem
    return {
        "files": [
            {"name": path.name, "sha256": hashlib.sha256(path.read_bytes()).hexdigest()}
            for path in _files(project)
        ],
        "fingerprint": fingerprint(problem, ()),  # Python may have changed what the files hold
        "meetings": len(problem.meetings),
        "blocks": problem.block_count,
        "rooms": len(problem.rooms),
        "lecturers": len(problem.lecturers),
        "groups": len(problem.groups),
        "days": len(problem.calendar.days),
        "slots_per_day": problem.calendar.slots_per_day,
    }
