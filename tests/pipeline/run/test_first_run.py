"""A run before the search has been compiled."""

import os

import psutil

from tests.helpers import DEPARTMENT, at_work, summary_in, urnik_command


def test_the_two_phases_settle_a_problem_without_waiting_and_leave_no_compiler(tmp_path):
    cache = str(tmp_path / "cache")
    done = urnik_command(
        "run", DEPARTMENT, "--out", tmp_path, "--time-limit", 300, env=os.environ | {"NUMBA_CACHE_DIR": cache}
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
