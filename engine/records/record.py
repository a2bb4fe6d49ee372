"""The canonical form of wave data, whatever file it came from."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.errors import Note
from engine.numerics import HOURS_PER_YEAR, Array


@dataclass(frozen=True, kw_only=True)
class Record:
    """Sea states in time order, in SI units; each row stands for `hours` of observed time.

    `columns` is keyed as in `engine.variables`. Hs and the period named by `period_kind` are in
    every row, and other columns are NaN where they are missing.
    """

    time: Array
    columns: Mapping[str, Array]
    period_kind: str
    hours: float
    notes: tuple[Note, ...] = ()

    def __len__(self) -> int:
        return len(self.hs)

    def __getitem__(self, key: str) -> Array:
        return self.columns[key]

    @property
    def hs(self) -> Array:
        return self.columns["hs"]

    @property
    def period(self) -> Array:
        return self.columns[self.period_kind]

    @property
    def observed_years(self) -> float:
        """Time with data; gaps do not count."""
        return len(self) * self.hours / HOURS_PER_YEAR


def iso(time: np.datetime64) -> str:
    return str(np.datetime_as_string(time, unit="s"))
