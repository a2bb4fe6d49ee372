"""The fields that correct how files are read."""

from collections.abc import Callable, Iterable
from typing import Any

from components.forms.field import AUTOMATIC, Field, field
from engine.records.reading.columns.units import units_of
from engine.records.reading.options import ALL_STATIONS, NO_COLUMN, ROLES, RULES
from engine.variables import variable
from services.analysis.analysis import Analysis
from services.study.study import Study

_MOST_COLUMNS, _MOST_STATIONS = 300, 1000  # in a menu


def is_uploaded(analysis: Analysis) -> bool:
    return analysis.kind == "dataset"


def is_checked(analysis: Analysis) -> bool:
    """True if quality control applies. A scatter table has no rows to check."""
    return is_uploaded(analysis) and not analysis.reading.scatter


def _has_columns(analysis: Analysis) -> bool:
    return is_uploaded(analysis) and bool(analysis.reading.columns)


def _menu(names: Iterable[str]) -> dict[str, str]:
    return {name: name for name in names}


def _for_role(part: str, role: str, names: Callable[[Analysis], list[str]], **own: Any) -> Field:
    """Build the menu that picks a role's column or unit. `part` is "column" or "unit"."""
    path = f"reading.{part}s"

    def options(analysis: Analysis) -> dict[str, str]:
        automatic = "Automatic"
        if role not in analysis.study.get(path):
            detected = [getattr(m, part) for m in analysis.reading.mapping if m.role == role]
            automatic += f": {detected[0] if detected else 'none found'}"
        return {AUTOMATIC: automatic, **_menu(names(analysis))}

    def write(study: Study, value: str) -> Study:
        chosen = study.get(path) | {role: value}
        return study.updated({path: {key: v for key, v in chosen.items() if v != AUTOMATIC}})

    symbol = ROLES[role].capitalize() if role in ("time", "fp") else variable(role).symbol
    return Field(
        name=f"{part}_{role}",
        label=f"{symbol} {part}",
        kind="select",
        read=lambda study: study.get(path).get(role, AUTOMATIC),
        write=write,
        options=options,
        **own,
    )


def _column(role: str, *, rare: bool = False) -> Field:
    def names(analysis: Analysis) -> list[str]:
        columns = analysis.reading.columns[:_MOST_COLUMNS]
        return columns if role == "hs" else [NO_COLUMN, *columns]

    help = f"The column that holds the {ROLES[role]}."
    return _for_role("column", role, names, help=help, shown=_has_columns, rare=rare)


def _unit(role: str, *, rare: bool = False) -> Field:
    def shown(analysis: Analysis) -> bool:
        return is_uploaded(analysis) and any(m.role == role for m in analysis.reading.mapping)

    help = "The unit used in the file. Values are converted to SI."
    return _for_role("unit", role, lambda _: units_of(role), help=help, shown=shown, rare=rare)


def _rule(rule: str) -> Field:
    def write(study: Study, on: bool) -> Study:
        others = set(study.reading.skip) - {rule}
        return study.updated({"reading.skip": sorted(others if on else others | {rule})})

    return Field(
        name=f"rule_{rule}",
        label=RULES[rule],
        kind="switch",
        read=lambda study: study.reading.applies(rule),
        write=write,
        shown=is_checked,
    )


def _if_asked(name: str, **own: Any) -> Field:
    """Build a field that is shown only once the file reader asks for it, or it has a value."""

    def is_asked(analysis: Analysis) -> bool:
        asked = is_uploaded(analysis) and getattr(analysis.reading.error, "about", "") == name
        return asked or bool(analysis.study.get(f"reading.{name}"))

    return field(f"reading.{name}", when=is_asked, **own)


def _convention(name: str, role: str) -> Field:
    def has_direction(analysis: Analysis) -> bool:
        mapping = analysis.reading.mapping if is_uploaded(analysis) else []
        return any(m.role == role and m.convention for m in mapping)

    return field(f"reading.{name}", when=has_direction)


def _stations(analysis: Analysis) -> dict[str, str]:
    stations = _menu(analysis.reading.stations[:_MOST_STATIONS])
    return stations | {ALL_STATIONS: "All stations, pooled"}


_OTHER_ROLES = [role for role in ROLES if role not in ("time", "hs", "tp")]
READING_FIELDS = (
    field(
        "reading.sheet",
        options=lambda a: _menu(a.reading.sheets),
        when=lambda a: is_uploaded(a) and len(a.reading.sheets) > 1,
    ),
    _if_asked("station", options=_stations),
    _if_asked("point"),
    _column("time"),
    field("reading.date_order", when=_has_columns),
    _column("hs"),
    _unit("hs"),
    field("reading.period", when=is_uploaded),
    _column("tp"),
    _convention("wave_convention", "direction"),
    _convention("wind_convention", "wind_direction"),
    _unit("tp", rare=True),
    *(build(role, rare=True) for role in _OTHER_ROLES for build in (_column, _unit)),
    field(
        "reading.extra",
        options=lambda a: _menu(a.reading.columns[:_MOST_COLUMNS]),
        when=_has_columns,
    ),
)
RULE_FIELDS = tuple(map(_rule, RULES))
