"""The data for diagnostic plots of a fitted model against its record."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from engine.distributions.sample import Sample
from engine.extremes.classical.diagnostics import plotted_periods
from engine.joint.chain import ConditionalModel
from engine.joint.classes import CLASSES, Classes, adaptive_classes
from engine.joint.conditionals import CONDITIONALS, ParametricConditional
from engine.joint.events import Events
from engine.joint.model import JointModel
from engine.joint.rays import Rays
from engine.numerics import HOURS_PER_YEAR, Array
from engine.records.record import ScatterTable

_SCORES = np.arange(-2.0, 3.0)
PERIOD_SHARES = np.array([0.05, 0.5, 0.95])


def _relative_density(pair: JointModel, hs: Array, grid: Array) -> Array:
    """Return the second variable's density on `grid`, one row per Hs, scaled to a peak of 1."""
    logs = pair.logpdf(np.stack(np.meshgrid(hs, grid, indexing="ij"), axis=-1)).clip(-1e9)
    return np.exp(logs - logs.max(axis=1, keepdims=True))


def conditional_quantiles(pair: JointModel, hs: Array, scores: Array) -> Array:
    """Quantiles of the second variable: one row per Hs, one column per normal score."""
    if isinstance(pair, ConditionalModel):
        return pair.conditionals[0].given(hs[:, None]).from_normal(scores)
    # Other models need their density integrated, on a grid that spans their whole range.
    reach = Rays.through(pair, 0, 7, count=24, radii=2).points[..., 1]
    grid = np.linspace(reach.min(), reach.max(), 1500)
    density = _relative_density(pair, hs, grid)
    below = (np.cumsum(density, axis=1) - density / 2) / density.sum(axis=1, keepdims=True)
    return np.array([np.interp(ndtr(scores), row, grid) for row in below])


@dataclass(frozen=True)
class Curve:
    """A model's curve, and the matching points from the data."""

    name: str
    x: Array
    y: Array
    data_x: Array
    data_y: Array
    unit: str = "-"  # of a dependence function


def tail(
    model: JointModel, events: Events | None, *, longest: float, table: ScatterTable | None = None
) -> Curve:
    """Return Hs (y) against return period (x), up to `longest` years. For events drawn from a
    scatter `table`, only its class edges are plotted as data."""
    if events is None:
        periods = np.geomspace(max(0.1, 2 / model.population.events_per_year), longest, 80)
        return Curve("Hs", periods, model.hs_levels(periods), np.empty(0), np.empty(0))
    if storms := model.storms:
        peaks, years = storms.peaks[: round(8 * storms.rows.years)][::-1], storms.rows.years
        periods = np.geomspace(1 / 8, max(longest, 4 * years), 80)
        return Curve(
            "Hs", periods, model.hs_levels(periods), plotted_periods(len(peaks), years), peaks
        )
    sample, rate = Sample.from_values(events.points[:, 0]), events.population.events_per_year
    rows = np.flatnonzero(sample.scores > 0)
    rows = np.union1d(rows[:: max(len(rows) // 150, 1)], rows[-60:])
    p = np.geomspace(0.5, min(1 / (rate * longest), 0.25 / sample.size), 80)
    if table:
        above = np.cumsum(table.cells.sum(axis=1)[::-1])[::-1] / table.cells.sum()
        seen = (above > 0) & (above < 0.5)
        periods = events.population.hours / HOURS_PER_YEAR / above[seen]
        return Curve("Hs", 1 / (rate * p), model.hs_exceeded(p), periods, table.hs[seen, 0])
    observed_periods = 1 / (rate * ndtr(-sample.scores[rows]))
    return Curve("Hs", 1 / (rate * p), model.hs_exceeded(p), observed_periods, sample.values[rows])


def score_plot(model: JointModel, events: Events) -> Curve:
    """Return the second variable's normal scores under the model (y) and by rank (x)."""
    sample = Sample.from_values(
        model.pair().rough_scores(events.points[:, :2], 400)[:, 1].clip(-8, 8)
    )
    ends = sample.scores[[0, -1]]
    count = len(sample.scores)
    rows = np.r_[:20, : count : max(count // 120, 1), count - 20 : count]
    rows = np.unique(rows.clip(0, count - 1))
    return Curve(model.variables[1].symbol, ends, ends, sample.scores[rows], sample.values[rows])


def dependence(
    model: JointModel, events: Events, *, top: float, classing: str
) -> list[list[Curve]]:
    """Return panels of curves against Hs, up to `top`: the conditional quantiles and, for a
    parametric model, its two dependence functions."""
    pair, hs, y = model.pair(), events.points[:, 0], events.points[:, 1]
    grid, classes = np.linspace(hs.min(), max(top, hs.max()), 90), adaptive_classes(hs)
    fitted, observed = conditional_quantiles(pair, grid, _SCORES), classes.quantiles(y, _SCORES)
    quantiles = [
        Curve(f"{100 * ndtr(score):.3g} %", grid, fitted[:, i], classes.hs, observed[:, i])
        for i, score in enumerate(_SCORES)
    ]
    panels = [quantiles]
    conditional = pair.conditionals[0] if isinstance(pair, ConditionalModel) else None
    if isinstance(conditional, ParametricConditional):
        used: Classes = CLASSES[classing].build(hs)
        used = used if len(used.hs) >= 4 else classes
        family = CONDITIONALS[conditional.family]
        lines, dots = conditional.parameters(grid), family.estimate(used, hs, y)
        for i, name in enumerate(family.parameters):
            name = name.format(pair.variables[1].symbol)
            unit = pair.variables[1].unit if family.has_unit[i] else "-"
            panels.append([Curve(name, grid, lines[i], used.hs, dots[i], unit)])
    return panels


def period_classes(events: Events) -> tuple[Array, Array]:
    """Return each Hs class and its observed quantiles of the period, at `PERIOD_SHARES`."""
    classes = adaptive_classes(events.points[:, 0])
    return classes.hs, classes.quantiles(events.points[:, 1], ndtri(PERIOD_SHARES))


def period_curves(model: JointModel, *, top: float) -> tuple[Array, Array]:
    """Return a grid of Hs up to `top`, and the model's quantiles at `PERIOD_SHARES` on it."""
    grid = np.linspace(model.hs_exceeded(np.array(0.95)), top, 40)
    return grid, conditional_quantiles(model.pair(), grid, ndtri(PERIOD_SHARES))


def histograms(model: JointModel, events: Events) -> list[Curve]:
    """The density of the second variable in a middling, a rough and the highest range of Hs."""
    pair, hs, y = model.pair(), events.points[:, 0], events.points[:, 1]
    least = min(max(150 / len(hs), 0.002), 0.3)
    curves = []
    for shares in ((0.3, 0.6), (1 - min(10 * least, 0.6), 1 - least), (1 - least, 1)):
        low, high = np.quantile(hs, shares)
        rows = (hs >= low) & (hs <= high)
        bins = int(np.clip(np.sqrt(rows.sum()), 5, 30))
        heights, edges = np.histogram(y[rows], bins, density=True)
        pad = 0.25 * np.ptp(edges)
        start = max(edges[0] - pad, 1e-3) if pair.variables[1].positive else edges[0] - pad
        grid = np.linspace(start, edges[-1] + pad, 120)
        density = _relative_density(pair, np.quantile(hs[rows], np.linspace(0.04, 0.96, 12)), grid)
        density = (density / np.trapezoid(density, grid)[:, None]).mean(axis=0)
        middles = (edges[1:] + edges[:-1]) / 2
        curves.append(Curve(f"Hs {low:.3g} to {high:.3g} m", grid, density, middles, heights))
    return curves
