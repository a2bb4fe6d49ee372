"""Take the pictures in docs/ again, on the simulated example.

python -m benchmarks.screenshots
"""

import tempfile

from services.study.study import example
from tests.browser.driver import Dashboard
from tests.support import ROOT, chromium, serving

STUDY = example().updated({"return_periods": [1, 100, 10_000]})
PICTURES = {"contours": "/", "data": "/data", "response": "/response", "extremes": "/extremes"}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, serving(folder) as server, chromium() as browser:
        app = Dashboard(browser, server.url, size=(1366, 820))
        for name, path in PICTURES.items():
            app.open(path, STUDY).page.wait_for_timeout(1500)
            app.page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")


if __name__ == "__main__":
    main()
