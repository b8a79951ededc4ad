"""The study's plots, as SVG."""

import io
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator, NullFormatter, NullLocator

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
}
WIDE, NARROW, PANEL_HEIGHT = 9.5, 3.6, 2.1  # inches
Findings = dict[str, Any]


def _total(entry: dict[str, Any], key: str) -> int:
    return sum(entry[key].values()) if isinstance(entry[key], dict) else entry[key] or 0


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
        counts = [_total(entry, key) for entry in entries]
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
        counted = [row for row in findings["growth"] if _total(row, key)]
        for name in dict.fromkeys(row["name"] for row in findings["growth"]):
            own = [row for row in counted if row["name"] == name]
            for finer in (False, True):
                rows = [row for row in own if (row["slots"] > slots) == finer]
                style = {"mfc": "white", "ms": 7, "ls": ""} if finer else {"label": name, "ms": 4}
                meetings = [row["meetings"] * (1.1 if finer else 1) for row in rows]
                totals = [_total(row, key) for row in rows]
                axes.plot(meetings, totals, marker=MARKERS[name], color=COLOURS[name], **style)
        axes.set(title=key, xlabel="meetings", yscale="log" if counted else "linear")
        axes.set_xticks([*ticks, 1.1 * whole], [*map(str, ticks), "\n½ slots"])
        axes.yaxis.set(major_formatter=EngFormatter(sep=""), minor_formatter=NullFormatter())
        axes.grid(axis="y", color="#e5e5e5")
    if findings["growth"]:
        _legend(figure, panels[0])


def _history(axes: Any, entry: dict[str, Any]) -> None:
    history, colour = entry["history"], COLOURS.get(entry["name"], "black")
    end = entry["time_limit"] or 1
    if history and not entry["stopped_by"]:
        end = 1.1 * history[-1]["seconds"]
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


def progress(figure: Figure, findings: Findings) -> None:
    entries = [*findings["formulations"], findings["no_search"]]
    panels = _panels(figure, len(entries), sharey=True)
    for axes, entry in zip(panels, entries, strict=True):
        _history(axes, entry)
    moments = [moment for entry in entries for moment in entry["history"]]
    top = max((moment[key] or 0 for moment in moments for key in ("cost", "bound")), default=0)
    if top > 50:
        panels[0].set_yscale("symlog", linthresh=10)
    panels[0].set(ylabel="cost and bound", ylim=(-2, max(10, (2.5 if top > 50 else 1.6) * top)))
    panels[0].yaxis.set_major_formatter(EngFormatter(sep=""))


def ladder(figure: Figure, findings: Findings) -> None:
    whole, panels = findings["problem"]["meetings"], _panels(figure, 2, sharey=True)
    entries = [*findings["formulations"], findings["no_search"]]
    attempts = findings["ladder"] + [each | {"meetings": whole} for each in entries]
    attempts = [each for each in attempts if each["time_limit"]]
    names = list(dict.fromkeys(each["name"] for each in attempts))
    sizes = sorted({each["meetings"] for each in attempts})
    titles = {"first_valid_seconds": "to a first timetable", "proof_seconds": "to the proof"}
    for axes, (key, title) in zip(panels, titles.items(), strict=True):
        for number, name in enumerate(names):
            style = {
                "marker": MARKERS.get(name, "*"),
                "color": COLOURS.get(name, "black"),
                "ms": 6 if name in MARKERS else 10,
            }
            aside = 1.04 ** (number - len(names) / 2 + 0.5)
            own = [(aside * each["meetings"], each) for each in attempts if each["name"] == name]
            reached = [(x, each[key]) for x, each in own if each[key]]
            missed = [(x, each["time_limit"]) for x, each in own if not each[key]]
            axes.plot([x for x, _ in reached], [y for _, y in reached], label=name, **style)
            axes.plot([x for x, _ in missed], [y for _, y in missed], ls="", mfc="white", **style)
        axes.set(title=f"seconds {title}", xlabel="meetings")
        if attempts:
            axes.set(xscale="log", yscale="log")
            axes.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}")
        axes.set_xticks(sizes, map(str, sizes))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.grid(axis="y", color="#e5e5e5")
    if attempts:
        _legend(figure, panels[0])


PLOTS = {"ladder": ladder, "reduction": reduction, "growth": growth, "progress": progress}


def plots(findings: Findings, width: float = WIDE) -> dict[str, str]:
    drawn = {}
    for name, draw in PLOTS.items():
        with matplotlib.rc_context(STYLE | {"svg.hashsalt": f"{name} {width}"}):  # type: ignore[arg-type]
            figure = Figure(figsize=(width, 3.2), layout="constrained")
            text = io.StringIO()
            draw(figure, findings)
            figure.savefig(
                text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
            )
        drawn[name] = text.getvalue()
    return drawn
