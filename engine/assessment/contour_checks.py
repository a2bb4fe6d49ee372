"""Plain-language checks of a contour against the record and against physics."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, pdtr, pdtrc

from engine.assessment.diagnostics import conditional_quantiles
from engine.contours.contour import Contour, image
from engine.errors import Note, check, counted, warning
from engine.extremes.events import SEPARATION_HOURS, cluster_peaks
from engine.joint.model import JointModel
from engine.joint.populations import Events
from engine.joint.rays import circle
from engine.numerics import Array
from engine.steepness import steepness, steepness_limit
from engine.variables import PERIODS

# The limits of these checks are chosen by judgement.
_SURPRISE = 0.05
_LONGEST_REACH = 5  # return period over record length
_STEEPEST = 1.25  # over the design limit, which buoys exceed a little
_HIGHEST_EVER = 25.0  # m; well above any Hs that has been measured


@dataclass(frozen=True)
class Scores:
    """Where the events above the median Hs lie in a model's standard normal space."""

    radius: Array
    turn: Array
    time: Array | None
    median_hs: float

    @classmethod
    def of(cls, model: JointModel, events: Events) -> "Scores":
        median = float(np.median(events.points[:, 0]))
        upper = events.points[:, 0] > median
        radius, turn = _polar(model, events.points[upper])
        time = None if events.time is None or events.population.peaks else events.time[upper]
        return cls(radius, turn, time, median)

    def storms(self, rows: Array) -> int:
        if self.time is None:
            return len(rows)
        return len(cluster_peaks(self.time[rows], rows, SEPARATION_HOURS))


def _polar(model: JointModel, points: Array) -> tuple[Array, Array]:
    with np.errstate(all="ignore"):
        u = np.nan_to_num(model.to_normal(points)).clip(-12, 12)
    return np.linalg.norm(u, axis=1), np.arctan2(u[:, 1], u[:, 0]) / (2 * np.pi)


def _name(contour: Contour) -> str:
    return f"{contour.return_period:,.10g}-year contour"


def outside(contour: Contour, events: Events, scores: Scores) -> Note:
    """Check the count of sea states outside against the model's. Some belong there: an IFORM
    contour is left far more often than once in T years."""
    model = contour.model
    if contour.round:
        rows = np.flatnonzero(scores.radius > contour.beta)
        share = chdtrc(len(model.variables), contour.beta**2) / 2
    else:
        radius, turn = _polar(model, contour.points)
        rows = np.flatnonzero(scores.radius > np.interp(scores.turn, turn, radius, period=1))
        even = np.arange(360) / 360
        edge = np.interp(even, turn, radius, period=1)
        upper = image(model, np.minimum(edge, 7)[:, None] * circle(even))[:, 0] > scores.median_hs
        share = np.mean(np.exp(-(edge**2) / 2) * upper)
    expected, storms = float(share * len(events.points)), scores.storms(rows)
    # How many sea states a storm puts outside is taken from the record's own most extreme ones.
    extreme = np.sort(np.argsort(scores.radius)[::-1][: max(round(expected), 30)])
    expected_storms = expected * scores.storms(extreme) / len(extreme)
    observed, predicted = counted(len(rows), "sea state"), significant(expected)
    if scores.time is not None:
        observed += f" in {counted(storms, 'storm')}" if storms else ""
        predicted += f" in {significant(expected_storms)}"
    fact = (
        f"{observed} above the median Hs {'lies' if len(rows) == 1 else 'lie'} outside the "
        f"{_name(contour)}; the model expects {predicted}"
    )
    unlikely = storms > 0 and pdtrc(storms - 1, expected_storms) < _SURPRISE
    many = unlikely and len(rows) > 2.5 * expected
    few = pdtr(storms, expected_storms) < _SURPRISE / 5 and len(rows) < expected / 4
    verdict = "too tight somewhere" if many else "wider than the data need"
    return check(not (many or few), f"{fact}.", f"{fact}. It is {verdict}.")


def significant(count: float) -> str:
    return f"{count:,.0f}" if count >= 10 else f"{count:.2g}"


def top_against_record(contour: Contour, events: Events) -> Note:
    top, highest = contour.hs.max(), events.points[:, 0].max()
    fact = (
        f"The {_name(contour)} reaches {top:.3g} m; the highest Hs in {events.years:.3g} years is "
        f"{highest:.3g} m."
    )
    if top > _HIGHEST_EVER or (top > 2 * highest and contour.return_period <= 10_000):
        return warning(f"{fact} That is far beyond anything observed, and may not be physical.")
    low = top < highest and contour.return_period >= 2 * events.years
    return check(not low, fact, f"{fact} A contour of so long a return period should lie above it.")


def record_length(contour: Contour, events: Events) -> Note:
    times = contour.return_period / events.years
    fact = (
        f"{contour.return_period:,.10g} years is {significant(times)} times the record's "
        f"{events.years:.3g}"
    )
    caution = "that contour rests on the model's form more than on data. See its confidence band."
    return check(times <= _LONGEST_REACH, f"{fact}.", f"{fact}: {caution}")


def steepest(contour: Contour) -> Note | None:
    period = next((j for j, v in enumerate(contour.model.variables) if v.key in PERIODS), None)
    if period is None:
        return None
    points = contour.points[contour.hs > 0.3 * contour.hs.max()]
    hs, periods = points[:, 0], points[:, period]
    ratio = steepness(hs, periods) / steepness_limit(periods, contour.model.variables[period].key)
    k = ratio.argmax()
    return check(
        bool(ratio[k] <= _STEEPEST),
        f"The storm part of the {_name(contour)} is at most {ratio[k]:.2f} times the steepness "
        "limit.",
        f"At {hs[k]:.3g} m and {periods[k]:.3g} s the {_name(contour)} is {ratio[k]:.2f} times the "
        "steepness limit. If a design sea state lies there, cut the contour at the limit.",
    )


def spread(contour: Contour) -> Note:
    """Check that the spread has not fallen to zero, which gives a contour a needle for a top."""
    pair, of = contour.model.pair(), contour.model.variables[1]
    hs = np.array([pair.hs_exceeded(np.array(0.5)), contour.hs.max()])
    low, middle, high = conditional_quantiles(pair, hs, np.array([-1.0, 0.0, 1.0])).T
    width = (high - low) / 2
    narrow = width[1] < (0.02 * middle[1] if of.positive else 0.1 * width[0])
    fact = (
        f"At the top of the {_name(contour)}, {of.symbol} has a spread of ±{width[1]:.2g} {of.unit}"
    )
    caution = "it has collapsed, so the contour is too narrow there. Try another spread function."
    return check(not narrow, f"{fact}.", f"{fact}: {caution}")
