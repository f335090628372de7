"""The figures of a run that need further runs."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from sstf.report import fans, further_runs, side_by_side, words
from sstf.report.figure import Figure
from sstf.results.labels import series_label
from sstf.results.run import Run
from sstf.results.statistics import PERCENTILES

_RULES = {
    "eventual": "The tax follows the law until reserves would fall below their target, and is "
    "then set each year to hold them there.",
    "pure": "The tax is set each year to hold reserves at their target, to which the first year's "
    "rate brings them in one step.",
}
#: Without it, the row "cbo" would be quoted as that agency's estimate.
_MODELS = (
    "Each model is a way of moving the drivers at random, applied here to the same baseline. One "
    "that is named for an agency or an author does not show their published result."
)


def pay_as_you_go(run: Run, rule: str) -> Figure:
    """As `Charts.pay_as_you_go`."""
    name, financed = "payroll_tax_rate", further_runs.pay_as_you_go(run, rule)
    bands = financed.bands(name, financed.band_paths, PERCENTILES, False, alone=True)
    lines = {key: annual[name] for key, (annual, _) in financed.alternatives.items()}
    given = "target_fund_ratio" in run.about["reform"]
    target = f"The target is {'set by the reform' if given else 'one year of cost'}."
    return fans.fanned(bands, lines, series_label(name)[1]).figure(
        f"OASDI payroll tax rate under {rule} pay-as-you-go",
        [_RULES[rule], target, fans.alternatives_note(run)],
        words.basis(run.about, financed.band_paths, "current-law benefits"),
    )


def reform(laws: Mapping[str, Run], measure: str, fund: str = "oasdi") -> Figure:
    """As `Charts.reform`."""
    figure, run = side_by_side.side_by_side(laws, measure, fund), laws[further_runs.REFORM]
    return replace(
        figure,
        title=f"{figure.title}: reform and current law",
        notes=[*figure.notes, "Both laws meet the same futures."],
        basis=words.basis(run.about, len(run)),
    )


def models(runs: Mapping[str, Run], measure: str, fund: str = "oasdi") -> Figure:
    """As `Charts.models`."""
    figure = side_by_side.side_by_side(runs, measure, fund)
    return replace(figure, title=f"{figure.title}, by model", notes=[*figure.notes, _MODELS])


def sources(run: Run, found: pl.DataFrame, measure: str, fund: str, paths: int) -> Figure:
    """As `Charts.sources`."""
    figure = side_by_side.variance_shares(found, side_by_side.measure_title(run, measure, fund))
    return replace(figure, basis=words.basis(run.about, min(paths, len(run))))
