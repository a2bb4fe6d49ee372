"""The statistics of Seacontour. The names in `__all__` are public; the modules are not."""

from engine.contours.contour import Contour
from engine.contours.direct_iform import direct_iform
from engine.contours.direct_sampling import direct_sampling
from engine.contours.highest_density import highest_density
from engine.contours.iform import iform, inflated
from engine.contours.isorm import isorm
from engine.design.long_term.levels import compare_levels, long_term
from engine.design.points import DesignPoint, design_point
from engine.errors import InputError, Note
from engine.extremes.classical.spec import ExtremesSpec
from engine.extremes.classical.threshold import fit_peaks
from engine.extremes.storms.fit import fit_storms
from engine.extremes.storms.site import Site
from engine.joint.fitting import fit_joint
from engine.joint.model import JointModel
from engine.joint.population import PopulationSpec
from engine.joint.simulate import simulate_record
from engine.joint.sites import site_model
from engine.joint.spec import DNV, EMPIRICAL, OMAE2020, RECOMMENDED, ModelSpec
from engine.joint.typed import typed_model
from engine.records.exclusions import Exclusion
from engine.records.filters import Filters, apply_filters
from engine.records.reading.options import ReadOptions
from engine.records.reading.reader import read_record
from engine.records.record import Record
from engine.response.base import Response, SeaStates
from engine.response.waves import CrestHeight, HaverQuadratic

__all__ = [
    "DNV",
    "EMPIRICAL",
    "OMAE2020",
    "RECOMMENDED",
    "Contour",
    "CrestHeight",
    "DesignPoint",
    "Exclusion",
    "ExtremesSpec",
    "Filters",
    "HaverQuadratic",
    "InputError",
    "JointModel",
    "ModelSpec",
    "Note",
    "PopulationSpec",
    "ReadOptions",
    "Record",
    "Response",
    "SeaStates",
    "Site",
    "apply_filters",
    "compare_levels",
    "design_point",
    "direct_iform",
    "direct_sampling",
    "fit_joint",
    "fit_peaks",
    "fit_storms",
    "highest_density",
    "iform",
    "inflated",
    "isorm",
    "long_term",
    "read_record",
    "simulate_record",
    "site_model",
    "typed_model",
]
