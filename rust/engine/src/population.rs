//! The cohort component method: last year's people, less deaths, plus migrants and births.

use pulp::Scalar;

use crate::drivers::FERTILITY;
use crate::inputs::{Inputs, Result};
use crate::lanes::{Lanes, one, splat, splat_table};
use crate::migration::{self, Migration};
use crate::mortality::{self, Mortality, STEPS};
use crate::vectors::Simd;
use crate::{AGES, ByAge, FEMALE};

/// The ages at which birth rates are read.
const CHILDBEARING: std::ops::Range<usize> = 10..55;

#[derive(PartialEq)]
pub struct Parameters {
    population: ByAge<f64>,
    /// By year, the share of the total fertility rate at each age.
    fertility: Vec<[f64; AGES]>,
    male_birth_share: f64,
    mortality: mortality::Parameters,
    migration: migration::Parameters,
}

impl Parameters {
    pub fn new(inputs: &Inputs, years: usize) -> Result<Self> {
        Ok(Self {
            population: inputs.get("population")?,
            fertility: inputs.rows("fertility", years)?,
            male_birth_share: inputs.get("male_birth_share")?,
            mortality: mortality::Parameters::new(inputs)?,
            migration: migration::Parameters::new(inputs, years)?,
        })
    }
}

pub struct Cohorts<S: Simd> {
    pub year_end: ByAge<Lanes<S>>,
    pub midyear: ByAge<Lanes<S>>,
    pub births: Lanes<S>,
    pub deaths: Lanes<S>,
    /// Emigrants who were asked of cohorts too small to supply them.
    pub shortfall: Lanes<S>,
}

/// What a year does to the cohorts. It is asked age by age from the oldest down, so that mortality,
/// migration and ageing share one pass: moving the tables through the cache takes longer than the
/// arithmetic.
trait Flows<S: Simd> {
    /// The share of a cohort that stays, however many are asked to emigrate.
    const STAYING: f64;

    /// By sex.
    fn dying(&mut self, step: usize) -> [Lanes<S>; 2];
    /// `dying` is that of the cohort which enters the age, and of the open group.
    fn migrants(&mut self, sex: usize, age: usize, dying: [Lanes<S>; 2]) -> Lanes<S>;
}

impl<S: Simd> Flows<S> for (mortality::Year<'_, S>, migration::Year<'_, S>) {
    /// Flows are given in persons, so a long random walk would otherwise empty the country.
    const STAYING: f64 = 0.9;

    #[inline(always)]
    fn dying(&mut self, step: usize) -> [Lanes<S>; 2] {
        self.0.dying(step)
    }

    #[inline(always)]
    fn migrants(&mut self, sex: usize, age: usize, dying: [Lanes<S>; 2]) -> Lanes<S> {
        self.1.net(sex, age, dying)
    }
}

/// Probabilities of dying and net migrants, given in full.
impl Flows<Scalar> for (&[[f64; STEPS]; 2], &ByAge<f64>) {
    const STAYING: f64 = 0.0;

    fn dying(&mut self, step: usize) -> [Lanes<Scalar>; 2] {
        [one(self.0[0][step]), one(self.0[1][step])]
    }

    fn migrants(&mut self, sex: usize, age: usize, _: [Lanes<Scalar>; 2]) -> Lanes<Scalar> {
        one(self.1[sex][age])
    }
}

impl<S: Simd> Cohorts<S> {
    #[inline(always)]
    fn new(simd: S, population: &ByAge<f64>) -> Self {
        let (people, zero) = (splat_table(simd, population), splat(simd, 0.0));
        Self {
            year_end: people,
            midyear: people,
            births: zero,
            deaths: zero,
            shortfall: zero,
        }
    }

    /// Birth rates are `fertility` times `ages`.
    #[inline(always)]
    fn step(
        &mut self,
        flows: &mut impl Flows<S>,
        fertility: Lanes<S>,
        ages: &[f64; AGES],
        boys: f64,
    ) {
        const OPEN: usize = AGES - 1;
        let zero = splat(fertility.simd, 0.0);
        let (open, oldest) = (
            flows.dying(AGES),
            [self.year_end[0][OPEN], self.year_end[1][OPEN]],
        );
        let mut totals = [oldest[0] * open[0] + oldest[1] * open[1], zero];
        self.enter(flows, OPEN, self.below(OPEN), open, &mut totals);
        for sex in 0..2 {
            let survivors = oldest[sex] * (1.0 - open[sex]);
            self.year_end[sex][OPEN] += survivors;
            self.midyear[sex][OPEN] += survivors * 0.5;
        }
        let mut women = zero;
        for age in (1..OPEN).rev() {
            self.enter(flows, age, self.below(age), open, &mut totals);
            if CHILDBEARING.contains(&age) {
                women = self.midyear[FEMALE][age].mul_add(ages[age], women);
            }
        }
        self.births = women * fertility;
        let born = [self.births * boys, self.births * (1.0 - boys)];
        self.enter(flows, 0, born, open, &mut totals);
        [self.deaths, self.shortfall] = totals;
    }

    #[inline(always)]
    fn below(&self, age: usize) -> [Lanes<S>; 2] {
        [self.year_end[0][age - 1], self.year_end[1][age - 1]]
    }

    /// Moves each sex's cohort into `age`, adding to the totals of deaths and shortfall.
    #[inline(always)]
    fn enter<F: Flows<S>>(
        &mut self,
        flows: &mut F,
        age: usize,
        people: [Lanes<S>; 2],
        open: [Lanes<S>; 2],
        totals: &mut [Lanes<S>; 2],
    ) {
        let dying = flows.dying(age);
        for sex in 0..2 {
            let deaths = people[sex] * dying[sex];
            let survivors = people[sex] - deaths;
            let asked = survivors + flows.migrants(sex, age, [dying[sex], open[sex]]);
            let people = asked.at_least(survivors * F::STAYING);
            totals[0] += deaths;
            totals[1] += people - asked;
            self.midyear[sex][age] = (self.year_end[sex][age] + people) * 0.5;
            self.year_end[sex][age] = people;
        }
    }
}

/// The sum of a table over both sexes and a range of ages.
#[inline(always)]
pub fn total<S: Simd>(table: &ByAge<Lanes<S>>, ages: std::ops::Range<usize>) -> Lanes<S> {
    let mut sums = [splat(table[0][0].simd, 0.0); 2];
    for age in ages {
        sums = [sums[0] + table[0][age], sums[1] + table[1][age]];
    }
    sums[0] + sums[1]
}

/// The population of the Social Security area, with its mortality and migration.
pub struct Population<S: Simd> {
    pub cohorts: Cohorts<S>,
    pub mortality: Mortality<S>,
    pub migration: Migration<S>,
    /// Midyear totals under 20 and from 20 to 64.
    pub young: Lanes<S>,
    pub working_age: Lanes<S>,
}

impl<S: Simd> Population<S> {
    #[inline(always)]
    pub fn new(simd: S, p: &Parameters) -> Self {
        let cohorts = Cohorts::new(simd, &p.population);
        Self {
            mortality: Mortality::new(simd, &p.mortality),
            migration: Migration::new(simd, &p.migration),
            young: total(&cohorts.midyear, 0..20),
            working_age: total(&cohorts.midyear, 20..65),
            cohorts,
        }
    }

    #[inline(always)]
    pub fn step(&mut self, p: &Parameters, t: usize, drivers: &[Lanes<S>]) {
        let mut flows = (
            self.mortality.year(&p.mortality, drivers),
            self.migration.year(&p.migration, t, drivers),
        );
        let (fertility, ages) = (drivers[FERTILITY], &p.fertility[t]);
        self.cohorts
            .step(&mut flows, fertility, ages, p.male_birth_share);
        flows.1.finish();
        self.young = total(&self.cohorts.midyear, 0..20);
        self.working_age = total(&self.cohorts.midyear, 20..65);
    }
}

/// One year of a population projected on its own.
pub struct Components {
    pub year_end: ByAge<f64>,
    pub midyear: ByAge<f64>,
    pub births: f64,
    pub deaths: f64,
    pub shortfall: f64,
}

/// Projects any population from `birth_rates`, `dying` and `migrants` given in full by year.
pub fn project_population(inputs: &Inputs) -> Result<Vec<Components>> {
    let birth_rates: Vec<[f64; AGES]> = inputs.list("birth_rates")?;
    let dying: Vec<[[f64; STEPS]; 2]> = inputs.rows("dying", birth_rates.len())?;
    let migrants: Vec<ByAge<f64>> = inputs.rows("migrants", birth_rates.len())?;
    let male_birth_share = inputs.get("male_birth_share")?;
    let simd = Scalar::new();
    let mut cohorts = Cohorts::new(simd, &inputs.get("population")?);
    inputs.all_read()?;
    let numbers = |table: &ByAge<Lanes<Scalar>>| table.map(|ages| ages.map(|people| people.raw));
    let years = (0..birth_rates.len()).map(|t| {
        let mut flows = (&dying[t], &migrants[t]);
        cohorts.step(&mut flows, one(1.0), &birth_rates[t], male_birth_share);
        Components {
            year_end: numbers(&cohorts.year_end),
            midyear: numbers(&cohorts.midyear),
            births: cohorts.births.raw,
            deaths: cohorts.deaths.raw,
            shortfall: cohorts.shortfall.raw,
        }
    });
    Ok(years.collect())
}
