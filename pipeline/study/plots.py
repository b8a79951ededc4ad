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
    slots, panels = findings["problem"]["slots"], _panels(figure, 3)
    for axes, key in zip(panels, SIZES, strict=True):
        for name in dict.fromkeys(row["name"] for row in findings["growth"]):
            own = [row for row in findings["growth"] if row["name"] == name and _total(row, key)]
            for finer in (False, True):
                rows = [row for row in own if (row["slots"] > slots) == finer]
                style = {"mfc": "white", "ms": 7, "ls": ""} if finer else {"label": name, "ms": 4}
                points = (
                    [row["meetings"] * (1.1 if finer else 1) for row in rows],
                    [_total(row, key) for row in rows],
                )
                axes.plot(*points, marker=MARKERS[name], color=COLOURS[name], **style)
        whole, ticks = (
            findings["problem"]["meetings"],
            sorted({row["meetings"] for row in findings["growth"]}),
        )
        axes.set(
            title=key,
            xlabel="meetings",
            yscale="log" if any(len(line.get_xdata()) for line in axes.lines) else "linear",
        )
        axes.set_xticks([*ticks, 1.1 * whole], [*map(str, ticks), "\n½ slots"])
        axes.yaxis.set(major_formatter=EngFormatter(sep=""), minor_formatter=NullFormatter())
        axes.grid(axis="y", color="#e5e5e5")
    if findings["growth"]:
        _legend(figure, panels[0])


def progress(figure: Figure, findings: Findings) -> None:
    entries = [*findings["formulations"], findings["no_search"]]
    panels = _panels(figure, len(entries), sharey=True)
    top = max(
        (
            moment[key] or 0
            for entry in entries
            for moment in entry["history"]
            for key in ("cost", "bound")
        ),
        default=0,
    )
    for axes, entry in zip(panels, entries, strict=True):
        history, colour = entry["history"], COLOURS.get(entry["name"], "black")
        end = (
            (entry["time_limit"] or 1)
            if entry["stopped_by"] or not history
            else 1.1 * history[-1]["seconds"]
        )
        for key, line in (("cost", "-"), ("bound", "--")):
            if known := [
                (moment["seconds"], moment[key]) for moment in history if moment[key] is not None
            ]:
                axes.step(
                    *zip(*known, (end, known[-1][1]), strict=True), line, where="post", color=colour
                )
                offset = (0, -11 if key == "bound" and known[-1][1] else 4)
                axes.annotate(
                    f"{key} {known[-1][1]:,}",
                    (end, known[-1][1]),
                    offset,
                    textcoords="offset points",
                    ha="right",
                )
        if entry["cost"] is None:
            cause = f"stopped by {entry['stopped_by']}" if entry["stopped_by"] else "none exists"
            axes.text(
                0.5,
                0.85,
                f"no timetable:\n{cause}",
                transform=axes.transAxes,
                ha="center",
                color="#555555",
            )
        axes.set(title=entry["name"], xlabel="seconds", xlim=(0, end))
    panels[0].set_yscale(
        "symlog" if top > 50 else "linear", **({"linthresh": 10} if top > 50 else {})
    )
    panels[0].set(
        ylabel="cost and bound",
        ylim=(-2, max(10, (2.5 if top > 50 else 1.6) * top)),
    )
    panels[0].yaxis.set_major_formatter(EngFormatter(sep=""))


def ladder(figure: Figure, findings: Findings) -> None:
    whole, panels = findings["problem"]["meetings"], _panels(figure, 2, sharey=True)
    attempts = findings["ladder"] + [
        each | {"meetings": whole} for each in (*findings["formulations"], findings["no_search"])
    ]
    attempts, titles = (
        [each for each in attempts if each["time_limit"]],
        ("to a first timetable", "to the proof"),
    )
    names, sizes = (
        list(dict.fromkeys(each["name"] for each in attempts)),
        sorted({each["meetings"] for each in attempts}),
    )
    for axes, key, title in zip(
        panels, ("first_valid_seconds", "proof_seconds"), titles, strict=True
    ):
        for number, name in enumerate(names):
            style = {
                "marker": MARKERS.get(name, "*"),
                "color": COLOURS.get(name, "black"),
                "ms": 6 if name in MARKERS else 10,
            }
            own, aside = (
                [each for each in attempts if each["name"] == name],
                1.04 ** (number - len(names) / 2 + 0.5),
            )
            reached = [(aside * each["meetings"], each[key]) for each in own if each[key]]
            missed = [
                (aside * each["meetings"], each["time_limit"]) for each in own if not each[key]
            ]
            axes.plot([x for x, _ in reached], [y for _, y in reached], label=name, **style)
            axes.plot([x for x, _ in missed], [y for _, y in missed], ls="", mfc="white", **style)
        axes.set(
            title=f"seconds {title}",
            xlabel="meetings",
            **{"xscale": "log", "yscale": "log"} if attempts else {},
        )
        axes.set_xticks(sizes, map(str, sizes))
        axes.xaxis.set_minor_locator(NullLocator())
        if attempts:
            axes.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.grid(axis="y", color="#e5e5e5")
    if attempts:
        _legend(figure, panels[0])


PLOTS = {"ladder": ladder, "reduction": reduction, "growth": growth, "progress": progress}


def plots(findings: Findings, width: float = WIDE) -> dict[str, str]:
    drawn = {}
    for name, draw in PLOTS.items():
        with matplotlib.rc_context(STYLE | {"svg.hashsalt": f"{name} {width}"}):  # type: ignore[arg-type]
            figure, text = Figure(figsize=(width, 3.2), layout="constrained"), io.StringIO()
            draw(figure, findings)
            figure.savefig(
                text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
            )
        drawn[name] = text.getvalue()
    return drawn
