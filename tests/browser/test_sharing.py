import re
from urllib.parse import urlsplit

import pytest
import requests
from playwright.sync_api import expect

from services.study.study import Study
from tests.browser.driver import Dashboard
from tests.support import ROOT, free_port, get, program, real, running, serving, wait_for

NAME = "<b>Jacket</b> & “A”"


def answer(app, button, choice, name=None):
    app.page.get_by_role("button", name=button, exact=True).last.click()
    if name is not None:
        app.page.get_by_role("dialog").get_by_label("Name").fill(name)
    app.page.get_by_role("dialog").get_by_role("button", name=choice, exact=True).click()
    return app.settle()


def notice(app, text):
    return app.page.locator(".mantine-Notification-root", has_text=text)


def share(app):
    answer(app, "Share", "Make link")
    link = app.page.get_by_label("Link", exact=True).input_value()
    app.page.keyboard.press("Escape")
    return link.removeprefix(app.url)


def test_a_colleague_reads_a_link_and_copies_it(app, browser, server, plain_csv):
    app.open().upload(plain_csv)
    app.type("return_periods", "25")
    answer(app, "Save", "Save", NAME)
    expect(app.page.locator("header p")).to_have_text(f"{NAME}saved")
    link, table = share(app), app.rows("design-sea-states")
    app.type("return_periods", "50")
    expect(app.page.locator("#study-state")).to_have_text("not saved")
    answer(app, "Save", "Save")
    own_address = "/?" + app.page.url.rpartition("&")[2]

    other = Dashboard(browser, server.url).open(link)
    assert other.rows("design-sea-states") == table
    expect(other.page.locator("header p")).to_have_text(f"{NAME}read-only")
    other.go("Extremes").choose("section", "Months, seasons and sectors")
    assert other.rows("by-month")
    expect(other.go("Contours").control("return_periods")).to_be_disabled()
    other.go("Studies")
    expect(other.page.locator("main")).not_to_contain_text(re.compile("Jacket|plain.csv"))
    status = "([method, url]) => fetch(url, {method}).then(answer => answer.status)"
    assert other.page.evaluate(status, ["DELETE", f"/api/studies/{link[-32:]}"]) == 404
    other.page.goto(server.url + own_address)
    expect(other.page.get_by_role("alert")).to_contain_text("You have no such study")

    answer(other.open(link), "Copy to edit", "Copy", "Mine")
    expect(other.page.locator("header p")).to_have_text("Minesaved")
    other.settle().type("return_periods", "10")
    assert other.rows("design-sea-states") != table

    app.go("Studies")
    answer(app, "Withdraw", "Delete")
    other.page.goto(server.url + link)
    expect(other.page.get_by_role("alert")).to_contain_text("withdrawn")
    assert other.go("Studies").page.get_by_role("link", name="Mine").count() == 1
    app.page.get_by_role("link", name=NAME).click()
    expect(app.page.locator("#contours-return_periods")).to_have_value("50")
    assert other.problems == []


def test_rename_duplicate_download_import_and_delete(app, tmp_path):
    app.open(study=Study(source="site:ekofisk"))
    answer(app, "Save", "Save", " ")
    expect(app.page.get_by_role("dialog")).to_contain_text("Give the study a name")
    app.page.keyboard.press("Escape")
    answer(app, "Save", "Save", "One").go("Studies")
    names = app.page.locator("#my-studies td:first-child")
    answer(app, "Rename", "Rename", "Two")
    expect(notice(app, "Study renamed.")).to_be_visible()
    expect(names).to_have_text(["Two"])
    (file := tmp_path / "two.json").write_bytes(
        app.download(app.page.get_by_role("link", name="JSON"))
    )
    answer(app, "Duplicate", "Duplicate")
    expect(notice(app, "Study duplicated.")).to_be_visible()
    expect(names).to_have_text(["Two (copy)", "Two"])
    answer(app, "Delete", "Delete")
    expect(notice(app, "Deleted.")).to_be_visible()
    expect(names).to_have_text(["Two (copy)"])
    expect(app.upload(file)).to_have_text("Added “Two”.")
    expect(names).to_have_count(2)


@pytest.mark.slow
def test_the_dialog_by_keyboard(app):
    page, keys = app.open(study=Study(source="site:ekofisk")).page, app.page.keyboard
    dialog, save, name = (
        page.get_by_role("dialog"),
        page.locator("#save"),
        page.get_by_role("dialog").get_by_label("Name"),
    )
    save.press("Enter")
    expect(name).to_be_focused()
    offered = name.input_value()
    keys.type("Abandoned")
    for _ in range(3):  # Save, Cancel, and round again
        keys.press("Tab")
    expect(name).to_be_focused()
    keys.press("Escape")
    expect(dialog).to_have_count(0)
    expect(save).to_be_focused()

    keys.press("Enter")
    expect(name).to_be_focused()
    expect(name).to_have_value(offered)
    keys.type(" \n")
    expect(dialog.get_by_role("alert")).to_contain_text("Give the study a name")
    keys.press("Backspace")
    keys.type(f"{NAME}\n")
    expect(page.locator("#study-name")).to_have_text(NAME)
    expect(notice(app, "Study saved.")).to_be_visible()
    expect(save).to_be_focused()

    app.context.grant_permissions(["clipboard-read"])
    page.get_by_role("button", name="Share").press("Enter")
    expect(name).to_be_focused()
    expect(dialog).not_to_contain_text("Give the study a name")
    keys.press("Enter")
    link = page.get_by_label("Link", exact=True)
    expect(link).to_be_focused()
    expect(dialog).to_have_accessible_name(f"Link to “{NAME}”")
    address = link.input_value()
    assert "?shared=" in address and page.evaluate("getSelection().toString()") == address
    keys.press("Enter")
    expect(notice(app, "Link copied.")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == address
    expect(page.get_by_role("button", name="Share")).to_be_focused()
    expect(notice(app, "")).to_have_count(0)

    app.go("Studies").page.get_by_role("button", name="Delete").press("Enter")
    expect(dialog.get_by_role("button", name="Delete")).to_be_focused()
    keys.press("Tab")
    keys.press("Enter")
    expect(dialog).to_have_count(0)
    expect(page.locator("#my-studies td:first-child")).to_have_text([NAME])


def test_a_slow_save_is_sent_once_and_leaves_the_next_dialog_open(app):
    page, held = app.open(study=Study(source="site:ekofisk")).page, []
    page.route("**/api/studies", lambda route: held.append(route))
    page.locator("#save").click()
    expect(page.get_by_role("dialog").get_by_label("Name")).to_be_focused()
    page.keyboard.type("Once\n\n\n")
    expect(page.get_by_role("dialog").get_by_role("button", name="Save")).to_be_disabled()
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Share").click()
    expect(page.get_by_role("button", name="Make link")).to_be_enabled()
    assert [route.request.post_data_json["name"] for route in held] == ["Once"]
    held[0].continue_()
    expect(notice(app, "Study saved.")).to_be_visible()
    expect(page.get_by_role("dialog")).to_have_accessible_name("Share the study")


def test_report_opens_offline_with_every_figure_and_warning(app, browser, tmp_path):
    app.open().upload(real("records/ndbc_44014/*"))
    design = app.rows("design-sea-states")
    warnings = app.page.locator("#contour-notes li.caution").all_text_contents()
    answer(app, "Save", "Save", NAME).go("Report")
    (file := tmp_path / "r.html").write_bytes(
        app.download(app.page.locator("#report-files a").first)
    )
    reader = Dashboard(browser, file.as_uri(), offline=True)
    page = reader.page
    page.goto(file.as_uri())
    page.wait_for_selector("body[data-drawn]")
    expect(page.locator("h1")).to_have_text(NAME)
    assert page.locator("#table-design-sea-states td").all_text_contents() == [
        c for r in design for c in r
    ]
    assert warnings and all(text in page.locator("body").inner_text() for text in warnings)
    assert page.locator("figure").count() == page.locator("figure .js-plotly-plot").count() > 15
    assert page.evaluate("document.body.scrollWidth") <= 700
    assert re.search(rb"/MediaBox \[0 0 59[45]\S* 84[12]", page.pdf(prefer_css_page_size=True))
    assert reader.problems == []


@pytest.mark.slow
def test_gallery_and_presentation(app):
    app.open("/gallery")
    for card in app.page.locator("#gallery-content .gallery .card").all():
        known_difference = "own equations" in card.inner_text()
        differences = [abs(float(x)) for x in card.locator("td:last-child").all_text_contents()]
        assert min(differences) > 3.5 if known_difference else max(differences) < 0.6
    app.page.get_by_title("Open Ekofisk storms").click()
    expect(app.page.locator("#design-sea-states-table")).to_contain_text("13.47")
    app.go("Present").type("return_periods", "10")
    assert app.traces("present-figure", name="10 yr")
    assert app.page.locator("#present-figure").bounding_box()["width"] > 1300


@pytest.mark.slow
def test_a_page_says_when_the_server_has_gone(browser, tmp_path):
    with serving(tmp_path) as server:
        app = Dashboard(browser, server.url).open()
    app.type("return_periods", "50")
    expect(app.page.locator("body")).to_have_attribute("data-lost", re.compile("out of date"))
    app.type("return_periods", "60").page.wait_for_timeout(5000)  # a confirmation lasts 4 s
    expect(notice(app, "The server did not answer.")).to_be_visible()
    expect(app.page.locator(".results")).to_have_css("opacity", "0.4")
    with serving(tmp_path, port=urlsplit(server.url).port):
        app.type("return_periods", "70")
        expect(notice(app, "")).to_have_count(0)
        expect(app.page.locator("body[data-lost]")).to_have_count(0)
        assert app.traces(name="70 yr")


@pytest.fixture
def proxy(tmp_path):
    """nginx, set up as the manual says."""
    settings = {"SEACONTOUR_URL_PREFIX": "/seacontour/", "SEACONTOUR_USER_HEADER": "X-Remote-User"}
    location = re.search(r"```nginx(.*?)```", (ROOT / "docs/deployment.md").read_text(), re.S)[1]
    (tmp_path / "users").write_text("first:{PLAIN}one\nsecond:{PLAIN}two\n")
    with serving(tmp_path / "data", **settings) as server:
        location = location.replace("http://127.0.0.1:8050", server.url).replace(
            "/etc/nginx", str(tmp_path)
        )
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders, port = "".join(f"{kind}_temp_path {kind};" for kind in kinds), free_port()
        (tmp_path / "nginx.conf").write_text(
            "daemon off; master_process off; user root; pid nginx.pid; events {} "
            f"http {{ access_log off; {folders} server {{ listen 127.0.0.1:{port}; "
            f"location = /up {{ return 200 up; }} {location} }} }}"
        )
        with running(
            [program("nginx"), "-e", "stderr", "-p", tmp_path, "-c", "nginx.conf"]
        ) as nginx:
            wait_for(lambda: get(f"http://127.0.0.1:{port}/up"), nginx)
            assert requests.get(f"{server.url}/seacontour/", timeout=30).status_code == 401
            yield f"http://127.0.0.1:{port}/seacontour"


@pytest.mark.slow
def test_under_a_prefix_behind_an_authenticating_nginx(browser, proxy, plain_csv):
    def visit(username, password):
        return Dashboard(
            browser, proxy, http_credentials={"username": username, "password": password}
        )

    app = visit("first", "one").open()
    expect(app.upload(plain_csv)).to_contain_text("17,520")
    link = share(answer(app, "Save", "Save", "Mine"))
    assert b"plain.csv" in app.download(app.page.get_by_role("link", name="Contour CSV"))
    again, other = visit("first", "one").open("/studies"), visit("second", "two").open(link)
    expect(again.page.locator("#my-studies")).to_contain_text("Mine")
    assert other.rows("design-sea-states") == app.rows("design-sea-states")
    expect(other.go("Studies").page.locator("#my-studies")).to_contain_text("None yet")
    assert app.problems == again.problems == other.problems == []


@pytest.mark.slow
def test_a_stale_save_keeps_both_and_leaving_asks_first(app):
    page, prompts = app.page, []
    page.on("dialog", lambda prompt: (prompts.append(prompt.type), prompt.accept()))
    app.open(study=Study(source="site:ekofisk")).go("Studies")
    page.reload()
    answer(app.settle(), "Save", "Save", "One").go("Contours").type("return_periods", "25")
    (entry,) = page.request.get(f"{app.url}/api/studies").json()
    elsewhere = {"name": "One", "token": Study(source="site:ekofisk", seed=1).token()}
    assert page.request.put(f"{app.url}/api/studies/{entry['id']}", data=elsewhere).ok
    app.download(page.get_by_role("link", name="Contour CSV"))
    app.go("Studies")
    assert prompts == []
    page.reload()
    assert prompts == ["beforeunload"]
    answer(app.settle(), "Save", "Save")
    page.get_by_role("button", name="Keep both").click()
    expect(page.locator("header p")).to_have_text("One (my version)saved")
    expect(page.locator("#my-studies tr")).to_have_count(2)

    answer(app, "Revisions", "Restore")
    expect(page.get_by_role("dialog")).to_have_accessible_name("Restore revision 1?")
    page.get_by_role("dialog").get_by_role("button", name="Restore").click()
    expect(page.locator("#my-studies")).to_contain_text("Revision 3")
    page.get_by_role("link", name="One", exact=True).click()
    expect(page.locator("header p")).to_have_text("Onesaved")
    assert prompts == ["beforeunload"]


@pytest.mark.slow
def test_the_terms_of_a_link(app, browser, server):
    page = app.open("/studies", Study(source="site:ekofisk")).page
    page.get_by_role("button", name="Share").click()
    page.get_by_label("Readers may download").uncheck()
    page.get_by_label("Last day").fill("2999-01-31")
    page.get_by_role("button", name="Make link").click()
    link = page.get_by_label("Link", exact=True).input_value().removeprefix(app.url)
    page.keyboard.press("Escape")
    expect(page.locator("#my-links")).to_contain_text("may not be copied; open through 2999-01-31")
    other = Dashboard(browser, server.url).open(f"/studies{link[1:]}")
    expect(other.page.locator("#study-state")).to_have_text("read-only")
    expect(other.page.locator("#save")).to_be_hidden()
    page.get_by_role("button", name="Change").click()
    expect(page.get_by_label("Last day")).to_have_value("2999-01-31")
    page.get_by_label("Readers may download").check()
    page.get_by_role("dialog").get_by_role("button", name="Change").click()
    expect(page.locator("#my-links")).to_contain_text("may be copied; open through 2999-01-31")
