"""The deployment files, checked by their own tools and against each other."""

import re
import subprocess
import tomllib

import kubernetes_validate
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from lotplan import __version__
from lotplan.web.settings import TIMEOUT_MARGIN_SECONDS, Settings
from tests.support.tools import ROOT, require

DEPLOY = ROOT / "deploy"
MANIFESTS = sorted(path for path in (DEPLOY / "kubernetes").iterdir() if path.stem != "kustomization")


def load(path):
    return yaml.safe_load((DEPLOY / path).read_text())


@pytest.mark.parametrize(
    "command",
    [
        "hadolint Dockerfile",
        "check-jsonschema --builtin-schema vendor.compose-spec deploy/compose.yaml",
        "promtool check config deploy/prometheus/prometheus.yml",
        "promtool test rules deploy/prometheus/alerts.test.yml",
    ],
)
def test_passes(command):
    program, *arguments = command.split()
    result = subprocess.run([require(program), *arguments], cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_every_alert_is_seen_to_fire():
    (group,) = load("prometheus/alerts.yml")["groups"]
    cases = [case for test in load("prometheus/alerts.test.yml")["tests"] for case in test["alert_rule_test"]]
    assert {rule["alert"] for rule in group["rules"]} == {c["alertname"] for c in cases if "exp_alerts" in c}


@pytest.mark.parametrize("path", MANIFESTS, ids=lambda path: path.name)
def test_manifests_fit_the_kubernetes_schemas(path):
    kubernetes_validate.validate(load(path), kubernetes_validate.utils.latest_version(), strict=True)
    assert (path.name in load("kubernetes/kustomization.yaml")["resources"]) != ("example" in path.name)


def test_time_outs_follow_from_the_maximum_limit():
    settings = Settings.from_environment()
    proxy = re.search(r"proxy_read_timeout (\d+)s", (DEPLOY / "nginx/lotplan.conf").read_text())
    assert settings.max_time_limit + 1 < settings.worker_timeout < int(proxy[1])

    pod = load("kubernetes/deployment.yaml")["spec"]["template"]["spec"]
    (container,) = pod["containers"]
    drain = next(int(item["value"]) for item in container["env"] if item["name"] == "LOTPLAN_DRAIN_SECONDS")
    assert pod["terminationGracePeriodSeconds"] > drain + TIMEOUT_MARGIN_SECONDS
    assert container["image"] == f"lotplan:{__version__}"


def test_solvers_reach_their_own_memory_cap_before_the_containers():
    replica = load("compose.yaml")["x-replica"]
    (container,) = load("kubernetes/deployment.yaml")["spec"]["template"]["spec"]["containers"]
    limits = container["resources"]["limits"]
    for env, cores, gigabytes in (
        (replica["environment"], replica["cpus"], replica["mem_limit"].removesuffix("g")),
        (
            {e["name"]: e["value"] for e in container["env"]},
            limits["cpu"],
            limits["memory"].removesuffix("Gi"),
        ),
    ):
        assert 2 * int(cores) * int(env["LOTPLAN_SOLVER_MEMORY_MB"]) <= (int(gigabytes) - 1) * 1024


@pytest.mark.parametrize("name", ["requirements.txt", "requirements-dev.txt"])
def test_the_lock_files_satisfy_pyproject_and_name_no_index(name):
    text = (ROOT / name).read_text()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = re.findall(r"^([\w.-]+)==(\S+)", text, re.MULTILINE)
    for line in project["dependencies"] + project["optional-dependencies"]["dev"] * ("dev" in name):
        wanted = Requirement(line)
        versions = [version for package, version in pins if package == canonicalize_name(wanted.name)]
        assert versions and all(version in wanted.specifier for version in versions), f"scripts/lock: {line}"
    assert "://" not in text
