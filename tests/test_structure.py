"""What the architecture promises of the source itself."""

import ast
import re
import string

import networkx as nx
import pytest

from pipeline.run import schedule
from tests.helpers import ROOT

SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_bytes()
    )
    for package in ("pipeline", "stages")
    for path in (ROOT / package).rglob("*.py")
}


def imported_by(tree):
    """Also inside functions, and for the type checker alone."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            for each in node.names:
                inner = f"{node.module}.{each.name}"
                yield inner if inner in SOURCES else node.module


def circles(imports):
    parts = nx.strongly_connected_components(nx.DiGraph(imports))
    return [sorted(part) for part in parts if len(part) > 1]


def test_no_modules_import_each_other():
    imports = [(name, other) for name, tree in SOURCES.items() for other in imported_by(tree)]
    assert ("pipeline.api.solving", "pipeline.run.solving") in imports
    assert circles(imports) == []


def test_no_scripts_import_each_other():
    imports = [
        (path.stem, other)
        for path in (ROOT / "pipeline" / "web" / "scripts").glob("*.js")
        for other in re.findall(r'from "\./([\w-]+)\.js"', path.read_text("utf-8"))
    ]
    assert imports
    assert circles(imports) == []


def messages_in(tree):
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [call for call in calls if getattr(call.func, "id", "") == "Message" and call.args]


def faults_of(call):
    """A blank with no value would fail only when the message is said, which may be seldom."""
    key = call.args[0]
    if isinstance(key, ast.JoinedStr | ast.BinOp):
        return ["its key is put together"]
    given = {keyword.arg for keyword in call.keywords}
    if not isinstance(key, ast.Constant) or None in given:
        return []
    blanks = {name for _, name, _, _ in string.Formatter().parse(key.value) if name is not None}
    return [f"{{{name}}} has no value" for name in blanks - given]


@pytest.mark.parametrize("call", ['Message(f"{id} is full")', 'Message("{id} is full", name=1)'])
def test_a_message_that_cannot_be_translated_or_said_is_found(call):
    assert faults_of(*messages_in(ast.parse(call)))


def test_every_message_has_a_fixed_key_and_a_value_for_each_blank():
    found = [
        (name, call.lineno, fault)
        for name, tree in SOURCES.items()
        for call in messages_in(tree)
        for fault in faults_of(call)
        if name != "stages.messages"  # a count's key has its noun
    ]
    assert found == []


def test_the_architecture_lists_the_phases_in_their_order():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    rows = re.findall(r"^ *\| (`[a-z_]+`(?:, `[a-z_]+`)*) \|", page, re.MULTILINE)
    phases = [phase.__name__ for phase in [*schedule.FINDING, *schedule.OPTIMISING]]
    assert re.findall(r"\w+", " ".join(rows)) == list(dict.fromkeys(phases))
