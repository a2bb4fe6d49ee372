"""The metocean conditions of a wind turbine, as WEIS takes them."""

import math
import textwrap

import yaml

from components.export import Export
from engine.errors import InputError, without_flags
from services.analysis.analysis import Analysis


def _comment(text: str) -> str:
    """Return text as a YAML comment, which no character of a file's name can end."""
    printable = "".join(c if c.isprintable() else " " for c in without_flags(text))
    return "".join(f"# {line}\n" for line in textwrap.wrap(printable, 98))


def metocean_conditions(analysis: Analysis) -> bytes:
    stages = analysis.turbines
    bins = [b for b in stages.bins if math.isfinite(b.normal_tp + b.severe_tp)]
    if not bins:
        raise InputError("WEIS needs wave periods, and the record has none.")
    if stages.is_unsound:
        raise InputError(
            f"The sea states are unsound, and are not exported. {stages.notes[0].text}"
        )
    conditions: dict[str, object] = {
        "wind_speed": [round(b.speed, 3) for b in bins],
        "wave_height_NSS": [round(b.normal_hs, 2) for b in bins],
        "wave_period_NSS": [round(b.normal_tp, 2) for b in bins],
        "wave_height_SSS": [round(b.severe_hs, 2) for b in bins],
        "wave_period_SSS": [round(b.severe_tp, 2) for b in bins],
    }
    for state in stages.extremes:
        conditions[f"wave_height{state.return_period:g}"] = round(state.hs, 2)
        conditions[f"wave_period{state.return_period:g}"] = round(state.tp, 2)
    remarks = [
        "Wind at the hub in m/s, Hs in m and Tp in s. Sea states for fatigue are not included.",
        stages.basis,
        *(str(note) for note in stages.notes if note.level == "warning"),
    ]
    content = {"DLC_driver": {"metocean_conditions": conditions}}
    body = yaml.safe_dump(content, sort_keys=False, default_flow_style=None, width=200)
    return ("".join(map(_comment, remarks)) + body).encode()


EXPORTS: dict[str, Export] = {"weis.yaml": Export("application/yaml", metocean_conditions)}
