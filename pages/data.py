"""Data: upload a record, correct how it is read, and see it."""

from collections.abc import Mapping
from typing import Any

from dash import html

from components import widgets
from components.tables.records import preview_table
from engine.errors import InputError
from engine.records.options import ALL_STATIONS, DATE_ORDERS, NO_COLUMN, ROLES, RULES
from engine.records.units import units_of
from engine.variables import PERIODS, variable
from pages import _shared as shared
from pages._fields import (
    AUTOMATIC,
    Field,
    automatic_select,
    heading,
    parse_numbers,
    setting,
    switch,
)
from pages._page import Page, View, download_url, table
from services import figures
from services.analysis import Analysis
from services.study import Study


def _uploaded(analysis: Analysis) -> bool:
    return analysis.kind == "dataset"


def _has_columns(analysis: Analysis) -> bool:
    return _uploaded(analysis) and bool(analysis.reading.columns)


def _detected(name: str, *arguments: Any, **more: Any) -> Field:
    return automatic_select(f"reading.{name}", *arguments, **more)


def _for_role(setting: str, role: str, label: str, help: str, names: Any, **more: Any) -> Field:
    """The column or the unit of one role."""

    def options(analysis: Analysis) -> dict[str, str]:
        automatic = "Automatic"
        if role not in getattr(analysis.study.reading, f"{setting}s"):
            found = [getattr(m, setting) for m in analysis.reading.mapping if m.role == role]
            automatic += f": {found[0] if found else 'none found'}"
        return {AUTOMATIC: automatic, **{name: name for name in names(analysis)}}

    def write(study: Study, value: str) -> Mapping[str, Any]:
        chosen = getattr(study.reading, f"{setting}s") | {role: value}
        return {f"reading.{setting}s": {r: v for r, v in chosen.items() if v != AUTOMATIC}}

    more.setdefault("shown", _has_columns)
    return Field(
        name=f"{setting}_{role}",
        label=label,
        help=help,
        kind="select",
        read=lambda study: getattr(study.reading, f"{setting}s").get(role, AUTOMATIC),
        write=write,
        options=options,
        **more,
    )


def _symbol(role: str) -> str:
    return ROLES[role].capitalize() if role in ("time", "fp") else variable(role).symbol


def _column(role: str, **more: Any) -> Field:
    def names(analysis: Analysis) -> list[str]:
        return [NO_COLUMN] * (role != "hs") + analysis.reading.columns[:300]

    help = f"The column that holds the {ROLES[role]}."
    return _for_role("column", role, f"{_symbol(role)} column", help, names, **more)


def _unit(role: str, **more: Any) -> Field:
    def shown(analysis: Analysis) -> bool:
        return _uploaded(analysis) and any(m.role == role for m in analysis.reading.mapping)

    label, help = f"{_symbol(role)} unit", "As in the file; it is converted to SI."
    return _for_role("unit", role, label, help, lambda _: units_of(role), shown=shown, **more)


def _rule(rule: str) -> Field:
    def write(study: Study, on: bool) -> Mapping[str, Any]:
        return {
            "reading.skip": sorted(set(study.reading.skip) - {rule} | (set() if on else {rule}))
        }

    more = {
        "name": f"rule_{rule}",
        "read": lambda study: study.reading.applies(rule),
        "write": write,
    }
    return switch("reading.skip", RULES[rule], "", shown=_uploaded, **more)


def _parse_point(text: str) -> tuple[float, ...] | None:
    if len(point := parse_numbers(text)) not in (0, 2):
        raise InputError("Give a latitude and a longitude, such as 53.0, -3.5.")
    return point or None


def _asks(about: str, analysis: Analysis) -> bool:
    return _uploaded(analysis) and getattr(analysis.reading.error, "about", "") == about


READING = [
    _detected(
        "sheet",
        "Sheet",
        "The sheet of the workbook to read.",
        lambda a: {name: name for name in a.reading.sheets},
        shown=lambda a: _uploaded(a) and len(a.reading.sheets) > 1,
    ),
    _detected(
        "station",
        "Station",
        "A record is one place.",
        lambda a: (
            {name: name for name in a.reading.stations[:1000]} | {ALL_STATIONS: "All, pooled"}
        ),
        shown=lambda a: _asks("station", a) or bool(a.study.reading.station),
    ),
    setting(
        "reading.point",
        "Grid point (lat, lon)",
        "Degrees north and east; the nearest is read.",
        kind="text",
        show=lambda point: "{:g}, {:g}".format(*point) if point else "",
        parse=_parse_point,
        shown=lambda a: _asks("point", a) or bool(a.study.reading.point),
    ),
    _column("time"),
    _detected(
        "date_order", "Date order", "For dates like 01/02/2020.", DATE_ORDERS, shown=_has_columns
    ),
    _column("hs"),
    _unit("hs"),
    _detected(
        "period",
        "Period to use",
        "Tp if the file has it.",
        {kind: f"{variable(kind).symbol}, {variable(kind).name}" for kind in PERIODS},
        shown=_uploaded,
    ),
    _column("tp"),
    _unit("tp", more=True),
    *(
        field(role, more=True)
        for role in ROLES
        if role not in ("time", "hs", "tp")
        for field in (_column, _unit)
    ),
    setting(
        "reading.extra",
        "Other columns",
        "Any further numeric column to keep.",
        kind="multi",
        show=list,
        options=lambda a: {name: name for name in a.reading.columns[:300]},
        shown=_has_columns,
        more=True,
    ),
]
FILTERS = [
    *(
        setting(
            f"filters.{name}",
            label,
            "2004, 2004-09 or 2004-09-15; included.",
            kind="text",
            parse=str.strip,
            shown=shared.has_record,
        )
        for name, label in (("start", "From"), ("end", "To"))
    ),
    shared.MONTHS_FILTER,
    shared.SECTOR_FILTER,
]


def render(analysis: Analysis) -> View:
    if not analysis.has_record:
        text = "This is a model without data. Its parameters are on the Model page."
        return View({"data-content": widgets.message(text)})
    reading = analysis.reading
    preview = [widgets.table(preview_table(reading), id="preview-table")] if reading.preview else []
    how = [table(analysis, "columns")] if reading.mapping else []
    if reading.error:
        question = widgets.message(f"Not read yet. {reading.error.for_page}")
        return View({"data-content": [question, *preview, *how]}, [reading.error])

    record = analysis.record
    account = (
        [table(analysis, "dropped", Each_dropped_row="dropped-rows")] if reading.dropped else []
    )
    content = [
        widgets.notes(record.notes, id="data-notes"),
        widgets.grid(table(analysis, "record"), *how, *account, table(analysis, "variables")),
        *preview,
    ]
    plots = figures.record(analysis)
    if series := plots.pop("time-series", None):
        content.insert(1, widgets.graph("time-series", series, height="260px"))
    tools = {"scatter": [widgets.link("CSV", download_url(analysis, "scatter.csv"))]}
    cards = (widgets.graph(name, plot, tools=tools.get(name, ())) for name, plot in plots.items())
    return View({"data-content": [*content, widgets.grid(*cards)]})


PAGE = Page(
    "data",
    [
        shared.SOURCE,
        shared.upload("data"),
        *READING,
        heading("Rules", _uploaded),
        *map(_rule, RULES),
        heading("Filters", shared.has_record),
        *FILTERS,
        shared.SEED,
    ],
    lambda: [html.Div(id="data-content", className="stack")],
    {"data-content": "children"},
    render,
)
PAGE.register(__name__, path="/data", order=1)
