"""Two timetables side by side, as text for people."""

import math
from collections.abc import Sequence
from typing import Any

from pipeline.cli.show import change, some, table
from pipeline.report.days_in_words import in_words
from stages.messages import counted, listed

LONGEST_BAR = 24
MOST_IN_A_FOLD = 3  # lines of what the page of a comparison folds away


def _spread(picture: dict[str, Any]) -> list[str]:
    sides = picture["first"], picture["second"]
    most = max(*sides[0], *sides[1])

    def bar(days: int) -> str:
        return f"{days:>5,} {'#' * math.ceil(LONGEST_BAR * days / most):<{LONGEST_BAR}}"

    rows = [(picture["axis"], *(name.center(len(bar(0))) for name in ("first", "second")))]
    rows += [
        (str(length), bar(first), bar(second))
        for length, (first, second) in enumerate(zip(*sides, strict=True), 1)
    ]
    return [f"  {picture['title']}:", *map(str.rstrip, table(rows).splitlines())]


def _days_of_role(role: dict[str, Any]) -> list[str]:
    rows = [(row["label"], row["first"], row["second"], row["usual"]) for row in role["rows"]]
    heads = role["title"], "first", "second", "usual"
    lines = ["", *map(str.rstrip, table([heads, *rows]).splitlines())]
    lines += [
        f"  {row['label']} in the {side}: {whose}."
        for row in role["rows"]
        for side, whose in row["whose"].items()
    ]
    return lines + _spread(role["pictures"][0])


def _under_its_title(fold: dict[str, Any]) -> list[str]:
    lines = some([f"  {line}" for line in fold["lines"]], "compare.html", MOST_IN_A_FOLD)
    return [fold["title"].removesuffix(".") + ".", *lines]


def _peoples_days(found: dict[str, Any], words: dict[str, Any]) -> list[str]:
    harder = [f"  {each['text']}" for each in found["harder"]]
    lines = [line for role in words["roles"] for line in _days_of_role(role)]
    lines += ["", *words["cautions"], words["usual"], f"{words['harder']}{':' if harder else '.'}"]
    lines += some(harder, "compare.html")
    for fold in (*words["lesser"], words["rooms"]):
        lines += _under_its_title(fold)
    return [*lines, ""]


def _costs_of_wishes(wishes: list[dict[str, Any]]) -> list[str]:
    lines = [f"  {each['first']:,} -> {each['second']:,}: {each['text']}" for each in wishes]
    return ["The cost of the wishes in the rules table:", *lines] if lines else []


def comparison(found: dict[str, Any]) -> str:
    first, second, words = found["first"], found["second"], in_words(found)
    rows: list[Sequence[object]] = [("", "first", "second")]
    rows.append(("valid", *("yes" if side["valid"] else "no" for side in (first, second))))
    own = [(name, cost, second["costs"][name]) for name, cost in first["costs"].items()]
    rows += [row for row in own if any(row[1:])]
    rows.append(("total", first["cost"], second["cost"]))
    lines = [table(rows), *_costs_of_wishes(words["wishes"]), *_peoples_days(found, words)]
    lines.append(f"Blocks that differ: {len(found['changes']):,}.")
    lines += some([change(row) for row in found["changes"]], "compare.html")
    if found["students_changed"]:
        lines.append(f"{counted(found['students_changed'], 'student')} changed section.")
    for fate, said in (("better", "The cost falls for"), ("worse", "The cost rises for")):
        persons = [
            f"{each['id']} ({each['first']:,} -> {each['second']:,})" for each in found[fate]
        ]
        lines.append(f"{said} {listed(persons, 8) or 'nobody'}.")
    return "\n".join(lines)
