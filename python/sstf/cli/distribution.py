"""``sstf distribution``."""

from pathlib import Path
from typing import Annotated

import typer

from sstf.cli.common import (
    AsJson,
    ScenarioFile,
    Threads,
    picture_format,
    print_result,
    progress_bar,
)
from sstf.cli.flags import Flags, scenario_flags


# The lifetimes decide the horizon.
@scenario_flags(paths="Number of futures.  [default: 1000]", horizon=None)
def distribution(
    scenario: ScenarioFile = None,
    *,
    years: Annotated[
        list[int] | None,
        typer.Option(
            "--year",
            metavar="YEAR",
            help="Count a reform's gains and losses then; may be repeated.  [default: every tenth]",
        ),
    ] = None,
    chart: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw benefits over taxes as a .png, .svg or .pdf."),
    ] = None,
    flags: Flags,
    threads: Threads = None,
    as_json: AsJson = False,
) -> None:
    """Show benefits by fifth of lifetime earnings, and how many gain and lose from a reform.

    Example: sstf distribution --provision A3 --year 2050
    """
    import sstf
    from sstf.base.atomic import replace_file

    kind = picture_format(chart) if chart else None
    with progress_bar() as progress:
        result = sstf.distribution(
            scenario, years=years or None, threads=threads, progress=progress, **flags
        )
    print_result(result, as_json)
    if chart:
        with replace_file(chart) as draft:
            sstf.chart(result).save(draft, format=kind)
