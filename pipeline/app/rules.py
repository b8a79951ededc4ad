"""Everyday wishes, from which a row of the rules table is put together as a sentence."""

import contextlib
from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from statistics import fmean
from typing import Any

from pipeline.app import Routes
from pipeline.app.rule_words import length_of, wish_of
from pipeline.app.tables import ids_of, words_for
from pipeline.edit.cells import cleaned
from pipeline.edit.reading import Reading
from pipeline.edit.workspace import Workspace
from pipeline.errors import Faults, InputError, Refusal
from pipeline.read.faculty import Faculty
from pipeline.read.grid import Grid
from pipeline.read.rule_rows import usable_cells
from pipeline.read.schema import RULES
from pipeline.read.source import read_tables
from pipeline.read.table import read_table
from stages.messages import NOWHERE, Message, Place
from stages.problem import Meeting
from stages.problem.catalogue import ALL_RULES

ON_TRIAL = Place("a rule on trial")
LECTURE_FIRST = "A lecture before its tutorial"
ONLY_THE_FIRST = Message(
    "Only each meeting's first class of the week counts. Its later classes may fall anywhere."
)
# Each wish, and the cells of the row that it starts from.
EVERYDAY: dict[str, dict[str, str]] = {
    "One meeting before another": {"rule": "before", "penalty": "5"},
    "Two meetings back to back": {"rule": "consecutive"},
    "Two meetings at the same time": {"rule": "together"},
    "A day between a course's lectures": {"rule": "min_days_apart", "value": "2", "penalty": "3"},
    "Electives that do not clash": {"rule": "no_clash", "penalty": "5"},
    "No lectures at some times": {"rule": "avoid", "tag": "lecture", "penalty": "2"},
    "A meeting always in one room": {"rule": "same_room", "value": "1", "penalty": "1"},
    "Lecturers in on few days": {
        "rule": "max_days",
        "lecturers": "*",
        "value": "3",
        "penalty": "2",
    },
    "No waiting between classes": {
        "rule": "max_weekly_gaps",
        "lecturers": "*",
        "value": "0",
        "penalty": "1",
    },
    "No coming in for a single class": {
        "rule": "min_slots",
        "groups": "*",
        "value": "3",
        "penalty": "2",
    },
    "No long days": {"rule": "max_slots", "groups": "*", "value": "6", "penalty": "3"},
}


def _own_types(meetings: Iterable[Meeting]) -> tuple[list[str], list[str]]:
    """The faculty's words for lectures and for tutorials, the commonest first."""
    of_type = defaultdict(list)
    for meeting in (each for each in meetings if each.type):
        of_type[meeting.type].append(meeting)
    types = sorted(of_type, key=lambda type: -len(of_type[type]))
    lectures = [type for type in types if of_type[type][0].load_type == "lecture"]
    tutorials = [type for type in types if of_type[type][0].load_type == "tutorial"]
    others = [type for type in types if type not in (*lectures, *tutorials)]

    def audience(type: str) -> tuple[float, float]:
        own = of_type[type]
        return fmean(len(each.groups) for each in own), fmean(each.size for each in own)

    if not lectures and others:  # of the two commonest, the one that more students hear
        lectures = [max(others[:2], key=audience)]
    tutorials = tutorials or [type for type in others if type not in lectures][:1]
    return lectures, tutorials


def _everyday(reading: Reading) -> list[tuple[str, dict[str, str]]]:
    """A row for each pair of words, since three tags would put two tutorials in order too."""
    project = reading.readable_project
    lectures, tutorials = _own_types(project.problem.meetings if project else ())
    pairs = list(product(lectures, tutorials))
    orders = [
        (
            f"{LECTURE_FIRST} ({first} before {then})" if len(pairs) > 1 else LECTURE_FIRST,
            {"rule": "type_order", "tag": f"{first};{then}", "penalty": "5"},
        )
        for first, then in pairs
    ]
    own_word = {"tag": lectures[0]} if lectures else {}
    others = [
        (wish, cells | own_word if cells.get("tag") == "lecture" else cells)
        for wish, cells in EVERYDAY.items()
    ]
    return orders + others


def show(workspace: Workspace) -> dict[str, Any]:
    reading = workspace.reading()
    choices = {
        table: ids_of(reading, table) for table in ("meetings", "lecturers", "groups", "rooms")
    }
    return {
        "everyday": _everyday(reading),
        "choices": choices | {"tag": words_for(reading, "tag")},
        "rules": {
            name: {
                "wish": rule.in_general,
                "title": wish_of(rule),
                "countsSlots": rule.wish.unit == "slot",
                "breach": rule.breach,
                "remark": ONLY_THE_FIRST if rule.function == "before" else "",
                "cells": usable_cells(rule),
                "onPeople": rule.on_people,
                "ordered": rule.needs("meetings"),
                "tags": rule.tags,
                "takesMoreTags": rule.takes_more_tags,
            }
            for name, rule in ALL_RULES.items()
        },
    }


def length(workspace: Workspace, slots: int) -> dict[str, Message]:
    return {"text": length_of(workspace.reading().sheets.config.calendar, slots)}


def check(workspace: Workspace, cells: dict[str, str]) -> None:
    """Refuses a row that would have an error, or no effect. Nothing is changed."""
    sheets, faults = workspace.reading().sheets, Faults()
    config = sheets.config
    grid = Grid(ON_TRIAL, [(1, list(cells)), (2, [cleaned(text) for text in cells.values()])])
    with contextlib.suppress(InputError):  # the tables' own errors are no reason to refuse it
        tables = read_tables(config.data, sheets.source, config.naming, faults)
        tables["rules"] = read_table(grid, RULES, faults)
        Faculty(config, tables, faults).problem("")
    # A doubt also says how to settle it in the table, where this row is not yet.
    idle = [doubt.message for doubt in faults.doubts if doubt.rule == "rule"]
    for fault in (*faults.found, *idle):
        if fault.place.file == ON_TRIAL.file:
            cause = fault.values.get("doubt", fault.at(NOWHERE))
            raise Refusal(Message("Not yet: {cause}.", cause=cause))


ROUTES: Routes = {
    "rules": show,
    "rules/length": length,
    "rules/check": check,
}
