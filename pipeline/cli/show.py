"""Results as text for people."""

import contextlib
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.record.lessons import DETAILS, ChangeRow
from pipeline.run.outlook import NO_MORE_MOVES, TIMES
from pipeline.write.output import top_names
from stages.checker import Verdict
from stages.checker.judgement import judgement
from stages.dated.clashes import Clash
from stages.explain.diagnosis import Finding
from stages.itc19.instance import Instance
from stages.messages import Doubt, Message, counted, listed
from stages.problem import Problem
from stages.timetable import Timetable

if TYPE_CHECKING:
    from pipeline.run.advising import Advice
    from pipeline.run.result import Result
    from stages.explain.conflicts import Conflict
    from stages.explain.wording import Statement

MOST_LINES = 15
MOST_ROOMLESS = 3  # blocks, in one conflict of `rooms`
MOST_CONFLICTS = 4  # of `rooms`
MOST_FAULTS = 50  # of an ITC-2019 instance or solution
REPAIR_FIRST = "Run 'urnik repair' first."


def say(*lines: str) -> None:
    with contextlib.suppress(OSError):  # the terminal may have been closed
        for line in lines:
            print(line, flush=True)


def size(problem: Problem | Instance) -> str:
    if isinstance(problem, Instance):
        numbers = len(problem.classes), len(problem.rooms), len(problem.students)
        return "{:,} classes, {:,} rooms, {:,} students".format(*numbers)
    counts = {"meeting": len(problem.meetings), "block": problem.block_count}
    counts |= {role: len(getattr(problem, f"{role}s")) for role in ("group", "lecturer", "room")}
    return ", ".join(str(counted(number, noun)) for noun, number in counts.items())


def _by_rule(faults: Iterable[Any]) -> list[str]:
    return [f"  {fault.rule}: {fault.text}" for fault in faults]


def some(lines: Sequence[str], rest_in: str, most: int = MOST_LINES) -> list[str]:
    if len(lines) <= most + 1:
        return list(lines)
    return [*lines[:most], f"  ... and {len(lines) - most} more in {rest_in}"]


def _cell(value: object) -> str:
    if value is None:
        return "-"
    return f"{value:,}" if isinstance(value, int) else str(value)


def table(rows: Iterable[Sequence[object]]) -> str:
    """The first column to the left, the others to the right."""
    cells = [[_cell(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = []
    for label, *figures in cells:
        aligned = map(str.rjust, figures, widths[1:])
        lines.append("  " + "  ".join([label.ljust(widths[0]), *aligned]))
    return "\n".join(lines)


def costs(by_term: dict[str, int]) -> str:
    rows = [(term, cost) for term, cost in by_term.items() if cost]
    return table([*rows, ("total", sum(by_term.values()))])


def _wish(row: dict[str, Any]) -> str:
    how_often = f"{counted(row['breaches'], 'time')}, for {listed(row['for'], 3)}"
    place = f" ({row['place']})" if row["place"] else ""
    return f"  {row['cost']:>6,}  {row['text']}{place}: {how_often}"


def _measures(own: dict[str, Any]) -> list[str]:
    return [
        f"Lecturers come in on {counted(own['lecturer_days'], 'day')} a week,"
        f" {own['lecturer_single_class_days']:,} of them for a single class,"
        f" and wait {counted(own['lecturer_idle_hours'], 'hour')}.",
        f"Groups have {counted(own['group_single_class_days'], 'day')} with a single class,"
        f" and wait {counted(own['group_idle_hours'], 'hour')}.",
    ]


def judged(found: dict[str, Any]) -> list[str]:
    lines = []
    if "fet_total" in found:
        lines.append(f"FET's total of soft conflicts: {found['fet_total']:g}")
    if found["breaches"]:
        lines.append("Wishes not met, by cost:")
        lines += some([_wish(row) for row in found["breaches"]], "summary.json", 5)
    if found["waived"]:
        lines.append("Waivers that it needs:")
        lines += some([f"  {each['text']}" for each in found["waived"]], "summary.json", 5)
    if any(found["measures"].values()):
        lines += _measures(found["measures"])
    return lines


def verdict(problem: Problem | Instance, timetable: Timetable, found: Verdict) -> str:
    not_valid = f"not valid: {counted(len(found.broken), 'fault')}"
    if isinstance(problem, Instance):
        lines = ["The solution is valid." if found.valid else f"The solution is {not_valid}."]
        lines += [*_by_rule(found.broken[:MOST_FAULTS]), "Its cost:", costs(found.costs)]
        return "\n".join(lines)
    lines = ["The timetable is valid. Its cost:"]
    if found.broken:
        lines = [f"The timetable is {not_valid}.", *_by_rule(found.broken), "Its cost:"]
    lines += [costs(found.costs), *judged(judgement(problem, timetable, found.charges))]
    return "\n".join(lines)


def findings(problem: Problem, found: list[Finding], in_doubt: bool) -> str:
    fatal = _by_rule(finding for finding in found if finding.fatal)
    warnings = [f"  {finding.text}" for finding in found if not finding.fatal]
    sound = "What was read holds no plain contradiction." if in_doubt else "The data is sound."
    lines = [f"{size(problem)}.", "No timetable can exist:" if fatal else sound, *fatal]
    return "\n".join(lines + (["Worth a look:", *some(warnings, "--json")] if warnings else []))


def _sentence(message: Message) -> str:
    text = str(message)
    return f"{text[0].upper()}{text[1:]}."


def _with_its_ways(statement: "Statement") -> str:
    way = f"\n      Way out: {statement.way_out}" if statement.way_out else ""
    return f"  - {statement.text}{way}"


def _lack_of_rooms(number: int, found: "Conflict") -> str:
    lines = [f"Conflict {number}: no room for {counted(found.roomless, 'block')} at these times."]
    told = [_with_its_ways(statement) for statement in found.statements]
    lines += some(told, "summary.json", len(told) - found.roomless + MOST_ROOMLESS)
    if found.caveat:
        lines.append(f"  {_sentence(found.caveat)}")
    return "\n".join(lines)


def conflict(number: int, found: "Conflict") -> str:
    if found.roomless:
        return _lack_of_rooms(number, found)
    is_minimal = found.minimal or len(found.statements) == 1
    doubt = "" if is_minimal else " (the set may not be minimal)"
    lines = [f"Conflict {number}: these cannot all hold{doubt}."]
    lines += some([f"  - {statement.text}" for statement in found.statements], "summary.json", 40)
    ways = list(dict.fromkeys(each.way_out for each in reversed(found.statements) if each.way_out))
    if ways:
        lines += ["  Ways out:", *some([f"  * {way}" for way in ways], "summary.json")]
    if found.caveat:
        lines.append(f"  {_sentence(found.caveat)}")
    elif found.meetings and not ways:
        lines.append("  Urnik found no single change that ends this. It may take several.")
    return "\n".join(lines)


def solution(found: "Result") -> list[str]:
    """The result of a run on an ITC-2019 instance."""
    if not found.timetable:
        outcome = "exists" if found.findings else "was found in the time"
        headline = f"{found.status}: No valid solution {outcome}."
        return [headline, *_by_rule(found.findings[:MOST_FAULTS])]
    proof = "proven least" if found.status == "optimal" else f"bound {found.bound:,}"
    outcome = f"a valid solution of cost {found.cost:,} ({proof}), in {found.seconds:.1f} s."
    return [f"{found.status}: {outcome}", costs(found.costs)]


def _with(given: Sequence[Message]) -> str:
    """What a proof takes as given."""
    return f" with {listed(given)}" if given else ""


def _outcome(found: "Result") -> str:
    if found.status == "infeasible":
        times_were_given = any(each.roomless or not each.meetings for each in found.conflicts)
        return (
            "No timetable exists with these times." if times_were_given else "No timetable exists."
        )
    if found.timetable is None:
        return "No timetable was found in the time, and none is proven impossible."
    proof = f"bound {found.bound:,}"
    if found.status == "optimal":
        proof = "proven least"
    elif found.cost and found.changes is None:
        proof += f", gap {1 - (found.bound or 0) / found.cost:.0%}"
    proof += _with(found.least_with)
    return f"a valid timetable of cost {found.cost:,} ({proof}), in {found.seconds:.1f} s."


def _place(row: ChangeRow, side: str) -> str:
    date = row.get("old_date" if side == "from" else "new_date", "")
    hours = f"{row[f'{side}_start']}-{row[f'{side}_end']}".strip("-")
    return " ".join(filter(None, [row[f"{side}_day"], date, hours, row[f"{side}_room"]]))


def change(row: ChangeRow) -> str:
    old, new = _place(row, "from"), _place(row, "to")
    if row["change"] == "room" and row["from_end"] == row["to_end"]:
        told = [f"{old} -> {row['to_room']}"]
    elif old == new:
        told = [old]
    else:
        told = [f"{old or 'new'} -> {new or row['change']}"]
    for name in DETAILS:
        if row[f"from_{name}"] or row[f"to_{name}"]:
            told.append(f"{name} {row[f'from_{name}'] or 'none'} -> {row[f'to_{name}'] or 'none'}")
    if row.get("from_date"):
        told.append(f"from {row['from_date']}")
    whom = [id for id in f"{row['lecturers']};{row['groups']}".split(";") if id]
    if row["students"]:
        whom.insert(0, str(counted(int(row["students"]), "enrolled student")))
    line = f"  {row['meeting']}: {', '.join(told)}"
    return f"{line} (tell {listed(whom, 5)})" if whom else line


def advice(found: "Advice") -> list[str]:
    without = found.without
    lines = [f"The timetable costs {found.given_cost:,}."]
    if without.saving:
        moves = counted(len(without.changes), "move")
        lines.append(f"With {moves} and no concession it costs {without.cost:,}.")
    if found.advice:
        lines.append(
            "Each of these by itself would save more:"
            if without.saving
            else "Each of these by itself would save:"
        )
    for number, each in enumerate(found.advice, 1):
        moves = counted(len(each.changes), "move")
        lines.append(f"{number:>3}. {each.saving:,}, with {moves}: {each.text}")
    if found.caveat:
        lines.append(_sentence(found.caveat))
    return lines


def changes(rows: Sequence[ChangeRow]) -> list[str]:
    return some(
        [change(row) for row in rows if row["change"] not in ("assigned", "unplaced")],
        "changes.csv",
    )


def _changes(found: "Result") -> list[str]:
    proof = "not proven least"
    if found.fewest_moves_proven:
        proof = f"proven least{_with(found.fewest_moves_with)}"
    elif found.timetable and TIMES in found.least_with and NO_MORE_MOVES not in found.least_with:
        proof = "the cost came first"
    lines = [f"{counted(found.moved or 0, 'block')} moved ({proof})."]
    weekly = (row for row in found.change_rows() if "old_date" not in row)
    if sum(row["change"] in ("room", "time") for row in weekly) != found.moved:
        lines.append(
            "The timetable that was given is not the one last published. Against that one:"
        )
    lines += changes(found.change_rows())
    if more := found.more_moves:
        lines.append(_sentence(more.message) + (" Add --free for that." if more.saving else ""))
    return lines


def _what_cannot_be_kept(found: "Result") -> list[str]:
    given = [each.statements[0] for each in found.conflicts if not each.meetings]
    if not given:
        return []
    heading = "The given times break these rules, whatever the rooms:"
    if found.problem.has_choices:
        heading = "What this command must keep breaks these rules:"
    advice = [] if found.next_step else [REPAIR_FIRST]
    return [heading, *some(_by_rule(given), "summary.json"), *advice]


def next_step(found: "Result") -> list[str]:
    if not (step := found.next_step):
        return []
    return [
        f"Next: {step.message}.",
        f"{'Then run' if step.exists is False else 'Run'}: {step.line}",
    ]


def _unplaced(found: "Result") -> list[str]:
    heading = f"partial.csv leaves out {counted(len(found.unplaced), 'block')}:"
    if any(each.roomless for each in found.conflicts):  # which have given the reasons
        return [f"{heading} {listed(dict.fromkeys(each.meeting for each in found.unplaced))}."]
    lines = [f"  {b.meeting} ({counted(b.length, 'slot')}): {b.reason}" for b in found.unplaced]
    return [heading, *some(lines, "summary.json")]


def result(found: "Result", conflicts_shown: int = 0) -> str:
    lines = [
        conflict(n, each)
        for n, each in enumerate(found.conflicts, 1)
        if n > conflicts_shown and each.meetings
    ]
    if any(each.roomless for each in found.conflicts):
        lines = some(lines, "summary.json", MOST_CONFLICTS)
    prefix = "Interrupted. " if found.interrupted else ""
    lines.append(f"{prefix}{found.status}: {_outcome(found)}")
    if found.timetable is None and found.partial is None:
        return "\n".join(lines + _what_cannot_be_kept(found))
    if found.unplaced:
        lines += _unplaced(found)
    lines += [f"Hardest {role}: {listed(ids)}" for role, ids in found.hardest.items() if ids]
    if found.timetable is not None:
        lines += [costs(found.costs), *judged(found.judged)]
    if found.students_changed is not None:
        return "\n".join([*lines, f"{counted(found.students_changed, 'student')} changed section."])
    return "\n".join(lines + (_changes(found) if found.changes is not None else []))


def clashes(found: Sequence[Clash], advice: str = "'urnik reschedule' mends them") -> list[str]:
    if not found:
        return []
    lines = some(_by_rule(found), "'urnik check --json'")
    return [f"{counted(len(found), 'fault')} on single dates; {advice}:", *lines]


def rescheduled(found: "Result") -> str:
    assert found.mended
    changed, harm, proven, left_broken, interrupted = found.mended
    lines = ["No lesson needs to change." if proven else "It ended before any lesson was changed."]
    if changed:
        proof = "proven least" if proven else "not proven least"
        lines = [
            f"{counted(len(changed), 'lesson')} changed ({proof}):"
            f" {harm.cancelled:,} cancelled, {harm.other_times:,} at another time,"
            f" {harm.other_rooms:,} in another room."
        ]
    if interrupted:
        lines[0] = f"Interrupted. {lines[0]}"
    if harm.student_clashes:
        lines.append(f"Clashes for enrolled students: {harm.student_clashes:,}.")
    if left_broken:
        lines.append("No choice keeps these rules, since a lesson has to leave the day:")
        lines += [f"  {text}" for text in left_broken]
    why = "they are in the past, or between two bookings" if proven else "give it more time"
    return "\n".join([*lines, *changes(found.change_rows()), *clashes(found.clashes, why)])


def written(folder: Path, files: Iterable[str]) -> str:
    names = top_names(files)
    apart = [os.path.normpath(folder / name) for name in names if name.startswith("../")]
    inside = [name for name in names if not name.startswith("../")]
    lines = [f"Wrote {listed(inside)} in {folder}."] if inside else []
    if apart:
        lines.append(f"{folder} is for students, so the office's files are {listed(apart)}.")
    return "\n".join(lines)


def doubts(found: Sequence[Doubt], whole: bool = False) -> list[str]:
    """These lines come last, where they are seen. `whole` is for those that no file keeps."""
    if not found:
        return []
    heading = f"{counted(len(found), 'doubt')} about the input, which may change the timetable:"
    lines = [f"  ? {doubt.text}" for doubt in found]
    return [heading, *(lines if whole else some(lines, "'urnik check --json'", 30))]
