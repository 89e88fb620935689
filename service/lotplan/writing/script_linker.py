"""Joins ES modules into one script, since a file opened from disk can import nothing.

It knows the two forms that the view uses: `import { a, b } from "./sibling.js";`, and `export` before a
function, a class or a constant.
"""

import re
from pathlib import Path

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./([\w.-]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:function|class|const) (\w+))", re.MULTILINE)


def link_modules(entry: Path) -> str:
    linked: dict[str, str] = {}

    def link(name: str) -> None:
        if name in linked:
            return
        source = entry.with_name(name).read_text(encoding="utf-8")
        for _, dependency in _IMPORT.findall(source):
            link(dependency)
        exports = ", ".join(export for _, export in _EXPORT.findall(source))
        body = _EXPORT.sub(r"\1", _IMPORT.sub(r'const \1 = modules["\2"];', source))
        linked[name] = f'modules["{name}"] = (() => {{\n{body}return {{ {exports} }};\n}})();\n'

    link(entry.name)
    return "const modules = {};\n" + "".join(linked.values())
