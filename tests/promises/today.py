"""Finds out which names today's Urnik has, by running its commands and its readers."""

import contextlib
import csv
import io
import json
import re
from collections import defaultdict

import urnik

from tests.fet_files import fet_text
from tests.helpers import ROOT, command
from tests.itc19 import instance_xml
from tests.pipeline.app.conftest import App, Refused

CONFIG = """
calendar: {days: [Mon, Tue, Wed], slots_per_day: 4, weeks: 2}
solver: {search: false, workers: 1}
term: {first_day: 2037-03-02, last_day: 2037-04-29, timezone: UTC}
like: earlier.csv
"""
# Most keys are written only when there is something to tell, so these tables have a bit of all:
# a broken soft rule, a costly hard one, a clash on one date, sections, and a doubt (`colour`).
TABLES = {
    "rooms": "id,colour\nA,red\nB,blue\n",
    "meetings": "id,blocks,lecturers,groups,weeks,sections\nALG,1+1,L1,G1,odd,\nLAB,1,L2,,,2\n",
    "enrolments": "student,meeting\nS1,LAB\nS2,LAB\n",
    "fixed": "meeting,day,start,end,room\nALG,Mon,08:00,09:00,A\n",
    "rules": "rule,meetings,when,penalty\navoid,ALG,Mon,3\n",
    "bookings": "name,dates,rooms\nFair,2037-04-13,A\n",
}
EARLIER = "meeting,day,start,end,room\nALG,Mon,08:00,09:00,A\n"
LIST = "Course,Lecturer,Day,Start,Room\nAlgebra,L1,Mon,09:00,A\nBiology,L2,Tue,10:00,B\n"
# Only a run that is killed, hindered or out of time writes these.
# A later run puts away the files that it knows as Urnik's own, and that is what we look for.
RARE = ("best-so-far.csv", "timetable.new.csv", "best-so-far.xml", "invalid-solution.xml")
NEVER_WAS = "never_was"  # a name that must be found nowhere


def printed(*words, status=0):
    with contextlib.redirect_stdout(text := io.StringIO()):
        assert command(*words) == status, text.getvalue()
    return text.getvalue()


def keys_in(value):
    """With dots for the keys inside, like `stages.seconds`."""
    if isinstance(value, list):
        return {key for each in value for key in keys_in(each)}
    if isinstance(value, dict):
        return {*value, *(f"{key}.{inner}" for key in value for inner in keys_in(value[key]))}
    return set()


def paths_in(folder):
    """A folder's name ends in a slash."""
    return {path.relative_to(folder).as_posix() + "/" * path.is_dir() for path in folder.rglob("*")}


def write_project(folder, config=CONFIG, **tables):
    folder.mkdir(exist_ok=True)
    (folder / "config.yaml").write_text(config)
    (folder / "earlier.csv").write_text(EARLIER)
    for name, text in (TABLES | tables).items():
        (folder / f"{name}.csv").write_text(text)
    return folder


class Today:
    def __init__(self, folder):
        self.folder, self.written = folder, defaultdict(set)
        self._run_a_term()
        self._run_other_formats()
        self._run_the_app()
        self.reader = App(folder / "home", write_project(folder / "columns") / "config.yaml")
        self.needed = {}  # each table's required columns, without which it is not read

    def has(self, place, name):
        kind, _, which = place.partition(" ")
        if kind == "urnik":
            return name in self._flags(which)
        if kind == "table":
            return self._reads_column(which, name)
        if kind == "config":
            return self._reads_key(name)
        return name in self.written[place]

    def _flags(self, verb):
        with contextlib.redirect_stdout(text := io.StringIO()), contextlib.suppress(SystemExit):
            command(verb, "--help")
        usage = text.getvalue().partition("\n\n")[0]
        return re.findall(r"--[a-z-]+", usage)

    def _columns(self, table):
        try:
            return self.reader("table", table=table)["columns"]
        except Refused:
            return []

    def _reads_column(self, table, name):
        """The app shows what the reader has taken each header to mean."""
        if table not in self.needed:
            self.needed[table] = [each["key"] for each in self._columns(table) if each["required"]]
        header = ",".join(dict.fromkeys([*self.needed[table], name]))
        (self.folder / "columns" / f"{table}.csv").write_text(header + "\n")
        return any(each["header"] == name and each["meaning"] for each in self._columns(table))

    def _reads_key(self, name):
        """No key takes this value, so the reader says either that or that the key is unknown."""
        *sections, key = name.split(".")
        config = inner = {"calendar": {"days": ["Mon"], "slots_per_day": 1}}
        for section in sections:
            inner = inner.setdefault(section, {})
        inner[key] = [["nonsense"]]
        (path := self.folder / "key.yaml").write_text(json.dumps(config))
        faults = []
        try:
            urnik.load(path)
        except urnik.InputError as error:
            faults = [fault for fault in error.faults if name in fault]
        return bool(faults) and not any("unknown key" in fault for fault in faults)

    def _note(self, out, summary="summary.json"):
        self.written["files"] |= paths_in(out)
        for path in out.glob("*.json"):
            place = summary if path.name == "summary.json" else path.name
            self.written[place] |= keys_in(json.loads(path.read_bytes()))
        for path in out.glob("*.csv"):
            lines = path.read_text("utf-8-sig").splitlines()
            self.written[path.name] |= set(next(csv.reader(lines)))

    def _run(self, verb, *words, out, status=0):
        printed(verb, *words, "--out", self.folder / out, status=status)
        self._note(self.folder / out)

    def _print(self, verb, *words, status=0):
        answer = printed(verb, *words, "--json", status=status)
        self.written[f"{verb} --json"] |= keys_in(json.loads(answer))

    def _run_a_term(self):
        project = write_project(self.folder / "term")
        given = [project, "--timetable", timetable := self.folder / "out" / "timetable.csv"]
        self._run("run", project, out="out")
        self._print("check", *given, status=1)
        self._print("check", project, "--timetable", project / "earlier.csv", status=1)
        self._print("compare", project, project / "earlier.csv", timetable)
        self._run("compare", project, project / "earlier.csv", timetable, out="compared")
        self._run("advise", *given, out="advised")
        self._run("section", *given, out="out")
        self._run("reschedule", *given, out="out")
        write_project(project, fixed=TABLES["fixed"].replace("08:00,09:00", "10:00,11:00"))
        self._run("repair", *given, "--from", "2037-04-06", out="out")
        write_project(project, lecturers="id,unavailable\nL1,\nL2,Mon-Wed\n")
        self._run("run", project, "--no-report", out="impossible", status=1)

    def _solve(self, file, summary):
        (out := self.folder / f"out of {file.name}").mkdir()
        for name in (*RARE, NEVER_WAS):
            (out / name).touch()
        printed("run", file, "--no-search", "--workers", 1, "--no-report", "--out", out)
        self.written["files"] |= {path.name for path in out.glob("previous/*/*")}
        for name in (*RARE, NEVER_WAS):
            (out / name).unlink(missing_ok=True)
        self._note(out, summary)

    def _run_other_formats(self):
        folder, released = self.folder, ROOT / "tests" / "released"
        (folder / "small.fet").write_text(fet_text())
        (folder / "small.xml").write_text(instance_xml(0))
        (folder / "list.csv").write_text(LIST)
        self._solve(released / "itc" / "toy.ctt", "summary.json")
        self._solve(folder / "small.fet", "summary.json")
        self._solve(folder / "small.xml", "summary.json of ITC-2019")
        self._run("study", released / "csv", "--formulations", "two_phase", out="study")
        printed("init", folder / "new")
        printed("import", folder / "list.csv", folder / "imported", "--answer", "length=60")
        self._note(folder / "new")
        self._note(folder / "imported")

    def _run_the_app(self):
        project = self.folder / "imported"
        app = App(self.folder / "home", project / "config.yaml")
        app("status")
        app.edit("rooms", (2, "capacity", "30"))
        app.order("pin", blocks=app.blocks())
        app.order("export")
        app("publish/now")
        self.written["the app's folder"] = paths_in(project)
        self.written["files"] |= paths_in(project / "out")
