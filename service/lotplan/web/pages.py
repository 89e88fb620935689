"""The planner's page, the contract's page, their assets and the examples. None of them needs a key."""

from flask import Blueprint, Response, abort, jsonify, request, send_from_directory

from lotplan.examples import example_names, example_request
from lotplan.page import ASSETS
from lotplan.reading.tables.words.part_names import ORDERS, part_named
from lotplan.writing.report import write_report

pages = Blueprint("pages", __name__)

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


@pages.get("/")
def planner() -> Response:
    return send_from_directory(ASSETS, "page/index.html")


@pages.get("/docs")
def contract() -> Response:
    return send_from_directory(ASSETS, "contract/index.html")


@pages.get("/report")
def report() -> Response:
    """A report without a plan, into which the page puts the answers that it shows."""
    return Response(write_report({}), mimetype="text/html")


@pages.get("/assets/<path:name>")
def asset(name: str) -> Response:
    # Browsers refuse a module of another type, and the system's table of types may say text/plain.
    return send_from_directory(ASSETS, name, mimetype="text/javascript" if name.endswith(".js") else None)


@pages.get("/examples")
def examples() -> Response:
    return jsonify(examples=example_names())


@pages.get("/examples/<name>")
def example(name: str) -> Response:
    if name not in example_names():
        abort(404, f"There is no such example. The examples are {', '.join(example_names())}.")
    return Response(example_request(name), mimetype="application/json")


@pages.get("/parts")
def parts() -> Response:
    """Whose orders a table holds is not told by its name."""
    found = map(part_named, request.args.getlist("name"))
    return jsonify(parts=[None if part == ORDERS else part for part in found])


@pages.after_request
def restrict(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = _POLICY
    response.headers["Referrer-Policy"] = "no-referrer"
    return response
