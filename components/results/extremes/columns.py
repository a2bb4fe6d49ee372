"""Columns that the tables of return values share."""

from collections.abc import Sequence

from components.tables.column import Column, Grounds, Limits
from engine.errors import counted
from engine.variables import Variable

LEVEL = "level"  # the key of a column of return values
STORMS = Column("storms", "Storms", None, "d")
SHAPE = Column("shape", "Shape", None, ".3f")
ASSUMED = Column("rests_on_assumed_cyclones", "Rests on assumed cyclones")
TIME, DIRECTION = Column("time", "Time"), Column("direction", "Direction", "deg", ".0f")


def part_column(kind: str) -> Column:
    """Return the first column of a table by "months", "seasons" or "sectors"."""
    return Column("part", kind[:-1].capitalize())


def level_columns(
    of: Variable, periods: Sequence[float], rests_on: Grounds, *, bounds: bool = False
) -> list[Column]:
    """Return a column of return values for each period, with or without its two `bounds`."""
    # A lower bound may well lie below the record's highest value.
    for_bounds = Limits(of) if isinstance(rests_on, Limits) else ()
    columns = []
    for years in periods:
        level = Column(LEVEL, counted(years, "year"), of.unit or "-", ".2f", return_period=years)
        columns.append(level.replace(rests_on=rests_on))
        for end in ("lower", "upper") if bounds else ():
            columns.append(
                level.replace(key=end, label=end.capitalize(), unit=None, rests_on=for_bounds)
            )
    return columns
