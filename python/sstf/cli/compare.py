"""``sstf compare``."""

from pathlib import Path
from typing import Annotated

import typer

from sstf.cli.common import AsJson, Threads, print_result, progress_bar
from sstf.cli.flags import Flags, scenario_flags


@scenario_flags(model=None)
def compare(
    scenarios: Annotated[
        list[Path] | None,
        typer.Argument(metavar="SCENARIO", help="TOML files, or saved runs.", show_default=False),
    ] = None,
    *,
    models: Annotated[
        list[str] | None,
        typer.Option(
            "--model", metavar="MODEL", help="A model's name or TOML file; may be repeated."
        ),
    ] = None,
    all_models: Annotated[
        bool, typer.Option("--all-models", help="Compare under every installed model.")
    ] = False,
    flags: Flags,
    threads: Threads = None,
    as_json: AsJson = False,
) -> None:
    """Compare scenarios, or models, on the same futures.

    Each scenario is measured against the first, path by path; one alone, against current law.

    Examples: sstf compare reform.toml; sstf compare --model ssa --model cbo
    """
    from sstf.base import plugins
    from sstf.scoring import compare

    models = list(models or [])
    if all_models:
        installed = sorted(plugins.names("model"), key=lambda name: (name != "ssa", name))
        models += [name for name in installed if name not in models]
    with progress_bar() as progress:
        result = compare.compare(
            *scenarios or [], models=models or None, threads=threads, progress=progress, **flags
        )
    print_result(result, as_json)
