"""``sstf run``."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from sstf.base.errors import InputError
from sstf.cli.common import AsJson, ScenarioFile, Threads, print_result, progress_bar
from sstf.cli.flags import Flags, scenario_flags


@scenario_flags()
def run(
    scenario: ScenarioFile = None,
    *,
    flags: Flags,
    threads: Threads = None,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="DIR", help="Save the run in this folder; resumes if interrupted."
        ),
    ] = None,
    annual: Annotated[
        list[str] | None,
        typer.Option(
            "--annual",
            metavar="SERIES",
            help="With --out, also write these series (comma-separated) for every path and year.",
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    ] = None,
    best_tested: Annotated[
        bool,
        typer.Option("--best-tested", help="Also give the range of the model that tested best."),
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Simulate many futures: how likely is depletion, when, and how large is the deficit?

    Example: sstf run --paths 20000 --seed 7
    """
    from sstf.running.executors import dask_executor
    from sstf.running.projecting import simulate

    if best_tested and as_json:
        raise InputError("--best-tested adds words to the table; leave it out, or --json")
    series = [name.strip() for names in annual or () for name in names.split(",")]
    cluster = nullcontext() if scheduler is None else dask_executor(scheduler)
    try:
        with cluster as executor, progress_bar() as progress:
            result = simulate(
                scenario,
                threads=threads,
                progress=progress,
                executor=executor,
                out=out,
                annual=series,
                **flags,
            )
    except KeyboardInterrupt:
        print("interrupted" + ("; the same command resumes it" if out else ""), file=sys.stderr)
        raise typer.Exit(130) from None
    print_result(result, as_json)
    if best_tested:
        from sstf.report.findings import beside_best_tested
        from sstf.report.further_runs import under_best_tested
        from sstf.report.words import MINUS
        from sstf.results.printing import paragraph

        try:
            finding = beside_best_tested(result, under_best_tested(result))
        except InputError as error:
            print(f"warning: the best-tested model cannot run this: {error}", file=sys.stderr)
        else:
            print(f"\n{paragraph(*finding)}".replace(MINUS, "-"))
