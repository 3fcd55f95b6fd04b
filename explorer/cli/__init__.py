"""The `cutwise` command. Results go to standard output, notes and progress to standard error."""

import io
import sys
import warnings
from collections.abc import Sequence

import click

from explorer.cli.apply import apply, export
from explorer.cli.fit import fit
from explorer.cli.launch import launch
from explorer.cli.shared import note
from explorer.core.checks import InputError


@click.group(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--port", type=click.IntRange(1, 65535), help="Default: the first free one from 8501.")
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets other machines in.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.version_option(package_name="cutwise")
@click.pass_context
def cutwise(context: click.Context, port: int | None, host: str, no_browser: bool) -> None:
    """Turn a clustering into a few threshold rules, and see what they cost. With no command, open the app.

    \b
    Examples:
      cutwise
      cutwise fit customers.csv -k 4 --save tree.json
      cutwise apply tree.json new.csv -o labelled.csv
      cutwise export tree.json --format sql --dialect postgres
    """
    if context.invoked_subcommand is None:
        launch(host, port, open_browser=not no_browser)


for _command in (fit, apply, export):
    cutwise.add_command(_command)


def main(arguments: Sequence[str] | None = None) -> int:
    """Bad input gets one sentence and exit status 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *where, **more: note(str(message))
            return cutwise.main(arguments, "cutwise", standalone_mode=False) or 0
    except click.ClickException as error:
        note(" ".join(error.format_message().split()))
    except InputError as error:
        note(str(error))
    except MemoryError:
        note("There is not enough memory for this table, so fit on part of it with --sample ROWS.")
    except click.Abort:
        return 130
    return 2
