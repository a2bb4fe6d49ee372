"""Results that must not be used: impossible values, and levels that the record refutes."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.contours.contour import Contour
from engine.errors import Note, counted, unsound
from engine.numerics import Array
from engine.records.reading.extract import LIMITS
from engine.variables import PERIODS, Variable

# A reader drops rows beyond these. A model's period gets a little more room, since the usual
# lognormal ones pass 40 s in the calmest seas of a 10,000-year contour, where nothing is designed.
_MOST = {key: high for key, (_, high) in LIMITS.items()} | dict.fromkeys(PERIODS, 45)
SURELY_ABOVE_RECORD = 10_000.0  # years
WIDE_MISS = 1.1  # the highest value on record over a level of a far longer return period
CHECK_THE_STORMS = "Check the highest storms, and whether tropical cyclones occur."


def is_unsound(of: Variable, level: float, return_period: float, highest: float | None) -> bool:
    """True if a return value is impossible, or far too low given the `highest` observed."""
    refuted = highest is not None and return_period >= SURELY_ABOVE_RECORD and level < highest
    return bool(refuted or level > _MOST.get(of.key, np.inf))


def refute_levels(
    what: str, of: Variable, levels: Mapping[float, float], highest: float | None, advice: str
) -> list[Note]:
    """Return one note for the impossible return values, and one for those that are too low."""
    bad = {years: level for years, level in levels.items() if is_unsound(of, level, years, highest)}
    impossible = {
        years: level for years, level in bad.items() if is_unsound(of, level, years, None)
    }
    too_low = {years: level for years, level in bad.items() if years not in impossible}
    causes = [(impossible, "which is impossible")]
    causes += [(too_low, f"below the {highest:.3g} {of.unit} already observed")] if too_low else []
    notes = []
    for found, cause in causes:
        values = [f"{x:.3g} {of.unit} at {counted(years, 'year')}" for years, x in found.items()]
        if found:
            text = f"{what} {of.symbol} = {' and '.join(values)}, {cause}. {advice}"
            notes.append(unsound(text, tuple(found)))
    return notes


def refute_model(
    what: str, of: Variable, levels: Mapping[float, float], highest: float, advice: str
) -> list[Note]:
    """Return a note that condemns every return period, if the record passes one of the `levels`
    that lie so far out that it surely cannot have."""
    return [
        unsound(
            f"{what} {of.symbol} = {level:.3g} {of.unit} at {counted(years, 'year')}, below the "
            f"{highest:.3g} {of.unit} already observed. The record refutes it, at every return "
            f"period. {advice}"
        )
        for years, level in levels.items()
        if years >= SURELY_ABOVE_RECORD and level < highest
    ]


def refute_contours(
    contours: Sequence[Contour], highest_hs: float | None, advice: str = ""
) -> list[Note]:
    notes = []
    for column, of in enumerate(contours[0].model.variables):
        levels = {contour.return_period: float(_reach(contour, column)) for contour in contours}
        highest = highest_hs if column == 0 else None
        notes += refute_levels("The contour reaches", of, levels, highest, advice)
    return notes


def _reach(contour: Contour, column: int) -> Array:
    if column < 2:
        return contour.points[:, column].max()
    directions = np.zeros((19, len(contour.model.variables)))
    angles = np.linspace(0, np.pi / 2, len(directions))
    directions[:, 0], directions[:, column] = np.cos(angles), np.sin(angles)
    return contour.towards(directions)[:, column].max()


def condemns(notes: Sequence[Note], return_period: float | None = None) -> bool:
    """True if a note makes the result unsound at this return period, or at any if it is None."""
    spans = (note.return_periods for note in notes if note.severity == "unsound")
    return any(return_period is None or not span or return_period in span for span in spans)
