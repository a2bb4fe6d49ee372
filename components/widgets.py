"""Dash components that show results."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from components.figures.style import CONFIG, Figure
from components.tables.table import Table
from engine.errors import MARKS, Note, Severity, counted, without_flags
from services.study.remedies import remedies
from services.study.study import Study

_EMPTY = {"data": [], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


def card(*children: Any, **props: Any) -> Any:
    return html.Section(list(children), className="card", **props)


def grid(*children: Any) -> Any:
    """Cards side by side, as many as fit."""
    return html.Div(list(children), className="grid")


def action(text: str, hint: str, **data: str) -> Any:
    """A small button that a script in `assets` serves, by its data attributes."""
    marks = {f"data-{name}": value for name, value in data.items()}
    return html.Button(text, className="action", title=hint, type="button", **marks)


def _tally(entries: Iterable[Note]) -> dict[str, str]:
    """Count the checks of each severity, in words."""
    counts = Counter[str](note.severity for note in set(entries))
    words = {
        "unsound": f"{counts['unsound']} unsound",
        "caution": counted(counts["caution"], "caution"),
        "pass": f"{counts['pass']} passed",
    }
    return {severity: text for severity, text in words.items() if counts[severity]}


def flag(entries: Iterable[Note], target: str) -> Any:
    """A count of doubts that stays in view, and leads to the notes with the id `target`."""
    if not (doubts := _tally(note for note in entries if note.level == "warning")):
        return None
    marks = {"unsound": "yes"} if "unsound" in doubts else {}
    return action(", ".join(doubts.values()), "Go to the checks", scroll=target, **marks)


def link(text: str, href: str) -> Any:
    return html.A(text, href=href, className="action", download="")


def go(text: str, href: str, what: str) -> Any:
    return html.A(text, href=href, className="action primary", title=f"{text} {what}")


def listing(title: str, rows: Sequence[Sequence[Any]], empty: str, **props: Any) -> Any:
    """Rows of anything, such as links and buttons."""
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])
    lines = html.Table(body, className="listing")
    return card(html.H2(title), lines if rows else html.P(empty, className="message"), **props)


def graph(
    name: str, figure: Figure | None = None, *, height: str = "360px", tools: Iterable[Any] = ()
) -> Any:
    """A figure with its export buttons. `name` is its id, and the name of the exported file."""
    exports = [
        action(kind.upper(), f"Download this figure as {kind.upper()}", export=kind, name=name)
        for kind in ("png", "svg")
    ]
    plot = dcc.Graph(
        id=name, figure=figure or _EMPTY, config=CONFIG, responsive=True, style={"height": height}
    )
    return card(html.Div([*tools, *exports], className="figure-tools"), plot)


def small_graph(name: str) -> Any:
    """Return a graph that takes its size from its place, and has no buttons."""
    return dcc.Graph(
        id=name, figure=_EMPTY, config=CONFIG, responsive=True, className="small", style={}
    )


def copy_table() -> Any:
    return action("Copy", "Copy this table, to paste into Word or a spreadsheet", copy="table")


def table(content: Table, tools: Iterable[Any] = (), **props: Any) -> Any:
    tools = [copy_table(), *tools]
    numeric = [str(i) for i, (_, spec) in enumerate(content.columns) if spec]
    # One component, not one per cell: the renderer's time goes by their number.
    body = dmc.Table(
        _marked_rows(content) if content.unsound else None,
        data=None if content.unsound else {"head": content.headings, "body": content.cells},
        tabularNums=True,
        verticalSpacing=3,
        className="numeric" if len(numeric) >= len(content.columns) - 1 else "",
    )
    return card(
        html.Div([html.H2(content.title), html.Div(tools)], className="card-head"),
        html.Div(body, className="scroll", tabIndex=0),
        html.P(content.basis, className="basis") if content.basis else None,
        **props,
    )


def _marked_rows(content: Table) -> list[Any]:
    rows = [
        [
            dmc.TableTd(cell, className="unsound" if (i, j) in content.unsound else "")
            for j, cell in enumerate(row)
        ]
        for i, row in enumerate(content.cells)
    ]
    head = dmc.TableThead(dmc.TableTr([dmc.TableTh(text) for text in content.headings]))
    return [head, dmc.TableTbody([dmc.TableTr(row) for row in rows])]


def notes(
    entries: Iterable[Note], title: str = "Notes", study: Study | None = None, **props: Any
) -> Any:
    """Show notes. Cautions are always in view, each with a button for any remedy that it has in
    the `study`. Passed checks and plain facts are one click away."""
    if not (entries := list(dict.fromkeys(entries))):
        return None

    def items(*severities: Severity) -> Any:
        rows = [
            html.Li(
                [without_flags(note.text), *(remedy_buttons([note], study) if study else ())],
                className=severity,
                **{"data-mark": MARKS[severity]},
            )
            for severity in severities
            for note in entries
            if note.severity == severity
        ]
        return html.Ul(rows, className="notes")

    tally = _tally(entries)
    heading = html.H2(f"{title}: {', '.join(tally.values())}" if tally else title)
    if "pass" not in tally:
        return card(heading, items("unsound", "caution", "note"), **props)
    rest = html.Details([html.Summary("Passed checks and notes"), items("pass", "note")])
    return card(heading, items("unsound", "caution"), rest, **props)


def remedy_buttons(entries: Iterable[Note], study: Study) -> list[Any]:
    offered = {
        label: changes for note in entries for label, changes in remedies(note, study).items()
    }
    hint = "Apply this change; Undo takes it back"
    return [command(label, hint, "set", changes=changes) for label, changes in offered.items()]


def message(text: str) -> Any:
    return card(html.P(text, className="message"))


def drop_zone(
    name: str, text: str, *, url: str, target: str, most_bytes: int, multiple: bool = True
) -> Any:
    """Return a zone whose files are posted to `url`. The answer sets the control `target`."""
    data = {"data-url": url, "data-target": target, "data-multiple": "yes" if multiple else ""}
    data["data-most-bytes"] = str(most_bytes)
    return html.Div(
        [
            html.Button(text, type="button"),
            html.Progress(max="1", hidden=True, **{"aria-label": "Upload progress"}),
            html.P(role="status"),
        ],
        id=name,
        className="drop-zone",
        **data,
    )


def setter(text: str, hint: str, control: str, **props: Any) -> Any:
    """A button that gives a control these properties, as if the user had."""
    return action(text, hint, control=control, props=json.dumps(props))


def command(text: str, hint: str, do: str, **arguments: Any) -> Any:
    """A button that edits the study; see `forms/commands.py`."""
    return action(text, hint, command=json.dumps({"do": do, **arguments}))


def command_form(*children: Any, do: str, **arguments: Any) -> Any:
    """A form whose named inputs are further arguments of the command, with room for its refusal."""
    marks = {"data-command": json.dumps({"do": do, **arguments})}
    return html.Form([*children, html.P(role="alert")], **marks)


def submit(text: str) -> Any:
    return html.Button(text, type="submit", className="action primary")


def progress(share: float | None, seconds: float) -> Any:
    """Show a job's progress, or only its time if it cannot tell its share."""
    if share is None:
        return "waiting for its turn…"
    done = {"value": f"{share:.3f}"} if share else {}
    return [html.Progress(max="1", **done, **{"aria-label": "Progress"}), f"{seconds:.0f} s"]


def job(name: str) -> Any:
    """Return the bar of a running job, which the page fills in."""
    cancel = html.Button("Cancel", id=f"{name}-cancel", className="action", type="button")
    parts = [html.Span(id=f"{name}-label"), html.Span(id=f"{name}-status"), cancel]
    return html.Div(parts, id=name, className="job", role="status", hidden=True)


def graphs(figures: Mapping[str, Figure], **props: Any) -> Any:
    plots = [graph(name, figure, **props) for name, figure in figures.items()]
    return grid(*plots) if plots else None


def section(title: str) -> Any:
    return html.H2(title, className="section")
