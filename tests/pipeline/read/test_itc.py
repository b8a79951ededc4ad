import random

import pytest
import urnik

from tests.helpers import summary_in, urnik_command

TOY = """Name: Toy
Courses: 3
Rooms: 2
Days: 2
Periods_per_day: 3
Curricula: 1
Constraints: 1

COURSES:
alg t1 3 2 30
geo t2 2 2 45
art t1 1 1 10

ROOMS:
big 40
small 20

CURRICULA:
year1 2 alg geo

UNAVAILABILITY_CONSTRAINTS:
geo 0 0

END.
"""


@pytest.mark.slow
def test_every_command_takes_an_itc_file(tmp_path):
    (toy := tmp_path / "toy.ctt").write_text(TOY)
    assert urnik_command("run", toy, "--out", tmp_path / "out").returncode == 0
    assert (
        summary_in(tmp_path / "out")["costs"]["missing_seats"]
        == summary_in(tmp_path / "out")["cost"]
        == 10
    )
    given = ("--timetable", tmp_path / "out" / "timetable.sol")
    assert urnik_command("check", toy, *given).returncode == 0
    for command in ("rooms", "repair", "report"):
        assert urnik_command(command, toy, *given, "--out", tmp_path / command).returncode == 0


@pytest.mark.parametrize(
    "old, new, line",
    [
        ("geo t2 2 2 45", "geo t2 two 2 45", 11),
        ("2 alg geo", "2 alg gee", 19),
        ("geo 0 0", "geo 2 0", 22),
        ("Rooms: 2", "Rooms: 3", 3),
    ],
)
def test_a_malformed_file_names_its_line(tmp_path, old, new, line):
    (toy := tmp_path / "toy.ctt").write_text(TOY.replace(old, new))
    with pytest.raises(urnik.InputError, match=f"toy.ctt, line {line}:"):
        urnik.load(toy)


@pytest.mark.slow
def test_fuzzed_files_give_problems_or_clean_errors(tmp_path):
    chance, loaded = random.Random(0), 0
    for _ in range(1500):
        words = TOY.replace("\n", " \n ").split(" ")
        for _ in range(chance.randint(1, 3)):
            words[chance.randrange(len(words))] = chance.choice(
                ["", "-1", "0", "9" * 30, "²", "\n", "x y", chance.choice(words)]
            )
        (toy := tmp_path / "toy.ctt").write_text(" ".join(words), encoding="utf-8")
        try:
            urnik.diagnose(urnik.load(toy))
            loaded += 1
        except urnik.InputError as error:
            assert "toy.ctt" in str(error)
    assert 0 < loaded < 1500


@pytest.mark.parametrize("name, cost", [("comp01", 5), ("comp03", 64), ("comp05", 285)])
def test_published_solutions(reference, name, cost):
    project = urnik.load(reference / "itc" / f"{name}.ectt")
    verdict = urnik.check(project, urnik.load_timetable(project, reference / "itc" / f"{name}.sol"))
    assert verdict.valid and verdict.cost == cost


def test_both_formats_load_to_the_same_problem(reference):
    assert (
        urnik.load(reference / "itc" / "comp01.ctt").problem
        == urnik.load(reference / "itc" / "comp01.ectt").problem
    )
