"""The routes by which a caller submits, follows, collects and deletes its jobs."""

import json
import re
import zlib
from datetime import UTC, datetime
from typing import Any
from urllib.parse import urlsplit
from uuid import UUID

from flask import Blueprint, Response, g, jsonify, request

from lotplan.domain.options import LISTS
from lotplan.jobs.store import UNFINISHED, Job, KeyReusedError, QueueFullError, Store
from lotplan.reading.errors import Fault, RequestError
from lotplan.web.access import require_planning_key
from lotplan.web.admission import wait_for_large_turn
from lotplan.web.bodies import open_body, receive_body
from lotplan.web.problems import refusal
from lotplan.web.replies import accepted, reply
from lotplan.web.service import current_service
from lotplan.writing.formats import SOLVING_ROUTES

PAGE, LONGEST_PAGE = 50, 500
LARGE_PACKED_ANSWER = 2**20  # some ten times as much JSON
_PROGRESS = ("seconds", "status", "cost", "lower_bound", "stop_reason")
_LOOPBACK = ("127.0.0.1", "localhost", "::1")

jobs = Blueprint("jobs", __name__)
jobs.before_request(require_planning_key)


@jobs.after_request
def keep_out_of_caches(response: Response) -> Response:
    response.cache_control.no_store = True
    return response


def prefers_job() -> bool:
    """RFC 7240 lets a server without a job store ignore the preference."""
    stated = re.split(r"\s*[,;]\s*", request.headers.get("Prefer", "").strip().lower())
    return "respond-async" in stated and current_service().jobs is not None


def submit_job(route: str) -> Response:
    service = current_service()
    body = open_body(receive_body(), wait_for_large_turn)
    body.read()  # for its faults and questions
    most, key = service.settings.max_jobs, request.headers.get("Idempotency-Key") or None
    try:
        job = _store().submit(g.key_name, route, body.as_stored(), key, most)
    except KeyReusedError:
        message = "This Idempotency-Key came with another request before. Give each request a key of its own."
        raise refusal(422, "idempotency_key_reused", message) from None
    except QueueFullError:
        raise refusal(
            503, "queue_full", f"You have {most:,} unfinished jobs. Try again after some have ended."
        ) from None
    g.log_fields["job"] = job.id
    response = jsonify(_shown(job))
    response.status_code, response.location = 202, f"{request.script_root}/jobs/{job.id}"
    response.headers["Preference-Applied"] = "respond-async"
    return response


@jobs.post("/jobs")
def submit() -> Response:
    """For generated clients, whose operations have one type of answer each."""
    if (route := request.args.get("route")) not in SOLVING_ROUTES:
        raise refusal(422, "bad_parameter", f"Name the route, as ?route= one of {', '.join(SOLVING_ROUTES)}.")
    return submit_job(route)


@jobs.get("/jobs")
def listing() -> Response:
    service = current_service()
    is_local_only = not service.keys.is_required and not service.settings.allow_anonymous
    if is_local_only and urlsplit(f"//{request.host}").hostname not in _LOOPBACK:
        # A web site can point its own name at 127.0.0.1, and would then read its visitors' plans.
        raise refusal(
            403, "forbidden", "Without keys or --allow-anonymous, jobs are listed only at localhost."
        )
    count, below = _number("limit", PAGE, LONGEST_PAGE), _number("cursor", 2**62, 2**62)
    found = _store().newest(g.key_name, below, count + 1)
    page = found[:count]
    return jsonify(jobs=list(map(_shown, page)), next_cursor=str(page[-1].number) if found[count:] else None)


@jobs.get("/jobs/<uuid:job_id>")
def show(job_id: UUID) -> Response:
    return jsonify(_shown(_find(job_id)))


@jobs.get("/jobs/<uuid:job_id>/answer")
def answer(job_id: UUID) -> Response:
    job = _find(job_id)
    if job.state == "failed":
        raise RequestError(job.report["http_status"], map(Fault.from_json, job.report["errors"]))
    if job.state != "done":
        remedy = "Ask again when it is done." if job.state in UNFINISHED else "It will have no answer."
        raise refusal(409, f"job_{job.state}", f"The job is {job.state}. {remedy}")
    if (packed := _store().content(job, "answer")) is None:
        raise _no_such_job()
    if len(packed) > LARGE_PACKED_ANSWER:
        wait_for_large_turn()
    if (list_name := request.args.get("list", job.report["list"])) not in LISTS:
        raise refusal(422, "bad_parameter", f"`list` must be one of {', '.join(LISTS)}.")
    return reply(json.loads(zlib.decompress(packed)), accepted(job.route, list_name))


@jobs.delete("/jobs/<uuid:job_id>")
def delete(job_id: UUID) -> Response:
    """A job that ends between the caller's last look and this call is deleted too, unless it says `keep`."""
    job = _find(job_id)
    if job.state not in UNFINISHED and request.args.get("keep", "").lower() != "true":
        _store().delete(job)
        return Response(status=204)
    stopped = _store().stop(job)
    if stopped and stopped.state == "cancelled":
        current_service().metrics.count_job("cancelled")
    return jsonify(_shown(stopped or _find(job_id)))


def _store() -> Store:
    """Connected until the request ends, since idle web workers would use up a database's connections."""
    if (store := current_service().jobs) is None:
        raise refusal(404, "no_job_store", "This server has no job store. Its operator can set --job-store.")
    g.held.callback(store.close)
    return store


def _find(job_id: UUID) -> Job:
    g.log_fields["job"] = str(job_id)
    if job := _store().find(g.key_name, str(job_id)):
        return job
    raise _no_such_job()


def _no_such_job() -> RequestError:
    return refusal(404, "not_found", "This key has no such job. It may have expired, or been deleted.")


def _number(name: str, default: int, most: int) -> int:
    text = request.args.get(name, str(default))
    if not (re.fullmatch(r"[0-9]{1,19}", text) and 1 <= int(text) <= most):
        raise refusal(422, "bad_parameter", f"`{name}` must be a whole number from 1 to {most}.")
    return int(text)


def _shown(job: Job) -> dict[str, Any]:
    times = {name: getattr(job, name) for name in ("created_at", "started_at", "finished_at", "expires_at")}
    return {
        "id": job.id,
        "state": job.state,
        "route": job.route,
        **{
            name: at and datetime.fromtimestamp(at, UTC).isoformat(timespec="milliseconds")
            for name, at in times.items()
        },
        "attempts": job.attempts,
        **{name: job.report.get(name) for name in _PROGRESS},
        **({"errors": job.report["errors"]} if job.state == "failed" else {}),
    }
