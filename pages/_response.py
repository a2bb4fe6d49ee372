"""The fields that define a response. Each shows only for the responses that read it."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import dash

from components import widgets
from engine.errors import InputError
from engine.hydro import transfer_files
from engine.hydro.transfer_files import AXES, MODES, Choice, Transfer
from engine.response.spec import RESPONSES, transfer_of
from engine.response.spectra import SPECTRA
from pages._fields import (
    AUTOMATIC,
    Field,
    automatic_select,
    number,
    select,
    setting,
    slider,
    switch,
)
from services import datasets
from services.analysis import Analysis
from services.cache import cached, key_of
from services.identity import user
from services.study import NO_RESPONSE

_NO_FILE = "(none)"


def _reads(name: str) -> Callable[[Analysis], bool]:
    return lambda a: name in RESPONSES[a.study.response.name].settings


def _of(build: Callable[..., Field], name: str, *arguments: Any, **more: Any) -> Field:
    return build(f"response.{name}", *arguments, **{"shown": _reads(name)} | more)


def attachment(path: str, label: str, help: str, **more: Any) -> Field:
    """A choice among uploaded files of one kind, with a place to drop another."""
    kind = path.rpartition(".")[2]

    def options(analysis: Analysis) -> dict[str, str]:
        files = {_NO_FILE: "None"} | {d.id: d.label for d in datasets.listing(user(), kind)}
        if chosen := analysis.study.get(path):
            with suppress(InputError):
                files[chosen] = datasets.load(chosen).label
        return files

    def zone(control: str) -> Any:
        url = dash.get_relative_path(f"/api/attachments/{kind}")
        text = "Drop a file here, or choose one"
        return widgets.drop_zone(
            f"{control}_upload",
            text,
            url=url,
            target=control,
            most_bytes=transfer_files.MOST_BYTES,
            multiple=False,
        )

    def write(_: object, value: str) -> dict[str, Any]:
        # Another file has other modes and headings.
        reset = (
            {"response.mode": None, "response.heading": None} if kind in ("rao", "drift") else {}
        )
        return {path: "" if value == _NO_FILE else value, **reset}

    return select(
        path,
        label,
        help,
        options,
        show=lambda value: value or _NO_FILE,
        write=write,
        below=zone,
        **more,
    )


def _contents(analysis: Analysis) -> Transfer:
    """The file's usual curve, for the modes and headings that it lists."""
    spec = analysis.study.response
    key = key_of(spec.name, spec.rao, spec.drift)
    if not _reads("mode")(analysis):
        raise InputError("This response has no file.")
    return cached("transfer", key, lambda: transfer_of(spec, analysis.open, Choice(axis="period")))


def _listed(
    name: str, label: str, help: str, options: Callable[[Transfer], dict[str, str]]
) -> Field:
    return select(
        f"response.{name}",
        label,
        help,
        lambda a: {AUTOMATIC: "Automatic", **options(_contents(a))},
        show=lambda value: AUTOMATIC if value is None else f"{value:g}",
        parse=lambda value: None if value == AUTOMATIC else float(value),
        shown=lambda a: len(options(_contents(a))) > 1,
    )


RESPONSE_FIELDS = (
    select(
        "response.name",
        "Response",
        "Gives the isolines and the design sea states.",
        RESPONSES | {NO_RESPONSE: "None"},
        name="response",
    ),
    _of(attachment, "drift", "Drift forces", "WAMIT .8, .9 or .12d, or a table in kN/m²."),
    _of(attachment, "rao", "RAO", "WAMIT .4, HydroStar .rao, or a table."),
    _listed(
        "mode",
        "Mode",
        "Automatic: heave, or surge for drift.",
        lambda t: {str(m): f"{m} {MODES.get(m, '')}".strip() for m in t.modes},
    ),
    _listed(
        "heading",
        "Heading (deg)",
        "As the file counts it. Automatic: 180.",
        lambda t: {f"{h:g}": f"{h:g}" for h in t.headings},
    ),
    _of(attachment, "table", "Results", "Hs, a period, and a value, maxima or moments."),
    _of(
        setting, "formula", "Formula", "In hs, tp, tz and the model's other variables.", kind="text"
    ),
    _of(number, "scatter", "Short-term scatter", "Deviation of the log of a value; 0 for none."),
    _of(
        slider,
        "natural_period",
        "Natural period (s)",
        "Of a body that follows long waves.",
        (2, 30, 0.1),
    ),
    _of(number, "surge_period", "Natural period (s)", "In surge; it sets the mooring's stiffness."),
    _of(number, "mass", "Mass (t)", "With added mass."),
    _of(number, "stiffness", "Mooring stiffness (kN/m)", "Taken as linear."),
    _of(
        slider,
        "damping",
        "Damping (% of critical)",
        "Linear, from all sources.",
        (0.5, 40, 0.5),
        scale=100,
    ),
    _of(number, "depth", "Water depth (m)", "Crests are higher in shallow water."),
    _of(switch, "short_crested", "Short-crested", "Forristall's fit for spread seas."),
    _of(number, "c1", "c1", "Shear in MN is c1 (H + c3 u)^c2."),
    _of(number, "c2", "c2", "Near 2 for drag."),
    _of(number, "c3", "c3 (s)", "Wave height per unit of current."),
    _of(number, "current", "Current (m/s)", "Used if it is not one of the model's variables."),
    _of(select, "spectrum", "Spectrum", "Long-crested.", SPECTRA),
    number(
        "fractile", "Fractile (%)", "Of the largest response in the design sea state.", scale=100
    ),
    _of(number, "gamma", "JONSWAP gamma", "Peakedness of the spectrum.", more=True),
    _of(automatic_select, "axis", "First column", "Of the RAO or drift file.", AXES, more=True),
    _of(
        number,
        "length",
        "Reference length (m)",
        "WAMIT's ULEN; its files do not hold it.",
        more=True,
    ),
    _of(
        number,
        "table_hours",
        "Duration of the runs (h)",
        "That the table's maxima are over.",
        more=True,
    ),
    _of(
        setting,
        "unit",
        "Unit",
        "The name to print; values are not converted.",
        kind="text",
        parse=str.strip,
        placeholder="From the file",
        more=True,
    ),
)
