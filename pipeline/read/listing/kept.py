"""What an import keeps for next term's file: the user's answers, and what they have shown."""

from collections.abc import Mapping
from dataclasses import dataclass, field, is_dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from pipeline.errors import Faults, InputError
from pipeline.read.listing.example.pattern import Pattern
from pipeline.read.listing.labels import LABELS
from pipeline.read.yaml_tree import Tree, yaml_text
from stages.messages import Message, Place

ANSWERS = "answers.yaml"
_REMARK = "# What was answered on import. A file with the same layout needs no answers again.\n"
_NOTHING: tuple[object, ...] = (None, "", (), {})


@dataclass(frozen=True)
class Kept:
    layout: tuple[str, ...] = ()  # the names of the file's fields, by which the next is known
    answers: dict[str, str] = field(default_factory=dict)
    shown: tuple[Pattern, ...] = ()
    struck: tuple[str, ...] = ()  # the texts of a grid's cells that are no classes

    def as_file(self) -> bytes:
        """An example's cell is left out, since another file has another class there."""
        kept = replace(self, shown=tuple(replace(each, example=None) for each in self.shown))
        return (_REMARK + yaml_text(_as_text(kept))).encode()


def _as_text(value: Any) -> Any:
    """Each value stands under its name, so that a later release can add one and read the rest."""
    if is_dataclass(value) or hasattr(value, "_asdict"):
        named = vars(value) if is_dataclass(value) else value._asdict()
        return {name: _as_text(own) for name, own in named.items() if own not in _NOTHING}
    if isinstance(value, Mapping):
        return {name: _as_text(own) for name, own in value.items()}
    return list(map(_as_text, value)) if isinstance(value, tuple) else str(value)


def _can_be_followed(pattern: Pattern) -> bool:
    meanings = {meaning for each in pattern.fields for meaning in each.meanings}
    marked = {mark.meaning for each in pattern.fields for form in each.forms for mark in form.marks}
    has_meanings = all(each.meanings for each in pattern.fields)
    return has_meanings and "course" in meanings and meanings | marked <= LABELS.keys()


def read_kept(path: Path) -> Kept:
    refusal = InputError(Message("holds no answers of an earlier import").at(Place(str(path))))
    try:
        kept = TypeAdapter(Kept).validate_python(Tree(path, Faults()).value)
    except ValidationError:
        raise refusal from None
    is_empty = not (kept.answers or kept.shown or kept.struck)
    if is_empty or not all(map(_can_be_followed, kept.shown)):
        raise refusal
    return kept
