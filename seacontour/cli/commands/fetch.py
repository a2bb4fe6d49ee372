"""`seacontour fetch`."""

import argparse
import json
import sys
from pathlib import Path

from services.store.configuration import overridden


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("provider", choices=["ndbc"])
    parser.add_argument("station", metavar="STATION", help="such as 44014")
    parser.add_argument(
        "folder", nargs="?", type=Path, metavar="FOLDER", help="default: ndbc_STATION"
    )
    parser.add_argument("--first-year", type=int, metavar="YEAR")
    parser.add_argument("--last-year", type=int, metavar="YEAR")
    parser.add_argument("--base-url", metavar="URL", help="default: SEACONTOUR_NDBC_URL")
    parser.add_argument("--timeout", type=int, metavar="SECONDS", help="for each file; default: 30")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(options: argparse.Namespace) -> None:
    from services.store import ndbc

    station = ndbc.station_name(options.station)
    folder, results = options.folder or Path(f"ndbc_{station}"), []
    years = ndbc.every_year(options.first_year, options.last_year)
    with overridden(ndbc_url=options.base_url, fetch_seconds=options.timeout):
        for result in ndbc.fetch_years(station, folder, years):
            results.append(result)
            step = f"[{len(results)}/{len(years)}] {result.year}: {result.outcome} {result.problem}"
            print(step.rstrip(), file=sys.stderr)
    message = ndbc.account(station, results)
    if not options.json:
        print(f"{message} They are in {folder}.")
        return
    files = [str(result.path) for result in results if result.outcome != "missing"]
    missing = [result.year for result in results if result.outcome == "missing"]
    print(json.dumps({"station": station, "files": files, "missing_years": missing}))
