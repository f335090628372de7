"""What a reform does to benefits: the same persons under two laws, as ratios for the engine.

The cohorts carry some of a reform themselves (see `Parameter.carried`). So the reform is not set
against current law alone, but against current law with those parts.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sstf.base.ages import AGES
from sstf.base.arrays import Floats
from sstf.base.validated import PlacedError
from sstf.law.declarations import PARAMETERS
from sstf.people.ledger import Draw, Law, Ledger, ledgers, sample_of
from sstf.people.sample import PERSONS
from sstf.people.totals import tax_ratios
from sstf.plan.plan import VALUATION_YEARS, Plan

#: The years that the usual sample covers, and those of a second one for longer horizons. A year's
#: ratios therefore do not depend on the horizon.
_SPANS = (VALUATION_YEARS + 1, 151)
#: The engine has no spouses or survivors below this age, so the sample's few count with it.
_FIRST_AGE = 60
#: The latest reforms' ratios are kept, at a quarter of a megabyte each.
_MOST_KEPT = 128
#: Keys that change no benefit unless the earnings that they tax are credited.
_TAX_KEYS = {
    "tax_shared_pro_rata",
    "taxable_maximum",
    "taxable_maximum_share",
    "taxable_maximum_growth",
    "tax_threshold",
    "benefit_credit",
    "surtax_threshold",
    "surtax_indexed_from",
}


class Laws(NamedTuple):
    """A reform, and what the cohorts make of it alone for workers and for their partners."""

    reform: Law
    workers: Law
    partners: Law


def laws_of(plan: Plan) -> Laws | None:
    """None if the cohorts carry all that the reform does to benefits."""
    entries, law = plan.law.entries, plan.law
    if law.array("benefit_change").min() <= -100:
        # The cohorts apply it, and where nothing is paid there is no ratio.
        entries = {name: own for name, own in entries.items() if name != "benefit_change"}
    carried = {name: PARAMETERS[name].carried for name in entries}
    left = {
        n for n in entries if carried[n] != "for all" and list(PARAMETERS[n].read_by) != ["engine"]
    }
    lower = (law.array("taxable_maximum") < law.current("taxable_maximum")).any()
    more = (law.array("taxable_maximum") > law.current("taxable_maximum")) | np.isfinite(
        law.array("tax_threshold")
    )
    if left <= _TAX_KEYS and not lower and not law.array("benefit_credit")[more].any():
        return None
    partners = {name: own for name, own in entries.items() if carried[name] == "for all"}
    workers = {name: own for name, own in entries.items() if carried[name]}
    return Laws(*(Law.of(plan, own) for own in (entries, workers, partners)))


class Changes(NamedTuple):
    """By year: the arrays that changes.rs describes, and ratios of the engine's terms of tax."""

    benefits: dict[str, Floats]
    taxes: dict[str, Floats]


_kept: dict[tuple[Any, ...], Changes] = {}


def changes_of(plans: Sequence[Plan], threads: int, *, seed: int = 0) -> list[Changes | None]:
    """What each of some plans that differ only in their law does to persons, if anything."""
    key = f"changes {seed}"
    for plan in plans:
        if key not in plan.memo:
            try:
                plan.memo[key] = _changes(plan, threads, seed)
            except PlacedError as error:
                raise plan.scenario._traced(error) from None
    return [plan.memo[key] for plan in plans]


def _changes(plan: Plan, threads: int, seed: int) -> Changes | None:
    if not (laws := laws_of(plan)):
        return None
    current, first, steps = Law.of(plan, {}), plan.years[0], len(plan.steps)
    changes, done = Changes({}, {}), 0
    for span in _SPANS:
        if done >= steps:
            break
        draw, years = Draw(plan.baseline, span, seed, PERSONS), (first, first + min(span, steps))
        key = (draw.key, years, *(law.digest for law in laws))
        found = _kept.pop(key, None) or Changes(
            _ratios(*ledgers(draw, laws, current, years, threads)),
            tax_ratios(
                plan.law.entries,
                sample_of(draw),
                (laws.reform.rules, current.rules),
                years,
                threads,
            ),
        )
        _kept[key] = found
        for old in list(_kept)[:-_MOST_KEPT]:
            _kept.pop(old, None)
        for whole, part in zip(changes, found, strict=True):
            for name, values in part.items():
                whole[name] = np.concatenate([whole.get(name, values[:0]), values[done:]])
        done = span
    return changes


def _ratios(reform: Ledger, workers: Ledger, partners: Ledger) -> dict[str, Floats]:
    def aged(own: Ledger, family: Ledger) -> Floats:
        paid = own["retired_benefits"] + (family["spouse_benefits"] + family["widow_benefits"])
        # Those who end a year at 60 are in force at its end alone, so they count with the next age.
        paid[..., _FIRST_AGE : _FIRST_AGE + 2] = paid[..., : _FIRST_AGE + 2].sum(-1, keepdims=True)
        return paid

    def by_year(name: str, base: Ledger) -> Floats:
        return _over(reform.total(name), base.total(name), 1.0)

    def by_age(new: Floats, old: Floats) -> Floats:
        overall = _over(new.sum(axis=(1, 2)), old.sum(axis=(1, 2)), 1.0)
        return _over(new, old, np.broadcast_to(overall[:, None, None], (len(old), 2, AGES)))

    return {
        "aged": by_age(aged(reform, reform), aged(workers, partners)),
        "disabled": by_age(reform["disabled_benefits"], workers["disabled_benefits"]),
        "families": np.column_stack(
            [by_year(name, workers) for name in ("child_benefits", "disabled_dependant_benefits")]
        ),
        "dependants": np.column_stack(
            [
                *(by_year(name, partners) for name in ("spouses", "widows")),
                *(by_year(name, workers) for name in ("children", "disabled_dependants")),
            ]
        ),
    }


def _over(new: Floats, old: Floats, otherwise: Floats | float) -> Floats:
    return np.asarray(np.where(old > 0, new / np.where(old > 0, old, 1.0), otherwise))
