"""The largest response in a whole storm, from that in its worst sea state.

Borgman's rule gives a storm's distribution: ln F(x) is the sum over its sea states of the log of
each one's. That is very nearly the worst sea state's own, lasting longer. How much longer is read
from the record's storms of this response, which need not be its storms of Hs: swell counts too.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from engine.design.long_term.storm_directions import StormDirections, mixed_maximum, mixed_quantiles
from engine.distributions.base import NormalMap
from engine.errors import InputError
from engine.extremes.find_storms import highest_within
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.response.base import Response, SeaStates
from engine.response.rao import RaoResponse
from engine.response.short_term import Lasting
from engine.response.spectra import SpectralTable

_FEWEST_STORMS = 15
_READ_AT = 0.9  # the fractile of the worst sea state near which long-term levels usually lie


@dataclass(frozen=True)
class WholeStorm(Response):
    """A response over a whole storm, equivalent to `sea_states` repeats of its worst sea state."""

    response: Response
    sea_states: float

    def short_term(self, states: SeaStates) -> NormalMap:
        return Lasting(self.response.short_term(states), self.sea_states)


@dataclass(frozen=True)
class StormFromAnyDirection(WholeStorm):
    response: RaoResponse
    table: SpectralTable

    def short_term(self, states: SeaStates) -> NormalMap:
        return mixed_maximum(self.response, self.table, states)


def storm_hazards(model: JointModel, response: Response, levels: Array) -> Array:
    """Return -ln F at `levels` for each kept sea state, over the time that it represents."""
    assert model.storms
    rows = model.storms.rows
    with np.errstate(all="ignore"):
        scores = response.short_term(SeaStates.of(model, rows.points)).to_normal(levels)
    return (
        -log_ndtr(np.nan_to_num(scores, nan=38).clip(-38, 38))
        * rows.row_hours
        / model.population.hours
    )


def storms_of(model: JointModel, response: Response) -> tuple[Array, Array]:
    """Return the kept rows at which the response peaks, worst first, and each row's storm."""
    assert model.storms
    rows = model.storms.rows
    with np.errstate(all="ignore"):
        values = response.quantile(SeaStates.of(model, rows.points), _READ_AT)
    values = np.nan_to_num(values, nan=-np.inf)
    peaks = highest_within(rows.time, values, rows.SEPARATION_HOURS)
    seconds = rows.time.astype(np.int64)
    nearest = np.searchsorted((seconds[peaks][1:] + seconds[peaks][:-1]) / 2, seconds)
    order = np.argsort(-values[peaks])
    return peaks[order], np.argsort(order)[nearest]


def sea_states_per_storm(model: JointModel, response: Response) -> float:
    """Return the equivalent storm duration in sea states, or 1 if the events are not storms."""
    if model.storms is None:
        return 1.0
    rows, (peaks, storm) = model.storms.rows, storms_of(model, response)
    with np.errstate(all="ignore"):
        usual, high = response.quantile(
            SeaStates.of(model, rows.points[peaks]), np.array([[0.5], [_READ_AT]])
        )
    if not (high > usual).any():
        return 1.0  # with no scatter, a storm's largest value is its worst sea state's
    hazards = np.bincount(storm, storm_hazards(model, response, high[storm]))
    worst = hazards[: max(round(rows.years), _FEWEST_STORMS)]
    return max(float(worst.mean() / -np.log(_READ_AT)), 1.0)


def directions_of(model: JointModel, response: Response) -> StormDirections:
    if model.storms is None:
        text = "A bearing needs a record with directions, and the recommended model of storms."
        raise InputError(text, about="bearing")
    return StormDirections.from_peaks(model, storms_of(model, response)[0])


def per_event(model: JointModel, response: Response) -> Response:
    """The largest response in one of the model's events: a whole storm, or else a sea state."""
    count = sea_states_per_storm(model, response)
    if isinstance(response, RaoResponse) and response.bearing is not None:
        travel = response.every.curves.file.travel
        shares = directions_of(model, response).shares(travel, response.bearing)
        table = mixed_quantiles(response.every, shares, 3600 * model.population.hours * count)
        return StormFromAnyDirection(response, count, table)
    return WholeStorm(response, count) if count > 1 else response
