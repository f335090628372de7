"""Figures by single age, brought to the engine's ages: 0 to 99, and 100 and over."""

import numpy as np

from sstf.base.arrays import Floats

AGES = 101
OPEN_AGE = AGES - 1
#: The ages at which the engine reads birth rates.
CHILDBEARING = range(10, 55)


def central_rates(dying: Floats) -> Floats:
    """m = q / (1 - q/2): deaths are spread evenly over the year."""
    return dying / (1 - dying / 2)


def death_probabilities(rates: Floats) -> Floats:
    """The inverse of `central_rates`. A rate of 2 or more leaves nobody."""
    capped = np.minimum(rates, 2)
    return np.asarray(capped / (1 + capped / 2))


def close_counts(counts: Floats) -> Floats:
    """Counts [..., age] with all from 100 up as one group, and zero past the last age given."""
    closed = np.zeros((*counts.shape[:-1], AGES))
    closed[..., : min(counts.shape[-1], OPEN_AGE)] = counts[..., :OPEN_AGE]
    closed[..., OPEN_AGE] = counts[..., OPEN_AGE:].sum(axis=-1)
    return closed


def close_rates(rates: Floats) -> Floats:
    """Central death rates [..., age], of which the last age is open.

    Rates that stop short go on at their last value. Of those that go further, the rate for 100 and
    over is one over the life expectancy at 100; NaN there means that nobody is left.
    """
    if rates.shape[-1] <= AGES:
        return rates[..., np.minimum(np.arange(AGES), rates.shape[-1] - 1)]
    oldest = np.nan_to_num(rates[..., OPEN_AGE:], nan=2.0)
    # Observed rates of the last group rest on a few people, and are often zero.
    remaining = 1 / np.maximum(oldest[..., [0, -1]].max(axis=-1), 1e-9)
    for dying in np.moveaxis(death_probabilities(oldest[..., :-1]), -1, 0)[::-1]:
        remaining = 1 - dying / 2 + (1 - dying) * remaining
    return np.concatenate([rates[..., :OPEN_AGE], 1 / remaining[..., None]], axis=-1)
