"""Positions on the globe: their text, the distances between them, and their cyclone basins."""

import re

import numpy as np

from engine.errors import InputError
from engine.numerics import Array

EARTH_KM = 6371.0

# Each outline is a list of "latitude longitude" corners, with longitudes that run on past 180. They
# are drawn by judgement round the seas that storms reach while still tropical, and err on the wide
# side. Their borders over land are arbitrary.
_OUTLINES = {
    "North Atlantic": (
        "8 -50, 8 -17.5, 14 -19.5, 26 -19.5, 32 -20, 41 -22, 46 -35, 53 -48, 53 -62, 46 -76, "
        "32 -101, 22 -101, 18.5 -97, 17.2 -94.5, 15 -90, 14 -87, 12 -85, 10.2 -84, 8.7 -82, "
        "8.6 -80.9, 9.15 -79.7, 9.3 -79, 8.4 -77.6, 7.7 -76.8, 8 -70"
    ),
    "Eastern and central North Pacific": (
        "8 -180, 8 -100, 9.5 -86, 12 -85, 14 -87, 15 -90, 17.2 -94.5, 18.5 -97, 22 -101, 32 -101, "
        "34.3 -117, 34.3 -121, 33 -130, 35 -145, 35 -180"
    ),
    "Western North Pacific": (
        "4 180, 4 119, 6 112, 6 101.3, 7 100.1, 9 98.9, 10.5 98.95, 12 99.5, 14 99, 24 100, "
        "42 117, 47 138, 47 155, 40 180"
    ),
    "North Indian": (
        "5 47.5, 10 43, 12.6 43, 17 45, 24 55.5, 26.3 56.2, 28 56.5, 26 92, 14 99, 12 99.5, "
        "10.5 98.95, 9 98.9, 7 100.1, 5 97"
    ),
    "South Indian and Australian": (
        "-8 38, -5 55, -5 95, -8 106, -8 130, -9 142.3, -20 142.3, -30 125, -35.5 118, -35.5 110, "
        "-33 90, -33 45, -29 33, -28.5 31.5, -18 32"
    ),
    "South Pacific": (
        "-9 142.3, -7 150, -5 160, -5 185, -8 215, -12 228, -28 232, -33 205, -39 181, -38 174, "
        "-34.5 160, -33 150, -20 142.3"
    ),
}
BASINS = tuple(_OUTLINES)
_CORNERS = {
    name: np.array([corner.split() for corner in outline.split(",")], float)
    for name, outline in _OUTLINES.items()
}

_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_COORDINATE = re.compile(
    rf"(?P<before>[NSEW])?\s*(?P<sign>[+-])?(?P<degrees>{_NUMBER})"
    rf"(?:(?:\s*[°:]\s*|\s+)(?P<minutes>{_NUMBER})(?:(?:\s*[':]\s*|\s+)(?P<seconds>{_NUMBER}))?)?"
    r"\s*[°'\"]?\s*(?P<after>[NSEW])?"
)
_MARKS = str.maketrans("−–º˚′’´″”", "--°°'''\"\"")
_LONGEST_TEXT = 80


def on_sphere(place: Array) -> Array:
    """Return the unit vector of each place, which is its latitude + i longitude."""
    lat, lon = np.radians(place.real), np.radians(place.imag)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def km_between(first: Array, second: Array) -> Array:
    """Return the great-circle distances between places, each its latitude + i longitude."""
    chord = np.linalg.norm(on_sphere(first) - on_sphere(second), axis=-1)
    return 2 * EARTH_KM * np.arcsin((chord / 2).clip(max=1))


def wrapped(longitude: float) -> float:
    """Return a longitude between -180 and 180."""
    return longitude if abs(longitude) <= 180 else round((longitude + 180) % 360 - 180, 9)


def in_basin(name: str, place: Array) -> Array:
    """Mark the places, each its latitude + i longitude, that lie in the named basin."""
    corners = _CORNERS[name]
    west = corners[:, 1].min()
    north, east = place.real, (place.imag - west) % 360 + west
    inside = np.zeros(place.shape, bool)
    for (lat, lon), (next_lat, next_lon) in zip(corners, np.roll(corners, 1, axis=0), strict=True):
        if lat != next_lat:
            crossing = lon + (north - lat) * (next_lon - lon) / (next_lat - lat)
            inside ^= ((lat > north) != (next_lat > north)) & (east < crossing)
    return inside


def cyclone_basin(position: tuple[float, float]) -> str | None:
    """Return the name of the basin whose tropical cyclones can reach a position, or None.

    Args:
        position: Latitude and longitude in degrees north and east.
    """
    place = np.array([complex(*position)])
    return next((name for name in BASINS if in_basin(name, place)[0]), None)


def _tidy(text: str) -> str:
    text = text.upper().translate(_MARKS).replace("''", '"')
    text = re.sub(r"(?<![A-Z])(NORTH|SOUTH|EAST|WEST)\b", lambda word: word[0][0], text)
    return re.sub(r"\s*DEG(REES?)?_?", "°", text).strip()


def parse_coordinate(text: str, sides: str) -> float:
    """Return a latitude (`sides` is "NS") or a longitude ("EW") in degrees, or NaN if the text is
    not one. It may have a hemisphere's letter, minutes and seconds."""
    match = _COORDINATE.fullmatch(_tidy(text)) if len(text) <= _LONGEST_TEXT else None
    if not match or (match["before"] and match["after"]):
        return np.nan
    side = match["before"] or match["after"]
    parts = [p.replace(",", ".") for p in match.group("degrees", "minutes", "seconds") if p]
    if any("." in part for part in parts[:-1]) or any(float(part) >= 60 for part in parts[1:]):
        return np.nan
    if side and side not in sides:
        return np.nan
    size = sum(float(part) / 60**i for i, part in enumerate(parts))
    return -size if match["sign"] == "-" or side == sides[1] else size


def parse_position(text: str) -> tuple[float, float]:
    """Read a position such as "29.21, -88.21", "29.21N 88.21W" or "29°12.6'N 88°12.6'W".

    Args:
        text: The latitude and then the longitude, or either order if both have their letters.

    Returns:
        Degrees north, and degrees east between -180 and 180.

    Raises:
        InputError: If the text is not a position, or could mean several.
    """
    tidy = _tidy(text).strip("()[] ") if len(text) <= _LONGEST_TEXT else ""
    found = set()
    for gap in re.finditer(r"\s*[,;/]\s*|\s+|(?<=[NSEW])|(?=[NSEW])", tidy):
        halves = tidy[: gap.start()], tidy[gap.end() :]
        if len({len(re.findall(_NUMBER, half)) for half in halves}) > 1 and gap[0].isspace():
            continue  # a space does not say which of three numbers are the minutes
        lettered = all(re.search("[NSEW]", half) for half in halves)
        for lat, lon in (halves, halves[::-1]) if lettered else (halves,):
            north, east = parse_coordinate(lat, "NS"), parse_coordinate(lon, "EW")
            if np.isfinite([north, east]).all():
                found.add((not lettered, gap[0].strip() == "", north, east))
    # A split that gives each half its letter is the surest, and then one at a comma.
    best = [each[2:] for each in found if each[:2] == min(found)[:2]]
    if len(best) != 1:
        raise InputError(
            "Write the position as 29.21, -88.21 or as 29°12.6'N 88°12.6'W.", about="position"
        )
    north, east = best[0]
    if abs(north) > 90 or not -180 <= east <= 360:
        raise InputError(
            "The latitude comes first, and must be between -90 and 90. The longitude must be "
            "between -180 and 360.",
            about="position",
        )
    return north, wrapped(east)


def position_text(position: tuple[float, float]) -> str:
    """Write a position as "29.21° N, 88.21° W", which `parse_position` reads back.

    Args:
        position: Latitude and longitude in degrees north and east.
    """
    north, east = round(position[0], 4), round(wrapped(position[1]), 4)
    return f"{abs(north):.7g}° {'NS'[int(north < 0)]}, {abs(east):.7g}° {'EW'[int(east < 0)]}"
