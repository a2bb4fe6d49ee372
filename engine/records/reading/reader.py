"""Read files, as they are, into one record."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import pyarrow as pa

from engine.errors import InputError, Note, caution
from engine.records.coverage import with_coverage_notes
from engine.records.reading import attachments, lists
from engine.records.reading.cleaning import Dropped, clean
from engine.records.reading.columns.roles import Roles
from engine.records.reading.columns.units import is_unit
from engine.records.reading.extract import Mapped
from engine.records.reading.formats import columnar, foreign, json_tables, netcdf
from engine.records.reading.formats.decode import to_utf8
from engine.records.reading.formats.excel import sheets_as_text
from engine.records.reading.formats.layout import find_separator
from engine.records.reading.formats.scatter import Scatter, find_scatter, scatter_record
from engine.records.reading.formats.scientific import read_scientific
from engine.records.reading.formats.series import Request
from engine.records.reading.formats.sheet import Sheet
from engine.records.reading.formats.text import head_lines, read_text
from engine.records.reading.formats.unpack import Budget, Content, File, unpack
from engine.records.reading.gathering import Gathering
from engine.records.reading.long_tables import is_long, widened
from engine.records.reading.options import Question, ReadOptions, listed, source_error
from engine.records.record import Record
from engine.records.sampling import spread_bins, to_one_step

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | PathLike[str] | File | DataFrame"
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 6, 60


@dataclass
class Reading:
    """The outcome of reading, with a preview and the choices even if a question stopped it."""

    found: Record | None = None  # the cleaned record, before any resampling
    error: InputError | None = None  # the reason why nothing was found
    dropped: Dropped | None = None
    scatter: Scatter | None = None
    file: str = ""
    columns: list[str] = field(default_factory=list)
    preview: dict[str, list[str]] = field(default_factory=dict)
    mapping: list[Mapped] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    stations: list[str] = field(default_factory=list)

    @property
    def record(self) -> Record:
        if self.found is None:
            raise (self.error or InputError("Nothing was read.")).with_traceback(None)
        return self.found


def read_record(
    paths: "Source | Sequence[Source]", options: ReadOptions | None = None, *, seed: int = 0
) -> Record:
    """Read wave data as one cleaned record that is ready to fit.

    Args:
        paths: A path or a pandas DataFrame, or a sequence of them. Formats are detected by content.
        options: Choices that override what is detected, such as columns and units.
        seed: The random seed for spreading a binned period within its bins.

    Returns:
        The record in SI units. Its `notes` say what was dropped, changed or assumed.

    Raises:
        InputError: If a file cannot be read, or needs a choice in `options`.
    """
    options = options or ReadOptions()
    return prepare(read(paths, options).record, options, seed)


def prepare(record: Record, options: ReadOptions, seed: int) -> Record:
    if options.applies("step"):
        record = to_one_step(record)
    if options.applies("bins"):
        record = spread_bins(record, seed)
    return with_coverage_notes(record)


def read(paths: "Source | Sequence[Source]", options: ReadOptions) -> Reading:
    is_one = isinstance(paths, str | PathLike | File) or hasattr(paths, "to_csv")
    files: Any = [paths] if is_one else paths
    reading = Reading()
    try:
        reading.found = _read_all(files, options, reading)
    except InputError as error:
        reading.error = error.with_traceback(None)
    return reading


def _contents(source: Any, budget: Budget) -> Iterable[Content]:
    if not hasattr(source, "to_csv"):
        file = source if isinstance(source, File) else File(Path(source), Path(source).name)
        return unpack(file, budget)
    return [Content("The DataFrame", frame_as_text(source))]


def frame_as_text(frame: "DataFrame") -> bytes:
    """Convert a DataFrame to CSV, so that it gets the same questions and cleaning as a file."""
    if getattr(frame, "columns", frame.index).nlevels > 1:
        problem = "The DataFrame has columns of several levels. Keep one column for each variable."
        raise source_error(problem)
    row_numbers = frame.index.dtype.kind in "iu" and not any(frame.index.names)
    label = [name or "time" for name in frame.index.names]
    if frame.attrs and hasattr(frame, "columns"):
        units = {name: columnar.unit_in_attrs(frame.attrs, name) for name in frame.columns}
        stated = {n: unit for n, unit in units.items() if unit and f"({unit})" not in str(n)}
        frame = frame.rename(columns={n: f"{n} ({u})" for n, u in stated.items() if is_unit(u)})
    return frame.to_csv(index=not row_numbers, index_label=label).encode()


def _gather(files: Sequence[Source], options: ReadOptions, reading: Reading) -> Gathering:
    """Collect the tables of all files, skipping any notes and documents in an archive."""
    budget, gathering = Budget(), Gathering(options, partial(_show, reading))
    skipped: list[tuple[str, foreign.Kind]] = []
    count = 0
    for content in (content for file in files for content in _contents(file, budget)):
        if content.archived and (kind := attachments.attachment_kind(content)):
            skipped.append((content.name, kind))
            continue
        count += 1
        for table in _tables_of(content, options, budget, reading):
            if isinstance(table, Scatter):
                reading.scatter = table
                continue
            try:
                sheets = widened(table, options, budget)
            except InputError:
                _show(reading, table, [], previewed=True)
                raise
            for sheet in sheets:
                gathering.add(sheet, archived=content.archived)
    if reading.scatter and count > 1:
        raise source_error(f"{reading.scatter.name} is a scatter table. Give it alone.")
    if not count and skipped:
        first: Any = files[0]
        raise attachments.no_data((first if isinstance(first, File) else Path(first)).name, skipped)
    if not count:
        raise source_error("There is no data file to read.")
    gathering.notes += attachments.left_out(skipped)
    return gathering


def _read_all(files: Sequence[Source], options: ReadOptions, reading: Reading) -> Record:
    gathering = _gather(files, options, reading)
    if reading.scatter:
        return scatter_record(reading.scatter, options)
    options = gathering.finish(reading.stations)
    pa.default_memory_pool().release_unused()  # the text is done with, and is most of the memory
    parts = gathering.waves
    reading.columns = list(dict.fromkeys([*reading.columns, *gathering.joined_columns]))
    record, reading.dropped = clean(parts, options, reading.stations)
    record = lists.as_list(record, dated=gathering.dated)
    notes = [Note(text) for text in dict.fromkeys(text for part in parts for text in part.notes)]
    notes += dict.fromkeys(gathering.notes)
    if mixed := next((m for m in reading.mapping if m.mixes_date_orders), None):
        notes.append(caution(f"The file has {mixed.unit}. Check the time series."))
    if record.period_kind is None:
        of_list = "The list has no wave period, so it gives return values but no Hs–period contour."
        of_series = "No wave period was found: Hs can only be paired with another variable."
        notes.append(Note(of_list) if record.listing else caution(of_series))
    return record.noted(*notes)


def _show(reading: Reading, sheet: Sheet, mapping: list[Mapped], previewed: bool) -> None:
    if previewed:
        reading.file, reading.mapping = sheet.name, list(mapping)
        reading.columns = [column.name for column in sheet.columns]
        shown = sheet.columns[:_PREVIEW_COLUMNS]
        reading.preview = {column.name: column.head(_PREVIEW_ROWS) for column in shown}
    known = {mapped.role for mapped in reading.mapping}
    reading.mapping += [mapped for mapped in mapping if mapped.role not in known]


def _tables_of(
    content: Content, options: ReadOptions, budget: Budget, reading: Reading
) -> Sequence[Sheet | Scatter]:
    request = Request(content.name, options, budget, reading.stations)
    if sheet := read_scientific(content, request):
        return [sheet]
    if content.data.startswith(netcdf.MAGIC):
        return [_open_netcdf(content, request)]
    if columnar.is_columnar(content.data):
        return [columnar.read_columnar(content, budget)]
    if kind := foreign.kind_of(content.data):
        return [_table_within(content, kind, budget)]
    if content.workbook:
        return [_open_workbook(content, options, budget, reading)]
    text = to_utf8(content.data, content.name)
    if json_tables.is_json(text):
        return json_tables.read_json(content.name, text, budget)
    return [_open_text(content.name, text, budget)]


def _open_netcdf(content: Content, request: Request) -> Sheet:
    try:
        return netcdf.read_netcdf(content.data, request)
    except InputError as error:
        if not isinstance(error, Question) and foreign.is_plain_hdf5(content.data):
            raise foreign.HDF5.refusal(content.name) from None
        raise


def _table_within(content: Content, kind: foreign.Kind, budget: Budget) -> Sheet | Scatter:
    """Return a plain wave table wrapped in a web page. Refuse any other file, saying what it is."""
    if kind.markup:
        with suppress(InputError):
            table = _open_text(content.name, to_utf8(content.data, content.name), budget)
            if isinstance(table, Scatter) or (
                (hs := Roles(table, ReadOptions()).get("hs")) and "<" not in hs.name
            ):
                return table
    raise kind.refusal(content.name)


def _open_text(
    name: str, data: bytes, budget: Budget, separator: str = "", glossary: str = ""
) -> Sheet | Scatter:
    lines = head_lines(data)
    lists.require_more_than_heights(name, lines[:200])
    separator = separator or find_separator(lines)
    scatter = find_scatter(name, lines, separator)
    return scatter or read_text(name, data, lines, separator, budget, glossary)


def _open_workbook(
    content: Content, options: ReadOptions, budget: Budget, reading: Reading
) -> Sheet | Scatter:
    """Read the sheet that the user names, or the only one with waves. Short ones are a glossary."""
    strays: list[str] = []
    texts = sheets_as_text(content, strays)
    reading.sheets = list(texts)
    glossary = "\n".join(text.decode() for text in texts.values() if text.count(b"\n") < 200)
    if not texts:
        raise source_error(f"{content.name} is empty. Export or download it again.")
    if options.sheet and options.sheet not in texts:
        raise Question(
            f"{content.name} has no sheet “{options.sheet}”, only {listed(list(texts))}.",
            about="sheet",
        )
    opened: dict[str, Sheet | Scatter] = {}
    failure = None
    for name in [options.sheet] if options.sheet else texts:
        try:
            opened[name] = _open_text(
                f"{content.name}, sheet {name}", texts[name], budget, "\t", glossary
            )
        except InputError as error:
            failure = error
    if failure and (not opened or budget.rows < 0):
        raise failure
    waves = [
        n for n, t in opened.items() if isinstance(t, Scatter) or Roles(t, ReadOptions()).get("hs")
    ] or [n for n, t in opened.items() if isinstance(t, Sheet) and is_long(t)]
    if len(waves) > 1:
        raise Question(
            f"{content.name} has wave data on {listed(waves)}. Choose a sheet (--sheet).",
            about="sheet",
        )
    chosen = opened[waves[0] if waves else max(opened, key=lambda name: len(texts[name]))]
    chosen.notes.extend(strays)
    return chosen


def read_sheet(content: Content) -> Sheet:
    """Read any text or workbook table, without interpreting its columns."""
    sheet = _tables_of(content, ReadOptions(), Budget(), Reading())[0]
    if isinstance(sheet, Scatter):
        raise InputError(f"{content.name} is laid out as a matrix. Give one row per sea state.")
    return sheet
