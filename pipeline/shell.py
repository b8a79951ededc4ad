"""Paths and values in the command lines that Urnik prints, so that they can be pasted."""

import os
import re
import shlex

ON_WINDOWS = os.name == "nt"


def shell_word(value: object, on_windows: bool = ON_WINDOWS) -> str:
    """In double quotes wherever those will do, since every shell knows them."""
    text = str(value)
    if re.fullmatch(r"[\w./:\\-]+" if on_windows else r"[\w./:-]+", text):
        return text
    if on_windows:
        # There a backslash is special only before a quote, and a quote is written twice.
        text = re.sub(r'(\\+)(?="|$)', r"\1\1", text).replace('"', '""')
    elif re.search(r'["$`\\!]', text):
        return shlex.quote(text)
    return f'"{text}"'
