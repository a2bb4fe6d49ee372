"""The stages of a study from its contours to the long-term response and reliability."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from engine.assessment.review import check_levels
from engine.contours.contour import Contour
from engine.design.long_term import campaign
from engine.design.long_term.campaign import Round
from engine.design.long_term.integral import Lattices, contributions, converge
from engine.design.long_term.intervals import level_intervals
from engine.design.long_term.levels import (
    Comparison,
    compare_levels,
    matching_fractile,
    shortcuts,
    verdict,
)
from engine.design.long_term.reliability import Reliability, assess, failure, partial_factors
from engine.design.long_term.storm_duration import WholeStorm, per_event
from engine.errors import InputError, Note, caution, counted, require_between
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.response.base import Response, SeaStates
from engine.response.measured import Runs, read_runs
from engine.response.rao import RaoResponse
from engine.response.spec import WithSpectrum
from engine.response.spectra import Spectrum, wave_series
from services.analysis.responses import ResponseStages
from services.compute.stages import HasStages, Stage, local, local_many, shared_many, staged

_COVS = (0.0, 0.05, 0.1, 0.2)
_GRID_SIDES = (6, 8, 11, 16, 22, 32)


class LongTermStages(HasStages):
    """Most of these results hold whole lattices, which are quicker to compute than to load."""

    def __init__(self, analysis: ResponseStages) -> None:
        self.analysis, self.study = analysis, analysis.study

    @staged
    def response(self) -> Stage[Response]:
        if self.analysis.response is None:
            raise InputError("Choose a response (--response NAME).", about="response")
        return self.analysis.stage.response

    @staged
    def model(self) -> Stage[JointModel]:
        """The model that long-term levels are integrated over."""
        return self.analysis.stage.model.part("as_measured")

    @staged
    def in_event(self) -> Stage[Response]:
        return local_many(
            per_event, self.stage.model, self.stage.response, self.analysis.stage.lattices
        )

    @staged
    def comparison(self) -> Stage[Comparison]:
        study, before = self.study, self.analysis.stage
        how = {"fractile": study.fractile, "omission": study.omission, "seed": study.seed}
        return local(
            compare_levels, before.contours, self.stage.response, lattices=before.lattices, **how
        )

    @property
    def levels(self) -> tuple[float, ...]:
        """The long-term levels alone, which is much less work than the whole comparison."""
        inputs = self.analysis.stage.lattices, self.stage.in_event, self.study.return_periods
        return shared_many(_levels, *inputs).value

    @property
    def intervals(self) -> list[tuple[float, float] | None]:
        """The 90 % interval of each level, or None where the model has no uncertainty."""
        inputs = self.analysis.stage.lattices, self.stage.in_event, self.study.return_periods
        return shared_many(level_intervals, *inputs, self.levels).value

    @property
    def matching_fractiles(self) -> list[float | None]:
        """The fractile at which each design sea state gives its long-term level."""
        model, points = self.analysis.model, self.analysis.design_points
        return [
            matching_fractile(self.response, SeaStates.at(model, point.state), level)
            for point, level in zip(points, self.levels, strict=True)
        ]

    @property
    def verdicts(self) -> list[str]:
        rao = self.response
        if isinstance(rao, RaoResponse) and rao.bearing is not None and not rao.is_open:
            return [
                f"At {counted(row.return_period, 'year')} the long-term level over all directions "
                f"is {row.long_term:.4g} {rao.unit}; the contour method is for heading "
                f"{rao.heading:g}° only."
                for row in self.comparison.levels
            ]
        return [verdict(row, self.study.fractile) for row in self.comparison.levels]

    @staged
    def curves(self) -> Stage[tuple[Array, dict[str, Array]]]:
        """A range of return periods, and each method's level at them."""
        study, rate = self.study, self.analysis.model.population.events_per_year
        shortest = min(max(1, 4 / rate), *study.return_periods)
        periods = np.geomspace(shortest, max(10_000, *study.return_periods), 5).tolist()
        contours = list(map(self.analysis.contour, periods))
        return local(_curves, contours, self.stage.response, self.stage.comparison, study.omission)

    @staged
    def contributions(self) -> Stage[tuple[Array, Array, Array]]:
        integral, level = self._integral, self.comparison.long_term.levels[0]
        return local(contributions, self.stage.model, self.stage.in_event, integral, level)

    @property
    def _integral(self) -> Stage[Any]:
        return self.stage.comparison.part("long_term.integral")

    @cached_property
    def _assessment(self) -> Reliability | Note:
        model, study, _ = self.stage.model, self.study, self.comparison  # which may fail
        try:
            return local(assess, model, self._integral, study.reliability, seed=study.seed).value
        except InputError as error:
            return caution(f"The reliability analysis is omitted. {error}")

    @property
    def reliability(self) -> Reliability | None:
        """The reliability analysis, if the user calls the response a load."""
        return self.as_a_load if self.study.response.is_load else None

    @property
    def as_a_load(self) -> Reliability | None:
        return None if isinstance(self._assessment, Note) else self._assessment

    @property
    def factor_curves(self) -> dict[float, tuple[Array, Array, Array]]:
        """Targets with their load and resistance factors, by the resistance's scatter."""
        assert self.reliability
        targets, ratio = np.geomspace(1e-6, 1e-2, 30), self.reliability.ratio
        return {
            cov: (targets, *partial_factors(ratio, np.sqrt(np.log1p(cov**2)), targets))
            for cov in _COVS
        }

    @property
    def capacity_curve(self) -> tuple[Array, Array]:
        """Median capacities, and the annual failure probability at each."""
        assert self.reliability
        loads, capacity = self.reliability.loads, self.reliability.capacity
        medians = np.linspace(min(loads[100], capacity), 1.15 * max(capacity, loads[10_000]), 12)
        annual, resistance = self.reliability.annual, self.study.reliability.resistance
        return medians, np.array([failure(annual, resistance(m), samples=0).form for m in medians])

    @property
    def notes(self) -> list[Note]:
        own: Sequence[Note] = ()
        if self.study.response.is_load:
            assessed = self._assessment
            own = [assessed] if isinstance(assessed, Note) else assessed.notes
        return [*local(check_levels, self.stage.comparison).value, *own, *self.trial_notes]

    @cached_property
    def runs(self) -> Runs | None:
        name = self.study.campaign
        return read_runs(self.analysis.open(name, "campaign"), "campaign") if name else None

    @cached_property
    def campaign(self) -> campaign.Campaign:
        model, study = self.model, self.study
        # A user's runs are single sea states. A storm is taken to last as it does for the response.
        lasting = self.in_event.sea_states if isinstance(self.in_event, WholeStorm) else 1
        simulator = campaign.from_runs(model, self.runs, study.campaign_hours / lasting)
        years = study.return_periods[0]
        _, factor = campaign.without_correction(self.analysis.lattices, self.in_event, years)
        return campaign.subdivide(model, years, simulator, factor)

    @staged
    def trial_rounds(self) -> Stage[tuple[Round, ...]]:
        """The rounds of a campaign in which the response itself stands in for the simulations."""
        inputs = self.analysis.stage.lattices, self.stage.in_event, self.study.return_periods[0]
        return local(_trial_rounds, *inputs)

    @property
    def trial_notes(self) -> list[Note]:
        """A caution, if a campaign would end far from the long-term level."""
        first = self.comparison.levels[0]
        if first.matching_fractile is not None:
            with suppress(InputError):  # some models have no campaign
                return campaign.check_trial(self.trial_rounds, first.long_term, first.return_period)
        return []

    @staged
    def trial(self) -> Stage[dict[str, list[tuple[int, float]]]]:
        """The level that each number of simulated sea states would give, by two strategies."""
        years = self.study.return_periods[0]
        return local(_trial, self.stage.model, self.stage.in_event, years, self.stage.trial_rounds)

    @property
    def spectrum(self) -> Spectrum:
        return self.study.response.read(WithSpectrum).waves

    def waves(self, hs: float, tp: float) -> tuple[Array, Array]:
        require_between(hs, 0.01, 40, "Hs in metres", "hs")
        require_between(tp, 1, 60, "Tp in seconds", "tp")
        hours = self.analysis.model.population.hours
        return wave_series(self.spectrum, hs, tp, hours=hours, seed=self.study.seed)


def _levels(lattices: Lattices, in_event: Response, periods: Sequence[float]) -> tuple[float, ...]:
    return converge(lattices.model, in_event, periods, lattices).levels


def _curves(
    contours: list[Contour], response: Response, comparison: Comparison, omission: float
) -> tuple[Array, dict[str, Array]]:
    how = comparison.in_event, comparison.fractile, omission
    rows = [shortcuts(contour, response, *how)[0] for contour in contours]
    for row, contour in zip(rows, contours, strict=True):
        chance = contour.model.as_measured.population.exceedance(contour.return_period)
        row["long_term"] = comparison.long_term.integral.level(chance, row["form_3d"])
    periods = np.array([contour.return_period for contour in contours])
    return periods, {name: np.array([row[name] for row in rows]) for name in rows[0]}


def _trial_rounds(lattices: Lattices, in_event: Response, years: float) -> tuple[Round, ...]:
    model, (plain, factor) = lattices.model, campaign.without_correction(lattices, in_event, years)
    return campaign.subdivide(model, years, campaign.from_response(model, plain), factor).rounds


def _trial(
    model: JointModel, in_event: Response, years: float, rounds: Sequence[Round]
) -> dict[str, list[tuple[int, float]]]:
    uniform = campaign.uniform_grids(model, in_event, years, _GRID_SIDES)
    return {
        "Adaptive subdivision": [(r.simulated, r.level) for r in rounds],
        "Uniform grid": list(zip((side**2 for side in _GRID_SIDES), uniform, strict=True)),
    }
