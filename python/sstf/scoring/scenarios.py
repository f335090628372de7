"""A scenario in any form, for the calls that change it before they make its plan."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from sstf.scenario import Scenario, ScenarioLike, as_scenario
from sstf.storage.rerun import plan_of


def scenario_of(scenario: ScenarioLike, settings: Mapping[str, Any]) -> Scenario:
    """`as_scenario`, which also takes a saved run. One without a name gets its folder's."""
    if not isinstance(scenario, str | PathLike) or Path(scenario).suffix.lower() == ".toml":
        return as_scenario(scenario, settings)
    saved, path = plan_of(scenario, settings).scenario, Path(scenario).resolve()
    folder = path.parent if path.is_file() else path
    return saved.model_copy(update={"name": saved.name or folder.name})
