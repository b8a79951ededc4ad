"""The study's plots, as SVG and PDF."""

import io
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator, NullFormatter, NullLocator

from pipeline.study.spread import Spread, total
from pipeline.study.table import spread_in

COLOURS = {
    "thesis": "#d55e00",
    "pruned": "#e69f00",
    "block_start": "#0072b2",
    "two_phase": "#009e73",
}
MARKERS = dict(zip(COLOURS, "osD^", strict=True))
SIZES = ("variables", "rows", "nonzeros")
STYLE = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "font.size": 9.5,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
}
WIDE, NARROW, PANEL_HEIGHT = 9.5, 3.6, 2.1  # inches
UNITS = {"seconds": "seconds", "work": "simplex iterations"}
GRID = "#e5e5e5"
Findings = dict[str, Any]


def _is_narrow(figure: Figure) -> bool:
    return figure.get_figwidth() < WIDE


def _panels(figure: Figure, count: int, sharey: bool = False) -> Any:
    """Side by side, or on a phone one under another."""
    if not _is_narrow(figure):
        return figure.subplots(1, count, squeeze=False, sharey=sharey)[0]
    figure.set_figheight(count * PANEL_HEIGHT + 0.5)
    return figure.subplots(count, 1, squeeze=False, sharey=sharey)[:, 0]


def _legend(figure: Figure, panel: Any) -> None:
    marks, names = panel.get_legend_handles_labels()
    columns = 2 if _is_narrow(figure) else len(names)
    figure.legend(marks, names, loc="outside lower center", ncols=columns, frameon=False)


def reduction(figure: Figure, findings: Findings) -> None:
    """The scale is that of this data. The figures of 2017 would dwarf a department's."""
    entries = findings["formulations"]
    names = [entry["name"] for entry in entries]
    for axes, key in zip(_panels(figure, 3, sharey=True), SIZES, strict=True):
        counts = [total(entry, key) for entry in entries]
        bars = axes.barh(names, counts, color=[COLOURS[name] for name in names], height=0.65)
        axes.bar_label(bars, [f"{count:,}" if count else "" for count in counts], padding=3)
        axes.set(title=key, xlim=(0, 1.5 * max(*counts, 1)), ylim=(len(names) - 0.5, -0.5))
        axes.set_xlabel(f"2017, on other data: {findings['thesis'][key]:,}", color="#555555")
        axes.xaxis.set(major_formatter=EngFormatter(sep=""), major_locator=MaxNLocator(4))


def growth(figure: Figure, findings: Findings) -> None:
    slots, whole = findings["problem"]["slots"], findings["problem"]["meetings"]
    ticks = sorted({row["meetings"] for row in findings["growth"]})
    panels = _panels(figure, 3)
    for axes, key in zip(panels, SIZES, strict=True):
        counted = [row for row in findings["growth"] if total(row, key)]
        for name in dict.fromkeys(row["name"] for row in findings["growth"]):
            own = [row for row in counted if row["name"] == name]
            for finer in (False, True):
                rows = [row for row in own if (row["slots"] > slots) == finer]
                style = {"mfc": "white", "ms": 7, "ls": ""} if finer else {"label": name, "ms": 4}
                meetings = [row["meetings"] * (1.1 if finer else 1) for row in rows]
                totals = [total(row, key) for row in rows]
                axes.plot(meetings, totals, marker=MARKERS[name], color=COLOURS[name], **style)
        axes.set(title=key, xlabel="meetings", yscale="log" if counted else "linear")
        axes.set_xticks([*ticks, 1.1 * whole], [*map(str, ticks), "\n½ slots"])
        axes.yaxis.set(major_formatter=EngFormatter(sep=""), minor_formatter=NullFormatter())
        axes.grid(axis="y", color=GRID)
    if findings["growth"]:
        _legend(figure, panels[0])


def _history(axes: Any, entry: dict[str, Any]) -> None:
    history, colour = entry["history"], COLOURS.get(entry["name"], "black")
    end = entry["time_limit"] or entry["seconds"] or 1
    if history and not entry["stopped_by"]:
        end = 1.1 * max(history[-1]["seconds"], 0.01)
    for key, line in (("cost", "-"), ("bound", "--")):
        known = [(moment["seconds"], moment[key]) for moment in history if moment[key] is not None]
        if known:
            last = known[-1][1]
            axes.step(*zip(*known, (end, last), strict=True), line, where="post", color=colour)
            label, offset = f"{key} {last:,}", (0, -11 if key == "bound" and last else 4)
            axes.annotate(label, (end, last), offset, textcoords="offset points", ha="right")
    if entry["cost"] is None:
        cause = f"stopped by {entry['stopped_by']}" if entry["stopped_by"] else "none exists"
        note = f"no timetable:\n{cause}"
        axes.text(0.5, 0.85, note, transform=axes.transAxes, ha="center", color="#555555")
    axes.set(title=entry["name"], xlabel="seconds", xlim=(0, end))


def _tried(findings: Findings) -> list[dict[str, Any]]:
    return [each for each in (*findings["formulations"], findings["no_search"]) if each["runs"]]


def progress(figure: Figure, findings: Findings) -> None:
    entries = _tried(findings)
    panels = _panels(figure, len(entries), sharey=True)
    for axes, entry in zip(panels, entries, strict=True):
        _history(axes, entry)
    moments = [moment for entry in entries for moment in entry["history"]]
    top = max((moment[key] or 0 for moment in moments for key in ("cost", "bound")), default=0)
    if top > 50:
        panels[0].set_yscale("symlog", linthresh=10)
    panels[0].set(ylabel="cost and bound", ylim=(-2, max(10, (2.5 if top > 50 else 1.6) * top)))
    panels[0].yaxis.set_major_formatter(EngFormatter(sep=""))


def log_axis(axis: Any) -> None:
    axis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())
    least, most = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if most < 300 * least else (1,)))


def draw_spreads(axes: Any, name: str, points: Sequence[tuple[float, Spread | None]]) -> None:
    """The medians, with bars from the least to the most. A hollow mark is over its limit."""
    style = {"marker": MARKERS.get(name, "*"), "color": COLOURS.get(name, "black"), "ms": 5}
    known = [(x, spread) for x, spread in points if spread and spread.least]
    axes.plot([x for x, _ in known], [each.median for _, each in known], label=name, lw=1, **style)
    for x, spread in known:
        axes.vlines(x, spread.least, spread.most, style["color"], lw=1)
        if spread.median_is_over:
            axes.plot(x, spread.median, mfc="white", **style)


def ladder(figure: Figure, findings: Findings) -> None:
    names = [entry["name"] for entry in findings["formulations"]]
    climbed = {run["rung"] for run in findings["ladder"]}
    rungs = [rung for rung in findings["rungs"] if rung["rung"] in climbed]
    sizes = [rung["meetings"] for rung in rungs]
    titles = {
        "first_valid_seconds": "seconds to a first timetable",
        "seconds": "seconds to the proof",
        "work": "simplex iterations to the proof",
    }
    panels = _panels(figure, len(titles))
    for axes, (key, title) in zip(panels, titles.items(), strict=True):
        for number, name in enumerate(names):
            aside = 1.03 ** (number - len(names) / 2 + 0.5)
            own = [rung for rung in rungs if name in rung["spreads"]]
            draw_spreads(
                axes,
                name,
                [(aside * each["meetings"], spread_in(each["spreads"][name], key)) for each in own],
            )
        axes.set(title=title, xlabel="meetings", xscale="log", yscale="log")
        axes.set_xticks(sizes, map(str, sizes))
        axes.xaxis.set_minor_locator(NullLocator())
        log_axis(axes.yaxis)
        axes.grid(axis="y", color=GRID)
    _legend(figure, panels[0])


def profile(figure: Figure, findings: Findings) -> None:
    panels = _panels(figure, len(findings["profiles"]), sharey=True)
    for axes, each in zip(panels, findings["profiles"], strict=True):
        proven = {name: sorted(filter(None, own)) for name, own in each["ratios"].items()}
        end = 1.3 * max([2, *(ratio for own in proven.values() for ratio in own)])
        for name, ratios in proven.items():
            shares = [count / each["pairs"] for count in range(len(ratios) + 1)]
            axes.step(
                [1, *ratios, end],
                [*shares, shares[-1]],
                where="post",
                color=COLOURS[name],
                label=name,
            )
        axes.set(
            xscale="log", xlim=(1, end), ylim=(0, 1.03), title=f"{each['pairs']} (rung, seed) pairs"
        )
        axes.set_xlabel(f"within this factor of the best, in {UNITS[each['measure']]}")
        axes.yaxis.set_major_formatter("{x:.0%}")
        log_axis(axes.xaxis)
        axes.grid(color=GRID)
    panels[0].set_ylabel("proven")
    _legend(figure, panels[0])


def changes(figure: Figure, findings: Findings) -> None:
    entries = [each for each in findings["reductions"] if each["before"]["runs"]]
    figure.set_figheight(1.2 + 0.36 * len(entries))
    axes = figure.subplots()
    for side, aside, colour in (
        ("before", -0.16, "#8a8f98"),
        ("after", 0.16, COLOURS["block_start"]),
    ):
        axes.plot([], [], "o", color=colour, label=side)
        for row, entry in enumerate(entries):
            if spread := spread_in(entry[side]["spread"], findings["measure"]):
                axes.hlines(row + aside, spread.least, spread.most, colour)
                face = "white" if spread.median_is_over else colour
                axes.plot(spread.median, row + aside, "o", color=colour, mfc=face, ms=5)
    key = "key" if _is_narrow(figure) else "change"
    axes.set_yticks(
        range(len(entries)), [f"{each[key]}\n{each['rung']}" for each in entries], size=8
    )
    axes.set(
        xscale="log",
        xlabel=f"{UNITS[findings['measure']]} to the proof",
        ylim=(len(entries) - 0.5, -0.5),
    )
    log_axis(axes.xaxis)
    axes.grid(axis="x", color=GRID)
    _legend(figure, axes)


def draw_levels(axes: Any, levels: Sequence[dict[str, Any]], measure: str) -> None:
    """The levels stand side by side, each with its occupancy and two_phase's most cuts."""
    for name, aside in (("block_start", -0.06), ("two_phase", 0.06)):
        spreads = [spread_in(level[name]["spread"], measure) for level in levels]
        draw_spreads(axes, name, [(place + aside, each) for place, each in enumerate(spreads)])
    cuts = [
        max((run["cuts"] or 0 for run in level["two_phase"]["runs"]), default="–")
        for level in levels
    ]
    shares = ["–" if each["occupancy"] is None else f"{each['occupancy']:.0%}" for each in levels]
    axes.set_xticks(
        range(len(levels)), [f"{share}\n{n}" for share, n in zip(shares, cuts, strict=True)]
    )
    axes.set_yscale("log")
    log_axis(axes.yaxis)
    axes.grid(axis="y", color=GRID)


def split(figure: Figure, findings: Findings) -> None:
    panels = _panels(figure, len(UNITS))
    for axes, (measure, unit) in zip(panels, UNITS.items(), strict=True):
        draw_levels(axes, findings["split"], measure)
        axes.set(title=f"{unit} to the proof", xlabel="occupancy, and the most cuts of a run")
    _legend(figure, panels[0])


PLOTS = {
    "reduction": reduction,
    "ladder": ladder,
    "profile": profile,
    "changes": changes,
    "split": split,
    "growth": growth,
    "progress": progress,
}


def with_something_to_show(findings: Findings) -> list[str]:
    data = {
        "reduction": any(entry["nonzeros"] for entry in findings["formulations"]),
        "ladder": any(
            own["work"] and own["work"]["least"]
            for rung in findings["rungs"]
            for own in rung["spreads"].values()
        )
        and findings["ladder"],
        "profile": findings["profiles"],
        "changes": any(entry["before"]["runs"] for entry in findings["reductions"]),
        "split": any(level["two_phase"]["runs"] for level in findings["split"]),
        "growth": findings["growth"],
        "progress": _tried(findings),
    }
    return [name for name in PLOTS if data[name]]


def drawn(
    draw: Callable[[Figure, Any], None], data: Any, formats: Sequence[str], width: float = WIDE
) -> dict[str, bytes]:
    """By format. The files hold no date, so the same data gives the same bytes."""
    unsaid = {"svg": ("Creator", "Date", "Format", "Type"), "pdf": ("CreationDate",)}
    files = {}
    with matplotlib.rc_context(STYLE | {"svg.hashsalt": f"{draw.__name__} {width}"}):  # type: ignore[arg-type]
        figure = Figure(figsize=(width, 3.2), layout="constrained")
        draw(figure, data)
        for format in formats:
            content = io.BytesIO()
            figure.savefig(content, format=format, metadata=dict.fromkeys(unsaid[format]))
            figure.set_layout_engine("none")  # laying out takes half the time, and once is enough
            files[format] = content.getvalue()
    return files
