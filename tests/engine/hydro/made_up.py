"""WAMIT files of a made-up body, for tests that need whole files with all six modes."""

import numpy as np

from tests.engine.hydro.long_waves import following_the_water

OMEGA = np.linspace(0.1, 2, 39)
HEADINGS = np.arange(0, 181, 10.0)


def motions(omega, heading):
    """Return the six RAOs, in m/m and deg/m. The body follows long waves, and resonates at 10 s."""
    ratio = omega / (2 * np.pi / 10)
    return following_the_water(omega, heading) / (1 - ratio**2 + 0.4j * ratio) * np.exp(-(omega**2))


def mean_drift(omega, heading):
    """Return the six mean drift loads over ρ g. The body is wider than it is long."""
    along, across = np.cos(np.radians(heading)), np.sin(np.radians(heading))
    return omega**4 / (1 + omega**4) * np.array([8 * along, 20 * across, 0, 0, 0, 30 * across])


def four_parts(value):
    return f"{abs(value):.6E} {np.angle(value, deg=True):.6E} {value.real:.6E} {value.imag:.6E}"


def first_order(values=motions, rotations=np.pi / 180, first_mode=1):
    """Return the text of a .4 file, or of a .3 file if the values are forces."""
    factors = np.repeat([1, rotations], 3)
    return "".join(
        f"{2 * np.pi / omega:.6E} {heading:.6E} {mode} {four_parts(value)}\n"
        for omega in OMEGA
        for heading in HEADINGS
        for mode, value in enumerate(factors * values(omega, heading), first_mode)
    )


def drift_file():
    """Return the text of a .9 file."""
    return "".join(
        f"{2 * np.pi / omega:.6E} {heading:.6E} {heading:.6E} {mode} {four_parts(value + 0j)}\n"
        for omega in OMEGA
        for heading in HEADINGS
        for mode, value in enumerate(mean_drift(omega, heading), 1)
    )


def listing(length=1.0, depth="infinite", x=0.0, turn=0.0):
    """Return the text of a .out file with motions, forces and drift, at 0° and 90°."""
    lines = [
        " WAMIT Version 7.0",
        " Copyright (made up for a test)",
        f" Gravity:     9.81000                Length scale:        {length:.5f}",
        f" Water depth:        {depth}         Water density:    1025.00000",
        f" XBODY = {x:9.4f} YBODY =    0.0000 ZBODY =    0.0000 PHIBODY = {turn:5.1f}",
    ]
    sections = {
        "DIFFRACTION EXCITING FORCES AND MOMENTS": lambda *wave: 200 * motions(*wave),
        "RESPONSE AMPLITUDE OPERATORS": lambda *wave: (
            motions(*wave) * np.repeat([1, np.pi / 180], 3)
        ),
        "SURGE, SWAY & YAW DRIFT FORCES (Momentum Conservation)": mean_drift,
    }
    for omega in OMEGA[:12]:
        lines.append(f" Wave period (sec) = {2 * np.pi / omega:.6E}")
        for title, values in sections.items():
            lines.append(f"    {title}")
            for heading in (0, 90):
                lines += [f"  Wave Heading (deg) : {heading}", "     I     Mod[X(I)]     Pha[X(I)]"]
                lines += [
                    f"{mode:6} {abs(value):.6E} {np.angle(value, deg=True):.4f}"
                    for mode, value in enumerate(values(omega, heading), 1)
                ]
    return "\n".join(lines)
