//! Disabled workers by age and sex: awards, recovery, death and conversion to retirement.

use crate::awards::{Awards, ELIGIBILITY_AGE};
use crate::claiming::HIGHEST_NORMAL_AGE;
use crate::drivers::{DISABILITY_INCIDENCE, DISABILITY_RECOVERY};
use crate::inputs::{Inputs, Result, ensure};
use crate::insured::Insured;
use crate::lanes::{Lanes, splat};
use crate::program::Roll;
use crate::retirement::Retirement;
use crate::vectors::Simd;
use crate::{AGES, ByAge};

pub const FIRST_AGE: usize = 18;
pub const LAST_AGE: usize = HIGHEST_NORMAL_AGE as usize;
/// Awards fall to zero over this many years before the normal retirement age, as a reduced
/// retirement benefit comes ever nearer to the disability benefit. It is the fall of the 2024
/// awards below the trend that they follow up to age 60.
pub const TAPER_YEARS: f64 = 5.7;

pub struct Parameters {
    workers: ByAge<f64>,
    benefits: ByAge<f64>,
    /// Rates by age over the age-adjusted rates, which are the drivers.
    incidence: ByAge<f64>,
    recovery: ByAge<f64>,
    /// The death rate of the disabled over that of everyone.
    mortality: ByAge<f64>,
    incidence_factor: Vec<f64>,
}

impl Parameters {
    pub fn new(inputs: &Inputs, years: usize) -> Result<Self> {
        let workers: ByAge<f64> = inputs.get("disabled")?;
        let outside = |age: &usize| !(FIRST_AGE..LAST_AGE).contains(age);
        ensure!(
            (0..AGES)
                .filter(outside)
                .all(|age| workers[0][age] == 0.0 && workers[1][age] == 0.0),
            "disabled workers must be at least {FIRST_AGE} and under {LAST_AGE}"
        );
        Ok(Self {
            workers,
            benefits: inputs.get("disabled_benefit")?,
            incidence: inputs.get("incidence")?,
            recovery: inputs.get("recovery")?,
            mortality: inputs.get("disabled_mortality")?,
            incidence_factor: inputs.rows("incidence_factor", years)?,
        })
    }
}

type Stock<S> = [[Lanes<S>; LAST_AGE + 1]; 2];

pub struct Disability<S: Simd> {
    pub workers: Stock<S>,
    pub amounts: Stock<S>,
    /// Nobody is on the rolls above this age.
    pub last_age: usize,
    pub total: Roll<S>,
    pub awarded: Roll<S>,
    /// Deaths and recoveries.
    pub terminations: Lanes<S>,
    /// Those who reached the normal retirement age this year, by sex and years past 62.
    pub converted: [[Roll<S>; LAST_AGE + 1 - ELIGIBILITY_AGE]; 2],
}

impl<S: Simd> Disability<S> {
    #[inline(always)]
    pub fn new(simd: S, p: &Parameters, highest_normal_age: usize) -> Self {
        let oldest = (0..LAST_AGE).rfind(|&age| p.workers[0][age] + p.workers[1][age] != 0.0);
        let (zero, empty) = (splat(simd, 0.0), Roll::empty(simd));
        let mut this = Self {
            workers: [[zero; LAST_AGE + 1]; 2],
            amounts: [[zero; LAST_AGE + 1]; 2],
            last_age: highest_normal_age
                .max(oldest.unwrap_or(0) + 1)
                .min(LAST_AGE),
            total: empty,
            awarded: empty,
            terminations: zero,
            converted: [[empty; LAST_AGE + 1 - ELIGIBILITY_AGE]; 2],
        };
        for sex in 0..2 {
            for age in FIRST_AGE..=LAST_AGE {
                let people = splat(simd, p.workers[sex][age]);
                let roll = Roll::each(people, p.benefits[sex][age]);
                (this.workers[sex][age], this.amounts[sex][age]) = (roll.people, roll.amount);
                this.total += roll;
            }
        }
        this
    }

    #[inline(always)]
    pub fn step(
        &mut self,
        p: &Parameters,
        drivers: &[Lanes<S>],
        insured: &Insured<S>,
        awards: &Awards<S>,
        retirement: &Retirement<S>,
    ) {
        let empty = Roll::empty(drivers[0].simd);
        let (mut total, mut awarded, mut terminations) = (empty, empty, empty.people);
        for sex in 0..2 {
            let incidence =
                drivers[DISABILITY_INCIDENCE + sex] * (p.incidence_factor[insured.t] * 1e-3);
            let recovery = drivers[DISABILITY_RECOVERY + sex] * 1e-3;
            let dying = &insured.population.mortality.dying[sex];
            for age in (FIRST_AGE..self.last_age.min(LAST_AGE) + 1).rev() {
                let (people, amount) = (self.workers[sex][age - 1], self.amounts[sex][age - 1]);
                let leaving = recovery
                    .mul_add(p.recovery[sex][age], dying[age] * p.mortality[sex][age])
                    .at_most(1.0);
                let exposed = (insured.for_disability(sex, age) - people).at_least(0.0);
                let mut new = exposed * incidence * p.incidence[sex][age];
                let mut staying = None;
                if age >= ELIGIBILITY_AGE {
                    let years_left = retirement.normal_age(age) - age as f64;
                    new *= (years_left * (1.0 / TAPER_YEARS)).clamp(0.0, 1.0);
                    staying = Some(years_left.clamp(0.0, 1.0));
                }
                let new = Roll::each(new, awards.disabled(sex, age));
                terminations = people.mul_add(leaving, terminations);
                let mut roll = Roll { people, amount }.times(1.0 - leaving);
                roll += new;
                if let Some(staying) = staying {
                    self.converted[sex][age - ELIGIBILITY_AGE] = roll.times(1.0 - staying);
                    roll = roll.times(staying);
                }
                (self.workers[sex][age], self.amounts[sex][age]) = (roll.people, roll.amount);
                awarded += new;
                total += roll;
            }
        }
        (self.total, self.awarded, self.terminations) = (total, awarded, terminations);
    }
}
