"""The features that an import makes up for rooms, from what they were used for."""

import re


def for_type(type: str) -> str:
    return f"for {re.sub('[,;|]', ' ', type).casefold()}"


def for_groups(count: int) -> str:
    return f"{count} groups"


def made_up(features: frozenset[str]) -> set[str]:
    return {each for each in features if re.fullmatch(r"for .+|\d+ groups", each)}
