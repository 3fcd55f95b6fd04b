"""The one way in for files. What a file is comes from its bytes, never from its name."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import IO

import numpy as np
import pyarrow as pa

from explorer.core.checks import InputError, check_choice
from explorer.core.reference import Progress, no_progress
from explorer.tables import limits
from explorer.tables.cells import decoded
from explorer.tables.decode import detect_encoding, text_blocks, unpacked
from explorer.tables.delimited import delimited_batches
from explorer.tables.records import read_records
from explorer.tables.table import ReadOptions, Table, joined
from explorer.tables.workbook import read_workbook, sheet_names

Source = bytes | str | PathLike[str]

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_BATCH_CELLS = 1 << 19
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*([{\[\]]|-?[0-9][^\]]*,))')


@contextmanager
def _opened(source: Source) -> Iterator[IO[bytes]]:
    try:
        with io.BytesIO(source) if isinstance(source, bytes) else Path(source).open("rb") as raw:
            yield raw if raw.seekable() else io.BytesIO(raw.read())
    except InputError:
        raise
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise InputError(f"Cannot open “{error.filename}”: {str(error.strerror).lower()}.") from None
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, pa.ArrowException, ValueError, RuntimeError):
        raise InputError("The file is damaged or cut short, so it cannot be read.") from None


def sheets_of(source: Source) -> list[str]:
    """The sheets of a workbook; none for any other file."""
    with _opened(source) as raw:
        return sheet_names(raw) if raw.read(4) in _WORKBOOKS else []


def read_batches(
    source: Source, options: ReadOptions, progress: Progress = no_progress, limited: bool = False
) -> Iterator[Table]:
    """The rows in batches of bounded size. Workbooks and JSON come as one. `limited` enforces the size limits."""
    if options.decimal is not None:
        check_choice(options.decimal, "The decimal mark", ".,")
    done, marks = 0, dict[str, str]()
    with _opened(source) as raw:
        size = raw.seek(0, io.SEEK_END)
        raw.seek(0)
        if limited:
            limits.check_bytes(size)
        for batch, share in _batches(raw, size, options, limited):
            limits.check_shape(done + len(batch) if limited else 0, len(batch.names))
            if len(batch):
                yield replace(batch, rows=done + 1 + np.arange(len(batch)), decimal=options.decimal, marks=marks)
            done += len(batch)
            progress(min(share, 1))
    if not done:
        raise InputError("The file has no rows of data.")


def _batches(raw: IO[bytes], size: int, options: ReadOptions, limited: bool) -> Iterator[tuple[Table, float]]:
    """Each batch with the share of the file read so far."""
    stream = unpacked(raw)
    magic = stream.read(4)
    stream.seek(0)
    if magic in _WORKBOOKS:
        yield read_workbook(stream, options), 1
    elif magic == b"PAR1":
        yield from _parquet_batches(stream, limited)
    else:
        encoding, guessed = (options.encoding, False) if options.encoding else detect_encoding(stream, limited)
        guess = f"The file is not UTF-8 and was read as {encoding}; if names look wrong, set the encoding (--encoding)."
        notes = (guess,) if guessed else ()
        blocks = text_blocks(stream, encoding)
        first = next(blocks, "")
        blocks, is_json = chain([first], blocks), _JSON.match(first)
        batches = [read_records("".join(_bounded(blocks)))] if is_json else None
        for batch in batches or delimited_batches(_bounded(blocks) if limited else blocks, options):
            yield replace(batch, notes=notes + batch.notes), raw.tell() / size


def _bounded(blocks: Iterator[str]) -> Iterator[str]:
    size = 0
    for block in blocks:
        size += len(block)
        limits.check_bytes(size)
        yield block


def _parquet_batches(stream: IO[bytes], limited: bool) -> Iterator[tuple[Table, float]]:
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(stream, buffer_size=1 << 18, pre_buffer=False)
    meta, done = file.metadata, 0
    headers = file.schema_arrow.names
    limits.check_shape(meta.num_rows if limited else 0, len(headers))
    if limited:
        limits.check_bytes(sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups)))
    for batch in file.iter_batches(max(1, _BATCH_CELLS // max(len(headers), 1)), use_threads=False):
        batch.validate(full=True)
        done += batch.num_rows
        columns = [decoded(pa.chunked_array([column])) for column in batch.columns]
        yield Table.of(headers, columns, trim=False), done / max(meta.num_rows, 1)


def read_file(source: Source, options: ReadOptions = ReadOptions(), progress: Progress = no_progress) -> Table:  # noqa: B008
    return joined(list(read_batches(source, options, progress, limited=True)))


def read_sample(source: Source, options: ReadOptions, size: int, progress: Progress = no_progress) -> tuple[Table, int]:
    """A uniform sample of the rows, in file order, and how many rows there are. One pass, bounded memory."""
    rng, total = np.random.default_rng(0), 0
    kept: list[Table] = []
    tickets, bar = np.empty(0), 1.0

    def thinned() -> tuple[Table, np.ndarray]:
        winners = np.sort(np.argsort(tickets)[:size])
        return joined(kept).take(winners), tickets[winners]

    for batch in read_batches(source, options, progress):
        total += len(batch)
        drawn = rng.random(len(batch))
        kept.append(batch.take(np.flatnonzero(drawn < bar)))
        tickets = np.append(tickets, drawn[drawn < bar])
        limits.check_shape(min(size, total), len(batch.names))
        if len(tickets) > 1.5 * size:
            kept[:], tickets = (pair := thinned())[:1], pair[1]
            bar = tickets.max()
    return thinned()[0], total
