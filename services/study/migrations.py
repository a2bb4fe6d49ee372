"""Studies of earlier versions, brought to the present one with their numbers unchanged.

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
    """Plain data of the present version. What is malformed is left for validation to name."""
    if not isinstance(content, dict):
        return content
    require_known(content.get("version"), VERSION, "study")
    if content.get("version", 1) == 1:
        content = _from_version_1(content)
    return _without_single_response(content)


def _from_version_1(old: dict[str, Any]) -> dict[str, Any]:
    """The methods that were then the defaults get their own names."""
    new = {"response": {}, **old, "version": 2, "extremes_method": "classical"}
    if old.get("model", "recommended") == "recommended":
        new["model"] = "empirical"
    if isinstance(overlays := old.get("compare"), list | tuple):
        new["compare"] = ["model:empirical" if o == "model:recommended" else o for o in overlays]
    return new


def _without_single_response(content: dict[str, Any]) -> dict[str, Any]:
    """Version 1's `response` becomes the first of `responses`, and its depth the site's. A later
    study is written with it too, for scripts, and it then counts only if it has been edited."""
    responses, site = content.get("responses") or [{}], content.get("site", {})
    single, first = content.get("response"), responses[0] if isinstance(responses, list) else None
    if not (isinstance(single, dict) and isinstance(first, dict) and isinstance(site, dict)):
        return content
    rest = {key: value for key, value in content.items() if key != "response"}
    settings = _RESPONSE_1 | single
    if settings.pop("checksum", None) == _checksum(settings):
        return rest
    kind, depth = settings.pop("name"), settings.pop("depth")
    if kind == "forristall" or depth != _RESPONSE_1["depth"]:
        site = site | {"depth": depth}
    own = first.get("settings")
    first = first | {
        "kind": kind,
        "settings": own | settings if isinstance(own, dict) else settings,
    }
    return rest | {"site": site, "responses": [first, *responses[1:]]}


def with_single_response(content: dict[str, Any]) -> dict[str, Any]:
    """A study with its first response also as version 1 wrote it, for older scripts."""
    first, depth = content["responses"][0], content["site"]["depth"]
    known = {name: value for name, value in first["settings"].items() if name in _RESPONSE_1}
    single = _RESPONSE_1 | known | {"name": first["kind"], "depth": depth or _RESPONSE_1["depth"]}
    return content | {"response": single | {"checksum": _checksum(single)}}


def _checksum(settings: dict[str, Any]) -> int:
    """The same whether a JSON library writes 100 or 100.0."""
    values = [float(v) if isinstance(v, int) and abs(v) < 1e15 else v for v in settings.values()]
    return zlib.crc32(ascii(values).encode())
