"""What the screen shows, and what its page may ask for."""

from typing import Any

from pipeline.app import Routes
from pipeline.app.habits import changing, newcomers, questions
from pipeline.app.habits.imported import Imported
from pipeline.app.habits.lines import Lines
from pipeline.app.habits.noted import stamps_of_tables
from pipeline.edit.workspace import Workspace


def show(workspace: Workspace) -> dict[str, Any]:
    reading, imported = workspace.reading(), Imported(workspace)
    return {
        "stamps": stamps_of_tables(reading.sheets),
        "habits": list(Lines(reading, imported)),
        "newcomers": newcomers.show(reading),
        "questions": questions.open_questions(workspace, imported),
    }


ROUTES: Routes = {
    "habits": show,
    "habits/rule": changing.change_rule,
    "habits/waiver": changing.change_waiver,
    "habits/room": changing.change_room,
    "habits/soften": changing.soften,
    "habits/harden": changing.harden,
    "habits/drop": changing.drop,
    "habits/new-room": newcomers.place_room,
    "habits/new-meeting": newcomers.place_meeting,
    "habits/type": questions.count_as,
    "habits/without-lunch": questions.days_without_lunch,
    "habits/lunch": questions.ask_for_lunch,
    "habits/travel": questions.ask_for_travel,
}
