"""The relation of Tp to another period, fitted to a record that has both."""

from dataclasses import dataclass

import numpy as np

from engine.numerics import Array
from engine.records.record import Record

_FEWEST_ROWS = 500


@dataclass(frozen=True)
class PeakPeriod:
    """A regression of ln(Tp / T) on ln Hs and ln T, clipped to its `bounds` in the record. `spread`
    is the residual standard deviation."""

    coefficients: Array
    bounds: Array
    spread: float

    @classmethod
    def fit(cls, record: Record, kind: str) -> "PeakPeriod | None":
        """Fit to the highest tenth of the sea states, which matter for design."""
        if kind == "tp" or not {"tp", kind} <= set(record.columns):
            return None
        rows = (record["tp"] > 0) & (record[kind] > 0)
        if rows.sum() < _FEWEST_ROWS:
            return None
        rows &= record.hs >= np.quantile(record.hs[rows], 0.9)
        terms = _terms(record.hs[rows], record[kind][rows])
        logs = np.log(record["tp"][rows] / record[kind][rows])
        coefficients = np.linalg.lstsq(terms, logs)[0]
        fitted = terms @ coefficients
        return cls(coefficients, np.quantile(fitted, [0.001, 0.999]), float(np.std(logs - fitted)))

    def ratio(self, hs: Array, period: Array) -> Array:
        return np.exp(np.clip(_terms(hs, period) @ self.coefficients, *self.bounds))


def _terms(hs: Array, period: Array) -> Array:
    return np.log(np.stack(np.broadcast_arrays(np.e, hs, period), axis=-1).clip(1e-3))
