"""The spectra that SWAN and WAVEWATCH III write as text, and Spotter buoys as JSON."""

import io
import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

import numpy as np

from engine.errors import InputError
from engine.numerics import Array
from engine.records.reading import spectra
from engine.records.reading.formats.series import Request, Series, at_stations, damaged, utc_seconds
from engine.records.reading.options import source_error

_RHO_G = 1025 * 9.81  # SWAN's defaults, to convert energy to variance
_SWAN_TIMES = {1: "%Y%m%d.%H%M%S", 3: "%m/%d/%y.%H:%M:%S", 5: "%y/%m/%d %H:%M:%S", 6: "%y%m%d%H%M"}
_LOST_EXPONENT = re.compile(rb"(?<=\d)(?=-\d{3}\b)")  # Fortran writes 1E-100 as 0.1-099
_FIXED_POINT = re.compile(rb"-?\d+\.\d*")
Row = dict[str, float]


class _Lines:
    """A reader of lines that skips blanks and comments, and fails if they run out."""

    def __init__(self, data: bytes) -> None:
        self._rest = (s for line in io.BytesIO(data) if (s := line.strip()) and s[:1] != b"$")
        self.ahead = next(self._rest, b"")

    def take(self) -> bytes:
        line, self.ahead = self.ahead, next(self._rest, b"")
        if not line:
            raise ValueError("it ends too soon")
        return line

    def word(self) -> str:
        return self.take().split(maxsplit=1)[0].decode(errors="replace")

    def counted(self, columns: int = 1) -> Array:
        """Read a count, and then the first `columns` numbers of that many lines."""
        if (count := int(self.word())) > spectra.MOST_BINS:
            raise ValueError(f"it declares a list of {count:,} values")
        rows = [self.take().split(maxsplit=columns)[:columns] for _ in range(count)]
        return np.array(rows, float).reshape(len(rows), columns)

    def numbers(self, count: int) -> Array:
        if count > spectra.MOST_BINS:
            raise ValueError(f"it declares spectra of {count:,} values")
        cells: list[bytes] = []
        while len(cells) < count:
            cells += self.take().split(maxsplit=count)
        if len(cells) != count:
            raise ValueError("a spectrum has too many or too few values")
        try:
            return np.array(cells, float)
        except ValueError:
            return np.array([_LOST_EXPONENT.sub(b"E", cell) for cell in cells], float)


@contextmanager
def _parsing(name: str, kind: str) -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, OverflowError, RecursionError) as error:
        raise damaged(name, kind, error) from None


def _row(frequency: Array, density: Array, vectors: Array | None) -> Row:
    vectors = None if vectors is None else vectors[None]
    values = spectra.parameters(frequency, density[None], vectors)
    return {role: float(value[0]) for role, value in values.items()}


def _series(rows: list[Row], notes: list[str]) -> Series:
    keys = dict.fromkeys(["time", "hs", *(key for row in rows for key in row)])
    values = {key: np.array([row.get(key, np.nan) for row in rows]) for key in keys}
    return Series(values.pop("time"), values, list(notes))


def read_swan(data: bytes, request: Request) -> Series:
    """Read SPEC1D or SPEC2D output: nautical or Cartesian, and variance or energy density."""
    name, lines = request.name, _Lines(data)
    with _parsing(name, "a file of SWAN spectra"):
        lines.take()
        if not lines.ahead.startswith(b"TIME"):
            raise source_error(
                f"{name} holds SWAN spectra with no times, as a stationary run writes them. A "
                "record needs the output of a nonstationary run."
            )
        lines.take()
        if (spelling := _SWAN_TIMES.get(int(lines.word()))) is None:
            raise source_error(
                f"{name} has SWAN's times in a form with no full date in digits. Write it with "
                "time coding option 1."
            )
        spherical, places = lines.word() == "LONLAT", lines.counted(2)
        relative, frequency = lines.word() == "RFREQ", lines.counted()[:, 0]
        cartesian = lines.ahead.startswith(b"CDIR")
        angles = None
        if lines.ahead.startswith((b"NDIR", b"CDIR")):
            lines.take()
            angles = 270 - lines.counted()[:, 0] if cartesian else lines.counted()[:, 0]
        if lines.word() != "QUANT":
            raise ValueError("its header lists no quantities")
        held = [(lines.word(), lines.word(), float(lines.word())) for _ in range(int(lines.word()))]
        if held[0][0].lower() not in ("vadens", "endens") or not len(places):
            raise ValueError("it has no variance density or energy density")
        scale = 1 / _RHO_G if held[0][1].upper().startswith("J") else 1.0
        rows: list[list[Row]] = [[] for _ in places]
        while lines.ahead:
            stamp = lines.take().decode(errors="replace").split()[: 1 + spelling.count(" ")]
            time = utc_seconds(" ".join(stamp), spelling)
            request.budget.spend(rows=len(places))
            for own in rows:
                own.append({"time": time} | _swan_spectrum(lines, frequency, angles, held, scale))
        notes = spectra.how_derived(frequency, angles is not None or len(held) > 1)
    if cartesian or any(quantity[0] == "CDIR" for quantity in held):
        notes.append("SWAN's Cartesian directions are turned to nautical, with its x axis east.")
    if scale != 1:
        notes.append("Energy is turned into variance with ρ = 1025 kg/m³ and g = 9.81 m/s².")
    if relative:
        notes.append("The frequencies are relative to the current, and so are the periods.")
    names = [str(number) for number in range(1, len(places) + 1)]
    if len(places) == 1:
        names = [f"{places[0, 1]:.10g} {places[0, 0]:.10g}"]
    positions = (places[:, 1], places[:, 0]) if spherical else None
    return at_stations(request, names, lambda i: _series(rows[i], notes), positions)


def _swan_spectrum(
    lines: _Lines,
    frequency: Array,
    angles: Array | None,
    held: list[tuple[str, str, float]],
    scale: float,
) -> Row:
    keyword = lines.word()
    if keyword in ("NODATA", "ZERO"):
        return {"hs": 0.0 if keyword == "ZERO" else np.nan}
    if keyword == "FACTOR" and angles is not None:
        scale *= float(lines.word())
        table = lines.numbers(len(frequency) * len(angles)).reshape(len(frequency), -1)
        table[table == held[0][2]] = np.nan
        return _row(frequency, *spectra.collapse(table * scale, angles))
    if keyword != "LOCATION" or angles is not None:
        raise ValueError(f"“{keyword[:20]}” stands where a spectrum should start")
    if lines.ahead.startswith(b"NODATA"):
        lines.take()
        return {}
    table = lines.numbers(len(frequency) * len(held)).reshape(len(frequency), -1)
    # In one dimension, SWAN writes its exception value for a band that has no energy.
    empty = table[:, 0] == held[0][2]
    if empty.all():
        return {}
    density = np.where(empty, 0, table[:, 0]) * scale
    if len(held) != 3:
        return _row(frequency, density, None)
    coming_from = 270 - table[:, 1] if held[1][0] == "CDIR" else table[:, 1]
    length = np.where(table[:, 1] == held[1][2], 0, 1 - np.radians(table[:, 2]) ** 2 / 2)
    return _row(frequency, density, density * length * np.exp(1j * np.radians(coming_from)))


def read_wavewatch(data: bytes, request: Request) -> Series:
    """Read ww3_outp's transfer file, which has densities per radian and directions going to."""
    lines = _Lines(data)
    rows: dict[str, list[Row]] = {}
    places: dict[str, tuple[float, float]] = {}
    with _parsing(request.name, "a file of WAVEWATCH III spectra"):
        bands, sectors, points = map(int, lines.take().split(b"'")[2].split())
        if min(bands, sectors, points) < 1 or sectors < 4:
            raise ValueError("its header gives no directional spectra")
        frequency = lines.numbers(bands)
        # The angles are printed to three digits, but are evenly spaced.
        printed = np.degrees(lines.numbers(sectors)) + 180
        step = np.sign((printed[1] - printed[0] + 180) % 360 - 180) * 360 / sectors
        offsets = np.exp(1j * np.radians(printed - step * np.arange(sectors)))
        if not np.abs(np.angle(offsets / offsets.mean(), deg=True)).max() < 1:
            raise ValueError("its directions are not evenly spaced")
        angles = np.angle(offsets.mean(), deg=True) + step * np.arange(sectors)
        while lines.ahead:
            time = utc_seconds(lines.take().decode(errors="replace"), "%Y%m%d %H%M%S")
            request.budget.spend(rows=points)
            seen: Counter[str] = Counter()
            for _ in range(points):
                _, label, rest = lines.take().split(b"'")
                lat, lon, _, wind, wind_from, *_ = map(float, _FIXED_POINT.findall(rest))
                own = label.decode(errors="replace").strip()
                seen[own] += 1
                own = own if seen[own] == 1 else f"{own} #{seen[own]}"
                table = lines.numbers(bands * sectors).reshape(sectors, bands).T * np.pi / 180
                row = _row(frequency, *spectra.collapse(table, angles))
                row |= {"time": time, "wind_speed": wind, "wind_direction": wind_from}
                rows.setdefault(own, []).append(row)
                places.setdefault(own, (lat, lon))
        if not rows:
            raise ValueError("it has a header and no spectra")
    names, notes = list(rows), spectra.how_derived(frequency, directional=True)
    north, east = np.array(list(places.values())).T
    return at_stations(request, names, lambda i: _series(rows[names[i]], notes), (north, east))


def read_spotter(data: bytes, request: Request) -> Series | None:
    """Read the spectra in a response of Sofar's API, or return None if it has none."""
    if b'"varianceDensity"' not in data:
        return None
    with _parsing(request.name, "a file of Spotter spectra"):
        answer = json.loads(data)
        held = answer.get("data", answer)["frequencyData"]
        request.budget.spend(rows=len(held))
        rows, notes = [], []
        for spectrum in held:
            frequency = np.array(spectrum["frequency"], float)
            density = np.array(spectrum["varianceDensity"], float)
            vectors = None
            if "a1" in spectrum:  # the moments give "going to", anticlockwise from east
                east, north = (np.array(spectrum[key], float) for key in ("a1", "b1"))
                vectors = -density * (north + 1j * east)
            time = datetime.fromisoformat(spectrum["timestamp"])
            seconds = time.replace(tzinfo=time.tzinfo or UTC).timestamp()
            rows.append({"time": seconds} | _row(frequency, density, vectors))
            notes = spectra.how_derived(frequency, vectors is not None)
    return _series(rows, notes)
