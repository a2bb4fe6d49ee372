"""Interpolation of a QTF between the frequencies at which it was computed.

A QTF varies along its diagonals, with the mean frequency, and also along its rows and columns,
where one of the two waves excites a resonance of the body. Linear interpolation in either pair of
directions cuts the corners of the other, so cubics in both frequencies are used.
"""

import numpy as np

from engine.numerics import Array
from engine.response.spectra import OMEGA


def on_cells(omega: Array, values: Array) -> Array:
    """The QTF between every two frequency cells, from `values` at the rising frequencies `omega`.

    A vector of mean drift gives Newman's approximation. A matrix is Hermitian, with NaN for pairs
    off the diagonal that the file leaves out. Its mean drift is linear between the frequencies,
    as a vector's is, and only what it adds to Newman's approximation is cubic. Short waves are
    reflected whole, so the QTF keeps its last value there; below its range it is zero.
    """
    if values.ndim == 1:
        return _newman(np.interp(OMEGA, omega, values, left=0))
    mean_drift = values.diagonal().real
    added = _fill_beyond_band(values - _newman(mean_drift))
    first = int(np.searchsorted(OMEGA, omega[0]))
    nodes, weights = _cubic_weights(omega, OMEGA[first:])
    for _ in range(2):  # along each frequency in turn
        added = np.einsum("ck,ckj->jc", weights, added[nodes], order="C")
    qtf = np.zeros((len(OMEGA), len(OMEGA)), added.dtype)
    # The cubics stray from zero on the diagonal, where nothing is to be added.
    diagonal = np.interp(OMEGA[first:], omega, mean_drift) - added.diagonal().real
    qtf[first:, first:] = added + _newman(diagonal)
    return qtf


def bracket(omega: Array, wanted: Array) -> tuple[Array, Array]:
    """Return each frequency's interval of `omega` and the fraction along it, within its range."""
    position = np.interp(wanted, omega, np.arange(len(omega)))
    lower = np.minimum(position.astype(int), len(omega) - 2)
    return lower, position - lower


def _newman(mean_drift: Array) -> Array:
    return (mean_drift[:, None] + mean_drift) / 2


def _fill_beyond_band(matrix: Array) -> Array:
    """Fill each missing pair with the mean of its two neighbours nearer the diagonal."""
    if not np.isnan(matrix).any():
        return matrix
    matrix = matrix.copy()
    for apart in range(1, len(matrix)):
        row = np.flatnonzero(np.isnan(matrix.diagonal(apart)))
        column = row + apart
        matrix[row, column] = (matrix[row + 1, column] + matrix[row, column - 1]) / 2
        matrix[column, row] = matrix[row, column].conj()
    return matrix


def _cubic_weights(omega: Array, wanted: Array) -> tuple[Array, Array]:
    """The four nodes around each wanted frequency, and their weights in a Catmull–Rom cubic.

    The slope at a node is that of the chord between its neighbours. Unlike a spline, this cannot
    swing wide where the step changes abruptly, nor carry a spike beyond two steps. The
    first and last intervals are parabolas.
    """
    lower, t = bracket(omega, wanted)
    nodes = np.clip(lower[:, None] + np.arange(-1, 3), 0, len(omega) - 1)
    before, start, end, after = omega[nodes].T[..., None]
    # Weights of the rise over the interval: the true one, and those at each node's slope.
    chord = np.array([0, -1, 1, 0])
    leaving = np.array([-1, 0, 1, 0]) * (end - start) / (end - before)
    arriving = np.array([0, -1, 0, 1]) * (end - start) / (after - start)
    leaving = np.where(before == start, 2 * chord - arriving, leaving)
    arriving = np.where(after == end, 2 * chord - leaving, arriving)
    t = t[:, None]
    bend = t * (1 - t) * ((1 - t) * (leaving - chord) - t * (arriving - chord))
    return nodes, np.array([0, 1, 0, 0]) + t * chord + bend
