"""Reading requests without a server."""

import json

import pytest

from lotplan.reading.errors import RequestError
from lotplan.reading.request import Upload, read_request


def read(request, **files):
    """`request` is JSON as bytes or as values; a file is CSV text."""
    body = request if isinstance(request, bytes) else json.dumps(request).encode()
    return read_request(body, {part: Upload(f"{part}.csv", text.encode()) for part, text in files.items()})


def refusal(request, status=422, **files):
    """The faults of a request that must be refused, by path."""
    with pytest.raises(RequestError) as raised:
        read(request, **files)
    assert raised.value.status == status
    return {fault.path: fault for fault in raised.value.faults}


def codes(faults):
    return {path: fault.code for path, fault in faults.items()}


def changed(request, path, value):
    """A copy with the value at a JSON Pointer."""
    copy = holder = json.loads(json.dumps(request))
    *steps, last = path.split("/")[1:]
    for step in steps:
        holder = holder[int(step)] if isinstance(holder, list) else holder.setdefault(step, {})
    holder[int(last) if isinstance(holder, list) else last] = value
    return copy
