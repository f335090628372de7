"""``sstf report``."""

from pathlib import Path
from typing import Annotated

import typer


def report(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="A folder that sstf run --out wrote.")
    ],
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", help="Where to write.  [default: DIR/report.html]"),
    ] = None,
) -> None:
    """Write a saved run's findings, charts and tables as one HTML file that works offline.

    Example: sstf run --out out && sstf report out
    """
    from rich.console import Console

    from sstf.report.extra import require_plot
    from sstf.storage.loading import load
    from sstf.storage.manifest import REPORT

    require_plot()
    run = load(folder)
    path = out or (folder.parent if folder.is_file() else folder) / REPORT
    with Console(stderr=True).status("drawing the report"):
        run.report(path)
    print(path)
