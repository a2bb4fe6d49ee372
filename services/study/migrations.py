"""Convert studies of earlier versions to the current one, without changing their results.

Addresses, study files, bundles, saved studies and links all hold a study, and all come through
here. A study that states no version is of version 1.
"""

import zlib
from typing import Any, Final

from engine.errors import InputError

VERSION: Final = 2

# Version 1 had one response, which carried the settings of every kind.
_RESPONSE_1: dict[str, Any] = {
    "name": "crest",
    "gamma": 3.3,
    "spectrum": "jonswap",
    "depth": 100.0,
    "short_crested": False,
    "rao": "",
    "drift": "",
    "mode": None,
    "heading": None,
    "axis": "",
    "length": 1.0,
    "unit": "",
    "natural_period": 12.0,
    "damping": 0.05,
    "mass": 80_000.0,
    "stiffness": 150.0,
    "surge_period": 330.0,
    "c1": 0.0315,
    "c2": 2.1058,
    "c3": 4.1315,
    "current": 2.0,
    "table": "",
    "table_hours": 3.0,
    "formula": "hs^2 / tp",
    "scatter": 0.0,
}


def require_known(version: object, known: int, what: str) -> None:
    if isinstance(version, int) and version > known:
        raise InputError(
            f"This {what} has format version {version}, and this program knows up to {known}. "
            "Upgrade Seacontour to open it.",
            about="source",
        )


def migrated(content: Any) -> Any:
    """Convert a study's plain data to the current version. Validation reports malformed data."""
    if not isinstance(content, dict):
        return content
    require_known(content.get("version"), VERSION, "study")
    return _from_version_1(content) if content.get("version", 1) == 1 else _with_edits(content)


def _from_version_1(old: dict[str, Any]) -> dict[str, Any]:
    """Convert a version 1 study, naming the methods that were then the defaults."""
    if later := [key for key in ("responses", "site", "pins", "marks", "project") if key in old]:
        raise InputError(f'A study with “{later[0]}” must state "version": {VERSION}.')
    new = old | {"version": 2, "extremes_method": "classical", "tp_from": "spectrum"}
    if old.get("model", "recommended") == "recommended":
        new["model"] = "empirical"
    if isinstance(overlays := old.get("compare"), list | tuple):
        new["compare"] = ["model:empirical" if o == "model:recommended" else o for o in overlays]
    if not isinstance(single := new.pop("response", {}), dict):
        return new | {"response": single}
    # Every response had load factors, and a file's usual heading was head seas.
    has_file = bool(single.get("rao") or single.get("drift"))
    first = {"is_load": True, "settings": {"head_seas": has_file}}
    return _merged(new | {"responses": [first], "site": {}}, _RESPONSE_1 | single)


def _merged(content: dict[str, Any], single: dict[str, Any]) -> dict[str, Any]:
    """Apply a version 1 response, `single`, to the study's first response and its site."""
    (first, *others), site, settings = content["responses"], content["site"], dict(single)
    kind = settings.pop("name", first.get("kind", "crest"))
    # Version 1 always had a depth, but only Forristall's crests used it.
    if (depth := settings.pop("depth", None)) and (kind == "forristall" or depth != 100):
        site = site | {"depth": depth}
    first = first | {"kind": kind, "settings": first.get("settings", {}) | settings}
    return content | {"site": site, "responses": [first, *others]}


def with_single_response(content: dict[str, Any]) -> dict[str, Any]:
    """Add a copy of the first response in its version 1 form, for older scripts. A checksum shows
    later which of the two forms was edited."""
    first, depth = content["responses"][0], content["site"].get("depth")
    known = {k: value for k, value in first.get("settings", {}).items() if k in _RESPONSE_1}
    single = _RESPONSE_1 | known | {"name": first.get("kind", "crest"), "depth": depth or 100.0}
    return content | {"response": single | {"checksum": _checksum(single)}}


def _with_edits(content: dict[str, Any]) -> dict[str, Any]:
    """Remove the version 1 copy of the response, applying any edits that a script made to it."""
    if "response" not in content:
        return content
    rest = {"responses": [{}], "site": {}, **content}
    try:
        single = dict(rest.pop("response"))
        written = single.pop("checksum", None)
        if written == _checksum(_RESPONSE_1 | single):
            return rest
        both_edited = written not in (None, with_single_response(rest)["response"]["checksum"])
        if not both_edited:
            return _merged(rest, single)
    except (AttributeError, LookupError, TypeError, ValueError):
        return content
    raise InputError("The study's “response” and “responses” were both edited. Edit only one.")


def _checksum(settings: dict[str, Any]) -> int:
    """Return a checksum that is the same whether a JSON library writes 100 or 100.0."""
    values = [float(v) if isinstance(v, int) and abs(v) < 1e15 else v for v in settings.values()]
    return zlib.crc32(ascii(values).encode())
