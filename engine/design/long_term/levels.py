"""The T-year response by each method, from the crudest to the full integral."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.contours.contour import Contour, image
from engine.contours.iform import iform, inflated, reliability_index
from engine.design.long_term.correction import FADED_YEARS
from engine.design.long_term.integral import Lattices, LongTerm, converge, sampling_check
from engine.design.long_term.storm_duration import WholeStorm, per_event
from engine.design.points import design_point
from engine.errors import Note, caution, check, counted
from engine.joint.model import JointModel, rate_text
from engine.numerics import Array, best_direction
from engine.response.base import Response, SeaStates

_SCORE_90 = 1.2816  # the standard normal score of the 90 % fractile
METHOD_NAMES = {
    "hs_only": "Sea state of max Hs, median",
    "contour_median": "Contour, median",
    "contour_fractile": "Contour, fractile",
    "inflated_contour": "Inflated contour, median",
    "lognormal": "Lognormal correction",
    "form_3d": "IFORM with short-term variability",
    "long_term": "Long-term level, all sea states",
}
BY_STORMS = {
    "long_term": "Long-term level, storm-based",
    "all_sea_states": "Integral over all sea states",
}


@dataclass(frozen=True)
class Levels:
    """The T-year response by each method, in the response's unit.

    `importance` is each variable's share of the variance at the FORM point, and `alpha0_sq` the
    response's own share: the exact omission factor. At `matching_fractile` the design sea state
    gives the long-term level. `sampled` is the importance-sampled rate over its target, and its
    error. For a storm model, `all_sea_states` is the level that counts every sea state.
    """

    return_period: float
    hs_only: float
    contour_median: float
    contour_fractile: float
    inflated_contour: float
    lognormal: float
    form_3d: float
    long_term: float
    alpha0_sq: float
    importance: Mapping[str, float]
    matching_fractile: float | None
    sampled: tuple[float, float]
    all_sea_states: float | None = None


@dataclass(frozen=True)
class Comparison:
    levels: tuple[Levels, ...]
    long_term: LongTerm
    fractile: float
    notes: tuple[Note, ...]
    contours: tuple[Contour, ...]
    response: Response
    in_event: Response  # of `model.as_measured`, which the long-term integral is over


def inverse_form(
    model: JointModel, response: Response, return_period: float
) -> tuple[float, Array]:
    """Return the IFORM response with short-term variability as one more variable, and its point in
    normal space: Winterstein et al. (1993), Eq. 13."""
    beta = reliability_index(model, return_period)

    def value(directions: Array) -> Array:
        u = beta * directions
        return response.short_term(SeaStates.of(model, image(model, u[:, :-1]))).from_normal(
            u[:, -1]
        )

    best = best_direction(value, len(model.variables) + 1)
    return float(value(best[None])[0]), beta * best


def lognormal_ratio(sigma_median: float, sigma_scatter: float, beta: float) -> float:
    """Return the T-year response over the contour's median: Winterstein and Engebretsen, Eq. 9."""
    return float(np.exp((np.hypot(sigma_median, sigma_scatter) - sigma_median) * beta))


def _lognormal(model: JointModel, response: Response, years: float) -> float:
    """Apply Winterstein and Engebretsen's Eqs. 7 to 9, fitted at T and 0.3 T (or else 3 T)."""
    other = 0.3 * years if 0.3 * years * model.population.events_per_year > 4 else 3 * years
    contours = iform(model, years), iform(model, other)
    here, there = (design_point(contour, response, fractile=0.9) for contour in contours)
    if min(here.response, there.response) <= 0:
        return np.nan
    sigma_median = np.log(here.response / there.response) / (contours[0].beta - contours[1].beta)
    sigma_scatter = np.log(here.response_at_fractile / here.response) / _SCORE_90
    return here.response * lognormal_ratio(max(sigma_median, 0), sigma_scatter, contours[0].beta)


def shortcuts(
    contour: Contour, response: Response, in_event: Response, fractile: float, omission: float
) -> tuple[dict[str, float], SeaStates, Array]:
    """Return the approximate levels, the design sea state and the FORM point."""
    model, years = contour.model, contour.return_period
    point = design_point(contour, response, fractile=fractile)
    form, u = inverse_form(model.as_measured, in_event, years)
    levels = {
        "hs_only": float(response.quantile(SeaStates.of(model, iform(model, years).top))),
        "contour_median": point.response,
        "contour_fractile": point.response_at_fractile,
        "inflated_contour": design_point(
            inflated(model, years, omission=omission), response
        ).response,
        "lognormal": _lognormal(model, response, years),
        "form_3d": form,
    }
    return levels, SeaStates.at(model, point.state), u


def matching_fractile(response: Response, state: SeaStates, level: float) -> float | None:
    """Return the short-term fractile that equals `level`; None for a deterministic response."""
    low, high = response.quantile(state, np.array([0.1, 0.9]))
    return float(1 - response.sf(state, level)) if high > low else None


def long_term(model: JointModel, response: Response, return_period: float) -> float:
    """Integrate the response over all events: Winterstein et al. (1993), Eq. 1.

    Args:
        model: The joint model. A storm model counts whole storms, by Borgman's rule.
        response: The response.
        return_period: The return period, in years.

    Returns:
        The level that is exceeded once per return period, in the response's unit.
    """
    lattices = Lattices(model.as_measured)
    in_event = per_event(lattices.model, response, lattices)
    return converge(lattices.model, in_event, [return_period], lattices).levels[0]


def compare_levels(
    contours: Sequence[Contour],
    response: Response,
    *,
    fractile: float = 0.9,
    omission: float = 0.15,
    seed: int = 0,
    lattices: Lattices | None = None,
) -> Comparison:
    """Compare contour estimates of a response with its long-term level (Winterstein et al. 1993).

    Args:
        contours: Contours of one model, one for each return period.
        response: The response.
        fractile: The fractile of the short-term maximum for the contour method, from 0 to 1.
        omission: The omission factor alpha0² for the inflated contour.
        seed: The random seed of the importance-sampling check.
        lattices: The model's cached integration points, to share between responses.

    Returns:
        The comparison, whose `levels` hold each method's result for each contour.
    """
    model, rng = contours[0].model.as_measured, np.random.default_rng(seed)
    periods, lattices = [contour.return_period for contour in contours], lattices or Lattices(model)
    in_event = per_event(model, response, lattices)
    full = converge(model, in_event, periods, lattices)
    every_state = (
        converge(model.of_all_states, response, periods, lattices.all_states).levels
        if model.storms
        else None
    )
    rows = []
    for i, (contour, level) in enumerate(zip(contours, full.levels, strict=True)):
        quick, state, u = shortcuts(contour, response, in_event, fractile, omission)
        matching = matching_fractile(response, state, level)
        shares = (u**2 / (u @ u)).tolist()
        sampled = np.array(sampling_check(model, in_event, level, u[:-1], rng))
        ratio, error = sampled / model.population.exceedance(contour.return_period)
        rows.append(
            Levels(
                return_period=contour.return_period,
                **quick,
                long_term=level,
                alpha0_sq=0.0 if matching is None else shares[-1],
                importance={
                    v.key: share for v, share in zip(model.variables, shares, strict=False)
                },
                matching_fractile=matching,
                sampled=(float(ratio), float(error)),
                all_sea_states=every_state[i] if every_state else None,
            )
        )
    notes = _notes(model, in_event, rows, full)
    return Comparison(tuple(rows), full, fractile, notes, tuple(contours), response, in_event)


def _notes(
    model: JointModel, in_event: Response, rows: list[Levels], full: LongTerm
) -> tuple[Note, ...]:
    worst = max(rows, key=lambda row: abs(row.sampled[0] - 1) / (row.sampled[1] + 0.01))
    ratio, error = worst.sampled
    sampled = (
        f"At {counted(worst.return_period, 'year')}, importance sampling gives {ratio:.3f} ± "
        f"{error:.3f} times the target exceedance rate"
    )
    population = model.population
    notes = [
        check(
            full.change < 0.005,
            "The long-term integral has converged: its last refinement moved the levels by "
            f"{100 * full.change:.3f} %.",
            "The long-term integral has not converged: its last refinement moved a level by "
            f"{100 * full.change:.1f} %.",
        ),
        check(
            abs(ratio - 1) < 4 * error + 0.03,
            f"{sampled}.",
            f"{sampled}: the two disagree, so the level is doubtful.",
        ),
    ]
    if model.storms:
        lasting = in_event.sea_states if isinstance(in_event, WholeStorm) else 1
        text = (
            "Each storm counts once. In the record, the equivalent storm duration for this "
            f"response is {lasting * population.hours:.2g} hours of the most severe sea state. "
            "The integral over all sea states counts a storm several times, but its empirical "
            "model excludes statistical uncertainty, so it can be higher or lower."
        )
        return (*notes, Note(text), *_correction_notes(in_event))
    if population.peaks:
        text = (
            f"Each storm counts as one sea state of {population.hours:g} hours, at its peak. The "
            "hours before and after it are excluded, so the long-term level is underestimated if "
            "storms last longer. Compare with all sea states, or increase the sea-state duration."
        )
        return (*notes, caution(text))
    text = (
        f"Every {population.hours:.3g}-hour sea state is treated as an independent event, "
        f"{rate_text(population.events_per_year)} a year. Several exceedances in one storm each "
        "count, which is conservative."
    )
    return (*notes, Note(text))


def _correction_notes(in_event: Response) -> list[Note]:
    if not (isinstance(in_event, WholeStorm) and (found := in_event.correction)):
        return []
    text = (
        f"At {counted(round(found.years, 2), 'year')} the long-term level is set to that of the "
        f"record's own storms, {found.recorded:.3g} {in_event.response.unit}. The correction "
        f"fades as the level rises, to nothing at {counted(FADED_YEARS, 'year')}."
    )
    return [Note(text)]


def fractile_text(fractile: float) -> str:
    """Format a fractile in whole percent, with decimals near 0 and 100 %."""
    share = 100 * fractile
    if not 0.01 <= share <= 99.99:
        return "over 99.99 %" if share > 50 else "under 0.01 %"
    return f"{share:.0f} %" if 1 <= share <= 98 else f"{share:.2f} %"


def verdict(row: Levels, fractile: float) -> str:
    """Summarise the comparison in one sentence."""
    start = f"At {counted(row.return_period, 'year')} the contour method"
    gap = row.contour_fractile / row.long_term - 1 if row.long_term else 0.0
    off = f"{100 * abs(gap):.1f} % {'conservative' if gap >= 0 else 'too low'}"
    if row.matching_fractile is None:
        return (
            f"{start} is {off}; the response has no short-term variability, so no fractile applies."
        )
    return (
        f"{start} matches the long-term level at a fractile of "
        f"{fractile_text(row.matching_fractile)}; the {100 * fractile:.4g} % fractile is {off}."
    )
