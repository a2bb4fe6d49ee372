"""The statistics of Seacontour. The names in `__all__` are its public API; the modules are not."""

from importlib import import_module
from typing import Any

_HOMES = {
    "errors": ("InputError", "Note"),
    "records.record": ("Record",),
    "records.reader": ("read_record",),
    "records.options": ("ReadOptions",),
    "records.filters": ("Filters", "apply_filters"),
    "records.simulate": ("simulate_record",),
    "joint.model": ("JointModel",),
    "joint.spec": ("DNV", "OMAE2020", "RECOMMENDED", "ModelSpec"),
    "joint.fitting": ("fit_joint",),
    "joint.populations": ("PopulationSpec",),
    "joint.typed": ("typed_model",),
    "joint.sites": ("site_model",),
    "contours.contour": ("Contour",),
    "contours.iform": ("iform", "inflated"),
    "contours.isorm": ("isorm",),
    "contours.highest_density": ("highest_density",),
    "contours.direct_sampling": ("direct_sampling",),
    "contours.direct_iform": ("direct_iform",),
    "extremes.spec": ("ExtremesSpec",),
    "extremes.threshold": ("fit_peaks",),
    "response.base": ("Response", "SeaStates"),
    "response.waves": ("CrestHeight", "HaverQuadratic"),
    "response.long_term": ("long_term",),
    "response.levels": ("compare_levels",),
    "response.design": ("DesignPoint", "design_point"),
}
_MODULES = {name: module for module, names in _HOMES.items() for name in names}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    # Imported on first use: a command should not wait for libraries it does not need.
    if name not in _MODULES:
        raise AttributeError(f"module 'engine' has no attribute {name!r}")
    return getattr(import_module(f"engine.{_MODULES[name]}"), name)
