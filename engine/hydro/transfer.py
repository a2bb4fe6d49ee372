"""The one form in which every reader gives a diffraction result.

Whatever a file's own conventions, here x points forward, y to port and z up, and rotations are
right-handed. Under the wave a cos(ωt) at the origin, a response is Re(a H exp(iωt)): a positive
phase is a lead. With forward speed, ω is still the frequency of the wave and not that of encounter.
"""

from dataclasses import dataclass
from typing import Literal

from engine.errors import Note
from engine.numerics import Array
from engine.registry import Registry

WATER_DENSITY = 1025.0
MOST_BYTES = 30_000_000
MODES = {1: "surge", 2: "sway", 3: "heave", 4: "roll", 5: "pitch", 6: "yaw"}
AXES = Registry(
    "first column",
    {"period": "Period (s)", "omega": "Frequency (rad/s)", "hz": "Frequency (Hz)"},
    about="axis",
)
CONTENTS = Registry(
    "content of a file", {"motions": "Motions", "forces": "Exciting forces"}, about="holds"
)
# The units that the user may give for amplitudes, and how a file would spell each.
AMPLITUDE_UNITS = Registry(
    "unit of amplitude",
    {"m": "m/m", "deg": "deg/m", "rad": "rad/m", "kN": "kN/m", "kNm": "kN m/m"},
    about="amplitude_unit",
)
DRIFT_UNITS = Registry("unit of drift force", {"kN": "kN/m²", "N": "N/m²"}, about="drift_unit")
PHASES = Registry("phase convention", {"lead": "Leads", "lag": "Lags"}, about="phases")

Kind = Literal["rao", "drift", "qtf"]


@dataclass(frozen=True, kw_only=True)
class Answers:
    """The user's choices for one file, each of which overrides the file. A reader raises a
    `Question` about a setting if it is needed and the file does not state it."""

    axis: str = ""  # from `AXES`
    length: float | None = None  # WAMIT's ULEN in metres
    holds: str = ""  # from `CONTENTS`
    unit: str = ""  # from `AMPLITUDE_UNITS`, or for drift forces `DRIFT_UNITS`
    phases: str = ""  # from `PHASES`
    case: int | None = None  # from 1, among `TransferFile.cases`


@dataclass(frozen=True)
class Mode:
    """One response of a file, such as heave.

    `number` is 1 to 6 for `MODES`, 7 to 12 for a second body, and so on. Anything else, such as an
    unnamed column, has `quantity` "other" and an unused number. `unit` is "m", "deg", "kN" or
    "kN m" where it can be converted, per metre of wave amplitude. Drift forces are in "N" and
    "N m", per square metre of it. `mean` is the still-water value, in that unit.
    """

    number: int
    name: str
    unit: str
    quantity: Literal["motion", "load", "other"]
    mean: float = 0.0


@dataclass(frozen=True, kw_only=True)
class TransferFile:
    """The RAOs, mean drift forces or QTF of one file.

    `values` are complex, by mode, heading and frequency. A QTF has two frequencies, is Hermitian,
    and has the mean drift on its diagonal; pairs that the file leaves out are NaN. `headings` are
    in the file's own degrees. `travel` gives them as the direction of propagation, anticlockwise
    from the bow, so that 180 is head seas. If the file states no heading, both hold one NaN.
    """

    name: str
    format: str  # such as "WAMIT .4"
    is_table: bool = False  # read from a plain table, and not from a program's own format
    kind: Kind
    omega: Array  # rad/s, rising, finite and positive
    headings: Array
    travel: Array
    modes: tuple[Mode, ...]
    values: Array
    # "known": in the convention above. "open": the file has phases, but not whether they lead or
    # lag.
    phases: Literal["known", "open", "none"]
    speed: float = 0.0  # forward, in m/s
    depth: float | None = None  # in metres; None for deep water, or if not stated
    # The point that the motions refer to, in metres from the origin of the wave's phase.
    centre: tuple[float, float, float] = (0.0, 0.0, 0.0)
    cases: tuple[str, ...] = ()  # speeds, draughts, dampings or bodies, if it has several
    conventions: tuple[tuple[str, str], ...] = ()  # what was read or assumed, as (subject, words)
    notes: tuple[Note, ...] = ()
