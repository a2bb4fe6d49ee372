"""Pivot long tables, with one row per quantity, to one column per quantity."""

import re
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.numerics import Array
from engine.records.reading.columns.names import meaning
from engine.records.reading.columns.roles import Roles
from engine.records.reading.columns.times import zone_of
from engine.records.reading.columns.units import factor, is_unit, units_of
from engine.records.reading.formats.sheet import COMPASS, Column, Sheet
from engine.records.reading.formats.unpack import Budget
from engine.records.reading.options import ReadOptions, listed, source_error

_VALUE = re.compile(r"val(ue|eur|or)|wert|waarde|verdi|v[aä]rde|result|reading|^obs$", re.I)
_UNIT = re.compile(r"unit|unidad|einheit|eenheid|enhet|uom", re.I)
_FLAG = re.compile(r"kwaliteit|kvalitet|qualit|status", re.I)
_STATION = re.compile(r"meetpunt|locatie|stati?on|stasjon|source.?id|pegel", re.I)
_DESCRIPTION = re.compile(r"descri|omschrijving|beschreibung|libell|long.?name", re.I)
_MOST_QUANTITIES = 300


@dataclass
class _Quantity:
    name: str
    description: str
    rows: Array

    @property
    def role(self) -> str:
        return meaning(self.name, self.description).role


def is_measured(name: str, description: str = "") -> bool:
    """True if a heading names a metocean variable, and not a time, a place or a flag."""
    return bool(units_of(meaning(name, description).role))


def widened(sheet: Sheet, options: ReadOptions, budget: Budget) -> list[Sheet]:
    """Pivot a long sheet, and return any other unchanged. Quantities measured at other times or
    places than the waves get sheets of their own, to be joined."""
    if not (found := _label_and_value_columns(sheet)) or options.columns.get("hs") == found[1].name:
        return [sheet]
    label, value = found
    timing = replace(options, columns={k: v for k, v in options.columns.items() if k == "time"})
    others = [c for c in sheet.columns if c is not label and c is not value]
    times = Roles(Sheet(sheet.name, others, preamble=sheet.preamble), timing).times()
    if times is None:
        raise source_error(
            f"{sheet.name} has one row per quantity, and no times by which to pair them. Add a "
            "column of times, or give each quantity a column."
        )
    zone = zone_of(times, others)
    others = [c for c in others if not times.is_from(c)]
    table = _Long(sheet, label, value, others, np.round(times.seconds.clip(-1e11, 1e11)))
    time_name = options.columns.get("time", "time")
    sheets = [table.sheet_of(group, time_name, budget) for group in table.groups()]
    for each in sheets:
        each.preamble, each.utc_offset, each.zone = sheet.preamble, sheet.utc_offset, zone
    sheets[0].malformed = sheet.malformed
    sheets[0].notes += [
        *sheet.notes,
        f"The table has one row per quantity: “{label.name}” names it and “{value.name}” gives "
        f"its value. The times are read from “{times.source}” ({times.spelling}).",
    ]
    return sheets


def is_long(sheet: Sheet) -> bool:
    return _label_and_value_columns(sheet) is not None


def _label_and_value_columns(sheet: Sheet) -> tuple[Column, Column] | None:
    if any(is_measured(c.name, c.description) for c in sheet.columns):
        return None
    free = [c for c in sheet.columns[:100] if not meaning(c.name).role]

    def merit(column: Column) -> tuple[int, int]:
        names = column.distinct()[0] if column.is_text else []
        known = sum(map(is_measured, names)) if len(names) <= _MOST_QUANTITIES else 0
        return known, len(names)

    merits = [merit(column) for column in free]
    if not free or not max(merits)[0]:
        return None
    label = free[merits.index(max(merits))]
    numeric = [c for c in free if np.isfinite(c.numbers).any() and not _FLAG.search(c.name)]
    named = [c for c in numeric if _VALUE.search(c.name)]
    if not named and len(numeric) != 1:
        return None
    return label, max(named or numeric, key=lambda c: int(np.isfinite(c.numbers).sum()))


class _Long:
    def __init__(
        self, sheet: Sheet, label: Column, value: Column, others: list[Column], time: Array
    ) -> None:
        self.name, self.value, self.time = sheet.name, value, time

        def having(role: str, pattern: re.Pattern[str]) -> list[Column]:
            return [c for c in others if meaning(c.name).role == role or pattern.search(c.name)]

        self.flags = having("flag", _FLAG)
        self.unit = next(iter(having("unit", _UNIT)), None)
        described = next(iter(having("description", _DESCRIPTION)), None)
        self.spare = [c for c in others[:100] if c not in (*self.flags, self.unit)]
        self.numbers = value.numbers
        self.quantities = self._quantities(label, described)
        self.moment = np.unique(time, return_inverse=True, equal_nan=False)[1].astype(np.int64)
        self.key = self.moment
        places = having("station", _STATION)
        self.station = next((c for c in places if len(c.distinct()[0]) > 1), None)
        if self.station is None:  # whatever tells two heights at one time apart
            self.station = self._divider(self.quantities[0].rows) or next(iter(places), None)
        if self.station:
            self.key = self.station.distinct()[1].astype(np.int64) * len(time) + self.moment
        self.quantities = [part for each in self.quantities for part in self._divided(each)]

    def _quantities(self, label: Column, described: Column | None) -> list[_Quantity]:
        """Return the table's quantities, with Hs first."""
        names, index = label.distinct()
        texts, which = described.distinct() if described else ([""], np.zeros(len(index), int))
        found = []
        for i, name in enumerate(names):
            rows = np.flatnonzero(index == i)
            descriptions = np.unique(which[rows])
            description = texts[descriptions[0]] if len(descriptions) == 1 else ""
            if name:
                found.append(_Quantity(name, description, rows))

        def order(quantity: _Quantity) -> tuple[bool, bool, bool, float]:
            holds = meaning(quantity.name, quantity.description)
            return holds.role != "hs", not units_of(holds.role), holds.partition, holds.rank

        return sorted(found, key=order)

    def _has_conflicting_values(self, rows: Array, within: Array | None = None) -> bool:
        rows = rows[np.isfinite(self.numbers[rows])]
        group = np.zeros(len(rows)) if within is None else within[rows]
        order = np.lexsort((self.key[rows], group))
        same = (np.diff(self.key[rows][order]) == 0) & (np.diff(group[order]) == 0)
        return bool((same & (np.diff(self.numbers[rows][order]) != 0)).sum() > 0.1 * len(rows) + 1)

    def _divider(self, rows: Array) -> Column | None:
        for column in self.spare if self._has_conflicting_values(rows) else ():
            index = column.distinct()[1]
            has_few_values = len(np.unique(index[rows])) <= len(rows) / 3
            if has_few_values and not self._has_conflicting_values(rows, index):
                return column
        return None

    def _divided(self, quantity: _Quantity) -> list[_Quantity]:
        """Split a quantity from several sensors, such as wind at two heights, into one for each."""
        if not units_of(quantity.role) or not self._has_conflicting_values(quantity.rows):
            return [quantity]
        if (column := self._divider(quantity.rows)) is None:
            if quantity.role == "hs":
                return [quantity]  # cleaning asks about repeated times
            raise source_error(
                f"{self.name} has several values of “{quantity.name[:50]}” at each time, and no "
                "column that tells them apart. Keep the rows of one sensor."
            )
        texts, index = column.distinct()
        own = index[quantity.rows]
        return [
            replace(quantity, name=f"{quantity.name} ({texts[i]})", rows=quantity.rows[own == i])
            for i in np.unique(own)[:_MOST_QUANTITIES]
        ]

    def groups(self) -> list[list[_Quantity]]:
        """Group the quantities: those at the times and places of Hs, and then the rest by kind."""
        first = self.quantities[0]
        groups: dict[str, list[_Quantity]] = {"": []}
        for quantity in self.quantities:
            shared = np.isin(self.key[first.rows], self.key[quantity.rows]).mean() > 0.5
            is_other = quantity.role.startswith(("wind", "current", "water")) or (
                units_of(quantity.role)
                and not np.isin(self.key[quantity.rows], self.key[first.rows]).any()
            )
            apart = is_other and not shared and quantity.role != "hs"
            groups.setdefault(quantity.role.partition("_")[0] if apart else "", []).append(quantity)
        return list(groups.values())

    def sheet_of(self, group: list[_Quantity], time_name: str, budget: Budget) -> Sheet:
        """Return a sheet with a row per time and station. A repeated value gets an extra row."""
        known = [q for q in group if q.role == group[0].role or q.role.endswith(("_u", "_v"))]
        places = {q.name: self._places(q.rows) for q in group}
        wanted = np.concatenate([places[q.name] for q in known])
        slots, first = np.unique(wanted, return_index=True)
        source = np.concatenate([q.rows for q in known])[first]
        budget.spend(size=len(slots) * len(group))
        columns = [Column(time_name, partial(times_as_text, self.time[source]))]
        if self.station:
            columns.append(Column("station", partial(_picked, self.station, source)))
        for quantity in group:
            at = np.searchsorted(slots, places[quantity.name]).clip(max=len(slots) - 1)
            fits = slots[at] == places[quantity.name]
            rows = np.full(len(slots), -1)
            rows[at[fits]] = quantity.rows[fits]
            unit, scale = self._unit(quantity)
            load = partial(self._values, quantity, rows, scale)
            columns.append(Column(quantity.name, load, unit, quantity.description))
            stem = quantity.name.partition("(")[0].strip()
            columns += [
                Column(f"{stem} qc" + " flag" * i, partial(_picked, flag, rows))
                for i, flag in enumerate(self.flags)
            ]
        is_first = group[0] is self.quantities[0]
        return Sheet(self.name if is_first else f"{self.name}, {group[0].name}", columns)

    def _places(self, rows: Array) -> Array:
        """Return each row's key and repeat count as a complex number, which sorts by both."""
        order = np.argsort(self.key[rows], kind="stable")
        keys = self.key[rows][order]
        places = np.empty(len(rows), complex)
        places[order] = keys + 1j * (np.arange(len(rows)) - np.searchsorted(keys, keys))
        return places

    def _unit(self, quantity: _Quantity) -> tuple[str, Array | None]:
        """Return a quantity's unit and, if its rows differ in unit, each row's factor to it."""
        if self.unit is None:
            return "", None
        texts, index = self.unit.distinct()
        stated = [texts[i] for i in np.unique(index[quantity.rows]) if texts[i]]
        role = quantity.role
        if len(stated) < 2 or not units_of(role):
            return next(iter(stated), ""), None
        if not all(is_unit(unit, role) for unit in stated):
            raise source_error(
                f"“{quantity.name[:50]}” in {self.name} has the units {listed(stated)}, which "
                "cannot be converted to one. Keep the rows of one unit."
            )
        factors = [factor(role, text) if text in stated else np.nan for text in texts]
        return units_of(role)[0], np.array(factors)[index]

    def _values(self, quantity: _Quantity, rows: Array, scale: Array | None) -> Array:
        numbers = self.numbers[rows]
        if quantity.role.endswith("direction") and self.value.is_text:
            texts, index = self.value.distinct()
            points = np.array([COMPASS.get(text.lower(), np.nan) for text in texts])[index[rows]]
            numbers = np.where(np.isnan(numbers), points, numbers)
        if scale is not None:  # missing-value codes must not be scaled
            is_code = np.isin(np.abs(numbers), (99.9, 99.99, 999, 999.9, 9999, 99999))
            numbers = np.where(is_code, numbers, numbers * scale[rows])
        return np.where(rows >= 0, numbers, np.nan)


def _picked(column: Column, rows: Array) -> Any:
    """Return the cells of these rows as text. Row -1 gives an empty cell."""
    texts, index = column.distinct()
    return pa.array([*texts, ""]).take(np.where(rows >= 0, index[rows], len(texts)))


def times_as_text(seconds: Array) -> Any:
    stamps = pa.array(np.nan_to_num(seconds).astype(np.int64), mask=np.isnan(seconds))
    return pc.fill_null(stamps.cast(pa.timestamp("s")).cast(pa.string()), "")
