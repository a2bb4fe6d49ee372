"""Time from an action to the repainted plot, in Chromium, on NDBC 44014.

python -m benchmarks.page_latency
"""

import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial

from tests.browser.driver import Dashboard
from tests.support import chromium, real, serving

# The clock starts at the user's last event. It stops on the frame after the last of the page's
# plots has been drawn, or for a click, after its answer is in the panel.
_ARM = """is_click => {
    window.painted = null;
    const stop = () => requestAnimationFrame(() => (window.painted = performance.now()));
    for (const type of ["keydown", "mouseup", "drop"])
        document.addEventListener(type, (event) => (window.acted = event.timeStamp), true);
    if (is_click) {
        const changes = {childList: true, characterData: true, subtree: true};
        const observer = new MutationObserver(() => (observer.disconnect(), stop()));
        return observer.observe(document.getElementById("point-panel"), changes);
    }
    const plots = () => document.querySelectorAll(".js-plotly-plot");
    plots().forEach((plot) => plot.once("plotly_react", stop));
    window.disarm = () => plots().forEach((plot) => plot.removeListener("plotly_react", stop));
}"""
_DROP = """input => {
    const dataTransfer = new DataTransfer();
    for (const file of input.files) dataTransfer.items.add(file);
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""


def seconds(app: Dashboard, act: Callable[[], object], *, is_click: bool = False) -> float:
    app.page.evaluate(_ARM, is_click)
    act()
    time.sleep(0.6)  # asking the page anything now would slow it
    app.page.wait_for_function("() => window.painted", polling=100)
    app.settle()
    return app.page.evaluate("(window.disarm?.(), (window.painted - window.acted) / 1000)")


def clicking(app: Dashboard, x: int, y: int) -> float:
    app.page.mouse.move(x, y)
    app.page.wait_for_timeout(100)
    return seconds(app, partial(app.page.mouse.click, x, y), is_click=True)


def typing(app: Dashboard, name: str, text: str) -> float:
    control = app.control(name)
    control.fill(text)
    return seconds(app, partial(control.press, "Enter"))


def choosing(app: Dashboard, name: str, option: str) -> float:
    app.control(name).click()
    app.page.wait_for_timeout(300)
    return seconds(app, app.option(option).click)


def dropping(app: Dashboard) -> float:
    app.page.evaluate("document.body.insertAdjacentHTML('beforeend', '<input type=file multiple>')")
    picker = app.page.locator("body > input")
    picker.set_input_files(real("records/ndbc_44014/*"))
    return seconds(app, partial(picker.evaluate, _DROP))


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(folder, SEACONTOUR_INLINE_MS="") as server,
        chromium() as browser,
    ):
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
            "Click in the plot": [clicking(app, 640 + 15 * i, 230 + 4 * i) for i in range(15)],
            "Model": [choosing(app, *choice) for choice in models],
        }
        times["Model, seen before"] = [choosing(app, *choice) for choice in 3 * models[:2]]
        app.choose("model", "Recommended").choose("response", "Linear, from an RAO")
        app.upload(real("rao/wamit_semisub.4"), "rao_upload")
        app.choose("more_modes", "All of them")
        times["Six responses"] = [typing(app, "return_periods", f"{t}, 500") for t in range(21, 28)]
    for action, values in times.items():
        print(f"{action:18} median {statistics.median(values):.2f} s, slowest {max(values):.2f} s")


if __name__ == "__main__":
    main()
