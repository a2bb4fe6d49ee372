"""Start the `seacontour` command quickly."""

import gc


def main() -> int:
    # Modules live until the end, so searching them for garbage, then and at exit, is time lost.
    gc.disable()
    from services import cli

    gc.freeze()
    gc.enable()
    return cli.main()
