"""Read NDBC standard meteorological files and plain CSV files as one record."""

import gzip
import io
import re
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from engine.errors import InputError, Note
from engine.records.record import Record
from engine.variables import PERIODS

_NAMES = {
    "time": ("time", "date", "datetime"),
    "hs": ("hs", "hm0", "wvht", "significant wave height"),
    "tp": ("tp", "dpd", "peak period"),
    "tz": ("tz", "apd", "zero-up-crossing period"),
    "te": ("te",),
    "tm": ("tm",),
    "direction": ("mwd",),
    "wind_speed": ("wspd",),
}
_LIMITS = {"hs": 30, "direction": 361, "wind_speed": 99} | dict.fromkeys(PERIODS, 40)


@dataclass(frozen=True)
class File:
    """A file on disk, and the name its user knows it by."""

    path: Path
    name: str


def read_record(paths: Sequence[str | PathLike[str] | File]) -> Record:
    """Read files together as one record of sea states."""
    files = [p if isinstance(p, File) else File(Path(p), Path(p).name) for p in paths]
    frame = pd.concat(map(_read, files))
    kind = next((k for k in PERIODS if k in frame), None)
    if kind is None:
        raise InputError("No wave period column was found. Name it Tp or Tz.", about="source")
    total = len(frame)
    frame = frame[(frame["hs"] > 0) & (frame[kind] > 0) & frame["time"].notna()]
    frame = frame.drop_duplicates("time").sort_values("time")
    if len(frame) < 2:
        raise InputError("Fewer than two rows have a time, an Hs and a period.", about="source")
    time = frame.pop("time").to_numpy().astype("datetime64[s]")
    return Record(
        time=time,
        columns={key: frame[key].to_numpy() for key in frame},
        period_kind=kind,
        hours=float(np.median(np.diff(time).astype(float)) / 3600),
        notes=(Note(f"{total - len(frame):,} of {total:,} rows were missing or repeated."),),
    )


def _read(file: File) -> pd.DataFrame:
    try:
        content = file.path.read_bytes()
        text = (gzip.decompress(content) if content[:2] == b"\x1f\x8b" else content).decode()
        separator = next((s for s in ",;" if s in text.partition("\n")[0]), r"\s+")
        table = pd.read_csv(io.StringIO(text.lstrip("#")), sep=separator, comment="#")
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise InputError(
            f"{file.name} is empty or is not a text table. Use NDBC files, or a CSV with columns "
            "time, Hs and period.",
            about="source",
        ) from error
    found = {re.sub(r"\(.*", "", name).strip().lower(): name for name in table}
    names = {k: found[n] for k, known in _NAMES.items() for n in known if n in found}
    if "hs" not in names:
        raise InputError(f"{file.name} has no Hs column. Name it Hs or Hm0.", about="source")
    frame = pd.DataFrame()
    for key in _LIMITS:
        if key in names:
            values = pd.to_numeric(table[names[key]], errors="coerce").astype(float)
            frame[key] = values.where(values < _LIMITS[key])
    if "time" in names:
        stamps = table[names["time"]].astype(str).str.replace(r"^(.{10})-", r"\1T", regex=True)
        frame["time"] = pd.to_datetime(stamps, format="ISO8601", errors="coerce")
    elif {"MM", "DD", "hh"} <= set(table):
        year = table.iloc[:, 0]
        parts = {"year": year.where(year > 99, year + 1900), "month": table["MM"]}
        parts |= {"day": table["DD"], "hour": table["hh"], "minute": table.get("mm", 0)}
        frame["time"] = pd.to_datetime(pd.DataFrame(parts), errors="coerce")
    else:
        raise InputError(f"{file.name} has no time column. Name it time.", about="source")
    return frame
