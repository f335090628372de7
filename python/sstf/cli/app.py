"""The `sstf` command: its subcommands, and how errors and warnings reach the user."""

import sys
import warnings
from typing import Annotated

import typer

import sstf
from sstf.base.errors import SstfError
from sstf.cli.backtest import backtest
from sstf.cli.benefit import benefit
from sstf.cli.cohorts import cohorts
from sstf.cli.common import escape_unprintable
from sstf.cli.compare import compare
from sstf.cli.export import export
from sstf.cli.fit import fit
from sstf.cli.import_ import import_
from sstf.cli.plugins import plugins
from sstf.cli.project import project
from sstf.cli.provisions import provisions
from sstf.cli.report import report
from sstf.cli.run import run
from sstf.cli.score import score
from sstf.cli.sensitivity import sensitivity
from sstf.cli.solve import solve
from sstf.cli.sources import sources
from sstf.cli.validate import validate

app = typer.Typer(
    name="sstf",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"sstf {sstf.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Project the US Social Security trust funds under uncertainty.

    Example: sstf run --paths 5000
    """


for _name, _command, _summary in (
    ("run", run, "Simulate many futures: depletion and the deficit."),
    ("project", project, "Project one future, as the Trustees do."),
    ("report", report, "Write a saved run as one HTML page."),
    ("export", export, "Write a saved run's tables for a spreadsheet."),
    ("provisions", provisions, "List SSA's reform provisions, and bills."),
    ("score", score, "Score a reform, provision by provision."),
    ("compare", compare, "Compare reforms or models on the same futures."),
    ("solve", solve, "Find how large a reform must be."),
    ("cohorts", cohorts, "Show who gains and loses."),
    ("benefit", benefit, "Work out one household's benefits."),
    ("sources", sources, "Show where the uncertainty comes from."),
    ("sensitivity", sensitivity, "Move one assumption at a time."),
    ("fit", fit, "Estimate a process from history."),
    ("import", import_, "Build a baseline from the agencies' files."),
    ("validate", validate, "Compare our figures with published ones."),
    ("backtest", backtest, "Test how often the models' ranges held."),
    ("plugins", plugins, "List the installed processes and models."),
):
    app.command(_name, short_help=_summary)(_command)


def _print_warning(message: Warning | str, *_where: object, **_stream: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def main() -> None:
    """Run the command. A user's mistake gives one message and status 2."""
    escape_unprintable()
    warnings.showwarning = _print_warning
    try:
        app()
    except SstfError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
