"""Finds numba a cache folder that it accepts, wherever the package is installed."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path


def use_writable_cache() -> None:
    """Call before importing compiled code: numba will not even read a cache that it cannot write to.

    A read-only NUMBA_CACHE_DIR, as in the container image, is copied to a temporary folder. With none set,
    numba uses the package's folder or else the user's cache, and fails if both are closed to it.
    """
    from numba import config
    from numba.misc.appdirs import AppDirs

    usual = [Path(__file__).parent / "__pycache__", AppDirs(appname="numba", appauthor=False).user_cache_dir]
    if any(_is_writable(Path(folder)) for folder in ([config.CACHE_DIR] if config.CACHE_DIR else usual)):
        return
    scratch = Path(tempfile.mkdtemp(prefix="lotplan-numba-"))
    atexit.register(_remove, scratch, os.getpid())
    if config.CACHE_DIR:
        # File by file, since copytree would carry the read-only modes over.
        for source in Path(config.CACHE_DIR).glob("*/*.nb?"):
            (scratch / source.parent.name).mkdir(exist_ok=True)
            shutil.copyfile(source, scratch / source.parent.name / source.name)
    os.environ["NUMBA_CACHE_DIR"] = str(scratch)
    config.reload_config()


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:  # forked server workers run exit handlers too
        shutil.rmtree(folder, ignore_errors=True)
