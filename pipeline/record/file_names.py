"""The names of the calendars' files."""

import re
from collections import Counter
from collections.abc import Iterable

from pipeline.record.events import digest, owners

_SAFE_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))\w([\w .-]{0,58}[\w.-])?", re.I)


def file_names(ids: list[str]) -> list[str]:
    """An id as it is, if every file system takes it and tells it from the others.

    Otherwise a likeness and a digest.
    """
    alike = Counter(id.casefold() for id in ids)
    names = []
    for id in ids:
        if _SAFE_NAME.fullmatch(id) and alike[id.casefold()] == 1:
            names.append(id)
        else:
            likeness = re.sub(r"[^\w-]", "_", id)[:40]
            names.append(f"{likeness}~{digest(id)[:8]}")
    return names


def calendar_paths(calendars: Iterable[str]) -> dict[str, str]:
    """For each calendar, like `group/MA1`, its path in the output folder."""
    distinct, paths = dict.fromkeys(calendars), {}
    for role in ("room", "group", "lecturer"):
        ids = owners(distinct, role)
        for id, name in zip(ids, file_names(ids), strict=True):
            paths[f"{role}/{id}"] = f"calendars/{role}s/{name}.ics"
    return paths
