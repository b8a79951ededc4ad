"""Opening a config, a FET file or an ITC file."""

from dataclasses import dataclass, field
from pathlib import Path

from pipeline.errors import Faults, InputError
from pipeline.language import Language
from pipeline.read import itc
from pipeline.read.config import Config, read_config
from pipeline.read.faculty import Faculty
from pipeline.read.fet import FetFile
from pipeline.read.like import read_like
from pipeline.read.load_types import doubt_idle_limits, with_load_types
from pipeline.read.naming import Naming
from pipeline.read.source import TEXT, WORKBOOKS, Folder, Source, open_source, read_tables
from pipeline.settings import Settings
from pipeline.storage.together import take_back_unfinished
from stages.messages import Doubt, HowTo, Message, Place
from stages.problem import Problem
from stages.timetable import Blocks

_SOUND = "is_sound"


@dataclass(frozen=True)
class Project:
    problem: Problem
    settings: Settings
    inputs: tuple[Path, ...]
    encoding: str = ""
    itc: bool = False
    warnings: tuple[Doubt, ...] = ()
    naming: Naming = field(default_factory=Naming, compare=False)
    fet: FetFile | None = field(default=None, compare=False, repr=False)
    like: Blocks = field(default=(), compare=False, repr=False)  # to start a run from
    language: Language = field(default_factory=Language, compare=False, repr=False)
    types: dict[str, str] = field(default_factory=dict, compare=False, repr=False)  # the config's
    has_frames: bool = False  # some of its tables are in no file


def vouched_for(problem: Problem) -> Problem:
    """It needs no further check. A changed copy does, since `replace` leaves this mark behind."""
    vars(problem)[_SOUND] = True
    return problem


def is_sound(problem: Problem) -> bool:
    return _SOUND in vars(problem)


def open_project(path: Path) -> Project:
    if path.suffix.lower() in itc.SUFFIXES:
        return Project(vouched_for(itc.read_itc(path)), Settings(), (path,), itc=True)
    if path.suffix.lower() == ".fet":
        fet = FetFile(path)
        doubts = tuple(fet.data.faults.doubts)
        return Project(vouched_for(fet.problem), Settings(), (path,), warnings=doubts, fet=fet)
    if path.suffix.lower() in (*WORKBOOKS, *TEXT[:2]):
        advice = Message("give the YAML config whose 'data' names it ('urnik init' writes one)")
        how_to = HowTo(advice, Message("open the project that it belongs to, or import it"))
        raise InputError(Message("is a table; {advice}", advice=how_to).at(Place(str(path))))
    if (path / "config.yaml").is_file():
        path /= "config.yaml"
    take_back_unfinished(path.resolve().parent)
    faults = Faults()
    try:
        config = read_config(path, faults)
        source = open_source(config.data, config.encoding, config.naming)
    except InputError as error:
        faults.take(error)
        faults.raise_any()
    return project_of(path, config, source, faults)


def project_of(path: Path, config: Config, source: Source, faults: Faults) -> Project:
    """Raises `InputError` if there are any faults, which are then in `faults` too."""
    try:
        faults.accepted = config.naming.accept
        if isinstance(source, Folder) and config.like:
            source.like = config.like.name
        tables = read_tables(config.data, source, config.naming, faults)
        problem = Faculty(config, tables, faults).problem(config.name)
        problem = with_load_types(problem, config)
        doubt_idle_limits(problem, path, faults)
        like: Blocks = ()
        if config.like:
            problem, like = read_like(config.like, problem, config, faults)
    except InputError as error:
        faults.take(error)
    faults.raise_any()
    return Project(
        vouched_for(problem),
        config.settings,
        (path, config.data, *filter(None, [config.like])),
        config.encoding,
        warnings=tuple(faults.doubts),
        naming=config.naming,
        like=like,
        language=config.language,
        types=config.types,
    )
