"""Gather the checks of a result and of its inputs, with one note for each cause."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.assessment import contour_checks, model_checks, soundness
from engine.assessment.contour_checks import Scores
from engine.contours.contour import Contour
from engine.design.long_term.levels import Comparison
from engine.design.points import DesignPoint, design_point, peak_inside
from engine.errors import MARKS, InputError, Note, unsound
from engine.extremes.classical.threshold import Peaks
from engine.extremes.storms.fit import fit_storms
from engine.extremes.storms.model import StormModel
from engine.joint.events import Events, select_events
from engine.joint.fitting import for_their_duration
from engine.joint.model import JointModel
from engine.records.record import Record
from engine.response.base import Response, SeaStates

_NOISE = 1e-10  # a response below this is noise, in any unit


def checks(
    result: Record | JointModel | Contour | Comparison | Peaks | StormModel,
    record: Record | None = None,
    *,
    response: Response | None = None,
) -> list[Note]:
    """Check a result and all its inputs, as the pages do.

    Args:
        result: A record, joint model, contour, comparison of levels, or fit of peaks or storms.
        record: The record that it was fitted to, if any.
        response: A response whose design sea state on the contour is also checked.

    Returns:
        The notes, most severe first.
    """
    if isinstance(result, Record):
        return gravest_first(result.notes)
    if isinstance(result, Peaks | StormModel):
        if isinstance(result, Peaks):
            own = check_peaks(result, (100, 10_000))
        else:
            own = check_storms(result, (100, 10_000), best_estimate=False)
        return gravest_first([*(record.notes if record else ()), *own])
    contours: Sequence[Contour] = [result] if isinstance(result, Contour) else []
    own = []
    if isinstance(result, Comparison):
        contours, response, own = result.contours, result.response, check_levels(result)
    model = result if isinstance(result, JointModel) else contours[0].model
    events = _events_of(model, record)
    notes = check_model(model, record, events)
    if contours:
        storms = None
        if record and events and not model.storms:
            with suppress(InputError):
                storms = fit_storms(record, hours=model.population.hours)
        scores = Scores.from_events(model, events) if events else None
        notes = [*check_contours(contours, notes, events, scores, storms)]
    if contours and response:
        notes += check_design(contours, response, [design_point(c, response) for c in contours])
    return gravest_first([*notes, *own])


def first_of_each_cause(notes: Iterable[Note]) -> list[Note]:
    first: dict[Note | str, Note] = {}
    for note in notes:
        first.setdefault(note.cause or note, note)
    return list(first.values())


def gravest_first(notes: Iterable[Note]) -> list[Note]:
    return sorted(first_of_each_cause(notes), key=lambda note: list(MARKS).index(note.severity))


def _events_of(model: JointModel, record: Record | None) -> Events | None:
    population = model.population
    if population.picked_by is None:
        return None
    if record is None:
        raise InputError("This result was fitted to a record: pass that record too.")
    keys = tuple(v.key for v in model.variables[1:])
    events = select_events(record, population.picked_by, variables=keys, hours=population.hours)
    return for_their_duration(record, events) if model.storms else events


def check_model(model: JointModel, record: Record | None, events: Events | None) -> list[Note]:
    """Return the notes on the record and the model that hold at every return period."""
    if record is None or events is None:
        return list(model.notes)
    notes = [*record.notes, *model.notes]
    if model.storms:
        return [*notes, *model_checks.far_tail(model, model.storms.peaks[0])]
    table = record.scatter_table
    notes += model_checks.far_tail(
        model, table.highest_class[0] if table else events.points[:, 0].max()
    )
    tests = model_checks.one_population(record), model_checks.highest_storms(model, events)
    return [*notes, *filter(None, [*tests, model_checks.thinned_peak(record)])]


def check_storms(
    storms: StormModel, return_periods: Sequence[float], *, best_estimate: bool
) -> list[Note]:
    def levels(*periods: float) -> dict[float, float]:
        return {t: float(storms.curve.level(t, best_estimate=best_estimate)) for t in periods}

    lead, advice = "The model gives", soundness.CHECK_THE_STORMS
    impossible = soundness.refute_levels(lead, storms.of, levels(*return_periods), None, advice)
    refuted = soundness.refute_model(
        lead, storms.of, levels(soundness.SURELY_ABOVE_RECORD), storms.selected.values[0], advice
    )
    return [*refuted, *impossible, *storms.notes]


def check_peaks(
    peaks: Peaks, return_periods: Sequence[float], *, suggest_storms: bool = True
) -> list[Note]:
    """Check a peaks-over-threshold fit at the return periods that lie above its threshold.

    Set `suggest_storms` to False where the storm-based model is no alternative, as for a list of
    peaks that has no record behind it.
    """
    levels = {t: float(peaks.level(t)) for t in return_periods if t * peaks.model.rate >= 1}
    far = {soundness.SURELY_ABOVE_RECORD: float(peaks.level(soundness.SURELY_ABOVE_RECORD))}
    alternative = "the model of storms, or " if suggest_storms else ""
    advice = f"Use {alternative}another threshold or tail."
    lead, of = "Peaks over threshold give", peaks.series.of
    refuted = soundness.refute_model(lead, of, far, float(peaks.values.max()), advice)
    refuted += soundness.refute_levels(lead, of, levels, None, advice)
    if suggest_storms:
        refuted = [replace(note, remedy="storm-extremes") for note in refuted]
    return [*refuted, *peaks.notes]


def check_contours(
    contours: Sequence[Contour],
    model_notes: Sequence[Note],
    events: Events | None,
    scores: Scores | None,
    storms: StormModel | None,
) -> list[Note]:
    """Return the checks of the model, and then those of its contours in view, whatever their order.

    `storms` is the reference for the Hs of any other model.
    """
    contours, model = sorted(contours, key=lambda c: c.return_period), contours[0].model
    highest, advice = events.points[:, 0].max() if events else None, "Choose another model."
    if model.storms:
        highest, advice = model.storms.peaks[0], soundness.CHECK_THE_STORMS
    # The model's own verdict covers the record's highest Hs, but for a contour that bypasses it.
    refuted = soundness.refute_contours(
        contours, None if contours[0].from_model else highest, advice
    )
    refuted = [replace(note, remedy="recommended") for note in refuted]
    if not contours[0].from_model:
        model_notes = [note for note in model_notes if note.cause not in model_checks.FAR_TAIL]
    elif refuted:
        model_notes = [note for note in model_notes if note.cause != model_checks.IMPOSSIBLE]
    verdicts = [*model_notes, *refuted]
    sound = [c for c in contours if not soundness.condemns(verdicts, c.return_period)]
    notes: list[Note | None] = [
        *verdicts,
        *(note for contour in contours for note in contour.notes),
    ]
    if sound and events and scores:
        notes.append(_worst(contour_checks.top_against_record(c, events) for c in sound))
        notes.append(_worst(contour_checks.outside(c, events, scores) for c in sound))
        notes.append(contour_checks.record_length(sound[-1].return_period, events))
    if sound and storms and sound[0].from_model:
        notes.append(contour_checks.against_storms(sound, storms))
    notes.append(_worst(map(contour_checks.steepest, sound[::-1])))
    notes.append(_worst(contour_checks.spread(c) for c in sound[::-1] if c.from_model))
    return list(filter(None, notes))


def _worst(notes: Iterable[Note | None]) -> Note | None:
    """Return the gravest note of one check on several contours. The hardest test comes first."""
    return next(iter(gravest_first(filter(None, notes))), None)


def check_design(
    contours: Sequence[Contour], response: Response, points: Sequence[DesignPoint]
) -> list[Note]:
    states = SeaStates.of(contours[0].model, np.array([list(p.state.values()) for p in points]))
    notes = list(response.notes(states))
    largest = max(abs(point.response_at_fractile) for point in points)
    if largest < _NOISE and not soundness.condemns(notes):
        text = f"The response is only numerical noise: at most {largest:.1g} {response.unit}."
        notes.append(unsound(f"{text} Check its settings."))
    if soundness.condemns(notes):
        return notes
    inside = _worst(peak_inside(c, response, p) for c, p in zip(contours, points, strict=True))
    conversion = contour_checks.period_conversion(contours[0], response)
    return [*notes, *filter(None, [inside, conversion])]


def check_levels(comparison: Comparison) -> list[Note]:
    against_record = model_checks.response_in_record(comparison)
    return [*comparison.notes, *filter(None, [against_record])]
