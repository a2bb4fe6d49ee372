"""Direct-sampling contours, by quadrature instead of samples."""

import numpy as np

from engine.contours.contour import POINTS, Contour, image
from engine.contours.half_planes import intersect
from engine.contours.iform import reliability_index
from engine.joint.model import JointModel
from engine.joint.rays import Rays, circle

_DIRECTIONS, _RAYS, _RADII = 120, 180, 32


def direct_sampling(model: JointModel, return_period: float) -> Contour:
    """Compute a direct-sampling contour (Huseby, Vanem and Natvig 2013), by quadrature.

    Args:
        model: A joint model of two variables.
        return_period: The return period, in years.

    Returns:
        The convex contour whose every tangent is crossed once per return period.
    """
    p, beta = model.population.exceedance(return_period), reliability_index(model, return_period)
    inner = max(beta - 1.5, 0) if p < 1e-3 else 0.0
    rays = Rays.through(model, inner, beta + 2.5, count=_RAYS, radii=_RADII)
    outline = image(model, beta * circle(np.arange(POINTS) / POINTS))
    centre, size = image(model, np.zeros(2)), np.ptp(outline, axis=0)
    normals = circle(np.arange(_DIRECTIONS) / _DIRECTIONS)
    projections = np.tensordot(normals, (np.minimum(rays.points, 1e9) - centre) / size, (1, 2))
    points = centre + size * intersect(normals, rays.level(projections, p))
    lowest = [1e-6 if v.positive else -np.inf for v in model.variables]
    return Contour(model, "Direct-sampling", return_period, beta, np.maximum(points, lowest))
