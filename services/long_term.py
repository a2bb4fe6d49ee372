"""The stages of a study from its contours to the long-term response and reliability."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

import numpy as np

from components.tables.responses import waves_table
from components.tables.table import Table
from engine.design import campaign, long_term
from engine.design.levels import Comparison, compare_levels, shortcuts, verdict
from engine.design.reliability import Reliability, assess, failure, partial_factors
from engine.errors import InputError, Note, require_between, warning
from engine.numerics import Array
from engine.response.base import Response
from engine.response.measured import Runs, read_runs
from engine.response.spectra import wave_series
from services.analysis import Analysis
from services.cache import cached, key_of

T = TypeVar("T")
_COVS = (0.0, 0.05, 0.1, 0.2)
_GRID_SIDES = (6, 8, 11, 16, 22, 32)


class LongTermStages:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.study = analysis, analysis.study

    @property
    def response(self) -> Response:
        if self.analysis.response is None:
            raise InputError("Choose a response.", about="response")
        return self.analysis.response

    def _stage(self, name: str, compute: Callable[[], T], *settings: object) -> T:
        # These hold whole lattices, which are quicker to work out again than to load.
        a = self.analysis
        return cached(name, key_of(a.method_key, a.response_key, *settings), compute, shared=False)

    @cached_property
    def comparison(self) -> Comparison:
        s = self.study
        return self._stage(
            "levels",
            lambda: compare_levels(
                self.analysis.contours,
                self.response,
                fractile=s.fractile,
                omission=s.omission,
                seed=s.seed,
            ),
            s.return_periods,
            s.fractile,
            s.omission,
            s.seed,
        )

    @property
    def verdicts(self) -> list[str]:
        return [verdict(row, self.study.fractile) for row in self.comparison.levels]

    @cached_property
    def curves(self) -> tuple[Array, dict[str, Array]]:
        """Return periods, and each method's level at them."""
        s, model = self.study, self.analysis.model

        def compute() -> tuple[Array, dict[str, Array]]:
            shortest = min(max(1, 4 / model.population.events_per_year), *s.return_periods)
            periods = np.geomspace(shortest, max(10_000, *s.return_periods), 5)
            rows = [
                shortcuts(self.analysis.contour(float(t)), self.response, s.fractile, s.omission)[0]
                for t in periods
            ]
            integral = self.comparison.long_term.integral
            for row, years in zip(rows, periods, strict=True):
                row["long_term"] = integral.level(
                    model.population.exceedance(years), row["form_3d"]
                )
            return periods, {name: np.array([row[name] for row in rows]) for name in rows[0]}

        return self._stage("curves", compute, s.return_periods, s.fractile, s.omission)

    @property
    def contributions(self) -> tuple[Array, Array, Array]:
        full = self.comparison.long_term
        return self._stage(
            "contributions",
            lambda: long_term.contributions(
                self.analysis.model, self.response, full.integral, full.levels[0]
            ),
            self.study.return_periods,
        )

    @cached_property
    def _assessment(self) -> Reliability | Note:
        s, integral = self.study, self.comparison.long_term.integral
        try:
            return self._stage(
                "reliability",
                lambda: assess(self.analysis.model, integral, s.reliability, seed=s.seed),
                s.return_periods,
                s.reliability,
                s.seed,
            )
        except InputError as error:
            return warning(f"There is no reliability analysis. {error}")

    @property
    def reliability(self) -> Reliability | None:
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
        found = self.reliability
        assert found
        medians = np.linspace(
            min(found.loads[100], found.capacity),
            1.15 * max(found.capacity, found.loads[10_000]),
            12,
        )
        resistance = self.study.reliability.resistance
        return medians, np.array(
            [failure(found.annual, resistance(m), samples=0).form for m in medians]
        )

    @property
    def notes(self) -> list[Note]:
        """With the warnings about the record and the model, which the levels rest on too."""
        a, found = self.analysis, self._assessment
        own = [found] if isinstance(found, Note) else found.notes
        return [
            *(n for n in a.model_notes if n.level != "pass"),
            *a.response_notes,
            *self.comparison.notes,
            *own,
        ]

    @cached_property
    def runs(self) -> Runs | None:
        name = self.study.campaign
        return read_runs(self.analysis.open(name), "campaign") if name else None

    @cached_property
    def campaign(self) -> campaign.Campaign:
        model, s = self.analysis.model, self.study
        return campaign.subdivide(
            model, s.return_periods[0], campaign.from_runs(model, self.runs, s.campaign_hours)
        )

    @property
    def trial(self) -> dict[str, list[tuple[int, float]]]:
        """Sea states against the level, had the chosen response been the simulator."""
        model, years = self.analysis.model, self.study.return_periods[0]

        def compute() -> dict[str, list[tuple[int, float]]]:
            adaptive = campaign.subdivide(
                model, years, campaign.from_response(model, self.response)
            )
            uniform = campaign.uniform_grids(model, self.response, years, _GRID_SIDES)
            return {
                "Adaptive cells": [(r.simulated, r.level) for r in adaptive.rounds],
                "Uniform grid": [
                    (side**2, level) for side, level in zip(_GRID_SIDES, uniform, strict=True)
                ],
            }

        return self._stage("trial", compute, years)

    def waves(self, hs: float, tp: float) -> Table:
        require_between(hs, 0.01, 40, "Hs in metres", "hs")
        require_between(tp, 1, 60, "Tp in seconds", "tp")
        spectrum, hours = self.study.response.waves, self.analysis.model.population.hours
        return waves_table(*wave_series(spectrum, hs, tp, hours=hours, seed=self.study.seed))
