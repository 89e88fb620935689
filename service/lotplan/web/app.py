"""Assembles the Flask application, and gives every request an id, a log line and its metrics."""

import logging
import re
import time
import uuid
from contextlib import ExitStack

from flask import Flask, Response, g, request

from lotplan.runtime.preparation import prepare
from lotplan.web.admission import HUNG_UP
from lotplan.web.compression import pack_on_request
from lotplan.web.job_routes import jobs
from lotplan.web.pages import pages
from lotplan.web.problems import problem_response
from lotplan.web.routes import api, documents, operations
from lotplan.web.service import Service, current_service

REQUEST_ID = re.compile(r"[ -~]{1,200}")
POLLED = ("/healthz", "/readyz", "/metrics", "/jobs/<uuid:job_id>")  # a successful GET of these is not logged

log = logging.getLogger(__name__)


def build_app(service: Service) -> Flask:
    prepare()
    app = Flask(__name__, static_folder=None)
    app.extensions["lotplan"] = service
    app.url_map.merge_slashes = False  # it redirects, and many clients then repeat a POST as a GET
    app.before_request(_begin)
    app.after_request(_add_headers)
    app.after_request(pack_on_request)
    app.teardown_request(_finish)
    app.register_error_handler(Exception, problem_response)
    app.register_blueprint(operations)
    for blueprint in (api, jobs, documents, pages) if service.settings.takes_requests else ():
        app.register_blueprint(blueprint)
    return app


def _begin() -> None:
    g.arrived = g.began = time.monotonic()
    offered = request.headers.get("X-Request-ID", "")
    g.request_id = offered if REQUEST_ID.fullmatch(offered) else uuid.uuid4().hex
    g.log_fields = {}
    g.held = ExitStack()


def _add_headers(response: Response) -> Response:
    g.setdefault("status", response.status_code)
    response.headers["X-Request-ID"] = g.request_id
    response.headers["X-Content-Type-Options"] = "nosniff"
    if response.mimetype in ("application/json", "application/yaml"):
        response.mimetype_params["charset"] = "utf-8"  # or Windows PowerShell reads it as Latin-1
    return response


def _finish(_error: BaseException | None) -> None:
    """Runs after a progress stream's solve too, which `after_request` does not."""
    if "held" not in g:
        return
    g.pop("held").close()
    seconds, status = time.monotonic() - g.arrived, g.get("status", 500)
    route = request.url_rule.rule if request.url_rule else "other"  # a path itself could hold anything
    metrics = current_service().metrics
    metrics.count_request(route, status, seconds)
    if (
        request.url_rule
        and request.method == "POST"
        and "errors" in g.log_fields
        and status not in (HUNG_UP, 500)
    ):
        code = g.log_fields["errors"][0]
        reasons = {401: "unauthorized", 403: "unauthorized", 413: "too_large", 503: code, 507: code}
        metrics.count_refusal(reasons.get(status, "invalid"))
    if route not in POLLED or status != 200 or request.method != "GET":
        fields = {"route": route, "status": status, "seconds": round(seconds, 3), **g.log_fields}
        log.info("request", extra={"fields": {"client": request.remote_addr, **fields}})
