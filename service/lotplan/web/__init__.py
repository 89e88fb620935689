"""The HTTP service."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flask import Flask

__all__ = ["create_app"]


def create_app() -> "Flask":
    """The WSGI application, set up from the LOTPLAN_* environment variables.

    Create it before forking workers, so that they share one set of solver slots.
    """
    # Imported here so that the command line can read the settings without loading Flask and the solvers.
    from lotplan.web.app import build_app
    from lotplan.web.service import Service
    from lotplan.web.settings import Settings

    return build_app(Service(Settings.from_environment()))
