"""The config as forms. Its comments, and the keys that a form does not touch, stay as they are."""

import io
import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from zoneinfo import available_timezones

from babel import Locale, UnknownLocaleError
from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from werkzeug.exceptions import Conflict

from pipeline.app.workspace import Workspace
from pipeline.errors import Faults, InputError, Refusal
from pipeline.read import limits
from pipeline.read.catalogues import languages
from pipeline.read.config import read_config
from pipeline.read.times import Times
from pipeline.read.yaml_tree import Tree, text_of
from pipeline.record.events import digest
from stages.problem import Weights
from stages.week import WEEKDAYS, english_weekday

Value = str | list[str] | dict[str, str] | None
Changes = Mapping[tuple[str, ...], Value]


def _node(value: Value) -> Any:
    """Lists and small mappings go on one line, as people write them."""
    if isinstance(value, str):
        return int(value) if value.isdecimal() and str(int(value)) == value else value or None
    if not value:
        return None
    node: Any
    if isinstance(value, list):
        node = CommentedSeq(map(_node, value))
    else:
        node = CommentedMap({key: _node(each) for key, each in value.items()})
    node.fa.set_flow_style()
    return node


def changed(text: str, changes: Changes) -> str:
    """A key that is cleared stays, empty, since the comments around it hang on it."""
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, 4096
    top = yaml.load(text)
    for (*sections, key), value in changes.items():
        mapping, node = top, _node(value)
        for section in sections:
            if mapping.get(section) is None:
                mapping[section] = CommentedMap()
            mapping = mapping[section]
        if node is not None or key in mapping:
            mapping[key] = node
    written = io.StringIO()
    yaml.dump(top, written)
    return written.getvalue()


def _faults_of(path: Path) -> list[tuple[str, str]]:
    """Each fault of a config, as its key and its cause."""
    faults = Faults()
    try:
        read_config(path, faults)
    except InputError as error:
        faults.take(error)
    found = []
    for text in map(str, faults.found):
        place, _, cause = text.removeprefix(str(path)).partition(": ")
        key = place.rpartition(", ")[2]
        found.append(("" if key.startswith("line ") else key, cause))
    return found


def _new_faults(workspace: Workspace, content: bytes) -> list[tuple[str, str]]:
    """Those that this content has and the config has not. It is tried beside the config, since it
    names the tables from there.
    """
    trial = workspace.folder.root / f".trying-{secrets.token_hex(4)}.yaml"
    try:
        trial.write_bytes(content)
        known = _faults_of(workspace.path)
        return [fault for fault in _faults_of(trial) if fault not in known]
    finally:
        trial.unlink(missing_ok=True)


def _replace(workspace: Workspace, old: bytes, text: str) -> list[tuple[str, str]]:
    new = (text.replace("\n", "\r\n") if b"\r\n" in old else text).encode()
    if not (faults := _new_faults(workspace, new)):
        workspace.folder.change({workspace.path: (old, new)})
        workspace.reading(afresh=True)
    return faults


def _content(workspace: Workspace, stamp: str | None = None) -> bytes:
    if not workspace.reading().has_tables:
        raise Refusal("This file has no settings. Drop it on the start screen to make a project.")
    content = limits.read_bytes(workspace.path, limits.CONFIG_BYTES)
    if stamp not in (None, digest(content)):
        raise Conflict("The settings have been changed in another window or program.")
    return content


def _try(workspace: Workspace, changes: Changes, stamp: str | None) -> list[tuple[str, str]]:
    old = _content(workspace, stamp)
    try:
        text = changed(text_of(old, workspace.path), changes)
    except (YAMLError, AttributeError, TypeError):
        raise Refusal("The settings file must be mended as text first.") from None
    return _replace(workspace, old, text)


def write(workspace: Workspace, changes: Changes) -> None:
    if faults := _try(workspace, changes, None):
        raise Refusal("; ".join(f"{key}: {cause}" for key, cause in faults))


def weekdays(workspace: Workspace) -> list[str]:
    """The days in English, if their names are of another language that is known."""
    config = workspace.reading().config
    if not config or all(english_weekday(day) is not None for day in config.calendar.days):
        return []
    known = [weekday for weekday in Times(config.calendar).weekdays if weekday is not None]
    return [WEEKDAYS[weekday][:3].capitalize() for weekday in known]


def _name_of(code: str) -> str:
    try:
        return Locale.parse(code.replace("-", "_")).display_name or code
    except (ValueError, UnknownLocaleError):
        return code


def show(workspace: Workspace) -> dict[str, Any]:
    content = _content(workspace)
    try:
        values = Tree(workspace.path, Faults()).value
    except InputError:
        values = None
    return {
        "stamp": digest(content),
        "values": values if isinstance(values, dict) else None,
        "text": text_of(content, workspace.path),
        "faults": _faults_of(workspace.path),
        "weights": vars(Weights()),
        "weekdays": weekdays(workspace),
        "languages": [(code, _name_of(code)) for code in languages(workspace.path.parent)],
        "timezones": sorted(available_timezones()),
    }


def save(workspace: Workspace, stamp: str, values: dict[str, Value]) -> dict[str, Any]:
    """`values` has keys like `calendar.days`. With any new fault, nothing is written."""
    changes = {tuple(key.split(".")): value for key, value in values.items()}
    return {"faults": _try(workspace, changes, stamp)}


def save_text(workspace: Workspace, stamp: str, text: str) -> dict[str, Any]:
    return {"faults": _replace(workspace, _content(workspace, stamp), text)}
