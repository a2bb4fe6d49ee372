"""All figures and tables of a report, for `assets/report_zip.js` to draw and to zip."""

import re

from components.report.content import Report
from components.report.plates import plates
from components.report.title_block import title_table
from components.report.workbook import checks_table


def to_package(report: Report) -> bytes:
    """Return JSON of the `figures` to draw and the finished `files`, numbered as in the report."""
    from plotly.io.json import to_json_plotly

    printed = report.numbered_tables()
    tables = {"title-block": title_table(report.title_block), "checks": checks_table(report)}
    tables |= {f"tables/table-{n:02}-{name}": table for name, (n, table) in printed.items()}
    tables |= {f"data/{k}": t for s in report.sections for k, t in s.data.items() if t.rows}
    files = {f"{name}.csv": f"\N{BYTE ORDER MARK}{table.csv()}" for name, table in tables.items()}
    drawn = plates(report)
    every = [plate for own in drawn if not isinstance(own, str) for plate in own]
    captions = [f"Figure {plate.number}. {plate.title}. {plate.basis}" for plate in every]
    captions += [f"Table {n}. {table.title}. {table.basis}" for n, table in printed.values()]
    captions += [*report.left_out, *(own for own in drawn if isinstance(own, str))]
    files["captions.txt"] = "\n".join([report.title, *map(str.strip, captions), ""])
    figures = {f"figures/figure-{plate.number:02}-{plate.name}": plate.figure for plate in every}
    name = re.sub(r"[^\w-]+", "-", report.title).strip("-") or "report"
    return to_json_plotly({"name": name, "figures": figures, "files": files}).encode()
