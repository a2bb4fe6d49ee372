"""Fit a joint model to a record."""

from dataclasses import replace

import numpy as np

from engine.distributions.estimators import fit_marginal
from engine.errors import InputError
from engine.joint.chain import ConditionalModel
from engine.joint.classes import fixed_classes
from engine.joint.conditionals import fit_conditional
from engine.joint.model import JointModel, Population
from engine.joint.spec import RECOMMENDED, ModelSpec
from engine.records.record import LONGEST_STEP, Record
from engine.variables import variable

_FEWEST_ROWS = 200


def fit_joint(
    record: Record, spec: ModelSpec = RECOMMENDED, *, hours: float | None = None
) -> JointModel:
    """Fit Hs and the record's period. `hours` is the sea-state duration; by default, the step."""
    if len(record) < _FEWEST_ROWS:
        raise InputError(
            f"The record has {len(record)} sea states, and a fit needs at least {_FEWEST_ROWS}. "
            "Add more data.",
            about="source",
        )
    keys = ("hs", record.period_kind or "wave period")
    for key in keys:
        if np.ptp(record[key]) == 0:
            raise InputError(
                f"{variable(key).symbol} is {record[key][0]:g} in every row, so it has no "
                "distribution to fit. Check that the right column was read.",
                about="source",
            )
    conditional = fit_conditional(
        fixed_classes(record.hs),
        record.period,
        family=spec.conditional,
        centre=spec.centre,
        spread=spec.spread,
    )
    return ConditionalModel(
        name=spec.name,
        variables=tuple(map(variable, keys)),
        population=_population(record, hours),
        marginal=fit_marginal(record.hs, spec.marginal, spec.estimator),
        conditionals=(conditional,),
    )


def _population(record: Record, hours: float | None) -> Population:
    if record.hours and record.hours > LONGEST_STEP and record.observed_years:
        return Population("listed events", len(record) / record.observed_years, hours or 3.0)
    if not (hours := hours or record.hours):
        raise InputError(
            "This record has no times. Give the duration of one sea state in hours (--duration).",
            about="hours",
        )
    everything = Population.all_states(hours)
    label = ", ".join(filter(None, [everything.label, record.selection]))
    return replace(
        everything, label=label, events_per_year=everything.events_per_year * record.share
    )
