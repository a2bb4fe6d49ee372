"""The report as one HTML file that needs no network."""

import base64
import hashlib
import re
from dataclasses import dataclass
from importlib.resources import files
from itertools import count
from pathlib import Path

from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from components.figures.style import CONFIG
from components.report.content import Report
from components.report.mathml import from_latex, typeset
from components.report.plates import SCALE, plates
from components.tables.table import Table
from engine.errors import MARKS, Note, without_flags

_LABELS = Path(__file__).parents[2] / "assets" / "labels.js"
_DRAW = """
const { figures, config } = JSON.parse(document.getElementById("figures").textContent);
Promise.all(
  Object.entries(figures).map(([id, f]) =>
    Plotly.newPlot(id, f.data, f.layout, config).then(seacontour.labels.arrange))
).finally(() => (document.body.dataset.drawn = "yes"));
"""


@dataclass(frozen=True)
class _Doubt:
    """A caution is explained in its first `section`, and later ones refer to its `label`."""

    label: str
    section: int


def to_html(report: Report) -> str:
    from plotly.io.json import to_json_plotly

    library = (files("plotly") / "package_data/plotly.min.js").read_text(encoding="utf-8")
    scripts = (library, _LABELS.read_text(encoding="utf-8"), _DRAW)
    hashes = (base64.b64encode(hashlib.sha256(s.encode()).digest()).decode() for s in scripts)
    drawn = plates(report)
    every = [plate for own in drawn if not isinstance(own, str) for plate in own]
    figures = {f"figure-{plate.number}": plate.untitled for plate in every}
    block = {name: entry.text for name, entry in report.title_block.items()}
    revision = f"Revision {block['revision']}" if block["revision"] else ""
    pages = Environment(loader=PackageLoader("components.report", "."), autoescape=True)
    return pages.get_template("report.html").render(
        report=report,
        plates=drawn,
        numbers={name: number for name, (number, _) in report.numbered_tables().items()},
        doubts=_numbered_doubts(report),
        equations=count(1).__next__,
        from_latex=from_latex,
        cells_of=_cells,
        first_sentence=lambda text: re.split(r"(?<=\.) (?=[A-Z])", text)[0],
        running_title=_css_string(block["title"], report.title),
        running_issue=_css_string(revision, block["date"]),
        scale=SCALE,
        marks=MARKS,
        without_flags=without_flags,
        hashes=" ".join(f"'sha256-{digest}'" for digest in hashes),
        figures=to_json_plotly({"figures": figures, "config": CONFIG}).replace("<", "\\u003c"),
        scripts=scripts,
    )


def _numbered_doubts(report: Report) -> dict[Note, _Doubt]:
    found: dict[Note, _Doubt] = {}
    for number, section in enumerate(report.sections, 1):
        for note in section.notes:
            if note.level == "warning" and note not in found:
                found[note] = _Doubt(f"{MARKS[note.severity]} {len(found) + 1}", number)
    return found


def _cells(table: Table) -> list[list[str]]:
    """Return the cells, with any equations typeset. A row without one continues the row above."""
    cells = table.cells
    for j in table.find("equation"):
        names = [row[k] for row in cells for k in table.find("coefficient")]
        for row in cells:
            row[: j + 1] = [*row[:j], typeset(row[j], names)] if row[j] else [""] * (j + 1)
    return cells


def _css_string(*parts: str) -> Markup:
    """Quote text for CSS. All but letters and digits are escaped, so a user's text stays text."""
    text = " · ".join(dict.fromkeys(filter(None, parts)))
    text = text if len(text) <= 110 else f"{text[:109]}…"
    escaped = "".join(c if c.isascii() and c.isalnum() else f"\\{ord(c):x} " for c in text)
    return Markup(f'"{escaped}"')
