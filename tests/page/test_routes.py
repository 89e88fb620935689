import re

import pytest

from lotplan.examples import example_names


@pytest.mark.parametrize("route", ["/", "/docs"])
def test_pages_allow_only_their_own_assets(client, route):
    page = client.get(route)
    policy = dict(rule.split(maxsplit=1) for rule in page.headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert policy["script-src"] == policy["style-src"] == policy["connect-src"] == "'self'"
    links = re.findall(r'(?:src|href)="([^"]+)"', page.text)
    assert {client.get(f"/{link}").status_code for link in links} == {200}


def test_every_listed_example_is_a_valid_request(client):
    names = client.get("/examples").json["examples"]
    assert names == example_names()
    for name in names:
        assert client.post("/validate", json=client.get(f"/examples/{name}").json).status_code == 200


@pytest.mark.parametrize(
    "route",
    ["/examples/nothing", "/assets/nothing.js", "/assets/view", "/assets/../document.py", "/assets/%00"],
)
def test_what_is_not_there_is_a_problem(client, route):
    response = client.get(route)
    assert (response.status_code, response.mimetype) == (404, "application/problem+json")
