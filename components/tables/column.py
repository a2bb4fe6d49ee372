"""A column knows what it is. Marks, selections and exports go by that, never by its heading."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

from engine.assessment.soundness import condemns, is_unsound
from engine.errors import Note
from engine.variables import Variable

AUTO = "auto"  # about four significant digits
SHARE = "share"  # a percentage of time, in which the rarest are not shown as zero


@dataclass(frozen=True)
class Limits:
    """A value is unsound if it is impossible for the variable, or if the `highest` value on record
    refutes it."""

    variable: Variable
    highest: float | None = None


@dataclass(frozen=True)
class ByRow:
    """A verdict on each row, for a table whose rows rest on different checks."""

    unsound: Sequence[bool]


Grounds: TypeAlias = Sequence[Note] | Limits | ByRow


class Column(tuple[str, str]):
    """One column of a table. It unpacks as its heading and its format, which is public API.

    Args:
        key: A name that stays the same when the label is reworded.
        label: The heading without its unit.
        unit: The unit, if the heading shows one.
        rounding: A format specification, `AUTO` or `SHARE`. Text has none.
        return_period: In years, if all its values have the same one. Otherwise each has the return
            period of its row, if the table has a `RETURN_PERIOD` column.
        rests_on: The checks or the limits that decide which of its values are unsound.
    """

    key: str
    label: str
    unit: str | None
    rounding: str
    return_period: float | None
    rests_on: Grounds

    def __new__(
        cls,
        key: str,
        label: str,
        unit: str | None = None,
        rounding: str = "",
        *,
        return_period: float | None = None,
        rests_on: Grounds = (),
    ) -> Self:
        self = super().__new__(cls, (label if unit is None else f"{label} ({unit})", rounding))
        self.key, self.label, self.unit, self.rounding = key, label, unit, rounding
        self.return_period, self.rests_on = return_period, rests_on
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[()], dict[str, Any]]:
        return (), vars(self)

    def replace(self, **changes: Any) -> "Column":
        return Column(**vars(self) | changes)

    def is_unsound(self, row: int, value: Any, return_period: float | None) -> bool:
        """True if the value in this row must not be used. `return_period` is the row's."""
        grounds, years = self.rests_on, self.return_period or return_period
        if isinstance(grounds, ByRow):
            return grounds.unsound[row]
        if isinstance(grounds, Limits):
            return is_unsound(grounds.variable, value, years or 0, grounds.highest)
        return condemns(grounds, years)


RETURN_PERIOD = Column("return_period", "Return period", "years", ",.10g")


def text_columns(**labels: str) -> list[Column]:
    return [Column(key, label) for key, label in labels.items()]


def number_columns(unit: str | None, rounding: str, /, **labels: str) -> list[Column]:
    return [Column(key, label, unit, rounding) for key, label in labels.items()]


def variable_column(
    variable: Variable, role: str = "", rounding: str = ".2f", rests_on: Grounds = ()
) -> Column:
    """Return the column of a variable, in a `role` such as "design" or "largest"."""
    key, label = f"{role}_{variable.key}".lstrip("_"), f"{role.capitalize()} {variable.symbol}"
    return Column(key, label.lstrip(), variable.unit or None, rounding, rests_on=rests_on)


def resting_on(grounds: Grounds, *columns: Column) -> list[Column]:
    return [column.replace(rests_on=grounds) for column in columns]
