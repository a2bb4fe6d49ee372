"""Tables of RAOs, mean drift forces and QTFs, read by their headings and units."""

import re
from dataclasses import replace

import numpy as np

from engine.errors import InputError, Note, caution
from engine.hydro.formats import parsing
from engine.hydro.formats.parsing import Wanted
from engine.hydro.formats.tables.columns import SEAS, Column, mode_in, read_columns
from engine.hydro.formats.tables.parts import Curve, Table
from engine.hydro.formats.tables.titles import ask_speed, speed_in_metres
from engine.hydro.formats.tables.units import drift_unit, rao_unit
from engine.hydro.transfer import AXES, MODES, Answers, Mode, TransferFile
from engine.numerics import Array
from engine.records.reading.formats.unpack import Content

_PER_SQUARE = r"/\(?(m|ft)(\^|\*\*)?[2²]"
_NO_TRANSFER = {
    r"added.?mass|\(kg\)|\[kg\]|radiation damping": "added mass or damping",
    r"sum.?freq": "a sum-frequency QTF",
    r"spectral density|m\^?[2²] ?(/hz|s\b)": "a wave spectrum",
}


def recognises(content: Content) -> bool:
    """Accept any file, since reading it gives the reason why it is not a table."""
    return True


def read(content: Content, answers: Answers, wanted: Wanted) -> TransferFile:
    table = Table(content.name, *read_columns(content, wanted), answers, wanted, {})
    _require_kind(table)
    omega = _frequencies(table)
    is_qtf = omega.shape[1] == 2
    if is_qtf and wanted == "rao":
        raise parsing.wrong_kind(table.name, "a QTF of drift forces", wanted, is_drift=True)
    curves = _with_title_mode(table, _curves(table, is_qtf))
    angles = _headings(table, curves)
    cases, in_case = _cases(table, omega, angles[0], curves[0].rows)
    modes: dict[object, Mode] = {}
    parts = []
    for curve, headings in zip(curves, angles, strict=True):
        unit, factor = (
            drift_unit(table, curve) if wanted == "drift" else rao_unit(table, curve, omega)
        )
        key = _identity(table, curve)
        if key not in modes:
            modes[key] = _mode(table, curve, unit, curves, list(modes.values()))
        rows = curve.rows & in_case
        number = np.full(rows.sum(), modes[key].number)
        parts.append((number, headings[rows], omega[rows], (factor * curve.values)[rows]))
    columns = (np.concatenate(part) for part in zip(*parts, strict=True))
    numbers, headings, grid, values = parsing.on_grid(table.name, *columns)

    has_phase = all(curve.has_phase for curve in curves)
    senses = set(re.findall(r"(?<![a-z])(lead|lag)s?\b", table.text))
    sense = senses.pop() if len(senses) == 1 else ""
    if has_phase:
        values, (subject, words) = parsing.as_leads(values, sense, answers)
        table.conventions[subject] = words
    is_numbered = (
        np.isfinite(headings).all()
        and (len(headings) > 1 or table.headings_from == "title")
        and not re.search(rf"{SEAS} sea", table.text)
    )
    text = (
        f"{table.name} does not state its heading convention. Headings are read as the direction "
        "of wave propagation, with 180° as head seas."
    )
    return TransferFile(
        name=table.name,
        format="Table",
        is_table=True,
        kind="qtf" if is_qtf else wanted,
        omega=grid,
        headings=headings,
        travel=headings % 360,
        modes=tuple(m for n in numbers for m in modes.values() if m.number == n),
        values=values.real + 0j if wanted == "drift" and not is_qtf else values,
        phases="none" if not has_phase else "known" if sense or answers.phases else "open",
        speed=_speed(table, omega[:, 0], in_case),
        cases=cases,
        conventions=tuple(table.conventions.items()),
        notes=(
            *([caution(text)] if is_numbered else []),
            *_warn_of_repeated_modes(table, modes, curves),
        ),
    )


def _numbers(column: Column) -> Array:
    return np.full(len(column.cells), np.nan) if column.numbers is None else column.numbers.real


def _require_kind(table: Table) -> None:
    """Refuse a table whose headings, or else its title, show it to hold something else."""
    named = " ".join(column.heading for column in table.columns).lower().replace("_", " ")
    for text in (named, table.text):
        is_drift = re.search(rf"\bdrift\b|qtf|n ?m?{_PER_SQUARE}", text)
        is_rao = re.search(r"\braos?\b|\b(m|deg|rad|[km]?n ?m?)/m\b(?![\^*/])", text)
        for pattern, holds in _NO_TRANSFER.items():
            if re.search(pattern, text) and not is_rao:
                raise parsing.wrong_kind(table.name, holds, table.wanted)
        if table.wanted == "rao" and is_drift and (text is named or not is_rao):
            raise parsing.wrong_kind(table.name, "drift forces", "rao", is_drift=True)
        if table.wanted == "drift" and is_rao and not is_drift:
            raise parsing.wrong_kind(table.name, "first-order motions or loads", "drift")
        if is_rao:
            return


def _frequencies(table: Table) -> Array:
    """Remove the frequency columns from the table and return them in rad/s: one, or a QTF's two."""
    name, answered = table.name, table.answers.axis
    axes = table.having("axis")
    stated = ""
    if not axes:
        axes = [c for c in table.having("amplitude") if not c.mode][:1]
        if not axes or (axes[0].heading and "encounter" in table.text):
            raise InputError(f"{name} has no column of wave periods or frequencies.")
        stated = next(filter(None, map(parsing.axis_in, reversed(table.header))), "")
        axes += table.having("amplitude")[1:2]
        axes = axes if _is_square(axes) else axes[:1]
    elif not any(parsing.axis_in(column.heading) for column in axes):
        units = re.findall(r"\bhz\b|\brad/s\b", table.text)
        stated = parsing.axis_in(units[-1]) if units else ""
    is_of_waves = table.having("encounter") or any("wave" in column.words for column in axes)
    if "encounter" in table.title.text and not is_of_waves:
        raise InputError(
            f"{name} refers to encounter periods or frequencies. Give the wave periods or "
            "frequencies, in a column such as “Wave period (s)”."
        )
    table.remove(axes)
    # An index that the saving program put in front has no heading.
    table.remove([c for c in table.columns[:1] if not c.heading and axes[0].heading])
    is_qtf = _is_square(axes[:2])
    if not is_qtf:
        # Prefer the column with fewer digits: the other was computed from it and rounded.
        axes.sort(key=lambda c: len("".join(cell.rstrip("0") for cell in c.cells)))
        axes.sort(key=lambda c: not parsing.axis_in(c.heading))
        axes.sort(key=lambda c: bool(answered) and parsing.axis_in(c.heading) != answered)
    if not (axis := answered or parsing.axis_in(axes[0].heading) or stated):
        raise parsing.ask_axis(name, table.wanted)
    table.conventions["Frequencies"] = AXES[axis]
    given = np.column_stack([_numbers(column) for column in axes[: 2 if is_qtf else 1]])
    omega = parsing.omega_of(given, axis, name)
    if not is_qtf:
        _require_agreement(table, axes[1:], omega[:, 0])
        table.remove([c for c in table.columns if not c.heading and _restates(c, given[:, 0])])
    return omega


def _is_square(columns: list[Column]) -> bool:
    """True if two columns run through the same values in different pairs, as a QTF's do."""
    if len(columns) != 2:
        return False
    first, second = map(_numbers, columns)
    repeats = len(np.unique(first)) < len(first)
    return bool(repeats and np.isin(second, first).mean() > 0.9 and (first != second).any())


def _restates(column: Column, axis: Array) -> bool:
    """True if a column repeats the axis, as the period of a frequency or the reverse."""
    product = (_numbers(column) * axis)[axis > 0]
    return any(np.allclose(product, constant, rtol=0.01) for constant in (1, 2 * np.pi))


def _require_agreement(table: Table, others: list[Column], omega: Array) -> None:
    for column in others:
        if (axis := parsing.axis_in(column.heading)) and not table.answers.axis:
            ratio = parsing.omega_of(_numbers(column), axis, table.name) / omega
            if (np.abs(ratio - 1) > 0.1).mean() > 0.5:
                why = f"The periods and frequencies of {table.name} disagree, so only one of them"
                raise parsing.ask_axis(table.name, table.wanted, f"{why} can be used.")


def _curves(table: Table, is_qtf: bool) -> list[Curve]:
    name = table.name
    firsts = [c for c in table.columns if c.role in ("amplitude", "real")]
    seconds = [c for c in table.columns if c.role in ("phase", "imaginary")]
    # If a table has both forms, the real and imaginary parts are the less ambiguous.
    if table.having("real") and len(table.having("real")) == len(table.having("amplitude")):
        firsts, seconds = table.having("real"), table.having("imaginary")
    unnamed = not any(column.heading for column in firsts)
    if is_qtf and len(firsts) == 2 and not seconds and not any(c.mode for c in firsts):
        firsts, seconds = firsts[:1], firsts[1:]
    elif table.wanted == "drift" and unnamed and len(firsts) > 1:
        raise InputError(f"{name} has several columns of drift forces. Give each a heading.")
    for column in table.having("unreadable"):
        table.conventions[column.heading] = "Left out, since it holds no numbers"
    curves, everywhere = [], np.ones(len(table.columns[0].cells) if firsts else 0, bool)
    for place, column in enumerate(firsts, 1):
        values = np.asarray(column.numbers)
        partner = _phase_or_imaginary_column(table, column, firsts, seconds)
        if partner is not None and partner.role == "phase":
            values = parsing.polar(values, _degrees(table, partner, seconds))
        elif partner is not None:
            values = values + 1j * _numbers(partner)
        elif column.role == "real" and table.wanted == "rao":
            raise InputError(f"{name} has “{column.heading}” without its imaginary part.")
        has_phase = np.iscomplexobj(values)
        if table.wanted == "rao" and not has_phase and (values < 0).any():
            if place == 1 or column.mode:
                raise InputError(f"{name} has a negative amplitude: is that column a phase?")
            table.conventions[f"Column {place}"] = "Left out, since it has negative values"
            continue
        curves.append(Curve(column, values + 0j, has_phase, column.mode, place, everywhere))
    if not curves:
        raise InputError(f"{name} has no column of amplitudes.")
    return _by_mode_column(table, curves)


def _phase_or_imaginary_column(
    table: Table, column: Column, firsts: list[Column], seconds: list[Column]
) -> Column | None:
    key = (column.mode, column.angle)
    alike = [c for c in seconds if (c.mode, c.angle) == key]
    rivals = [c for c in firsts if (c.mode, c.angle) == key]
    if len(alike) == len(rivals):
        return alike[rivals.index(column)]
    bare = [c for c in seconds if c.mode is None and c.angle is None]
    if len(bare) == len(firsts):
        return bare[firsts.index(column)]
    after = table.columns.index(column) + 1
    return next((c for c in table.columns[after : after + 1] if c in bare), None)


def _degrees(table: Table, phase: Column, seconds: list[Column]) -> Array:
    stated = re.search(r"rad|deg|°", phase.heading.lower())
    small = not any((np.abs(_numbers(c)) > 6.3).any() for c in seconds if c.role == "phase")
    in_radians = stated[0] == "rad" if stated else small
    if not stated:
        table.conventions["Unit of phase"] = f"{'Radians' if small else 'Degrees'}, by their range"
    return np.degrees(_numbers(phase)) if in_radians else _numbers(phase)


def _by_mode_column(table: Table, curves: list[Curve]) -> list[Curve]:
    """Split the curves of a long table, in which a column gives the mode of each row."""
    if not (columns := table.having("mode")) or any(curve.mode for curve in curves):
        return curves
    if columns[0].numbers is None:
        numbers = np.array([mode_in(cell) for cell in columns[0].cells])
    else:
        numbers = np.array(parsing.mode_numbers(_numbers(columns[0]), table.name))
    if len(curves) * len(set(numbers)) * len(numbers) > parsing.MOST_VALUES:
        raise parsing.too_large(table.name)
    return [
        replace(curve, mode=int(number), rows=numbers == number)
        for number in np.unique(numbers)
        for curve in curves
    ]


def _with_title_mode(table: Table, curves: list[Curve]) -> list[Curve]:
    """Take the mode from the title, if there is one response and its columns do not name it."""
    modes = table.title.modes()
    is_one = len({curve.column.angle for curve in curves}) == len(curves)
    unsaid = all(
        not curve.mode and re.fullmatch(r"(mean|drift|force|moment|qtf| )*", curve.column.subject)
        for curve in curves
    )
    if len(modes) != 1 or not (is_one and unsaid):
        return curves
    table.conventions["Mode"] = f"{MODES[min(modes)].capitalize()}, from the title"
    return [replace(curve, mode=min(modes)) for curve in curves]


def _headings(table: Table, curves: list[Curve]) -> list[Array]:
    """Return the wave heading in degrees of each row, for each curve."""
    count = len(curves[0].values)
    table.title.require_usual_headings()
    if columns := table.having("heading"):
        if any((_numbers(c) != _numbers(columns[0])).any() for c in columns[1:]):
            raise InputError(
                f"{table.name} pairs different headings. Keep only the rows in which both "
                "headings are equal."
            )
        angles, words = [_numbers(columns[0])] * len(curves), columns[0].heading
    elif all(curve.column.angle is not None for curve in curves):
        angles = [np.full(count, curve.column.angle) for curve in curves]
        if named := [c.column.implied_angle for c in curves if c.column.implied_angle is not None]:
            listed = ", ".join(f"{angle:g}°" for angle in dict.fromkeys(named))
            table.conventions["Headings"] = f"Named seas taken as {listed}; 180° is head seas"
            table.headings_from = "columns"
            return angles
        words = re.sub(r"[(\[].*", "", curves[0].column.heading)
    elif (heading := table.title.heading()) is not None:
        table.conventions["Headings"] = "From the title; 180° is taken as head seas"
        table.headings_from = "title"
        return [np.full(count, heading)] * len(curves)
    else:
        return [np.full(count, np.nan)] * len(curves)
    stated = re.search(r"rad|deg|°", words.lower())
    different = np.unique(angles)
    looks_radian = np.abs(different).max() < 6.3 and (different % 1 != 0).any()
    in_radians = stated[0] == "rad" if stated else looks_radian
    only_numbered = len(different) < 90 and (np.diff(different) == 1).all()
    if only_numbered and not (stated or columns):
        return [np.full(count, np.nan)] * len(curves)
    unit = "radians" if in_radians else "degrees"
    table.conventions["Headings"] = f"In {unit}; 180° is taken as head seas"
    table.headings_from = "columns"
    return [np.round(np.degrees(angle), 2) for angle in angles] if in_radians else angles


def _cases(
    table: Table, omega: Array, headings: Array, rows: Array
) -> tuple[tuple[str, ...], Array]:
    """Return the table's cases, such as speeds or draughts, and a mask of the chosen one's rows."""
    keys = np.column_stack([omega, np.nan_to_num(headings)])[rows & ~np.isnan(omega[:, 0])]
    columns = [column for column in table.having("case") if len(set(column.cells)) > 1]
    if not columns or len(np.unique(keys, axis=0)) == len(keys):
        return (), np.ones(len(omega), bool)
    labels = [
        ", ".join(f"{c.heading} {c.cells[i]}".strip()[:60] for c in columns)
        for i in range(len(omega))
    ]
    cases = tuple(dict.fromkeys(labels))
    chosen = cases[parsing.choose_case(cases, table.answers, table.name, table.wanted)]
    return cases, np.array([label == chosen for label in labels])


def _speed(table: Table, omega: Array, rows: Array) -> float:
    """Return the forward speed in m/s. A table that shows signs of one must state it."""
    name, cases = table.name, table.having("case")
    for column in cases:
        if column.speed_unit is not None:
            speeds = _numbers(column)[rows]
            speed = speed_in_metres(name, float(speeds[0]), column.speed_unit)
            if not np.allclose(speeds, speeds[0], rtol=0.05):
                raise InputError(f"The speed in {name} changes from row to row. Keep one speed.")
            return speed
    if stated := table.title.speed():
        return stated
    froude = any(_numbers(c)[rows].any() for c in cases if c.is_froude_number)
    if froude or table.title.has_froude_number():
        raise ask_speed(name, "a Froude number above zero")
    rows = rows & ~np.isnan(omega)
    at_rest = (omega[rows], 2 * np.pi / omega[rows], omega[rows] / (2 * np.pi))
    for column in table.having("encounter"):
        if not any(np.allclose(_numbers(column)[rows], same, 0.02, 0.005) for same in at_rest):
            raise ask_speed(name, "encounter periods or frequencies unlike those of the waves")
    return 0.0


def _warn_of_repeated_modes(
    table: Table, modes: dict[object, Mode], curves: list[Curve]
) -> list[Note]:
    notes = []
    for number, name in MODES.items():
        alike = [curve for curve in curves if curve.mode == number]
        read_as = [(curve, modes[_identity(table, curve)]) for curve in alike]
        taken = [curve for curve, mode in read_as if mode.number == number]
        if taken and any(m.number != number and m.unit == read_as[0][1].unit for _, m in read_as):
            text = (
                f"{table.name} has several columns of {name}. Mode {number} is "
                f"“{taken[0].column.heading}”; choose another by its own number."
            )
            notes.append(caution(text))
    return notes


def _identity(table: Table, curve: Curve) -> object:
    """Return a key shared by the curves of one mode: the column name without its wave heading."""
    if curve.column.angle is None or not table.headings_from:
        return curve.mode, curve.place
    return curve.mode, re.sub(rf"{SEAS}( seas?)?|[-\d.e]+", "", curve.column.words).replace(" ", "")


def _mode(table: Table, curve: Curve, unit: str, curves: list[Curve], taken: list[Mode]) -> Mode:
    used = {mode.number for mode in taken}
    if curve.mode and curve.mode not in used:
        holds = {"m": "motions", "deg": "motions", "kN": "forces", "kN m": "forces"}.get(unit)
        holds = "drift" if table.wanted == "drift" else holds
        if holds and (rigid := parsing.rigid_mode(curve.mode, holds)).unit == unit:
            return rigid
    by_heading = curve.column.angle is not None and table.headings_from
    # Beside named modes, a number from 1 to 6 would be mistaken for one of them.
    named = [other.mode for other in curves if other.mode]
    number = max(6, *named) + 1 if named else 1 if by_heading else curve.place
    while number in used:
        number += 1
    label = "" if by_heading else re.sub(r"\s*[(\[].*", "", curve.column.heading)[:60]
    if table.wanted == "drift":
        return Mode(number, label or "drift force", unit, "load")
    lone = by_heading or len(curves) == 1
    return Mode(number, label or ("RAO" if lone else f"column {curve.place}"), unit, "other")
