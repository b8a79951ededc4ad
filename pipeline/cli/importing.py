"""`urnik import`."""

from argparse import Namespace
from pathlib import Path

from pipeline import api
from pipeline.cli import show
from pipeline.read.listing import Imported, read_list
from pipeline.write.files import csv_bytes, for_excel, timetable_table
from pipeline.write.starter import write_project
from pipeline.write.tables import config_of, tables_of
from stages.checker.judgement import judgement
from stages.support.words import counted

MOST_FAULTS = 10


def _from_fet(path: Path) -> Imported:
    project = api.load(path)
    note = f"A cost of {project.problem.fet_scale:,} is 1 in FET's total of soft conflicts."
    return Imported(project.problem, (), (note,), project.warnings)


def _about_published(found: Imported, config: Path) -> list[str]:
    verdict, published = (
        api.check(found.problem, found.timetable),
        config.with_name("published.csv"),
    )
    faults = [f"  {broken.rule}: {broken.text}" for broken in verdict.broken]
    more = [f"  ... and {len(faults) - MOST_FAULTS} more; 'urnik check' lists them"] * (
        len(faults) > MOST_FAULTS
    )
    state = f"has {counted(len(faults), 'fault')}:" if faults else "breaks no rule."
    lines = [
        f"The published timetable {state}",
        *faults[:MOST_FAULTS],
        *more,
        "Its cost:",
        show.costs(verdict.costs),
    ]
    lines += show.judged(judgement(found.problem, found.timetable, verdict.charges))
    return lines + [
        f'To mend it with the fewest moves: urnik repair "{config}" --timetable "{published}"'
    ] * bool(faults)


def import_file(options: Namespace) -> int:
    if options.file.suffix.lower() == ".fet":
        found = _from_fet(options.file)
    else:
        found = read_list(options.file, dict(options.columns), options.days, options.encoding)
    config, problem = options.folder / "config.yaml", found.problem
    more = (
        {"published.csv": for_excel(csv_bytes(*timetable_table(problem, found.timetable)))}
        if found.timetable
        else {}
    )
    remark = "\n".join([f"Imported from {options.file.name}.", *found.notes])
    files = write_project(
        options.folder, config_of(problem, remark), tables_of(problem), options.csv, more
    )
    lines = [
        *found.notes,
        show.written(options.folder, files),
        *(_about_published(found, config) if more else ()),
    ]
    print(*lines, f'Next: urnik run "{config}"', *show.doubts(found.warnings), sep="\n")
    return 0
