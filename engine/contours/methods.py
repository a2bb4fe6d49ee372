"""The contour methods a user can pick."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.contours.contour import Contour
from engine.contours.iform import iform
from engine.joint.model import JointModel
from engine.registry import Registry


@dataclass(frozen=True)
class Method:
    label: str
    draw: Callable[[JointModel, float], Contour]


METHODS = Registry("method", {"iform": Method("IFORM", iform)})
