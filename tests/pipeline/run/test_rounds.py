"""The loop can be watched: in the result, in the log, and through a callback."""

import re

import pytest
import urnik

from pipeline.run.rounds import Rounds
from stages.support.rounds import Round
from tests import tiny
from tests.helpers import ROOT, seeds, summary_in, urnik_command
from tests.pinched import pinched_problem

EXAMPLE = ROOT / "configs" / "rounds.yaml"


def test_the_example_has_the_rounds_that_its_page_shows(tmp_path):
    done = urnik_command("run", EXAMPLE, "--out", tmp_path, "--steps", 1000, "--no-report")
    lines = [re.sub(r"^ *[\d.]+s  |, [\d.]+ s$", "", line) for line in done.stderr.splitlines()]
    page = (ROOT / "docs" / "methods" / "rounds.md").read_text("utf-8")
    shown = page.split("```text\n")[1].split("```")[0].splitlines()
    assert [line for line in lines if line.startswith(("round ", "  "))] == shown

    summary = summary_in(tmp_path)
    rounds = summary["rounds"]
    assert [(each["cost"], each["bound"]) for each in rounds] == [(0, 0), (1, 1), (2, 2), (4, 4)]
    cuts = [cut for each in rounds for cut in each["cuts"]]
    assert (summary["cuts"], summary["status"], summary["cost"]) == (3, "optimal", 4)
    assert [cut["kind"] for cut in cuts] == ["no_good", "no_good", "cost"]
    assert cuts[0]["meetings"] == ["Seminar", "Coding", "Algebra"]
    assert cuts[0]["rooms"] == ["Hall", "Lab"]
    assert all(cut["text"] in done.stderr for cut in cuts)


def test_the_students_copy_has_no_reasons_for_cuts(tmp_path):
    project = urnik.load(EXAMPLE)
    urnik.save(project, urnik.solve(project, steps=1000), tmp_path / "out", students=True)
    assert summary_in(tmp_path / "out")["rounds"] == []


def test_a_callback_hears_every_round():
    heard = []
    result = urnik.solve(urnik.load(EXAMPLE), steps=1000, on_round=heard.append)
    assert heard == result.rounds
    assert len(heard) == 4


def test_a_fault_in_a_callback_is_not_swallowed():
    def fail_at_the_end(told):
        return 1 / len(told.cuts)

    with pytest.raises(ZeroDivisionError):
        urnik.solve(urnik.load(EXAMPLE), steps=1000, on_round=fail_at_the_end)


def test_a_round_whose_solver_was_killed_counts_as_it_was_last_told():
    rounds, killed, part = Rounds(), Round(True, 9, 5), Round(False, is_over=True)
    for told in (killed, part, later := Round(True, 8, 6)):
        rounds.hear(told)
    rounds.end()
    assert rounds.over == [part, killed, later]


def test_no_round_has_a_bound_above_the_optimum():
    cuts = 0
    for seed in seeds(30):
        problem = pinched_problem(seed)
        least = tiny.optimum(problem)
        for each in urnik.solve(problem, search=False, steps=20_000).rounds:
            assert least is None or each.bound <= least, seed
            cuts += len(each.cuts)
    assert cuts >= 5
