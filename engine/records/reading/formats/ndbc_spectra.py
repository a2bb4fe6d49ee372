"""Tables with a row for each time and a column for each frequency, as NDBC publishes them."""

import re
from collections import Counter
from functools import partial

import numpy as np
import pyarrow as pa

from engine.errors import InputError
from engine.numerics import Array
from engine.records.reading import spectra
from engine.records.reading.formats.series import Request, as_columns, damaged
from engine.records.reading.formats.sheet import Column, Sheet, to_number
from engine.records.reading.options import source_error

_HEADER = re.compile(
    rb'\s*#? ?(?:"?(?:yy|yyyy|year|date|time|datetime|timestamp)"?[ \t,;]+)'
    rb'(?:"?(?:mm|dd|hh|mn|month|day|hour|minute|time)"?[ \t,;]+){0,4}'
    rb'(?:(?:"?0?[.,]0\d+"?[ \t,;]+)(?:"?0?[.,]\d+"?[ \t,;]+){7}'
    rb"|sep_freq|<? ?(?:alpha|r)[12]_1)",
    re.IGNORECASE,
)
_OTHER_FILES = re.compile(r"^\w{5}[dijk](\d{4}|[1-9abc]\d{4})\.txt|\.sw(dir|r)\d?\b", re.IGNORECASE)
_KIND = "a table of spectra"
_MISSING = (999, 9999)
_CELLS_AT_ONCE, _LONGEST_LINE = 250_000, 100_000
# NDBC's 47 bands change width in steps, and each frequency is the centre of its band.
_BANDS = np.r_[0.02, 0.0325 + 0.005 * np.arange(13), np.arange(10, 36) / 100]
_BANDS = np.r_[_BANDS, 0.365 + 0.02 * np.arange(7)]
_WIDTHS = np.repeat([0.02, 0.005, 0.01, 0.02], [1, 13, 26, 7])


def is_spectral_table(head: bytes) -> bool:
    return bool(_HEADER.match(head))


def read_spectral_table(data: bytes, request: Request) -> Sheet:
    """Read a table of spectra. Yearly files may be concatenated, each with its own frequencies."""
    name = request.name
    request.budget.spend(rows=data.count(b"\n"))
    lines = [line for line in data.splitlines() if line.strip()]
    if max(map(len, lines)) > _LONGEST_LINE:
        raise damaged(name, _KIND, "a line is too long to be a spectrum")
    if not is_spectral_table(lines[0]):
        raise damaged(name, _KIND, "its header cannot be read")
    if _OTHER_FILES.search(name) or re.search(rb"(alpha|r)[12]_1", lines[0]):
        raise _no_density(name)
    starts = [i for i, line in enumerate(lines) if is_spectral_table(line)]
    try:
        parts = [
            _section(name, lines[start], lines[start + 1 : end])
            for start, end in zip(starts, [*starts[1:], len(lines)], strict=True)
        ]
    except InputError:
        raise
    except ValueError as error:
        raise damaged(name, _KIND, error) from None
    stamps, values, notes, malformed = zip(*parts, strict=True)
    columns = []
    for heading in dict.fromkeys(heading for part in stamps for heading in part):
        cells = [
            cell
            for part, own in zip(stamps, values, strict=True)
            for cell in part.get(heading, ["0"] * len(own["hs"]))
        ]
        columns.append(Column(heading, partial(pa.array, cells, pa.string())))
    columns += as_columns({k: np.concatenate([v[k] for v in values]) for k in values[0]}, {})
    told = list(dict.fromkeys(note for part in notes for note in part))
    return Sheet(name, columns, sum(malformed), notes=told)


def _no_density(name: str) -> InputError:
    return source_error(
        f"{name} seems to hold NDBC's directions or spreading for each frequency, which give no "
        "wave height. Give the spectral density file instead: it has a “w” before the year in its "
        "name, or ends in “data_spec”."
    )


def _section(
    name: str, header: bytes, lines: list[bytes]
) -> tuple[dict[str, list[str]], dict[str, Array], list[str], int]:
    """Return one section's time cells, wave parameters, notes and count of malformed rows."""
    separator = next((s for s in ";\t" if s.encode() in header), None)
    if separator is None and re.search(rb'(?i)[a-z]"?,', header):
        separator = ","

    def cells(line: bytes) -> list[str]:
        text = line.decode(errors="replace").replace('"', "")
        return text.strip().removesuffix(separator or "").split(separator)

    headings = [cell.strip("# ") for cell in cells(header.lstrip(b"# "))]
    live = b"sep_freq" in header.lower()
    lead = 5 if live else int(np.isfinite([to_number(text) for text in headings]).argmax())
    lines = [line for line in lines if not line.startswith(b"#")]
    if not lines:
        raise ValueError("it has a header and no spectra")
    width, _ = Counter(len(cells(line)) for line in lines[:200]).most_common(1)[0]
    first = next(row for row in map(cells, lines) if len(row) == width)
    # Real-time files give each density with its frequency, after the sea–swell separation one.
    listed = [cell.strip("() ") for cell in first[lead + 2 :: 2]] if live else headings[lead:]
    frequency, widths = _bands(np.array([to_number(cell) for cell in listed]))
    before = lead if live else width - len(frequency)
    spaced_time = separator is None and lead == 1 and 1 < before <= 5
    if not lead or (before != lead and not spaced_time):
        raise ValueError("its rows do not have a value for each frequency")
    bands = slice(lead + 1, None, 2) if live else slice(before, None)

    times: list[list[str]] = []
    parts = []
    whole_numbers = fractions = True
    step = 1 + _CELLS_AT_ONCE // width
    for start in range(0, len(lines), step):
        rows = [row for row in map(cells, lines[start : start + step]) if len(row) == width]
        if live:
            rows = [row for row in rows if row[lead + 2 :: 2] == first[lead + 2 :: 2]]
        times += [[" ".join(row[:before])] if spaced_time else row[:lead] for row in rows]
        density = _numbers([cell for row in rows for cell in row[bands]])
        density = density.reshape(len(rows), len(frequency))
        density[np.isin(density, _MISSING) | (density == 99).all(axis=1, keepdims=True)] = np.nan
        parts.append(spectra.parameters(frequency, density, widths=widths))
        known = density[np.isfinite(density).all(axis=1)]
        if known.size:
            # Energy dies away towards high frequencies, as angles and their coefficients do not.
            flat = bool(np.median(known[:, -3:]) > 0.25 * np.median(known) > 0)
            whole_numbers &= flat and bool((known % 1 == 0).all())
            fractions &= flat and bool(known.max() <= 1 and np.median(known[:, -3:]) > 0.15)
    values = {role: np.concatenate([part[role] for part in parts]) for role in parts[0]}
    if (whole_numbers or fractions) and np.isfinite(values["hs"]).any():
        raise _no_density(name)
    notes = spectra.how_derived(frequency, directional=False)
    if headings[0].lower() in ("yy", "yyyy") and lead >= 4:
        headings = ["year", "month", "day", "hour", "minute"]
    else:
        notes.append("The columns are taken as frequencies in Hz, with densities in m²/Hz.")
    stamps = {h: [row[i].strip() for row in times] for i, h in enumerate(headings[:lead])}
    return stamps, values, notes, len(lines) - len(times)


def _numbers(cells: list[str]) -> Array:
    try:
        return np.array(cells, float)
    except ValueError:
        known = {cell: to_number(cell) for cell in set(cells)}
        return np.array([known[cell] for cell in cells])


def _bands(frequency: Array) -> tuple[Array, Array | None]:
    """Return NDBC's exact bands if they match. Real-time files round them and omit the first."""
    for start in (0, 1):
        bands = _BANDS[start:]
        if frequency.shape == bands.shape and np.allclose(frequency, bands, rtol=0, atol=6e-4):
            return bands, _WIDTHS[start:]
    return frequency, None
