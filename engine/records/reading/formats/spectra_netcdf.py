"""Spectra in netCDF, of WAVEWATCH III, SWAN, WWM, ERA5, NDBC and wavespectra."""

import re
from typing import Any

import netCDF4
import numpy as np

from engine.errors import InputError
from engine.numerics import Array
from engine.records.reading import spectra
from engine.records.reading.columns.names import meaning
from engine.records.reading.formats.netcdf import attribute, described, open_dataset, row_texts
from engine.records.reading.formats.series import (
    Series,
    at_stations,
    nearest_cells,
    require_wet,
    wind_from,
)
from engine.records.reading.formats.subprocess_reader import Job
from engine.records.reading.formats.unpack import MOST_BYTES
from engine.records.reading.options import source_error

_DENSITIES = ("efth", "d2fd", "AC", "density", "spectral_wave_density")
_FREQUENCY, _DIRECTION = re.compile(r"n?freq", re.I), re.compile(r"n?dir|theta", re.I)
_WINDS = (("wnd", "wnddir"), ("wspd", "wdir"), ("u10m", "udir"))
_WIND_COMPONENTS = (("xwnd", "ywnd"), ("Uwind", "Vwind"))
_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_VALUES_AT_ONCE = 2_000_000
_ERA5_LOWEST, _ERA5_RATIO, _ERA5_SECTOR = 0.03453, 1.1, 15


def read_spectra(job: Job) -> Series | None:
    """Derive sea states from spectra. Return None if the file has none, or has its own Hs."""
    with open_dataset(job.path.read_bytes()) as dataset:
        variables = dataset.variables
        for v in variables.values():
            holds = meaning(v.name, described(v))
            is_total_hs = holds.role == "hs" and not holds.partition
            if is_total_hs or v.name == job.options.columns.get("hs"):
                return None
        for v in variables.values():
            named = v.name in _DENSITIES or "directional_variance" in attribute(v, "standard_name")
            if named and any(map(_FREQUENCY.match, v.dimensions)):
                return _Spectra(job, dataset, v).read()
    return None


def _goes_to(variable: Any) -> bool:
    return bool(re.search(r"(_|\b)to[_ ]direction|going to|toward", described(variable), re.I))


def _floats(values: Any) -> Array:
    return np.ma.filled(np.ma.asarray(values).astype(float), np.nan)


class _Spectra:
    def __init__(self, job: Job, dataset: Any, density: Any) -> None:
        self.job, self.dataset, self.density = job, dataset, density
        self.variables = dataset.variables
        self.sizes = dict(zip(density.dimensions, density.shape, strict=True))
        self.bands = next(filter(_FREQUENCY.match, self.sizes))
        self.sectors = next(filter(_DIRECTION.match, self.sizes), "")
        self.bins = self.sizes[self.bands] * self.sizes.get(self.sectors, 1)
        clocks = (v for v in self.variables.values() if " since " in attribute(v, "units"))
        axes = (v for v in clocks if v.ndim == 1 and v.dimensions[0] in self.sizes)
        self.clock: Any = next(axes, None)
        if self.clock is None:
            raise self._refusal("no time axis with units such as “hours since 1900-01-01”")
        self.axis = self.clock.dimensions[0]
        self.places = [d for d in self.sizes if d not in (self.axis, self.bands, self.sectors)]
        self.shape = [self.sizes[d] for d in self.places]
        if self.bins > spectra.MOST_BINS or np.prod(self.shape, dtype=float) > MOST_BYTES / 50:
            raise self._refusal("too large a grid. Cut out your area first")
        if not density.size:
            raise self._refusal("no spectra in it. Export or download it again")
        self.notes: list[str] = []
        self.frequency, self.angles = self._frequencies(), self._directions()

    def _refusal(self, lack: str) -> InputError:
        return source_error(f"{self.job.name} has {lack}.")

    def _frequencies(self) -> Array:
        if self.density.name == "AC":
            return _floats(self.variables["SPSIG"][:]) / (2 * np.pi)
        variable = self.variables[self.bands]
        values = _floats(variable[:])
        if self.density.name == "d2fd" and values[0] >= 1:  # ERA5 only numbers its bins
            return _ERA5_LOWEST * _ERA5_RATIO ** (values - 1)
        return values / (2 * np.pi) if "rad" in attribute(variable, "units") else values

    def _directions(self) -> Array | None:
        """Return the direction bins in degrees coming from, or None for 1D spectra."""
        if not self.sectors:
            return None
        if self.density.name == "AC":
            self.notes.append(
                "No wave direction is read, since a WWM file does not state its convention."
            )
            return np.degrees(_floats(self.variables["SPDIR"][:]))
        variable = self.variables[self.sectors]
        values = _floats(variable[:])
        if self.density.name == "d2fd":
            if (values % 1 == 0).all() and values.max() <= 360 / _ERA5_SECTOR:
                values = (values - 0.5) * _ERA5_SECTOR
            elif (np.diff(values) == 1).all():
                raise self._refusal("numbered directions other than ERA5's 24")
            return values + 180
        if "rad" in attribute(variable, "units"):
            values = np.degrees(values)
        if "cartesian" in attribute(self.dataset, "Directional_convention").lower():
            return 270 - values
        stated = _goes_to(variable) or "from" in described(variable).lower()
        wavewatch = self.density.name == "efth" and self.sectors == "direction"
        if not stated:
            way = "going to, as WAVEWATCH III writes them" if wavewatch else "coming from"
            self.notes.append(f"The file's directions state no convention and are taken as {way}.")
        return values + (180 if _goes_to(variable) or (wavewatch and not stated) else 0)

    def _in_standard_units(self, values: Array) -> Array:
        """Convert densities to m²/Hz, and per degree if they have directions."""
        name, unit = self.density.name, attribute(self.density, "units").lower()
        if name == "AC":  # wave action, per rad/s and per radian
            return values * (4 * np.pi**2 * self.frequency)[:, None] * np.pi / 180
        if name == "d2fd":  # a logarithm, with nothing stored for a bin without energy
            dry = np.isnan(values).all(axis=(1, 2), keepdims=True)
            return np.where(dry, np.nan, np.nan_to_num(10**values)) * np.pi / 180
        if unit.startswith("log10"):
            values = np.maximum(10**values - 1e-12, 0)
        length = re.match(r"(?:log10)?\(?(c|m|centi|milli)?m(eters?|etres?)?[ *^{]*(2|²|m)", unit)
        radians = unit.count("rad") + len(re.findall(r"rad(?:ians?)?[*^{]*-?2", unit))
        per_radian = bool(self.sectors) and "deg" not in unit and radians > 0
        angular = radians - per_radian  # 1 if the density is per rad/s
        known = per_radian or "deg" in unit or not self.sectors
        # Against rad/s, a bare "m² s" could be per Hz or per rad/s, which differ by 2π.
        in_radians = "rad" in attribute(self.variables[self.bands], "units")
        unclear = in_radians and not (angular or "hz" in unit)
        if unclear or (unit and not (length and known and angular <= ("hz" not in unit))):
            raise self._refusal(
                f"spectra in “{attribute(self.density, 'units')[:40]}”, which is not understood. "
                "Give their unit in full, such as m2/Hz/deg or m2 s rad-2"
            )
        per_radian |= not unit and self.sectors == "direction"
        area = {"c": 1e-4, "m": 1e-6}.get((length[1] or " ")[0], 1) if length else 1
        return values * (area * (2 * np.pi) ** angular * (np.pi / 180 if per_radian else 1))

    def _at(self, variable: Any, cell: int, times: slice = slice(None)) -> Array:
        """Return a variable at one place, along those of time, frequency and direction it has."""
        where: dict[str, Any] = {self.axis: times}
        where |= zip(self.places, map(int, np.unravel_index(cell, self.shape)), strict=True)
        values = _floats(variable[tuple(where.get(d, slice(None)) for d in variable.dimensions)])
        kept = [d for d in variable.dimensions if d not in self.places]
        order = [kept.index(d) for d in (self.axis, self.bands, self.sectors) if d in kept]
        return values.transpose(order)

    def _parameters(self, cell: int, times: slice) -> dict[str, Array]:
        density = self._in_standard_units(self._at(self.density, cell, times))
        if "scale_density" in self.variables:  # SWAN packs each spectrum with its own factor
            scale = self._at(self.variables["scale_density"], cell, times)
            density = density * scale.reshape(-1, *[1] * (density.ndim - 1))
        vectors = None
        if self.angles is not None:
            density, vectors = spectra.collapse(density, self.angles)
        elif {"mean_wave_dir", "wave_spectrum_r1"} <= self.variables.keys():
            angle = self._at(self.variables["mean_wave_dir"], cell, times)
            length = self._at(self.variables["wave_spectrum_r1"], cell, times)
            vectors = density * length * np.exp(1j * np.radians(angle))
        is_wwm = self.density.name == "AC"
        return spectra.parameters(self.frequency, density, None if is_wwm else vectors)

    def _wind(self, cell: int) -> tuple[dict[str, Array], dict[str, str]]:
        series = {k: v for k, v in self.variables.items() if self.axis in v.dimensions}
        for pair in (*_WINDS, *_WIND_COMPONENTS):
            if set(pair) <= series.keys():
                first, second = (self._at(series[key], cell) for key in pair)
                unit = attribute(series[pair[0]], "units").replace("{", "").replace("}", "")
                units = {"wind_speed": unit.replace("m.s^", "m s")} if unit else {}
                if pair in _WIND_COMPONENTS:
                    return wind_from(first, second), units
                turn = 180 if _goes_to(series[pair[1]]) else 0
                return {"wind_speed": first, "wind_direction": (second + turn) % 360}, units
        return {}, {}

    def _times(self) -> Array:
        calendar = attribute(self.clock, "calendar").lower() or "standard"
        if calendar not in _CALENDARS:
            raise self._refusal(f"the {calendar[:30]} calendar. Convert it to real dates first")
        units, values = attribute(self.clock, "units"), _floats(self.clock[:])
        if units.startswith("nanoseconds"):
            units, values = units.replace("nanoseconds", "seconds"), values / 1e9
        epoch = netCDF4.num2date([0, 1], "days since 1970-01-01", calendar)
        zero, day = netCDF4.date2num(epoch, units, calendar).astype(float)
        return np.round((values - zero) / (day - zero) * 86400)

    def _series(self, cell: int) -> Series:
        count = self.sizes[self.axis]
        self.job.budget.spend(rows=count, size=count * self.bins)
        step = max(1, _VALUES_AT_ONCE // self.bins)
        parts = [self._parameters(cell, slice(i, i + step)) for i in range(0, count, step)]
        values = {role: np.concatenate([part[role] for part in parts]) for role in parts[0]}
        notes = spectra.how_derived(self.frequency, "direction" in values) + self.notes
        wind, units = self._wind(cell)
        return Series(self._times(), values | wind, notes, units)

    def _coordinate(self, *names: str) -> Array | None:
        """Return each place's latitude or longitude, at the first time if it moves."""
        for v in (self.variables[name] for name in names if name in self.variables):
            if set(v.dimensions) <= {self.axis, *self.places}:
                first = tuple(0 if d == self.axis else slice(None) for d in v.dimensions)
                values = _floats(v[first])
                own = [d for d in v.dimensions if d != self.axis]
                values = values.transpose([own.index(d) for d in self.places if d in own])
                spread = [self.sizes[d] if d in own else 1 for d in self.places]
                return np.broadcast_to(values.reshape(spread), self.shape).ravel()
        return None

    def _names(self, dimension: str) -> list[str]:
        for key in ("station_name", dimension):
            v = self.variables.get(key)
            if v is not None and v.dimensions[:1] == (dimension,) and v.size < MOST_BYTES / 50:
                v.set_auto_chartostring(False)
                v.set_auto_mask(False)
                return row_texts(v[:])
        return [str(number) for number in range(1, self.sizes[dimension] + 1)]

    def read(self) -> Series:
        job = self.job
        if not self.places:
            return self._series(0)
        lat, lon = self._coordinate("latitude", "lat"), self._coordinate("longitude", "lon")
        positions = None if lat is None or lon is None else (lat, lon)
        varying = [d for d in self.places if self.sizes[d] > 1] or self.places[:1]
        if len(varying) == 1 and not varying[0].startswith(("lat", "lon")):
            names = self._names(varying[0])
            if len(names) == 1 and "station_name" not in self.variables:
                names = [""]  # a mere number would not tell this file's station from another's
            return at_stations(job, names, self._series, positions)
        if lat is None or lon is None:
            raise self._refusal("spectra on a grid with no latitude and longitude. Cut out a point")
        cells = nearest_cells(job.name, lat, lon, job.options)
        series = self._series(int(cells[0]))

        def wet(i: int) -> bool:
            values = self._parameters(int(cells[i]), slice(0, 10)) if i else series.values
            return bool(np.isfinite(values["hs"]).any())

        series.notes.append(require_wet(lat[cells], lon[cells], wet))
        series.position = float(lat[cells[0]]), float(lon[cells[0]])
        return series
