"""Download a station's yearly files from the National Data Buoy Center."""

import http.client
import re
import urllib.error
import urllib.request
import zlib
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from time import monotonic
from typing import Any, Literal
from urllib.parse import urlsplit

from engine.errors import InputError
from services.store.configuration import configuration

FIRST_YEAR = 1970
_MOST_BYTES = 50 * 10**6  # of a year, packed or not; the largest are about a tenth of that
_AT_ONCE, _TRIES = 4, 2


@dataclass(frozen=True)
class Year:
    """One year's download: "missing" if NDBC has no file, "failed" if we could not find out."""

    year: int
    outcome: Literal["fetched", "kept", "missing", "failed"]
    path: Path
    problem: str = ""


class _SameHost(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, request: Any, *answer: Any) -> Any:
        if urlsplit(answer[-1]).hostname != urlsplit(request.full_url).hostname:
            raise OSError("it was redirected to another host")
        return super().redirect_request(request, *answer)


def every_year(first: int | None = None, last: int | None = None) -> range:
    """Return the years from `first` to `last` that NDBC may have. It files only finished years."""
    latest = datetime.now(UTC).year - 1
    years = range(max(first or FIRST_YEAR, FIRST_YEAR), min(last or latest, latest) + 1)
    if not years:
        raise InputError(
            f"NDBC's yearly files run from {FIRST_YEAR} to {latest}; choose years among those."
        )
    return years


def station_name(text: object) -> str:
    if not re.fullmatch(r"[0-9a-z]{5}", name := str(text).strip().lower()):
        raise InputError("An NDBC station has five letters or digits, such as 44014.")
    return name


def fetch_years(station: str, folder: Path, years: Sequence[int]) -> Iterator[Year]:
    """Download the years and yield each in order. A complete file already in `folder` is kept."""
    station = station_name(station)

    def one(year: int) -> Year:
        return _fetch(year, folder / f"{station}h{year}.txt.gz")

    # Fetch the first year alone, so that an unreachable server costs one time-out and not fifty.
    if (first := one(years[0])).outcome == "failed":
        raise InputError(
            f"Nothing could be fetched from {configuration().ndbc_url}: {first.problem}."
        )
    yield first
    pool = ThreadPoolExecutor(_AT_ONCE)
    try:
        yield from pool.map(one, years[1:])
    finally:
        pool.shutdown(cancel_futures=True)


def _fetch(year: int, path: Path) -> Year:
    if path.is_file() and _is_whole(path.read_bytes()):
        return Year(year, "kept", path)
    problem = ""
    for _ in range(_TRIES):
        try:
            data = _download(f"{configuration().ndbc_url}/data/historical/stdmet/{path.name}")
        except urllib.error.HTTPError as error:
            error.close()
            if error.code == 404:
                return Year(year, "missing", path)
            problem = f"the server answered {error.code}"
        except (OSError, http.client.HTTPException) as error:
            problem = str(getattr(error, "reason", error)) or "the connection broke"
        else:
            if _is_whole(data):
                _write(path, data)
                return Year(year, "fetched", path)
            problem = "what came is not a whole NDBC file"
    return Year(year, "failed", path, problem)


def _download(url: str) -> bytes:
    """Download a file. The time-out covers all of it, so that a trickle cannot last for ever."""
    seconds, data = configuration().fetch_seconds, bytearray()
    deadline = monotonic() + seconds
    request = urllib.request.Request(url, headers={"User-Agent": "Seacontour"})
    with urllib.request.build_opener(_SameHost).open(request, timeout=seconds) as answer:
        while chunk := answer.read1(1 << 16):
            data += chunk
            if monotonic() > deadline or len(data) > _MOST_BYTES:
                raise OSError("timed out" if monotonic() > deadline else "the file is too large")
    return bytes(data)


def _is_whole(data: bytes) -> bool:
    unpacker = zlib.decompressobj(zlib.MAX_WBITS | 16)
    try:
        text = unpacker.decompress(data, _MOST_BYTES)
    except zlib.error:
        return False
    return unpacker.eof and b"WVHT" in text[:500]


def _write(path: Path, data: bytes) -> None:
    partial = path.with_name(f".{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(data)
        partial.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def spans(years: Sequence[int]) -> str:
    """Format years as ranges, such as "1990 to 1993, 1996"."""
    firsts = [year for year in years if year - 1 not in years]
    lasts = [year for year in years if year + 1 not in years]
    return ", ".join(f"{a} to {b}" if b > a else f"{a}" for a, b in zip(firsts, lasts, strict=True))


def account(station: str, results: Sequence[Year]) -> str:
    """Return a summary of the years fetched and the gaps between them. Raises if any year failed,
    since a record that silently lacked that year could lack its worst storm."""
    had = [r.year for r in results if r.outcome in ("fetched", "kept")]
    if failed := [r for r in results if r.outcome == "failed"]:
        raise InputError(
            f"Station {station}: {spans([r.year for r in failed])} could not be fetched "
            f"({failed[0].problem}). Try again."
        )
    if not had:
        raise InputError(
            f"NDBC has no yearly files of station {station} for {spans([r.year for r in results])}."
        )
    gaps = [year for year in range(had[0], had[-1]) if year not in had]
    text = f"Station {station}: {len(had)} yearly files, from {had[0]} to {had[-1]}."
    return text + (f" NDBC has none for {spans(gaps)}." if gaps else "")
