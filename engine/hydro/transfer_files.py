"""Read transfer functions: RAOs, mean-drift coefficients and QTFs."""

import re
from dataclasses import dataclass

import numpy as np

from engine.errors import InputError
from engine.numerics import GRAVITY, Array
from engine.records.formats.decode import to_utf8
from engine.records.formats.layout import find_separator, split
from engine.records.formats.sheet import to_number
from engine.records.formats.unpack import Content
from engine.records.options import Question
from engine.registry import Registry

WATER_DENSITY = 1025.0
MOST_BYTES = 30_000_000
AXES = Registry(
    "first column",
    {"period": "Period (s)", "omega": "Frequency (rad/s)", "hz": "Frequency (Hz)"},
    about="axis",
)
MODES = {1: "surge", 2: "sway", 3: "heave", 4: "roll", 5: "pitch", 6: "yaw"}


@dataclass(frozen=True)
class Transfer:
    """`values` at the rising angular frequencies `omega`: a vector, or a matrix for a QTF.

    `modes` and `headings` list what else the file holds.
    """

    omega: Array
    values: Array
    unit: str
    label: str
    modes: tuple[int, ...] = ()
    headings: tuple[float, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Choice:
    """Which curve of a file. `axis` is from `AXES`; `length` is WAMIT's ULEN in metres."""

    mode: int | None = None
    heading: float | None = None
    axis: str = ""
    length: float = 1.0


def _rows(content: Content, about: str) -> tuple[str, Array]:
    """The text above the numbers, and the numbers."""
    try:
        lines = to_utf8(content.data, content.name).decode().splitlines()
    except InputError as error:
        raise InputError(str(error), about=about) from None
    separator = find_separator([line for line in lines[:500] if not line.lstrip().startswith("#")])
    header: list[str] = []
    rows: list[list[float]] = []
    for number, line in enumerate(lines, 1):
        cells = [to_number(cell) for cell in split(line.strip().rstrip(separator), separator)]
        same_width = not rows or len(cells) == len(rows[0])
        if len(cells) > 1 and np.isfinite(cells).all() and same_width:
            rows.append(cells)
        elif not rows:
            header.append(line)
        elif cells and cells[0] == cells[0]:
            raise InputError(
                f"Line {number} of {content.name} is not {len(rows[0])} numbers like the lines "
                f"before it: “{line.strip()[:50]}”.",
                about=about,
            )
    if len(rows) < 3:
        raise InputError(
            f"{content.name} has no table of at least three periods or frequencies with their "
            "amplitudes.",
            about=about,
        )
    return "\n".join(header), np.array(rows)


def _pick(
    wanted: float | None, present: Array, usual: tuple[float, ...], what: str, name: str
) -> Array:
    """Which rows have the wanted mode or heading; by default, the usual one or else the first."""
    if wanted is None:
        wanted = next((value for value in usual if value in present), present[0])
    gap = np.abs((present - wanted + 180) % 360 - 180 if what == "heading" else present - wanted)
    if gap.min() > 0.05:
        listing = ", ".join(f"{value:g}" for value in np.unique(present)[:80])
        raise Question(f"{name} has no {what} {wanted:g}. It has {listing}.", about=what)
    return present == present[gap.argmin()]


def _axis(header: str, name: str) -> str:
    """What the first column holds, from the first word of the lowest heading that names it."""
    patterns = {
        "hz": r"\bhz\b",
        "omega": r"ra?d?/s|omega|ω",
        "period": r"period|\(s\)|\[s\]|\bsec|^\W*t\b",
    }
    for line in reversed(header.lower().splitlines()):
        matches = {axis: re.search(pattern, line) for axis, pattern in patterns.items()}
        if axis_at := {match.start(): axis for axis, match in matches.items() if match}:
            return axis_at[min(axis_at)]
    raise Question(
        f"{name} does not say whether its first column is a period or a frequency. Choose which "
        "(--axis period, omega or hz).",
        about="axis",
    )


def _omega(first: Array, axis: str) -> Array:
    """The first column in rad/s, with NaN at WAMIT's stand-ins for zero and infinite periods."""
    AXES.require(axis)
    first = np.where(first > 0, first, np.nan)
    return {"period": 2 * np.pi / first, "omega": first, "hz": 2 * np.pi * first}[axis]


def _curve(omega: Array, values: Array, name: str, about: str) -> tuple[Array, Array]:
    order = np.argsort(omega)[: np.isfinite(omega).sum()]
    omega, values = omega[order], values[order]
    if len(omega) < 3 or (np.diff(omega) <= 0).any():
        raise InputError(
            f"{name} needs three or more frequencies, each given once, for one curve.", about=about
        )
    if not values.any() or np.abs(values).max() > 1e15:
        raise InputError(
            f"The chosen curve of {name} is zero or huge throughout. Choose another mode or "
            "heading.",
            about=about,
        )
    return omega, values


def _is_wamit(rows: Array, width: int) -> bool:
    """Whether the last four columns are a modulus, a phase, and the real and imaginary parts."""
    return rows.shape[1] == width and np.allclose(
        np.hypot(rows[:, -2], rows[:, -1]), rows[:, -4], rtol=0.01, atol=1e-9
    )


def _wamit_rows(
    rows: Array, choice: Choice, name: str, usual: tuple[int, ...], heading_column: int
) -> tuple[Array, int, str, tuple[int, ...], tuple[float, ...]]:
    """The chosen rows, their mode, a label, and all modes and headings."""
    modes, headings = rows[:, -5], rows[:, heading_column]
    listed = tuple(int(m) for m in np.unique(modes) if m > 0), tuple(np.unique(headings).tolist())
    rows = rows[_pick(choice.mode, modes, usual, "mode", name)]
    rows = rows[_pick(choice.heading, rows[:, heading_column], (180,), "heading", name)]
    mode = int(rows[0, -5])
    return rows, mode, f"{MODES.get(mode, f'mode {mode}')} at {rows[0, heading_column]:g}°", *listed


def read_rao(content: Content, choice: Choice) -> Transfer:
    """WAMIT .4, HydroStar .rao, or a table whose `mode`-th column after the first is the
    amplitude."""
    name, (header, rows) = content.name, _rows(content, "rao")
    if _is_wamit(rows, 7):
        rows, mode, label, modes, headings = _wamit_rows(rows, choice, name, (3,), 1)
        turns = (mode - 1) % 6 >= 3
        amplitude = rows[:, 3] * (180 / np.pi / choice.length if turns else 1)
        curve = _curve(_omega(rows[:, 0], choice.axis or "period"), amplitude, name, "rao")
        return Transfer(*curve, "deg" if turns else "m", label, modes, headings)
    if listed := re.search(r"#\s*HEADING\s+([-\d.\s]+)", header):
        angles = np.array([to_number(text) for text in listed[1].split()])
        if rows.shape[1] not in (1 + len(angles), 1 + 2 * len(angles)):
            raise InputError(
                f"{name} lists {len(angles)} headings, and its rows do not match.", about="rao"
            )
        k = int(_pick(choice.heading, angles, (180,), "heading", name).argmax())
        amplitude = np.abs(rows[:, 1 + k])
        if re.search(r"COS\W*SIN|REAL\W*IMAG", header) and rows.shape[1] > 1 + len(angles):
            amplitude = np.hypot(amplitude, rows[:, 1 + k + len(angles)])
        unit, part = (re.search(rf"#\s*{key}\s*:\s*(\S+)", header) for key in ("UNIT", "COMPONENT"))
        motion = MODES.get(int(part[1]), "RAO") if part and part[1].isdecimal() else "RAO"
        label = f"{motion} at {angles[k]:g}°"
        curve = _curve(
            _omega(rows[:, 0], choice.axis or _axis(header, name)), amplitude, name, "rao"
        )
        return Transfer(
            *curve, unit[1].removesuffix("/m") if unit else "m", label, (), tuple(angles.tolist())
        )
    if rows.shape[1] in (8, 9) and _is_wamit(rows, rows.shape[1]):
        raise InputError(
            f"{name} holds drift forces, not an RAO. Use it for a slow-drift response.", about="rao"
        )
    columns = np.arange(1, rows.shape[1])
    amplitude = rows[:, 1 + _pick(choice.mode, columns, (), "mode", name).argmax()]
    if amplitude.min() < 0:
        raise InputError(f"{name} has a negative amplitude: is that column a phase?", about="rao")
    unit = re.search(r"[(\[]\s*([^\s()\[\]]+)/m\s*[)\]]", header)
    curve = _curve(_omega(rows[:, 0], choice.axis or _axis(header, name)), amplitude, name, "rao")
    return Transfer(*curve, unit[1] if unit else "m", name)


def read_drift(content: Content, choice: Choice) -> Transfer:
    """In N/m². WAMIT .8 or .9, or .12d for a QTF. Or a table in kN/m²: the first column and the
    coefficient, or for a QTF two such first columns and the real and imaginary parts."""
    name, (header, rows) = content.name, _rows(content, "drift")
    width, scale = rows.shape[1], 1000.0
    label, modes, headings = name, tuple[int, ...](), tuple[float, ...]()
    if width in (8, 9) and _is_wamit(rows, width):
        if not len(rows := rows[rows[:, -7] == rows[:, -6]]):
            raise InputError(f"{name} has no waves from a single heading.", about="drift")
        rows, mode, label, modes, headings = _wamit_rows(rows, choice, name, (1,), -6)
        if mode not in (1, 2):
            raise Question("Slow drift is for surge or sway: choose mode 1 or 2.", about="mode")
        axis, scale = choice.axis or "period", WATER_DENSITY * GRAVITY * choice.length
        rows = rows[:, [0, -2] if width == 8 else [0, 1, -2, -1]]
    elif width in (2, 4):
        axis = choice.axis or _axis(header, name)
    else:
        raise InputError(
            f"{name} has {width} columns. Give WAMIT .8, .9 or .12d, a table of period and "
            "coefficient, or a QTF table of two periods with the real and imaginary parts.",
            about="drift",
        )
    if rows.shape[1] == 2:
        omega, values = _curve(_omega(rows[:, 0], axis), scale * rows[:, 1], name, "drift")
        return Transfer(omega, values, "N/m²", label, modes, headings)
    omega, index = np.unique(_omega(rows[:, :2], axis), return_inverse=True)
    if len(omega) > 1000:
        raise InputError(
            f"{name} has over 1,000 frequencies: it is no QTF on a grid.", about="drift"
        )
    matrix = np.full((len(omega),) * 2, np.nan, complex)
    given = scale * (rows[:, 2] + 1j * rows[:, 3])
    matrix[index[:, 1], index[:, 0]], matrix[index[:, 0], index[:, 1]] = given.conj(), given
    if np.isnan(matrix).any() or np.isnan(omega).any():
        raise InputError(
            f"The QTF in {name} lacks some pairs of frequencies. Give at least one triangle whole.",
            about="drift",
        )
    _curve(omega, matrix.diagonal(), name, "drift")
    return Transfer(omega, matrix, "N/m²", label, modes, headings)
