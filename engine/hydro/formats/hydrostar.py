"""HydroStar's .rao files, which HAMS writes too.

Values have their units, phases lead, and a heading is where the waves travel towards. A row of an
RAO has a frequency, an amplitude per heading and then a phase per heading. A row of a QTF has a
frequency ω and then the real and imaginary part of Q(ω + Δω, ω) for each listed Δω.
"""

import re
from dataclasses import replace

import numpy as np

from engine.errors import InputError
from engine.hydro.formats import parsing
from engine.hydro.formats.parsing import Grid, Wanted
from engine.hydro.transfer import AMPLITUDE_UNITS, AXES, Answers, Mode, TransferFile
from engine.numerics import Array
from engine.records.reading.formats.sheet import to_number
from engine.records.reading.formats.unpack import Content
from engine.records.reading.options import Question

_INTERNAL_LOADS = {
    1: "axial force",
    2: "horizontal shear force",
    3: "vertical shear force",
    4: "torsional moment",
    5: "vertical bending moment",
    6: "horizontal bending moment",
}
Block = tuple[str, list[int]]


def recognises(content: Content) -> bool:
    pattern = r"^# *(RAOTYPE|QTFTYPE|NBHEADING|HEADING +[-\d.][-\d. \t]*$)"
    return re.search(pattern, parsing.head_of(content), re.MULTILINE) is not None


def read(content: Content, answers: Answers, wanted: Wanted) -> TransferFile:
    name, lines = content.name, parsing.lines_of(content)
    blocks = _blocks(lines)
    if not blocks:
        raise parsing.too_few(name)
    header = blocks[0][0]
    if re.search(r"^#-+m\b", header, re.MULTILINE):
        raise parsing.wrong_kind(name, "loads along the hull at one frequency", wanted)
    if _word(header, "QTFTYPE"):
        return _read_second_order(lines, blocks, name, answers, wanted)
    cases = _cases(blocks)
    case = parsing.choose_case(cases, answers, name, wanted)
    # A later block's header overrides the first.
    header = f"{blocks[case][0]}\n{header}"
    rows = parsing.numbers_of(lines, blocks[case][1], name)
    return replace(_read_curves(header, rows, name, answers, wanted), cases=cases)


def _blocks(lines: list[str]) -> list[Block]:
    """Split the file into runs of rows, each with the comments above it. A comment starts a new
    block only if it holds a number or the frequencies start again."""
    blocks: list[Block] = []
    comments: list[str] = []
    seen: set[str] = set()
    for i, line in enumerate(lines):
        if line.lstrip().startswith("#"):
            comments.append(line.strip())
        elif parsing.starts_with_number(line) or (blocks and re.search(r"\d", line)):
            frequency = line.split(None, 1)[0]
            stated = any(re.search(r"\d", comment) for comment in comments)
            if not blocks or (comments and (stated or frequency in seen)):
                blocks.append(("\n".join(comments), []))
                seen = set()
            comments = []
            seen.add(frequency)
            blocks[-1][1].append(i)
    return blocks


def _cases(blocks: list[Block]) -> tuple[str, ...]:
    """Name each block by the header lines that set it apart from the others."""
    if len(blocks) < 2:
        return ()
    keys = {re.sub(r"[-\d.\s]", "", line) for line in blocks[1][0].split("\n")} - {"#"}
    common = set.intersection(*(set(header.split("\n")) for header, _ in blocks))
    names = []
    for number, (header, _) in enumerate(blocks, 1):
        own = [
            " ".join(line.lstrip("#").split())
            for line in header.split("\n")
            if line not in common and re.sub(r"[-\d.\s]", "", line) in keys
        ]
        names.append(", ".join(own)[:80] or f"block {number}")
    return tuple(names)


def _field(header: str, key: str) -> str:
    found = re.search(rf"^#[ \t]*{key}\b[ \t:=\"]*(.*)", header, re.MULTILINE)
    return found[1].strip(' "') if found else ""


def _word(header: str, key: str) -> str:
    return _field(header, key).upper()


def _numbers(header: str, key: str) -> list[float]:
    cells = re.sub(r"[(),]|m/s", " ", _field(header, key)).split()
    return [to_number(cell) for cell in cells]


def _first(header: str, key: str) -> float:
    return (_numbers(header, key) or [0.0])[0]


def _axis(header: str, name: str, answers: Answers, wanted: Wanted) -> str:
    rulers = " ".join(line for line in header.split("\n") if re.match(r"# *--", line))
    last = header.rpartition("\n")[2]
    if axis := answers.axis or parsing.axis_in(rulers) or parsing.axis_in(last):
        return axis
    raise parsing.ask_axis(name, wanted)


def _is_hams(header: str) -> bool:
    """True if HAMS wrote the file: it spells the type "Motion", where HydroStar has "MOTION"."""
    return _field(header, "RAOTYPE") in ("Motion", "Excitation")


def _mode_and_factor(header: str, name: str, answers: Answers) -> tuple[Mode, float]:
    kind, stated = _word(header, "RAOTYPE"), _field(header, "UNIT")
    component = _field(header, "COMPONENT")[:1] if _is_hams(header) else _field(header, "COMPONENT")
    rigid = component in ("1", "2", "3", "4", "5", "6")
    number = int(component) if rigid else 1
    turns = parsing.is_rotation(number)
    if "," in stated:  # the units of forces and of moments
        stated = stated.split(",")[1 if turns else 0]
    if answers.unit:
        stated = AMPLITUDE_UNITS[answers.unit]
    elif (turns and kind == "MOTION" and _is_hams(header)) or (
        not stated and (turns or kind not in ("", "MOTION"))
    ):
        why = "is from HAMS, whose rotations may be in radians though labelled deg/m"
        raise Question(
            f"{name} {why if stated else 'states no unit'}. Choose its unit (--amplitude-unit "
            f"{', '.join(AMPLITUDE_UNITS)}).",
            about="amplitude_unit",
        )
    unit, factor = parsing.linear_unit(stated or "m") or (stated.removesuffix("/m")[:20], 1.0)
    if rigid and unit in ("kN", "kN m"):
        mode = parsing.rigid_mode(number, "forces")
        mode = replace(mode, name=_INTERNAL_LOADS[number]) if "INTERNAL" in kind else mode
    elif rigid and kind in ("", "MOTION") and unit in ("m", "deg"):
        mode = parsing.rigid_mode(number, "motions")
    else:
        words = "relative wave elevation" if kind == "RWE" else kind.lower()[:40] or "RAO"
        mode = Mode(number, words, unit, "other")
    return replace(mode, unit=unit, mean=factor * _first(header, "MEANVALUE")), factor


def _drift_mode(component: float, name: str) -> Mode:
    return parsing.rigid_mode(parsing.mode_numbers(np.array([component]), name)[0], "drift")


def _read_curves(
    header: str, rows: Array, name: str, answers: Answers, wanted: Wanted
) -> TransferFile:
    kind, unit = _word(header, "RAOTYPE"), _field(header, "UNIT")
    if kind in ("CM", "CA") or re.search("MASS|DAMPING", kind) or unit.startswith("kg"):
        raise parsing.wrong_kind(name, "added mass or damping", wanted)
    is_drift = "DRIFT" in kind or re.search(r"/m(\^?2|²)$", unit) is not None
    if is_drift != (wanted == "drift"):
        holds = "mean drift forces" if is_drift else "first-order motions or loads"
        raise parsing.wrong_kind(name, holds, wanted, is_drift=is_drift)
    angles = np.array(_numbers(header, "HEADING"))
    count = len(angles)
    if not count or rows.shape[1] not in (1 + count, 1 + 2 * count):
        raise InputError(f"{name} lists {count} headings, and its rows do not match.")
    values: Array = rows[:, 1 : 1 + count] + 0j
    second = rows[:, 1 + count :]
    if second.size:
        in_parts = re.search(r"COS\W*SIN|RE(AL)?\W+IM", header)
        values = values + 1j * second if in_parts else parsing.polar(values, second)
    if is_drift:
        mode = _drift_mode(_first(header, "COMPONENT"), name)
        in_kilo = (answers.unit or unit).startswith("kN")
        values, factor = values.real + 0j, 1000.0 if in_kilo else 1.0
    else:
        mode, factor = _mode_and_factor(header, name, answers)
    axis = _axis(header, name, answers, wanted)
    omega = np.repeat(parsing.omega_of(rows[:, 0], axis, name), count)
    grid = parsing.on_grid(
        name, np.ones(omega.size), np.tile(angles, len(rows)), omega, factor * values.ravel()
    )
    # Neither the sign of a sine part nor the phase of a force from HAMS is documented.
    unsure = re.search(r"COS\W*SIN", header) or (_is_hams(header) and kind == "EXCITATION")
    result = _result(header, name, mode, grid, axis, "" if unsure else "lead", answers)
    return replace(result, kind=wanted, phases=result.phases if second.size else "none")


def _read_second_order(
    lines: list[str], blocks: list[Block], name: str, answers: Answers, wanted: Wanted
) -> TransferFile:
    header = blocks[0][0]
    steps = np.array(_numbers(header, "DIFF") or [0.0])
    if _word(header, "QTFMODE").startswith("SUM"):
        raise parsing.wrong_kind(name, "a sum-frequency QTF", wanted)
    if "LOAD" not in _word(header, "QTFTYPE"):
        raise parsing.wrong_kind(name, "a second-order response other than a force", wanted)
    if wanted == "rao":
        holds = "a difference-frequency QTF" if len(steps) > 1 else "mean drift forces"
        raise parsing.wrong_kind(name, holds, wanted, is_drift=True)
    if _first(header, "CPLXTYPE") != 0 or "Heading2" in header:
        raise InputError(
            f"Save {name} as real and imaginary parts (CPLXTYPE 0), for waves from one heading at "
            "a time."
        )
    if steps[0] != 0 or not (np.diff(steps) > 0).all():
        raise InputError(f"The difference frequencies of {name} must rise from zero.")
    angles = _numbers(header, "HEADING")
    if len(angles) != len(blocks):
        raise InputError(f"{name} lists {len(angles)} headings, and its blocks do not match.")
    axis = _axis(header, name, answers, wanted)
    parts = []
    for angle, (_, chosen) in zip(angles, blocks, strict=True):
        rows = parsing.numbers_of(lines, chosen, name)
        if rows.shape[1] != 1 + 2 * len(steps):
            raise InputError(f"{name} lists {len(steps)} differences, and its rows do not match.")
        omega = parsing.omega_of(rows[:, 0], axis, name)
        given = (rows[:, 1::2] + 1j * rows[:, 2::2])[omega > 0]
        omega = omega[omega > 0]
        if len(steps) > 1 and len(angles) * len(omega) ** 2 > parsing.MOST_VALUES:
            raise parsing.too_large(name)
        pairs, values = _pairs(omega, steps, given) if len(steps) > 1 else (omega, given[:, 0].real)
        parts.append((np.full(len(values), angle), pairs, values))
    headings, pairs, values = (np.concatenate(part) for part in zip(*parts, strict=True))
    factor = 1000.0 if answers.unit == "kN" else 1.0
    grid = parsing.on_grid(name, np.ones(len(values)), headings, pairs, factor * values)
    mode = _drift_mode(_first(header, "DIRECTION"), name)
    result = _result(header, name, mode, grid, axis, "lead", answers)
    return replace(result, kind="qtf" if len(steps) > 1 else "drift")


def _pairs(omega: Array, steps: Array, given: Array) -> tuple[Array, Array]:
    """Return the frequency pairs within the listed differences, and the QTF at each."""
    slack = 0.02 * np.diff(steps).min()
    pairs, values = [np.empty((0, 2))], [np.empty(0, complex)]
    for lower, row in zip(omega, given, strict=True):
        # Zeros fill the cells that would lie beyond the last frequency.
        computed = (lower + steps <= omega.max() + slack) | (row != 0)
        upper = omega[(omega >= lower) & (omega - lower <= steps[computed][-1] + slack)]
        pairs.append(np.column_stack([upper, np.full(len(upper), lower)]))
        values.append(np.interp(upper - lower, steps[computed], row[computed]))
    return np.concatenate(pairs), np.concatenate(values)


def _result(
    header: str, name: str, mode: Mode, grid: Grid, axis: str, sense: str, answers: Answers
) -> TransferFile:
    _, headings, omega, values = grid
    values, phases = parsing.as_leads(values, sense, answers)
    point = _numbers(header, r"Reference point of body +\d+") or _numbers(header, "COORD")
    wave_x, wave_y = [*_numbers(header, r"Ref\.pt incident wave"), 0.0, 0.0][:2]
    x, y, z = point if len(point) == 3 else (wave_x, wave_y, 0.0)
    depth = _first(header, "Waterdepth")
    origin = f"The wave's reference point, at x = {wave_x:g} m and y = {wave_y:g} m"
    return TransferFile(
        name=name,
        format="HAMS .rao" if _is_hams(header) else "HydroStar .rao",
        kind="rao",
        omega=omega,
        headings=headings,
        travel=headings % 360,
        modes=(mode,),
        values=values,
        phases="known" if sense or answers.phases else "open",
        speed=_first(header, "Forward speed"),
        depth=depth if depth > 0 else None,
        centre=(x - wave_x, y - wave_y, z),
        conventions=(("First column", AXES[axis]), parsing.TOWARDS, phases, ("Origin", origin)),
    )
