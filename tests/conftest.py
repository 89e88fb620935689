import os

import pytest

from lotplan.web import create_app
from tests.support.server import running_server


def pytest_configure():
    for name in [name for name in os.environ if name.startswith("LOTPLAN_")]:
        del os.environ[name]
    os.environ["no_proxy"] = "127.0.0.1,localhost"


@pytest.fixture(scope="session")
def server():
    """The service under gunicorn, with no key."""
    with running_server("--slots", "2") as running:
        yield running


@pytest.fixture(scope="session")
def app():
    return create_app()


@pytest.fixture
def client(app):
    return app.test_client()
