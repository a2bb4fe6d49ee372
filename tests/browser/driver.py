"""Works the dashboard as a user does, and watches for what a user must never meet."""

from playwright.sync_api import expect

from services.study.study import Study

expect.set_options(timeout=30_000)


class Dashboard:
    def __init__(self, browser, url, *, size=(1366, 768), **context):
        self.url = url
        self.context = browser.new_context(
            viewport={"width": size[0], "height": size[1]}, **context
        )
        self.page = page = self.context.new_page()
        self.problems = []
        self._pending = set()
        page.on("console", self._console)
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("request", self._request)
        page.on("requestfinished", lambda request: self._pending.discard(request))
        page.on("requestfailed", lambda request: self._pending.discard(request))

    def _console(self, message):
        refused_upload = "/api/" in message.location.get("url", "")
        if message.type == "error" and not refused_upload:
            self.problems.append(message.text)

    def _request(self, request):
        if not request.url.startswith((self.url, "blob:", "data:")):
            self.problems.append(f"request to another host: {request.url}")
        polling = "-timer" in (request.post_data_buffer or b"")[:400].decode(errors="ignore")
        if request.method == "POST" and not polling:
            self._pending.add(request)

    def settle(self):
        """Wait until the server has been silent for a moment and the results are drawn."""
        expect(self.page.locator(".results:not(.waiting)")).to_be_attached()
        quiet = 0
        for _ in range(2400):
            self.page.wait_for_timeout(40)
            busy = self._pending or self.page.locator("[data-dash-is-loading=true], .busy").count()
            quiet = 0 if busy else quiet + 1
            if quiet == 3:
                return self
        raise AssertionError("the page never came to rest")

    def open(self, path="/", study=None, *, example=False):
        """With a plain study, unless another is given or the first visit's `example` is wanted."""
        self._pending.clear()
        study = study or (None if example or "?" in path else Study())
        self.page.goto(self.url + path + (f"?s={study.token()}" if study else ""))
        return self.settle()

    def go(self, name):
        self.page.locator("header").get_by_role("link", name=name).click()
        expect(self.page.locator(f"#{name.lower()}-results")).to_be_attached()
        return self.settle()

    def control(self, name):
        control = self.page.locator(f"aside [id$='-{name}']")
        closed = control.locator("xpath=ancestor::details[not(@open)]")
        if closed.count():
            closed.locator("summary").click()
        return control

    def open_menu(self, name):
        # The input of a multiple choice is hidden behind its pills.
        self.control(name).locator("xpath=ancestor::div[contains(@class, 'Input-wrapper')]").click()

    def option(self, label):
        return self.page.get_by_role("option").filter(has=self.page.get_by_text(label, exact=True))

    def choose(self, name, option):
        self.open_menu(name)
        self.option(option).click()
        self.page.keyboard.press("Escape")
        return self.settle()

    def type(self, name, text):
        control = self.control(name)
        control.fill(text)
        control.press("Enter")
        control.blur()
        return self.settle()

    def toggle(self, name):
        self.control(name)
        self.page.locator(f"aside [id$='-{name}-box'] label").first.click()
        return self.settle()

    def error(self, name):
        return self.page.locator(f"aside [id$='-{name}-box'] .mantine-InputWrapper-error")

    def upload(self, paths, zone="upload"):
        zone = self.page.locator(f".drop-zone[id$='-{zone}']")
        with self.page.expect_file_chooser() as chooser:
            zone.get_by_role("button").click()
        with self.page.expect_response(lambda response: "/api/" in response.url):
            chooser.value.set_files(paths)
        self.settle()
        return zone.get_by_role("status")

    def traces(self, figure="contour-figure", **wanted):
        plot = self.page.locator(f"#{figure} .js-plotly-plot")
        expect(plot.locator(".main-svg").first).to_be_attached()
        data = plot.evaluate("plot => JSON.parse(JSON.stringify(plot.data))")
        return [t for t in data if all(t.get(key) == value for key, value in wanted.items())]

    def rows(self, table):
        return self.page.locator(f"#{table}-table tbody tr").evaluate_all(
            "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
        )

    def numbers(self, table):
        return [[float(cell.replace(",", "")) for cell in row] for row in self.rows(table)]

    def download(self, locator):
        with self.page.expect_download() as download:
            locator.click()
        return download.value.path().read_bytes()
