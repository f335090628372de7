"""Lee and Tuljapurkar's accounting (sections 9.3 and 9.4), as a side calculation on our population.

Their taxes and benefits are age profiles per head, times the population. Nothing else answers to
mortality, whereas in the engine longer lives also bring more work, and lower benefits per head
among the oldest.
"""

import numpy as np

from sstf.base.ages import AGES
from sstf.base.arrays import Floats
from sstf.calibration.published import modelled_by_age
from sstf.execution.chunks import Options, run_chunks
from sstf.plan.plan import Plan
from sstf.plan.series import age_columns
from sstf.results.projection import project_plan


def _by_age(plan: Plan, series: str) -> Floats:
    """A series [sex and age, year] without shocks."""
    return modelled_by_age(plan, series).reshape(-1, 2 * AGES).T


class AgeProfiles:
    """Each year's taxes and benefits per head, by sex and age, in a plan's run without shocks."""

    def __init__(self, plan: Plan) -> None:
        annual = project_plan(plan).annual
        people, taxes, benefits = (
            _by_age(plan, series) for series in ("population", "payroll_tax", "benefits_in_force")
        )
        taxes, benefits = taxes / taxes.sum(axis=0), benefits / benefits.sum(axis=0)
        #: The age at which the first year's mean dollar of benefits is received.
        self.mean_age = float(np.tile(np.arange(AGES), 2) @ benefits[:, 0])

        growth = 1 + annual["effective_yield"].to_numpy() / 100
        discount = np.sqrt(growth) / np.cumprod(growth)
        tax, payroll, cost, benefit_tax = (
            annual[series].to_numpy() * discount
            for series in ("payroll_tax", "taxable_payroll", "cost", "benefit_tax")
        )
        # The last year's cost counts twice, standing in for the target fund.
        net_cost = cost - benefit_tax + np.append(np.zeros(len(cost) - 1), cost[-1])
        self._surplus = (taxes * tax - benefits * net_cost) / people
        self._payroll = taxes * payroll / people
        self._reserves = float(plan.profiles["reserves"].sum())

    def balances(self, plan: Plan, seed: int | None, paths: int = 1) -> Floats:
        """The actuarial balance of each path, if only the population were this other plan's."""
        found = []
        for chunk in run_chunks([plan], seed, range(paths), age_columns("population"), Options()):
            people = chunk.recorded.reshape(len(chunk.paths), -1)
            surplus, payroll = people @ self._surplus.ravel(), people @ self._payroll.ravel()
            found.append(100 * (self._reserves + surplus) / payroll)
        return np.concatenate(found)
