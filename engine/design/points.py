"""The design sea state on a contour."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.contours.contour import Contour, image
from engine.errors import InputError, Note, caution
from engine.joint.model import JointModel
from engine.numerics import Array, best_direction, minimise
from engine.response.base import Response, SeaStates


@dataclass(frozen=True)
class DesignPoint:
    """The sea state on a contour that gives the largest response.

    Attributes:
        return_period: The contour's return period, in years.
        state: The value of each variable by key, such as "hs" in m and "tp" in s.
        response: The median of the short-term maximum, in the response's unit.
        fractile: The fractile of `response_at_fractile`, from 0 to 1.
        response_at_fractile: The short-term maximum at that fractile, in the response's unit.
    """

    return_period: float
    state: Mapping[str, float]
    response: float
    fractile: float
    response_at_fractile: float

    @property
    def hs(self) -> float:
        return self.state["hs"]

    @property
    def period(self) -> float:
        """The second variable, usually a period in seconds."""
        return list(self.state.values())[1]


def design_point(
    contour: Contour, response: Response, *, fractile: float = 0.9, search: float = 0.5
) -> DesignPoint:
    """Find the design sea state on a contour: Winterstein et al. (1993), Eq. 5.

    Args:
        contour: The contour to search; with three or more variables, its whole surface.
        response: The response to maximise.
        fractile: The fractile of the short-term maximum to report beside the median, from 0 to 1.
        search: The fractile that is maximised, from 0 to 1.

    Returns:
        The sea state and its responses.
    """
    model = contour.model

    def value(points: Array) -> Array:
        return response.quantile(SeaStates.of(model, points), search)

    require_finite(model, contour.points, value(contour.points))
    if len(model.variables) > 2:
        direction = best_direction(lambda u: value(contour.towards(u)), len(model.variables))
        best = contour.towards(direction[None])
    else:
        # The range overlaps itself, since the top of a contour is where it starts and ends.
        overlapping = [(-0.05, 1.05)]
        turn = minimise(
            lambda t: -value(contour.at(t)), overlapping, first=397, rounds=2, later=257
        )
        best = contour.at(turn)
    states = SeaStates.of(model, best)
    median, upper = response.quantile(states, np.array([0.5, fractile]))
    state = {key: float(value[0]) for key, value in states.values.items()}
    return DesignPoint(contour.return_period, state, float(median), fractile, float(upper))


def require_finite(model: JointModel, points: Array, values: Array) -> None:
    if not np.isfinite(values).all():
        point = points[np.argmin(np.isfinite(values))]
        where = ", ".join(
            f"{v.symbol} = {x:.3g}" for v, x in zip(model.variables, point, strict=True)
        )
        raise InputError(
            f"The response is not a number at {where}. Look for a division by zero, or a root or "
            "log of a negative number.",
            about="response",
        )


def peak_inside(contour: Contour, response: Response, point: DesignPoint) -> Note | None:
    """Warn if the response is largest inside the contour, where the contour method fails."""
    model = contour.model
    with np.errstate(all="ignore"):
        edge = model.to_normal(contour.points[:: len(contour.points) // 90])
    edge = np.nan_to_num(edge).clip(-8, 8)
    inside = image(model, np.linspace(0, 0.95, 20)[:, None, None] * edge).reshape(-1, edge.shape[1])
    medians = np.nan_to_num(response.quantile(SeaStates.of(model, inside)), nan=-np.inf)
    if medians.max() <= point.response + 0.005 * abs(point.response):
        return None
    (hs, second, *_), of = inside[medians.argmax()], model.variables[1]
    return caution(
        f"The response peaks inside the {contour.return_period:,.10g}-year contour: "
        f"{medians.max():.4g} at {hs:.3g} m and {second:.3g} {of.unit}, against "
        f"{point.response:.4g} on it. The design sea state is therefore unconservative: use the "
        "long-term level on the Response page."
    )
