"""Every table of a study, by the name it downloads under."""

from collections.abc import Callable

from components.tables import contours
from components.tables.table import Table
from engine.registry import Registry
from services.analysis import Analysis

TABLES: Registry[Callable[[Analysis], Table]] = Registry(
    "table",
    {
        "design-sea-states": lambda a: contours.design_table(
            a.contours, a.design_points, a.response, a.basis
        ),
        "contours": lambda a: contours.coordinates_table(a.contours, a.basis),
        "model": lambda a: contours.model_table(a.model, a.basis),
    },
)
