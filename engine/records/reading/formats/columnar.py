"""Parquet, Feather and Arrow streams."""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.errors import InputError
from engine.records.reading.formats.sheet import Column, Sheet, to_numpy
from engine.records.reading.formats.unpack import Budget, Content
from engine.records.reading.options import source_error

_PARQUET, _FEATHER, _STREAM = b"PAR1", b"ARROW1", b"\xff\xff\xff\xff"
_CELL_BYTES = 8


def is_columnar(data: bytes) -> bool:
    return data.startswith((_PARQUET, _FEATHER)) or (data[:4] == _STREAM and data[6:8] == b"\0\0")


def read_columnar(content: Content, budget: Budget) -> Sheet:
    is_parquet = content.data.startswith(_PARQUET)
    try:
        table = (_parquet if is_parquet else _arrow)(content.data, budget)
        table.validate(full=True)
        attrs = _pandas_attrs(table.schema.metadata or {})
        while any(pa.types.is_struct(kind) for kind in table.schema.types):
            table = table.flatten()
        columns = list(_columns(table, budget))
        for column in columns:
            column.unit = column.unit or unit_in_attrs(attrs, column.name)
        remarks = [f"{key}: {text}"[:400] for key, text in attrs.items() if isinstance(text, str)]
        preamble = "\n".join(remarks[:200]).encode(errors="replace").decode()
        return Sheet(content.name, columns, preamble=preamble)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise source_error(
            f"{content.name} is a damaged or incomplete {'Parquet' if is_parquet else 'Arrow'} "
            f"file ({str(error)[:120].strip()}). Download or export it again."
        ) from None


def _pandas_attrs(metadata: dict[bytes, bytes]) -> dict[str, Any]:
    try:
        attrs = json.loads(metadata.get(b"PANDAS_ATTRS", b"{}"))
        attrs = attrs or json.loads(metadata.get(b"pandas", b"{}")).get("attributes")
    except (ValueError, AttributeError, RecursionError):
        return {}
    return attrs if isinstance(attrs, dict) else {}


def unit_in_attrs(attrs: dict[Any, Any], name: str) -> str:
    """Return a unit from pandas attrs like {"units": {"hs": "ft"}} or {"hs": {"units": "ft"}}."""
    for key in ("units", "unit"):
        for outer, inner in ((key, name), (name, key)):
            if isinstance(own := attrs.get(outer), dict) and isinstance(own.get(inner), str):
                return str(own[inner])[:80].encode(errors="replace").decode()
    return ""


def _parquet(data: bytes, budget: Budget) -> Any:
    """Load a Parquet table without its list columns, after checking its unpacked size."""
    import pyarrow.parquet as pq

    meta = pq.read_metadata(pa.BufferReader(data))
    leaves = [meta.schema.column(j) for j in range(meta.num_columns)]
    plain = [leaf for leaf in leaves if not leaf.max_repetition_level]
    groups = [meta.row_group(i) for i in range(meta.num_row_groups)]
    rows = max(meta.num_rows, sum(group.num_rows for group in groups), 0)
    cells = rows * sum(max(_CELL_BYTES, leaf.length) for leaf in plain)
    budget.spend(rows=rows, size=max(cells, sum(group.total_byte_size for group in groups)))
    texts = [leaf.path for leaf in plain if leaf.physical_type == "BYTE_ARRAY"]
    file = pq.ParquetFile(pa.BufferReader(data), metadata=meta, read_dictionary=texts)
    return file.read([leaf.path for leaf in plain], use_threads=False)


def _arrow(data: bytes, budget: Budget) -> Any:
    if data.startswith(_FEATHER):
        from pyarrow.dataset import IpcFileFormat

        reader = pa.ipc.open_file(data)
        rows = IpcFileFormat().make_fragment(pa.py_buffer(data)).count_rows()
        budget.spend(rows=rows, size=rows * len(reader.schema) * _CELL_BYTES)
        batches = [reader.get_batch(i) for i in range(reader.num_record_batches)]
    else:  # a stream does not say how long it is
        reader, batches = pa.ipc.open_stream(data), []
        for batch in reader:
            budget.spend(rows=batch.num_rows, size=batch.nbytes)
            batches.append(batch)
    return pa.Table.from_batches(batches, reader.schema)


def _columns(table: Any, budget: Budget) -> Iterator[Column]:
    for field, cells in zip(table.schema, table.columns, strict=True):
        name, kind = field.name, field.type
        if pa.types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType):
            continue
        if name.startswith("__index_level_"):  # a pandas index with no name
            if pa.types.is_integer(kind):
                continue
            name = "time" if pa.types.is_temporal(kind) else "index"
        if (values := _cells(cells, budget)) is not None:
            about = {k: v.decode(errors="replace") for k, v in (field.metadata or {}).items()}
            unit = about.get(b"units") or about.get(b"unit", "")
            description = about.get(b"long_name") or about.get(b"description", "")
            yield Column(name, partial(lambda loaded: loaded, values), unit, description)


def _cells(cells: Any, budget: Budget) -> Any:
    """Return a column as numbers or as text, with times in UTC; or None for binary data."""
    kind = cells.type
    if pa.types.is_integer(kind) or pa.types.is_float64(kind):
        numbers = pc.cast(cells, pa.float64(), safe=False)
        values = to_numpy(pc.fill_null(numbers, np.nan), float)
        return np.where(np.isinf(values), np.nan, values)
    if pa.types.is_timestamp(kind):
        cells = pc.cast(cells, pa.timestamp("s"), safe=False)
    try:
        for chunk in cells.chunks if pa.types.is_dictionary(kind) else ():
            lengths = pc.binary_length(pc.cast(chunk.dictionary, pa.string()))
            budget.spend(size=pc.sum(pc.take(lengths, chunk.indices)).as_py() or 0)
        # Going through text keeps a 32-bit 2.1 from becoming 2.0999999.
        return pc.utf8_trim_whitespace(pc.fill_null(pc.cast(cells, pa.string()), ""))
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return None
