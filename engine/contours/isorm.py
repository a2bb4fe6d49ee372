"""Inverse SORM contours."""

import numpy as np
from scipy.special import chdtri

from engine.contours.contour import Contour
from engine.joint.model import JointModel


def isorm(model: JointModel, return_period: float) -> Contour:
    """Compute an ISORM contour (Chai and Leira 2018).

    Args:
        model: The joint model.
        return_period: The return period, in years.

    Returns:
        The image of the sphere in normal space outside which one event falls per return period.
    """
    radius = np.sqrt(chdtri(len(model.variables), model.population.exceedance(return_period)))
    return Contour.of_sphere(model, "ISORM", return_period, float(radius))
