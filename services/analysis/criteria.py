"""The stages of a study from its model to the tables of a design basis."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

import numpy as np

from engine.assessment import review
from engine.design.criteria import parts as criteria_parts
from engine.design.criteria import values as criteria
from engine.design.criteria.coordinates import at_round_heights
from engine.design.criteria.part_rules import RULES, Rule
from engine.design.criteria.parts import ByPart, PartStorms
from engine.design.criteria.periods import period_column
from engine.design.criteria.values import DesignValues, SingleWaves
from engine.errors import InputError, Note, caution, counted
from engine.extremes.storms.model import NoStormModel
from engine.numerics import Array
from engine.records.climate import Climate, climate
from engine.records.summary import round_step
from engine.response.catalogue import ForristallSpec
from engine.response.spectra import STANDARD_GAMMA
from engine.response.waves import ForristallCrest
from engine.variables import Variable
from services.analysis.analysis import Analysis
from services.compute.cache import cached, key_of

T = TypeVar("T")
_SAME_TOP = 0.005  # relative


class CriteriaStages:
    """Every value is of the study's own joint model, which is the one that draws its contour."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.study = analysis, analysis.study

    def _stage(self, name: str, compute: Callable[[], T], *inputs: object) -> T:
        key = key_of(self.analysis.model_key, *inputs)
        return cached(f"criteria-{name}", key, compute, shared=False)

    @property
    def rule(self) -> Rule:
        return RULES[self.study.criteria.part_rule]

    @property
    def period(self) -> Variable | None:
        """The model's own kind of wave period."""
        column = period_column(self.analysis.model)
        return None if column is None else self.analysis.model.variables[column]

    @cached_property
    def crest(self) -> ForristallCrest:
        """As the Response page has it by default, so that the two agree."""
        crest = ForristallSpec().build(self.analysis.surroundings)
        assert isinstance(crest, ForristallCrest)
        return crest

    @property
    def _waves(self) -> SingleWaves:
        model, depth = self.analysis.model, self.study.site.depth
        return self._stage("waves", lambda: SingleWaves.for_model(model, self.crest, depth))

    @cached_property
    def values(self) -> list[DesignValues]:
        analysis, inputs = self.analysis, (self.study.return_periods, self.study.storm_confidence)

        def compute() -> list[DesignValues]:
            return criteria.design_values(analysis.model, self._waves, *inputs, analysis.lattices)

        return self._stage("values", compute, inputs)

    @property
    def basis(self) -> str:
        analysis = self.analysis
        source = f"{analysis.source_label}; " if analysis.has_record else ""
        return source + analysis.model.basis

    # Months and sectors

    @cached_property
    def why_no_parts(self) -> Note | None:
        """Why there are neither months nor sectors."""
        analysis, lacking = self.analysis, "There are no design values by month or sector"
        if not analysis.has_record:
            return Note(f"{lacking}, since they need a record and this is a model without data.")
        if not analysis.model.storms:
            try:
                analysis.storms("hs")
            except NoStormModel as reason:
                return Note(f"{lacking}, since they need the model of storms. {reason}")
            text = f"{lacking}, since they need the model of storms and this study uses another."
            return Note(text, remedy="recommended")
        if analysis.record.whole is not None:
            return Note(
                f"{lacking}, since the study is already filtered ({analysis.record.selection}). "
                "Clear the filters of months and sector to get them."
            )
        return None

    @property
    def _part_storms(self) -> dict[str, dict[str, PartStorms | None]]:
        analysis, count = self.analysis, self.study.extremes.table_sectors

        def compute() -> dict[str, dict[str, PartStorms | None]]:
            storms = analysis.storms("hs")
            shared = analysis.model, storms, analysis.fitted_events, self._waves
            return {
                kind: criteria_parts.storms_by_part(*shared, parts)
                for kind, parts in analysis.storm_parts("hs").items()
                if kind != "seasons"
            }

        return self._stage("part-storms", compute, count)

    @cached_property
    def parts(self) -> dict[str, ByPart]:
        """Under "months" and "sectors", those that the study has."""
        if self.why_no_parts:
            return {}
        study, model = self.study, self.analysis.model
        confidence = study.storm_confidence

        def compute() -> dict[str, ByPart]:
            return {
                kind: criteria_parts.by_rule(
                    model, self._waves, parts, self.values, self.rule, confidence
                )
                for kind, parts in self._part_storms.items()
                if any(parts.values())
            }

        inputs = study.extremes.table_sectors, study.criteria.part_rule, study.return_periods
        return self._stage("parts", compute, inputs, confidence)

    @property
    def why_no_sectors(self) -> Note | None:
        if self.why_no_parts or "sectors" in self.parts:
            return self.why_no_parts
        return Note("There are no design values by sector, since too few storms have a direction.")

    # Contours and occurrence

    @property
    def hs_step(self) -> float:
        lowest_top = min(float(contour.hs.max()) for contour in self.analysis.contours)
        return self.study.criteria.hs_step or round_step(max(lowest_top, 1) / 25)

    @property
    def coordinates(self) -> dict[float, Array]:
        """By return period: rows of Hs, and the low and the high value of the second variable."""
        step = self.hs_step
        return {c.return_period: at_round_heights(c, step) for c in self.analysis.contours}

    @cached_property
    def climate(self) -> Climate:
        analysis, count = self.analysis, self.study.extremes.table_sectors
        if not analysis.has_record:
            raise InputError(
                "Scatter and exceedance tables need a record, and this is a model without data.",
                about="source",
            )
        key = key_of(analysis.record_key, count)
        return cached("climate", key, lambda: climate(analysis.record, count), shared=False)

    # Checks

    @property
    def conversion(self) -> str:
        """How Tp was found, where it is not the model's own period."""
        period = self.period
        if period is None:
            return "The model has no wave period, so there is no associated period and no crest."
        if period.key == "tp":
            return ""
        if self.analysis.model.peak_period:
            return f"Tp follows from {period.symbol} as in the record's severe sea states."
        return (
            f"Tp is converted from {period.symbol} by a JONSWAP spectrum with gamma = "
            f"{STANDARD_GAMMA:g}, so its range leaves out the scatter between the two."
        )

    @property
    def of_other_contours(self) -> Note | None:
        """Where the study's contours do not end at the return values."""
        differing = [
            f"{contour.hs.max():.2f} m against {row.hs:.2f} m at "
            f"{counted(row.return_period, 'year')}"
            for contour, row in zip(self.analysis.contours, self.values, strict=True)
            if not np.isclose(contour.hs.max(), row.hs, rtol=_SAME_TOP)
        ]
        if not differing:
            return None
        return caution(
            "The design values are the model's return values, which are the top of its IFORM "
            f"contour. This study's contour ({self.analysis.contours[0].method}) has another top: "
            f"{'; '.join(differing)}."
        )

    @cached_property
    def notes(self) -> list[Note]:
        """Of the design values, with those of the record, the model and the contours."""
        model = self.analysis.model
        own = criteria.check_single_waves(model, self._waves, self.crest, self.values)
        own += [Note(self.conversion)] if self.conversion else []
        agreed = Note("The design Hs is the top of the contour at every return period.", "pass")
        own.append(self.of_other_contours or agreed)
        if not model.storms:
            own.append(_without_storms(peaks=model.population.peaks))
        elif short := [row.return_period for row in self.values if np.isnan(row.hs_lower)]:
            own.append(
                caution(
                    f"At {counted(max(short), 'year')}, Hs is among the everyday seas. There the "
                    "contour follows the record itself, so Hs has no interval and differs from the "
                    "return value of storm peaks on the Extremes page."
                )
            )
        return review.gravest_first([*self.analysis.curve_notes, *own])

    @property
    def part_notes(self) -> list[Note]:
        """Those of the design values, and why any months or sectors are missing."""
        own = [self.why_no_sectors] if self.why_no_sectors else []
        own += self.analysis.storm_part_notes("hs") if self.parts else []
        if empty := [
            part.name
            for by_part in self.parts.values()
            for part in by_part.parts
            if any(np.isnan(row.hs) for row in part.levels)
        ]:
            text = f"There are too few storms in {', '.join(empty)} to give every value there"
            own.append(Note(f"{text}. A missing value takes no part in the combined period."))
        own += criteria_parts.at_steepness_limit(self.parts.values())
        return review.gravest_first([*self.notes, *own])

    @property
    def climate_notes(self) -> list[Note]:
        return review.gravest_first([*self.climate.notes, *self.analysis.record.notes])


def _without_storms(*, peaks: bool) -> Note:
    start = "The design values rest on the study's own model, which is not the model of storms."
    if peaks:
        return caution(
            f"{start} Hmax and the crest count only the peak sea state of each storm, so they are "
            "too low by several per cent. Hs has no interval."
        )
    return Note(
        f"{start} Hmax and the crest count every sea state as independent, which errs on the high "
        "side. Hs has no interval."
    )
