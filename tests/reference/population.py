"""Deaths, migration and births."""

from tests.reference.drivers import (
    FERTILITY,
    LEGAL_EMIGRATION,
    LEGAL_IMMIGRATION,
    MORTALITY,
    OTHER_IMMIGRATION,
)


def improve_mortality(p, s, t):
    for sex in range(2):
        for step in range(102):
            group = int(p.mortality_group[step])
            weight = p.mortality_group[step] - group
            below = s.drivers[t, MORTALITY + 21 * sex + group]
            above = s.drivers[t, MORTALITY + 21 * sex + min(group + 1, 20)]
            decline = (1 - weight) * below + weight * above
            s.death_rates[sex, step] = min(s.death_rates[sex, step] * (1 - decline / 100), 2.0)


def life_table(s):
    """Probabilities of dying, and the life expectancy at 65."""
    for sex in range(2):
        for step in range(102):
            s.dying[sex, step] = s.death_rates[sex, step] / (1 + s.death_rates[sex, step] / 2)
        alive, years = 1.0, 0.0
        for age in range(65, 101):
            alive *= 1 - s.dying[sex, age]
            years += alive if age < 100 else alive / max(s.dying[sex, 101], 0.01)
        # Those at exact age 65 are midway between the year-end ages 64 and 65.
        s.expectancy_65[sex] = years / (1 - s.dying[sex, 65] / 2)


def migrate(p, s, t):
    stock = departures = 0.0
    for sex in range(2):
        for age in range(101):
            stock += s.others[sex, age]
            departures += s.others[sex, age] * p.departure_rate[sex, age] * p.departure_factor[t]
    legal = s.drivers[t, LEGAL_IMMIGRATION]
    adjusting = min(legal * p.status_adjustment_share, stock / 4)
    adjusting_share = adjusting / max(stock, 1e-9)
    inflow = s.drivers[t, OTHER_IMMIGRATION] + departures + adjusting

    stock = 0.0
    for sex in range(2):
        for age in range(100, -1, -1):
            leaving = staying = 0.0
            if age > 0:
                leaving = s.others[sex, age - 1] * p.departure_rate[sex, age - 1]
                staying = s.others[sex, age - 1] * (1 - s.dying[sex, age] - adjusting_share)
            if age == 100:
                leaving += s.others[sex, 100] * p.departure_rate[sex, 100]
                staying += s.others[sex, 100] * (1 - s.dying[sex, 101] - adjusting_share)
            other = inflow * p.other_arrivals[sex, age] - leaving * p.departure_factor[t]
            s.others[sex, age] = max(staying + other, 0.0)
            stock += s.others[sex, age]
            s.migrants[sex, age] = (
                other
                + (legal - adjusting) * p.legal_immigrants[sex, age]
                - s.drivers[t, LEGAL_EMIGRATION] * p.legal_emigrants[sex, age]
            )
    s.total_others = stock


def age_cohorts(p, s, t):
    for sex in range(2):
        for age in range(100, 0, -1):
            survivors = s.people[sex, age - 1] * (1 - s.dying[sex, age])
            people = max(survivors + s.migrants[sex, age], 0.9 * survivors)
            if age == 100:
                people += s.people[sex, 100] * (1 - s.dying[sex, 101])
            s.midyear[sex, age] = (s.people[sex, age] + people) / 2
            s.people[sex, age] = people
    births = 0.0
    for age in range(10, 55):
        births += s.midyear[1, age] * p.fertility[t, age] * s.drivers[t, FERTILITY]
    for sex in range(2):
        born = births * (p.male_birth_share if sex == 0 else 1 - p.male_birth_share)
        survivors = born * (1 - s.dying[sex, 0])
        infants = max(survivors + s.migrants[sex, 0], 0.9 * survivors)
        s.midyear[sex, 0] = (s.people[sex, 0] + infants) / 2
        s.people[sex, 0] = infants


def midyear_total(s, first, stop):
    total = 0.0
    for sex in range(2):
        for age in range(first, stop):
            total += s.midyear[sex, age]
    return total
