import shutil
import sys
from importlib import import_module
from pathlib import Path

import pytest
from numba import config

import lotplan
from lotplan.runtime import preparation
from lotplan.solve import compiled
from lotplan.solve.search.inner_loop import anneal

MODULE = """
from lotplan.solve.compiled import entry

@entry
def double(number):
    return 2 * number
"""


@pytest.mark.parametrize(
    ("file", "old", "new", "matters"),
    [
        ("solve/search/state/layout.py", "NEVER = 1e20", "NEVER = 1e21", True),
        ("solve/search/moves/components.py", "LAZY = 4", "LAZY = 9", True),
        ("domain/lot_rules.py", "np.ceil(", "np.rint(", True),
        ("domain/lot_rules.py", "import numpy as np", "import numpy as np  # a comment\n\nUNUSED = 1", False),
        ("domain/problem.py", "class Problem", "class Task", False),
    ],
)
def test_the_fingerprint_changes_only_with_what_compiled_code_uses(tmp_path, file, old, new, matters):
    copy, entry = tmp_path / "lotplan", (anneal.py_func.__module__, "anneal")
    shutil.copytree(
        Path(lotplan.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__", "assets")
    )
    text = (copy / file).read_text()
    assert old in text
    (copy / file).write_text(text.replace(old, new))
    assert (compiled.fingerprint(*entry, tmp_path) != compiled.fingerprint(*entry)) == matters


def test_machine_code_is_filed_under_its_fingerprint():
    assert (
        anneal.py_func.__qualname__ == f"anneal_{compiled.fingerprint(anneal.py_func.__module__, 'anneal')}"
    )


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_empty_cache_file_does_not_stop_the_start(tmp_path, monkeypatch, suffix):
    """On a small entry point, since the search's own take over a minute to compile."""
    (tmp_path / "doubling.py").write_text(MODULE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(config, "CACHE_DIR", "")

    def start():
        monkeypatch.setattr(compiled, "_ENTRIES", [])
        sys.modules.pop("doubling", None)
        double = import_module("doubling").double
        monkeypatch.setattr(preparation, "_call_each_entry", lambda: double(1))
        preparation.prepare.__wrapped__()
        return double

    start()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(b"")
    assert start()(21) == 42
    assert start().stats.cache_hits, "the cache is not mended"
    assert not compiled.is_cache_incomplete()
    next(tmp_path.rglob("*.nbi")).unlink()
    assert compiled.is_cache_incomplete()


def test_preparing_leaves_no_entry_point_to_compile():
    preparation.prepare()
    assert all(entry.signatures for entry in compiled._ENTRIES)
    assert not compiled.is_cache_incomplete()
