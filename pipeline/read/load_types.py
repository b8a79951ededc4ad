"""Which meetings the limits on a lecturer's lectures and tutorials count."""

from dataclasses import replace
from pathlib import Path

from pipeline.errors import Faults
from pipeline.read.config import Config
from pipeline.read.config_schema import TypesSection
from pipeline.read.values import name_key
from stages.messages import HowTo, Message, Named, Place, listed, quoted
from stages.problem import Meeting, Problem

KINDS = tuple(TypesSection.model_fields)


def with_load_types(problem: Problem, config: Config) -> Problem:
    def counted(meeting: Meeting) -> Meeting:
        return replace(meeting, counts_as=config.types.get(name_key(meeting.type), ""))

    if not config.types:
        return problem
    return replace(problem, meetings=tuple(map(counted, problem.meetings)))


def doubt_idle_limits(problem: Problem, path: Path, faults: Faults) -> None:
    """A limit that counts no meeting is in doubt, unless the other one counts them all."""
    types = dict.fromkeys(meeting.load_type for meeting in problem.meetings)
    keys = {kind: f"lecturer_max_{kind}_slots" for kind in KINDS}
    limited = [kind for kind in KINDS if getattr(problem.rules, keys[kind]) is not None]
    if not (uncounted := [type for type in types if type not in limited]):
        return
    for kind in (kind for kind in limited if kind not in types):
        how = HowTo(
            Message("with types: {{{kind}: [WORD]}} in the config", kind=kind),
            Message("under {field}", field=Named("setting", f"types.{kind}")),
        )
        doubt = Message(
            "counts no meeting, since none has the type {kind}. If it is meant for {types},"
            " say so {how}",
            kind=quoted(kind),
            types=listed(map(quoted, uncounted), last="or"),
            how=how,
        )
        faults.doubt("types", Place(str(path), key=f"rules.{keys[kind]}"), doubt)
