"""Sends an answer in the format that the caller accepts."""

import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict
from typing import Any
from wsgiref.types import StartResponse, WSGIEnvironment

import numpy as np
from flask import Response, g, request

from lotplan.runtime.control import Progress
from lotplan.web.problems import as_refusal, describe
from lotplan.writing.answer import Answer, write_json
from lotplan.writing.formats import JSON, Format, formats_of

OnProgress = Callable[[Progress], None]

NDJSON = Format("application/x-ndjson", write_json)


def accepted(route: str, list_name: str, *further: Format) -> Format:
    """JSON also serves callers who accept none of a route's formats, as some HTTP libraries do by default."""
    accept = request.accept_mimetypes
    by_type = {form.media_type: form for form in (*formats_of(route, list_name).values(), *further)}
    # `text/csv; charset=utf-8` asks for CSV too.
    bare = type(accept)([(media_type.partition(";")[0], quality) for media_type, quality in accept])
    return by_type[bare.best_match(by_type, default=JSON.media_type)]


def reply(answer: Answer, form: Format) -> Response:
    response = Response(form.write(answer), mimetype=form.media_type)
    response.vary.add("Accept")
    if "status" in answer:
        response.headers["X-Plan-Status"] = answer["status"]
    if "on_time" in answer:
        response.headers["X-Plan-On-Time"] = _decimal(answer["on_time"])
    if solver := answer.get("solver"):
        response.headers["X-Plan-Stop-Reason"] = solver["stop_reason"]
        if solver.get("gap") is not None:
            response.headers["X-Plan-Gap"] = _decimal(solver["gap"])
    if form.filename:
        response.headers.set("Content-Disposition", "attachment", filename=form.filename)
    return response


def _decimal(number: float) -> str:
    """Without an exponent, which a shell script cannot read."""
    return np.format_float_positional(number, trim="-")


class ProgressStream(Response):
    """Lines of progress while `plan` runs, then the answer.

    It uses WSGI's write(): a generator would need a second thread, and a solve should fork from only one.
    """

    def __init__(self, plan: Callable[[OnProgress], Answer]) -> None:
        super().__init__(iter(()), mimetype=NDJSON.media_type, headers={"X-Accel-Buffering": "no"})
        self._plan = plan

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        write = start_response(self.status, self.get_wsgi_headers(environ).to_wsgi_list())

        def send(data: bytes) -> None:
            with suppress(OSError):  # the solve notices by itself that the caller has gone
                write(data)

        send(b"")  # the headers: the request has a slot
        try:
            answer = self._plan(lambda progress: send(_line("progress", asdict(progress))))
            return [_line("answer", answer)]
        except Exception as error:
            refused = as_refusal(error)
            g.status = refused.status
            return [_line("problem", describe(refused, g.request_id))]


def _line(kind: str, content: dict[str, Any]) -> bytes:
    """In ASCII, since no client knows a charset for this type."""
    return json.dumps({kind: content}, allow_nan=False).encode() + b"\n"
