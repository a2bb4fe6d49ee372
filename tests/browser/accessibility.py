"""What axe-core finds wrong with a page. Its script comes with the package, not from the web."""

from axe_playwright_python.sync_playwright import Axe


def serious_faults(page, within=None) -> list[str]:
    """A line for each element with a serious or critical violation, on the whole page or `within`
    the elements of a CSS selector."""
    violations = Axe().run(page, context=within).response["violations"]
    return [
        f"{rule['id']} at {node['target'][0]}: {' '.join(node['failureSummary'].split())}"
        for rule in violations
        for node in rule["nodes"]
        if node["impact"] in ("serious", "critical")
    ]
