"""Time of the long-term table and of slow-drift isolines, with nothing cached.

python -m benchmarks.responses
"""

import time

import engine as e
from engine.design.isolines import Extent, isolines
from seacontour import build_response
from tests.support import real


def main() -> None:
    buoy = e.fit_joint(e.read_record(real("records/ndbc_44014/*")))
    for place, model in (
        ("Northern North Sea", e.site_model("northern-north-sea")),
        ("NDBC 44014", buoy),
    ):
        for name in ("rao", "slow-drift"):
            for spectrum in ("jonswap", "torsethaugen"):
                start = time.perf_counter()
                files = {"rao": real("rao/wamit_semisub.4")[0]}
                files |= {"drift": real("rao/wamit_semisub.9")[0]} if name == "slow-drift" else {}
                response = build_response(name, spectrum=spectrum, **files)
                contours = [e.iform(model, years) for years in (10, 100, 1000, 10_000)]
                if name == "rao":
                    e.compare_levels(contours, response)
                else:
                    points = [e.design_point(contour, response) for contour in contours]
                    isolines(model, response, points, Extent.around(contours, None, points))
                work = "RAO, whole table" if name == "rao" else "slow drift, isolines"
                print(f"{place:20}{work:22}{spectrum:14}{time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    main()
