"""The tables, figures and files that downloads and scripts ask for by name."""

from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path

from components.figures.style import Figure
from components.results.associated import weis
from components.results.calibration import figures as calibration
from components.results.contours import figures as contours
from components.results.extremes import figures as extremes
from components.results.load_cases import exports
from components.results.model import figures as model
from components.results.record import figures as record
from components.results.responses import figures as responses
from components.tables.named import NamedTable
from engine.registry import Registry
from services.analysis.analysis import Analysis


def _named_tables() -> Iterator[NamedTable]:
    """Find the tables in their topics' folders, so that none is listed a second time."""
    for file in sorted(Path(__file__).parent.glob("*/*tables.py")):
        members = vars(import_module(f"{__package__}.{file.parent.name}.{file.stem}")).values()
        yield from (member for member in members if isinstance(member, NamedTable))


TABLES = Registry("table", {table.name: table for table in _named_tables()})
EXPORTS = Registry("export", exports.EXPORTS | weis.EXPORTS)
FIGURES: Registry[Callable[[Analysis], dict[str, Figure]]] = Registry(
    "page with figures",
    {
        "data": record.overview,
        "calibration": calibration.against_buoy,
        "model": model.diagnostics,
        "contours": lambda a: {
            "contour-figure": contours.contours(a),
            **contours.third_variable(a),
        },
        "response": lambda a: responses.long_term(a) | responses.reliability(a),
        "extremes": extremes.levels,
    },
)
