"""Inverse SORM (Chai and Leira 2018)."""

import numpy as np
from scipy.special import chdtri

from engine.contours.contour import Contour
from engine.joint.model import JointModel


def isorm(model: JointModel, return_period: float) -> Contour:
    """The image of the sphere that sea states leave, in any direction, once in `return_period`."""
    radius = np.sqrt(chdtri(len(model.variables), model.population.exceedance(return_period)))
    return Contour.of_sphere(model, "ISORM", return_period, float(radius))
