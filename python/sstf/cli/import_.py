"""``sstf import``."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from sstf.cli.common import AsJson, print_json


def import_(
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder to write.")],
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="FILE",
            help="Trustees', SSA, CBO, HMD or HFD files. With none, the embedded baseline.",
            show_default=False,
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Build a baseline folder from the agencies' files.

    Example: sstf import SingleYearTRTables_TR2026.xlsx --out my-baseline
    """
    from sstf.calibration.importing.api import import_baseline

    imported = import_baseline(files or [], out)
    if as_json:
        print_json(imported.to_dict())
    else:
        print(f"{imported}\n\nWritten to {out}. Use it with --baseline {shlex.quote(str(out))}")
