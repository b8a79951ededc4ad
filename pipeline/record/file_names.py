"""The names of the calendars' files."""

import re
from collections import Counter

from pipeline.record.events import digest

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
