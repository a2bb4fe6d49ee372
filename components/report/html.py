"""The report as one HTML file that needs no network."""

import base64
import hashlib
from importlib.resources import files

from jinja2 import Environment, PackageLoader

from components.figures.style import CONFIG
from components.report.content import Report
from engine.errors import MARKS, without_flags

_WIDE = {
    "contour-figure": 520,
    "return-levels": 420,
    "time-series": 230,
    "paired-series": 230,
    "peaks-series": 230,
}
_DRAW = """
const { figures, config } = JSON.parse(document.getElementById("figures").textContent);
Promise.all(
  Object.entries(figures).map(([id, f]) => Plotly.newPlot(id, f.data, f.layout, config))
).then(() => (document.body.dataset.drawn = "yes"));
"""


def to_html(report: Report) -> str:
    from plotly.io.json import to_json_plotly

    library = (files("plotly") / "package_data/plotly.min.js").read_text(encoding="utf-8")
    scripts = (library, _DRAW)
    hashes = (base64.b64encode(hashlib.sha256(s.encode()).digest()).decode() for s in scripts)
    drawn = [section.figures() for section in report.sections]
    content = {"figures": {k: v for each in drawn for k, v in each.items()}, "config": CONFIG}
    pages = Environment(loader=PackageLoader("components.report", "."), autoescape=True)
    return pages.get_template("report.html").render(
        report=report,
        sections=zip(report.sections, drawn, strict=True),
        wide=_WIDE,
        marks=MARKS,
        without_flags=without_flags,
        hashes=" ".join(f"'sha256-{digest}'" for digest in hashes),
        figures=to_json_plotly(content).replace("<", "\\u003c"),
        scripts=scripts,
    )
