"""The headline results that a saved study keeps, and how a later release's differ from them."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib.metadata import version

from engine.design.long_term.integral import converge
from engine.design.long_term.storm_duration import uncalibrated
from engine.errors import InputError
from engine.interruption import Interrupted, stopping_when
from services.analysis.analysis import Analysis
from services.compute.cache import code_version
from services.store.entries import Kept
from services.study.study import Study

WORTH_TELLING = 0.01  # relative
_MOST_SECONDS = 20
_UNKEPT = "0.2.0"  # the last release that kept no results
_ITS_SWITCH = 2.0  # the Bayes factor from which that release modelled cyclones in full


@dataclass(frozen=True)
class Result:
    name: str
    unit: str
    value: float
    is_unsound: bool


@dataclass(frozen=True)
class Corrections:
    """The results that differ from those that a `release` gave, each with the value that it had."""

    release: str
    changed: list[tuple[Result, float]]


def _headline(analysis: Analysis) -> dict[str, Result]:
    """Return the headline results, under keys that are part of the stored format."""
    found = {}
    for contour in analysis.contours:
        years = contour.return_period
        top, unsound = float(contour.hs.max()), analysis.is_unsound(years)
        found[f"{years:.10g} hs"] = Result(f"{years:,.10g}-year Hs", "m", top, unsound)
    for name, one in analysis.by_response.items():
        if isinstance(one, InputError):
            continue
        second, unit = one.model.variables[1], one.long_term.response.unit
        for point, level in zip(one.design_points, one.long_term.levels, strict=True):
            key = f"{point.return_period:.10g} response {one.study.selected}"
            label = f"{point.return_period:,.10g}-year {name}"
            unsound = one.is_unsound(point.return_period, response=True)
            found[f"{key} level"] = Result(f"{label}, long-term level", unit, level, unsound)
            found[f"{key} hs"] = Result(f"{label}, design Hs", "m", point.hs, unsound)
            found[f"{key} period"] = Result(
                f"{label}, design {second.symbol}", second.unit, point.period, unsound
            )
    return found


def to_keep(study: Study) -> Kept:
    """Return what to store with a study. A study that fails, or is too slow, keeps nothing."""
    values, until = {}, time.thread_time() + _MOST_SECONDS
    with suppress(InputError, Interrupted), stopping_when(lambda: time.thread_time() > until):
        values = {key: own.value for key, own in _headline(_analysis(study)).items()}
    return Kept(version("seacontour"), code_version(), values)


def _analysis(study: Study) -> Analysis:
    return Analysis(study.updated({"rank": False, "band": False})).possible_part()[0]


def corrections(study: Study, kept: Kept | None) -> Corrections | None:
    """Return what was corrected since the study was saved, or None if its results still stand."""
    if kept.code == code_version() if kept else not study.counts_storms:
        return None
    try:
        analysis = _analysis(study)
        if not (kept or analysis.model.storms):
            return None
        now, then = _headline(analysis), kept.values if kept else _as_first_computed(analysis)
    except InputError:
        return None  # the page says why there are no results
    changed = [
        (now[key], old)
        for key, old in then.items()
        if key in now and abs(now[key].value - old) > WORTH_TELLING * abs(old)
    ]
    if kept:
        return Corrections(kept.release, changed) if changed else None
    return Corrections(_UNKEPT, changed)


def _as_first_computed(analysis: Analysis) -> dict[str, float]:
    """Compute Hs and the long-term levels again by the rules of the last release that kept none."""
    study = analysis.study
    if study.site.cyclones == "auto":
        answer = "yes" if analysis.storms("hs").bayes_factor >= _ITS_SWITCH else "no"
        analysis = analysis.varied(study.updated({"site.cyclones": answer}))
    then = {f"{c.return_period:.10g} hs": float(c.hs.max()) for c in analysis.contours}
    model, periods = replace(analysis.model, breaking=False), study.return_periods
    for one in analysis.by_response.values():
        if not isinstance(one, InputError):
            levels = converge(model, uncalibrated(model, one.long_term.response), periods).levels
            for years, level in zip(periods, levels, strict=True):
                then[f"{years:.10g} response {one.study.selected} level"] = level
    return then
