"""Fit a joint model to a record."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from engine.distributions.base import Distribution
from engine.distributions.copulas import COPULAS
from engine.distributions.empirical import FEWEST_ROWS
from engine.distributions.estimators import fit_marginal
from engine.errors import InputError, Note, caution
from engine.extremes.storms.fit import fit_storms
from engine.extremes.storms.model import NoStormModel, StormModel
from engine.extremes.storms.peaks import for_duration, part_of
from engine.extremes.storms.site import Site
from engine.joint.chain import Conditional, ConditionalModel
from engine.joint.classes import CLASSES, Classes, adaptive_classes
from engine.joint.conditionals import fit_conditional
from engine.joint.description import parts_in_words
from engine.joint.events import Events, select_events
from engine.joint.model import JointModel, under
from engine.joint.pca import PrincipalComponentModel, fit_pca
from engine.joint.peak_period import PeakPeriod
from engine.joint.population import PopulationSpec
from engine.joint.quantiles import fit_quantiles
from engine.joint.spec import COPULA_MODELS, EMPIRICAL, RECOMMENDED, STORMS, STRUCTURES, ModelSpec
from engine.joint.storms import counted_by_storms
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
    site: Site | None = None,
    best_estimate: bool = False,
) -> JointModel:
    """Fit a joint model of Hs and other variables to a record. docs/models.md lists the models.

    Args:
        record: The sea states.
        spec: The model to fit, such as `RECOMMENDED` or `DNV`.
        population: The events to fit; by default, all sea states.
        variables: The keys of the variables besides Hs; by default, the record's period.
        hours: The sea-state duration, in hours; by default, the record's step.
        site: The water depth and tropical cyclones, for the storm model.
        best_estimate: True to leave parameter uncertainty out of the storm model.

    Returns:
        The fitted model. Its `notes` say if a simpler part had to be used.
    """
    population = population or PopulationSpec()
    apart = population.separation_hours

    def fit(hours: float | None) -> JointModel:
        events = select_events(record, population, variables=variables, hours=hours)
        storms = partial(fit_storms, record, site=site, hours=hours, separation_hours=apart)
        model = fit_record(record, events, spec, storms, best_estimate=best_estimate)
        return with_peak_period(model, record)

    return with_measured(fit(hours), partial(fit, None))


def with_measured(model: JointModel, at_own_step: Callable[[], JointModel]) -> JointModel:
    """Attach the same fit at the record's own step, if this storm model is for another duration."""
    if model.storms is None or model.population.hours == model.storms.rows.row_hours:
        return model
    measured = at_own_step()
    return (
        replace(model, storms=replace(model.storms, measured=measured))
        if measured.storms
        else model
    )


def with_peak_period(model: JointModel, record: Record) -> JointModel:
    """Attach the record's relation to Tp, if the model has another period and the record both."""
    kind = next((key for key in PERIODS if key in (v.key for v in model.variables)), "tp")
    if (relation := PeakPeriod.fit(record, kind)) is None:
        return model
    storms = model.storms and replace(
        model.storms, all_states=replace(model.storms.all_states, peak_period=relation)
    )
    return replace(model, peak_period=relation, storms=storms)


def fit_record(
    record: Record,
    events: Events,
    spec: ModelSpec,
    storms: Callable[[], StormModel],
    *,
    best_estimate: bool,
) -> JointModel:
    """Fit the record's `events`. `storms` is called for the storm model if `spec` needs it."""
    if spec.marginal != STORMS or spec.conditional == "pca":
        return fit_events(events, spec)
    picked_by = events.population.picked_by
    assert picked_by
    empirical = replace(spec, marginal="empirical")
    try:
        _require_room_for_storms(record, events, spec)
        model = storms()
    except NoStormModel as reason:
        name = EMPIRICAL.name if spec.name == RECOMMENDED.name else spec.name
        fitted = fit_events(events, replace(empirical, name=name))
        fallback = f"{reason} The empirical model of Hs stands in, and its fit is taken as certain."
        chosen = picked_by.kind != "all" or bool(spec.fixed)
        return replace(
            fitted, notes=(*fitted.notes, Note(fallback) if chosen else caution(fallback))
        )
    events = for_their_duration(record, events)
    base = replace(fit_events(events, empirical), breaking=True)
    fitted = counted_by_storms(base, record, events, model, best_estimate=best_estimate)
    if len(events.points) >= FEWEST_ROWS:
        return replace(fitted, parts=parts_in_words(spec, events.variables))
    thin = caution(
        f"Only {len(events.points):,} sea states pass the filter. Hs is their share of the storms "
        "of the whole record, but the periods rest on them alone, and are rough. Widen the filter, "
        "or take the periods from the design criteria by month and sector."
    )
    parts = parts_in_words(_for_sample_size(spec, events)[0], events.variables)
    return replace(fitted, parts=parts, notes=(*fitted.notes, thin))


def for_their_duration(record: Record, events: Events) -> Events:
    """Return the events converted to their stated duration, as the storm model sees them."""
    picked_by, hours = events.population.picked_by, events.population.hours
    if hours == record.hours or picked_by is None:
        return events
    whole = for_duration(record.whole or record, hours, picked_by.separation_hours)
    keys = tuple(v.key for v in events.variables[1:])
    lasting = select_events(part_of(whole, record), picked_by, variables=keys)
    return replace(lasting, population=events.population)


def _require_room_for_storms(record: Record, events: Events, spec: ModelSpec) -> None:
    assert events.population.picked_by
    if events.population.picked_by.kind != "all":
        raise NoStormModel("The model of storms picks its own events, and you chose a population.")
    if under("hs", spec.fixed):
        raise NoStormModel("The model of storms has no coefficient of Hs to fix.")
    # A sector or month with few rows still gets its share of the whole record's storms.
    rows = len(record.whole) if record.whole else len(events.points)
    if events.time is not None and not events.population.peaks and rows < FEWEST_ROWS:
        raise NoStormModel("The record has too few sea states for a model of storms.")


def fit_events(events: Events, spec: ModelSpec) -> JointModel:
    """Fit any model except the storm model, which needs the record."""
    STRUCTURES.require(spec.conditional)
    spec, notes = _for_sample_size(spec, events)
    common: dict[str, Any] = {
        "name": spec.name,
        "parts": parts_in_words(spec, events.variables),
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
    """Return the spec to fit. With few events, parametric parts replace empirical ones."""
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
    return fit_marginal(
        events.points[:, column],
        spec.marginal_of(of),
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
    """Fit f(hs) f(y | hs) for each further variable y, and the correlation of their scores."""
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
    """Return the chosen Hs classes, or adaptive ones for quantiles and if those are too few."""
    if spec.classes == "adaptive" or spec.conditional == "quantiles":
        return adaptive_classes(hs), ()
    classes = CLASSES[spec.classes].build(hs)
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
    suited = spec.suited_to(of)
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
