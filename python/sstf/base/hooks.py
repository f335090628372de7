"""The hooks that a plugin implements. The entry-point group is ``sstf``."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pluggy

if TYPE_CHECKING:
    from sstf.models.spec import Model
    from sstf.processes.base import Process

hookspec = pluggy.HookspecMarker("sstf")
hookimpl = pluggy.HookimplMarker("sstf")


@hookspec
def register_processes() -> "Iterable[type[Process]]":  # type: ignore[empty-body]
    """Return subclasses of `Process`. Scenarios name each by its ``kind``."""


@hookspec
def register_models() -> "Mapping[str, Model | Path | Callable[[], Model]]":  # type: ignore[empty-body]
    """Return models by name: each a `Model`, the path of its TOML file, or a function giving it.

    A file is read, and a function called, only when that model is asked for.
    """


@hookspec
def register_provisions() -> "Mapping[str, Path | Mapping[str, Any]]":  # type: ignore[empty-body]
    """Return provisions and packages by id: each the path of its TOML file, or that file's table.

    It is called only when a provision is first asked for.
    """
