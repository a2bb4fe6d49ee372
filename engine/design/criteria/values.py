"""Design values: Hs, its periods, and the largest wave and crest, at each return period."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.design.criteria.periods import (
    peak_periods,
    period_column,
    period_quantiles,
    single_sea_state_model,
)
from engine.design.long_term.integral import Lattices, converge
from engine.design.long_term.storm_duration import as_measured, per_event
from engine.errors import InputError, Note, caution, counted
from engine.joint.chain import ConditionalModel
from engine.joint.model import JointModel
from engine.joint.vine import VineModel
from engine.numerics import Array
from engine.response.base import Response, SeaStates
from engine.response.breaking import BREAKS, CREST, HEIGHT
from engine.response.waves import ForristallCrest, WaveHeight

HMAX_PERIOD = 0.9  # the period of the largest wave over Tp


@dataclass(frozen=True)
class DesignValues:
    """One row of design criteria, in metres and seconds, with NaN for a missing value. `period` is
    the model's own kind of period, and low and high are the 5 and 95 % values."""

    return_period: float
    hs: float
    hs_lower: float
    hs_upper: float
    period_low: float
    period: float
    period_high: float
    tp_low: float
    tp: float
    tp_high: float
    hmax: float
    hmax_period: float
    crest: float


@dataclass(frozen=True)
class SingleWaves:
    """The largest wave and crest in one event. Without a `depth` they do not break, and a model
    without a period has no `crest`."""

    height: Response
    crest: Response | None
    depth: float | None

    @classmethod
    def for_model(
        cls, model: JointModel, crest: ForristallCrest, depth: float | None
    ) -> "SingleWaves":
        lattices = Lattices(model.as_measured)
        in_event = per_event(model, crest, lattices) if period_column(model) else None
        return cls(per_event(model, WaveHeight(depth=depth), lattices), in_event, depth)


def require_marginal(model: JointModel) -> None:
    if not isinstance(model, ConditionalModel | VineModel):
        raise InputError(
            "This model has no distribution of Hs alone, so it gives no design values. Choose "
            "another model, such as the recommended one.",
            about="model",
        )


def design_values(
    model: JointModel,
    waves: SingleWaves,
    return_periods: Sequence[float],
    confidence: float,
    lattices: Lattices | None = None,
) -> list[DesignValues]:
    """Return design values: Hs tops the IFORM contour; Hmax and crest are long-term levels."""
    require_marginal(model)
    periods = np.array(return_periods, dtype=float)
    hmax, crest = (
        np.array(
            converge(model.as_measured, as_measured(response), return_periods, lattices).levels
        )
        if response
        else np.full(len(periods), np.nan)
        for response in (waves.height, waves.crest)
    )
    interval = np.full((len(periods), 2), np.nan)
    hs = model.hs_levels(periods)
    if storms := model.storms:
        # Among everyday seas the contour follows the record itself, and has no interval.
        level = storms.curve.level(periods, best_estimate=storms.best_estimate)
        of_storms = np.isclose(hs, level, rtol=0.01)
        interval[of_storms] = storms.curve.interval(periods, confidence)[of_storms]
    return rows_of(single_sea_state_model(model), waves, periods, hs, interval, hmax, crest)


def rows_of(
    model: JointModel,
    waves: SingleWaves,
    return_periods: Array,
    hs: Array,
    interval: Array,
    hmax: Array,
    crest: Array,
    shift: float = 0.0,
) -> list[DesignValues]:
    """Build the rows, adding the periods for each Hs and limiting single waves by breaking."""
    own = period_quantiles(model, hs, shift)
    tp = peak_periods(model, hs, own)
    # A storm model's waves have broken already, but another model's or a scaled part's have not.
    hmax = np.minimum(hmax, HEIGHT.highest(waves.depth))
    crest = np.minimum(crest, np.minimum(hmax, CREST.highest(waves.depth)))
    columns = [hs, interval, own, tp, hmax, HMAX_PERIOD * tp[:, 1], crest]
    return [DesignValues(*row) for row in np.column_stack([return_periods, *columns]).tolist()]


def check_single_waves(
    model: JointModel, waves: SingleWaves, crest: ForristallCrest, rows: Sequence[DesignValues]
) -> list[Note]:
    """Return notes on the effect of the depth, given or assumed, on Hmax and the crest."""
    notes = []
    if waves.depth is None and waves.crest:
        notes.append(
            Note(
                f"No water depth is given, so the crest is for {crest.depth:g} m and no wave "
                "breaks. Shallower water raises the crest: give the depth (--depth D)."
            )
        )
    onset = HEIGHT.onset(waves.depth), CREST.onset(waves.depth)
    if broken := [row for row in rows if row.hmax > onset[0] or row.crest > onset[1]]:
        periods = " and ".join(counted(row.return_period, "year") for row in broken)
        notes.append(
            caution(
                f"At {periods} the largest wave breaks, so Hmax is limited to {HEIGHT.ratio:g} "
                f"times the depth, {HEIGHT.highest(waves.depth):.3g} m, and the crest to "
                f"{CREST.ratio:g} times, {CREST.highest(waves.depth):.3g} m. Confirm both by a "
                "study of shallow water that allows for the water level and the seabed's slope."
            )
        )
    hs, tp = np.array([[row.hs, row.tp] for row in rows]).T
    if np.isfinite(tp).all():
        of_crest = crest.notes(SeaStates.at(model, {"hs": hs, "tp": tp}))
        notes += [note for note in of_crest if note.cause != BREAKS]  # which is said above
    return notes
