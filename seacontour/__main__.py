"""Start the `seacontour` command quickly."""

import gc
import os


def main() -> int:
    # The matrices are small, and idle BLAS threads would spin on cores that other work needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules live until the end, so searching them for garbage, then and at exit, is time lost.
    gc.disable()
    from seacontour.cli import commands

    gc.freeze()
    gc.enable()
    return commands.main()


if __name__ == "__main__":
    raise SystemExit(main())
