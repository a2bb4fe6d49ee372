"""The Gallery's pictures, read back off their own axes as a reader would."""

import re
from xml.etree import ElementTree

import numpy as np
from pytest import approx

from components.results.gallery.figures import picture
from services.analysis.gallery import EXAMPLES


def read_off(title, name, *, logarithmic=False):
    """The points of a line or of a set of marks."""
    (example,) = [example for example in EXAMPLES if example.title.startswith(title)]
    svg = ElementTree.fromstring(picture(example.result))
    drawn = svg.find(f".//*[@data-name='{name}']")
    places = drawn.get("points") or " ".join(mark.get("transform") for mark in drawn)
    pixels = np.array(re.findall(r"[\d.]+", places), float).reshape(-1, 2)

    def along(axis, at, scale):
        ticks = svg.find(f".//*[@id='{axis}-ticks']")
        values = scale([float(tick.text.replace(",", "")) for tick in ticks])
        return np.polyval(np.polyfit([float(tick.get(axis)) for tick in ticks], values, 1), at)

    across = along("x", pixels[:, 0], np.log10 if logarithmic else np.array)
    return np.c_[across, along("y", pixels[:, 1], np.array)]


def test_contours_reach_the_published_hs_where_it_is_marked():
    marks = read_off("Statfjord", "Published Hs")
    assert marks[:, 1] == approx([14.0, 15.6], abs=0.02)
    for mark, name in zip(marks, ("100 yr", "1,000 yr"), strict=True):
        line = read_off("Statfjord", name)
        assert line[:, 1].max() == approx(mark[1], abs=0.05)
        assert np.hypot(*(line - mark).T).min() < 0.05


def test_havers_design_sea_states_are_points_of_tp_and_hs():
    printed = np.array([[12.41, 12.15], [12.37, 14.11]])
    assert read_off("Haver's resonant", "Published state") == approx(printed, abs=0.02)
    assert read_off("Haver's resonant", "Design sea state") == approx(printed, abs=0.06)


def test_the_long_term_curve_lies_below_the_printed_values_as_the_manual_says():
    marks = read_off("Haver's long", "Published", logarithmic=True)
    assert marks == approx(np.c_[[1, 2, 3, 4], [209, 266, 327, 393]], rel=1e-3)
    curve = read_off("Haver's long", "Ours", logarithmic=True)
    assert marks[:, 1] / np.interp(marks[:, 0], *curve.T) == approx(1.039, abs=0.002)


def test_another_method_is_set_beside_iform():
    title = "Gulf of Mexico, constant"
    assert read_off(title, "IFORM, 100 yr")[:, 1].max() == approx(11.7, abs=0.05)
    assert read_off(title, "100 yr")[:, 1].max() == approx(12.8, abs=0.1)
