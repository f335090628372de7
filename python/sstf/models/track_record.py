"""The built-in models' backtest, as ``python -m tools.backtest`` last recorded it."""

import json
from functools import cache
from pathlib import Path
from typing import Any

FILE = Path(__file__).with_suffix(".json")

#: What a model should reach in the funds' test: band, horizon, and the least and most percent held.
MARKS = ((95, "all", 91, 99), (95, "3-10", 88, 100), (80, "all", 72, 88))


@cache
def recorded() -> dict[str, Any]:
    """The whole file."""
    return dict(json.loads(FILE.read_text("utf-8")))


def best_tested() -> str:
    """Of the models that reach the most `MARKS`, the one with the lowest CRPS."""
    return str(recorded()["best"])


def score(model: str, origins: str = "all", horizon: str = "all") -> dict[str, Any] | None:
    """A row of `Backtest.scores` for the cost rate, if the model has one."""
    keys = {"model": model, "series": "cost_rate", "origins": origins, "horizon": horizon}
    return next((row for row in recorded()["scores"] if keys.items() <= row.items()), None)


def how_often_held(model: str = "ssa") -> str:
    """One sentence on a tested model and the best one."""
    own, best = score(model), score(best_tested())
    assert own and best
    other = f", and that of {best['model']} {best['coverage_95']:.0f}%" * (own is not best)
    return (
        f"Set against the Trustees' {own['forecasts']} past forecasts of the cost rate, which "
        f"overlap and so amount to a few episodes, the 95% range of {model} would have held "
        f"{own['coverage_95']:.0f}% of the outcomes{other}."
    )
