"""Inverse FORM and its inflated contours."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from engine.contours.contour import Contour
from engine.errors import Note, require_between
from engine.joint.model import JointModel


def reliability_index(model: JointModel, return_period: float) -> float:
    return float(-ndtri(model.population.exceedance(return_period)))


def iform(model: JointModel, return_period: float) -> Contour:
    """Compute an IFORM contour: Winterstein et al. (1993), Eqs. 8 and 9.

    Args:
        model: The joint model.
        return_period: The return period, in years.

    Returns:
        The contour whose every tangent in standard normal space is crossed once per return period.
    """
    return Contour.of_sphere(model, "IFORM", return_period, reliability_index(model, return_period))


def inflated_return_period(model: JointModel, return_period: float, omission: float) -> float:
    """Return the period in years at the radius beta / √(1 - alpha0²), for `omission` = alpha0²."""
    require_between(omission, 0, 0.6, "The omission factor", "omission")
    radius = reliability_index(model, return_period) / np.sqrt(1 - omission)
    return float(1 / (model.population.events_per_year * ndtr(-radius)))


def inflated(model: JointModel, return_period: float, *, omission: float = 0.15) -> Contour:
    """Compute an inflated IFORM contour: Winterstein et al. (1993), Eq. 17.

    Args:
        model: The joint model.
        return_period: The return period, in years.
        omission: The omission factor alpha0², 0 to 0.6: the share of variance within a sea state.

    Returns:
        The contour on which the largest median response estimates the long-term level.
    """
    longer = inflated_return_period(model, return_period, omission)
    note = Note(
        f"With an omission factor of {omission:g}, the {return_period:,.10g}-year contour is "
        f"inflated to {longer:,.0f} years. Use its median response, not a higher fractile."
    )
    contour = iform(model, longer)
    return replace(contour, method="Inflated IFORM", return_period=return_period, notes=(note,))
