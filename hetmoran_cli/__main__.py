"""The entry point, which answers Ctrl-C quietly even while the command line is being imported."""

import sys


def main() -> None:
    try:
        from hetmoran_cli.cli import run

        run()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
