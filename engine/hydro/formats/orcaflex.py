"""OrcaFlex text data (.yml): the displacement RAOs and wave drift QTFs of a vessel type.

A vessel type states its own conventions. Directions and origins are the exception: they are always
in the vessel's axes, which are ours, and a direction is the one that the waves travel towards.
"""

import re
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from engine.errors import InputError, Note, caution
from engine.hydro.curves import wavenumber
from engine.hydro.formats import rigid_body
from engine.hydro.formats.parsing import Wanted, hermitian, polar, to_omega
from engine.hydro.formats.rigid_body import METRES, NEWTONS, ROTATIONS, Conventions, damaged
from engine.hydro.transfer import AXES, DRIFT_UNITS, MODES, Answers, Kind, TransferFile
from engine.numerics import GRAVITY, Array
from engine.records.reading.formats.unpack import Content

T = TypeVar("T")
Section = dict[str, Any]
Table = tuple[Array, Array, Array, list[Note]]  # headings, frequencies, values and notes

_DEEPEST = 30
# In each set of choices, OrcaFlex's default comes first.
_FORCES = {unit: NEWTONS[unit] for unit in ("kN", "N", "MN", "kgf", "tef", "lbf", "kips")}
_AXES = {"period (s)": "period", "frequency (rad/s)": "omega", "frequency (Hz)": "hz"}
_DEGREES = {"degrees": 1.0, "radians": 180 / np.pi}
# Each measure of a wave's angle in radians, over k a: steepness is H / L, and slope is π H / L.
_WAVE_ANGLES = {"amplitude": 0.0, "steepness": 1 / np.pi, "max slope": 1.0}
_AFTER_CREST = {"crest": 0, "zero down-crossing": 90, "trough": 180, "zero up-crossing": 270}
_POSITIVE = {
    "SurgePositive": {"forward": 1, "aft": -1},
    "SwayPositive": {"port": 1, "starboard": -1},
    "HeavePositive": {"up": 1, "down": -1},
    "RollPositiveStarboard": {"down": 1, "up": -1},
    "PitchPositiveBow": {"down": 1, "up": -1},
    "YawPositiveBow": {"port": 1, "starboard": -1},
}
_SYMMETRIES = {
    "none": (),
    "xz plane": ("xz",),
    "yz plane": ("yz",),
    "xz and yz planes": ("xz", "yz"),
    "circular": ("circular",),
}
_CIRCULAR_STEP = 10


@dataclass
class _Settings:
    """Looks up a file's conventions, and remembers those that it leaves to the defaults."""

    name: str
    stated: Section
    defaults: list[str] = field(default_factory=list)

    def word(self, key: str, choices: dict[str, Any]) -> str:
        if key not in self.stated:
            self.defaults.append(f"{key}: {next(iter(choices))}")
            return next(iter(choices))
        stated = str(self.stated[key])
        plain = re.sub(r"maximum|max\.", "max", stated.lower()).replace("&", "and")
        for choice in choices:
            if choice.lower() == plain.replace("wave ", ""):
                return choice
        raise InputError(
            f"{self.name} has “{stated[:40]}” for {key}. It must be one of: {', '.join(choices)}."
        )

    def choice(self, key: str, choices: dict[str, T]) -> T:
        return choices[self.word(key, choices)]


def recognises(content: Content) -> bool:
    if re.search(rb"# Program: Orca(Flex|Wave)", rigid_body.opening(content, 600)):
        return True
    return any(key in content.data for key in (b"VesselTypes:", b"DisplacementRAOs:"))


def read(content: Content, answers: Answers, wanted: Wanted) -> TransferFile:
    with rigid_body.as_input_errors(content.name):
        model = _load(content.name, rigid_body.text_of(content))
        return _read(content.name, model, answers, wanted)


def _load(name: str, text: str) -> Section:
    """Parse YAML to text scalars, event by event, so that aliases and depth cannot be costly."""
    import yaml

    stack: list[list[Any]] = [[]]
    try:
        for event in yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
            if isinstance(event, yaml.ScalarEvent):
                stack[-1].append(event.value)
            elif isinstance(event, yaml.CollectionStartEvent):
                stack.append([])
                if len(stack) > _DEEPEST:
                    raise damaged(name, "it is nested too deeply")
            elif isinstance(event, yaml.CollectionEndEvent):
                items: Any = stack.pop()
                if isinstance(event, yaml.MappingEndEvent):
                    items = dict(zip(items[::2], items[1::2], strict=True))
                stack[-1].append(items)
            elif isinstance(event, yaml.AliasEvent):
                text = f"{name} uses YAML aliases. Open it in OrcaFlex and save it again."
                raise InputError(text)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f" at line {mark.line + 1:,}" if mark else ""
        raise damaged(name, f"it is not valid YAML{where}") from None
    document = stack[0][0]
    return {"VesselTypes": document} if isinstance(document, list) else document


def _named(objects: Any) -> list[Section]:
    """Return a list of objects. A variation model keys them by name instead of listing them."""
    if isinstance(objects, dict):
        return [{"Name": name, **data} for name, data in objects.items()]
    return list(objects or [])


def _columns(section: Section) -> dict[str, Array]:
    """Return a section's table by column. The table's key lists the names of its columns."""
    columns: dict[str, Array] = {}
    for key, rows in section.items():
        if key.startswith("RAO") and "Origin" not in key and key != "RAOs" and rows:
            names = [re.sub(r"Freq(?=\d?$)", "Frequency", n.strip()) for n in key.split(",")]
            if isinstance(rows, list):
                table = np.array(rows, float).reshape(len(rows), len(names))
                columns |= dict(zip(names, table.T, strict=True))
    return columns


def _data(draught: Section, wanted: str) -> tuple[Kind, Section] | None:
    if wanted == "rao":
        section = draught.get("DisplacementRAOs") or {}
        return ("rao", section) if section.get("RAOs") else None
    section = draught.get("WaveDrift") or {}
    newman = "newman" in draught.get("WaveDriftQTFMethod", "").lower()
    if not newman and "RAOPeriodOrFrequency1" in _columns(section):
        return "qtf", section
    return ("drift", section) if any(map(_columns, section.get("RAOs") or [])) else None


def _read(name: str, model: Section, answers: Answers, wanted: str) -> TransferFile:
    found = [
        (vessel, draught, data)
        for vessel in _named(model.get("VesselTypes", [model]))
        for draught in _named(vessel.get("Draughts", [vessel]))
        if (data := _data(draught, wanted))
    ]
    if not found:
        holds = "displacement RAOs" if wanted == "rao" else "wave drift QTFs"
        raise InputError(
            f"{name} has no vessel type with {holds}. Save an OrcaFlex model that holds them as "
            "one text data file (.yml)."
        )
    cases = [
        f"{vessel.get('Name', 'Vessel type')[:50]}, {draught.get('Name', 'draught')[:50]}"
        for vessel, draught, _ in found
    ]
    case, conventions = rigid_body.choose_case(name, cases, answers)
    vessel, draught, (kind, section) = found[case]
    settings = _Settings(name, {**(model.get("General") or {}), **vessel})
    units = settings.choice("UnitsSystem", {"SI": ("m", "kN"), "US": ("ft", "kips"), "User": None})
    units = units or (settings.word("LengthUnits", METRES), settings.word("ForceUnits", _FORCES))
    length_unit, force_unit = units
    metres = METRES[length_unit]
    axis = answers.axis or settings.choice("WavesReferredToBy", _AXES)
    conventions.append(("First column", AXES[axis]))
    read_table = _full_qtf if kind == "qtf" else _by_direction
    headings, omega, values, notes = read_table(section, settings, axis)
    if kind != "drift":
        values = _leading_crest(values, kind, settings, answers, conventions)
    if kind == "rao":
        values[ROTATIONS] *= _degrees_per_metre(omega, settings, length_unit, conventions)
        if settings.word("RAOWaveUnit", _WAVE_ANGLES) != "amplitude":
            notes += _check_slope(name, omega, values)
    else:
        force_unit = answers.unit if answers.unit in DRIFT_UNITS else force_unit
        values *= _FORCES[force_unit] / metres**2
        values[ROTATIONS] *= metres
        conventions.append(("Units", f"Forces in {force_unit} and lengths in {length_unit}"))
    positive = {key: settings.word(key, choices) for key, choices in _POSITIVE.items()}
    values[[_POSITIVE[key][word] < 0 for key, word in positive.items()]] *= -1
    symmetry = settings.word("Symmetry", _SYMMETRIES)
    x, y, z = (_centre(section, draught) * metres).tolist()
    depth = float((model.get("Environment") or {}).get("WaterDepth", "inf").replace("~", "inf"))
    signs = (f"{key.replace('Positive', ' ').strip()} {word}" for key, word in positive.items())
    conventions += [
        ("Positive", ", ".join(signs).capitalize()),
        ("Headings", "Direction of wave propagation, anticlockwise from the bow"),
        ("Symmetry", "None" if symmetry == "none" else f"Headings added by {symmetry} symmetry"),
        ("Origin", f"The RAO origin, at ({x:g}, {y:g}, {z:g}) m from the phase origin"),
    ]
    if settings.defaults:
        assumed = "; ".join(dict.fromkeys(settings.defaults))
        notes.append(caution(f"{name} does not state all its conventions. Assumed: {assumed}."))
    file = TransferFile(
        name=name,
        format="OrcaFlex YAML",
        kind=kind,
        omega=omega,
        headings=headings,
        travel=headings,
        modes=rigid_body.MOTIONS if kind == "rao" else rigid_body.DRIFT_LOADS,
        values=values,
        phases="none" if kind == "drift" else "known",
        depth=depth * metres if 0 < depth < np.inf else None,
        centre=(x, y, z),
        cases=rigid_body.several(cases),
        conventions=tuple(conventions),
        notes=(*notes, *_scaled_vessels(name, model, vessel)),
    )
    for plane in _SYMMETRIES[symmetry]:
        file = _expand(rigid_body.tidy(file), plane)
    return rigid_body.tidy(file)


def _is_wave(omega: Array) -> Array:
    """Mark the real frequencies. A table may also hold the limits of zero and infinite period."""
    return (omega != 0) & (omega != np.inf)


def _values(columns: dict[str, Array], settings: _Settings) -> Array:
    """Return complex values by mode and row, in the file's phase convention. Drift has no phase."""
    names = [f"RAO{mode.capitalize()}" for mode in MODES.values()]
    if not any(column.endswith("Phase") for column in columns):
        none = 0 * columns["RAOSurgeAmp"]  # older models have only surge, sway and yaw
        return np.array([columns.get(f"{name}Amp", none) for name in names], complex)
    phases = np.array([columns[f"{name}Phase"] for name in names])
    degrees = phases * settings.choice("RAOPhaseUnitsConvention", _DEGREES)
    return polar(np.array([columns[f"{name}Amp"] for name in names]), degrees)


def _by_direction(section: Section, settings: _Settings, axis: str) -> Table:
    """Read RAOs or mean drift. Each direction has its own table, and may have its own periods."""
    name, tables = settings.name, []
    for entry in section["RAOs"]:
        columns = _columns(entry)
        omega = to_omega(columns["RAOPeriodOrFrequency"], axis)
        rows = np.flatnonzero(_is_wave(omega))
        rows = rows[np.argsort(omega[rows])]
        if not (rows.size and np.all(np.diff(omega[rows], prepend=0) > 0)):
            raise damaged(name, "a direction has no periods, or one that is repeated or negative")
        tables.append((omega[rows], _values(columns, settings)[:, rows]))
    every = np.unique(np.concatenate([own for own, _ in tables]))
    low, high = max(own[0] for own, _ in tables), min(own[-1] for own, _ in tables)
    omega = every[(every >= low) & (every <= high)]
    rigid_body.require_room(name, 6 * len(tables) * omega.size)
    values = np.array([[np.interp(omega, own, mode) for mode in table] for own, table in tables])
    notes = []
    if any(own.size != every.size for own, _ in tables):
        text = (
            f"The directions of {name} have different periods. They are interpolated over the "
            f"range that all cover, {2 * np.pi / high:.3g} to {2 * np.pi / low:.3g} s."
        )
        notes.append(Note(text) if omega.size == every.size else caution(text))
    headings = np.array([float(entry["RAODirection"]) for entry in section["RAOs"]])
    return headings, omega, values.swapaxes(0, 1), notes


def _full_qtf(section: Section, settings: _Settings, axis: str) -> Table:
    """Read a full QTF, with a row for each pair of waves. Only unidirectional pairs are kept."""
    columns = _columns(section)
    pairs = np.array([to_omega(columns[f"RAOPeriodOrFrequency{n}"], axis) for n in (1, 2)])
    direction = columns["RAODirection1" if "RAODirection1" in columns else "RAODirection"]
    kept = (direction == columns.get("RAODirection2", direction)) & _is_wave(pairs).all(axis=0)
    headings, heading = np.unique(direction[kept], return_inverse=True)
    omega, pair = np.unique(pairs[:, kept].ravel(), return_inverse=True)
    rigid_body.require_room(settings.name, 6 * headings.size * omega.size**2)
    values = np.full((6, headings.size, omega.size, omega.size), np.nan, complex)
    first, second = pair.reshape(2, -1)
    values[:, heading, first, second] = _values(columns, settings)[:, kept]
    return headings, omega, hermitian(values), []


def _leading_crest(
    values: Array, kind: Kind, settings: _Settings, answers: Answers, conventions: Conventions
) -> Array:
    senses = {"lags": "lag", "leads": "lead"}
    stated = answers.phases or settings.choice("RAOPhaseConvention", senses)
    values, (subject, words) = rigid_body.as_leads(values, stated, answers)
    reference = settings.word("RAOPhaseRelativeToConvention", _AFTER_CREST)
    conventions.append((subject, f"{words}, counted from its {reference}"))
    if kind == "qtf":  # the reference drops out of a difference of two phases
        return values
    return values * np.exp(-1j * np.radians(_AFTER_CREST[reference]))


def _degrees_per_metre(
    omega: Array, settings: _Settings, length: str, conventions: Conventions
) -> Array | float:
    """Return the factor from the file's rotations to deg/m. Per slope they are an angle ratio."""
    angle = settings.word("RAOResponseUnits", _DEGREES)
    per = settings.word("RAOWaveUnit", _WAVE_ANGLES)
    is_slope = per != "amplitude"
    wave = f"{angle[:-1]} of {per}, in deep water" if is_slope else f"{length} of wave amplitude"
    conventions.append(("Rotations", f"{angle.capitalize()} per {wave}"))
    if is_slope:
        return np.degrees(_WAVE_ANGLES[per] * omega**2 / GRAVITY)
    return _DEGREES[angle] / METRES[length]


def _check_slope(name: str, omega: Array, values: Array) -> list[Note]:
    """Warn of degrees per radian: in long waves a vessel follows the slope, not 57 times it."""
    ratio = np.abs(values[3:5, :, 0]).max() / np.degrees(omega[0] ** 2 / GRAVITY)
    text = (
        f"In its longest wave, {name} tilts by {ratio:.0f} times the wave slope. Check that its "
        "rotations and the wave's angle are in the same unit."
    )
    return [caution(text)] if ratio > 10 else []


def _point(section: Section, key: str, default: Array) -> Array:
    stated = section.get(key) or [
        section.get(key + axis, section.get(key + axis.lower(), "~")) for axis in "XYZ"
    ]
    pairs = zip(stated, default, strict=True)
    return np.array([other if word in ("~", "") else float(word) for word, other in pairs])


def _centre(section: Section, draught: Section) -> Array:
    """Return the RAO origin, measured from the still-water surface at the phase origin."""
    zero = np.zeros(3)
    origin = _point(section, "RAOOrigin", zero)
    phase_origin = _point(section, "PhaseOrigin", origin)
    reference = _point(draught, "ReferenceOrigin", zero)
    waterline = reference[2] - _point(draught, "ReferenceOriginDatumPosition", reference)[2]
    return origin - [*phase_origin[:2], waterline]


def _scaled_vessels(name: str, model: Section, vessel_type: Section) -> list[Note]:
    own = vessel_type.get("Length", "~")
    return [
        caution(
            f"{name} scales its vessel type, of length {own}, to a vessel of length {length}. The "
            "values read are those of the vessel type, unscaled."
        )
        for vessel in _named(model.get("Vessels"))
        if vessel.get("VesselType") == vessel_type.get("Name")
        and "~" not in (own, length := vessel.get("Length", "~"))
        and float(length) != float(own)
    ]


def _expand(file: TransferFile, symmetry: str) -> TransferFile:
    """Add the headings that follow from a symmetry about the RAO origin."""
    given = file.travel
    if symmetry == "circular":
        turns = range(_CIRCULAR_STEP, 360, _CIRCULAR_STEP)
        images = [(0, given[0] + turn, np.kron(np.eye(2), _turned(turn))) for turn in turns]
    elif symmetry == "xz":
        images = [(n, -old, np.diag([1, -1, 1, -1, 1, -1])) for n, old in enumerate(given)]
    else:
        images = [(n, 180 - old, np.diag([-1, 1, 1, 1, -1, -1])) for n, old in enumerate(given)]
    rigid_body.require_room(file.name, file.values[:, 0].size * (given.size + len(images)))
    k = wavenumber(file.omega, file.depth)
    if file.kind != "rao":
        k = np.subtract.outer(k, k) if file.kind == "qtf" else np.zeros(1)
    headings, values = file.headings.tolist(), list(file.values.swapaxes(0, 1))
    taken = set(given.tolist())
    for source, travel, transform in images:
        heading = round(float(travel), 4) % 360
        if round(heading, 4) not in taken:
            # The two waves reach the RAO origin at different times after the phase origin.
            nearer = _along(file, given[source]) - _along(file, heading)
            image = np.tensordot(transform, file.values[:, source], 1)
            headings.append(heading)
            values.append(image * np.exp(1j * k * nearer))
    every = np.array(headings)
    return replace(file, headings=every, travel=every, values=np.stack(values, axis=1))


def _turned(degrees: float) -> Array:
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def _along(file: TransferFile, travel: float) -> float:
    """Return the distance from the phase origin to the RAO origin along the wave direction."""
    return file.centre[0] * np.cos(np.radians(travel)) + file.centre[1] * np.sin(np.radians(travel))
