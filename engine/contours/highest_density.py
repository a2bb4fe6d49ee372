"""Highest-density contours, on a polar grid in normal space that suits any site unaided."""

import numpy as np

from engine.contours.contour import Contour, image
from engine.contours.iform import reliability_index
from engine.joint.model import JointModel
from engine.joint.rays import Rays, circle
from engine.joint.storms import with_storm_conditionals

_RAYS, _RADII, _MARGIN = 720, 48, 2.5


def highest_density(model: JointModel, return_period: float) -> Contour:
    """Compute a highest-density contour (Haselsteiner et al. 2017).

    Args:
        model: A joint model of two variables.
        return_period: The return period, in years.

    Returns:
        The line of constant density outside which one event falls per return period.
    """
    return _on_grid(model, return_period, _RAYS, _RADII)


def _on_grid(model: JointModel, return_period: float, ray_count: int, radius_count: int) -> Contour:
    p = model.population.exceedance(return_period)
    typical = np.sqrt(-2 * np.log(p))
    inner = max(typical - _MARGIN, 0) if p < 1e-3 else 0.0
    # Density piles up against the bounds of the period, and would look like a likely sea state.
    free = with_storm_conditionals(model, limits=None)
    rays = Rays.through(free, inner, typical + _MARGIN, count=ray_count, radii=radius_count)
    with np.errstate(all="ignore"):
        # A running maximum along each ray keeps the region connected.
        rarity = np.fmax.accumulate(np.minimum(-free.logpdf(rays.points), 1e3), axis=1)[None]
    _, ray, radius, _ = rays.crossings(rarity, rays.level(rarity, p))
    # A ray that never crosses runs into the edge of the support, such as a threshold.
    radii = np.full(ray_count, rays.radii[-1])
    radii[ray] = radius
    points = image(model, radii[:, None] * circle(np.arange(ray_count) / ray_count))
    beta = reliability_index(model, return_period)
    return Contour(model, "Highest-density", return_period, beta, points)


def density_lines(model: JointModel, longest: float) -> dict[float, Contour]:
    """Return coarse isodensity lines for plotting, keyed by the share of events outside each."""
    rate = model.population.events_per_year
    shares = [p for p in (0.4, 0.1, 1e-2, 1e-3, 1e-4, 1e-5) if p >= min(1 / (rate * longest), 0.01)]
    return {p: _on_grid(model, 1 / (rate * p), _RAYS // 2, _RADII // 2) for p in shares}
