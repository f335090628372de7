"""A plugin's kind, estimated by its own `fit`."""

import numpy as np

from sstf.base.errors import FitError, InputError, PluginError, SstfError
from sstf.base.plugins import origin
from sstf.estimation.estimate import Coefficients, Estimate
from sstf.estimation.history import History
from sstf.estimation.options import Options
from sstf.processes.base import Process, process_class


def fit_plugin(history: History, options: Options) -> Estimate:
    """Hand the plugin the transformed history, less its mean, as consecutive years."""
    cls = process_class(options.kind)
    who = f"the process {options.kind!r} of {origin(cls)}"
    for row in np.flatnonzero(~history.present):
        raise InputError(
            f"{history.label(row)} is missing, but {who} is fitted on consecutive years; "
            "list the year as cut instead"
        )
    if options.start == "history":
        raise InputError(f"{who} has no way to continue from history; start at zero")
    series = len(history.names)
    mean = history.constrained_mean(options)
    mean = history.values.mean(axis=0) if mean is None else mean
    deviations = history.values - mean
    try:
        process: object = cls.fit(deviations[:, 0] if series == 1 else deviations)
    except SstfError:
        raise
    except Exception as error:
        raise FitError(f"{who} raised {type(error).__name__} in fit: {error}") from error
    if not isinstance(process, Process):
        raise PluginError(f"{who} returned {type(process).__name__} from fit, not a process")
    if process.dimension != series:
        raise InputError(
            f"{who} gives {process.dimension} series from a history of {series}; "
            f"name {process.dimension} column(s)"
        )
    coefficients = Coefficients.independent("mean", mean[0] if series == 1 else mean)
    for key, value in process.to_table().items():
        if isinstance(value, float):
            coefficients += Coefficients.independent(key, value)
    return Estimate(
        label=options.kind,
        process=process,
        centre=mean,
        ending=dict,
        coefficients=coefficients,
        residuals=np.full_like(deviations, np.nan),
        score=None,
        stationary=True,
    )
