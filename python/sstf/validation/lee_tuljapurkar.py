"""Lee and Tuljapurkar's fund figures beside ours, and the measured causes of the differences.

Two reruns build on each other. The first takes the paper's ultimate values. The second, "reshaped",
also takes its surpluses and deficits from table 9.1, so that table 9.2 remains a test.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from sstf.base.arrays import Floats
from sstf.baseline.folder import DEFAULT, load_baseline
from sstf.models.binding import Binding
from sstf.models.builtin import estimates, published
from sstf.models.spec import Model
from sstf.plan.mortality import standard_deaths
from sstf.plan.plan import Plan
from sstf.processes.structural import Structural
from sstf.results.run import Run
from sstf.validation import experiments
from sstf.validation.age_profiles import AgeProfiles
from sstf.validation.experiments import (
    BALANCE,
    balance,
    by_path,
    central,
    in_years,
    outcome,
    planned,
    rerun,
    run_of,
    ultimates,
    width,
)
from sstf.validation.figure import Figure

_ROW = experiments.Section("lee-tuljapurkar", "Lee and Tuljapurkar (1998)")

PERIODS = (f"{BALANCE}_25", f"{BALANCE}_50", BALANCE)
#: Table 9.1, last row: the balance over each period.
BALANCES = (0.50, -2.00, -3.33)
#: Table 9.2: each source's drivers, and the standard deviation of the 75-year balance.
_SOURCES = {
    "fertility": (["fertility"], 0.86),
    "mortality": (["mortality_improvement"], 0.54),
    "productivity": (["real_wage_growth"], 0.80),
    "interest": (["real_interest"], 0.69),
    "all": (["fertility", "mortality_improvement", "real_wage_growth", "real_interest"], 1.58),
}
#: The same over 25 and 50 years.
_SHORTER = {
    "fertility": (0.02, 0.27),
    "mortality": (0.19, 0.39),
    "productivity": (0.90, 0.90),
    "interest": (0.14, 0.50),
    "all": (0.93, 1.18),
}
_LIVES = ("life_expectancy_male", "life_expectancy_female")


def _lee_carter_decline() -> float:
    """The fall of the age-sex-adjusted death rate under the fitted drift, in percent a year."""
    deaths = standard_deaths(load_baseline(DEFAULT))
    left = np.exp(-0.75 * np.array(estimates("lee_carter_drift")["drift"]))  # after 75 years
    return float(100 * (1 - np.average(left, weights=deaths) ** (1 / 75)))


def reshaping(assumptions: Mapping[str, Any]) -> dict[str, Any]:
    """The change in benefits, one for each 25 years, that gives `BALANCES` without shocks."""
    first = load_baseline(DEFAULT).first_year

    def reform(changes: Floats) -> dict[str, Any]:
        return {"benefit_change": {first + 25 * i: float(c) for i, c in enumerate(changes)}}

    def balances(changes: Floats) -> Floats:
        found = outcome(assumptions, reform(changes))
        return np.array([found[period] for period in PERIODS])

    # A balance is linear in benefits, so one step is exact.
    start = balances(np.zeros(3))
    slopes = np.column_stack([(balances(10 * unit) - start) / 10 for unit in np.eye(3)])
    return reform(np.linalg.solve(slopes, BALANCES - start).round(2).astype(float))


class Setting:
    """The paper's model, with its ultimate values and the timing of its deficits."""

    def __init__(self) -> None:
        self.model, self.drift = published("lee-tuljapurkar"), round(_lee_carter_decline(), 2)
        self.then = ultimates(fertility=2.1, real_wage_growth=1.0, mortality_improvement=self.drift)
        self.reform = reshaping(self.then)

    def run(self, model: Model, **provisions: Any) -> Run:
        """A reshaped run."""
        return run_of(self.plan(model, self.drift, **provisions))

    def declining(self, decline: float) -> dict[str, Any]:
        """The assumptions, with mortality falling by this percentage a year."""
        return self.then | ultimates(mortality_improvement=decline)

    def plan(self, model: Model, decline: float, **provisions: Any) -> Plan:
        """A reshaped plan."""
        return planned(model, self.declining(decline), reform=self.reform | provisions)

    def life_expectancy(self, decline: float) -> float:
        """At birth in the last year, the mean of the two sexes'."""
        annual = central(self.declining(decline)).annual
        return float(np.mean([annual[series][-1] for series in _LIVES]))

    def decline_for(self, years_less: float) -> float:
        """The decline that ends with a life expectancy this far below the fitted drift's."""
        declines = np.linspace(0, self.drift, 11)
        lives = [self.life_expectancy(float(decline)) for decline in declines]
        return round(float(np.interp(lives[-1] - years_less, lives, declines)), 2)


def figures() -> Iterator[Figure]:
    """The paper's section of the report."""
    setting = Setting()
    profiles = AgeProfiles(setting.plan(setting.model, setting.drift))
    runs = {name: setting.run(setting.model.only(part)) for name, (part, _) in _SOURCES.items()}
    yield from _sources(setting, runs)
    yield from _economy(setting, profiles)
    yield from _mortality(setting, profiles)
    yield from _taxes(setting, runs["all"])


def _sources(setting: Setting, runs: Mapping[str, Run]) -> Iterator[Figure]:
    again = (
        "Rerun with the paper's fertility (2.1) and wage growth (1.0), and mortality falling "
        f"{setting.drift}% a year, which is our estimate of its drift."
    )
    changes = ", ".join(f"{c:+z.1f}%" for c in setting.reform["benefit_change"].values())
    reshaped = (
        f"The rerun with benefits changed by {changes} in the three 25-year periods, which gives "
        "the balances of table 9.1 (+0.50, -2.00, -3.33) without shocks. The paper's surpluses "
        "come first and its deficits last, so the discount rate matters more and wages less."
    )
    for source, (drivers, value) in _SOURCES.items():
        part, name = setting.model.only(drivers), f"sd of the balance, {source}"
        for label, run, note in (
            ("", rerun(part), ""),
            (", rerun", rerun(part, setting.then), again),
            (", reshaped", runs[source], reshaped),
        ):
            yield _ROW(name + label, "table 9.2", value, by_path(run).std(), note)
    note = "The shorter periods agree less well, and their differences were not examined further."
    for source, values in _SHORTER.items():
        for years, value in zip((25, 50), values, strict=True):
            ours = by_path(runs[source], f"{BALANCE}_{years}").std()
            name = f"sd of the {years}-year balance, {source}, reshaped"
            yield _ROW(name, "table 9.2", value, ours, note)


def _economy(setting: Setting, profiles: AgeProfiles) -> Iterator[Figure]:
    def scaled(source: str, binding: str, factor: float, label: str, note: str) -> Figure:
        drivers, value = _SOURCES[source]
        part = setting.model.only(drivers).with_processes({binding: Binding(scale=100 * factor)})
        ours = by_path(setting.run(part)).std()
        return _ROW(f"sd of the balance, {source}, {label}", "table 9.2", value, ours, note)

    def band(source: str, value: float, note: str) -> Figure:
        drivers, _ = _SOURCES[source]
        plan = setting.plan(setting.model.only(drivers), setting.drift)
        averages = in_years(plan, drivers, range(1, 76)).mean(axis=1)
        name = f"95% width of the 75-year average, {source}"
        return _ROW(name, "section 9.2", value, width(averages, 95), note)

    interest = band("interest", 4.5, "The paper's text is wider than its equation, which we run.")
    yield interest
    note = "Reshaped, and scaled to the text's width. Table 9.2 sides with the equation."
    yield scaled("interest", "real_interest", interest.published / interest.ours, "wider", note)
    yield band("productivity", 2.44, "So the process is not the cause of the wider balance.")

    name = "gain in the balance from real wage growth of 1.5 over 0.5"
    source, gain = "1995 Trustees Report, table II.G4", experiments.WAGE_GAIN_1995
    reshaped = experiments.wage_gain(setting.then, setting.reform)
    note = "The paper says that its own sensitivities are very like the Trustees' (section 9.5)."
    yield _ROW.cited(name, source, gain, experiments.wage_gain({}), note)
    yield _ROW.cited(f"{name}, reshaped", source, gain, reshaped)
    note = "Reshaped, with productivity's shocks scaled by the ratio in the row above."
    yield scaled(
        "productivity", "productivity", gain / reshaped, "reshaped with smaller shocks", note
    )
    note = (
        "Wages act through the years since age 60, so this accounts for part of that ratio. The "
        "paper's is for about 1990; ours is for the first year, and leaves out children."
    )
    yield _ROW(
        "mean age at which benefits are received", "section 9.2", 71, profiles.mean_age, note
    )


def _mortality(setting: Setting, profiles: AgeProfiles) -> Iterator[Figure]:
    sure, drift = setting.model.only(["mortality_improvement"]), setting.drift
    # A step of the index has a fitted mean, whose error from 94 steps stays with a path.
    steps = Structural(sigma=1, initial_covariance=((1 / 94,),))
    table = Binding(process=steps, drivers=["mortality_improvement"], **estimates("lee_carter"))
    unsure = sure.with_processes({"mortality": table})

    name, fixed = "sd of the balance, mortality", "fixed profiles"
    accounting = (
        "Reshaped, in the paper's accounting (section 9.3): taxes and benefits per head at each "
        "age stay as without shocks, and are multiplied by each path's population. In sstf, "
        "longer lives bring more work at older ages and lower benefits per head at the oldest."
    )
    error = (
        "Reshaped, with the drift's estimation error. Lee and Carter's band includes it; the paper "
        "does not say whether its runs do."
    )
    ours = profiles.balances(setting.plan(sure, drift), 1, experiments.PATHS).std()
    yield _ROW(f"{name}, {fixed}", "table 9.2", 0.54, ours, accounting)
    plan = setting.plan(unsure, drift)
    yield _ROW(f"{name}, uncertain drift", "table 9.2", 0.54, by_path(run_of(plan)).std(), error)
    ours = profiles.balances(plan, 1, experiments.PATHS).std()
    yield _ROW(f"{name}, {fixed} and uncertain drift", "table 9.2", 0.54, ours)
    ours = width(in_years(plan, _LIVES, [75]).mean(axis=0), 95)
    name = "95% width of life expectancy in the last year, uncertain drift"
    note = "Their band is +3.9 to -5.6 years. Ours is narrower by about what is left of the gap."
    yield _ROW.cited(name, "Lee and Carter (1992), abstract", 9.5, ours, note)

    name, place = "change in the balance from the fitted drift", "table 9.1"
    today, faster = central({}), central(ultimates(mortality_improvement=drift))
    cost = faster.to_dict()["oasdi"][BALANCE] - today.to_dict()["oasdi"][BALANCE]
    yield _ROW(name, place, -1.19, cost)
    gain = np.mean([faster.annual[series][-1] - today.annual[series][-1] for series in _LIVES])
    note = "86.1 less 80.7. Today's baseline is already much nearer the drift than that of 1996."
    yield _ROW("years of life expectancy that the drift adds", place, 5.4, gain, note)
    slower = setting.decline_for(5.4)
    high, low = (balance(setting.declining(d), setting.reform) for d in (drift, slower))
    note = f"Reshaped, and measured from a decline of {slower}% a year, which ends 5.4 years lower."
    yield _ROW(f"{name}, same years", place, -1.19, high - low, note)
    high, low = (profiles.balances(setting.plan(sure, d), None)[0] for d in (drift, slower))
    yield _ROW(f"{name}, same years and {fixed}", place, -1.19, high - low)

    name = "cost of death rates falling 55% in 75 years and not 16%"
    source = "1996 Trustees Report, table II.G2"
    declines = [100 * (1 - (1 - fall) ** (1 / 75)) for fall in (0.16, 0.55)]
    slow, fast = (balance(setting.declining(d), setting.reform) for d in declines)
    note = "sstf also answers less to mortality than the Trustees' model of that time did."
    yield _ROW.cited(f"{name}, reshaped", source, 1.52, slow - fast, note)
    slow, fast = (profiles.balances(setting.plan(sure, d), None)[0] for d in declines)
    yield _ROW.cited(f"{name}, {fixed}", source, 1.52, slow - fast)


def _taxes(setting: Setting, everything: Run) -> Iterator[Figure]:
    note = (
        "Shocks lower the mean by this difference, which raises the reshaped chances below. The "
        "paper's -1.19 includes such an effect, and our rows for it do not."
    )
    yield _ROW("mean balance, reshaped", "table 9.1", -3.33, by_path(everything).mean(), note)
    first = load_baseline(DEFAULT).first_year
    for points, chance in ((1, 93.4), (2, 75.0)):
        rise = {"payroll_tax_rate": {first: 12.4 + points}}
        for label, run in (
            ("", rerun(setting.model, reform=rise)),
            (", reshaped", setting.run(setting.model, **rise)),
        ):
            ours = 100 * np.isfinite(by_path(run, "depletion_year")).mean()
            name = f"chance of depletion with tax up {points}{label}"
            yield _ROW(name, "section 9.6", chance, ours)

    plan = setting.plan(setting.model, setting.drift, pay_as_you_go={first: "eventual"})
    rates = in_years(plan, ["payroll_tax_rate"], [75])
    name = "eventual pay-as-you-go tax in the last year, reshaped"
    note = "The level is not explained. Reshaping fixes the last 25 years' mean, not their slope."
    for percentile, value in ((2.5, 16), (50, 24), (97.5, 34)):
        ours = np.percentile(rates, percentile)
        yield _ROW(f"{name}, percentile {percentile}", "section 9.7", value, ours, note)
