"""A run before the search has been compiled."""

import os

import psutil
import pytest

from tests.helpers import DEPARTMENT, at_work, summary_in, urnik_command

ENDLESS_COMPILER = """
import threading

from stages.search import annealer


def compile_search(*_):
    threading.Event().wait()


annealer.compile_search = compile_search
"""


@pytest.mark.slow
def test_the_two_phases_settle_a_problem_without_waiting_and_leave_no_compiler(tmp_path):
    cache = str(tmp_path / "cache")
    # A compiler that never finishes, so that the two phases win however slow the machine is.
    (tmp_path / "sitecustomize.py").write_text(ENDLESS_COMPILER)
    paths = os.pathsep.join([str(tmp_path), *filter(None, [os.environ.get("PYTHONPATH")])])
    done = urnik_command(
        "run",
        DEPARTMENT,
        "--out",
        tmp_path,
        "--time-limit",
        3000,
        env=os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": paths},
    )
    summary = summary_in(tmp_path)
    assert "compiling" in done.stderr and summary["status"] == "optimal"
    assert not {"search", "construction"} & {stage["stage"] for stage in summary["stages"]}
    others = (
        each
        for each in psutil.process_iter(["environ"])
        if (each.info["environ"] or {}).get("NUMBA_CACHE_DIR") == cache
    )
    assert not any(map(at_work, others))
