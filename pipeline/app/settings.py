"""The config as forms. Its comments, and the keys that a form does not touch, stay as they are."""

from typing import Any, NamedTuple
from zoneinfo import available_timezones

from babel import Locale, UnknownLocaleError

from pipeline.app import Routes
from pipeline.edit.commands import Command, carry_out, refuse_if_changed
from pipeline.edit.words import LABELS, field_of
from pipeline.edit.workspace import Workspace
from pipeline.errors import Faults, InputError, Refusal
from pipeline.read import limits
from pipeline.read.catalogues import languages
from pipeline.read.config import Config, read_config
from pipeline.read.times import Times
from pipeline.read.yaml_tree import Changes, Tree, Value, changed, text_of
from pipeline.record.events import digest
from pipeline.record.renaming import Renaming
from stages.messages import NOWHERE, Message, Named, listed
from stages.problem import Weights
from stages.week import WEEKDAYS, Calendar, english_weekday


class Fault(NamedTuple):
    key: str
    cause: Message  # for its field
    message: Message  # with its place


def _read(workspace: Workspace, content: bytes) -> tuple[Config | None, list[Fault]]:
    config, faults = None, Faults()
    try:
        config = read_config(workspace.path, faults, content)
    except InputError as error:
        faults.take(error)
    found = [Fault(field_of(each.place.key), each.at(NOWHERE), each) for each in faults.found]
    return config, found


def _renamed_days(old: Calendar, new: Calendar) -> Renaming | None:
    """A day is renamed where a new name has its place, unless that is known for another weekday."""
    if len(old.days) != len(new.days):
        return None
    before, after = (dict(enumerate(Times(each).weekdays)) for each in (old, new))
    names = {
        was: now
        for day, (was, now) in enumerate(zip(old.days, new.days, strict=True))
        if was not in new.days and now not in old.days
        if len({before.get(day), after.get(day)} - {None}) < 2
    }
    return Renaming("day", names) if names else None


def _replace(workspace: Workspace, label: Message, old: bytes, text: str) -> list[Fault]:
    """With any fault that the config does not have already, nothing is written."""
    new = (text.replace("\n", "\r\n") if b"\r\n" in old else text).encode()
    (before, known), (after, faults) = _read(workspace, old), _read(workspace, new)
    causes = {(fault.key, fault.cause) for fault in known}
    if faults := [fault for fault in faults if (fault.key, fault.cause) not in causes]:
        return faults
    renaming = _renamed_days(before.calendar, after.calendar) if before and after else None
    read = {"settings": digest(old)}
    carry_out(workspace, Command(label, read, texts={"settings": new}, renaming=renaming))
    return []


def _content(workspace: Workspace) -> bytes:
    if not workspace.reading().has_tables:
        raise Refusal(
            Message("This file has no settings. Drop it on the start screen to make a project.")
        )
    return limits.read_bytes(workspace.path, limits.CONFIG_BYTES)


def write(workspace: Workspace, label: Message, changes: Changes) -> None:
    old = _content(workspace)
    if faults := _replace(workspace, label, old, changed(text_of(old, workspace.path), changes)):
        raise InputError(*(fault.message for fault in faults))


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


def _values(workspace: Workspace, content: bytes) -> dict[str, Any] | None:
    try:
        values = Tree(workspace.path, Faults(), content).value
    except InputError:
        return None
    return values if isinstance(values, dict) else None


def _by_key(workspace: Workspace, content: bytes) -> dict[str, Any]:
    """With keys like `calendar.days`."""
    found: dict[str, Any] = {}
    for section, value in (_values(workspace, content) or {}).items():
        if isinstance(value, dict):
            found |= {f"{section}.{key}": own for key, own in value.items()}
        else:
            found[section] = value
    return found


def show(workspace: Workspace) -> dict[str, Any]:
    content = _content(workspace)
    return {
        "stamp": digest(content),
        "values": _values(workspace, content),
        "text": text_of(content, workspace.path),
        "faults": _read(workspace, content)[1],
        "labels": LABELS,
        "weights": vars(Weights()),
        "weekdays": weekdays(workspace),
        "languages": [(code, _name_of(code)) for code in languages(workspace.path.parent)],
        "timezones": sorted(available_timezones()),
    }


def save(workspace: Workspace, stamp: str, values: dict[str, Value]) -> dict[str, Any]:
    """`values` has keys like `calendar.days`."""
    refuse_if_changed(workspace, {"settings": stamp})
    changes = {tuple(key.split(".")): value for key, value in values.items()}
    text = changed(text_of(_content(workspace), workspace.path), changes)
    return save_text(workspace, stamp, text)


def save_text(workspace: Workspace, stamp: str, text: str) -> dict[str, Any]:
    refuse_if_changed(workspace, {"settings": stamp})
    old = _content(workspace)
    before, after = _by_key(workspace, old), _by_key(workspace, text.encode())
    names = [Named("setting", key) for key in after | before if before.get(key) != after.get(key)]
    label = Message("changing {settings}", settings=listed(names, 3) or Message("the settings"))
    return {"faults": _replace(workspace, label, old, text)}


ROUTES: Routes = {
    "settings": show,
    "settings/save": save,
    "settings/text": save_text,
}
