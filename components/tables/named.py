"""A table that has a name, under which it downloads and scripts ask for it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from components.tables.table import Table
from services.analysis.analysis import Analysis
from services.analysis.slow import SlowStage


@dataclass(frozen=True)
class NamedTable:
    """A share link may withhold a table that `lists_rows` of the record. Its download first runs
    the slow stage that it `waits_for`."""

    name: str
    build: Callable[[Analysis], Table]
    lists_rows: bool = False
    waits_for: SlowStage | None = None

    def __call__(self, analysis: Analysis) -> Table:
        return self.build(analysis)


def named(name: str, **options: Any) -> Callable[[Callable[[Analysis], Table]], NamedTable]:
    """Give a name to the table that the decorated function builds."""
    return partial(NamedTable, name, **options)


def built(analysis: Analysis, *tables: NamedTable) -> dict[str, Table]:
    return {table.name: table(analysis) for table in tables}
