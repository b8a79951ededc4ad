"""The study's sentences. Each says only what the runs that it names can bear."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from pipeline.study.spread import (
    NO_CHANGE,
    Run,
    Spread,
    disagree,
    figure,
    had_its_chance,
    is_finished,
    on_the_same_seeds,
    outcome,
    total,
)
from stages.messages import NOTHING, Message, counted, listed

Findings = dict[str, Any]
UNITS = {"seconds": Message("s"), "work": Message("simplex iterations")}
OUTCOMES = {
    "neither finished": Message("Neither finished, so this shows nothing."),
    "too easy": Message("Both need next to no simplex work here, so no difference is claimed."),
    "one run": Message("That is one run of each, so no difference is claimed."),
    "ranges overlap": Message("The seeds' ranges overlap, so no difference is shown."),
    "too few seeds": Message("With so few seeds, a difference this small may be chance."),
    "fault": Message("They disagree on the optimum: this is a fault."),
}


def _size_change(before: dict[str, Any], after: dict[str, Any]) -> Message:
    """Like `22% fewer variables and 82 times fewer rows`."""
    parts, keys = [], ["variables", "rows"]
    if all(total(before, key) == total(after, key) for key in keys):
        keys.append("nonzeros")
    for key in keys:
        old, new = total(before, key), total(after, key)
        share = 100 * abs(new - old) / max(old, 1)
        way = Message("more") if new > old else Message("fewer")
        if old == new:
            parts.append(Message("as many {what}", what=key))
        elif new and old >= 2.5 * new:
            parts.append(Message("{n} times fewer {what}", n=figure(round(old / new, 1)), what=key))
        elif share < 1 or not old:
            parts.append(Message("{n:,} {way} {what}", n=abs(new - old), way=way, what=key))
        else:
            parts.append(Message("{n:.0f}% {way} {what}", n=share, way=way, what=key))
    return listed(parts)


def _difference(found: str, old: Spread, new: Spread) -> Message:
    if found in OUTCOMES:
        return OUTCOMES[found]
    slow, quick = (old, new) if found == "gain" else (new, old)
    return Message(
        "The ranges are apart: a {found}, by a factor of {over}{factor:.1f} in the median.",
        found=found,
        over="over " * slow.median_is_over,
        factor=slow.median / quick.median,
    )


def _race(names: tuple[str, str], runs: Sequence[Sequence[Run]], measure: str) -> Message:
    """The second against the first, on the seeds that both were tried with."""
    before, after = on_the_same_seeds(*runs)
    old, new = Spread.of(before, measure), Spread.of(after, measure)
    assert old and new
    found = "fault" if disagree([*before, *after]) else outcome(before, after, measure)
    return Message(
        "{after} takes {new} {unit} to the proof, and {before} {old}{seeds}. {difference}",
        after=names[1],
        before=names[0],
        new=str(new),
        old=str(old),
        unit=UNITS[measure],
        seeds=Message(", with {n} seeds", n=old.tried) if old.tried > 1 else NOTHING,
        difference=_difference(found, old, new),
    )


def _on_the_ladder(findings: Findings, names: tuple[str, str]) -> Message:
    """On the largest rung that both were tried on and either proves."""
    ladder, usable = findings["ladder"], {}
    for rung, meetings in dict.fromkeys((run["rung"], run["meetings"]) for run in ladder):
        own = [run for run in ladder if run["rung"] == rung]
        runs = on_the_same_seeds(*([run for run in own if run["name"] == name] for name in names))
        if runs[0]:
            usable[any(is_finished(run) for side in runs for run in side), meetings] = runs
    if not usable:
        return Message("Their times are not compared: not tried on a common rung.")
    return Message(
        "On the rung of {meetings}, {race}",
        meetings=counted(max(usable)[1], "meeting"),
        race=_race(names, usable[max(usable)], findings["measure"]),
    )


def of_the_formulations(findings: Findings) -> Iterator[Message]:
    """Neighbours differ in several things, so these name no cause."""
    for before, after in pairwise(findings["formulations"]):
        names = before["name"], after["name"]
        if None in (before["nonzeros"], after["nonzeros"]):
            size = Message(
                "{after} and {before} were not both counted.", before=names[0], after=names[1]
            )
        else:
            key = "Against {before}, {after} has {change} at full size."
            size = Message(key, before=names[0], after=names[1], change=_size_change(before, after))
        if findings["flags"]["counts_only"]:
            yield size
        else:
            yield Message("{size} {speed}", size=size, speed=_on_the_ladder(findings, names))


def of_a_reduction(entry: dict[str, Any], findings: Findings) -> Message:
    before, after = entry["before"], entry["after"]
    size = Message("not counted at full size.")
    if before["full_size"] and after["full_size"]:
        size = Message(
            "{change} at full size.", change=_size_change(before["full_size"], after["full_size"])
        )
        if before["full_size"] == after["full_size"]:
            size = Message("changes nothing at full size.")
    rung = next((each for each in findings["rungs"] if each["rung"] == entry["rung"]), None)
    part = rung and counted(rung["meetings"], "meeting")
    if findings["flags"]["counts_only"] or (entry["outcome"] == NO_CHANGE and not rung):
        speed = NOTHING
    elif entry["outcome"] == NO_CHANGE:
        speed = Message(
            " On the rung of {part}: changes nothing here, so nothing is solved.", part=part
        )
    elif entry["outcome"] == "not tried":
        speed = Message(" Its time was not tried.")
    else:
        race = _race(
            (before["name"], after["name"]), (before["runs"], after["runs"]), findings["measure"]
        )
        speed = Message(" On the rung of {part}, {race}", part=part, race=race)
    change = entry["change"][0].upper() + entry["change"][1:]
    return Message("{change}, alone: {size}{speed}", change=change, size=size, speed=speed)


def _occupancies(levels: Sequence[dict[str, Any]]) -> Message:
    shares = (each["occupancy"] for each in levels)
    return listed("no open room" if share is None else f"{share:.0%}" for share in shares)


def _who_wins(levels: Sequence[dict[str, Any]]) -> Iterator[Message]:
    keys = {
        "loss": "One model with rooms wins at {levels}.",
        "gain": "Two phases win at {levels}.",
        "ranges overlap": "The seeds' ranges overlap at {levels}.",
        "too easy": "Both need next to no simplex work at {levels}.",
        "neither finished": "Neither finished at {levels}.",
        "one run": "There is one run of each at {levels}, so no winner is named.",
        "too few seeds": "The seeds are too few to name a winner at {levels}.",
        "fault": "They disagree at {levels}: this is a fault.",
        "not tried": "The pair was not tried at {levels}.",
    }
    found = {each["outcome"] for each in levels}
    if "loss" not in found and found & {"gain", "ranges overlap"}:
        yield Message("At no level is one model with rooms shown to win.")
    for name in (name for name in keys if name in found):
        yield Message(
            keys[name], levels=_occupancies([each for each in levels if each["outcome"] == name])
        )


def of_the_split(findings: Findings) -> Iterator[Message]:
    levels = findings["split"]
    if not (runs := [run for each in levels for run in each["two_phase"]["runs"]]):
        return
    rungs = {each["rung"]: each for each in findings["rungs"]}
    opening = Message(
        "On {part} in ever scarcer rooms, a run of two_phase made {cuts}. By the rooms' occupancy:",
        part=counted(rungs[levels[0]["rung"]]["meetings"], "meeting"),
        cuts=Message("up to {cuts}", cuts=counted(most, "cut"))
        if (most := max(run["cuts"] or 0 for run in runs))
        else Message("no cut"),
    )
    said = [opening, *_who_wins(levels)]
    if none := [each for each in levels if rungs[each["rung"]]["status"] == "infeasible"]:
        said.append(Message("No timetable exists at {levels}.", levels=_occupancies(none)))
    yield Message("{text}", text=" ".join(map(str, said)))


def _at_full_size(entry: dict[str, Any], measure: str) -> Message:
    if not (runs := list(filter(had_its_chance, entry["runs"]))):
        return Message("At full size, {name} was cut off before its limit.", name=entry["name"])
    costs = sorted(run["cost"] for run in runs if run["cost"] is not None)
    values = {"name": entry["name"], "runs": counted(len(runs), "run")}
    if any(run["status"] == "infeasible" for run in runs):
        return Message("At full size, {name} proves that there is no timetable.", **values)
    if not costs:
        causes = listed(dict.fromkeys(run["stopped_by"] for run in runs))
        seconds = runs[0]["time_limit"]
        limit = Message(" of up to {s} s", s=figure(seconds)) if seconds else NOTHING
        key = "At full size, {name} finds no timetable in {runs}{limit} (stopped by {causes})."
        return Message(key, limit=limit, causes=causes, **values)
    first = Spread.of(runs, "first_valid_seconds") if measure == "seconds" else None
    return Message(
        "At full size, {name} has a timetable in {found} of {runs}{after}, and a proof in {proven}."
        " Its least cost is {cost:,}, and its best bound {bound:,}.",
        found=len(costs),
        after=Message(", after {spread} s", spread=str(first)) if first else NOTHING,
        proven=sum(map(is_finished, runs)),
        cost=costs[0],
        bound=max(run["bound"] or 0 for run in runs),
        **values,
    )


def _runs_by_place(findings: Findings) -> dict[str, list[Run]]:
    entries = (*findings["formulations"], findings["no_search"])
    places = {"the whole problem": [run for entry in entries for run in entry["runs"]]}
    for run in findings["ladder"]:
        places.setdefault(run["rung"], []).append(run)
    for entry in (each for each in findings["reductions"] if each["rung"]):
        places.setdefault(entry["rung"], []).extend(
            entry["before"]["runs"] + entry["after"]["runs"]
        )
    for level in findings["split"]:
        places[level["rung"]] = level["block_start"]["runs"] + level["two_phase"]["runs"]
    return places


def faults(findings: Findings) -> Iterator[Message]:
    for place, runs in _runs_by_place(findings).items():
        if disagree(runs):
            yield Message("The formulations disagree on {place}: this is a fault.", place=place)
        if any(run["stopped_by"] == "failure" for run in runs):
            yield Message("A solver failed on {place}: this is a fault.", place=place)
    for rung in (each for each in findings["rungs"] if each["unsaved"]):
        yield Message(
            "{rung} could not be saved as a project: {why}", rung=rung["rung"], why=rung["unsaved"]
        )


def verdicts(findings: Findings) -> list[str]:
    entries = (*findings["formulations"], findings["no_search"])
    said = [
        *faults(findings),
        *of_the_formulations(findings),
        *(of_a_reduction(entry, findings) for entry in findings["reductions"]),
        *of_the_split(findings),
        *(_at_full_size(entry, findings["measure"]) for entry in entries if entry["runs"]),
    ]
    return [*map(str, said), *(each["text"] for each in findings["not_tried"])]
