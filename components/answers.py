"""The answer that a page leads with, and the quieter group of results that only check it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components import widgets
from components.tables.table import significant, years
from engine.errors import Note
from services.study.study import Study


def rounded(value: float) -> str:
    """Round as a design basis does: 10.4, 5.8, 1.25 or 12,300."""
    if 3 <= abs(value) < 99.95:
        return f"{value:.1f}"
    return significant(float(f"{value:.3g}"), 3)


def quantity(value: float, unit: str) -> str:
    return rounded(value) if unit in ("", "-") else f"{rounded(value)} {unit}"


def period_headings(study: Study) -> list[str]:
    return [f"{years(period)}-year" for period in study.return_periods]


@dataclass(frozen=True)
class Value:
    """One headline, and the lines of small print under it."""

    headline: str
    details: Sequence[str] = ()
    unsound: bool = False

    @property
    def text(self) -> str:
        """The lines to show. An unsound value is replaced by that word, without its details."""
        if self.unsound:
            return f"Unsound\nDo not use the computed {self.headline}. See the checks."
        return "\n".join([self.headline, *filter(None, self.details)])


@dataclass(frozen=True)
class Answer:
    """A small table of headline values. Each row has a name under `subject`, and a value under each
    of the `headings`. The `remark` says how to read them, and the `basis` what they rest on."""

    title: str
    subject: str
    headings: Sequence[str]
    rows: Sequence[tuple[str, Sequence[Value]]]
    remark: str = ""
    basis: str = ""


def card(answer: Answer, notes: Iterable[Note], checks: str) -> Any:
    """Show an answer with a count of its cautions, which leads to the element with the id `checks`.

    The values are one component however many there are; `answers.css` enlarges each first line.
    """
    body = [[name, *(value.text for value in values)] for name, values in answer.rows]
    table = dmc.Table(
        data={"head": [answer.subject, *answer.headings], "body": body},
        className="several" if len(body) > 3 else "",
    )
    doubts = widgets.flag(notes, checks) or html.Span("No cautions", className="all-clear")
    parts = [
        html.Div([html.H2(answer.title), doubts], className="answer-head"),
        html.Div(table, className="answer-values", tabIndex=0),
        html.P(answer.remark, className="answer-remark") if answer.remark else None,
        html.P(answer.basis, className="basis") if answer.basis else None,
    ]
    return html.Section(parts, id="answer", className="card answer")


def with_checks(
    id: str, study: Study, answer: Answer, notes: Sequence[Note], *cards: Any
) -> list[Any]:
    """Return the answer, the cards that give it in full, and its checks under this `id`."""
    return [card(answer, notes, id), *cards, widgets.notes(notes, "Checks", study, id=id)]


def cross_checks(*cards: Any) -> Any:
    return html.Div([widgets.section("Cross-checks"), *cards], className="stack cross-checks")
