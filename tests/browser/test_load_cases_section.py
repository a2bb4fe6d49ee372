import io
import zipfile

from playwright.sync_api import expect

from services.study.study import Study
from tests.components.exports.seastate import template


def test_hand_the_sea_states_over(app, tmp_path):
    site = {"source": "site:northern-north-sea", "return_periods": (100,)}
    app.open("/criteria", Study(**site, criteria_section="load-cases"))
    app.type("sea_states", "4").type("seeds", "2")
    assert [row[0] for row in app.rows("load-cases")] == [f"LC0{n}" for n in range(1, 6)]

    (tmp_path / "bad.dat").write_text("hs,tp\n1,8\n")
    expect(app.upload([tmp_path / "bad.dat"], "openfast_upload")).to_contain_text("no line for")
    own = template("\r\n", WvLowCOff="0.314")
    (tmp_path / "own.dat").write_bytes(own)
    app.upload([tmp_path / "own.dat"], "openfast_upload")
    expect(app.page.locator("#openfast-notes")).to_contain_text("WvLowCOff = 0.314 rad/s removes")
    link = app.page.locator("#load-cases-table").get_by_role("link", name="OpenFAST")
    with zipfile.ZipFile(io.BytesIO(app.download(link))) as archive:
        assert archive.read("LC05_run002_SeaState.dat").endswith(own[-1000:])

    address = link.get_attribute("href").replace("load-cases-openfast.zip", "bundle.zip")
    bundle = app.page.request.get(app.url + address).body()
    with zipfile.ZipFile(io.BytesIO(bundle)) as archive:
        assert own in map(archive.read, archive.namelist())
