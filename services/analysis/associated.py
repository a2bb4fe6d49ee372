"""The stages of a study from its storms to associated values and sea states for wind turbines."""

from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from engine.assessment import review, soundness
from engine.design.associated import turbines
from engine.design.associated.checks import check_association, missing_in_storms
from engine.design.associated.spec import TIMINGS, AssociatedSpec
from engine.design.associated.values import (
    COMPANIONS,
    AssociatedLevel,
    Association,
    associate,
    values_in_storms,
)
from engine.errors import UNANSWERED, InputError, Note, caution
from engine.extremes.storms.model import NoStormModel, StormModel
from engine.extremes.storms.peaks import part_of
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.records.record import Record
from engine.response.base import SeaStates
from engine.variables import PERIODS, variable
from services.analysis.checks import CheckedStages
from services.compute.stages import shared

_WIND = "wind_speed"


class _OnStorms(ABC):
    """The base of both topics. A result that the record cannot have raises an `InputError`."""

    def __init__(self, analysis: CheckedStages) -> None:
        self.analysis, self.study, self.spec = analysis, analysis.study, analysis.study.associated
        self.separation = self.study.population.separation_hours

    @abstractmethod
    def _main_result(self) -> object: ...

    @property
    def unavailable_reason(self) -> InputError | None:
        """Why the study has no results on this topic, or None if it has them."""
        try:
            self._main_result()
        except InputError as error:
            return error
        return None

    def _has(self, key: str) -> bool:
        if not self.analysis.has_record:
            raise InputError("This needs a record with times, and the study has only a model.")
        return bool(np.isfinite(self.analysis.record.columns.get(key, np.nan)).any())

    @cached_property
    def storms(self) -> StormModel:
        return self.analysis.storms("hs")

    @property
    def hours(self) -> float:
        return self.study.hours or self.analysis.record.hours or np.nan

    def _basis(self, *own: str) -> str:
        fit = "best estimate" if self.study.best_estimate else "with the uncertainty of the fit"
        source = self.analysis.source_label, self.analysis.record.selection
        storms = f"{self.storms.label}, {fit}", f"{self.hours:.3g}-hour sea states"
        return "; ".join(filter(None, [*source, *storms, *own]))

    def _inherited(self, return_periods: tuple[float, ...]) -> list[Note]:
        analysis, best = self.analysis, self.study.best_estimate
        notes = [
            *analysis.record.notes,
            *analysis.calibration.inherited_notes,
            *review.check_storms(self.storms, return_periods, best_estimate=best),
        ]
        with suppress(InputError):
            if not analysis.model.storms:
                text = "Hs is from the model of storms. The study's contour uses another model"
                notes.append(caution(f"{text}, so its top differs.", "recommended"))
        return notes

    def _wind_doubts(self, return_periods: tuple[float, ...]) -> list[Note]:
        """Return the cautions on the wind's own return values."""
        try:
            own = self.analysis.storms(_WIND)
        except NoStormModel as reason:
            return [caution(f"The wind speed has no return values of its own. {reason}")]
        notes = review.check_storms(own, return_periods, best_estimate=self.study.best_estimate)
        return [
            replace(note, text=f"Of the wind speed's own return values: {note.text}", cause="")
            for note in notes
            if note.level == "warning" and note.cause != UNANSWERED  # the waves' model asks that
        ]


class AssociatedStages(_OnStorms):
    def _fit(self, key: str) -> Association:
        analysis, study = self.analysis, self.study
        return shared(
            associate,
            analysis.stage.storm_record,
            analysis.stage.record,
            analysis.storms_stage("hs"),
            key,
            self.spec,
            own=analysis.storms_stage(key) if key == _WIND else None,
            separation_hours=self.separation,
            best_estimate=study.best_estimate,
            seed=study.seed,
        ).value

    @cached_property
    def _outcomes(self) -> dict[str, Association | InputError]:
        if not (keys := list(filter(self._has, COMPANIONS))):
            raise InputError(
                "The record has no wind speed, current speed or water level. If the file has one, "
                "choose its column on the Data page."
            )
        _ = self.storms  # without them no variable has a fit, which is said once
        outcomes: dict[str, Association | InputError] = {}
        for key in keys:
            try:
                outcomes[key] = self._fit(key)
            except InputError as error:
                outcomes[key] = error
        return outcomes

    @property
    def fits(self) -> dict[str, Association]:
        """The fit of each variable that has one. It is an error if none has."""
        fits = {key: one for key, one in self._outcomes.items() if isinstance(one, Association)}
        if not fits:
            raise InputError(" ".join(map(str, self._outcomes.values())))
        return fits

    def _main_result(self) -> object:
        return self.fits

    @cached_property
    def levels(self) -> dict[str, list[AssociatedLevel]]:
        periods = np.array(self.study.return_periods)
        return {key: fit.levels(periods) for key, fit in self.fits.items()}

    @property
    def definition(self) -> str:
        if self.spec.associated_as == "peak":
            return TIMINGS["peak"]
        return f"{TIMINGS['largest']} within {self.separation / 2:g} hours of the peak of Hs"

    @property
    def basis(self) -> str:
        height = self.spec.wind_height
        wind = f"wind at {height:g} m" if height else "wind at the record's own height"
        peaks, share = self.storms.selected.values, self.spec.dependence_threshold
        method = (
            f"Heffernan–Tawn model for the highest {100 * (1 - share):.4g} % of all "
            f"{len(peaks):,} peaks, mild ones included, which are those from about "
            f"{np.quantile(peaks, share):.2g} m"
        )
        if any(fit.in_cyclones for fit in self.fits.values()):
            method += ", and a power law of Hs for the wind in tropical cyclones"
        definition = self.definition[0].lower() + self.definition[1:]
        return self._basis(method, definition, wind if _WIND in self.fits else "")

    @cached_property
    def _hs_notes(self) -> list[Note]:
        return self._inherited(self.study.return_periods)

    @cached_property
    def _by_variable(self) -> dict[str, list[Note]]:
        found = {}
        for key, fit in self.fits.items():
            levels, cyclones = self.levels[key], self.storms.has_cyclones
            highs = {level.return_period: level.high for level in levels}
            found[key] = [
                *soundness.refute_levels("The fit gives", fit.of, highs, None, "Check the record."),
                *check_association(fit, levels, cyclones=cyclones),
                *(self._wind_doubts(self.study.return_periods) if key == _WIND else ()),
            ]
        return found

    @cached_property
    def notes(self) -> list[Note]:
        notes = [*self._hs_notes, *(note for own in self._by_variable.values() for note in own)]
        for key in COMPANIONS:
            if key not in self._outcomes:
                notes.append(Note(f"The record has no {variable(key).name}."))
            elif key not in self.fits:
                name = variable(key).name
                notes.append(caution(f"There is no associated {name}. {self._outcomes[key]}"))
        return review.gravest_first(notes)

    def checks_on(self, key: str, *, marginal: bool = False) -> list[Note]:
        """Return the checks of Hs with those of a variable's associated or `marginal` values."""
        if marginal:
            own = self._wind_doubts(self.study.return_periods) if key == _WIND else []
        else:
            own = self._by_variable.get(key, [])
        return [*self._hs_notes, *own]

    def is_unsound(self, key: str, return_period: float) -> bool:
        return soundness.condemns(self.checks_on(key), return_period)


class TurbineStages(_OnStorms):
    def _require_inputs(self) -> None:
        if not self._has(_WIND):
            raise InputError(
                "The record has no wind speed, which sea states for wind turbines need. If the "
                "file has it, choose its column on the Data page."
            )
        _ = self.storms, self.spec.hub_factor

    def _main_result(self) -> object:
        return self.bins

    @cached_property
    def _with_period(self) -> CheckedStages | None:
        """The study itself if its model counts storms and has a period, or else the same with the
        recommended model."""
        if not self.analysis.record.period_kind:
            return None
        with suppress(InputError):
            model = self.analysis.model
            if model.storms and model.variables[1].key in PERIODS:
                return self.analysis
        return self.analysis.varied(self.study.recommended().updated({"variables": ()}))

    @property
    def _model(self) -> JointModel | None:
        return self._with_period.model if self._with_period else None

    @cached_property
    def extremes(self) -> list[turbines.ExtremeState]:
        self._require_inputs()
        periods, best = np.array(turbines.EXTREME_YEARS), self.study.best_estimate
        hs, wind = self.storms.curve.level(periods, best_estimate=best), np.nan * periods
        if np.isnan(hs).any():
            raise InputError("These months or sectors have too few storms for a 1-year Hs.")
        with suppress(NoStormModel):
            wind = self.analysis.storms(_WIND).curve.level(periods, best_estimate=best)
        rows = np.column_stack(
            [periods, hs, _median_tp(self._model, hs), wind * self.spec.hub_factor]
        )
        return [turbines.ExtremeState(*row) for row in rows.tolist()]

    @cached_property
    def bins(self) -> list[turbines.WindBin]:
        extreme_hs, stage = self.extremes[-1].hs, self.analysis.stage
        model = self._with_period and self._with_period.stage.model
        inputs = stage.storm_record, stage.record, model, self.spec, self.hours, extreme_hs
        stated = shared(_wind_bins, *inputs).value
        if self.study.hours is None:
            return stated
        measured = model and model.part("as_measured")
        inputs = stage.record, stage.record, measured, self.spec, self.hours, extreme_hs
        return turbines.with_severe_of(shared(_wind_bins, *inputs).value, stated)

    @property
    def _period_source(self) -> str:
        if (model := self._model) is None:
            return "no wave period"
        kind = model.variables[1]
        how = "as in the record" if model.peak_period else "by a JONSWAP spectrum"
        return "" if kind.key == "tp" else f"Tp converted from {kind.symbol} {how}"

    @property
    def basis(self) -> str:
        spec = self.spec
        wind = (
            f"wind at {spec.wind_height:g} m times {spec.hub_factor:.3f} for a hub at "
            f"{spec.hub_height:g} m (shear exponent {spec.shear_exponent:g})"
        )
        return self._basis(wind, self._period_source)

    @cached_property
    def notes(self) -> list[Note]:
        own, peaks = turbines.check_wind_bins(self.bins), self.storms.selected
        winds = values_in_storms(self.analysis.storm_record, _WIND, peaks.time, 0)
        own.append(missing_in_storms(peaks, winds, variable(_WIND)))
        own.append(
            Note(
                f"The sea states last {self.hours:.3g} h. The wind keeps the averaging time of the "
                "record, or that duration if it is longer than the record's step, and is not "
                "converted to a 10-minute mean. Conformity with IEC 61400-3-1 is not claimed."
            )
        )
        if self._with_period is None:
            own.append(caution("The record has no wave period, so the sea states have none."))
        else:
            own += [note for note in self._with_period.model_notes if note.level == "warning"]
        if self.storms.has_cyclones:
            text = (
                "The severe sea states rest on the sea states in each bin, of which few are from "
                "tropical cyclones. Their swell can be higher: consider the 50-year Hs instead."
            )
            own.append(caution(text))
        periods = turbines.EXTREME_YEARS
        return review.gravest_first([*self._inherited(periods), *own, *self._wind_doubts(periods)])

    @property
    def is_unsound(self) -> bool:
        return soundness.condemns(self.notes)


def _wind_bins(
    whole: Record,
    filtered: Record,
    model: JointModel | None,
    spec: AssociatedSpec,
    hours: float,
    extreme_hs: float,
) -> list[turbines.WindBin]:
    record, tp = part_of(whole, filtered), np.full(len(filtered), np.nan)
    if model:
        kind = "tp" if record.period_kind == "tp" else model.variables[1].key
        tp = SeaStates.at(model, {"hs": record.hs, kind: record[kind]}).tp()
    return turbines.wind_bins(
        record[_WIND] * spec.hub_factor,
        record.hs,
        tp,
        turbines.bin_centres(spec.cut_in, spec.cut_out),
        hours=hours,
        row_hours=record.hours or hours,
        share=record.share,
        extreme_hs=extreme_hs,
        median_tp=partial(_median_tp, model),
    )


def _median_tp(model: JointModel | None, hs: Array) -> Array:
    if model is None:
        return np.full(len(hs), np.nan)
    scores = np.zeros((len(hs), len(model.variables)))
    scores[:, 0] = model.hs_score(hs)
    return SeaStates.of(model, model.from_normal(scores)).tp()
