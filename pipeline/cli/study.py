"""`urnik study`."""

from argparse import Namespace
from typing import Any

from pipeline import api
from pipeline.cli import show
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.storage.whole import scratch_folder
from pipeline.study import FORMULATIONS, ladder
from pipeline.study.experiment import THESIS, Experiment
from pipeline.study.plots import NARROW, PLOTS, plots
from pipeline.write.files import csv_bytes, json_bytes
from pipeline.write.output import Output
from pipeline.write.pages import render
from stages.formulations.measure import with_objective
from stages.formulations.models import beyond_the_thesis
from stages.messages import NOTHING, Message, Place, listed
from stages.support.budget import Budget

DRAWING_SECONDS = 4.5
MEASURES = {
    "variables": "variables",
    "rows": "rows",
    "nonzeros": "nonzeros",
    "presolved_variables": "variables after presolve",
    "presolved_rows": "rows after presolve",
    "build_seconds": "build time (s)",
    "peak_memory_mb": "peak memory (MB)",
    "lp_bound": "LP bound",
    "time_limit": "time allowed (s)",
    "first_valid_seconds": "first valid timetable (s)",
    "cost": "cost",
    "bound": "bound",
    "status": "status",
    "stopped_by": "stopped by",
    "proof_seconds": "proof (s)",
    "largest_solved": "most meetings proven",
}


def _flat(entry: dict[str, Any]) -> dict[str, Any]:
    flat = dict(entry)
    for key in ("variables", "rows"):
        flat[key] = None if entry["nonzeros"] is None else sum(entry[key].values())
        flat[f"presolved_{key}"] = (entry["presolved"] or {}).get(key)
    return flat


def _files(findings: dict[str, Any], rows: list[list[Any]]) -> dict[str, bytes]:
    entries, drawn = findings["formulations"], plots(findings)
    table = [[entry["name"], *(_flat(entry)[key] for key in MEASURES)] for entry in entries]
    families = {
        key: list(dict.fromkeys(name for entry in entries for name in entry[key]))
        for key in ("variables", "rows")
    }
    inline = {
        layout: {name: svg[svg.index("<svg") :] for name, svg in own.items()}
        for layout, own in (("wide", drawn), ("narrow", plots(findings, NARROW)))
    }
    return {
        **{f"study-{name}.svg": svg.encode() for name, svg in drawn.items()},
        "study.csv": csv_bytes(["name", *MEASURES], table),
        "study.html": render(
            "pipeline.study", "study.html", table=rows, families=families, plots=inline, **findings
        ),
        "study.json": json_bytes(findings),
    }


def study(options: Namespace, project: Project, began: float) -> int:
    if project.problem.has_choices:
        refusal = Message(
            "leaves lecturers, weeks or sections to Urnik, or limits loads;"
            " the study compares models of times and rooms alone"
        )
        raise InputError(refusal.at(Place(str(options.problem))))
    problem = with_objective(project.problem, options.objective)
    chosen = [name for name in FORMULATIONS if name in options.formulations]
    lacking = beyond_the_thesis(problem)
    left_out = [name for name in chosen if lacking and name in ("thesis", "pruned")]
    note = NOTHING
    if left_out:
        note = Message(
            "The thesis's model cannot state {what}, so the study leaves out {names}.",
            what=listed(lacking),
            names=listed(left_out),
        )
    chosen = [name for name in chosen if name not in left_out]
    if not chosen:
        raise InputError(Message("--formulations: nothing is left to compare. {why}", why=note))
    seconds = api.settings_of(project, time_limit=options.time_limit).time_limit or 240.0
    names = ["study.json", "study.csv", "study.html", *(f"study-{name}.svg" for name in PLOTS)]
    names += [f"{name}.{options.export}" for name in chosen if options.export]
    output = Output(options.out, names, project.inputs)
    budget = Budget(began + seconds - min(DRAWING_SECONDS, seconds / 3))
    memory = options.memory_limit * 2**30
    experiment = Experiment(problem, chosen, budget, memory, options.hard_first)
    experiment.count()
    with scratch_folder(options.out) as folder:
        if options.export:
            experiment.export(folder, options.export)
        models = {path.name: path.read_bytes() for path in experiment.exported}
    experiment.grow()
    experiment.climb()
    experiment.run()
    experiment.solve()
    entries = list(experiment.entries.values())
    attempts = experiment.ladder + [each | {"meetings": len(problem.meetings)} for each in entries]
    for entry in entries:
        entry["largest_solved"] = ladder.largest_solved(attempts, entry["name"])
    verdicts = ladder.gains(attempts, entries)
    verdicts += [
        f"The formulations disagree on {size} meetings: this is a fault."
        for size in ladder.disagreements(attempts)
    ]
    findings = {
        "problem": {
            "name": problem.name,
            "meetings": len(problem.meetings),
            "slots": problem.calendar.slots,
        },
        "objective": options.objective,
        "hard_first": options.hard_first,
        "formulations": entries,
        "no_search": experiment.no_search,
        "ladder": experiment.ladder,
        "verdicts": verdicts,
        "growth": sorted(
            experiment.growth,
            key=lambda row: (chosen.index(row["name"]), row["slots"], row["meetings"]),
        ),
        "thesis": THESIS,
        "cannot_state": dict.fromkeys(left_out, lacking),
        "note": str(note),
        "warnings": [doubt.as_json() for doubt in project.warnings],
    }
    flat = [*map(_flat, [*entries, experiment.no_search]), THESIS]
    rows = [["", *chosen, "run --no-search", "reported in 2017*"]] + [
        [label, *(each.get(key) for each in flat)] for key, label in MEASURES.items()
    ]
    files = output.write(models | _files(findings, rows))
    print(show.table(rows), *verdicts, sep="\n")
    if note:
        print(note)
    print(
        f"* The thesis's own figures, from {THESIS['note']}:\n  {THESIS['all']};"
        f" {THESIS['afternoon']}."
    )
    print(show.written(options.out, files), *show.doubts(project.warnings), sep="\n")
    return 130 if budget.stop.is_set() else 0
