"""The `seacontour` command."""

import argparse
import json
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from components.tables.records import record_table, variables_table
from components.tables.table import Table
from engine.contours.methods import METHODS
from engine.errors import InputError, Note
from engine.joint.sites import SITES
from engine.joint.spec import MODELS
from engine.response.spec import RESPONSES
from services import results
from services.analysis import Analysis
from services.study import NO_RESPONSE, Study
from services.tables import TABLES


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    options = _parser().parse_args(arguments or ["serve"])
    try:
        options.run(options)
    except InputError as error:
        print(f"seacontour: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader has all it wants; keep Python from complaining as it closes the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="seacontour",
        description="Environmental contours and design sea states. Alone, it serves the dashboard.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Any, purpose: str) -> argparse.ArgumentParser:
        # Abbreviations would stop working whenever an option is added.
        sub = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        sub.set_defaults(run=run)
        if name != "serve":
            sub.add_argument("files", nargs="*", type=Path, metavar="FILE", help="one record")
            sub.add_argument("--json", action="store_true", help="print JSON, not tables")
        return sub

    serve = command("serve", _serve, "serve the dashboard")
    serve.add_argument("--host", default="127.0.0.1")
    serve.add_argument("--port", type=int, default=8050)
    serve.add_argument("--data-dir", help="folder for uploads and the cache")
    serve.add_argument("--workers", type=int, default=2)

    command("inspect", _inspect, "show what is read from files")

    contour = command("contour", _contour, "compute contours and design sea states")
    contour.add_argument("--site", choices=SITES, help="a published model, in place of files")
    _setting(contour, "--model", "model", choices=MODELS)
    _setting(contour, "--method", "method", choices=METHODS)
    _setting(contour, "--return-periods", "return_periods", nargs="+", type=float, metavar="YEARS")
    _setting(contour, "--duration", "hours", type=float, metavar="HOURS", help="of one sea state")
    _setting(contour, "--response", "response.name", choices=RESPONSES, default=NO_RESPONSE)
    _setting(contour, "--gamma", "response.gamma", type=float, metavar="G", help="of JONSWAP")
    _setting(contour, "--fractile", "fractile", type=float, metavar="P", help="such as 0.9")
    _setting(contour, "--search", "search", choices=("median", "fractile"))
    return parser


def _setting(parser: argparse.ArgumentParser, flag: str, path: str, **options: Any) -> None:
    """An option that sets the study's setting at `path`."""
    parser.add_argument(flag, dest=f"study.{path}", **options)


def _analysis(options: argparse.Namespace) -> Analysis:
    given = {key: value for key, value in vars(options).items() if value is not None}
    changes = {key[6:]: value for key, value in given.items() if key.startswith("study.")}
    if bool(options.files) == ("site" in given):
        either = ", or --site NAME, but not both" if "site" in options else ""
        raise InputError(f"Give one or more data files{either}.")
    if "site" in given:
        changes["source"] = f"site:{options.site}"
    return Analysis(Study().updated(changes), options.files)


def _print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, allow_nan=False))


def _print_tables(tables: Iterable[Table], notes: Iterable[Note]) -> None:
    text = "\n\n".join([*(table.text() for table in tables), "\n".join(map(str, notes))]).rstrip()
    # A Windows console may lack the Greek letters.
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))


def _serve(options: argparse.Namespace) -> None:
    from services.server import serve

    if options.data_dir:
        os.environ["SEACONTOUR_DATA_DIR"] = options.data_dir
    serve(options.host, options.port, options.workers)


def _inspect(options: argparse.Namespace) -> None:
    analysis = _analysis(options)
    if options.json:
        _print_json(results.record_json(analysis))
    else:
        record = analysis.record
        tables = [record_table(record, analysis.source_label), variables_table(record)]
        _print_tables(tables, record.notes)


def _contour(options: argparse.Namespace) -> None:
    analysis = _analysis(options)
    if options.json:
        _print_json(results.contours_json(analysis))
    else:
        tables = [TABLES[name](analysis) for name in ("design-sea-states", "model")]
        _print_tables(tables, analysis.notes)
