"""A plan's law, as the benefit rules for persons."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from sstf import _core
from sstf.base.validated import PlacedError
from sstf.baseline.baseline import Baseline
from sstf.law.statute import Indexes, statute
from sstf.people.totals import standards
from sstf.plan.plan import Plan

#: The series through which a path reaches the rules, in the order of `Rules.on_path`.
PATH_SERIES = ("wage_index", "price_index", "cola", "normal_retirement_age", "longevity_factor")


@contextmanager
def placed(*outer: str) -> Iterator[None]:
    """Turn the rules' refusal of an input into the user's mistake."""
    try:
        yield
    except ValueError as error:
        if type(error) is not ValueError or len(error.args) != 2:
            raise
        raise PlacedError((*outer, error.args[0]), error.args[1]) from None


def rules_of(plan: Plan, indexes: Indexes | None = None, *, rounded: bool) -> _core.Rules:
    """The rules in an economy: by default, current law's without shocks."""
    inflation = plan.centres.paths["inflation"][:, 0]
    indexes = indexes or Indexes.of(plan.baseline, plan.wages, inflation)
    return built(statute(plan.law, indexes), indexes, plan.baseline, rounded=rounded)


def built(
    law: Mapping[str, Any], indexes: Indexes, baseline: Baseline, *, rounded: bool
) -> _core.Rules:
    """The rules of a law that is already laid out by year."""
    with placed("reform"):
        try:
            return _core.Rules(law, vars(indexes), rounded=rounded)
        except ValueError as error:
            if error.args[0] != "people":
                raise
        # Few laws speak of a percentile or a mean, and only those pay for the sample.
        people = {"people": standards(baseline)}
        return _core.Rules(law, vars(indexes) | people, rounded=rounded)
