"""Every check that bears on a result, including those of all that it rests on."""

from collections.abc import Sequence

import numpy as np

from engine.assessment import contour_checks
from engine.assessment.contour_checks import Scores
from engine.assessment.model_checks import highest_storms, one_population
from engine.contours.contour import Contour
from engine.contours.methods import METHODS
from engine.design.levels import Comparison
from engine.design.points import DesignPoint, design_point, peak_inside
from engine.errors import InputError, Note, check, counted
from engine.extremes.threshold import Peaks, fit_peaks
from engine.joint.model import JointModel
from engine.joint.populations import Events, select_events
from engine.records.record import Record
from engine.response.base import Response, SeaStates


def checks(
    result: Record | JointModel | Contour | Comparison | Peaks,
    record: Record | None = None,
    *,
    response: Response | None = None,
) -> list[Note]:
    """The notes and checks of a result, as the pages show them.

    A result that was fitted needs its `record`. With a `response`, the checks of a contour include
    those of its design sea state.
    """
    if isinstance(result, Record | Peaks):
        return [*(record.notes if record and isinstance(result, Peaks) else ()), *result.notes]
    if isinstance(result, Comparison):
        inherited = [checks(c, record, response=result.response) for c in result.contours]
        return list(dict.fromkeys([*(n for notes in inherited for n in notes), *result.notes]))
    model = result.model if isinstance(result, Contour) else result
    events = _events_of(model, record)
    notes = of_model(model, record, events)
    if isinstance(result, Contour):
        notes += of_contour(result, events, Scores.of(model, events) if events else None)
        if record and events and record.time is not None:
            try:
                notes += against_peaks(model, fit_peaks(record), [result.return_period])
            except InputError as error:
                notes.append(no_peaks(error))
        if response:
            notes += of_design([result], response, [design_point(result, response)])
    return list(dict.fromkeys(notes))


def _events_of(model: JointModel, record: Record | None) -> Events | None:
    population = model.population
    if population.picked_by is None:
        return None
    if record is None:
        raise InputError("This result was fitted to a record: pass that record too.")
    keys = tuple(v.key for v in model.variables[1:])
    return select_events(record, population.picked_by, variables=keys, hours=population.hours)


def of_model(model: JointModel, record: Record | None, events: Events | None) -> list[Note]:
    """What is known of the record and the model, whatever the return period."""
    if record is None or events is None:
        return list(model.notes)
    tests = one_population(record), highest_storms(model, events)
    return [*record.notes, *model.notes, *filter(None, tests)]


def of_contour(contour: Contour, events: Events | None, scores: Scores | None) -> list[Note]:
    notes: list[Note | None] = []
    if events and scores:
        notes.append(contour_checks.top_against_record(contour, events))
        notes.append(contour_checks.outside(contour, events, scores))
        notes.append(contour_checks.record_length(contour, events))
    notes += [*contour.notes, contour_checks.steepest(contour)]
    if not any(m.from_record and m.label == contour.method for m in METHODS.values()):
        notes.append(contour_checks.spread(contour))
    return list(filter(None, notes))


def of_design(
    contours: Sequence[Contour], response: Response, points: Sequence[DesignPoint]
) -> list[Note]:
    states = SeaStates.of(contours[0].model, np.array([list(p.state.values()) for p in points]))
    inside = [peak_inside(c, response, p) for c, p in zip(contours, points, strict=True)]
    return [*response.notes(states), *filter(None, inside)]


def no_peaks(error: InputError) -> Note:
    return Note(f"There is no check against peaks over threshold. {error}")


def against_peaks(model: JointModel, peaks: Peaks, return_periods: Sequence[float]) -> list[Note]:
    """Does the joint model's own Hs agree with the analysis of storm peaks?"""
    notes = []
    for years, level in zip(return_periods, model.hs_levels(np.array(return_periods)), strict=True):
        if years * peaks.model.rate < 1:
            continue
        low, high = peaks.interval(years)
        fact = (
            f"At {counted(years, 'year')} the model's Hs is {level:.3g} m, and peaks over "
            f"threshold give {peaks.level(years):.3g} m ({100 * peaks.spec.confidence:.4g} % "
            f"interval {low:.3g} to {high:.3g} m)"
        )
        # Counting every sea state of a storm raises the level by a few percent.
        agrees = low <= level <= high * (1 if model.population.peaks else 1.1)
        verdict = "too low" if level < low else "higher than the storms suggest"
        doubt = f"{fact}: the contour is {verdict}. See the Extremes page."
        notes.append(check(agrees, f"{fact}.", doubt))
    return notes
