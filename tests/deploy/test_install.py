"""Installs outside the checkout: the Dockerfile's own steps, which build a wheel, and from a git URL."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.server import environment, running_server
from tests.support.tools import ROOT, require

pytestmark = pytest.mark.install


def instructions(prefix):
    """The Dockerfile's (instruction, argument) pairs, with /opt moved to another folder."""
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", " ").replace("/opt/", f"{prefix}/")
    return [line.split(" ", 1) for line in text.splitlines() if line and not line.startswith("#")]


def build_image(prefix):
    """Carry out the instructions. Returns the environment and the last argument of each instruction."""
    env, last = environment(PATH=f"{Path(sys.executable).parent}:{os.defpath}"), {}
    for instruction, argument in instructions(prefix):
        last[instruction] = argument
        words = shlex.split(argument)
        if instruction == "ENV":
            env |= dict(word.replace("$PATH", env["PATH"]).split("=", 1) for word in words)
        elif instruction == "WORKDIR":
            Path(argument).mkdir()
        elif instruction == "COPY" and not argument.startswith("--from"):
            for source in words[:-1]:
                if (ROOT / source).is_dir():
                    target = Path(last["WORKDIR"], words[-1])
                    shutil.copytree(ROOT / source, target, ignore=shutil.ignore_patterns("__pycache__"))
                else:
                    shutil.copy(ROOT / source, Path(last["WORKDIR"], words[-1]))
        elif instruction == "RUN":
            subprocess.run(argument, shell=True, check=True, cwd=last["WORKDIR"], env=env)
    shutil.rmtree(last["WORKDIR"])  # the last stage does not have it
    return env, last


@pytest.fixture
def read_only(tmp_path):
    """Closes tmp_path for writing. Returns the prefix for a command that must respect that, even as root."""

    def close():
        subprocess.run(["chmod", "-R", "a-w", tmp_path], check=True)
        return [require("setpriv"), "--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else []

    yield close
    subprocess.run(["chmod", "-R", "u+w", tmp_path], check=True)
    shutil.rmtree(tmp_path)


def compiled(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*.nb?")}


def test_the_image_starts_read_only_without_compiling(tmp_path, read_only):
    env, last = build_image(tmp_path)
    assert not list(tmp_path.rglob("cbc_dist_debug*"))
    built = compiled(Path(env["NUMBA_CACHE_DIR"]))
    assert built and all(b"generic" in index for name, index in built.items() if name.endswith(".nbi"))

    command = [*read_only(), *json.loads(last["ENTRYPOINT"]), *json.loads(last["CMD"])]
    env.pop("TMPDIR", None)
    env |= {"LOTPLAN_HOST": "127.0.0.1", "LOTPLAN_PORT": "0", "HOME": str(tmp_path)}
    check = json.loads(last["HEALTHCHECK"].partition("CMD")[2])
    with running_server(command=command, env=env, cwd=tmp_path) as server:
        env["LOTPLAN_PORT"] = str(server.port)
        assert subprocess.run(check, env=env).returncode == 0
        assert server.run_printed_line()["solver"]["stop_reason"] == "finished"
        base = server.get("/examples/battery-base").json() | {
            "options": {"time_limit_seconds": 3, "engine": "cbc"}
        }
        assert server.post("/plan/optimal", base).json()["solver"]["stop_reason"] in ("time_limit", "proven")
        assert all(server.get(route).ok for route in ("/", "/docs", "/openapi.yaml"))
        assert compiled(server.folder / "tmp") == built

        server.process.terminate()
        assert server.process.wait(60) == 0
        assert server.temporary_files() == []
    assert subprocess.run(check, env=env, capture_output=True).returncode == 1


def test_installed_from_git_where_the_user_cannot_write(tmp_path, read_only):
    require("git")
    subprocess.run([sys.executable, "-m", "venv", tmp_path], check=True)
    subprocess.run([tmp_path / "bin/pip", "install", "--quiet", f"git+{ROOT.as_uri()}"], check=True)
    command = [*read_only(), tmp_path / "bin/lotplan", "serve"]
    env = {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    with running_server(command=command, env=env, cwd=tmp_path) as server:
        assert server.run_printed_line()["solver"]["stop_reason"] == "finished"
