"""The browser's code: ES modules in scripts/, and their styles.

A published page must be one file, and installing must not need Node, so the modules are joined
here. They keep to a plain form for that: `import { a, b } from "./name.js"`, and `export` before a
function, class or const.
"""

import re
from functools import cache
from importlib.resources import files

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./([\w-]+)\.js";$', re.M)
_EXPORT = re.compile(r"^export ((?:async function|function|class|const) (\w+))", re.M)
_TYPE_COMMENT = re.compile(r"^ */\*\*(?:(?!\*/).)*\*/\n", re.M | re.S)


def _read(name: str) -> str:
    return files("pipeline.web").joinpath(name).read_text("utf-8")


def _add_module(name: str, modules: dict[str, str]) -> None:
    """Adds it after the modules that it imports."""
    source = _TYPE_COMMENT.sub("", _read(f"scripts/{name}.js"))
    for _, needed in _IMPORT.findall(source):
        if needed not in modules:
            _add_module(needed, modules)
    exported = ", ".join(name for _, name in _EXPORT.findall(source))
    body = _EXPORT.sub(r"\1", _IMPORT.sub(r'const \1 = modules["\2"];', source))
    modules[name] = f'modules["{name}"] = (() => {{\n{body}\nreturn {{ {exported} }};\n}})();\n'


@cache
def script(entry: str) -> str:
    """One script that loads a module with all that it imports, and calls its `start`."""
    modules: dict[str, str] = {}
    _add_module(entry, modules)
    return (
        '"use strict";\n'
        'const data = JSON.parse(document.getElementById("data").textContent);\n'
        "{\nconst modules = {};\n"
        f'{"".join(modules.values())}modules["{entry}"].start(data);\n'
        "}\n"
    )


def styles(*names: str) -> str:
    return "".join(_read(f"styles/{name}.css") for name in names)
