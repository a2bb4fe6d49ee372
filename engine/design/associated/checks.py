"""Checks of associated values."""

from collections.abc import Sequence

import numpy as np

from engine.design.associated.cyclone_wind import CycloneWind
from engine.design.associated.heffernan_tawn import laplace_scores
from engine.design.associated.values import AssociatedLevel, Association
from engine.errors import Note, caution, check, counted, unsound
from engine.extremes.storms.peaks import StormPeaks
from engine.numerics import Array
from engine.variables import Variable

# These limits are chosen by judgement.
_ENOUGH_STORMS, _ENOUGH_CYCLONES = 50, 5
_HIGHEST = 10
_STEADY = 0.1  # allowed change of the median between thresholds
_SWELL = 0.75  # the wind over that of a fully developed sea
_SIGNIFICANT = 2.58  # standard errors, for the 1 % level


def missing_in_storms(storms: StormPeaks, values: Array, of: Variable) -> Note:
    """Warn if the variable is missing in one of the 3 highest storms, or in 3 of the top 10."""
    missing = np.flatnonzero(np.isnan(values[:_HIGHEST]))
    if not len(missing):
        text = f"The record has the {of.name} in all of its {_HIGHEST} highest storms."
        return Note(text, "pass")
    listed = storms.dated(missing[:3], "m")
    text = (
        f"The {of.name} is missing in {len(missing)} of the {_HIGHEST} highest storms "
        f"(Hs {listed})."
    )
    if missing[0] >= 3 and len(missing) < 3:
        return Note(text)
    return caution(
        f"{text} Instruments tend to fail in the worst weather, so the values may be too low. "
        "Compare with a hindcast."
    )


def _trend(x: Array, y: Array) -> float:
    """Return the correlation of the Laplace scores of x and y, in standard errors."""
    if not np.ptp(y) or not np.ptp(x):
        return 0.0
    return float(abs(np.corrcoef(laplace_scores(x), laplace_scores(y))[0, 1]) * np.sqrt(len(x) - 1))


def _check_fit(found: Association) -> list[Note]:
    name, unit = found.of.name, found.of.unit
    x, z = found.x[found.fitted], found.chosen.fit.residuals
    hundred = np.array([100.0])
    medians = [found.quantiles(hundred, at)[0, 1] for at in found.stability]
    median = found.quantiles(hundred)[0, 1]
    size = median if found.of.positive else median - np.nanmedian(found.values)
    # A high threshold has few storms, and may differ by chance.
    chance = [_SIGNIFICANT * found.resampled_medians(100, at).std() for at in found.stability]
    is_steady = np.abs(medians - median) <= np.maximum(chance, _STEADY * abs(size))
    span = f"{min(medians):.3g} to {max(medians):.3g} {unit} over {len(medians)} thresholds"
    top, low, high = z[: 2 * _HIGHEST], *np.quantile(z, [0.05, 0.95])
    if found.in_cyclones:  # the residuals are those of one of two dependences
        rows = np.flatnonzero(found.fitted)[: 2 * _HIGHEST]
        top, (low, _, high) = found.values[rows], found.quantiles_at(found.storms.values[rows]).T
    outside = int(((top < low) | (top > high)).sum())
    beyond = (
        f"{outside} of the {len(top)} highest storms lie outside the 5 to 95 % values of {name}"
    )
    enough, trendless, steady, follows = [
        check(
            len(x) >= _ENOUGH_STORMS,
            f"The dependence of {name} on Hs rests on {len(x)} storms.",
            f"The dependence of {name} on Hs rests on only {len(x)} storms, so its 5 and 95 % "
            "values are rough. Use a longer record, or the marginal value.",
        ),
        check(
            max(_trend(x, z), _trend(x, np.abs(z - np.median(z)))) < _SIGNIFICANT,
            f"The residuals of {name} show no trend with Hs, in level or in spread.",
            f"The residuals of {name} change with Hs, which the model assumes they do not. Try a "
            "higher threshold of dependence.",
        ),
        check(
            bool(is_steady.all()),
            f"The {name} associated with the 100-year Hs is steady, within its uncertainty: "
            f"{span}.",
            f"The {name} associated with the 100-year Hs depends on the threshold: {span}. The "
            "marginal value is the safe choice.",
        ),
        check(
            outside <= 5,
            f"{beyond}, where 2 are expected.",
            f"{beyond}, where 2 are expected. The model does not follow the highest storms.",
        ),
    ]
    # The threshold does not bear on the wind in cyclones, so steadiness there proves nothing.
    hs = found.hs.curve.level(hundred, best_estimate=found.hs.best_estimate)
    if found.in_cyclones and found.in_cyclones.chance(hs)[0] > 0.5 and is_steady.all():
        return [enough, trendless, follows]
    return [enough, trendless, steady, follows]


def _refuted_by_cyclones(found: Association, levels: Sequence[AssociatedLevel]) -> list[Note]:
    """Mark levels from the third highest storm up unsound if all three far exceed the median."""
    top = np.flatnonzero(found.fitted)[:3]
    hs, seen, of = found.storms.values[top], found.values[top], found.of
    fitted = found.quantiles_at(hs)[:, 1]
    datum = 0 if of.positive else np.nanmedian(found.values)
    periods = tuple(level.return_period for level in levels if level.hs >= hs[-1])
    if not periods or not (seen - fitted > _STEADY * np.abs(fitted - datum)).all():
        return []
    observed, medians = (", ".join(f"{value:.3g}" for value in row) for row in (seen, fitted))
    text = (
        f"In the three highest storms the {of.name} was {observed} {of.unit}, where the fit has a "
        f"median of {medians}. It is too low for tropical cyclones. Use the marginal value."
    )
    return [unsound(text, periods)]


def _check_cyclone_wind(found: Association, wind: CycloneWind) -> list[Note]:
    law, unit = wind.law, found.of.unit
    fitted = (
        f"In tropical cyclones the median wind speed is {law.wind:.3g} {unit} at Hs = "
        f"{law.hs:.3g} m, and grows as Hs to the power {law.power:.2f}"
    )
    seen = counted(wind.seen, "likely cyclone") if wind.seen else "no likely cyclone"
    notes = [
        check(
            wind.seen >= _ENOUGH_CYCLONES,
            f"{fitted}. This rests on {seen}.",
            f"{fitted}. The record has the wind in {seen}, so this is largely assumed from the "
            "growth of a wind sea. Check against a hindcast of cyclones, or use the marginal "
            "value.",
        )
    ]
    advice = "Check the wind in the highest storms, and compare with a hindcast of cyclones."
    if abs(wind.conflict) >= _SIGNIFICANT:
        pace = "faster" if wind.conflict > 0 else "more slowly"
        text = f"The wind in the record's cyclones grows much {pace} with Hs than the fit assumes."
        notes.append(caution(f"{text} {advice}"))
    if wind.development < _SWELL:
        text = (
            "The wind in the record's cyclones is too weak to have raised their seas, so they were "
            "swell or the anemometer read low. A cyclone that passes close by brings more wind."
        )
        notes.append(caution(f"{text} {advice}"))
    if not found.has_cyclones:
        text = (
            "No cyclones are modelled in the wind speed itself, so its marginal value may be too "
            "low, and with it any median that is held to that value."
        )
        notes.append(caution(text))
    return notes


def check_association(
    found: Association, levels: Sequence[AssociatedLevel], *, cyclones: bool
) -> list[Note]:
    """Check an association. `cyclones` is True if the model of Hs includes tropical cyclones."""
    name = found.of.name
    notes = [missing_in_storms(found.storms, found.values, found.of), *_check_fit(found)]
    if found.in_cyclones:
        notes += _check_cyclone_wind(found, found.in_cyclones)
    elif cyclones:
        text = (
            f"Tropical cyclones and other storms share one dependence of {name} on Hs. The other "
            "storms are most of the fit, while cyclones set the long return periods."
        )
        if not found.has_cyclones:
            text += f" No cyclones are modelled in the {name} itself, so its values may be too low."
        notes.append(caution(f"{text} Check against a hindcast of cyclones."))
    if cyclones:
        notes += _refuted_by_cyclones(found, levels)
    if found.of.key != "wind_speed":
        notes.append(
            Note(
                f"The {name} is taken as recorded, with any tide in it. Where the tide is large, "
                "give the residual instead and add the tide afterwards."
            )
        )
    for level in levels:
        years = counted(level.return_period, "year")
        if level.is_held:
            notes.append(Note(f"At {years} the median {name} is held to its own return value."))
        elif np.isnan(level.median):
            text = (
                f"At {years} Hs is below the threshold of dependence, and has no associated {name}."
            )
            notes.append(Note(text))
    return notes
