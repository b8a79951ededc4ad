"""`pipeline` and `stages` are common names, so a user's own file may stand in the way of Urnik's
packages.
"""

import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path

_HERE = Path(__file__).resolve().parent
_IN_A_CHECKOUT = _HERE.parent.name == "pipeline" and (_HERE.parent / "importing.py").is_file()
_ROOT = _HERE.parent.parent if _IN_A_CHECKOUT else _HERE.parent

for _name in ("stages", "pipeline"):
    _found = (
        getattr(sys.modules[_name], "__spec__", None) if _name in sys.modules else find_spec(_name)
    )
    _theirs = Path(_found.origin).resolve() if _found and _found.origin else None
    if (
        _theirs
        and _theirs.name == "__init__.py"
        and (_theirs.parents[1] / "pipeline" / "importing.py").is_file()
    ):
        continue  # ours, though perhaps a checkout's and not the installed one
    _script = getattr(sys.modules.get("__main__"), "__file__", None)
    _is_the_script = _script and _theirs == Path(_script).resolve()
    # Taking the name from a module that its owner may import would hand them ours without a word.
    if _name in sys.modules or (_theirs and not _is_the_script):
        raise ImportError(
            f"{_theirs or _name} is in the way of Urnik's own package {_name!r};"
            " give it another name"
        )
    _ours = PathFinder.find_spec(_name, [str(_ROOT)])
    assert _ours and _ours.loader
    sys.modules[_name] = module_from_spec(_ours)
    _ours.loader.exec_module(sys.modules[_name])
