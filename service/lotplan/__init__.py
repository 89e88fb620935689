"""Production planning at least cost. The interfaces are the HTTP routes and the `lotplan` command."""

__version__ = "1.1.0"
