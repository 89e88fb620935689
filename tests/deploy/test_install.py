"""The wheel, installed outside the checkout as a user would."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lotplan
from lotplan.runtime.preparation import prepare
from tests.support.calls import AT_DEADLINE, hard
from tests.support.server import running_server
from tests.support.tools import ROOT

pytestmark = pytest.mark.external


def reuse_compiled_code(installed):
    """Saves a minute. numba knows a source file by its content."""
    prepare()
    checkout = Path(lotplan.__file__).parent
    for path in checkout.rglob("*.nb?"):
        target = installed / path.relative_to(checkout)
        target.parent.mkdir(exist_ok=True)
        shutil.copy(path, target)


@pytest.fixture
def home(tmp_path):
    yield tmp_path
    shutil.rmtree(tmp_path)  # pytest would keep a gigabyte from each run


def test_the_wheel_brings_all_that_the_service_needs(home, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", home / "env"], check=True)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", home, ROOT], check=True)
    # Only the wheel says what is installed. The lock file chooses the versions.
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    (home / "pins.txt").write_text(os.linesep.join(line.rstrip("\\") for line in lines if "==" in line))
    install = ["install", "--no-compile", "--constraint", home / "pins.txt", *home.glob("lotplan-*.whl")]
    subprocess.run([*pip, "--python", home / "env/bin/python", *install], check=True)
    reuse_compiled_code(*home.glob("env/lib/*/site-packages/lotplan"))

    with running_server(command=[home / "env/bin/lotplan", "serve"], cwd=home) as server:
        assert server.run_printed_line()["solver"]["stop_reason"] == "finished"
        by_cbc = hard() | {"options": {"time_limit_seconds": 3, "engine": "cbc"}}
        assert server.post("/plan/optimal", by_cbc).json()["solver"]["stop_reason"] in AT_DEADLINE
        assert all(server.get(route).ok for route in ("/", "/docs", "/openapi.yaml", "/assets/page/main.js"))
