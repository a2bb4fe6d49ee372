"""The report's section on load cases."""

from components.report.content import Chapter, Section, own_notes
from components.results.load_cases.tables import by_case, list_table

LOAD_CASES = Chapter(
    "load-cases",
    "Load cases",
    lambda a: Section(tables={"load-cases": list_table(a)}),
    usual=False,
    checks=lambda a: own_notes(a, [*a.load_cases.notes, *by_case(a.load_cases.cases)]),
    settings=lambda _: ["load_cases", "sea_states", "seed"],
)
