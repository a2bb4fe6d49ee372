"""A table as a file holds it, before anything is known of what its columns mean."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.numerics import Array

NUMBER = r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?"
_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
COMPASS = {name: 22.5 * i for i, name in enumerate(_POINTS.split())}


@dataclass(eq=False)
class Column:
    """A column, loaded only if used: `load` gives Arrow text, or a NumPy array of numbers.

    `bad_flags` are the values that mark bad data, where the file itself says so. `flags` names the
    columns that the file gives as this one's quality flags, and `calendar` is a time's CF calendar.
    A `comment` is free text, which may give a unit or a convention but not what the column holds.
    """

    name: str
    load: Callable[[], Any]
    unit: str = ""
    description: str = ""
    bad_flags: tuple[float, ...] | None = None
    flags: tuple[str, ...] = ()
    calendar: str = ""
    comment: str = ""

    @cached_property
    def cells(self) -> Any:
        return self.load()

    @property
    def is_text(self) -> bool:
        return not isinstance(self.cells, np.ndarray)

    def head(self, count: int) -> list[str]:
        if self.is_text:
            return self.cells[:count].to_pylist()
        return ["" if np.isnan(value) else f"{value:.10g}" for value in self.cells[:count]]

    @cached_property
    def numbers(self) -> Array:
        """The cells as floats, with NaN where a cell is not a number."""
        return _to_numbers(self.cells) if self.is_text else self.cells

    def distinct(self) -> tuple[list[str], Array]:
        """Return the distinct cells as text, and each row's index among them."""
        if self.is_text:
            return distinct(self.cells)
        values, index = np.unique(self.cells, return_inverse=True)
        return ["" if np.isnan(value) else f"{value:.10g}" for value in values], index


@dataclass(frozen=True)
class Zone:
    """A time zone, `offset` seconds ahead of UTC. An ambiguous name (EST, BST) has no offset."""

    name: str = ""
    offset: float | None = None


@dataclass
class Sheet:
    """A file's columns."""

    name: str
    columns: list[Column]
    malformed: int = 0  # the number of rows left out because their cells do not line up
    has_header: bool = True
    notes: list[str] = field(default_factory=list)
    preamble: str = ""  # the text above the table, or in the file's attributes
    position: tuple[float, float] | None = None  # north and east, if all rows share it
    utc_offset: int | None = None  # seconds, if the file gives one for all its times
    zone: Zone | None = None  # if it is known without looking at the columns
    dated: bool = True  # False if the file gives only years, so that days and months are nominal

    def __post_init__(self) -> None:
        seen: dict[str, int] = {}
        for number, column in enumerate(self.columns, 1):
            name = column.name or f"column {number}"
            seen[name] = seen.get(name, 0) + 1
            column.name = name if seen[name] == 1 else f"{name} #{seen[name]}"


def to_numpy(array: Any, dtype: Any) -> Array:
    """Convert a null-free Arrow array to NumPy. Arrow's method imports pandas, which is slow."""
    array = pc.cast(array, pa.from_numpy_dtype(np.dtype(dtype)))
    if isinstance(array, pa.ChunkedArray):
        return np.concatenate([np.empty(0, dtype), *(to_numpy(c, dtype) for c in array.chunks)])
    if not len(array):
        return np.empty(0, dtype)
    return np.frombuffer(array.buffers()[1], dtype)[array.offset : array.offset + len(array)].copy()


def distinct(cells: Any) -> tuple[list[str], Array]:
    encoded = pc.dictionary_encode(cells)
    if isinstance(encoded, pa.ChunkedArray):
        encoded = encoded.combine_chunks()
    return encoded.dictionary.to_pylist(), to_numpy(encoded.indices, np.int32)


def _to_numbers(cells: Any) -> Array:
    try:
        values = to_numpy(cells, float)
    except pa.ArrowInvalid:
        plain = pc.match_substring_regex(cells, f"^{NUMBER}$")
        is_plain = to_numpy(plain, np.int8).astype(bool)
        values = np.empty(len(cells))
        values[is_plain] = to_numpy(pc.replace_substring(pc.filter(cells, plain), ",", "."), float)
        others, index = distinct(pc.filter(cells, pc.invert(plain)))
        values[~is_plain] = np.array([to_number(text) for text in others])[index]
    values[np.isinf(values)] = np.nan
    return values


def to_number(text: str) -> float:
    """Return a cell's number, or NaN. Full-width digits, "−" and a decimal comma are accepted."""
    if len(text := text.strip(" '")) > 60:
        return np.nan
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip(" '")
    return float(text.replace(",", ".")) if re.fullmatch(NUMBER, text, re.ASCII) else np.nan
