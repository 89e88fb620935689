import gzip
import io
import json

import pytest
from werkzeug.test import EnvironBuilder

from tests.support.calls import SMALL_COST, SMALL_PLAN, error_codes

BODY = json.dumps(SMALL_PLAN).encode()
PACKED = gzip.compress(BODY)
LONG = SMALL_PLAN | {"metadata": {"note": "long " * 2000}}


@pytest.mark.parametrize(("coding", "body"), [("gzip", PACKED), ("X-GZIP", PACKED), ("identity", BODY)])
def test_a_body_may_be_packed(client, coding, body):
    assert (
        client.post("/cost", data=body, headers={"Content-Encoding": coding}).json["cost"]["total"]
        == SMALL_COST
    )


def test_a_form_may_be_packed(client):
    form = EnvironBuilder(method="POST", data={"request": (io.BytesIO(BODY), "plant.json")}).get_request()
    headers = {"Content-Type": form.content_type, "Content-Encoding": "gzip"}
    reply = client.post("/cost", data=gzip.compress(form.get_data()), headers=headers)
    assert reply.json["cost"]["total"] == SMALL_COST


@pytest.mark.parametrize(
    "body",
    [PACKED[:-9], PACKED[:-8] + bytes(8), PACKED[:10] + b"\xff" + PACKED[11:]],
    ids=["cut", "sum", "data"],
)
def test_a_damaged_body_is_refused(client, body):
    reply = client.post("/cost", data=body, headers={"Content-Encoding": "gzip"})
    assert (reply.status_code, error_codes(reply)) == (400, ["unreadable_body"])


def test_only_the_refusal_of_a_coding_names_the_one_that_is_read(client):
    for headers, offered in [
        ({"Content-Encoding": "br"}, "gzip"),
        ({"Content-Encoding": "gzip, gzip"}, "gzip"),
        ({"Content-Type": "text/plain"}, None),
    ]:
        reply = client.post("/cost", data=BODY, headers=headers)
        assert (reply.status_code, reply.headers.get("Accept-Encoding")) == (415, offered)


@pytest.mark.parametrize(
    ("body", "accepted", "coding"),
    [(LONG, "br, gzip", "gzip"), (LONG, "gzip;q=0", None), (LONG, "", None), (SMALL_PLAN, "gzip", None)],
)
def test_a_long_answer_is_packed_on_request(client, body, accepted, coding):
    reply = client.post("/cost", json=body, headers={"Accept-Encoding": accepted})
    assert (reply.content_encoding, reply.content_length) == (coding, len(reply.data))
    assert (gzip.decompress(reply.data) if coding else reply.data) == client.post("/cost", json=body).data
    assert set(reply.vary) == {"Accept", "Accept-Encoding"}
