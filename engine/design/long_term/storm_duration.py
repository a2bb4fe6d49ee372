"""The largest response in a whole storm, from that in its worst sea state.

Borgman's rule gives a storm's distribution: ln F(x) is the sum over its sea states of the log of
each one's. That is nearly the worst sea state's own, lasting longer. How much longer is read from
the record's storms of this response, which need not be its storms of Hs: swell counts too. What
error remains at one year is then corrected by the record.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from engine.design.long_term.correction import FADED_YEARS, Corrected, LevelCorrection, anchor_years
from engine.design.long_term.integral import Integral, Lattices
from engine.design.long_term.recorded import READ_AT, InRecord, RecordedStorms
from engine.design.long_term.storm_directions import StormDirections, mixed_maximum, mixed_quantiles
from engine.distributions.base import NormalMap
from engine.errors import InputError
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.response.base import Response, SeaStates
from engine.response.rao import RaoResponse
from engine.response.short_term import Lasting
from engine.response.spectra import SpectralTable

_FEWEST_STORMS = 15
_LATTICE = 28_657
_LEAST_SHARE = 1e-3  # of storms, for a heading to be counted in the record


@dataclass(frozen=True)
class WholeStorm(Response):
    """A response over a whole storm, equivalent to `sea_states` repeats of its worst sea state,
    and then brought to the record by `correction`."""

    response: Response
    sea_states: float
    correction: LevelCorrection | None = None

    def _uncorrected(self, states: SeaStates) -> NormalMap:
        own = self.response.short_term(states)
        return Lasting(own, self.sea_states) if self.sea_states > 1 else own

    def short_term(self, states: SeaStates) -> NormalMap:
        maximum = self._uncorrected(states)
        return Corrected(maximum, self.correction) if self.correction else maximum

    def headings(self) -> list[tuple[float, Response]]:
        """Return the responses that a storm may meet, each with its probability."""
        return [(1.0, self.response)]


@dataclass(frozen=True, kw_only=True)
class StormFromAnyDirection(WholeStorm):
    """The same, where a storm meets each heading of an RAO with the probability in `shares`."""

    response: RaoResponse
    shares: Array
    table: SpectralTable

    def _uncorrected(self, states: SeaStates) -> NormalMap:
        return mixed_maximum(self.response, self.table, states)

    def headings(self) -> list[tuple[float, Response]]:
        used = (self.shares > _LEAST_SHARE) & (self.response.every.gains.max(axis=1) > 0)
        return [(self.shares[i], self.response.turned(i)) for i in np.flatnonzero(used).tolist()]


@dataclass(frozen=True)
class AtStatedDuration(Response):
    """A response per storm of `model.as_measured`, for storms that are given by their peak at the
    model's own duration. The two peaks of one storm have the same return period."""

    in_storm: Response
    model: JointModel

    def short_term(self, states: SeaStates) -> NormalMap:
        model, measured = self.model, self.model.as_measured
        periods = 1 / (model.population.events_per_year * ndtr(-np.linspace(0, 7, 57)))
        stated, own = model.hs_levels(periods), measured.hs_levels(periods)
        known = np.isfinite(own)
        hs = states.hs * np.interp(states.hs, stated[known], (own / stated)[known])
        return self.in_storm.short_term(SeaStates.at(measured, {**states.values, "hs": hs}))


def as_measured(in_event: Response) -> Response:
    """Convert the result of `per_event` for a model to that for `model.as_measured`."""
    return in_event.in_storm if isinstance(in_event, AtStatedDuration) else in_event


def sea_states_per_storm(model: JointModel, response: Response) -> float:
    """Return the equivalent storm duration in sea states, or 1 if the events are not storms."""
    if model.storms is None:
        return 1.0
    storms = RecordedStorms.from_rows(model, response, model.storms.rows)
    with np.errstate(all="ignore"):
        usual, high = (storms.short_term.quantile(p)[storms.peaks] for p in (0.5, READ_AT))
    if not (high > usual).any():
        return 1.0  # with no scatter, a storm's largest value is its worst sea state's
    worst = storms.hazards(high[storms.storm])[: max(round(storms.rows.years), _FEWEST_STORMS)]
    return max(float(worst.mean() / -np.log(READ_AT)), 1.0)


def directions_of(model: JointModel, response: Response) -> StormDirections:
    if model.storms is None:
        text = "A bearing needs a record with directions, and the recommended model of storms."
        raise InputError(text, about="bearing")
    peaks = RecordedStorms.from_rows(model, response, model.storms.rows).peaks
    return StormDirections.from_peaks(model, peaks)


def uncalibrated(model: JointModel, response: Response) -> Response:
    """Return the largest response in one event, before it is corrected by the record. Its levels
    are those of release 0.2.0, in water too deep for waves to break."""
    count = sea_states_per_storm(model, response)
    if isinstance(response, RaoResponse) and response.bearing is not None:
        travel = response.every.curves.file.travel
        shares = directions_of(model, response).shares(travel, response.bearing)
        table = mixed_quantiles(response.every, shares, 3600 * model.population.hours * count)
        return StormFromAnyDirection(
            response=response, sea_states=count, shares=shares, table=table
        )
    return WholeStorm(response, count) if model.storms else response


def in_record(model: JointModel, in_storm: WholeStorm) -> InRecord:
    """Return the response in the record's own storms, by heading if it has a bearing."""
    assert model.storms
    rows, (shares, responses) = model.storms.severe_rows, zip(*in_storm.headings(), strict=True)
    headings = tuple(RecordedStorms.from_rows(model, response, rows) for response in responses)
    return InRecord(np.array(shares), headings)


def _is_of_hs_alone(model: JointModel, response: Response) -> bool:
    """True if Hs fixes the response, whose levels must then follow from the return values."""
    assert model.storms
    points = model.storms.rows.points[:200]
    shuffled = np.column_stack([points[:, 0], points[::-1, 1:]])
    with np.errstate(all="ignore"):
        low = response.quantile(SeaStates.of(model, points), 0.1)
        return np.array_equal(low, response.quantile(SeaStates.of(model, shuffled), 0.9))


def _correction(lattices: Lattices, in_storm: WholeStorm) -> LevelCorrection | None:
    """Return the correction by the record, or None for a response that hardly varies."""
    model = lattices.model
    assert model.storms
    years, rate = anchor_years(model), model.population.events_per_year
    integral = Integral.at(model, in_storm, *lattices.sea_states(_LATTICE))
    modelled, faded = (integral.level(1 / (rate * t)) for t in (years, FADED_YEARS))
    if not faded > modelled:
        return None
    record = in_record(model, in_storm)
    recorded = record.level(model.storms.severe_rows.years / years)
    return LevelCorrection(years, modelled, recorded, faded, record.doubt(recorded))


def per_event(model: JointModel, response: Response, lattices: Lattices | None = None) -> Response:
    """Return the largest response in one of the model's events: a whole storm, or else a sea state.
    `lattices` are those of `model.as_measured`."""
    if model.as_measured is not model:
        return AtStatedDuration(per_event(model.as_measured, response, lattices), model)
    start = uncalibrated(model, response)
    if not isinstance(start, WholeStorm) or _is_of_hs_alone(model, response):
        return start
    return replace(start, correction=_correction(lattices or Lattices(model), start))
