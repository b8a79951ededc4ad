"""The docs' links lead somewhere, and the reference lacks no rule, command or flag."""

import argparse
import re

import pytest

from pipeline.cli.parser import parser
from stages.problem.catalogue import ALL_RULES
from tests.helpers import ROOT

README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = [README, ROOT / "CHANGELOG.md", *sorted(DOCS.rglob("*.md"))]


def prose(page):
    """A comment in an example looks like a heading."""
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page):
    """Those that GitHub gives its headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each relative link and picture."""
    for target in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def dead_links(page):
    return [
        (file.name, anchor)
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]


def commands():
    """Each command's own parser, by its name."""
    (action,) = (each for each in parser()._actions if isinstance(each, argparse._SubParsersAction))
    return action.choices


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_leads_somewhere(page):
    assert dead_links(page) == []


def test_a_dead_link_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# What `it` is\n```sh\n# comment\n```\n"
        "[a](#what-it-is) [b](page.md#comment) ![c](gone.png) [d](https://example.org)\n"
    )
    assert dead_links(page) == [("page.md", "comment"), ("gone.png", "")]


def test_the_readme_leads_to_every_page():
    assert set(DOCS.rglob("*.md")) - {file for file, _ in links(README)} == set()


def test_every_picture_is_shown():
    assert set(DOCS.rglob("*.png")) - {file for page in PAGES for file, _ in links(page)} == set()


def test_the_reference_has_every_rule_with_its_breach():
    rows = re.findall(r"^\| `(\w+)` \|(.*)", prose(DOCS / "reference" / "rules.md"), re.MULTILINE)
    assert sorted(name for name, _ in rows) == sorted(ALL_RULES)
    assert [name for name, row in rows if ALL_RULES[name].breach not in row] == []


def test_the_reference_has_every_command():
    page = prose(DOCS / "reference" / "commands.md")
    assert set(re.findall(r"^\| `urnik (\w+)", page, re.MULTILINE)) == set(commands())


def test_the_reference_has_every_flag():
    pages = (
        "reference/commands.md",
        "reference/import.md",
        "reference/study.md",
        "reference/model.md",
    )
    shown = {flag for page in pages for flag in re.findall(r"--[\w-]+", prose(DOCS / page))}
    flags = [action.option_strings for each in commands().values() for action in each._actions]
    assert [spellings for spellings in flags if spellings and shown.isdisjoint(spellings)] == []
