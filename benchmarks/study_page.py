"""The tables and figures of docs/study.md, from the study.json of several problems."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.figure import Figure

from pipeline.study import FORMULATIONS, plots, tables
from pipeline.study.runs import NOT_TRIED
from pipeline.study.spread import NO_CHANGE, Spread, profiles, total
from pipeline.study.table import spread_in

Studies = dict[str, dict[str, Any]]
MARKS = {  # the colour of a pair's outcome
    "gain": "#009e73",
    "loss": "#d55e00",
    "ranges overlap": "#8a8f98",
}


def _markdown(head: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1) -> str:
    def cell(value: object) -> str:
        return "–" if value is None else f"{value:,}" if isinstance(value, int) else str(value)

    sides = ["---"] * left + ["--:"] * (len(head) - left)
    return "\n".join(f"| {' | '.join(map(cell, row))} |" for row in (head, sides, *rows))


def _by_name(findings: dict[str, Any]) -> dict[str, dict[str, Any]]:
    return {entry["name"]: entry for entry in findings["formulations"]}


def counts(timing: dict[str, Any] | None) -> str:
    if not timing:
        return "Not measured."
    return (
        f"`--counts-only` on the synthetic `faculty-x10` takes {timing['seconds']:.1f} s and"
        f" {timing['megabytes']:,} MB."
    )


def setup(studies: Studies) -> str:
    def machine(findings: dict[str, Any]) -> str:
        return (
            "{processor}, {cores} cores, {memory_gb} GB, {system}; Urnik {urnik}, Python {python},"
            " SCIP {scip}, PySCIPOpt {pyscipopt}, SciPy {scipy}."
        ).format(**findings["machine"], **findings["versions"])

    rows = [
        [
            name,
            own["objective"],
            *(own["input"][key] for key in ("meetings", "blocks", "rooms")),
            len(own["seeds"]),
            round(own["flags"]["time_limit"]),
            own["limits"]["seconds"],
        ]
        for name, own in studies.items()
    ]
    head = [
        "Problem",
        "Objective",
        "Meetings",
        "Blocks",
        "Rooms",
        "Seeds",
        "Study, s",
        "A solve, s",
    ]
    return "\n\n".join([_markdown(head, rows, 2), *dict.fromkeys(map(machine, studies.values()))])


def sizes(studies: Studies) -> str:
    def size(entry: dict[str, Any] | None) -> str | None:
        if not entry or entry["nonzeros"] is None:
            return None
        return f"{total(entry, 'variables'):,} / {total(entry, 'rows'):,}"

    rows = [
        [name, *(size(_by_name(own).get(each)) for each in FORMULATIONS)]
        for name, own in studies.items()
    ]
    return _markdown(["Variables / rows", *(f"`{name}`" for name in FORMULATIONS)], rows)


def _proof(rung: dict[str, Any], name: str) -> Spread | None:
    return spread_in(rung["spreads"][name], "seconds") if name in rung["spreads"] else None


def ladder(studies: Studies) -> str:
    """Each formulation's largest rung with a proof."""
    rows = []
    for problem, own in studies.items():
        climbed = {run["rung"] for run in own["ladder"]}
        rungs = [rung for rung in own["rungs"] if rung["rung"] in climbed]
        highest = {
            name: rung["rung"]
            for rung in rungs
            for name in FORMULATIONS
            if (proof := _proof(rung, name)) and proof.finished
        }
        for rung in (rung for rung in rungs if rung["rung"] in highest.values()):
            proofs = [
                _proof(rung, name) or (NOT_TRIED if name in _by_name(own) else None)
                for name in FORMULATIONS
            ]
            rows.append([problem, rung["meetings"], rung["rooms"], rung["optimum"], *proofs])
    head = ["Problem", "Meetings", "Rooms", "Optimum", *(f"`{name}`, s" for name in FORMULATIONS)]
    return _markdown(head, rows)


def _pooled(studies: Studies) -> dict[str, Any]:
    runs = [
        run | {"rung": f"{name} {run['rung']}"}
        for name, own in studies.items()
        for run in own["ladder"]
    ]
    return {"profiles": profiles(runs, FORMULATIONS, "seconds"), "measure": "seconds"}


def profile(studies: Studies) -> str:
    head, *rows = tables.profile(_pooled(studies)).lines()
    return _markdown([label.capitalize() for label in head], rows, 2)


def _reductions(studies: Studies) -> dict[str, dict[str, dict[str, Any]]]:
    """By change and problem."""
    found: dict[str, dict[str, Any]] = {}
    for name, own in sorted(studies.items(), key=lambda pair: -len(pair[1]["reductions"])):
        for entry in own["reductions"]:
            found.setdefault(entry["change"], {})[name] = entry
    return found


def _by_change(studies: Studies, cell: Any) -> str:
    rows = [
        [change, *(cell(own[name]) if name in own else None for name in studies)]
        for change, own in _reductions(studies).items()
    ]
    return _markdown(["Change", *studies], rows)


def reduction_sizes(studies: Studies) -> str:
    def cell(entry: dict[str, Any]) -> str:
        before, after = entry["before"]["full_size"], entry["after"]["full_size"]
        if not before or not after:
            return NOT_TRIED
        shares = (total(after, key) / total(before, key) for key in ("variables", "rows"))
        return "same" if before == after else " / ".join(f"{100 * share:.1f}" for share in shares)

    return _by_change(studies, cell)


def _speed_up(entry: dict[str, Any]) -> tuple[float, str] | None:
    """The ratio of the medians, and on which side the true one lies if a median is over."""
    old, new = (spread_in(entry[side]["spread"], "seconds") for side in ("before", "after"))
    if not old or not new or (old.median_is_over and new.median_is_over):
        return None
    return old.median / new.median, ">" * old.median_is_over + "<" * new.median_is_over


def reductions(studies: Studies) -> str:
    def cell(entry: dict[str, Any]) -> str:
        found, speed_up = entry["outcome"], _speed_up(entry)
        if found not in MARKS or not speed_up:
            return "same" if found == NO_CHANGE else found
        factor = f"{speed_up[1]}{speed_up[0]:.2f}".replace("<", "&lt;")
        return factor if found == "ranges overlap" else f"**{factor}**"

    return _by_change(studies, cell)


def _share(level: dict[str, Any]) -> str:
    return "–" if level["occupancy"] is None else f"{level['occupancy']:.0%}"


def split(studies: Studies) -> str:
    rows = []
    for name, own in studies.items():
        levels, status = own["split"], {rung["rung"]: rung["status"] for rung in own["rungs"]}
        runs = [run for level in levels for run in level["two_phase"]["runs"]]
        those = [
            [each for each in levels if each["outcome"] == "gain"],
            [each for each in levels if each["outcome"] == "loss"],
            [each for each in levels if each["outcome"] not in ("gain", "loss", NOT_TRIED)],
            [each for each in levels if each["outcome"] == NOT_TRIED],
            [each for each in levels if status[each["rung"]] == "infeasible"],
        ]
        most = [max((run[key] or 0 for run in runs), default=None) for key in ("rounds", "cuts")]
        rows.append([name, *(", ".join(map(_share, some)) or None for some in those), *most])
    head = ["`two_phase` wins at", "`block_start` wins at", "No winner shown at"]
    head += ["Not tried at", "No timetable at"]
    return _markdown(["Problem", *head, "Most rounds", "Most cuts"], rows, 6)


def full_size(studies: Studies) -> str:
    rows = []
    for name, own in studies.items():
        for entry in (each for each in (*own["formulations"], own["no_search"]) if each["runs"]):
            runs = entry["runs"]
            cost = min((run["cost"] for run in runs if run["cost"] is not None), default=None)
            bound = max(run["bound"] or 0 for run in runs)
            first = Spread.of(runs, "first_valid_seconds")
            rows.append(
                [name, f"`{entry['name']}`", len(runs), first, cost, bound, entry["lp_bound"]]
            )
    head = ["Problem", "Formulation", "Seeds", "First timetable, s", "Cost", "Bound", "LP bound"]
    return _markdown(head, rows, 2)


TABLES = {
    make.__name__.replace("_", " "): make
    for make in (setup, sizes, ladder, profile, reduction_sizes, reductions, split, full_size)
}


def draw_reductions(figure: Figure, studies: Studies) -> None:
    changes, signs = _reductions(studies), dict(zip(studies, "osD^v<>PX", strict=False))
    figure.set_figheight(1.6 + 0.3 * len(changes))
    axes = figure.subplots()
    for row, own in enumerate(changes.values()):
        for name, entry in own.items():
            if entry["outcome"] in MARKS and (speed_up := _speed_up(entry)):
                colour = MARKS[entry["outcome"]]
                aside = 0.5 * (list(studies).index(name) / len(studies) - 0.5)
                face = "white" if speed_up[1] else colour
                axes.plot(speed_up[0], row + aside, signs[name], color=colour, mfc=face, ms=5)
    for name, sign in signs.items():
        axes.plot([], [], sign, color="black", ms=5, label=name)
    for found, colour in MARKS.items():
        axes.plot([], [], color=colour, lw=5, label=found)
    axes.axvline(1, color="black", lw=0.8)
    axes.set_yticks(range(len(changes)), list(changes))
    axes.set(xscale="log", ylim=(len(changes) - 0.5, -0.5))
    axes.set_xlabel("median time before / after (hollow: one median is over its limit)")
    plots.log_axis(axes.xaxis)
    axes.grid(color=plots.GRID)
    figure.legend(loc="outside lower center", ncols=6, frameon=False)


def draw_split(figure: Figure, studies: Studies) -> None:
    lines = math.ceil(len(studies) / 3)
    figure.set_figheight(0.6 + 2.2 * lines)
    panels = figure.subplots(lines, 3, squeeze=False).flatten()
    for axes, (name, own) in zip(panels, studies.items(), strict=False):
        plots.draw_levels(axes, own["split"], "seconds")
        axes.set_title(name)
    for axes in panels[len(studies) :]:
        axes.set_visible(False)
    figure.supylabel("seconds to the proof", size="medium")
    legend = panels[0].get_legend_handles_labels()
    title = "Under each level: the rooms' occupancy, and the most cuts of a run"
    figure.legend(*legend, loc="outside lower center", ncols=2, frameon=False, title=title)


def figures(studies: Studies) -> dict[str, tuple[Any, Any, str]]:
    """Those that have anything to show: how to draw each, from what, and its text."""
    pooled = _pooled(studies)
    priced = {name: own for name, own in studies.items() if own["reductions"]}
    scarce = {
        name: own for name, own in studies.items() if "split" in plots.with_something_to_show(own)
    }
    found = {
        "profile": (plots.profile, pooled["profiles"] and pooled, "Performance profiles"),
        "reductions": (draw_reductions, priced, "The speed-up of each change on each problem"),
        "split": (draw_split, scarce, "Time to the proof as rooms get scarcer"),
    }
    return {name: own for name, own in found.items() if own[1]}
