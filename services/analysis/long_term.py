"""The stages of a study from its contours to the long-term response and reliability."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np

from engine.assessment.review import check_levels
from engine.design.long_term import campaign
from engine.design.long_term.integral import contributions, converge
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
from engine.numerics import Array
from engine.response.base import Response, SeaStates
from engine.response.measured import Runs, read_runs
from engine.response.rao import RaoResponse
from engine.response.spec import WithSpectrum
from engine.response.spectra import Spectrum, wave_series
from services.analysis.contours import ContourStages
from services.compute.cache import cached, key_of

T = TypeVar("T")
_COVS = (0.0, 0.05, 0.1, 0.2)
_GRID_SIDES = (6, 8, 11, 16, 22, 32)


class LongTermStages:
    def __init__(self, analysis: ContourStages) -> None:
        self.analysis, self.study = analysis, analysis.study

    @property
    def response(self) -> Response:
        if self.analysis.response is None:
            raise InputError("Choose a response (--response NAME).", about="response")
        return self.analysis.response

    @cached_property
    def in_event(self) -> Response:
        return per_event(self.analysis.model, self.response)

    def _stage(self, name: str, compute: Callable[[], T], *inputs: object) -> T:
        # These hold whole lattices, which are quicker to work out again than to load.
        key = key_of(self.analysis.method_key, self.analysis.response_key, *inputs)
        return cached(name, key, compute, shared=False)

    @cached_property
    def comparison(self) -> Comparison:
        study = self.study
        options: Any = {"fractile": study.fractile, "omission": study.omission, "seed": study.seed}
        compare = partial(
            compare_levels,
            self.analysis.contours,
            self.response,
            lattices=self.analysis.lattices,
            **options,
        )
        return self._stage("levels", compare, study.return_periods, options)

    @property
    def levels(self) -> tuple[float, ...]:
        """The long-term levels alone, which is much less work than the whole comparison."""
        analysis, periods = self.analysis, self.study.return_periods

        def compute() -> tuple[float, ...]:
            return converge(analysis.model, self.in_event, periods, analysis.lattices).levels

        return cached(
            "long-term", key_of(analysis.model_key, analysis.response_key, periods), compute
        )

    @property
    def matching_fractiles(self) -> list[float | None]:
        """At which each design sea state gives its long-term level."""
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

    @cached_property
    def curves(self) -> tuple[Array, dict[str, Array]]:
        """Return periods, and each method's level at them."""
        study, model = self.study, self.analysis.model

        def compute() -> tuple[Array, dict[str, Array]]:
            shortest = min(max(1, 4 / model.population.events_per_year), *study.return_periods)
            periods = np.geomspace(shortest, max(10_000, *study.return_periods), 5)
            rows = [
                shortcuts(
                    self.analysis.contour(float(t)), self.response, study.fractile, study.omission
                )[0]
                for t in periods
            ]
            integral = self.comparison.long_term.integral
            for row, years in zip(rows, periods, strict=True):
                row["long_term"] = integral.level(
                    model.population.exceedance(years), row["form_3d"]
                )
            return periods, {name: np.array([row[name] for row in rows]) for name in rows[0]}

        return self._stage("curves", compute, study.return_periods, study.fractile, study.omission)

    @property
    def contributions(self) -> tuple[Array, Array, Array]:
        model, full = self.analysis.model, self.comparison.long_term
        compute = partial(contributions, model, self.in_event, full.integral, full.levels[0])
        return self._stage("contributions", compute, self.study.return_periods)

    @cached_property
    def _assessment(self) -> Reliability | Note:
        spec, seed, full = self.study.reliability, self.study.seed, self.comparison.long_term
        compute = partial(assess, self.analysis.model, full.integral, spec, seed=seed)
        try:
            return self._stage("reliability", compute, self.study.return_periods, spec, seed)
        except InputError as error:
            return caution(f"The reliability analysis is omitted. {error}")

    @property
    def reliability(self) -> Reliability | None:
        """Only of a response that the user calls a load."""
        return self.as_a_load if self.study.response.is_load else None

    @property
    def as_a_load(self) -> Reliability | None:
        return None if isinstance(self._assessment, Note) else self._assessment

    @property
    def factor_curves(self) -> dict[float, tuple[Array, Array, Array]]:
        """By the resistance's coefficient of variation: targets, load factors, resistance
        factors."""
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
        of_reliability: Sequence[Note] = ()
        if self.study.response.is_load:
            assessed = self._assessment
            of_reliability = [assessed] if isinstance(assessed, Note) else assessed.notes
        checks = self._stage(
            "level-checks",
            lambda: check_levels(self.comparison),
            self.study.return_periods,
            self.study.seed,
        )
        return [*checks, *of_reliability]

    @cached_property
    def runs(self) -> Runs | None:
        name = self.study.campaign
        return read_runs(self.analysis.open(name, "campaign"), "campaign") if name else None

    @cached_property
    def campaign(self) -> campaign.Campaign:
        model, study = self.analysis.model, self.study
        # A user's runs are single sea states. A storm is taken to last as it does for the response.
        lasting = self.in_event.sea_states if isinstance(self.in_event, WholeStorm) else 1
        simulator = campaign.from_runs(model, self.runs, study.campaign_hours / lasting)
        return campaign.subdivide(model, study.return_periods[0], simulator)

    @property
    def trial(self) -> dict[str, list[tuple[int, float]]]:
        """Sea states against the level, had the chosen response been the simulator."""
        model, years = self.analysis.model, self.study.return_periods[0]

        def compute() -> dict[str, list[tuple[int, float]]]:
            simulator = campaign.from_response(model, self.in_event)
            rounds = campaign.subdivide(model, years, simulator).rounds
            uniform = campaign.uniform_grids(model, self.in_event, years, _GRID_SIDES)
            return {
                "Adaptive subdivision": [(r.simulated, r.level) for r in rounds],
                "Uniform grid": list(zip((side**2 for side in _GRID_SIDES), uniform, strict=True)),
            }

        return self._stage("trial", compute, years)

    @property
    def spectrum(self) -> Spectrum:
        return self.study.response.read(WithSpectrum).waves

    def waves(self, hs: float, tp: float) -> tuple[Array, Array]:
        require_between(hs, 0.01, 40, "Hs in metres", "hs")
        require_between(tp, 1, 60, "Tp in seconds", "tp")
        hours = self.analysis.model.population.hours
        return wave_series(self.spectrum, hs, tp, hours=hours, seed=self.study.seed)
