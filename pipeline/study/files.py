"""The study as the contents of its files."""

from typing import Any

from pipeline.study import FORMULATIONS
from pipeline.study.lab import rounded_up
from pipeline.study.rungs import FOLDER, Rung
from pipeline.study.tables import tables
from pipeline.write.files import json_bytes
from pipeline.write.pages import render
from stages.messages import Message, listed
from stages.support.budget import Budget

TABLES = "study-tables"
PLOT_NAMES = ("reduction", "ladder", "profile", "changes", "split", "growth", "progress")
FORMATS = ("svg", "pdf")
SECONDS_A_PLOT = 0.8
# All that any study writes, so that none of an earlier one's files stays.
NAMES = (
    *("study.json", "study.csv", "study.html", TABLES, FOLDER),
    *(f"study-{name}.{format}" for name in PLOT_NAMES for format in FORMATS),
    *(f"{name}.{format}" for name in FORMULATIONS for format in ("lp", "mps")),
)


def _inline(svg: bytes) -> str:
    text = svg.decode()
    return text[text.index("<svg") :]


def _note_undrawn(findings: dict[str, Any], names: list[str]) -> None:
    needed = rounded_up(2 * findings["flags"]["time_limit"])
    key = "Not drawn: the plots {names}. It would need about --time-limit {needed}."
    text = str(Message(key, names=listed(names), needed=needed))
    findings["not_tried"].append({"text": text, "time_limit": needed, "steps": None})
    findings["verdicts"].append(text)


def _plots(findings: dict[str, Any], budget: Budget) -> tuple[dict[str, bytes], dict[str, Any]]:
    """The files, and what the page shows. Where time is short, the plots for phones go first."""
    from pipeline.study.plots import NARROW, PLOTS, drawn, with_something_to_show  # slow to import

    files: dict[str, bytes] = {}
    wide, narrow = {}, {}
    names = with_something_to_show(findings)
    for name in (name for name in names if budget.left > SECONDS_A_PLOT):
        own = drawn(PLOTS[name], findings, FORMATS)
        files |= {f"study-{name}.{format}": content for format, content in own.items()}
        wide[name] = _inline(own["svg"])
    for name in (name for name in wide if budget.left > SECONDS_A_PLOT):
        narrow[name] = _inline(drawn(PLOTS[name], findings, ["svg"], NARROW)["svg"])
    if undrawn := [name for name in names if name not in wide]:
        _note_undrawn(findings, undrawn)
    return files, {"wide": wide, "narrow": narrow}


def study_files(findings: dict[str, Any], rungs: list[Rung], budget: Budget) -> dict[str, bytes]:
    """If the budget is too short for a plot, that is added to the findings."""
    plots, inline = _plots(findings, budget)
    all_tables = tables(findings)
    files = {
        "study.html": render(
            "pipeline.study", "study.html", tables=all_tables, plots=inline, **findings
        ),
        "study.json": json_bytes(findings),
        "study.csv": all_tables[0].csv(),
    }
    for table in all_tables:
        files[f"{TABLES}/{table.name}.csv"] = table.csv()
        files[f"{TABLES}/{table.name}.tex"] = table.latex()
    for rung in rungs:
        files |= {f"{FOLDER}/{rung.name}/{name}": content for name, content in rung.files.items()}
    return files | plots
