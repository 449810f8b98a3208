"""The `gotplan` command."""

import atexit
import gc
import io
import logging
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from gotplan.cli import commands
from instances.common.errors import InputError, PlanError

app = typer.Typer(
    help="Plan parcel delivery by trucks and their drones under restricted airspace.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _module in pkgutil.iter_modules(commands.__path__):
    app.command(_module.name.strip("_").replace("_", "-"))(
        import_module(f"{commands.__name__}.{_module.name}").command
    )


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"gotplan {version('gotplan')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: 0 with a plan, 1 with none or a broken rule, 2 on bad input."""
    # Importing and compiling make millions of lasting objects. Searching them for garbage, then
    # and at exit, would take a good part of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    logging.basicConfig(format="%(message)s")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # an id may not fit a narrow code page
    try:
        app(arguments, prog_name="gotplan")
    except InputError as error:
        _fail("error", error, 2)
    except PlanError as error:
        _fail("broken rule", error, 1)
    except MemoryError:
        _fail("error", MemoryError("this input needs more memory than is free"), 2)


def _fail(label: str, error: Exception, status: int) -> None:
    for line in str(error).splitlines():
        print(f"{label}: {line}", file=sys.stderr)
    sys.exit(status)
