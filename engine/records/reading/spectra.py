"""The parameters of a sea state from its spectrum."""

import numpy as np

from engine.numerics import Array

MOST_BINS = 1_000_000  # frequencies times directions; real spectra have a few thousand


def collapse(density: Array, coming_from: Array) -> tuple[Array, Array]:
    """Integrate a density per degree over its last axis, direction. Return the 1D spectrum, and the
    same integral weighted by each direction's unit vector, north + i east."""
    # Some files close the circle, and so list north twice.
    angles, first = np.unique(np.round(coming_from % 360, 3) % 360, return_index=True)
    if len(angles) < 2 or not np.isfinite(angles).all():
        raise ValueError("its directions are not a set of angles")
    after = np.diff(angles, append=angles[0] + 360)
    before = np.roll(after, 1)
    if after[gap := int(after.argmax())] > 1.5 * np.median(after) or len(angles) == 2:
        # A sector: its outer bins are as wide as their neighbours.
        start = (gap + 1) % len(angles)
        after[gap], before[start] = before[gap], after[start]
    widths = (before + after) / 2
    density = density[..., first]
    turn = np.radians(angles)
    north, east = density @ (widths * np.cos(turn)), density @ (widths * np.sin(turn))
    return density @ widths, north + 1j * east


def parameters(
    frequency: Array, density: Array, vectors: Array | None = None, widths: Array | None = None
) -> dict[str, Array]:
    """Return Hm0, Tp, Tz, Te and the mean direction, by role, of each row of `density` in m²/Hz.

    Bands reach halfway to their neighbours unless `widths` are given. `vectors` are as `collapse`
    gives them. A spectrum with a missing or negative band gives NaN.
    """
    if len(frequency) < 3 or not (np.diff(frequency) > 0).all() or not 0 <= frequency[0] < 5:
        raise ValueError("its frequencies are not a rising series")
    if density.shape[1:] != frequency.shape:
        raise ValueError("its spectra do not match its frequencies")
    widths = np.gradient(frequency) if widths is None else widths
    waves = frequency > 0
    frequency, widths, density = frequency[waves], widths[waves], density[:, waves]
    with np.errstate(all="ignore"):
        rounding = 1e-3 * density.max(axis=1, keepdims=True)
        whole = (np.isfinite(density) & (density >= -rounding)).all(axis=1)
        m0, m2, inverse = (density @ (widths * frequency**n) for n in (0, 2, -1))
        values = {
            "hs": 4 * np.sqrt(m0),
            "tp": np.where(m0 > 0, 1 / frequency[density.argmax(axis=1)], np.nan),
            "tz": np.sqrt(m0 / m2),
            "te": inverse / m0,
        }
        if vectors is not None:
            mean = np.nan_to_num(vectors[:, waves]) @ widths
            values["direction"] = np.where(
                np.abs(mean) > 1e-6 * m0, np.degrees(np.angle(mean)) % 360, np.nan
            )
    return {role: np.where(whole, numbers, np.nan) for role, numbers in values.items()}


def how_derived(frequency: Array, directional: bool) -> list[str]:
    lowest = frequency[frequency > 0][0]
    notes = [
        "Hm0 = 4√m0, Tz = √(m0/m2) and Te = m₋₁/m0 are from the spectra between "
        f"{lowest:.3g} and {frequency[-1]:.3g} Hz. No high-frequency tail is added, so Tz may be "
        "longer than the provider's. Tp is the period of the band with the highest density, with "
        "no fit between bands."
    ]
    if directional:
        notes.append("The wave direction is the spectrum's mean direction, as coming from.")
    return notes
