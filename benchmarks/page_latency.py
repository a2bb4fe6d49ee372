"""Time from an action to the repainted plot, in Chromium, on NDBC 44014.

python -m benchmarks.page_latency
"""

import statistics
import tempfile
from collections.abc import Callable
from functools import partial

from tests.browser.driver import Dashboard
from tests.support import chromium, real, serving

# The clock starts at the user's last event and stops on the frame after Plotly has drawn.
_ARM = """() => {
    const plot = document.querySelector("#contour-figure .js-plotly-plot");
    window.painted = null;
    for (const type of ["keydown", "click", "drop"])
        document.addEventListener(type, (event) => (window.acted = event.timeStamp), true);
    plot.once("plotly_afterplot", () =>
        requestAnimationFrame(() => (window.painted = performance.now())));
}"""
_DROP = """input => {
    const dataTransfer = new DataTransfer();
    for (const file of input.files) dataTransfer.items.add(file);
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""


def seconds(app: Dashboard, act: Callable[[], object]) -> float:
    app.page.evaluate(_ARM)
    act()
    app.page.wait_for_function("() => window.painted", polling=100)
    elapsed = app.page.evaluate("(window.painted - window.acted) / 1000")
    app.settle()
    return elapsed


def typing(app: Dashboard, name: str, text: str) -> float:
    control = app.control(name)
    control.fill(text)
    return seconds(app, partial(control.press, "Enter"))


def choosing(app: Dashboard, name: str, option: str) -> float:
    app.control(name).click()
    app.page.wait_for_timeout(300)
    return seconds(app, app.page.get_by_role("option", name=option, exact=True).click)


def dropping(app: Dashboard) -> float:
    app.page.evaluate("document.body.insertAdjacentHTML('beforeend', '<input type=file multiple>')")
    picker = app.page.locator("body > input")
    picker.set_input_files(real("records/ndbc_44014/*"))
    return seconds(app, partial(picker.evaluate, _DROP))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, serving(folder) as server, chromium() as browser:
        app = Dashboard(browser, server.url).open()
        app.traces()
        models = [("model", "DNV"), ("model", "OMAE2020"), ("marginal", "Lognormal")]
        times = {
            "Drop 29 files": [dropping(app)],
            "Return period": [
                typing(app, "return_periods", f"{t}, 1000") for t in range(20, 170, 10)
            ],
            "Fractile": [typing(app, "fractile", str(p)) for p in range(71, 86)],
            "Response setting": [typing(app, "gamma", str(g / 10)) for g in range(11, 26)],
            "Model": [choosing(app, *choice) for choice in models],
        }
        app.choose("model", "Recommended").choose("response", "Linear, from an RAO")
        app.upload(real("rao/wamit_semisub.4"), "rao_upload")
        app.choose("more_modes", "All of them")
        times["Six responses"] = [typing(app, "return_periods", f"{t}, 500") for t in range(21, 28)]
    for action, values in times.items():
        print(f"{action:18} median {statistics.median(values):.2f} s, slowest {max(values):.2f} s")


if __name__ == "__main__":
    main()
