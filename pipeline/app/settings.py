"""The config as forms. Its comments, and the keys that a form does not touch, stay as they are."""

from collections import Counter
from typing import Any, NamedTuple
from zoneinfo import available_timezones

from babel import Locale, UnknownLocaleError

from pipeline.app import Routes
from pipeline.app.day_columns import DayColumns
from pipeline.app.days import NewDays, in_english
from pipeline.edit.commands import OUTDATED, Command, Outdated, carry_out, refuse_if_changed
from pipeline.edit.words import LABELS, field_of
from pipeline.edit.workspace import Workspace
from pipeline.errors import Faults, InputError, Refusal
from pipeline.read import limits
from pipeline.read.catalogues import languages
from pipeline.read.config import Config, read_config
from pipeline.read.renamed_days import by_weekday
from pipeline.read.times import Times
from pipeline.read.yaml_tree import Changes, Tree, Value, changed, text_of
from pipeline.record.events import digest
from pipeline.record.renaming import Renaming
from stages.messages import NOWHERE, Message, Named, listed
from stages.problem import Weights
from stages.week import english_weekday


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


def _new_days(workspace: Workspace, before: Config | None, text: str) -> NewDays | None:
    days = _by_key(workspace, text.encode()).get("calendar.days")
    if not before or not isinstance(days, list) or not all(isinstance(day, str) for day in days):
        return None
    return NewDays(before, days) if tuple(days) != before.calendar.days else None


def _with_new_days(workspace: Workspace, old: bytes, text: str, columns: DayColumns) -> str:
    """Other keys that name days follow them, unless the user has changed those too."""
    was, now = _by_key(workspace, old), _by_key(workspace, text.encode())
    wanted = columns.days.settings(now)
    following = {key: own for key, own in wanted.items() if was.get(key) == now.get(key)}
    changes = dict(_by_path(following))
    if was.get("read.columns") == now.get("read.columns"):
        changes |= columns.settings(now.get("read.columns") or {})
    return changed(text, changes) if changes else text


def _by_path(values: dict[str, Value]) -> Changes:
    return {tuple(key.split(".")): value for key, value in values.items()}


def _replace(workspace: Workspace, label: Message, old: bytes, text: str) -> list[Fault]:
    """With any fault that the config does not have already, nothing is written."""
    before, known = _read(workspace, old)
    sheets, columns = workspace.reading().found_sheets, None
    if days := _new_days(workspace, before, text):
        columns = DayColumns(days, sheets)
        text = _with_new_days(workspace, old, text, columns)
    new = (text.replace("\n", "\r\n") if b"\r\n" in old else text).encode()
    causes = {(fault.key, fault.cause) for fault in known}
    _, faults = _read(workspace, new)
    if faults := [fault for fault in faults if (fault.key, fault.cause) not in causes]:
        return faults
    if columns and (lost := list(columns.faults())):
        return [Fault("calendar.days", cause, cause) for cause in lost]
    command = Command(
        label,
        {"settings": digest(old)},
        cells=days.cells(sheets) if days and sheets else {},
        headers=tuple(columns.headers()) if columns else (),
        texts={"settings": new},
        renaming=days.renaming if days else None,
    )
    carry_out(workspace, command)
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
    return list(map(in_english, known))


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


def words_under(workspace: Workspace, key: str) -> list[str]:
    """A list of the config as the user has spelt it. A single word is a list too."""
    words = _by_key(workspace, _content(workspace)).get(key) or []
    return [words] if isinstance(words, str) else words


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
    text = changed(text_of(_content(workspace), workspace.path), _by_path(values))
    return save_text(workspace, stamp, text)


def save_text(workspace: Workspace, stamp: str, text: str) -> dict[str, Any]:
    refuse_if_changed(workspace, {"settings": stamp})
    old = _content(workspace)
    before, after = _by_key(workspace, old), _by_key(workspace, text.encode())
    names = [Named("setting", key) for key in after | before if before.get(key) != after.get(key)]
    label = Message("changing {settings}", settings=listed(names, 3) or Message("the settings"))
    return {"faults": _replace(workspace, label, old, text)}


def stray_days(workspace: Workspace) -> dict[str, Any]:
    """The days of the timetable in use that the week lacks, and those that it leaves `free`."""
    if not (config := workspace.reading().config):
        return {"blocks": 0, "days": [], "free": []}
    week = config.calendar.days
    blocks = Counter(each.day for each in workspace.draft.timetable.placements)
    known = by_weekday(list(blocks), week)
    used = {known.get(day, day) for day in blocks}
    strays = sorted(used - set(week))
    free = [day for day in week if day not in used]
    return {"blocks": sum(blocks[day] for day in strays), "days": strays, "free": free}


def rename_days(workspace: Workspace, names: dict[str, str]) -> None:
    """For days whose names were changed in the file."""
    strays = stray_days(workspace)
    if not names or len(set(names.values())) < len(names):
        raise Refusal(Message("Choose a different day for each that has a new name."))
    if not (names.keys() <= set(strays["days"]) and set(names.values()) <= set(strays["free"])):
        raise Outdated(OUTDATED["settings"])
    command = Command(Message("taking the days' new names"), renaming=Renaming("day", names))
    carry_out(workspace, command)


ROUTES: Routes = {
    "settings": show,
    "settings/save": save,
    "settings/text": save_text,
    "settings/stray-days": stray_days,
    "settings/rename-days": rename_days,
}
