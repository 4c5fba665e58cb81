"""The `hetmoran` command. Subcommands import their work when they run, which keeps `--help` quick."""

import atexit
import gc
import os
import signal
import sys
import threading
from typing import Annotated, NoReturn

import typer

from hetmoran_cli import clock
from hetmoran_cli.cli import console, fetch, plot, select, simulate, sweep
from hetmoran_cli.cli.help_pages import Overview, Subcommand
from hetmoran_cli.cli.patterns import refuse_expanded_pattern
from hetmoran_cli.errors import HetmoranError, InputError
from hetmoran_cli.limits import require_room_for_libraries
from hetmoran_cli.messages import with_flags
from hetmoran_cli.version import __version__

app = typer.Typer(
    cls=Overview,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (simulate.simulate, select.select, sweep.sweep, plot.plot, fetch.fetch):
    app.command(cls=Subcommand)(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"hetmoran {__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool,
        typer.Option(
            "--version", metavar="", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Fixation probabilities and seed selection in the Heterogeneous Moran process.

    Try: hetmoran select --graph karate --m-max 1.5 -k 3
    """


def run() -> None:
    signal.signal(signal.SIGINT, _interrupt)
    console.set_up()
    atexit.register(gc.freeze)
    try:
        require_room_for_libraries()
        refuse_expanded_pattern(sys.argv[1:])
        app(prog_name="hetmoran")
    except HetmoranError as error:
        _fail(with_flags(error.message), 2 if isinstance(error, InputError) else 1)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        _fail(f"{cause}. Mend that, and run the same command again.", 1)
    except MemoryError:
        _fail("out of memory. Ask for a larger --se, use fewer --threads, or allow the job more memory.", 1)


def _fail(message: str, status: int) -> NoReturn:
    console.note(f"Error: {message}", "red")
    sys.exit(status)


def _interrupt(_signal: int, _frame: object) -> None:
    """Answer with what is known, or else unwind as usual. Do not wait for a compiler or a solver: every write
    is atomic, so this is safe."""
    answers = console.ctrl_c.is_caught and clock.interrupt()
    backstop = threading.Timer(0.6 + answers * 4 * clock.SECONDS_AFTER_CTRL_C, _leave_now)
    backstop.daemon = True
    backstop.start()
    if not answers:
        raise KeyboardInterrupt
    console.ctrl_c.was_pressed = True


def _leave_now() -> None:
    console.errors.show_cursor()
    os._exit(130)
