"""The contour methods a user can pick."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from engine.contours.contour import Contour
from engine.contours.direct_iform import Tails, fit_tails, from_tails
from engine.contours.direct_sampling import direct_sampling
from engine.contours.highest_density import highest_density
from engine.contours.iform import iform, inflated
from engine.contours.isorm import isorm
from engine.errors import InputError
from engine.joint.model import JointModel
from engine.records.record import Record
from engine.registry import Registry


@dataclass(frozen=True)
class Inputs:
    """The inputs of any method. What is fitted from them is cached for all return periods."""

    model: JointModel
    record: Record | None
    omission: float

    @cached_property
    def tails(self) -> Tails:
        if self.record is None:
            text = "Direct IFORM needs a record, not a model. Choose another method."
            raise InputError(text, about="method")
        return fit_tails(self.record, self.model.variables[1].key)


@dataclass(frozen=True)
class Method:
    """A contour method. `from_record` is True if it reads the record instead of the model."""

    label: str
    draw: Callable[[Inputs, float], Contour]
    from_record: bool = False


METHODS = Registry(
    "method",
    {
        "iform": Method("IFORM", lambda i, t: iform(i.model, t)),
        "isorm": Method("ISORM", lambda i, t: isorm(i.model, t)),
        "highest-density": Method("Highest density", lambda i, t: highest_density(i.model, t)),
        "direct-sampling": Method("Direct sampling", lambda i, t: direct_sampling(i.model, t)),
        "direct-iform": Method("Direct IFORM", lambda i, t: from_tails(i.model, i.tails, t), True),
        "inflated": Method(
            "Inflated IFORM", lambda i, t: inflated(i.model, t, omission=i.omission)
        ),
    },
)
