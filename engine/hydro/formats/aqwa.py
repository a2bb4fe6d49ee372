"""Ansys AQWA: displacement RAOs and mean drift of a listing (.LIS), and difference-frequency QTFs.

A direction is the one that the waves travel towards, anticlockwise from x. Motions and loads are
at the centre of gravity, and phases lag the wave there. Rotations are in degrees. All else is in
the consistent units of the model, which gravity and the density of water show.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from engine.errors import InputError, caution
from engine.hydro.formats import rigid_body
from engine.hydro.formats.parsing import Wanted, hermitian
from engine.hydro.formats.rigid_body import METRES, NEWTONS, ROTATIONS, damaged, numbers_in
from engine.hydro.transfer import DRIFT_UNITS, MODES, WATER_DENSITY, Answers, TransferFile
from engine.numerics import GRAVITY, Array
from engine.records.reading.formats.unpack import Content
from engine.records.reading.options import Question

Cell = tuple[int, float, float]  # the mode (from 0), the heading and the frequency
_LENGTHS = ("m", "cm", "mm", "ft", "in")
_METRIC_FORCES = ("N", "kN", "MN", "kgf", "tf")
_IMPERIAL_FORCES = ("pdl", "lbf", "kip", "long tons")
_FRAME = ("Headings", rigid_body.FROM_X_AXIS), ("Origin", "The centre of gravity")
_LISTING = re.compile(rb"\bAQWA[- ](LINE|LIBRIUM|FER|DRIFT|NAUT)\b|JOB +\w+ +LINE\b", re.IGNORECASE)
_RAO_TITLE = "R.A.O.S-VARIATIONWITHWAVEPERIOD"
_DRIFT_MODE = re.compile(r"(SURGE|SWAY|HEAVE|ROLL|PITCH|YAW)\(R?[XYZ]\)")
_STRUCTURE = re.compile(r"(?:FOR|OF)STRUCTURE(\d+)")
_VALUE = r"(-?\d+\.?\d*(?:E[-+]?\d+)?)"


@dataclass
class _Table:
    structure: int
    cells: dict[Cell, complex] = field(default_factory=dict)


@dataclass
class _Listing:
    """The tables of a .LIS file. A later stage or another method may repeat a structure's table."""

    tables: list[_Table] = field(default_factory=list)
    latest: dict[int, _Table] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)  # z of each centre of gravity
    frequencies: list[float] = field(default_factory=list)  # more precise than in the tables
    ends_in_table: bool = False

    def add(self, structure: int, cell: Cell, value: complex) -> None:
        if structure not in self.latest or cell in self.latest[structure].cells:
            self.latest[structure] = _Table(structure)
            self.tables.append(self.latest[structure])
        self.latest[structure].cells[cell] = value


def recognises(content: Content) -> bool:
    head = rigid_body.opening(content, 40_000)
    in_listing = b"DECK" in head and bool(_LISTING.search(head))
    return _is_qtf(content) or in_listing or b"R.A.O.S-VARIATION WITH" in content.data


def read(content: Content, answers: Answers, wanted: Wanted) -> TransferFile:
    name, text = content.name, rigid_body.text_of(content)
    with rigid_body.as_input_errors(name):
        if not _is_qtf(content):
            return rigid_body.tidy(_read_listing(name, text, answers, wanted))
        if wanted == "rao":
            raise InputError(
                f"{name} holds the QTFs of AQWA, not RAOs. Use it for slow drift, or use the "
                ".LIS file of the same run."
            )
        return rigid_body.tidy(_read_qtf(name, text, answers))


def _is_qtf(content: Content) -> bool:
    return b"AQTF-" in rigid_body.opening(content, 60)


def _read_listing(name: str, text: str, answers: Answers, wanted: Wanted) -> TransferFile:
    listing = _scan(name, text, wanted)
    if not listing.tables:
        holds = "displacement RAOs" if wanted == "rao" else "mean drift forces"
        raise InputError(
            f"{name} is an AQWA file with no table of {holds}. Use the .LIS file of a diffraction "
            "run (AQWA-LINE) that prints them."
        )
    tables, cases = _cases(listing.tables)
    case, conventions = rigid_body.choose_case(name, cases, answers)
    present, headings, omega, values = _grid(name, tables[case], listing.frequencies)
    notes = []
    length_unit = _length_unit(name, text)
    if length_unit is None:
        notes.append(caution(f"{name} does not state its units. Lengths are taken as metres."))
    metres = METRES[length_unit or "m"]
    if wanted == "rao":
        values[ROTATIONS] /= metres
        values, phases = rigid_body.as_leads(values, "lag", answers)
        conventions += [("Units", f"Lengths in {length_unit or 'm'} and angles in degrees"), phases]
    else:
        force_unit = _force_unit(name, text, length_unit, answers)
        values *= NEWTONS[force_unit] / metres**2
        values[ROTATIONS] *= metres
        conventions.append(("Units", f"Forces in {force_unit} and lengths in {length_unit or 'm'}"))
    if listing.ends_in_table:
        notes.append(caution(f"{name} ends within a table. Check that no heading is missing."))
    depth = _stated(text, r"WATER +DEPTH")
    modes = rigid_body.MOTIONS if wanted == "rao" else rigid_body.DRIFT_LOADS
    return TransferFile(
        name=name,
        format="AQWA .LIS",
        kind=wanted,
        omega=omega,
        headings=headings,
        travel=headings,
        modes=tuple(modes[index] for index in present),
        values=values[present],
        phases="known" if wanted == "rao" else "none",
        speed=(_stated(text, r"(?:FORWARD +SPEED|FWDS)") or 0.0) * metres,
        depth=depth * metres if depth and depth > 0 else None,
        centre=(0.0, 0.0, listing.heights.get(tables[case].structure, 0.0) * metres),
        cases=rigid_body.several(cases),
        conventions=(*conventions, *_FRAME),
        notes=tuple(notes),
    )


def _scan(name: str, text: str, wanted: str) -> _Listing:
    """Collect the tables of a listing. Each continues over page breaks until the next title."""
    listing = _Listing()
    section, structure = "", 1
    headings: list[float] = []
    mode = None
    for number, line in enumerate(text.split("\n"), 1):
        words = "".join(line.split())
        if "*" in words and re.search(r"\* \*.*[A-Z] [A-Z] [A-Z]|\*{40}", line[:200]):
            section = _section_after(words, section)
            if found := _STRUCTURE.search(words):
                structure = int(found[1])
        elif "VARIATIONWITH" in words:
            section = "rao" if words.startswith(_RAO_TITLE) else ""
        elif words.startswith("CENTREOFGRAVITY") and len(line.split()) == 6:
            listing.heights.setdefault(structure, float(line.split()[-1]))
        elif section == "frequencies":
            if found := re.match(r"[ \d]{1,30} (\d+\.\d{5}) +\d+\.\d{5} ", line):
                listing.frequencies.append(float(found[1]))
        elif section != wanted:
            continue
        elif "(RADIANS/SEC)" in line:
            headings = numbers_in(line.partition("(RADIANS/SEC)")[2])
        elif found := _DRIFT_MODE.fullmatch(words):
            mode = list(MODES.values()).index(found[1].lower())
        elif re.match(r"\s*\d+\.\d", line):
            row = numbers_in(line)
            if wanted == "drift" and mode is not None and len(row) == len(headings) + 1:
                for heading, force in zip(headings, row[1:], strict=True):
                    listing.add(structure, (mode, heading, row[0]), force)
            elif wanted == "rao" and (len(row) == 15 or (len(row) == 14 and headings)):
                headings = row[2:-12] or headings  # given only where it changes
                motions = np.array(row[-12::2]) * np.exp(1j * np.radians(row[-11::2]))
                for index, motion in enumerate(motions):
                    listing.add(structure, (index, headings[0], row[1]), motion)
            else:
                raise damaged(name, f"line {number:,} does not have the columns of its table")
    listing.ends_in_table = section == wanted
    return listing


def _section_after(banner: str, section: str) -> str:
    if "WAVE-DRIFTLOADS" in banner:
        return "drift"
    if "WAVEFREQUENCIES/PERIODS" in banner:
        return "frequencies"
    if "HYDRODYNAMICPARAMETERSFOR" in banner:
        return section if section == "rao" else ""
    return section if banner.strip("*").startswith("FORSTRUCTURE") else ""


def _cases(tables: list[_Table]) -> tuple[list[_Table], list[str]]:
    """Return the tables and their names, leaving out any that repeats its structure's last one."""
    by_structure: dict[int, list[_Table]] = {}
    for table in tables:
        earlier = by_structure.setdefault(table.structure, [])
        if not earlier or table != earlier[-1]:
            earlier.append(table)
    named = {
        f"structure {structure}" + (f", table {number}" if own[1:] else ""): table
        for structure, own in sorted(by_structure.items())
        for number, table in enumerate(own, 1)
    }
    return list(named.values()), list(named)


def _grid(name: str, table: _Table, listed: list[float]) -> tuple[list[int], Array, Array, Array]:
    """Return the modes present, the headings, the frequencies, and values for all six modes."""
    modes, headings, omega = (sorted(set(axis)) for axis in zip(*table.cells, strict=True))
    if len(table.cells) != len(modes) * len(headings) * len(omega):
        raise damaged(name, "its table does not have every frequency at every heading")
    values = np.zeros((6, len(headings), len(omega)), complex)
    values[modes] = [[[table.cells[m, h, w] for w in omega] for h in headings] for m in modes]
    finer = {round(frequency, 3): frequency for frequency in listed}
    return modes, np.array(headings), np.array([finer.get(w, w) for w in omega]), values


def _stated(text: str, label: str) -> float | None:
    found = re.search(rf"{label}[ .=:]{{1,100}} {_VALUE}", text)
    return float(found[1]) if found else None


def _nearest_unit(size: float, units: tuple[str, ...]) -> str | None:
    return next((unit for unit in units if abs(size / (METRES | NEWTONS)[unit] - 1) < 0.1), None)


def _length_unit(name: str, text: str) -> str | None:
    gravity = _stated(text, r"ACCELERATION +DUE +TO +GRAVITY")
    if not gravity:
        found = re.search(r"Unit System *:.{0,40}, *(m|cm|mm|ft|in)\b", text)
        return found[1] if found else None
    if unit := _nearest_unit(GRAVITY / gravity, _LENGTHS):
        return unit
    text = f"{name} has a gravity of {gravity:g}, which fits no unit of length. Run it in metres."
    raise InputError(text)


def _force_unit(name: str, text: str, length_unit: str | None, answers: Answers) -> str:
    """Infer the unit of force from the density of water, as units are consistent; or else ask."""
    density = _stated(text, r"DENSITY +OF +WATER")
    if density and length_unit and answers.unit not in DRIFT_UNITS:
        units = _IMPERIAL_FORCES if length_unit in ("ft", "in") else _METRIC_FORCES
        if unit := _nearest_unit(WATER_DENSITY / density * METRES[length_unit] ** 4, units):
            return unit
    return _answered_unit(name, answers)


def _answered_unit(name: str, answers: Answers) -> str:
    if answers.unit not in DRIFT_UNITS:
        raise Question(
            f"{name} does not state its unit of force, which is that of the AQWA model: N if its "
            "masses are in kg, and kN if in tonnes. Choose N/m² or kN/m² (--drift-unit).",
            about="drift_unit",
        )
    return answers.unit


def _read_qtf(name: str, text: str, answers: Answers) -> TransferFile:
    structures = _qtf_structures(name, text)
    cases = [f"structure {number}" for number in structures]
    case, conventions = rigid_body.choose_case(name, cases, answers)
    headings, omega, records = list(structures.values())[case]
    shape = (headings.size, omega.size, omega.size)
    indices = records[:, 1:4].astype(int) - 1
    if np.any((indices < 0) | (indices >= shape)):
        raise damaged(name, "a row has a heading or a frequency that is not in its list")
    rigid_body.require_room(name, 6 * np.prod(shape, dtype=float))
    values = np.full((6, *shape), np.nan, complex)
    # The twelve numbers after these are the sum-frequency QTF.
    values[:, *indices.T] = (records[:, 4:10] + 1j * records[:, 10:16]).T
    if np.isnan(values.diagonal(axis1=2, axis2=3)).any():
        raise damaged(name, "it does not have every frequency at every heading")
    unit = _answered_unit(name, answers)
    values, phases = rigid_body.as_leads(hermitian(values), "lag", answers)
    conventions += [
        ("Content", "The difference-frequency QTF; the sum-frequency one is left out"),
        ("Units", f"Forces in {unit}, as specified, and lengths in m"),
        phases,
        *_FRAME,
    ]
    return TransferFile(
        name=name,
        format="AQWA .QTF",
        kind="qtf",
        omega=omega,
        headings=headings,
        travel=headings,
        modes=rigid_body.DRIFT_LOADS,
        values=values * NEWTONS[unit],
        phases="known",
        cases=rigid_body.several(cases),
        conventions=tuple(conventions),
    )


def _qtf_structures(name: str, text: str) -> dict[int, tuple[Array, Array, Array]]:
    """Return each structure's headings, frequencies and records.

    A header has three whole numbers (structure, count of headings, count of frequencies) and then
    those lists. A record has four (structure, heading, two frequencies) and then 24 values.
    """
    entries: list[tuple[int, list[float]]] = []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or "AQTF-" in line:
            continue
        whole = re.match(r"(?: *\d+(?![\d.]))*", line[:80])
        start = whole[0] if whole else ""
        # Whole numbers are three columns wide, and so touch from 100.
        counts = [
            float(word[max(end - 3, 0) : end])
            for word in start.split()
            for end in range(len(word) % 3 or 3, len(word) + 1, 3)
        ]
        values = numbers_in(line[len(start) :])
        if len(counts) in (3, 4):
            entries.append((len(counts), counts + values))
        elif values and entries and not counts:
            entries[-1][1].extend(values)
        else:
            raise damaged(name, f"line {number:,} is not a row of numbers")
    lists: dict[int, tuple[Array, Array]] = {}
    records: dict[int, list[list[float]]] = {}
    header = None
    for kind, row in entries:
        if kind == 3 and len(row) == 3 + row[1] + row[2]:
            header = np.array(row[3 : 3 + int(row[1])]), np.array(row[3 + int(row[1]) :])
        elif kind == 4 and len(row) == 28 and header:
            lists.setdefault(int(row[0]), header)
            records.setdefault(int(row[0]), []).append(row)
        else:
            raise damaged(name, "an entry has too few or too many numbers")
    if not records:
        raise damaged(name, "it has no values")
    return {number: (*lists[number], np.array(rows)) for number, rows in records.items()}
