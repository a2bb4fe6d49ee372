"""The facts about a site that its record cannot tell."""

from dataclasses import dataclass

import numpy as np

from engine.errors import InputError
from engine.settings import RECORD, Spec, setting

BREAKING = 0.6  # the highest Hs over the depth; single waves break at about 0.78 of it
ANSWERS = {"auto": "Not answered", "no": "Never", "occasional": "Occasionally", "yes": "Most years"}


@dataclass(frozen=True, kw_only=True)
class Site(Spec):
    """The facts about a site that the storm model needs.

    Attributes:
        depth: The water depth in m, which limits Hs to 0.6 times it; None if unknown.
        cyclones: How often tropical cyclones raise a storm at the site: "no" for never,
            "occasional", or "yes" for most years. With "auto" the record alone decides.
        position: The latitude and longitude in degrees, north and east positive; None to take them
            from the record's files. It changes no number, but tells whether cyclones can come.
        tropical: The times of storms that are known to be tropical cyclones, as ISO 8601 text.
    """

    depth: float | None = setting(
        None,
        "Water depth",
        f"Depth-induced breaking limits Hs to {BREAKING} times the depth.",
        unit="m",
        limits=(2, 11_000),
        automatic="Not given",
    )
    cyclones: str = setting(
        "auto",
        "Tropical cyclones",
        "Do they reach the site? Answer “most years” only if they cause most of its highest seas.",
        choices=ANSWERS,
        sources=(RECORD,),
    )
    position: tuple[float, float] | None = setting(
        None,
        "Position",
        "Latitude and longitude, such as 29.21, -88.21.",
        limits=(-180, 360),
        automatic="As in the file",
        sources=(RECORD,),
        metavar=("LAT", "LON"),
    )
    tropical: tuple[str, ...] = setting(
        (),
        "Storms called tropical",
        "The time of each one's peak, to within a day.",
        length=(0, 100),
        automatic="None",
        sources=(RECORD,),
        metavar="TIME",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.position and abs(self.position[0]) > 90:
            raise InputError("Give the latitude first, between -90 and 90.", about="position")
        _ = self.tropical_times

    @property
    def tropical_times(self) -> np.ndarray:
        """The times of the storms called tropical. A date alone stands for its noon."""
        try:
            stamps = [f"{text}T12" if len(text) == 10 else text for text in self.tropical]
            if all(len(stamp) > 10 and stamp[4] == "-" for stamp in stamps):
                return np.array(stamps, "datetime64[s]")
        except ValueError:
            pass
        raise InputError("Give a storm's time as 2004-09-15 or 2004-09-15T21:00.", about="tropical")
