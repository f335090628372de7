"""The result of `backtest`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import polars as pl

from sstf.base.forks import members_use_polars
from sstf.report.extra import require_plot
from sstf.validation.backtesting import charts
from sstf.validation.backtesting.text import backtest_text

if TYPE_CHECKING:
    import altair as alt


@members_use_polars()
@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """How often each model's ranges held, and how sharp they were. Print it for a summary."""

    #: A row for each forecast: `model`, `series`, `origin`, `year`, `years_ahead`, whether its
    #: process was `refitted`, and the outcome's `error`, `rank` (0 to 1) and `crps`.
    forecasts: pl.DataFrame
    #: By `model`, `series`, `origins` and `horizon`: `coverage_95` and `coverage_80` in percent,
    #: `crps`, and its `crps_change` from the first model's. Each has a 95% interval, `_low` to
    #: `_high`, that counts the `forecasts` as only so many `independent` ones.
    scores: pl.DataFrame
    #: By the same keys, the `share` of outcomes in each `tenth` of the forecast, with its interval.
    ranks: pl.DataFrame
    #: What was not refitted or not scored, and why.
    notes: tuple[str, ...]
    #: `models`, `origins`, `paths` and `seed`.
    about: dict[str, Any]

    def chart(self, series: str | None = None) -> "alt.VConcatChart":
        """Coverage by horizon and the rank histograms of one series, by default the first."""
        require_plot()
        return charts.chart(self.scores, self.ranks, series)

    def to_dict(self) -> dict[str, Any]:
        """What ``sstf backtest --json`` prints."""
        tables = {"scores": self.scores.to_dicts(), "ranks": self.ranks.to_dicts()}
        return tables | {"notes": list(self.notes), "about": dict(self.about)}

    def __repr__(self) -> str:
        return backtest_text(self.scores, self.ranks, self.notes)
