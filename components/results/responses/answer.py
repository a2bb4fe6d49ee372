"""The long-term level of every response, with its design sea state."""

from collections.abc import Mapping

from components.answers import Answer, Value, period_headings, quantity, rounded
from engine.design.long_term.levels import fractile_text
from engine.errors import InputError
from engine.response.rao import RaoResponse
from engine.response.waves import CrestHeight
from engine.variables import variable
from services.analysis.analysis import Analysis


def long_term_levels(analysis: Analysis) -> Answer:
    rows = _response_rows(analysis)
    remark = (
        "Under each level: the design sea state on the contour, and the fractile of the short-term "
        "maximum in that sea state at which the contour method matches the long-term level."
    )
    labels = [analysis.response.label] if analysis.response and len(rows) == 1 else []
    basis = "; ".join([analysis.basis, *labels])
    return Answer(
        "Long-term level", "Response", period_headings(analysis.study), rows, remark, basis
    )


def design_values(analysis: Analysis) -> Answer:
    """Return the largest Hs on each contour, and then the responses."""
    hs, second = analysis.model.variables[:2]
    tops = [
        Value(
            quantity(contour.top[0], hs.unit),
            [f"Associated {second.symbol} {quantity(contour.top[1], second.unit)}"],
            analysis.is_unsound(contour.return_period),
        )
        for contour in analysis.contours
    ]
    responses = _response_rows(analysis)
    remark = "For each response: the long-term level, its design sea state and matching fractile."
    return Answer(
        "Contours and responses",
        "Quantity",
        period_headings(analysis.study),
        [("Max Hs on the contour", tops), *responses],
        remark if responses else "",
        analysis.basis,
    )


def _response_rows(analysis: Analysis) -> list[tuple[str, list[Value]]]:
    failed = [Value("No result", ["See the checks."])] * len(analysis.study.return_periods)
    return [
        (name, failed) if isinstance(one, InputError) else (_qualified(name, one), _levels(one))
        for name, one in analysis.by_response.items()
    ]


def _qualified(name: str, one: Analysis) -> str:
    rao = one.response
    if not isinstance(rao, RaoResponse):
        # Beside Hs, it could pass for the higher crest of the design criteria.
        return f"{name}, linear waves" if isinstance(rao, CrestHeight) else name
    if rao.bearing is not None:
        return f"{name}, bow to {rao.bearing:g}°"
    return f"{name}, heading {rao.heading:g}°" if rao.heading == rao.heading else name


def _levels(one: Analysis) -> list[Value]:
    stages, values = one.long_term, []
    response = stages.response
    for point, level, interval, fractile in zip(
        one.design_points, stages.levels, stages.intervals, stages.matching_fractiles, strict=True
    ):
        if isinstance(response, RaoResponse) and response.bearing is not None:
            match = f"Sea state for heading {response.heading:g}° only"
        elif fractile is None:
            match = "No short-term variability"
        else:
            match = f"Matching fractile {fractile_text(fractile)}"
        details = [_sea_state(point.state), match]
        if len(one.study.responses) > 3:
            details = [" · ".join(details)]
        if interval:
            details.insert(
                0,
                f"90 % interval: {rounded(interval[0])} to {quantity(interval[1], response.unit)}",
            )
        unsound = one.is_unsound(point.return_period, response=True)
        values.append(Value(quantity(level, response.unit), details, unsound))
    return values


def _sea_state(state: Mapping[str, float]) -> str:
    return ", ".join(
        f"{variable(key).symbol} {quantity(value, variable(key).unit)}"
        for key, value in state.items()
    )
