"""A name that a release's docs show is still there, or CHANGELOG.md says what to do without it."""

import re

import pytest
import yaml

from tests.helpers import ROOT
from tests.promises.today import NEVER_WAS, Today

CHANGELOG = (ROOT / "CHANGELOG.md").read_text("utf-8")
DOCUMENTED = {
    (place, name)
    for path in (ROOT / "tests" / "released" / "documented").glob("*.yaml")
    for place, names in yaml.safe_load(path.read_bytes()).items()
    for name in names.split()
}


def told_of(changelog):
    """The names in backticks that begin a heading.

    An entry also names what to use instead, and that must not excuse losing those too.
    """
    beginnings = re.findall(r"^#+ ((?:`[^`]+`(?:,| and)? ?)+)", changelog, re.MULTILINE)
    return set(re.findall(r"`([^`]+)`", " ".join(beginnings)))


def untold(gone, changelog):
    """To name a whole place, or an outer key, tells of all that was in it."""
    told = told_of(changelog)
    return [
        (place, name)
        for place, name in sorted(gone)
        if not told & {place, name} and not any(name.startswith(f"{each}.") for each in told)
    ]


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("URNIK_STATE", str(tmp_path_factory.mktemp("state")))
        yield Today(tmp_path_factory.mktemp("today"))


@pytest.fixture(scope="module")
def gone(today):
    return {(place, name) for place, name in DOCUMENTED if not today.has(place, name)}


@pytest.mark.slow
def test_the_changelog_names_all_that_is_gone(gone):
    missing = untold(gone, CHANGELOG)
    assert not missing, f"Bring these back, or begin a heading of CHANGELOG.md with each: {missing}"


@pytest.mark.slow
def test_a_loss_is_found_once_its_entry_is_taken_out(gone):
    entries = CHANGELOG.split("\n## ")
    without = "\n## ".join(entry for entry in entries if not entry.startswith("`taught`"))
    assert ("summary.json", "taught") in untold(gone, without)


def test_an_entry_excuses_only_what_its_heading_begins_with():
    changelog = "## `a`, `b` and `c` are gone from `d`\n\nRead `e` instead.\n"
    gone = {("files", name) for name in ("a", "b", "c", "c.inner", "d", "e")}
    assert untold(gone, changelog) == [("files", "d"), ("files", "e")]


@pytest.mark.slow
def test_a_name_that_never_was_is_found_nowhere(today):
    places = {place for place, _ in DOCUMENTED}
    made_up = (NEVER_WAS, f"calendar.{NEVER_WAS}", f"--{NEVER_WAS}")
    assert not [(place, name) for place in places for name in made_up if today.has(place, name)]
