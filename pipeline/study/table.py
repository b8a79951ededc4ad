"""A table of the study, and its forms: text for people, plain cells, CSV and LaTeX."""

import re
from typing import Any, NamedTuple

from pipeline.study.spread import Spread
from pipeline.write.files import csv_bytes

_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a row's end, it would begin an option
    "*": "{*}",
    "-": "-{}",  # or a flag's two hyphens would become a dash
    "–": "--",
}


class Column(NamedTuple):
    key: str
    label: str
    is_spread: bool = False


def _text(cell: object) -> str:
    if cell is None:
        return "–"
    return f"{cell:,}" if isinstance(cell, int | float) else str(cell)


def _escaped(text: str) -> str:
    return re.sub(r"\s+", " ", "".join(_LATEX.get(letter, letter) for letter in text))


def _plain(column: Column, cell: Any) -> dict[str, Any]:
    """A spread is its median, least and most, and how many of its runs are over their limit."""
    if not column.is_spread:
        return {column.key: cell}
    values = (
        (cell.median, cell.least, cell.most, cell.tried - cell.finished) if cell else [None] * 4
    )
    ends = ("", "_least", "_most", "_over")
    return {column.key + end: value for end, value in zip(ends, values, strict=True)}


class Table(NamedTuple):
    name: str
    title: str
    columns: list[Column]
    rows: list[dict[str, Any]]  # a cell is text, a number, a `Spread` or None
    note: str = ""
    is_turned: bool = False  # people see a column for each row

    def records(self) -> list[dict[str, Any]]:
        return [
            {
                key: value
                for each in self.columns
                for key, value in _plain(each, row.get(each.key)).items()
            }
            for row in self.rows
        ]

    def lines(self) -> list[list[str]]:
        """The head, and then the rows."""
        lines = [[column.label for column in self.columns]]
        lines += [[_text(row.get(column.key)) for column in self.columns] for row in self.rows]
        return [list(line) for line in zip(*lines, strict=True)] if self.is_turned else lines

    def sides(self) -> str:
        """For each column that people see, `l` for text and `r` for figures."""
        if self.is_turned:
            return "l" + "r" * len(self.rows)
        has_text = (
            any(isinstance(row.get(each.key), str) for row in self.rows) for each in self.columns
        )
        return "".join("l" if each else "r" for each in has_text)

    def csv(self) -> bytes:
        records = self.records()
        return csv_bytes(list(records[0]), (list(record.values()) for record in records))

    def latex(self) -> bytes:
        """A bare tabular, for a paper's own float and caption."""
        head, *body = (" & ".join(map(_escaped, line)) + r" \\" for line in self.lines())
        lines = [
            *(
                f"% {text}"
                for text in (self.title, self.note, r"Needs \usepackage{booktabs}.")
                if text
            ),
            rf"\begin{{tabular}}{{{self.sides()}}}",
            *(r"\toprule", head, r"\midrule", *body, r"\bottomrule"),
            r"\end{tabular}",
        ]
        return "".join(f"{line}\n" for line in lines).encode()


def spread_in(spreads: dict[str, Any], measure: str) -> Spread | None:
    return Spread(**spreads[measure]) if spreads[measure] else None
