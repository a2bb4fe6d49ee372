"""ShipX/VERES motion transfer functions (.re1).

VERES has x aft, y to starboard and z up, and heading 0 is head seas. Its values are complex, with
phases that lead the wave at the point whose motions they give, and rotations in rad/m.
"""

import re

import numpy as np

from engine.errors import InputError
from engine.hydro.formats import rigid_body
from engine.hydro.formats.parsing import Wanted
from engine.hydro.formats.rigid_body import MOTIONS, ROTATIONS, damaged
from engine.hydro.transfer import Answers, TransferFile
from engine.numerics import Array
from engine.records.reading.formats.unpack import Content

_TITLE_LINES = 6
_HALF_TURN = np.array([-1, -1, 1, -1, -1, 1])  # about z, from the axes of VERES to ours
_OTHER_FILES = {
    "re2": "added resistance or drift forces",
    "re3": "global loads",
    "re5": "generalised transfer functions",
    "re7": "added mass and damping",
    "re8": "exciting forces",
}


def recognises(content: Content) -> bool:
    title = rigid_body.opening(content, 300).split(b"\n")[0]
    return bool(re.search(rb"VERES\s+Version", title, re.IGNORECASE)) or _suffix(content) == "re1"


def read(content: Content, answers: Answers, wanted: Wanted) -> TransferFile:
    name, lines = content.name, rigid_body.text_of(content).split("\n")
    title = lines[0].upper()
    if "MOTION TRANSFER" not in title and ("VERES" in title or _suffix(content) != "re1"):
        holds = _OTHER_FILES.get(_suffix(content), f"“{lines[0].strip()[:60]}”")
        text = f"{name} is a VERES file of {holds}. Only its motion RAOs (.re1) can be read."
        raise InputError(text)
    if wanted == "drift":
        text = f"{name} holds the motion RAOs of VERES, not drift forces. Use it as an RAO."
        raise InputError(text)
    with rigid_body.as_input_errors(name):
        body = [line for line in lines[_TITLE_LINES:] if line.strip()]
        return rigid_body.tidy(_motions(name, body, answers))


def _suffix(content: Content) -> str:
    return content.name.lower().rpartition(".")[2]


def _motions(name: str, lines: list[str], answers: Answers) -> TransferFile:
    draught = float(lines[1].split()[2])
    speed_count, heading_count, frequency_count, mode_count = map(int, lines[3].split())
    per_speed = 1 + heading_count * (1 + frequency_count * (1 + mode_count))
    if len(lines) - 4 != speed_count * per_speed or per_speed < 1:
        cause = f"it has {len(lines) - 4:,} lines of values for {speed_count * per_speed:,}"
        raise damaged(name, cause)
    starts = range(4, len(lines), per_speed)
    speeds = [float(lines[start].split()[0]) for start in starts]
    cases = [f"{speed:.4g} m/s ({speed * 3600 / 1852:.3g} knots)" for speed in speeds]
    case, conventions = rigid_body.choose_case(name, cases, answers, speeds)
    first, *rest = lines[starts[case] : starts[case] + per_speed]
    speed, _sinkage, _trim, aft, above_keel = rigid_body.numbers_in(first)[:5]
    headings, omega, values = _table(name, rest, (heading_count, frequency_count, mode_count))
    values, phases = rigid_body.as_leads(values * _HALF_TURN[:, None, None], "lead", answers)
    values[ROTATIONS] *= 180 / np.pi
    point = f"{aft:.4g} m aft of midships and {above_keel:.4g} m above the baseline"
    conventions += [
        ("Headings", "Head seas are 0°, and 90° has the waves from port"),
        ("Axes", "Turned from x aft and y to starboard to x forward and y to port"),
        ("Rotations", "Given in rad/m, converted to deg/m"),
        phases,
        ("Origin", f"Motions and the wave's phase are {point}"),
    ]
    return TransferFile(
        name=name,
        format="ShipX/VERES .re1",
        kind="rao",
        omega=omega,
        headings=headings,
        travel=headings + 180,
        modes=MOTIONS,
        values=values,
        phases="known",
        speed=speed,
        centre=(0.0, 0.0, above_keel - draught),
        cases=rigid_body.several(cases),
        conventions=tuple(conventions),
    )


def _table(name: str, lines: list[str], shape: tuple[int, int, int]) -> tuple[Array, Array, Array]:
    """Return one speed's headings, ω and values, less modes above 6 (air-cushion pressure)."""
    heading_count, frequency_count, mode_count = shape
    numbers = np.array([number for line in lines for number in rigid_body.numbers_in(line)])
    if numbers.size != heading_count * (1 + frequency_count * (1 + 3 * mode_count)):
        raise damaged(name, "some of its values are missing or are not numbers")
    by_heading = numbers.reshape(heading_count, -1)
    by_frequency = by_heading[:, 1:].reshape(heading_count, frequency_count, -1)
    mode, real, imaginary = by_frequency[..., 1:].reshape(*shape, 3).transpose(3, 2, 0, 1)
    omega = by_frequency[..., 0]
    if mode_count < 6 or np.any(np.arange(1, mode_count + 1) != mode.T):
        raise damaged(name, "its modes are not numbered 1 to 6")
    if not np.allclose(omega, omega[0], rtol=1e-5):
        raise damaged(name, "its headings have different frequencies")
    return by_heading[:, 0], omega[0], (real + 1j * imaginary)[:6]
