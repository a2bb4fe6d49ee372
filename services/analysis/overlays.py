"""Contours to compare with, each from the same study with one thing changed."""

from functools import cache

from engine.contours.methods import METHODS
from engine.errors import InputError
from engine.joint.population import POPULATIONS
from engine.joint.spec import MODELS
from engine.records.filters import SEASONS, month_names
from services.study.study import Study

_SECTORS = [((centre - 22.5) % 360, centre + 22.5) for centre in range(0, 360, 45)]


def overlay(study: Study, name: str, *, has_record: bool) -> tuple[str, Study]:
    """Return the label and the study for "method:isorm", "model:dnv", "population:storms",
    "months:12,1,2" or "sector:315,45"."""
    kind, _, value = name.partition(":")
    if kind != "method" and not has_record:
        raise InputError("Without a record only methods can be compared.", about="compare")
    if kind == "method":
        return METHODS[value].label, study.updated({"method": value})
    if kind == "model":
        return MODELS[value].name, study.updated({"model": value})
    if kind == "population":
        return POPULATIONS[value], study.updated({"population.kind": value})
    if kind not in ("months", "sector"):
        raise InputError(
            f"Cannot compare with “{name[:40]}”. Write method:NAME, model:NAME, population:NAME, "
            "months:12,1,2 or sector:315,45.",
            about="compare",
        )
    other = study.updated({f"filters.{kind}": value.split(",")})
    if kind == "sector" and other.filters.sector:
        return "From {:g}° to {:g}°".format(*other.filters.sector), other
    return month_names(other.filters.months), other


@cache
def overlay_menu(*, has_record: bool) -> dict[str, dict[str, str]]:
    groups = {"Methods": [f"method:{name}" for name in METHODS]}
    if has_record:
        groups |= {
            "Models": [f"model:{name}" for name in MODELS],
            "Populations": [f"population:{name}" for name in POPULATIONS],
            "Seasons": ["months:" + ",".join(map(str, months)) for months in SEASONS],
            "Sectors": [f"sector:{start:g},{end:g}" for start, end in _SECTORS],
        }
    return {
        group: {name: overlay(Study(), name, has_record=True)[0] for name in names}
        for group, names in groups.items()
    }
