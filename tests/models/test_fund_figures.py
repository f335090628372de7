"""The reruns and side calculations that explain the papers' fund figures."""

import pytest

import sstf
from sstf.validation import experiments, lee_tuljapurkar
from sstf.validation.age_profiles import AgeProfiles, _by_age

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def setting():
    return lee_tuljapurkar.Setting()


def test_reshaping_gives_the_balances_of_table_9_1(setting):
    found = sstf.project(assumptions=setting.then, reform=setting.reform).to_dict()["oasdi"]
    balances = [found[period] for period in lee_tuljapurkar.PERIODS]
    assert balances == pytest.approx([0.50, -2.00, -3.33], abs=0.005)


def test_the_slower_decline_ends_the_given_years_lower(setting):
    slower = setting.life_expectancy(setting.decline_for(5.4))
    assert setting.life_expectancy(setting.drift) - slower == pytest.approx(5.4, abs=0.05)


def test_fixed_profiles_are_the_engines_own_and_see_only_population(setting):
    plan = setting.plan(setting.model, setting.drift)
    profiles = AgeProfiles(plan)
    (own,) = profiles.balances(plan, None)
    assert own == pytest.approx(experiments.balance(setting.then, setting.reform), abs=0.01)
    economy = setting.model.only(["real_wage_growth", "real_interest"])
    assert profiles.balances(setting.plan(economy, setting.drift), 1, 3) == pytest.approx(own)


def test_longer_lives_bring_more_work_and_lower_benefits_a_head_among_the_oldest(setting):
    def per_head(series, age, decline):
        plan = setting.plan(setting.model, decline)
        return _by_age(plan, series)[age, -1] / _by_age(plan, "population")[age, -1]

    assert per_head("payroll_tax", 65, 1.0) > per_head("payroll_tax", 65, 0.3)
    assert per_head("benefits_in_force", 90, 1.0) < per_head("benefits_in_force", 90, 0.3)
