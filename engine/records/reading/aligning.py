"""Check that the files of a record share one site, and put them on one clock."""

from engine.errors import Note, caution
from engine.records.reading.extract import Rows
from engine.records.reading.options import ALL_STATIONS, ReadOptions
from engine.records.reading.places import sites


def tell_sites_apart(waves: list[Rows], options: ReadOptions) -> list[Note]:
    """Turn distant positions into stations. A named station or a drifting buoy gets a caution."""
    names = {name for part in waves if part.stations for name in part.stations[0]} - {""}
    placed = [(part, part.place) for part in waves if part.place is not None]
    if len(names) > 1 or not placed or not (found := sites([place for _, place in placed])):
        return []
    labels, indices, km, drifts = found
    if names or drifts or options.station == ALL_STATIONS:
        text = (
            f"The positions fall into {len(labels)} groups, up to {km:,.0f} km apart, and are read "
            "as one site. Check that they share one wave climate."
        )
        return [caution(text)]
    for (part, _), index in zip(placed, indices, strict=True):
        part.stations = labels, index
    return []


def to_one_clock(waves: list[Rows], others: list[Rows]) -> list[Note]:
    """Move the times of all files to the clock of the first file of waves, which stays as it is."""
    timed = [part for part in (*waves, *others) if part.time is not None]
    if not timed:
        return []
    first, notes = timed[0], []
    own = first.zone
    if own.name and own.offset != 0:
        notes.append(Note(f"The times are kept as written, in {own.name}, and not turned to UTC."))
    for part in timed[1:]:
        zone = part.zone
        if zone == own or not any(each.name and each.offset != 0 for each in (zone, own)):
            continue
        both = (
            f"The times of {first.name} are in {own.name or 'no stated zone'}, and those of "
            f"{part.name} in {zone.name or 'no stated zone'}."
        )
        unstated = not (zone.name and own.name)
        is_vague = any(each.name and each.offset is None for each in (zone, own))
        if is_vague or (unstated and any(part is each for each in waves)):
            text = f"{both} They are used as written. If the clocks differ, save both in UTC."
            notes.append(caution(text))
            continue
        assert part.time is not None
        shift = (own.offset or 0) - (zone.offset or 0)
        part.time = part.time + shift
        text = f"{both} The latter are moved by {shift / 3600:+g} h to match."
        doubt = " That takes the zone that is not stated as UTC; check it."
        notes.append(caution(text + doubt) if unstated else Note(text))
    return notes
