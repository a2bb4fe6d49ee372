"""Every option of every menu, on a real record and on a published site.

A menu that several pages have is gone through where its result shows.
"""

import pytest

from services.study.study import Study
from tests.support import real

_MENUS = "aside input:is(.mantine-Select-input, .mantine-MultiSelect-inputField)"
_SHOWN = """menus => menus
    .filter((menu) => !menu.closest("[hidden]"))
    .map((menu) => menu.id.slice(menu.id.indexOf("-") + 1))"""
# Clicks an option, or with no value lists them. Moving a pointer would triple the test's time.
_PICK = """async ([name, value]) => {
    const pause = () => new Promise((done) => setTimeout(done, 5));
    const menu = document.querySelector(`aside input[id$="-${name}"]`);
    menu.closest("details")?.setAttribute("open", "");
    const list = () => document.getElementById(menu.getAttribute("aria-controls"));
    if (!list()) menu.click();
    for (let turn = 0; turn < 2000 && !list(); turn++) await pause();
    const options = [...list().querySelectorAll("[role=option]")];
    const values = (on) => options
        .filter((option) => (option.ariaSelected === "true") === on)
        .map((option) => option.getAttribute("value"));
    if (value === null) return [values(false), values(true), menu.className.includes("Multi")];
    options.find((option) => option.getAttribute("value") === value).click();
    await pause();
}"""
_FLAWS = r"""() => {
    const numbers = (part) =>
        Array.isArray(part) ? part.flatMap(numbers) : Number.isFinite(part) ? [part] : [];
    const words = /\b(NaN|nan|inf|Infinity|undefined|null)\b|report error/;
    const text = document.querySelector(".page").textContent.match(words);
    const results = document.querySelector(".results:not(.failed)");
    const flaws = [...(results?.querySelectorAll(".js-plotly-plot") ?? [])]
        .filter((plot) =>
            plot.data && !plot.data.some((t) => numbers([t.y, t.z, t.r, t.median]).length) ||
            /NaN/.test(plot.querySelector(".main-svg")?.innerHTML.replace(/"data:[^"]*"/g, "")))
        .map((plot) => `empty or broken figure ${plot.parentElement.id}`);
    if (document.body.dataset.lost) flaws.push(document.body.dataset.lost);
    if (text) flaws.push(text.input.slice(Math.max(text.index - 80, 0), text.index + 40));
    return flaws;
}"""
MODEL_PARTS = {
    "marginal",
    "conditional",
    "estimator",
    "centre",
    "spread",
    "classes",
    "other_marginal",
}
ACTIONS = {"responses", "more_modes"}  # they change their own options, and have their own test
SLOW = pytest.mark.slow
OF_FILES = {"rao", "drift", "table", "mode", "heading"}


def pick(app, name, value):
    app.page.evaluate(_PICK, [name, value])
    app.settle()


def walk(app, seen, tried):
    """Through each menu not yet `seen`, and each that one of its options brings into view."""
    names = [n for n in app.page.locator(_MENUS).evaluate_all(_SHOWN) if n not in seen]
    seen.update(names)
    for name in sorted(names, key=lambda name: name == "source"):  # a new source resets the rest
        others, chosen, multiple = app.page.evaluate(_PICK, [name, None])
        for value in others:
            pick(app, name, value)
            assert app.page.evaluate(_FLAWS) + app.problems == [], (name, value)
            tried[name, value] = not app.page.locator(".results:is(.stale, .failed)").count()
            if name != "source":
                walk(app, seen, tried)
            if multiple:
                app.page.evaluate(_PICK, [name, value])
        if chosen and others:
            pick(app, name, chosen[0])


def upload(app, path, file):
    content = {"name": file.name, "mimeType": "text/plain", "buffer": file.read_bytes()}
    return app.page.request.post(app.url + path, multipart={"files": content}).json()["value"]


@pytest.mark.parametrize(
    ("source", "path", "elsewhere", "expected"),
    [
        pytest.param(
            "records/nora10*",
            "/",
            MODEL_PARTS | {"months"},
            {"method", "compare", "heading"},
            marks=SLOW,
        ),
        pytest.param(
            "records/nora10*", "/model", {"source", "months", "model"}, MODEL_PARTS, marks=SLOW
        ),
        pytest.param(
            "records/nora10*",
            "/response",
            OF_FILES | {"source", "model"},
            {"spectrum", "distribution"},
            marks=SLOW,
        ),
        pytest.param(
            "records/nora10*",
            "/extremes",
            set(),
            {"section", "estimator", "year", "months"},
            marks=SLOW,
        ),
        pytest.param(
            "records/benchmark_a_1996*",
            "/data",
            {"months"},
            {"column_hs", "unit_hs", "period"},
            marks=SLOW,
        ),
        pytest.param(
            "site:northern-north-sea", "/", set(), {"method", "compare", "mode"}, marks=SLOW
        ),
        pytest.param(
            "site:northern-north-sea",
            "/response",
            OF_FILES | {"source"},
            {"response", "distribution"},
            marks=SLOW,
        ),
        ("site:northern-north-sea", "/model", set(), {"source"}),
        ("site:northern-north-sea", "/report", set(), {"source"}),
    ],
)
def test_every_option(app, source, path, elsewhere, expected):
    app.page.request.get(app.url)
    files = {
        f"response.{kind}": upload(
            app, f"/api/attachments/{kind}", real(f"rao/wamit_semisub.{end}")[0]
        )
        for kind, end in (("rao", 4), ("drift", 9))
    }
    if not source.startswith("site:"):
        source = upload(app, "/api/datasets", real(source)[0])
    app.open(
        path,
        Study(source=source, return_periods=(100,)).updated(files | {"response.is_load": True}),
    )
    tried = {}
    walk(app, elsewhere | ACTIONS, tried)
    print(len(tried), "options; refused:", [key for key, worked in tried.items() if not worked])
    # An option may be refused with a reason, such as a period's column for Hs; most must work.
    assert expected <= {name for (name, _), worked in tried.items() if worked}
    assert sum(tried.values()) > len(tried) / 2
