"""Everyday wishes, from which a row of the rules table is put together as a sentence."""

from typing import Any

from pipeline.app import Routes
from pipeline.app.tables import ids_of, words_for
from pipeline.edit.workspace import Workspace
from pipeline.read.rule_rows import usable_cells
from stages.problem.catalogue import ALL_RULES

# Each wish, and the cells of the row that it starts from.
EVERYDAY: dict[str, dict[str, str]] = {
    "A lecture before its tutorial": {"rule": "before", "penalty": "5"},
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


def show(workspace: Workspace) -> dict[str, Any]:
    reading = workspace.reading()
    choices = {
        table: ids_of(reading, table) for table in ("meetings", "lecturers", "groups", "rooms")
    }
    return {
        "everyday": list(EVERYDAY.items()),
        "choices": choices | {"tag": words_for(reading, "tag")},
        "rules": {
            name: {
                "wish": rule.in_general,
                "breach": rule.breach,
                "cells": usable_cells(rule),
                "onPeople": rule.on_people,
                "ordered": rule.shape == "ordered",
                "tags": rule.tags,
            }
            for name, rule in ALL_RULES.items()
        },
    }


ROUTES: Routes = {
    "rules": show,
}
