"""What the report holds, what it leaves out, and that it says so."""

import json
import re
from html import unescape
from xml.etree import ElementTree

import pytest

from components.report.html import to_html
from components.report.mathml import typeset
from components.report.package import to_package
from components.results.contents import CHAPTERS
from components.results.report import build_report, outline
from engine.distributions.copulas import COPULAS
from engine.errors import InputError
from engine.joint.dependence import FORMS
from services.analysis.analysis import Analysis
from services.study.study import Study
from tests.support import real

SITE = Study(source="site:northern-north-sea", return_periods=(100,))


def only(study, *keys):
    omitted = [c.key for c in CHAPTERS if c.usual and c.optional and c.key not in keys]
    added = [c.key for c in CHAPTERS if not c.usual and c.key in keys]
    return study.updated({"report": {"omitted": omitted, "added": added}})


def named(report):
    return {name: table for section in report.sections for name, table in section.tables.items()}


def body(report):
    return to_html(report).partition('<script type="application/json"')[0]


def test_files_never_name_the_site_and_entries_stay_text(plain_csv):
    analysis = Analysis(only(Study()), [plain_csv])
    report = build_report(analysis, analysis.source_label)
    assert report.title == "Metocean design conditions"
    assert report.title_block["data_source"].text == plain_csv.name
    assert report.title_block["site"].text == report.title_block["checker"].text == ""
    typed = {"project.title": '"}</style><b>', "project.revision": "B", "site.depth": 120}
    report = build_report(Analysis(only(SITE).updated(typed)), "Mine")
    assert (report.title, report.title_block["depth"].text) == ("Mine", "120 m")
    assert "North Sea" in report.title_block["site"].text
    assert body(report).count("</style>") == 1 and "&lt;/style&gt;&lt;b&gt;" in body(report)


def test_the_summary_quotes_its_own_table(plain_csv):
    summary = build_report(Analysis(only(Study()), [plain_csv]), "A").sections[0]
    assert "Hmax (m)" in summary.tables["criteria"].headings
    for _, hs, low, high, *_ in summary.tables["criteria"].rows:
        assert f"{hs:.1f} m, with a 90 % interval of {low:.1f} to {high:.1f} m" in summary.text[0]


def test_only_used_settings_are_listed_and_they_repeat_the_results(plain_csv):
    responses = [
        {"kind": "crest", "settings": {"damping": 0.31}},
        {"kind": "oscillator", "settings": {"natural_period": 17.5}},
    ]
    unused = {"omission": 0.33, "extremes.largest": 7, "reliability.cov": 0.27, "section": "cells"}
    unused |= {"figure.title": "Drawn", "model": "dnv", "resamples": 77}
    study = Study().updated({"model_spec.marginal": "gumbel"}).updated(unused)
    study = only(study.updated({"responses": responses, "fractile": 0.85}), "settings")
    tables = named(build_report(Analysis(study, [plain_csv]), "A"))
    listed, stored = tables["settings"].text(), tables["repeat"].rows[-1][1]
    assert not re.search(r"Gumbel|Omission|Largest storms|COV|Drawn|Resamples|\b31\b", listed)
    assert ["Response: Oscillator, 17.5 s", "Natural period (s)", "17.5"] in tables["settings"].rows
    settings = json.loads(stored)
    assert set(settings) == {"version", "model", "responses", "fractile", "seed", "report"}
    assert "damping" not in stored
    again = named(build_report(Analysis(Study.parse(settings), [plain_csv]), "A"))
    assert all(again[name].cells == tables[name].cells for name in tables)


def test_a_custom_model_in_use_is_kept(plain_csv):
    study = only(Study(model="dnv").updated({"model_spec.marginal": "gumbel"}), "settings")
    stored = named(build_report(Analysis(study, [plain_csv]), "A"))["repeat"].rows[-1][1]
    assert Study.parse(json.loads(stored)).model_spec == study.model_spec


def test_nothing_asked_for_is_dropped_without_a_word(tmp_path, plain_csv):
    lines = plain_csv.read_text().splitlines()
    (bare := tmp_path / "bare.csv").write_text("\n".join(",".join(x.split(",")[:3]) for x in lines))
    pin = {"name": "Old", "points": [[1, 4], [5, 9], [2, 12]], "variable": "tz"}
    asked = {"extremes.capacities": [30, 40], "pins": [pin], "compare": ["sector:0,90"]}
    study = only(Study(), "failure", "parts").updated(asked | {"report.added": ["nothing"]})
    text = unescape(body(build_report(Analysis(study, [bare]), "A")))
    assert "“Failure by heading” is omitted. Failure by heading needs wave directions" in text
    assert "“Old” is not shown" in text and "contours to compare with are not shown" in text
    assert "no table by sector" in text and "There is no section “nothing”" in text
    assert re.search("Left out by choice: [^.]*“Data”", text)
    report = build_report(Analysis(only(SITE, "cells")), "A")
    assert any("cells” is left out, since it needs a record" in line for line in report.left_out)
    with pytest.raises(InputError, match="both added and left out"):
        Study().updated({"report": {"added": ["data"], "omitted": ["data"]}})


def test_it_warns_only_of_what_it_includes_as_its_outline_says(plain_csv):
    study = Study().updated({"extremes.capacities": [30, 40], "extremes.variable": "tp"})
    counts = []
    for keys in ((), ("failure",)):
        analysis = Analysis(only(study, *keys), [plain_csv])
        warnings = build_report(analysis, "A").warnings
        assert set(warnings) == {note for _, notes in outline(analysis) for note in notes}
        counts.append(len(warnings))
    assert counts[1] == counts[0] + 1


def test_every_response_names_its_file_and_the_zip_numbers_as_the_report_does():
    rao = str(real("rao/wamit_semisub.4")[0])
    responses = [{"kind": "rao", "settings": {"rao": rao, "mode": mode}} for mode in (3, 5)]
    study = only(SITE, "responses").updated({"responses": responses})
    report = build_report(Analysis(study, local=True), "A")
    assert [s.title for s in report.sections[2:]] == ["Response: Heave", "Response: Pitch"]
    of_waves, *others = report.tables()
    assert "wamit" not in of_waves.basis
    assert all("wamit_semisub.4" in table.basis for table in others)
    tables = named(report)
    assert tables["long-term-2"].rows[0][1] == pytest.approx(tables["responses"].rows[1][-1])
    text, package = body(report), json.loads(to_package(report))
    printed = re.findall(r'id="table-([\w-]+)"[^>]*>\s*<caption>Table (\d+)', text)
    assert [int(number) for _, number in printed] == list(range(1, len(printed) + 1))
    assert all(f"tables/table-{int(n):02}-{name}.csv" in package["files"] for name, n in printed)
    captions = re.findall(r"<b>Figure (\d+)\. (.*?)\.?</b>", text)
    assert captions == [
        (str(int(name.split("-")[1])), figure["layout"]["title"]["text"])
        for name, figure in package["figures"].items()
    ]


def test_withheld_rows_are_not_in_the_zip(plain_csv):
    report = build_report(Analysis(only(Study(), "extremes"), [plain_csv]), "A")
    assert "data/peaks.csv" in json.loads(to_package(report))["files"]
    assert "data/peaks.csv" not in json.loads(to_package(report.without(["peaks"])))["files"]


def test_formulas_are_set_and_words_stay_words():
    def parts(text, tag, names=()):
        tree = ElementTree.fromstring(f"<p>{typeset(text, names)}</p>")
        return [["".join(child.itertext()) for child in e] for e in tree.findall(f".//{{*}}{tag}")]

    assert parts("a + b h^c", "msup") == [["h", "c"]]
    assert parts("C = (u + v)^(−1/theta)", "msup") == [[")", "−1/θ"]]
    assert [re.sub(r"\s", "", root) for (root,) in parts("a + b √(h / 9.81)", "msqrt")] == [
        "h/9.81"
    ]
    assert "<b>" not in typeset("a <b> matching lognormal")
    assert "<math" not in typeset("fitted quantiles q, joined smoothly")
    formulas = [form.formula for form in FORMS.values()]
    for text in formulas + [c.equation for c in COPULAS.values() if "=" in c.equation]:
        (whole,) = ElementTree.fromstring(f"<p>{typeset(text)}</p>")
        kept = "".join(whole.itertext()).replace("θ", "theta")
        assert re.sub(r"[\s()^√\u2061]", "", kept) == re.sub(r"[\s()^√]", "", text)
