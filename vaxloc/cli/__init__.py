"""The command line. Each command imports what it needs when it runs, so that `--help` answers at once."""

from __future__ import annotations

import logging
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from vaxloc.base.errors import InputError, ReportError, SendError
from vaxloc.base.signals import ending_as_ctrl_c
from vaxloc.base.startup import exit_lightly, start_lightly
from vaxloc.cli import distances, files, new, sharing, solve
from vaxloc.cli.console import Exit, describe, prepare_streams, show, tell, tell_error
from vaxloc.text import say
from vaxloc.version import __version__
from vaxloc.windows import registry

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _version(asked: bool) -> None:
    if asked:
        show(f"vaxloc {__version__}")
        raise typer.Exit


@app.callback()
def _vaxloc(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Plan a vaccination campaign from an Excel workbook: which stations open, how many physicians each needs, and who
    goes where.

    \b
    To try it:
      vaxloc new plan.xlsx --example small
      vaxloc solve plan.xlsx
    """


for _command in (
    new.new,
    files.check,
    solve.solve,
    sharing.report,
    sharing.email,
    sharing.handouts,
    files.keep,
    distances.distances,
    files.convert,
    files.buttons,
    files.doctor,
    sharing.templates,
):
    app.command()(_command)


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit code. With VAXLOC_DEBUG set, a fault of ours shows its traceback."""
    try:
        with ending_as_ctrl_c():
            app(list(arguments), prog_name="vaxloc")
    except SystemExit as done:
        return int(done.code or 0)
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except SendError as fault:
        tell_error(fault)
        return Exit.FAILED
    except (InputError, ReportError) as fault:
        if isinstance(fault, InputError) and len(fault.problems) > 1:
            tell(say("Please fix these first:"))
            tell(str(fault))
        else:
            tell_error(fault)
        return Exit.WRONG_INPUT
    except Exception as fault:
        if os.environ.get("VAXLOC_DEBUG"):
            raise
        tell_error(describe(fault))
        return Exit.FAILED
    return Exit.DONE


def main() -> NoReturn:
    prepare()
    # So that a colleague's workbook finds a vaxloc that has only ever been used from the terminal.
    if sys.platform == "win32" and sys.argv[1:2] != ["doctor"] and not registry.registered_python():
        registry.register()
    leave(run(sys.argv[1:]))


def prepare() -> None:
    start_lightly()
    prepare_streams()
    if not os.environ.get("VAXLOC_DEBUG"):
        # What libraries warn of and log is meant for programmers.
        warnings.simplefilter("ignore")
        logging.disable()


def leave(code: int) -> NoReturn:
    if code == Exit.INTERRUPTED:
        # An abandoned solver may still be running in native code, which an orderly shutdown would trip over.
        os._exit(code)
    exit_lightly(code)
