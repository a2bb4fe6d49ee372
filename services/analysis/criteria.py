"""The stages of a study from its model to the tables of a design basis."""

from functools import cached_property

import numpy as np

from engine.assessment import review
from engine.assessment.part_checks import InView
from engine.design.criteria.coordinates import at_round_heights
from engine.design.criteria.part_rules import RULES, Rule
from engine.design.criteria.parts import (
    ByPart,
    PartStorms,
    at_steepness_limit,
    by_rule,
    storms_by_part,
)
from engine.design.criteria.periods import period_column
from engine.design.criteria.values import (
    DesignValues,
    SingleWaves,
    check_single_waves,
    design_values,
)
from engine.errors import InputError, Note, caution, counted
from engine.extremes.storms.model import NoStormModel, StormModel
from engine.extremes.storms.parts import Part
from engine.joint.events import Events
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.records.climate import Climate, climate
from engine.records.summary import round_step
from engine.response.catalogue import ForristallSpec
from engine.response.spectra import STANDARD_GAMMA
from engine.response.waves import ForristallCrest
from engine.variables import Variable
from services.analysis.checks import CheckedStages
from services.analysis.responses import surroundings
from services.compute.stages import HasStages, Stage, given, local, staged, transient

_SAME_TOP = 0.005  # relative


class CriteriaStages(HasStages):
    """Design criteria from the study's own joint model, which is the one that draws its contour."""

    def __init__(self, analysis: CheckedStages) -> None:
        self.analysis, self.study = analysis, analysis.study

    @property
    def rule(self) -> Rule:
        return RULES[self.study.criteria.part_rule]

    @property
    def period(self) -> Variable | None:
        """The model's own kind of wave period."""
        column = period_column(self.analysis.model)
        return None if column is None else self.analysis.model.variables[column]

    @staged
    def crest(self) -> Stage[ForristallCrest]:
        """Forristall's crest with the defaults of the Response page, so that the two agree."""
        around = transient(surroundings, self.analysis.attachments(), self.study.site.depth)
        return transient(ForristallSpec.build, ForristallSpec(), around)  # type: ignore[arg-type]

    @staged
    def waves(self) -> Stage[SingleWaves]:
        model, depth = self.analysis.stage.model, self.study.site.depth
        return local(SingleWaves.for_model, model, self.stage.crest, depth)

    @staged
    def values(self) -> Stage[list[DesignValues]]:
        before, asked = (
            self.analysis.stage,
            (self.study.return_periods, self.study.storm_confidence),
        )
        return local(design_values, before.model, self.stage.waves, *asked, before.lattices)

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

    @staged
    def parts(self) -> Stage[dict[str, ByPart]]:
        """The design values by "months" and by "sectors", where the study has them."""
        if self.why_no_parts:
            return given({})
        analysis, study, waves = self.analysis, self.study, self.stage.waves
        model, events = analysis.stage.model, analysis.stage.fitted_events
        whole = model, analysis.storms_stage("hs"), events, waves
        parts = analysis.storm_parts("hs")
        storms = local(_part_storms, parts, whole)
        how = study.criteria.part_rule, study.storm_confidence
        return local(_by_rule, model, waves, parts, storms, self.stage.values, *how)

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
        """Rows of Hs with the low and the high value of the second variable, by return period."""
        step = self.hs_step
        return {c.return_period: at_round_heights(c, step) for c in self.analysis.contours}

    @staged
    def climate(self) -> Stage[Climate]:
        analysis, count = self.analysis, self.study.extremes.table_sectors
        if not analysis.has_record:
            raise InputError(
                "Scatter and exceedance tables need a record, and this is a model without data.",
                about="source",
            )
        return local(climate, analysis.stage.record, count)

    # Checks

    @property
    def conversion(self) -> str:
        """A sentence on how Tp was found, if it is not the model's own period."""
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
    def other_top(self) -> Note | None:
        """A caution, if the top of the study's contour is not the return value."""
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
        """The checks of the design values, with those of the record, model and contours."""
        model = self.analysis.model
        own = check_single_waves(model, self.waves, self.crest, self.values)
        own += [Note(self.conversion)] if self.conversion else []
        agreed = Note("The design Hs is the top of the contour at every return period.", "pass")
        own.append(self.other_top or agreed)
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
        """The checks of the design values, and why any months or sectors are missing."""
        own = [self.why_no_sectors] if self.why_no_sectors else []
        periods = self.study.return_periods
        shown = {
            kind: [
                InView(each.part, periods, np.array([row.hs for row in each.levels]))
                for each in by_part.parts
            ]
            for kind, by_part in self.parts.items()
        }
        own += self.analysis.storm_part_notes("hs", shown) if shown else []
        if empty := [
            part.name
            for by_part in self.parts.values()
            for part in by_part.parts
            if any(np.isnan(row.hs) for row in part.levels)
        ]:
            text = f"There are too few storms in {', '.join(empty)} to give every value there"
            own.append(Note(f"{text}. A missing value takes no part in the combined period."))
        own += at_steepness_limit(self.parts.values())
        return review.gravest_first([*self.notes, *own])

    @property
    def climate_notes(self) -> list[Note]:
        return review.gravest_first([*self.climate.notes, *self.analysis.record.notes])


def _part_storms(
    parts: dict[str, list[Part]], whole: tuple[JointModel, StormModel, Events, SingleWaves]
) -> dict[str, dict[str, PartStorms | None]]:
    return {kind: storms_by_part(*whole, own) for kind, own in parts.items() if kind != "seasons"}


def _by_rule(
    model: JointModel,
    waves: SingleWaves,
    parts: dict[str, list[Part]],
    storms: dict[str, dict[str, PartStorms | None]],
    whole: list[DesignValues],
    rule: str,
    confidence: float,
) -> dict[str, ByPart]:
    return {
        kind: by_rule(model, waves, parts[kind], own, whole, RULES[rule], confidence)
        for kind, own in storms.items()
        if any(own.values())
    }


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
