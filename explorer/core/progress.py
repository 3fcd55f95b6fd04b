"""How long work tells its caller what share of it is done."""

from collections.abc import Callable

Progress = Callable[[float], None]


def no_progress(share: float) -> None:
    """The progress callback of a caller who does not watch."""
