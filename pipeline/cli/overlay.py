"""`urnik import PLAN DIR --over PROJECT`."""

from argparse import Namespace

from pipeline import api
from pipeline.cli import show
from pipeline.cli.importing import read_as_told
from pipeline.edit.overlay.copying import LaidOver, lay_over
from pipeline.errors import InputError
from pipeline.shell import shell_word
from stages.messages import Message


def _lists(laid: LaidOver) -> list[str]:
    made = [each for each in laid.changes if each.is_ticked]
    lists = {
        "New:": [each for each in made if each.kind == "new"],
        "Gone:": [each for each in made if each.kind == "gone"],
        "Changed:": [each for each in made if each.kind == "changed"],
        "Not done, since the plan may not mean it:": [e for e in laid.changes if not e.is_ticked],
    }
    lines = []
    for heading, changes in lists.items():
        if changes:
            lines += [heading, *(f"  {each.text}" for each in changes)]
    return lines or ["The project is as the plan says."]


def import_over(options: Namespace) -> int:
    if not options.over:
        raise InputError(Message("--same is for a plan that is laid over a project; add --over"))
    project = api.load(options.over)
    _, plan = read_as_told(options)
    laid = lay_over(plan, project, options.folder, dict(options.same), options.csv)
    print(*_lists(laid), *laid.notes, show.written(options.folder, laid.files), sep="\n")
    config = shell_word(options.folder / "config.yaml")
    print(f"Next: urnik run {config}", *show.doubts(laid.warnings, whole=True), sep="\n")
    return 0
