"""Tables of contours, design sea states and models."""

from collections.abc import Sequence

from components.tables.table import Table, percent
from engine.contours.contour import Contour
from engine.joint.model import JointModel
from engine.response.base import Response
from engine.response.design import DesignPoint

RETURN_PERIOD = ("Return period (years)", ",.10g")


def design_table(
    contours: Sequence[Contour],
    points: Sequence[DesignPoint],
    response: Response | None,
    basis: str,
) -> Table:
    """The top of each contour and, given a response, its design sea state."""
    variables = contours[0].model.variables
    columns = [RETURN_PERIOD, ("β", ".3f"), (f"Largest {variables[0].label}", ".2f")]
    basis = f"{basis}; {contours[0].method}"
    if response is None:
        columns.append((f"Its {variables[1].label}", ".2f"))
        tops = [[c.return_period, c.beta, *c.points[c.hs.argmax(), :2]] for c in contours]
        return Table("Top of each contour", columns, tops, basis)
    columns += [(f"Design {v.label}", ".2f") for v in variables]
    columns += [
        (f"Median response ({response.unit})", "auto"),
        (f"{percent(points[0].fractile)} fractile ({response.unit})", "auto"),
    ]
    rows = [
        [c.return_period, c.beta, c.hs.max(), *p.state.values(), p.response, p.response_at_fractile]
        for c, p in zip(contours, points, strict=True)
    ]
    return Table("Design sea states", columns, rows, f"{basis}; {response.label}")


def coordinates_table(contours: Sequence[Contour], basis: str) -> Table:
    columns = [RETURN_PERIOD, *((v.label, ".3f") for v in contours[0].model.variables)]
    rows = [[c.return_period, *point] for c in contours for point in c.points.tolist()]
    return Table("Contour coordinates", columns, rows, f"{basis}; {contours[0].method}")


def model_table(model: JointModel, basis: str) -> Table:
    rows = [
        [t.quantity, t.equation, ", ".join(f"{k} = {v:.5g}" for k, v in t.coefficients.items())]
        for t in model.terms()
    ]
    return Table("Model", [("Quantity", ""), ("Equation", ""), ("Coefficients", "")], rows, basis)
