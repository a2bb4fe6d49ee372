"""Plain-language checks of a contour against the record and against physics."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc, pdtr, pdtrc

from engine.assessment.diagnostics import conditional_quantiles
from engine.assessment.soundness import WIDE_MISS
from engine.contours.contour import Contour, image
from engine.errors import TOO_LOW, Note, caution, check, counted
from engine.extremes.find_storms import SEPARATION_HOURS, cluster_peaks
from engine.extremes.storms.model import StormModel
from engine.joint.events import Events
from engine.joint.model import JointModel
from engine.joint.rays import circle
from engine.joint.storm_periods import StormConditional
from engine.numerics import Array
from engine.response.base import Response, SeaStates
from engine.steepness import steepness, steepness_limit
from engine.variables import PERIODS, variable

# The limits of these checks are chosen by judgement.
_SURPRISE = 0.05
_STEEPEST = 1.25  # times the design limit, which buoys exceed a little
_LONGER_PEAK = 1.2  # Tp of a mixed sea over JONSWAP's, at the same mean period
_INNER = 2.2  # radius in normal space within which approximate scores are enough
_HIGHEST_EVER = 25.0  # m; well above any Hs that has been measured


@dataclass(frozen=True)
class Scores:
    """Polar coordinates in standard normal space of the events above the median Hs."""

    radius: Array
    turn: Array
    time: Array | None
    median_hs: float

    @classmethod
    def from_events(cls, model: JointModel, events: Events) -> "Scores":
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
        u = model.rough_scores(points, 100)
        outer = ~(np.linalg.norm(u, axis=1) < _INNER)
        u[outer] = model.to_normal(points[outer])
    u = np.nan_to_num(u).clip(-12, 12)
    return np.linalg.norm(u, axis=1), np.arctan2(u[:, 1], u[:, 0]) / (2 * np.pi)


def _name(contour: Contour) -> str:
    return f"{contour.return_period:,.10g}-year contour"


def outside(contour: Contour, events: Events, scores: Scores) -> Note:
    """Compare the number of sea states outside the contour with the number the model expects. Some
    belong there: an IFORM contour is crossed far more often than once in T years."""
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
    storms = scores.storms(rows)
    if model.storms:
        expected = share * events.years * model.population.events_per_year
        return _storms_outside(contour, storms, expected)
    expected = float(share * len(events.points))
    # The number of outside sea states per storm is estimated from the record's most extreme ones.
    extreme = np.sort(np.argsort(scores.radius)[::-1][: max(round(expected), 30)])
    expected_storms = expected * scores.storms(extreme) / len(extreme)
    observed, predicted = counted(len(rows), "sea state"), f"{significant(expected)} sea states"
    if scores.time is not None:
        observed += f", from {counted(storms, 'storm')}," if storms else ""
        predicted += f" from {significant(expected_storms)} storms"
    fact = (
        f"Above the median Hs, {observed} {'lies' if len(rows) == 1 else 'lie'} outside the "
        f"{_name(contour)}. For a record of this length the model predicts on average {predicted}"
    )
    if events.time is None:
        fact = (
            f"Of the data, {as_share(len(rows), events)} lie above the median Hs and outside the "
            f"{_name(contour)}; the model expects {as_share(expected, events)}"
        )
    unlikely = storms > 0 and pdtrc(storms - 1, expected_storms) < _SURPRISE
    many = unlikely and len(rows) > 2.5 * expected
    few = pdtr(storms, expected_storms) < _SURPRISE / 5 and len(rows) < expected / 4
    verdict = "too small in places" if many else "wider than the data support"
    bad = f"{fact}. The contour is {verdict}."
    return check(not (many or few), f"{fact}.", bad, TOO_LOW if many else "", "recommended")


def _storms_outside(contour: Contour, storms: int, expected: float) -> Note:
    fact = (
        f"{counted(storms, 'storm')} above the median Hs passed outside the {_name(contour)}. For "
        f"a record of this length the model predicts on average {significant(expected)}"
    )
    many = storms > 2.5 * expected + 1 and pdtrc(storms - 1, expected) < _SURPRISE / 10
    bad = f"{fact}. The contour is too small in places: see the Model page."
    return check(not many, f"{fact}.", bad, TOO_LOW)


def significant(count: float) -> str:
    return f"{count:,.0f}" if count >= 10 else f"{count:.2g}"


def as_share(count: float, events: Events) -> str:
    """Format a count as a percentage, for data without times. Such data may be drawn from a scatter
    table, so checks never quote their number, length in years or highest value."""
    percent = 100 * count / len(events.points)
    return f"{np.format_float_positional(percent, 2, fractional=False, trim='-')} %"


def top_against_record(contour: Contour, events: Events) -> Note | None:
    """Set the contour's top against the highest Hs, if the record is short enough to fail it."""
    top, storms = contour.hs.max(), contour.model.storms
    highest = storms.peaks[0] if storms else events.points[:, 0].max()
    fact = (
        f"The {_name(contour)} reaches {top:.3g} m; the highest Hs in {events.years:.3g} years is "
        f"{highest:.3g} m."
    )
    if events.time is None:
        above = int((events.points[:, 0] > top).sum())
        where = f"which {as_share(above, events)} of the data exceed" if above else "above all data"
        fact = f"The {_name(contour)} reaches {top:.3g} m, {where}."
    far = top > _HIGHEST_EVER or (top > 2 * highest and contour.return_period <= 10_000)
    if far and not storms:  # the storm model's tail is already bounded physically
        return caution(
            f"{fact} That is far beyond anything observed, and may not be physical.", "recommended"
        )
    if contour.return_period < 2 * events.years:
        return None
    if storms:  # one storm may be that rare, so only a wide miss is a caution
        chance = -100 * np.expm1(-events.years / contour.return_period)
        text = (
            f"{fact} A record of that length passes its true level with a chance of {chance:.2g} %."
        )
        if highest > WIDE_MISS * top:
            return Note(
                f"{text} Consider designing for the recorded value.", "warning", cause=TOO_LOW
            )
        return Note(text) if top < highest else None
    bad = f"{fact} A contour of so long a return period should lie above it."
    return check(top >= highest, fact, bad, TOO_LOW, "recommended")


def record_length(return_period: float, events: Events) -> Note:
    if events.time is None:
        chance = 1 / (return_period * events.population.events_per_year)
        return Note(
            f"The {return_period:,.10g}-year level has an exceedance probability of {chance:.1e} "
            "per sea state. Far beyond the data, any level rests on the form of a model."
        )
    return Note(
        f"{counted(return_period, 'year')} is {significant(return_period / events.years)} times "
        f"the record's length of {events.years:.3g} years. So far beyond the data, a return value "
        "depends on the form of the model."
    )


def against_storms(contours: Sequence[Contour], storms: StormModel) -> Note | None:
    """Check another model's Hs against the storm model's interval, always at 100 years too."""
    model, periods = contours[0].model, np.unique([100, *(c.return_period for c in contours)])
    own, (lower, upper) = model.hs_levels(periods), storms.curve.interval(periods).T
    # Counting every sea state of a storm raises a level, and most at short return periods.
    allowed = upper * (1 if model.population.peaks else 1.1 + 0.2 / periods.clip(1))
    miss = np.maximum(lower / own, own / allowed)
    if not np.isfinite(miss).any():
        return None
    i = int(np.nanargmax(miss))
    fact = (
        f"At {counted(periods[i], 'year')} this model's Hs is {own[i]:.3g} m, and the model of "
        f"storms gives {lower[i]:.3g} to {upper[i]:.3g} m (90 % interval)"
    )
    verdict = "too low" if own[i] < lower[i] else "higher than the storms suggest"
    cause = TOO_LOW if own[i] < lower[i] else ""
    return check(
        bool(miss[i] <= 1), f"{fact}.", f"{fact}: the contour is {verdict}.", cause, "recommended"
    )


def steepest(contour: Contour) -> Note | None:
    """Check the contour's steepness. Where the model itself bounds it, only state it."""
    period = next((j for j, v in enumerate(contour.model.variables) if v.key in PERIODS), None)
    if period is None:
        return None
    points = contour.points[contour.hs > 0.3 * contour.hs.max()]
    hs, periods = points[:, 0], points[:, period]
    ratio = steepness(hs, periods) / steepness_limit(periods, contour.model.variables[period].key)
    k = ratio.argmax()
    fact = (
        f"The storm part of the {_name(contour)} is at most {ratio[k]:.2f} times the steepness "
        "limit."
    )
    given = getattr(contour.model, "conditionals", ())[period - 1 : period]
    limits = given[0].limits if given and isinstance(given[0], StormConditional) else None
    if limits and contour.from_model and np.all(periods > 0.99 * limits.shortest(hs)):
        return Note(
            f"{fact} The model is bounded by that limit, or by the record if it is steeper."
        )
    return check(
        bool(ratio[k] <= _STEEPEST),
        fact,
        f"At {hs[k]:.3g} m and {periods[k]:.3g} s the {_name(contour)} is {ratio[k]:.2f} times the "
        "steepness limit. If a design sea state lies there, cut the contour at the limit.",
        remedy="cut",
    )


def spread(contour: Contour) -> Note:
    """Check that the spread has not collapsed, which gives the contour a needle-shaped top."""
    pair, of = contour.model.pair(), contour.model.variables[1]
    hs = np.array([pair.hs_exceeded(np.array(0.5)), contour.hs.max()])
    low, middle, high = conditional_quantiles(pair, hs, np.array([-1.0, 0.0, 1.0])).T
    width = (high - low) / 2
    narrow = width[1] < (0.02 * middle[1] if of.positive else 0.1 * width[0])
    fact = (
        f"At the top of the {_name(contour)}, {of.symbol} has a spread of "
        f"±{width[1]:.2g} {of.unit} (one standard deviation)"
    )
    caution = "it has collapsed, so the contour is too narrow there. Try another spread function."
    return check(not narrow, f"{fact}.", f"{fact}: {caution}", remedy="recommended")


def period_conversion(contour: Contour, response: Response) -> Note | None:
    """Warn if the design response is sensitive to converting the model's period to Tp."""
    states = SeaStates.of(contour.model, contour.points[::4])
    if "tp" in states.values or not any(kind in states.values for kind in PERIODS):
        return None
    relation = states.peak_period
    longer = np.exp(1.28 * relation.spread) if relation else _LONGER_PEAK

    def largest(factor: float) -> float:
        varied = replace(states, values={**states.values, "tp": factor * states.tp()})
        return float(np.nanmax(response.quantile(varied)))

    usual = largest(1)
    if (changed := largest(longer)) <= usual + 0.15 * abs(usual):
        return None
    symbol = variable(states.period_kind).symbol
    seas = "as in one in ten of the record's high seas" if relation else "as where there is swell"
    advice = "Use the record's Tp (--period tp)." if relation else "Use a record of Tp if you can."
    return caution(
        f"The response is sensitive to the ratio of Tp to {symbol}: a Tp {100 * (longer - 1):.0f} "
        f"% longer, {seas}, gives {changed:.3g} {response.unit} instead of {usual:.3g}. It may be "
        f"far too low. {advice}",
        "peak-period" if relation else None,
    )
