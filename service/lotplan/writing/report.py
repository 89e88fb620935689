"""One self-contained HTML file: answers as data, with the page's own code to draw them."""

import base64
import hashlib
import html
import json
from collections.abc import Mapping
from typing import Any

from lotplan import __version__
from lotplan.page import ASSETS
from lotplan.writing.script_linker import link_modules

Answers = Mapping[str, Mapping[str, Any]]

_DOCUMENT = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="lotplan {version}">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
<header class="masthead"><strong>lotplan</strong><h1>{title}</h1></header>
<main id="report"><noscript>This report needs JavaScript to draw its tables and charts.</noscript></main>
<script type="application/json" id="data">{data}</script>
<script>{charts}</script>
<script type="module">{script}</script>
</body>
</html>
"""


def write_report(answers: Answers) -> bytes:
    """Each answer in full, under its title."""
    return _write(f"Plan for {', '.join(answers)}", {"plans": list(answers.items())})


def write_comparison(requests: Mapping[str, Answers]) -> bytes:
    """Each request's answers side by side. They are keyed by method, or "own" for the planner's orders."""
    subject = next(iter(requests)) if len(requests) == 1 else f"{len(requests)} requests"
    comparisons = [(name, list(answers.items())) for name, answers in requests.items()]
    return _write(f"Methods compared on {subject}", {"comparisons": comparisons})


def _write(title: str, data: Mapping[str, Any]) -> bytes:
    style = "".join(
        (ASSETS / "view" / name).read_text(encoding="utf-8") for name in ("view.css", "tables.css")
    )
    charts = (ASSETS / "vendor/chart.js/chart.umd.min.js").read_text(encoding="utf-8")
    script = link_modules(ASSETS / "view/report.js")
    return _DOCUMENT.format(
        policy=f"default-src 'none'; script-src {_digest(charts)} {_digest(script)}; "
        f"style-src {_digest(style)}; base-uri 'none'; form-action 'none'",
        version=__version__,
        title=html.escape(title),
        style=style,
        # Without "<", no id can end the element or open a comment.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        charts=charts,
        script=script,
    ).encode(errors="replace")  # a title may be a file name that is not Unicode


def _digest(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
