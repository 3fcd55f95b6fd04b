"""Formats that store each column with its type: Parquet, Arrow and Stata."""

import struct
from collections.abc import Iterable, Iterator
from typing import IO, Any

import pyarrow as pa
import pyarrow.compute as pc

from explorer.tables import limits
from explorer.tables.cells import decoded, is_text_type
from explorer.tables.table import Table

_BATCH_BYTES = 1 << 26


def _is_bytes(kind: pa.DataType) -> bool:
    return is_text_type(kind) or pa.types.is_binary(kind) or pa.types.is_large_binary(kind)


def _unpacked_size(column: pa.Array) -> int:
    """A dictionary stores a long text once, however many rows repeat it."""
    if pa.types.is_dictionary(column.type) and _is_bytes(column.type.value_type):
        return pc.sum(pc.binary_length(column.dictionary).take(column.indices)).as_py() or 0
    return int(column.nbytes)


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """A dictionary is a way of storing a column, unless it gives an order to words."""
    kind = column.type
    return (
        column if pa.types.is_dictionary(kind) and kind.ordered and is_text_type(kind.value_type) else decoded(column)
    )


def _tables(batches: Iterable[pa.RecordBatch], batch_cells: int, limited: bool) -> Iterator[Table]:
    size = 0
    for batch in batches:
        batch.validate(full=True)
        unpacked = sum(map(_unpacked_size, batch.columns))
        size += unpacked
        if limited:
            limits.check_bytes(size)
        rows = max(1, min(batch_cells // max(batch.num_columns, 1), len(batch) * _BATCH_BYTES // max(unpacked, 1)))
        for start in range(0, len(batch), rows):
            columns = [_plain(pa.chunked_array([column])) for column in batch.slice(start, rows).columns]
            yield Table.of(batch.schema.names, columns, trim=False)


def parquet_batches(stream: IO[bytes], batch_cells: int, limited: bool) -> tuple[Iterator[Table], int]:
    """The batches, and the number of rows."""
    from pyarrow.parquet import ParquetFile

    outline = ParquetFile(stream)
    meta, schema = outline.metadata, outline.schema_arrow
    limits.check_shape(meta.num_rows if limited else 0, len(schema))
    if limited:
        limits.check_bytes(sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups)))
    texts = [field.name for field in schema if _is_bytes(field.type)]  # so that their size is known before they unpack
    file = ParquetFile(stream, metadata=meta, read_dictionary=texts, buffer_size=1 << 18, pre_buffer=False)
    batches = file.iter_batches(max(1, batch_cells // max(len(schema), 1)), use_threads=False)
    return _tables(batches, batch_cells, limited), meta.num_rows


def arrow_batches(stream: IO[bytes], batch_cells: int, limited: bool) -> Iterator[Table]:
    """An Arrow file or stream, or either version of Feather."""
    from pyarrow import feather, ipc

    start = stream.read(4)
    stream.seek(0)
    if start == b"FEA1":
        return _tables(feather.read_table(stream).to_batches(), batch_cells, limited)
    if start == b"ARRO":
        file = ipc.open_file(stream)
        if limited:
            limits.check_shape(_rows_in(stream), len(file.schema))
        return _tables(map(file.get_batch, range(file.num_record_batches)), batch_cells, limited)
    return _tables(ipc.open_stream(stream), batch_cells, limited)


def _rows_in(stream: IO[bytes]) -> int:
    """From the outline of an Arrow file, without unpacking a column."""
    from pyarrow import dataset

    return int(dataset.IpcFileFormat().make_fragment(pa.PythonFile(stream, mode="r")).count_rows())


def read_stata(stream: IO[bytes]) -> Table:
    """A column takes its value labels only if every value has one. Otherwise it is a number with special codes."""
    import pandas as pd

    try:
        with pd.read_stata(stream, iterator=True, convert_categoricals=False) as reader:
            frame, labels = reader.read(), reader.value_labels()
            sets: list[Any] = getattr(reader, "_lbllist", list(frame))
    except (struct.error, LookupError, TypeError, OverflowError, StopIteration) as error:
        raise ValueError from error
    for name, own in zip(list(frame), sets, strict=True):
        words = labels.get(own, {})
        if words and frame[name].dropna().isin(list(words)).all():
            frame[name] = frame[name].map(words)
    return Table.from_frame(frame)
