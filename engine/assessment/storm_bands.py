"""Confidence bands of a storm contour, from the model's own uncertainty without refitting."""

import numpy as np
from scipy.special import ndtr, ndtri

from engine.assessment.bands import LEVEL, Band, normal_moves
from engine.contours.contour import Contour, image, within_limit
from engine.design.points import design_point
from engine.errors import Note
from engine.joint.doubts import SPREAD_DOUBT, hs_in_doubt
from engine.joint.rays import circle
from engine.numerics import Array, lattice
from engine.response.base import Response, SeaStates

_DRAWS, _POINTS = 55, 120
_ENDS = (1 - LEVEL) / 2, (1 + LEVEL) / 2
STORM_BANDS = Note(
    f"Bands are {100 * LEVEL:.0f} % intervals from the uncertainty of the storms' tail and of "
    "their periods."
)


def _own_period(contour: Contour) -> float:
    """Return the return period of the contour's largest Hs; for IFORM, the contour's own."""
    model = contour.model
    top = contour.beta if contour.round else model.to_normal(contour.top)[0]
    return float(1 / (model.population.events_per_year * ndtr(-top)))


def largest_hs(contour: Contour) -> dict[str, float] | None:
    """Estimate the largest Hs of a storm-based contour, from the posterior of its storms.

    Args:
        contour: A contour of any model.

    Returns:
        `best_estimate` and the 90 % limits `lower` and `upper`, in m; None for other contours.
    """
    if contour.model.storms is None or not contour.from_model:
        return None
    model, doubts = contour.model, ndtri([_ENDS[0], 0.5, _ENDS[1]])
    score = -ndtri(1 / (model.population.events_per_year * _own_period(contour)))
    lower, best, upper = hs_in_doubt(model, np.array([score]), doubts)[:, 0].tolist()
    return {"best_estimate": best, "lower": lower, "upper": upper}


def _drawn(contour: Contour, u: Array) -> Array:
    """Return the sea states at the normal scores `u`, indexed by draw, point and variable."""
    model, z = contour.model, lattice(_DRAWS, 3)
    assert model.storms
    hs = hs_in_doubt(model, u[:, 0], z[:, 0])
    moved = np.repeat(u[None], _DRAWS, axis=0)
    moved[..., 0] = model.hs_score(hs)
    moved[..., 1] = (
        u[:, 1] * (1 + SPREAD_DOUBT * z[:, 1:2]) + model.storms.period_doubt(hs) * z[:, 2:]
    )
    points = image(model, moved)
    return within_limit(model, points) if contour.cut else points


def storm_band(contour: Contour, response: Response | None, search: float) -> Band:
    model, top = contour.model, largest_hs(contour)
    assert top
    base = contour.points[:: len(contour.points) // _POINTS]
    if contour.round:
        u = contour.beta * circle(np.arange(len(base)) / len(base))
    else:
        u = np.nan_to_num(model.to_normal(base)).clip(-9, 9)
    drawn = _drawn(contour, u)
    inner, outer = normal_moves(model, base, drawn, lambda moves: np.quantile(moves, _ENDS, axis=0))
    # Beside a sharp top, normals point sideways.
    inner[:, 0] = np.minimum(inner[:, 0], top["lower"])
    design = None
    if response:
        if len(model.variables) > 2:  # to first order the design point does not move on the sphere
            state = list(design_point(contour, response, search=search).state.values())
            drawn = _drawn(contour, model.to_normal(np.array([state])).clip(-9, 9))
        searched, medians = response.quantile(
            SeaStates.of(model, drawn), np.array([[[search]], [[0.5]]])
        )
        worst = np.arange(_DRAWS), np.nan_to_num(searched, nan=-np.inf).argmax(axis=1)
        design = np.quantile(np.c_[drawn[worst], medians[worst]], _ENDS, axis=0).T
        design[0] = np.minimum(design[0], [top["lower"], top["upper"]])  # these are exact
    return Band(contour.return_period, inner, outer, np.array([top["lower"], top["upper"]]), design)
