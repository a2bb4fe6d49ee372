"""Helpers for the formats that hold a whole six-mode analysis: units, cases and a sorted grid."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from engine.errors import InputError
from engine.hydro.formats import parsing
from engine.hydro.transfer import MODES, MOST_BYTES, Answers, TransferFile
from engine.numerics import Array
from engine.records.reading.formats.decode import to_utf8
from engine.records.reading.formats.unpack import Content
from engine.records.reading.options import Question

Conventions = list[tuple[str, str]]

MOTIONS = tuple(parsing.rigid_mode(number, "motions") for number in MODES)
DRIFT_LOADS = tuple(parsing.rigid_mode(number, "drift") for number in MODES)
ROTATIONS = slice(3, 6)
_POUND, _KILOGRAM = 4.4482216152605, 9.80665  # pound-force and kilogram-force in newtons
METRES = {"m": 1.0, "mm": 0.001, "cm": 0.01, "km": 1000.0, "ft": 0.3048, "in": 0.0254}
NEWTONS = {
    **{"N": 1.0, "kN": 1000.0, "MN": 1e6, "kgf": _KILOGRAM},
    **{"lbf": _POUND, "pdl": _POUND * METRES["ft"] / _KILOGRAM, "long tons": 2240 * _POUND},
    **dict.fromkeys(("tf", "tef"), 1000 * _KILOGRAM),
    **dict.fromkeys(("kip", "kips"), 1000 * _POUND),
}
FROM_X_AXIS = "Direction of wave propagation, from the x axis, which is taken as the bow"
# Fortran's columns can touch, as in 1.0E+02-179.99.
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[Ee][-+]?\d+)?")
_MOST_CASES_LISTED = 12


def damaged(name: str, cause: str) -> InputError:
    return InputError(f"{name} is damaged: {cause}. Export it again.")


@contextmanager
def as_input_errors(name: str) -> Iterator[None]:
    """Refuse a file whose layout is not what its format says. `tidy` refuses what overflows."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError) as error:
        raise damaged(name, f"its tables are not as expected ({str(error)[:80]})") from None


def text_of(content: Content) -> str:
    return to_utf8(content.data, content.name).decode(errors="replace")


def opening(content: Content, size: int) -> bytes:
    """Return the first bytes without NULs, so that ASCII words match in any encoding."""
    return content.data[:size].replace(b"\0", b"")


def numbers_in(line: str) -> list[float]:
    """Return the numbers of a line, or none if it holds anything else."""
    return [] if _NUMBER.sub("", line).strip() else [float(n) for n in _NUMBER.findall(line)]


def require_room(name: str, count: float) -> None:
    """Refuse a grid of more values than the largest allowed file holds, before allocating it."""
    if count > MOST_BYTES / 4:
        raise InputError(f"{name} has too many values. Leave out frequencies, headings or bodies.")


def choose_case(
    name: str, cases: Sequence[str], answers: Answers, speeds: Sequence[float] = ()
) -> tuple[int, Conventions]:
    """Return the index of the case to read, and any entry for `conventions`."""
    if len(cases) == 1 and answers.case in (None, 1):
        return 0, []
    at_rest = [number for number, speed in enumerate(speeds, 1) if speed == 0]
    chosen, why = answers.case, ""
    if chosen is None and len(at_rest) == 1:
        chosen, why = at_rest[0], f", taken as the one of {len(cases)} at zero speed"
    if chosen is not None and 1 <= chosen <= len(cases):
        words = cases[chosen - 1] + why
        return chosen - 1, [("Case", words[:1].upper() + words[1:])]
    shown = "; ".join(f"{n}: {case}" for n, case in enumerate(cases[:_MOST_CASES_LISTED], 1))
    if len(cases) > _MOST_CASES_LISTED:
        shown += f"; and {len(cases) - _MOST_CASES_LISTED} more"
    fault = "several cases" if answers.case is None else f"no case {answers.case}"
    raise Question(f"{name} has {fault}. Choose one (--case). It has {shown}.", about="case")


def several(cases: Sequence[str]) -> tuple[str, ...]:
    return tuple(cases) if len(cases) > 1 else ()


def as_leads(values: Array, stated: str, answers: Answers) -> tuple[Array, tuple[str, str]]:
    """Convert phases to leads, as `parsing.as_leads` does, and say if the user specified them."""
    values, (subject, words) = parsing.as_leads(values, stated, answers)
    return values, (subject, f"{words}, as specified" if answers.phases else words)


def tidy(file: TransferFile) -> TransferFile:
    """Check the values, sort frequencies and headings, and keep each once (180°, not -180°)."""
    omega = file.omega
    if not (omega.size and file.headings.size):
        raise damaged(file.name, "it has no frequencies or no headings")
    if not np.all(np.isfinite(omega) & (omega > 0)) or np.unique(omega).size < omega.size:
        raise damaged(file.name, "a frequency is repeated or is not a positive number")
    unknown = np.isinf(file.values) if file.kind == "qtf" else ~np.isfinite(file.values)
    if unknown.any() or not np.isfinite([*file.travel, *file.centre, file.speed]).all():
        raise damaged(file.name, "some of its values are missing or are not numbers")
    travel = np.round(file.travel, 4) % 360
    preferred = np.argsort(np.abs(file.headings - 1e-3), kind="stable")
    kept = preferred[np.unique(travel[preferred], return_index=True)[1]]
    kept = kept[np.argsort(file.headings[kept])]
    rising = np.argsort(omega)
    values = file.values[:, kept][:, :, rising].astype(complex)
    if file.kind == "qtf":
        values = values[..., rising]
    return replace(
        file, omega=omega[rising], headings=file.headings[kept], travel=travel[kept], values=values
    )
