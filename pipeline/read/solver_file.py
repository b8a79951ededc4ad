"""The variables that are 1 in another solver's solution of a model that Urnik wrote.

It reads the files of SCIP, HiGHS, Gurobi, CBC and CPLEX.
"""

import codecs
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import InputError
from pipeline.read import limits
from pipeline.read.xml import Attributes, XmlFile
from stages.messages import Message, Place, quoted

SUFFIXES = (".sol", ".out")
MOST_BYTES = 500 * limits.MEGABYTE  # some solvers list each of the thesis's millions of rows
HEAD_BYTES = 2**16
TOLERANCE = 1e-3
_OURS = re.compile(r"(?<!\S)(start|x|y)\([^\s,]+,[^\s,]+,\d{4},\S+\)(?!\S)")
_SOLVERS_WORDS = re.compile(
    r"objective value|solution status:|model status|no solution available|<CPLEXSolution"
    r"|^Columns\s+Index",
    re.I,
)
_NO_SOLUTION = re.compile(r"infeasible|unbounded|no (integer )?solution|^none$", re.I)
_AFTER_THE_VALUES = re.compile(r"# (Rows|Dual solution|Basis)")  # in HiGHS's raw style
_ITC_LINE = re.compile(r"^\s*\S+\s+\S+\s+\d+\s+\d+\s*$", re.M)


class Value(NamedTuple):
    name: str
    typed: str
    line: int


def _text(data: bytes) -> str:
    """The names are ASCII, but a shell on Windows may have saved them as UTF-16."""
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")


def is_a_solvers(path: Path, itc: bool) -> bool:
    """Whether it is such a file, and not ITC's, which has the same suffix."""
    if path.suffix.lower() not in SUFFIXES:
        return False
    try:
        with path.open("rb") as file:
            head = _text(file.read(HEAD_BYTES))
    except (OSError, ValueError):
        return False  # the other reader says why
    if _OURS.search(head) or _SOLVERS_WORDS.search(head):
        return True
    return not itc and not _ITC_LINE.search(head)


def _refuse_status(status: str, place: Place) -> None:
    if _NO_SOLUTION.search(status):
        cause = Message("holds no solution: the solver says {status}", status=quoted(status))
        raise InputError(cause.at(place))


def _value_among(words: list[str], name: str) -> str:
    at = words.index(name)
    if at + 1 < len(words):
        return words[at + 1]
    # HiGHS's pretty style ends with the name. Its numbers: index, lower, upper, value and dual.
    numbers = [word for word in words[:at] if not math.isnan(_number(word))]
    return numbers[3] if len(numbers) > 3 else ""


def _in_text(text: str, place: Place) -> Iterator[Value]:
    for number, line in enumerate(text.splitlines(), 1):
        if _AFTER_THE_VALUES.match(line):
            return
        if found := _OURS.search(line):
            yield Value(found[0], _value_among(line.split(), found[0]), number)
        elif not re.search(r"\w\(", line):  # an id in a name may be any word
            _refuse_status(line.strip(), Place(place.file, line=number))


class _CplexFile(XmlFile):
    most_bytes, most_elements = MOST_BYTES, 20_000_000

    def values(self) -> list[Value]:
        found = []

        def enter(tag: str, attributes: Attributes) -> None:
            name = attributes.get("name", "")
            if tag == "header":
                status = attributes.get("solutionStatusString", "")
                _refuse_status(status, Place(str(self.path), line=self.line))
            elif tag == "variable" and _OURS.fullmatch(name):
                found.append(Value(name, attributes.get("value", ""), self.line))

        self.parse(enter, lambda _: None)
        return found


def _number(typed: str) -> float:
    try:
        return float(typed)
    except ValueError:
        return math.nan


def _is_one(value: Value, place: Place) -> bool:
    number = _number(value.typed)
    if abs(number) <= TOLERANCE or abs(number - 1) <= TOLERANCE:
        return number > 0.5
    key = "{name} is {value}, but must be 0 or 1"
    if 0 < number < 1:
        key = "{name} is {value}, so this solves only the LP; solve the model with whole numbers"
    raise InputError(Message(key, name=value.name, value=quoted(value.typed)).at(place))


def chosen_variables(path: Path) -> dict[str, Place]:
    """Those that say when and where blocks are, each with its place in the file."""
    place, text = Place(str(path)), _text(limits.read_bytes(path, MOST_BYTES))
    is_xml = text.lstrip().startswith("<")
    chosen: dict[str, Place] = {}
    known: dict[str, bool] = {}
    # All are read first, since the line that says there is no solution may come last.
    for value in _CplexFile(path).values() if is_xml else list(_in_text(text, place)):
        here = Place(str(path), line=value.line)
        if known.setdefault(value.name, is_one := _is_one(value, here)) != is_one:
            cause = Message("{name} has a second value; give one solution alone", name=value.name)
            raise InputError(cause.at(here))
        if is_one:
            chosen[value.name] = here
    if not text.strip():
        raise InputError(Message("is empty, so it holds no solution").at(place))
    if not chosen:
        cause = Message(
            "places no block: no variable like start(M1,Mon,0800,2) is 1."
            " It should be a solution of a file that 'urnik model' wrote"
        )
        raise InputError(cause.at(place))
    return chosen
