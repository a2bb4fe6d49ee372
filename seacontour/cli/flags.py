"""Command-line flags. Each sets one setting of the study, and is made from its declaration."""

import argparse
import sys
from itertools import product
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.joint.sites import SITES
from engine.records.exclusions import Exclusion
from engine.records.reading.options import ReadOptions
from engine.response.catalogue import RESPONSES, response_settings
from engine.response.file_specs import OF_FILE
from engine.settings import Setting, settings_of
from services.study.parts import NO_RESPONSE, NamedResponse
from services.study.study import Study, declaration, paths

_PREFIX = "study."
_NOT_FOR_SITES = (
    "model_spec.",
    "reading.",
    "filters.",
    "correction.",
    "population.",
    "variables",
    "band",
    "rank",
)
# These flags of the classical fit mean the same in the storm-based model, so they set both.
_ALSO_FOR_STORMS = {
    "extremes.separation_hours": "population.separation_hours",
    "extremes.confidence": "storm_confidence",
}


class _Pairs(argparse.Action):
    """Gathers NAME=VALUE from a flag that is repeated."""

    def __call__(self, parser: Any, namespace: Any, text: Any, flag: str | None = None) -> None:
        key, equals, value = text.partition("=")
        if not equals:
            parser.error(f"{flag} takes {self.metavar}, not {text!r}")
        setattr(namespace, self.dest, (getattr(namespace, self.dest) or {}) | {key: value})


class _Stretches(argparse.Action):
    """Gathers START END from a flag that is repeated."""

    def __call__(self, parser: Any, namespace: Any, ends: Any, flag: str | None = None) -> None:
        stretch = {"start": ends[0], "end": ends[1]}
        setattr(namespace, self.dest, [*(getattr(namespace, self.dest) or []), stretch])


class _ResponseFlag(argparse.Action):
    """Records response flags in order, since the order says which response each belongs to."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        entry = self.dest.removeprefix(f"{_PREFIX}response."), True if self.nargs == 0 else value
        namespace.response_flags = [*getattr(namespace, "response_flags", []), entry]


def add_flags(parser: argparse.ArgumentParser, title: str, *names: str) -> None:
    """Add a group of flags for the named settings or sections of settings."""
    group = parser.add_argument_group(title)
    for path in paths(*names):
        setting = declaration(path)
        flag = f"--{setting.flag or setting.name.replace('_', '-')}"
        options: dict[str, Any] = {
            "dest": _PREFIX + path,
            "default": None,
            "help": _help(path, setting),
        }
        options |= _parsing(setting)
        if path.startswith("response."):
            options |= {"action": _ResponseFlag} | ({"nargs": 0} if setting.type is bool else {})
        group.add_argument(flag, **options)


def add_buoy_flags(parser: argparse.ArgumentParser) -> None:
    """Add --buoy, and a --buoy-* copy of each flag that says how files are read."""
    group = parser.add_argument_group("the buoy")
    group.add_argument("--buoy", nargs="+", type=Path, required=True, metavar="FILE")
    for name, setting in settings_of(ReadOptions).items():
        flag = setting.flag or name.replace("_", "-")
        own: Any = {"dest": f"{_PREFIX}calibration.reading.{name}", "help": f"as --{flag}"}
        group.add_argument(f"--buoy-{flag}", default=None, **own, **_parsing(setting))


def _parsing(setting: Setting) -> dict[str, Any]:
    if setting.type is bool:
        return {"action": "store_true"}
    if setting.container is dict:
        return {"action": _Pairs, "metavar": setting.metavar}
    if setting.item_type is Exclusion:
        return {"action": _Stretches, "nargs": 2, "metavar": setting.metavar}
    usual = "FILE" if setting.file else {int: "N", float: "X", str: "NAME"}[setting.item_type]
    options = {"type": setting.item_type, "metavar": setting.metavar or usual}
    if setting.container:
        named = len(setting.metavar) if isinstance(setting.metavar, tuple) else None
        options["nargs"] = named or setting.fixed_count or "+"
    return options | {"choices": setting.choices}


def _help(path: str, setting: Setting) -> str:
    title = f"{setting.label}, as a share of 1" if setting.unit == "%" else setting.title
    words = [f"{title}.", setting.help]
    if readers := [
        kind
        for kind, spec in RESPONSES.items()
        if path in map("response.{}".format, settings_of(spec))
    ]:
        words.append(f"For {', '.join(readers)}.")
    if path == "compare":
        words.append(
            "Such as method:isorm model:dnv population:storms months:12,1,2 sector:315,45."
        )
    if setting.container is dict or setting.item_type is Exclusion:
        words.append("Repeat for more.")
    elif setting.choices is not None:
        words.append(f"From: {', '.join(map(str, setting.choices))}.")
    # Unlike the pages, a command has no response until it is given one.
    if default := NO_RESPONSE if path == "response.kind" else setting.automatic or setting.default:
        words.append(
            f"Default: {' '.join(map(str, default)) if type(default) is tuple else default}."
        )
    return " ".join(words).replace("%", "%%")


def add_model_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--site", choices=SITES, help="a published model, in place of files")
    parser.add_argument("--typed", action="store_true", help="a model given whole by --fix")
    add_flags(parser, "model", "model", "model_spec", "variables", "population", "return_periods")
    add_flags(parser, "the model of storms", "site", "tracks", "best_estimate")
    add_flags(
        parser,
        "responses; repeat --response for more, each followed by its own flags",
        "response",
        "fractile",
        "search",
        "tp_from",
    )


def study_of(options: argparse.Namespace) -> Study:
    given = {key: value for key, value in vars(options).items() if value is not None}
    changes = {k.removeprefix(_PREFIX): v for k, v in given.items() if k.startswith(_PREFIX)}
    typed = given.get("typed", False)
    if bool(options.files) + ("site" in given) + typed != 1:
        either = ", or --site NAME, but not both" if "site" in options else ""
        raise InputError(f"Give one or more data files{either}.")
    if not options.files:
        changes["source"] = "typed" if typed else f"site:{options.site}"
    if "site" in given and (
        unused := [path for path in changes if path.startswith(_NOT_FOR_SITES)]
    ):
        label = declaration(unused[0]).label
        raise InputError(
            f"A published site is a finished model, so “{label}” cannot be set for it."
        )
    if any(f"extremes.{name}" in changes for name in ("threshold", "tail", "estimator")):
        changes["extremes_method"] = "classical"
    changes |= {also: changes[path] for path, also in _ALSO_FOR_STORMS.items() if path in changes}
    responses = _responses(getattr(options, "response_flags", []), warn="site" in options)
    if any(path.startswith("reliability.") for path in changes):
        responses[0]["is_load"] = True
    return Study().updated({"responses": responses, **changes})


def _responses(flags: list[tuple[str, Any]], *, warn: bool) -> list[dict[str, Any]]:
    """Build the responses from their flags. A flag belongs to the --response before it. If there is
    none, or that response does not use it, the flag also goes to every response that lacks it."""
    kinds: list[str] = []
    own: list[dict[str, Any]] = []
    shared: dict[str, Any] = {}
    for name, value in flags:
        if name == "kind":
            kinds, own = [*kinds, value], [*own, {}]
            continue
        if own:
            own[-1][name] = value
        if not (own and _reads(kinds[-1], name)):
            shared.setdefault(name, value)
    for name in dict.fromkeys(name for name, _ in flags if name != "kind"):
        if warn and not any(_reads(kind, name) for kind in kinds):
            label = declaration(f"response.{name}").label
            print(f"seacontour: “{label}” plays no part in this response.", file=sys.stderr)
    every = [shared | given for given in own or [{}]]
    _share_files(every, kinds)
    responses = []
    for kind, settings in zip(kinds or [NO_RESPONSE], every, strict=True):
        if "spreading" in settings or "spreading_power" in settings:
            settings["short_crested"] = True
        named = {
            name: settings.pop(name) for name in settings_of(NamedResponse) if name in settings
        }
        responses.append({"kind": kind, **named, "settings": settings})
    return responses


def _share_files(every: list[dict[str, Any]], kinds: list[str]) -> None:
    """Give a response with no file the last one named before it, and that file's settings."""
    for role in (name for name, declared in response_settings().items() if declared.file):
        last = None
        for settings, kind in zip(every, kinds, strict=False):
            last = settings.get(role, last)
            if last and _reads(kind, role):
                settings[role] = last
        for settings, other in product(every, repeat=2):
            if role in settings and settings[role] == other.get(role):
                said = {name: other[name] for name in OF_FILE.get(role, ()) if name in other}
                settings |= said | settings


def _reads(kind: str, name: str) -> bool:
    return kind in RESPONSES and name in settings_of(RESPONSES[kind]) | settings_of(NamedResponse)
