"""The contour figure: contours, response isolines and design sea states over the data.

What is unsound is drawn faintly, with no band or design sea state, and never sets the axes.
"""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from components.figures import style
from components.figures.labels import Label, Placer
from components.figures.style import GREY, INK, Figure, Trace
from components.results.contours.traces import (
    closed_line,
    cloud_traces,
    hover_text,
    joined,
    sea_states,
)
from components.tables.table import percent, significant, years
from engine.assessment.bands import LEVEL, Band
from engine.contours.contour import Contour
from engine.design.isolines import Extent, Isoline, Isolines, isolines
from engine.design.points import DesignPoint
from engine.numerics import Array
from engine.response.measured import MeasuredResponse
from engine.steepness import steepest_hs
from engine.variables import PERIODS
from services.analysis.analysis import Analysis
from services.analysis.headline import Ghost

_STARS = ("star", "hexagram", "star-diamond", "star-square")
_DASHES = ("longdash", "dashdot", "dash")
_OTHER_INKS = ("#000000", "#7B3FB5", "#B87F00", "#C2185B", "#00838F")  # none is a return period's
# The sizes of the legend's symbols, a letter and an entry, as shares of a plot of the usual size.
_LEGEND_SYMBOL, _LEGEND_LETTER, _LEGEND_ENTRY = 0.07, 0.0078, 0.048


@dataclass(frozen=True)
class ContourPlot:
    """A study's figure. The page adds the `ghost` of the last contour, and the ranges it `held`."""

    analysis: Analysis
    ghost: Ghost | None = None
    held: Extent | None = None

    @cached_property
    def contours(self) -> list[Contour]:
        sound = (c for c in self.analysis.contours if not self.analysis.is_unsound(c.return_period))
        return sorted(sound, key=lambda contour: contour.return_period)

    @cached_property
    def points(self) -> list[DesignPoint]:
        return _sound_points(self.analysis)

    @cached_property
    def band(self) -> Band | None:
        analysis, headline = self.analysis, self.analysis.study.headline_period
        if not analysis.bands or analysis.is_unsound(headline):
            return None
        return next(band for band in analysis.bands.bands if band.return_period == headline)

    @cached_property
    def inks(self) -> dict[float, str]:
        return style.period_colours(self.analysis.study.return_periods)

    @cached_property
    def natural_extent(self) -> Extent:
        """The ranges that fit the results, regardless of any that the user has typed."""
        analysis = self.analysis
        more = [np.array([[mark.hs, mark.period]]) for mark in analysis.marks]
        overlays = analysis.overlays.items()
        more += [c.points[:, :2] for name, c in overlays if name not in analysis.unsound_overlays]
        more += [self.band.outer] if self.band else []
        if self.ghost and not self.ghost.headline.is_unsound:
            more.append(self.ghost.headline.contour.points[:, :2])
        contours = self.contours or [Contour.of_sphere(analysis.model, "", 0, 2.0)]
        wanted = Extent.around(contours, analysis.cloud, self.points, more)
        if self.held is None:
            return wanted
        # The long periods of calm seas may run off the edge.
        rough = [
            rows[rows[:, 0] > 0.35 * rows[:, 0].max(), :2]
            for rows in (*more, *(c.points for c in contours))
        ]
        return self.held.kept(wanted, np.vstack([*rough, _states(self.points)]))

    @cached_property
    def extent(self) -> Extent:
        typed, natural = self.analysis.study.figure, self.natural_extent
        return Extent(typed.hs_axis or natural.hs, typed.period_axis or natural.second)

    def figure(self) -> Figure:
        analysis, spec = self.analysis, self.analysis.study.figure
        hs, second = analysis.model.variables[:2]
        traces = [trace for layer, trace in self._layers() if layer not in spec.hidden]
        basis = analysis.basis + (f"; {analysis.response.label}" if analysis.response else "")
        method = analysis.contours[0].method
        return style.figure(
            traces,
            spec.title or f"{method} contours of {hs.symbol} and {second.symbol}",
            basis="" if "basis" in spec.hidden else basis,
            width=112,
            # Fixed margins hold the axes still, and spare the browser from measuring them.
            margin={"t": 40 if "basis" in spec.hidden else 68 if len(basis) < 215 else 84},
            xaxis=style.axis(second.label, self.extent.second, automargin=False),
            yaxis=style.axis(hs.label, self.extent.hs, automargin=False),
            legend=self._legend_place(traces) | {"traceorder": "normal", "itemdoubleclick": False},
            meta=f"{analysis.data_key[:12]} {second.key}",
            clickanywhere=True,
            hoverdistance=8,
            # The user's zoom is kept while this stays the same.
            uirevision=f"{analysis.checksum} {second.key} {spec.hs_axis} {spec.period_axis}",
        )

    def _legend_place(self, traces: list[Trace]) -> dict[str, Any]:
        """Put the legend where steep seas never reach, unless it would hide a result there."""
        names = [t["name"] for t in traces if t["type"] == "scatter" and t.get("showlegend", True)]
        lines = [line for name in names for line in name.split("<br>")]
        width = _LEGEND_SYMBOL + _LEGEND_LETTER * max(map(len, lines), default=0)
        tops = [contour.top[None, :2] for contour in self.contours]
        x, y = self.extent.fractions(np.vstack([_states(self.points), *tops]))
        covered = (x < width) & (y > 1 - _LEGEND_ENTRY * len(lines))
        inside = {"x": 0.005, "y": 1, "bgcolor": "rgba(255,255,255,0)"}
        return {"font": {"size": 11.5}} | ({} if covered.any() or len(lines) > 16 else inside)

    def _layers(self) -> Iterator[tuple[str, Trace]]:
        """Yield the traces from the bottom up, each with the layer that the user can hide."""
        yield from self._data()
        if self.band:
            yield "band", self._band(self.band)
        if self.ghost:
            yield "", _ghost(self.ghost)
        placer = Placer(self.extent)
        placer.avoid(_states(self.points))
        lines, labels = self._contours(placer)
        if self.points:
            quiet, numbers = self._isolines(placer)
            yield from (("isolines", trace) for trace in quiet)
            labels += [] if "isolines" in self.analysis.study.figure.hidden else numbers
        yield from (("", trace) for trace in lines)
        yield from self._other_contours()
        yield from self._sea_states()
        yield from (("", trace) for trace in labels)
        yield from (("marks", trace) for trace in self._marks(placer))

    def _data(self) -> Iterator[tuple[str, Trace]]:
        analysis, model = self.analysis, self.analysis.model
        hs, second = model.variables[:2]
        if analysis.cloud:
            yield from zip(
                ("density", "highest"), cloud_traces(analysis.cloud, hs, second), strict=False
            )
        if analysis.has_record and model.population.peaks and len(analysis.events.points) < 1000:
            peaks = analysis.events.points
            yield "highest", sea_states(peaks, "Fitted peaks", INK, size=8, symbol="circle-open")
        response = analysis.response
        if isinstance(response, MeasuredResponse) and (tested := response.outline(model)):
            (states, hull), ink = tested, style.colour(3)
            yield "", sea_states(states, "Tested sea states", ink, size=7, symbol="x")
            yield (
                "",
                closed_line(
                    hull, "Extrapolated beyond", ink, width=1, hoverinfo="skip", meta="hull"
                ),
            )
        if second.key in PERIODS:
            periods = np.linspace(*self.extent.second, 80)
            limit = steepest_hs(periods, second.key)
            line = style.line(periods, limit, "Steepness limit", INK, dash="dashdot", width=1)
            yield "steepness", line | {"hoverinfo": "skip"}

    def _band(self, band: Band) -> Trace:
        # Round a sharp corner the inner edge doubles back, which would leave a hole in the fill.
        forward = (
            np.sum(np.gradient(band.inner, axis=0) * np.gradient(band.outer, axis=0), axis=1) > 0
        )
        inner = band.inner[forward] if forward.mean() > 0.5 else band.inner
        ring = np.vstack([band.outer, band.outer[:1], inner[:1], inner[::-1]])
        name = f"{years(band.return_period)} yr, {percent(LEVEL)} band"
        ink = self.inks[band.return_period]
        return style.area(ring[:, 1], ring[:, 0], name, ink, meta="band", legendrank=20)

    def _other_contours(self) -> Iterator[tuple[str, Trace]]:
        analysis = self.analysis
        for i, (name, other) in enumerate(analysis.overlays.items()):
            if name in analysis.unsound_overlays:
                yield "overlays", _unsound(other, _brief(name))
                continue
            name = f"{name}, {years(other.return_period)} yr"
            look = {"dash": _DASHES[i % 3], "width": 1.6, "meta": "overlay", "legendrank": 40}
            trace = closed_line(other.points, name, _OTHER_INKS[i % 5], **look)
            trace["name"] = _wrapped(name)
            if other.is_open:
                trace |= {"x": trace["x"][:-1], "y": trace["y"][:-1]}
            yield "overlays", trace
        for contour in analysis.contours:
            if analysis.is_unsound(contour.return_period):
                yield "", _unsound(contour, f"{years(contour.return_period)} yr")

    def _contours(self, placer: Placer) -> tuple[list[Trace], list[Trace]]:
        """Return the lines of the sound contours, and their labels."""
        lines, labels = [], []
        for i, contour in enumerate(self.contours):
            name, ink = f"{years(contour.return_period)} yr", self.inks[contour.return_period]
            hover = f"{name}<br>{hover_text(*contour.model.variables[:2])}<extra></extra>"
            entry = f"{name} outline" if contour.model.variables[2:] else name
            own = {"hovertemplate": hover, "legendrank": i, "legendgroup": name, "meta": "contour"}
            lines.append(closed_line(contour.points, entry, ink, width=2.2, **own))
            # On the long-period shoulder, away from design points, which favour the steep side.
            high = contour.points[contour.hs > 0.78 * contour.hs.max(), :2]
            label = Label(name, ink, contour.points, high[high[:, 1].argmax()])
            labels.append(placer.trace([label], name, size=13, weight=600))
        return lines, labels

    def _isolines(self, placer: Placer) -> tuple[list[Trace], list[Trace]]:
        """Return the isolines of the selected response, and their labels."""
        analysis, points = self.analysis, self.points
        assert analysis.response
        found: Isolines = isolines(
            analysis.model,
            analysis.response,
            points,
            self.natural_extent,
            fractile=analysis.searched_fractile,
        ).trimmed(self.contours[-1], points, self.natural_extent)
        which = "median" if found.fractile == 0.5 else f"{percent(found.fractile)} fractile"
        unit = "" if found.unit in ("", "-") else f" {found.unit}"
        name = f"{_brief(analysis.response_name)}, {which}" + (f" ({found.unit})" if unit else "")
        quiet = {"hoverinfo": "skip", "legendgroup": "isolines", "legendrank": 51}
        regular = style.line(*joined(found.regular), name, GREY, dash="dot", width=1)
        lines, labels = [regular | quiet | {"meta": "isolines"}], []
        for line, point in zip(found.touching, points, strict=True):
            ink = self.inks[point.return_period]
            trace = style.line(*joined([line]), name, ink, dash="dash", width=1.1)
            lines.append(trace | quiet | {"showlegend": False, "meta": "touching"})
            if line.pieces:
                rows, star = _rows(line), np.array([point.hs, point.period])
                near = star + 0.5 * (rows[np.nanargmin(rows[:, 1])] - star)
                labels.append(Label(significant(line.level, 3) + unit, ink, rows, near))
        for line in found.regular:
            rows = _rows(line)
            labels.append(Label(f"{line.level:,.6g}", GREY, rows, rows[np.nanargmin(rows[:, 0])]))
        return lines, [placer.trace(labels, "isolines", size=11)]

    def _sea_states(self) -> Iterator[tuple[str, Trace]]:
        analysis = self.analysis
        others = analysis.by_response.items() if analysis.has_several_responses else ()
        shown = [(n, a) for n, a in others if isinstance(a, Analysis) and a is not analysis]
        for i, (name, other) in enumerate(shown):
            if points := _sound_points(other):
                # Open, and each of its own shape, since several often share a sea state.
                marker = {"symbol": f"{_STARS[i % 4]}-open", "size": 13 + 3 * (i % 3)}
                marker |= {"color": _OTHER_INKS[i % 5], "line": {"width": 1.4}}
                stars = sea_states(_states(points), _brief(name), INK, marker=marker)
                yield "design", stars | {"meta": "other-response", "legendrank": 60}
        if self.points:
            yield "design", self._design_stars()

    def _design_stars(self) -> Trace:
        assert self.analysis.response
        unit, points = self.analysis.response.unit, self.points
        text = [
            f"{years(p.return_period)} yr: median {significant(p.response, 3)} {unit}, "
            f"{percent(p.fractile)} fractile {significant(p.response_at_fractile, 3)} {unit}"
            for p in points
        ]
        marker = {"symbol": "star", "size": 15, "line": {"color": INK, "width": 1}}
        marker["color"] = [self.inks[point.return_period] for point in points]
        hover = f"%{{text}}<br>{hover_text(*self.analysis.model.variables[:2])}<extra></extra>"
        own = {"text": list(map(style.plain, text)), "hovertemplate": hover, "legendrank": 50}
        return (
            sea_states(_states(points), "Design sea states", INK, marker=marker, meta="design")
            | own
        )

    def _marks(self, placer: Placer) -> list[Trace]:
        if not (marks := self.analysis.marks):
            return []
        points = np.array([(mark.hs, mark.period) for mark in marks])
        placer.avoid(points)
        hover = f"%{{text}}<br>{hover_text(*self.analysis.model.variables[:2])}<extra></extra>"
        dots = sea_states(points, "Your sea states", INK, size=9, symbol="diamond", meta="marks")
        dots |= {"text": [style.plain(mark.name) for mark in marks], "hovertemplate": hover}
        names = [placer.beside(_brief(m.name), at) for m, at in zip(marks, points, strict=True)]
        return [dots | {"legendgroup": "marks"}, placer.trace(names, "marks", size=11)]


def _sound_points(analysis: Analysis) -> list[DesignPoint]:
    points = sorted(analysis.design_points, key=lambda point: point.return_period)
    return [p for p in points if not analysis.is_unsound(p.return_period, response=True)]


def _states(points: list[DesignPoint]) -> Array:
    return np.array([[point.hs, point.period] for point in points]).reshape(-1, 2)


def _rows(line: Isoline) -> Array:
    second, hs = joined([line])
    return np.column_stack([hs, second])


def _brief(name: str) -> str:
    return name if len(name) <= 28 else f"{name[:27].rstrip()}…"


def _wrapped(name: str) -> str:
    return "<br>".join(map(style.plain, textwrap.wrap(name, 28, max_lines=3, placeholder="…")))


def _unsound(contour: Contour, name: str) -> Trace:
    look = {"dash": "dot", "width": 1, "meta": "unsound", "legendrank": 30}
    return closed_line(contour.points, f"{name}: unsound", style.RED, **look)


def _ghost(ghost: Ghost) -> Trace:
    contour = ghost.headline.contour
    name = f"{years(contour.return_period)} yr, before the change"
    hover = (
        f"{years(contour.return_period)} yr, before<br>{hover_text(*contour.model.variables[:2])}"
    )
    own = {"meta": "ghost", "legendrank": 21, "opacity": 0.55}
    return closed_line(
        contour.points, name, GREY, width=3, hovertemplate=f"{hover}<extra></extra>", **own
    )
