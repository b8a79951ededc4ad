"""`urnik study`."""

from argparse import Namespace

from pipeline.api import studying
from pipeline.cli import show
from pipeline.read.project import Project
from pipeline.run.clock import Clock
from pipeline.study.tables import formulations

FLAGS = (
    *("out", "time_limit", "steps", "seed", "seeds", "workers", "counts_only", "objective"),
    *("formulations", "hard_first", "memory_limit", "export"),
)


def study(options: Namespace, project: Project, began: float) -> int:
    flags = {name: getattr(options, name) for name in FLAGS}
    result = studying.study(project, clock=Clock(began), **flags)
    table = formulations(result.findings)
    print(show.table(table.lines()), table.note, "", sep="\n")
    print(*filter(None, [result.findings["note"], *result.verdicts]), sep="\n")
    print(show.written(options.out, result.files), *show.doubts(project.warnings), sep="\n")
    return 130 if result.interrupted else 0
