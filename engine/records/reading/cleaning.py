"""Join the rows of all files, drop those that cannot be used, and account for each."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from engine.errors import Note, caution, counted
from engine.numerics import Array
from engine.records.reading.columns.directions import check_against_wind, coming_from
from engine.records.reading.extract import LIMITS, Rows, stacked, station_codes
from engine.records.reading.options import ALL_STATIONS, Question, ReadOptions, listed
from engine.records.reading.places import site_position
from engine.records.record import Record
from engine.records.sampling import common_step
from engine.steepness import steepness, steepness_limit
from engine.variables import PERIODS, variable

REASONS = (
    "kept",
    "another station",
    "no readable time",
    "missing Hs or period",
    "flagged by the provider",
    "physically impossible",
    "duplicate time",
    "isolated spike",
)
_ELSEWHERE, _UNTIMED, _MISSING, _FLAGGED, _IMPOSSIBLE, _DUPLICATE, _SPIKE = range(1, len(REASONS))
MALFORMED = "cells that do not line up"
_BREAKING = 1 / 7  # the limiting steepness, at which even a single wave breaks
_EARLIEST, _LATEST = -8.6e9, 1.05e10  # the years 1697 and 2302


@dataclass(frozen=True)
class Dropped:
    """Every row that was left out."""

    files: list[str]
    file: Array  # indices into `files`
    row: Array  # counted from 1 among the file's data rows
    reason: Array  # indices into `REASONS`
    time: Array
    hs: Array
    period: Array
    malformed: int

    @property
    def counts(self) -> dict[str, int]:
        tally = np.bincount(self.reason, minlength=len(REASONS)).tolist()
        counts = {MALFORMED: self.malformed, **dict(zip(REASONS[1:], tally[1:], strict=True))}
        return {reason: count for reason, count in counts.items() if count}


def clean(parts: list[Rows], options: ReadOptions, stations: list[str]) -> tuple[Record, Dropped]:
    """Return the record and the dropped rows, each with the first reason that applies. `stations`
    is filled with the names of the files' stations."""
    sizes = [part.size for part in parts]
    keys = dict.fromkeys(key for part in parts for key in part.values)
    values = {key: stacked(parts, [part.values.get(key) for part in parts]) for key in keys}
    flagged = {key: stacked(parts, [p.flagged.get(key) for p in parts], False) for key in keys}
    timed = any(part.time is not None for part in parts)
    time = np.round(stacked(parts, [part.time for part in parts]).clip(-1e12, 1e12))
    time[(time < _EARLIEST) | (time > _LATEST)] = np.nan
    hs, untimed = values["hs"], np.isnan(time) & timed
    elsewhere = _other_stations(parts, np.isfinite(hs) & ~untimed, options, stations)
    kind = _period_kind(values, ~elsewhere, options)
    period = values[kind] if kind else np.full(len(time), np.nan)
    reason = np.zeros(len(hs), np.int8)

    def drop(rows: Array, why: int) -> None:
        reason[rows] = np.where(reason[rows] == 0, why, reason[rows])

    drop(elsewhere, _ELSEWHERE)
    drop(untimed, _UNTIMED)
    drop(np.isnan(hs) | (np.isnan(period) & bool(kind)), _MISSING)
    drop(flagged["hs"] | flagged.get(kind or "hs", False), _FLAGGED)
    notes = _check_scale(hs[reason == 0], period[reason == 0], kind, options)
    notes += map(caution, dict.fromkeys(text for part in parts for text in part.cautions))
    notes += _settle_directions(parts, values, reason == 0)
    if options.applies("impossible"):
        drop(_impossible(hs, period), _IMPOSSIBLE)
    order = np.argsort(time, kind="stable") if timed else np.arange(len(hs))
    if "direction" in values and timed:
        _borrow_direction(values["direction"], hs, time, order)
    if timed and options.applies("duplicates"):
        drop(_duplicates(order[reason[order] == 0], time, hs, options), _DUPLICATE)
    # Among pooled stations a row's neighbours are from other places.
    if timed and options.applies("spikes") and options.station != ALL_STATIONS:
        drop(_spikes(order[reason[order] == 0], time, hs), _SPIKE)

    gone, kept = np.flatnonzero(reason), order[reason[order] == 0]
    file = np.searchsorted(np.cumsum(sizes), gone, side="right")
    dropped = Dropped(
        [part.name for part in parts],
        file,
        gone - (np.cumsum(sizes) - sizes)[file] + 1,
        reason[gone],
        time[gone],
        hs[gone],
        period[gone],
        sum(part.malformed for part in parts),
    )
    account = ", ".join(f"{count:,} {why}" for why, count in dropped.counts.items())
    if not len(kept):
        text = f"No row is left to use ({account}). Check the columns, units and quality control."
        raise Question(text, about="column_hs")
    if account:
        total = len(hs) + dropped.malformed
        notes.append(Note(f"Dropped from {total:,} rows: {account}."))
    notes += _loss_notes(dropped, sizes, hs[kept])
    notes += _flag_of_highest(parts, sizes, int(kept[hs[kept].argmax()]))
    columns = {key: column[kept] for key, column in values.items()}
    for key in columns.keys() - {"hs", kind}:
        columns[key][flagged[key][kept] | _impossible_cells(key, columns[key], options)] = np.nan
    columns = {key: column for key, column in columns.items() if np.isfinite(column).any()}
    stamps = time[kept].astype(np.int64).astype("datetime64[s]") if timed else None
    hours = None if stamps is None else common_step(stamps)
    record = Record(time=stamps, columns=columns, period_kind=kind, hours=hours, notes=tuple(notes))
    if any(part.place is not None for part in parts):
        place = stacked(parts, [part.place for part in parts])[kept]
        record = replace(record, position=site_position(place))
    return record, dropped


def _settle_directions(parts: list[Rows], values: dict[str, Array], usable: Array) -> list[Note]:
    """Compare wave directions with the wind, turn them in `values` if that shows the need, and
    amend each file's convention. Files that give directions alike are judged together."""
    groups = defaultdict(list)
    for number, part in enumerate(parts):
        for mapped in part.mapping:
            if mapped.role == "direction" and (own := mapped.convention):
                groups[mapped.column, own.name, own.basis].append((number, own))
    file = np.repeat(np.arange(len(parts)), [part.size for part in parts])
    needed = values.keys() & {"hs", "direction", "wind_speed", "wind_direction", *PERIODS}
    notes = []
    for (column, before, _), members in groups.items():
        rows = np.isin(file, [number for number, _ in members])
        sample = {key: values[key][rows & usable] for key in needed}
        settled, said = check_against_wind(column, members[0][1], sample)
        notes += said
        if settled.name != before:
            turned = coming_from(coming_from(values["direction"], before), settled.name)
            values["direction"] = np.where(rows, turned, values["direction"])
        for _, own in members:
            own.name, own.basis, own.confirmed = settled.name, settled.basis, settled.confirmed
    return notes


def _impossible_cells(key: str, column: Array, options: ReadOptions) -> Array:
    """Mark impossible values of a secondary variable. They are blanked, and their rows are kept."""
    low, high = LIMITS.get(key, (-np.inf, np.inf))
    impossible = ((column < low) | (column > high)) & options.applies("impossible")
    return impossible | (column == 0) if key in PERIODS else impossible


def _period_kind(values: dict[str, Array], rows: Array, options: ReadOptions) -> str | None:
    """Return the period that the user chose, or the preferred one that most of `rows` have."""
    counts = {kind: int((values[kind][rows] > 0).sum()) for kind in PERIODS if kind in values}
    if not rows.all():
        counts = {kind: count for kind, count in counts.items() if count}
    if options.period:
        if options.period not in counts:
            symbol, others = variable(options.period).symbol, [variable(k).symbol for k in counts]
            ways = [f"choose {' or '.join(others)} as the period"] if others else []
            which = "another" if options.period in options.columns else "its"
            ways.append(f"name {which} column (--column {options.period}=NAME)")
            lack = f"{symbol} column with values" + ("" if rows.all() else " for this station")
            raise Question(f"There is no {lack}. You can {', or '.join(ways)}.", about="period")
        return options.period
    named = {"tp" if role == "fp" else role for role in options.columns}
    chosen = [kind for kind in counts if kind in named]
    common = [kind for kind, count in counts.items() if 2 * count >= max(counts.values())]
    return next(iter(chosen + common), None)


def _other_stations(
    parts: list[Rows], usable: Array, options: ReadOptions, stations: list[str]
) -> Array:
    """Mark the rows of stations other than the chosen one. Ask if there are several to choose."""
    names, codes = station_codes(parts)
    counts = np.bincount(codes[usable], minlength=len(names))
    present = [name for name, count in zip(names, counts, strict=True) if name and count]
    stations += present
    if options.station in present:
        return codes != names.index(options.station)
    if options.station != ALL_STATIONS and (len(present) > 1 or (present and options.station)):
        unknown = f"There is no station “{options.station[:50]}”. " if options.station else ""
        pool = f", or pool them (--station {ALL_STATIONS})" if len(present) > 1 else ""
        raise Question(
            f"{unknown}The data hold {counted(len(present), 'station')}: {listed(present)}. Choose "
            f"one (--station NAME){pool}.",
            about="station",
        )
    return np.zeros(len(codes), bool)


def _check_scale(hs: Array, period: Array, kind: str | None, options: ReadOptions) -> list[Note]:
    """Catch a wrong unit or swapped columns, which would otherwise pass as a rough site."""
    real = (hs > 0) & ~(period <= 0)
    hs, period = hs[real], period[real]
    if not len(hs) or not options.applies("impossible"):
        return []
    height = float(np.median(hs))
    if kind and (typical := float(np.median(period))) >= LIMITS[kind][1]:
        raise Question(
            f"The median period is {typical:.4g}, too long for seconds. Check its column and its "
            f"unit (--unit {kind}={'UNIT' if kind in options.units else 'ds'}).",
            about=f"unit_{kind}",
        )
    steep = steepness(hs, period) / steepness_limit(period, kind or "tp")
    if height > 15 or (hs >= 30).mean() > 0.1:
        if unit := options.units.get("hs"):
            raise Question(
                f"Read in {unit}, the median Hs is {height:.4g} m, which is too high. Choose a "
                "smaller unit or another column.",
                about="unit_hs",
            )
        raise Question(
            f"The median Hs is {height:.4g}, too high for metres: it may be in centimetres. Choose "
            "its unit (--unit hs=cm).",
            about="unit_hs",
        )
    if kind and (steep > 1.5).mean() > 0.2:
        swapped = (steepness(period, hs) < 1.5 * steepness_limit(hs, kind)).mean() > 0.9
        seas = f"With a median Hs of {height:.3g} m and period of {typical:.3g} s these seas"
        if swapped and {"hs", kind} <= options.columns.keys():
            text = f"{seas} cannot exist: the two chosen columns look swapped. Exchange them."
            raise Question(text, about="column_hs")
        if swapped:
            text = f"{seas} cannot exist: the two columns look swapped. Choose them"
            raise Question(f"{text} (--column hs=NAME --column {kind}=NAME).", about="column_hs")
        if "hs" not in options.units:
            text = f"{seas} are too steep to exist: Hs may be in feet."
            raise Question(f"{text} Choose its unit (--unit hs=ft).", about="unit_hs")
    if (share := (steep > 1.15).mean()) > 0.03:
        text = (
            f"{100 * share:.0f} % of the sea states are beyond the steepness limit. Check the "
            "unit of Hs and the kind of period."
        )
        return [caution(text)]
    return []


def _impossible(hs: Array, period: Array) -> Array:
    out_of_range = (hs <= 0) | (hs >= LIMITS["hs"][1]) | (period <= 0) | (period >= LIMITS["tp"][1])
    return out_of_range | (steepness(hs, period) > _BREAKING)


def _borrow_direction(direction: Array, hs: Array, time: Array, order: Array) -> None:
    """Copy the direction from the second of NDBC's two real-time rows for one sea state."""
    first, second = order[:-1], order[1:]
    same_sea = (hs[first] == hs[second]) & (time[second] - time[first] <= 600)
    twin = same_sea & np.isnan(direction[first])
    direction[first[twin]] = direction[second[twin]]


def _duplicates(rows: Array, time: Array, hs: Array, options: ReadOptions) -> Array:
    repeated = np.diff(time[rows]) == 0
    differing = repeated & (np.abs(np.diff(hs[rows])) > 0.05 * hs[rows[1:]])
    if differing.sum() > max(0.1 * len(rows), 5) and options.station != ALL_STATIONS:
        if not (time[rows] % 86400).any():
            raise Question(
                "Many rows share each date, and no time of day was found. Choose a time column "
                "that has it, or none (--column time=none).",
                about="column_time",
            )
        raise Question(
            f"{differing.sum():,} times appear more than once with different Hs, as if from "
            "several stations. Give one station's data, or keep the first row of each time "
            f"(--station {ALL_STATIONS}).",
            about="station",
        )
    return rows[1:][repeated]


def _spikes(rows: Array, time: Array, hs: Array) -> Array:
    """Return the rows far above both close neighbours; a row beside a gap is never a spike. The
    limits are chosen by judgement: a sea takes hours to build and to decay."""
    hs, hours = hs[rows], np.diff(time[rows]) / 3600
    around, apart = np.maximum(hs[:-2], hs[2:]), np.maximum(hours[:-1], hours[1:])
    ratio = np.where(apart <= 1.1, 2.0, 3.0)
    return rows[1:-1][(apart <= 3.1) & (hs[1:-1] > ratio * around) & (hs[1:-1] > around + 1.0)]


def _flag_of_highest(parts: list[Rows], sizes: list[int], top: int) -> list[Note]:
    """Warn if the highest sea state, row `top` of all files together, has an unusual flag."""
    file = int(np.searchsorted(np.cumsum(sizes), top, side="right"))
    part, row = parts[file], top - sum(sizes[:file])
    return [
        caution(
            f"The highest Hs kept, {part.values['hs'][row]:.4g} m, has the flag "
            f"“{marks.texts[marks.index[row]][:30]}” in “{marks.name}”, unlike most rows. Check "
            "what the provider means by it."
        )
        for marks in part.marks
        if marks.rare[marks.index[row]]
    ]


def _loss_notes(dropped: Dropped, sizes: list[int], kept: Array) -> list[Note]:
    """Warn of dropped rows that are many enough, or high enough, to change a result."""
    notes, counts = [], dropped.counts
    for why in (MALFORMED, REASONS[_UNTIMED], REASONS[_IMPOSSIBLE]):
        if counts.get(why, 0) > max(0.02 * len(kept), 3):
            text = f"Many rows were dropped ({why}: {counts[why]:,}). Check the file."
            notes.append(caution(text))
    if (calm := int((dropped.hs == 0).sum())) > 0.02 * len(kept):
        text = (
            f"{calm:,} rows have Hs = 0 and count as unobserved time. If they are real calms or "
            f"ice, events per year are overstated by {100 * calm / len(kept):.0f} %, on the safe "
            "side."
        )
        notes.append(caution(text))
    this_station = dropped.reason != _ELSEWHERE
    higher = (dropped.hs > kept.max()) & (dropped.hs < LIMITS["hs"][1]) & this_station
    if higher.any():
        top = np.flatnonzero(higher)[dropped.hs[higher].argmax()]
        text = (
            f"The highest Hs in the files, {dropped.hs[top]:.4g} m, was dropped "
            f"({REASONS[dropped.reason[top]]}); the highest kept is {kept.max():.4g} m."
        )
        notes.append(caution(text))
    unusable = np.isin(dropped.reason, (_UNTIMED, _MISSING))
    lost = np.bincount(dropped.file[unusable], minlength=len(sizes)) == sizes
    if lost.any():
        names = [name for name, gone in zip(dropped.files, lost, strict=True) if gone]
        text = f"No row has a time, an Hs and this period in {listed(names)}."
        had_waves = np.isfinite(dropped.hs[lost[dropped.file]]).any()
        notes.append(caution(text) if had_waves else Note(text))
    return notes
