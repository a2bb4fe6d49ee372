"""Spectra in the formats that wavespectra reads. It gives them per degree, as coming from."""

import re
from typing import Any

import numpy as np
import wavespectra
from scipy.io import whosmat
from wavespectra.input.awac import parse_awac_nmnea_wave_parameters

from engine.records.reading import spectra
from engine.records.reading.formats.series import Series, at_stations, utc_seconds
from engine.records.reading.formats.subprocess_reader import Job
from engine.records.reading.options import source_error

_MAGNETIC = "The instrument's directions may be from magnetic north, and are not corrected."
_WIND = {"wspd": "wind_speed", "wdir": "wind_direction"}


def _series(job: Job, dataset: Any, *notes: str) -> Series:
    if "lat" in dataset.efth.dims:
        dataset = dataset.stack(site=("lat", "lon"), create_index=False)
    count = dataset.efth.sizes.get("site", 1)
    job.budget.spend(rows=dataset.sizes["time"] * count)

    def read(index: int) -> Series:
        here = dataset.isel(site=index) if "site" in dataset.efth.dims else dataset
        frequency = here.freq.values.astype(float)
        density = here.efth.transpose("time", "freq", ...).values.astype(float)
        vectors = None
        if "dir" in here.efth.dims:
            density, vectors = spectra.collapse(density, here.dir.values.astype(float))
        elif "dmf" in here:  # a mean direction and a spread for each frequency
            length = 1 - np.radians(here.dsprf.values) ** 2 / 2
            vectors = density * length * np.exp(1j * np.radians(here.dmf.values))
        values = spectra.parameters(frequency, density, vectors)
        values |= {role: here[key].values.ravel() for key, role in _WIND.items() if key in here}
        time = (here.time.values - np.datetime64("1970-01-01")) / np.timedelta64(1, "s")
        return Series(time, values, [*spectra.how_derived(frequency, vectors is not None), *notes])

    if count == 1:
        return read(0)
    names = [str(site) for site in dataset.site.values]
    located = all(key in dataset and dataset[key].dims == ("site",) for key in ("lat", "lon"))
    positions = (dataset.lat.values, dataset.lon.values) if located else None
    return at_stations(job, names, read, positions)


def read_octopus(job: Job) -> Series:
    data = job.path.read_bytes()
    declared = [int(line.split(b",")[1]) for line in data.split(b"\n", 4)[1:4]]
    if min(declared) < 1 or np.prod(declared, dtype=float) > len(data):
        raise ValueError("it holds fewer spectra than its header says")
    # A file may be several runs end to end, of which the library would read only the first.
    starts = [match.start() for match in re.finditer(rb"(?m)^.*\nnfreqs,", data)]
    runs: dict[str, list[Series]] = {}
    for start, end in zip(starts, [*starts[1:], len(data)], strict=True):
        job.path.write_bytes(data[start:end])
        dataset = wavespectra.read_octopus(str(job.path))
        if dataset.sizes["time"] != data.count(b"\nfreq,", start, end):
            raise ValueError("it holds more spectra than its header says")
        place = f"{dataset.lat.item():g} {dataset.lon.item():g}"
        runs.setdefault(place, []).append(_series(job, dataset))
    names = list(runs)

    def read(index: int) -> Series:
        parts = runs[names[index]]
        values = {key: np.concatenate([p.values[key] for p in parts]) for key in parts[0].values}
        return Series(np.concatenate([p.time for p in parts]), values, parts[0].notes)

    lat, lon = np.array([name.split() for name in names], float).T
    return at_stations(job, names, read, (lat, lon))


def read_triaxys(job: Job) -> Series:
    text = job.path.read_text(errors="replace")

    def stated(words: str, otherwise: float) -> float:
        match = re.search(rf"{words}[^=\n]*=\s*(\S+)", text)
        return float(match[1]) if match else otherwise

    if stated("NUMBER OF FREQUENCIES", 0) * 360 / stated("DIRECTION SPACING", 360) > len(text):
        raise ValueError("it holds fewer values than its header says")
    dataset = wavespectra.read_triaxys([str(job.path)])
    notes = [_MAGNETIC] if "dir" in dataset.dims else []
    if (zone := re.search(r"DATE.*\((.+)\)", text)) and zone[1] not in ("UTC", "GMT"):
        notes.append(f"The times are as the buoy wrote them, in “{zone[1][:20]}”.")
    return _series(job, dataset, *notes)


def read_datawell(job: Job) -> Series:
    stamp = re.search(r"(\d{4}-\d\d-\d\d)[T _](\d\d)[h:_]?(\d\d)", job.name)
    if stamp is None:
        raise source_error(
            f"{job.name} is a Datawell spectrum, which has its time only in its name. Give it "
            "with a name such as “buoy}2024-09-09T01h15Z.spt”."
        )
    path = job.path.rename(job.path.with_name(f"buoy}}{stamp[1]}T{stamp[2]}h{stamp[3]}Z.spt"))
    dataset = wavespectra.read_datawell([str(path)], dd=None)
    series = _series(job, dataset, _MAGNETIC)
    if not np.isclose(series.values["hs"][0], dataset.hs.item(), rtol=0.05, atol=0.02):
        raise ValueError("its spectrum does not give the Hs that it states")
    return series


def read_obscape(job: Job) -> Series:
    return _series(job, wavespectra.read_obscape([str(job.path)]))


def read_json(job: Job) -> Series | None:
    if b'"efth"' not in job.path.read_bytes():
        return None
    return _series(job, wavespectra.read_json(str(job.path)))


def read_xwaves(job: Job) -> Series | None:
    shapes = {name: shape for name, shape, _ in whosmat(str(job.path), appendmat=False)}
    if "spec2d" not in shapes:
        return None
    job.budget.spend(size=sum(8 * int(np.prod(shape, dtype=float)) for shape in shapes.values()))
    return _series(job, wavespectra.read_xwaves(str(job.path.rename(job.path.with_suffix(".mat")))))


def read_nortek(job: Job) -> Series:
    """Read the wave parameters that the instrument derived itself. Negative values are errors."""
    rows = list(parse_awac_nmnea_wave_parameters(job.path.read_text(errors="replace").split("\n")))
    if not rows:
        text = f"{job.name} is a Nortek NMEA file with no wave parameters ($PNORW) in it."
        raise source_error(text)
    job.budget.spend(rows=len(rows))
    roles = {"Hm0": "hs", "Tp": "tp", "Tm02": "tz", "MainDir": "direction"}
    values = {role: np.array([row[key] for row in rows]) for key, role in roles.items()}
    return Series(
        np.array([utc_seconds(row["timestamp"], "%m%d%y%H%M%S") for row in rows]),
        {role: np.where(numbers < 0, np.nan, numbers) for role, numbers in values.items()},
        ["Hm0, Tp, Tz (Tm02) and the mean direction are the instrument's own.", _MAGNETIC],
    )
