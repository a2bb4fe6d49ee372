"""Find a sheet's stray cells, and move the others together so that the sheet is small."""

from dataclasses import dataclass, field

import numpy as np

from engine.numerics import Array
from engine.records.reading.formats.unpack import MOST_BYTES

MOST_CELLS = MOST_BYTES // 10
_FAR_ROWS, _FAR_COLUMNS = 100, 25
_MOST_STRAYS_TOGETHER = 10
_SMALL = 200_000  # cells; a rectangle up to this may be as empty as it likes
_SPARE_CELLS, _SPARE_TEXT = 3_000_000, 40_000_000
_TEXT_PER_CELL = 50


class TooCostly(ValueError):
    """Raised for a workbook that would take far more memory than its data need."""


@dataclass(frozen=True)
class Moves:
    kept: Array
    rows: Array
    columns: Array


@dataclass
class CellBudget:
    """The cells and text that one workbook's sheets may still take, and the strays found."""

    spare_cells: int = _SPARE_CELLS
    spare_text: int = _SPARE_TEXT
    cells: int = MOST_CELLS
    strays: list[str] = field(default_factory=list)

    def fits_as_it_is(self, rows: Array, columns: Array) -> bool:
        """True if the cells need no moving, in which case they are charged to the budget."""
        if not len(rows):
            return True
        area = _area(rows, columns)
        largest = min(max(_SMALL, 3 * len(rows)), 3 * len(rows) + self.spare_cells // 2)
        if area > largest or _strays(rows, columns).any():
            return False
        self._take(area, len(rows))
        return True

    def arrange(self, rows: Array, columns: Array) -> Moves | None:
        """Return the moves for filled cells at 0-based positions, or None if they can stay."""
        if self.fits_as_it_is(rows, columns):
            return None
        kept = ~_strays(rows, columns)
        self.strays += map(address, rows[~kept].tolist(), columns[~kept].tolist())
        moves = Moves(kept, _closed_up(rows, kept), _closed_up(columns, kept))
        self._take(_area(moves.rows, moves.columns), len(rows))
        return moves

    def _take(self, area: int, filled: int) -> None:
        self.cells -= area
        self.spare_cells -= max(area - 10 * filled, 0)
        if self.cells < 0:
            raise TooCostly(f"has over {MOST_CELLS:,} cells. Leave out columns, sheets or years.")
        if self.spare_cells < 0:
            raise TooCostly(
                "has cells scattered over a very large area. Copy the table to a new workbook."
            )

    def has_room_for_text(self, characters: float, cells: int) -> bool:
        return characters - _TEXT_PER_CELL * cells <= self.spare_text

    def take_text(self, characters: float, cells: int) -> None:
        if not self.has_room_for_text(characters, cells):
            raise TooCostly("repeats a long text in very many cells. Remove that column.")
        self.spare_text -= max(int(characters) - _TEXT_PER_CELL * cells, 0)

    def take_shared_text(self, lengths: Array, used: Array) -> None:
        """Charge for shared strings. `used` has each cell's index among `lengths`."""
        self.take_text(float(lengths[used[used < len(lengths)]].sum()), len(used))


def address(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(65 + column % 26) + letters, column // 26 - 1
    return f"{letters}{row + 1}"


def _area(rows: Array, columns: Array) -> int:
    return (int(rows.max()) + 1) * (int(np.ptp(columns)) + 1)


def _used(lines: Array) -> Array:
    return np.flatnonzero(np.bincount(lines)) if lines.max() < 1 << 21 else np.unique(lines)


def _closed_up(lines: Array, kept: Array) -> Array:
    """Renumber rows or columns, leaving one empty line for each gap."""
    used = _used(lines[kept])
    places = np.cumsum(np.minimum(np.diff(used, prepend=used[0]), 2))
    return places[np.minimum(np.searchsorted(used, lines), len(used) - 1)]


def _outlying(lines: Array, far: int, most: int) -> Array:
    """Mark the cells in groups of at most `most` that a wide gap separates from the rest."""
    used = _used(lines)
    starts = used[1:][np.diff(used) > far]
    if not len(starts):
        return np.zeros(len(lines), bool)
    block = np.searchsorted(starts, lines, side="right")
    sizes = np.bincount(block)
    return ((sizes <= most) & (5 * sizes < sizes.max()))[block]


def _strays(rows: Array, columns: Array) -> Array:
    """Mark the cells far from the table that can be neither a column nor a row of it."""
    most = min(_MOST_STRAYS_TOGETHER, len(_used(rows)) // 5 + 1)
    aside = _outlying(columns, _FAR_COLUMNS, most)
    below = _outlying(rows, _FAR_ROWS, _MOST_STRAYS_TOGETHER) & ~aside
    if below.any() and (table := ~below & ~aside).any():
        _, row, counts = np.unique(rows[below], return_inverse=True, return_counts=True)
        is_list = table.sum() < 1.5 * len(_used(rows[table]))  # one cell is then a whole row
        outside = ~np.isin(columns[below], _used(columns[table]))
        below[below.copy()] = outside | ((counts[row] == 1) & (not is_list))
    strays = aside | below
    return strays & (not strays.all())
