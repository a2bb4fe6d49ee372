"""Figures of associated values, and of the sea states for wind turbines."""

import numpy as np

from components.figures import style
from components.figures.style import GREY, INK, Figure, band
from engine.design.associated.values import AssociatedLevel, Association
from services.analysis.analysis import Analysis

_SIMULATED = 1500


def _storms(found: Association, levels: list[AssociatedLevel], seed: int, basis: str) -> Figure:
    shortest = 1.01 / (found.hs.rate * (1 - found.chosen.share))
    periods = np.geomspace(shortest, max(100, *(one.return_period for one in levels)), 40)
    best, ink = found.hs.best_estimate, style.colour(0)
    hs = found.hs.curve.level(periods, best_estimate=best)
    own = found.own.level(periods, best_estimate=best)
    low, median, high = found.quantiles(periods).T
    marks = [one.hs for one in levels], [one.median for one in levels]
    traces = [
        band(hs, np.fmin(low, own), high, "5 to 95 %", ink),
        style.dots(*found.simulated(_SIMULATED, seed), "Simulated storms", "#a9b8c7", size=3),
        style.dots(found.storms.values, found.values, "Observed storms", INK, size=4),
        style.line(hs, np.fmin(median, own), "Median", ink, width=3),
        style.line(hs, own, "Marginal return value", style.colour(1), dash="dash"),
        style.dots(*marks, "At the return periods", ink, size=11, symbol="diamond"),
    ]
    title = f"{found.of.symbol} in storms"
    return style.chart(traces, title, "Peak Hs (m)", found.of.label, basis=basis)


def _stability(found: Association) -> Figure:
    shares, traces = np.array([100 * at.share for at in found.stability]), []
    for i, name in enumerate("ab"):
        lower, upper = np.array([at.intervals[i] for at in found.stability]).T
        values, ink = [getattr(at.fit, name) for at in found.stability], style.colour(i)
        traces.append(band(shares, lower, upper, f"{name}, 90 % interval", ink))
        traces.append(style.line(shares, values, name, ink))
    title = f"{found.of.symbol}: stability of a and b"
    return style.chart(traces, title, "Threshold (percentile of peak Hs)", "Coefficient (-)")


def _residuals(found: Association) -> Figure:
    hs, z = found.storms.values[found.fitted], found.chosen.fit.residuals
    traces = [style.dots(hs, z, "Storms", INK, size=4)]
    lines = ("95 %", 0.95, "dot"), ("Median", 0.5, "solid"), ("5 %", 0.05, "dot")
    for name, share, dash in lines:
        traces.append(style.line(hs[[0, -1]], [np.quantile(z, share)] * 2, name, GREY, dash=dash))
    return style.chart(traces, f"{found.of.symbol}: residuals", "Peak Hs (m)", "Residual Z (-)")


def associated_values(analysis: Analysis) -> dict[str, Figure]:
    stages, seed = analysis.associated, analysis.study.seed
    return {
        f"associated-{key}": _storms(found, stages.levels[key], seed, stages.basis)
        for key, found in stages.fits.items()
    }


def diagnostics(analysis: Analysis) -> dict[str, Figure]:
    plots: dict[str, Figure] = {}
    for key, found in analysis.associated.fits.items():
        plots |= {f"stability-{key}": _stability(found), f"residuals-{key}": _residuals(found)}
    return plots


def turbines(analysis: Analysis) -> dict[str, Figure]:
    stages = analysis.turbines
    speeds, normal, severe, highest = np.array(
        [(b.speed, b.normal_hs, b.severe_hs, b.highest) for b in stages.bins]
    ).T
    traces = [
        style.line(speeds[[0, -1]], [one.hs] * 2, f"{one.return_period:g}-year Hs", GREY, dash=dash)
        for one, dash in zip(stages.extremes[::-1], ("dash", "dot"), strict=True)
    ]
    traces += [
        style.line(speeds, severe, "Severe", style.colour(1), width=3),
        style.line(speeds, normal, "Normal", style.colour(0), width=3),
        style.dots(speeds, highest, "Highest seen, at bin centre", INK),
    ]
    axes = "Wind speed at hub (m/s)", style.axis("Hs (m)", rangemode="tozero")
    return {"turbine-figure": style.chart(traces, "Hs by wind speed", *axes, basis=stages.basis)}
