import json
import os
import stat

import pytest
from click.testing import CliRunner

from lotplan.cli import main
from lotplan.cli.outputs import save
from lotplan.cli.runners import answer_here
from tests.support.bakery import bakery, saved


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o444])
def test_a_replaced_file_keeps_its_mode_and_gets_a_new_time(tmp_path, mode):
    path = tmp_path / "plan.csv"
    path.write_text("old")
    path.chmod(mode)
    os.utime(path, (0, 0))
    save(path, b"new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)
    assert path.stat().st_mtime > 0
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_a_replaced_file_keeps_its_owner_and_group(tmp_path):
    path = tmp_path / "plan.csv"
    path.touch()
    os.chown(path, 1234, 5678)
    save(path, b"new")
    assert (path.stat().st_uid, path.stat().st_gid) == (1234, 5678)


@pytest.mark.parametrize(
    ("stop_reason", "exit_code"),
    [("proven", 0), ("finished", 0), ("time_limit", 0), ("no_time", 4), ("solver_failure", 4)],
)
def test_an_unfinished_plan_is_not_saved(tmp_path, monkeypatch, stop_reason, exit_code):
    def stopped(*arguments):
        answer = answer_here(*arguments)
        return answer | {"solver": answer["solver"] | {"stop_reason": stop_reason}}

    monkeypatch.setattr("lotplan.cli.runners.answer_here", stopped)
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, bakery())
    result = CliRunner().invoke(main, "plan bakery.json --method lot_for_lot --json -o plan.csv")
    assert (result.exit_code, (tmp_path / "plan.csv").exists()) == (exit_code, exit_code == 0)
    assert json.loads(result.stdout)["solver"]["stop_reason"] == stop_reason
