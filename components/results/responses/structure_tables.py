"""Tables of a whole structure: its responses, their headings, and the files that they came from."""

from typing import Any

import numpy as np

from components.tables.column import (
    AUTO,
    RETURN_PERIOD,
    ByRow,
    Column,
    number_columns,
    resting_on,
    text_columns,
    variable_column,
)
from components.tables.named import named
from components.tables.table import Table, percent
from engine.errors import InputError, counted
from engine.hydro.transfer import TransferFile
from engine.response.rao import RaoResponse
from engine.response.slow_drift import SlowDrift
from services.analysis.analysis import Analysis

_KINDS = {"rao": "RAOs", "drift": "mean drift", "qtf": "a difference-frequency QTF"}
_PHASES = {
    "known": "Given",
    "open": "Given; the convention (lead or lag) is not stated",
    "none": "Not given",
}


_HEADING = Column("heading", "Heading", "deg", "g")


@named("responses")
def all_responses(analysis: Analysis) -> Table:
    """Return every response's results. A study with one has no rows, since its own tables do."""
    rows: list[list[Any]] = []
    unsound, sources, intervals = [], [], []
    for name, one in analysis.by_response.items() if analysis.has_several_responses else ():
        if isinstance(one, InputError):
            continue
        response = one.long_term.response
        heading = response.heading if isinstance(response, RaoResponse) else np.nan
        heading = response.drift.heading if isinstance(response, SlowDrift) else heading
        sources.append(" and ".join(file.name for file in one.transfer_files))
        intervals += one.long_term.intervals
        for point, level in zip(one.design_points, one.long_term.levels, strict=True):
            unsound.append(one.is_unsound(point.return_period, response=True))
            label = f"{name} ({response.unit})" if response.unit else name
            if isinstance(response, RaoResponse) and response.bearing is not None:
                label += f", long-term with the bow to {response.bearing:g}°"
            levels = point.response, point.response_at_fractile, level
            rows.append([label, point.return_period, heading, *point.state.values(), *levels])
    labels = {"median": "Median", "fractile": f"{percent(analysis.study.fractile)} fractile"}
    values = [variable_column(v, "design") for v in analysis.model.variables]
    values += number_columns(None, AUTO, **labels, long_term="Long-term level")
    columns = [Column("response", "Response"), RETURN_PERIOD, _HEADING]
    columns += resting_on(ByRow(unsound), *values)
    if len(set(filter(None, sources))) > 1:
        columns.append(Column("file", "File"))
        each = np.repeat(sources, len(analysis.study.return_periods)).tolist()
        rows = [[*row, source] for row, source in zip(rows, each, strict=True)]
    if any(intervals):
        limits = {
            f"long_term_{side}": f"Long-term, {side} 90 % limit" for side in ("lower", "upper")
        }
        columns += resting_on(ByRow(unsound), *number_columns(None, AUTO, **limits))
        rows = [[*row, *(interval or ())] for row, interval in zip(rows, intervals, strict=True)]
    title = "Design sea states and long-term levels of all responses"
    return Table(title, columns, rows, analysis.basis)


@named("by-heading")
def by_heading(analysis: Analysis) -> Table:
    response, found = analysis.response, analysis.all_headings
    if not (found and isinstance(response, RaoResponse)):
        return Table("Long-term level by heading", [], [])
    level = Column("level", "", response.unit, AUTO, rests_on=analysis.curve_notes)
    columns = [
        level.replace(label=counted(t, "year"), return_period=t) for t in found.return_periods
    ]
    rows = sorted(np.c_[response.every.headings, found.by_heading.T].tolist())
    basis = (
        "Each level assumes that all storms come from that heading. The numerical accuracy is "
        f"about 1 %. {analysis.basis}"
    )
    return Table("Long-term level by heading", [_HEADING, *columns], rows, basis)


@named("files-read")
def files_read(analysis: Analysis) -> Table:
    """Return what was read from the files of every response, the selected one's first."""
    others = analysis.by_response.values() if analysis.has_several_responses else ()
    every = [analysis, *(one for one in others if isinstance(one, Analysis))]
    read = {(f.name, *_facts(f).values()): f for one in every for f in one.transfer_files}
    files = list(read.values())
    rows = [[file.name, *row] for file in files for row in _facts(file).items()]
    columns = text_columns(file="File", item="Item", value="As read")
    if len(files) == 1:
        return Table(f"Contents of {files[0].name}", columns[1:], [row[1:] for row in rows])
    return Table("Contents of the files", columns, rows)


def _facts(file: TransferFile) -> dict[str, str]:
    periods, headings = 2 * np.pi / file.omega, file.headings[np.isfinite(file.headings)]
    facts = {
        "Content": f"{file.format}: {_KINDS[file.kind]}",
        "Modes": ", ".join(f"{m.number} {m.name} ({m.unit})" for m in file.modes[:24]),
        "Periods": f"{len(periods)}, from {periods[-1]:.3g} to {periods[0]:.3g} s",
        "Headings": "Not stated",
        "Phases": _PHASES[file.phases],
    }
    if len(headings):
        several = f"{len(headings)}, from {headings.min():g}° to {headings.max():g}°"
        facts["Headings"] = several if len(headings) > 1 else f"{headings[0]:g}°"
    if file.speed:
        facts["Forward speed"] = f"{file.speed:.3g} m/s"
    for subject, words in file.conventions:
        facts[subject] = f"{facts[subject]}. {words}" if subject == "Headings" else words
    return facts
