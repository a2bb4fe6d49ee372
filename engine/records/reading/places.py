"""Find where rows were measured, so that distant sites are not mistaken for one."""

import re

import numpy as np

from engine.numerics import Array
from engine.records.reading.columns.roles import Roles

# Chosen by judgement, to exceed a mooring's move or the distance to a global model's nearest point.
SAME_SITE_KM = 50.0
_EARTH_KM = 6371.0
_DRIFT_KM = 25.0
_MOST_CELLS = 5000  # 0.1° cells; more than this is a track
_DEGREES = r"\s*[:=]\s*(-?\d{1,3}(?:\.\d+)?)\s*°?\s*([NSEW]\b)?(?!\s*[\d.])"


def positions(roles: Roles, size: int) -> Array | None:
    """Return each row's latitude + i longitude (NaN if unknown), or None if no row has one."""
    lat, lon = roles.get("latitude"), roles.get("longitude")
    if lat and lon:
        place = lat.numbers + 1j * lon.numbers
    elif fixed := roles.sheet.position or _in_preamble(roles.sheet.preamble):
        place = np.array([complex(*fixed)])
    else:
        return None
    real = (np.abs(place.real) <= 90) & (np.abs(place.imag) <= 360) & (place != 0)
    return np.broadcast_to(np.where(real, place, np.nan), size) if real.any() else None


def _in_preamble(preamble: str) -> tuple[float, float] | None:
    lat, lon = (
        re.findall(rf"\b{word}{_DEGREES}", preamble.upper())
        for word in ("LAT(?:ITUDE?)?", "LON(?:GITUDE?)?")
    )
    if len(lat) != 1 or len(lon) != 1:
        return None
    north, east = (-abs(float(n)) if side in ("S", "W") else float(n) for n, side in lat + lon)
    return north, east


def _points(place: Array) -> Array:
    lat, lon = np.radians(place.real), np.radians(place.imag)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def km_between(first: Array, second: Array) -> Array:
    chord = np.linalg.norm(_points(first) - _points(second), axis=-1)
    return 2 * _EARTH_KM * np.arcsin((chord / 2).clip(max=1))


def sites(files: list[Array]) -> tuple[list[str], list[Array], float, bool] | None:
    """Cluster the positions, ignoring stray fixes. If there are several sites, return their names,
    each row's site by file, the greatest distance in km, and whether any is a drift track."""
    rounded = [np.unique(np.round(p[np.isfinite(p)], 1), return_counts=True) for p in files]
    cells = np.unique(np.concatenate([own for own, _ in rounded]))
    if not 1 < len(cells) <= _MOST_CELLS or km_between(cells, cells[:1]).max() <= SAME_SITE_KM / 2:
        return None
    from scipy.cluster.hierarchy import fclusterdata

    group = fclusterdata(_points(cells) * _EARTH_KM, SAME_SITE_KM, "distance")
    held: set[int] = set()
    for own, counts in rounded:
        rows = np.bincount(group[np.searchsorted(cells, own)], counts)
        held |= set(np.flatnonzero(rows >= max(3, 0.01 * counts.sum())).tolist())
    if len(held) < 2:
        return None
    members = [cells[group == each] for each in sorted(held)]
    centres = np.array([own[len(own) // 2] for own in members])
    nearest = km_between(cells[:, None], centres).argmin(axis=1)
    indices = []
    for place in files:  # a row with no position is where the last one was
        known = np.flatnonzero(np.isfinite(place))
        last = known[(np.searchsorted(known, np.arange(len(place)), "right") - 1).clip(min=0)]
        indices.append(nearest[np.searchsorted(cells, np.round(place[last], 1))])
    names = [f"{centre.real:g} {centre.imag:g}" for centre in centres]
    drifts = any(km_between(own, own[:1]).max() > _DRIFT_KM for own in members)
    return names, indices, float(km_between(centres[:, None], centres).max()), drifts
