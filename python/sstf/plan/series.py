"""The names of annual series, and the engine's columns that hold them."""

from dataclasses import dataclass
from functools import reduce
from operator import iadd

import numpy as np

from sstf import _core
from sstf.base.ages import AGES
from sstf.base.arrays import Floats
from sstf.base.drivers import DRIVERS
from sstf.base.errors import InputError, unknown_name
from sstf.models.spec import Model
from sstf.plan.randomness import columns

FUNDS = ("oasi", "di", "oasdi")

_FIRST_BY_FUND = len(_core.GENERAL_SERIES)
_FIRST_BY_AGE = _FIRST_BY_FUND + len(FUNDS) * len(_core.FUND_SERIES)
_FIRST_DRIVER = _FIRST_BY_AGE + len(_core.AGE_SERIES) * 2 * AGES


def check_fund(fund: str) -> str:
    """A fund's name in lower case."""
    if str(fund).lower() not in FUNDS:
        raise InputError(unknown_name("fund", fund, FUNDS))
    return fund.lower()


def age_columns(name: str) -> list[int]:
    """The columns of one of the engine's series by sex and age: men 0 to 100, then women."""
    first = _FIRST_BY_AGE + _core.AGE_SERIES.index(name) * 2 * AGES
    return list(range(first, first + 2 * AGES))


@dataclass(frozen=True)
class Series:
    """A weighted sum of the engine's columns; mostly just one of them."""

    columns: tuple[int, ...]
    weights: tuple[float, ...] = (1.0,)

    def combine(self, recorded: Floats) -> Floats:
        """From this series' columns [..., column, year] to its values [..., year]."""
        if len(self.columns) == 1:
            return recorded[..., 0, :]
        # A column at a time, which stays in the cache.
        terms = (recorded[..., place, :] * weight for place, weight in enumerate(self.weights))
        return reduce(iadd, terms)


class Catalogue:
    """Every series of a model by name.

    A fund's series is OASDI's under its bare name, and another fund's with ``oasi_`` or ``di_`` in
    front. A driver with components is their mean under its own name, and one of them as in
    ``disability_incidence_male``. Mortality's mean is weighted by ``deaths``.
    """

    def __init__(self, model: Model, deaths: Floats) -> None:
        self.series = {name: Series((index,)) for index, name in enumerate(_core.GENERAL_SERIES)}
        for fund in ("oasdi", "oasi", "di"):
            first = _FIRST_BY_FUND + FUNDS.index(fund) * len(_core.FUND_SERIES)
            for index, name in enumerate(_core.FUND_SERIES, first):
                self.series[name if fund == "oasdi" else f"{fund}_{name}"] = Series((index,))
        self._components = {}
        for name, own in columns(model).items():
            indices = tuple(_FIRST_DRIVER + column for column in own)
            weights = deaths if name == "mortality_improvement" else np.ones(len(own))
            # The series `taxable_share` stays the law's, which under current law is the driver.
            if name not in DRIVERS or name not in self.series:
                self.series[name] = Series(indices, tuple(weights / weights.sum()))
            if len(own) > 1:
                for component, index in zip(DRIVERS[name].components, indices, strict=True):
                    self._components[f"{name}_{component}"] = Series((index,))

    def find(self, name: str, fund: str = "oasdi") -> Series:
        """The series of that name."""
        known = self.series | self._components
        name = qualified(name, fund)
        if name not in known:
            raise InputError(unknown_name("series", name, known))
        return known[name]


def qualified(name: str, fund: str = "oasdi") -> str:
    """A series' name with its fund in front, unless that is OASDI or the series has none."""
    fund = check_fund(fund)
    name = str(name).removeprefix("oasdi_")
    return f"{fund}_{name}" if fund != "oasdi" and name in _core.FUND_SERIES else name
