"""How much is read into memory. `cutwise apply` and `cutwise fit --sample` stream, so size does not limit them."""

from explorer.core.checks import InputError

MAX_UNPACKED_BYTES = 2_000_000_000
MAX_CELLS = 100_000_000
MAX_COLUMNS = 10_000
MAX_CATEGORIES = 100

_ADVICE = "so fit on part of it with `cutwise fit --sample ROWS`"


def check_bytes(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"The file unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e9:g} GB, {_ADVICE}.")


def check_shape(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(f"The table has {columns:,} columns, more than the limit of {MAX_COLUMNS:,}.")
    if rows * columns > MAX_CELLS:
        raise InputError(f"The table has more than the limit of {MAX_CELLS:,} rows × columns, {_ADVICE}.")
