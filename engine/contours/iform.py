"""Inverse FORM: Winterstein et al. (1993), Eqs. 8 and 9."""

import numpy as np
from scipy.special import ndtri

from engine.contours.contour import POINTS, Contour, on_circle
from engine.joint.model import JointModel


def iform(model: JointModel, return_period: float) -> Contour:
    """The image of the circle whose tangents are exceeded once in `return_period` years."""
    beta = float(-ndtri(model.population.exceedance(return_period)))
    points = on_circle(model, beta, np.arange(POINTS) / POINTS)
    return Contour(model, "IFORM", return_period, beta, points)
