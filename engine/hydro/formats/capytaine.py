"""Capytaine's netCDF dataset: the stored RAO, or one solved from the hydrodynamic coefficients.

Capytaine is in SI units and radians, with time as exp(-iωt) and the wave's phase at the origin. A
direction is the one that the waves travel towards, anticlockwise from x.
"""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.errors import InputError, Note, caution, counted
from engine.hydro.formats import rigid_body
from engine.hydro.formats.parsing import Wanted
from engine.hydro.formats.rigid_body import MOTIONS, damaged
from engine.hydro.transfer import Answers, Mode, TransferFile
from engine.numerics import Array
from engine.records.reading.formats.netcdf import MAGIC, open_dataset, row_texts
from engine.records.reading.formats.unpack import Content

_RAO_NAMES = ("RAO", "rao")
_NEEDED = {
    "inertia_matrix": "inertia matrix",
    "hydrostatic_stiffness": "hydrostatic stiffness",
    "added_mass": "added mass",
    "radiation_damping": "radiation damping",
}
_MOST_CASES = 1000
_MOST_DOFS = 200


@dataclass(frozen=True)
class _Dataset:
    """The variables at one `case`: an index along each dimension such as depth or speed."""

    name: str
    variables: dict[str, Any]
    case: dict[str, int]

    def numbers(self, key: str, *dimensions: str) -> Array:
        """Return a variable along `dimensions`, with a length of 1 along any that it lacks."""
        variable = self.variables[key]
        rigid_body.require_room(self.name, np.prod(variable.shape, dtype=float))
        taken = variable[tuple(self.case.get(d, slice(None)) for d in variable.dimensions)]
        left = [d for d in variable.dimensions if d not in self.case]
        if taken.dtype.names:
            values = taken[taken.dtype.names[0]] + 1j * taken[taken.dtype.names[1]]
        else:
            values = np.ma.filled(taken.astype(float), np.nan)
        if "complex" in left:
            parts = np.moveaxis(values, left.index("complex"), 0)
            order = self.labels("complex") if "complex" in self.variables else ["re", "im"]
            values = parts[order.index("re")] + 1j * parts[order.index("im")]
            left.remove("complex")
        absent = [d for d in dimensions if d not in left]
        values = np.reshape(values, np.shape(values) + (1,) * len(absent))
        return values.transpose([(left + absent).index(d) for d in dimensions])

    def number(self, key: str, default: float) -> float:
        return float(self.numbers(key)) if key in self.variables else default

    def labels(self, key: str) -> list[str]:
        variable = self.variables[key]
        rigid_body.require_room(self.name, 100 * np.prod(variable.shape, dtype=float))
        variable.set_auto_chartostring(False)
        if getattr(variable.dtype, "kind", "") != "S":
            return [f"{v:g}" if isinstance(v, float) else str(v) for v in np.ravel(variable[:])]
        return row_texts(np.atleast_2d(np.ma.filled(variable[:], b"")))


def recognises(content: Content) -> bool:
    return content.data.startswith(MAGIC) and b"radiating_dof" in content.data


def read(content: Content, answers: Answers, wanted: Wanted) -> TransferFile:
    name = content.name
    if wanted == "drift":
        text = f"{name} is a Capytaine dataset, which gives RAOs and not drift forces."
        raise InputError(f"{text} Use it as an RAO.")
    with rigid_body.as_input_errors(name):
        try:
            with open_dataset(content.data) as dataset:
                return rigid_body.tidy(_read(_Dataset(name, dataset.variables, {}), answers))
        except (OSError, RuntimeError, MemoryError) as error:
            raise damaged(name, f"it does not open as netCDF ({error})") from None


def _read(whole: _Dataset, answers: Answers) -> TransferFile:
    name, variables = whole.name, whole.variables
    stored = next((key for key in _RAO_NAMES if key in variables), None)
    if stored is None:
        _require_coefficients(whole)
    # The frequencies can run along period, wavelength or wavenumber; omega is always there.
    rigid_body.require_room(name, variables["omega"].size)
    frequency = (*variables["omega"].dimensions, "omega")
    along = next((d for d in frequency if d not in ("water_depth", "g")), "omega")
    datasets, cases = _cases(whole, stored or "added_mass", along)
    speeds = [dataset.number("forward_speed", 0.0) for dataset in datasets]
    case, conventions = rigid_body.choose_case(name, cases, answers, speeds)
    dataset = datasets[case]
    omega = dataset.numbers("omega", along)
    direction = dataset.numbers("wave_direction", "wave_direction")
    dofs = dataset.labels("radiating_dof")
    if len(dofs) > _MOST_DOFS:
        raise InputError(f"{name} has over {_MOST_DOFS} degrees of freedom.")
    rigid_body.require_room(name, omega.size * direction.size * len(dofs) ** 2)
    if stored:
        values = dataset.numbers(stored, "radiating_dof", "wave_direction", along).astype(complex)
        conventions.append(("RAO", "As stored in the file"))
    else:
        values = _solve(dataset, along, omega, direction, dofs)
        words = "Solved from the file's coefficients, with no mooring and no viscous damping"
        conventions.append(("RAO", words))
    waves = np.isfinite(omega) & (omega > 0)
    solved = waves & np.isfinite(values).all(axis=(0, 1))
    notes = []
    if failed := int(waves.sum() - solved.sum()):
        lost = f"{counted(failed, 'value')} of frequency"
        notes.append(caution(f"{name} has no result at {lost}, which the analysis omits."))
    modes = _modes(dofs)
    values[[mode.unit == "deg" for mode in modes]] *= 180 / np.pi
    values, phases = rigid_body.as_leads(values[..., solved], "lag", answers)
    centre = _first_rotation_centre(dataset)
    if centre is None:
        text = f"{name} does not state its centre of rotation. Measure any point from that centre."
        notes.append(Note(text))
    conventions += [
        ("Headings", rigid_body.FROM_X_AXIS),
        ("Rotations", "Given in rad/m, converted to deg/m"),
        phases,
        ("Origin", "The centre of rotation" + ("" if centre else ", taken to be at (0, 0, 0)")),
    ]
    order = sorted(range(len(modes)), key=lambda index: modes[index].number)
    headings = np.round(np.degrees(direction), 4)
    depth = dataset.number("water_depth", np.inf)
    return TransferFile(
        name=name,
        format="Capytaine netCDF",
        kind="rao",
        omega=omega[solved],
        headings=headings,
        travel=headings,
        modes=tuple(modes[index] for index in order),
        values=values[order],
        phases="known",
        speed=speeds[case],
        depth=depth if 0 < depth < np.inf else None,
        centre=centre or (0.0, 0.0, 0.0),
        cases=rigid_body.several(cases),
        conventions=tuple(conventions),
        notes=tuple(notes),
    )


def _require_coefficients(dataset: _Dataset) -> None:
    has = dataset.variables.keys()
    missing = [f"{words} ({key})" for key, words in _NEEDED.items() if key not in has]
    if "excitation_force" not in has and not {"diffraction_force", "Froude_Krylov_force"} <= has:
        missing.append("exciting force (excitation_force)")
    if missing:
        raise InputError(
            f"{dataset.name} has no {' and no '.join(missing)}, so its motions cannot be solved. "
            "Add what is missing to the dataset in Capytaine, or store its RAO."
        )


def _cases(whole: _Dataset, key: str, along: str) -> tuple[list[_Dataset], list[str]]:
    """Return a dataset and a name for each combination of a variable's extra dimensions."""
    variable = whole.variables[key]
    usual = (along, "complex", "wave_direction", "radiating_dof", "influenced_dof")
    sizes = {
        d: n for d, n in zip(variable.dimensions, variable.shape, strict=True) if d not in usual
    }
    if not 1 <= np.prod(list(sizes.values()), dtype=float) <= _MOST_CASES:
        text = f"{whole.name} must have between 1 and {_MOST_CASES:,} cases. Select some of them."
        raise InputError(text)
    labels = {
        d: whole.labels(d) if d in whole.variables else [str(n + 1) for n in range(size)]
        for d, size in sizes.items()
    }
    datasets, names = [], []
    for indices in itertools.product(*map(range, sizes.values())):
        case = dict(zip(sizes, indices, strict=True))
        datasets.append(_Dataset(whole.name, whole.variables, case))
        names.append(", ".join(f"{d.replace('_', ' ')} {labels[d][n]}" for d, n in case.items()))
    return datasets, [name or "one body" for name in names]


def _solve(dataset: _Dataset, along: str, omega: Array, direction: Array, dofs: list[str]) -> Array:
    """Solve (C - ω²(M + A) - iωB) X = F at the encounter frequency, by mode, heading and ω."""
    grid = ("wave_direction", along, "influenced_dof")
    influenced = dataset.labels("influenced_dof")
    rows = [influenced.index(dof) for dof in dofs]
    inertia, stiffness, added_mass, damping = (
        dataset.numbers(key, *grid, "radiating_dof")[:, :, rows] for key in _NEEDED
    )
    if "excitation_force" in dataset.variables:
        force = dataset.numbers("excitation_force", *grid)
    else:
        force = dataset.numbers("diffraction_force", *grid)
        force = force + dataset.numbers("Froude_Krylov_force", *grid)
    encounter = np.tile(omega, (direction.size, 1))
    if speed := dataset.number("forward_speed", 0.0):
        encounter -= speed * np.outer(np.cos(direction), dataset.numbers("wavenumber", along))
    rate = np.abs(encounter)[..., None, None]
    impedance = stiffness - rate**2 * (inertia + added_mass) - 1j * rate * damping
    known = np.isfinite(impedance).all(axis=(2, 3)) & (encounter != 0)
    motions = np.full((*encounter.shape, len(dofs)), np.nan, complex)
    try:
        motions[known] = np.linalg.solve(impedance[known], force[known][:, rows, None])[..., 0]
    except np.linalg.LinAlgError:
        text = f"{dataset.name} has a mode with no inertia, so its motions cannot be solved."
        raise InputError(text) from None
    # Capytaine solves for a wave that the body overtakes as its conjugate, which comes from ahead.
    return np.where(encounter[..., None] < 0, motions.conj(), motions).transpose(2, 0, 1)


def _modes(dofs: list[str]) -> list[Mode]:
    """Return a mode for each degree of freedom. Multi-body names look like "float__Heave"."""
    rigid = {mode.name: mode for mode in MOTIONS}
    parts = [dof.rpartition("__") for dof in dofs]
    bodies = list(dict.fromkeys(body for body, _, motion in parts if motion.lower() in rigid))
    free_numbers = itertools.count(6 * max(len(bodies), 1) + 1)
    modes = []
    for dof, (body, _, motion) in zip(dofs, parts, strict=True):
        if mode := rigid.get(motion.lower()):
            name = f"{mode.name} of {body}" if len(bodies) > 1 else mode.name
            modes.append(Mode(6 * bodies.index(body) + mode.number, name, mode.unit, "motion"))
        else:
            modes.append(Mode(next(free_numbers), dof, "", "other"))
    return modes


def _first_rotation_centre(dataset: _Dataset) -> tuple[float, float, float] | None:
    if (variable := dataset.variables.get("rotation_center")) is None:
        return None
    dimensions = [d for d in variable.dimensions if d not in dataset.case]
    dimensions.sort(key=lambda dimension: "body" not in dimension)
    x, y, z = dataset.numbers("rotation_center", *dimensions).ravel()[:3].tolist()
    return x, y, z
