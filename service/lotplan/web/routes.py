"""The API's routes."""

from flask import Blueprint, Response, jsonify, request
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from lotplan import __version__
from lotplan.contract import openapi, openapi_yaml
from lotplan.contract.versions import as_version_2_0, as_version_3_0
from lotplan.web.access import identify_caller, require_planning_key
from lotplan.web.admission import admit_check
from lotplan.web.bodies import receive_body
from lotplan.web.job_routes import prefers_job, submit_job
from lotplan.web.keys import SCRAPER
from lotplan.web.planning import plan_now
from lotplan.web.replies import accepted, reply
from lotplan.web.service import current_service
from lotplan.writing.answer import cost_answer, write_json
from lotplan.writing.formats import COST, HEURISTIC, JSON, OPTIMAL, VALIDATE, WHAT_IF
from lotplan.writing.validation import validation_answer

api = Blueprint("api", __name__)
api.before_request(require_planning_key)
operations = Blueprint("operations", __name__)  # all that `lotplan worker` serves
documents = Blueprint("documents", __name__)


@api.post(HEURISTIC)
@api.post(OPTIMAL)
@api.post(WHAT_IF)
def plan() -> Response:
    return submit_job(request.path) if prefers_job() else plan_now(request.path, receive_body())


@api.post(COST)
def cost() -> Response:
    parsed = admit_check(receive_body())
    return reply(cost_answer(parsed), accepted(COST, parsed.options.list))


@api.post(VALIDATE)
def validate() -> Response:
    parsed = admit_check(receive_body())
    form = accepted(VALIDATE, parsed.options.list)
    return reply(validation_answer(parsed, with_terms=form is not JSON), form)


@operations.get("/healthz")
def healthz() -> Response:
    return jsonify(status="ok", version=__version__)


@operations.get("/readyz")
def readyz() -> Response:
    """A busy server is still ready: taking it out of rotation would only overload the others."""
    current_service().refuse_if_stopping()
    return jsonify(status="ready")


@operations.get("/metrics")
def metrics() -> Response:
    name = identify_caller()
    text = current_service().metrics.exposition(None if name == SCRAPER else name)
    return Response(text, content_type=CONTENT_TYPE_PLAIN_0_0_4)


@documents.get("/openapi.yaml")
def contract() -> Response:
    return Response(openapi_yaml(), mimetype="application/yaml")


@documents.get("/openapi-3.0.json")
def contract_3_0() -> Response:
    return Response(write_json(as_version_3_0(openapi())), mimetype=JSON.media_type)


@documents.get("/openapi-2.0.json")
def contract_2_0() -> Response:
    document = as_version_2_0(openapi(), request.scheme, request.host)
    return Response(write_json(document), mimetype=JSON.media_type)
