"""The API's routes."""

from flask import Blueprint, Response, g, jsonify, request
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from lotplan import __version__
from lotplan.contract import openapi, openapi_yaml
from lotplan.contract.older import as_version_2_0, as_version_3_0
from lotplan.web.admission import admit_check
from lotplan.web.bodies import receive_body
from lotplan.web.planning import plan
from lotplan.web.problems import refusal
from lotplan.web.replies import CSV, JSON, NDJSON, PLANT, XLSX, accepted, reply
from lotplan.web.service import current_service
from lotplan.writing.answer import cost_answer, write_json
from lotplan.writing.validation import validation_answer

api = Blueprint("api", __name__)
operations = Blueprint("operations", __name__)  # open to probes and scrapers, which carry no key


@api.before_request
def require_key() -> None:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    key = request.headers.get("X-API-Key") or (token.strip() if scheme.lower() == "bearer" else "")
    g.key_name = g.log_fields["key"] = current_service().keys.name_of(key)
    if g.key_name is None:
        cause = "This API key is not known." if key else "This server needs an API key."
        raise refusal(401, "unauthorized", f"{cause} Send `Authorization: Bearer KEY` or `X-API-Key: KEY`.")


@api.post("/plan/heuristic")
def plan_heuristic() -> Response:
    return plan(receive_body(), accepted(JSON, CSV, XLSX, NDJSON))


@api.post("/plan/optimal")
def plan_optimal() -> Response:
    return plan(receive_body(), accepted(JSON, CSV, XLSX, NDJSON), "optimal")


@api.post("/cost")
def cost() -> Response:
    return reply(cost_answer(admit_check(receive_body())), accepted(JSON, CSV, XLSX))


@api.post("/validate")
def validate() -> Response:
    return reply(validation_answer(admit_check(receive_body())), accepted(JSON, PLANT))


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
    return Response(current_service().metrics.exposition(), content_type=CONTENT_TYPE_PLAIN_0_0_4)


@operations.get("/openapi.yaml")
def contract() -> Response:
    return Response(openapi_yaml(), mimetype="application/yaml")


@operations.get("/openapi-3.0.json")
def contract_3_0() -> Response:
    return Response(write_json(as_version_3_0(openapi())), mimetype=JSON.media_type)


@operations.get("/openapi-2.0.json")
def contract_2_0() -> Response:
    document = as_version_2_0(openapi(), request.scheme, request.host)
    return Response(write_json(document), mimetype=JSON.media_type)
