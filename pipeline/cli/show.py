"""Results as text for people."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.errors import Doubt
from stages.checker import Verdict
from stages.checker.judgement import judgement
from stages.explain.diagnosis import Finding
from stages.problem import Problem
from stages.support.words import counted, listed
from stages.timetable import Timetable

if TYPE_CHECKING:
    from pipeline.run.result import Result
    from stages.explain.conflicts import Conflict

MOST_LINES = 15


def _some(lines: Sequence[str], rest_in: str, most: int = MOST_LINES) -> list[str]:
    return [*lines[:most], f"  ... and {len(lines) - most} more in {rest_in}"] if len(lines) > most + 1 else list(lines)


def table(rows: Iterable[Sequence[object]]) -> str:
    """The first column to the left, the others to the right."""
    cells = [
        [f"{cell:,}" if isinstance(cell, int) else "-" if cell is None else str(cell) for cell in row] for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  " + "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in cells)


def costs(by_term: dict[str, int]) -> str:
    return table([*((term, cost) for term, cost in by_term.items() if cost), ("total", sum(by_term.values()))])


def _wish(row: dict[str, Any]) -> str:
    how_often = f"{counted(row['breaches'], 'time')}, for {listed(row['for'], 3)}"
    return f"  {row['cost']:>6,}  {row['text']}{f' ({place})' if (place := row['place']) else ''}: {how_often}"


def judged(found: dict[str, Any]) -> list[str]:
    wishes = _some([_wish(row) for row in found["breaches"]], "summary.json", 5)
    own = found["measures"]
    week = (
        f"Lecturers come in on {counted(own['lecturer_days'], 'day')} a week, {own['lecturer_single_class_days']:,} of"
        f" them for a single class, and wait {counted(own['lecturer_idle_hours'], 'hour')}.\n"
        f"Groups have {counted(own['group_single_class_days'], 'day')} with a single class, and wait"
        f" {counted(own['group_idle_hours'], 'hour')}."
    )
    measures = [week] * any(own.values())
    fet = [f"FET's total of soft conflicts: {found['fet_total']:g}"] if "fet_total" in found else []
    return fet + ["Wishes not met, by cost:"] * bool(wishes) + wishes + measures


def verdict(problem: Problem, timetable: Timetable, found: Verdict) -> str:
    lines = [f"  {broken.rule}: {broken.text}" for broken in found.broken]
    lines = (
        [f"The timetable is not valid: {counted(len(lines), 'fault')}.", *lines, "Its cost:"]
        if lines
        else ["The timetable is valid. Its cost:"]
    )
    return "\n".join([*lines, costs(found.costs), *judged(judgement(problem, timetable, found.charges))])


def findings(size: str, found: list[Finding], in_doubt: bool = False) -> str:
    fatal = [f"  {finding.rule}: {finding.text}" for finding in found if finding.fatal]
    warnings = [f"  {finding.text}" for finding in found if not finding.fatal]
    sound = "What was read holds no plain contradiction." if in_doubt else "The data is sound."
    lines = [f"{size}.", "No timetable can exist:" if fatal else sound, *fatal]
    return "\n".join(lines + (["Worth a look:", *_some(warnings, "--json")] if warnings else []))


def conflict(number: int, found: "Conflict") -> str:
    lines = [f"Conflict {number}: these cannot all hold" + ("." if found.minimal else " (the set may not be minimal).")]
    lines += _some([f"  - {statement.text}" for statement in found.statements], "summary.json", 40)
    ways = list(dict.fromkeys(statement.way_out for statement in reversed(found.statements)))
    return "\n".join([*lines, "  Ways out:", *_some([f"  * {way}" for way in ways], "summary.json")])


def _headline(found: "Result") -> str:
    prefix = "Interrupted. " if found.interrupted else ""
    if found.timetable is None:
        given = " with these times" if found.conflicts and not found.conflicts[0].meetings else ""
        proven = f"No timetable exists{given}." if found.status == "infeasible" else ""
        return (
            f"{prefix}{found.status}: {proven or 'No timetable was found in the time, and none is proven impossible.'}"
        )
    gap = f", gap {1 - (found.bound or 0) / found.cost:.0%}" if found.cost and found.changes is None else ""
    proof = "proven least" if found.status == "optimal" else f"bound {found.bound:,}{gap}"
    return f"{prefix}{found.status}: a valid timetable of cost {found.cost:,} ({proof}), in {found.seconds:.1f} s."


def _change(row: dict[str, str]) -> str:
    old, new = (
        f"{row[f'{side}_day']} {row[f'{side}_start']}-{row[f'{side}_end']} {row[f'{side}_room']}".strip(" -")
        for side in ("from", "to")
    )
    tell = listed(filter(None, f"{row['lecturers']};{row['groups']}".split(";")), 5)
    new = row["to_room"] if row["change"] == "room" and row["from_end"] == row["to_end"] else new
    return f"  {row['meeting']}: {old or 'new'} -> {new or row['change']}" + (f" (tell {tell})" if tell else "")


def _changes(found: "Result") -> list[str]:
    proof = "proven least" if found.fewest_moves_proven else "not proven least"
    lines = [_change(row) for row in found.change_rows() if row["change"] not in ("assigned", "unplaced")]
    return [f"{counted(found.moved or 0, 'block')} moved ({proof}).", *_some(lines, "changes.csv")]


def result(found: "Result", conflicts_shown: int = 0) -> str:
    lines = [conflict(n, each) for n, each in enumerate(found.conflicts, 1) if n > conflicts_shown and each.meetings]
    lines.append(_headline(found))
    if found.timetable is None and found.partial is None:
        given = [each.statements[0] for each in found.conflicts]
        lines += ["The given times break these rules, whatever the rooms:"]
        lines += _some([f"  {statement.rule}: {statement.text}" for statement in given], "summary.json")
        return "\n".join([*lines, "Run 'urnik repair' instead, which may change times."])
    if found.unplaced:
        lines.append(f"partial.csv leaves out {counted(len(found.unplaced), 'block')}:")
        lines += _some(
            [f"  {b.meeting} ({counted(b.length, 'slot')}): {b.reason}" for b in found.unplaced], "summary.json"
        )
    lines += [f"Hardest {role}: {listed(ids)}" for role, ids in found.hardest.items() if ids]
    if found.timetable is not None:
        lines += [costs(found.costs), *judged(found.judged)]
    return "\n".join(lines + (_changes(found) if found.changes is not None else []))


def written(folder: Path, files: Iterable[str]) -> str:
    return f"Wrote {listed(dict.fromkeys(name.split('/')[0] + '/' * ('/' in name) for name in files))} in {folder}."


def doubts(found: Sequence[Doubt]) -> list[str]:
    """These lines come last, where they are seen."""
    lines = _some([f"  ? {doubt.text}" for doubt in found], "'urnik check --json'", 30)
    return [f"{counted(len(found), 'doubt')} about the input, which may change the timetable:", *lines] if found else []
