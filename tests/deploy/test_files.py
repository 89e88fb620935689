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


POD = load("kubernetes/deployment.yaml")["spec"]["template"]["spec"]
(CONTAINER,) = POD["containers"]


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
    cases = [
        case
        for test in load("prometheus/alerts.test.yml")["tests"]
        for case in test.get("alert_rule_test", ())
    ]
    assert {rule["alert"] for rule in group["rules"] if "alert" in rule} == {
        c["alertname"] for c in cases if "exp_alerts" in c
    }


@pytest.mark.parametrize("path", MANIFESTS, ids=lambda path: path.name)
def test_manifests_fit_the_kubernetes_schemas(path):
    kubernetes_validate.validate(load(path), kubernetes_validate.utils.latest_version(), strict=True)
    assert (path.name in load("kubernetes/kustomization.yaml")["resources"]) != ("example" in path.name)


def replicas():
    """The settings, cores, gigabytes and seconds to stop in, of Compose's and of Kubernetes's."""
    replica = load("compose.yaml")["x-replica"]
    gigabytes, seconds = (
        replica["mem_limit"].removesuffix("g"),
        replica["stop_grace_period"].removesuffix("s"),
    )
    yield replica["environment"], replica["cpus"], int(gigabytes), int(seconds)
    limits = CONTAINER["resources"]["limits"]
    env = {each["name"]: each["value"] for each in CONTAINER["env"]}
    yield (
        env,
        int(limits["cpu"]),
        int(limits["memory"].removesuffix("Gi")),
        POD["terminationGracePeriodSeconds"],
    )


def test_the_deployment_names_this_release():
    assert CONTAINER["image"] == f"lotplan:{__version__}"


def test_time_outs_follow_from_the_maximum_limit():
    settings = Settings.from_environment()
    proxy = re.search(r"proxy_read_timeout (\d+)s", (DEPLOY / "nginx/lotplan.conf").read_text())
    assert settings.max_time_limit + 1 < settings.worker_timeout < int(proxy[1])
    for env, _, _, seconds in replicas():
        assert settings.max_time_limit <= int(env["LOTPLAN_GRACE_SECONDS"]) < seconds - TIMEOUT_MARGIN_SECONDS


def test_the_containers_hold_the_manuals_worst_case():
    for env, cores, gigabytes, _ in replicas():
        assert cores * (2048 + 2 * int(env["LOTPLAN_SOLVER_MEMORY_MB"])) <= gigabytes * 1024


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
