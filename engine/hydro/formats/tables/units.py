"""The unit of each curve of a table, and the factor that makes it a transfer function."""

import re

import numpy as np

from engine.errors import InputError
from engine.hydro.formats import parsing
from engine.hydro.formats.tables.parts import Curve, Table
from engine.hydro.transfer import AMPLITUDE_UNITS, DRIFT_UNITS, MODES, WATER_DENSITY
from engine.numerics import GRAVITY, Array
from engine.records.reading.options import Question

_SQUARE = r"(\^|\*\*)?[2²]"
_NOT_LINEAR = {
    "in decibels": r"\bdb\b|decibel",
    "squared": rf"\bsquared?\b(?! met)|(rao|[)|\]]|{'|'.join(MODES.values())}) ?(\^2|\*\*2|²)"
    rf"|\b(m|ft|deg|rad){_SQUARE} ?/ ?(m|ft){_SQUARE}",
    "a double amplitude": r"double amp|peak.to.peak",
}
_AMPLITUDE = r"((zeta|ζ|eta|η) ?[a0]?|a|wave amp\w*)"
_PER_SLOPE = rf"(/|\bper) ?[(\[]?(k[ *·.]?{_AMPLITUDE}|(wave )?slope)\b"
_RATE = r"\b(acc|accel\w*|vel|velocit\w+)\b"
_SCALED = r"rho|ρ|non.?dim|dimensionless|normali[sz]ed"


def rao_unit(table: Table, curve: Curve, omega: Array) -> tuple[str, Array | float]:
    """Return the unit of a curve's mode, and the factor that converts its values to it."""
    column = curve.column
    own = column.heading.lower().replace("_", " ")
    # The title applies only to a column with no unit of its own.
    said = own if column.unit else f"{own}\n{table.title.text}"
    for form, pattern in _NOT_LINEAR.items():
        if re.search(pattern, said):
            raise InputError(
                f"{_named(table, curve)} is {form}. Give it as an amplitude per metre of wave "
                "amplitude, such as m/m."
            )
    turns = curve.mode is not None and parsing.is_rotation(curve.mode)
    if not curve.mode and not column.subject:
        turns = any(map(parsing.is_rotation, table.title.modes()))
    stated, answer = _stated_unit(table, curve), _answer(table, curve, turns)
    if re.search(_PER_SLOPE, said if turns else own):
        is_ratio = re.fullmatch(rf"|deg/deg|rad(/rad)?|.*{_PER_SLOPE}", stated)
        if answer or not turns or not is_ratio or stated.startswith("deg/k"):
            raise InputError(
                f"{_named(table, curve)} is per wave slope. That is read only for a rotation "
                "without a unit: remove the unit, or convert it to one per metre."
            )
        return _per_slope(table, omega)
    per_other = re.search(rf"(?<!\bw)/(?!$| ?{_AMPLITUDE}\b)", column.label)
    if per_other and not (answer or "/" in stated):
        raise InputError(
            f"{_named(table, curve)} is divided by something other than the wave amplitude. "
            "Give it per metre of wave amplitude."
        )
    is_rate = re.search(_RATE, column.words if column.subject or column.unit else said)
    if is_rate and (answer or not stated or parsing.linear_unit(stated)):
        raise InputError(
            f"{_named(table, curve)} is a velocity or an acceleration. Give its unit in its "
            "heading alone, such as (m/s2/m), or give the motion itself."
        )
    wave = _wave_amplitude(table, curve, stated)
    if answer:
        stated = AMPLITUDE_UNITS[answer]
    elif table.having("mode") and stated in ("m", "m/m") and turns:
        stated = ""
    if stated.lower() in ("deg/deg", "rad/rad"):
        return _per_slope(table, omega)
    if not stated:
        words = column.words if column.subject else said
        is_load = re.search(r"force|moment|load\b|tension|\b[fm][xyz]\b", words)
        if turns or is_load:
            what = MODES[(curve.mode - 1) % 6 + 1] if curve.mode else f"“{column.heading}”"
            raise Question(
                f"{table.name} states no unit for {what}. Choose it (--amplitude-unit "
                f"{'kN or kNm' if is_load else 'deg or rad'}).",
                about="amplitude_unit",
            )
        table.conventions["Unit"] = "Assumed to be m/m"
    unit, factor = parsing.linear_unit(stated or "m") or (stated.removesuffix("/m")[:20], 1.0)
    return unit, factor / wave


def drift_unit(table: Table, curve: Curve) -> tuple[str, Array | float]:
    """Return the unit of a drift force or moment, and the factor that converts its values to it."""
    unit = "N m" if curve.mode and parsing.is_rotation(curve.mode) else "N"
    heading, stated = curve.column.heading.lower(), _stated_unit(table, curve)
    wave = _wave_amplitude(table, curve, stated)
    if table.answers.unit:
        stated = DRIFT_UNITS[table.answers.unit]
    elif not stated and curve.mode in (3, 4, 5) and not table.says("drift|qtf|force"):
        raise Question(
            f"{table.name} looks like a table of motions. If it holds drift forces, choose their "
            "unit (--drift-unit kN or N).",
            about="drift_unit",
        )
    elif re.search(r"/\W*(rho|ρ)\W*g\W*$", heading):
        table.conventions["Unit"] = f"Normalised by ρ g, with {WATER_DENSITY:g} kg/m³"
        return unit, WATER_DENSITY * GRAVITY
    elif not stated and not (
        re.search(rf"{_SCALED}|coef|\(-\)|\[-\]|/", heading)
        or re.search(rf"(?:{_SCALED}|coef)(?!\w* *[=:])", table.title.text)
    ):
        table.conventions["Unit"] = "Assumed to be kN/m²"
        return unit, 1000.0
    force = re.sub(rf"/m{_SQUARE}$", "", stated)
    converted = None if "/" in force else parsing.linear_unit(force)
    if converted is None or converted[0] not in ("kN", "kN m"):
        raise Question(
            f"The drift forces of {table.name} are in no known unit of force per square metre of "
            "wave amplitude. Convert them, or choose it (--drift-unit kN or N).",
            about="drift_unit",
        )
    table.conventions["Unit"] = f"Given in {stated}"
    return unit, 1000 * converted[1] / wave**2


def _named(table: Table, curve: Curve) -> str:
    column = f"“{curve.column.heading}”" if curve.column.heading else curve.place
    return f"Column {column} of {table.name}"


def _per_slope(table: Table, omega: Array) -> tuple[str, Array]:
    table.conventions["Rotations"] = "Per wave slope, converted as in deep water"
    return "deg", np.degrees(omega[:, 0] ** 2 / GRAVITY)


def _stated_unit(table: Table, curve: Curve) -> str:
    """Return the column's own unit, or else the only unit in the title that suits it."""
    if curve.column.unit:
        return curve.column.unit
    found = table.title.units
    if curve.mode:
        turns = parsing.is_rotation(curve.mode)
        other_kind = r"([cm]?m|ft)(/m|/ft|$)" if turns else r"deg|m?rad|°"
        found = {u for u in found if not re.match(other_kind, u)}
        if len(found) > 1:
            found = {u for u in found if bool(re.match(r"deg|m?rad|°|\w?N.?m\b", u)) == turns}
    if len(found) > 1 and not table.answers.unit:
        raise InputError(f"{table.name} names several units. Put each in its column's heading.")
    return min(found, default="")


def _answer(table: Table, curve: Curve, turns: bool) -> str:
    """Return the user's unit, adapted to this curve if the table mixes translation and rotation."""
    answer = table.answers.unit
    is_mixed = len({c.mode > 3 for c in table.columns if c.mode}) > 1 or table.having("mode")
    if not (is_mixed and curve.mode):
        return answer
    if answer in ("kN", "kNm"):
        return "kNm" if turns else "kN"
    return "" if (answer == "m") == turns else answer


def _wave_amplitude(table: Table, curve: Curve, stated: str) -> Array | float:
    """Return the stated wave amplitude in metres that the curve must be divided by, or else 1."""
    if re.search(r"/(\(?[cm]?m|ft|deg|rad)", stated) or "/" in curve.column.label:
        return 1.0
    waves = [
        np.real(c.numbers)
        * parsing.metres_in(c.unit.lower(), table.name)
        * (0.5 if re.search(r"height|^hw?\b", c.words) else 1.0)
        for c in table.having("wave")
        if c.numbers is not None
    ]
    wave = waves[0] if waves else table.title.wave_amplitude()
    if wave is None or np.all(wave == 1):
        return 1.0
    agree = all(np.allclose(other, wave, rtol=0.02) for other in waves)
    if not (agree and np.all(np.isfinite(wave) & (wave > 0))):
        raise InputError(f"{table.name} needs one wave height or amplitude, above zero, per row.")
    ratio = r"\b(raos?|qtf)\b"
    is_ratio = re.search(ratio, curve.column.words) if waves else table.says(ratio)
    if is_ratio and not stated:
        return 1.0
    if is_ratio or not stated:
        raise InputError(
            f"{_named(table, curve)} may or may not be divided by the wave amplitude that the "
            "file states. Give the unit in its column heading, such as “Heave (m/m)” or “Heave "
            "(m)”."
        )
    table.conventions["Wave amplitude"] = "As stated in the file; responses are scaled to 1 m"
    return wave
