"""Two apps on one project, each doing something at random at the same moment."""

import contextlib
import itertools
import random
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import psutil
import pytest
import urnik

from pipeline.edit.workspace import Workspace
from tests.helpers import seeds
from tests.pipeline.app.conftest import App, Refused

ROUNDS = 30
CONFIG = "calendar: {days: [Mon, Tue, Wed], slots_per_day: 3}\n"
TABLES = {
    "rooms": "id,capacity\nA,30\nB,30\n",
    "lecturers": "id,unavailable\nK,\nL,\nM,\n",
    "preferences": "lecturer,when,penalty\nK,Mon,1\nL,Tue,1\n",
    "meetings": "id,blocks,lecturers,groups,size\nX,2,K,G,20\nY,1,L,G,20\nZ,1,M,H,20\n",
    "published": "meeting,day,start,end,room,lecturers\n"
    "X,Mon,08:00,10:00,A,K\nY,Tue,08:00,09:00,A,L\nZ,Tue,08:00,09:00,B,M\n",
}
WITH_CHOICES = TABLES | {"meetings": TABLES["meetings"].replace("Z,1,M", "Z,1,L|M")}
# The last value of each is a typing error.
CELLS = {
    ("rooms", "capacity"): ["10", "25", "30", "40", "50", "3o"],
    ("lecturers", "unavailable"): ["", "", "Mon", "Tue", "Wed", "Mon;Tue", "Frj"],
    ("preferences", "penalty"): ["1", "2", "3", "4", "5", "much"],
}


class Edit(NamedTuple):
    label: str
    table: str
    row: int
    column: str
    text: str


class Deed(NamedTuple):
    turn: int
    name: str
    outcome: object


class Turns(threading.local):
    """When this thread last had the project to itself. Answers do not tell which came first."""

    last = 0


@pytest.fixture
def turns(monkeypatch):
    turns, numbers, alone = Turns(), itertools.count(1), Workspace.alone

    @contextlib.contextmanager
    def counted(workspace):
        with alone(workspace):
            turns.last = next(numbers)
            yield

    monkeypatch.setattr(Workspace, "alone", counted)
    return turns


class Client:
    """It acts on what it saw last, which the other may have changed since."""

    def __init__(self, config, chance, turns):
        self.config, self.chance, self.turns = config, chance, turns
        self.restart()
        self.look()

    def restart(self):
        self.app = App(self.config.parent / "home", self.config)

    def look(self):
        self.rows = {table: self.app.rows(table) for table, _ in CELLS}
        self.stamps = {table: self.app("table", table=table)["stamp"] for table, _ in CELLS}
        self.blocks = self.app.blocks()
        self.seen = self.app.status["stamp"]

    def edit(self, label):
        (table, column), texts = self.chance.choice(list(CELLS.items()))
        row = self.chance.choice([2, 3])
        if mistyped := [
            (table, row, column, texts[:-1])
            for (table, column), texts in CELLS.items()
            for row in (2, 3)
            if self.rows[table][row].get(column) == texts[-1]
        ]:
            table, row, column, texts = mistyped[0]
        others = [text for text in texts if text != self.rows[table][row].get(column, "")]
        edit = Edit(label, table, row, column, self.chance.choice(others))
        stamp = self.stamps[table]
        self.app("table/edit", table=table, stamp=stamp, label=label, cells=[edit[2:]])
        return edit

    def move(self, _):
        block = self.chance.choice(self.blocks or [["X", -1, 0, 2, ""]])
        day, start = self.chance.randrange(3), self.chance.randrange(4 - block[3])
        answer = self.app("adjust/move", seen=self.seen, block=block, day=day, start=start)
        return None if "offer" in answer else (block[0], day, start)

    def retrace(self, direction, _):
        return self.app(direction, seen=self.seen).get("message")

    def solve(self, _):
        self.app("solve/start", kind=self.chance.choice(["solve", "repair"]), seconds=600)

    def act(self, label):
        """One request at most. One that is refused has no outcome."""
        deeds = {
            "edit": self.edit,
            "move": self.move,
            "undo": partial(self.retrace, "undo"),
            "redo": partial(self.retrace, "redo"),
            "solve": self.solve,
            "restart": lambda _: self.restart(),
        }
        [name] = self.chance.choices(list(deeds), [7, 6, 3, 2, 1, 1])
        try:
            outcome = deeds[name](label)
        except Refused as refusal:
            assert refusal.status < 500, refusal
            outcome = None
        return Deed(self.turns.last, name, outcome)


class Office:
    """What must be there, by the answers that the clients got."""

    def __init__(self, config):
        self.config, self.judge = config, App(config.parent / "home", config)
        self.first = {table: self.judge.rows(table) for table, _ in CELLS}
        self.edits, self.undone, self.moves = [], set(), []
        self.verdicts = set()

    def cells(self, table, column):
        cells = {row: cells.get(column, "") for row, cells in self.first[table].items()}
        for edit in self.edits:
            if edit.table == table and edit.label not in self.undone:
                cells[edit.row] = edit.text
        return cells

    def hear(self, name, outcome):
        if name == "edit":
            # Typing what the other has just put there is accepted, and is no step to undo.
            if self.cells(outcome.table, outcome.column)[outcome.row] != outcome.text:
                self.edits.append(outcome)
        elif name == "move":
            self.moves.append(outcome)
        elif label := re.search(r"edit \d+[ab]", outcome):
            self.undone ^= {label[0]}
        else:
            self.moves.clear()  # the timetable has gone a step back or on, as was asked

    def lets_time_pass(self, chance):
        if chance.random() < 0.05:
            kill_the_solver()
        if chance.random() < 0.2:
            with contextlib.suppress(Refused):
                self.judge.wait()

    def tables_have_every_edit(self):
        for table, column in CELLS:
            found = {row: cells.get(column, "") for row, cells in self.judge.rows(table).items()}
            assert found == self.cells(table, column)

    def the_last_move_is_in_use_or_a_version(self):
        """Only a solver's result takes a timetable's place, and it keeps that timetable."""
        workspace = Workspace(self.config)
        with workspace.alone():
            places = {block[:3] for block in workspace.working().timetable}
            problem = workspace.reading().project.problem
            for version in workspace.versions.all():
                places |= {block[:3] for block in version.under(problem)}
        assert set(self.moves[-1:]) <= places

    def is_valid(self):
        """By the commands' own reading of the tables. None if only a wish cannot be read."""
        timetable = Workspace(self.config).working().timetable
        try:
            return urnik.check(urnik.load(self.config), timetable).valid
        except urnik.InputError as error:
            return None if all("preferences" in fault for fault in error.faults) else False

    def no_screen_misjudges(self, app):
        app("status")
        stamp, said = app.status["stamp"], {}
        editing = app("adjust")["editing"]
        said["adjust"] = not editing["faults"] and not editing["tray"]
        for screen in ("solve", "publish"):
            with contextlib.suppress(Refused):
                said[screen] = app(screen)["working"]["valid"]
        is_valid = self.is_valid()
        app("status")
        if app.status["stamp"] == stamp and is_valid is not None:  # else a result came meanwhile
            assert said == dict.fromkeys(said, is_valid)
            self.verdicts.add(is_valid)


def kill_the_solver():
    with contextlib.suppress(psutil.Error):
        for process in psutil.Process().children():
            if "pipeline.run.jobs" in " ".join(process.cmdline()):
                process.kill()


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(4))
def test_no_accepted_edit_is_lost_and_no_screen_misjudges(write, turns, seed):
    config = write(CONFIG, **(WITH_CHOICES if seed % 2 else TABLES))
    chance, office = random.Random(seed), Office(config)
    clients = [Client(config, random.Random(f"{seed}{name}"), turns) for name in "ab"]
    with ThreadPoolExecutor(2) as together:
        for number in range(ROUNDS):
            for client in clients:
                if chance.random() < 0.8:
                    client.look()
            labels = [f"edit {number}{name}" for name in "ab"]
            deeds = sorted(together.map(Client.act, clients, labels), key=lambda deed: deed.turn)
            print(deeds)  # the order differs from run to run, so a failure must show it
            for deed in deeds:
                if deed.outcome:
                    office.hear(deed.name, deed.outcome)
            office.lets_time_pass(chance)
            office.tables_have_every_edit()
            office.the_last_move_is_in_use_or_a_version()
            for client in clients:
                office.no_screen_misjudges(client.app)
    kill_the_solver()
    assert len(office.edits) > 3 and office.verdicts


def test_the_same_edit_from_both_is_accepted_twice_and_undone_once(write, app_on):
    config = write(CONFIG, **TABLES)
    one, other = app_on(config), app_on(config)
    stamp = one("table", table="rooms")["stamp"]
    for app, label in ((one, "the first"), (other, "the second")):
        app("table/edit", table="rooms", stamp=stamp, label=label, cells=[[2, "capacity", "40"]])
        assert app.rows("rooms")[2]["capacity"] == "40"
    assert other("undo")["message"] == "Undone: the first."
    assert one.rows("rooms")[2]["capacity"] == "30"
    assert not one.status["undo"]
