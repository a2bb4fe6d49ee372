"""Page 1: the contour, the design table, and how far to trust them."""

from components.report.content import Chapter, Section, doubts
from components.results.contours import figures
from components.results.contours.chapter import contour_settings
from components.results.contours.methods import SINGLE_WAVES, contour_method
from components.results.criteria.tables import design_values
from components.results.responses.chapter import files_of
from components.tables.named import built
from components.tables.table import Table, percent, years
from engine.assessment.bands import LEVEL
from engine.assessment.storm_bands import largest_hs
from engine.errors import InputError, Note, caution, counted
from services.analysis.analysis import Analysis


def drawable(analysis: Analysis) -> tuple[Analysis, list[Note]]:
    """Return the study without any comparisons that cannot be drawn, and a caution on them."""
    try:
        _ = analysis.overlays
    except InputError as error:
        rest = analysis.varied(analysis.study.updated({"compare": ()}))
        return rest, [caution(f"The contours to compare with are not shown. {error}")]
    return analysis, []


def summary(a: Analysis) -> Section:
    criteria, notes = design_table(a)
    return Section(
        [" ".join(trust(a))],
        criteria,
        notes,
        figures=lambda: {"contour-figure": figures.contours(a)},
        source=files_of(a),
        unsourced=criteria,
        wide={"contour-figure": 385},
    )


def design_table(a: Analysis) -> tuple[dict[str, Table], list[Note]]:
    """Return the design table and its own notes, or else why the model has none."""
    try:
        own = [note for note in a.criteria.notes if note not in a.curve_notes]
        return built(a, design_values), [note for note in own if note.level != "pass"]
    except InputError as error:
        return {}, [Note(f"There is no table of design values. {error}")]


def summary_checks(a: Analysis) -> list[Note]:
    band_notes = a.bands.notes if a.bands else ()
    return doubts([*a.design_notes, *band_notes, *a.left_off_the_plot, *design_table(a)[1]])


def trust(a: Analysis) -> list[str]:
    """Say what the evidence is, how uncertain the results are, and what the checks found."""
    periods = sorted({a.study.headline_period, max(a.study.return_periods)})
    return [*_evidence(a), *(_uncertainty(a, period) for period in periods), _verdict(a)]


def _evidence(a: Analysis) -> list[str]:
    if not a.has_record:
        origin = "a published model" if a.kind == "site" else "a model that was typed in"
        return [
            f"The contours come from {origin}, which is taken as given. Without its data, their "
            "statistical uncertainty is not known."
        ]
    record, table = a.record, a.scatter_table
    length = table.years(a.study.hours) if table else record.observed_years
    if not length:
        return ["The length of the record is not known, nor how far the contours lie beyond it."]
    kind = "simulated data" if a.kind == "example" else "data"
    text = f"The contours rest on {counted(float(f'{length:.3g}'), 'year')} of {kind}"
    if highest := record.highest_hs:
        text += f", in which Hs reached {highest[0]:.1f} m"
    longest = max(a.study.return_periods)
    if longest < 1.5 * length:
        return [f"{text}."]
    times = years(float(f"{longest / length:.2g}"))
    return [
        f"{text}.",
        f"The {years(longest)}-year contour is an extrapolation to {times} times that length.",
    ]


def _uncertainty(a: Analysis, period: float) -> str:
    if a.is_unsound(period):
        return f"The {years(period)}-year contour is unsound, and must not be used."
    index = a.study.return_periods.index(period)
    contour = a.contours[index]
    text = f"The largest Hs at {counted(period, 'year')} is {contour.hs.max():.1f} m"
    if top := largest_hs(contour):
        low, high = top["lower"], top["upper"]
    elif a.bands:
        low, high = a.bands.bands[index].top
    else:
        return f"{text}; no confidence interval was computed." if a.has_record else f"{text}."
    return f"{text}, with a {percent(LEVEL)} interval of {low:.1f} to {high:.1f} m."


def _verdict(a: Analysis) -> str:
    raised = summary_checks(a)
    passed = sum(note.severity == "pass" for note in set(a.design_notes))
    unsound = sum(note.unusable for note in raised)
    lead = f"These results pass {counted(passed, 'check')}, and" if passed else "The checks"
    if not raised:
        return f"{lead} raise no cautions."
    found = [counted(unsound, "unsound finding")] if unsound else []
    found += [counted(len(raised) - unsound, "caution")] if len(raised) > unsound else []
    return f"{lead} raise {' and '.join(found)}, explained below."


SUMMARY = Chapter(
    "summary",
    "Summary",
    summary,
    optional=False,
    checks=summary_checks,
    settings=contour_settings,
    methods=lambda a: [*contour_method(a), SINGLE_WAVES],
)
