"""Helpers for the text formats: numbers, frequencies, units and the grid of values."""

import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from engine.errors import InputError
from engine.hydro.transfer import AXES, MODES, Answers, Mode
from engine.numerics import Array
from engine.records.reading.formats.decode import to_utf8
from engine.records.reading.formats.sheet import to_number
from engine.records.reading.formats.unpack import Content
from engine.records.reading.options import Question, listed

Wanted = Literal["rao", "drift"]
Grid = tuple[Array, Array, Array, Array]  # mode numbers, headings, frequencies and the values

MOST_LINES = 600_000
MOST_VALUES = 4_000_000
MOST_QTF_FREQUENCIES = 1000
MOST_MODES = 200
LONGEST_LINE = 100_000
TOWARDS = ("Headings", "Direction of wave propagation; 180° is head seas")
_OPEN_PHASES = "The file does not state whether they lead or lag the wave"
_HEAD = 1 << 16
_LENGTHS = {
    "m": 1.0,
    "cm": 0.01,
    "mm": 0.001,
    **dict.fromkeys(("ft", "feet"), 0.3048),
    **dict.fromkeys(("in", "inch", "inches"), 0.0254),
}
_FORCES = {
    "n": 1e-3,
    "kn": 1.0,
    "mn": 1e3,
    **dict.fromkeys(("t", "te", "tf", "tonne", "tonnes"), 9.80665),
}
_UNITS = {
    **{name: ("m", size) for name, size in _LENGTHS.items()},
    **dict.fromkeys(("deg", "degree", "degrees", "°"), ("deg", 1.0)),
    **dict.fromkeys(("rad", "radian", "radians"), ("deg", 180 / np.pi)),
    "mrad": ("deg", 0.18 / np.pi),
    **{name: ("kN", size) for name, size in _FORCES.items()},
    **{f"{name}m": ("kN m", size) for name, size in _FORCES.items()},
}


def head_of(content: Content) -> str:
    """Return the start of a text file, or "" for a binary one."""
    try:
        return to_utf8(content.data[:_HEAD], content.name).decode(errors="ignore")
    except InputError:
        return ""


def lines_of(content: Content) -> list[str]:
    if content.data.strip() and not head_of(content):
        raise InputError(f"{content.name} is not a text file. Save it as text, such as CSV.")
    data = to_utf8(content.data, content.name)
    if data.count(b"\n") > MOST_LINES:
        raise too_large(content.name)
    lines = data.decode(errors="replace").split("\n")
    if max(map(len, lines)) > LONGEST_LINE:
        raise too_large(content.name)
    return lines


def too_large(name: str) -> InputError:
    return InputError(f"{name} is too large. Save fewer frequencies, headings or modes.")


def too_few(name: str) -> InputError:
    return InputError(
        f"{name} has no table of at least three periods or frequencies with their amplitudes."
    )


def bad_line(name: str, number: int, line: str, width: int) -> InputError:
    return InputError(
        f"Line {number} of {name} is not {width} numbers like the other lines: "
        f"“{line.strip()[:50]}”."
    )


def wrong_kind(name: str, holds: str, wanted: Wanted, *, is_drift: bool = False) -> InputError:
    if wanted == "drift":
        advice = "Slow drift needs mean drift forces or a difference-frequency QTF."
        return InputError(f"{name} holds {holds}, not slow-drift forces. {advice}")
    advice = "Use it for a slow-drift response." if is_drift else "Give motions or loads."
    return InputError(f"{name} holds {holds}, not an RAO. {advice}")


def starts_with_number(line: str) -> bool:
    return re.match(r"\s*[-+]?\.?\d", line) is not None


def numbers_of(lines: list[str], chosen: Sequence[int], name: str) -> Array:
    """Parse the chosen lines as rows of space-separated numbers. Limit rows may hold NaN."""
    if not chosen:
        raise too_few(name)
    width = len(lines[chosen[len(chosen) // 2]].split())
    if width * len(chosen) > MOST_VALUES:
        raise too_large(name)
    try:
        return np.loadtxt([lines[i] for i in chosen], ndmin=2, comments=None)
    except ValueError:
        rows = np.empty((len(chosen), width))
    for k, i in enumerate(chosen):
        cells = lines[i].lower().replace("d", "e").split()
        row = [to_number(cell) for cell in cells]
        if len(row) != width or np.isnan(row).sum() > cells.count("nan"):
            raise bad_line(name, i + 1, lines[i], width)
        rows[k] = row
    return rows


def axis_in(text: str) -> str:
    """Return the key of `AXES` that a text mentions first, or ""."""
    patterns = {
        "hz": r"\bhz\b|\bhertz\b",
        "omega": r"\bra?d?[/ ]s(ec)?\b|omega|ω",
        "period": r"period|\(s\)|\[s\]|\bsec(ond)?s?\b|^\W*t\d?\b",
    }
    text = text.lower().replace("_", " ")
    found = {m.start(): axis for axis, rule in patterns.items() if (m := re.search(rule, text))}
    return found[min(found)] if found else ""


def ask_axis(name: str, wanted: Wanted, why: str = "") -> Question:
    why = why or f"{name} does not say whether its first column is a period or a frequency."
    flag = "--axis" if wanted == "rao" else "--drift-axis"
    return Question(f"{why} Choose which ({flag} period, omega or hz).", about="axis")


def omega_of(column: Array, axis: str, name: str) -> Array:
    """Convert to rad/s. The placeholders for zero and infinite frequency become NaN."""
    AXES.require(axis)
    if np.isnan(column).any():
        raise InputError(f"{name} has a period or frequency that is not a number.")
    return to_omega(np.where((column > 0) & np.isfinite(column), column, np.nan), axis)


def to_omega(column: Array, axis: str) -> Array:
    return {"period": 2 * np.pi / column, "omega": column, "hz": 2 * np.pi * column}[axis]


def choose_case(cases: Sequence[str], answers: Answers, name: str, wanted: Wanted) -> int:
    if len(cases) < 2:
        return 0
    if answers.case is None or not 1 <= answers.case <= len(cases):
        flag = "--case" if wanted == "rao" else "--drift-case"
        raise Question(
            f"{name} holds {len(cases)} cases: {listed(cases)}. Choose one by its number "
            f"({flag} 1 to {len(cases)}).",
            about="case",
        )
    return answers.case - 1


def linear_unit(text: str) -> tuple[str, float] | None:
    """Return the `Mode` unit and factor for a unit such as "N.m/m", or None if it is unknown."""
    above, _, below = re.sub(r"[\s.·*-]", "", text.lower()).partition("/")
    if above not in _UNITS or (below or "m") not in _LENGTHS:
        return None
    unit, size = _UNITS[above]
    return unit, size / _LENGTHS[below or "m"]


def metres_in(unit: str, name: str) -> float:
    """Return the length in metres of a wave height's unit, or 1 if there is no unit."""
    if unit and unit not in _LENGTHS:
        raise InputError(f"Give the wave height or amplitude of {name} in m, cm, mm or ft.")
    return _LENGTHS[unit or "m"]


def is_rotation(number: int) -> bool:
    return (number - 1) % 6 >= 3


def rigid_mode(number: int, holds: str) -> Mode:
    """Return a rigid-body mode. `holds` is "motions", "forces" or "drift"."""
    body, index = divmod(number - 1, 6)
    turns, name = is_rotation(number), MODES[index + 1]
    of_body = f" of body {body + 1}" if body else ""
    if holds == "motions":
        return Mode(number, name + of_body, "deg" if turns else "m", "motion")
    if holds == "drift":
        return Mode(number, name + of_body, "N m" if turns else "N", "load")
    load = "moment" if turns else "force"
    return Mode(number, f"{name} {load}{of_body}", "kN m" if turns else "kN", "load")


def mode_numbers(column: Array, name: str) -> list[int]:
    if not ((column == np.round(column)) & (column >= 1) & (column <= MOST_MODES)).all():
        raise InputError(f"{name} has a mode that is not a whole number from 1 to {MOST_MODES}.")
    return [int(number) for number in column]


def polar(amplitude: Array, degrees: Array) -> Array:
    return amplitude * np.exp(1j * np.radians(degrees))


def on_grid(name: str, modes: Array, headings: Array, omega: Array, values: Array) -> Grid:
    """Arrange rows of one value each on a grid of modes, headings and frequencies. `omega` has two
    columns for a QTF. Rows whose frequency is NaN are left out."""
    omega = omega.reshape(len(omega), -1) if len(omega) else np.empty((0, 1))
    kept = ~np.isnan(omega).any(axis=1)
    if not np.isfinite(values[kept]).all():
        raise InputError(f"{name} has a value that is not a number. Correct or remove its row.")
    numbers, by_mode = np.unique(modes[kept], return_inverse=True)
    angles, by_heading = np.unique(headings[kept], return_inverse=True)
    grid, by_omega = np.unique(omega[kept].ravel(), return_inverse=True)
    order = omega.shape[1]
    if len(grid) < 3:
        raise too_few(name)
    if len(angles) > 1 and not np.isfinite(angles).all():
        raise InputError(f"{name} has a heading that is not a number.")
    if order == 2 and len(grid) > MOST_QTF_FREQUENCIES:
        raise InputError(f"{name} has over 1,000 frequencies: it is not a QTF on a frequency grid.")
    shape = (len(numbers), len(angles), *[len(grid)] * order)
    if np.prod(shape, dtype=float) > MOST_VALUES:
        raise too_large(name)
    places = np.ravel_multi_index((by_mode, by_heading, *by_omega.reshape(-1, order).T), shape)
    if np.bincount(places).max() > 1:
        raise InputError(
            f"{name} needs three or more frequencies, each given once for a mode and a heading."
        )
    table = np.full(shape, np.nan, complex)
    table.flat[places] = values[kept]
    diagonal = table if order == 1 else table.diagonal(axis1=2, axis2=3)
    if np.isnan(diagonal).any():
        raise InputError(
            f"{name} lacks some frequencies for a mode or a heading: the file may be truncated."
        )
    # The diagonal of a difference-frequency QTF is a steady force, so it has no imaginary part.
    if order == 2 and np.abs(diagonal.imag).sum() > 0.2 * np.abs(diagonal).sum():
        raise wrong_kind(name, "a sum-frequency QTF, as its complex diagonal shows", "drift")
    return numbers, angles, grid, table if order == 1 else hermitian(table)


def hermitian(qtf: Array) -> Array:
    """Fill in a QTF by Hermitian symmetry. A pair given in both orders is averaged."""
    mirror = qtf.swapaxes(-1, -2).conj()
    both = (qtf + mirror) / 2
    return np.where(np.isnan(qtf), mirror, np.where(np.isnan(mirror), qtf, both))


def as_leads(values: Array, stated: str, answers: Answers) -> tuple[Array, tuple[str, str]]:
    """Convert phases to leads. Return the values, and the entry for `conventions`."""
    sense = answers.phases or stated
    words = f"{sense.capitalize()} the wave at the origin" if sense else _OPEN_PHASES
    return values.conj() if sense == "lag" else values, ("Phases", words)
