"""YAML as nested text with line numbers.

No scalar is interpreted, so 10:00 is not 600 and NO is not false.
"""

from pathlib import Path
from typing import Any

import yaml

from pipeline.errors import Faults, InputError
from pipeline.read import limits
from pipeline.read.encoding import Decoder
from pipeline.read.values import tidy
from stages.messages import quoted

Where = tuple[str | int, ...]


def text_of(data: bytes, path: Path) -> str:
    """A config may be in the encoding that it declares for its tables."""
    lines = (line for line in data.splitlines() if line.startswith(b"encoding:"))
    declared = next(lines, b"").removeprefix(b"encoding:").split(b"#")[0]
    try:
        text = Decoder(declared.strip(b" \"'").decode("latin-1")).decode(data, path)
    except (LookupError, ValueError):
        text = Decoder().decode(data, path)
    return text.replace("\u00a0", " ")


class Tree:
    def __init__(self, path: Path, faults: Faults) -> None:
        self.path, self.faults = path, faults
        self.lines: dict[Where, int] = {}
        self.count = 0
        text = text_of(limits.read_bytes(path, limits.CONFIG_BYTES), path)
        try:
            self._check_depth(text)
            node = yaml.compose(text, yaml.BaseLoader)
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            cause = getattr(error, "problem", None) or str(error).splitlines()[0]
            raise InputError(
                f"{path}{f', line {mark.line + 1}' if mark else ''}: is not valid YAML: {cause}"
            ) from None
        self.value = self._plain(node, ()) if node else None

    def _check_depth(self, text: str) -> None:
        depth = 0
        for event in yaml.parse(text, yaml.BaseLoader):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(
                event, yaml.CollectionEndEvent
            )
            if depth > limits.CONFIG_DEPTH:
                raise self._too_big()

    def _too_big(self) -> InputError:
        most = f"{limits.CONFIG_VALUES:,} values or {limits.CONFIG_DEPTH} levels"
        return InputError(f"{self.path}: expands to more than the limit of {most}")

    def _plain(self, node: yaml.Node, where: Where) -> Any:
        self.count += 1
        if self.count > limits.CONFIG_VALUES or len(where) > limits.CONFIG_DEPTH:
            raise self._too_big()
        self.lines.setdefault(where, node.start_mark.line + 1)
        if isinstance(node, yaml.ScalarNode):
            return None if not node.style and node.value in ("", "~", "null") else tidy(node.value)
        if isinstance(node, yaml.SequenceNode):
            return [self._plain(item, (*where, index)) for index, item in enumerate(node.value)]
        mapping = {}
        for key, item in node.value:
            name = tidy(key.value) if isinstance(key, yaml.ScalarNode) else "?"
            earlier = self.lines.get((*where, name))
            self.lines[*where, name] = key.start_mark.line + 1
            if name in mapping:
                self.fault(
                    (*where, name), f"the key {quoted(name)} is already given on line {earlier}"
                )
            mapping[name] = self._plain(item, (*where, name))
        return mapping

    def fault(self, where: Where, cause: str) -> None:
        known = next(
            (where[:end] for end in range(len(where), -1, -1) if where[:end] in self.lines), None
        )
        line = "" if known is None else f", line {self.lines[known]}"
        key = ".".join(part for part in where if isinstance(part, str))
        self.faults.add(f"{self.path}{line}{f', {key}' if key else ''}", cause)
