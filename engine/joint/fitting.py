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
from engine.joint.classes import CLASSES, Classes, adaptive_classes
from engine.joint.conditionals import fit_conditional
from engine.joint.model import JointModel, under
from engine.joint.pca import PrincipalComponentModel, fit_pca
from engine.joint.populations import Events, PopulationSpec, select_events
from engine.joint.quantiles import fit_quantiles
from engine.joint.spec import COPULA_MODELS, RECOMMENDED, STRUCTURES, ModelSpec
from engine.joint.typed import correlation_matrix, require_known, require_two_positive
from engine.joint.vine import VineModel, fit_nataf, fit_vine
from engine.numerics import Array
from engine.records.record import Record
from engine.variables import PERIODS, Variable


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
        coefficients = fit_pca(events.points, under("pca", spec.fixed))
        model = PrincipalComponentModel(coefficients=coefficients, **common)
    elif spec.conditional in COPULA_MODELS:
        model = _fit_copulas(events, spec, common)
    else:
        model = _fit_conditionals(events, spec, common)
    if spec.fixed:
        names = dict.fromkeys(name for term in model.terms() for name in term.coefficients)
        require_known(spec.fixed, [name for name in names if "." in name and ".q" not in name])
    return model


def _for_sample_size(spec: ModelSpec, events: Events) -> tuple[ModelSpec, list[Note]]:
    """The recipe to use. Empirical parts need many rows, so a few storms get parametric ones."""
    if len(events.points) >= FEWEST_ROWS or spec.conditional == "pca":
        return spec, []
    small = spec
    if spec.marginal == "empirical":
        annual = events.population.events_per_year == 1 and not events.floor
        estimator = "mle" if events.population.peaks else "tail"
        small = replace(small, marginal="gumbel" if annual else "weibull3", estimator=estimator)
    if spec.conditional == "quantiles":
        small = replace(small, conditional="lognormal", classes="adaptive")
        small = replace(small, centre="square-root", spread="constant")
    if spec.conditional in COPULA_MODELS and spec.other_marginal == "empirical":
        small = replace(small, other_marginal="lognormal")
    text = (
        f"{len(events.points)} events are too few for the model's empirical parts, so parametric "
        "ones stand in for them. The Model page lists which."
    )
    return small, [] if small == spec else [Note(text)]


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
        best_of_all = spec.conditional == "vine"
        families = list(COPULAS.values()) if best_of_all else [COPULAS[spec.conditional]]
        copulas = fit_vine(events.points, events.variables, families, spec.fixed)
    return VineModel(marginals=marginals, copulas=copulas, **common)


def _fit_conditionals(events: Events, spec: ModelSpec, common: dict[str, Any]) -> JointModel:
    """f(hs) f(y | hs) for each further variable y, joined by the correlation of their scores."""
    hs, *others = np.ascontiguousarray(events.points.T)
    classes, notes = _classes(hs, spec)
    common["notes"] += notes
    conditionals = tuple(
        _conditional(classes, hs, y, of, spec, events.row_hours)
        for y, of in zip(others, events.variables[1:], strict=True)
    )
    correlation = _correlation(events, conditionals, spec) if len(others) > 1 else None
    marginal = _marginal(events, spec, 0)
    return ConditionalModel(
        marginal=marginal, conditionals=conditionals, correlation=correlation, **common
    )


def _classes(hs: Array, spec: ModelSpec) -> tuple[Classes, tuple[Note, ...]]:
    """The Hs classes asked for, or adaptive ones for quantiles and where those are too few."""
    classes = CLASSES[spec.classes].build(hs)
    if spec.classes == "adaptive":
        return classes, ()
    if spec.conditional == "quantiles":
        return adaptive_classes(hs), ()
    if len(classes.hs) < 4:
        text = "Half-metre classes are too few for this record, so they are adapted to the data."
        return adaptive_classes(hs), (Note(text),)
    return classes, ()


def _conditional(
    classes: Classes, hs: Array, y: Array, of: Variable, spec: ModelSpec, row_hours: float
) -> Conditional:
    """The distribution of y given Hs, in the family asked for if that suits the variable."""
    if spec.conditional == "quantiles":
        if len(classes.hs) < 3:
            text = "Hs takes too few different values to fit. Check its column."
            raise InputError(text, about="source")
        power = spec.fixed.get(f"{of.key}.power")
        return fit_quantiles(classes, hs, y, of, row_hours=row_hours, power=power)
    suited = spec
    if not of.positive:
        suited = ModelSpec(conditional="normal", centre="linear", spread="constant")
    elif spec.conditional == "steepness" and of.key not in PERIODS:
        suited = ModelSpec(conditional="weibull")
    family, forms = suited.conditional, suited.forms
    return fit_conditional(classes, hs, y, of, family=family, forms=forms, fixed=spec.fixed)


def _correlation(events: Events, conditionals: tuple[Conditional, ...], spec: ModelSpec) -> Array:
    """The correlation matrix of the further variables' normal scores, given Hs."""
    hs, *others = np.ascontiguousarray(events.points.T)
    scores = [c.given(hs).to_normal(y) for c, y in zip(conditionals, others, strict=True)]
    # Limits chosen by judgement, so that no wild row rules and the matrix can be inverted.
    observed = np.corrcoef(np.clip(scores, -5, 5)).clip(-0.995, 0.995)
    keys = [v.key for v in events.variables[1:]]
    pairs = combinations(range(len(keys)), 2)
    values = {f"{keys[i]}.{keys[j]}.rho": observed[i, j] for i, j in pairs}
    return correlation_matrix(keys, values | spec.fixed)
