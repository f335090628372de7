"""A plan's law, as the benefit rules for persons."""

from collections.abc import Iterator
from contextlib import contextmanager

from sstf import _core
from sstf.base.validated import PlacedError
from sstf.law.history import INDEXING_LAG
from sstf.law.statute import Indexes, statute
from sstf.plan.engine_law import engine_law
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
    spared = zip(plan.steps, engine_law(plan.law)["price_indexing_threshold"], strict=True)
    threshold = {year: x * indexes.wage_index[year - INDEXING_LAG] / 12 for year, x in spared}
    law = statute(plan.law, indexes) | {"price_indexing_threshold": threshold}
    with placed("reform"):
        return _core.Rules(law, vars(indexes), rounded=rounded)
