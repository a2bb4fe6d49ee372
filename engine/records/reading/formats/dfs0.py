"""MIKE's time series, through DHI's mikecore: items by their EUM type and unit, at one point."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import UTC
from typing import Any

import numpy as np
from mikecore.DfsFile import TimeAxisType
from mikecore.DfsFileFactory import DfsFileFactory
from mikecore.eum import eumUnit, eumWrapper

from engine.numerics import Array
from engine.records.reading.columns.directions import stated_convention
from engine.records.reading.columns.names import meaning
from engine.records.reading.formats.series import PLAIN, Series, at_stations, wind_from
from engine.records.reading.formats.subprocess_reader import Job
from engine.records.reading.options import listed, source_error
from engine.variables import PERIODS

_UNDEFINED, _WIND_VELOCITY, _ANY_HEIGHT = 999, 100002, 100084
_TYPES = {
    100097: "hs",
    100085: "period",
    100407: "direction",
    100095: "direction",
    100274: "wind_speed",
    _WIND_VELOCITY: "wind_speed",
    100003: "wind_direction",
    100242: "current",
    100244: "current",
    100000: "water_level",
    100078: "water_level",
}
_UNITS = {
    "m": eumUnit.eumUmeter,
    "s": eumUnit.eumUsec,
    "deg": eumUnit.eumUdegree,
    "m/s": eumUnit.eumUmeterPerSec,
}
_PARTS = {"W": "wind sea", "S": "swell"}  # the suffixes that MIKE 21 SW uses
_POINT_NUMBER = re.compile(r"\b[PF]\d+\b")  # in other formats this numbers a partition
_COMPONENT = re.compile(r"\b([uvxy])(10)?\b", re.IGNORECASE)
_NOT_THE_VALUE = re.compile(r"\bmax|\bmin\b|spread|deviation|\bstd|gust", re.IGNORECASE)


@dataclass
class _Item:
    number: int
    name: str
    role: str  # "" if the item is not used
    part: str  # wind sea or swell; "" for the total sea
    values: Array
    assumed_unit: bool = False


def read_dfs0(job: Job) -> Series:
    file = DfsFileFactory.DfsGenericOpen(str(job.path.rename(job.path.with_suffix(".dfs0"))))
    try:
        time, items = _contents(job, file)
    finally:
        file.Close()
    points = _points(items)
    series = list(points.values())
    if len(series) == 1:
        return _series(time, series[0])
    return at_stations(job, list(points), lambda index: _series(time, series[index]))


def _contents(job: Job, file: Any) -> tuple[Array, list[_Item]]:
    axis = file.FileInfo.TimeAxis
    if any(info.ElementCount != 1 for info in file.ItemInfo):
        raise source_error(
            f"{job.name} is a MIKE file of a line, a grid, a mesh or spectra. Extract the wave "
            "parameters at your point as a dfs0 time series."
        )
    even = axis.TimeAxisType == TimeAxisType.CalendarEquidistant
    if not even and axis.TimeAxisType != TimeAxisType.CalendarNonEquidistant:
        raise source_error(
            f"{job.name} is a MIKE file whose times have no start date. Save it with a calendar "
            "axis."
        )
    steps, count = axis.NumberOfTimeSteps, len(file.ItemInfo)
    job.budget.spend(rows=max(steps, 0), size=max(steps, 0) * count)
    if not 0 < 4 * steps * count <= job.path.with_suffix(".dfs0").stat().st_size:
        raise ValueError("it holds fewer time steps than its header says, or none")
    if (table := file.ReadDfs0DataDouble()) is None:
        raise ValueError("its time steps cannot be read")
    elapsed = table[:, 0]  # in seconds, but the library adds an even axis's offset in its own unit
    if even:
        elapsed = axis.ToSeconds(axis.StartTimeOffset + axis.TimeStep * np.arange(steps))
    time = axis.StartDateTime.replace(tzinfo=UTC).timestamp() + elapsed
    values = table[:, 1:]
    for deleted in (file.FileInfo.DeleteValueFloat, file.FileInfo.DeleteValueDouble):
        values[(values == deleted) | (values == float(np.float32(deleted)))] = np.nan
    items = [_item(job, i, info, values[:, i]) for i, info in enumerate(file.ItemInfo)]
    return np.round(time), items


def _item(job: Job, index: int, info: Any, values: Array) -> _Item:
    name, kind = info.Name.strip(), int(info.Quantity.Item)
    suffix = re.search(r", ?([WS])$", name)
    own = name[: suffix.start()] if suffix else name
    # The name of a point may stand before or after a colon, and says nothing of the quantity.
    meanings = [meaning(_POINT_NUMBER.sub("", piece)) for piece in reversed(own.split(":"))]
    named = next((m for m in meanings if m.role in (*PLAIN, "wind_u", "wind_v")), meanings[0])
    role = _TYPES.get(kind, "")
    if kind == _UNDEFINED or (kind == _ANY_HEIGHT and named.role == "hs"):
        role = named.role if named.role in PLAIN else ""
    elif role == "period" and named.role in PERIODS:
        role = named.role
    elif kind == _WIND_VELOCITY and (letter := _COMPONENT.search(own.split(":")[-1])):
        role = "wind_u" if letter[1].lower() in "ux" else "wind_v"
    if _NOT_THE_VALUE.search(own.split(":")[-1]):
        role = ""
    part = _PARTS[suffix[1]] if suffix else ""
    if not part and named.partition and role in ("hs", "period", "direction", *PERIODS):
        part = "swell" if "swell" in own.lower() else "partition"
    unit = info.Quantity.Unit
    stated = unit != eumUnit.eumUUnitUndefined
    if role and stated:
        wanted = _UNITS[PLAIN.get(role, PLAIN["wind_speed"])[1]]
        converts, scale = eumWrapper.eumConvertUnit(unit, 1.0, wanted)
        if not converts:
            raise source_error(
                f"“{name}” in {job.name} is in {info.Quantity.UnitDescription}, which is no unit "
                "of that quantity. Correct the item's unit in MIKE."
            )
        values = values * scale
    if role.endswith("direction") and stated_convention([own]) == "to":
        values = (values + 180) % 360
    return _Item(index + 1, name, role, part, values, not stated)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name)


def _points(items: list[_Item]) -> dict[str, list[_Item]]:
    """Group the items by point. Points are told apart by what differs in the names of their Hs."""
    heights = [item for item in items if item.role == "hs" and not item.part]
    prefixes = [item.name.rpartition(":")[0].strip() for item in heights]
    if heights and all(prefixes) and len(set(prefixes)) == len(heights):
        return {
            prefix: [i for i in items if i.name.rpartition(":")[0].strip() in (prefix, "")]
            for prefix in prefixes
        }
    if len(heights) < 2:
        return {"": items}
    common = set.intersection(*(set(_words(item.name)) for item in heights))
    labels = [[word for word in _words(item.name) if word not in common] for item in heights]
    names = [" ".join(label) or item.name for label, item in zip(labels, heights, strict=True)]
    if len(set(names)) < len(names):
        return {"": items}
    points: dict[str, list[_Item]] = {name: [] for name in names}
    for item in items:
        fits = [i for i, label in enumerate(labels) if set(label) <= set(_words(item.name))]
        for i in [max(fits, key=lambda i: len(labels[i]))] if fits else range(len(names)):
            points[names[i]].append(item)
    return points


def _is_u10(item: _Item) -> bool:
    return item.role == "wind_u" and "10" in item.name and not (item.values < 0).any()


def _series(time: Array, items: list[_Item]) -> Series:
    def is_peak(item: _Item) -> bool:
        return item.role == "direction" and "peak" in item.name.lower()

    if not any(item.role == "wind_v" for item in items):  # alone, U10 is the speed
        items = [replace(i, role="wind_speed") if _is_u10(i) else i for i in items]
    total = [item for item in items if item.role and not item.part]
    if any(item.role == "direction" and not is_peak(item) for item in total):
        total = [item for item in total if not is_peak(item)]
    counts = Counter(item.role for item in total)
    chosen = {item.number: item for item in total if counts[item.role] == 1}
    values: dict[str, Array] = {}
    units: dict[str, str] = {}
    sources, spare = [], []
    for item in items:
        plain, unit, _ = PLAIN.get(item.role, ("", "", ""))
        if item.number in chosen:
            key = item.role
            sources += [f"{plain} is the item “{item.name}”"] if plain else []
        elif item.part and plain and f"{plain} ({item.part})" not in values:
            key = f"{plain} ({item.part})"
        else:  # a neutral name, so that it gets no role by chance
            key = f"Item {item.number}"
            spare.append(f"{key} = {item.name}")
        values[key], units[key] = item.values, "" if item.assumed_unit else unit
    if "wind_u" in values and "wind_v" in values:
        values = wind_from(values["wind_u"], values["wind_v"]) | values
    values = {key: numbers for key, numbers in values.items() if key not in ("wind_u", "wind_v")}
    notes = [f"{'; '.join(sources)}."] if sources else []
    if "direction" in values:
        notes.append("Directions are taken as coming from, as MIKE 21 SW writes them.")
    if spare:
        notes.append(f"These items are read only if you choose them: {listed(spare, 30)}.")
    return Series(time, values, notes, units)
