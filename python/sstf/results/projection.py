"""The result of a deterministic projection."""

from __future__ import annotations

import copy
import html
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from sstf.execution.chunks import Options, combined, run_chunk, series_columns
from sstf.plan.plan import Plan
from sstf.plan.series import FUNDS
from sstf.results.frames import frame_of
from sstf.results.measures import measures_of
from sstf.results.provenance import about
from sstf.scenario import Scenario

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True, eq=False)
class Projection:
    """One future, with every shock at zero.

    ``annual`` has a row for each year and a column for each series. A fund's series are OASDI's,
    unless their name starts with ``oasi_`` or ``di_``.
    """

    scenario: Scenario
    annual: pl.DataFrame
    _measures: pl.DataFrame
    _about: dict[str, Any]

    @property
    def about(self) -> dict[str, Any]:
        """What made the projection: scenario, baseline, model, years and ``versions``."""
        return copy.deepcopy(self._about)

    def summary(self) -> pl.DataFrame:
        """A row for each fund and a column for each measure."""
        return self._measures.clone()

    def to_dict(self) -> dict[str, Any]:
        """What ``sstf project --json`` prints."""
        funds = {row.pop("fund"): row for row in self._measures.to_dicts()}
        return {**funds, "annual": self.annual.to_dict(as_series=False), "about": self.about}

    def export(self, path: str | PathLike[str], *, table: str | None = None) -> None:
        """Write a .xlsx file with every table, or a .csv file with one (by default ``annual``).

        The tables are ``annual``, ``summary`` and ``about``.
        """
        from sstf.storage.exporting import export

        export({"annual": lambda: self.annual, "summary": self.summary}, self._about, path, table)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    def __repr__(self) -> str:
        from sstf.results.printing import projection_text

        return projection_text(self.to_dict())


def project_plan(plan: Plan) -> Projection:
    """`project` for a plan."""
    series, options = plan.catalogue.series, Options(threads=1)
    chunk = run_chunk([plan], None, range(1), series_columns(list(series.values())), options)
    values = {
        name: one[0]
        for name, one in zip(series, combined(chunk, list(series.values())), strict=True)
    }
    annual = frame_of({"year": np.array(plan.years), **values})
    _, _, *columns = measures_of(plan, chunk.measures[:, 0]).frame()
    measures = frame_of({"fund": FUNDS} | {column.name: column for column in columns})
    return Projection(plan.scenario, annual, measures, about(plan, simulated=False))
