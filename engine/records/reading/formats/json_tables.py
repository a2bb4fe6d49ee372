"""JSON and JSON Lines: the tables in a document, wherever they are nested."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pyarrow as pa

from engine.errors import InputError
from engine.records.reading.columns.names import meaning
from engine.records.reading.columns.times import is_date
from engine.records.reading.formats.sheet import Column, Sheet
from engine.records.reading.formats.unpack import Budget
from engine.records.reading.options import source_error

# Keys that only wrap, and so are no part of a column's name.
_WRAPPERS = re.compile(
    r"properties|attributes|fields|data|values?|details|instant|(observation|measurement|parameter)s?",
    re.IGNORECASE,
)
_NOT_MEASURED = ("", "time", "station", "latitude", "longitude", "flag")
_GROWTH = 3  # parsed objects are larger than their text, so it counts this many times more
_MOST_COLUMNS = 5000


@dataclass
class _Table:
    key: str
    rows: list[dict[str, Any]]
    units: dict[str, Any] = field(default_factory=dict)


def is_json(text: bytes) -> bool:
    return bool(re.match(rb'\s*(\{\s*["}]|\[\s*[{\[\]])', text[:4096]))


def is_description(text: bytes) -> bool:
    """True for valid JSON that holds neither a series nor a server's error."""
    try:
        document = _parse("", text)
        tables = list(_tables(document, ""))
    except (InputError, RecursionError):
        return False
    failed = isinstance(document, dict) and (document.get("error") or document.get("errors"))
    return not failed and not any(_is_series(table) for table in tables)


def read_json(name: str, text: bytes, budget: Budget) -> list[Sheet]:
    """Return a sheet for each series in the document, such as one of waves and one of wind."""
    budget.spend(size=_GROWTH * len(text))
    try:
        document = _parse(name, text)
        tables = list(_tables(document, ""))
    except RecursionError:
        problem = f"{name} is JSON that is nested too deeply. Save the table as CSV."
        raise source_error(problem) from None
    if not tables:
        is_study = isinstance(document, dict) and "seacontour" in str(document.get("format"))
        problem = (
            "is a Seacontour study, not wave data. Drop it on any page to open it."
            if is_study
            else "is JSON with no table in it, such as settings or a server's error message. It "
            "needs a list of sea states, with keys such as time, Hs and Tp."
        )
        raise source_error(f"{name} {problem}")
    tables = [t for t in tables if _is_series(t)] or [max(tables, key=lambda t: len(t.rows))]
    waves = [t for t in tables if "hs" in _roles(t.rows[0])]
    for table in waves if len(waves) > 1 else ():  # as stations, they are not mixed unasked
        table.rows = [{"station": table.key} | row for row in table.rows]
    sheets = [_sheet(f"{name}, {t.key}" if len(tables) > 1 else name, t, budget) for t in tables]
    offset = _text(document.get("utc_offset_seconds")) if isinstance(document, dict) else ""
    if re.fullmatch(r"-?\d{1,5}", offset):
        for sheet in sheets:
            sheet.utc_offset = int(offset)
    return sheets


def _parse(name: str, text: bytes) -> Any:
    """Parse JSON, keeping numbers as text as in any table. Several documents make a list."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=lambda _: None)
    source, documents, position = text.decode(errors="replace"), [], 0
    filled = re.compile(r"[^\s,]")
    try:
        while start := filled.search(source, position):
            document, position = decoder.raw_decode(source, start.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        raise source_error(
            f"{name} is JSON that is damaged or cut short at line {error.lineno}, column "
            f"{error.colno}. Download or export it again."
        ) from None
    return documents[0] if len(documents) == 1 else documents


def _roles(row: dict[str, Any]) -> set[str]:
    return {meaning(name).role for name in row}


def _is_series(table: _Table) -> bool:
    """True if the table has numbers under a variable's name, or at several times."""
    rows = table.rows[:50]
    numeric = {k for row in rows for k, v in row.items() if re.fullmatch(r"[-\d.,eE+]+", _text(v))}
    if any(meaning(key).role not in _NOT_MEASURED for key in numeric):
        return True
    timed = "time" in _roles(rows[0]) or any(is_date(_text(v)[:60]) for v in rows[0].values())
    return timed and bool(numeric) and len(rows) > 5


def _is_list_of(node: Any, kind: type) -> bool:
    items = [item for item in node if item is not None] if isinstance(node, list) else []
    return bool(items) and all(isinstance(item, kind) for item in items)


def _tables(node: Any, key: str, units: Any = None) -> Iterator[_Table]:
    units = units if isinstance(units, dict) else {}
    if _is_list_of(node, dict):
        yield from _from_objects([item for item in node if item], key, units)
    elif _is_list_of(node, list):
        rows = [row for row in node if row]
        if len(rows) > 1 and any(meaning(_text(cell)).role for cell in rows[0]):
            yield _Table(key, _named(rows[0], rows[1:]), units)
        elif len(rows) > 1:
            yield _Table(key, _named([f"column {j + 1}" for j in range(len(rows[0]))], rows))
    elif isinstance(node, dict):
        units = node["units"] if isinstance(node.get("units"), dict) else units
        table = _with_headings(node, key) or _from_column_lists(node, key, units)
        if table := table or _keyed(node, key):
            yield table
            return
        for name, child in node.items():
            if isinstance(child, dict | list):
                yield from _tables(child, name, node.get(f"{name}_units", units))


def _from_objects(items: list[dict[str, Any]], key: str, units: dict[str, Any]) -> Iterator[_Table]:
    """Read a list of objects as rows. One that holds a table, as a station does, adds its cells."""
    own, inner = _Table(key, [], units), dict[str, _Table]()
    for item in items:
        own.rows.append(row := _flat(item))
        if not any(isinstance(value, list | dict) for value in item.values()):
            continue
        for table in _tables(item, key, units):
            lent = row
            if not _roles(row) & {"time", "station"}:
                lent = {"station" if k.lower() in ("id", "name") else k: v for k, v in row.items()}
            merged = inner.setdefault(table.key, _Table(table.key, [], table.units))
            merged.rows += [lent | cells for cells in table.rows]
    if own.rows and (not inner or "hs" in _roles(own.rows[0])):
        yield own
    else:
        yield from inner.values()


def _flat(item: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    row: dict[str, Any] = {}
    for key, value in item.items():
        if not isinstance(value, dict | list):
            row[prefix + key] = value
        elif isinstance(value, dict) and "value" in value and not _roles(value) & {"hs", "time"}:
            unit = _text(value.get("unit") or value.get("units") or value.get("unitCode"))
            row[prefix + key + (f" ({unit.rpartition(':')[2]})" if unit else "")] = value["value"]
            row |= {f"{prefix}{key} qc": v for k, v in value.items() if meaning(k).role == "flag"}
        elif isinstance(value, dict):
            row |= _flat(value, prefix if _WRAPPERS.fullmatch(key) else f"{prefix}{key} ")
    return row


def _named(names: list[Any], rows: list[Any]) -> list[dict[str, Any]]:
    """Pair each row with the names. A row of the wrong length cannot be aligned, and is blanked."""
    headings = [_text(name) for name in names]
    return [
        dict(zip(headings, row if len(row or ()) == len(names) else [""] * len(names), strict=True))
        for row in rows
    ]


def _with_headings(node: dict[str, Any], key: str) -> _Table | None:
    """Read a table whose headings are apart from its rows, as ERDDAP and pandas write it."""
    names = next((node[k] for k in ("columnNames", "columns", "header", "fields") if k in node), 0)
    rows: Any = next((node[k] for k in ("rows", "data", "values") if k in node), [])
    if not isinstance(names, list) or not _is_list_of(rows, list):
        return None
    names = [_text(name.get("name") if isinstance(name, dict) else name) for name in names]
    table = _Table(key, _named(names, rows))
    if isinstance(units := node.get("columnUnits", node.get("units")), list):
        table.units = dict(zip(names, units, strict=False))
    index = node.get("index")
    if isinstance(index, list) and len(index) == len(rows) and _is_time(_text(index[0])):
        table.rows = [{"time": time} | row for time, row in zip(index, table.rows, strict=True)]
    return table


def _from_column_lists(node: dict[str, Any], key: str, units: dict[str, Any]) -> _Table | None:
    lists = {k: v for k, v in node.items() if _is_list_of(v, str) and len(v) > 1}
    known = {k: len(v) for k, v in lists.items() if meaning(k).role}
    if len(lists) < 2 or not known:
        return None
    measured = {n for k, n in known.items() if meaning(k).role not in _NOT_MEASURED[2:]}
    if len(measured) > 1:
        sizes = ", ".join(f"“{name[:50]}” has {count:,}" for name, count in known.items())
        raise source_error(f"The JSON lists differ in length ({sizes}). Export the data again.")
    lists = {k: v for k, v in lists.items() if len(v) == max(known.values())}
    return _Table(key, _named(list(lists), list(zip(*lists.values(), strict=True))), units)


def _is_time(text: str) -> bool:
    return is_date(text[:60]) or (text.isdigit() and len(text) >= 9)


def _keyed(node: dict[str, Any], key: str) -> _Table | None:
    """Read rows keyed by time or number, or columns that are each keyed by time or row number."""
    if len(node) < 2 or not all(isinstance(value, dict) and value for value in node.values()):
        return None
    if all(map(_is_time, node)):
        return _Table(key, [{"time": time} | _flat(row) for time, row in node.items()])
    if all(map(str.isdigit, node)) and not any(_tables(next(iter(node.values())), key)):
        return _Table(key, [_flat(row) for row in node.values()])
    index = dict.fromkeys(label for column in node.values() for label in column)
    timed = all(map(_is_time, index))
    if not timed and not all(map(str.isdigit, index)):
        return None
    rows: dict[str, dict[str, Any]] = {label: {"time": label} if timed else {} for label in index}
    for name, column in node.items():
        for label, value in column.items():
            rows[label][name] = value
    return _Table(key, list(rows.values()))


def _text(value: Any) -> str:
    return value.strip() if isinstance(value, str) else str(value) * isinstance(value, bool)


def _sheet(name: str, table: _Table, budget: Budget) -> Sheet:
    names = dict.fromkeys(key for row in table.rows for key in row)
    if len(names) > _MOST_COLUMNS:
        raise source_error(f"{name} has over {_MOST_COLUMNS:,} keys. Save fewer.")
    budget.spend(rows=len(table.rows), size=len(table.rows) * len(names))
    # Keys such as "hs (m)" and "hs (ft)" come from cells with their own units.
    stems = [key.partition(" (")[0] for key in names if meaning(key).role not in _NOT_MEASURED]
    for stem in {stem for stem in stems if stems.count(stem) > 1}:
        twins = [key for key in names if key.partition(" (")[0] == stem]
        filled = [{key for key in twins if _text(row.get(key))} for row in table.rows]
        if max(map(len, filled)) == 1 and len(set().union(*filled)) > 1:
            raise source_error(f"“{stem[:50]}” in {name} changes its unit. Export it in one unit.")

    def load(key: str) -> Any:
        cells = [_text(row.get(key)).encode(errors="replace") for row in table.rows]
        return pa.array(cells, pa.binary()).cast(pa.string())

    def clean(text: str) -> str:  # JSON can hold a lone surrogate
        return text.encode(errors="replace").decode()

    units = table.units
    columns = [Column(clean(k), partial(load, k), clean(_text(units.get(k)))) for k in names]
    return Sheet(clean(name), columns)
