"""Tables of a whole structure: its responses, their headings, and the files that they came from."""

from typing import Any

import numpy as np

from components.tables.contours import RETURN_PERIOD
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


def responses_table(analysis: Analysis) -> Table:
    """Empty for a study with one response, whose own tables say all of this."""
    variables = analysis.model.variables
    columns = [("Response", ""), RETURN_PERIOD, ("Heading (deg)", "g")]
    columns += [(f"Design {v.label}", ".2f") for v in variables]
    fractile = f"{percent(analysis.study.fractile)} fractile"
    columns += [(name, "auto") for name in ("Median", fractile, "Long-term level")]
    rows: list[list[Any]] = []
    unsound, sources = set(), []
    for name, one in analysis.by_response.items() if analysis.has_several_responses else ():
        if isinstance(one, InputError):
            continue
        response = one.long_term.response
        heading = response.heading if isinstance(response, RaoResponse) else np.nan
        heading = response.drift.heading if isinstance(response, SlowDrift) else heading
        sources.append(" and ".join(file.name for file in one.transfer_files))
        for point, level in zip(one.design_points, one.long_term.levels, strict=True):
            if one.is_unsound(point.return_period, response=True):
                unsound |= {(len(rows), column) for column in range(3, len(columns))}
            label = f"{name} ({response.unit})" if response.unit else name
            if isinstance(response, RaoResponse) and response.bearing is not None:
                label += f", long-term with the bow to {response.bearing:g}°"
            levels = point.response, point.response_at_fractile, level
            rows.append([label, point.return_period, heading, *point.state.values(), *levels])
    if len(set(filter(None, sources))) > 1:
        columns.append(("File", ""))
        each = np.repeat(sources, len(analysis.study.return_periods)).tolist()
        rows = [[*row, source] for row, source in zip(rows, each, strict=True)]
    return Table(
        "Design sea states and long-term levels of all responses",
        columns,
        rows,
        analysis.basis,
        unsound=frozenset(unsound),
    )


def headings_table(analysis: Analysis) -> Table:
    response, found = analysis.response, analysis.all_headings
    if not (found and isinstance(response, RaoResponse)):
        return Table("Long-term level by heading", [], [])
    columns = [(f"{counted(t, 'year')} ({response.unit})", "auto") for t in found.return_periods]
    rows = sorted(np.c_[response.every.headings, found.by_heading.T].tolist())
    basis = (
        "Each level assumes that all storms come from that heading. The numerical accuracy is "
        f"about 1 %. {analysis.basis}"
    )
    table = Table("Long-term level by heading", [("Heading (deg)", "g"), *columns], rows, basis)
    bad = {
        name
        for (name, _), t in zip(columns, found.return_periods, strict=True)
        if analysis.is_unsound(t)
    }
    return table.marking(lambda _, heading, __: heading in bad)


def files_table(analysis: Analysis) -> Table:
    """Of every response, the selected one's first."""
    others = analysis.by_response.values() if analysis.has_several_responses else ()
    every = [analysis, *(one for one in others if isinstance(one, Analysis))]
    read = {(f.name, *_facts(f).values()): f for one in every for f in one.transfer_files}
    files = list(read.values())
    rows = [[file.name, *row] for file in files for row in _facts(file).items()]
    if len(files) == 1:
        return Table(
            f"Contents of {files[0].name}", [("Item", ""), ("As read", "")], [r[1:] for r in rows]
        )
    return Table("Contents of the files", [("File", ""), ("Item", ""), ("As read", "")], rows)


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
