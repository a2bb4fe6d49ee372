"""A correction of a record's wave heights: a calibration, and an allowance for climate change."""

from dataclasses import dataclass, replace

import numpy as np

from engine.errors import InputError, Note
from engine.numerics import Array
from engine.records.record import Record
from engine.settings import Spec, setting
from engine.variables import PERIODS


@dataclass(frozen=True, kw_only=True)
class Correction(Spec):
    """A correction that turns Hs into `climate` × `factor` × Hs^`power`, in metres.

    Attributes:
        factor: The calibration's factor.
        power: The calibration's power.
        held_above: The Hs in metres above which the ratio stays the same, or None.
        climate: A further factor, as an allowance for climate change.
        same_periods: True to leave the periods as they are, rather than keep the steepness.
    """

    factor: float = setting(
        1.0, "Calibration factor a", "Hs becomes a × Hs^b.", limits=(0.3, 3), flag="hs-factor"
    )
    power: float = setting(1.0, "Calibration power b", limits=(0.5, 1.6), flag="hs-power")
    held_above: float | None = setting(
        None,
        "Ratio held above Hs",
        "Beyond the calibrated range, the ratio of new to old Hs stays the same.",
        unit="m",
        limits=(0.1, 30),
        automatic="Not held",
        applies=lambda spec: spec.power != 1,
    )
    climate: float = setting(
        1.0,
        "Climate factor on Hs",
        "Such as 1.04 for an allowance of 4 %.",
        limits=(0.7, 1.5),
        flag="climate-factor",
    )
    same_periods: bool = setting(
        False,
        "Leave the periods as they are",
        "Otherwise they grow with the root of the ratio, which keeps the steepness.",
        applies=lambda spec: spec.changes_hs,
    )

    def ratio(self, hs: Array) -> Array:
        """Return corrected over original Hs. Below 0.1 m the ratio is that at 0.1 m.

        Args:
            hs: The original heights, in metres.
        """
        return self.climate * self.factor * np.clip(hs, 0.1, self.held_above) ** (self.power - 1)

    @property
    def changes_hs(self) -> bool:
        return (self.factor, self.power, self.climate) != (1, 1, 1)

    @property
    def equation(self) -> str:
        power = f"^{self.power:g}" if self.power != 1 else ""
        return f"{self.factor:g} Hs{power}"

    @property
    def label(self) -> str:
        """A short description for captions, or "" if nothing changes."""
        parts = [f"Hs calibrated to {self.equation}"] if (self.factor, self.power) != (1, 1) else []
        parts += [f"climate factor {self.climate:g} on Hs"] if self.climate != 1 else []
        return ", ".join(parts)

    @property
    def statement(self) -> str:
        text = f"The record is corrected: {self.label}."
        if self.held_above and self.power != 1:
            held = float(self.ratio(np.array(self.held_above)))
            text += f" Above an original Hs of {self.held_above:g} m the ratio stays at {held:.3f}."
        if self.same_periods:
            return f"{text} Periods are unchanged."
        return f"{text} Periods are scaled by the root of the ratio, which keeps the steepness."


def corrected(record: Record, correction: Correction) -> Record:
    """Return the corrected record. Its `selection`, and so every caption, names the correction.

    Args:
        record: The record to correct.
        correction: The calibration and the climate factor.
    """
    if not correction.changes_hs:
        return record
    ratio = correction.ratio(record.hs)
    stretch = 1 if correction.same_periods else np.sqrt(ratio)
    columns = {key: x * stretch if key in PERIODS else x for key, x in record.columns.items()}
    peak_ratio, table = record.peak_ratio, record.scatter_table
    if peak_ratio is not None:
        peak_ratio = peak_ratio * correction.ratio(record.hs * peak_ratio) / ratio
    if table:
        if correction.power != 1:
            raise InputError(
                "A scatter table can only be scaled by a factor: set b to 1.", about="power"
            )
        table = replace(table, hs=table.hs * ratio[0], period=table.period * np.mean(stretch))
    return replace(
        record,
        columns=columns | {"hs": record.hs * ratio},
        peak_ratio=peak_ratio,
        scatter_table=table,
        selection=", ".join(filter(None, [record.selection, correction.label])),
    ).noted(Note(correction.statement))
