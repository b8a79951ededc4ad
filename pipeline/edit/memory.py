"""Sources of tables that read again only what has changed, since that is what an edit waits for."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

from pipeline.read import limits
from pipeline.read.config import Config
from pipeline.read.grid import Grid
from pipeline.read.source import WORKBOOKS, Book, Folder, open_source
from pipeline.read.workbook import Workbook

Made = TypeVar("Made")


class Memory:
    """Under each name, the last thing that was made, and what it was made from."""

    def __init__(self) -> None:
        self.kept: dict[object, tuple[object, Any]] = {}

    def recall(self, name: object, origin: object, make: Callable[[], Made]) -> Made:
        if name not in self.kept or self.kept[name][0] != origin:
            self.kept[name] = origin, make()
        return cast(Made, self.kept[name][1])


class RememberingBook(Book):
    def __init__(self, path: Path, memory: Memory) -> None:
        self.book = memory.recall("workbook", limits.read_bytes(path), lambda: Workbook(path))
        self.book.path = path  # it may have been read while it was being tried out elsewhere
        self.names, self.memory = {name: name for name in self.book.names}, memory
        self.tried: dict[str, Grid] = {}  # tables that stand in for those in the file

    def grid(self, name: str, table: str = "") -> Grid:
        if table in self.tried:
            return self.tried[table]
        read = super().grid
        grid = self.memory.recall(
            (name, table), self.book.checksum(name), lambda: read(name, table)
        )
        return grid._replace(place=self.book.place_of(name))

    def spare(self, name: str) -> Iterator[Grid]:
        yield self.grid(name)


class RememberingFolder(Folder):
    def __init__(self, config: Config, memory: Memory) -> None:
        super().__init__(config.data, config.encoding, config.naming)
        self.memory = memory
        self.reading_by = (config.data, config.encoding, config.naming)
        self.tried: dict[str, Grid] = {}

    def grid(self, name: str, table: str) -> Grid:
        return self.tried[table] if table in self.tried else super().grid(name, table)

    def grid_of(self, content: bytes, name: str, table: str) -> Grid:
        read = super().grid_of
        # A code page is guessed from all the tables, so it can change while this one does not.
        origin = content, self.reading_by, self.decoded(content, name).encoding
        return self.memory.recall((name, table), origin, lambda: read(content, name, table))

    def spare(self, name: str) -> Iterator[Grid]:
        read = super().spare
        origin = (limits.read_bytes(self.path / name), self.reading_by)
        yield from self.memory.recall((name, ""), origin, lambda: list(read(name)))


def remembering_source(config: Config, memory: Memory) -> RememberingFolder | RememberingBook:
    if config.data.is_dir():
        return RememberingFolder(config, memory)
    if config.data.suffix.lower() not in WORKBOOKS:
        open_source(config.data, config.encoding, config.naming)  # which says what is wrong
    return RememberingBook(config.data, memory)
