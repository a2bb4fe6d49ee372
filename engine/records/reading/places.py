"""Find where rows were measured, so that distant sites are not mistaken for one."""

import re
from contextlib import suppress

import numpy as np

from engine.errors import InputError
from engine.numerics import Array
from engine.records.basins import (
    EARTH_KM,
    km_between,
    on_sphere,
    parse_coordinate,
    parse_position,
    wrapped,
)
from engine.records.reading.columns.names import words_of
from engine.records.reading.columns.roles import Roles
from engine.records.reading.formats.sheet import Column

# Chosen by judgement, to exceed a mooring's move or the distance to a global model's nearest point.
SAME_SITE_KM = 50.0
_ONE_POSITION_KM = 200.0
_DRIFT_KM = 25.0
_MOST_CELLS = 5000  # 0.1° cells; more than this is a track
_MEDS = {"STN_ID", "Q_FLAG", "VCAR"}  # Canada's archive gives degrees west, and does not say so
_LATITUDE, _LONGITUDE = "LAT(?:ITUDE?)?", "LON(?:G|GITUDE?)?"
_ANGLE = r"\d+(?:[.,]\d+)?(?:[°º'′ ]{1,2}\d+(?:[.,]\d+)?){0,2} ?(?:[°º'′\"″]|DEG(?:REES?)?_?)? ?"
_SIDE = r"(?:NORTH|SOUTH|EAST|WEST|[NSEW])\b"
_STATED = rf"(?:\s*[:=]\s*|[ \t]+)((?:[NSEW] ?)?[-+−]?{_ANGLE}(?:{_SIDE})?)"
_LETTERED = rf"(?<![\w.,-]){_ANGLE}[NS][ ,;/]{{1,3}}{_ANGLE}[EW]\b"


def positions(roles: Roles, size: int) -> Array | None:
    """Return each row's latitude + i longitude (NaN if unknown), or None if no row has one."""
    lat, lon = roles.get("latitude"), roles.get("longitude")
    if lat and lon:
        place = coordinates(lat, "NS") + 1j * coordinates(lon, "EW")
        if {column.name for column in roles.sheet.columns} >= _MEDS:
            place = place.real - 1j * np.abs(place.imag)
    elif fixed := roles.sheet.position or _in_preamble(roles.sheet.preamble):
        place = np.array([complex(*fixed)])
    else:
        return None
    real = (np.abs(place.real) <= 90) & (np.abs(place.imag) <= 360) & (place != 0)
    return np.broadcast_to(np.where(real, place, np.nan), size) if real.any() else None


def coordinates(column: Column, sides: str) -> Array:
    """Return a column's latitudes (`sides` is "NS") or longitudes ("EW") in degrees north or east.
    Its cells may have a hemisphere's letter, and its heading may say degrees south or west."""
    numbers = column.numbers
    said = set(words_of(f"{column.name} {column.unit}").upper().split())
    hemispheres = {word[0] for word in said & {*"NSEW", "NORTH", "SOUTH", "EAST", "WEST"}}
    if hemispheres == {sides[1]} and not (numbers < 0).mean() > 0.5:
        numbers = -numbers
    if column.is_text and np.isnan(numbers).any():
        texts, index = column.distinct()
        spelled = np.array([parse_coordinate(text, sides) for text in texts])[index]
        numbers = np.where(np.isnan(numbers), spelled, numbers)
    return numbers


def _in_preamble(preamble: str) -> tuple[float, float] | None:
    text = preamble.upper()
    lat, lon = (re.findall(rf"\b{word}{_STATED}", text) for word in (_LATITUDE, _LONGITUDE))
    if len(lat) == len(lon) == 1:
        return parse_coordinate(lat[0], "NS"), parse_coordinate(lon[0], "EW")
    # Without their letters, two numbers could be in either order.
    if len(both := re.findall(_LETTERED, text)) == 1:
        with suppress(InputError):
            return parse_position(both[0])
    return None


def site_position(place: Array) -> tuple[float, float] | None:
    """Return the most central of the rows' places, or None if they have none or are far apart."""
    place = place[np.isfinite(place)]
    if not len(place):
        return None
    place = place[:: max(len(place) // 5000, 1)]
    points = on_sphere(place)
    centre = place[np.linalg.norm(points - np.median(points, axis=0), axis=1).argmin()]
    if np.quantile(km_between(place, centre), 0.9) > _ONE_POSITION_KM:
        return None
    return round(float(centre.real), 4), round(wrapped(float(centre.imag)), 4)


def sites(files: list[Array]) -> tuple[list[str], list[Array], float, bool] | None:
    """Cluster the positions, ignoring stray fixes. If there are several sites, return their names,
    each row's site by file, the greatest distance in km, and whether any is a drift track."""
    rounded = [np.unique(np.round(p[np.isfinite(p)], 1), return_counts=True) for p in files]
    cells = np.unique(np.concatenate([own for own, _ in rounded]))
    if not 1 < len(cells) <= _MOST_CELLS or km_between(cells, cells[:1]).max() <= SAME_SITE_KM / 2:
        return None
    from scipy.cluster.hierarchy import fclusterdata

    group = fclusterdata(on_sphere(cells) * EARTH_KM, SAME_SITE_KM, "distance")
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
