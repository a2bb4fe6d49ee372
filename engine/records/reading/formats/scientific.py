"""Recognise the formats of wave models and instruments by their content."""

import codecs
import re

from engine.records.reading.formats import netcdf, subprocess_reader
from engine.records.reading.formats.decode import to_utf8
from engine.records.reading.formats.ndbc_spectra import is_spectral_table, read_spectral_table
from engine.records.reading.formats.series import Request
from engine.records.reading.formats.sheet import Sheet
from engine.records.reading.formats.spectra_text import read_spotter, read_swan, read_wavewatch
from engine.records.reading.formats.subprocess_reader import Format
from engine.records.reading.formats.unpack import Content

_GRIB = Format("a GRIB file", "grib:read_grib", "grib", "eccodes")
_MIKE = Format("a MIKE data file", "dfs0:read_dfs0", "mike", "mikecore")
_NETCDF = Format("a netCDF file", "spectra_netcdf:read_spectra")
_GRIB_START = re.compile(rb"GRIB...[\x01\x02]", re.DOTALL)
_SPECTRAL_NAMES = (b"efth", b"d2fd", b"nbstation", b"wave_density", b"directional_variance")
_HEAD, _NETCDF_HEAD = 4096, 1 << 20
# The pattern that each text format starts with, its name and its reader.
_TRIAXYS = rb"TRIAXYS BUOY.*\n(.*\n){0,4}TYPE.*DIRECTIONAL SPECTRUM"
_DATAWELL = rb"( *[-+.\dE]+ *\n){12} *0\.0\d+(, *[-+.\dE]+){5} *\n"
_INSTRUMENTS = {
    rb".*\nnfreqs,.*\nndir,": ("a file of Octopus spectra", "read_octopus"),
    _TRIAXYS: ("a TRIAXYS spectrum", "read_triaxys"),
    _DATAWELL: ("a Datawell spectrum", "read_datawell"),
    rb"(#.*\n)*# *Columns \[deg\] *=": ("an Obscape spectrum", "read_obscape"),
    rb"(.*\n)?(\$PNOR.*\n)*\$PNOR[A-Z]": ("a Nortek NMEA file", "read_nortek"),
    rb'\s*\{\s*"coords"\s*:\s*\{': ("a JSON file of spectra", "read_json"),
}
_MODELS = {rb"\s*SWAN +1\b": read_swan, rb"\s*'WAVEWATCH III SPECTRA'": read_wavewatch}


def _by_wavespectra(kind: str, function: str) -> Format:
    return Format(kind, f"instruments:{function}", "spectra", "wavespectra")


def read_scientific(content: Content, request: Request) -> Sheet | None:
    """Return the sea states of a wave model's or an instrument's file, or None for any other."""
    return _open_binary(content, request) or _open_text(content, request)


def _open_binary(content: Content, request: Request) -> Sheet | None:
    data = content.data
    if data.startswith(netcdf.MAGIC):
        found = _NETCDF if _may_hold_spectra(data) else None
    elif data.startswith(b"DHI_DFS_"):
        found = _MIKE
    elif data.startswith(b"MATLAB 5.0 MAT-file"):
        found = _by_wavespectra("a MATLAB file", "read_xwaves")
    else:  # a bulletin's heading may come before a GRIB message
        found = _GRIB if not content.workbook and _GRIB_START.search(data, 0, 128) else None
    return subprocess_reader.read(found, data, request) if found else None


def _may_hold_spectra(data: bytes) -> bool:
    """True if a netCDF file has a spectral variable's name near its start or its end."""
    ends = data if len(data) < 2 * _NETCDF_HEAD else data[:_NETCDF_HEAD] + data[-_NETCDF_HEAD:]
    if b"freq" not in ends:
        return False
    of_swan = b"points" in ends and b"density" in ends
    return of_swan or any(name in ends for name in _SPECTRAL_NAMES)


def _open_text(content: Content, request: Request) -> Sheet | None:
    if content.workbook or content.data.startswith(netcdf.MAGIC):
        return None
    # The marks of these formats are ASCII, which wide encodings only pad with zeros.
    head = content.data[:_HEAD].translate(None, b"\0").lstrip(codecs.BOM_UTF8 + codecs.BOM_UTF16)
    head = head.replace(b"\r\n", b"\n").replace(b"\r", b"\n")

    def text() -> bytes:
        return to_utf8(content.data, content.name)

    if is_spectral_table(head):
        return read_spectral_table(text(), request)
    for start, read in _MODELS.items():
        if re.match(start, head):
            return read(text(), request).sheet(content.name)
    for start, instrument in _INSTRUMENTS.items():
        if re.match(start, head):
            return subprocess_reader.read(_by_wavespectra(*instrument), text(), request)
    if head.lstrip().startswith(b"{") and b'"spotterId"' in head:
        series = read_spotter(text(), request)
        return series.sheet(content.name) if series else None
    return None
