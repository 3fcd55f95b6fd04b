"""Starting the app."""

import socket
from pathlib import Path

from explorer.core.checks import InputError

_SCRIPT = Path(__file__).parents[1] / "ui" / "script" / "app.py"


def launch(host: str, port: int | None, open_browser: bool) -> None:
    from streamlit.web import cli

    try:
        socket.create_server((host, port or 0), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        cause = str(error.strerror).split(" (")[0].lower()
        raise InputError(f"Cannot listen on {host}{f' port {port}' if port else ''}: {cause}.") from None
    arguments = ["run", str(_SCRIPT), f"--server.address={host}", f"--server.headless={not open_browser}"]
    if port:
        arguments.append(f"--server.port={port}")
    if host in ("0.0.0.0", "::"):  # else Streamlit asks a web service for this machine's public address
        arguments.append("--browser.serverAddress=localhost")
    cli.main(arguments, standalone_mode=False)
