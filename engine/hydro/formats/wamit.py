"""WAMIT's numeric files and its .out listing.

Its phases lead, and its heading is where the waves travel towards. With L the length scale ULEN,
rotations are in radians per A / L, exciting forces are normalised by ρ g A L² and drift forces by
ρ g A² L. Moments have one more L.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from engine.errors import InputError, Note, caution
from engine.hydro.formats import parsing
from engine.hydro.formats.parsing import Grid, Wanted
from engine.hydro.transfer import AXES, WATER_DENSITY, Answers, Kind, TransferFile
from engine.numerics import GRAVITY, Array
from engine.records.reading.formats.sheet import to_number
from engine.records.reading.formats.unpack import Content
from engine.records.reading.options import Question

_HOLDS = {"4": "motions", "2": "forces", "3": "forces"}
_REFUSED = {
    "1": "added mass and damping",
    "hst": "hydrostatic stiffness",
    **dict.fromkeys(("3sc", "3fk", "2sc", "2fk"), "only a part of the exciting forces"),
    **dict.fromkeys(("10s", "11s", "12s"), "a sum-frequency QTF"),
    **dict.fromkeys(("16s", "16d"), "second-order motions"),
    **dict.fromkeys(("5p", "6p"), "pressures"),
}
_SECTIONS = {
    "RESPONSE AMPLITUDE OPERATORS": "motions",
    "DIFFRACTION EXCITING FORCES": "forces",
    "HASKIND EXCITING FORCES": "forces",
    "DRIFT FORCES": "drift",
}


@dataclass(frozen=True)
class _Scales:
    length: float
    density: float = WATER_DENSITY
    gravity: float = GRAVITY

    def factor(self, number: int, holds: str) -> float:
        turns = parsing.is_rotation(number)
        if holds == "motions":
            return 180 / np.pi / self.length if turns else 1.0
        drift = self.density * self.gravity * self.length * (self.length if turns else 1)
        return drift if holds == "drift" else drift * self.length / 1000


def recognises(content: Content) -> bool:
    head = parsing.head_of(content)
    if _is_listing(head) or "WAMIT Numeric Output" in head:
        return True
    rows = _first_rows(head)
    if _extension(content.name, head) in _REFUSED:
        return _is_added_mass(rows) or not content.name.endswith(".1")
    return _has_four_parts(rows) or (_is_added_mass(rows) and parsing.starts_with_number(head))


def read(content: Content, answers: Answers, wanted: Wanted) -> TransferFile:
    name, head = content.name, parsing.head_of(content)
    if _is_listing(head):
        return _read_listing(parsing.lines_of(content), name, answers, wanted)
    extension, first_rows = _extension(name, head), _first_rows(head)
    if extension in _REFUSED or _is_added_mass(first_rows):
        raise parsing.wrong_kind(name, _REFUSED.get(extension, _REFUSED["1"]), wanted)
    lines = [line.replace(",", " ") for line in parsing.lines_of(content)]
    chosen = [i for i, line in enumerate(lines) if parsing.starts_with_number(line)]
    rows = parsing.numbers_of(lines, chosen, name)
    if rows.shape[1] not in (7, 8, 9):
        raise InputError(f"{name} is not a WAMIT .2, .3, .4, .7, .8, .9 or .12d file.")
    kinds: dict[int, Kind] = {7: "rao", 8: "drift", 9: "qtf"}
    kind = kinds[rows.shape[1]]
    if (kind == "rao") != (wanted == "rao"):
        first_order = f"first-order {_HOLDS.get(extension, 'motions or forces')}"
        holds = {"rao": first_order, "drift": "mean drift forces", "qtf": "a QTF of drift forces"}
        raise parsing.wrong_kind(name, holds[kind], wanted, is_drift=kind != "rao")
    if kind != "rao":
        # Negative modes repeat the moments about the moving origin.
        rows = rows[(rows[:, -7] == rows[:, -6]) & ~(rows[:, -5] < 0)]
        if not len(rows):
            raise InputError(f"{name} has no waves from a single heading.")
    # Only a heading line that the user has added can name the first column.
    headings = " ".join(line for line in lines[: chosen[0]][-1:] if "WAMIT" not in line)
    axis = answers.axis or parsing.axis_in(headings) or _periods_or_ask(rows[:, 0], name, wanted)
    omega = parsing.omega_of(rows[:, : 2 if kind == "qtf" else 1], axis, name)
    values = rows[:, -2] + 1j * rows[:, -1]
    if kind == "rao":
        values = parsing.polar(rows[:, -4], np.degrees(np.angle(values)))
    grid = parsing.on_grid(name, rows[:, -5], rows[:, -6], omega, values)
    holds_now = "drift" if kind != "rao" else answers.holds or _holds(extension, grid, name)
    known = extension in (*_HOLDS, "7", "8", "9", "10d", "11d", "12d")
    result = _result(name, kind, holds_now, grid, _Scales(answers.length or 1.0), answers)
    length = f"Given as {answers.length:g} m" if answers.length else "Assumed to be 1 m"
    return replace(
        result,
        format=f"WAMIT .{extension}" if known else "WAMIT",
        conventions=(("First column", AXES[axis]), ("ULEN", length), *result.conventions),
    )


def _is_listing(head: str) -> bool:
    return re.search(r"WAMIT +Version", head) is not None and "Copyright" in head


def _extension(name: str, head: str) -> str:
    """Return the extension of the name in the file's header, or else of its present name."""
    written = re.search(r"WAMIT Numeric Output -- Filename +(\S+)", head)
    _, dot, extension = (written[1] if written else name).lower().rpartition(".")
    return extension if dot else ""


def _first_rows(head: str) -> Array:
    """Return the first numeric rows that have the commonest number of columns."""
    lines = [line for line in head.split("\n")[:150] if parsing.starts_with_number(line)]
    rows = [[to_number(cell) for cell in line.replace(",", " ").split()[:10]] for line in lines]
    widths = [len(row) for row in rows]
    width = max(set(widths), key=widths.count, default=0)
    return np.array([row for row in rows if len(row) == width], ndmin=2)


def _has_four_parts(rows: Array) -> bool:
    """True if the last columns are a mode, a modulus, a phase, and real and imaginary parts."""
    if rows.shape[1] not in (7, 8, 9):
        return False
    agree = np.isclose(np.hypot(rows[:, -2], rows[:, -1]), rows[:, -4], rtol=0.01, atol=1e-9)
    return bool((agree & (rows[:, -5] % 1 == 0) & (rows[:, -5] != 0)).mean() > 0.8)


def _is_added_mass(rows: Array) -> bool:
    """True if each row is a period, two modes and their coefficients."""
    if rows.shape[1] not in (4, 5) or len(rows) < 3:
        return False
    pairs = rows[:, 1:3]
    are_modes = ((pairs % 1 == 0) & (pairs >= 1)).all() and (pairs[0, 0] == pairs[0, 1])
    return bool(are_modes and not np.isin(rows[:, 0], pairs).all())


def _periods_or_ask(column: Array, name: str, wanted: Wanted) -> str:
    """Assume periods, or ask if they look short: IPEROUT can change the column without a trace."""
    given = column[column > 0]
    if len(given) and (given.max() < 4 or (given.min() < 1 and given.max() <= 15)):
        why = f"The first column of {name} runs from {given.min():g} to {given.max():g}, which is "
        why += "short for periods: WAMIT can write frequencies there (IPEROUT)."
        raise parsing.ask_axis(name, wanted, why)
    return "period"


def _holds(extension: str, grid: Grid, name: str) -> str:
    """Tell motions from forces, which look alike. In long waves the heave RAO tends to 1."""
    numbers, _, _, values = grid
    heave = np.abs(values[numbers == 3])
    if extension in _HOLDS and not (extension == "4" and heave.size and np.median(heave) > 10):
        return _HOLDS[extension]
    if heave.size and (np.abs(heave[..., 0] - 1) < 0.2).all():
        return "motions"
    raise Question(
        f"{name} may hold motions, as a .4 file does, or exciting forces, as .2 and .3 do. Choose "
        "which (--holds motions or forces).",
        about="holds",
    )


def _result(
    name: str, kind: Kind, holds: str, grid: Grid, scales: _Scales, answers: Answers
) -> TransferFile:
    column, headings, omega, values = grid
    numbers = parsing.mode_numbers(column, name)
    for k, number in enumerate(numbers):
        values[k] *= scales.factor(number, holds)
    values, phases = parsing.as_leads(values, "lead", answers)
    conventions = [parsing.TOWARDS, phases]
    if holds != "motions":
        water = f"Density {scales.density:g} kg/m³, g = {scales.gravity:g} m/s²"
        conventions.append(("Water", water))
    if numbers[-1] > 6:
        conventions.append(("Modes above 6", "Read as further bodies, not generalised modes"))
    return TransferFile(
        name=name,
        format="WAMIT .out",
        kind=kind,
        omega=omega,
        headings=headings,
        travel=headings % 360,
        modes=tuple(parsing.rigid_mode(number, holds) for number in numbers),
        values=values.real + 0j if kind == "drift" else values,
        phases="known",
        conventions=tuple(conventions),
    )


def _listed_rows(lines: list[str], name: str) -> dict[str, list[tuple[float, ...]]]:
    """Return each section's rows of mode, heading, period, modulus and phase, by its title."""
    sections: dict[str, list[tuple[float, ...]]] = {}
    rows, period, headings = None, np.nan, [np.nan]
    for number, line in enumerate(lines, 1):
        if not (cells := line.split()):
            continue
        if cells[0].isdecimal():
            if rows is not None and period > 0 and headings[0] == headings[-1]:
                try:
                    mode, modulus, phase = map(float, cells[:3])
                except ValueError:
                    raise parsing.bad_line(name, number, line, 3) from None
                rows.append((mode, headings[0], period, modulus, phase))
        elif "Wave period" in line:
            stated = re.search(r"\(sec\) *= *(\S+)", line)
            rows, period = None, to_number(stated[1]) if stated else np.nan
        elif "Wave Heading" in line:
            headings = [to_number(cell) for cell in line.partition(":")[2].split()] or [np.nan]
        elif cells[0] != "I" and re.search(r"[A-Z]{4}", line):
            wanted = any(title in line for title in _SECTIONS)
            rows = sections.setdefault(" ".join(cells), []) if wanted else None
    return {title: rows for title, rows in sections.items() if rows}


def _read_listing(lines: list[str], name: str, answers: Answers, wanted: Wanted) -> TransferFile:
    sections = _listed_rows(lines, name)
    titles: dict[str, list[str]] = {}
    for key, holds in _SECTIONS.items():
        for title in (title for title in sections if key in title):
            titles.setdefault(holds, []).append(title)
    first_order = answers.holds or ("motions" if "motions" in titles else "forces")
    holds = "drift" if wanted == "drift" else first_order
    if holds not in titles:
        lacking = "mean drift forces" if wanted == "drift" else answers.holds or "RAOs or forces"
        raise InputError(f"{name} lists no {lacking}. Run WAMIT with that output switched on.")
    methods = [title.rpartition("(")[2].rstrip(")").capitalize() for title in titles[holds]]
    cases = tuple(methods) if holds == "drift" and len(methods) > 1 else ()
    title = titles[holds][parsing.choose_case(cases, answers, name, wanted)]
    modes, headings, periods, modulus, phase = np.array(sections[title]).T
    values = parsing.polar(modulus, phase)
    grid = parsing.on_grid(name, modes, headings, 2 * np.pi / periods, values)

    header = "\n".join(lines).partition("Wave period")[0]

    def stated(label: str) -> float:
        found = re.search(rf"{label}: *(\S+)", header)
        return to_number(found[1]) if found else np.nan

    # Without external masses WAMIT needs no density, and the listing has a placeholder.
    density = stated("Water density") if 900 < stated("Water density") < 1300 else WATER_DENSITY
    scales = _Scales(answers.length or stated("Length scale"), density, stated("Gravity"))
    if not (scales.length > 0 and 9.7 < scales.gravity < 10.1):
        raise InputError(f"{name} does not state its length scale and gravity in metres.")
    result = _result(name, wanted, holds, grid, scales, answers)
    centre, turn, notes = _first_body(header)
    length = f"Taken as {scales.length:g} m"
    return replace(
        result,
        travel=(result.headings - turn) % 360,
        depth=stated("Water depth") if stated("Water depth") > 0 else None,
        centre=centre,
        cases=cases,
        conventions=(("Section", title.capitalize()), ("ULEN", length), *result.conventions),
        notes=notes,
    )


def _first_body(header: str) -> tuple[tuple[float, float, float], float, tuple[Note, ...]]:
    """Return the first body's origin in its own axes, their angle in degrees, and cautions."""
    found = re.findall(r"XBODY = *(\S+) +YBODY = *(\S+) +ZBODY = *(\S+) +PHIBODY = *(\S+)", header)
    x, y, z, turn = map(to_number, found[0]) if found else (0.0, 0.0, 0.0, 0.0)
    place = complex(x, y) * np.exp(-1j * np.radians(turn))
    text = (
        "The bodies have different origins. Headings and points are those of the first, so "
        "motion at a point holds only for that body."
    )
    notes = (caution(text),) if len(set(found)) > 1 else ()
    return (float(place.real), float(place.imag), z), turn, notes
