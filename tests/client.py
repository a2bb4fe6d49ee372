"""One user of a running server, without a browser: the API, and a page's own callback."""

import time

import requests

from services.study.study import Study


class Client(requests.Session):
    def __init__(self, url):
        super().__init__()
        self.url, self.trust_env = url, False
        self.get("/")

    def request(self, method, path, **options):
        return super().request(method, self.url + path, **{"timeout": 120} | options)

    def upload(self, *paths, name=None, to="/api/datasets"):
        return self.post(to, files=[("files", (name or p.name, p.read_bytes())) for p in paths])

    def study_of(self, *paths, **settings):
        return Study(source=self.upload(*paths).json()["value"]).updated(settings)

    def save(self, study, name="A study", to="/api/studies"):
        return self.post(to, json={"name": name, "token": study.token()})

    def download(self, file, study, **query):
        return self.get(f"/download/{file}", params={"s": study.token(), **query})


class OpenPage:
    """Sends what the browser would. `shown` is the latest content of each output."""

    def __init__(self, client, name, study):
        self.client, self.name, self.props, self.shown = client, name, {}, {}
        self.callbacks = client.get("/_dash-dependencies").json()
        location = {
            "pathname": "/" if name == "contours" else f"/{name}",
            "search": f"?s={study.token()}",
        }
        self.props["_pages_location"] = location
        self._collect(self._call(lambda c: "_pages_content" in c["output"]))
        self.change()

    @property
    def memory(self):
        return self.props[f"{self.name}-memory"]["data"]

    def _collect(self, part):
        if isinstance(part, dict) and "id" in part.get("props", {}):
            self.props[part["props"]["id"]] = part["props"]
        if isinstance(part, dict | list):
            for child in part.values() if isinstance(part, dict) else part:
                self._collect(child)

    def _call(self, wanted):
        callback = next(filter(wanted, self.callbacks))
        names = [] if callback.get("no_output") else callback["output"].strip(".").split("...")
        body = {
            key: [
                d | {"value": self.props.get(d["id"], {}).get(d["property"])} for d in callback[key]
            ]
            for key in ("inputs", "state")
        }
        body["outputs"] = [dict(zip(("id", "property"), n.split("."), strict=True)) for n in names]
        body |= {"output": callback["output"], "changedPropIds": []}
        answer = self.client.post("/_dash-update-component", json=body)
        answer.raise_for_status()
        return answer.json() if answer.content else {}

    def change(self, **controls):
        """Until the page is drawn, by a job if need be."""
        self.send(**controls)
        while self.is_drawing:
            time.sleep(0.3)
            if not self.poll():
                self.props[f"{self.name}-finished"]["data"] = time.monotonic()
                self.send()

    @property
    def is_drawing(self):
        return (self.memory["job"] or [""])[0] == "page"

    def send(self, **controls):
        for name, value in controls.items():
            prop = (
                "data" if name == "commands" else "checked" if isinstance(value, bool) else "value"
            )
            self.props[f"{self.name}-{name}"][prop] = value
        answer = self._call(lambda c: f"{self.name}-memory" in c["output"]).get("response", {})
        self.shown |= answer
        self.props[f"{self.name}-memory"] |= answer.get(f"{self.name}-memory", {})
        for name, props in self.memory.get("changes", {}).items():
            self.props.setdefault(name, {}).update(props)

    def poll(self):
        """Whether the page's job is still running."""
        answer = self._call(lambda c: c["inputs"][0]["id"] == f"{self.name}-timer")
        return f"{self.name}-job-status" in answer.get("sideUpdate", {})
