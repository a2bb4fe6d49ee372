"""Nemoh's RAO.dat and its QTF files.

A heading is where the waves travel towards. Time runs as exp(-iωt), so the phases of an RAO lag.
Rotations are in degrees, and a QTF is normalised by ρ g.
"""

import re

import numpy as np

from engine.errors import InputError
from engine.hydro.formats import parsing
from engine.hydro.formats.parsing import Grid, Wanted
from engine.hydro.transfer import AXES, WATER_DENSITY, Answers, Kind, TransferFile
from engine.numerics import GRAVITY, Array
from engine.records.reading.formats.sheet import to_number
from engine.records.reading.formats.unpack import Content

_RAO = r"\|X\| *\(m/m\)"
_QTF = r"MOD\(QTF\)/rho/g"
_OTHERS = {
    r"VARIABLES[\s\S]{0,200}abs\(F": "Nemoh's table of first-order forces",
    r'VARIABLES[\s\S]{0,200}"A +\d+ +\d+" +"B': "added mass and damping",
}


def recognises(content: Content) -> bool:
    head = parsing.head_of(content)[:2000]
    is_rao = re.search(_RAO, head) and re.search(r"\|theta\|.*ang", head)
    return bool(is_rao) or any(re.search(pattern, head) for pattern in (_QTF, *_OTHERS))


def read(content: Content, answers: Answers, wanted: Wanted) -> TransferFile:
    name, head = content.name, parsing.head_of(content)[:2000]
    for pattern, holds in _OTHERS.items():
        if re.search(pattern, head):
            raise InputError(f"{name} holds {holds}. Give Nemoh's RAO.dat or OUT_QTFM_N.dat.")
    kind: Kind = "qtf" if re.search(_QTF, head) else "rao"
    if kind == "qtf" and "QTFP" in name.upper():
        raise parsing.wrong_kind(name, "a sum-frequency QTF", wanted)
    if (kind == "rao") != (wanted == "rao"):
        holds = "first-order motions" if kind == "rao" else "a QTF of drift forces"
        raise parsing.wrong_kind(name, holds, wanted, is_drift=kind != "rao")
    lines = parsing.lines_of(content)
    chosen = [i for i, line in enumerate(lines) if parsing.starts_with_number(line)]
    rows = parsing.numbers_of(lines, chosen, name)
    if not (axis := answers.axis or parsing.axis_in(head.replace("VARIABLES=", ""))):
        raise parsing.ask_axis(name, wanted)
    if kind == "rao":
        grid = _motions(rows, _heading_of_each_line(lines)[chosen], axis, name)
    else:
        grid = _qtf(rows, axis, name)
    numbers, headings, omega, values = grid
    # The sign of a QTF's imaginary part is not documented, so it stays as written.
    values, phases = parsing.as_leads(values, "lag" if kind == "rao" else "", answers)
    holds = "motions" if kind == "rao" else "drift"
    water = (("Water", f"Density assumed to be {WATER_DENSITY:g} kg/m³"),) if kind == "qtf" else ()
    return TransferFile(
        name=name,
        format="Nemoh RAO" if kind == "rao" else "Nemoh QTF",
        kind=kind,
        omega=omega,
        headings=headings,
        travel=headings % 360,
        modes=tuple(parsing.rigid_mode(n, holds) for n in parsing.mode_numbers(numbers, name)),
        values=values,
        phases="known" if kind == "rao" or answers.phases else "open",
        conventions=(("First column", AXES[axis]), parsing.TOWARDS, phases, *water),
    )


def _heading_of_each_line(lines: list[str]) -> Array:
    headings, current = np.empty(len(lines)), np.nan
    for i, line in enumerate(lines):
        if stated := re.search(r"beta *= *([-+.\dEe]*)", line):
            current = to_number(stated[1])
        headings[i] = current
    return headings


def _motions(rows: Array, headings: Array, axis: str, name: str) -> Grid:
    """Read the rows of RAO.dat, which give the amplitudes of all modes and then their phases."""
    count = rows.shape[1] // 2
    if rows.shape[1] % 12 != 1 or not count:
        raise InputError(
            f"{name} does not have six modes for each body, and does not say which it has. Save "
            "it as a table whose columns name their modes."
        )
    return parsing.on_grid(
        name,
        np.tile(np.arange(1, count + 1), len(rows)),
        np.repeat(headings, count),
        np.repeat(parsing.omega_of(rows[:, 0], axis, name), count),
        parsing.polar(rows[:, 1 : 1 + count], rows[:, 1 + count :]).ravel(),
    )


def _qtf(rows: Array, axis: str, name: str) -> Grid:
    if rows.shape[1] != 9:
        raise InputError(f"{name} does not have the nine columns of Nemoh's QTF.")
    rows = rows[rows[:, 2] == rows[:, 3]]
    values = WATER_DENSITY * GRAVITY * (rows[:, 7] + 1j * rows[:, 8])
    omega = parsing.omega_of(rows[:, :2], axis, name)
    return parsing.on_grid(name, rows[:, 4], rows[:, 2], omega, values)
