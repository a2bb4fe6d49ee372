"""Tables of load cases."""

from collections.abc import Callable

from components.tables.table import Table
from services.analysis.analysis import Analysis

TABLES: dict[str, Callable[[Analysis], Table]] = {}
