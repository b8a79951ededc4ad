"""The commands and their flags."""

import argparse
import contextlib
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

from pipeline.read import limits
from pipeline.study import FORMULATIONS, OBJECTIVES
from stages.formulations.reductions import NAMES


def _number(kind: type, least: float, most: float, wanted: str) -> Callable[[str], float]:
    def read(text: str) -> float:
        with contextlib.suppress(ValueError):
            if least <= (number := kind(text)) <= most:
                return number
        raise argparse.ArgumentTypeError(f"{text!r} is not {wanted}")

    return read


_seconds = _number(float, 1e-3, 1e7, "a number of seconds above 0")
_gigabytes = _number(float, 0.01, 1e4, "a number of gigabytes above 0")


def _whole(least: int, most: int) -> Callable[[str], float]:
    return _number(int, least, most, f"a whole number from {least} to {most:,}")


def _date(text: str) -> date:
    with contextlib.suppress(ValueError):
        return date.fromisoformat(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a date; write it like 2027-04-12")


def _mapping(text: str) -> tuple[str, str]:
    header, _, column = text.rpartition("=")
    if not header:
        raise argparse.ArgumentTypeError(f"{text!r} is not like Teacher=lecturers")
    return header, column.strip().lower()


def _answer(text: str) -> tuple[str, str]:
    key, _, value = text.partition("=")
    if not key or not value.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not like afternoon=yes")
    return key.strip(), value.strip()


def _same(text: str) -> tuple[str, str]:
    name, sign, ours = text.partition("=")
    if not (name and sign):
        raise argparse.ArgumentTypeError(f"{text!r} is not like NAME=OURS")
    return name.strip(), ours.strip()


def _pointer(text: str) -> tuple[str, str]:
    field, _, cell = text.partition("=")
    if not field or not cell.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not like course=D4")
    return field.strip().lower(), cell


def _encoding(text: str) -> str:
    try:
        if text:
            "a".encode(text)
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not an encoding; write it like cp1250"
        ) from None
    return text


class _Once(argparse.Action):
    """A second value would silently take the place of the first."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        options: argparse.Namespace,
        value: Any,
        flag: Any = None,
    ) -> None:
        if getattr(options, self.dest) is not None:
            parser.error(f"{flag} is given twice, but the command takes one")
        setattr(options, self.dest, value)


def _value(
    kind: Callable[[str], object], name: str, purpose: str, **more: object
) -> dict[str, Any]:
    return {"type": kind, "metavar": name, "help": purpose, **more}


def _switch(purpose: str) -> dict[str, Any]:
    return {"action": "store_true", "help": purpose}


_FLAGS = {
    "problem": _value(
        Path, "PROBLEM", "a YAML config, a .fet file, or an ITC .ctt, .ectt or .xml file"
    ),
    "file": _value(Path, "FILE", "a spreadsheet, Word document, calendar or .fet file"),
    "model": _value(Path, "FILE", "the .lp or .mps file to write; --timetable leaves it alone"),
    "--formulation": _value(
        str, "NAME", f"{', '.join(NAMES)} (the default)", choices=NAMES, default="two_phase"
    ),
    "--cuts": _switch("run the loop first, and write two_phase with the cuts that it finds"),
    "--answer": _value(
        _answer, "KEY=VALUE", "answers to its questions", nargs="+", action="extend", default=[]
    ),
    "--example": _value(
        _pointer,
        "FIELD=CELL",
        "where one class's fields are, like course=D4 day=H4; give it again for another class",
        nargs="+",
        action="append",
        default=[],
    ),
    "--strike": _value(
        str, "CELL", "classes that are none, like D9", nargs="+", action="extend", default=[]
    ),
    "--over": _value(Path, "PROJECT", "copy this project, and lay the study plan over it"),
    "--same": _value(
        _same,
        "NAME=OURS",
        "which of the project's courses, lecturers or groups a name in the plan is; none if new",
        nargs="+",
        action="extend",
        default=[],
    ),
    "--answers": _value(Path, "DIR", "take the answers that an earlier import kept there"),
    "--columns": _value(
        _mapping,
        "HEADER=COLUMN",
        "what a list's columns are",
        nargs="+",
        action="extend",
        default=[],
    ),
    "--days": _value(
        str, "NAME", "a list's names for the days, in their order", nargs="+", default=()
    ),
    "--encoding": _value(
        _encoding, "NAME", "a list's code page, like cp1250, if Urnik guesses wrong", default=""
    ),
    "folder": _value(Path, "DIR", "where to write the files; nothing is overwritten"),
    "first": _value(Path, "FILE", "a timetable"),
    "second": _value(Path, "FILE", "the timetable to compare with it"),
    "DIR": _value(Path, "DIR", "a project to open, or the folder for new ones", nargs="?"),
    "--timetable": _value(
        Path,
        "FILE",
        "a timetable: .csv, .xlsx, FET's activities.xml, or ITC's or a solver's .sol",
        action=_Once,
    ),
    "--out": _value(Path, "DIR", "the output folder (default: out)", default=Path("out")),
    "--time-limit": _value(_seconds, "S", "seconds for the whole command"),
    "--seed": _value(_whole(0, limits.SEED), "N", "the random seed"),
    "--workers": _value(_whole(1, limits.WORKERS), "N", "cores to use (default: all)"),
    "--steps": _value(
        _whole(1, limits.STEPS), "N", "steps of work instead of seconds, for a run that repeats"
    ),
    "--no-search": _switch("SCIP and the rooms stage alone, without the local search"),
    "--free": _switch("let rooms change wherever that lowers the cost"),
    "--no-report": _switch("skip the page, the workbook and the calendars"),
    "--students": _switch(
        "leave costs, faults and people's availability out of the page and the workbook"
    ),
    "--from": _value(
        _date,
        "DATE",
        "change the calendars only from this date on, like 2027-04-12",
        dest="since",
        action=_Once,
    ),
    "--strict": _switch("refuse input about which there is any doubt"),
    "--port": _value(
        _whole(0, 65_535), "N", "the port on this machine (default: a free one)", default=0
    ),
    "--no-browser": _switch("only print the address"),
    "--json": _switch("print JSON"),
    "--no-learn": _switch("add no rules for the habits that the file's timetable shows"),
    "--csv": _switch("CSV files instead of a workbook"),
    "--objective": _value(
        str,
        "WHICH",
        "none, afternoon (the thesis's term 6.4), thesis (all its terms) or all",
        choices=OBJECTIVES,
        default="all",
    ),
    "--formulations": _value(
        str, "NAME", ", ".join(FORMULATIONS), nargs="+", choices=FORMULATIONS, default=FORMULATIONS
    ),
    "--hard-first": {
        "action": argparse.BooleanOptionalAction,
        "default": True,
        "help": "solve the hard rules first, then the costs from that solution (default: yes)",
    },
    "--seeds": _value(_whole(1, 1000), "N", "repeat each solve with N seeds", default=1),
    "--counts-only": _switch("count variables and rows, and solve nothing"),
    "--memory-limit": _value(_gigabytes, "GB", "for each solve (default: 5)", default=5.0),
    "--export": _value(
        str, "FORMAT", "also write each formulation as lp or mps", choices=("lp", "mps")
    ),
}
_PUBLISHING = "--no-report --students"
_COMMANDS = {  # a flag that ends in ! is required
    "app": ("do the whole job in the browser", "DIR --port --no-browser"),
    "run": (
        "build a timetable",
        f"problem --out --time-limit --seed --workers --no-search --steps {_PUBLISHING}",
    ),
    "rooms": (
        "redo only the rooms of a timetable",
        f"problem --timetable! --out --time-limit --from --free {_PUBLISHING}",
    ),
    "repair": (
        "mend a timetable with the fewest moves",
        f"problem --timetable! --out --time-limit --from {_PUBLISHING}",
    ),
    "section": (
        "redo only the students' sections",
        f"problem --timetable! --out --time-limit {_PUBLISHING}",
    ),
    "reschedule": (
        "mend the clashes on single dates with exceptions",
        f"problem --timetable! --out --time-limit --from {_PUBLISHING}",
    ),
    "advise": (
        "find the hard rules that cost a timetable most",
        "problem --timetable! --out --time-limit",
    ),
    "compare": ("compare two timetables", "problem first second --out --json"),
    "edit": (
        "adjust a timetable by hand in the browser",
        "problem --timetable --out --from --port --no-browser",
    ),
    "check": ("check the data, or a timetable", "problem --timetable --json"),
    "report": (
        "publish a timetable as a page, a workbook and calendars",
        "problem --timetable! --out --from --students",
    ),
    "study": (
        "compare integer programs of the same problem",
        "problem --out --time-limit --steps --seed --seeds --workers --counts-only --objective"
        " --formulations --hard-first --memory-limit --export",
    ),
    "model": (
        "write an integer program for another solver, or read its solution back",
        f"problem model --formulation --cuts --time-limit --timetable --out {_PUBLISHING}",
    ),
    "import": (
        "make a config and tables of a FET file, a list, a grid or Urnik's own tables",
        "file folder --csv --example --strike --columns --days --answer --answers --encoding"
        " --no-learn --over --same",
    ),
    "learn": (
        "copy a project, with the habits that a timetable shows",
        "problem --timetable! folder --csv",
    ),
    "init": ("write a config and tables to start from", "folder --csv"),
}


def parser() -> argparse.ArgumentParser:
    statuses = "exit status: 0 valid, 1 no valid timetable, 2 bad input or usage, 130 interrupted"
    top = argparse.ArgumentParser(
        prog="urnik", description="A university timetabler.", epilog=statuses
    )
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (purpose, flags) in _COMMANDS.items():
        command = commands.add_parser(
            name, help=purpose, description=purpose.capitalize() + ".", epilog=statuses
        )
        for flag in flags.split():
            required: dict[str, Any] = {"required": True} if flag.endswith("!") else {}
            command.add_argument(flag.rstrip("!"), **_FLAGS[flag.rstrip("!")], **required)
        if flags.startswith("problem"):
            command.add_argument("--strict", **_FLAGS["--strict"])
    return top
