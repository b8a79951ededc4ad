"""YAML as nested text: reading it with line numbers, and changing it with its comments kept.

No scalar is interpreted, so 10:00 is not 600 and NO is not false.
"""

import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError, events, nodes
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.resolver import VersionedResolver
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from pipeline.errors import Faults, InputError
from pipeline.read import limits
from pipeline.read.encoding import Decoded, decode
from pipeline.read.frames import cell_text
from pipeline.read.grid import Suspect
from pipeline.read.values import tidy
from stages.messages import Message, Place, quoted

Where = tuple[str | int, ...]
Value = str | list[str] | dict[str, str] | None
Changes = Mapping[tuple[str, ...], Value]
_EMPTY = re.compile("(~|null|)$")


class _AllIsText(VersionedResolver):
    @property
    def versioned_resolver(self) -> Any:
        return {None: [("tag:yaml.org,2002:null", _EMPTY)]}


def _reader() -> YAML:
    yaml = YAML(typ="base", pure=True)
    yaml.composer.warn_double_anchors = False
    return yaml


def _editor() -> YAML:
    yaml = YAML()
    yaml.Resolver, yaml.preserve_quotes, yaml.width = _AllIsText, True, 4096
    return yaml


def _decoded(data: bytes, path: Path) -> Decoded:
    """A config may be in the encoding that it declares for its tables."""
    declared = re.search(rb"^encoding: *[\"']?([\w-]+)", data, re.M)
    try:
        decoded = decode(data, path, declared[1].decode() if declared else "")
    except LookupError:  # which is told with its line, once the config is read
        decoded = decode(data, path)
    return decoded._replace(text=decoded.text.replace("\u00a0", " "))


def text_of(data: bytes, path: Path) -> str:
    return _decoded(data, path).text


def yaml_text(value: object) -> str:
    written = io.StringIO()
    _editor().dump(value, written)
    return written.getvalue()


def _scalar(text: str) -> str:
    """Between brackets, YAML's readers do not agree on a bare question mark or leading colon."""
    return DoubleQuotedScalarString(text) if "?" in text or text.startswith(":") else text


def _on_one_line(value: Value) -> Any:
    """Lists and small mappings, as people write them."""
    if not value:
        return None
    if isinstance(value, str):
        return _scalar(value)
    node = (
        CommentedSeq(map(_scalar, value))
        if isinstance(value, list)
        else CommentedMap({_scalar(key): _scalar(own) for key, own in value.items()})
    )
    node.fa.set_flow_style()
    return node


def changed(text: str, changes: Changes) -> str:
    """A key that is cleared stays, empty, since the comments around it hang on it."""
    try:
        top = _editor().load(text)
        for (*sections, key), value in changes.items():
            mapping = top
            for section in sections:
                if mapping.get(section) is None:
                    mapping[section] = CommentedMap()
                mapping = mapping[section]
            if value or key in mapping:
                mapping[_scalar(key)] = _on_one_line(value)
    except (YAMLError, AttributeError, TypeError, ValueError, RecursionError):
        raise InputError(Message("The settings file must be mended as text first.")) from None
    return yaml_text(top)


def titled(text: str, title: str) -> str:
    """The config with this title, which a reader looks for at its top."""
    if not title.strip():
        return text
    has_one = re.search(r"^title:", text, re.M)
    with_a_place = text if has_one else re.sub(r"^(?=\w+:)", "title:\n", text, count=1, flags=re.M)
    return changed(with_a_place, {("title",): title})


class Tree:
    def __init__(self, path: Path, faults: Faults, content: bytes | Mapping | None = None) -> None:
        """`content` is read as if it were the file's. It may be a program's own dict."""
        self.path, self.faults = path, faults
        self.lines: dict[Where, int] = {}
        self.count = 0
        if isinstance(content, Mapping):
            self.value = self._as_text(content, ())
            return
        if content is None:
            content = limits.read_bytes(path, limits.CONFIG_BYTES)
        text, _, doubt = _decoded(content, path)
        if doubt:
            faults.doubt("encoding", doubt.place, doubt)
        try:
            self._check_depth(text)
            node = _reader().compose(text)
        except (YAMLError, AssertionError) as error:  # it asserts that it knows a %YAML version
            mark = getattr(error, "problem_mark", None)
            problem = getattr(error, "problem", None) or str(error).strip().splitlines()[0]
            cause = Message("is not valid YAML: {problem}", problem=problem)
            place = Place(str(path), line=mark.line + 1 if mark else 0)
            raise InputError(cause.at(place)) from None
        self.value = self._plain(node, ()) if node else None

    def _check_depth(self, text: str) -> None:
        depth = 0
        for event in _reader().parse(text):
            depth += isinstance(event, events.CollectionStartEvent)
            depth -= isinstance(event, events.CollectionEndEvent)
            if depth > limits.CONFIG_DEPTH:
                raise self._too_big()

    def _too_big(self) -> InputError:
        cause = Message(
            "expands to more than the limit of {values:,} values or {levels} levels",
            values=limits.CONFIG_VALUES,
            levels=limits.CONFIG_DEPTH,
        )
        return InputError(cause.at(Place(str(self.path))))

    def _count(self, where: Where) -> None:
        self.count += 1
        if self.count > limits.CONFIG_VALUES or len(where) > limits.CONFIG_DEPTH:
            raise self._too_big()

    def _as_text(self, value: Any, where: Where) -> Any:
        self._count(where)
        if isinstance(value, Mapping):
            named = ((cell_text(key), item) for key, item in value.items())
            return {name: self._as_text(item, (*where, name)) for name, item in named}
        if isinstance(value, list | tuple):
            return [self._as_text(item, (*where, index)) for index, item in enumerate(value)]
        text = cell_text(str(value) if isinstance(value, Path) else value)
        if isinstance(text, Suspect):
            raise InputError(text.message.at(self.place(where)))
        return None if value is None else text

    def _plain(self, node: nodes.Node, where: Where) -> Any:
        self._count(where)
        self.lines.setdefault(where, node.start_mark.line + 1)
        if isinstance(node, nodes.ScalarNode):
            return None if not node.style and _EMPTY.match(node.value) else tidy(node.value)
        if isinstance(node, nodes.SequenceNode):
            return [self._plain(item, (*where, index)) for index, item in enumerate(node.value)]
        mapping = {}
        for key, item in node.value:
            name = tidy(key.value) if isinstance(key, nodes.ScalarNode) else "?"
            earlier = self.lines.get((*where, name))
            self.lines[*where, name] = key.start_mark.line + 1
            if name in mapping:
                cause = Message(
                    "the key {key} is already given on line {line}", key=quoted(name), line=earlier
                )
                self.fault((*where, name), cause)
            mapping[name] = self._plain(item, (*where, name))
        return mapping

    def place(self, where: Where) -> Place:
        """A key that is missing has the line of the nearest one above it."""
        above = (where[:end] for end in range(len(where), -1, -1))
        line = next((self.lines[each] for each in above if each in self.lines), 0)
        key = ".".join(part for part in where if isinstance(part, str))
        return Place(str(self.path), line=line, key=key)

    def fault(self, where: Where, cause: Message) -> None:
        self.faults.add(self.place(where), cause)
