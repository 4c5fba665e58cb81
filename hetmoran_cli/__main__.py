"""The entry point, which answers Ctrl-C quietly even while the command line is being imported."""

import gc
import sys


def main() -> None:
    # Imports make many objects and no garbage; at the default rate, collecting slows the start.
    gc.set_threshold(200_000)
    try:
        from hetmoran_cli.cli import run

        run()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
