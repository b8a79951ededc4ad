"""What was learned, as rows of the tables and a section of the config."""

from collections.abc import Iterable

from pipeline.read.schema import LEARNED, NOTE
from pipeline.read.yaml_tree import Changes, changed
from pipeline.write.tables import Tables, rule_cells, typed_row, when_text
from stages.learning.habit import Habit, RoomDays, Types
from stages.problem import RuleRow, Waiver
from stages.week import Calendar


def said(habit: Habit) -> str:
    text = str(habit.evidence)
    return f"{text[0].upper()}{text[1:]}."


def learned_rows(calendar: Calendar, habits: Iterable[Habit]) -> Tables:
    """Those of the rooms have the cells to fill in, under the id of a row that is there."""
    tables: Tables = {"rules": [], "waivers": [], "rooms": []}
    for habit in habits:
        addition, note = habit.addition, {NOTE: LEARNED + said(habit)}
        if isinstance(addition, RuleRow):
            tables["rules"].append(typed_row(calendar, "rules", rule_cells(addition)) | note)
        elif isinstance(addition, Waiver):
            tables["waivers"].append(typed_row(calendar, "waivers", vars(addition)) | note)
        elif isinstance(addition, RoomDays):
            days = when_text(calendar, addition.available)
            tables["rooms"].append({"id": addition.room, "available": days} | note)
    return tables


def with_learned_rows(tables: Tables, learned: Tables) -> Tables:
    of_room = {row["id"]: row for row in learned["rooms"]}
    return tables | {
        "rooms": [row | of_room.get(row["id"], {}) for row in tables["rooms"]],
        "rules": tables["rules"] + learned["rules"],
        "waivers": learned["waivers"],
    }


def with_learned_types(config: str, habits: Iterable[Habit]) -> str:
    for habit in habits:
        if isinstance(types := habit.addition, Types):
            words: Changes = {("types", kind): list(own) for kind, own in types._asdict().items()}
            note = " ".join(said(habit).split())
            return f"{changed(config, words)}# {LEARNED}{note}\n"
    return config
