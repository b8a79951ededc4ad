"""The one list of the study's tables, from which the page, CSV, LaTeX and Python get theirs."""

from collections.abc import Sequence
from statistics import median
from typing import Any

from pipeline.study.spread import Run, Spread, total
from pipeline.study.table import Column, Table, spread_in

Findings = dict[str, Any]
SIZES = ("variables", "rows", "nonzeros")
SPREAD_NOTE = (
    "The median over the seeds, and the least to the most. A run that did not finish counts as its"
    " limit, and is shown as over. Times include the build."
)
MEASURES = {
    "name": "",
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
SECONDS, WORK = Column("seconds", "proof (s)", True), Column("work", "simplex iterations", True)


def _columns(*keys: str, **labels: str) -> list[Column]:
    named = {key: key.replace("_", " ") for key in keys} | labels
    return [Column(key, label) for key, label in named.items()]


def _totals(size: dict[str, Any] | None, suffix: str = "") -> dict[str, int | None]:
    is_counted = size and size["nonzeros"] is not None
    return {key + suffix: total(size, key) if size and is_counted else None for key in SIZES}


def _median(runs: Sequence[Run], key: str) -> float | None:
    values = [run[key] for run in runs if run[key] is not None]
    return round(median(values), 3) if values else None


def _of_runs(runs: Sequence[Run]) -> dict[str, Any]:
    proofs = Spread.of(runs, "seconds")
    return {
        "tried": proofs.tried if proofs else 0,
        "finished": proofs and proofs.finished,
        "seconds": proofs,
        "work": Spread.of(runs, "work"),
        "first_valid_seconds": Spread.of(runs, "first_valid_seconds"),
        "build_seconds": _median(runs, "build_seconds"),
        "cost": min((run["cost"] for run in runs if run["cost"] is not None), default=None),
        "bound": max((run["bound"] for run in runs if run["bound"] is not None), default=None),
    }


OF_RUNS = [
    *_columns(tried="seeds tried", finished="proven"),
    Column("first_valid_seconds", "first timetable (s)", True),
    SECONDS,
    WORK,
    *_columns(build_seconds="build (s)", cost="least cost", bound="best bound"),
]


def formulations(findings: Findings) -> Table:
    rows = []
    for entry in findings["formulations"]:
        presolved = {f"presolved_{key}": n for key, n in (entry["presolved"] or {}).items()}
        rows.append(entry | _totals(entry) | presolved)
    keys = ("name", *SIZES) if findings["flags"]["counts_only"] else MEASURES
    columns = [Column(key, MEASURES[key]) for key in keys]
    thesis = findings["thesis"]
    note = (
        f"The thesis reports {thesis['variables']:,} variables, {thesis['rows']:,} rows and"
        f" {thesis['nonzeros']:,} nonzeros, {thesis['all']}, and {thesis['afternoon']},"
        f" from {thesis['note']}."
    )
    if not findings["flags"]["counts_only"]:
        note = (
            f"The solves are those of the first seed. A dash was not reached or not tried. {note}"
        )
    return Table("formulations", "At full size", columns, rows, note, is_turned=True)


def full_size(findings: Findings) -> Table:
    entries = [*findings["formulations"], findings["no_search"]]
    rows = [{"name": each["name"]} | _of_runs(each["runs"]) for each in entries if each["runs"]]
    columns = [Column("name", "formulation"), *OF_RUNS]
    return Table("full_size", "At full size, over the seeds", columns, rows, SPREAD_NOTE)


def rungs(findings: Findings) -> Table:
    rows = []
    for rung in findings["rungs"]:
        counted = rung["sizes"].get("thesis")
        pairwise = {
            f"{key.lower()}_rows": counted and counted["rows"].get(key, 0) for key in ("C7", "F2")
        }
        rows.append(rung | pairwise)
    columns = _columns(
        *("rung", "meetings", "blocks", "rooms", "days", "slots_per_day"),
        with_a_choice="meetings with a choice of rooms",
        c7_rows="C7 rows",
        f2_rows="F2 rows",
        status="status",
        optimum="optimum",
    )
    note = "Each is a project under rungs/. The rows are those of thesis, if counted."
    return Table("rungs", "The rungs", columns, rows, note)


def ladder(findings: Findings) -> Table:
    rows = []
    for rung in dict.fromkeys(run["rung"] for run in findings["ladder"]):
        own = [run for run in findings["ladder"] if run["rung"] == rung]
        for name in (entry["name"] for entry in findings["formulations"]):
            runs = [run for run in own if run["name"] == name]
            rows.append({"meetings": own[0]["meetings"], "name": name} | _of_runs(runs))
    columns = [*_columns("meetings", name="formulation"), *OF_RUNS]
    note = f"{SPREAD_NOTE} With 0 seeds, a formulation was not tried."
    return Table("ladder", "How far each one gets", columns, rows, note)


def profile(findings: Findings) -> Table:
    rows = [
        {"among": len(each["ratios"]), "name": name, "pairs": each["pairs"]}
        | {
            f"within_{factor}": sum(ratio <= factor for ratio in filter(None, ratios))
            for factor in (1, 2, 5, 10)
        }
        | {"finished": sum(map(bool, ratios))}
        for each in findings["profiles"]
        for name, ratios in each["ratios"].items()
    ]
    columns = _columns(
        among="formulations compared", name="formulation", pairs="pairs", within_1="best"
    )
    columns += _columns("within_2", "within_5", "within_10", finished="proven")
    note = (
        "Of the (rung, seed) pairs that all were tried on, how many each proves within so many"
        f" times the best one's {findings['measure']}."
    )
    return Table("profile", "Performance profile", columns, rows, note)


def reductions(findings: Findings) -> Table:
    rows = []
    for entry in (each for each in findings["reductions"] if each["rung"]):
        row = {key: entry[key] for key in ("key", "change", "rung", "outcome")}
        row["seeds"] = len(entry["before"]["runs"])
        for side in ("before", "after"):
            row |= {
                f"{key}_{side}": spread_in(entry[side]["spread"], key)
                for key in ("seconds", "work")
            }
        rows.append(row)
    columns = _columns("change", "outcome", "rung", "seeds")
    columns += [
        Column(f"{each.key}_{side}", f"{each.label}, {side}", True)
        for each in (SECONDS, WORK)
        for side in ("before", "after")
    ]
    note = f"{SPREAD_NOTE} The outcome is by {findings['measure']}."
    return Table("reductions", "One change at a time", columns, rows, note)


def reduction_sizes(findings: Findings) -> Table:
    rows = [
        {
            "change": entry["change"],
            "on": place,
            "before": entry["before"]["name"],
            "after": entry["after"]["name"],
        }
        | _totals(entry["before"][key], "_before")
        | _totals(entry["after"][key], "_after")
        for entry in findings["reductions"]
        for key, place in (("full_size", "full size"), ("rung_size", entry["rung"]))
        if place
    ]
    sizes = (f"{key}_{side}" for key in SIZES for side in ("before", "after"))
    columns = _columns("change", "before", "after", "on", *sizes)
    return Table("reduction_sizes", "What each change does to the size", columns, rows)


def split(findings: Findings) -> Table:
    known, rows = {rung["rung"]: rung for rung in findings["rungs"]}, []
    for level in findings["split"]:
        runs = level["two_phase"]["runs"]
        row = known[level["rung"]] | level | {key: _median(runs, key) for key in ("rounds", "cuts")}
        row |= {
            "seeds": len(runs),
            "most_cuts": max((run["cuts"] or 0 for run in runs), default=None),
        }
        for name in ("block_start", "two_phase"):
            row |= {
                f"{key}_{name}": spread_in(level[name]["spread"], key)
                for key in ("seconds", "work")
            }
        rows.append(row)
    columns = _columns("rung", "rooms", "kinds_of_room", "occupancy", "status", "outcome", "seeds")
    columns += _columns("rounds", "cuts", "most_cuts")
    columns += [
        Column(f"{each.key}_{name}", f"{each.label}, {name}", True)
        for each in (SECONDS, WORK)
        for name in ("block_start", "two_phase")
    ]
    note = (
        f"{SPREAD_NOTE} Rounds and cuts are two_phase's medians. The outcome is two_phase's, by"
        f" {findings['measure']}: at a loss, one model with rooms wins."
    )
    return Table("split", "The price of the split", columns, rows, note)


def pruning(findings: Findings) -> Table:
    saved: dict[str, Any] = next(
        (each["saved"] for each in findings["formulations"] if "saved" in each), {}
    )
    rows = [{"cause": cause} | own for cause, own in saved.items()]
    note = "A variable counts under the first cause that removes it."
    return Table("pruning", "What pruning removes", _columns("cause", "x", "y"), rows, note)


def growth(findings: Findings) -> Table:
    rows = [row | _totals(row) for row in findings["growth"]]
    columns = [Column("name", "formulation"), *_columns("meetings", "slots", *SIZES)]
    note = "Growing parts with all the rooms, and the whole in slots of half the length."
    return Table("growth", "Growth", columns, rows, note)


def _by_family(findings: Findings, key: str) -> Table:
    entries = findings["formulations"]
    families = sorted({family for entry in entries for family in entry[key]})
    rows = [
        {"family": family} | {entry["name"]: entry[key].get(family) for entry in entries}
        for family in families
    ]
    columns = _columns("family", **{entry["name"]: entry["name"] for entry in entries})
    return Table(key, f"{key.capitalize()} by family", columns, rows)


def tables(findings: Findings) -> list[Table]:
    """Those that have any rows, in the order of the page."""
    makers = (formulations, full_size, ladder, profile, reductions, reduction_sizes, split)
    found = [make(findings) for make in (*makers, rungs, pruning, growth)]
    found += [_by_family(findings, key) for key in ("variables", "rows")]
    return [table for table in found if table.rows]
