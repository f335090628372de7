"""The likelihood of the `Structural` process, as a statsmodels state-space model.

statsmodels' UnobservedComponents has neither Holmer's damped level nor his lags of y.
"""

from collections.abc import Mapping

import numpy as np
from statsmodels.tsa.statespace.mlemodel import MLEModel
from statsmodels.tsa.statespace.tools import (
    constrain_stationary_univariate,
    unconstrain_stationary_univariate,
)

from sstf.base.arrays import Floats
from sstf.estimation.estimate import indexed
from sstf.estimation.likelihood import burn_in

#: The variance of a diffuse state, for data whose changes have variance one.
_DIFFUSE = 1e6


class StructuralModel(MLEModel):  # type: ignore[misc]
    """The states are y and its lags, the level, and the slope if there is one.

    The first period is the empty year 0, so that the level which enters y_1 is a state too. Its
    state is drawn from the model's own distribution, unless it is ``diffuse``: then the data alone
    decide it, and the first years, which it can match exactly, are left out of the likelihood.
    ``free`` names the parameters after the AR terms; ``fixed`` gives all the others. ``mean`` and
    ``trend`` form a line around which y moves.
    """

    def __init__(
        self,
        series: Floats,
        order: int,
        free: tuple[str, ...],
        fixed: Mapping[str, float],
        longest_order: int,
        diffuse: bool,
    ) -> None:
        self.order, self.fixed = order, dict(fixed)
        self.names = (*indexed("ar", (order,)), *free)
        self.level = max(order, 1)
        hidden = 2 if "slope_sigma" in (*free, *fixed) else 1
        states = self.level + hidden
        padded = np.append(np.nan, series)
        super().__init__(padded, k_states=states, k_posdef=states)
        # Orders are comparable only if all condition on the same first observations.
        self.loglikelihood_burn = burn_in(padded, longest_order + hidden) if diffuse else 0
        if diffuse:
            self.ssm.initialize_approximate_diffuse(_DIFFUSE)
        else:
            self.ssm.initialize_stationary()
        self.ssm["design"] = np.eye(1, states)
        self.ssm["selection"] = np.eye(states)
        # Where nothing varies with time, the filter stops updating a variance that has settled. Its
        # default tolerance, a squared change, would leave steps in the likelihood.
        self.ssm.tolerance = 1e-30
        self._time = np.linspace(-1, 1, len(padded) if "trend" in free else 1)[None, :]
        self._sigmas = np.array([name.endswith("sigma") for name in self.names], bool)
        self._persistences = np.array([name.endswith("persistence") for name in self.names], bool)

    @property
    def param_names(self) -> list[str]:
        return list(self.names)

    def transform_params(self, unconstrained: Floats) -> Floats:
        """Stationary AR terms, sigmas from zero, and persistences from zero to below one."""
        values = np.where(self._sigmas, abs(unconstrained), unconstrained)
        values = np.where(self._persistences, values**2 / (1 + values**2), values)
        if self.order:
            values[: self.order] = constrain_stationary_univariate(values[: self.order])
        return values

    def untransform_params(self, constrained: Floats) -> Floats:
        values = np.array(constrained)
        values[self._persistences] = np.sqrt(1 / (1 - values[self._persistences]) - 1)
        if self.order:
            values[: self.order] = unconstrain_stationary_univariate(values[: self.order])
        return values

    def named(self, parameters: Floats) -> dict[str, float]:
        """All the parameters, free and fixed."""
        return self.fixed | dict(zip(self.names, parameters.tolist(), strict=True))

    def update(self, params: Floats, transformed: bool = True, **_: object) -> None:
        parameters = params if transformed else self.transform_params(params)
        given, level, states = self.named(parameters), self.level, self.k_states
        transition = np.zeros((states, states))
        transition[:level, :level] = np.eye(level, k=-1)
        transition[0, : self.order] = parameters[: self.order]
        transition[0, level] = 1.0
        transition[level, level] = given["level_persistence"]
        sigmas = np.zeros(states)
        sigmas[[0, level]] = given["sigma"], given["level_sigma"]
        if "slope_sigma" in given:
            transition[level:, -1] = 1.0, given["slope_persistence"]
            sigmas[-1] = given["slope_sigma"]
        self.ssm["transition"], self.ssm["state_cov"] = transition, np.diag(sigmas**2)
        self.ssm["state_intercept"] = given.get("drift", 0.0) * np.eye(states)[-1]
        line = given.get("mean", 0.0) + given.get("trend", 0.0) * self._time
        self.ssm["obs_intercept"] = line
