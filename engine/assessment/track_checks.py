"""Set the tracks of tropical cyclones against a record, and against the answer on cyclones.

The tracks are not fitted. Labelling the storms by them did no better on unseen years.
"""

import numpy as np

from engine.errors import UNANSWERED, Note, caution, counted
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.site import ANSWERS
from engine.records.record import Record, minute
from engine.records.tracks import NEAR_KM, Passage, Passages

_HIGHEST = 10
_HURRICANE_KNOTS, _CLOSE_KM = 64, 200
_SEVERITY = "no", "occasional", "yes"
_FEWEST_YEARS = 20  # of tracks without a passage, before they can say "never"
_NAMED = 6


def suggested_answer(passages: Passages, storms: StormModel) -> tuple[str | None, str]:
    """Return the answer on cyclones that the tracks suggest, if they can, and the facts behind it.

    Passages alone do not tell "most years" from "occasionally": off Virginia as many pass as in the
    Gulf of Mexico, but most are weak or far out. So most of the highest storms must be theirs too.
    """
    times = storms.peaks.time[:_HIGHEST]
    times = times[passages.covers(times)]
    tropical = sum(map(bool, passages.at(times)))
    facts = (
        f"The tracks have {counted(len(passages.storms), 'tropical storm')} within {NEAR_KM:g} km "
        f"in {counted(max(round(passages.years), 1), 'season')}, or {passages.per_year:.2g} a year."
    )
    if len(times):
        facts += f" Of the {len(times)} highest storms that they cover, {tropical} had one near."
    if not passages.storms:
        return "no" if passages.years >= _FEWEST_YEARS else None, facts
    if len(times) < _HIGHEST / 2:
        return None, facts
    governs = passages.per_year > 0.5 and tropical > len(times) / 2
    return "yes" if governs else "occasional", facts


def check_tracks(passages: Passages, storms: StormModel, record: Record, answer: str) -> list[Note]:
    if not passages.covers_site:
        return [caution("The file of tracks has none of this ocean. Check it, and the position.")]
    suggested, facts = suggested_answer(passages, storms)
    advice = f"{facts} That suggests the answer “{ANSWERS.get(suggested or '', '').lower()}”"
    if suggested is None:
        verdict = Note(f"{facts} They cover too little of the record to suggest an answer.")
    elif answer == "auto" and (suggested != "no" or storms.decision.level == "warning"):
        text = f"{advice} on tropical cyclones (--cyclones {suggested}), which is not yet given."
        verdict = Note(text, "warning", cause=UNANSWERED, remedy="cyclones")
    elif answer != "auto" and _SEVERITY.index(answer) < _SEVERITY.index(suggested):
        verdict = caution(f"{advice}, so the return values may be too low.", "cyclones")
    else:
        verdict = Note(f"{advice}.")
    return [verdict, *_without_a_track(passages, storms), *_missed(passages.in_gaps(record))]


def _without_a_track(passages: Passages, storms: StormModel) -> list[Note]:
    """Name the storms that the user calls tropical, although no cyclone of the tracks was near."""
    if storms.evidence.tropical is None:
        return []
    called = np.flatnonzero(storms.evidence.tropical)
    called = called[passages.covers(storms.peaks.time[called])]
    near = passages.at(storms.peaks.time[called])
    alone = [int(row) for row, passage in zip(called, near, strict=True) if not passage]
    if not alone:
        return []
    return [
        caution(
            f"Called tropical, although the tracks have no cyclone within {NEAR_KM:g} km then: "
            f"{storms.peaks.dated(alone, storms.of.unit)}. A wrong label can lower the return "
            "values, since it makes cyclones look weak."
        )
    ]


def _missed(storms: list[Passage]) -> list[Note]:
    """Name the cyclones that passed in a gap. A close hurricane is a caution, since buoys often
    fail in the very storms that matter."""
    if not storms:
        return []
    grave = [s for s in storms if s.wind_knots >= _HURRICANE_KNOTS and s.distance_km <= _CLOSE_KM]
    shown = (grave or sorted(storms, key=lambda storm: storm.distance_km))[:_NAMED]
    named = "; ".join(
        f"{s.name} on {minute(s.closest)[:10]}, at {s.distance_km:.0f} km"
        + ("" if np.isnan(s.wind_knots) else f" with {s.wind_knots:.0f} knots")
        for s in shown
    )
    text = f"{counted(len(storms), 'cyclone')} passed while the record had a gap or was excluded"
    if not grave:
        return [Note(f"{text}. The nearest: {named}.")]
    return [
        caution(
            f"{text}, with {counted(len(grave), 'hurricane')} within {_CLOSE_KM} km: {named}. The "
            "record may lack some of the site's highest seas. Compare it with a hindcast."
        )
    ]
