"""Inverse FORM and its inflated contours: Winterstein et al. (1993), Eqs. 8, 9 and 17."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from engine.contours.contour import Contour
from engine.errors import Note, require_between
from engine.joint.model import JointModel


def reliability_index(model: JointModel, return_period: float) -> float:
    return float(-ndtri(model.population.exceedance(return_period)))


def iform(model: JointModel, return_period: float) -> Contour:
    """The image of the circle whose tangents are exceeded once in `return_period` years."""
    return Contour.of_sphere(model, "IFORM", return_period, reliability_index(model, return_period))


def inflated_return_period(model: JointModel, return_period: float, omission: float) -> float:
    """The return period, in years, at the radius beta / √(1 - alpha0²). `omission` is alpha0², the
    share of the variance that lies within a sea state."""
    require_between(omission, 0, 0.6, "The omission factor", "omission")
    radius = reliability_index(model, return_period) / np.sqrt(1 - omission)
    return float(1 / (model.population.events_per_year * ndtr(-radius)))


def inflated(model: JointModel, return_period: float, *, omission: float = 0.15) -> Contour:
    """A contour on which the median response stands for the whole T-year response."""
    longer = inflated_return_period(model, return_period, omission)
    note = Note(
        f"With an omission factor of {omission:g}, the {return_period:,.10g}-year contour is "
        f"inflated to {longer:,.0f} years. Use its median response, not a higher fractile."
    )
    contour = iform(model, longer)
    return replace(contour, method="Inflated IFORM", return_period=return_period, notes=(note,))
