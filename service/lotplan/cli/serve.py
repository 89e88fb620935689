"""`lotplan serve`: starts the service."""

import ipaddress
import os
from typing import Any

import click

from lotplan.web.keys import KeyRing
from lotplan.web.settings import OPTIONS, Seconds, Settings, setting


@click.command(
    params=[
        setting("--host", default="127.0.0.1", help="The address to listen on."),
        setting("--port", type=click.IntRange(0, 65535), default=8000, help="0 takes any free port."),
        *OPTIONS,
        setting("--allow-anonymous", is_flag=True, help="Listen beyond loopback without any API key."),
        setting(
            "--drain-seconds",
            type=Seconds(0, 3600),
            default=2,
            help="The least time that the port stays open after SIGTERM, with /readyz false.",
        ),
        setting(
            "--grace-seconds",
            type=Seconds(0, 86_400),
            default=30,
            help="How long running solves have to answer after SIGTERM. Longer ones are cut short.",
        ),
    ]
)
def serve(
    host: str, port: int, allow_anonymous: bool, drain_seconds: float, grace_seconds: float, **chosen: Any
) -> None:
    """Start the planning service under gunicorn."""
    if not hasattr(os, "fork"):
        raise click.ClickException("The service needs Linux. On Windows, use WSL or the image.")
    from lotplan.web.server.master import Stopping, bind, run_server

    settings = Settings(**chosen)
    try:
        needs_key = KeyRing(settings.api_keys, settings.api_keys_file).is_required
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    try:
        listener = bind(host, port)
    except (OSError, UnicodeError) as error:
        raise click.ClickException(
            f"Cannot listen on {host!r}, port {port}: {error}. Choose another --host or --port."
        ) from None
    address, port = listener.getsockname()[:2]
    if not (ipaddress.ip_address(address).is_loopback or needs_key or allow_anonymous):
        listener.close()
        raise click.UsageError(
            f"On {host} other machines can reach the service, and no API key is set. "
            "Set LOTPLAN_API_KEYS=name:key or --api-keys-file, or pass --allow-anonymous."
        )
    click.echo("Loading the solvers. The first start compiles them, which takes a few minutes.")
    stopping = Stopping(drain_seconds, grace_seconds)
    run_server(listener, settings, stopping, lambda: click.echo(_welcome(address, port, needs_key)))


def _welcome(address: str, port: int, needs_key: bool) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    key = ' -H "Authorization: Bearer $LOTPLAN_API_KEY"' if needs_key else ""
    return (
        f"lotplan is serving at {url}\n"
        "Open that in a browser, or plan the base example:\n\n"
        f"curl -sS '{url}/examples/battery-base' | "
        f"curl -sS{key} -H 'Content-Type: application/json' --data-binary @- '{url}/plan/heuristic'\n"
    )
