"""Fit a joint model to a record."""

from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from engine.distributions.base import Distribution
from engine.distributions.copulas import COPULAS
from engine.distributions.empirical import FEWEST_ROWS
from engine.distributions.estimators import fit_marginal
from engine.errors import InputError, Note
from engine.joint.chain import Conditional, ConditionalModel
from engine.joint.classes import CLASSES, adaptive_classes
from engine.joint.conditionals import fit_conditional
from engine.joint.model import JointModel, under
from engine.joint.pca import PrincipalComponentModel, fit_pca
from engine.joint.populations import Events, PopulationSpec, select_events
from engine.joint.quantiles import fit_quantiles
from engine.joint.spec import COPULA_MODELS, RECOMMENDED, STRUCTURES, ModelSpec
from engine.joint.typed import correlation_matrix, require_known, require_two_positive
from engine.joint.vine import VineModel, fit_nataf, fit_vine
from engine.records.record import Record
from engine.variables import PERIODS


def fit_joint(
    record: Record,
    spec: ModelSpec = RECOMMENDED,
    *,
    population: PopulationSpec | None = None,
    variables: tuple[str, ...] = (),
    hours: float | None = None,
) -> JointModel:
    """Fit Hs and `variables` (by default the record's period) over a population (by default all
    sea states). `hours` is the sea-state duration; by default, the record's step."""
    events = select_events(record, population or PopulationSpec(), variables=variables, hours=hours)
    return fit_events(events, spec)


def fit_events(events: Events, spec: ModelSpec) -> JointModel:
    STRUCTURES.require(spec.conditional)
    spec, notes = _for_sample_size(spec, events)
    common: dict[str, Any] = {
        "name": spec.name,
        "variables": events.variables,
        "population": events.population,
        "notes": (*events.notes, *notes),
    }
    model: JointModel
    if spec.conditional == "pca":
        require_two_positive(events.variables)
        model = PrincipalComponentModel(
            k=fit_pca(events.points, under("pca", spec.fixed)), **common
        )
    elif spec.conditional in COPULA_MODELS:
        model = _fit_copulas(events, spec, common)
    else:
        model = _fit_conditionals(events, spec, common)
    if spec.fixed:
        held = {k: v for term in model.terms() for k, v in term.coefficients.items() if "." in k}
        require_known(spec.fixed, [k for k in held if ".q" not in k])
    return model


def _for_sample_size(spec: ModelSpec, events: Events) -> tuple[ModelSpec, list[Note]]:
    """Empirical parts need many rows. A few storms get the usual parametric forms instead."""
    if len(events.points) >= FEWEST_ROWS or spec.conditional == "pca":
        return spec, []
    small = spec
    if spec.marginal == "empirical":
        annual = events.population.events_per_year == 1 and not events.floor
        small = replace(
            small,
            marginal="gumbel" if annual else "weibull3",
            estimator="mle" if events.population.peaks else "tail",
        )
    if spec.conditional == "quantiles":
        small = replace(
            small,
            conditional="lognormal",
            centre="square-root",
            spread="constant",
            classes="adaptive",
        )
    if spec.conditional in COPULA_MODELS and spec.other_marginal == "empirical":
        small = replace(small, other_marginal="lognormal")
    text = (
        f"{len(events.points)} events are too few for the model's empirical parts, so parametric "
        "ones stand in for them. The Model page lists which."
    )
    return small, [Note(text)] * (small != spec)


def _marginal(events: Events, spec: ModelSpec, column: int) -> Distribution:
    of = events.variables[column]
    name = spec.other_marginal if column else spec.marginal
    if not of.positive and name not in ("empirical", "gumbel"):
        name = "normal"  # the others cannot go below zero
    return fit_marginal(
        events.points[:, column],
        name,
        "mle" if column else spec.estimator,
        floor=events.floor if not column else 0.0 if of.positive else None,
        fixed={k: v for k, v in under(of.key, spec.fixed).items() if "." not in k},
        row_hours=events.row_hours,
    )


def _fit_copulas(events: Events, spec: ModelSpec, common: dict[str, Any]) -> JointModel:
    marginals = tuple(_marginal(events, spec, j) for j in range(len(events.variables)))
    if spec.conditional == "nataf":
        copulas = fit_nataf(events.points, events.variables, marginals, spec.fixed)
    else:
        families = (
            list(COPULAS.values()) if spec.conditional == "vine" else [COPULAS[spec.conditional]]
        )
        copulas = fit_vine(events.points, events.variables, families, spec.fixed)
    return VineModel(marginals=marginals, copulas=copulas, **common)


def _fit_conditionals(events: Events, spec: ModelSpec, common: dict[str, Any]) -> JointModel:
    hs, *others = np.ascontiguousarray(events.points.T)
    classes = CLASSES[spec.classes].build(hs)
    if len(classes.hs) < 4 or spec.conditional == "quantiles":
        if spec.classes != "adaptive" and spec.conditional != "quantiles":
            text = (
                "Half-metre classes are too few for this record, so they are adapted to the data."
            )
            common["notes"] += (Note(text),)
        classes = classes if spec.classes == "adaptive" else adaptive_classes(hs)
    conditionals: list[Conditional] = []
    for y, of in zip(others, events.variables[1:], strict=True):
        if spec.conditional == "quantiles":
            if len(classes.hs) < 3:
                raise InputError(
                    "Hs takes too few different values to fit. Check its column.", about="source"
                )
            power = spec.fixed.get(f"{of.key}.power")
            conditionals.append(
                fit_quantiles(classes, hs, y, of, row_hours=events.row_hours, power=power)
            )
            continue
        part = spec
        if not of.positive:
            part = ModelSpec(conditional="normal", centre="linear", spread="constant")
        elif spec.conditional == "steepness" and of.key not in PERIODS:
            part = ModelSpec(conditional="weibull")
        conditionals.append(
            fit_conditional(
                classes, hs, y, of, family=part.conditional, forms=part.forms, fixed=spec.fixed
            )
        )
    correlation = None
    if len(others) > 1:
        scores = [
            c.given(hs).to_normal(y).clip(-5, 5) for c, y in zip(conditionals, others, strict=True)
        ]
        found = np.corrcoef(scores).clip(-0.995, 0.995)
        keys = [v.key for v in events.variables[1:]]
        values = {
            f"{keys[i]}.{keys[j]}.rho": found[i, j] for i, j in combinations(range(len(keys)), 2)
        }
        correlation = correlation_matrix(keys, values | spec.fixed)
    return ConditionalModel(
        marginal=_marginal(events, spec, 0),
        conditionals=tuple(conditionals),
        correlation=correlation,
        **common,
    )
