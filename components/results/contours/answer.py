"""The headline value beside the contour, and what the last change did to it."""

import re
from typing import Any

from dash import html

from components import widgets
from components.tables.table import years
from services.analysis.analysis import Analysis
from services.analysis.headline import Ghost, Headline


def headline(analysis: Analysis, ghost: Ghost | None) -> list[Any]:
    own = Headline.from_analysis(analysis)
    hs, second = own.contour.top[:2]
    of = analysis.model.variables[1]
    value = html.Strong(
        f"{hs:.1f} m", id="headline-value", className="unsound" if own.is_unsound else ""
    )
    title = f"{years(own.contour.return_period)}-year Hs"
    if analysis.study.method != "iform":
        title = f"Largest Hs on the {years(own.contour.return_period)}-year contour"
    lines = [html.H2([html.Span(title), value])]
    if own.is_unsound:
        lines.append(html.P("Unsound: do not use this contour.", className="unsound"))
    else:
        lines.append(html.P(_interval(analysis, own)))
        best = (
            f"Best estimate {own.best_estimate:.1f} m; associated"
            if own.best_estimate
            else "Associated"
        )
        lines.append(html.P(_unbroken(f"{best} {of.symbol} {second:.1f} {of.unit}")))
    if ghost:
        lines.append(
            html.P(
                _unbroken(_change(analysis, own, ghost)), id="headline-change", className="change"
            )
        )
    doubts = [note for note in analysis.notes if note.level == "warning"]
    tools = [
        widgets.flag(doubts, "contour-notes") or html.Span("No cautions", className="passed"),
        *next(filter(None, (widgets.remedy_buttons([d], analysis.study) for d in doubts)), []),
    ]
    return [*lines, html.Div(tools, className="buttons")]


def _unbroken(text: str) -> str:
    """Keep each number on the same line as its unit."""
    return re.sub(r"(?<=\d) (?=[%a-zA-Z])", "\N{NO-BREAK SPACE}", text)


def _interval(analysis: Analysis, own: Headline) -> Any:
    if own.interval:
        return "90 % interval {:.1f} to {:.1f} m".format(*own.interval)
    if not analysis.has_record:
        return "A model without data has no interval."
    hint = "Resample the record for the confidence band, which takes some seconds"
    return ["No interval yet.", widgets.command("Compute it", hint, "set", changes={"band": True})]


def _change(analysis: Analysis, own: Headline, ghost: Ghost) -> str:
    before = ghost.headline
    old, new = before.contour.hs.max(), own.contour.hs.max()
    flaw = ", which was unsound" if before.is_unsound else ""
    text = f"Was {old:.1f} m ({ghost.label}{flaw}). Hs is {_moved(old, new)}"
    if own.design and before.design:
        text += f", the design response {_moved(before.design.response, own.design.response)}"
    return f"{text}."


def _is_same(old: float, new: float) -> bool:
    return abs(new - old) <= 0.005 * abs(old)


def _moved(old: float, new: float) -> str:
    if _is_same(old, new):
        return "unchanged"
    share = f" {100 * abs(new / old - 1):.0f} %" if old else ""
    return f"{'up' if new > old else 'down'}{share}"
